//! `equiv` on matches, across dialects and with placeholders, and its certificates.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Ran, rederive, skip_outside_ci, text};

fn equiv(left: &str, right: &str, more: &str) -> Ran {
    rederive(&[&["equiv", left, right], &more.split_whitespace().collect::<Vec<_>>()[..]].concat())
}

fn answer(left: &str, right: &str, more: &str) -> Value {
    equiv(left, right, &format!("{more} --json --no-confirm")).json()
}

fn on_file(args: &str, contents: &str) -> Ran {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    rederive(&args.split(' ').chain([text(file.path())]).collect::<Vec<_>>())
}

#[test]
fn the_rewrites_behind_real_bugs_are_refuted() {
    let factored = answer("a?a|a?b", "a?(?:a|b)", "--same matches");
    assert_eq!(answer("a?a|a?b", "a?(?:a|b)", "")["holds"], true);
    assert_eq!(
        ["holds", "witness", "left_span", "right_span"].map(|key| &factored[key]),
        [&json!(false), &json!("ab"), &json!([0, 1]), &json!([0, 2])]
    );
    for (left, right, flags, values) in [
        (
            "xy|xz",
            "x(?:y|z)",
            "--for-any xyz --instances 20000",
            json!({ "x": "a?", "y": "a", "z": "b" }),
        ),
        ("(?:x+?)*", "(?:x+?)?", "--for-any x", json!({ "x": "a" })),
        ("x*y?x+", "(?:x*y)?x+", "--for-any xy", json!({ "x": "a??", "y": "b" })),
    ] {
        let found = answer(left, right, &format!("--same matches {flags}"));
        assert_eq!((&found["holds"], &found["counterexample"]["values"]), (&json!(false), &values));
    }
    let moved = answer("(x?)+", "(x*)", "--same groups --for-any x --syntax pcre2");
    assert_eq!((&moved["holds"], &moved["witness"]), (&json!(false), &json!("a")));
}

#[test]
fn groups_are_proved_searched_or_shown_to_differ() {
    let groups = |left, right| {
        let answer = answer(left, right, "--same matches --syntax pcre2");
        assert_eq!(answer["holds"], true, "{answer}");
        answer["groups"]["verdict"].clone()
    };
    assert_eq!(groups("(a+)b", "(aa*+)b"), "proved");
    assert_eq!(groups("(?=(a+))a", "(?=(aa*))a"), "searched");
    assert_eq!(groups("(?=(a+))a", "(?=(a+?))a"), "differ");
    assert_eq!(groups("(a)*", "(a*)"), "differ");
    assert_eq!(groups("(a)", "a"), "skipped");
    assert_eq!(equiv("(a)*", "(a*)", "--same groups").code, 1);
}

#[test]
fn look_around_is_decided_in_each_sense_and_references_never_hold() {
    let code = |command, left, right, same| {
        rederive(&[command, left, right, "--same", same, "--syntax", "pcre2", "--no-confirm"]).code
    };
    assert_eq!(code("equiv", r"(?=.*\d)[a-z\d]{2}", r"\d[a-z\d]|[a-z]\d", "words"), 0);
    assert_eq!(code("equiv", r"(?=.*\d)[a-z\d]{2}", r"\d[a-z\d]|[a-z]\d", "matches"), 1);
    assert_eq!(code("equiv", r"(?<!\w)a++(?!\w)", r"\ba+\b", "matches"), 0);
    assert_eq!(code("subset", "(?>a|ab)c", "(?:a|ab)c", "words"), 0);
    assert_eq!(code("subset", "(?:a|ab)c", "(?>a|ab)c", "words"), 1);
    assert_eq!(code("subset", r"\Aab", "ab|a", "matches"), 0);
    assert_eq!(code("subset", r"\Aab", "a|ab", "matches"), 1);
    assert_eq!(code("equiv", r"(a)\1", "(a)a", "matches"), 3);
    assert_eq!(code("equiv", r"(.)\1", "(.).", "words"), 1);
    assert_eq!(code("equiv", "a(*SKIP)b", "ab", "matches"), 3);

    let regex = |more: &[&str]| {
        rederive(&[&["automaton", "--format", "regex", "--minimize"], more].concat())
    };
    let words = regex(&["(?!ab)[ab]{2}", "--syntax", "node", "--flags", "u"]);
    assert_eq!(equiv(words.stdout.trim(), "aa|ba|bb", "").code, 0, "{words:?}");
    let marked = regex(&["a+", "--same", "matches"]);
    assert_eq!(
        equiv(marked.stdout.trim(), "[^a⟨⟩]*⟨a+⟩(?:[^a⟨⟩][^⟨⟩]*)?", "").code,
        0,
        "{marked:?}"
    );
}

#[test]
fn each_side_has_its_own_dialect() {
    let port = |pattern, from, to| {
        answer(pattern, pattern, &format!("--same matches --syntax {from} --syntax {to}"))
    };
    assert_eq!(port(r"\d+", "python", "node")["witness"], "٠");
    assert_eq!(port("a$", "pcre2", "go")["witness"], "a\n");
    assert_eq!(port("(?:a?b??)*", "pcre2", "node")["witness"], "b");
    assert_eq!(port("a|ab", "posix", "go")["witness"], "ab");
    assert_eq!(port("[a-z]+", "pcre2", "go")["holds"], true);
    assert!(port("[^a]", "pcre2", "node")["except"][0].as_str().unwrap().contains("code units"));
    assert_eq!(
        answer("k", "k", "--same matches --syntax node --flags i --flags iu")["witness"],
        "\u{212A}"
    );

    let list = on_file(
        "equiv --same matches --syntax pcre2 --syntax go --no-confirm --file",
        "a+\na$\n(?=a)\n",
    );
    let summary = "1 true, 1 false, 0 undecided, 0 unreadable; 1 not taken by both sides\n";
    assert!(list.code == 1 && list.stdout.ends_with(summary), "{list:?}");
}

#[test]
fn installed_engines_confirm_a_witness() {
    for same in ["words", "matches", "groups"] {
        let answer = equiv(
            r"(\d+)",
            r"(\d+)",
            &format!("--same {same} --syntax python --syntax node --json"),
        )
        .json();
        if answer["engines"].as_array().unwrap().iter().any(|engine| engine["version"].is_null()) {
            return skip_outside_ci("python3 or node is not there");
        }
        assert_eq!(answer["confirmed"], true, "{answer}");
    }
}

#[test]
fn a_true_rule_is_undecided_and_says_how_far_it_looked() {
    let tried = answer(
        r"[x]\x78x+",
        r"[x]\x78xx*",
        "--same matches --for-any x --instances 50 --syntax pcre2",
    );
    assert_eq!((&tried["holds"], &tried["tried"]["size"]), (&Value::Null, &json!(1)), "{tried}");
    assert_eq!(answer("[x]x", "[x]a", "--for-any x")["counterexample"]["left"], "[x]b");
}

#[test]
fn flags_that_cannot_apply_are_refused_by_name() {
    for (flags, cause) in [
        ("--for-any q", "`q` is on neither side"),
        ("--syntax klingon", "there is no dialect"),
        ("--syntax go --syntax go --syntax go", "at most once"),
        ("--same matches --method minimize", "--method"),
        ("--same matches --notation textbook", "textbook"),
        ("--syntax go --engine regex", "neither side"),
        ("--syntax node --flags Q", "Q"),
    ] {
        let ran = equiv("a", "a", flags);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_certificate_proves_its_own_claim_and_no_stronger_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    let certificate = |left, right, flags: &str| {
        assert_eq!(equiv(left, right, &format!("{flags} --certificate {}", text(&path))).code, 0);
        let certificate = std::fs::read_to_string(&path).unwrap();
        assert_eq!(on_file("verify", &certificate).code, 0, "{certificate}");
        certificate
    };
    let refused = |certificate: &str, from, to| {
        assert!(certificate.contains(from), "{certificate}");
        assert_eq!(on_file("verify", &certificate.replacen(from, to, 1)).code, 1, "{from}");
    };
    let spans =
        certificate(r"(?<!a)(a)*+\z", "(?<!a)(a*)$", "--same matches --syntax pcre2 --syntax node");
    refused(&spans, "\"matches\"", "\"groups\"");
    refused(&spans, "\"node\"", "\"python\"");
    refused(&spans, "agree", "never");
    refused(&certificate("a|ab", "ab|a", "--syntax go"), "\"words\"", "\"matches\"");
    refused(&certificate("(?=a)(?:a|ab)", "ab|a", "--syntax pcre2"), "\"words\"", "\"matches\"");
    refused(&certificate("(a+)", "(aa*)", "--same groups"), "(aa*)", "a(a*)");
}

#[test]
fn certificates_of_the_first_release_still_verify() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/released/certificates.jsonl");
    let ran = rederive(&["verify", text(&path)]);
    assert_eq!((ran.code, ran.stdout.matches("valid: ").count()), (0, 11), "{ran:?}");
}

#[test]
fn the_nfa_is_proved_where_the_dfas_are_too_large() {
    let pattern = r"foo.{0,200}bar(\d+)";
    let all = rederive(&["prove", pattern, "--max-states", "20000", "--json"]).json();
    assert_eq!([&all["proved"], &all["undecided"], &all["nfa_proved"]], [0, 1, 1]);
    assert_eq!(rederive(&["prove", pattern, "--nfa-only"]).code, 0);
}

#[test]
fn prove_and_compare_read_other_syntaxes() {
    let list =
        on_file("prove --nfa-only --syntax pcre2 --flags i --json --file", "\\Qa+\\E\n(?=a)\n")
            .json();
    assert_eq!([&list["nfa_proved"], &list["unsupported"]], [1, 1], "{list}");
    assert_eq!(rederive(&["compare", r"\Qa+\E", "--syntax", "pcre2"]).code, 0);
    assert_eq!(rederive(&["compare", "(?=a)", "--syntax", "pcre2"]).code, 2);
}
