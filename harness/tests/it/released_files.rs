//! What release 0.1 wrote, kept in `released/`, opens whole.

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
    for file in [files("campaign/findings"), files("campaign/variants")].concat() {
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
    let out = tempfile::tempdir().unwrap();
    let ran =
        rederive(&["report", text(&released("campaign")), "--out", text(out.path()), "--json"]);
    assert_eq!((ran.code, &*ran.stderr), (1, ""));
    assert_eq!(ran.json()["findings"].as_array().unwrap().len(), files("campaign/findings").len());
    let read =
        |file: &Path| serde_json::from_slice::<Value>(&std::fs::read(file).unwrap()).unwrap();
    for run in files("campaign/runs") {
        let copy = out.path().join("runs").join(run.file_name().unwrap());
        assert!(holds_all(&read(&copy), &read(&run)), "{run:?}");
    }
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
