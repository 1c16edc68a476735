//! A bisimulation between lists of threads and lists of NFA states, up to joining lists.
//!
//! If the heads of two lists behave alike and so do their tails, then so do the lists. So a pair
//! is cut wherever it can be, and most pairs that are stepped have one thread and one state. A cut
//! is a guess: when a half fails, the next cut is tried, and in the end the whole pair is stepped.

use std::collections::VecDeque;

use rederive_oracle::Budget;
use rustc_hash::FxHashMap;

use super::sides::{Pair, Sides};
use crate::engine::Failure;

/// Haystacks that may tell the sides apart: the letter before the search, and then any of `rests`.
pub(super) struct Difference {
    pub(super) behind: Vec<u8>,
    pub(super) rests: Vec<Vec<u8>>,
}

enum Status {
    Waiting,
    /// It holds if these two do.
    Cut([usize; 2]),
    /// It holds if these successors do, each after its letter.
    Stepped(Vec<(Vec<u8>, usize)>),
    /// It fails at once, as one of these may show.
    FailsHere(Vec<Vec<u8>>),
    FailsAfter(Vec<u8>, usize),
}

struct Node {
    pair: Pair,
    status: Status,
    /// How many cuts have been ruled out.
    cuts_tried: usize,
    /// The nodes that have rested on this one at some time.
    users: Vec<usize>,
}

#[derive(Default)]
struct Relation {
    nodes: Vec<Node>,
    numbers: FxHashMap<Pair, usize>,
    waiting: VecDeque<usize>,
    kept: u64,
}

/// The number of pairs that the proof steps, or where it fails.
pub(super) fn relate(
    sides: &mut Sides<'_>,
    budget: Budget,
) -> Result<Result<usize, Difference>, Failure> {
    let mut relation = Relation::default();
    let roots: Vec<_> = sides.roots()?.into_iter().map(|pair| relation.node(pair, None)).collect();
    while let Some(index) = relation.waiting.pop_front() {
        if !relation.cut(index, sides) {
            relation.step(index, sides)?;
        }
        if let Some(&root) = roots.iter().find(|&&root| relation.fails(root)) {
            let behind = sides.spell(relation.nodes[root].pair.behind);
            return Ok(Err(Difference { behind, rests: relation.rests(root) }));
        }
        let (what, limit) = match budget {
            Budget { steps, .. } if sides.machine.steps > steps => ("steps", steps),
            Budget { states, .. } if relation.kept + sides.machine.kept / 4 > states => {
                ("states", states)
            }
            _ => continue,
        };
        return Err(Failure::GaveUp(format!(
            "the walk needs more than {limit} {what} (--max-{what})"
        )));
    }
    Ok(Ok(relation.nodes.iter().filter(|node| matches!(node.status, Status::Stepped(_))).count()))
}

impl Relation {
    fn node(&mut self, pair: Pair, user: Option<usize>) -> usize {
        let index = *self.numbers.entry(pair).or_insert_with_key(|pair| {
            self.kept += 1 + (pair.threads.len() + pair.states.len()) as u64 / 32;
            self.waiting.push_back(self.nodes.len());
            let (pair, users) = (pair.clone(), Vec::new());
            self.nodes.push(Node { pair, status: Status::Waiting, cuts_tried: 0, users });
            self.nodes.len() - 1
        });
        let users = &mut self.nodes[index].users;
        users.extend(user.filter(|user| users.last() != Some(user)));
        index
    }

    fn fails(&self, index: usize) -> bool {
        matches!(self.nodes[index].status, Status::FailsHere(_) | Status::FailsAfter(..))
    }

    /// Rests the pair on the next cut that is not known to be wrong, the shortest heads first.
    fn cut(&mut self, index: usize, sides: &mut Sides<'_>) -> bool {
        let Pair { behind, threads, states } = self.nodes[index].pair.clone();
        let (ours, theirs) = (threads.len(), states.len());
        let cuts =
            (2..ours + theirs).flat_map(|both| (1..both.min(ours)).map(move |i| (i, both - i)));
        for (i, j) in cuts.filter(|&(_, j)| j < theirs).skip(self.nodes[index].cuts_tried) {
            self.nodes[index].cuts_tried += 1;
            sides.machine.steps += (ours + theirs) as u64;
            let halves = [(&threads[..i], &states[..j]), (&threads[i..], &states[j..])];
            if !halves.iter().all(|(threads, states)| sides.may_be_alike(threads, states)) {
                continue;
            }
            let halves =
                halves.map(|half| Pair { behind, threads: half.0.into(), states: half.1.into() });
            if !halves.iter().any(|half| self.numbers.get(half).is_some_and(|&n| self.fails(n))) {
                self.nodes[index].status =
                    Status::Cut(halves.map(|half| self.node(half, Some(index))));
                return true;
            }
        }
        false
    }

    fn step(&mut self, index: usize, sides: &mut Sides<'_>) -> Result<(), Failure> {
        let successors = match sides.step(&self.nodes[index].pair)? {
            Ok(successors) => successors,
            Err(rests) => {
                self.fail(index, Status::FailsHere(rests));
                return Ok(());
            }
        };
        let mut edges: Vec<(Vec<u8>, usize)> = Vec::new();
        for successor in successors {
            for pair in successor.pairs {
                let next = self.node(pair, Some(index));
                if self.fails(next) {
                    self.fail(index, Status::FailsAfter(successor.letter, next));
                    return Ok(());
                }
                if edges.last().is_none_or(|last| last.1 != next) {
                    edges.push((successor.letter.clone(), next));
                }
            }
        }
        self.kept += edges.len() as u64 / 4;
        self.nodes[index].status = Status::Stepped(edges);
        Ok(())
    }

    /// Withdraws all that rests on a pair that fails.
    fn fail(&mut self, index: usize, status: Status) {
        self.nodes[index].status = status;
        let mut failed = VecDeque::from([index]);
        while let Some(index) = failed.pop_front() {
            for user in std::mem::take(&mut self.nodes[index].users) {
                let status = &mut self.nodes[user].status;
                match status {
                    Status::Cut(halves) if halves.contains(&index) => {
                        *status = Status::Waiting;
                        self.waiting.push_back(user);
                    }
                    Status::Stepped(edges) => {
                        if let Some((letter, _)) = edges.iter().find(|edge| edge.1 == index) {
                            *status = Status::FailsAfter(letter.clone(), index);
                            failed.push_back(user);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn rests(&self, mut index: usize) -> Vec<Vec<u8>> {
        let mut word = Vec::new();
        loop {
            match &self.nodes[index].status {
                Status::FailsAfter(letter, next) => {
                    word.extend(letter);
                    index = *next;
                }
                Status::FailsHere(rests) => {
                    return rests.iter().map(|rest| [&word[..], rest].concat()).collect();
                }
                _ => return Vec::new(),
            }
        }
    }
}
