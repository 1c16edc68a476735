//! The right answers to the operations that need more than the matches: templates, limits, names
//! and partial matches.

use rederive_oracle::Undecided;
use rederive_oracle::search::{Input, Match, Span, Tree};

use super::{Meaning, partial};
use crate::case::{Case, Operation, Operation::*, Search};
use crate::dialect::Specified;
use crate::engine::Answer;
use crate::engine::reference::pieces;
use crate::pattern::template::{Template, Unread};

/// One of the references: the first match of these patterns.
pub(super) type Finder<'f> =
    dyn FnMut(&[Tree], &Input<'_>) -> Result<Option<Match>, Undecided> + 'f;

/// A template may copy the haystack for each match, so the answer grows with its square.
const LONGEST_HAYSTACK: usize = 1 << 10;

/// Whether the case has what `operation` needs to be a question at all.
pub(super) fn is_a_question(case: &Case, meaning: &Meaning, operation: Operation) -> bool {
    match operation {
        Substitute => case.arguments.template.is_some(),
        SplitAtMost => case.arguments.limit > 0,
        NamedGroups => meaning.groups().is_some_and(|groups| !groups.names.is_empty()),
        _ => true,
    }
}

/// Why no engine can be held to an answer, if that is so.
pub(super) fn gap(
    (case, search): (&Case, &Search),
    meaning: &Meaning,
    operation: Operation,
) -> Option<&'static str> {
    let needs_groups = matches!(operation, Substitute | NamedGroups | GroupTexts);
    Some(match operation {
        _ if !operation.is_opt_in() => return None,
        _ if search.haystack.len() > LONGEST_HAYSTACK => {
            "a haystack of over 1,024 bytes, for a template, a limit, a name or a partial match"
        }
        _ if meaning.has_open_starts()
            || meaning.specified
                < if needs_groups { Specified::Groups } else { Specified::Spans } =>
        {
            "a template, a limit, a name or a partial match, where the matches are open"
        }
        Substitute if meaning.groups().is_none() => "a template, where two groups have one name",
        PartialSoft | PartialHard | HitEnd => {
            return partial::gap((case, search), meaning, operation);
        }
        _ => return None,
    })
}

/// Each answer that is right, the plainest first. `matches` are those of the search.
pub(super) fn answers(
    (case, input): (&Case, &Input<'_>),
    (meaning, matches): (&Meaning, &[Match]),
    operation: Operation,
    find: &mut Finder<'_>,
) -> Result<Vec<Answer>, Undecided> {
    let limit = match case.arguments.limit {
        0 => matches.len(),
        limit => matches.len().min(limit as usize),
    };
    let (haystack, groups) = (input.haystack, meaning.groups().cloned().unwrap_or_default());
    let text = |span: Span| &haystack[span.start..span.end];
    Ok(vec![match operation {
        Substitute => {
            let template = case.arguments.template.as_deref().unwrap_or_default();
            match Template::read(template, meaning.dialect().syntax(), &groups) {
                Ok(template) => {
                    let mut out = Vec::new();
                    for (index, piece) in pieces(&matches[..limit], haystack).enumerate() {
                        out.extend_from_slice(text(piece));
                        let found = matches[..limit].get(index);
                        found.inspect(|found| template.expand(found, haystack, &mut out));
                    }
                    Answer::Text(out)
                }
                // An engine need not read the template before it has a match.
                Err(Unread::Invalid(cause)) if limit > 0 => Answer::Refusal(cause.to_owned()),
                Err(_) => Answer::Unspecified,
            }
        }
        SplitAtMost => Answer::Pieces(pieces(&matches[..limit], haystack).collect()),
        NamedGroups => {
            let by_name = |found: &Match| {
                let group = |&number: &usize| found.groups.get(number - 1).copied().flatten();
                Match { groups: groups.numbers.iter().map(group).collect(), ..*found }
            };
            Answer::Matches(matches.iter().take(1).map(by_name).collect())
        }
        GroupTexts => {
            let of_match = |found: &Match| {
                let each = found.groups.iter().map(|group| group.map_or(&[][..], text));
                let whole = found.groups.is_empty().then(|| text(found.span));
                [Vec::from_iter(each.chain(whole)).join(&b'|'), b";".into()].concat()
            };
            Answer::Text(matches.iter().flat_map(of_match).collect())
        }
        HitEnd => return partial::hit_end(meaning, input, matches.first(), find),
        _ => return partial::answers(meaning, input, matches.first(), operation, find),
    }])
}
