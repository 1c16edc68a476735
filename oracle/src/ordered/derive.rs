//! The ordered derivative of a term at one position: its ways on, the most preferred first.
//!
//! What depends on letters after the next one is not guessed. It stays with each way as a
//! [`Condition`]. That is all that a look-ahead needs, and an atomic group too: a way out of it
//! counts where no preferred way matches.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::condition::{Condition, Decided};
use super::node::{Guard, Node, NodeId, Tag};
use super::system::{Position, System};
use super::term::{Shape, Term};
use crate::Undecided;
use crate::search::EmptyLoop;

/// The tags that a way has set or cleared at this position, by number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Marks(pub(super) u32);

/// One summand of a derivative.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    /// What must hold after the next letter.
    pub(super) when: Condition,
    /// What is left after that letter; `None` if the match ends before it.
    pub(super) rest: Option<Term>,
    pub(super) marks: Marks,
}

/// A path that has read nothing at this position yet.
#[derive(Clone, Copy)]
struct Path {
    term: Term,
    /// How many of the iterations around it began here. Those are always the innermost.
    empty: u32,
    when: Condition,
    marks: Marks,
}

/// A depth-first search in order of preference.
#[derive(Default)]
struct Walk {
    pending: Vec<Path>,
    ways: Vec<Way>,
}

impl Walk {
    fn read(&mut self, path: Path, rest: Option<Term>) {
        if path.when != Condition::FALSE {
            self.ways.push(Way { when: path.when, rest, marks: path.marks });
        }
    }
}

impl System {
    pub(super) fn derive(&mut self, term: Term, at: Position) -> Result<Arc<[Way]>, Undecided> {
        self.spend(4)?;
        if let Some(known) = self.memo.ways.get(&(term, at)) {
            return Ok(known.clone());
        }
        let ways: Arc<[Way]> = self.walk(term, at)?.into();
        self.conditions.meter.keep(64 + size_of_val(&*ways));
        self.memo.ways.insert((term, at), ways.clone());
        Ok(ways)
    }

    /// The same, without remembering it.
    pub(super) fn walk(&mut self, term: Term, at: Position) -> Result<Vec<Way>, Undecided> {
        let mut walk = Walk::default();
        walk.pending.push(Path { term, empty: 0, when: Condition::TRUE, marks: Marks::default() });
        // When each term has been met. Under the NFA rule this is the rule; else it saves time.
        let mut met = FxHashMap::default();
        while let Some(path) = walk.pending.pop() {
            self.spend(16)?;
            self.conditions.meter.allow_states(met.len())?;
            let before = met.entry((path.term, path.empty)).or_insert(Condition::FALSE);
            let when = self.conditions.without(path.when, *before)?;
            if when != Condition::FALSE {
                *before = self.conditions.or(*before, when)?;
                self.follow(Path { when, ..path }, at, &mut walk)?;
            }
        }
        Ok(walk.ways)
    }

    fn follow(&mut self, path: Path, at: Position, walk: &mut Walk) -> Result<(), Undecided> {
        match self.terms.shape(path.term) {
            Shape::Accept => walk.read(path, None),
            Shape::Then(node, rest) => self.enter(node, Path { term: rest, ..path }, at, walk)?,
            Shape::Loop(node, done, rest) => self.iterate(node, done, rest, path, walk),
            Shape::Leave { otherwise, .. } if path.empty == 0 => {
                walk.pending.push(Path { term: otherwise, ..path });
            }
            Shape::Leave { if_empty, .. } => {
                walk.pending.extend(if_empty.map(|term| Path {
                    term,
                    empty: path.empty - 1,
                    ..path
                }));
            }
            Shape::Cut(first, rest) => self.cut(first, Path { term: rest, ..path }, at, walk)?,
            Shape::Longest(list) => self.longest(&self.terms.members(list), path, at, walk)?,
        }
        Ok(())
    }

    /// Matches `node`, and then goes on as `after`.
    fn enter(
        &mut self,
        node: NodeId,
        after: Path,
        at: Position,
        walk: &mut Walk,
    ) -> Result<(), Undecided> {
        let nodes = self.terms.nodes.clone();
        match *nodes.get(node) {
            Node::Letters(ref symbols) if symbols.contains(at.symbol()) => {
                walk.read(after, Some(after.term));
            }
            Node::Letters(_) => {}
            Node::Guard(ref guard) => {
                let holds = self.guard(guard, at)?;
                walk.pending.push(Path { when: self.conditions.and(after.when, holds)?, ..after });
            }
            Node::Concat(_) | Node::Repeat(..) => {
                walk.pending.push(Path { term: self.terms.then(node, after.term), ..after });
            }
            Node::Alt(ref branches) => {
                for &branch in branches.iter().rev() {
                    walk.pending.push(Path { term: self.terms.then(branch, after.term), ..after });
                }
            }
            Node::Tag(tag, is_set) => {
                walk.pending
                    .push(Path { marks: self.mark(after.marks, &[(tag, is_set)]), ..after });
            }
            Node::First(body) => {
                let first = self.terms.then(body, Term::ACCEPT);
                self.cut(first, after, at, walk)?;
            }
            Node::Longest(body) => {
                let only = (self.terms.then(body, Term::ACCEPT), Condition::TRUE);
                self.longest(&[only], after, at, walk)?;
            }
        }
        Ok(())
    }

    /// The choice between iteration `done + 1` and `exit`.
    fn iterate(&mut self, node: NodeId, done: u32, exit: Term, path: Path, walk: &mut Walk) {
        let Node::Repeat(body, repeat, rule) = *self.terms.nodes.get(node) else {
            unreachable!("`Terms::add` makes a loop only of a repetition")
        };
        let number = done.saturating_add(1);
        // An unbounded loop stops counting. Under the NFA rule, `x*` is `(?:x+)?`.
        let counted = match repeat.max {
            Some(_) => number,
            None => number.min(repeat.min.max((rule == Some(EmptyLoop::Nfa)).into())),
        };
        let back = self.terms.add(Shape::Loop(node, counted, exit));
        let if_empty = match rule {
            Some(EmptyLoop::JavaScript) if number > repeat.min => None,
            Some(EmptyLoop::Python) if number > repeat.min => Some(exit),
            Some(EmptyLoop::Perl) if number >= repeat.min => Some(exit),
            Some(EmptyLoop::Java) => Some(exit),
            _ => Some(back),
        };
        let (end, empty) = match if_empty == Some(back) {
            true => (back, path.empty),
            false => (self.terms.add(Shape::Leave { if_empty, otherwise: back }), path.empty + 1),
        };
        let again = Path { term: self.terms.then(body, end), empty, ..path };
        let stop = Path { term: exit, ..path };
        match repeat.greedy {
            _ if done < repeat.min => walk.pending.push(again),
            true => walk.pending.extend([stop, again]),
            false => walk.pending.extend([again, stop]),
        }
    }

    /// Takes the first match of `first`, and then goes on as `after`. The ways exclude each other.
    fn cut(
        &mut self,
        first: Term,
        after: Path,
        at: Position,
        walk: &mut Walk,
    ) -> Result<(), Undecided> {
        let mut unmatched = after.when;
        for way in self.derive(first, at)?.iter() {
            let when = self.conditions.and(unmatched, way.when)?;
            let changes = self.marks[way.marks.0].clone();
            let path = Path { when, marks: self.mark(after.marks, &changes), ..after };
            match way.rest {
                Some(rest) => walk.read(path, Some(self.terms.add(Shape::Cut(rest, after.term)))),
                None => walk.pending.push(path),
            }
            let matches = self.succeeds(way)?;
            unmatched = self.conditions.without(unmatched, matches)?;
        }
        Ok(())
    }

    /// Going on with all of `members` is preferred to ending here with any.
    fn longest(
        &mut self,
        members: &[(Term, Condition)],
        path: Path,
        at: Position,
        walk: &mut Walk,
    ) -> Result<(), Undecided> {
        let (ends, rest) = self.spread(members, at)?;
        if !self.terms.members(rest).is_empty() {
            walk.read(path, Some(self.terms.add(Shape::Longest(rest))));
        }
        walk.read(Path { when: self.conditions.and(path.when, ends)?, ..path }, None);
        Ok(())
    }

    fn guard(&mut self, guard: &Guard, at: Position) -> Decided {
        match guard {
            Guard::Atoms(atoms) => Ok(Condition::of(atoms[self.context(at)].contains(at.symbol()))),
            Guard::Ahead(body) => {
                let body = self.terms.then(*body, Term::ACCEPT);
                let matches = self.matches(body);
                self.advance(matches, at)
            }
            Guard::Behind(index) => Ok(self.look_behind(*index, at)?.0),
            Guard::Not(guard) => {
                let holds = self.guard(guard, at)?;
                self.conditions.not(holds)
            }
            Guard::All(guards) => guards.iter().try_fold(Condition::TRUE, |all, guard| {
                let holds = self.guard(guard, at)?;
                self.conditions.and(all, holds)
            }),
            Guard::Any(guards) => guards.iter().try_fold(Condition::FALSE, |any, guard| {
                let holds = self.guard(guard, at)?;
                self.conditions.or(any, holds)
            }),
        }
    }

    /// `marks`, and then `changes`.
    fn mark(&mut self, marks: Marks, changes: &[(Tag, bool)]) -> Marks {
        if changes.is_empty() {
            return marks;
        }
        let mut all = self.marks[marks.0].to_vec();
        all.retain(|old| changes.iter().all(|new| new.0 != old.0));
        all.extend(changes);
        all.sort_unstable();
        let bytes = size_of_val(&all[..]);
        let (number, is_new) = self.marks.add(all.into());
        self.conditions.meter.keep(if is_new { 64 + bytes } else { 0 });
        self.conditions.meter.note(bytes);
        Marks(number)
    }
}
