//! The shapes that optimisers look for, which a free tree seldom has.

use super::Choices;
use super::tree::Builder;
use crate::pattern::feature::Feature;
use crate::pattern::tree::{Assertion, Bracket, ClassItem, ClassSet, Count, Literal, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Free,
    /// A literal at the start, at the end or inside, for a prefilter to find.
    AroundLiteral,
    /// Branches with a common start or end, for a simplifier to factor out.
    SharedParts,
    /// A part that is the rest of the pattern over again, so that matches nest and overlap.
    Echo,
    /// A run of all but a few letters up to a delimiter, which an engine skips through.
    Delimited,
    /// Plain words, for a trie or a multi-string search.
    LiteralSet,
    /// Branches that start with many different bytes.
    ManyStarts,
    /// A loop whose body may match nothing.
    NullableLoop,
    /// An assertion at one end or at both.
    Anchored,
    /// One class, spelled at length.
    OneClass,
    /// An assertion as a branch of its own, so that an empty match competes with longer ones.
    Rivals,
    /// Items with a separator between them, so that a match comes back to where it began.
    List,
    /// Each branch in a group of its own, so that the groups tell which one matched.
    Scanner,
    /// A part that can match nothing at all, which one analysis drops and another does not.
    DeadEnd,
    /// One of the ways in which constructs meet.
    Idiom,
}

impl<C: Choices> Builder<'_, C> {
    pub(super) fn choose_shape(&mut self) -> Shape {
        use Feature::*;
        let swarm = self.swarm;
        let anchors = swarm.weight(Anchor, 8).max(swarm.weight(TextAnchor, 8));
        let class_kinds = [PosixClass, SetOperation, NestedClass, Range, Property, PerlClass];
        let rich_classes: usize = class_kinds.iter().map(|&kind| swarm.weight(kind, 4)).sum();
        // Over bytes, a run need not be decoded, so more engines skip.
        let runs = if self.takes_raw_bytes() { 12 } else { 4 };
        let assertions = [Anchor, TextAnchor, WordBoundary, NotWordBoundary, WordEdge, WordHalf];
        let rivals =
            if assertions.iter().any(|&kind| swarm.has(kind)) || self.may_look() { 10 } else { 0 };
        self.c.weighted(&[
            (24, Shape::Free),
            (14, Shape::AroundLiteral),
            (swarm.weight(Alternation, 10), Shape::SharedParts),
            (8, Shape::Echo),
            (swarm.weight(Loop, runs), Shape::Delimited),
            (swarm.weight(Alternation, 3), Shape::LiteralSet),
            (swarm.weight(Alternation, 2), Shape::ManyStarts),
            (swarm.weight(Loop, 6).max(swarm.weight(Counted, 6)), Shape::NullableLoop),
            (anchors, Shape::Anchored),
            (swarm.weight(Bracket, rich_classes), Shape::OneClass),
            (swarm.weight(Alternation, rivals), Shape::Rivals),
            (swarm.weight(Loop, 4), Shape::List),
            (swarm.weight(Alternation, swarm.weight(Capture, 5)), Shape::Scanner),
            (if self.can_spell_no_letter() { 5 } else { 0 }, Shape::DeadEnd),
            (self.idiom_weight(), Shape::Idiom),
        ])
    }

    pub(super) fn shaped(&mut self, shape: Shape) -> Node {
        let size = self.swarm.size;
        let core = match shape {
            Shape::Free => return self.up_to(size),
            Shape::AroundLiteral => return self.around_literal(size),
            Shape::Anchored => return self.anchored(size),
            Shape::SharedParts => self.shared_parts(size),
            Shape::Echo => self.echo(size),
            Shape::Delimited => self.delimited(),
            Shape::LiteralSet => self.literal_set(),
            Shape::ManyStarts => self.many_starts(),
            Shape::NullableLoop => self.nullable_loop(size),
            Shape::OneClass => Node::Bracket(self.bracket(3, 2)),
            Shape::Rivals => self.rivals(),
            Shape::List => self.list(),
            Shape::Scanner => self.scanner(),
            Shape::DeadEnd => self.dead_end(),
            Shape::Idiom => self.idiom(),
        };
        if !self.c.chance(1, 3) {
            return core;
        }
        let core = self.dress(core);
        let [before, after] = [(); 2].map(|()| self.perhaps(2));
        Node::Concat(vec![before, core, after])
    }

    /// A small tree half of the time, and nothing otherwise.
    pub(super) fn perhaps(&mut self, most: usize) -> Node {
        if self.c.chance(1, 2) { self.up_to(most) } else { Node::Empty }
    }

    fn around_literal(&mut self, size: usize) -> Node {
        let most = self.c.weighted(&[(10, 2), (4, 4), (1, 20)]);
        let literal = self.word(most);
        // Literals are sought from the back only when the front offers none.
        let before = match self.c.below(4) {
            0 => Node::Empty,
            1 => self.up_to(size / 2 + 1),
            _ => self.vague(size / 2 + 1),
        };
        let after = if before == Node::Empty { self.up_to(size) } else { self.perhaps(size / 2) };
        Node::Concat(vec![before, literal, after])
    }

    /// A tree that may start with a class.
    fn vague(&mut self, most: usize) -> Node {
        let class = self.class();
        let first = self.dress(class);
        let length = self.c.below(most);
        let sequence = Node::Concat(vec![first, self.sequence(length)]);
        let repeats = if self.c.chance(1, 2) { self.repeated(sequence) } else { sequence };
        Node::Concat(vec![repeats, self.perhaps(1)])
    }

    fn shared_parts(&mut self, size: usize) -> Node {
        let (has_start, has_end) = self.c.pick(&[(true, false), (false, true), (true, true)]);
        let [start, end] = [has_start, has_end].map(|has| match has {
            true => self.up_to(size / 3 + 1),
            false => Node::Empty,
        });
        let count = self.c.weighted(&[(6, 2), (2, 3), (1, 4)]);
        let varies = self.c.chance(1, 3);
        let branch = |_| {
            let [start, end] = [&start, &end].map(|part| {
                match varies && *part != Node::Empty && self.c.chance(2, 3) {
                    true => self.near_copy(part),
                    false => part.clone(),
                }
            });
            let own = match self.c.below(6) {
                0..=2 => self.up_to(2),
                3 => self.vague(2),
                _ => Node::Empty,
            };
            // Simplifiers work on runs of branches, so one may break the run.
            if self.c.chance(1, 12) { own } else { Node::Concat(vec![start, own, end]) }
        };
        Node::Alt((0..count).map(branch).collect())
    }

    /// A sequence, with an optional or alternative copy of a stretch of it, slightly changed.
    fn echo(&mut self, size: usize) -> Node {
        let length = self.c.between(2, size.clamp(2, 4));
        let part = |_| if self.c.chance(2, 5) { self.class() } else { self.tree(1) };
        let parts: Vec<_> = (0..length).map(part).collect();
        let start = self.c.below(length);
        let mut copy = parts[start..self.c.between(start + 1, length)].to_vec();
        for _ in 0..self.c.below(3) {
            let extra = if self.c.chance(1, 2) { self.class() } else { self.leaf() };
            copy.insert(self.c.pick(&[0, copy.len()]), extra);
        }
        let mut pair = vec![Node::Concat(copy), Node::Concat(parts)];
        let branches = self.maybe(Feature::Alternation, 1, 3);
        if !branches {
            pair[0] = self.repeated(pair[0].clone());
        }
        if self.c.chance(1, 3) {
            pair.reverse();
        }
        if branches { Node::Alt(pair) } else { Node::Concat(pair) }
    }

    /// Like `"[^"]*"` or `<.+?>`.
    fn delimited(&mut self) -> Node {
        let close = self.literal();
        let open = if self.c.chance(1, 2) { close } else { self.literal() };
        let inside = self.all_but(close);
        let count = self.c.pick(&[Count::Star, Count::Plus]);
        let run = self.repeat(inside, count);
        let [open, close] = [open, close].map(|end| match self.c.chance(1, 6) {
            true => Node::Empty,
            false => Node::Literal(end),
        });
        Node::Concat(vec![self.perhaps(2), open, run, close, self.perhaps(1)])
    }

    fn literal_set(&mut self) -> Node {
        // Engines change their algorithm as a set grows.
        let (most, length) =
            self.c.weighted(&[(48, (4, 3)), (12, (10, 5)), (3, (80, 7)), (1, (600, 9))]);
        let count = self.c.between(most / 2, most);
        let least = self.c.pick(&[0, 0, 2]);
        let word = |_| Node::Concat((0..=least).map(|_| self.word(length / (least + 1))).collect());
        let words = (0..count).map(word).collect();
        self.alternation(words)
    }

    fn many_starts(&mut self) -> Node {
        let total = self.c.weighted(&[(2, 4), (2, 12), (4, 32), (2, 64), (1, 94)]);
        let widest = if self.dialect_has(Feature::Range) { 12 } else { 1 };
        let width = self.c.between(1, widest);
        let first = self.c.pick(b"aA0!").min(b'~' + 1 - total);
        let shared = self.c.chance(1, 2).then(|| self.up_to(2));
        let starts: Vec<_> =
            (first..first + total).map(|byte| Literal::plain(byte.into())).collect();
        let branch = |run: &[Literal]| {
            let start = match *run {
                [low, .., high] => {
                    let set = ClassSet::Union(vec![ClassItem::Range(low, high)]);
                    Node::Bracket(Bracket { negated: false, set })
                }
                _ => Node::Literal(run[0]),
            };
            Node::Concat(vec![start, shared.clone().unwrap_or_else(|| self.leaf())])
        };
        Node::Alt(starts.chunks(width).map(branch).collect())
    }

    fn nullable_loop(&mut self, size: usize) -> Node {
        let count = self.c.between(1, size.min(3));
        let mut parts: Vec<_> = (0..count).map(|_| self.nullable()).collect();
        let mut body = if self.maybe(Feature::Alternation, 2, 3) {
            parts.insert(self.c.below(count + 1), self.up_to(2));
            Node::Alt(parts)
        } else {
            Node::Concat(parts)
        };
        if self.maybe(Feature::Capture, 1, 2) {
            body = self.capture(body);
        }
        self.repeated(body)
    }

    pub(super) fn nullable(&mut self) -> Node {
        let node = match self.c.below(6) {
            4 => self.assertion(),
            5 => Node::Empty,
            form => {
                let body = self.up_to(2);
                self.repeat(body, if form < 2 { Count::Question } else { Count::Star })
            }
        };
        if self.maybe(Feature::Capture, 1, 3) { self.capture(node) } else { node }
    }

    fn rivals(&mut self) -> Node {
        let longer = match self.c.below(5) {
            0 | 1 => self.up_to(3),
            // It takes whole letters, and an assertion on bytes can hold inside one.
            2 if self.dialect_has(Feature::Negation) => {
                let letter = self.literal();
                self.all_but(letter)
            }
            _ => self.vague(3),
        };
        let mut branches = vec![longer];
        branches.insert(self.c.below(2), self.assertion());
        Node::Alt(branches)
    }

    /// Like `\d(?:,\d)*`.
    fn list(&mut self) -> Node {
        let item = if self.c.chance(1, 2) { self.word(2) } else { self.up_to(2) };
        let more = Node::Concat(vec![self.word(1), item.clone()]);
        let count = self.c.pick(&[Count::Star, Count::Star, Count::Plus]);
        let list = Node::Concat(vec![item, self.repeat(more, count)]);
        // People write lists to validate a whole text.
        if self.dialect_has(Feature::Anchor) && self.c.chance(1, 3) {
            let [start, end] = [Assertion::Caret, Assertion::Dollar].map(Node::Assertion);
            return Node::Concat(vec![start, list, end]);
        }
        list
    }

    /// Like `(?:(\d+)|([a-z]+))*`.
    fn scanner(&mut self) -> Node {
        let count = self.c.between(2, 3);
        let token = |_| {
            let body = self.up_to(2);
            self.capture(body)
        };
        let tokens = Node::Alt((0..count).map(token).collect());
        if self.c.chance(2, 3) { self.repeated(tokens) } else { tokens }
    }

    fn dead_end(&mut self) -> Node {
        let live = if self.c.chance(1, 2) { self.word(2) } else { self.up_to(2) };
        let dead = Node::Concat(vec![self.perhaps(1), self.no_letter(), self.perhaps(1)]);
        let has_branches = self.maybe(Feature::Alternation, 3, 4);
        let mut parts = vec![live];
        parts.insert(self.c.below(2), if has_branches { dead } else { self.repeated(dead) });
        if has_branches { Node::Alt(parts) } else { Node::Concat(parts) }
    }

    fn anchored(&mut self, size: usize) -> Node {
        let on_text = !self.swarm.has(Feature::Anchor) || self.maybe(Feature::TextAnchor, 1, 2);
        let [start, end] = match on_text {
            true => [Assertion::TextStart, Assertion::TextEnd],
            false => [Assertion::Caret, Assertion::Dollar],
        }
        .map(Node::Assertion);
        let body = match self.c.below(6) {
            0..=2 => self.up_to(size),
            3 if self.swarm.has(Feature::Loop) => self.list(),
            _ => self.around_literal(size),
        };
        Node::Concat(match self.c.below(3) {
            0 => vec![start, body],
            1 => vec![body, end],
            _ => vec![start, body, end],
        })
    }
}
