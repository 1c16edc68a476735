//! Ending a campaign in good order.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::sleep;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::status::Error;

/// `timeout` signals both the process and its group, and those two are one request.
const ECHO: Duration = Duration::from_millis(500);

/// The first signal sets the flag, and a later one ends the process at once.
pub(super) fn stop_on_signals() -> Result<Arc<AtomicBool>, Error> {
    let [stop, is_next_fatal] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, is_next_fatal.clone())?;
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let is_stopping = stop.clone();
    std::thread::Builder::new().spawn(move || {
        while !is_stopping.load(Relaxed) {
            sleep(ECHO / 5);
        }
        sleep(ECHO);
        is_next_fatal.store(true, Relaxed);
    })?;
    Ok(stop)
}
