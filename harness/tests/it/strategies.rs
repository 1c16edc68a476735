//! The proptest strategies and `Arbitrary`: what they make is valid, and shrinks to the minimum.

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use rederive::case::{Case, Options, Search};
use rederive::dialect::Dialect;
use rederive::oracle::{Budget, Expr, decide};
use rederive::pattern::Pattern;
use rederive::testing::{EquivalentPair, strategy};

fn runner(cases: u32, seed: u64) -> TestRunner {
    let rng_seed = RngSeed::Fixed(seed);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

/// What proptest reports, with its default limits, for a test that fails when `is_bad`.
fn minimum<T: Debug>(seed: u64, all: impl Strategy<Value = T>, is_bad: impl Fn(&T) -> bool) -> T {
    let test = |value| if is_bad(&value) { Err(TestCaseError::fail("bad")) } else { Ok(()) };
    match runner(256, seed).run(&all, test) {
        Err(TestError::Fail(_, value)) => value,
        other => panic!("{other:?}"),
    }
}

fn is_equivalent(pair: &EquivalentPair) -> bool {
    let meaning = |side| Dialect::rust().expression(side, &Options::default()).unwrap();
    let verdict = decide::equivalent(
        &meaning(&pair.left),
        &meaning(&pair.right),
        &Budget::new(2000, 100_000),
    );
    verdict.ok().is_none_or(|verdict| verdict.holds())
}

#[test]
fn patterns_are_valid_and_keep_to_their_dialect() {
    let compiles = |pattern: Pattern| {
        prop_assert!(regex_syntax::parse(pattern.text()).is_ok());
        Ok(())
    };
    runner(200, 1).run(&strategy::patterns(&Dialect::rust()), compiles).unwrap();
    let has_no_class = |pattern: Pattern| {
        prop_assert!(!pattern.text().replace(r"\[", "").contains('['));
        Ok(())
    };
    let dialect = Dialect::rust().only(&["alternation", "loop"]).unwrap();
    runner(200, 1).run(&strategy::patterns(&dialect), has_no_class).unwrap();
}

#[test]
fn patterns_and_expressions_shrink_to_the_part_that_matters() {
    for seed in 0..3 {
        let has_plus = |pattern: &Pattern| {
            let tree = regex_syntax::ast::parse::Parser::new().parse(pattern.text());
            format!("{tree:?}").contains("OneOrMore")
        };
        assert_eq!(minimum(seed, strategy::patterns(&Dialect::rust()), has_plus).text(), "a+");
    }
    let expr = minimum(1, strategy::expressions(&Dialect::rust()), |expr| expr.last_group() > 0);
    assert_eq!(expr, Expr::Capture(1, Box::new(Expr::EPSILON)));
}

#[test]
fn both_parts_of_a_tuple_shrink() {
    let patterns = || strategy::patterns(&Dialect::rust());
    let has_bar = |pattern: &Pattern| pattern.text().replace(r"\|", "").contains('|');
    let (first, second) = minimum(1, (patterns(), patterns()), |(a, b)| has_bar(a) && has_bar(b));
    assert!(first.text().len() <= 2 && second.text().len() <= 2, "{first} {second}");
}

#[test]
fn haystacks_hit_a_pattern_that_chance_would_miss() {
    let (text, dialect) = (r"wo+rd\d{2}", Dialect::rust());
    let regex = regex::Regex::new(text).unwrap();
    let haystacks = strategy::haystacks(&dialect, &text.parse().unwrap());
    let haystack = minimum(1, haystacks, |haystack| regex.is_match(haystack));
    assert_eq!(haystack.chars().count(), 6, "{haystack}");
}

#[test]
fn a_case_shrinks_in_its_pattern_haystack_and_settings() {
    let engine = rederive::engine::open("regex").unwrap().remove(0);
    let has_late_match = |case: &Case| {
        regex::bytes::Regex::new(case.patterns[0].text()).is_ok_and(|regex| {
            case.searches.iter().any(|it| regex.find(&it.haystack).is_some_and(|m| m.start() > 0))
        })
    };
    let case = minimum(1, strategy::cases(engine.info()), has_late_match);
    let sizes = [case.patterns.len(), case.searches.len(), case.operations.len()];
    assert_eq!((sizes, case.options), ([1; 3], Options::default()));
    assert!(case.patterns[0].text().len() == 1 && case.searches[0].haystack.len() <= 2, "{case:?}");
}

#[test]
fn a_pair_is_equivalent_at_every_step_of_shrinking() {
    let pair = minimum(1, strategy::equivalent_pairs(&Dialect::rust()), |pair| {
        assert!(is_equivalent(pair));
        pair.law.name() == "A.2" && pair.left != pair.right
    });
    assert!(is_equivalent(&pair) && pair.left.text().len() <= 3, "{pair:?}");
}

#[test]
fn any_bytes_make_valid_values() {
    let (mut random, mut patterns) = (fastrand::Rng::with_seed(1), Vec::new());
    for length in 0..150 {
        let bytes: Vec<_> = (0..length).map(|_| random.u8(..)).collect();
        let rest = || Unstructured::new(&bytes);
        let pattern = Pattern::arbitrary_take_rest(rest()).unwrap();
        assert!(regex_syntax::parse(pattern.text()).is_ok(), "{pattern}");
        assert!(is_equivalent(&EquivalentPair::arbitrary_take_rest(rest()).unwrap()));
        let (case, search) = <(Case, Search) as Arbitrary>::arbitrary(&mut rest()).unwrap();
        assert!(!case.searches.is_empty() && search.bounds.end <= search.haystack.len());
        patterns.push(pattern);
    }
    assert!(patterns.iter().collect::<std::collections::HashSet<_>>().len() > 80);
}
