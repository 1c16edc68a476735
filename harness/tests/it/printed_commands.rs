//! The commands in reports, run as they are printed.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::support::{Ran, faulty, finish, rederive, text};

/// Runs a line that starts with `rederive`, in a shell and in another folder.
fn run(line: &str) -> Ran {
    let rest = line.strip_prefix("rederive ").unwrap();
    let script = format!("'{}' {rest}", env!("CARGO_BIN_EXE_rederive"));
    finish(Command::new("sh").args(["-c", &script]).current_dir("/"))
}

/// It gives up on each search for which the condition holds, and names the request by its digest.
const GIVES_UP: &str = r#"
import sys, zlib
print("rederive-runner 1\nversion 1\ndialect go\nready", flush=True)
for line in sys.stdin:
    request, *fields = line.split()
    if request == "end":
        print("end", flush=True)
    elif request == "compile":
        setup, pattern = line, bytes.fromhex(fields[0][1:])
        print("ok")
    elif eval(sys.argv[1], {"pattern": pattern, "text": bytes.fromhex(fields[0][1:])}):
        print("gave-up digest", zlib.crc32((setup + line).encode()))
    else:
        print("unsupported this")
"#;

#[test]
fn an_undecided_case_is_asked_again_byte_for_byte() {
    let Some(_) = faulty("") else { return };
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: &str| fs::write(folder.path().join(name), content).unwrap();
    write("runner.py", GIVES_UP);
    write("my dialect.toml", "format = 1\nname = 'mine'\nbase = 'pcre2'\n");
    write("patterns", "--json\n-h\n\\Q\u{1}\t\\E\na(?=b)c+\na{150}\n");
    for (number, condition) in [
        r#"pattern in (b"--json", b"-h")"#,
        r#"b"\x01\t" in pattern"#,
        // A mutant, which has no text but its spelling.
        r#"b"(?=" in pattern and pattern != b"a(?=b)c+""#,
        "100 < len(text) < 4000",
    ]
    .into_iter()
    .enumerate()
    {
        let engine = format!("exec:python3 '{}/runner.py' '{condition}'", text(folder.path()));
        let out = folder.path().join(number.to_string());
        let mut fuzz = crate::support::command();
        fuzz.args(["fuzz", "--engine", &engine, "--dialect=my dialect.toml", "--syntax=native"]);
        fuzz.args(["--patterns=patterns", "--cases=64", "--seed=1", "--jobs=1", "--out"]);
        let ran = finish(fuzz.arg(&out).current_dir(&folder));
        let page = out.join("page.md");
        rederive(&["report", text(&out), "--markdown", text(&page)]);
        let (page, mut asked) = (fs::read_to_string(page).unwrap(), 0);
        for section in page.split("Undecided on ").skip(1).take(4) {
            let Some((_, rest)) = section.split_once(", digest ") else { continue };
            let digest = rest.split(':').next().unwrap();
            let command = rest.lines().find(|line| line.starts_with("rederive ")).unwrap();
            let again = run(command);
            let verdict = format!("undecided: digest {digest}\n");
            assert!(again.stdout.ends_with(&verdict), "{command}\n{again:?}");
            asked += 1;
        }
        assert!(asked > 0, "{condition}: {ran:?}");
    }
}

#[test]
fn an_engine_that_contradicts_a_witness_gets_a_command_that_shows_its_fault() {
    let Some(engine) = faulty("greedy-plus") else { return };
    let equiv = ["equiv", "a+?", "a+", "--same=matches", "--syntax=python", "--engine", &engine];
    let ran = rederive(&equiv);
    let (_, rest) = ran.stdout.split_once("is, run: ").unwrap_or_else(|| panic!("{ran:?}"));
    let again = run(rest.lines().next().unwrap());
    assert!(again.code == 1 && again.stdout.contains("wrong end"), "{again:?}");
}

#[test]
fn a_failed_campaign_says_what_makes_the_engine_right_and_how_to_get_a_program() {
    let Some(engine) = faulty("greedy-optional") else { return };
    let folder = tempfile::tempdir().unwrap();
    let (patterns, out) = (folder.path().join("patterns"), folder.path().join("the out"));
    fs::write(&patterns, "a??\n").unwrap();
    let fuzz = ["fuzz", "--engine", &engine, "--patterns", text(&patterns), "--out", text(&out)];
    let ran = rederive(&[&fuzz[..], &["--cases=4", "--seed=1", "--jobs=1"]].concat());
    assert!(ran.stdout.contains("  asked for  the first match\n"), "{ran:?}");
    assert!(ran.stdout.contains("  right with the pattern (?:|a)\n"), "{ran:?}");
    let (_, rest) = ran.stdout.split_once("program: ").unwrap_or_else(|| panic!("{ran:?}"));
    let program = run(rest.lines().next().unwrap());
    assert!(program.code == 0 && program.stdout.contains("faulty_runner.py"), "{program:?}");
}
