//! Walks a DFA and the oracle's table together, through every pair of states that a haystack reaches.

use std::ops::Range;

use rederive_oracle::search::{Scan, Span, Table};
use rederive_oracle::{Budget, Symbol};
use regex_automata::Anchored;
use regex_automata::util::start;
use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::Subject;
use crate::case::Search;
use crate::engine::Failure;
use crate::engine::builtin::automata::dfa::Role;
use crate::prove::decoder::{Decoder, Step};

/// The oracle's side of a walk.
pub(super) struct Guide {
    pub(super) role: Role,
    /// One for each kind of start that the DFA has, all with one alphabet.
    pub(super) tables: Vec<(Scan, Table)>,
    pub(super) decoder: Decoder,
    /// Whether the pattern matches the empty word between two bytes of a letter.
    pub(super) may_split: bool,
}

pub(super) enum Walked {
    /// The reached pairs are a bisimulation.
    Agrees {
        pairs: usize,
        /// Whether the DFA reported an empty match inside a letter, where the walk stopped.
        met_split: bool,
    },
    /// The two differ on a shortest search, at the far end of its bounds.
    Differs(Search),
}

/// The bytes of one letter, in the order read. With none, there is no letter.
#[derive(Clone, Copy, Default)]
struct Bytes([u8; 4], u8);

impl Bytes {
    fn after(self, first: u8) -> Self {
        Self([first, self.0[0], self.0[1], self.0[2]], self.1 + 1)
    }

    fn as_slice(&self) -> &[u8] {
        &self.0[..self.1.into()]
    }
}

/// What reading the rest of a letter can do to a DFA.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Exit<S> {
    symbol: u32,
    state: S,
    /// Whether the first byte led to a match state, and whether a later one did.
    matched_before: bool,
    matched_inside: bool,
}

struct Pair<S> {
    dfa: S,
    oracle: usize,
    /// The pair before, and the letter from there; for a start, the letter behind it.
    from: Option<usize>,
    letter: Bytes,
}

struct Walk<'a, D: Subject> {
    dfa: &'a mut D,
    guide: &'a Guide,
    anchored: bool,
    budget: Budget,
    steps: u64,
    /// The distinct exits from a DFA state and a node of the decoder, each with its bytes. They
    /// do not depend on the oracle's state, so a large class is spelled out once for each DFA state.
    exits: Vec<(Exit<D::State>, Bytes)>,
    exits_from: FxHashMap<(D::State, u32), Range<u32>>,
    pairs: Vec<Pair<D::State>>,
    met: FxHashSet<(D::State, u32)>,
}

pub(super) fn walk<D: Subject>(
    dfa: &mut D,
    guide: &Guide,
    budget: Budget,
) -> Result<Walked, Failure> {
    let (exits, exits_from, pairs, met) = Default::default();
    let mut walk =
        Walk { dfa, guide, anchored: false, budget, steps: 0, exits, exits_from, pairs, met };
    let (mut pairs, mut met_split) = (0, false);
    for (scan, table) in &guide.tables {
        walk.anchored = *scan != Scan::FirstAnywhere;
        if let Some(search) = walk.difference(table, &mut met_split)? {
            return Ok(Walked::Differs(search));
        }
        pairs += walk.pairs.len();
    }
    Ok(Walked::Agrees { pairs, met_split })
}

impl<D: Subject> Walk<'_, D> {
    fn difference(
        &mut self,
        table: &Table,
        met_split: &mut bool,
    ) -> Result<Option<Search>, Failure> {
        let Guide { decoder, may_split, .. } = self.guide;
        self.pairs.clear();
        self.met.clear();
        self.start(&[], table.start(None))?;
        for (letter, symbol) in decoder.letter_for_each_last_byte() {
            self.start(&letter, table.start(Some(symbol)))?;
        }
        let mut at = 0;
        while let Some(&Pair { dfa, oracle, .. }) = self.pairs.get(at) {
            let at_end = self.dfa.next(dfa, None)?;
            if self.dfa.is_match(at_end) != table.matches_at_end(oracle) {
                return Ok(Some(self.witness(at, &[], &[])));
            }
            let exits = self.exits_from(dfa, decoder.root())?;
            self.spend(exits.len())?;
            for index in exits {
                let (exit, letter) = self.exits[index as usize];
                let (matched, next) = table.step(oracle, exit.symbol as Symbol);
                if exit.matched_before != matched {
                    return Ok(Some(self.witness(at, &[], letter.as_slice())));
                }
                match exit.matched_inside {
                    false => {
                        self.reach(Pair { dfa: exit.state, oracle: next, from: Some(at), letter })
                    }
                    true if *may_split && table.is_seeking(next) => *met_split = true,
                    true => return Ok(Some(self.witness(at, letter.as_slice(), &[]))),
                }
            }
            at += 1;
        }
        Ok(None)
    }

    fn start(&mut self, behind: &[u8], oracle: usize) -> Result<(), Failure> {
        let anchored = if self.anchored { Anchored::Yes } else { Anchored::No };
        let config = start::Config::new().anchored(anchored).look_behind(behind.last().copied());
        let letter = behind.iter().rev().fold(Bytes::default(), |rest, &byte| rest.after(byte));
        let dfa = self.dfa.start(&config)?;
        self.reach(Pair { dfa, oracle, from: None, letter });
        Ok(())
    }

    fn reach(&mut self, pair: Pair<D::State>) {
        if self.met.insert((pair.dfa, pair.oracle as u32)) {
            self.pairs.push(pair);
        }
    }

    fn exits_from(&mut self, state: D::State, node: usize) -> Result<Range<u32>, Failure> {
        if let Some(known) = self.exits_from.get(&(state, node as u32)) {
            return Ok(known.clone());
        }
        let mut found: Vec<(Exit<D::State>, Bytes)> = Vec::new();
        let (mut seen, mut last) = (FxHashSet::default(), None);
        let edges = self.guide.decoder.edges(node);
        let mut work = edges.len();
        for &(byte, step) in edges {
            let next = self.dfa.next(state, Some(byte))?;
            if last.replace((next, step)) == Some((next, step)) {
                continue;
            }
            let matched_before = self.dfa.is_match(next);
            let mut add = |symbol, state, matched_inside, rest: Bytes| {
                let exit = Exit { symbol, state, matched_before, matched_inside };
                if seen.insert(exit) {
                    found.push((exit, rest.after(byte)));
                }
            };
            match step {
                Step::Letter(symbol) => add(symbol as u32, next, false, Bytes::default()),
                Step::Node(node) => {
                    for index in self.exits_from(next, node)? {
                        let (exit, rest) = self.exits[index as usize];
                        add(
                            exit.symbol,
                            exit.state,
                            exit.matched_before || exit.matched_inside,
                            rest,
                        );
                        work += 1;
                    }
                }
            }
        }
        let range = self.exits.len() as u32..(self.exits.len() + found.len()) as u32;
        self.exits.extend(found);
        self.exits_from.insert((state, node as u32), range.clone());
        self.spend(work)?;
        Ok(range)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.steps += steps as u64;
        // An exit is a small part of the memory that a state of the budget pays for.
        let kept = self.pairs.len() + (self.exits.len() + self.exits_from.len()) / 8;
        let (what, limit) = match self.budget {
            Budget { steps, .. } if self.steps > steps => ("steps", steps),
            // Exits are numbered in 32 bits.
            Budget { states, .. } if kept as u64 > states.min(1 << 28) => ("states", states),
            _ => return Ok(()),
        };
        Err(Failure::GaveUp(format!("the walk needs more than {limit} {what} (--max-{what})")))
    }

    /// The search that reads up to a pair and then `inside`, with `ahead` just past its bounds.
    fn witness(&self, pair: usize, inside: &[u8], ahead: &[u8]) -> Search {
        let path = std::iter::successors(Some(pair), |&pair| self.pairs[pair].from);
        let mut letters: Vec<_> = path.map(|pair| self.pairs[pair].letter.as_slice()).collect();
        letters.reverse();
        let mut search = Search::new([&letters.concat(), inside, ahead].concat());
        let (mut before, mut after) = (letters[0].len(), ahead.len());
        if self.guide.role == Role::Reverse {
            search.haystack.reverse();
            (before, after) = (after, before);
        }
        search.bounds = Span::new(before, search.haystack.len() - after);
        search.anchored = self.anchored;
        search
    }
}
