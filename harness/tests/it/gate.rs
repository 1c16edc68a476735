//! On a build of the user's own, only a baseline or the user's list passes a finding.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::json;

use crate::support::{Bench, faulty, finish, rederive, skip_outside_ci, text};

/// A folder with a Python that runs `prelude` before the runner, as `--engine` spells it.
fn python(bench: &Bench, name: &str, prelude: &str) -> Option<String> {
    if rederive(&["engines", "python"]).code != 0 {
        skip_outside_ci("python cannot run");
        return None;
    }
    let program = bench.path(name).join("python3");
    let start = "import re, runpy, sys\nsys.argv = sys.argv[3:]";
    let run = "runpy.run_path(sys.argv[0], run_name='__main__')";
    std::fs::create_dir(bench.path(name)).unwrap();
    std::fs::write(&program, format!("#!/usr/bin/env python3\n{start}\n{prelude}\n{run}\n"))
        .unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();
    Some(format!("python@{}", text(&bench.path(name))))
}

/// A listed bug of the stock Python, and a fault that is planted beside it.
const LISTED: &str = r"(?i)(s)\1";
const DROPS_REFERENCES: &str =
    "real = re.compile\nre.compile = lambda text, *rest: real(text.replace('\\\\1', 'ß'), *rest)";

#[test]
fn a_built_in_entry_passes_only_what_the_stock_engine_gets_wrong_alike() {
    let bench = Bench::new(&[LISTED]);
    let Some(copy) = python(&bench, "copy", "") else { return };
    let check = |engine: &str, haystack: &str| {
        let ran =
            rederive(&["check", LISTED, haystack, "--syntax=native", "--json", "--engine", engine]);
        ran.json()["findings"][0].clone()
    };
    let listed = check("python", "sſ")["known_id"].clone();
    assert!(listed.is_string() && check(&copy, "sſ")["known_id"] == listed);

    let broken = python(&bench, "broken", DROPS_REFERENCES).unwrap();
    let ran = bench.fuzz(&broken, 4, &["--syntax=native"]);
    assert!(ran.code == 1 && ran.new_findings()[0]["regression"] == true, "{ran:?}");
    assert!(ran.stderr.contains("compared with the stock python"), "{ran:?}");
    assert!(ran.json()["baselines"][&broken].as_str().unwrap().starts_with("python 3."));
}

#[test]
fn without_a_baseline_that_has_the_bug_a_built_in_entry_is_a_hint() {
    let bench = Bench::new(&[LISTED]);
    let Some(copy) = python(&bench, "copy", "") else { return };
    let fuzz = |out| bench.fuzz(&copy, 32, &["--syntax=native", "--baseline=oracle/python", out]);
    let ran = fuzz("--out=own");
    // The oracle also answers searches that Python has no call for.
    let missed = ran.new_findings().into_iter().find(|it| it["symptom"] == "missed-match");
    assert!(ran.code == 1 && missed.unwrap()["looks_like"].is_string(), "{ran:?}");
}

#[test]
fn giving_up_is_a_regression_only_where_the_baseline_answers() {
    let (Some(engine), Some(sound)) = (faulty("gives-up"), faulty("")) else { return };
    let bench = Bench::new(&["x(?:ab|cd)+", "a"]);
    assert_eq!(bench.fuzz(&engine, 6, &[]).code, 0);
    assert_eq!(bench.fuzz(&engine, 6, &["--baseline", &engine]).code, 0);
    let ran = bench.fuzz(&engine, 6, &["--baseline", &sound]);
    let [finding] = &ran.new_findings()[..] else { panic!("{ran:?}") };
    assert_eq!((&finding["symptom"], &finding["pattern"]), (&json!("gave-up"), &json!("|")));
    assert_eq!((ran.code, [&engine, &sound].map(|it| bench.replay(finding, it))), (1, [1, 0]));
}

#[test]
fn a_disagreement_that_the_time_does_not_suffice_for_is_saved_and_undecided() {
    let (Some(engine), Some(sound)) = (faulty("greedy-plus slow"), faulty("slow")) else { return };
    let bench = Bench::new(&["a+?"]);
    let fuzz = ["fuzz", "--time=1s", "--jobs=1", "--seed=1", "--patterns=patterns.txt", "--json"];
    let ran = bench.run(&[&fuzz[..], &["--engine", &engine, "--baseline", &sound]].concat());
    let [finding] = &ran.new_findings()[..] else { panic!("{ran:?}") };
    assert!(ran.code == 3 && finding["untriaged"] == true, "{ran:?}");
    assert!(ran.json()["summary"]["cut_off"] == 1 && ran.json()["comparisons"] != 0, "{ran:?}");
    assert_eq!(bench.replay(finding, &faulty("greedy-plus").unwrap()), 1);
}

#[test]
fn a_stall_on_both_builds_that_the_time_cuts_off_is_counted_and_fails_nothing() {
    let Some(engine) = faulty("spins") else { return };
    let bench = Bench::new(&["a+"]);
    let fuzz = ["fuzz", "--time=1s", "--jobs=1", "--seed=1", "--patterns=patterns.txt", "--json"];
    let mut command = crate::support::command();
    // The two long tries then take 16 seconds.
    command.current_dir(bench.path("")).env("REDERIVE_TIMEOUT_MS", "400").args(fuzz);
    let ran = crate::support::finish(command.args(["--engine", &engine, "--baseline", &engine]));
    assert!(ran.new_findings().is_empty() && ran.json()["summary"]["cut_off"] == 1, "{ran:?}");
}

#[test]
fn an_old_bug_that_is_slow_to_shrink_leaves_time_for_a_new_one() {
    let (Some(engine), Some(baseline)) = (faulty("slow-plus greedy-star"), faulty("slow-plus"))
    else {
        return;
    };
    let bench = Bench::new(&["(?:x|y|z|)[a-c]+?(?:d|e|f|)", "a*?"]);
    let fuzz = ["fuzz", "--time=16s", "--jobs=1", "--seed=1", "--patterns=patterns.txt", "--json"];
    let ran = bench.run(&[&fuzz[..], &["--engine", &engine, "--baseline", &baseline]].concat());
    assert!(ran.code == 1 && ran.new_findings()[0]["pattern"] == "a*?", "{ran:?}");
}

#[test]
fn each_command_that_a_finding_prints_shows_it_again() {
    let Some(hot) = faulty("hot-plus") else { return };
    let bench = Bench::new(&["xa+?", "(?:a|ab)*"]);
    let fuzz = ["fuzz", "--cases=4", "--seed=1", "--patterns=patterns.txt", "--out=./-o ut"];
    for engine in [&["--engine", &hot][..], &["--engine=regex", "--dialect=posix"]] {
        let ran = bench.run(&[&fuzz[..], engine].concat());
        let commands = ran.stdout.lines().filter_map(|line| line.split_once(" rederive "));
        let mut statuses = Vec::new();
        for (label, command) in commands {
            let line = format!("'{}' {command}", env!("CARGO_BIN_EXE_rederive"));
            let again = finish(Command::new("sh").args(["-c", &line]).current_dir(bench.path("")));
            statuses.push((label.trim().split(' ').next().unwrap(), again.code));
        }
        statuses.dedup();
        assert_eq!(statuses, [("reproduce", 1), ("To", 0)], "{ran:?}");
    }
}

#[test]
fn a_regression_is_not_put_down_to_another_dialect() {
    let (Some(trims), Some(sound)) = (faulty("trims"), faulty("")) else { return };
    let bench = Bench::new(&[r"\n", r"\n?"]);
    let suggests = |more: &[&str]| bench.fuzz(&trims, 32, more).stderr.contains("dialect probe");
    assert!(suggests(&[]));
    assert!(!suggests(&["--baseline", &sound, "--out=regressions"]));
}
