//! Dialects that users write.

use std::fs;

use crate::support::{rederive, text};

const LONGEST: &str =
    "format = 1\nname = 'mine'\nbase = 'rust'\n\n[meaning]\npreference = 'leftmost-longest'\n";

#[test]
fn every_built_in_file_is_one_that_a_user_could_write() {
    let folder = tempfile::tempdir().unwrap();
    let listed = rederive(&["dialect", "list", "--json"]).json()["dialects"].take();
    assert_eq!(listed.as_array().unwrap().len(), rederive::dialect::Dialect::names().count());
    for name in rederive::dialect::Dialect::names() {
        let path = folder.path().join("copy.toml");
        fs::write(&path, rederive(&["dialect", "show", name]).stdout).unwrap();
        let built_in = rederive::dialect::Dialect::named(name).unwrap().with_all_constructs();
        assert_eq!(rederive::dialect::Dialect::from_file(&path), Ok(built_in));
    }
}

#[test]
fn a_mistake_gets_the_file_the_line_and_the_choices() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    for (right, wrong, message) in [
        (
            "longest",
            "widest",
            "mine.toml:6: unknown variant `leftmost-widest`, expected one of `leftmost-first`,",
        ),
        (
            "preference",
            "prefers",
            "mine.toml:6: unknown field `prefers`, expected one of `linear-time`,",
        ),
        (
            "'rust'",
            "'rusty'",
            "mine.toml:3: there is no dialect `rusty`: the dialects are rust, dotnet, go,",
        ),
        ("format = 1", "format = 3", "mine.toml:1: this rederive reads formats 1 to 2, not 3"),
        ("base = 'rust'", "", "mine.toml:1: the file needs a `base`, one of rust,"),
        (
            "\n\n",
            "\nsyntax.forms = ['+(?=', '+(?']\n",
            r"mine.toml:4: unknown name `(?`, expected one of `\n`,",
        ),
        ("\n\n", "\nsyntax.flags.q = '+quick'\n", "mine.toml:4: `quick` is not a mode"),
    ] {
        fs::write(&path, LONGEST.replace(right, wrong)).unwrap();
        let ran = rederive(&["check", "a", "a", "--dialect", text(&path)]);
        assert!(ran.code == 2 && ran.stderr.contains(message), "{ran:?}");
    }
    let unknown = rederive(&["dialect", "show", "pyton"]);
    assert!(unknown.code == 2 && unknown.stderr.contains("the dialects are rust,"), "{unknown:?}");
}

#[test]
fn a_finding_carries_its_dialect_and_replays_without_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, out) = (folder.path().join("mine.toml"), folder.path().join("out"));
    fs::write(&path, LONGEST).unwrap();
    let check = ["check", "a|ab", "ab", "--engine", "regex", "--out", text(&out)];
    assert_eq!(rederive(&check).code, 0);
    let held = rederive(&[&check[..], &["--dialect", text(&path)]].concat());
    assert!(held.code == 1 && held.stdout.contains("In the mine dialect: «ab»"), "{held:?}");
    fs::remove_file(&path).unwrap();
    let again = rederive(&["replay", text(&out), "--json"]);
    assert_eq!(again.json()["failures"][0]["faults"][0]["dialect"], "mine", "{again:?}");
    assert_eq!(rederive(&["replay", text(&out), "--engine", "oracle"]).code, 0);
}

#[test]
fn a_handshake_may_name_a_dialect_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my dialect.toml");
    fs::write(&path, LONGEST).unwrap();
    let runner = format!(
        r"exec:printf 'rederive-runner 1\nversion 1\ndialect-file {}\nready\n'; cat",
        text(&path)
    );
    let ran = rederive(&["engines", &runner, "--json"]);
    assert_eq!(ran.json()["engines"][0]["dialect"], "mine", "{ran:?}");
}

#[test]
fn a_count_of_zero_and_a_huge_file_are_named_as_the_causes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let zero = "mine.toml:5: `largest-count` must be at least 1;";
    for (rest, cause) in [
        ("[meaning]\nlargest-count = 0".to_owned(), zero),
        ("[modes.m.meaning]\nlargest-count = 0".to_owned(), zero),
        ("[[releases]]\nmeaning.largest-count = 0".to_owned(), zero),
        ("#".repeat(1 << 18), "larger than the limit of 262144 bytes for a dialect file\n"),
    ] {
        std::fs::write(&path, format!("format = 1\nname = 'mine'\nbase = 'go'\n{rest}")).unwrap();
        let ran = rederive(&["dialect", "show", text(&path)]);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}
