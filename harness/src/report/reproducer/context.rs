//! What a template is told of a finding. `docs/engine-folders.md` lists it all.

use std::sync::Arc;

use minijinja::{Environment, Error, ErrorKind, Value, context};
use rederive_oracle::search::{Match, Span};

use super::filters::Text;
use super::plan::{Heading, Plan, Step};
use crate::case::Operation;
use crate::engine::Answer;
use crate::engine::manifest::Manifest;
use crate::engine::runner::offsets::{Ruler, Unit};

/// The kind of error with which a template says that its format cannot hold the finding.
pub(super) const CANNOT: ErrorKind = ErrorKind::BadSerialization;

const UNITS: [(&str, Unit); 3] =
    [("bytes", Unit::Bytes), ("utf-16", Unit::Utf16), ("code-points", Unit::CodePoints)];

fn unit_named(name: &str) -> Result<usize, Error> {
    UNITS.iter().position(|it| it.0 == name).ok_or_else(|| {
        Error::new(ErrorKind::InvalidOperation, "the units are bytes, utf-16 and code-points")
    })
}

pub(super) fn add(
    environment: &mut Environment<'_>,
    plan: &Plan<'_>,
    manifest: Option<&Manifest>,
    file_name: &str,
) {
    let (finding, (goal, fails)) = (plan.finding, plan.criterion());
    let copy = plan.copy(manifest);
    let numbers = crate::dialect::release(&finding.version).unwrap_or_default();
    for (name, value) in [
        ("engine", Value::from(manifest.map_or("", |it| &it.name))),
        ("version", numbers.into_iter().collect()),
        ("program", copy.program.into()),
        ("library", copy.library.into()),
        ("is_own_copy", plan.place().is_some().into()),
        ("pattern", Text::value(plan.pattern())),
        ("patterns", finding.spelled.iter().map(Text::value).collect()),
        ("flags", plan.letters().into()),
        ("fewest_groups", plan.fewest_groups().into()),
        ("template", Text::value(finding.case.arguments.template.as_deref().unwrap_or_default())),
        ("limit", finding.case.arguments.limit.into()),
        ("names", plan.names().iter().map(Text::value).collect()),
        ("may_refuse", plan.may_refuse().into()),
        ("must_refuse", finding.must_refuse_pattern().into()),
        ("goal", goal.into()),
        ("fails", fails.into()),
        ("rejects", plan.rejects.into()),
        ("is_hang", finding.is_hang().into()),
        ("is_flaky", finding.flaky.into()),
        ("test_name", plan.test_name().into()),
    ] {
        environment.add_global(name, value);
    }
    let stored = finding.clone();
    environment.add_function("regex_test", move || stored.to_toml());
    let on = plan.settings();
    environment.add_function("has", {
        let on = on.clone();
        move |name: &str| on.iter().any(|it| it == name)
    });
    environment.add_function("chosen", move |table: Vec<Vec<Value>>| {
        let is_on =
            |row: &&Vec<Value>| on.iter().any(|it| row.first().and_then(Value::as_str) == Some(it));
        Value::from_iter(table.iter().filter(is_on).filter_map(|row| row.get(1).cloned()))
    });
    environment.add_function("cannot", |why: &str| {
        Err::<Value, _>(Error::new(CANNOT, format!("the format has no way to write {why}")))
    });
    environment.add_function("uses", |steps: Vec<Value>, key: &str| {
        steps.iter().any(|step| step.get_attr(key).is_ok_and(|it| it.is_true()))
    });
    let (heading, file_name) = (Heading::of(finding), file_name.to_owned());
    environment.add_function("header", move |comment: &str, unit: &str, commands: Vec<String>| {
        let commands = [&copy.setup[..], &commands].concat();
        Ok::<_, Error>(heading.text(comment, UNITS[unit_named(unit)?].1, &file_name, &commands))
    });
    add_steps(environment, plan);
}

/// `steps(unit, operations, late_start)`. The checker leaves out what an engine cannot be asked,
/// and so does this.
fn add_steps(environment: &mut Environment<'_>, plan: &Plan<'_>) {
    let in_unit = |(_, unit)| {
        let each = plan
            .steps
            .iter()
            .map(|it| (it.operation, it.search.starts_late(), step(plan, it, unit)));
        each.zip(&plan.steps)
            .map(|(each, it)| (each, it.search.haystack.clone(), it.answer.is_some()))
            .collect::<Vec<_>>()
    };
    let (all, refusal) = (UNITS.map(in_unit), plan.cannot_be_asked());
    environment.add_function(
        "steps",
        move |unit: &str, operations: &str, late_start: Option<&str>| {
            let (all, mut steps, mut current) = (&all[unit_named(unit)?], Vec::new(), None);
            let lists = |names: &str, operation: Operation| {
                names.split(' ').any(|it| it == operation.name())
            };
            for (index, ((operation, is_late, step), haystack, is_checked)) in
                all.iter().enumerate()
            {
                let names = late_start.filter(|_| *is_late).unwrap_or(operations);
                match step.clone().filter(|_| lists(names, *operation)) {
                    Some(step) => {
                        let is_new_haystack = current.replace(haystack) != Some(haystack);
                        steps.push(context! { is_new_haystack, ..step });
                    }
                    None if *is_checked || index + 1 == all.len() => {
                        return Err(Error::new(CANNOT, refusal.clone()));
                    }
                    None => {}
                }
            }
            Ok(Value::from_iter(steps))
        },
    );
}

/// `None` if its bounds cannot be counted in `unit`.
fn step(plan: &Plan<'_>, step: &Step<'_>, unit: Unit) -> Option<Value> {
    let (search, operation) = (step.search, step.operation);
    let ruler = Ruler::new(unit, &search.haystack);
    let haystack = Arc::<[u8]>::from(&search.haystack[..]);
    let span = |span: Span| {
        let [start, end] = [span.start, span.end].map(|at| ruler.to_units(at).unwrap_or(at));
        let text = |from, to| Text::part(&haystack, from, to);
        context! { start, end, text => text(span.start, span.end), after => text(span.end, haystack.len()) }
    };
    let found = |found: &Match| {
        let groups = found.groups.iter().filter(|_| step.shows_groups).map(|group| group.map(span));
        // The oracle's matches are in order, so a long list is not searched once for each.
        let fixed = &plan.finding.matches;
        let same = fixed.binary_search_by_key(&(found.span.start, found.span.end), |it| {
            (it.span.start, it.span.end)
        });
        let all = same.iter().flat_map(|&at| &fixed[at].groups).map(|group| group.map(span));
        let (groups, all_groups) = (Value::from_iter(groups), Value::from_iter(all));
        context! { pattern => found.pattern, groups, all_groups, ..span(found.span) }
    };
    let right = step.answer.as_ref().filter(|_| !plan.rejects);
    let (matches, is_match) = match right {
        Some(Answer::Matches(all)) => (Some(&all[..]), Some(!all.is_empty())),
        Some(&Answer::Bool(is_match)) => (plan.first_match(), Some(is_match)),
        _ => (None, None),
    };
    Some(context! {
        operation => operation.name(),
        haystack => Text::value(&search.haystack),
        start => ruler.to_units(search.bounds.start)?,
        end => ruler.to_units(search.bounds.end)?,
        anchored => search.anchored,
        starts_late => search.starts_late(),
        ends_early => search.ends_early(),
        is_whole => step.is_whole(),
        finds => step.wants_matches(),
        all => step.wants_all(),
        groups => step.shows_groups,
        spans => step.wants_matches() && !step.shows_groups,
        replaces => matches!(operation, Operation::Replace | Operation::ReplaceLiteral),
        substitutes => operation == Operation::Substitute,
        by_name => operation == Operation::NamedGroups,
        splits => matches!(operation, Operation::Split | Operation::SplitAtMost),
        is_checked => step.answer.is_some(),
        answer => step.answer.as_ref().map(|answer| Text::value(plan.text(answer, step, &ruler))),
        matches => matches.map(|all| Value::from_iter(all.iter().map(found))),
        is_match,
    })
}
