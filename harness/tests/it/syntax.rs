//! Patterns in an engine's own syntax.

use std::fs;

use serde_json::json;

use crate::support::{Ran, rederive, runs, shared, text};

fn on_oracle(pattern: &str, haystack: &str, dialect: &str, more: &[&str]) -> Ran {
    rederive(
        &[&["check", pattern, haystack, "--engine", &format!("oracle/{dialect}")], more].concat(),
    )
}

#[test]
fn text_stays_rusts_and_another_meaning_is_pointed_out() {
    for (pattern, dialect) in
        [("a*+a", "pcre2"), (r"\<a\>", "python"), (r"\v", "pcre2"), ("[a&&b]", "node")]
    {
        let ran = on_oracle(pattern, "aaa", dialect, &[]);
        assert!(
            ran.stderr.contains("means something else") && ran.stderr.contains("--syntax native"),
            "{ran:?}"
        );
    }
    let in_rust = on_oracle("a*+a", "aaa", "pcre2", &[]);
    assert!(in_rust.stdout.contains("0..3\n  spelled (?:a*)+a\n"), "{in_rust:?}");
    let native = on_oracle("a*+a", "aaa", "pcre2", &["--syntax", "native"]);
    assert!(native.stdout.contains("no match") && native.stderr.is_empty(), "{native:?}");
    assert_eq!(on_oracle(r"(?i)a+\b|[^x]", "aaa", "python", &[]).stderr, "");
}

#[test]
fn slashes_around_a_pattern_are_pointed_out() {
    let ran = on_oracle("/foo/i", "foo", "node", &[]);
    assert!(ran.stderr.contains("pass `foo` with --syntax and --flags i"), "{ran:?}");
    assert_eq!(on_oracle("/usr/bin/", "foo", "node", &[]).stderr, "");
}

#[test]
fn what_rust_refuses_is_read_in_the_engines_syntax() {
    let ran = on_oracle(r"(?<=a)(b)\1", "abb", "node", &[]);
    assert!(ran.code == 0 && ran.stdout.contains("1..3"), "{ran:?}");
    assert!(ran.stderr.contains("read as by --syntax node --flags u"), "{ran:?}");
    let no_engine_takes_it = rederive(&["check", "(?=a)", "a", "--engine", "regex"]);
    assert!(
        no_engine_takes_it.code == 2
            && no_engine_takes_it.stderr.contains("valid with --syntax pcre2")
    );
}

#[test]
fn flags_are_the_engines_own_letters() {
    let first = |pattern, haystack, dialect, flags| {
        let ran = on_oracle(pattern, haystack, dialect, &["--syntax", dialect, "--flags", flags]);
        ran.stdout.lines().next().unwrap_or(&ran.stderr).to_owned()
    };
    assert!(first(r"\u{2}", "uu\u{2}", "node", "").ends_with("0..2"));
    assert!(first(r"\u{2}", "uu\u{2}", "node", "u").ends_with("2..3"));
    assert!(first(r"[\q{ab}a]", "ab", "node", "v").ends_with("0..2"));
    assert!(first("a.b", "a\nb", "ruby", "m").ends_with("0..3"));
    assert!(first(r"\w", "é", "python", "a").ends_with("no match"));
    assert!(
        first("a", "a", "go", "x")
            .contains("'x' is not a flag of this syntax, which has U, i, m, s")
    );
}

#[test]
fn a_construct_that_the_oracle_lacks_is_named() {
    for (pattern, dialect, name) in [
        ("(?<=a(*SKIP))b", "pcre2", "a verb in a look-behind"),
        ("(?C1)a", "pcre2", "a callout"),
        ("(?{1})a", "perl", "embedded code"),
        ("a{e<=1}", "python-regex", "fuzzy matching"),
        ("(?~a)", "ruby", "the absent operator"),
    ] {
        let ran = on_oracle(pattern, "a", dialect, &["--syntax", "native"]);
        assert!(
            ran.code == 3 && ran.stdout.contains("unsupported") && ran.stdout.contains(name),
            "{ran:?}"
        );
    }
}

#[test]
fn json_lines_are_replayed_each_in_its_own_syntax() {
    let folder = tempfile::tempdir().unwrap();
    let case = |syntax, pattern, groups| json!({ "syntax": syntax, "pattern": pattern, "flags": "", "haystack": "b", "groups": groups, "other": 1 });
    let lines = [
        case("node", r"(a)?b\1", json!([[0, 1], null])),
        case("pcre2", r"(a)?b\1", json!(null)),
        case("pcre2", r"(a)?b\1", json!([[0, 1], null])),
        case("pcre2", "(?C1)b", json!([[0, 1]])),
        case("pcre3", "b", json!(null)),
        json!({ "syntax": "node", "pattern": "b", "haystack": "b" }),
    ];
    fs::write(folder.path().join("cases.jsonl"), lines.map(|line| format!("{line}\r\n")).concat())
        .unwrap();
    let ran = rederive(&["replay", text(folder.path()), "--engine", "oracle", "--json"]);
    let out = ran.json();
    assert_eq!([&out["passed"], &out["failed"], &out["skipped"]], [2, 1, 1], "{ran:?}");
    assert_eq!(out["skips"][0]["reason"], "unsupported: a callout or embedded code");
    assert!(
        ran.stderr.contains("cases.jsonl:5: there is no dialect `pcre3`: the dialects are rust,")
    );
    assert!(ran.stderr.contains("cases.jsonl:6: missing field `groups`"), "{ran:?}");
}

#[test]
fn the_oracle_passes_the_engines_own_suites() {
    for (suite, least) in [("pcre2", 3385), ("posix", 401), ("test262", 2200), ("oniguruma", 1242)]
    {
        let Some(path) = shared(&format!("suites/native/{suite}.jsonl")) else { return };
        let out = rederive(&["replay", text(&path), "--engine", "oracle", "--json"]).json();
        assert_eq!((&out["failures"], &out["errors"]), (&json!([]), &json!([])), "{suite}");
        // Of these, only whether there is a match can be judged.
        let reasons = out["skips"].as_array().unwrap().iter().map(|skip| skip["reason"].as_str());
        let in_part = reasons.filter(|why| why.unwrap().contains("were not judged")).count() as u64;
        let passed = out["passed"].as_u64().unwrap();
        assert!(passed + in_part >= least && in_part <= 40, "{suite}: {passed}, {in_part}");
    }
}

#[test]
fn a_finding_keeps_the_engines_syntax_and_replays_in_it() {
    if !runs("perl") {
        return;
    }
    let out = tempfile::tempdir().unwrap();
    let check =
        ["check", "(?! (a) b) a", "ac", "--syntax", "native", "--flags", "x", "--engine", "perl"];
    let ran = rederive(&[&check[..], &["--json", "--out", text(out.path())]].concat());
    let finding = &ran.json()["findings"][0];
    assert_eq!(
        [&finding["syntax"], &finding["pattern"], &finding["flags"]],
        ["perl", "(?! (a) b) a", "x"]
    );
    let shown = rederive(&check).stdout;
    assert!(shown.contains("ac --engine perl --syntax native --flags x\n"), "{shown}");
    let again = rederive(&["replay", text(out.path()), "--json"]);
    assert_eq!(again.json()["failures"][0]["faults"][0]["actual"], finding["actual"], "{again:?}");
    assert_eq!(rederive(&["replay", text(out.path()), "--engine", "oracle"]).code, 0);
}

#[test]
fn a_runner_is_sent_no_new_construct_until_it_asks() {
    let ask = |more: &str| {
        let runner = format!(
            r"exec:printf 'rederive-runner 1\nversion 1\ndialect pcre2\n{more}ready\n'; while read word rest; do case $word in end) echo end;; *) echo ok;; esac; done"
        );
        rederive(&["check", "(?=a)", "b", "--syntax", "native", "--engine", &runner])
    };
    let released = ask("");
    assert!(
        released.code == 3 && released.stdout.contains("the feature look-ahead"),
        "{released:?}"
    );
    assert_eq!(ask(r"syntax full\n").code, 0);
}

#[test]
fn full_case_folding_joins_a_run_of_literals_and_nothing_else() {
    for (pattern, haystack, shown) in [
        ("(?i)straße", "STRASSE", "0..7"),
        ("(?i)ss", "ẞ", "0..3"),
        ("(?i)ffi", "fﬁ", "0..4"),
        ("(?i)ß{2}", "ſsss", "0..5"),
        ("(?i)s", "ß", "no match"),
        ("(?i)(s)(s)", "ß", "spans two parts"),
        ("(?i)s+", "ß", "spans two parts"),
        ("(?i)[ß]", "ss", "in a class"),
    ] {
        let ran = on_oracle(pattern, haystack, "perl", &[]);
        assert!(ran.stdout.contains(shown), "{pattern}: {ran:?}");
    }
    assert!(on_oracle("(?i)ß", "ss", "pcre2", &[]).stdout.contains("no match"));
}
