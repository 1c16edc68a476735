//! Answers, settings and counts in words, the same in every report.

use std::fmt::Write;

use rederive_oracle::search::{Match, Span};

use crate::case::{Case, Operation, Options};
use crate::engine::{Answer, Reply};
use crate::escape;
use crate::finding::Accepted;

/// Lists are cut after so many items.
const MOST_ITEMS: usize = 12;

/// What an operation asks for.
pub(crate) fn question(operation: Operation) -> &'static str {
    match operation {
        Operation::Find => "the first match",
        Operation::IsMatch => "whether there is a match",
        Operation::Captures => "the first match and its groups",
        Operation::FindAll => "every match in turn",
        Operation::CapturesAll => "every match in turn, and its groups",
        Operation::FindEnd => "the end of the first match",
        Operation::FindStart => "the least start of a match, searching backwards",
        Operation::Earliest => "the end of any match",
        Operation::Which => "which patterns match",
        Operation::Overlapping => "every end of every match",
        Operation::Split => "the pieces between the matches",
        Operation::Replace => "the haystack with each match replaced by <match|group 1>",
        Operation::ReplaceLiteral => "the haystack with each match replaced by a plain $",
        Operation::Substitute => "the haystack with matches replaced by the template",
        Operation::SplitAtMost => "the pieces between the first few matches",
        Operation::NamedGroups => "the first match and its groups by name",
        Operation::GroupTexts => "the texts of each match's groups",
        Operation::PartialSoft => "the first match, or else a partial one",
        Operation::PartialHard => "the first match, whole or partial",
        Operation::HitEnd => "whether the search read to the end of the haystack",
    }
}

/// A reply on one line: `1..4 (1..2, none)`, `no match`, `crashed: ...`.
pub(crate) fn reply(reply: &Reply, is_set: bool) -> String {
    reply
        .as_ref()
        .map_or_else(|failure| escape::line(&failure.to_string()), |it| answer(it, is_set))
}

pub(crate) fn answer(answer: &Answer, is_set: bool) -> String {
    let of_pattern =
        |pattern| if is_set { format!(" of pattern {pattern}") } else { String::new() };
    let group = |group: &Option<Span>| group.map_or("none".into(), |span| format!("{span:?}"));
    let found = |found: &Match| {
        let groups = list(found.groups.iter().map(group), "");
        let groups = if groups.is_empty() { groups } else { format!(" (groups {groups})") };
        format!("{:?}{}{groups}", found.span, of_pattern(found.pattern))
    };
    match answer {
        Answer::Bool(true) => "a match".into(),
        Answer::Bool(false) => "no match".into(),
        Answer::Matches(matches) => list(matches.iter().map(found), "no match"),
        Answer::Offsets(offsets) => {
            let offset = |&(pattern, at)| format!("offset {at}{}", of_pattern(pattern));
            list(offsets.iter().map(offset), "no match")
        }
        Answer::Patterns(patterns) => {
            list(patterns.iter().map(|p| format!("pattern {p}")), "no match")
        }
        Answer::Pieces(pieces) => list(pieces.iter().map(|span| format!("{span:?}")), "no piece"),
        Answer::Text(text) => escape::haystack(text),
        Answer::Partial(span) => format!("a partial match at {span:?}"),
        Answer::Refusal(cause) => escape::line(&format!("an error: {cause}")),
        Answer::Unspecified => "an answer, or the usual error".into(),
    }
}

fn list(items: impl ExactSizeIterator<Item = String>, if_none: &str) -> String {
    let count = items.len();
    let mut text = items.take(MOST_ITEMS).collect::<Vec<_>>().join(", ");
    if count > MOST_ITEMS {
        let _ = write!(text, " and {} more", count - MOST_ITEMS);
    }
    if count == 0 { if_none.to_owned() } else { text }
}

/// The stretches of the haystack that an answer points at. An offset is an empty one.
pub(crate) fn spans(answer: &Answer) -> Vec<Span> {
    match answer {
        Answer::Matches(matches) => matches.iter().map(|found| found.span).collect(),
        Answer::Offsets(offsets) => offsets.iter().map(|&(_, at)| Span::new(at, at)).collect(),
        Answer::Pieces(pieces) => pieces.clone(),
        _ => Vec::new(),
    }
}

/// The haystack in pieces, each with whether it is one of `spans`. An engine's spans may be
/// anything, so those that are out of order or out of range are left unmarked.
pub(crate) fn pieces<'h>(haystack: &'h [u8], spans: &[Span]) -> Vec<(&'h [u8], bool)> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    for span in spans {
        if let (Some(before), Some(inside)) =
            (haystack.get(at..span.start), haystack.get(span.start..span.end))
        {
            pieces.extend([(before, false), (inside, true)]);
            at = span.end;
        }
    }
    pieces.push((&haystack[at..], false));
    pieces
}

/// The escaped haystack with `«` and `»` around each span.
pub(crate) fn marked(haystack: &[u8], spans: &[Span]) -> String {
    let piece = |(bytes, is_marked)| match escape::haystack(bytes) {
        text if is_marked => format!("«{text}»"),
        text => text,
    };
    pieces(haystack, spans).into_iter().map(piece).collect()
}

/// The flags of `check` for all that a case has beside its first pattern and its last haystack.
pub(crate) fn settings(case: &Case) -> Vec<String> {
    let Options { case_insensitive, unicode, utf8, line_terminator } = case.options;
    let mut flags: Vec<_> = [
        (case_insensitive, "--ignore-case".to_owned()),
        (!unicode, "--no-unicode".to_owned()),
        (!utf8, "--bytes".to_owned()),
        (line_terminator != b'\n', format!("--line-terminator={line_terminator}")),
    ]
    .into();
    if let Some(search) = case.searches.last() {
        flags.push((
            search.starts_late() || search.ends_early(),
            format!("--bounds={:?}", search.bounds),
        ));
        flags.push((search.anchored, "--anchored".to_owned()));
    }
    let (template, limit) = (&case.arguments.template, case.arguments.limit);
    flags.extend(template.iter().map(|it| (true, format!("--template={}", escape::argument(it)))));
    flags.push((limit > 0, format!("--limit={limit}")));
    let named =
        [("mode", &case.modes), ("knob", &case.tuning)].into_iter().flat_map(|(flag, names)| {
            names.iter().map(move |name| format!("--{flag}={}", escape::shell(&escape::line(name))))
        });
    flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).chain(named).collect()
}

/// What `accept` has done with one group.
pub(crate) fn accepted(Accepted { id, is_new_entry, examples, .. }: &Accepted) -> String {
    match count(*examples as u64, "example") {
        examples if *is_new_entry => format!("  {id}: a new entry, with {examples}"),
        _ if *examples == 0 => format!("  {id}: listed already"),
        examples => format!("  {id}: {examples} more"),
    }
}

/// `1,234,567`.
pub(crate) fn number(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", self::number(number / 1000), number % 1000),
    }
}

/// `1 pattern`, `2,000 patterns`.
pub(crate) fn count(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_that_make_no_sense_are_left_unmarked() {
        let spans =
            [(1, 2), (0, 1), (3, 2), (2, 9), (3, 3)].map(|(start, end)| Span::new(start, end));
        assert_eq!(marked("aé\n".as_bytes(), &spans), r"a«\xC3»\xA9«»\n");
    }

    #[test]
    fn numbers_have_their_commas() {
        assert_eq!(count(1_002_030, "pattern"), "1,002,030 patterns");
        assert_eq!(count(1, "pattern"), "1 pattern");
    }
}
