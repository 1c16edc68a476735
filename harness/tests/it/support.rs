//! Running the command, and skipping what this machine lacks.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub use crate::suites::shared;

/// What a finished command left.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The findings that nothing has passed.
    pub fn new_findings(&self) -> Vec<serde_json::Value> {
        let all = self.json()["findings"].as_array().unwrap().clone();
        all.into_iter().filter(|finding| finding["known"] == false).collect()
    }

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

/// Whether the engine can be started here. If not, the test says that it was skipped.
pub fn runs(engine: &str) -> bool {
    let is_there = rederive(&["engines", engine]).code == 0;
    if !is_there {
        skip_outside_ci(&format!("{engine} cannot run"));
    }
    is_there
}

/// Skips for want of a runtime, which CI must have.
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
    // A version manager's shim takes longer to start than the interpreter behind it.
    static PYTHON: LazyLock<Option<String>> = LazyLock::new(|| {
        let found =
            Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
        Some(String::from_utf8(found.ok()?.stdout).ok()?.trim_end().to_owned())
    });
    let Some(python) = &*PYTHON else {
        skip_outside_ci("python3 is not there");
        return None;
    };
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/faulty_runner.py");
    Some(format!("exec:'{python}' -S '{script}' {faults}"))
}

/// A scratch folder in which campaigns run on a few patterns, and their findings are kept.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new(patterns: &[&str]) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        std::fs::write(bench.path("patterns.txt"), patterns.join("\n")).unwrap();
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        finish(command().current_dir(self.0.path()).args(args))
    }

    /// With 32 cases, the patterns are run as they are. Later ones are made from them.
    pub fn fuzz(&self, engine: &str, cases: u32, more: &[&str]) -> Ran {
        let fixed = ["fuzz", "--jobs=1", "--patterns=patterns.txt", "--json", "--engine", engine];
        let seed = ["--seed=1"].into_iter().filter(|_| !more.concat().contains("--seed"));
        self.run(
            &[&fixed[..], &Vec::from_iter(seed), &[&format!("--cases={cases}")], more].concat(),
        )
    }

    /// The exit status of a replay of `finding`.
    pub fn replay(&self, finding: &serde_json::Value, engine: &str) -> i32 {
        self.run(&["replay", finding["file"].as_str().unwrap(), "--engine", engine]).code
    }
}
