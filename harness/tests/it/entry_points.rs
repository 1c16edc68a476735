//! Texts that may be invalid, templates, limits, names, partial matches, and open answers.

use serde_json::{Value, json};

use crate::support::{Ran, rederive, runs, text};

/// A runner whose handshake has these lines, and whose reply to each request is what the shell's
/// `case` arms print for it. It compiles anything, unless they say otherwise.
fn scripted(handshake: &str, arms: &str) -> String {
    format!(
        "exec:printf 'rederive-runner 1\\nversion 1\\n{handshake}\\nready\\n'; \
         while read -r line; do case $line in {arms} compile*) echo ok;; end) echo end;; esac; done"
    )
}

fn check(engine: &str, args: &[&str]) -> Ran {
    rederive(&[&["check", "--json", "--syntax=native", "--engine", engine], args].concat())
}

fn finding(engine: &str, args: &[&str]) -> Value {
    let ran = check(engine, args);
    assert_eq!(ran.code, 1, "{ran:?}");
    ran.json()["findings"][0].take()
}

#[test]
fn an_invalid_text_must_be_refused_and_an_unspecified_one_must_not_crash() {
    let engine = |arms| scripted("dialect perl\\nsyntax full\\nany-text", arms);
    let (takes, refuses) = (engine("find*) echo ok;;"), engine("[cf]*) echo refused no;;"));
    let throws = engine("[cf]*) echo crashed IndexError;;");
    for (text, codes) in [("[b-a]", [1, 0, 1]), ("[a-b]", [0, 1, 1]), ("a{2,1}", [0, 0, 1])] {
        let code = |engine: &String| check(engine, &[text, "", "--any-text"]).code;
        assert_eq!([&takes, &refuses, &throws].map(code), codes, "{text}");
    }
    assert_eq!(finding(&takes, &["a)", "", "--any-text"])["symptom"], "acceptance");
}

#[test]
fn a_runner_that_has_not_opted_in_gets_nothing_new() {
    let handshake = "dialect pcre2\\nsyntax full";
    let engine = scripted(handshake, "*) exit 9;;");
    for args in [&["a(*PRUNE)b", ""][..], &[r"\X", ""], &["(*sr:a)", ""], &["(", "", "--any-text"]]
    {
        let ran = check(&engine, args);
        assert_eq!((ran.code, &ran.json()["results"][0]["verdict"]), (3, &json!("unsupported")));
    }
    let named = scripted(&format!("{handshake}\\nconstructs verb"), "find*) echo ok;;");
    assert_eq!(check(&named, &["a(*PRUNE)b", ""]).code, 0);
}

#[test]
fn a_template_is_read_in_each_engines_own_syntax() {
    for (dialect, template, expected) in [
        ("rust", "$1x|${1}x|$$|$n|$2", json!({ "text": "-|ax|$|a|-" })),
        ("node", "$1x|$&|$`|$'|$<n>|$3", json!({ "text": "-ax|a|-|-|a|$3-" })),
        ("python", r"\1x|\g<0>|\g<n>|\n|\2", json!({ "text": r"-ax|a|a|\n|-" })),
        ("perl", r"$1-$&|$`|$+{n}|$+{z}|\1|\\|$3", json!({ "text": r"-a-a|-|a||a|\\|-" })),
        ("java", r"$10|\$|${n}", json!({ "text": "-a0|$|a-" })),
    ] {
        let pattern = if dialect == "python" { "(?P<n>a)(b)?" } else { "(?<n>a)(b)?" };
        let handshake = format!("dialect {dialect}\\noperations substitute\\nmodes legacy");
        let engine = scripted(&handshake, "substitute*) echo ok x;;");
        let found = finding(&engine, &[pattern, "-a-", "--template", template]);
        assert_eq!(found["expected"], expected, "{dialect}");
    }
    let engine = scripted("dialect python\\noperations substitute", "substitute*) echo ok x;;");
    assert_eq!(finding(&engine, &["a", "a", r"--template=\1"])["symptom"], "acceptance");
}

#[test]
fn each_further_operation_has_its_documented_answer() {
    let rows = [
        ("python", "split_at_most", ",", "a,b,c", json!({ "pieces": [[0, 1], [2, 5]] })),
        ("python", "group_texts", "(a)(b)?", "aba", json!({ "text": "a|b;a|;" })),
        ("pcre2", "partial_soft", "abc|b", "ab", json!({ "matches": [[1, 2]] })),
        ("pcre2", "partial_hard", "abc|b", "ab", json!({ "partial": [0, 2] })),
        ("pcre2", "partial_soft", "abc", "-ab", json!({ "partial": [1, 3] })),
        ("pcre2", "partial_hard", "a+", "aa", json!({ "partial": [0, 2] })),
        ("java", "hit_end", "a+", "aa", json!({ "is_match": true })),
    ];
    for (dialect, operation, pattern, haystack, expected) in rows {
        let reply = match operation {
            "hit_end" => "false",
            "group_texts" => "x",
            _ => "",
        };
        let handshake = format!("dialect {dialect}\\noperations {operation}");
        let engine = scripted(&handshake, &format!("{operation}*) echo ok {reply};;"));
        let found = finding(&engine, &[pattern, haystack, "--limit=1"]);
        assert_eq!(found["expected"], expected, "{operation} {pattern}");
    }
}

#[test]
fn a_partial_match_is_not_judged_where_a_test_of_words_is_sent_as_look_around() {
    let handshake = "dialect pcre2\\noperations partial_soft";
    let engine = scripted(handshake, "partial_soft*) echo ok partial 1,1;;");
    for (pattern, code) in [(r"a(?<!\w)", 3), (r"a(?<!\w)(?=\w)", 3), ("ab", 1)] {
        assert_eq!(check(&engine, &[pattern, "a"]).code, code, "{pattern}");
    }
}

#[test]
fn the_shipped_engines_answer_the_further_operations() {
    for (engine, template) in [
        ("regex", "<${n}>"),
        ("regex-lite", "<${n}>"),
        ("node", "<$<n>>"),
        ("java", "<${n}>"),
        ("pcre2", "<${n}>"),
        ("pcre2-16", "<${n}>"),
        ("pcre2-32", "<${n}>"),
        ("python", r"<\g<n>>"),
        ("ruby", r"<\k<n>>"),
        ("go", "<${n}>"),
        ("perl", "<$+{n}>"),
    ] {
        if runs(engine) {
            let case = ["check", "(?P<n>é)b+", "éb éb é", "--limit=1", "--template", template];
            let ran = rederive(&[&case[..], &["--engine", engine]].concat());
            assert_eq!(ran.code, 0, "{ran:?}");
        }
    }
}

#[test]
fn an_open_group_must_hold_a_text_that_its_body_matches_and_another_group_is_judged() {
    // In Perl, what the first group holds after the second iteration is open.
    for (groups, code) in [("0,1,2,3", 0), ("-1,-1,2,3", 0), ("1,2,2,3", 1), ("0,1,-1,-1", 1)] {
        let arms = format!("captures*) echo ok 0,3,{groups};;");
        let engine = scripted("dialect perl\\noperations captures", &arms);
        assert_eq!(check(&engine, &["(?:(a)|b)+(c)", "abc"]).code, code, "{groups}");
    }
}

#[test]
fn a_reference_to_a_group_that_is_not_open_is_judged() {
    let engine = scripted("dialect perl\\nsyntax full", "find*) echo ok 0,2;;");
    let found = finding(&engine, &[r"^(?|(a)|(b))(?|(a)|(b))((\2)*)", "abb"]);
    assert_eq!(found["expected"], json!({ "matches": [[0, 3]] }));
}

#[test]
fn an_open_answer_must_be_the_same_with_a_knob() {
    let engine = |tuned: &str| {
        let arms = format!(
            "compile*fast) g={tuned}; echo ok;; compile*) g=0,1; echo ok;; captures*) echo ok 0,2,$g;;"
        );
        scripted("dialect perl\\noperations captures\\nknobs fast", &arms)
    };
    assert_eq!(check(&engine("0,1"), &["(?:(a)|b)+", "ab"]).code, 0);
    let found = finding(&engine("-1,-1"), &["(?:(a)|b)+", "ab"]);
    assert_eq!(found["tuning"], json!(["fast"]));
    assert_eq!(found["expected"], json!({ "matches": [[[0, 2], [0, 1]]] }));
    assert!(found["rule"].as_str().unwrap().contains("a knob must not change it"), "{found}");
}

#[test]
fn a_bug_of_the_jit_is_known_where_the_jit_is_a_knob() {
    if runs("pcre2-16") {
        let found = finding("pcre2-16", &["(((*ACCEPT))|a)(?(2))", "a"]);
        assert_eq!(found["tuning"], json!(["jit"]));
        assert_eq!(found["known_id"], "jit-refused-accept-keeps-group");
    }
}

#[test]
fn a_template_that_is_perl_code_is_not_run() {
    if runs("perl") {
        let ran = check("perl", &["a", "a", "--template", "@{[ exit 9 ]}"]);
        assert_eq!(ran.code, 0, "{ran:?}");
    }
}

#[test]
fn a_mark_goes_with_its_base_at_javas_word_boundary() {
    let engine = scripted("dialect java\\noperations find_all", "find_all*) echo ok;;");
    let places =
        |pattern| finding(&engine, &[pattern, "a\u{301}\u{301}b \u{301}c"])["expected"].take();
    assert_eq!(places(r"\b"), json!({ "matches": [[0, 0], [6, 6], [9, 9], [10, 10]] }));
    assert_eq!(places(r"\B"), json!({ "matches": [[1, 1], [3, 3], [5, 5], [7, 7]] }));
    // Without those haystacks, the pattern is still regular.
    let claim = ["equiv", r"\ba\b", "a", "--syntax=java", "--method=bisimulation"];
    assert_eq!(rederive(&claim).code, 0);
}

#[test]
fn an_engines_limits_on_look_behind_do_not_apply_to_the_meaning_of_a_construct() {
    let handshake =
        "dialect oniguruma\\nsyntax full\\nconstructs grapheme-cluster segment-boundary";
    let engine = scripted(handshake, "find*) echo ok;;");
    for (pattern, span) in
        [(r"\X", [0, 3]), (r".\y", [1, 3]), (r"\Y", [1, 1]), (r"(?<=.\y)", [3, 3])]
    {
        let found = finding(&engine, &[pattern, "a\u{301}b"]);
        assert_eq!(found["expected"], json!({ "matches": [span] }), "{pattern}");
    }
}

#[test]
fn ruby_need_not_fold_a_class_of_ascii_past_ascii() {
    let engine = scripted("dialect ruby\\nsyntax full", "find*) echo ok;;");
    for (pattern, code) in [(r"\p{ASCII}", 3), ("[[:ascii:]]", 3), ("[a-z]", 1)] {
        assert_eq!(check(&engine, &[pattern, "ſ", "--flags=i"]).code, code, "{pattern}");
    }
}

#[test]
fn a_test_case_for_an_invalid_text_expects_an_error() {
    for (name, dialect, expectation) in [
        ("pcre2", "pcre2", "#   Failed: error"),
        ("perl", "perl", "\t-\tc\t-\t"),
        ("python", "python", "assertRaises(re.error)"),
        ("ruby", "ruby", "assert_raise(RegexpError)"),
        ("java", "java", "expectThrows(PatternSyntaxException.class"),
        ("node", "node", "instanceof SyntaxError"),
        ("regress", "regress", ".is_err()"),
        ("fancy-regex", "fancy-regex", ".is_err()"),
        ("regex-lite", "regex-lite", "compiles = false"),
    ] {
        let engine =
            scripted(&format!("dialect {dialect}\\nsyntax full\\nany-text"), "find*) echo ok;;");
        let out = tempfile::tempdir().unwrap();
        let flags = if matches!(name, "node" | "regress") { "--flags=u" } else { "--flags=" };
        let found = finding(&engine, &["(xyz", "", "--any-text", flags, "--out", text(out.path())]);
        // No shipped engine takes that text, so the finding is put down to one.
        let file = found["file"].as_str().unwrap();
        let stored = std::fs::read_to_string(file).unwrap();
        let stored = stored.replace(&found["engine"].to_string(), &json!(name).to_string());
        std::fs::write(file, stored).unwrap();
        let ran = rederive(&["reproduce", file, "--test"]);
        assert!(ran.stdout.contains(expectation) && ran.stdout.contains("(xyz"), "{name}: {ran:?}");
    }
}

#[test]
fn a_text_that_no_manual_settles_is_unspecified() {
    for (dialect, text) in [
        ("perl", r"\b{1}"),
        ("pcre2", r"(?-0)()"),
        ("pcre2", r"[\k]"),
        ("pcre2", "[:[:]"),
        ("pcre2", "[[=a[=]]"),
        ("pcre2", r"[:a\]:]"),
        ("java", r"[\v-#]"),
        ("java", r"[\x00-\v]"),
        ("pcre2", r"\N{1,,}"),
        ("pcre2", r"\N{1,2,3}"),
        ("java", "(?x)[\\01\n1]"),
        ("java", "(?x)#\u{2028}a"),
        ("java", "[a-&&a]"),
        ("java", r"\P{sc=L atn}"),
        ("java", r"\p{sc:Latn}"),
        ("java", r"\p{s_c=Latn}"),
        ("java", r"\p{gc= L}"),
        ("java", r"\p{IsAlpha-betic}"),
        ("java", "(?x)[a& &b]"),
        ("java", "(?x)[a- ]"),
        ("java", r"\c\Q"),
        ("java", r"\x1\Qa"),
        ("ruby", r"a\g<00>?"),
        ("tre", "(?#)?"),
        ("fancy-regex", r"(?x)\b {start}"),
        ("perl", r"\N(?#){"),
        ("ruby", r"\c?"),
        ("python-regex", r"\g<-1>"),
        ("icu", r"\x"),
        ("icu", "[[a]&[b]]"),
        ("icu", r"[a-\p{]"),
        ("icu", "^?"),
        ("oniguruma", "(?(<)a)"),
        ("oniguruma", "(?(a))"),
        ("oniguruma", "[F-[a]]"),
        ("oniguruma", "[[:alpha:]-a]"),
        ("oniguruma", "\\p{L\t}"),
        ("ruby", "(?<a>(?(<1>)))"),
        ("fancy-regex", r"\b{"),
        ("fancy-regex", "(?(1a)a)"),
        ("python-regex", r"\pc"),
        ("python-regex", "a{s"),
        ("python-regex", "a{(?#)1}"),
        ("python-regex", r"[\400]"),
        ("dotnet", r"\400"),
        ("dotnet", "[A-[]"),
        ("dotnet", "[a-z-[]"),
        ("dotnet", r"[\w-[]"),
        ("dotnet", r"(?<n>a)\<n>"),
        ("dotnet", "\\\u{2028}"),
        ("go", "(?P<n>)(?P<n>)"),
        ("re2", "[1-[:a:]"),
        ("tre", r"\p"),
        ("posix", r"(a)|\1"),
    ] {
        for arms in ["find*) echo ok;;", "[cf]*) echo refused no;;"] {
            let engine = scripted(&format!("dialect {dialect}\\nsyntax full\\nany-text"), arms);
            assert_eq!(check(&engine, &[text, "", "--any-text"]).code, 0, "{dialect} {text}");
        }
    }
}

#[test]
fn a_text_that_is_taken_by_design_gets_the_line_that_drops_its_error() {
    let engine = scripted("dialect perl\\nsyntax full\\nany-text", "find*) echo ok;;");
    let ran =
        rederive(&["check", "[b-a]", "", "--any-text", "--syntax=native", "--engine", &engine]);
    assert!(ran.stdout.contains(r#"errors = ["-reversed-range"]"#), "{ran:?}");
}

#[test]
fn an_answer_that_copies_the_haystack_for_each_match_is_no_flood() {
    if runs("node") {
        let ran = check("node", &["(?=(a+))", &"a".repeat(1000), "--template=$`$'$'"]);
        assert_eq!(ran.code, 0, "{}", ran.stderr);
    }
}

#[test]
fn what_a_manual_leaves_open_is_left_out_in_each_of_its_forms() {
    for (engine, args) in [
        ("oracle/pcre2", &["(*ACCEPT)a", r"\r\n", "--unescape", "--mode=newline-crlf"][..]),
        ("oracle/dotnet", &["(?(?!())|(?(1)a|b))", "a"]),
    ] {
        assert_eq!(check(engine, args).json()["results"][0]["verdict"], "unsupported", "{engine}");
    }
}
