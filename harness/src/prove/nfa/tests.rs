//! Right NFAs are proved however large their DFAs are, and NFAs with one fault are refuted.

use regex_automata::nfa::thompson::{Builder, State, Transition};
use regex_automata::util::look::Look;

use super::machine::branches;
use super::*;

fn case(pattern: &str, utf8: bool) -> Case {
    let mut case = Case::new(pattern.parse().unwrap(), "");
    case.options.utf8 = utf8;
    case
}

fn outcome(pattern: &str, nfa: &NFA) -> Outcome {
    let case = case(pattern, true);
    judge(nfa, &meaning(&case).unwrap(), &case, Budget::default()).unwrap()
}

fn refutation(pattern: &str, nfa: &NFA) -> String {
    let Outcome::Refuted(mut found) = outcome(pattern, nfa) else { panic!("{pattern}") };
    String::from_utf8(found.case.searches.remove(0).haystack).unwrap()
}

/// A copy of the NFA with `change` done to the state of this number.
fn planted(nfa: &NFA, at: usize, change: impl Fn(&mut State)) -> NFA {
    let mut builder = Builder::new();
    builder.start_pattern().unwrap();
    for (index, mut state) in nfa.states().iter().cloned().enumerate() {
        if index == at {
            change(&mut state);
        }
        match state {
            State::ByteRange { trans } => builder.add_range(trans),
            State::Sparse(sparse) => builder.add_sparse(sparse.transitions.to_vec()),
            State::Look { look, next } => builder.add_look(next, look),
            State::Capture { next, group_index, slot, .. } => match slot.as_u32() % 2 {
                0 => builder.add_capture_start(next, group_index.as_u32(), None),
                _ => builder.add_capture_end(next, group_index.as_u32()),
            },
            State::Match { .. } => builder.add_match(),
            other => builder.add_union(branches(&other).collect()),
        }
        .unwrap();
    }
    builder.finish_pattern(nfa.start_anchored()).unwrap();
    builder.build(nfa.start_anchored(), nfa.start_unanchored()).unwrap()
}

#[test]
fn the_proof_grows_with_the_pattern_and_not_with_its_dfa() {
    for (pattern, utf8, most) in [
        (r"foo.{0,200}bar(\d+)", true, 220),
        (r"(?s).*a.{100}(?:samwise|sam|frodo|fred|sal)\b", true, 400),
        (r"(?m)^(?:(a*)*|b|(?:|c)+?)*$|é|è", true, 60),
        (r"\Aab(?:cd|ce)|\Ax", true, 20),
        (r"(?-u:\b\xFF).{0,30}é", false, 1500),
    ] {
        let outcome = prove(&case(pattern, utf8), Budget::default()).unwrap();
        assert!(
            matches!(outcome, Outcome::Proved { pairs, .. } if pairs <= most),
            "{pattern}: {outcome:?}"
        );
    }
}

#[test]
fn a_fault_planted_in_any_state_is_refuted() {
    let pattern = r"fo+?.{0,3}(bar|ba)(é*)\b";
    let nfa = NFA::new(pattern).unwrap();
    assert!(matches!(outcome(pattern, &planted(&nfa, 0, |_| {})), Outcome::Proved { .. }));
    let narrow = |trans: &mut Transition| match trans.start < trans.end {
        true => trans.end -= 1,
        false => (trans.start, trans.end) = (trans.start + 1, trans.end + 1),
    };
    let mut faults = 0;
    for (at, state) in nfa.states().iter().enumerate().skip(nfa.start_anchored().as_usize()) {
        if matches!(state, State::Capture { .. } | State::Match { .. } | State::Fail) {
            continue;
        }
        let faulty = planted(&nfa, at, |state| match state {
            State::ByteRange { trans } => narrow(trans),
            State::Sparse(sparse) => narrow(sparse.transitions.last_mut().unwrap()),
            State::Look { look, .. } => *look = Look::WordAscii,
            State::BinaryUnion { alt1, alt2 } => *alt1 = *alt2,
            other => panic!("{other:?}"),
        });
        let outcome = outcome(pattern, &faulty);
        assert!(matches!(outcome, Outcome::Refuted(_)), "{state:?}: {outcome:?}");
        faults += 1;
    }
    assert!(faults > 30, "{faults}");
}

#[test]
fn a_wrong_count_order_group_or_anchor_is_refuted() {
    let wrong = |right, wrong| refutation(right, &NFA::new(wrong).unwrap());
    assert_eq!(wrong(r"foo.{0,200}bar(\d+)", r"foo.{0,199}bar(\d+)").len(), 207);
    assert_eq!(wrong("a?a|a?b", "a?(?:a|b)"), "ab");
    assert_eq!(wrong("x(a)bc", "x(ab)c"), "xabc");
    assert_eq!(wrong("(a?)+", "(a*)"), "aa");
    assert!(wrong("ab", r"\Aab").ends_with("ab"));
}
