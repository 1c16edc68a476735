//! `equiv`, `subset` and `verify`.

use serde_json::{Value, json};

use crate::support::{Ran, rederive, shared, text};

const COMPLETE_METHODS: [&str; 6] =
    ["antichain", "minimize", "bisimulation", "hopcroft-karp", "congruence", "regular-congruence"];

/// Runs the command with a file of these bytes as its last argument.
fn on_file(args: &[&str], bytes: impl AsRef<[u8]>) -> Ran {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    rederive(&[args, &[text(file.path())]].concat())
}

fn column(ran: &Ran, key: &str) -> Value {
    ran.json()["results"].as_array().unwrap().iter().map(|result| result[key].clone()).collect()
}

fn certificate(args: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    rederive(&[args, &["--certificate", text(&path)]].concat());
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_exit_status_says_whether_the_claim_holds() {
    assert_eq!(rederive(&["equiv", "(a|b)*", "(a*b)*a*"]).code, 0);
    assert_eq!(rederive(&["subset", r"-?\d+", r"[-\w]*"]).code, 0);
    let ran = rederive(&["equiv", r"\d+", r"\d*"]);
    assert_eq!((ran.code, &*ran.stdout), (1, "not equivalent: only the right matches \"\"\n"));
    let ran = rederive(&["equiv", "a", "(b"]);
    assert!(ran.code == 2 && ran.stderr.contains("on the right: unclosed group"), "{ran:?}");
    let ran = rederive(&["equiv", "a(b|c)d", "abd|acd", "--method", "bisimilarity", "--json"]);
    assert_eq!((ran.code, &ran.json()["holds"]), (3, &Value::Null));
}

#[test]
fn a_false_claim_has_a_shortest_witness_by_every_method() {
    for method in COMPLETE_METHODS {
        let pair = ["equiv", "ab*(a+b)*b", "aa*(b*a)*b", "--notation", "textbook", "--json"];
        let ran = rederive(&[&pair[..], &["--method", method]].concat());
        let answer = ran.json();
        assert_eq!((ran.code, &answer["holds"]), (1, &json!(false)));
        assert_eq!([&answer["witness"], &answer["witness_in"]], ["abb", "left"]);
    }
}

#[test]
fn a_witness_stays_text_whatever_its_bytes() {
    let witness = |left| rederive(&["subset", left, "a", "--json"]).json();
    assert_eq!(witness(r"\x1B\\")["witness"], "\u{1b}\\");
    assert_eq!(witness(r"(?-u:\xFF)")["witness"], r"\xFF");
    assert_eq!(witness(r"(?-u:\xFF)")["witness_escaped"], true);
    assert!(rederive(&["subset", r"\x1B", "a"]).stdout.ends_with("\"\\x1B\"\n"));
}

#[test]
fn textbook_notation_has_tests_an_alphabet_and_errors_that_point() {
    let textbook = |args: &[&str]| rederive(&[&["equiv", "--notation", "textbook"], args].concat());
    assert_eq!(textbook(&["[p]a", "[p]a[p]", "--json"]).json()["witness"], "[p] a [!p]");
    assert_eq!(textbook(&["~∅", "a*"]).code, 0);
    assert_eq!(textbook(&["~∅", "a*", "--alphabet", "ab", "--json"]).json()["witness"], "b");
    assert!(textbook(&["a", "ε+*a"]).stderr.ends_with("\n  ε+*a\n    ^\n"));
    assert_eq!(rederive(&["equiv", "a", "a", "--alphabet", "ab"]).code, 2);
}

#[test]
fn a_file_of_pairs_reads_the_same_however_it_was_saved() {
    let lines = [
        r#"{"left": "é ", "right": "é"}"#,
        r#"{"left": "a", "right": "a*", "relation": "subset", "note": 1}"#,
    ];
    let windows = format!("\u{FEFF}{}\r\n \r\n\r\n{}", lines[0], lines[1]);
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [(lines.join("\n") + "\n").into_bytes(), windows.into_bytes(), utf16] {
        let ran = on_file(&["equiv", "--json", "--file"], saved);
        assert_eq!((ran.code, column(&ran, "holds")), (1, json!([false, true])));
        assert_eq!(column(&ran, "witness"), json!(["é", null]));
    }
}

#[test]
fn a_bad_line_is_named_and_the_others_are_decided() {
    let good = br#"{"left": "a", "right": "a|a"}"#;
    let bad: [&[u8]; 4] = [br#"{"left": "a"}"#, b"\xE9", br#"{"left": "(", "right": ""}"#, b"3"];
    let ran = on_file(&["equiv", "--json", "--file"], [&bad[..], &[good]].concat().join(&b'\n'));
    assert_eq!((ran.code, column(&ran, "holds")), (2, json!([null, null, null, null, true])));
    for cause in [":1: missing field `right`", ":2: the text is", ":3: on the left", ":4: invalid"]
    {
        assert!(ran.stderr.contains(cause), "{cause} {ran:?}");
    }
    assert_eq!(on_file(&["equiv", "--file"], "\n").code, 2);
}

#[test]
fn an_answer_against_the_files_own_is_a_disagreement() {
    let ran = on_file(&["subset", "--file"], r#"{"left": "a", "right": "a*", "holds": false}"#);
    assert!(ran.code == 1 && ran.stdout.contains("the file says otherwise"), "{ran:?}");
}

#[test]
fn every_shared_pair_is_answered_rightly_and_every_true_one_certified() {
    let Some(path) = shared("equivalence/pairs.jsonl") else { return };
    let pairs = std::fs::read_to_string(&path).unwrap();
    let expected = |line| serde_json::from_str::<Value>(line).unwrap()["holds"].clone();
    let expected: Vec<_> = pairs.lines().map(expected).collect();
    let ran = rederive(&["equiv", "--json", "--file", text(&path)]);
    assert_eq!(column(&ran, "holds"), json!(expected));
    let ran = on_file(&["verify", "--json"], certificate(&["equiv", "--file", text(&path)]));
    let proved = expected.iter().filter(|&holds| holds == true).count();
    assert_eq!((ran.code, column(&ran, "valid")), (0, json!(vec![true; proved])));
}

#[test]
fn the_certificate_of_every_method_is_accepted() {
    for method in COMPLETE_METHODS {
        let rust = ["equiv", r"\b(\w|-)+", r"\w[-\w]*", "--method", method];
        let textbook = ["subset", "(0[p])*", "~1+1", "--notation=textbook", "--alphabet=01"];
        for args in [&rust[..], &[&textbook[..], &rust[3..]].concat()] {
            let ran = on_file(&["verify"], certificate(args));
            assert!(ran.code == 0 && ran.stdout.starts_with("valid: "), "{ran:?}");
        }
    }
}

/// Stored files must stay valid, so this one is written out and not made afresh.
const VERSION_1: &str = r#"{
  "format": "rederive-certificate", "version": 1,
  "relation": "subset", "left": "(ba)*", "right": "(b*a)*", "notation": "rust", "alphabet": "",
  "up_to": "inclusion",
  "terms": ["letters 0", "letters 1", "concat 1 0", "repeat 2 0", "concat 0 3",
            "repeat 1 0", "concat 5 0", "repeat 6 0", "concat 6 7"],
  "pairs": [[[3], [7]], [[4], [8]]]
}"#;

#[test]
fn a_damaged_certificate_is_refused_and_a_newer_one_is_named() {
    assert_eq!(on_file(&["verify"], VERSION_1).code, 0);
    assert_eq!(
        on_file(&["verify"], format!("\u{FEFF}{}", VERSION_1.replace('\n', "\r\n"))).code,
        0
    );
    for (sound, damaged, code, cause) in [
        (", [[4], [8]]", "", 1, "derivatives of pair 0"),
        (r#""subset""#, r#""equiv""#, 1, "does not follow"),
        ("(b*a)*", "(b*a)+", 1, "does not follow"),
        ("concat 6 7", "concat 6 9", 1, "term 8 is malformed"),
        ("(ba)*", "(ba", 2, "unclosed group"),
        ("inclusion", "faith", 2, "no kind of relation"),
        (r#""version": 1"#, r#""version": 2"#, 2, "has version 2"),
        (r#""version": 1"#, r#""version": 3"#, 2, "reads versions 1 to 2"),
        ("rederive-certificate", "other", 2, "not a certificate"),
        ("]]]\n}", "]]", 2, "line 7"),
        (VERSION_1, "", 2, "no certificate"),
    ] {
        let ran = on_file(&["verify"], VERSION_1.replace(sound, damaged));
        assert!(ran.code == code && (ran.stdout.clone() + &ran.stderr).contains(cause), "{ran:?}");
    }
    assert_eq!(on_file(&["verify", "--max-steps", "10"], VERSION_1).code, 3);
}

#[test]
fn no_file_is_lost_to_a_certificate() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (path, pairs) = (text(file.path()), r#"{"left": "a", "right": "a"}"#);
    std::fs::write(path, pairs).unwrap();
    assert_eq!(rederive(&["equiv", "--file", path, "--certificate", path]).code, 2);
    assert_eq!(rederive(&["equiv", "a", "b", "--certificate", path]).code, 1);
    assert_eq!(std::fs::read_to_string(path).unwrap(), pairs);
}
