//! The size of a dense DFA, which `regex-automata` does not tell. The benchmarks include this file.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::util::start;
use rustc_hash::FxHashSet;

/// How many states an anchored search can reach.
pub(crate) fn reachable_states(dfa: &dense::DFA<Vec<u32>>) -> usize {
    let mut todo = Vec::from_iter(dfa.start_state(&start::Config::new().anchored(Anchored::Yes)));
    let mut seen = FxHashSet::default();
    while let Some(state) = todo.pop() {
        if seen.insert(state) {
            let bytes = dfa.byte_classes().representatives(..).filter_map(|unit| unit.as_u8());
            todo.extend(bytes.map(|byte| dfa.next_state(state, byte)));
        }
    }
    seen.len()
}
