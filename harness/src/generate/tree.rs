//! Pattern trees of no particular shape.

use super::construct::atomic;
use super::{Choices, Swarm};
use crate::pattern::feature::Feature::{self, *};
use crate::pattern::tree::{
    Assertion, Count, Flag, FlagChange, GroupId, GroupKind, Literal, Name, NameStyle, Node,
    Quantifier, Spelling,
};

const FLAGS: [Flag; 7] = [
    Flag::IgnoreCase,
    Flag::MultiLine,
    Flag::DotAll,
    Flag::SwapGreed,
    Flag::Unicode,
    Flag::Crlf,
    Flag::Verbose,
];

const ASSERTIONS: [Assertion; 14] = {
    use Assertion::*;
    [
        Caret,
        Dollar,
        TextStart,
        TextEnd,
        WordBoundary,
        NotWordBoundary,
        WordStart,
        WordEnd,
        WordStartAngle,
        WordEndAngle,
        WordStartHalf,
        WordEndHalf,
        FinalLineEnd,
        SearchStart,
    ]
};

/// A method of a [`Builder`] that makes one kind of node.
pub(super) type Maker<B> = fn(&mut B) -> Node;

/// Makes the trees of one case.
pub(super) struct Builder<'a, C> {
    pub(super) c: &'a mut C,
    pub(super) swarm: &'a Swarm<'a>,
    /// Whether the `u` flag is on here. Some classes are invalid without it.
    pub(super) unicode: bool,
    /// Subtrees made so far, each with its size.
    made: Vec<(usize, Node)>,
    /// How many constructs lie around this place, and whether one is a look-around.
    pub(super) depth: usize,
    pub(super) looking: bool,
    /// How many groups have been given an identity.
    pub(super) groups: u32,
}

impl<'a, C: Choices> Builder<'a, C> {
    pub(super) fn new(c: &'a mut C, swarm: &'a Swarm<'a>) -> Self {
        Self {
            c,
            swarm,
            unicode: swarm.options.unicode,
            made: Vec::new(),
            depth: 0,
            looking: false,
            groups: 0,
        }
    }

    /// Whether `feature` is on, and then a chance.
    pub(super) fn maybe(&mut self, feature: Feature, times: usize, of: usize) -> bool {
        self.swarm.has(feature) && self.c.chance(times, of)
    }

    /// What `make` builds, under the swarm's flags.
    pub(super) fn with_leading_flags(&mut self, make: impl FnOnce(&mut Self) -> Node) -> Node {
        self.unicode = self.swarm.options.unicode;
        let change = self.flag_change(false);
        let tree = make(self);
        let tree = self.aimed(tree);
        if change.is_empty() { tree } else { tree.under_flags(change) }
    }

    /// A tree with about `size` leaves.
    pub(super) fn tree(&mut self, size: usize) -> Node {
        let reuses = self.swarm.reuse_chance;
        if !self.made.is_empty() && self.c.chance(reuses, 8) {
            let (earlier_size, earlier) = &self.made[self.c.below(self.made.len())];
            if *earlier_size <= size + 2 {
                let earlier = earlier.clone();
                return if self.c.chance(1, 4) { self.near_copy(&earlier) } else { earlier };
            }
        }
        let node = if self.maybe(ScopedFlags, 1, 4) { self.scoped(size) } else { self.bare(size) };
        let node = self.dress(node);
        if reuses > 0 {
            self.made.push((size, node.clone()));
        }
        node
    }

    /// A tree of one leaf up to `most`.
    pub(super) fn up_to(&mut self, most: usize) -> Node {
        let size = self.c.between(1, most.max(1));
        self.tree(size)
    }

    /// A tree with no repetition or group on the outside.
    pub(super) fn bare(&mut self, size: usize) -> Node {
        if size <= 1 {
            return self.leaf();
        }
        let branches = self.maybe(Alternation, 3, 8);
        let count = self.c.between(2, size.min(if branches { 3 } else { 4 }));
        let mut left = size;
        let mut parts = Vec::with_capacity(count + 1);
        for later in (0..count).rev() {
            let share = if later == 0 { left } else { self.c.between(1, left - later) };
            left -= share;
            parts.push(if branches { self.branch(share) } else { self.tree(share) });
        }
        if branches { self.alternation(parts) } else { Node::Concat(parts) }
    }

    /// Branches are mostly plain sequences.
    fn branch(&mut self, size: usize) -> Node {
        if self.c.chance(1, 2) { self.tree(size) } else { self.sequence(size) }
    }

    /// `length` single things in a row.
    pub(super) fn sequence(&mut self, length: usize) -> Node {
        Node::Concat((0..length).map(|_| self.tree(1)).collect())
    }

    pub(super) fn alternation(&mut self, mut branches: Vec<Node>) -> Node {
        if self.maybe(Empty, 1, 3) {
            branches.insert(self.c.below(branches.len() + 1), Node::Empty);
        }
        Node::Alt(branches)
    }

    /// `node`, now and then in groups and repetitions.
    pub(super) fn dress(&mut self, mut node: Node) -> Node {
        for layer in 0..3 {
            if self.maybe(Capture, 1, 4 << layer) {
                node = self.capture(node);
            }
            if self.maybe(Atomic, 1, 6 << layer) {
                node = atomic(node);
            }
            if !self.c.chance(self.swarm.repeat_chance, 8 << layer) {
                break;
            }
            node = self.repeated(node);
        }
        node
    }

    pub(super) fn capture(&mut self, body: Node) -> Node {
        let kind = if self.maybe(NamedGroup, 1, 2) {
            let name = self.c.pick(&["n", "_", "a1", "é", "a.b[0]"]).to_owned();
            let style = match self.c.chance(1, 2) {
                _ if self.maybe(OddSpelling, 1, 3) => NameStyle::Quoted,
                true => NameStyle::WithP,
                false => NameStyle::Angled,
            };
            let name = match self.maybe(RepeatedName, 3, 4) {
                true => Name { repeated: true, ..Name::new("n", style) },
                false => Name::new(name, style),
            };
            GroupKind::Capture(GroupId::FRESH, Some(name))
        } else {
            GroupKind::CAPTURE
        };
        Node::Group(kind, Box::new(body))
    }

    /// `body` under one of the swarm's quantifiers, if it has any.
    pub(super) fn repeated(&mut self, body: Node) -> Node {
        let swarm = self.swarm;
        let count = self.c.weighted(&[
            (0, None),
            (swarm.weight(Optional, 4), Some(Count::Question)),
            (swarm.weight(Loop, 3), Some(Count::Star)),
            (swarm.weight(Loop, 3), Some(Count::Plus)),
            (swarm.weight(Counted, 6), Some(Count::Exactly(0))),
        ]);
        match count {
            None => body,
            Some(Count::Exactly(_)) => {
                let count = self.counted(&body);
                self.repeat(body, count)
            }
            Some(count) => self.repeat(body, count),
        }
    }

    pub(super) fn repeat(&mut self, body: Node, count: Count) -> Node {
        let is_refused =
            !self.swarm.scope.dialect.repeats_assertions() && has_lone_assertion(&body);
        let body = if is_refused { Node::Group(GroupKind::CAPTURE, Box::new(body)) } else { body };
        let stacks = matches!(body, Node::Repeat(..) | Node::Assertion(_));
        let body = if stacks && !self.maybe(StackedRepeat, 3, 4) { body.grouped() } else { body };
        let (lazy, possessive) = (self.maybe(Lazy, 2, 5), self.maybe(Possessive, 2, 5));
        Node::Repeat(Box::new(body), Quantifier { count, lazy, possessive })
    }

    fn counted(&mut self, body: &Node) -> Count {
        // Optimisers unroll up to some limit, so a simple body is sometimes taken past it.
        let is_simple = matches!(body, Node::Literal(_) | Node::Dot);
        let min = if is_simple && self.c.chance(1, 24) {
            self.c.pick(&[5, 9, 11, 17, 33, 65, 101])
        } else {
            self.c.weighted(&[(4, 2), (3, 0), (3, 1), (1, 3)])
        };
        match self.c.below(4) {
            0 => Count::Exactly(min),
            1 => Count::AtLeast(min),
            _ if self.maybe(OddSpelling, 1, 3) => Count::AtMost(min + 1),
            _ => Count::Between(min, min + self.c.pick(&[1, 2, 1, 0, 3])),
        }
    }

    /// A tree under flags of its own: `(?i:x)`, `(?:(?i)x)` or `(?i)x`.
    fn scoped(&mut self, size: usize) -> Node {
        let outside = self.unicode;
        let change = self.flag_change(true);
        let body = self.bare(size);
        let form = self.c.below(3);
        if form == 0 {
            self.unicode = outside;
            return Node::Group(GroupKind::Plain(change), Box::new(body));
        }
        let open = Node::Concat(vec![Node::Flags(change), body]);
        if form == 1 {
            self.unicode = outside;
            return open.grouped();
        }
        open
    }

    fn flag_change(&mut self, is_scoped: bool) -> FlagChange {
        let mut change = FlagChange::default();
        for flag in FLAGS {
            if self.maybe(flag.feature(), if is_scoped { 4 } else { 6 }, 8) {
                let is_undone = is_scoped && self.c.chance(1, 3);
                let turns_off = if flag == Flag::Unicode { self.unicode } else { is_undone };
                if turns_off { change.off.push(flag) } else { change.on.push(flag) }
            }
        }
        if self.maybe(ModeFlag, 1, 2) {
            change.on.push(self.c.pick(&self.swarm.scope.dialect.syntax().mode_flags()));
        }
        self.unicode = change.leaves_on(Flag::Unicode, self.unicode);
        change
    }

    pub(super) fn leaf(&mut self) -> Node {
        let swarm = self.swarm;
        let any = |features: &[Feature]| usize::from(features.iter().any(|&each| swarm.has(each)));
        let classes = any(&[Dot, Bracket, PerlClass, Property, SpaceClass, HexClass, Wildcard]);
        let assertions = any(&[
            Anchor,
            TextAnchor,
            WordBoundary,
            NotWordBoundary,
            WordEdge,
            WordHalf,
            FinalLineEnd,
        ]);
        let make = self.c.weighted::<fn(&mut Self) -> Node>(&[
            (12, |this| Node::Literal(this.literal())),
            (3 * classes * swarm.class_weight, Self::class),
            (3 * assertions * swarm.assertion_weight, Self::assertion),
            (2, |this| this.word(3)),
            (swarm.weight(Empty, 1), Self::empty_group),
            (self.construct_weight(), Self::construct),
        ]);
        make(self)
    }

    fn empty_group(&mut self) -> Node {
        if self.maybe(Capture, 3, 4) { self.capture(Node::Empty) } else { Node::Empty.grouped() }
    }

    /// One of the swarm's assertions, or the empty pattern if it has none.
    pub(super) fn assertion(&mut self) -> Node {
        if self.may_look() && self.c.chance(2, 3) {
            return self.look();
        }
        let weighted = ASSERTIONS.map(|each| (self.swarm.weight(each.feature(), 1), each));
        let assertion = self.c.weighted(&weighted);
        if !self.swarm.has(assertion.feature()) {
            return Node::Empty;
        }
        self.perhaps_ascii(assertion)
    }

    /// From one letter to `most`.
    pub(super) fn word(&mut self, most: usize) -> Node {
        let length = self.c.between(1, most);
        Node::Concat((0..length).map(|_| Node::Literal(self.literal())).collect())
    }

    pub(super) fn literal(&mut self) -> Literal {
        let letter = self.c.pick(&self.swarm.alphabet.letters);
        self.spelled(letter)
    }

    pub(super) fn spelled(&mut self, letter: char) -> Literal {
        use Spelling::*;
        if self.takes_raw_bytes() && self.c.chance(1, 8) {
            return self.raw_byte();
        }
        let spelling = if "]}-^&~".contains(letter) && self.c.chance(1, 2) {
            Bare
        } else if self.maybe(OddSpelling, 1, 3) {
            match letter {
                '{' if self.c.chance(2, 3) => Bare,
                '\x01'..='\x1B' if self.c.chance(2, 3) => self.c.pick(&[Control, Mnemonic]),
                _ => self.c.pick(&[Octal, Quoted, OctalBraces, Mnemonic]),
            }
        } else if self.maybe(Escape, 1, 2) {
            self.c.pick(&[Hex2, Escaped, HexBraces, Hex4, Hex8])
        } else {
            Plain
        };
        Literal { letter, spelling }
    }

    pub(super) fn takes_raw_bytes(&self) -> bool {
        !self.unicode && !self.swarm.options.utf8
    }

    /// A byte past ASCII: one that UTF-8 never has, or one that leads or continues a letter.
    pub(super) fn raw_byte(&mut self) -> Literal {
        let letter = self.c.pick(&['\u{FF}', '\u{80}', '\u{C3}', '\u{A9}', '\u{E2}']);
        Literal { letter, spelling: Spelling::Hex2 }
    }
}

/// Whether `node`, or a branch of it, is only an assertion.
fn has_lone_assertion(node: &Node) -> bool {
    match node {
        _ if node.is_assertion() => true,
        Node::Alt(_) | Node::Group(GroupKind::Plain(_), _) => {
            node.children().iter().any(has_lone_assertion)
        }
        Node::Concat(parts) => matches!(&parts[..], [only] if has_lone_assertion(only)),
        _ => false,
    }
}
