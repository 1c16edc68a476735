//! Wrong answers and crashes that one request to a fresh process does not show.

use serde_json::{Value, json};

use crate::support::{Bench, faulty, rederive, skip_outside_ci};

/// The one new finding of a campaign, which replays as wrong with the fault and as right without.
fn only_finding(fault: &str, patterns: &[&str], cases: u32) -> Option<Value> {
    let (engine, sound, bench) = (faulty(fault)?, faulty("")?, Bench::new(patterns));
    let ran = bench.fuzz(&engine, cases, &[]);
    let [finding] = &ran.new_findings()[..] else { panic!("{ran:?}") };
    let replays = [&engine, &sound].map(|it| bench.replay(finding, it));
    assert_eq!((ran.code, replays), (1, [1, 0]), "{ran:?}");
    Some(finding.clone())
}

fn requests(finding: &Value) -> (usize, u64) {
    let history = &finding["asking"]["history"];
    (history["requests"].as_array().unwrap().len(), history["count"].as_u64().unwrap())
}

#[test]
fn a_leak_is_shrunk_to_one_request_and_its_number() {
    let Some(finding) = only_finding("leaks", &["abc"], 100) else { return };
    assert_eq!((&finding["symptom"], &finding["pattern"]), (&json!("crash"), &json!("a")));
    assert_eq!(requests(&finding), (1, 90), "{finding}");
}

#[test]
fn a_spoilt_cache_is_shrunk_to_the_request_that_spoilt_it() {
    let patterns = ["c", "a{2}", "d", "e", "f", "g", "h", "b{3}"];
    let Some(finding) = only_finding("spoilt", &patterns, 8) else { return };
    assert_eq!((requests(&finding), &finding["pattern"]), ((1, 1), &json!("b{3}")), "{finding}");
    let first = finding["asking"]["history"]["requests"][0].as_str().unwrap();
    assert!(first.starts_with("compile x617b327d "), "{first}");
}

#[test]
fn a_wrong_answer_that_needs_an_earlier_pattern_is_flaky() {
    let Some(finding) = only_finding("worn-plus", &["b", "xa+?"], 8) else { return };
    assert_eq!((&finding["flaky"], &finding["pattern"]), (&json!(true), &json!("a+?")));
    assert_eq!(requests(&finding), (1, 1));
}

#[test]
fn a_crash_that_does_not_come_again_fails_the_campaign() {
    let bench = Bench::new(&["a"]);
    let Some(engine) = faulty("dies-once died") else { return };
    let ran = bench.fuzz(&engine, 16, &[]);
    let [finding] = &ran.new_findings()[..] else { panic!("{ran:?}") };
    assert!(ran.code == 1 && finding["flaky"] == true && requests(finding) == (5, 5), "{ran:?}");
    assert_eq!(bench.run(&["report", "rederive-out"]).code, 1);
}

#[test]
fn an_answer_that_changes_once_the_pattern_is_hot_is_not_flaky() {
    let Some(finding) = only_finding("hot-plus", &["xa+?"], 4) else { return };
    assert_eq!((&finding["flaky"], &finding["pattern"]), (&json!(false), &json!("a+?")));
    assert_eq!(finding["earlier_searches"].as_array().unwrap().len(), 2, "{finding}");
}

/// Once the process has seen four characters, it is wrong on two as well.
#[test]
fn a_case_is_not_shrunk_to_one_that_needs_the_shrinker_s_own_tries() {
    let Some(engine) = faulty("long-plus") else { return };
    let ran = rederive(&["minimize", "xa+?y?", "zzxaaaay", "--engine", &engine, "--json"]).json();
    let finding = &ran["findings"][0];
    assert_eq!((&finding["flaky"], &finding["pattern"]), (&json!(false), &json!("a+?")), "{ran}");
    assert_eq!(finding["haystack"].as_str().unwrap().len(), 4, "{ran}");
}

/// V8 keeps what it has compiled for a pattern, so only a fresh process is cold.
#[test]
fn node_s_compiled_code_is_not_flaky() {
    if rederive(&["engines", "node"]).code != 0 {
        return skip_outside_ci("node cannot run");
    }
    let case = ["minimize", "(?:(?=a)a)*ba", "aba", "--syntax=node", "--flags=u", "--engine=node"];
    for list in [&["--json", "--no-known"][..], &["--json"]] {
        // A later V8 has the fix.
        for finding in rederive(&[&case[..], list].concat()).json()["findings"].as_array().unwrap()
        {
            assert!(
                finding["flaky"] == false && finding["known"] == (list.len() == 1),
                "{finding}"
            );
            assert_eq!(finding["earlier_searches"].as_array().unwrap().len(), 1, "{finding}");
        }
    }
}

#[test]
fn an_unsteady_bug_is_old_if_the_baseline_has_it_and_else_new_with_both_counts() {
    for fault in ["fickle-plus", "worn-plus"] {
        let (Some(engine), Some(sound)) = (faulty(fault), faulty("")) else { return };
        let bench = Bench::new(&["a+?", "b+?c?"]);
        let same = bench.fuzz(&engine, 24, &["--baseline", &engine, "--out=same"]);
        assert!(same.code == 0 && same.json()["findings"][0]["known"] == true, "{same:?}");

        let worse = bench.fuzz(&engine, 12, &["--baseline", &sound]);
        let tries = &worse.new_findings()[0]["wrong_tries"];
        assert!(tries["own"][0].as_u64() > Some(0) && tries["baseline"][0] == 0, "{worse:?}");
        assert!(worse.code == 1 && tries["baseline"][1].as_u64() > Some(5), "{worse:?}");
    }
}

#[test]
fn a_bug_is_old_if_only_some_of_the_baseline_s_processes_give_its_wrong_answer() {
    let (Some(engine), Some(baseline)) = (faulty("greedy-plus"), faulty("plus-by-process x"))
    else {
        return;
    };
    let ran = Bench::new(&["a+?"]).fuzz(&engine, 1, &["--baseline", &baseline]);
    assert!(ran.code == 0 && ran.json()["findings"][0]["known"] == true, "{ran:?}");
}

#[test]
fn an_answer_that_never_comes_again_fails_unless_the_baseline_has_a_smaller_one_like_it() {
    for (old, status) in [("bare-plus", 0), ("greedy-star", 1)] {
        let (Some(engine), Some(baseline)) = (faulty(&format!("{old} once-plus x")), faulty(old))
        else {
            return;
        };
        let ran = Bench::new(&["c|z+?"]).fuzz(&engine, 1, &["--baseline", &baseline]);
        let is_counted = ran.stdout.contains("a wrong answer that never came again");
        assert!(ran.code == status && is_counted == (status == 0), "{ran:?}");
    }
}

#[test]
fn an_answer_that_never_comes_again_is_held_against_the_baseline_s_earlier_cases() {
    let old = "plus-in-branch";
    for (patterns, status) in [(["c|b+?", "z+?"], 0), (["c|b+?", "(z+?)"], 1)] {
        let (Some(engine), Some(baseline)) = (faulty(&format!("{old} once-plus x")), faulty(old))
        else {
            return;
        };
        let ran = Bench::new(&patterns).fuzz(&engine, 2, &["--baseline", &baseline]);
        let is_counted = ran.stdout.contains("a wrong answer that never came again");
        assert!(ran.code == status && is_counted == (status == 0), "{ran:?}");
    }
}

#[test]
fn an_unsteady_bug_can_be_accepted_and_passes_no_steady_one() {
    let (Some(worn), Some(steady)) = (faulty("worn-plus"), faulty("greedy-plus")) else { return };
    let bench = Bench::new(&["b", "xa+?"]);
    assert_eq!(bench.fuzz(&worn, 8, &[]).code, 1);
    assert_eq!(bench.run(&["accept", "rederive-out", "--known=list.toml"]).code, 0);
    let again = |engine| bench.fuzz(engine, 8, &["--known=list.toml", "--seed=2"]).code;
    assert_eq!([again(&worn), again(&steady)], [0, 1]);
}
