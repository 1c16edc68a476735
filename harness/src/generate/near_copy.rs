//! Copies of a tree that differ in one detail, which a simplifier may take for equal.

use super::Choices;
use super::tree::Builder;
use crate::pattern::feature::Feature;
use crate::pattern::tree::{
    Assertion, Bracket, ClassItem, ClassSet, Flag, FlagChange, GroupKind, Literal, Node,
};
use crate::unicode::case_variants;

impl<C: Choices> Builder<'_, C> {
    /// `tree` with another case, flag, sign, greed or count in one place.
    pub(super) fn near_copy(&mut self, tree: &Node) -> Node {
        let mut copy = tree.clone();
        let mut place = &mut copy;
        while !place.children().is_empty() {
            if matches!(place, Node::Repeat(..) | Node::Group(GroupKind::Look { .. }, _))
                && self.c.chance(1, 2)
            {
                break;
            }
            let index = self.c.below(place.children().len());
            place = &mut place.children_mut()[index];
        }
        *place = self.altered(std::mem::replace(place, Node::Empty));
        copy
    }

    fn altered(&mut self, node: Node) -> Node {
        match node {
            Node::Literal(literal) if self.unicode => self.recased(literal),
            Node::Repeat(body, mut quantifier)
                if self.dialect_has(Feature::Lazy) && self.c.chance(1, 2) =>
            {
                quantifier.lazy ^= true;
                Node::Repeat(body, quantifier)
            }
            Node::Repeat(body, _) => self.repeated(*body),
            Node::Bracket(mut class) if self.unicode && self.maybe(Feature::Negation, 1, 2) => {
                class.negated ^= true;
                Node::Bracket(class)
            }
            Node::Bracket(_) => self.under(Flag::IgnoreCase, node),
            Node::Dot => self.under(Flag::DotAll, node),
            Node::Assertion(Assertion::Caret | Assertion::Dollar) => {
                self.under(Flag::MultiLine, node)
            }
            Node::Group(GroupKind::Look { behind, negated, .. }, body) => {
                Node::Group(GroupKind::look(behind, !negated), body)
            }
            Node::Reference(_) => self.under(Flag::IgnoreCase, node),
            _ => self.repeated(node),
        }
    }

    /// Parsers turn a class of all cases into a caseless letter, so it is one more way to set `i`.
    fn recased(&mut self, literal: Literal) -> Node {
        let cases = case_variants(literal.letter);
        match self.c.below(3) {
            0 if self.swarm.has(Feature::Bracket) => {
                let items = cases.into_iter().map(|case| ClassItem::Literal(Literal::plain(case)));
                Node::Bracket(Bracket { negated: false, set: ClassSet::Union(items.collect()) })
            }
            1 => self.under(Flag::IgnoreCase, Node::Literal(literal)),
            _ => Node::letter(self.c.pick(&cases)),
        }
    }

    /// `assertion`, and if it is about words, now and then about ASCII words alone. People write
    /// that in a Unicode pattern to keep it fast, whatever other flags they use.
    pub(super) fn perhaps_ascii(&mut self, assertion: Assertion) -> Node {
        let is_about_words = !matches!(assertion.feature(), Feature::Anchor | Feature::TextAnchor);
        let can_switch =
            [Feature::ScopedFlags, Feature::UnicodeFlag].map(|it| self.dialect_has(it));
        let node = Node::Assertion(assertion);
        if !(is_about_words && self.unicode && can_switch == [true; 2] && self.c.chance(1, 4)) {
            return node;
        }
        let change = FlagChange { off: vec![Flag::Unicode], ..FlagChange::default() };
        Node::Group(GroupKind::Plain(change), Box::new(node))
    }

    /// The one detail may be of a feature that the swarm has off.
    pub(super) fn dialect_has(&self, feature: Feature) -> bool {
        self.swarm.scope.dialect.features().has(feature)
    }

    /// `(?f:node)`, where the dialect has such groups.
    pub(super) fn under(&mut self, flag: Flag, node: Node) -> Node {
        if !self.dialect_has(Feature::ScopedFlags) {
            return node;
        }
        let mut change = FlagChange::default();
        let may_be_on = self.maybe(flag.feature(), 3, 4);
        if may_be_on {
            change.off.push(flag)
        } else {
            change.on.push(flag)
        }
        Node::Group(GroupKind::Plain(change), Box::new(node))
    }
}
