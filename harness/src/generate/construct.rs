//! Look-arounds, references, conditionals and the other constructs that need backtracking.

use super::Choices;
use super::aim::UNAIMED;
use super::tree::{Builder, Maker};
use crate::pattern::construct::OPENERS;
use crate::pattern::feature::Feature::{self, *};
use crate::pattern::syntax::Form;
use crate::pattern::tree::{
    Assertion, By, Condition, Count, Flag, GroupId, GroupKind, Label, Node, Pointer, Quantifier,
    Token,
};

/// How often a swarm has each, and the features without which it does nothing.
pub(super) const CONSTRUCTS: &[(usize, (Feature, &[Feature]))] = &[
    (12, (LookAhead, &[])),
    (12, (LookBehind, &[])),
    (14, (Reference, &[Capture])),
    (6, (Atomic, &[])),
    (6, (Possessive, &[Loop])),
    (8, (Conditional, &[Capture])),
    (6, (Call, &[Capture])),
    (2, (BranchReset, &[Capture, Alternation])),
    (2, (ResetStart, &[])),
    (2, (SearchStart, &[])),
    (10, (ClassString, &[Bracket])),
    (1, (LineBreak, &[])),
    (1, (FinalLineEnd, &[])),
    (1, (SpaceClass, &[])),
    (1, (HexClass, &[])),
    (1, (Wildcard, &[])),
    (1, (Comment, &[])),
    (5, (OddSpelling, &[Escape])),
    (1, (ModeFlag, &[ScopedFlags, PerlClass, NonAscii])),
    (2, (RepeatedName, &[NamedGroup, Capture, Reference, Alternation])),
    (10, (Verb, &[Alternation])),
    (5, (Verb, &[Alternation, LookAhead, Atomic])),
    (3, (NonAtomicLook, &[LookAhead, Capture, Reference, Loop])),
    (3, (Cluster, &[NonAscii])),
    (3, (SegmentBoundary, &[Cluster, NonAscii, Dot])),
    (3, (ScriptRun, &[NonAscii, Dot, Loop])),
];

const LINE_ENDS: &[char] = &['\n', '\r', '\n', '\x0B', '\u{85}', '\u{2028}'];
/// One of each kind that the rules for grapheme clusters tell apart.
const JOINERS: &[char] =
    &['\u{301}', '\u{200D}', '\u{903}', '\u{600}', '\u{1F3FB}', '\u{1F1E6}', '\r'];
const JOINED: &[char] =
    &['\u{1100}', '\u{1161}', '\u{11A8}', '가', '각', '😀', '©', '\u{1F1E7}', '\n'];
/// Scripts that go together and that do not, characters of several scripts, and sets of digits.
const SCRIPTS: &[char] =
    &['α', 'б', '漢', 'あ', 'ア', '가', 'ㄅ', 'ب', '、', 'ー', '\u{640}', '\u{342}'];
const DIGITS: &[char] = &['1', '١', '۱', '１', '१', '\u{1D7CF}', '\u{1D7D9}', '\u{E000}'];

/// A swarm with the feature gets one character of each list.
pub(super) const LETTERS: &[(Feature, &[char])] = &[
    (LineBreak, LINE_ENDS),
    (LineBreak, &['\r', '\n']),
    (FinalLineEnd, LINE_ENDS),
    (Wildcard, LINE_ENDS),
    (SpaceClass, &[' ', '\t', '\n', '\x0C', '\u{A0}', '\u{180E}', '\u{2029}', '\u{3000}']),
    (HexClass, &['F', 'g', '9']),
    (OddSpelling, &[']', '{', '}', '-', '^', '[', '\x1B', '\x08', '\x01', '1', '8', 'E', '\\']),
    (Cluster, JOINERS),
    (Cluster, JOINERS),
    (Cluster, JOINED),
    (Cluster, JOINED),
    (ScriptRun, SCRIPTS),
    (ScriptRun, SCRIPTS),
    (ScriptRun, DIGITS),
];

/// Constructs hold trees of their own, which must end somewhere.
const DEEPEST: usize = 3;

impl<C: Choices> Builder<'_, C> {
    /// How often a leaf is a construct, against 12 for a literal.
    pub(super) fn construct_weight(&self) -> usize {
        let total: usize = self.constructs().iter().map(|&(weight, _)| weight).sum();
        total.min(7)
    }

    /// One of the swarm's constructs, or a literal if it has none.
    pub(super) fn construct(&mut self) -> Node {
        let make = self.c.weighted(&self.constructs());
        self.nested(make)
    }

    fn constructs(&self) -> [(usize, Maker<Self>); 16] {
        let weight = |feature, weight| self.swarm.weight(feature, weight);
        let deep = usize::from(self.depth < DEEPEST);
        [
            (0, |this| Node::Literal(this.literal())),
            (deep * weight(LookAhead, 4).max(weight(LookBehind, 4)), Self::look),
            (weight(Reference, 4), |this| this.reference(UNAIMED)),
            (deep * weight(Conditional, 4), |this| this.conditional(UNAIMED)),
            (deep * weight(BranchReset, 3), Self::branch_reset),
            (deep * weight(Atomic, 2), |this| atomic(this.up_to(3))),
            (weight(Call, 2), |this| this.call(UNAIMED)),
            (weight(ResetStart, 2) * usize::from(!self.looking), |this| this.token(ResetStart)),
            (weight(SearchStart, 2), |_| Node::Assertion(Assertion::SearchStart)),
            (weight(LineBreak, 4), |this| this.token(LineBreak)),
            (weight(Comment, 2), |_| Node::Comment),
            (weight(Verb, 6), Self::verb),
            (weight(Cluster, 4), |this| this.token(Cluster)),
            (weight(SegmentBoundary, 4), |this| this.token(SegmentBoundary)),
            (deep * weight(NonAtomicLook, 4), Self::look_again),
            (deep * weight(ScriptRun, 4), |this| this.enclosed(ScriptRun)),
        ]
    }

    /// One of the feature's tokens that the syntax has.
    pub(super) fn token(&mut self, feature: Feature) -> Node {
        let syntax = self.swarm.scope.dialect.syntax();
        let all = Token::ALL.iter().filter(|token| token.row().feature == feature);
        let token = match Vec::from_iter(all.map(|&it| (syntax.has(it.row().form).into(), it)))[..]
        {
            [(_, only)] => only,
            ref several => self.c.weighted(several),
        };
        let has_label = token.spelling(true).is_some()
            && (token.spelling(false).is_none() || self.c.chance(1, 6));
        Node::Token(token, has_label.then(|| Label(self.c.chance(1, 6).into())))
    }

    /// A verb alone, after a mark that it may skip to, or in a part that may limit its reach.
    fn verb(&mut self) -> Node {
        let (swarm, deep) = (self.swarm, usize::from(self.depth < DEEPEST));
        let make = self.c.weighted::<Maker<Self>>(&[
            (5, |this| this.token(Verb)),
            (deep, |this| {
                let [mark, skip] =
                    [Token::Mark, Token::SkipToMark].map(|it| Node::Token(it, Some(Label(0))));
                Node::each_of(vec![mark, this.up_to(2), skip])
            }),
            (deep * swarm.weight(LookAhead, 3), |this| {
                let body = this.around_verb();
                this.look_at(false, body)
            }),
            (deep * swarm.weight(Atomic, 1), |this| atomic(this.around_verb())),
        ]);
        make(self)
    }

    fn around_verb(&mut self) -> Node {
        let was_looking = std::mem::replace(&mut self.looking, true);
        let parts = vec![self.up_to(2), self.token(Verb), self.up_to(2)];
        self.looking = was_looking;
        Node::each_of(parts)
    }

    /// A group with one of the feature's openers.
    fn enclosed(&mut self, feature: Feature) -> Node {
        let rows = Vec::from_iter(OPENERS.iter().filter(|row| row.features[0] == feature));
        Node::Group(self.c.pick(&rows).kind.clone(), Box::new(self.up_to(3)))
    }

    /// A look-around that is not atomic, with a group, which alone tells its matches apart.
    fn look_again(&mut self) -> Node {
        let Node::Group(GroupKind::Look { behind, .. }, body) = self.look() else {
            return Node::Empty;
        };
        let body =
            if self.c.chance(1, 2) && !behind { Box::new(self.capture(*body)) } else { body };
        Node::Group(GroupKind::Look { behind, negated: false, atomic: false }, body)
    }

    pub(super) fn nested(&mut self, make: impl FnOnce(&mut Self) -> Node) -> Node {
        let unicode = self.unicode;
        self.depth += 1;
        let node = make(self);
        (self.depth, self.unicode) = (self.depth - 1, unicode);
        node
    }

    pub(super) fn may_look(&self) -> bool {
        self.depth < DEEPEST
            && (self.swarm.has(Feature::LookAhead) || self.swarm.has(Feature::LookBehind))
    }

    /// A look-around of a kind that the swarm has.
    pub(super) fn look(&mut self) -> Node {
        let behind = self.maybe(Feature::LookBehind, 1, 2) || !self.swarm.has(Feature::LookAhead);
        let was_looking = std::mem::replace(&mut self.looking, true);
        let body = self.nested(|this| match this.c.chance(1, 2) {
            _ if behind && this.swarm.has(Feature::LookBehind) => this.behind(),
            true => this.up_to(3),
            false => this.tree(1),
        });
        self.looking = was_looking;
        self.look_at(behind && self.swarm.has(Feature::LookBehind), body)
    }

    pub(super) fn look_at(&mut self, behind: bool, body: Node) -> Node {
        Node::Group(GroupKind::look(behind, self.c.chance(1, 3)), Box::new(body))
    }

    /// A body that the dialect can look behind for.
    fn behind(&mut self) -> Node {
        let axes = self.swarm.scope.dialect.axes();
        let width = self.c.weighted(&[(8, 1), (5, 2), (2, 3), (1, 0)]);
        match self.c.below(4) {
            0 if axes.looks_behind_for_uneven_branches()
                && self.swarm.has(Feature::Alternation) =>
            {
                let other = self.c.below(4);
                Node::Alt(vec![self.of_width(width), self.of_width(other)])
            }
            1 | 2 if axes.looks_behind_for_counts() => {
                let mut body = self.up_to(3);
                if axes.looks_behind_for_class_loops() && self.c.chance(1, 3) {
                    body.walk_mut(&mut free);
                } else if !axes.looks_behind_for_loops() {
                    body.walk_mut(&mut bound);
                }
                body
            }
            _ => self.of_width(width),
        }
    }

    /// A tree whose every match has `width` letters.
    pub(super) fn of_width(&mut self, width: usize) -> Node {
        let node = match (width, self.c.below(8)) {
            (0, 0..=3) => Node::Empty,
            (0, _) => self.assertion(),
            (_, 7) if self.swarm.has(Feature::Alternation) && self.depth < DEEPEST => self
                .nested(|this| Node::Alt(vec![this.of_width(width), this.of_width(width)]))
                .grouped(),
            (1, 5 | 6) => self.class(),
            (1, 4) if self.depth < DEEPEST => {
                let mut parts = vec![Node::Literal(self.literal())];
                parts.insert(self.c.below(2), self.nested(|this| this.of_width(0)));
                Node::Concat(parts)
            }
            (1, _) => Node::Literal(self.literal()),
            (_, 5 | 6) if self.swarm.has(Feature::Counted) => {
                let body = self.of_width(1);
                self.repeat(body, Count::Exactly(width as u32))
            }
            _ => Node::Concat(vec![self.of_width(1), self.of_width(width - 1)]),
        };
        if self.maybe(Feature::Capture, 1, 4) { self.capture(node) } else { node }
    }

    fn pointer(&mut self, group: GroupId) -> Pointer {
        let by = match () {
            () if self.maybe(Feature::NamedGroup, 2, 3) => By::Name,
            () if self.maybe(Feature::OddSpelling, 1, 2) => By::Distance,
            () => By::Number,
        };
        let is_odd = by != By::Number || self.maybe(Feature::OddSpelling, 2, 3);
        Pointer { group, by, spelling: if is_odd { self.c.below(6) as u8 } else { 0 } }
    }

    pub(super) fn reference(&mut self, group: GroupId) -> Node {
        let reference = Node::Reference(self.pointer(group));
        // It is the flags at the reference that count, and not those at the group.
        if self.c.chance(1, 8) { self.under(Flag::IgnoreCase, reference) } else { reference }
    }

    /// A call, mostly after a letter, since recursion that has not moved never ends.
    pub(super) fn call(&mut self, group: GroupId) -> Node {
        let call = Node::Call(self.pointer(group));
        if group != UNAIMED || self.c.chance(1, 2) {
            return call;
        }
        let guarded = Node::Concat(vec![Node::Literal(self.literal()), call]);
        self.repeat(guarded, Count::Question)
    }

    pub(super) fn conditional(&mut self, group: GroupId) -> Node {
        let (swarm, is_free) = (self.swarm, usize::from(group == UNAIMED));
        let calls = is_free * swarm.weight(Feature::Call, 2);
        let pointer = self.pointer(group);
        let condition = self.c.weighted(&[
            (4, Condition::Set(pointer)),
            (is_free * usize::from(self.tests_by_looking()) * 4, Condition::Matches),
            (calls, Condition::InCall(pointer)),
            (calls, Condition::Define),
        ]);
        let test = match condition {
            Condition::Matches => self.look(),
            _ => Node::Empty,
        };
        let [yes, no] = [6, 3].map(|one_in| match self.c.chance(1, one_in) {
            true => Node::Empty,
            false => self.nested(|this| this.up_to(2)),
        });
        let yes = if condition == Condition::Define { self.capture(yes) } else { yes };
        Node::Conditional(condition, Box::new([test, yes, no]))
    }

    fn tests_by_looking(&self) -> bool {
        self.may_look()
            && self.swarm.scope.dialect.syntax().has_any(&[Form::IfLook, Form::IfPattern])
    }

    fn branch_reset(&mut self) -> Node {
        let count = self.c.between(2, 3);
        let branch = |_| {
            let body = self.up_to(2);
            let group = if self.c.chance(5, 6) { numbered(GroupId::FRESH, body) } else { body };
            Node::Concat(vec![group, self.perhaps(1)])
        };
        Node::Group(GroupKind::BranchReset, Box::new(Node::Alt((0..count).map(branch).collect())))
    }
}

pub(super) fn atomic(body: Node) -> Node {
    Node::Group(GroupKind::Atomic, Box::new(body))
}

pub(super) fn numbered(group: GroupId, body: Node) -> Node {
    Node::Group(GroupKind::Capture(group, None), Box::new(body))
}

/// Gives the node a longest match.
fn bound(node: &mut Node) {
    match node {
        Node::Repeat(_, Quantifier { count, .. }) => {
            if let (min, None) = count.bounds() {
                *count = Count::Between(min, min + 2);
            }
        }
        Node::Reference(_) | Node::Call(_) => *node = Node::Empty,
        Node::Token(token, _) if token.is_verb() || *token == Token::Cluster => *node = Node::Empty,
        _ => {}
    }
}

/// Makes a repetition of one class a greedy loop, and any other optional.
fn free(node: &mut Node) {
    match node {
        Node::Repeat(body, quantifier) => {
            let count = match quantifier.count.bounds() {
                (_, max) if !body.is_one_class() || max == Some(1) => Count::Question,
                (0, _) => Count::Star,
                _ => Count::Plus,
            };
            *quantifier = Quantifier::new(count, quantifier.lazy && count == Count::Question);
        }
        _ => bound(node),
    }
}
