//! `engines`, `reproduce`, and a short campaign on each engine.

use std::fs;
use std::process::Command;

use crate::support::{command, finish, rederive, skip_outside_ci, text};

#[test]
fn a_short_campaign_on_every_engine_raises_no_alarm() {
    let engines = rederive(&["engines", "--json"]).json()["engines"].take();
    assert!(engines.as_array().unwrap().len() > 20);
    for engine in engines.as_array().unwrap() {
        let name = engine["name"].as_str().unwrap();
        if engine["ready"] == false || rederive(&["engines", name]).code != 0 {
            skip_outside_ci(&format!("{name} cannot run"));
        } else if !name.starts_with("regex-automata/") {
            let out = tempfile::tempdir().unwrap();
            let fuzz = ["fuzz", "--json", "--cases", "64", "--seed", "1", "--jobs", "1"];
            let ran =
                finish(command().args(fuzz).args(["--engine", name, "--out", text(out.path())]));
            assert_eq!(ran.code, 0, "{ran:?}");
            assert!(ran.json()["comparisons"].as_u64() > Some(200), "{ran:?}");
        }
    }
}

#[test]
fn a_pattern_may_be_typed_with_a_form_that_only_its_mode_has() {
    if rederive(&["engines", "fancy-regex"]).code != 0 {
        return skip_outside_ci("fancy-regex cannot run");
    }
    let check = ["check", r"\cJa{1}{2}", "\naa", "--engine=fancy-regex", "--syntax=native"];
    assert_eq!(rederive(&check).code, 2);
    let ran = rederive(&[&check[..], &["--mode=oniguruma"]].concat());
    assert!(ran.code == 0 && ran.stdout.contains("0..3"), "{ran:?}");
}

#[test]
fn a_missing_runtime_is_named_with_what_to_install() {
    let empty = tempfile::tempdir().unwrap();
    let bare = |args: &[&str]| {
        finish(command().args(args).env("PATH", empty.path()).env("REDERIVE_CACHE", empty.path()))
    };
    let listed = bare(&["engines"]);
    let line = |name| listed.stdout.lines().find(|line| line.starts_with(name)).unwrap();
    assert_eq!(listed.code, 0);
    assert!(line("regex ").contains("ready") && line("go ").contains("golang-go"), "{listed:?}");
    assert!(line("regress ").contains("missing  needs cargo"), "{listed:?}");

    let named = bare(&["engines", "node"]);
    assert!(named.code == 2 && named.stdout.contains("`node` is not on the PATH"), "{named:?}");
    let used = bare(&["check", "a", "a", "--engine", "go"]);
    assert!(used.code == 2 && used.stderr.contains("`go` is not on the PATH"), "{used:?}");
    assert_eq!(bare(&["engines", "og"]).code, 2);
    for (spec, installer) in [
        ("pcre2@10.47", "micromamba"),
        ("node@latest", "micromamba"),
        ("bun@latest", "npm"),
        ("regress@latest", "cargo"),
    ] {
        let fetched = bare(&["check", "a", "a", "--engine", spec]);
        assert!(
            fetched.code == 2
                && fetched.stderr.contains(&format!("`{installer}` is not on the PATH")),
            "{fetched:?}"
        );
    }
}

/// A stand-in for micromamba installs a Perl that is the system's under another version.
#[test]
fn a_release_is_fetched_once_and_is_a_stock_build() {
    use std::os::unix::fs::PermissionsExt;
    if rederive(&["engines", "perl"]).code != 0 {
        return skip_outside_ci("there is no Perl");
    }
    let bench = crate::support::Bench::new(&["é{0}"]);
    let installer = r#"#!/bin/sh
case $* in *--dry-run*) echo '{"actions": {"LINK": [{"name": "perl", "version": "5.99"}]}}'; exit; esac
echo "$8" >>"${0%/*}/fetched"
mkdir -p "$7/bin" && ln -s "$(command -v perl)" "$7/bin/perl""#;
    fs::write(bench.path("micromamba"), installer).unwrap();
    fs::set_permissions(bench.path("micromamba"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", text(&bench.path("")), std::env::var("PATH").unwrap());
    for spec in ["perl@latest", "perl@5.99"] {
        let mut fuzz = command();
        fuzz.args(["fuzz", "--json", "--cases=1", "--patterns=patterns.txt", "--engine", spec]);
        let ran = finish(
            fuzz.current_dir(bench.path(""))
                .env("PATH", &path)
                .env("REDERIVE_CACHE", bench.path("cache")),
        );
        assert!(
            ran.code == 0 && ran.json()["summary"]["engines"]["perl@5.99"].is_object(),
            "{ran:?}"
        );
        assert_eq!(ran.json()["baselines"], serde_json::json!({}));
    }
    assert_eq!(fs::read_to_string(bench.path("fetched")).unwrap(), "perl=5.99\n");
}

#[test]
fn a_runtime_is_chosen_by_its_path_and_never_by_a_finding() {
    use std::os::unix::fs::PermissionsExt;
    if rederive(&["engines", "perl"]).code != 0 {
        return skip_outside_ci("there is no Perl");
    }
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("5.0.0/bin")).unwrap();
    let program = folder.path().join("5.0.0/bin/perl");
    fs::write(&program, "#!/bin/sh\nperl \"$@\" | sed -u 's/^version .*/version chosen/'\n")
        .unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
    let open = |spec| finish(command().args(["engines", spec]).current_dir(&folder));
    for spec in ["perl@./5.0.0", "perl@./5.0.0/bin/perl"] {
        let listed = open(spec).stdout;
        assert!(listed.starts_with("perl@/") && listed.contains("ready    chosen"), "{listed}");
    }
    // `replay` opens an engine with a version on a file's word.
    assert!(open("perl@5.0.0/bin").stderr.contains("./5.0.0/bin"));
    assert!(open("perl@absent").stderr.contains("neither a program nor a folder"));
    // The system's library must not stand in for the one that was asked for.
    assert!(open("pcre2@./5.0.0").stdout.contains("libpcre2-8.pc"));
}

/// The manual's path for a newcomer, with a bug put into the example and then mended.
#[test]
fn a_bug_in_ones_own_engine_gets_a_program_that_fails_until_it_is_mended() {
    if rederive(&["engines", "python"]).code != 0 {
        return skip_outside_ci("there is no Python");
    }
    let example = include_str!("example_runner.py");
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/runner-protocol.md");
    let manual = fs::read_to_string(page);
    assert!(manual.iter().all(|manual| example.lines().all(|line| manual.contains(line))));

    let folder = tempfile::tempdir().unwrap();
    let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("example.py", &example.replace("regex.search(", "regex.match("));
    let fuzz =
        ["fuzz", "--json", "--cases", "32", "--seed", "1", "--engine", "exec:python3 example.py"];
    let found = finish(command().args(fuzz).current_dir(&folder)).json();
    let file = found["findings"][0]["file"].as_str().unwrap();
    write(
        "reproducer.py",
        &finish(command().args(["reproduce", file]).current_dir(&folder)).stdout,
    );

    let report = finish(command().args(["reproduce", "--issue", file]).current_dir(&folder)).stdout;
    let program = fs::read_to_string(folder.path().join("reproducer.py")).unwrap();
    assert!(report.starts_with("# The engine: missed match for "), "{report}");
    for part in
        ["  version    0.1\n", "  expected ", "  actual ", &format!("```python\n{program}```")]
    {
        assert!(report.contains(part), "{report}");
    }

    let run = || finish(Command::new("python3").arg("reproducer.py").current_dir(&folder));
    assert!(run().code == 1 && run().stdout.starts_with("got "), "{:?}", run());
    write("example.py", example);
    assert_eq!(run().code, 0);
}
