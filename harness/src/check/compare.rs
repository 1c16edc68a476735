//! Whether an answer is right, as far as the operation and the dialect fix it.

use rederive_oracle::Undecided;
use rederive_oracle::search::{Input, Match, Matcher, Span, Tree};

use super::live::last_live_group;
use crate::case::Operation::{self, *};
use crate::dialect::Specified;
use crate::engine::reference::Facts;
use crate::engine::{Answer, Reply};

pub(super) fn is_right(
    answer: &Answer,
    operation: Operation,
    (patterns, specified): (&[Tree], Specified),
    facts: &mut Facts,
    matcher: &mut impl Matcher,
    input: &Input<'_>,
) -> Result<bool, Undecided> {
    let all = facts.all(matcher, input)?;
    let any = !all.is_empty();
    Ok(match (operation, answer) {
        (IsMatch, Answer::Bool(actual)) => *actual == any,
        (Find | Captures | FindAll | CapturesAll, Answer::Matches(actual)) => {
            let wanted =
                if matches!(operation, Find | Captures) { &all[..all.len().min(1)] } else { all };
            if specified == Specified::Existence {
                // The oracle's own answer needs none of the dear searches below.
                if wanted.iter().map(|it| it.span).eq(actual.iter().map(|it| it.span)) {
                    return Ok(true);
                }
                let is_iteration = matches!(operation, FindAll | CapturesAll);
                return match (wanted.first(), actual.first()) {
                    (Some(wanted), Some(first)) if wanted.span.start == first.span.start => {
                        Ok(is_in_language(first.span, matcher, input)?
                            && (!is_iteration || goes_on_rightly(actual, matcher, input)?))
                    }
                    (wanted, actual) => Ok(wanted == actual),
                };
            }
            let with_groups =
                specified == Specified::Groups && matches!(operation, Captures | CapturesAll);
            wanted.len() == actual.len()
                && wanted.iter().zip(actual).all(|(wanted, actual)| {
                    (wanted.pattern, wanted.span) == (actual.pattern, actual.span)
                        && (!with_groups
                            || has_groups_of(wanted, actual, &patterns[wanted.pattern]))
                })
        }
        (Earliest, Answer::Offsets(actual)) => is_some_end(actual, facts, matcher, input)?,
        (FindEnd, Answer::Offsets(actual)) if specified == Specified::Existence => {
            is_some_end(actual, facts, matcher, input)?
        }
        (Overlapping, Answer::Offsets(actual)) => {
            let mut actual = actual.clone();
            actual.sort_unstable_by_key(|&(pattern, end)| (end, pattern));
            *facts.kept_answer(matcher, input, operation)? == Answer::Offsets(actual)
        }
        (Split, Answer::Pieces(actual)) if specified == Specified::Existence => {
            (actual.len() > 1) == any
        }
        (Replace, Answer::Text(actual)) if specified < Specified::Groups => {
            (actual != input.haystack) == any
        }
        (ReplaceLiteral, Answer::Text(actual)) if specified == Specified::Existence => {
            if any {
                actual.contains(&b'$')
            } else {
                actual == input.haystack
            }
        }
        _ => facts.kept_answer(matcher, input, operation)? == answer,
    })
}

/// What [`is_right`] leaves unjudged in `reply`, if anything.
pub(super) fn weakness(
    specified: Specified,
    operation: Operation,
    reply: &Reply,
) -> Option<&'static str> {
    if specified == Specified::Groups {
        return None;
    }
    let (has_match, has_groups) = match reply.as_ref().ok()? {
        Answer::Matches(all) => (!all.is_empty(), all.iter().any(|found| !found.groups.is_empty())),
        Answer::Offsets(all) => (operation == FindEnd && !all.is_empty(), false),
        Answer::Pieces(all) => (all.len() > 1, false),
        Answer::Text(_) if operation == ReplaceLiteral && specified > Specified::Existence => {
            return None;
        }
        Answer::Text(_) => return Some("only whether anything is replaced"),
        _ => (false, false),
    };
    match specified {
        Specified::Existence if has_match => Some("any match from the right start is accepted"),
        _ => has_groups.then_some("a group may hold any text that its body can match"),
    }
}

/// Whether each later match starts where the next one must, wherever the one before it ended, and
/// none is left after the last.
fn goes_on_rightly(
    actual: &[Match],
    matcher: &mut impl Matcher,
    input: &Input<'_>,
) -> Result<bool, Undecided> {
    for (index, before) in actual.iter().enumerate() {
        let (end, next) = (before.span.end, actual.get(index + 1).map(|next| next.span));
        if let Some(next) = next
            && (next.start < end || next == before.span || !is_in_language(next, matcher, input)?)
        {
            return Ok(false);
        }
        if next.is_some_and(|next| next.start == end) {
            continue;
        }
        let mut rest = *input;
        rest.bounds.start = end;
        // An empty match where the last one ended may be dropped, and that place with it.
        if is_in_language(Span::new(end, end), matcher, input)? {
            if input.anchored {
                continue;
            }
            let is_inside_letter = |byte: &&u8| input.utf8 && **byte & 0xC0 == 0x80;
            rest.bounds.start +=
                1 + input.haystack.iter().skip(end + 1).take_while(is_inside_letter).count();
        }
        let wanted =
            if rest.bounds.start > rest.bounds.end { None } else { matcher.find(&rest)? };
        if wanted.map(|found| found.span.start) != next.map(|next| next.start) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// An engine may leave out trailing groups that can never match, as `regex` does for `(a){0}`.
fn has_groups_of(wanted: &Match, actual: &Match, pattern: &Tree) -> bool {
    wanted.groups == actual.groups
        || (same_groups(wanted, actual) && actual.groups.len() >= last_live_group(pattern))
}

/// Whether they are equal but for unset groups that `actual` lacks at its end.
pub(super) fn same_groups(wanted: &Match, actual: &Match) -> bool {
    wanted
        .groups
        .strip_prefix(&actual.groups[..])
        .is_some_and(|rest| rest.iter().all(Option::is_none))
}

pub(super) fn drop_groups(answer: &mut Answer) {
    if let Answer::Matches(matches) = answer {
        matches.iter_mut().for_each(|found| found.groups.clear());
    }
}

fn is_some_end(
    actual: &[(usize, usize)],
    facts: &mut Facts,
    matcher: &mut impl Matcher,
    input: &Input<'_>,
) -> Result<bool, Undecided> {
    let is_it = |found: &Match| actual == [(found.pattern, found.span.end)];
    Ok(match facts.all(matcher, input)?.first() {
        None => actual.is_empty(),
        Some(first) => is_it(first) || facts.ends(matcher, input)?.iter().any(is_it),
    })
}

/// No dialect excuses a match outside the language.
fn is_in_language(
    span: Span,
    matcher: &mut impl Matcher,
    input: &Input<'_>,
) -> Result<bool, Undecided> {
    if span.end > input.bounds.end || span.start > span.end {
        return Ok(false);
    }
    let mut from_start = *input;
    (from_start.bounds.start, from_start.anchored) = (span.start, true);
    Ok(matcher.match_ends(&from_start)?.iter().any(|found| found.span == span))
}
