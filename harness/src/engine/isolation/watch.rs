//! Notices a built-in engine that has crashed or stalled, and starts the command again without it.
//!
//! The new program replaces this one, so the process id, the streams and the exit status stay the
//! user's, and there is no supervisor to outlive. A job pays for four stores.

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Once, Weak};
use std::time::Duration;

use super::signals;
use crate::engine::runner;
use crate::engine::{Engine, EngineInfo, Failure, Job, Reply};
use crate::sync::lock;

/// The process that the other two variables are meant for. Its children inherit them too.
const PROCESS_VARIABLE: &str = "REDERIVE_RESTART_PROCESS";
/// The engines that failed in an earlier program of this process, separated by commas.
const FAILED_VARIABLE: &str = "REDERIVE_RESTART_ISOLATES";
/// The descriptor of a file that holds the note.
const NOTE_VARIABLE: &str = "REDERIVE_RESTART_NOTE";
/// Each lasts one of the runners' timeouts. Counting them leaves out time spent suspended.
const TICKS_OF_A_STALL: u32 = 100;
/// A job that runs for several ticks and adds this much to the peak will not end well.
const RUNAWAY_BYTES: u64 = 2 << 30;

static STARTED: Once = Once::new();
static SLOTS: Mutex<Vec<Sighting>> = Mutex::new(Vec::new());
static NOTE: Mutex<String> = Mutex::new(String::new());

/// What one engine shows to the watching thread.
struct Slot {
    name: String,
    /// The number of the job that is running, from 1, or 0.
    job: AtomicU64,
    crashed: AtomicBool,
}

struct Sighting {
    slot: Weak<Slot>,
    job: u64,
    ticks: u32,
    peak_bytes: u64,
}

struct Watched {
    engine: Box<dyn Engine>,
    slot: Arc<Slot>,
    jobs: u64,
}

impl Engine for Watched {
    fn info(&self) -> &EngineInfo {
        self.engine.info()
    }

    fn is_stock(&self) -> bool {
        self.engine.is_stock()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        /// Also ends a job that panics.
        struct Running<'a>(&'a AtomicU64);
        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.store(0, Relaxed);
            }
        }
        self.jobs += 1;
        self.slot.job.store(self.jobs, Relaxed);
        let _running = Running(&self.slot.job);
        signals::guarded(&self.slot.crashed, || self.engine.run(job))
    }
}

/// From now on, built-in engines are watched. Only the command may call this.
pub(crate) fn start_watching() -> Result<(), String> {
    let tick = runner::timeout()?;
    STARTED.call_once(|| {
        // Without the thread, a crash must stay a crash.
        if std::thread::Builder::new().name("watch".into()).spawn(move || watch(tick)).is_ok() {
            signals::install();
        }
    });
    Ok(())
}

pub(super) fn is_on() -> bool {
    STARTED.is_completed()
}

pub(super) fn watched(engine: Box<dyn Engine>) -> Box<dyn Engine> {
    if !is_on() {
        return engine;
    }
    let name = engine.info().name.clone();
    let slot = Arc::new(Slot { name, job: AtomicU64::new(0), crashed: AtomicBool::new(false) });
    lock(&SLOTS).push(Sighting { slot: Arc::downgrade(&slot), job: 0, ticks: 0, peak_bytes: 0 });
    Box::new(Watched { engine, slot, jobs: 0 })
}

fn is_restarted() -> bool {
    std::env::var(PROCESS_VARIABLE) == Ok(std::process::id().to_string())
}

fn failed() -> String {
    std::env::var(FAILED_VARIABLE).ok().filter(|_| is_restarted()).unwrap_or_default()
}

pub(super) fn has_failed(name: &str) -> bool {
    failed().split(',').any(|failed| failed == name)
}

/// Sets the text that the next program gets, if there is a restart.
pub(crate) fn leave_note(note: String) {
    *lock(&NOTE) = note;
}

/// The note from before a restart. Only the first call gets it.
pub(crate) fn take_note() -> io::Result<Option<String>> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    let number = std::env::var(NOTE_VARIABLE).ok().and_then(|number| number.parse().ok());
    let Some(number) = number.filter(|_| is_restarted() && !IS_TAKEN.swap(true, Relaxed)) else {
        return Ok(None);
    };
    // SAFETY: the program before this one left that file open for this call alone.
    io::read_to_string(unsafe { File::from_raw_fd(number) }).map(Some)
}

fn watch(tick: Duration) {
    loop {
        std::thread::sleep(tick);
        let mut slots = lock(&SLOTS);
        slots.retain(|seen| seen.slot.strong_count() > 0);
        let peak_bytes = signals::peak_bytes();
        for seen in &mut *slots {
            let Some(slot) = seen.slot.upgrade() else { continue };
            let job = slot.job.load(Relaxed);
            if job == 0 || job != seen.job {
                (seen.job, seen.ticks, seen.peak_bytes) = (job, 0, peak_bytes);
            }
            seen.ticks += 1;
            if slot.crashed.load(Relaxed) {
                restart(&slot.name, "crashed");
            } else if seen.ticks > TICKS_OF_A_STALL {
                restart(&slot.name, "does not answer");
            } else if peak_bytes > seen.peak_bytes + RUNAWAY_BYTES {
                restart(&slot.name, "takes ever more memory");
            }
        }
    }
}

fn restart(name: &str, trouble: &str) -> ! {
    let say = |line: String| _ = writeln!(io::stderr(), "{line}");
    say(format!("{name} {trouble}: starting again with it in a process of its own"));
    let Err(error) = replace_program(name);
    say(format!("error: cannot start again: {error}"));
    std::process::exit(2)
}

fn replace_program(failed_engine: &str) -> io::Result<Infallible> {
    let mut words = std::env::args_os();
    let mut command = Command::new(super::this_program().map_err(io::Error::other)?);
    command.arg0(words.next().unwrap_or_default()).args(words);
    command.env(PROCESS_VARIABLE, std::process::id().to_string()).env_remove(NOTE_VARIABLE);
    command.env(FAILED_VARIABLE, format!("{},{failed_engine}", failed()));
    let note = lock(&NOTE);
    // A note can be longer than a variable may be.
    let mut file = (!note.is_empty()).then(tempfile::tempfile).transpose()?;
    if let Some(file) = &mut file {
        file.write_all(note.as_bytes())?;
        file.rewind()?;
        // SAFETY: the call takes no pointer. It keeps the file open in the next program.
        unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFD, 0) };
        command.env(NOTE_VARIABLE, file.as_raw_fd().to_string());
    }
    Err(command.exec())
}
