//! The oracle's threads and the NFA's states, stepped together.

use std::hash::Hash;

use rederive_oracle::ordered::{Thread, Threads};
use rederive_oracle::{Budget, Class, Expr, LetterSet, Symbol, Unit};
use regex_automata::nfa::thompson::NFA;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{self, HirKind};
use rustc_hash::FxHashSet;

use super::machine::{Closure, Machine, Slots, branches, target};
use crate::engine::Failure;
use crate::prove::decoder::Decoder;
use crate::prove::outcome::Haystacks;
use crate::prove::prepare::oracle;

/// The claim that two lists, each in order of preference, behave alike after a letter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) behind: Option<Symbol>,
    pub(super) threads: Vec<Thread>,
    pub(super) states: Vec<StateID>,
}

/// What a pair asks after one letter: a pair for each run of paths that set the same slots.
pub(super) struct Successor {
    pub(super) letter: Vec<u8>,
    pub(super) pairs: Vec<Pair>,
}

pub(super) struct Sides<'a> {
    threads: Threads,
    pub(super) machine: Machine<'a>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(
        nfa: &'a NFA,
        expr: &Expr,
        utf8: bool,
        budget: Budget,
    ) -> Result<Self, Failure> {
        let (unit, haystacks) =
            if utf8 { (Unit::Char, Haystacks::Utf8) } else { (Unit::Byte, Haystacks::Bytes) };
        // With the whole match as group 1, tag `n + 1` is slot `n`.
        let whole = Expr::Capture(1, Box::new(renumbered(expr)));
        let threads = Threads::new(&whole, &seen_by_looks(nfa, unit), &budget).map_err(oracle)?;
        let decoder = Decoder::forward(threads.alphabet(), haystacks);
        Ok(Self { threads, machine: Machine::new(nfa, decoder, utf8) })
    }

    /// What must hold for every search, anchored or not, to be right.
    pub(super) fn roots(&self) -> Result<Vec<Pair>, Failure> {
        let nfa = self.machine.nfa;
        let (anchored, unanchored) = (nfa.start_anchored(), nfa.start_unanchored());
        let skips_any_byte =
            |skip| (0..=255).all(|b| target(nfa.state(skip), b) == Some(unanchored));
        let ways: Vec<_> = branches(nfa.state(unanchored)).collect();
        let searches =
            matches!(ways[..], [first, skip] if first == anchored && skips_any_byte(skip));
        if !searches && anchored != unanchored {
            return Err(Failure::GaveUp("the NFA's search is no lazy loop over any byte".into()));
        }
        let contexts = self.threads.alphabet().symbols().filter(|&s| self.threads.context(s) == s);
        let mut roots = Vec::new();
        for behind in [None].into_iter().chain(contexts.map(Some)) {
            let threads = vec![self.threads.start()];
            roots.push(Pair { behind, threads: threads.clone(), states: vec![anchored] });
            // An NFA that does not search claims that no match starts after a letter.
            if !searches && behind.is_some() {
                roots.push(Pair { behind, threads, states: Vec::new() });
            }
        }
        Ok(roots)
    }

    pub(super) fn spell(&self, symbol: Option<Symbol>) -> Vec<u8> {
        self.threads.alphabet().spell(symbol.as_slice())
    }

    /// Whether the shortest matches of two lists are equally long, as those of equal lists are.
    pub(super) fn may_be_alike(&self, threads: &[Thread], states: &[StateID]) -> bool {
        threads.iter().filter_map(|&thread| self.threads.shortest(thread)).min()
            == states.iter().filter_map(|&state| self.machine.shortest(state)).min()
    }

    /// The pair's successors; or, if the sides differ here, some rests of haystacks that may show it.
    pub(super) fn step(
        &mut self,
        pair: &Pair,
    ) -> Result<Result<Vec<Successor>, Vec<Vec<u8>>>, Failure> {
        let mut successors = Vec::new();
        for ahead in [None].into_iter().chain(self.threads.alphabet().symbols().map(Some)) {
            let (ours, matched) = self.derive(pair, ahead)?;
            let closure = self.closure(pair, ahead);
            let Some(symbol) = ahead else {
                if matched != closure.matched {
                    return Ok(Err(vec![Vec::new()]));
                }
                continue;
            };
            let (behind, ours) = (Some(self.threads.context(symbol)), runs(ours));
            for exit in self.machine.read(&closure.readers)?.iter().filter(|e| e.symbol == symbol) {
                let live = exit.paths.iter().filter(|path| self.machine.shortest(path.1).is_some());
                let theirs =
                    runs(live.map(|&(from, to)| (closure.slots[from as usize].clone(), to)));
                let same_slots = ours.iter().map(|run| &run.0).eq(theirs.iter().map(|run| &run.0));
                if matched != closure.matched || !same_slots {
                    let threads = ours.iter().flat_map(|run| run.1.clone()).collect();
                    let states = theirs.into_iter().flat_map(|run| run.1).collect();
                    return self
                        .completions(&exit.letter, &Pair { behind, threads, states })
                        .map(Err);
                }
                let pairs = ours.iter().zip(theirs);
                let pairs = pairs.map(|(ours, (_, states))| Pair {
                    behind,
                    threads: ours.1.clone(),
                    states,
                });
                successors.push(Successor { letter: exit.letter.clone(), pairs: pairs.collect() });
            }
        }
        successors.retain(|successor| !successor.pairs.is_empty());
        Ok(Ok(successors))
    }

    /// The threads after a letter, up to the first match, and that match.
    fn derive(&mut self, pair: &Pair, ahead: Option<Symbol>) -> Result<Derived, Failure> {
        let mut going_on = Vec::new();
        for &thread in &pair.threads {
            for way in self.threads.moves(thread, pair.behind, ahead).map_err(oracle)? {
                let slots = way.tags.iter().map(|tag| tag - 1).collect();
                match way.rest {
                    None => return Ok((going_on, Some(slots))),
                    Some(rest) if self.threads.shortest(rest).is_some() => {
                        going_on.push((slots, rest))
                    }
                    Some(_) => {}
                }
            }
        }
        Ok((going_on, None))
    }

    fn closure(&mut self, pair: &Pair, ahead: Option<Symbol>) -> Closure {
        let mut haystack = self.spell(pair.behind);
        let at = haystack.len();
        haystack.extend(self.spell(ahead));
        self.machine.closure(&pair.states, &haystack, at)
    }

    /// `letter` alone, and with a short way to a match from each thread and state of the pair.
    fn completions(&mut self, letter: &[u8], pair: &Pair) -> Result<Vec<Vec<u8>>, Failure> {
        let none = Pair { behind: pair.behind, threads: Vec::new(), states: Vec::new() };
        let threads = pair.threads.iter().map(|&one| Pair { threads: vec![one], ..none.clone() });
        let states = pair.states.iter().map(|&one| Pair { states: vec![one], ..none.clone() });
        let mut rests = vec![letter.to_vec()];
        for mut single in threads.take(8).chain(states.take(8)) {
            let (mut rest, mut left) = (letter.to_vec(), u32::MAX);
            while let Some((fewer, letter, next)) =
                self.nearest(&single)?.filter(|next| next.0 < left)
            {
                rest.extend(letter);
                (left, single) = (fewer, next);
                if left == 0 {
                    break;
                }
            }
            rests.push(rest);
        }
        rests.sort_by_key(Vec::len);
        Ok(rests)
    }

    /// The letter after which a single thread or state needs the fewest more, and what is left.
    fn nearest(&mut self, single: &Pair) -> Result<Option<(u32, Vec<u8>, Pair)>, Failure> {
        let mut steps = Vec::new();
        for symbol in self.threads.alphabet().symbols() {
            let none = Pair { behind: Some(symbol), threads: Vec::new(), states: Vec::new() };
            for (_, thread) in self.derive(single, Some(symbol))?.0 {
                let next = Pair { threads: vec![thread], ..none.clone() };
                steps.extend(
                    self.threads.shortest(thread).map(|n| (n, self.spell(Some(symbol)), next)),
                );
            }
            let readers = self.closure(single, Some(symbol)).readers;
            for exit in self.machine.read(&readers)?.iter().filter(|exit| exit.symbol == symbol) {
                for &(_, state) in exit.paths.iter() {
                    let next = Pair { states: vec![state], ..none.clone() };
                    steps.extend(
                        self.machine.shortest(state).map(|n| (n, exit.letter.clone(), next)),
                    );
                }
            }
        }
        Ok(steps.into_iter().min_by_key(|step| step.0))
    }
}

type Derived = (Vec<(Slots, Thread)>, Option<Slots>);

/// The first path to each target, with neighbours that set the same slots together.
fn runs<T: Copy + Eq + Hash>(paths: impl IntoIterator<Item = (Slots, T)>) -> Vec<(Slots, Vec<T>)> {
    let (mut runs, mut met) = (Vec::<(Slots, Vec<T>)>::new(), FxHashSet::default());
    for (slots, target) in paths.into_iter().filter(|path| met.insert(path.1)) {
        match runs.last_mut() {
            Some(run) if run.0 == slots => run.1.push(target),
            _ => runs.push((slots, vec![target])),
        }
    }
    runs
}

/// The same with each group's number one higher.
fn renumbered(expr: &Expr) -> Expr {
    match expr {
        Expr::Concat(parts) => Expr::Concat(parts.iter().map(renumbered).collect()),
        Expr::Alt(branches) => Expr::Alt(branches.iter().map(renumbered).collect()),
        Expr::Repeat(body, repeat) => Expr::Repeat(Box::new(renumbered(body)), *repeat),
        Expr::Capture(group, body) => Expr::Capture(group + 1, Box::new(renumbered(body))),
        Expr::Class(_) | Expr::Test(_) | Expr::And(_) | Expr::Not(_) => expr.clone(),
    }
}

/// The classes that the NFA's assertions tell apart, so that one letter can stand for its symbol.
fn seen_by_looks(nfa: &NFA, unit: Unit) -> Vec<Class> {
    let (looks, mut sets) = (nfa.look_set_any(), Vec::new());
    if looks.contains_anchor_line() {
        let ends = [b'\r', b'\n', nfa.look_matcher().get_line_terminator()];
        sets.extend(ends.map(|byte| LetterSet::one(byte.into())));
    }
    if looks.contains_word_ascii() {
        sets.push((0..128u8).filter(|&b| regex_syntax::is_word_byte(b)).map(u32::from).collect());
    }
    // Every byte past ASCII makes the letters bytes.
    sets.extend((unit == Unit::Byte).then(|| LetterSet::range(0x80, 0xFF)));
    let mut classes: Vec<_> = sets.into_iter().map(|set| Class { unit, set }).collect();
    if looks.contains_word_unicode()
        && let Ok(word) = regex_syntax::parse(r"\w")
        && let HirKind::Class(hir::Class::Unicode(word)) = word.kind()
    {
        let ranges = word.iter().map(|range| (range.start().into(), range.end().into()));
        classes.push(Class::chars(LetterSet::from_ranges(ranges)));
    }
    classes
}
