//! `report`: merging output folders, and the formats.

use std::fs;
use std::path::Path;

use rederive::case::Case;
use rederive::engine::Failure;
use rederive::finding::Finding;
use serde_json::{Value, json};

use crate::support::{Ran, command, finish};

/// An engine that gives this reply to every search.
fn stubborn(reply: &str) -> String {
    format!(
        "exec:printf 'rederive-runner 1\\nversion 1\\ndialect rust\\nready\\n'; while read -r word _; \
         do case $word in end) echo end;; compile) echo ok;; *) echo {reply};; esac; done"
    )
}

fn run_in(folder: &Path, args: &[&str]) -> Ran {
    finish(command().current_dir(folder).args(args))
}

fn fuzz(folder: &Path, engine: &str, cases: &str, more: &[&str]) -> Ran {
    let args = ["fuzz", "--engine", engine, "--seed=1", "--jobs=1", "--cases", cases, "--json"];
    run_in(folder, &[&args, more].concat())
}

/// All that does not depend on the clock or on the folder.
fn essence(object: &Value) -> Value {
    let mut groups = object["findings"].as_array().unwrap().clone();
    for group in &mut groups {
        (group["file"], group["found_after_seconds"]) = (Value::Null, Value::Null);
    }
    json!([groups, object["patterns"], object["comparisons"], object["unsupported"]])
}

#[test]
#[cfg(unix)]
fn two_shards_merged_give_the_groups_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let (here, always, never) = (folder.path(), stubborn("ok 0,0"), stubborn("ok"));
    let others = ["--engine", &never, "--engine=drill/panic"];
    let fuzz = |more: &[&str]| fuzz(here, &always, "100", &[&others, more].concat());
    let whole = fuzz(&["--out=whole"]).json();
    assert!(whole["findings"].as_array().unwrap().len() >= 3, "{whole}");
    fuzz(&["--out=one", "--shard=1/2"]);
    fuzz(&["--out=two", "--shard=2/2"]);

    let merged = run_in(here, &["report", "two", "one", "--out=both", "--json"]);
    assert_eq!((merged.code, essence(&merged.json())), (1, essence(&whole)));
    let again = run_in(here, &["report", "both", "one", "--json"]).json();
    assert_eq!((essence(&again), &again["gaps"]), (essence(&whole), &json!([])));

    let half = run_in(here, &["report", "one", "--markdown=half.md"]);
    assert!(half.stderr.contains("shard 2/2 of seed 1 is missing"), "{half:?}");
    assert!(
        fs::read_to_string(here.join("half.md")).unwrap().contains("**Incomplete:** shard 2/2")
    );
}

#[test]
fn the_status_is_that_of_the_campaign_and_a_bad_file_loses_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let report = |more: &[&str]| run_in(folder.path(), &[&["report"], more].concat());
    let missing = report(&["nowhere"]);
    assert!(missing.code == 2 && missing.stderr.contains("nowhere"), "{missing:?}");
    assert!(report(&["."]).stderr.contains("not an output folder"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);

    fs::create_dir_all(folder.path().join("out/findings")).unwrap();
    assert_eq!(report(&["out"]).code, 3);
    fuzz(folder.path(), "regex", "2", &["--out=out"]);
    assert_eq!(report(&["out"]).code, 0);
    let page = fs::read_to_string(folder.path().join("rederive-report.html")).unwrap();
    assert!(page.contains("<h1>0 new findings and 0 known</h1>") && page.contains("<h2>Covered"));

    fs::write(folder.path().join("out/runs/newer.json"), r#"{"format": 2, "seed": []}"#).unwrap();
    let partial = report(&["out", "--json"]);
    assert!(partial.code == 2 && partial.stderr.contains("has format 2"), "{partial:?}");
    assert_eq!(partial.json()["patterns"], 2);
}

#[test]
fn markup_and_controls_stay_text_in_every_format() {
    const NASTY: &str = "</code></pre><script>\"'&amp;```\u{1b}\0\u{202E}\u{FFFF}-->";
    let folder = tempfile::tempdir().unwrap();
    let seen = fuzz(folder.path(), "drill/panic", "100", &[]).json();
    let file = folder.path().join(seen["findings"][0]["file"].as_str().unwrap());
    let mut finding = Finding::read(&file).unwrap().remove(0);
    finding.case = Case::new(NASTY.parse().unwrap(), NASTY);
    finding.actual = Err(Failure::Crashed(format!("{NASTY}\n# heading")));
    (finding.version, finding.spelled) = (NASTY.into(), vec![NASTY.into()]);
    (finding.engine, finding.right_engines) = (format!("exec:{NASTY}"), vec![NASTY.into()]);
    let findings = folder.path().join("<b>/findings");
    fs::create_dir_all(&findings).unwrap();
    fs::write(findings.join("new.toml"), finding.to_toml()).unwrap();
    (finding.group, finding.known) = (NASTY.into(), Some(NASTY.into()));
    fs::write(findings.join("known.toml"), finding.to_toml()).unwrap();

    let ran = run_in(folder.path(), &["report", "<b>", "--html=h", "--markdown=m", "--junit=j"]);
    assert_eq!(ran.code, 1, "{ran:?}");
    let [html, markdown, junit] =
        ["h", "m", "j"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    for text in [&html, &markdown, &junit, &ran.stdout] {
        assert!(!text.contains(['\u{1b}', '\0', '\u{202E}', '\u{FFFF}']), "{text}");
    }
    for text in [&html, &junit] {
        assert!(text.contains("&lt;script&gt;&quot;'&amp;amp;"));
        assert!(!text.contains("<script") && !text.contains("<b>/") && !text.contains("-->"));
    }
    assert!(junit.contains(r#"tests="2" failures="1" errors="0" skipped="1""#), "{junit}");
    let outside_fences: String = markdown.split("````").step_by(2).collect();
    assert!(!outside_fences.contains("<script>") && !markdown.contains("\n# "), "{markdown}");
}

#[test]
fn the_index_has_new_findings_first_and_a_button_for_each_engine() {
    let folder = tempfile::tempdir().unwrap();
    let seen = fuzz(folder.path(), "drill/panic", "100", &[]).json();
    let file = folder.path().join(seen["findings"][0]["file"].as_str().unwrap());
    let mut finding = Finding::read(&file).unwrap().remove(0);
    fs::create_dir_all(folder.path().join("both/findings")).unwrap();
    for (engine, known, also) in [("a", Some("old".to_owned()), "b"), ("b", None, "c")] {
        (finding.engine, finding.group, finding.known) = (engine.into(), engine.into(), known);
        finding.wrong_engines = vec![also.into()];
        let file = folder.path().join(format!("both/findings/{engine}.toml"));
        fs::write(file, finding.to_toml()).unwrap();
    }
    run_in(folder.path(), &["report", "both", "--html=page"]);
    let page = fs::read_to_string(folder.path().join("page")).unwrap();
    let in_order = [
        "main:has(#only-2:checked)",
        "id=only-0> a (1)",
        "id=only-1> b (2)",
        ">new</span></td><th scope=row class=\"group of-1 of-2\">",
        ">known</span></td><th scope=row class=\"group of-0 of-1\">",
        "<article id=group-1 class=\"group of-1 of-2\">",
    ];
    let places = in_order.map(|text| page.find(text).unwrap_or_else(|| panic!("{text}\n{page}")));
    assert!(places.is_sorted(), "{page}");
}

#[test]
fn an_artifact_turns_back_into_a_finding() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    fs::create_dir(folder.path().join("search")).unwrap();
    let names: Vec<_> = (0..40).map(|number| format!("search/crash-{number}")).collect();
    for name in &names {
        fs::write(folder.path().join(name), Vec::from_iter((0..200).map(|_| random.u8(..))))
            .unwrap();
    }
    let artifact = |more: &[&str]| {
        let files = names.iter().map(String::as_str);
        run_in(
            folder.path(),
            &Vec::from_iter(["artifact"].into_iter().chain(files).chain(more.iter().copied())),
        )
    };
    let ran = artifact(&["--engine=drill/panic", "--json"]);
    assert_eq!((ran.code, &ran.json()["cases"]), (1, &json!(40)), "{ran:?}");
    let file = folder.path().join(ran.json()["findings"][0]["file"].as_str().unwrap());
    assert_eq!(Finding::read(&file).unwrap()[0].search().haystack, b"a");
    assert_eq!(artifact(&["--target=textbook"]).code, 0);

    fs::write(folder.path().join("stray"), "").unwrap();
    let stray = run_in(folder.path(), &["artifact", "stray"]);
    assert!(stray.code == 2 && stray.stderr.contains("give --target"), "{stray:?}");
}
