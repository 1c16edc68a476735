use rederive_oracle::search::{Input, Match, Rules, Searcher};

use super::*;
use crate::case::{Operation, Options};
use crate::dialect::{Dialect, Specified};
use crate::engine::reference::Facts;
use crate::engine::{Allowance, Answer, EngineInfo, Failure, Job, Reply};

/// Stalls on every query, or while compiling, unless it is given as long as it `needs`.
struct Slow {
    info: EngineInfo,
    compiles: bool,
    needs: Option<Allowance>,
    has: Allowance,
}

impl Engine for Slow {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn allow(&mut self, allowance: Allowance) -> bool {
        self.has = allowance;
        true
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let stall = Failure::Stalled("no answer".into());
        match self.needs == Some(self.has) {
            true => Ok(vec![Ok(Answer::Matches(Vec::new())); job.queries.len()]),
            false if self.compiles => Ok(vec![Err(stall); job.queries.len()]),
            false => Err(stall),
        }
    }
}

fn slow(dialect: &str, compiles: bool, needs: Option<Allowance>) -> Slow {
    let info = EngineInfo::new("slow", "1", Dialect::named(dialect).unwrap());
    Slow { info, compiles, needs, has: Allowance::Usual }
}

fn case(pattern: &str, letters: usize) -> Case {
    Case::new(pattern.parse().unwrap(), "a".repeat(letters))
}

#[test]
fn a_stall_is_a_hang_only_if_an_honest_engine_is_done_at_once() {
    for (dialect, compiles, pattern, letters, hangs) in [
        ("python", true, "(?:a+)+b", 3, true),
        ("python", true, "(?:a+)+b", 40, false),
        ("go", true, "(?:a+)+b", 40, true),
        ("python", false, "(?:a+)+b", 40, true),
        ("rust", false, r"\w{100}", 1, false),
    ] {
        match check(&case(pattern, letters), &mut slow(dialect, compiles, None)).unwrap() {
            Verdict::Disagree(seen) => assert!(hangs && seen.is_hang(), "{dialect} {pattern}"),
            verdict => assert!(!hangs && matches!(verdict, Verdict::Undecided(_)), "{pattern}"),
        }
    }
}

#[test]
fn an_engine_with_linear_time_may_take_quadratic_time_to_iterate() {
    use Operation::*;
    for (operation, letters, hangs) in
        [(Find, 5000, true), (FindAll, 100, true), (FindAll, 5000, false), (Split, 5000, false)]
    {
        let (case, mut engine) = (case("a*b|a", letters), slow("go", true, None));
        engine.info.abilities.operations = vec![operation];
        match check(&Case { operations: vec![operation], ..case }, &mut engine).unwrap() {
            Verdict::Disagree(seen) => assert!(hangs && seen.is_hang(), "{operation:?} {letters}"),
            verdict => assert!(!hangs && matches!(verdict, Verdict::Undecided(_)), "{verdict:?}"),
        }
    }
}

#[test]
fn a_brief_try_says_whether_it_was_the_compiling_that_stalled() {
    let case = Case { operations: vec![Operation::Find], ..case("a", 1) };
    for compiles in [true, false] {
        let (engine, tally) = (&mut slow("python", compiles, None), &mut Tally::default());
        let judged = judge(&case, engine, Budget::default(), Stalls::Believe, tally).unwrap();
        let words = judged.wrong[0].actual.as_ref().unwrap_err().to_string();
        assert_eq!(words.ends_with("while compiling"), !compiles, "{words}");
    }
}

#[test]
fn an_answer_on_the_generous_try_is_judged_like_any_other() {
    let mut engine = slow("python", true, Some(Allowance::Generous));
    assert_eq!(check(&case("b", 1), &mut engine), Ok(Verdict::Agree));
    let Ok(Verdict::Disagree(seen)) = check(&case("a", 1), &mut engine) else { panic!() };
    assert_eq!(seen.symptom, Symptom::MissedMatch);
}

#[test]
fn the_smallest_undecided_cases_are_kept() {
    let (mut engine, mut tally) = (slow("python", true, None), Tally::default());
    for (end, letters) in [('b', 50), ('c', 44), ('b', 41), ('d', 43), ('e', 42), ('e', 45)] {
        let case = case(&format!("(?:a+)+{end}"), letters);
        check_counting(&case, &mut engine, Budget::default(), &mut tally).unwrap();
    }
    let kept = tally.undecided_cases.of("no answer").iter().map(|sample| sample.haystack.len());
    assert_eq!(kept.collect::<Vec<_>>(), [41, 42, 43]);
}

#[test]
fn where_the_preference_is_open_later_matches_are_still_checked() {
    let is_right = |pattern: &str, haystack: &str, spans: &[(usize, usize)]| {
        let pattern = pattern.parse().unwrap();
        let exprs = [Dialect::rust().expression(&pattern, &Options::default()).unwrap()];
        let mut searcher = Searcher::new(&exprs, Rules::default(), Budget::default()).unwrap();
        let answer = Answer::Matches(spans.iter().map(|&(a, b)| Match::new(a, b)).collect());
        let (facts, input) = (&mut Facts::default(), &Input::new(haystack));
        let (operation, open) = (Operation::FindAll, (&[][..], Specified::Existence));
        compare::is_right(&answer, operation, open, facts, &mut searcher, input).unwrap()
    };
    assert!(is_right("a+", "aa-a", &[(0, 2), (3, 4)]));
    assert!(is_right("a+", "aa-a", &[(0, 1), (1, 2), (3, 4)]));
    assert!(is_right("a*", "aéa", &[(0, 1), (3, 4)]));
    assert!(is_right("a*", "aéa", &[(0, 1), (1, 1), (3, 4), (4, 4)]));
    assert!(!is_right("a+", "aa-a", &[(0, 2)]));
    assert!(!is_right("a+", "aa-a", &[(0, 1), (3, 4)]));
    assert!(!is_right("a+", "aa-a", &[(0, 2), (2, 4)]));
    assert!(!is_right("a*", "aéa", &[(0, 1)]));
}

#[test]
fn a_literal_replacement_is_exact_unless_the_preference_is_open() {
    let is_right = |specified, haystack: &str, text: &str| {
        let exprs = [Dialect::rust().expression(&"[a$]+".parse().unwrap(), &Options::default())];
        let exprs = exprs.map(Result::unwrap);
        let mut searcher = Searcher::new(&exprs, Rules::default(), Budget::default()).unwrap();
        let (facts, input) = (&mut Facts::default(), &Input::new(haystack));
        let (answer, operation) = (Answer::Text(text.into()), Operation::ReplaceLiteral);
        compare::is_right(&answer, operation, (&[], specified), facts, &mut searcher, input)
            .unwrap()
    };
    assert!(is_right(Specified::Spans, "aa-a", "$-$"));
    assert!(!is_right(Specified::Spans, "aa-a", "$$-$"));
    assert!(is_right(Specified::Existence, "aa-a", "$$-$"));
    assert!(is_right(Specified::Existence, "$", "$"));
    assert!(!is_right(Specified::Existence, "a", "a"));
    assert!(!is_right(Specified::Existence, "-", "$-"));
}

#[test]
fn a_set_is_not_judged_if_its_patterns_have_different_rules_for_empty_loops() {
    let dialect = Dialect::named("fancy-regex").unwrap().with_all_constructs();
    let has_meaning = |texts: [&str; 2]| {
        let patterns = texts.map(|text| dialect.parse(text, "").unwrap()).into();
        Meaning::of(&Case { patterns, ..case("", 0) }, &dialect).is_ok()
    };
    assert_eq!(
        [["(a?)*", "a?+"], ["(a?)*", "a?"], ["(a)*", "a?+"]].map(has_meaning),
        [false, true, true]
    );
}

#[test]
fn a_comparison_without_groups_is_counted() {
    let mut perl = crate::engine::open("oracle/perl").unwrap().remove(0);
    let weakened = |pattern: &str, engine: &mut dyn Engine| {
        let case = Case { operations: vec![Operation::Captures], ..case(pattern, 1) };
        let mut tally = Tally::default();
        check_counting(&case, engine, Budget::default(), &mut tally).unwrap();
        tally.weakened.values().sum::<u64>()
    };
    assert_eq!(["(a?)+", "(a)", "(b?)+b"].map(|pattern| weakened(pattern, &mut *perl)), [1, 0, 0]);
}

#[test]
fn only_an_answer_that_rests_on_every_end_needs_them_confirmed() {
    // The naive matcher has no room for all the counts, and the backtracker no time.
    let case = Case::new("(?:(?:a{1,9}){1,9}){1,9}".parse().unwrap(), "a".repeat(150));
    let meaning = Meaning::of(&case, &Dialect::rust()).unwrap();
    let budget = Budget::new(10_000, 1_000_000);
    let mut reference = Reference::new(&case, &meaning, budget).unwrap();
    assert_eq!(reference.confirm(0, Operation::CapturesAll, budget), Ok(true));
    assert!(reference.confirm(0, Operation::Overlapping, budget).is_err());
}

/// A right engine, but that it leaves out the unset groups at the end of a match.
struct Trims(Box<dyn Engine>);

impl Engine for Trims {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let mut replies = self.0.run(job)?;
        for reply in &mut replies {
            let Ok(Answer::Matches(all)) = reply else { continue };
            all.iter_mut()
                .for_each(|it| while it.groups.pop_if(|last| last.is_none()).is_some() {});
        }
        Ok(replies)
    }
}

#[test]
fn only_groups_that_can_never_match_may_be_left_out() {
    let mut engine = Trims(crate::engine::open("oracle/pcre2").unwrap().remove(0));
    let wrong = Some(Symptom::WrongGroup);
    for (pattern, symptom) in [
        ("(a)|(b)", wrong),
        ("a(b)?", wrong),
        ("(a)|(b)(c){0}", wrong),
        ("a(?=(b))?", wrong),
        ("(b)|(a)", None),
        ("(a)(b){0}", None),
        ("(a)(?:(b)|(c)){0,0}", None),
        (r"(a)|(b)[^\s\S]", None),
        ("(a)(?!(b))", None),
        ("(a)(?(DEFINE)(b))", None),
    ] {
        let case = Case::new(engine.info().dialect.parse(pattern, "").unwrap(), "a");
        match check(&case, &mut engine).unwrap() {
            Verdict::Disagree(seen) => assert_eq!(Some(seen.symptom), symptom, "{pattern}"),
            verdict => assert_eq!((verdict, symptom), (Verdict::Agree, None), "{pattern}"),
        }
    }
}
