//! An engine as a folder of the user's: `init`, the manifest, sanitizers and templates.

use std::fs::{read_to_string, write};
use std::process::Command;

use crate::support::{Bench, Ran, command, finish, skip_outside_ci};

/// A folder from `init`, or outside CI `None` if `tool` is not there.
pub fn started(language: &str, tool: &str, patterns: &[&str]) -> Option<Bench> {
    if finish(Command::new("sh").args(["-c", "command -v \"$0\"", tool])).code != 0 {
        skip_outside_ci(&format!("{tool} is not there"));
        return None;
    }
    let bench = Bench::new(patterns);
    let ran = bench.run(&["init", "--language", language, "--name=mine"]);
    assert_eq!(ran.code, 0, "{ran:?}");
    Some(bench)
}

pub fn edit(bench: &Bench, file: &str, from: &str, to: &str) {
    let text = read_to_string(bench.path(file)).unwrap();
    assert!(text.contains(from), "{file} lacks {from}");
    write(bench.path(file), text.replacen(from, to, 1)).unwrap();
}

/// Makes `+?` greedy in Python's starter.
pub fn plant_a_fault(bench: &Bench) {
    edit(bench, "runner.py", "re.compile(pattern,", "re.compile(pattern.replace('+?', '+'),");
}

fn check(bench: &Bench, pattern: &str, haystack: &str) -> Ran {
    bench.run(&["check", pattern, haystack, "--engine=.", "--out=out"])
}

#[test]
fn the_probe_can_replace_the_folder_s_own_dialect_file() {
    let Some(bench) = started("python", "python3", &[]) else { return };
    edit(
        &bench,
        "runner.py",
        "re.compile(pattern,",
        "re.compile(pattern.replace(r'\\d', '[0-9]').replace(r'\\D', '[^0-9]'),",
    );
    let found = bench.run(&["check", r"\d", "٣", "--engine=."]);
    let proposal =
        "say so in the dialect file:\n             [meaning]\n             digit = \"ascii\"";
    assert!(found.code == 1 && found.stdout.contains(proposal), "{found:?}");
    assert_eq!(bench.run(&["dialect", "probe", "--engine=.", "--out=dialect.toml"]).code, 0);
    assert_eq!(check(&bench, r"\d", "٣").code, 0);
}

#[test]
fn each_language_s_runner_works_as_it_stands() {
    let tools = [
        ("c", "cc"),
        ("C++", "c++"),
        ("csharp", "dotnet"),
        ("go", "go"),
        ("java", "javac"),
        ("js", "node"),
        ("python", "python3"),
        ("rust", "cargo"),
    ];
    for (language, tool) in tools {
        let Some(bench) = started(language, tool, &["(?i)é|(x)?(b+)", "^a.", "[^a]{2}$"]) else {
            continue;
        };
        let ran = bench.fuzz(".", 3, &[]);
        assert!(
            ran.code == 0 && ran.json()["comparisons"].as_u64() > Some(20),
            "{language}: {ran:?}"
        );
    }
}

#[test]
fn init_overwrites_nothing() {
    let bench = Bench::new(&[]);
    write(bench.path("runner.py"), "mine").unwrap();
    let ran = bench.run(&["init", "--language=python"]);
    assert!(ran.code == 2 && ran.stderr.contains("would overwrite ./runner.py"), "{ran:?}");
    assert!(!bench.path("rederive.toml").exists());
    assert_eq!(read_to_string(bench.path("runner.py")).unwrap(), "mine");
    for (flag, cause) in [
        ("--language=cobol", "the languages are c, cpp,"),
        ("--dialect=x", "no dialect `x`"),
        ("--name=a b", "is not a name"),
    ] {
        let language = ["--language=go"].into_iter().filter(|_| !flag.contains("language"));
        let ran = bench.run(&Vec::from_iter(["init", "new", flag].into_iter().chain(language)));
        assert!(
            ran.code == 2 && ran.stderr.contains(cause) && !bench.path("new").exists(),
            "{ran:?}"
        );
    }
}

#[test]
fn the_manifest_s_list_and_dialect_count() {
    let Some(bench) = started("python", "python3", &["xa+?"]) else { return };
    plant_a_fault(&bench);
    assert_eq!(bench.fuzz(".", 4, &[]).code, 1);
    assert_eq!(bench.run(&["accept", "rederive-out", "--known=known.toml"]).code, 0);
    assert!(
        read_to_string(bench.path("known.toml")).unwrap().contains("affects = { mine = \"*\" }")
    );
    assert_eq!([&[][..], &["--no-known"]].map(|flags| bench.fuzz(".", 4, flags).code), [0, 1]);

    assert_eq!(check(&bench, "a|ab", "ab").code, 0);
    edit(
        &bench,
        "dialect.toml",
        "base = \"python\"",
        "base = \"python\"\nmeaning.preference = \"leftmost-longest\"",
    );
    assert_eq!(check(&bench, "a|ab", "ab").code, 1);
}

#[test]
fn a_manifest_is_never_used_on_a_finding_s_word() {
    let Some(bench) = started("python", "python3", &[]) else { return };
    plant_a_fault(&bench);
    assert_eq!(check(&bench, "a+?", "aa").code, 1);
    let file =
        std::fs::read_dir(bench.path("out/findings")).unwrap().next().unwrap().unwrap().path();
    let stored = read_to_string(&file).unwrap();
    let (before, rest) = stored.split_once("\"engine\":\"").unwrap();
    let (own, after) = rest.split_once('"').unwrap();
    edit(&bench, "rederive.toml", "run =", "build = 'touch built'\nrun =");
    for engine in [own, ".", "./", "out/..", "python@."] {
        write(&file, format!("{before}\"engine\":\"{engine}\"{after}")).unwrap();
        assert_eq!(bench.run(&["replay", "out"]).code, 2, "{engine}");
        bench.run(&["report", "out"]);
        assert_eq!(
            bench.run(&["reproduce", file.to_str().unwrap()]).code,
            if engine == "python@." { 0 } else { 2 }
        );
    }
    assert!(!bench.path("built").exists());
    assert_eq!(bench.run(&["replay", "out", "--engine=."]).code, 1);
}

#[test]
fn a_mistake_in_a_manifest_is_named_and_a_failed_build_is_shown() {
    let bench = Bench::new(&[]);
    let start = "format = 1\nname = 'mine'\n";
    for (manifest, cause) in [
        ("format = 2\nnew = 1".to_owned(), "has format 2"),
        (start.to_owned(), "`run` must give"),
        (format!("{start}run = 'x'\nbiuld = 'make'"), "rederive.toml:4: unknown field `biuld`"),
        (format!("{start}run = 'x'\ntime-limit-ms = 0"), "rederive.toml:4:"),
        (format!("{start}run = 'x'\nbuild = 'echo a.c:$((6*7)): error; false'"), "a.c:42: error"),
        (format!("{start}run = './absent'"), "./absent: not found"),
    ] {
        write(bench.path("rederive.toml"), manifest).unwrap();
        let ran = check(&bench, "a", "a");
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
    assert!(
        bench
            .run(&["check", "a", "a", "--engine=./absent"])
            .stderr
            .contains("absent/rederive.toml")
    );
}

#[test]
fn a_manifest_gives_a_slow_compiler_its_time() {
    let Some(bench) = started("python", "python3", &[]) else { return };
    let spin = "import time\n        end = time.process_time() + 0.3\n        while time.process_time() < end: pass";
    edit(
        &bench,
        "runner.py",
        "        try:\n            self.regex",
        &format!("        {spin}\n        try:\n            self.regex"),
    );
    assert_eq!(check(&bench, "a", "a").code, 3);
    edit(&bench, "rederive.toml", "# compile-limit-ms = 100", "compile-limit-ms = 5000");
    assert_eq!(check(&bench, "a", "a").code, 0);
}

#[test]
fn a_read_one_byte_too_far_is_a_finding_with_the_user_s_flags_and_is_grouped_by_its_stack() {
    let Some(bench) = started("c", "cc", &[]) else { return };
    let peeks = ["x", "y"].map(|it| format!("static char peek_{it}(Text t) {{ return memchr(t.bytes, '{it}', t.length) ? t.bytes[t.length] : 0; }}\n"));
    edit(&bench, "runner.c", "static regex_t regex;", &(peeks.concat() + "static regex_t regex;"));
    edit(
        &bench,
        "runner.c",
        "    size_t count =",
        "    volatile char next = peek_x(haystack) + peek_y(haystack);\n    size_t count =",
    );
    let group = |haystack| {
        let mut check = command();
        check.args(["check", "a", haystack, "--engine=.", "--json"]).current_dir(bench.path(""));
        finish(check.env("CFLAGS", "-g -fsanitize=address")).json()["findings"][0].clone()
    };
    let [none, x, ax, y] = ["a", "x", "ax", "y"].map(group);
    let said = x["actual"]["crashed"].as_str().unwrap();
    assert!(said.starts_with("a sanitizer reported heap-buffer-overflow in peek_x < engine_search < ask, at runner.c:"), "{x}");
    assert!(none.is_null() && x["group"] == ax["group"] && x["group"] != y["group"], "{y}");
}

#[test]
fn a_folder_s_templates_write_text_only_through_a_filter() {
    let Some(bench) = started("python", "python3", &[]) else { return };
    plant_a_fault(&bench);
    let found = bench.run(&["check", "\"+?", "\"\"", "--engine=.", "--out=out", "--json"]).json();
    let file = found["findings"][0]["file"].as_str().unwrap();
    let reproduce =
        |flags: &[&str]| bench.run(&[&["reproduce", file, "--engine=."], flags].concat());
    write(bench.path("again.py"), reproduce(&[]).stdout).unwrap();
    let again = finish(Command::new("python3").arg(bench.path("again.py")));
    assert!(again.code == 1 && again.stdout.starts_with("got '0..2'"), "{again:?}");
    assert!(reproduce(&["--test"]).stderr.contains("names no `test` template"));

    edit(&bench, "rederive.toml", "run =", "test = 'case.txt'\nrun =");
    let case = r#"{% set step = steps("bytes", "find") | last %}CHECK({{ pattern | c }}, {{ step.matches[0].end }});"#;
    for (template, outcome) in [
        (case.to_owned(), r#"CHECK("\"+?", 1);"#),
        (case.replace(" | c", ""), "without a filter"),
        (case.replace("pattern | c", "('a' ~ pattern) | c"), "needs a text"),
        (case.replace("pattern", "patern"), "a mistake in a template"),
        (case.replace("find", "is_match"), "can ask this find"),
        (
            "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}".into(),
            "fuel",
        ),
    ] {
        write(bench.path("case.txt"), template).unwrap();
        let ran = reproduce(&["--test"]);
        assert!((ran.stdout.clone() + &ran.stderr).contains(outcome), "{ran:?}");
    }
}
