//! The parts of a match that an agreement says nothing about.

use rederive_oracle::search::Match;

use super::Tally;
use crate::case::Operation::{self, *};
use crate::dialect::Specified;

const WITH_GROUPS: [Operation; 2] = [Captures, CapturesAll];
const WITH_SPANS: [Operation; 6] = [Find, FindAll, Captures, CapturesAll, Split, Replace];

/// How much of a match the answers to `operations` show.
pub(crate) fn shown_by(operations: &[Operation]) -> Specified {
    let has_any = |wanted: &[Operation]| wanted.iter().any(|it| operations.contains(it));
    match () {
        () if has_any(&WITH_GROUPS) => Specified::Groups,
        () if has_any(&WITH_SPANS) => Specified::Spans,
        () => Specified::Existence,
    }
}

/// How much there is to judge in `matches`.
pub(crate) fn held_by(matches: &[Match]) -> Specified {
    match () {
        () if matches.iter().any(|found| !found.groups.is_empty()) => Specified::Groups,
        () if !matches.is_empty() => Specified::Spans,
        () => Specified::Existence,
    }
}

/// What of `wanted` a dialect that fixes only `specified` leaves unjudged, and why.
pub(crate) fn by_dialect(wanted: Specified, specified: Specified) -> Option<&'static str> {
    (specified < wanted).then_some(match specified {
        Specified::Existence => {
            "the match's end and its groups were not judged, since the dialect does not say which \
             match this pattern prefers"
        }
        _ => "the groups were not judged in full, since the dialect does not fix them all",
    })
}

/// What of `wanted` none of the answers in `tally` showed, and why.
pub(crate) fn by_engine(wanted: Specified, tally: &Tally) -> Option<&'static str> {
    let compared = Operation::EVERY.iter().filter(|&&it| tally.operations[it as usize] > 0);
    let shown = shown_by(&compared.copied().collect::<Vec<_>>());
    (shown < wanted).then_some(match shown {
        Specified::Existence => {
            "the match's span and its groups were not judged, since the engine reported neither"
        }
        _ => "the groups were not judged, since the engine reported none",
    })
}
