//! An engine that never answers an easy question is a finding, and hard work is not.

use std::ops::Range;

use rederive::dialect::Dialect;
use rederive::engine::Failure;
use rederive::testing::{Conformance, Failed, Regex};

use crate::support::{Ran, command, faulty, finish, rederive, skip_outside_ci, text};

/// The second try then takes one second.
fn hastily(args: &[&str]) -> Ran {
    finish(command().args(args).env("REDERIVE_TIMEOUT_MS", "50"))
}

#[test]
fn a_runner_that_spins_is_shrunk_saved_and_replayed() {
    for (fault, shrunk, words) in
        [("spins", "+", "hung: no answer in 1000 ms"), ("spins-compiling", "|", "while compiling")]
    {
        let (Some(engine), out) = (faulty(fault), tempfile::tempdir().unwrap()) else { return };
        let out = text(out.path());
        let ran =
            hastily(&["minimize", "x|b+c", "ba", "--engine", &engine, "--out", out, "--json"]);
        let finding = &ran.json()["findings"][0];
        let pattern = finding["pattern"].as_str().unwrap();
        assert!(ran.code == 1 && pattern.contains(shrunk) && pattern.len() <= 2, "{ran:?}");
        assert!(finding["actual"]["crashed"].as_str().unwrap().contains(words), "{ran:?}");
        let again = hastily(&[
            "check",
            pattern,
            finding["haystack"].as_str().unwrap(),
            "--engine",
            &engine,
        ]);
        assert!(again.code == 1 && again.stdout.contains("hang in find"), "{again:?}");
    }
}

#[test]
fn exponential_backtracking_stays_undecided_and_a_campaign_names_the_case() {
    if rederive(&["engines", "python"]).code != 0 {
        return skip_outside_ci("python cannot run");
    }
    let ran = rederive(&["check", "(?:a+)+b", &"a".repeat(40), "--engine", "python"]);
    assert!(ran.code == 3 && ran.stdout.contains("undecided"), "{ran:?}");

    let out = tempfile::tempdir().unwrap();
    let fuzz = ["fuzz", "--engine=regex", "--cases=32", "--seed=1", "--max-steps=30", "--out"];
    let ran = rederive(&[&fuzz[..], &[text(out.path())]].concat());
    assert!(ran.stdout.contains("as in: rederive check "), "{ran:?}");
    let page = out.path().join("page.html");
    rederive(&["report", text(out.path()), "--html", text(&page)]);
    assert!(std::fs::read_to_string(page).unwrap().contains("<summary>Undecided on regex"));
}

struct Deadlocks;

impl Regex for Deadlocks {
    fn compile(_: &str, _: &str) -> Result<Self, Failure> {
        loop {
            std::thread::park();
        }
    }

    fn find(&mut self, _: &str) -> Result<Option<Range<usize>>, Failure> {
        Ok(None)
    }
}

/// The test starts itself again, to set the timeout for itself alone.
#[test]
fn an_engine_that_hangs_in_a_conformance_test_fails_it() {
    if std::env::var_os("REDERIVE_TIMEOUT_MS").is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let ran = finish(again.arg("hangs_in_a_conformance_test").env("REDERIVE_TIMEOUT_MS", "3"));
        return assert!(ran.code == 0 && ran.stdout.contains("1 passed"), "{ran:?}");
    }
    let (folder, letters) = (tempfile::tempdir().unwrap(), Dialect::rust().only(&[]).unwrap());
    match Conformance::of::<Deadlocks>(letters).folder(folder.path()).run() {
        Err(Failed::Wrong { finding, file, .. }) => {
            assert!(matches!(finding.actual, Err(Failure::Stalled(_))) && file.unwrap().exists());
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn two_signals_that_come_together_leave_the_summary() {
    let out = tempfile::tempdir().unwrap();
    let mut fuzz = command();
    fuzz.args([
        "fuzz",
        "--engine=drill/panic",
        "--jobs=1",
        "--time=5m",
        "--json",
        "--out",
        text(out.path()),
    ]);
    let child = fuzz.stdout(std::process::Stdio::piped()).spawn().unwrap();
    while !out.path().join("findings").exists() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let both = format!("kill -INT {0}; kill -TERM {0}", child.id());
    finish(std::process::Command::new("sh").args(["-c", &both]));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code().is_some() && output.stdout.starts_with(b"{"), "{output:?}");
}
