//! Each program is compiled and run, and must get the answers that the engine's adapter gets.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output};

use rederive_oracle::search::{Match, Span};

use super::plan::{Plan, Step};
use super::{Reproducer, write};
use crate::case::{Arguments, Case, Operation, Search};
use crate::check::Symptom;
use crate::engine::manifest::Manifest;
use crate::engine::{self, Answer, Engine, EngineInfo, Job, Query};
use crate::finding::Finding;
use crate::pattern::syntax::TemplateForm;

/// What could end a literal or a comment, or be expanded inside one, in some language.
const NASTY: &str = "\"'\\u000a$x@y${0}%s??)*/`\r\n\t\u{1b}7\u{7f}\u{2028}#{}";

fn skip(reason: impl std::fmt::Display) {
    assert!(std::env::var_os("CI").is_none(), "CI must run this test, but {reason}");
    let _ = writeln!(std::io::stderr(), "skipped a reproducer test: {reason}");
}

fn finding(info: &EngineInfo, patterns: &[&str]) -> Finding {
    Finding {
        engine: info.name.clone(),
        version: info.version.clone(),
        dialect: info.dialect.name().to_owned(),
        case: Case::new(patterns[0].parse().unwrap(), "ab"),
        operation: Operation::Find,
        expected: Answer::Matches(Vec::new()),
        actual: Ok(Answer::Matches(vec![Match::new(0, 1)])),
        symptom: Symptom::FalseMatch,
        matches: Vec::new(),
        spelled: patterns.iter().map(|&pattern| pattern.to_owned()).collect(),
        flags: String::new(),
        right_engines: Vec::new(),
        wrong_engines: Vec::new(),
        known: None,
        flaky: false,
        evidence: Default::default(),
        group: String::new(),
        found_after_seconds: 0.0,
    }
}

/// A program that checks every answer of the engine to every kind of search.
///
/// If it is `tuned`, every knob and option is on, and a last step expects what cannot be.
fn program(
    engine: &mut dyn Engine,
    patterns: &[&str],
    tuned: bool,
    modes: &[String],
) -> (Reproducer, usize) {
    let (info, mut finding) = (engine.info().clone(), finding(engine.info(), patterns));
    let (can, lines) = (&info.abilities, if info.name == "tre" { "in" } else { "im" });
    let mut text = format!("éb😀B b{NASTY}b").into_bytes();
    if !modes.is_empty() {
        // It tells the modes apart, and every mode can take it.
        text = "éb\r\néÉ\0b\u{85}b\rbb\n".into();
        (finding.case.modes, finding.flags) = (modes.to_vec(), lines.into());
    }
    if tuned {
        finding.version += &format!(" {NASTY}\\");
        finding.case.tuning.clone_from(&can.knobs);
        let options = &mut finding.case.options;
        (options.case_insensitive, options.utf8) = (true, !can.bytes || !can.modes.is_empty());
        options.line_terminator = if can.line_terminator { b' ' } else { b'\n' };
        finding.flags = if info.dialect.name().contains("regex") { "" } else { lines }.into();
        text.extend(
            (!options.utf8).then_some(0xFF).into_iter().chain((info.name != "posix").then_some(0)),
        );
    }
    let has_dollars = info.dialect.syntax().templates.has(TemplateForm::DollarNumber);
    let template = if has_dollars { "[é$1\"]" } else { "[é\\1\"]" };
    finding.case.arguments = Arguments { template: Some(template.into()), limit: tuned.into() };
    let names = Plan::of(&finding).names();
    let part = |start, end, anchored| Search {
        bounds: Span::new(start, end),
        anchored,
        ..Search::new(text.clone())
    };
    let mut searches = vec![
        Search::new(text.clone()),
        part(if modes.is_empty() { 7 } else { 3 }, text.len(), false),
        Search::new(""),
    ];
    searches.extend((!modes.is_empty()).then(|| Search::new("bb")));
    searches.extend(can.anchored.then(|| part(0, text.len(), true)));
    searches.extend(can.early_end.then(|| part(0, if modes.is_empty() { 8 } else { 7 }, false)));
    let operations = if patterns.len() == 1 { &can.operations } else { &can.set_operations };
    let mut steps = Vec::new();
    for (search, &operation) in searches.iter().flat_map(|s| operations.iter().map(move |o| (s, o)))
    {
        let shows_groups = matches!(
            operation,
            Operation::Captures | Operation::CapturesAll | Operation::NamedGroups
        );
        let step = Step { search, operation, shows_groups, answer: None };
        if (search.starts_late() && !can.late_start.contains(&operation))
            || (operation.needs_whole_haystack() && !step.is_whole())
            || (operation == Operation::NamedGroups && names.is_empty())
            || (operation == Operation::SplitAtMost && !tuned)
        {
            continue;
        }
        let job = Job {
            patterns,
            flags: &finding.flags,
            options: finding.case.options,
            modes: &finding.case.modes,
            tuning: &finding.case.tuning,
            queries: &[Query {
                template,
                limit: tuned.into(),
                names: &names,
                ..Query::new(operation, search)
            }],
            meanings: &[],
        };
        let answer = engine.run(&job).and_then(|mut replies| replies.remove(0)).ok();
        steps.extend(answer.is_some().then_some(Step { answer, ..step }));
    }
    assert!(steps.len() >= operations.len(), "{} answers too little", info.name);
    steps.insert(0, Step { answer: None, ..steps[0] });
    if tuned {
        steps.push(Step { answer: Some(Answer::Text("impossible".into())), ..steps[0] });
    }
    let checks = steps.len() - 1;
    (write(&Plan { finding: &finding, steps, rejects: false }, None).expect(&info.name), checks)
}

/// The programs for each engine of `spec`, with their counts of checks and whether they must fail.
fn programs(spec: &str) -> Vec<(Reproducer, usize, bool)> {
    let mut programs = Vec::new();
    for mut engine in engine::open(spec).map_err(skip).unwrap_or_default() {
        let mut add = |engine: &mut dyn Engine, patterns: &[&str], tuned, modes: &[String]| {
            let (program, checks) = program(engine, patterns, tuned, modes);
            programs.push((program, checks, tuned));
        };
        add(&mut *engine, &["(é)?(c)?b|[\"$@#]"], false, &[]);
        add(&mut *engine, &["(é)?b|\\\\|\r"], true, &[]);
        if engine.info().abilities.operations.contains(&Operation::NamedGroups) {
            let (named, dialect) = ("(?P<n>é)?(?P<m>c)?b".parse().unwrap(), &engine.info().dialect);
            let (named, _) = dialect.spelling(&named, &Default::default()).unwrap();
            add(&mut *engine, &[&named], false, &[]);
        }
        if !engine.info().abilities.set_operations.is_empty() {
            add(&mut *engine, &["c", "(é)b", "b"], true, &[]);
        }
        // Compilers are slow, so the modes of Java share programs.
        let info = engine.info().clone();
        for modes in info.abilities.modes.chunks(if info.name == "java" { 3 } else { 1 }) {
            add(&mut *engine, &[r"^(\w)|b$|é|b|bb|É"], false, modes);
        }
    }
    programs
}

fn assert_ran(output: &Output, (program, checks, must_fail): &(Reproducer, usize, bool)) {
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let story = format!("{}\n{stdout}\n{stderr}", program.source);
    assert_eq!(stdout.matches(", expected ").count(), *checks, "{story}");
    assert_eq!(output.status.code(), Some(i32::from(*must_fail)), "{story}");
}

/// Runs the commands in the program's first comment.
fn run_as_it_says(program: &Reproducer) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(&program.file_name), &program.source).unwrap();
    let header = program.source.lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> = header.filter_map(|line| Some(line.split_once("  $ ")?.1)).collect();
    Command::new("sh").arg("-ec").arg(commands.join("\n")).current_dir(&folder).output().unwrap()
}

#[test]
fn programs_in_other_languages_get_the_runners_answers() {
    let exec = |runner| format!("exec:{runner}").replace("DIR", env!("CARGO_MANIFEST_DIR"));
    let own = [
        exec("python3 'DIR/engines/python/runner.py'"),
        exec("node 'DIR/engines/node/runner.cjs'"),
    ];
    let has_runner = |it: &&std::sync::Arc<Manifest>| it.run.is_some();
    let shipped = Manifest::shipped().iter().filter(has_runner).map(|it| it.name.as_str());
    for spec in own.iter().map(String::as_str).chain(shipped) {
        for case in programs(spec) {
            assert_ran(&run_as_it_says(&case.0), &case);
        }
    }
}

/// One crate holds them all, as modules, and stays in the target folder between runs.
#[test]
fn programs_in_rust_get_the_adapters_answers() {
    let crates = ["regex-lite", "fancy-regex", "regress"];
    let linked = ["regex", "regex-automata", "regex-syntax"]
        .into_iter()
        .filter(|_| cfg!(feature = "rust-engines"));
    if let Some(error) = crates.iter().find_map(|spec| engine::open(spec).err()) {
        return skip(error);
    }
    let cases: Vec<_> =
        crates.into_iter().chain(linked).chain(["regex@1.13.1"]).flat_map(programs).collect();
    let folder = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("reproducers");
    let (mut modules, mut mains) = (String::new(), String::new());
    for (index, (program, ..)) in cases.iter().enumerate() {
        let source = program.source.replace("\nfn main()", "\npub fn main()");
        modules += &format!("mod m{index} {{\n{source}}}\n");
        mains += &format!("m{index}::main, ");
    }
    let index = "std::env::args().nth(1).unwrap().parse::<usize>().unwrap()";
    keep(&folder.join("src/main.rs"), &format!("{modules}fn main() {{ [{mains}][{index}]() }}\n"));
    let mut manifest =
        "[package]\nname = \"all\"\nedition = \"2024\"\n[profile.dev]\ndebug = false\n\
         [workspace]\n[dependencies]\nregex = \"1\"\nregex-automata = \"0.4\"\nregex-syntax = \"0.8\"\n"
            .to_owned();
    for name in crates {
        let version = engine::open(name).unwrap()[0].info().version.clone();
        manifest += &format!("{name} = \"={}\"\n", version.split(' ').next().unwrap());
    }
    keep(&folder.join("Cargo.toml"), &manifest);
    let mut cargo = Command::new("cargo");
    let built =
        cargo.args(["build", "--target-dir", "target"]).current_dir(&folder).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    for (index, case) in cases.iter().enumerate() {
        let mut program = Command::new(folder.join("target/debug/all"));
        assert_ran(&program.arg(index.to_string()).output().unwrap(), case);
    }
}

fn keep(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text).unwrap();
    }
}

#[test]
fn a_release_is_pinned_with_its_companions_and_features() {
    let mut info =
        EngineInfo::new("regex@1.9.0,+perf-dfa-full", "", crate::dialect::Dialect::rust());
    info.version = "1.9.0 (regex-automata 0.3.0, regex-syntax 0.7.3)".into();
    let source = Reproducer::of(&finding(&info, &["a"]), None).unwrap().source;
    for command in [
        "cargo add regex@1.9 -F perf-dfa-full\n",
        "cargo update -p regex --precise 1.9.0\n",
        "cargo update -p regex-automata --precise 0.3.0\n",
        "cargo update -p regex-syntax --precise 0.7.3\n",
    ] {
        assert!(source.contains(command), "{source}");
    }
}

#[test]
fn where_several_answers_are_right_the_wrong_one_is_rejected() {
    let Ok(engines) = engine::open("perl").map_err(skip) else { return };
    // What a group in a repetition holds is open in Perl, and with it the replaced text.
    let mut finding = finding(engines[0].info(), &["(?:(a)|b)+"]);
    (finding.operation, finding.expected) = (Operation::Replace, Answer::Text("other".into()));
    for (wrong, code) in [("<ab|a>", 1), ("ab", 0)] {
        finding.actual = Ok(Answer::Text(wrong.into()));
        assert_eq!(
            run_as_it_says(&Reproducer::of(&finding, None).unwrap()).status.code(),
            Some(code)
        );
    }
}

#[test]
fn a_refusal_fails_the_program() {
    let Ok(engines) = engine::open("python").map_err(skip) else { return };
    let mut finding = finding(engines[0].info(), &["c"]);
    assert!(run_as_it_says(&Reproducer::of(&finding, None).unwrap()).status.success());
    finding.spelled = vec!["(".into()];
    assert!(!run_as_it_says(&Reproducer::of(&finding, None).unwrap()).status.success());
}

#[test]
#[cfg(unix)]
fn the_commands_name_a_runtime_whatever_its_path_has() {
    let Ok(engines) = engine::open("python").map_err(skip) else { return };
    let folder = tempfile::tempdir().unwrap();
    for name in ["it's", r"a\u\b", "a\tb%"] {
        let program = folder.path().join(name);
        std::os::unix::fs::symlink("/bin/echo", &program).unwrap();
        let mut finding = finding(engines[0].info(), &["c"]);
        finding.engine = format!("python@{}", program.display());
        let output = run_as_it_says(&Reproducer::of(&finding, None).unwrap());
        assert_eq!(output.stdout, b"reproducer.py\n", "{output:?}");
    }
}

#[test]
fn a_runner_that_leaves_out_a_group_fails_its_program() {
    let Ok(engines) = engine::open("python").map_err(skip) else { return };
    let mut finding = finding(engines[0].info(), &["(a)|(b)"]);
    let groups = vec![Some(Span::new(0, 1)), None];
    finding.expected = Answer::Matches(vec![Match { groups, ..Match::new(0, 1) }]);
    (finding.operation, finding.case.operations) = (Operation::Captures, vec![Operation::Captures]);
    for (reply, code) in [("0,1,0,1", 1), ("0,1,0,1,-1,-1", 0)] {
        finding.engine =
            format!(r"exec:printf 'ready\nok\nend\nok {reply}\nend\n'; head -n 4 >/dev/null");
        assert_eq!(
            run_as_it_says(&Reproducer::of(&finding, None).unwrap()).status.code(),
            Some(code)
        );
    }
}

/// The engine's own test program must pass a case with its answer, and fail one with another.
#[test]
fn a_test_case_passes_and_fails_in_the_engine_s_own_test_program() {
    use Operation::*;
    let haystack = "\"é\\b$@{0} bb#{}";
    for manifest in Manifest::shipped()
        .iter()
        .filter(|it| it.run.is_some() && it.package.as_ref().is_none_or(|it| it.default.is_none()))
    {
        let script =
            format!("{}/engines/{}/run-test.sh", env!("CARGO_MANIFEST_DIR"), manifest.name);
        let Ok(engines) = engine::open(&manifest.name).map_err(skip) else { continue };
        let mut finding = finding(engines[0].info(), &[r"(é)?(c)?\\?b+"]);
        finding.case.searches = vec![Search::new(haystack)];
        let groups = vec![Some(Span::new(1, 3)), None];
        let found = |end| vec![Match { groups: groups.clone(), ..Match::new(1, end) }];
        for (operation, end, status) in [(Captures, 5, 0), (Find, 4, 1)] {
            (finding.operation, finding.case.operations) = (operation, vec![operation]);
            (finding.expected, finding.matches) = (Answer::Matches(found(end)), found(end));
            let case = match Reproducer::test(&finding, None) {
                Err(why) if why.contains("since these tests run in") => continue,
                case => case.expect(&manifest.name).source,
            };
            if !Path::new(&script).exists() {
                assert!(case.contains(r"(c)?\\"), "{case}");
                continue;
            }
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("case"), &case).unwrap();
            let ran = Command::new(&script).arg("case").current_dir(&folder).output().unwrap();
            match ran.status.code() {
                Some(77) => skip(format!("the test program of {} is not there", manifest.name)),
                code => assert_eq!(code, Some(status), "{case}\n{ran:?}"),
            }
        }
    }
}
