//! `fancy-regex` and `regress`.

use super::regex::{GROUPS, SPAN, replacement};
use super::{Code, TEXT, pattern, when};
use crate::case::Operation;
use crate::engine::runner::offsets::Unit;
use crate::report::reproducer::literal;
use crate::report::reproducer::plan::{Language, Plan};

/// Each letter up to U+00FF is one byte.
const LATIN1: Language = Language {
    unit: Unit::CodePoints,
    literal: |text| format!("&{}[..]", literal::rust_bytes(&literal::latin1(text))),
    ..TEXT
};

const UTF16: Language = Language { unit: Unit::Utf16, ..TEXT };

/// The form of the program's haystacks and offsets, if a mode or a knob changes it.
pub(super) fn language(plan: &Plan<'_>) -> &'static Language {
    match plan.family() {
        "fancy-regex" if plan.has("bytes") => &LATIN1,
        "regress" if plan.has("utf16-input") => &UTF16,
        _ => &TEXT,
    }
}

pub(super) fn write_fancy_regex(plan: &Plan<'_>) -> Option<Code> {
    if plan.is_set() {
        return write_fancy_set(plan);
    }
    let version = plan.finding.version.split(' ').next().map(semver::Version::parse);
    let has_input = !matches!(version, Some(Ok(old)) if (old.major, old.minor) < (0, 21));
    let body = plan.body(language(plan), |step, bounds| {
        let (start, end, anchored) = (bounds.start, bounds.end, step.search.anchored);
        let method = match step.operation {
            operation if operation.rewrites_haystack() && plan.has("bytes") => return None,
            Operation::Split => {
                let piece = "|p| piece(haystack.as_ref(), p.unwrap().as_ref())";
                return Some(format!("list(regex.split(haystack).map({piece}))"));
            }
            Operation::Replace | Operation::ReplaceLiteral => {
                return Some(replacement(plan, step, "fancy_regex"));
            }
            Operation::IsMatch => "is_match",
            Operation::Find => "find",
            Operation::Captures => "captures",
            Operation::FindAll => "find_iter",
            Operation::CapturesAll => "captures_iter",
            _ => return None,
        };
        let call = match (step.is_whole(), has_input) {
            (true, _) => format!("regex.{method}(haystack)"),
            (false, true) => format!(
                "regex.{method}_input(fancy_regex::RegexInput::new(haystack)\
                 .range({start}..{end}).anchored({anchored}))"
            ),
            (false, false) if step.wants_all() || !step.wants_matches() => return None,
            (false, false) => format!("regex.{method}_from_pos(haystack, {start})"),
        };
        let show = match (step.shows_groups, method.starts_with("captures")) {
            (true, _) if plan.has("bytes") => {
                "|all| groups((0..all.len()).map(|i| all.get(i).map(|m| span(m.start(), m.end()))))"
            }
            (true, _) => GROUPS,
            (false, true) => "|all| all.get(0).map(|m| span(m.start(), m.end())).unwrap()",
            (false, false) => SPAN,
        };
        Some(match step.operation {
            Operation::IsMatch => format!("{call}.unwrap().to_string()"),
            _ if step.wants_all() => format!("list({call}.map(Result::unwrap).map({show}))"),
            _ => format!("list({call}.unwrap().map({show}))"),
        })
    })?;
    let main = format!(
        "    let regex = RegexBuilder::new({}){}.build().unwrap();\n{body}",
        literal::braced(&plan.with_inline_flags(plan.pattern())),
        when(has_input, &fancy_settings(plan)),
    );
    Some(Code { items: "use fancy_regex::RegexBuilder;\n".to_owned(), main })
}

fn fancy_settings(plan: &Plan<'_>) -> String {
    [
        when(plan.has("bytes"), ".bytes_mode(fancy_regex::BytesMode::Ascii)"),
        when(plan.has("oniguruma"), ".oniguruma_mode(true)"),
        when(plan.has("no-optimize"), ".optimize(false)"),
        when(plan.has("seek"), ".seek(true)"),
    ]
    .concat()
}

fn write_fancy_set(plan: &Plan<'_>) -> Option<Code> {
    let body = plan.body(&TEXT, |step, bounds| {
        let (start, end, anchored) = (bounds.start, bounds.end, step.search.anchored);
        let show = match step.operation {
            Operation::Which if step.is_whole() => {
                return Some("list(set.matches(haystack).unwrap().iter())".to_owned());
            }
            Operation::Captures if step.shows_groups => {
                "groups(m.captures().iter().map(|m| m.map(|m| span(m.start(), m.end()))))"
            }
            Operation::Find | Operation::Captures => "span(m.start(), m.end())",
            _ => return None,
        };
        let input = format!(
            "RegexInput::new(haystack).range({start}..{end}).from_pos({start}).anchored({anchored})"
        );
        Some(format!(
            "list(set.find_input({input}).unwrap().and_then(|mut all| all.next())\
             .map(Result::unwrap).map(|m| format!(\"#{{}} {{}}\", m.pattern(), {show})))"
        ))
    })?;
    let flagged = |pattern: &String| literal::braced(&plan.with_inline_flags(pattern.as_bytes()));
    let main = format!(
        "    let set = RegexSet::new_with_options([{}], &RegexOptionsBuilder::new(){}).unwrap();\n{body}",
        Vec::from_iter(plan.finding.spelled.iter().map(flagged)).join(", "),
        fancy_settings(plan),
    );
    Some(Code {
        items: "use fancy_regex::{RegexInput, RegexOptionsBuilder, RegexSet};\n".to_owned(),
        main,
    })
}

pub(super) fn write_regress(plan: &Plan<'_>) -> Option<Code> {
    let body = plan.body(language(plan), |step, bounds| {
        let matches = match plan.has("utf16-input") {
            true => format!(
                "regex.find_from_utf16(&Vec::from_iter(haystack.encode_utf16()), {})",
                bounds.start
            ),
            false => format!("regex.find_from(haystack, {})", bounds.start),
        };
        let first = when(!step.wants_all(), ".next()");
        let show = match step.shows_groups {
            true => "|m| groups(m.groups().map(|g| g.map(|g| span(g.start, g.end))))",
            false => SPAN,
        };
        Some(match step.operation {
            Operation::IsMatch => format!("{matches}.next().is_some().to_string()"),
            Operation::Replace => r#"regex.replace_all(haystack, "<$0|$1>")"#.to_owned(),
            _ if step.wants_matches() => format!("list({matches}{first}.map({show}))"),
            _ => return None,
        })
    })?;
    let main = format!(
        "    let mut flags = Flags::from(\"{}\");\n{}    \
         let regex = Regex::with_flags({}, flags).unwrap();\n{body}",
        plan.javascript_flags(),
        when(plan.has("no-optimize"), "    flags.no_opt = true;\n"),
        pattern(plan),
    );
    Some(Code { items: "use regress::{Flags, Regex};\n".to_owned(), main })
}
