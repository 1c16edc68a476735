//! What has been compared and skipped for one engine on one case.

use super::{Disagreement, Tally, Verdict};
use crate::case::Case;

pub(super) struct Round<'t> {
    case: &'t Case,
    pub(super) tally: &'t mut Tally,
    pub(super) compared: bool,
    pub(super) wrong: Vec<Disagreement>,
    pub(super) declined: u64,
    /// The weightiest reason to skip so far.
    skipped: Option<Verdict>,
}

/// Every wrong reply to a case, and the verdict on the rest.
pub(crate) struct Judged {
    pub(crate) wrong: Vec<Disagreement>,
    pub(crate) rest: Verdict,
    /// How many questions the engine was asked and did not answer.
    pub(crate) declined: u64,
}

impl Judged {
    pub(crate) fn verdict(self) -> Verdict {
        Disagreement::plainest(self.wrong).map_or(self.rest, |seen| Verdict::Disagree(seen.into()))
    }
}

impl<'t> Round<'t> {
    pub(super) fn new(case: &'t Case, tally: &'t mut Tally) -> Self {
        Self { case, tally, compared: false, wrong: Vec::new(), declined: 0, skipped: None }
    }

    pub(super) fn skip(&mut self, verdict: Verdict, search: usize, queries: u64) {
        self.tally.skip(&verdict, self.case, search, queries);
        if !matches!(self.skipped, Some(Verdict::Undecided(_))) {
            self.skipped = Some(verdict);
        }
    }

    pub(super) fn end(self) -> Judged {
        let rest = match self.skipped {
            Some(undecided @ Verdict::Undecided(_)) => undecided,
            _ if self.compared => Verdict::Agree,
            Some(unsupported) => unsupported,
            None => Verdict::Unsupported("none of these operations".into()),
        };
        Judged { wrong: self.wrong, rest, declined: self.declined }
    }
}
