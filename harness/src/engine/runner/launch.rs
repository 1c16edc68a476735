//! Starting a runner, up to its handshake.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::process::{Breakdown, Patience, Process};
use super::{handshake, sanitizer, system, timing};
use crate::engine::manifest::Manifest;
use crate::escape;

const MEMORY_CAP: u64 = 1 << 30;
/// Long enough for a command that builds its program first.
const STARTING: Duration = Duration::from_secs(120);
/// The processor time for a runner that is built already, and only tries its engine out.
const PROBING: Duration = Duration::from_secs(5);
const REMINDER_AFTER: Duration = Duration::from_secs(10);
/// Tells a crate's runner to leave the crate alone until it has shaken hands.
const NO_PROBE_VARIABLE: &str = "REDERIVE_NO_PROBE";
const AN_HOUR_IN_MS: &str = "3600000";

/// How to start a runner.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    /// The program and its arguments.
    pub(super) words: Vec<OsString>,
    /// In bytes. None for a user's program, which may be built with a sanitizer that maps terabytes.
    pub(super) memory_cap: Option<u64>,
    /// Whether it stands in for an engine in this process, which has no time limit to speak of.
    pub(super) is_stand_in: bool,
    pub(super) probe: Probe,
    /// Whether its engine is a published build.
    pub(super) is_stock: bool,
    /// Where it runs, if not where rederive does.
    pub(super) folder: Option<PathBuf>,
    pub(super) variables: Vec<(&'static str, OsString)>,
    pub(super) manifest: Option<Arc<Manifest>>,
}

/// Whether a runner asks its engine for its Unicode version before the handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Probe {
    /// We have no say in it.
    Unknown,
    Made,
    /// The engine did not survive it.
    Skipped,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum StartError {
    #[error("cannot start {0}: {1}")]
    Spawn(String, io::Error),
    #[error("before its handshake, {0}")]
    Broke(Breakdown),
}

impl Launch {
    pub(super) fn new<W: Into<OsString>>(words: impl IntoIterator<Item = W>) -> Self {
        let words = words.into_iter().map(Into::into).collect();
        Self {
            words,
            memory_cap: Some(MEMORY_CAP),
            is_stand_in: false,
            probe: Probe::Unknown,
            is_stock: false,
            folder: None,
            variables: Vec::new(),
            manifest: None,
        }
    }

    /// A built-in engine in a process of its own.
    #[cfg(feature = "cli")]
    pub(crate) fn stand_in<W: Into<OsString>>(
        words: impl IntoIterator<Item = W>,
        is_stock: bool,
    ) -> Self {
        Self { is_stand_in: true, is_stock, ..Self::new(words) }
    }

    /// A user's command line.
    pub(crate) fn shell(command: &str) -> Self {
        Self { memory_cap: None, ..Self::new(["/bin/sh", "-c", command]) }
    }

    /// The same, with one more argument.
    pub(crate) fn with(&self, argument: &str) -> Self {
        let mut longer = self.clone();
        longer.words.push(argument.into());
        longer
    }

    /// The first start. An engine that breaks in the probe has a bug to show, so it runs without.
    pub(super) fn meet(&mut self, name: &str) -> Result<(Process, Vec<u8>), StartError> {
        with_reminder(name, || match self.start(false) {
            Err(StartError::Broke(_)) if self.probe == Probe::Made => {
                self.probe = Probe::Skipped;
                self.start(false)
            }
            outcome => outcome,
        })
    }

    /// Starts the process and returns it with the text of its handshake.
    pub(super) fn start(&self, lifts_timer: bool) -> Result<(Process, Vec<u8>), StartError> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).envs(self.variables.iter().cloned());
        self.folder.iter().for_each(|folder| _ = command.current_dir(folder));
        sanitizer::set_options(&mut command);
        command.envs((self.probe == Probe::Skipped).then_some((NO_PROBE_VARIABLE, "1")));
        command.envs(lifts_timer.then_some((timing::TIMEOUT_VARIABLE, AN_HOUR_IN_MS)));
        if let Some(bytes) = self.memory_cap {
            system::cap_memory(&mut command, bytes);
        }
        let mut process = Process::spawn(&mut command)
            .map_err(|error| StartError::Spawn(self.words[0].display().to_string(), error))?;
        let processor = if self.probe == Probe::Made { PROBING } else { Duration::MAX };
        let patience = Patience { processor, idle: STARTING, clock: STARTING, output: 1 << 16 };
        let hello = process.exchange(b"", patience, |output, _| handshake::is_complete(output));
        Ok((process, hello.map_err(StartError::Broke)?))
    }
}

/// A runner that does not flush looks like one that is still building, so the wait is explained.
fn with_reminder<T>(name: &str, start: impl FnOnce() -> T) -> T {
    let reminder = format!("waiting for `{name}` to write `ready` and flush its output");
    let (_waiting, done) = mpsc::channel::<()>();
    // Without the thread, only the reminder is lost.
    let _ = std::thread::Builder::new().spawn(move || {
        if done.recv_timeout(REMINDER_AFTER) == Err(RecvTimeoutError::Timeout) {
            let _ = writeln!(std::io::stderr(), "{}", escape::line(&reminder));
        }
    });
    start()
}

#[cfg(test)]
mod tests {
    use super::super::Runner;
    use super::*;
    use crate::engine::Engine;
    use crate::finding::failed_probe;

    #[test]
    fn an_engine_that_dies_in_the_probe_gets_the_probe_as_a_case() {
        let script = format!(
            "[ -n \"${NO_PROBE_VARIABLE}\" ] || exit 101; \
             printf 'rederive-runner 1\\nversion 1\\ndialect rust\\nready\\n'; read -r line"
        );
        let probing = Launch { probe: Probe::Made, ..Launch::shell(&script) };
        assert!(failed_probe(Runner::connect("crate", probing).unwrap().info()).is_some());
        assert!(Runner::connect("other", Launch::shell(&script)).is_err());
    }
}
