use rederive_oracle::search::Span;

use super::*;
use crate::case::{Case, Options, Search};
use crate::check::Symptom;
use crate::engine::{Answer, Failure};
use crate::pattern::Pattern;
use crate::pattern::tree::is_visible;

/// A missed match of the whole haystack.
pub(crate) fn sample(pattern: &str, haystack: &str) -> Finding {
    let mut case = Case::new(pattern.parse().unwrap(), haystack);
    case.operations = vec![Operation::Find];
    Finding {
        engine: "regex".into(),
        version: "1.2.3".into(),
        dialect: "rust".into(),
        case,
        operation: Operation::Find,
        expected: Answer::Matches(vec![Match::new(0, haystack.len())]),
        actual: Ok(Answer::Matches(Vec::new())),
        symptom: Symptom::MissedMatch,
        matches: vec![Match::new(0, haystack.len())],
        spelled: vec![pattern.into()],
        flags: String::new(),
        right_engines: Vec::new(),
        wrong_engines: Vec::new(),
        known: None,
        flaky: false,
        group: "group".into(),
        found_after_seconds: 1.0,
        evidence: Default::default(),
    }
}

fn read_text(text: &str) -> Result<Vec<Finding>, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Finding::read(file.path())
}

fn upstream(text: &str) -> regex_test::RegexTest {
    let mut tests = regex_test::RegexTests::new();
    tests.load_slice("suite", text.as_bytes()).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
    tests.iter().next().unwrap().clone()
}

fn awkward(random: &mut fastrand::Rng) -> Finding {
    const PIECES: [&str; 12] = [
        "a",
        "'",
        "\"",
        r"\\",
        "\n[[:word:]]\n",
        "\r\n",
        "\0",
        "\x7f",
        "\x1b",
        "é",
        "\u{202E}",
        "\u{E0001}",
    ];
    let mut text =
        || (0..random.usize(..4)).map(|_| PIECES[random.usize(..12)]).collect::<String>();
    let [first, second, haystack, earlier, message] = std::array::from_fn(|_| text());
    let mut finding = sample(&first, &haystack);
    let case = &mut finding.case;
    case.patterns.extend(random.bool().then(|| Pattern::parse(&second).unwrap()));
    case.searches[0].haystack.push(random.u8(..));
    case.searches[0].anchored = random.bool();
    case.searches.splice(..0, random.bool().then(|| Search::new(earlier)));
    case.tuning.push(message.clone());
    case.options = Options {
        case_insensitive: random.bool(),
        unicode: random.bool(),
        utf8: random.bool(),
        line_terminator: random.u8(..),
    };
    let groups = [None, Some(Span::new(1, 2))][..random.usize(..3)].to_vec();
    finding.matches.push(Match { pattern: random.usize(..2), span: Span::new(1, 3), groups });
    finding.actual = match random.usize(..8) {
        0 => Ok(Answer::Bool(true)),
        1 => Ok(Answer::Matches(finding.matches.clone())),
        2 => Ok(Answer::Offsets(vec![(1, 2)])),
        3 => Ok(Answer::Patterns(vec![1])),
        4 => Ok(Answer::Pieces(vec![Span::new(0, 2)])),
        5 => Ok(Answer::Text(finding.search().haystack.clone())),
        6 => Err(Failure::Refused(message.clone())),
        _ => Err(Failure::Crashed(message.clone())),
    };
    finding.operation = Operation::EVERY[random.usize(..Operation::EVERY.len())];
    finding.evidence.answers.push((message.clone(), Err(Failure::Stalled(message.clone()))));
    (finding.evidence.cures, finding.evidence.rule) =
        (vec![message.clone()], Some(message.clone()));
    (finding.evidence.right_with, finding.evidence.call) =
        (vec![message.clone()], Some(message.clone()));
    (finding.engine, finding.known) = (message.clone(), Some(message));
    (finding.flaky, finding.found_after_seconds) = (random.bool(), random.f64());
    finding
}

#[test]
fn any_finding_reads_back_equal_and_upstream_loads_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let finding = awkward(&mut random);
        let text = finding.to_toml();
        assert!(text.chars().all(|letter| letter == '\n' || is_visible(letter)), "{text:?}");
        assert_eq!(read_text(&text).unwrap(), std::slice::from_ref(&finding), "{text}");

        let (test, search, options) = (upstream(&text), finding.search(), finding.case.options);
        assert!(test.regexes().iter().eq(finding.case.patterns.iter().map(Pattern::text)));
        assert_eq!(test.haystack(), search.haystack);
        assert_eq!((test.bounds().end, test.anchored()), (search.bounds.end, search.anchored));
        assert_eq!(
            (test.case_insensitive(), test.unicode(), test.utf8(), test.line_terminator()),
            (options.case_insensitive, options.unicode, options.utf8, options.line_terminator)
        );
    }
}

#[test]
fn the_test_holds_the_right_answer_in_the_kind_that_shows_it() {
    let mut finding = sample("a+", "aa");
    assert!(finding.to_toml().contains("regex = 'a+'\nhaystack = 'aa'\nmatches = [[0, 2]]\n#"));
    finding.operation = Operation::Overlapping;
    assert!(finding.to_toml().contains("matches = [[0, 1], [1, 2], [0, 2]]\n"));
    assert_eq!(upstream(&finding.to_toml()).search_kind(), regex_test::SearchKind::Overlapping);
    finding.dialect = "posix".into();
    assert_eq!(upstream(&finding.to_toml()).match_kind(), regex_test::MatchKind::LeftmostLongest);
}

#[test]
fn a_newer_format_is_refused() {
    let text = sample("a", "a").to_toml().replace(r#""format":1"#, r#""format":4"#);
    assert!(read_text(&text).unwrap_err().cause.contains("has format 4"));
}

#[test]
fn a_bad_table_is_named_and_the_others_are_kept() {
    let good =
        "[[test]]\nregex = 'a'\nhaystack = '''\n[[test]]\n# rederive: {\n'''\nmatches = []\n";
    let text = format!("{good}[[test]]\nregex = 'a\n{good}colour = 1\n{good}");
    let read: Vec<_> = read_tests(Path::new("f"), &text)
        .map(|stored| stored.map(|stored| stored.line).map_err(|error| error.line))
        .collect();
    assert_eq!(read, [Ok(1), Err(Some(9)), Err(Some(17)), Ok(18)]);
}

#[test]
fn json_has_the_keys_of_the_contract() {
    let object = sample("a\n", "a\n").to_json();
    let keys = ["engine", "pattern", "haystack", "known", "found_after_seconds", "actual"];
    let wanted = json!(["regex", "a\n", r"a\n", false, 1.0, { "matches": [] }]);
    assert_eq!(json!(keys.map(|key| &object[key])), wanted);
}
