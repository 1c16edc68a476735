//! The share of a timed campaign for work that cannot change its exit status. Without one, a
//! frequent hang or one old bug that is slow to shrink would leave no time to find another.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// Such work gets one part in so many of a job's time, and this much to begin with.
const SHARE: u32 = 4;
const ADVANCE: Duration = Duration::from_secs(4);
/// With less, most cases would be left half shrunk.
const LEAST: Duration = Duration::from_secs(2);

pub(super) struct SpareTime {
    /// `None` in a campaign of so many cases, which must do the same on any machine.
    started: Option<Instant>,
    spent: Duration,
    /// The engines with a hang that no list excuses. The campaign fails whatever else they do.
    hanging: BTreeSet<usize>,
}

impl SpareTime {
    pub(super) fn new(is_timed: bool) -> Self {
        let started = is_timed.then(Instant::now);
        Self { started, spent: Duration::ZERO, hanging: BTreeSet::new() }
    }

    /// `None` is no limit.
    pub(super) fn left(&self) -> Option<Duration> {
        let left = (ADVANCE + self.started?.elapsed() / SHARE).saturating_sub(self.spent);
        Some(if left < LEAST { Duration::ZERO } else { left })
    }

    pub(super) fn has_hung(&self, engine: usize) -> bool {
        self.hanging.contains(&engine)
    }

    pub(super) fn note_hang(&mut self, engine: usize) {
        self.hanging.insert(engine);
    }

    pub(super) fn charge(&mut self, time: Duration) {
        self.spent += time;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_timed_campaign_runs_out() {
        let [mut timed, mut counted] = [true, false].map(SpareTime::new);
        assert!(timed.left() >= Some(ADVANCE));
        for time in [&mut timed, &mut counted] {
            time.charge(Duration::from_secs(86_400));
        }
        assert_eq!([timed.left(), counted.left()], [Some(Duration::ZERO), None]);
    }
}
