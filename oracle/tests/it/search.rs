//! The derivative searcher against the naive one, and both against known answers.

use fastrand::Rng;
use rederive_oracle::search::*;
use rederive_oracle::{Budget, Class, Expr, LetterSet, Repeat, Test, Undecided, naive};

const LOOPS: [EmptyLoop; 6] = [
    EmptyLoop::Nfa,
    EmptyLoop::JavaScript,
    EmptyLoop::Python,
    EmptyLoop::Perl,
    EmptyLoop::Pcre,
    EmptyLoop::Java,
];

fn word_class() -> Class {
    Class::chars("aé".chars().map(u32::from).collect())
}

fn leaf(rng: &mut Rng) -> Expr {
    match rng.u8(..16) {
        0..=4 => Expr::char('a'),
        5..=7 => Expr::char('b'),
        8 => Expr::char('é'),
        9 => Expr::Class(Class::chars(LetterSet::one('a'.into())).complement()),
        10 => Expr::Class(Class::bytes(LetterSet::range(b'b'.into(), 0xFF))),
        11 => Expr::Test(Test::word_boundary(&word_class())),
        12 => Expr::Test(Test::not_word_boundary(&Class::bytes(LetterSet::one(b'a'.into())))),
        13 => Expr::Test([Test::Start, Test::End, Test::Rest(vec![b'b'])][rng.usize(..3)].clone()),
        _ => Expr::EPSILON,
    }
}

fn expression(rng: &mut Rng, depth: u32, groups: &mut u32) -> Expr {
    if depth == 0 {
        return leaf(rng);
    }
    let kind = rng.u8(..8);
    let mut parts = |count| (0..count).map(|_| expression(rng, depth - 1, groups)).collect();
    match kind {
        0 | 1 => Expr::Concat(parts(2)),
        2 | 3 => Expr::Alt(parts(2)),
        4 => {
            *groups += 1;
            Expr::Capture(*groups, Box::new(expression(rng, depth - 1, groups)))
        }
        5 | 6 => {
            let min = rng.u32(..3);
            let repeat =
                Repeat { min, max: rng.bool().then(|| min + rng.u32(..3)), greedy: rng.bool() };
            Expr::Repeat(Box::new(expression(rng, depth - 1, groups)), repeat)
        }
        _ => leaf(rng),
    }
}

fn haystack(rng: &mut Rng, letters: usize) -> Vec<u8> {
    let pool: [&[u8]; 8] = [b"a", b"a", b"a", b"b", b"b", "é".as_bytes(), b"\xA9", "☃".as_bytes()];
    (0..letters).flat_map(|_| pool[rng.usize(..pool.len())]).copied().collect()
}

fn rules(empty_loop: EmptyLoop) -> Rules {
    Rules { empty_loop, ..Rules::default() }
}

fn assert_agree(patterns: &[Expr], rules: Rules, input: &Input<'_>) {
    let mut fast = Searcher::new(patterns, rules, Budget::default()).unwrap();
    let mut plain = NaiveSearcher::new(patterns, rules, Budget::default());
    let all = plain.find_all(input).unwrap();
    assert_eq!(fast.find_all(input).unwrap(), all, "{patterns:?} {rules:?} {input:?}");
    assert_eq!(fast.find(input).unwrap().as_ref(), all.first());
    assert_eq!(fast.is_match(input).unwrap(), !all.is_empty());
    assert_eq!(fast.match_ends(input), plain.match_ends(input), "{patterns:?} {rules:?} {input:?}");
}

#[test]
fn searchers_agree_on_random_patterns_under_every_rule() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..10_000 {
        let patterns: Vec<_> = (0..rng.usize(1..3)).map(|_| expression(rng, 4, &mut 0)).collect();
        let rules = Rules {
            empty_loop: LOOPS[rng.usize(..6)],
            iterations_clear_groups: rng.bool(),
            iteration: [Iteration::Skip, Iteration::Bump, Iteration::Retry][rng.usize(..3)],
            preference: [Preference::LeftmostFirst, Preference::LeftmostLongest, Preference::Last]
                [rng.usize(..5).saturating_sub(2)],
        };
        let letters = rng.usize(..6);
        let haystack = haystack(rng, letters);
        let mut input = Input::new(&haystack);
        (input.utf8, input.anchored) = (rng.bool(), rng.u8(..4) == 0);
        if rng.u8(..4) == 0 {
            input.bounds = Span::new(rng.usize(..=haystack.len()), rng.usize(..=haystack.len()));
        }
        assert_agree(&patterns, rules, &input);
    }
}

/// Every expression with exactly `size` nodes.
fn all_expressions(size: usize) -> Vec<Expr> {
    if size == 1 {
        return vec![Expr::char('a'), Expr::char('b'), Expr::EPSILON];
    }
    let mut all = Vec::new();
    for body in all_expressions(size - 1) {
        for (min, max, greedy) in
            [(0, None, true), (0, None, false), (1, None, true), (0, Some(2), true)]
        {
            all.push(Expr::Repeat(Box::new(body.clone()), Repeat { min, max, greedy }));
        }
        all.push(Expr::Capture(body.last_group() + 1, Box::new(body)));
    }
    for left_size in 1..size - 1 {
        for left in all_expressions(left_size) {
            for right in all_expressions(size - 1 - left_size) {
                all.push(Expr::Concat(vec![left.clone(), right.clone()]));
                all.push(Expr::Alt(vec![left.clone(), right]));
            }
        }
    }
    all
}

#[test]
fn searchers_agree_on_all_small_expressions_and_words() {
    for expr in (1..=4).flat_map(all_expressions) {
        for word in ["", "a", "b", "aa", "ab", "ba", "bb", "aab", "aba"] {
            for rule in LOOPS {
                assert_agree(std::slice::from_ref(&expr), rules(rule), &Input::new(word));
            }
        }
    }
}

#[test]
fn a_match_of_the_whole_word_is_membership() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..10_000 {
        let (patterns, letters) = ([expression(rng, 4, &mut 0)], rng.usize(..5));
        let word = haystack(rng, letters);
        let mut input = Input::new(&word);
        (input.anchored, input.utf8) = (true, false);
        // Java's rule is left out, since it can lose a match.
        let rules = rules(LOOPS[rng.usize(..3)]);
        let mut searcher = Searcher::new(&patterns, rules, Budget::default()).unwrap();
        let whole = searcher.match_ends(&input).unwrap().iter().any(|m| m.span.end == word.len());
        assert_eq!(whole, naive::matches(&patterns[0], &word), "{patterns:?} {word:?}");
    }
}

#[test]
fn cached_derivatives_agree_with_a_plain_scan_on_long_haystacks() {
    let rng = &mut Rng::with_seed(3);
    let mut matched = 0;
    for _ in 0..1_500 {
        let patterns =
            [Expr::Concat((0..rng.u8(1..7)).map(|_| expression(rng, 2, &mut 0)).collect())];
        let mut searcher = Searcher::new(&patterns, Rules::default(), Budget::default()).unwrap();
        for _ in 0..4 {
            let (unit, tail) = (haystack(rng, 2).repeat(150), haystack(rng, 6));
            let text = [unit, tail].concat();
            let mut input = Input::new(&text);
            input.utf8 = rng.bool();
            input.bounds = Span::new(rng.usize(..3), text.len() - rng.usize(..3));
            let expected = searcher.find(&input).unwrap().is_some();
            assert_eq!(searcher.is_match(&input).unwrap(), expected, "{patterns:?} {input:?}");
            matched += usize::from(expected);
        }
    }
    assert!((1_000..5_000).contains(&matched), "{matched}");
}

#[test]
fn skipping_far_into_a_haystack_changes_no_match() {
    let rng = &mut Rng::with_seed(5);
    let mut far = 0;
    for _ in 0..150 {
        let patterns =
            [Expr::Concat((0..rng.u8(2..6)).map(|_| expression(rng, 2, &mut 0)).collect())];
        let filler = [haystack(rng, 2), b"-".to_vec()].concat();
        let text = [filler.repeat(9000 / filler.len()), haystack(rng, 12)].concat();
        let mut input = Input::new(&text);
        input.utf8 = rng.bool();
        let (rules, budget) = (Rules::default(), Budget::default());
        if let Ok(expected) = NaiveSearcher::new(&patterns, rules, budget).find(&input) {
            far += usize::from(expected.as_ref().is_some_and(|found| found.span.start > 8000));
            let found = Searcher::new(&patterns, rules, budget).unwrap().find(&input);
            assert_eq!(found, Ok(expected), "{patterns:?} {filler:?}");
        }
    }
    assert!(far >= 5, "{far}");
}

#[test]
fn neighbouring_letters_share_a_column_only_up_to_the_edge_of_a_class() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..300 {
        let base = [0x100, 0x3000, 0x1F000][rng.usize(..3)];
        let (low, first) = (base + rng.u32(..200), base + rng.u32(..200));
        let (high, last) = (low + rng.u32(..4), first + rng.u32(..70));
        let class = Class::chars(LetterSet::range(low, high));
        let text: String = (first..=last).filter_map(char::from_u32).collect();
        let text = "-".repeat(300) + &text;
        for (expr, expected) in [
            (Expr::Class(class.clone()), low <= last && first <= high),
            (
                Expr::Concat(vec![Expr::Class(class), Expr::Test(Test::End)]),
                (low..=high).contains(&last),
            ),
        ] {
            let patterns = [expr];
            let mut searcher =
                Searcher::new(&patterns, Rules::default(), Budget::default()).unwrap();
            assert_eq!(searcher.is_match(&Input::new(&text)), Ok(expected), "{patterns:?} {text}");
        }
    }
}

#[test]
fn a_full_table_of_derivatives_is_emptied_without_changing_the_answer() {
    let either = Expr::Class(Class::chars(LetterSet::range('a'.into(), 'b'.into())));
    let patterns =
        [Expr::Concat(vec![Expr::char('a'), either.repeat(20, Some(20)), Expr::char('c')])];
    let rng = &mut Rng::with_seed(4);
    let noise: String = (0..100_000).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    let mut searcher = Searcher::new(&patterns, Rules::default(), Budget::default()).unwrap();
    for (first, expected) in [('a', true), ('b', false)] {
        let text = format!("{noise}{first}{}c", &noise[..20]);
        assert_eq!(searcher.is_match(&Input::new(&text)), Ok(expected));
    }
}

fn find(expr: &Expr, rules: Rules, haystack: &str) -> Option<Match> {
    let patterns = std::slice::from_ref(expr);
    assert_agree(patterns, rules, &Input::new(haystack));
    Searcher::new(patterns, rules, Budget::default()).unwrap().find(&Input::new(haystack)).unwrap()
}

#[test]
fn each_empty_loop_rule_gives_its_engines_answers() {
    let (a, b) = (Expr::char('a'), Expr::char('b'));
    // (?:a||b)* on ab
    let star = Expr::Alt(vec![a.clone(), Expr::EPSILON, b.clone()]).star();
    let ends = LOOPS.map(|rule| find(&star, rules(rule), "ab").unwrap().span.end);
    assert_eq!(ends, [2, 2, 1, 1, 1, 1]);
    // (|a){0,2}b and (|a){1,2}b on ab
    let group = Expr::Capture(1, Box::new(Expr::Alt(vec![Expr::EPSILON, a])));
    let group_starts = |min| {
        let expr = Expr::Concat(vec![group.clone().repeat(min, Some(2)), b.clone()]);
        LOOPS.map(|rule| find(&expr, rules(rule), "ab").unwrap().groups[0].unwrap().start)
    };
    assert_eq!(group_starts(0), [0, 0, 1, 1, 0, 1]);
    assert_eq!(group_starts(1), [0, 0, 0, 1, 0, 1]);
}

#[test]
fn each_iteration_rule_gives_its_engines_answers() {
    let spans = |iteration, expr: Expr, haystack| {
        let (patterns, rules) = ([expr], Rules { iteration, ..Rules::default() });
        let mut searcher = Searcher::new(&patterns, rules, Budget::default()).unwrap();
        let all = searcher.find_all(&Input::new(haystack)).unwrap();
        format!("{:?}", all.iter().map(|found| found.span).collect::<Vec<_>>())
    };
    assert_eq!(spans(Iteration::Skip, Expr::char('a').star(), "éa"), "[0..0, 2..3]");
    assert_eq!(spans(Iteration::Bump, Expr::char('a').star(), "éa"), "[0..0, 2..3, 3..3]");
    let empty_first = Expr::Alt(vec![Expr::EPSILON, Expr::char('a')]);
    assert_eq!(spans(Iteration::Bump, empty_first.clone(), "a"), "[0..0, 1..1]");
    assert_eq!(spans(Iteration::Retry, empty_first, "a"), "[0..0, 0..1, 1..1]");
}

#[test]
fn earliest_and_overlapping_searches_report_their_spans() {
    let patterns = [Expr::char('a').repeat(1, None), Expr::word("b")];
    let spans = |matches: Vec<Match>| {
        format!("{:?}", matches.iter().map(|m| (m.pattern, m.span)).collect::<Vec<_>>())
    };
    let searcher = |preference| {
        Searcher::new(&patterns, Rules { preference, ..Rules::default() }, Budget::default())
            .unwrap()
    };
    let input = Input::new("aab");
    let earliest = searcher(Preference::LeftmostFirst).find_all_earliest(&input).unwrap();
    assert_eq!(spans(earliest), "[(0, 0..1), (0, 1..2), (1, 2..3)]");
    let all = searcher(Preference::Last).overlapping(&input).unwrap();
    assert_eq!(spans(all), "[(0, 0..1), (0, 1..2), (0, 0..2), (1, 2..3)]");
    let passed = searcher(Preference::LeftmostFirst).overlapping(&input).unwrap();
    assert_eq!(spans(passed), "[(0, 0..1), (0, 1..2), (0, 0..2)]");
}

#[test]
fn limits_end_in_undecided() {
    let thousand = |expr: Expr| expr.repeat(1000, Some(1000));
    for body in [Expr::char('a'), Expr::EPSILON] {
        let huge = [thousand(thousand(thousand(body)))];
        let built = Searcher::new(&huge, Rules::default(), Budget::default());
        assert!(matches!(built, Err(Undecided::Limit { what: "states", .. })));
    }
    let (patterns, text) = ([Expr::word("ab")], "a".repeat(200));
    let mut searcher = Searcher::new(&patterns, Rules::default(), Budget::new(100, 50)).unwrap();
    assert_eq!(
        searcher.find(&Input::new(&text)),
        Err(Undecided::Limit { what: "steps", limit: 50 })
    );
    let mut plain = NaiveSearcher::new(&patterns, Rules::default(), Budget::new(100, 50));
    assert!(matches!(plain.find(&Input::new(&text)), Err(Undecided::Limit { .. })));
}
