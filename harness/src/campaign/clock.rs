//! When a timed campaign stops each kind of work, so that it ends within ten seconds of its time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::plan::Extent;

/// Past the campaign's time, shrinking stops.
const FOR_SHRINKING: Duration = Duration::from_secs(4);
/// Past the campaign's time, a job that is still at work is left behind.
const FOR_THE_REST: Duration = Duration::from_secs(8);
/// What an unsteady answer may take, since all of a process's requests are sent again to each build.
const FOR_AN_UNSTEADY_ANSWER: Duration = Duration::from_secs(16);
/// After a built-in engine has taken the command down, its case must be found again.
const AFTER_A_RESTART: Duration = Duration::from_secs(60);

pub(super) struct Clock {
    started: Instant,
    /// The time spent before this start.
    earlier: Duration,
    time: Option<Duration>,
    /// From when the allowances above count.
    end: Option<Instant>,
    /// The longest that one disagreement has taken, in milliseconds.
    longest_triage: AtomicU64,
}

impl Clock {
    pub(super) fn start(extent: Extent, earlier: Duration, is_restart: bool) -> Self {
        let time = if let Extent::Time(time) = extent { Some(time) } else { None };
        let least = if is_restart { AFTER_A_RESTART } else { Duration::ZERO };
        let started = Instant::now();
        let end =
            time.and_then(|time| started.checked_add(time.saturating_sub(earlier).max(least)));
        Self { started, earlier, time, end, longest_triage: AtomicU64::new(0) }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.earlier + self.started.elapsed()
    }

    /// An engine that has given one unsteady answer may give one that is far harder to bring back.
    pub(super) fn note_triage(&self, took: Duration, was_unsteady: bool) {
        let took = if was_unsteady { took.max(FOR_AN_UNSTEADY_ANSWER) } else { took };
        self.longest_triage.fetch_max(took.as_millis() as u64, Relaxed);
    }

    /// Whether a case that is begun now might not be shrunk in time.
    pub(super) fn is_late_for_a_case(&self) -> bool {
        let longest = Duration::from_millis(self.longest_triage.load(Relaxed));
        let margin = |time: Duration| longest.saturating_sub(FOR_SHRINKING).min(time / 4);
        self.time.is_some_and(|time| self.elapsed() + margin(time) >= time)
    }

    pub(super) fn end_of_shrinking(&self) -> Option<Instant> {
        self.end?.checked_add(FOR_SHRINKING)
    }

    pub(super) fn is_over(&self) -> bool {
        self.end.is_some_and(|end| end.elapsed() > FOR_THE_REST)
    }
}
