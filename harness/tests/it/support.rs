//! Running the command, and skipping what this machine lacks.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What a finished command left.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_rederive"))
}

/// Runs `rederive` to its end. Death by a signal gives the code -1.
pub fn rederive(args: &[&str]) -> Ran {
    finish(command().args(args))
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    Ran {
        code: output.status.code().unwrap_or(-1),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

pub fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// A path under `../shared`, or outside CI `None` after saying that the test is skipped.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared").join(relative);
    if !path.exists() {
        skip_outside_ci(&format!("../shared/{relative} is not there"));
        return None;
    }
    Some(path)
}

/// Skips for want of a runtime or of data, which CI must have.
pub fn skip_outside_ci(reason: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI must run this test, but {reason}");
    say_skipped(reason);
}

/// Writes past the test runner's capture, so that a skip is seen.
fn say_skipped(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
}

/// The spec of a runner with these faults, or outside CI `None` if there is no Python.
pub fn faulty(faults: &str) -> Option<String> {
    if Command::new("python3").arg("--version").output().is_err() {
        skip_outside_ci("python3 is not there");
        return None;
    }
    Some(format!(
        "exec:python3 '{}/tests/it/faulty_runner.py' {faults}",
        env!("CARGO_MANIFEST_DIR")
    ))
}
