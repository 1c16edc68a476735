//! One job: its own engines, and the batches that it runs on them.

use std::time::Instant;

use super::batch::{Batch, Lookout};
use super::group::{Group, Work};
use super::plan::{Extent, Plan};
use super::source;
use super::spare_time::SpareTime;
use super::summary::Summary;
use super::supply::Supply;
use crate::check::CheckError;
use crate::engine::Engine;

pub(super) struct Job<'a> {
    plan: &'a Plan,
    engines: Vec<Box<dyn Engine>>,
    groups: Vec<Group>,
    spare_time: SpareTime,
}

impl<'a> Job<'a> {
    pub(super) fn new(plan: &'a Plan, engines: Vec<Box<dyn Engine>>) -> Self {
        let groups = Group::all(plan, &engines);
        let spare_time = SpareTime::new(matches!(plan.extent, Extent::Time(_)));
        Self { plan, groups, engines, spare_time }
    }

    /// Whether an exhaustive run is over before batch `number`.
    pub(super) fn is_past_the_end(&self, number: u64) -> bool {
        self.groups.iter().all(|group| match &group.work {
            Work::Exhaust(all) => number >= super::exhaust::batches(all),
            Work::Fuzz { .. } => false,
        })
    }

    /// Runs the first `size` cases of batch `number` in each dialect, and counts them.
    pub(super) fn run(
        &mut self,
        number: u64,
        size: u64,
        lookout: &dyn Lookout,
    ) -> Result<Summary, CheckError> {
        let plan = self.plan;
        let mut batch = Batch::new(plan, lookout, &mut self.engines, &mut self.spare_time, number);
        for group in &mut self.groups {
            let started = Instant::now();
            match &group.work {
                Work::Exhaust(all) => batch.exhaust(group, all)?,
                Work::Fuzz { .. } => {
                    batch.run(group, Supply::of_batch(plan, group, number), size)?
                }
            }
            group.clock += started.elapsed();
        }
        // Against the clock, each dialect gets the same time, and so a fast one gets more cases.
        let slowest = self.groups.iter().map(|group| group.clock).max().unwrap_or_default();
        for group in self.groups.iter_mut().filter(|_| matches!(plan.extent, Extent::Time(_))) {
            let mut seeds = source::choices(!plan.seed, number);
            while group.clock < slowest && !lookout.must_stop() {
                let started = Instant::now();
                let supply = Supply::beside_batch(plan, group, number, seeds.fork());
                batch.run(group, supply, size)?;
                group.clock += started.elapsed();
            }
        }
        Ok(batch.summary())
    }
}
