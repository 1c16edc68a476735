//! Right DFAs are proved, and DFAs that are wrong in one place are refuted.

use rederive_oracle::Budget;
use rederive_oracle::search::Span;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, Input};

use super::prover::Prover;
use super::subject::{Dense, Full, Recipe};
use super::*;
use crate::case::{Case, Search};
use crate::dialect::Dialect;
use crate::engine::builtin::automata::dfa::Role;
use crate::prove::outcome::*;

fn case(pattern: &str) -> Case {
    Case::new(pattern.parse().unwrap(), "")
}

fn build(pattern: &str, role: Role) -> Dense {
    let config = NFA::config().which_captures(WhichCaptures::None).reverse(role == Role::Reverse);
    let nfa = NFA::compiler().configure(config).build(pattern).unwrap();
    // Without byte classes, a transition belongs to one byte.
    Recipe { nfa: &nfa, role, byte_classes: false, budget: Budget::default() }.dense().unwrap()
}

/// The confirmed search on which `dfa` is wrong about `pattern`.
fn refutation(pattern: &str, role: Role, dfa: &Dense) -> Option<Search> {
    let case = case(pattern);
    let expr = Dialect::rust().expression(&case.patterns[0], &case.options).unwrap();
    let prover = Prover::new(&case, &expr, false, Budget::default());
    match prover.judge(&mut Full(dfa), &prover.guide(role).unwrap(), Form::Dense).unwrap() {
        Outcome::Proved { .. } => None,
        Outcome::Refuted(mut counterexample) => counterexample.case.searches.pop(),
        Outcome::Undecided(reason) => panic!("{reason}"),
    }
}

/// `dfa` with one transition led to the dead state: that by the last of `bytes`, after the others.
fn corrupted(dfa: &Dense, bytes: &[u8]) -> Dense {
    let (&last, before) = bytes.split_last().unwrap();
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
    let state = before.iter().fold(start, |state, &byte| dfa.next_state(state, byte));
    let row_of = |state| -> Vec<u8> {
        (0..=255).flat_map(|byte| dfa.next_state(state, byte).to_ne_bytes()).collect()
    };
    let (mut stored, padding) = dfa.to_bytes_native_endian();
    let row = row_of(state);
    let at = stored.windows(row.len()).position(|window| window == row).unwrap();
    stored[at + 4 * usize::from(last)..][..4].copy_from_slice(&StateID::ZERO.to_ne_bytes());
    let changed = dense::DFA::from_bytes(&stored[padding..]).unwrap().0.to_owned();
    assert!(changed.is_dead_state(changed.next_state(state, last)));
    changed
}

#[test]
fn one_corrupted_transition_is_found_behind_a_long_word() {
    let word = "correct-horse-battery-staple-".repeat(3);
    let pattern = format!("^{word}[a-z]+!");
    for role in [Role::Forward, Role::Overlapping] {
        let dfa = build(&pattern, role);
        assert_eq!(refutation(&pattern, role, &dfa), None);
        let wrong = corrupted(&dfa, format!("{word}aq").as_bytes());
        let search = refutation(&pattern, role, &wrong).unwrap();
        assert_eq!(search.haystack, format!("{word}aq!").as_bytes());
        let input = Input::new(&search.haystack).anchored(Anchored::Yes);
        assert_eq!(wrong.try_search_fwd(&input).unwrap(), None);
    }
}

#[test]
fn one_corrupted_transition_is_found_inside_one_letter_of_a_large_class() {
    // U+1D7D8 is one of 760 digits, and the only change is in its last byte read.
    let (pattern, digit) = (r"x{30}\dy{30}", "\u{1D7D8}");
    let (xs, ys) = ("x".repeat(30), "y".repeat(30));
    let forward = format!("{xs}{digit}").into_bytes();
    let backward: Vec<_> = format!("{digit}{ys}").bytes().rev().collect();
    for (role, path) in [(Role::Overlapping, forward), (Role::Reverse, backward)] {
        let search = refutation(pattern, role, &corrupted(&build(pattern, role), &path)).unwrap();
        let text = String::from_utf8(search.haystack).unwrap();
        let middle = text.strip_prefix(&xs).and_then(|rest| rest.strip_suffix(&ys)).unwrap();
        assert!(middle.len() == 4 && middle.chars().all(char::is_numeric), "{text}");
    }
}

#[test]
fn the_dfa_of_a_slightly_different_pattern_is_refuted() {
    let search = |haystack: &str, start, end, anchored| Search {
        bounds: Span::new(start, end),
        anchored,
        ..Search::new(haystack)
    };
    for (meant, built, role, witness) in [
        ("a|ab", "ab|a", Role::Forward, Some(search("ab", 0, 2, false))),
        ("a|ab", "ab|a", Role::Overlapping, None),
        ("(?m)^a", "^a", Role::Overlapping, Some(search("\na", 1, 2, true))),
        ("(?m)a$", "a$", Role::Overlapping, Some(search("a\n", 0, 1, true))),
        ("(?m)a$", "a$", Role::Reverse, Some(search("a\n", 0, 1, true))),
        ("a$", "a[^a&&a]", Role::Forward, Some(search("a", 0, 1, false))),
        ("[^é]", "[^éê]", Role::Reverse, Some(search("ê", 0, 2, true))),
    ] {
        assert_eq!(refutation(meant, role, &build(built, role)), witness, "{meant} {role:?}");
    }
}

#[test]
fn a_proof_says_which_haystacks_it_covers() {
    for (pattern, utf8, covered, splits) in [
        (r"(?mR)^(a|é+?)*\d$", true, Haystacks::Utf8, false),
        (r"\b\w+\b", true, Haystacks::Ascii, false),
        (r"(?-u:[^a]\b)é|", false, Haystacks::Bytes, false),
        (r"(?-u:\B)", true, Haystacks::Utf8, true),
        (r"a*", true, Haystacks::Utf8, false),
    ] {
        let mut case = case(pattern);
        case.options.utf8 = utf8;
        let proof = prove(&case, Budget::default());
        assert_eq!((proof.verdict(), proof.parts().len()), (Verdict::Proved, 12), "{proof:?}");
        assert!(matches!(proof, Proof::Tried { haystacks, .. } if haystacks == covered));
        let except =
            |part: &Part| matches!(part.outcome, Outcome::Proved { except_splits: true, .. });
        assert_eq!(proof.parts().iter().any(except), splits, "{pattern}");
    }
}

#[test]
fn a_limit_leaves_undecided_only_the_dfas_that_reach_it() {
    let proof = prove(&case("[ab]*a[ab]{40}"), Budget::new(2000, 10_000_000));
    assert_eq!(proof.verdict(), Verdict::Undecided);
    for part in proof.parts() {
        assert_eq!(matches!(part.outcome, Outcome::Proved { .. }), part.role == Role::Reverse);
    }
}

#[test]
fn the_reverse_nfa_is_shrunk_only_where_the_default_one_is_slow() {
    for (pattern, shrunk) in [(r"\d+-\d", false), (r"\w+@\w+", true)] {
        let proof = prove(&case(pattern), Budget::default());
        assert_eq!(proof.verdict(), Verdict::Proved);
        assert!(matches!(proof, Proof::Tried { reverse_shrunk, .. } if reverse_shrunk == shrunk));
    }
}
