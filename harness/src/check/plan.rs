//! Which of a case's questions an engine can be asked.

use super::round::Round;
use super::{Reference, Verdict, entry};
use crate::case::{Case, Operation, Search};
use crate::dialect::Validity;
use crate::engine::{Abilities, Query};
use crate::pattern::Pattern;

/// The queries that the engine can take, and the index of each one's search.
pub(super) fn plan<'a>(
    case: &'a Case,
    reference: &Reference<'a>,
    can: &Abilities,
    round: &mut Round<'_>,
) -> (Vec<Query<'a>>, Vec<usize>) {
    let offered = if case.patterns.len() == 1 { &can.operations } else { &can.set_operations };
    let meaning = reference.meaning;
    let is_asked =
        |it: &&Operation| offered.contains(it) && entry::is_a_question(case, meaning, **it);
    let asked: Vec<_> = case.operations.iter().filter(is_asked).collect();
    let room = case.searches.len() * asked.len();
    let (mut queries, mut searches) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for (index, search) in case.searches.iter().enumerate() {
        if let Some(reason) = obstacle(case, search, can).or(reference.gap(index)) {
            round.skip(Verdict::Unsupported(reason.to_owned()), index, 1);
            continue;
        }
        let partial = search.starts_late() || search.ends_early() || search.anchored;
        for &&operation in &asked {
            let starts_right = !search.starts_late() || can.late_start.contains(&operation);
            if !starts_right || (partial && operation.needs_whole_haystack()) {
                continue;
            }
            let by_verbs = (needs_every_path(operation) && case.has_verb())
                .then_some("a verb, in a question about every match");
            if let Some(reason) = by_verbs.or(entry::gap((case, search), meaning, operation)) {
                round.skip(Verdict::Unsupported(reason.to_owned()), index, 1);
                continue;
            }
            let groups = (operation == Operation::NamedGroups).then(|| meaning.groups()).flatten();
            queries.push(Query {
                template: case.arguments.template.as_deref().unwrap_or_default(),
                limit: case.arguments.limit,
                names: groups.map_or(&[], |groups| &groups.names),
                ..Query::new(operation, search)
            });
            searches.push(index);
        }
    }
    // One refusal is all that there is to see.
    if let Validity::Invalid(_) = meaning.validity() {
        queries.truncate(1);
    }
    (queries, searches)
}

fn needs_every_path(operation: Operation) -> bool {
    use Operation::*;
    matches!(operation, Earliest | Overlapping | Which | FindStart)
}

/// Why the engine cannot be asked about this search at all.
fn obstacle(case: &Case, search: &Search, can: &Abilities) -> Option<&'static str> {
    Some(match () {
        () if case.patterns.len() != 1 && can.set_operations.is_empty() => {
            "several patterns at once"
        }
        () if !case.modes.iter().all(|mode| can.modes.contains(mode)) => "a mode that it lacks",
        () if !can.any_text && case.patterns.iter().any(Pattern::is_any_text) => {
            "a text that was not written to be valid"
        }
        () if !case.options.utf8 && !can.bytes => "searching bytes",
        () if case.options.line_terminator != b'\n' && !can.line_terminator => {
            "a custom line terminator"
        }
        () if search.anchored && !can.anchored => "an anchored search",
        () if search.ends_early() && !can.early_end => "a search that ends early",
        () if search.starts_late() && can.late_start.is_empty() => "a search that starts late",
        () => return None,
    })
}
