//! Counts of what was compared and what was not.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Samples, Verdict};
use crate::case::{Case, Operation};

/// Reasons are constant, but a user's runner may make up a new one each time.
pub(super) const MOST_REASONS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// Comparisons made, by `Operation as usize`.
    pub(crate) operations: [u64; Operation::EVERY.len()],
    /// Comparisons made in each mode.
    pub(crate) modes: BTreeMap<String, u64>,
    /// Questions not asked or not answered, by reason.
    pub(crate) unsupported: BTreeMap<String, u64>,
    pub(crate) undecided: BTreeMap<String, u64>,
    pub(crate) undecided_cases: Samples,
    /// Comparisons that left a part of the answer unjudged, by reason.
    pub(crate) weakened: BTreeMap<String, u64>,
    /// Time inside the engine, compiling and searching.
    pub(crate) engine_time: Duration,
}

impl Tally {
    pub(crate) fn doubt(&mut self, reason: &str, case: &Case, search: usize, queries: u64) {
        add_reason(&mut self.undecided, reason, queries);
        self.undecided_cases.note(reason, case, search);
    }

    pub(super) fn skip(&mut self, verdict: &Verdict, case: &Case, search: usize, queries: u64) {
        match verdict {
            Verdict::Unsupported(reason) => add_reason(&mut self.unsupported, reason, queries),
            Verdict::Undecided(reason) => self.doubt(reason, case, search, queries),
            Verdict::Agree | Verdict::Disagree(_) => {}
        }
    }
}

pub(crate) fn add_reason(counts: &mut BTreeMap<String, u64>, reason: &str, count: u64) {
    if let Some(total) = counts.get_mut(reason) {
        *total += count;
    } else {
        let reason = if counts.len() < MOST_REASONS { reason } else { "other reasons" };
        *counts.entry(reason.to_owned()).or_default() += count;
    }
}
