//! `check` and `minimize`. The wrong answers here are those of the locked releases.

use std::process::Command;

use crate::support::{finish, rederive};

#[test]
fn agreement_shows_the_answer_and_exits_0() {
    let ran = rederive(&["check", "(a)+?", "baa"]);
    assert_eq!(ran.code, 0, "{ran:?}");
    assert!(ran.stdout.contains("b«a»«a»  1..2 (groups 1..2), 2..3 (groups 2..3)"), "{ran:?}");
}

#[test]
fn a_known_finding_is_labelled_and_still_exits_1() {
    let ran =
        rederive(&["check", r"(x|y)*\b$", r"xy\x80", "--unescape", "--engine", "regex", "--json"]);
    let finding = &ran.json()["findings"][0];
    assert_eq!((ran.code, &finding["known"]), (1, &true.into()), "{ran:?}");
    assert_eq!(finding["pattern"], r"(x|y)*\b$");
}

#[test]
fn minimize_reaches_the_same_case_from_different_ones() {
    for (pattern, haystack) in [("xy[y-z]", "xxyz"), (r"(?i)(?<n>q\d){2}", "qq2Q3")] {
        let engine = ["--engine", "regex-automata/pikevm", "--anchored", "--json"];
        let ran = rederive(&[&["minimize", pattern, haystack][..], &engine].concat());
        let finding = &ran.json()["findings"][0];
        assert_eq!(ran.code, 1, "{ran:?}");
        assert!(finding["pattern"].as_str().unwrap().len() <= 2, "{ran:?}");
        assert!(finding["haystack"].as_str().unwrap().len() <= 3, "{ran:?}");
    }
    assert_eq!(rederive(&["minimize", "a", "a", "--engine", "regex"]).code, 0);
}

#[test]
fn a_wide_character_that_case_folding_gave_shrinks_to_a_plain_one() {
    for (pattern, haystack) in [(r"(?i)(?-u:\B)|S", "aſa"), (r"(?-u:\B)|(?i:[kx])", "a\u{212a}a")]
    {
        let ran = rederive(&["minimize", pattern, haystack, "--engine", "regex", "--json"]);
        let finding = &ran.json()["findings"][0];
        assert_eq!(finding["pattern"], r"(?-u:\B)|é", "{ran:?}");
        assert_eq!(finding["known"], true, "{ran:?}");
    }
}

#[test]
#[cfg(unix)]
fn the_printed_command_shows_the_finding_again_and_stays_text() {
    let anchored = ["--engine", "regex-automata/pikevm", "--anchored", "--"];
    for args in [
        [&anchored[..], &["-'\u{1b}\\$\\(x\\)", "--'\u{1b}$(x)"]].concat(),
        // These are wrong only as they are spelled.
        vec!["--engine", "regex", "(?x)[!-#]\n0]", ")"],
        vec!["--engine", "regex", "--any-text", "(?x)[&-#a\n-&]", ""],
    ] {
        let first = rederive(&[&["check"], &args[..]].concat());
        assert!(first.code == 1 && !first.stdout.contains('\u{1b}'), "{first:?}");
        let line = first.stdout.lines().find_map(|it| it.strip_prefix("  reproduce  rederive "));
        let script = format!("'{}' {}", env!("CARGO_BIN_EXE_rederive"), line.unwrap());
        let again = finish(Command::new("sh").args(["-c", &script]));
        assert_eq!((again.code, again.stdout), (1, first.stdout));
    }
}

#[test]
fn what_cannot_be_compared_is_undecided() {
    let ran = rederive(&["check", "a", "a", "--anchored", "--engine", "regex", "--json"]);
    assert_eq!((ran.code, &ran.json()["results"][0]["verdict"]), (3, &"unsupported".into()));
}

#[test]
fn bad_input_is_named() {
    for (args, cause) in [
        (&["a(b", "a"][..], "unclosed group at character 2"),
        (&[r"\p{Nope}", "a"], "the pattern is invalid"),
        (&["a", "a", "--bounds", "0..2"], "pass the haystack's 1 bytes"),
        (&["a", "a", "--knob", "nope"], "the knob `nope`"),
        (&["abc", "a", "--max-pattern-bytes", "2"], "more than the limit of 2"),
    ] {
        let ran = rederive(&[&["check"], args].concat());
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{args:?}: {ran:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn patterns_past_a_limit_end_cleanly_within_2_gb() {
    let nested = format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000));
    let out = tempfile::tempdir().unwrap();
    let capped = |args: &[&str]| {
        let script =
            ["-c", "ulimit -v 2000000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_rederive")];
        finish(Command::new("sh").args(script).args(args).current_dir(&out))
    };
    let patterns = [(&*nested, 2), ("((a{1000}){1000}){1000}", 3), ("[ab]*a[ab]{40}", 3)];
    for (pattern, code) in patterns {
        for command in ["check", "minimize"] {
            let ran = capped(&[command, pattern, "aab"]);
            assert_eq!(ran.code, code, "{command} {:.30}: {}{}", pattern, ran.stdout, ran.stderr);
        }
    }
    std::fs::write(out.path().join("list"), patterns.map(|each| each.0).join("\n")).unwrap();
    let ran =
        capped(&["fuzz", "--patterns", "list", "--engine", "regex", "--cases", "4", "--seed", "1"]);
    assert!(ran.code == 0 && ran.stderr.contains("list:1: nesting deeper"), "{ran:?}");
}

#[test]
fn an_agreement_says_what_was_not_judged() {
    let no_rule = "the groups were not judged in full, since the dialect does not fix them all";
    let no_groups = "the groups were not judged, since the engine reported none";
    let no_span =
        "the match's span and its groups were not judged, since the engine reported neither";
    let no_preference = "the match's end and its groups were not judged, since the dialect does \
        not say which match this pattern prefers";
    for (args, reason) in [
        (&["(a?)+", "a", "--engine=oracle/perl"][..], Some(no_rule)),
        (&["(a)", "a", "--engine=regex-automata/dense"], Some(no_groups)),
        (&["a", "a", "--also=b", "--engine=regex"], Some(no_span)),
        (&["(?:x?)+", "ab", "--engine=oracle/oniguruma"], Some(no_preference)),
        (&["(a?)+a", "b", "--engine=oracle/perl"], None),
        (&["(a)", "a", "--engine=oracle/posix"], None),
        (&["(a)", "a", "--engine=regex"], None),
    ] {
        let ran = rederive(&[&["check", "--json"], args].concat());
        let result = &ran.json()["results"][0];
        assert_eq!((ran.code, &result["verdict"]), (0, &"agree".into()), "{ran:?}");
        assert_eq!(result["reason"].as_str(), reason, "{args:?}");
        let text = rederive(&[&["check"], args].concat()).stdout;
        let line = reason.map_or("  agree\n".into(), |reason| format!("  agree: {reason}\n"));
        assert!(text.ends_with(&line), "{text}");
    }
    let shown = rederive(&["check", "(a?)+", "a", "--engine=oracle/perl"]).stdout;
    assert!(shown.starts_with("In the perl dialect: «a»«»  0..1, 1..1\n"), "{shown}");
}
