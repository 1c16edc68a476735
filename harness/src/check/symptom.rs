//! How a wrong reply differs from the right answer.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::compare::same_groups;
use crate::case::Operation;
use crate::engine::{Answer, Failure, Reply};

/// The first difference between a reply and the right answer, the plainest kinds first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Symptom {
    /// A match is not reported.
    MissedMatch,
    /// A match is reported that is not there.
    FalseMatch,
    /// A match starts in the wrong place.
    WrongStart,
    /// A match starts in the right place and ends in the wrong one.
    WrongEnd,
    /// A match is credited to the wrong pattern.
    WrongPattern,
    /// A match is right and one of its groups is not.
    WrongGroup,
    /// The pieces or the replaced text are wrong, or the answer is of the wrong kind.
    WrongOutput,
    /// A valid pattern or template is refused.
    Refusal,
    /// The engine panicked, died, hung or answered nonsense.
    Crash,
    /// The engine gave up on a question that its baseline answers.
    GaveUp,
    /// An invalid pattern or template is taken.
    Acceptance,
}

impl Symptom {
    /// The name in findings and known-finding lists.
    pub fn name(self) -> &'static str {
        match self {
            Symptom::MissedMatch => "missed-match",
            Symptom::FalseMatch => "false-match",
            Symptom::WrongStart => "wrong-start",
            Symptom::WrongEnd => "wrong-end",
            Symptom::WrongPattern => "wrong-pattern",
            Symptom::WrongGroup => "wrong-group",
            Symptom::WrongOutput => "wrong-output",
            Symptom::Refusal => "refusal",
            Symptom::Crash => "crash",
            Symptom::GaveUp => "gave-up",
            Symptom::Acceptance => "acceptance",
        }
    }

    pub(crate) fn of(operation: Operation, expected: &Answer, actual: &Reply) -> Symptom {
        let actual = match actual {
            Ok(answer) => answer,
            Err(Failure::Refused(_)) => return Symptom::Refusal,
            Err(Failure::GaveUp(_) | Failure::Unsupported(_)) => return Symptom::GaveUp,
            Err(_) => return Symptom::Crash,
        };
        match (expected, actual) {
            (Answer::Refusal(_), _) => Symptom::Acceptance,
            (Answer::Bool(_), _) if operation == Operation::HitEnd => Symptom::WrongOutput,
            (Answer::Bool(expected), Answer::Bool(actual)) => Self::of_count(expected.cmp(actual)),
            (Answer::Matches(expected), Answer::Matches(actual)) => {
                let differences = expected.iter().zip(actual).map(|(wanted, got)| match () {
                    () if wanted.span.start != got.span.start => Some(Symptom::WrongStart),
                    () if wanted.span.end != got.span.end => Some(Symptom::WrongEnd),
                    () if wanted.pattern != got.pattern => Some(Symptom::WrongPattern),
                    () => (!same_groups(wanted, got)).then_some(Symptom::WrongGroup),
                });
                // Missing groups come last, since those that can never match may be missing.
                let by_count = match expected.len().cmp(&actual.len()) {
                    Ordering::Equal if expected != actual => Symptom::WrongGroup,
                    order => Self::of_count(order),
                };
                differences.flatten().next().unwrap_or(by_count)
            }
            (Answer::Offsets(expected), Answer::Offsets(actual)) => {
                match (&expected[..], &actual[..]) {
                    ([_], [_]) if operation == Operation::FindStart => Symptom::WrongStart,
                    ([wanted], [got]) if wanted.1 == got.1 => Symptom::WrongPattern,
                    ([_], [_]) => Symptom::WrongEnd,
                    _ => Self::of_sets(expected, actual),
                }
            }
            (Answer::Patterns(expected), Answer::Patterns(actual)) => {
                Self::of_sets(expected, actual)
            }
            _ => Symptom::WrongOutput,
        }
    }

    fn of_count(expected_to_actual: Ordering) -> Symptom {
        if expected_to_actual.is_gt() { Symptom::MissedMatch } else { Symptom::FalseMatch }
    }

    fn of_sets<T: PartialEq>(expected: &[T], actual: &[T]) -> Symptom {
        let all_there = expected.iter().all(|wanted| actual.contains(wanted));
        if all_there { Symptom::FalseMatch } else { Symptom::MissedMatch }
    }
}
