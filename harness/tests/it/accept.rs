//! `accept` quiets the bugs that it was given, and no others.

use std::fs::{read_to_string, write};

use rederive::testing::{Conformance, Failed};
use serde_json::json;

use crate::conformance::toy_engine::{self, Toy};
use crate::support::{Bench, Ran, faulty};

const PATTERNS: [&str; 6] = ["xa+?", "(b+?)c?", "a??", "(?:ab)??x?", "c*?", r"\w*?b?"];

fn accept(bench: &Bench, more: &[&str]) -> Ran {
    bench.run(&[&["accept", "rederive-out", "--known=list.toml", "--json"], more].concat())
}

/// A campaign with these faults, and the list that `accept` makes of it.
fn accepted(faults: &str) -> Option<Bench> {
    let bench = Bench::new(&PATTERNS);
    assert_eq!(bench.fuzz(&faulty(faults)?, 32, &[]).code, 1);
    assert_eq!(accept(&bench, &[]).code, 0);
    Some(bench)
}

fn again(bench: &Bench, faults: &str, more: &[&str]) -> Ran {
    let flags = [&["--known=list.toml", "--seed=2", "--out=again"], more].concat();
    bench.fuzz(&faulty(faults).unwrap(), 96, &flags)
}

#[test]
fn an_accepted_bug_passes_and_one_that_is_like_it_does_not() {
    for (old, sibling, pattern) in
        [("greedy-optional", "greedy-plus", "a+?"), ("greedy-plus", "greedy-star", "a*?")]
    {
        let Some(bench) = accepted(old) else { return };
        let same = again(&bench, old, &[]);
        assert!(same.code == 0 && same.json()["findings"][0]["known"] == true, "{same:?}");
        assert_eq!(same.json()["entries_to_review"], json!([]));
        let worse = again(&bench, &format!("{old} {sibling}"), &[]);
        let new = worse.new_findings();
        assert!(
            worse.code == 1 && new[0]["pattern"] == pattern && new[0]["rank"] == 1,
            "{worse:?}"
        );
    }
}

#[test]
fn a_bug_does_not_shrink_into_an_accepted_one_about_emptiness() {
    let (Some(old), bench) = (faulty("drops-empty-branch"), Bench::new(&[])) else { return };
    bench.run(&["minimize", "|a", "a", "--engine", &old, "--out=rederive-out"]);
    assert_eq!(accept(&bench, &[]).code, 0);
    let both = faulty("drops-empty-branch swaps-branches").unwrap();
    let is_known = |pattern| {
        let flags = ["--engine", &both, "--known=list.toml", "--json"];
        bench.run(&[&["minimize", pattern, "abc"], &flags[..]].concat()).new_findings().is_empty()
    };
    assert_eq!([is_known("|ab"), is_known("a|abc")], [true, false]);
}

#[test]
fn accepting_again_keeps_what_the_user_wrote_and_adds_nothing_twice() {
    let Some(bench) = accepted("greedy-plus") else { return };
    let written = read_to_string(bench.path("list.toml")).unwrap();
    let edited = written.replace("reason = \"\"", "# Mine.\nreason = 'Lazy is greedy.'");
    write(bench.path("list.toml"), &edited).unwrap();
    assert_eq!(accept(&bench, &[]).json()["examples"], 0);
    assert_eq!(read_to_string(bench.path("list.toml")).unwrap(), edited);

    bench.fuzz(&faulty("greedy-star").unwrap(), 32, &[]);
    assert_ne!(accept(&bench, &[]).json()["examples"], 0);
    let longer = read_to_string(bench.path("list.toml")).unwrap();
    assert!(longer.starts_with(&edited) && edited != written, "{longer}");
    assert_eq!(again(&bench, "greedy-plus greedy-star", &[]).code, 0);
}

#[test]
fn an_entry_whose_examples_no_longer_fail_is_named_and_passes_nothing() {
    let Some(bench) = accepted("greedy-plus") else { return };
    let ran = again(&bench, "greedy-star", &[]);
    assert!(ran.code == 1 && ran.json()["entries_to_review"][0]["can_go"] == true, "{ran:?}");
}

#[test]
fn an_entry_that_does_not_recognise_its_own_example_is_named() {
    let (Some(engine), bench) = (faulty("greedy-plus"), Bench::new(&["b"])) else { return };
    let entry = "[[known]]\nid = 'mine'\nreason = ''\naffects = { exec = '*' }\n";
    let example = "{ regex = '(a+?)|b', haystack = 'aa' }";
    let rule =
        "[[known.when]]\nsymptoms = ['wrong-end']\nneeds = ['capture']\nallows = ['any-syntax']";
    for list in [
        format!("format = 3\n{entry}examples = [{example}]"),
        format!("format = 1\n{entry}example = {example}\n{rule}"),
    ] {
        write(bench.path("list.toml"), list).unwrap();
        let notices = &bench.fuzz(&engine, 2, &["--known=list.toml"]).json()["entries_to_review"];
        assert!(notices[0]["reason"].as_str().unwrap().contains("shrinks to `a+?`"), "{notices}");
    }
}

#[test]
fn the_summary_says_when_the_list_passed_what_the_baseline_gets_right() {
    let Some(bench) = accepted("greedy-plus") else { return };
    for (baseline, is_said) in [("", true), ("greedy-plus", false)] {
        let (engine, baseline) = (faulty("greedy-plus").unwrap(), faulty(baseline).unwrap());
        let fuzz =
            ["fuzz", "--cases=8", "--seed=1", "--patterns=patterns.txt", "--known=list.toml"];
        let ran = bench.run(&[&fuzz[..], &["--engine", &engine, "--baseline", &baseline]].concat());
        assert_eq!((ran.code, ran.stdout.contains("that the baseline gets right")), (0, is_said));
    }
}

/// The id that `minimize` gives `case` on `engine` with only these `examples` listed.
fn listed_as(engine: &str, examples: &[&str], case: &[&str]) -> serde_json::Value {
    let bench = Bench::new(&[]);
    let entry = "id = 'mine'\naffects = { regex = '*', regex-automata = '*' }";
    let list = format!("format = 3\n[[known]]\n{entry}\nexamples = [{}]", examples.join(", "));
    write(bench.path("list.toml"), list).unwrap();
    let flags = ["minimize", "--no-known", "--known=list.toml", "--json", "--engine", engine];
    bench.run(&[&flags[..], case].concat()).json()["findings"][0]["known_id"].clone()
}

#[test]
fn a_part_that_one_example_does_without_is_not_asked_of_a_case_like_another() {
    let examples = [
        "{ regex = '^a(?:ba)*$', haystack = 'aba', tuning = ['minimize', 'prefilter'] }",
        r"{ regex = 'a-\bé', haystack = 'a-é', tuning = ['minimize', 'prefilter'] }",
    ];
    let case = ["^(?:aa)*b", "aab", "--knob=minimize", "--knob=prefilter"];
    let label = |examples| listed_as("regex-automata/dense", examples, &case);
    assert_eq!([label(&examples), label(&examples[1..])], [json!("mine"), json!(null)]);
}

#[test]
fn on_a_stock_build_a_case_may_spell_a_listed_bug_with_other_parts() {
    let example = r"{ regex = '(?-u:\B)|é', haystack = 'aéa', operations = ['is_match'] }";
    let case = [r"(?-u)\b{end-half}(?:\b{start-half}|é)", "aéa"];
    assert_eq!(listed_as("regex", &[example], &case), "mine");
}

#[test]
fn on_a_stock_build_a_bug_behind_knobs_may_show_with_further_constructs() {
    let example = "{ regex = '^a(?:ba)*$', haystack = 'aba', tuning = ['minimize', 'prefilter'] }";
    let case = [
        r"(?-u)^\x80(?:a\x80)*$",
        r"\x80a\x80",
        "--unescape",
        "--knob=minimize",
        "--knob=prefilter",
    ];
    assert_eq!(listed_as("regex-automata/dense", &[example], &case), "mine");
}

#[test]
fn on_a_stock_build_an_example_of_another_engine_of_one_code_counts() {
    let examples = [
        r"{ regex = 'a\b|(?m)aa$', haystack = 'aa\n', unescape = true, line-terminator = '\x00' }",
        r"{ regex = '(?m)b$', haystack = 'b\n', unescape = true, line-terminator = '\x00', bounds = [0, 1], engine = 'regex-automata/hybrid' }",
    ];
    let case = ["(?m)(?:ab)?$b?", "ab\n", "--line-terminator=98"];
    let label = |examples| listed_as("regex", examples, &case);
    assert_eq!([label(&examples), label(&examples[..1])], [json!("mine"), json!(null)]);
}

#[test]
fn a_users_entry_goes_before_a_built_in_one() {
    let bench = Bench::new(&[]);
    let check = ["minimize", "(?:a+)?", "", "--engine=regex-syntax", "--json"];
    let label = |more: &[&str]| {
        bench.run(&[&check[..], more].concat()).json()["findings"][0]["known_id"].clone()
    };
    assert_eq!(label(&[]), "printed-optional-repetition");
    assert_eq!(label(&["--no-known", "--out=rederive-out"]), json!(null));
    assert_eq!(accept(&bench, &["--into=mine"]).code, 0);
    assert_eq!(label(&["--known=list.toml"]), "mine");
}

#[test]
fn a_list_with_rules_takes_new_entries_and_keeps_its_own() {
    let Some(engine) = faulty("greedy-plus") else { return };
    let (bench, old) = (Bench::new(&PATTERNS), include_str!("released/known.toml"));
    write(bench.path("list.toml"), old.replace('\n', "\r\n")).unwrap();
    bench.fuzz(&engine, 8, &[]);
    let refused = accept(&bench, &["--into=my-drill"]);
    assert!(refused.code == 2 && refused.stderr.contains("has `when` rules"), "{refused:?}");
    assert_eq!(accept(&bench, &[]).code, 0);
    let new = read_to_string(bench.path("list.toml")).unwrap();
    assert!(old.lines().all(|line| new.contains(&format!("{line}\r\n"))), "{new}");
    for engine in [&engine, "drill/panic"] {
        let ran = bench.fuzz(engine, 8, &["--known=list.toml"]);
        assert!(ran.code == 0 && ran.json()["findings"][0]["known"] == true, "{ran:?}");
    }
}

#[test]
fn bad_input_is_named_and_leaves_the_list_as_it_was() {
    let bench = Bench::new(&[]);
    assert!(accept(&bench, &[]).stderr.contains("rederive-out"));
    std::fs::create_dir_all(bench.path("rederive-out/findings")).unwrap();
    let entry = "format = 3\n[[known]]\nid = 'x'\naffects = { exec = '*' }\n";
    for (list, cause) in [
        ("format = 4".to_owned(), "has format 4"),
        (format!("{entry}examples = []"), "list.toml:2: `x` has no example"),
        (format!("{entry}examples = [{{ regex = '(', haystack = '' }}]"), "unclosed group"),
        (format!("{entry}examples = [{{ regex = 'a', haystak = '' }}]"), "unknown field `haystak`"),
        (
            format!("{entry}examples = [{{ regex = '', haystack = '', symptom = 'x' }}]"),
            "not a symptom",
        ),
    ] {
        write(bench.path("list.toml"), &list).unwrap();
        let ran = accept(&bench, &[]);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
        assert_eq!(read_to_string(bench.path("list.toml")).unwrap(), list);
    }
}

#[test]
fn a_conformance_test_accepts_its_findings_and_then_passes() {
    let bench = Bench::new(&[]);
    let test = || {
        Conformance::of::<Toy<false>>(toy_engine::dialect()).cases(300).folder(bench.path("out"))
    };
    assert!(matches!(test().accept(true).run(), Err(Failed::NoList)));
    let listed = || test().known(bench.path("list.toml"));
    assert!(!listed().accept(true).run().unwrap().accepted.is_empty());
    let passed = listed().run().unwrap();
    assert!(passed.accepted.is_empty() && !passed.excused.is_empty(), "{passed}");
}
