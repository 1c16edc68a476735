//! Deterministic automata.

use std::sync::Arc;

use super::Nfa;
use super::graph::{Move, Origin, Origins};
use super::table::{Table, word_to};
use crate::alphabet::Symbols;
use crate::meter::Meter;
use crate::term::Terms;
use crate::{Alphabet, Budget, Expr, Symbol, Undecided};

/// A complete deterministic automaton. State 0 is the start, and every state is reachable.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub(super) alphabet: Arc<Alphabet>,
    pub(super) table: Table,
    pub(super) origins: Origins,
}

/// A way to find the states that accept the same words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Minimizer {
    /// Hopcroft's partition refinement, in `n log n` time.
    #[default]
    Hopcroft,
    /// Marking pairs in a table, in quadratic memory.
    Marking,
}

impl Minimizer {
    /// Every minimizer, the default first.
    pub const ALL: &[Minimizer] = &[Minimizer::Hopcroft, Minimizer::Marking];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Minimizer::Hopcroft => "hopcroft",
            Minimizer::Marking => "marking",
        }
    }
}

impl Dfa {
    /// Brzozowski's automaton, whose states are the derivatives of the expression modulo ACI.
    pub fn brzozowski(expr: &Expr, budget: &Budget) -> Result<Self, Undecided> {
        let (mut terms, [root]) = Terms::of([expr], budget)?;
        let (table, states) = Table::of_derivatives(&mut terms, root)?;
        terms.derivatives = Default::default();
        let alphabet = terms.alphabet.clone();
        Ok(Self { alphabet, table, origins: Origins::Terms(Arc::new(terms), states) })
    }

    /// Everything that `start` leads to. `expand` gives a state's successor for each symbol in
    /// turn, and says whether it accepts.
    pub(crate) fn explore<S: Clone + Eq + std::hash::Hash>(
        alphabet: Arc<Alphabet>,
        start: S,
        mut expand: impl FnMut(&S, &mut Vec<S>) -> Result<bool, Undecided>,
    ) -> Result<Self, Undecided> {
        let (table, _) =
            Table::explore(alphabet.len(), start, |state, _, next| expand(state, next))?;
        Ok(Self { alphabet, table, origins: Origins::Numbers })
    }

    /// The minimal automaton. Each state keeps the origin of the first that was merged into it.
    pub fn minimize(&self, minimizer: Minimizer, budget: &Budget) -> Result<Self, Undecided> {
        let meter = &mut Meter::new(budget);
        let blocks = match minimizer {
            Minimizer::Hopcroft => self.table.refine(meter)?,
            Minimizer::Marking => self.table.mark(meter)?,
        };
        let (table, merged_into) = self.table.quotient(&blocks);
        let mut first = vec![0; table.len()];
        merged_into.iter().enumerate().rev().for_each(|(old, &new)| first[new] = old);
        Ok(Self { alphabet: self.alphabet.clone(), table, origins: self.origins.select(&first) })
    }

    /// Whether the two differ only in the names of their states. Their alphabets may cut the
    /// letters differently.
    pub fn is_isomorphic(&self, other: &Dfa) -> bool {
        if self.alphabet.unit() != other.alphabet.unit() || self.states() != other.states() {
            return false;
        }
        let theirs: Vec<_> =
            other.alphabet.symbols().map(|b| other.alphabet.class(b).set).collect();
        let mut overlaps = Vec::new();
        for a in self.alphabet.symbols() {
            let ours = self.alphabet.class(a).set;
            let meeting =
                other.alphabet.symbols().filter(|&b| !ours.intersection(&theirs[b]).is_empty());
            overlaps.extend(meeting.map(|b| (a, b)));
        }
        // States are numbered breadth first, so each has its image by the time it is visited. The
        // map is onto, since all states are reachable, and so it is one to one.
        let mut image = vec![None; self.table.len()];
        image[0] = Some(0);
        self.states().all(|p| {
            let Some(q) = image[p] else { return false };
            self.is_accepting(p) == other.is_accepting(q)
                && overlaps.iter().all(|&(a, b)| {
                    *image[self.next(p, a)].get_or_insert(other.next(q, b)) == other.next(q, b)
                })
        })
    }

    /// For each state, the first of the shortest words that reach it. The states of a minimal
    /// automaton are the Myhill–Nerode classes, and these are their shortest representatives.
    pub fn representatives(&self) -> impl Iterator<Item = Vec<u8>> + '_ {
        let arrivals = self.table.arrivals();
        self.states().map(move |state| self.alphabet.spell(&word_to(&arrivals, state)))
    }

    /// The symbols that it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Every state.
    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.table.len()
    }

    /// Whether a state accepts.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.table.accepting[state]
    }

    /// The state that a symbol leads to.
    pub fn next(&self, state: usize, symbol: Symbol) -> usize {
        self.table.next(state, symbol)
    }

    /// Whether it accepts the whole word.
    pub fn accepts(&self, word: &[u8]) -> bool {
        let end = |symbols: Vec<Symbol>| symbols.iter().fold(0, |state, &a| self.next(state, a));
        self.alphabet.read(word).is_some_and(|symbols| self.is_accepting(end(symbols)))
    }

    /// What a state was made from. It fails if that is too large to write out.
    pub fn origin(&self, state: usize) -> Result<Origin, Undecided> {
        self.origins.get(state)
    }

    /// The same automaton as a graph, with one edge from each state to each of its successors.
    pub fn to_nfa(&self) -> Nfa {
        let edges = |state| {
            let mut edges: Vec<(Symbols, usize)> = Vec::new();
            for (symbol, next) in self.table.successors(state).enumerate() {
                let index = edges.iter().position(|&(_, to)| to == next).unwrap_or_else(|| {
                    edges.push((self.alphabet.none(), next));
                    edges.len() - 1
                });
                edges[index].0.insert(symbol);
            }
            edges.into_iter().map(|(on, to)| (Move::Read(on), to)).collect()
        };
        Nfa {
            alphabet: self.alphabet.clone(),
            accepting: self.table.accepting.clone(),
            moves: self.states().map(edges).collect(),
            origins: self.origins.clone(),
        }
    }
}
