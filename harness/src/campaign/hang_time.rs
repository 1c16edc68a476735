//! Keeps a frequent new hang from taking a timed campaign's time. Each takes seconds to confirm.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// Further stalls get one part in so many of a job's time.
const SHARE: u32 = 5;

pub(super) struct HangTime {
    started: Instant,
    spent: Duration,
    /// The engines with a hang that no list excuses. The campaign fails whatever else they do.
    failed: BTreeSet<usize>,
}

impl HangTime {
    pub(super) fn new() -> Self {
        Self { started: Instant::now(), spent: Duration::ZERO, failed: BTreeSet::new() }
    }

    pub(super) fn is_used_up(&self, engine: usize) -> bool {
        self.failed.contains(&engine) && self.spent * SHARE > self.started.elapsed()
    }

    pub(super) fn charge(&mut self, engine: usize, time: Duration, found_new: bool) {
        self.spent += time;
        self.failed.extend(found_new.then_some(engine));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stalls_are_passed_over_only_on_an_engine_that_has_failed() {
        let (mut time, day) = (HangTime::new(), Duration::from_secs(86_400));
        time.charge(0, Duration::ZERO, true);
        assert!(!time.is_used_up(0));
        time.charge(1, day, false);
        assert_eq!([time.is_used_up(0), time.is_used_up(1)], [true, false]);
    }
}
