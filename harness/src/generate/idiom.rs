//! The shapes that the optimisers and the bookkeeping of backtrackers get wrong.

use super::Choices;
use super::construct::{atomic, numbered};
use super::tree::{Builder, Maker};
use crate::pattern::feature::Feature::{self, *};
use crate::pattern::tree::{Count, GroupId, GroupKind, Node};

impl<C: Choices> Builder<'_, C> {
    /// How often a pattern is an idiom, against 24 for a free tree.
    pub(super) fn idiom_weight(&self) -> usize {
        if self.idioms().iter().any(|&(weight, _)| weight > 0) { 50 } else { 0 }
    }

    pub(super) fn idiom(&mut self) -> Node {
        let make = self.c.weighted(&self.idioms());
        make(self)
    }

    fn idioms(&self) -> [(usize, Maker<Self>); 7] {
        let any = |features: &[Feature]| usize::from(features.iter().any(|&f| self.swarm.has(f)));
        let reads = any(&[Reference, Conditional, Call]);
        let commits = any(&[LookAhead, LookBehind, Atomic, Possessive]);
        [
            (8 * reads, Self::group_then_reader),
            (2 * reads, Self::reader_in_its_group),
            (4 * commits, Self::abandoned_group),
            (4 * any(&[LookAhead, LookBehind]), Self::look_at_neighbour),
            (3 * reads.max(commits), Self::run_then_construct),
            (3 * commits, Self::loop_of_constructs),
            (4 * any(&[Call]), Self::recursion),
        ]
    }

    /// `group`, where a match may or may not go through it.
    pub(super) fn perhaps_skipped(&mut self, group: Node) -> Node {
        match self.c.below(6) {
            0 | 1 => group,
            2 => self.repeat(group, Count::Question),
            3 => self.repeated(group),
            _ => {
                let mut branches = vec![Node::Literal(self.literal())];
                branches.insert(self.c.below(2), group);
                Node::Alt(branches)
            }
        }
    }

    /// `node` in something that a search never goes back into, if the swarm has any such thing.
    fn committed(&mut self, node: Node) -> Node {
        let swarm = self.swarm;
        let kinds = [LookAhead, Atomic, Possessive, LookBehind];
        match self.c.weighted(&kinds.map(|kind| (swarm.weight(kind, 1), kind))) {
            LookAhead if swarm.has(LookAhead) => self.look_at(false, node),
            LookBehind => self.look_at(true, node),
            Atomic => atomic(node),
            Possessive => {
                let count =
                    self.c.pick(&[Count::Star, Count::Question, Count::Plus, Count::Exactly(2)]);
                let mut repeat = self.repeat(node, count);
                if let Node::Repeat(_, quantifier) = &mut repeat {
                    quantifier.possessive = true;
                }
                repeat
            }
            _ => node,
        }
    }

    fn reader(&mut self, group: GroupId) -> Node {
        let swarm = self.swarm;
        let kinds = [Reference, Conditional, Call];
        let reader = match self.c.weighted(&kinds.map(|kind| (swarm.weight(kind, 1), kind))) {
            Reference => self.reference(group),
            Conditional => self.conditional(group),
            _ => self.call(group),
        };
        let reader = if self.c.chance(1, 4) { self.repeated(reader) } else { reader };
        if self.c.chance(1, 6) { self.committed(reader) } else { reader }
    }

    /// A group that may be set, unset or set again, and then something that asks which.
    fn group_then_reader(&mut self) -> Node {
        let (id, body) = (self.new_group(), self.up_to(2));
        let mut first = self.perhaps_skipped(numbered(id, body));
        if self.c.chance(1, 2) {
            first = self.committed(first);
        }
        if self.c.chance(1, 5) {
            first = self.repeated(first);
        }
        let between = if self.c.chance(1, 3) { self.tree(1) } else { Node::Empty };
        Node::Concat(vec![first, between, self.reader(id)])
    }

    /// A reader that sees its group open, or as an earlier iteration left it.
    fn reader_in_its_group(&mut self) -> Node {
        let id = self.new_group();
        let (reader, other) = (self.reader(id), self.perhaps(2));
        let node = match self.c.below(4) {
            0 => numbered(id, Node::Concat(vec![other, reader])),
            1 => numbered(id, Node::Concat(vec![reader, other])),
            2 => numbered(id, Node::Alt(vec![other, reader])),
            _ => Node::Alt(vec![reader, numbered(id, other)]),
        };
        if self.c.chance(2, 3) { self.repeated(node) } else { node }
    }

    /// A group that is set on a path which then fails.
    fn abandoned_group(&mut self) -> Node {
        let body = self.tree(1);
        let mut inner = self.capture(body.clone());
        if self.c.chance(1, 2) {
            inner = Node::Concat(vec![inner, self.perhaps(1)]);
            inner = self.perhaps_skipped(inner);
        }
        let first = Node::Concat(vec![self.committed(inner), self.perhaps(1)]);
        let second = if self.c.chance(1, 2) { body } else { self.tree(1) };
        match self.c.below(3) {
            0 => Node::Alt(vec![first, second]),
            1 => Node::Concat(vec![self.repeated(first), second]),
            _ => Node::Concat(vec![first, second]),
        }
    }

    /// A look-around at the very letters that the pattern takes, which an engine may count twice
    /// when it works out a first letter, a required one or a least length.
    fn look_at_neighbour(&mut self) -> Node {
        let behind = self.maybe(LookBehind, 1, 2) || !self.swarm.has(LookAhead);
        let width = self.c.between(1, 2);
        let seen = if behind || self.c.chance(1, 2) { self.of_width(width) } else { self.up_to(2) };
        let taken = if self.c.chance(1, 3) { self.near_copy(&seen) } else { seen.clone() };
        let between = match self.c.below(3) {
            0 => Node::Empty,
            _ => self.nullable(),
        };
        let look = Node::Group(GroupKind::look(behind, self.c.chance(1, 5)), Box::new(seen));
        let mut parts = vec![look, between, taken];
        if behind != self.c.chance(1, 5) {
            parts.reverse();
        }
        Node::Concat(parts)
    }

    /// An engine makes a run possessive if it thinks that what follows cannot start as the run does.
    fn run_then_construct(&mut self) -> Node {
        let letter = if self.c.chance(1, 2) { self.class() } else { Node::Literal(self.literal()) };
        let count = self.c.pick(&[Count::Plus, Count::Star, Count::Question, Count::Between(1, 3)]);
        let run = self.repeat(letter.clone(), count);
        let run = if self.maybe(Capture, 1, 3) { self.capture(run) } else { run };
        let next = if self.c.chance(1, 2) { self.nullable() } else { letter.clone() };
        let next = if self.c.chance(1, 2) { self.construct() } else { self.committed(next) };
        let last = if self.c.chance(1, 2) { letter } else { self.perhaps(1) };
        Node::Concat(vec![run, next, last])
    }

    /// A loop whose iterations may take no letter, or set different groups.
    fn loop_of_constructs(&mut self) -> Node {
        let count = self.c.between(2, 3);
        let branch = |_| match self.c.below(4) {
            0 => self.construct(),
            1 => {
                let body = Node::Literal(self.literal());
                self.capture(body)
            }
            2 => {
                let body = self.tree(1);
                self.committed(body)
            }
            _ => Node::Literal(self.literal()),
        };
        let body = Node::Alt((0..count).map(branch).collect());
        let body = if self.maybe(Capture, 1, 3) { self.capture(body) } else { body };
        let count =
            self.c.pick(&[Count::Star, Count::Plus, Count::Between(0, 2), Count::AtLeast(2)]);
        self.repeat(body, count)
    }

    /// Like `(a(?1)?b)` or `a(?:b|(?R))*c`.
    fn recursion(&mut self) -> Node {
        let id = if self.c.chance(1, 3) { GroupId::WHOLE } else { self.new_group() };
        let call = self.call(id);
        let inner = match self.c.below(3) {
            0 => self.repeat(call, Count::Question),
            1 => Node::Alt(vec![call, self.perhaps(2)]),
            _ => {
                let either = Node::Alt(vec![self.tree(1), call]);
                self.repeated(either)
            }
        };
        let body = Node::Concat(vec![self.of_width(1), inner, self.perhaps(2)]);
        if id == GroupId::WHOLE { body } else { numbered(id, body) }
    }
}
