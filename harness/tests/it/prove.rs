//! `rederive prove`, and the proofs and laws of a campaign.

use serde_json::{Value, json};

use crate::support::{Ran, command, finish, rederive, text};

fn counts(ran: &Ran) -> [u64; 4] {
    let json = ran.json();
    ["proved", "refuted", "undecided", "unsupported"].map(|key| json[key].as_u64().unwrap())
}

fn prove_file(bytes: &[u8], more: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("patterns.txt");
    std::fs::write(&path, bytes).unwrap();
    finish(command().args(["prove", "--file", text(&path)]).args(more))
}

#[test]
fn a_proof_names_each_dfa_and_the_haystacks_that_it_covers() {
    let ran = rederive(&["prove", r"\b(a|ab)c?", "--json"]);
    assert_eq!((ran.code, counts(&ran)), (0, [1, 0, 0, 0]));
    let result = &ran.json()["results"][0];
    assert_eq!(result["haystacks"], "ascii");
    let dfas = result["dfas"].as_array().unwrap();
    assert!(dfas.len() == 12 && dfas.iter().all(|dfa| dfa["pairs"].as_u64() > Some(3)));

    assert!(rederive(&["prove", "-?é"]).stdout.contains("haystacks: all valid UTF-8"));
    for args in [&["prove", "é", "--bytes"][..], &["prove", r"(?-u:\xFF)"]] {
        assert!(rederive(args).stdout.contains("haystacks: all bytes"));
    }
}

/// The built-in list says when this bug of `regex-syntax` is gone.
#[test]
fn a_refutation_is_shrunk_labelled_and_saved() {
    let folder = tempfile::tempdir().unwrap();
    let pattern = r"x{20}[^a\x{D7FF}\x{E000}]+y";
    let ran = rederive(&["prove", pattern, "--json", "--out", text(folder.path())]);
    assert_eq!((ran.code, counts(&ran)), (1, [0, 1, 0, 0]));
    let finding = &ran.json()["findings"][0];
    assert_eq!(finding["pattern"], r"[^\x{D7FF}\x{E000}]");
    assert_eq!(finding["known"], true);
    assert_eq!(rederive(&["replay", finding["file"].as_str().unwrap()]).code, 1);
}

#[test]
fn a_file_gives_the_same_results_however_it_was_saved() {
    let results = |bytes: &[u8], jobs| -> Vec<Value> {
        let ran = prove_file(bytes, &["--json", "--jobs", jobs]);
        assert_eq!(ran.code, 0, "{ran:?}");
        let row = |row: &Value| json!([row["line"], row["pattern"], row["verdict"]]);
        ran.json()["results"].as_array().unwrap().iter().map(row).collect()
    };
    let wanted = [
        json!([1, " a+ ", "proved"]),
        json!([3, "(?=a)", "unsupported"]),
        json!([4, "é", "proved"]),
    ];
    let windows = "\u{FEFF} a+ \r\n\r\n(?=a)\r\né";
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(results(" a+ \n\n(?=a)\né\n".as_bytes(), "1"), wanted);
    assert_eq!(results(windows.as_bytes(), "2"), wanted);
    assert_eq!(results(&utf16, "8"), wanted);
}

#[test]
fn a_bad_line_is_named_and_loses_no_other() {
    let ran = prove_file(b"a\n\xE9\n(\nb", &[]);
    assert_eq!(ran.code, 2);
    assert!(ran.stderr.contains("patterns.txt:2: the text is neither"), "{ran:?}");
    assert!(ran.stdout.contains("patterns.txt:3: unsupported: unclosed group"), "{ran:?}");
    assert!(ran.stdout.contains("2 proved, 0 refuted, 0 undecided, 1 unsupported"), "{ran:?}");
}

#[test]
fn nothing_proved_is_never_success() {
    assert_eq!(prove_file(b"(?=a)", &[]).code, 3);
    assert_eq!(prove_file(b"\n", &[]).code, 2);
    assert_eq!(rederive(&["prove", "("]).code, 2);
    assert_eq!(rederive(&["prove", r"\p{Nope}"]).code, 2);
    assert_eq!(rederive(&["prove"]).code, 2);
}

#[test]
#[cfg(target_os = "linux")]
fn huge_patterns_are_refused_or_undecided_within_two_gigabytes() {
    let capped = |pattern: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"ulimit -v 2000000 && exec "$@""#, "sh"]);
        finish(shell.arg(command().get_program()).args(["prove", pattern]))
    };
    let nested = capped(&format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000)));
    assert!(nested.code == 2 && nested.stderr.contains("--max-nesting"), "{}", nested.code);
    for pattern in ["((a{1000}){1000}){1000}", "[ab]*a[ab]{40}"] {
        let ran = capped(pattern);
        assert!(ran.code == 3 && ran.stdout.starts_with("undecided"), "{ran:?}");
    }
}

#[test]
fn a_campaign_uses_laws_and_proves_only_what_its_engines_claim() {
    let summary = |engine| -> Value {
        let folder = tempfile::tempdir().unwrap();
        let out = text(folder.path());
        rederive(&["fuzz", "--engine", engine, "--cases", "320", "--seed", "1", "--out", out]);
        let run = std::fs::read_dir(folder.path().join("runs")).unwrap().next().unwrap().unwrap();
        serde_json::from_slice(&std::fs::read(run.path()).unwrap()).unwrap()
    };
    let [lazy, syntax, plain] =
        ["regex-automata/hybrid", "regex-syntax", "regex-automata/pikevm"].map(summary);
    assert!(lazy["proofs"]["DFAs proved"].as_u64() > Some(0), "{lazy}");
    assert!(syntax["proofs"]["HIR proved"].as_u64() > Some(0), "{syntax}");
    let proofs = plain["proofs"].as_object().unwrap();
    assert!(proofs.contains_key("NFA proved") && proofs.keys().all(|key| key.starts_with("NFA")));
    assert!(plain["sources"]["proved rewrite"].as_u64() > Some(0), "{plain}");
    assert!(plain["sources"]["axiom"].as_u64() > Some(0), "{plain}");
}
