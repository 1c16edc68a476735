//! A batch of `--exhaustive`: every engine gets every case, and each verdict is counted.

use super::batch::{Batch, Outcome};
use super::checklist::Checklist;
use super::group::Group;
use super::plan::{BATCH, Extent};
use super::reach::Exhaustive;
use super::supply::Supplied;
use crate::check::{CheckError, Checker, Meaning, Tally, Verdict};
use crate::generate::Enumeration;

/// Eight times those of other campaigns, since many numbers give no case.
const NUMBERS_IN_A_BATCH: u64 = 8 * BATCH;

pub(super) fn batches(all: &Enumeration) -> u64 {
    all.len().div_ceil(NUMBERS_IN_A_BATCH)
}

fn skipped(tally: &Tally) -> u64 {
    tally.unsupported.values().sum()
}

impl Batch<'_> {
    pub(super) fn exhaust(&mut self, group: &Group, all: &Enumeration) -> Result<(), CheckError> {
        let Extent::Exhaustive { nodes, length } = self.plan.extent else { return Ok(()) };
        if self.number >= batches(all) {
            return Ok(());
        }
        let blank = Exhaustive {
            nodes,
            length,
            haystacks: all.haystacks() as u64,
            parts: all.parts(),
            batches: Checklist::new(batches(all)),
            ..Exhaustive::default()
        };
        let mut counts = vec![blank; group.members.len()];
        let first = self.number * NUMBERS_IN_A_BATCH;
        let mut cases =
            (first..first + NUMBERS_IN_A_BATCH).filter_map(|it| all.case(&group.scope, it));
        let mut is_finished = false;
        while !self.lookout.must_stop() {
            let Some(case) = cases.next() else {
                is_finished = true;
                break;
            };
            let meaning = Meaning::of(&case, &group.scope.dialect);
            let supplied = Supplied::new("exhaustive", case, meaning);
            self.count(&supplied);
            let mut checker = Checker::new(&supplied.case, &supplied.meaning, self.plan.budget);
            let mut outcome = Outcome::default();
            for (&index, counts) in group.members.iter().zip(&mut counts) {
                let before = skipped(&self.tallies[index]);
                *match self.ask(&mut checker, &supplied.case, index, &mut outcome)? {
                    Verdict::Agree if skipped(&self.tallies[index]) == before => &mut counts.right,
                    Verdict::Agree => &mut counts.partly,
                    Verdict::Disagree(_) => &mut counts.wrong,
                    Verdict::Unsupported(_) => &mut counts.unsupported,
                    Verdict::Undecided(_) => &mut counts.undecided,
                } += 1;
            }
            self.count_searches(&checker);
        }
        for (&index, mut counts) in group.members.iter().zip(counts) {
            counts.batches.tick(self.number as usize, is_finished.into());
            self.summary.reach.exhaustive.insert(self.engines[index].info().name.clone(), counts);
        }
        Ok(())
    }
}
