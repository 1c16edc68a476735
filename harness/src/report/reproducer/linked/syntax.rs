//! `regex-syntax`: the PikeVM searches with the HIR, and each match is held to the crate's claims.

use super::{Code, body, pattern, when};
use crate::case::Operation::*;
use crate::engine::builtin::syntax::knob;
use crate::report::reproducer::plan::{Plan, Step};

const ITEMS: &str = r#"use regex_automata::nfa::thompson::{NFA, pikevm::PikeVM};
use regex_automata::util::{captures::Captures, look};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::literal::{ExtractKind, Extractor};
use regex_syntax::{ParserBuilder, hir::Hir};

/// A match that contradicts a claim is left out of the answer, as by anyone who trusts the claim.
fn claim(holds: bool, name: &str, value: impl std::fmt::Debug) -> bool {
    if !holds {
        println!("a match contradicts {name} = {value:?}");
    }
    holds
}
"#;

const PREFIX_CLAIMS: &[&str] = &[
    r#"claim(prefixes.literals().is_none_or(|all| all.iter().any(|l| text.starts_with(l.as_bytes()))), "prefixes", &prefixes)"#,
    r#"claim(!prefixes.is_exact() || !props.look_set().is_empty() || prefixes.literals().unwrap().iter().map(|l| l.as_bytes()).find(|l| input.haystack()[at.start..input.end()].starts_with(l)) == Some(text), "the order of prefixes", &prefixes)"#,
];

/// For each knob, what it claims of a match.
const CLAIMS: &[(&str, &[&str])] = &[
    (knob::PREFIXES, PREFIX_CLAIMS),
    (
        knob::SUFFIXES,
        &[
            r#"claim(suffixes.literals().is_none_or(|all| all.iter().any(|l| text.ends_with(l.as_bytes()))), "suffixes", &suffixes)"#,
        ],
    ),
    (
        knob::LENGTHS,
        &[
            r#"claim(props.minimum_len().is_some_and(|n| text.len() >= n), "minimum_len", props.minimum_len())"#,
            r#"claim(props.maximum_len().is_none_or(|n| text.len() <= n), "maximum_len", props.maximum_len())"#,
        ],
    ),
    (
        knob::IS_UTF8,
        &[r#"claim(!props.is_utf8() || std::str::from_utf8(text).is_ok(), "is_utf8", true)"#],
    ),
    (
        knob::LOOK_SETS,
        &[
            r#"claim(looks.matches_set(look::LookSet { bits: props.look_set_prefix().bits }, input.haystack(), at.start), "look_set_prefix", props.look_set_prefix())"#,
            r#"claim(looks.matches_set(look::LookSet { bits: props.look_set_suffix().bits }, input.haystack(), at.end), "look_set_suffix", props.look_set_suffix())"#,
        ],
    ),
    (
        knob::GROUP_COUNT,
        &[
            r#"claim(m.iter().flatten().count() - 1 <= props.explicit_captures_len(), "explicit_captures_len", props.explicit_captures_len())"#,
            r#"claim(props.static_explicit_captures_len().is_none_or(|n| m.iter().flatten().count() - 1 == n), "static_explicit_captures_len", props.static_explicit_captures_len())"#,
        ],
    ),
];

pub(super) fn write(plan: &Plan<'_>) -> Option<Code> {
    let body = body(plan, |step, _| ask(step))?;
    let lines = [parse(plan), literals(plan), search(plan)].concat();
    let main = lines.iter().map(|line| format!("    {line}\n")).collect::<String>() + &body;
    Some(Code { items: ITEMS.to_owned(), main })
}

fn parse(plan: &Plan<'_>) -> Vec<String> {
    let options = plan.finding.case.options;
    let builder = format!("ParserBuilder::new(){}", when(!options.utf8, ".utf8(false)"));
    let terminator = format!(".line_terminator({})", options.line_terminator);
    let mut lines = vec![format!(
        "let hir = {builder}{}{}{}.build().parse({}).unwrap();",
        when(options.case_insensitive, ".case_insensitive(true)"),
        when(!options.unicode, ".unicode(false)"),
        when(options.line_terminator != b'\n', &terminator),
        pattern(plan),
    )];
    if plan.has(knob::PRINTED) {
        lines.push(r#"println!("printed as {:?}", hir.to_string());"#.into());
        lines.push(format!(
            "let hir = {builder}.nest_limit(u32::MAX).build().parse(&hir.to_string()).unwrap();"
        ));
    }
    lines.push("let props = hir.properties().clone();".into());
    lines
}

fn literals(plan: &Plan<'_>) -> Vec<String> {
    let limits = ".limit_class(3).limit_repeat(2).limit_literal_len(5).limit_total(6)";
    let limits = when(plan.has(knob::LOW_LIMITS), limits);
    let (mut lines, mut names) = (Vec::new(), Vec::new());
    for (name, kind) in [(knob::PREFIXES, "Prefix"), (knob::SUFFIXES, "Suffix")] {
        if plan.has(name) {
            names.push(format!("&{name}"));
            lines.push(format!(
                "let mut {name} = Extractor::new(){limits}.kind(ExtractKind::{kind}).extract(&hir);"
            ));
            let optimize = format!("{name}.optimize_for_{}_by_preference();", kind.to_lowercase());
            lines.extend(plan.has(knob::OPTIMIZED).then_some(optimize));
        }
    }
    if !names.is_empty() {
        lines.extend([
            "// Without assertions an exact literal is a match, so as a last branch it adds none."
                .into(),
            format!(
                "let exact = [{}].into_iter().flat_map(|seq| seq.literals()).flatten();",
                names.join(", ")
            ),
            "let exact = exact.filter(|l| l.is_exact() && props.look_set().is_empty());".into(),
            "let exact = exact.map(|l| Hir::literal(l.as_bytes()));".into(),
            "let hir = Hir::alternation([hir].into_iter().chain(exact).collect());".into(),
        ]);
    }
    lines
}

fn search(plan: &Plan<'_>) -> Vec<String> {
    let options = plan.finding.case.options;
    let mut lines = vec![
        "let mut looks = look::LookMatcher::new();".into(),
        format!("looks.set_line_terminator({});", options.line_terminator),
        format!("let config = NFA::config().utf8({}).look_matcher(looks.clone());", options.utf8),
        "let nfa = NFA::compiler().configure(config).build_from_hir(&hir).unwrap();".into(),
        "let vm = PikeVM::new_from_nfa(nfa).unwrap();".into(),
        "let search = |input: Input, most: usize| -> Vec<Captures> {".into(),
        "    let mut cache = vm.create_cache();".into(),
        "    let matches = vm.captures_iter(&mut cache, input.clone()).take(most);".into(),
    ];
    let claims = CLAIMS.iter().filter(|(knob, _)| plan.has(knob)).flat_map(|(_, claims)| *claims);
    let claims: Vec<_> = claims.copied().collect();
    if !claims.is_empty() {
        lines.extend([
            "    let matches = matches.filter(|m| {".into(),
            "        let at = m.get_group(0).unwrap();".into(),
            "        let text = &input.haystack()[at];".into(),
            format!("        {}", claims.join("\n                && ")),
            "    });".into(),
        ]);
    }
    lines.extend(["    matches.collect()".into(), "};".into()]);
    lines
}

fn ask(step: &Step<'_>) -> Option<String> {
    let (most, show) = match step.operation {
        Find => ("1", "m.get_group(0).map(|g| span(g.start, g.end)).unwrap()"),
        FindAll => ("usize::MAX", "m.get_group(0).map(|g| span(g.start, g.end)).unwrap()"),
        Captures => ("1", "groups(m.iter().map(|g| g.map(|g| span(g.start, g.end))))"),
        _ => return None,
    };
    let input = super::automata::input(step);
    Some(format!("list(search({input}, {most}).iter().map(|m| {show}))"))
}
