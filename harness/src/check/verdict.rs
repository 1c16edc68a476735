//! What a check comes to.

use super::Symptom;
use crate::case::Operation;
use crate::engine::{Answer, Failure, Reply};

/// The outcome of one case on one engine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// At least one answer was compared, and all were right.
    Agree,
    /// An answer was wrong, or the engine crashed or refused a valid pattern.
    Disagree(Box<Disagreement>),
    /// The engine or its dialect lacks something that the case needs.
    Unsupported(String),
    /// The oracle or the engine reached a limit.
    Undecided(String),
}

/// A wrong reply to a case: the first of those to its plainest operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disagreement {
    /// The index in [`Case::searches`](crate::case::Case::searches).
    pub search: usize,
    /// What was asked.
    pub operation: Operation,
    /// The oracle's answer.
    pub expected: Answer,
    /// The engine's reply.
    pub actual: Reply,
    /// How the two differ.
    pub symptom: Symptom,
}

impl Disagreement {
    pub(crate) fn is_hang(&self) -> bool {
        matches!(self.actual, Err(Failure::Stalled(_)))
    }

    /// The first of those to the plainest operation. A fault in `split` that shows on every
    /// haystack must not hide a rare one in `find`.
    pub(crate) fn plainest(all: Vec<Disagreement>) -> Option<Disagreement> {
        let is_plainer =
            |new: &Self, old: &Self| new.actual.is_ok() && new.operation < old.operation;
        all.into_iter().reduce(|old, new| if is_plainer(&new, &old) { new } else { old })
    }
}

/// Why checking cannot go on. Neither is a finding.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The engine cannot be run.
    #[error("cannot run {engine}: {cause}")]
    #[non_exhaustive]
    Unavailable {
        /// The engine's name.
        engine: String,
        /// What went wrong.
        cause: String,
    },
    /// The oracle's two matchers differ. The text describes the case.
    #[error("this is a fault in rederive, not in the engine: its two references differ on {0}")]
    ReferencesDiffer(String),
}
