//! How long a runner may take over one request.

use std::num::NonZero;
use std::time::Duration;

use super::process::Patience;
use crate::engine::Allowance;
use crate::engine::manifest::Manifest;

/// The variable that sets the processor time for one request, in milliseconds.
pub(super) const TIMEOUT_VARIABLE: &str = "REDERIVE_TIMEOUT_MS";
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_millis(100);
/// A runner that waits instead of working gets this many timeouts on the clock.
const CLOCK_FACTOR: u32 = 30;
/// A stand-in for a built-in engine gets this many, so that it answers all that the engine would.
const STAND_IN_FACTOR: u32 = 50;
/// A brief request gets this part of one.
const HASTE: u32 = 5;
/// The try that decides whether an engine hangs gets this many, and never less than the floor.
const GENEROUS_FACTOR: u32 = 20;
const GENEROUS_FLOOR: Duration = Duration::from_secs(1);
/// On that try, a runner that is short of processor time has this many times as long to get it.
const STARVED_FACTOR: u32 = 60;

/// What a request may take, with room for `output` bytes of replies.
pub(super) fn patience(
    timeout: Duration,
    allowance: Allowance,
    is_stand_in: bool,
    output: usize,
) -> Patience {
    let generous = (timeout * GENEROUS_FACTOR).max(GENEROUS_FLOOR);
    let processor = match allowance {
        Allowance::Brief => timeout / HASTE,
        Allowance::Usual if is_stand_in => timeout * STAND_IN_FACTOR,
        Allowance::Usual => timeout,
        Allowance::Generous => generous,
    };
    let (idle, clock) = match allowance {
        Allowance::Generous => (generous * 2, generous * STARVED_FACTOR),
        _ => (processor * CLOCK_FACTOR, processor * CLOCK_FACTOR),
    };
    Patience { processor, idle, clock, output }
}

impl Patience {
    pub(super) fn longer_by(self, more: Duration) -> Patience {
        let Patience { processor, idle, clock, output } = self;
        let waiting = more * CLOCK_FACTOR;
        Patience {
            processor: processor + more,
            idle: idle + waiting,
            clock: clock + waiting,
            output,
        }
    }
}

pub(super) fn milliseconds(count: NonZero<u32>) -> Duration {
    Duration::from_millis(count.get().into())
}

/// The processor time for one request.
pub(crate) fn timeout() -> Result<Duration, String> {
    timeout_of(None)
}

/// The same for an engine with this manifest. The variable has the last word.
pub(super) fn timeout_of(manifest: Option<&Manifest>) -> Result<Duration, String> {
    let Some(value) = std::env::var_os(TIMEOUT_VARIABLE) else {
        return Ok(manifest.and_then(|it| it.time_limit_ms).map_or(DEFAULT_TIMEOUT, milliseconds));
    };
    match value.to_str().and_then(|text| text.parse::<u32>().ok()) {
        Some(milliseconds @ 1..) => Ok(Duration::from_millis(milliseconds.into())),
        _ => Err(format!("{TIMEOUT_VARIABLE} is {value:?}, not a positive number of milliseconds")),
    }
}
