//! `rederive replay`.

use std::path::Path;

use crate::support::{Ran, rederive, shared, text};

const GOOD: &str = "[[test]]\nname = 'é'\nregex = '( a)|é'\nhaystack = 'é a'\n\
    matches = [[[0, 2], []], [[2, 4], [2, 4]]]\n";

fn replay_path(path: &Path, args: &[&str]) -> Ran {
    rederive(&[&["replay", "--json", text(path)], args].concat())
}

fn replay(content: impl AsRef<[u8]>, args: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cases.toml");
    std::fs::write(&path, content).unwrap();
    replay_path(&path, args)
}

/// The exit status, and how many passed, failed and were skipped.
fn counts(ran: &Ran) -> (i32, [u64; 3]) {
    let json = ran.json();
    (ran.code, ["passed", "failed", "skipped"].map(|key| json[key].as_u64().unwrap()))
}

fn test(keys: &str) -> String {
    format!("[[test]]\n{}\n", keys.replace("; ", "\n"))
}

/// A finding of `a|ab` on `ab`, with its test's matches as `dialect` has them.
fn finding(engine: &str, dialect: &str, end: usize) -> String {
    let note = serde_json::json!({
        "format": 1, "engine": engine, "version": "9.9", "dialect": dialect, "group": "g",
        "operation": "is_match", "symptom": "missed-match", "expected": { "is_match": true },
        "actual": { "is_match": false }, "spelled": ["a|ab"], "flags": "", "tuning": [],
        "earlier_searches": [], "operations": ["is_match"], "right_engines": [],
        "wrong_engines": [], "known_id": null, "flaky": false, "found_after_seconds": 0.5,
    });
    test(&format!("regex = 'a|ab'; haystack = 'ab'; matches = [[0, {end}]]; # rederive: {note}"))
}

#[test]
fn the_oracle_passes_the_suite_of_the_regex_crate() {
    let Some(suite) = shared("suites/rust-regex") else { return };
    let ran = replay_path(&suite, &["--engine", "oracle"]);
    let (code, [passed, failed, skipped]) = counts(&ran);
    assert_eq!((code, failed, passed + skipped), (0, 0, 1089), "{ran:?}");
    assert!(skipped <= 15, "{ran:?}");
}

#[test]
fn the_suite_of_regex_lite_passes_in_its_dialect_and_accuses_no_other() {
    let Some(suite) = shared("suites/regex-lite") else { return };
    for engine in ["oracle", "oracle/regex-lite"] {
        assert_eq!(counts(&replay_path(&suite, &["--engine", engine])), (0, [9, 0, 0]));
    }
    assert_eq!(counts(&replay_path(&suite, &["--engine", "regex"])), (0, [1, 0, 8]));
}

#[test]
fn each_key_changes_what_is_expected() {
    let cases = [
        ("regex = 'a'; haystack = 'aa'; matches = [[1, 2]]", "bounds = [1, 2]"),
        ("regex = 'a'; haystack = 'aa'; matches = [[0, 1]]", "bounds = { start = 0, end = 1 }"),
        ("regex = 'a'; haystack = 'aa'; matches = [[0, 1]]", "match-limit = 1"),
        ("regex = 'a'; haystack = 'ba'; matches = []", "anchored = true"),
        ("regex = '('; haystack = ''; matches = []", "compiles = false"),
        ("regex = '(?-u:.)'; haystack = ''; matches = []", "compiles = false"),
        ("regex = 'a'; haystack = 'A'; matches = [[0, 1]]", "case-insensitive = true"),
        (r"regex = 'a'; haystack = '\x61'; matches = [[0, 1]]", "unescape = true"),
        (r"regex = '\w'; haystack = 'é'; matches = []", "unicode = false"),
        ("regex = ''; haystack = 'é'; matches = [[0, 0], [1, 1], [2, 2]]", "utf8 = false"),
        ("regex = '.'; haystack = 'a'; matches = []", r"line-terminator = '\x61'"),
        ("regex = 'a|ab'; haystack = 'ab'; matches = [[0, 2]]", "match-kind = 'leftmost-longest'"),
        ("regex = 'a'; haystack = 'aa'; matches = [[1, 2]]", "match-kind = 'all'"),
        ("regex = 'ab?'; haystack = 'ab'; matches = [[0, 1]]", "search-kind = 'earliest'"),
        (
            "regex = ['a', '(a)']; haystack = 'a'; match-kind = 'all'; \
             matches = [{ id = 0, span = [0, 1] }, { id = 1, spans = [[0, 1], [0, 1]] }]",
            "search-kind = 'overlapping'",
        ),
    ];
    let with: String = cases.iter().map(|(case, key)| test(&format!("{case}; {key}"))).collect();
    let without: String = cases.iter().map(|(case, _)| test(case)).collect();
    for args in [&["--engine", "oracle"][..], &[]] {
        assert_eq!(counts(&replay(&with, args)), (0, [15, 0, 0]));
        assert_eq!(counts(&replay(&without, args)), (1, [0, 15, 0]));
    }
}

#[test]
fn a_wrong_group_and_a_valid_pattern_that_should_not_compile_fail() {
    let cases = test("regex = '(a)b'; haystack = 'ab'; matches = [[[0, 2], [0, 2]]]")
        + &test("regex = 'a'; haystack = ''; matches = []; compiles = false");
    for engine in ["oracle", "regex"] {
        assert_eq!(counts(&replay(&cases, &["--engine", engine])), (1, [0, 2, 0]));
    }
}

#[test]
fn a_case_of_another_dialect_is_skipped_unless_it_is_wrong_there_too() {
    let longest = finding("oracle/posix", "posix", 2);
    assert_eq!(counts(&replay(&longest, &[])), (0, [1, 0, 0]));
    assert_eq!(counts(&replay(&longest, &["--engine", "oracle"])), (0, [1, 0, 0]));
    let ran = replay(&longest, &["--engine", "regex"]);
    assert_eq!(counts(&ran), (3, [0, 0, 1]));
    assert!(ran.json()["skips"][0]["reason"].as_str().unwrap().ends_with("the dialect posix"));
    assert_eq!(
        counts(&replay(finding("posix", "posix", 0), &["--engine", "regex"])),
        (1, [0, 1, 0])
    );
}

#[test]
fn a_file_cannot_choose_a_command_or_a_folder_to_build() {
    let folder = tempfile::tempdir().unwrap();
    let mark = folder.path().join("ran");
    let command = format!("exec:touch {}", text(&mark));
    for engine in
        [&command, &format!("isolated:{command}"), "regex@.", "regex-automata/meta@.,+std"]
    {
        let ran = replay(finding(engine, "rust", 1), &[]);
        assert!(ran.code == 2 && ran.stderr.contains("name it with --engine"), "{ran:?}");
    }
    assert!(!mark.exists());
    assert_eq!(replay(finding(&command, "rust", 1), &["--engine", "regex"]).code, 0);
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    let clean = format!("{GOOD}\n{}", finding("oracle/posix", "posix", 2));
    let windows = format!("\u{FEFF}\r\n\r\n{}", clean.trim_end().replace('\n', "\r\n"));
    let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
    let indented = clean.replace("[[test]]", "  [[ test ]] # a case");
    let all: [Vec<u8>; 4] =
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows.clone().into(), indented.into()];
    for saved in all {
        assert_eq!(counts(&replay(saved, &[])), (0, [2, 0, 0]));
    }
}

#[test]
fn a_bad_case_or_file_is_named_and_loses_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let bad = test("regex = 'a; haystack = ''")
        + &test("regex = 'a'; haystack = ''; matches = []; bounds = [0, 1]")
        + &finding("regex", "rust", 1).replace(r#""format":1"#, r#""format":7"#);
    write("a.toml", format!("{GOOD}{bad}{GOOD}").as_bytes());
    write("b.toml", b"\n# \xE9");
    write("c.toml", b"");
    write("d.toml", GOOD.as_bytes());
    write("notes.txt", b"not a case");
    let ran = replay_path(folder.path(), &["missing.toml"]);
    assert_eq!(counts(&ran), (2, [3, 0, 0]));
    let causes = [
        "a.toml:7: ",
        "a.toml:9: the bounds 0..1",
        "a.toml:14: the finding has format 7",
        "b.toml:2: the text is neither",
        "c.toml: it has no",
        "missing.toml: ",
    ];
    assert_eq!(ran.stderr.lines().count(), causes.len(), "{ran:?}");
    assert!(causes.iter().all(|cause| ran.stderr.contains(cause)), "{ran:?}");
}

#[test]
fn past_a_limit_comes_a_refusal_or_no_verdict() {
    let of = |regex: &str| test(&format!("regex = '{regex}'; haystack = 'ab'; matches = []"));
    let nested = replay(of(&("(".repeat(50_000) + &")".repeat(50_000))) + GOOD, &[]);
    assert_eq!(counts(&nested), (2, [1, 0, 0]));
    assert!(nested.stderr.contains("--max-nesting"));
    assert_eq!(counts(&replay(of("((a{1000}){1000}){1000}"), &[])), (3, [0, 0, 1]));
    assert_eq!(counts(&replay(of("[ab]*a[ab]{40}"), &["--engine", "regex"])), (0, [1, 0, 0]));
    assert!(replay(GOOD, &["--max-file-bytes", "9"]).stderr.contains("limit of 9 bytes"));
}

#[test]
fn a_case_is_skipped_if_a_part_that_it_lists_was_not_judged() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.jsonl");
    let (groups, end) = (Some("the groups were not judged"), Some("the match's end and its"));
    for (syntax, pattern, listed, engine, skipped) in [
        ("perl", "(a?)+b", "[[0, 2], [1, 2]]", "oracle", groups),
        ("perl", "(a?)+b", "[[0, 2]]", "oracle", None),
        ("perl", "(a?)+c", "null", "oracle", None),
        ("posix", "(a)b", "[[0, 2], [0, 1]]", "oracle", None),
        ("oniguruma", "(?:x?)+", "[[0, 1]]", "oracle", end),
        ("rust", "(a)b", "[[0, 2], [0, 1]]", "regex-automata/dense", groups),
        ("rust", "(a)b", "[[0, 2], [0, 1]]", "regex-automata", None),
    ] {
        let case = format!(r#""syntax": "{syntax}", "pattern": "{pattern}", "groups": {listed}"#);
        std::fs::write(&path, format!(r#"{{{case}, "haystack": "ab"}}"#)).unwrap();
        let ran = replay_path(&path, &["--engine", engine]);
        let Some(why) = skipped else {
            assert_eq!(counts(&ran), (0, [1, 0, 0]), "{ran:?}");
            continue;
        };
        assert_eq!(counts(&ran), (3, [0, 0, 1]), "{ran:?}");
        assert!(ran.json()["skips"][0]["reason"].as_str().unwrap().contains(why), "{ran:?}");
        assert!(rederive(&["replay", text(&path), "--engine", engine]).stdout.contains(why));
    }
}
