//! The decider of matches against the backtracking reference, on every short haystack.

mod pairs;

use std::collections::BTreeMap;

use rederive_oracle::certificate::Refusal;
use rederive_oracle::decide::Relation;
use rederive_oracle::ordered::*;
use rederive_oracle::search::*;
use rederive_oracle::{Budget, Class, Expr, LetterSet, Test, Undecided};

use self::pairs::{Pair, pair};
use crate::random::words;

const BUDGET: Budget = Budget::new(200_000, 50_000_000);
const REFERENCE_BUDGET: Budget = Budget::new(200_000, 100_000);

/// What is claimed of a pair.
#[derive(Clone, Copy, Debug)]
struct Sense {
    relation: Relation,
    same: Same,
    groups: bool,
}

const MATCHES: Sense = Sense { relation: Relation::Equivalent, same: Same::Matches, groups: false };

impl Pair {
    fn side(&self, index: usize) -> Side<'_> {
        Side::new(&self.trees[index], self.rules[index])
    }

    fn reference(&self, index: usize) -> Backtracking<'_> {
        let (trees, rules) = (&self.trees[index..=index], self.rules[index]);
        let regular = Expr::try_from(&trees[0]).ok().map(|expr| [expr]);
        Backtracking {
            backtracker: Backtracker::new(trees, rules, REFERENCE_BUDGET),
            rules,
            regular,
        }
    }
}

/// The plain backtracker. The one that remembers its paths stands in where only it has the rule,
/// and where the other takes too long.
struct Backtracking<'a> {
    backtracker: Backtracker<'a>,
    rules: Rules,
    regular: Option<[Expr; 1]>,
}

impl Backtracking<'_> {
    fn answer(&mut self, sense: Sense, haystack: &[u8]) -> Result<Option<Match>, Undecided> {
        let Some(exprs) = &self.regular else {
            return answer(&mut self.backtracker, sense, haystack);
        };
        let naive = || {
            answer(&mut NaiveSearcher::new(exprs, self.rules, REFERENCE_BUDGET), sense, haystack)
        };
        match self.rules.empty_loop {
            EmptyLoop::Nfa => naive(),
            _ => answer(&mut self.backtracker, sense, haystack).or_else(|_| naive()),
        }
    }
}

fn answer(
    matcher: &mut impl Matcher,
    sense: Sense,
    haystack: &[u8],
) -> Result<Option<Match>, Undecided> {
    let mut input = Input::new(haystack);
    if sense.same == Same::Words {
        input.anchored = true;
        let whole =
            matcher.match_ends(&input)?.iter().any(|found| found.span.end == haystack.len());
        return Ok(whole.then(|| Match::new(0, haystack.len())));
    }
    Ok(matcher.find(&input)?.map(|mut found| {
        while found.groups.last().is_some_and(|last| last.is_none() || !sense.groups) {
            found.groups.pop();
        }
        found
    }))
}

/// Decides the claim, holds the verdict to the reference, and names it.
fn audit(pair: &Pair, sense: Sense, longest: usize) -> Result<&'static str, Undecided> {
    let claim = Claim::new(pair.side(0), sense.relation, pair.side(1), sense.same);
    let verdict = match sense.groups {
        true => decide_groups(claim, &BUDGET)?,
        false => decide(claim, &BUDGET)?,
    };
    let mut references = [pair.reference(0), pair.reference(1)];
    let mut gave_up = false;
    let mut refutes = |haystack: &[u8]| {
        let [left, right] = references.each_mut().map(|each| each.answer(sense, haystack).ok());
        gave_up |= left.is_none() || right.is_none();
        let (left, right) = left.zip(right)?;
        Some(left != right && (left.is_some() || sense.relation == Relation::Equivalent))
    };
    let length = verdict.witness().map_or(usize::MAX, |witness| witness.haystack.len());
    for word in words(pair.letters, longest.min(length)).iter().filter(|word| word.len() < length) {
        let Some(refuted) = refutes(word.as_bytes()) else { break };
        assert!(!refuted, "{word:?} is missed: {sense:?} {pair:?}");
    }
    let proof = match verdict {
        Verdict::Holds(proof) => proof,
        Verdict::Fails(witness) => {
            assert_ne!(refutes(&witness.haystack), Some(false), "{witness:?}: {sense:?} {pair:?}");
            return Ok(if gave_up { "refuted, but the reference gave up" } else { "refuted" });
        }
    };
    let certificate = proof.certificate();
    assert_eq!(certificate.check(claim, &BUDGET), Ok(()), "{sense:?} {pair:?}");
    if let Some(dropped) = certificate.terms.len().checked_rem(certificate.goals.len()) {
        let mut damaged = certificate.clone();
        damaged.goals.remove(dropped);
        let refusal = damaged.check(claim, &BUDGET);
        assert!(matches!(refusal, Err(Refusal::Claim | Refusal::Derivatives { .. })), "{pair:?}");
    }
    Ok(match certificate.goals.len() {
        _ if gave_up => "proved, but the reference gave up",
        0 => "proved by normal form",
        _ => "proved",
    })
}

fn campaign(seeds: u64, senses: &[Sense], longest: usize) {
    let mut counts = BTreeMap::<String, u64>::new();
    for seed in 0..seeds {
        let (pair, sense) = (pair(seed), senses[seed as usize / 6 % senses.len()]);
        let outcome = audit(&pair, sense, longest).map_or_else(|why| why.to_string(), String::from);
        assert!(!outcome.contains("fault"), "{sense:?} {pair:?}");
        *counts.entry(outcome).or_default() += 1;
    }
    println!("{counts:#?}");
    assert!(counts["proved"] > seeds / 8 && counts["refuted"] > seeds / 4, "{counts:#?}");
}

#[test]
fn verdicts_on_matches_agree_with_the_backtracker() {
    campaign(1500, &[MATCHES], 5);
}

#[test]
#[ignore = "takes minutes"]
fn verdicts_on_100_000_pairs_agree_with_the_backtracker() {
    campaign(100_000, &[MATCHES], 7);
}

#[test]
fn verdicts_on_words_inclusion_and_groups_agree_with_the_backtracker() {
    let (relation, same) = (Relation::Subset, Same::Words);
    let senses = [
        Sense { groups: true, ..MATCHES },
        Sense { relation, ..MATCHES },
        Sense { same, ..MATCHES },
        Sense { relation, same, ..MATCHES },
    ];
    campaign(4000, &senses, 4);
}

#[test]
fn no_certificate_proves_a_false_claim() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut known, mut tried) = (Vec::new(), 0);
    for pair in (0..1500).map(pair) {
        let claim = Claim::equivalent(pair.side(0), pair.side(1), Same::Matches);
        let verdict = decide(claim, &BUDGET);
        known.extend(verdict.iter().filter_map(Verdict::proof).map(Proof::certificate));
        if !matches!(verdict, Ok(Verdict::Fails(_))) {
            continue;
        }
        for mut certificate in known.iter().rev().take(4).cloned() {
            assert!(certificate.check(claim, &BUDGET).is_err(), "{pair:?}");
            if let Some(row) = rng.choice(&mut certificate.terms) {
                row.pop();
                row.push(rng.digit(10));
            }
            assert!(certificate.check(claim, &BUDGET).is_err(), "{pair:?}");
            tried += 1;
        }
    }
    assert!(tried > 2000);
}

#[test]
fn automata_accept_the_words_and_the_marked_matches() {
    let mut checked = 0;
    for pair in (0..300).map(pair) {
        let [Ok(of_words), Ok(of_matches)] =
            [Same::Words, Same::Matches].map(|same| automaton(pair.side(0), same, &BUDGET))
        else {
            continue;
        };
        let mut reference = pair.reference(0);
        for word in words(pair.letters, 4) {
            let whole = reference.answer(Sense { same: Same::Words, ..MATCHES }, word.as_bytes());
            assert_eq!(
                of_words.accepts(word.as_bytes()),
                whole.unwrap().is_some(),
                "{word:?} {pair:?}"
            );
            let found = reference.answer(MATCHES, word.as_bytes()).unwrap().map(|found| found.span);
            for (start, end) in (0..=word.len()).flat_map(|end| (0..=end).map(move |s| (s, end))) {
                let marked = format!("{}⟨{}⟩{}", &word[..start], &word[start..end], &word[end..]);
                let is_match = found == Some(Span::new(start, end));
                assert_eq!(of_matches.accepts(marked.as_bytes()), is_match, "{marked:?} {pair:?}");
            }
        }
        checked += 1;
    }
    assert!(checked > 250);
}

fn on_matches<'a>(left: &'a Tree, right: &'a Tree) -> Claim<'a> {
    let [left, right] = [left, right].map(|tree| Side::new(tree, Rules::default()));
    Claim::equivalent(left, right, Same::Matches)
}

#[test]
fn a_difference_in_later_searches_is_named_and_refutes_nothing() {
    let plain = Tree::char('a').star();
    let anchored = Tree::Concat(vec![Tree::Test(Test::Start), plain.clone()]);
    let verdict = decide(on_matches(&anchored, &plain), &BUDGET).unwrap();
    let later = verdict.proof().unwrap().later_difference().unwrap();
    assert_eq!((later.start, &later.left), (1, &None));
}

#[test]
fn a_long_gap_is_proved_without_the_dfa_of_its_search() {
    let any = || Tree::Class(Class::chars(LetterSet::range(0, 0x7F)));
    let around = |gap| Tree::Concat(vec![Tree::word("foo"), gap, Tree::word("bar")]);
    let left = around(any().repeat(40, Some(40)));
    let right = around(any().repeat(2, Some(2)).repeat(20, Some(20)));
    assert!(decide(on_matches(&left, &right), &BUDGET).unwrap().proof().unwrap().goals() < 100);
}

#[test]
fn references_and_recursion_are_refuted_or_left_undecided() {
    let letter = Tree::Class(Class::chars(LetterSet::range(0x61, 0x7A)));
    let after_key =
        |rest| Tree::Concat(vec![Tree::word("password="), letter.clone().capture(1), rest]);
    let (twice, two) = (after_key(Reference::to([1]).into()), after_key(letter.clone()));
    assert!(matches!(decide(on_matches(&twice, &twice), &BUDGET), Err(Undecided::Unsupported(_))));
    assert!(refute(on_matches(&twice, &twice), true, 500, &BUDGET).unwrap().is_err());
    let found = refute(on_matches(&twice, &two), false, 500, &BUDGET).unwrap().unwrap();
    assert_eq!((found.haystack.len(), found.left), (11, None));

    let around = |inner: Tree| {
        Tree::Concat(vec![Tree::char('a'), inner.repeat(0, Some(1)), Tree::char('b')])
    };
    let (nested, two_deep) = (around(Call::to(0).into()), around(Tree::word("ab")));
    assert!(decide(on_matches(&nested, &two_deep), &BUDGET).is_err());
    let found = refute(on_matches(&nested, &two_deep), false, 5000, &BUDGET).unwrap().unwrap();
    assert_eq!(found.haystack, b"aaabbb");

    let called = Tree::Concat(vec![letter.clone().capture(1), Call::to(1).into()]);
    let copied = letter.repeat(2, Some(2));
    assert!(decide(on_matches(&called, &copied), &BUDGET).unwrap().proof().is_some());
}
