//! A Thompson NFA over bytes, stepped by whole letters.

use std::collections::VecDeque;
use std::rc::Rc;

use rederive_oracle::Symbol;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Failure;
use crate::prove::decoder::{Decoder, Step};

/// The slots that a path has set at this position, ascending.
pub(super) type Slots = Vec<u32>;

/// What lies at the end of the ε-paths from some states, the most preferred first.
#[derive(Default)]
pub(super) struct Closure {
    /// The states that read a byte, and the slots set on the way to each.
    pub(super) readers: Vec<StateID>,
    pub(super) slots: Vec<Slots>,
    /// A match, which cuts off all less preferred paths.
    pub(super) matched: Option<Slots>,
}

/// States, each with the index of the reader that it came from.
type Paths = Vec<(u32, StateID)>;

/// One thing that reading a letter of a symbol can do.
#[derive(Clone)]
pub(super) struct Exit {
    pub(super) symbol: Symbol,
    pub(super) paths: Rc<Paths>,
    pub(super) letter: Vec<u8>,
}

pub(super) struct Machine<'a> {
    pub(super) nfa: &'a NFA,
    decoder: Decoder,
    /// For each state, the fewest letters to a match if every assertion holds.
    shortest: Vec<Option<u32>>,
    exits: FxHashMap<(Paths, usize), Rc<[Exit]>>,
    pub(super) steps: u64,
    /// About how many exits and paths are kept.
    pub(super) kept: u64,
}

impl<'a> Machine<'a> {
    pub(super) fn new(nfa: &'a NFA, decoder: Decoder, utf8: bool) -> Self {
        let (shortest, exits) = (shortest(nfa, utf8), FxHashMap::default());
        Self { nfa, decoder, shortest, exits, steps: 0, kept: 0 }
    }

    pub(super) fn shortest(&self, state: StateID) -> Option<u32> {
        self.shortest[state]
    }

    /// A depth-first search that never visits a state twice, as the PikeVM's.
    pub(super) fn closure(&mut self, states: &[StateID], haystack: &[u8], at: usize) -> Closure {
        let (mut closure, mut met) = (Closure::default(), FxHashSet::default());
        let mut pending: Vec<_> = states.iter().rev().map(|&state| (state, Slots::new())).collect();
        while let Some((state, mut slots)) = pending.pop() {
            self.steps += 8;
            if !met.insert(state) {
                continue;
            }
            match *self.nfa.state(state) {
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    closure.readers.push(state);
                    closure.slots.push(slots);
                }
                State::Match { .. } => return Closure { matched: Some(slots), ..closure },
                State::Look { look, next }
                    if self.nfa.look_matcher().matches(look, haystack, at) =>
                {
                    pending.push((next, slots));
                }
                State::Capture { slot, next, .. } => {
                    if let Err(place) = slots.binary_search(&slot.as_u32()) {
                        slots.insert(place, slot.as_u32());
                    }
                    pending.push((next, slots));
                }
                ref other => {
                    pending.extend(branches(other).rev().map(|next| (next, slots.clone())))
                }
            }
        }
        closure
    }

    /// Everything that any letter does to these readers.
    pub(super) fn read(&mut self, readers: &[StateID]) -> Result<Rc<[Exit]>, Failure> {
        self.exits((0..).zip(readers.iter().copied()).collect(), self.decoder.root())
    }

    fn exits(&mut self, paths: Paths, node: usize) -> Result<Rc<[Exit]>, Failure> {
        let key = (paths, node);
        if let Some(known) = self.exits.get(&key) {
            return Ok(known.clone());
        }
        let readers = self.readers_inside_letter(&key.0)?;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut next, mut last) = (Paths::new(), (Paths::new(), None));
        for index in 0..self.decoder.edges(node).len() {
            let (byte, step) = self.decoder.edges(node)[index];
            self.steps += 1 + readers.len() as u64;
            next.clear();
            for &(origin, state) in &readers {
                next.extend(target(self.nfa.state(state), byte).map(|state| (origin, state)));
            }
            if last.1 == Some(step) && last.0 == next {
                continue;
            }
            last = (next.clone(), Some(step));
            let rests = match step {
                Step::Letter(symbol) => {
                    Rc::from([Exit { symbol, paths: next.clone().into(), letter: Vec::new() }])
                }
                Step::Node(node) => self.exits(next.clone(), node)?,
            };
            for exit in rests.iter().filter(|exit| seen.insert((exit.symbol, exit.paths.clone()))) {
                found.push(Exit { letter: [&[byte], &exit.letter[..]].concat(), ..exit.clone() });
            }
        }
        let found: Rc<[Exit]> = found.into();
        self.kept += (2 + found.len() + key.0.len() / 8) as u64;
        self.exits.insert(key, found.clone());
        Ok(found)
    }

    /// Between the bytes of a letter the NFA may branch, and may do nothing else.
    fn readers_inside_letter(&self, paths: &Paths) -> Result<Paths, Failure> {
        let (mut readers, mut met) = (Paths::new(), FxHashSet::default());
        let mut pending: Paths = paths.iter().rev().copied().collect();
        while let Some((origin, state)) = pending.pop() {
            match self.nfa.state(state) {
                _ if !met.insert(state) => {}
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    readers.push((origin, state));
                }
                State::Look { .. } | State::Capture { .. } | State::Match { .. } => {
                    return Err(Failure::GaveUp("the NFA stops inside a code point".into()));
                }
                other => pending.extend(branches(other).rev().map(|next| (origin, next))),
            }
        }
        Ok(readers)
    }
}

/// The branches of a union, the most preferred first.
pub(super) fn branches(state: &State) -> impl DoubleEndedIterator<Item = StateID> + '_ {
    let (two, many): (Option<[StateID; 2]>, &[StateID]) = match state {
        State::BinaryUnion { alt1, alt2 } => (Some([*alt1, *alt2]), &[]),
        State::Union { alternates } => (None, alternates),
        _ => (None, &[]),
    };
    two.into_iter().flatten().chain(many.iter().copied())
}

pub(super) fn target(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(sparse) => sparse.matches_byte(byte),
        State::Dense(dense) => dense.matches_byte(byte),
        _ => None,
    }
}

/// A search backwards from the matches, in which only the first byte of a letter counts.
fn shortest(nfa: &NFA, utf8: bool) -> Vec<Option<u32>> {
    let mut sources = vec![Vec::new(); nfa.states().len()];
    let mut queue = VecDeque::new();
    for (from, state) in nfa.states().iter().enumerate() {
        let reading = |byte: u8, to: StateID| (to, !utf8 || byte & 0xC0 != 0x80);
        let edges: Vec<_> = match state {
            State::ByteRange { trans } => vec![reading(trans.start, trans.next)],
            State::Sparse(all) => {
                all.transitions.iter().map(|t| reading(t.start, t.next)).collect()
            }
            State::Dense(_) => {
                (0..=255).filter_map(|byte| Some(reading(byte, target(state, byte)?))).collect()
            }
            State::Look { next, .. } | State::Capture { next, .. } => vec![(*next, false)],
            other => branches(other).map(|next| (next, false)).collect(),
        };
        edges.into_iter().for_each(|(to, counts)| sources[to].push((from, counts)));
        queue.extend(matches!(state, State::Match { .. }).then_some((from, 0)));
    }
    let mut shortest = vec![None; sources.len()];
    while let Some((state, letters)) = queue.pop_front() {
        if shortest[state].is_none() {
            shortest[state] = Some(letters);
            for &(from, counts) in &sources[state] {
                match counts {
                    true => queue.push_back((from, letters + 1)),
                    false => queue.push_front((from, letters)),
                }
            }
        }
    }
    shortest
}
