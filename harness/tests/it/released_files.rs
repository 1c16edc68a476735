//! What earlier releases wrote opens whole. `released/` has the files of `6cba829`, and a folder for
//! each later release.

use std::path::{Path, PathBuf};

use rederive::finding::Finding;
use serde_json::Value;

use crate::support::{rederive, text};

fn released(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/released").join(relative)
}

fn files(relative: &str) -> Vec<PathBuf> {
    std::fs::read_dir(released(relative)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Whether `new` has every key of `old`, with its value.
fn holds_all(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(keys) => keys.iter().all(|(key, value)| holds_all(&new[key], value)),
        _ => new == old,
    }
}

/// Each test's table, with its note.
fn tests(text: &str) -> Vec<(toml::Value, Value)> {
    let notes = text.lines().filter_map(|line| line.strip_prefix("# rederive: "));
    let mut tables = text.parse::<toml::Table>().unwrap()["test"].as_array().unwrap().clone();
    tables.iter_mut().for_each(|table| _ = table.as_table_mut().unwrap().remove("name"));
    tables.into_iter().zip(notes.map(|note| serde_json::from_str(note).unwrap())).collect()
}

#[test]
fn a_finding_is_written_again_with_all_that_it_held() {
    let folders = ["campaign/findings", "campaign/variants", "2f1ecbb/campaign/findings"];
    for file in folders.map(files).concat() {
        let old = tests(&std::fs::read_to_string(&file).unwrap());
        let again: String = Finding::read(&file).unwrap().iter().map(Finding::to_toml).collect();
        let new = tests(&again);
        assert_eq!(new.len(), old.len());
        for (new, old) in new.iter().zip(&old) {
            assert!(new.0 == old.0 && holds_all(&new.1, &old.1), "{new:?}\n{old:?}");
        }
    }
}

#[test]
fn a_campaign_folder_is_merged_with_every_group_and_count() {
    for campaign in ["campaign", "2f1ecbb/campaign"] {
        let out = tempfile::tempdir().unwrap();
        let ran =
            rederive(&["report", text(&released(campaign)), "--out", text(out.path()), "--json"]);
        assert_eq!((ran.code, &*ran.stderr), (1, ""));
        let groups = files(&format!("{campaign}/findings")).len();
        assert_eq!(ran.json()["findings"].as_array().unwrap().len(), groups);
        let read =
            |file: &Path| serde_json::from_slice::<Value>(&std::fs::read(file).unwrap()).unwrap();
        for run in files(&format!("{campaign}/runs")) {
            let copy = out.path().join("runs").join(run.file_name().unwrap());
            assert!(holds_all(&read(&copy), &read(&run)), "{run:?}");
        }
    }
}

#[test]
fn a_list_with_cures_still_recognises_its_bugs() {
    let list = released("2f1ecbb/known.toml");
    let flags = ["--engine=regex-syntax", "--no-known", "--json", "--known", text(&list)];
    for (pattern, id) in
        [("x(?:b+)?", "printed-optional-repetition"), (r"x|[^\s\S]", "minimum-len-empty-class")]
    {
        let ran = rederive(&[&["minimize", pattern, "x"], &flags[..]].concat());
        assert_eq!(ran.json()["findings"][0]["known_id"], id, "{ran:?}");
    }
}

#[test]
fn a_dialect_file_and_a_certificate_of_matches_still_hold() {
    let dialect = released("2f1ecbb/dialect.toml");
    let ran = rederive(&["check", "(a|)+", "a", "--engine=oracle", "--dialect", text(&dialect)]);
    assert!(ran.code == 0 && ran.stdout.contains("0..1 (groups 1..1)"), "{ran:?}");
    assert_eq!(rederive(&["verify", text(&released("2f1ecbb/certificate.json"))]).code, 0);
}

#[test]
fn a_known_list_still_excuses_its_bug() {
    let out = tempfile::tempdir().unwrap();
    let fuzz = ["fuzz", "--engine=drill/panic", "--cases=40", "--seed=1", "--jobs=1", "--json"];
    let list = released("known.toml");
    let ran = rederive(&[&fuzz[..], &["--out", text(out.path()), "--known", text(&list)]].concat());
    let findings = ran.json()["findings"].as_array().unwrap().clone();
    assert!(ran.code == 0 && findings.iter().any(|it| it["known_id"] == "my-drill"), "{ran:?}");
}
