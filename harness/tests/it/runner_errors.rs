//! How the shipped runners sort their engines' errors.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{rederive, runs};

/// The replies to compiling `pattern`, and to replacing its matches in `a`.
fn replies(mut runner: Command, pattern: &str) -> Vec<String> {
    let mut child = runner.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let hex: String = pattern.bytes().map(|byte| format!("{byte:02x}")).collect();
    let requests = format!("compile x{hex} - - -\nreplace x61 0 1 unanchored\nend\n");
    child.stdin.take().unwrap().write_all(requests.as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    output.lines().skip_while(|&line| line != "ready").skip(1).take(2).map(str::to_owned).collect()
}

fn runner(program: &str, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    let engine = program.trim_end_matches('3');
    command.args(args).current_dir(format!("{}/engines/{engine}", env!("CARGO_MANIFEST_DIR")));
    command
}

#[test]
fn only_a_regexp_error_is_a_limit_of_ruby() {
    if !runs("ruby") {
        return;
    }
    let plain = |pattern| replies(runner("ruby", &["runner.rb"]), pattern).remove(0);
    assert_eq!(plain("a{100001}"), "gave-up too big number for repeat range");
    assert_eq!(plain("("), "refused end pattern with unmatched parenthesis");
    let why = "negative string size (or size too big)";
    let faulty = format!("class String; def gsub(*) raise ArgumentError, '{why}' end end");
    let faulty = runner("ruby", &["-e", &faulty, "-e", "load 'runner.rb'"]);
    assert_eq!(replies(faulty, "a"), ["ok".to_owned(), format!("crashed {why}")]);
}

#[test]
fn an_error_in_a_search_is_neither_a_limit_of_python_nor_a_refusal() {
    if !runs("python") {
        return;
    }
    let too_large = replies(runner("python3", &["runner.py"]), "a{99999999999}").remove(0);
    assert!(too_large.starts_with("gave-up OverflowError"), "{too_large}");
    for (error, reply) in [
        ("OverflowError()", "crashed OverflowError()"),
        ("re.error('x')", "crashed "),
        ("MemoryError()", "stalled out of memory"),
    ] {
        let faulty = format!(
            "import re, runner\ndef ask(*_): raise {error}\nrunner.Compiled.ask = ask\nrunner.main()"
        );
        let got = replies(runner("python3", &["-B", "-c", &faulty]), "a").remove(1);
        assert!(got.starts_with(reply), "{got}");
    }
}

#[test]
fn a_name_that_is_too_long_for_pcre2_is_no_finding() {
    if !runs("pcre2") {
        return;
    }
    let pattern = format!("(?<{}>a)", "n".repeat(200));
    let ran = rederive(&["check", &pattern, "", "--syntax=native", "--engine=pcre2", "--json"]);
    let result = &ran.json()["results"][0];
    assert_eq!((ran.code, &result["verdict"]), (3, &"undecided".into()), "{result}");
    assert!(result["reason"].as_str().unwrap().contains("name is too long"), "{result}");
}
