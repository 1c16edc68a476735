use std::path::Path;

use super::shape::traits;
use crate::case::{Operation, Search};
use crate::check::{Disagreement, Symptom};
use crate::engine::Failure;
use crate::finding::Finding;
use crate::finding::KnownList;
use crate::finding::file::tests::sample;
use crate::shrink::Failing;

const LIST: &str = r#"format = 1
[[known]]
id = "factoring"
reason = "A shared prefix is factored out."
affects = { regex = "regex-syntax <0.8.3", regex-automata = ">=0.4, <0.5", exec = "*" }
example = { regex = 'a?a|a?b', haystack = 'ab' }
[[known.when]]
symptoms = ["missed-match"]
operations = ["find"]
needs = ["alternation", "shared-prefix"]
allows = ["optional", "loop"]
lacks = ["empty-loop"]
haystack = '^..$'
[[known.when]]
symptoms = ["crash"]
allows = ["any-syntax"]
pattern = '\|'
message = 'lift_common_prefix'
"#;

fn list(text: &str) -> Result<KnownList, String> {
    let mut list = KnownList::empty();
    list.add_text(Path::new("list"), text).map(|()| list).map_err(|error| error.to_string())
}

fn finding(pattern: &str, haystack: &str) -> Finding {
    Finding { version: "1.10.0 (regex-syntax 0.8.2)".into(), ..sample(pattern, haystack) }
}

#[test]
fn an_entry_does_not_hide_a_different_bug() {
    let list = list(LIST).unwrap();
    let is_known = |finding: &Finding| {
        let Finding { engine, version, case, operation, expected, actual, symptom, .. } =
            finding.clone();
        let seen =
            Disagreement { search: case.searches.len() - 1, operation, expected, actual, symptom };
        let entry = &list.entries[0];
        entry.affects(&engine, &version)
            && entry.rules.as_ref().unwrap().fit(&Failing { case, seen })
    };
    let known = finding("a?a|a?b", "ab");
    let crash = |message: &str| Finding {
        symptom: Symptom::Crash,
        actual: Err(Failure::Crashed(message.into())),
        ..finding(r"\b|a", "")
    };
    assert!(is_known(&known) && is_known(&finding("b*c|b*", "bc")));
    assert!(is_known(&crash("in lift_common_prefix")));

    let changed = |change: fn(&mut Finding)| {
        let mut other = known.clone();
        change(&mut other);
        other
    };
    for other in [
        finding("a?a|b", "ab"),
        finding(r"a?a|a?\b", "ab"),
        finding("a?a|a?(?:b?)*", "ab"),
        finding("a?a|a?b", "abc"),
        crash("elsewhere"),
        changed(|other| other.symptom = Symptom::WrongEnd),
        changed(|other| other.operation = Operation::Split),
        changed(|other| other.engine = "regex-lite".into()),
        changed(|other| other.case.tuning.push("tiny-cache".into())),
        changed(|other| other.case.options.case_insensitive = true),
        changed(|other| other.case.searches[0].bounds.start = 1),
        changed(|other| other.case.searches.insert(0, Search::new("a"))),
    ] {
        assert!(!is_known(&other), "{other:?}");
    }
}

#[test]
fn only_the_stated_engines_and_versions_are_affected() {
    let list = list(LIST).unwrap();
    for (engine, version, affected) in [
        ("regex@1.10.0", "1.10.0 (regex-automata 0.4.1, regex-syntax 0.8.2)", true),
        ("isolated:regex", "1.10.0 (regex-syntax 0.8.2)", true),
        ("regex@a/b", "1.10.0 (regex-automata 0.4.1, regex-syntax 0.8.3)", false),
        ("regex", "0.1.0", false),
        ("regex-automata/dense@0.4.2", "0.4.2", true),
        ("regex-automata/dense", "0.5.0 (regex-syntax 0.4.0)", false),
        ("regex-automata/dense", "unreleased (regex-syntax 0.4.0)", false),
        ("exec:./run a@b", "unknown", true),
    ] {
        assert_eq!(list.entries[0].affects(engine, version), affected, "{engine} {version}");
    }
}

#[test]
fn each_structure_is_told_from_its_neighbour() {
    for (name, with, without) in [
        ("matches-empty", r"a|\b", r"a\b"),
        ("empty-loop", "(?:a|){2}", "(?:a|)?"),
        ("group-in-loop", "(?:b(a))*", "(a*)"),
        ("branch-in-loop", "(a|b)+", "a|b+"),
        ("nested-repeat", "(?:a?b)?", "a?b?"),
        ("assertion-in-repeat", "(?:^a)?", "^a?"),
        ("zero-count", "a{0}", "a{0,1}"),
        ("case-twins", "A.|[aA]", "(?i)A.|[aA]"),
        ("shared-prefix", "a*b|c|(?:a*)", "a*b|a"),
    ] {
        let has = |text| traits(&sample(text, "").case).iter().any(|t| t.to_string() == name);
        assert!(has(with) && !has(without), "{name}");
    }
}

#[test]
fn a_bad_list_is_refused_with_its_cause() {
    for (from, to, cause) in [
        ("format = 1", "format = 4\nnovelty = 1", "has format 4"),
        ("format = 1", "format = 2", "needs a version in `seen.wrong`"),
        ("reason", "cures = ['unroll']\nreason", "need `format = 2`"),
        ("reason", "cures = ['unrol']\nreason", "list:4: `unrol` is not a cure"),
        ("reason", "seen.right = ['2']\nreason", "so `affects` must leave that out"),
        ("\"loop\"", "\"lop\"", "list:11: `lop` is not a trait"),
        (">=0.4,", "=>0.4,", "list:5: `=>0.4, <0.5` is not a requirement"),
        ("'^..$'", "'('", "list:13: unclosed group"),
        ("lacks", "lack", "list:12: unknown field `lack`"),
        ("'a?a|a?b'", "'a'", "fits its example: it lacks `alternation`"),
    ] {
        let error = list(&LIST.replace(from, to)).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let twice = format!("{LIST}{}", LIST.replace("format = 1", ""));
    assert!(list(&twice).unwrap_err().contains("two entries"));
}

#[test]
fn a_rule_can_ask_for_a_place_or_a_choice_and_anything_needs_evidence() {
    let with = |pattern: &str, cures: &str| {
        list(&format!(
            "format = 2\n[[known]]\nid = 'x'\nreason = ''\naffects = {{ pcre2 = '*' }}\n\
             seen = {{ wrong = ['1'] }}\ncures = [{cures}]\n\
             example = {{ syntax = 'pcre2', regex = '{pattern}', haystack = '' }}\n\
             [[known.when]]\nsymptoms = ['crash']\nallows = ['anything']\n\
             needs = ['possessive in look-behind or capture in negative-look']"
        ))
    };
    assert!(with("(?<=a{1}+)", "'unroll'").is_ok() && with("(?!b(a))", "'unroll'").is_ok());
    for outside in ["(?<=a)a{1}+", "(?=(a))", "((?!a))"] {
        assert!(with(outside, "'unroll'").unwrap_err().contains("it lacks `possessive in"));
    }
    assert!(with("(?!(a))", "").unwrap_err().contains("needs `cures` or a `message`"));
}
