//! `regex`.

use super::{Code, automata, body, needed, pattern, patterns, when};
use crate::case::{Arguments, Operation};
use crate::report::reproducer::literal;
use crate::report::reproducer::plan::{Plan, Step};

const SPAN: &str = "|m| span(m.start(), m.end())";
const GROUPS: &str = "|all| groups(all.iter().map(|m| m.map(|m| span(m.start(), m.end()))))";

pub(super) fn write(plan: &Plan<'_>, is_release: bool) -> Option<Code> {
    let options = plan.finding.case.options;
    let mut uses_meta = false;
    let body = body(plan, |step, bounds| {
        let search = step.search;
        if search.anchored || search.ends_early() || (search.starts_late() && step.wants_all()) {
            uses_meta |= is_release;
            return automata::ask_meta(plan, step, "meta").filter(|_| is_release);
        }
        let (at, from) = from(bounds.start);
        match step.operation {
            Operation::Which => Some(format!("list(set.matches{at}(haystack{from}))")),
            Operation::IsMatch if plan.is_set() || plan.has("as-set") => {
                Some(format!("set.is_match{at}(haystack{from}).to_string()"))
            }
            _ if plan.is_set() => None,
            Operation::Captures if plan.has("locations") && !is_release => Some(format!(
                "list(regex.captures_read_at(&mut slots, haystack, {}).map(|_| \
                 groups((0..slots.len()).map(|i| slots.get(i).map(|(a, b)| span(a, b))))))",
                bounds.start
            )),
            _ => ask(plan, step),
        }
    })?;
    let cache = if is_release { 2_000 } else { 1 << 10 };
    let settings = [
        when(options.case_insensitive, ".case_insensitive(true)"),
        when(!options.unicode, ".unicode(false)"),
        when(
            options.line_terminator != b'\n',
            &format!(".line_terminator({})", options.line_terminator),
        ),
        when(plan.has("tiny-cache"), &format!(".dfa_size_limit({cache})")),
        match plan.may_refuse() {
            true => ".build().unwrap_or_else(|_| std::process::exit(0));\n",
            false => ".build().unwrap();\n",
        },
    ]
    .concat();
    let regex = format!("    let regex = RegexBuilder::new({}){settings}", pattern(plan));
    let set = format!("    let set = RegexSetBuilder::new({}){settings}", patterns(plan));
    let slots = "    let mut slots = regex.capture_locations();\n";
    let mut main = match plan.finding.must_refuse_pattern() {
        true => format!("{regex}    panic!(\"the pattern is not refused\");\n"),
        false => needed(&[("regex", &regex), ("set", &set), ("slots", slots)], &body),
    };
    let module = when(!options.utf8, "::bytes");
    let mut items = format!("use regex{module}::{{RegexBuilder, RegexSetBuilder}};\n");
    if uses_meta {
        main += &automata::build_meta(plan, "meta", true, &body);
        items += &automata::items(plan, "meta", &body);
    }
    Some(Code { items, main: main + &body })
}

/// The suffix of a method that starts late, and its further argument.
fn from(start: usize) -> (&'static str, String) {
    if start == 0 { ("", String::new()) } else { ("_at", format!(", {start}")) }
}

/// A call of `replace_all`.
fn replacement(plan: &Plan<'_>, step: &Step<'_>) -> String {
    let is_text = plan.finding.case.options.utf8;
    let quoted = |text| if is_text { format!("\"{text}\"") } else { format!("&b\"{text}\"[..]") };
    let with = match step.operation {
        Operation::Replace => quoted("<$0|${1}>"),
        _ if plan.has("escaped-dollar") => quoted("$$"),
        _ => format!("regex{}::NoExpand({})", when(!is_text, "::bytes"), quoted("$")),
    };
    format!("{}regex.replace_all(haystack, {with})", when(is_text, "&*"))
}

fn ask(plan: &Plan<'_>, step: &Step<'_>) -> Option<String> {
    let (at, from) = from(step.search.bounds.start);
    Some(match step.operation {
        Operation::IsMatch => format!("regex.is_match{at}(haystack{from}).to_string()"),
        Operation::Find => format!("list(regex.find{at}(haystack{from}).map({SPAN}))"),
        Operation::Captures => format!("list(regex.captures{at}(haystack{from}).map({GROUPS}))"),
        Operation::Earliest => format!("list(regex.shortest_match{at}(haystack{from}))"),
        Operation::FindAll => format!("list(regex.find_iter(haystack).map({SPAN}))"),
        Operation::CapturesAll => format!("list(regex.captures_iter(haystack).map({GROUPS}))"),
        Operation::Split => {
            "list(regex.split(haystack).map(|p| piece(haystack.as_ref(), p.as_ref())))".to_owned()
        }
        Operation::SplitAtMost => format!(
            "list(regex.splitn(haystack, {}).map(|p| piece(haystack.as_ref(), p.as_ref())))",
            plan.finding.case.arguments.limit + 1
        ),
        Operation::NamedGroups => {
            let names = plan.names().into_iter().map(|it| literal::braced(it.as_bytes()));
            format!(
                "list(regex.captures(haystack).map(|all| groups([all.get(0){}].into_iter().map(|m| m.map({SPAN})))))",
                String::from_iter(names.map(|name| format!(", all.name({name})")))
            )
        }
        Operation::Substitute => {
            let Arguments { template, limit } = &plan.finding.case.arguments;
            let template = literal::braced(template.as_deref().unwrap_or_default().as_bytes());
            let suffix = when(!plan.finding.case.options.utf8, ".as_bytes()");
            format!("&*regex.replacen(haystack, {limit}, {template}{suffix})")
        }
        Operation::Replace | Operation::ReplaceLiteral => replacement(plan, step),
        _ => return None,
    })
}
