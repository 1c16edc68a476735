//! No baseline, known list or group may hide a bug.

use std::path::Path;

use serde_json::Value;

use crate::support::{Ran, faulty, rederive, text};

fn findings(ran: &Ran) -> Vec<Value> {
    ran.json()["findings"].as_array().unwrap().clone()
}

#[test]
fn only_what_the_baseline_gets_wrong_alike_is_old() {
    let (Some(old), Some(new)) = (faulty("greedy-plus"), faulty("greedy-plus greedy-optional"))
    else {
        return;
    };
    let fuzz = |engine: &str| {
        let out = tempfile::tempdir().unwrap();
        let patterns = out.path().join("patterns.txt");
        std::fs::write(&patterns, "a+?\na+?b??\nb??a+?").unwrap();
        let flags = [
            "fuzz",
            "--cases=100",
            "--seed=1",
            "--jobs=1",
            "--json",
            "--patterns",
            text(&patterns),
        ];
        rederive(
            &[&flags[..], &["--engine", engine, "--baseline", &old, "--out", text(out.path())]]
                .concat(),
        )
    };
    let same = fuzz(&old);
    assert!(same.code == 0 && findings(&same)[0]["known_id"] == "baseline", "{same:?}");
    let worse = fuzz(&new);
    assert_eq!(worse.code, 1, "{worse:?}");
    for finding in findings(&worse) {
        let has_new_fault = finding["pattern"].as_str().unwrap().contains("??");
        assert!(has_new_fault || finding["known"] == true, "{finding}");
    }
    let stranger = rederive(&["fuzz", "--engine=regex", "--baseline", &old]);
    assert!(stranger.code == 2 && stranger.stderr.contains("dialect of no engine"), "{stranger:?}");
}

/// Its rule fits any wrong end, and only `a??` is cured by writing it as branches.
const LIST: &str = r#"format = 2
[[known]]
id = "greedy-optional"
reason = "A lazy optional is greedy."
affects = { exec = "*" }
seen = { wrong = ["1"] }
example = { regex = 'a??', haystack = 'a' }
cures = ["branch-optionals"]
[[known.when]]
symptoms = ["wrong-end"]
allows = ["any-syntax"]
"#;

fn minimize(pattern: &str, haystack: &str, engine: &str, list: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, list).unwrap();
    let flags = ["--engine", engine, "--known", text(file.path()), "--json"];
    findings(&rederive(&[&["minimize", pattern, haystack], &flags[..]].concat())).remove(0)
}

#[test]
fn an_entry_excuses_only_what_its_cure_cures() {
    let Some(engine) = faulty("greedy-plus greedy-optional") else { return };
    assert_eq!(minimize("ab??", "ab", &engine, LIST)["known_id"], "greedy-optional");
    assert_eq!(minimize("ab+?", "abb", &engine, LIST)["known"], false);
    // Both bugs are in this one, which must not shrink into the listed one.
    let both = minimize("a??-b+?", "-bb", &engine, LIST);
    assert!(both["known"] == false && both["pattern"] == "a+?", "{both}");
    let resisted = LIST.replace("cures =", "persists = ['branch-optionals']\ncures =");
    assert_eq!(minimize("ab??", "ab", &engine, &resisted)["known"], false);
}

#[test]
fn two_bugs_that_look_alike_and_have_other_cures_are_two_groups() {
    let (Some(one), Some(other)) = (faulty("greedy-optional"), faulty("greedy-plus")) else {
        return;
    };
    let cause = |pattern, haystack, engine| {
        let finding = minimize(pattern, haystack, engine, "format = 2");
        finding["group"].as_str().unwrap().split_once("-lazy-").unwrap().1.to_owned()
    };
    assert_eq!([cause("ab??", "ab", &one), cause("x|(c??)", "c", &one)], ["branch-optionals"; 2]);
    assert_eq!(cause("ab+?", "abb", &other), "unroll");
}

/// A copy of the sources of `regex-lite` that cargo has fetched, with one edit.
fn checkout(folder: &Path, file: &str, from: &str, to: &str) -> Option<String> {
    if rederive(&["check", "a", "a", "--engine=regex-lite"]).code != 0 {
        crate::support::skip_outside_ci("regex-lite cannot be built");
        return None;
    }
    let copy = r#"rm -rf "$0" && for f in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/regex-lite-0.1.9; do cp -R "$f" "$0"; break; done"#;
    assert!(
        std::process::Command::new("sh")
            .args(["-c", copy, text(folder)])
            .status()
            .unwrap()
            .success()
    );
    let source = std::fs::read_to_string(folder.join(file)).unwrap();
    assert!(source.contains(from));
    std::fs::write(folder.join(file), source.replacen(from, to, 1)).unwrap();
    Some(format!("regex-lite@{}", text(folder)))
}

#[test]
fn on_a_checkout_a_built_in_rule_needs_the_last_release_to_confirm_it() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("regex-lite");
    let start = "fn parse(config: Config, pattern: &str) -> Result<Hir, Error> {";
    let faults = r#"let pattern = &pattern.replace("A-c", "A-C");"#;
    let Some(engine) = checkout(&folder, "src/hir/mod.rs", start, &format!("{start} {faults}"))
    else {
        return;
    };
    let label = |pattern, haystack| {
        let ran = rederive(&["check", pattern, haystack, "--engine", &engine, "--json"]);
        findings(&ran)[0]["known_id"].clone()
    };
    assert_eq!(label("(?i)[A-a]", "b"), "range-folded-one-way");
    assert_eq!(label("(?i)[A-c]", "_b"), Value::Null);
}
