//! `fuzz`. The wrong answers here are those of the locked releases, listed in `harness/engines`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::{Ran, rederive, text};

fn fuzz(out: &Path, args: &[&str]) -> Ran {
    rederive(&[&["fuzz", "--json", "--out", text(out)], args].concat())
}

/// Each stored finding, without the note that holds its time.
fn stored(out: &Path) -> BTreeMap<String, String> {
    let files = fs::read_dir(out.join("findings")).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        let whole = fs::read_to_string(&path).unwrap();
        let lines = whole.lines().filter(|line| !line.starts_with("# rederive:"));
        (path.file_name().unwrap().to_str().unwrap().to_owned(), lines.collect())
    };
    files.map(read).collect()
}

const PIKEVM: [&str; 6] = ["--engine", "regex-automata/pikevm", "--seed", "3", "--cases", "1000"];

#[test]
fn one_seed_and_count_give_the_same_findings_whatever_the_jobs() {
    let [one, three] = ["1", "3"].map(|jobs| {
        let out = tempfile::tempdir().unwrap();
        let ran = fuzz(out.path(), &[&PIKEVM[..], &["--no-known", "--jobs", jobs]].concat());
        assert_eq!(ran.code, 1, "{ran:?}");
        let json = ran.json();
        assert_eq!(json["patterns"], 1000);
        (stored(out.path()), json["comparisons"].clone(), json["summary"]["groups"].clone())
    });
    assert!(!one.0.is_empty());
    assert_eq!(one, three);
}

#[test]
fn known_findings_are_labelled_and_excused() {
    let out = tempfile::tempdir().unwrap();
    let ran = fuzz(out.path(), &PIKEVM);
    let json = ran.json();
    assert_eq!(ran.code, 0, "{ran:?}");
    for key in ["patterns", "comparisons", "unsupported", "undecided", "seconds", "engine_seconds"]
    {
        assert!(json[key].is_number(), "{key}");
    }
    let finding = &json["findings"][0];
    assert_eq!(finding["known"], true);
    assert!(["engine", "pattern", "haystack"].iter().all(|key| finding[key].is_string()));
    assert!(finding["found_after_seconds"].is_number());
    assert_eq!(rederive(&["replay", finding["file"].as_str().unwrap()]).code, 1);
}

#[test]
fn the_two_references_agree_in_several_dialects() {
    let out = tempfile::tempdir().unwrap();
    let engines = ["oracle", "oracle/node", "oracle/posix"].map(|name| ["--engine", name]).concat();
    let ran = fuzz(
        out.path(),
        &[&engines[..], &["--seed", "1", "--cases", "100", "--max-steps", "200000"]].concat(),
    );
    assert_eq!((ran.code, &ran.json()["patterns"]), (0, &300.into()), "{ran:?}");
}

#[test]
fn a_file_of_patterns_is_a_source_and_a_bad_line_loses_no_other() {
    let out = tempfile::tempdir().unwrap();
    let file = out.path().join("patterns.txt");
    fs::write(&file, "\u{FEFF}[0-9]{2}-x\r\n(?=a)\r\n\r\n( y)+").unwrap();
    let args = ["--engine", "regex", "--seed", "1", "--cases", "64", "--patterns", text(&file)];
    let ran = fuzz(out.path(), &args);
    assert!(ran.stderr.contains("patterns.txt:2: look-around"), "{ran:?}");
    assert!(ran.stderr.contains("skipped 1 line, using 2 patterns"), "{ran:?}");
    let sources = &ran.json()["summary"]["sources"];
    assert_eq!([&sources["from the file"], &sources["mutated from the file"]], [32, 32]);
}

#[test]
fn a_campaign_that_compares_nothing_is_undecided() {
    let out = tempfile::tempdir().unwrap();
    let ran = fuzz(out.path(), &["--engine", "regex", "--cases", "9", "--max-states", "0"]);
    assert_eq!((ran.code, &ran.json()["comparisons"]), (3, &0.into()), "{ran:?}");
}

#[test]
fn bad_usage_is_named() {
    let out = tempfile::tempdir().unwrap();
    for (args, cause) in [
        (&["--shard", "0/2"][..], "K from 1 to N"),
        (&["--shard", "3/2"], "K from 1 to N"),
        (&["--jobs", "0"], "--jobs"),
        (&["--time", "soon"], "--time"),
        (&["--time", "1s", "--cases", "1"], "cannot be used with"),
        (&["--engine", "regexp"], "`regexp` is not an engine"),
        (&["--patterns", "missing.txt"], "missing.txt"),
        (&["--known", "missing.toml"], "missing.toml"),
    ] {
        let ran = fuzz(out.path(), args);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{args:?}: {ran:?}");
    }
}

#[test]
fn shards_with_sweeps_add_up_to_one_run() {
    let summary = |shard: &str, jobs: &str| {
        let out = tempfile::tempdir().unwrap();
        let options = [&PIKEVM[..4], &["--cases", "2200", "--shard", shard, "--jobs", jobs]];
        fuzz(out.path(), &options.concat()).json()["summary"].clone()
    };
    let (whole, parts) = (summary("1/1", "3"), [summary("1/2", "1"), summary("2/2", "2")]);
    for key in ["/patterns", "/searches_with_match", "/sources/sweep"] {
        let count = |run: &serde_json::Value| run.pointer(key).and_then(|it| it.as_u64());
        assert_eq!(count(&whole), Some(parts.iter().filter_map(count).sum()), "{key}");
    }
    let done = |list: &str| whole["reach"]["covered"]["rust"][list]["done"].as_u64().unwrap();
    assert!(
        ["case pairs", "class edges", "thresholds", "triples"].map(done).iter().all(|&n| n > 9)
    );
}

#[test]
fn an_exhaustive_run_claims_no_more_than_it_compared() {
    let claim = |more: &[&str]| {
        let out = tempfile::tempdir().unwrap();
        let ran = fuzz(out.path(), &[&["--exhaustive=3", "--haystack-length=2"], more].concat());
        assert_eq!(ran.code, 0, "{ran:?}");
        ran.json()["exhaustive"][0].as_str().unwrap().to_owned()
    };
    let whole = claim(&["--engine=regex"]);
    assert!(whole.contains("oracle on all ") && whole.contains("all 21 haystacks"), "{whole}");
    let part = claim(&["--engine=regex", "--shard=1/2"]);
    assert!(!part.contains("oracle on all") && part.contains("Incomplete: 2 of 4"), "{part}");
    let lazy = claim(&["--engine=regex-automata/hybrid"]);
    assert!(
        lazy.contains("as far as it could be asked") && !lazy.contains("oracle on all"),
        "{lazy}"
    );
}
