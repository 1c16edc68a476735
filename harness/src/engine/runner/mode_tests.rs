//! Each mode changes an answer, in the dialect and in the engine alike.

use std::io::Write;

use rederive_oracle::Budget;

use crate::case::{Case, Operation};
use crate::check::{Meaning, Reference, Verdict, check};
use crate::engine::{Engine, builtin, names, open};

/// A mode, a pattern in the engine's syntax, a haystack, and the first match in that mode.
type Row = (&'static str, &'static str, &'static str, Option<(usize, usize)>);

const PCRE2: &[Row] = &[
    ("ucp", r"\w", "é", Some((0, 2))),
    ("no-utf", "(?i)é|.b", "ÉÿÉb", Some((4, 7))),
    ("unset-references", r"(a)?\1b", "b", Some((0, 1))),
    ("dupnames", r"(?:(?<n>a)|(?<n>b))\k<n>", "bb", Some((0, 2))),
    ("notbol", "(?m)^a", "a\na", Some((2, 3))),
    ("noteol", "a$", "a\n", None),
    ("end-anchored", "a|ab", "ab", Some((0, 2))),
    ("newline-cr", "(?m)^b", "a\nb\rb", Some((4, 5))),
    ("newline-crlf", "a.+", "a\n\r\r\n", Some((0, 3))),
    ("newline-anycrlf", "a.+", "a\x0B\r", Some((0, 2))),
    ("newline-any", "a$", "a\u{2028}", Some((0, 1))),
    ("newline-nul", ".+", "a\n\0", Some((0, 2))),
    ("dfa", "a|ab", "ab", Some((0, 2))),
];

const JAVASCRIPT: &[Row] =
    &[("legacy", r"\p{L}", "p{L}", Some((0, 4))), ("v", "[a&&b]", "a", None)];

const PYTHON: &[Row] = &[
    ("ascii", r"\w", "éa", Some((2, 3))),
    ("bytes", r"\xff\W", "éÿé", Some((2, 6))),
    ("fullmatch", "a|ab", "ab", Some((0, 2))),
    ("version1", "[a&&b]", "a", None),
];

const JAVA: &[Row] = &[
    ("unicode-case", "(?i)é", "É", Some((0, 2))),
    ("unicode-class", r"\w", "é", Some((0, 2))),
    ("unix-lines", ".", "\r", Some((0, 1))),
    ("matches", "a|ab", "ab", Some((0, 2))),
];

const OTHERS: &[Row] = &[
    ("a", r"\w", "é", None),
    ("basic", r"\(a\)\{2\}b+", "aab+", Some((0, 4))),
    ("aa", "(?i)k", "\u{212A}", None),
    ("longest", "a|ab", "ab", Some((0, 2))),
    ("ascii-word", r"\w", "é", None),
    ("ascii-digit", r"\d", "٣", None),
    ("ascii-space", r"\s", "\u{A0}", None),
    ("ascii-posix", "[[:alpha:]]", "é", None),
    ("ascii", "[[:alpha:]]", "é", None),
    ("unicode", r"\w", "é", Some((0, 2))),
    ("bytes", r"\W\w", "éa", Some((0, 3))),
    ("oniguruma", "a{2}?b", "b", Some((0, 1))),
];

fn rows(engine: &str) -> &'static [Row] {
    match engine {
        "pcre2" | "pcre2-jit" | "pcre2-16" | "pcre2-32" => PCRE2,
        "node" | "bun" | "regress" => JAVASCRIPT,
        "python" | "python-regex" => PYTHON,
        "java" | "icu" => JAVA,
        _ => OTHERS,
    }
}

fn installed(spec: &str) -> Option<Box<dyn Engine>> {
    let skip = |error| {
        assert!(std::env::var_os("CI").is_none(), "CI must run this test, but {error}");
        let _ = writeln!(std::io::stderr(), "skipped a test of modes: {error}");
    };
    open(spec).map_err(skip).ok()?.pop()
}

fn case(engine: &dyn Engine, mode: &str, pattern: &str, haystack: &[u8]) -> Case {
    let modes = vec![mode.to_owned()];
    let dialect = engine.info().dialect.in_modes(&modes).unwrap();
    Case { modes, ..Case::new(dialect.parse_spelling(pattern, "").unwrap(), haystack) }
}

/// `Err` where the dialect gives no answer.
fn first_match(case: &Case, engine: &dyn Engine) -> Result<Option<(usize, usize)>, ()> {
    let meaning = Meaning::of(case, &engine.info().dialect).map_err(drop)?;
    let mut reference = Reference::new(case, &meaning, Budget::default()).map_err(drop)?;
    reference.covers(0).map_err(drop)?;
    Ok(reference.matches(0).unwrap().first().map(|found| (found.span.start, found.span.end)))
}

#[test]
fn every_mode_changes_an_answer_in_the_dialect_and_the_engine_alike() {
    for name in names().filter(|name| !builtin::NAMES.contains(name)) {
        let Some(mut engine) = installed(name) else { continue };
        for mode in engine.info().abilities.modes.clone() {
            let rows: Vec<_> = rows(name).iter().filter(|row| row.0 == mode).collect();
            // These have tests of their own.
            if ["invalid-utf", "latin-1", "every-start"].contains(&mode.as_str()) {
                continue;
            }
            assert!(!rows.is_empty(), "{name}'s mode {mode} has no row");
            for &(_, pattern, haystack, expected) in rows {
                let case = case(&*engine, &mode, pattern, haystack.as_bytes());
                let plain = Case { modes: Vec::new(), ..case.clone() };
                assert_eq!(first_match(&case, &*engine), Ok(expected), "{name} {mode}");
                assert_ne!(first_match(&plain, &*engine), Ok(expected), "{name} without {mode}");
                assert_eq!(check(&case, &mut *engine), Ok(Verdict::Agree), "{name} {mode}");
            }
        }
    }
}

#[test]
fn pcre2_searches_invalid_utf8_in_that_mode_alone() {
    let Some(mut engine) = installed("pcre2") else { return };
    let mut case = case(&*engine, "invalid-utf", r"\b.+", b"\xFFa\xC3b");
    case.options.utf8 = false;
    assert_eq!(first_match(&case, &*engine), Ok(Some((1, 2))));
    assert_eq!(check(&case, &mut *engine), Ok(Verdict::Agree));
    case.modes.clear();
    assert!(matches!(check(&case, &mut *engine), Ok(Verdict::Unsupported(_))));
}

#[test]
fn pcre2_may_pass_over_a_verb_except_when_it_must_try_every_start() {
    let Some(mut engine) = installed("pcre2") else { return };
    let mut case = case(&*engine, "every-start", "(*COMMIT)b", b"ab");
    case.operations = vec![Operation::IsMatch];
    for is_match in [false, true] {
        let reply = crate::check::reply(&case, &mut *engine, Budget::default());
        assert_eq!(reply, Ok(Some(Ok(crate::engine::Answer::Bool(is_match)))));
        assert_eq!(check(&case, &mut *engine), Ok(Verdict::Agree));
        case.modes.clear();
    }
}

#[test]
fn re2_reads_each_letter_of_latin_1_as_one_byte() {
    let Some(mut engine) = installed("re2") else { return };
    // In UTF-8 it finds `\B` inside the letter too.
    let narrow = case(&*engine, "latin-1", r"\xe9.|\B", "aéÿaéa".as_bytes());
    assert_eq!(first_match(&narrow, &*engine), Ok(Some((1, 5))));
    assert_eq!(check(&narrow, &mut *engine), Ok(Verdict::Agree));
    let wide = case(&*engine, "latin-1", ".", "中".as_bytes());
    assert!(matches!(check(&wide, &mut *engine), Ok(Verdict::Unsupported(_))));
}

#[test]
fn a_mode_goes_only_to_an_engine_that_offers_it_and_not_with_one_that_it_excludes() {
    let Some(mut jit) = installed("pcre2-jit") else { return };
    let mut case = Case { operations: vec![Operation::Find], ..case(&*jit, "dfa", "a", b"a") };
    let unsupported = |reason: &str| Ok(Verdict::Unsupported(reason.into()));
    assert_eq!(check(&case, &mut *jit), unsupported("a mode that it lacks"));
    case.modes = vec!["newline-any".into(), "newline-cr".into()];
    assert_eq!(check(&case, &mut *jit), unsupported("modes that do not go together"));
}

#[test]
fn named_classes_keep_their_case_where_the_release_says_so() {
    let holds = |dialect, version, mode: &[String], pattern: &str, haystack| {
        let dialect = crate::dialect::Dialect::named(dialect).unwrap().for_version(version);
        let case = Case { modes: mode.to_vec(), ..Case::new(pattern.parse().unwrap(), haystack) };
        let meaning = Meaning::of(&case, &dialect).unwrap();
        !Reference::new(&case, &meaning, Budget::default()).unwrap().matches(0).unwrap().is_empty()
    };
    assert!(!holds("java", "11.0.13", &[], "(?i)[[:upper:]]", "a"));
    assert!(holds("java", "17.0.15", &[], "(?i)[[:upper:]]", "a"));
    assert!(!holds("pcre2", "10.42", &["ucp".into()], "(?i)[[:lower:]]", "A"));
    // Its manual says so from 10.45 on, and the engine is listed as wrong.
    assert!(holds("pcre2", "10.46", &["ucp".into()], "(?i)[[:lower:]]", "A"));
    assert!(holds("pcre2", "10.42", &[], "(?i)[[:lower:]]", "A"));
}
