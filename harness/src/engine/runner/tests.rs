use std::io::Write;

use rederive_oracle::search::{Match, Span};

use super::offsets::{Ruler, Unit};
use super::reply::{self, Context};
use super::{Launch, Runner, handshake, read_runner_output};
use crate::case::{Operation, Options, Search};
use crate::engine::{Answer, Engine, Failure, Job, OpenError, Query, Reply, open};

fn ask(
    engine: &mut dyn Engine,
    patterns: &[&str],
    flags: &str,
    asked: &[(Operation, &Search)],
) -> Result<Vec<Reply>, Failure> {
    let queries: Vec<_> =
        asked.iter().map(|&(operation, search)| Query::new(operation, search)).collect();
    engine.run(&Job {
        patterns,
        flags,
        options: Options::default(),
        modes: &[],
        tuning: &[],
        meanings: &[],
        queries: &queries,
    })
}

fn find_in(engine: &mut dyn Engine, pattern: &str, texts: &[&str]) -> Result<Vec<Reply>, Failure> {
    let searches: Vec<_> = texts.iter().map(|&text| Search::new(text)).collect();
    let asked: Vec<_> = searches.iter().map(|search| (Operation::Find, search)).collect();
    ask(engine, &[pattern], "", &asked)
}

fn spans(spans: &[(usize, usize)]) -> Reply {
    Ok(Answer::Matches(spans.iter().map(|&(start, end)| Match::new(start, end)).collect()))
}

/// Skips for want of a runtime, which CI must have.
fn skip(reason: impl std::fmt::Display) {
    assert!(std::env::var_os("CI").is_none(), "CI must run this test, but {reason}");
    let _ = writeln!(std::io::stderr(), "skipped a runner test: {reason}");
}

fn installed(spec: &str) -> Option<Box<dyn Engine>> {
    match open(spec) {
        Ok(mut engines) => engines.pop(),
        Err(error @ OpenError::Unavailable { .. }) => {
            skip(error);
            None
        }
        Err(error) => panic!("{error}"),
    }
}

fn unruly() -> Option<Runner> {
    let python = crate::engine::manifest::Manifest::named("python").unwrap();
    let mut launch =
        super::build::prepare(python, &super::build::Copy::Usual).map_err(skip).ok()?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/unruly_runner.py");
    launch.words[2] = format!(r#"exec "$ENGINE_PROGRAM" -I -S '{script}'"#).into();
    Some(Runner::connect("unruly", launch).unwrap())
}

/// The failure for a haystack that is `order`, after checking that its neighbours are answered.
fn failure_on(runner: &mut Runner, order: &str) -> Failure {
    let replies = find_in(runner, "z", &["az", order, "zb"]).unwrap();
    assert_eq!([&replies[0], &replies[2]], [&spans(&[(1, 2)]), &spans(&[(0, 1)])], "{order}");
    assert_eq!(find_in(runner, "b", &["ab"]), Ok(vec![spans(&[(1, 2)])]), "after {order}");
    replies[1].clone().unwrap_err()
}

#[test]
fn a_crash_a_flood_or_nonsense_is_pinned_to_its_query() {
    let Some(mut runner) = unruly() else { return };
    for (order, words) in [
        ("crash", "killed by SIGSEGV: the cause"),
        ("exit", "exited with status 7"),
        ("flood", "flooded"),
        ("flood-lines", "`end` was due"),
        ("chat", r"(no status word): debugging \u{1b}[2J"),
        ("lie", "nonsense"),
    ] {
        let failure = failure_on(&mut runner, order);
        assert!(matches!(&failure, Failure::Crashed(why) if why.contains(words)), "{failure}");
    }
}

#[test]
fn a_hang_or_a_lack_of_memory_is_a_stall() {
    let Some(mut runner) = unruly() else { return };
    runner.timeout /= 2;
    for (order, words) in [
        ("spin", "no answer"),
        ("flood-errors", "no answer"),
        ("sleep", "no answer"),
        ("exhaust", "out of memory"),
    ] {
        let failure = failure_on(&mut runner, order);
        assert!(matches!(&failure, Failure::Stalled(why) if why.contains(words)), "{failure}");
    }
}

#[test]
fn a_crash_while_compiling_fails_the_job() {
    let Some(mut runner) = unruly() else { return };
    assert!(matches!(find_in(&mut runner, "crash", &["a"]), Err(Failure::Crashed(_))));
    assert_eq!(find_in(&mut runner, "a", &["a"]), Ok(vec![spans(&[(0, 1)])]));
}

#[test]
fn a_death_that_does_not_repeat_is_still_a_crash() {
    let Some(mut runner) = unruly() else { return };
    let folder = tempfile::tempdir().unwrap();
    let order = format!("once {}/died", folder.path().display());
    let replies = find_in(&mut runner, "once", &[&order]).unwrap();
    assert!(matches!(&replies[..], [Err(Failure::Crashed(why))] if why.contains("SIGKILL")));
    assert_eq!(find_in(&mut runner, "once", &[&order]), Ok(vec![spans(&[(0, 4)])]));
    assert!(folder.path().join("died").exists());
}

#[test]
fn a_lone_crash_costs_one_new_process() {
    let Some(mut runner) = unruly() else { return };
    let replies = find_in(&mut runner, "z", &["crash"]).unwrap();
    assert!(matches!(&replies[..], [Err(Failure::Crashed(_))]));
    find_in(&mut runner, "z", &["z"]).unwrap();
    assert_eq!(runner.history().count, 1, "the process that compiled again is still in use");
}

#[test]
fn a_job_larger_than_the_pipes_does_not_deadlock() {
    let Some(mut runner) = unruly() else { return };
    let replies = find_in(&mut runner, "b", &vec!["ab"; 30_000]).unwrap();
    assert_eq!(replies, vec![spans(&[(1, 2)]); 30_000]);
}

#[test]
fn a_runner_that_cannot_shake_hands_is_refused_with_the_cause() {
    for (command, words) in [
        ("/no/such/program", "status 127"),
        ("echo hello; sleep 60", "its first line is `hello`"),
        ("echo rederive-runner 2", "must be `rederive-runner 1`"),
        (r"printf 'rederive-runner 1\nversion 1\nready\n'", "no `dialect` line"),
        (r"printf 'rederive-runner 1\ndialect sed\nready\n'", "no dialect `sed`"),
        (r"printf 'rederive-runner 1\noperations grep\nready\n'", "no operation `grep`"),
        (r"printf 'rederive-runner 1\nknob-lacks x loops\nready\n'", "`loops` is not a feature"),
        (r"printf 'rederive-runner 1\nknob-lacks x loop\nready\n'", "names `x`, which `knobs`"),
        ("echo rederive-runner 1; yes", "flooded"),
    ] {
        let error = Runner::connect("broken", Launch::shell(command)).err().unwrap();
        assert!(error.contains(words), "{command}: {error}");
    }
}

#[test]
fn a_misspelled_engine_is_refused_with_the_cause() {
    for (spec, words) in [
        ("pcre", "pcre2-jit"),
        ("regex@1.10", "full version"),
        ("regex@", "full version"),
        ("regex@0.2.11", "1.0 or later"),
        ("regex@1.10.1,regex-syntax", "neither a pin"),
        ("regex@1.10.1,+a\"b", "neither a pin"),
        ("regex@1.10.1,regex@1.10.2", "two versions"),
    ] {
        let error = open(spec).err().unwrap();
        assert!(matches!(error, OpenError::Misspelled { .. }), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn replies_are_read_in_the_runners_unit() {
    let read = |unit, operation, line: &str| {
        let ruler = Ruler::new(unit, "é😀a".as_bytes());
        reply::answered(line.as_bytes(), &Context { operation, ruler: &ruler, patterns: 2 }).ok()
    };
    assert_eq!(read(Unit::Utf16, Operation::FindAll, "ok 1,3 2,4"), Some(spans(&[(2, 6), (4, 7)])));
    assert_eq!(read(Unit::CodePoints, Operation::Find, "ok 1,3"), Some(spans(&[(2, 7)])));
    let groups = vec![None, Some(Span::new(0, 2))];
    let found = Answer::Matches(vec![Match { pattern: 1, span: Span::new(0, 6), groups }]);
    assert_eq!(read(Unit::Bytes, Operation::Captures, "ok 1:0,6,-1,-1,0,2"), Some(Ok(found)));
    for line in ["ok 0,4", "ok 1,0", "ok 0", "ok 2:0,1", "ok -1,-1", "ok 0,1 1,2", "okay", ""] {
        assert_eq!(read(Unit::CodePoints, Operation::Find, line), None, "{line}");
    }
}

#[test]
fn no_output_makes_the_readers_panic_or_leave_the_haystack() {
    let pieces =
        ["ok", " ", "\n", ",", ":", "0", "1", "4", "-1", "x", "é", "true", "ready", "bytes"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut matches = 0;
    for _ in 0..20_000 {
        let mut output = format!("{}\nok ", handshake::GREETING);
        output.extend((0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]));
        output.push('\n');
        for answer in read_runner_output(output.as_bytes(), "aé".as_bytes()) {
            let Answer::Matches(all) = answer else { continue };
            assert!(all.iter().all(|m| m.span.start <= m.span.end && m.span.end <= 3), "{output}");
            matches += all.len();
        }
    }
    assert!(matches > 0);
}

#[test]
fn every_runner_answers_each_of_its_operations() {
    for spec in crate::engine::names().filter(|it| !crate::engine::builtin::NAMES.contains(it)) {
        if let Some(mut engine) = installed(spec) {
            assert_eq!(engine.info().name, spec);
            answers_each_operation(&mut *engine, r"\b");
        }
    }
}

#[test]
fn an_old_release_runs_with_the_companion_that_it_shipped_with() {
    let Some(mut engine) = installed("regex@1.5.5") else { return };
    assert_eq!(engine.info().version, "1.5.5 (regex-syntax 0.6.25)");
    answers_each_operation(&mut *engine, r"\b");
    // A bug of that regex-syntax, fixed in the next.
    assert_eq!(find_in(&mut *engine, "ab??", &["ab"]), Ok(vec![spans(&[(0, 2)])]));
}

#[test]
fn each_engine_of_a_regex_automata_release_opens_by_its_own_name() {
    let Some(_) = installed("regex-automata@0.4.13") else { return };
    let all = open("regex-automata@0.4.13").unwrap();
    assert_eq!(all.len(), 7);
    for name in all.iter().map(|engine| &engine.info().name) {
        let [mut engine] = open(name).unwrap().try_into().ok().unwrap();
        assert_eq!(&engine.info().name, name);
        if name.contains("onepass") {
            assert_eq!(find_in(&mut *engine, "^ab", &["abc"]), Ok(vec![spans(&[(0, 2)])]));
        } else {
            // A DFA gives up on a Unicode word boundary next to text that is not ASCII.
            answers_each_operation(&mut *engine, r"(?-u:\b)");
        }
    }
}

fn answers_each_operation(engine: &mut dyn Engine, boundary: &str) {
    let (name, abilities) = (engine.info().name.clone(), engine.info().abilities.clone());
    let search = Search::new("😀éb b");
    let with_group = |start, end, group| Match { groups: vec![group], ..Match::new(start, end) };
    let both = [with_group(4, 7, Some(Span::new(4, 6))), with_group(8, 9, None)];
    for &operation in &abilities.operations {
        let expected = match operation {
            Operation::Find => spans(&[(4, 7)]).unwrap(),
            Operation::IsMatch => Answer::Bool(true),
            Operation::Captures => Answer::Matches(both[..1].to_vec()),
            Operation::FindAll => spans(&[(4, 7), (8, 9)]).unwrap(),
            Operation::CapturesAll => Answer::Matches(both.to_vec()),
            Operation::FindEnd | Operation::Earliest => Answer::Offsets(vec![(0, 7)]),
            Operation::FindStart => Answer::Offsets(vec![(0, 4)]),
            Operation::Overlapping => Answer::Offsets(vec![(0, 7), (0, 9)]),
            Operation::Which => Answer::Patterns(vec![0]),
            Operation::Split => {
                Answer::Pieces(vec![Span::new(0, 4), Span::new(7, 8), Span::new(9, 9)])
            }
            Operation::Replace => Answer::Text("😀<éb|é> <b|>".into()),
            Operation::ReplaceLiteral => Answer::Text("😀$ $".into()),
            // These need arguments: `tests/it/entry_points.rs` asks them.
            _ => continue,
        };
        let replies = ask(engine, &["(é)?b"], "", &[(operation, &search)]);
        assert_eq!(replies, Ok(vec![Ok(expected)]), "{name} {operation:?}");
    }
    assert!(matches!(find_in(engine, "(", &["a"]), Err(Failure::Refused(_))), "{name}");
    assert_eq!(find_in(engine, "a*", &[""]), Ok(vec![spans(&[(0, 0)])]), "{name}");

    let mut find = |pattern: &str, flags, haystack, start, end, anchored| {
        let search = Search { bounds: Span::new(start, end), anchored, ..Search::new(haystack) };
        ask(engine, &[pattern], flags, &[(Operation::Find, &search)]).unwrap().remove(0)
    };
    if !name.contains("regex") {
        let flags = if name == "tre" { "in" } else { "im" };
        assert_eq!(find("^a", flags, "b\nA", 0, 3, false), spans(&[(2, 3)]), "{name}");
    }
    if abilities.late_start.contains(&Operation::Find) {
        assert_eq!(
            find(&format!("^a|{boundary}a"), "", "😀aa a", 5, 8, false),
            spans(&[(7, 8)]),
            "{name}"
        );
    }
    if abilities.early_end {
        assert_eq!(find(r"a$|a\b|b", "", "aab", 0, 1, false), spans(&[]), "{name}");
    }
    if abilities.anchored {
        assert_eq!(find("a", "", "aba", 1, 3, true), spans(&[]), "{name}");
        assert_eq!(find("a", "", "aba", 2, 3, true), spans(&[(2, 3)]), "{name}");
    }
    if abilities.set_operations.contains(&Operation::Which) {
        let replies = ask(engine, &["b", "c", "é"], "", &[(Operation::Which, &search)]);
        assert_eq!(replies, Ok(vec![Ok(Answer::Patterns(vec![0, 2]))]), "{name}");
    }
}

#[test]
fn exponential_backtracking_is_giving_up() {
    let haystack = format!("{}!b", "a".repeat(60));
    for spec in ["pcre2", "python", "node", "regress"] {
        let Some(mut engine) = installed(spec) else { continue };
        let replies = find_in(&mut *engine, "^(a|aa)+b", &[&haystack, "ab"]).unwrap();
        assert!(
            matches!(replies[0], Err(Failure::GaveUp(_) | Failure::Stalled(_))),
            "{spec}: {replies:?}"
        );
        assert_eq!(replies[1], spans(&[(0, 2)]), "{spec}");
    }
}
