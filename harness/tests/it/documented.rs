//! Engines are held to their documentation, and not to what they happen to do.

use std::fs;

use crate::support::{rederive, runs, shared, text};

#[test]
fn answers_that_contradict_a_manual_are_flagged() {
    let Some(inputs) = shared("history/open-inputs.jsonl") else { return };
    let inputs = fs::read_to_string(inputs).unwrap();
    let folded = r#"{"syntax": "python", "pattern": "(s)\\1", "flags": "i", "haystack": "sſ",
        "groups": [[0, 3], [0, 1]], "engine": "python"}"#;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("case.jsonl");
    for (place, line) in [folded].into_iter().chain(inputs.lines()).enumerate() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        fs::write(&file, case.to_string()).unwrap();
        let replay = |engine| rederive(&["replay", text(&file), "--engine", engine, "--json"]);
        assert_eq!(replay("oracle").json()["passed"], 1, "{line}");
        let engine = case["engine"].as_str().unwrap();
        // The later lines depend on the engine's version.
        if place < 4 && runs(engine) {
            let ran = replay(engine);
            assert_eq!((ran.code, &ran.json()["failed"]), (1, &1.into()), "{line}");
        }
    }
}

#[test]
fn what_fancy_regex_documents_is_no_finding() {
    for engine in ["fancy-regex", "fancy-regex@0.22.0"].into_iter().filter(|engine| runs(engine)) {
        for (pattern, haystack, syntax) in [
            ("(?x)a{1, 2}", "aa{1,2}", "native"),
            ("a(?i)b|c", "aC", "native"),
            ("(?x)a* ?", "aa", "native"),
            ("(?x)a\x0Cb", "ab", "native"),
            ("(?(DEFINE))", "a", "native"),
            ("(?:a|(?(DEFINE)c)|b)*", "ab", "native"),
            ("a(?i)b|c", "aC", "rust"),
            ("a{1, 2}", "aa", "rust"),
        ] {
            for mode in [&[][..], &["--mode", "oniguruma"]] {
                let args = ["check", pattern, haystack, "--engine", engine, "--syntax", syntax];
                let ran = rederive(&[&args, mode].concat());
                assert_eq!(ran.code, 0, "{engine} {pattern} {mode:?}: {ran:?}");
            }
        }
    }
}

#[test]
fn pcre2_may_end_a_match_inside_a_character_at_a_code_unit() {
    if runs("pcre2") {
        let ran =
            rederive(&["check", r"\C", "é", "--any-text", "--syntax=native", "--engine=pcre2"]);
        assert_eq!(ran.code, 0, "{ran:?}");
    }
}
