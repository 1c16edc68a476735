//! Rewrites of the constructs that need backtracking.

use super::edit::{self, take};
use crate::case::Case;
use crate::dialect::Dialect;
use crate::pattern::tree::{Condition, FlagChange, GroupKind, Node};

/// `(?>a)` becomes `(?:a)`, and `a*+` becomes `a*`.
pub(super) fn drop_atomic(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::trees(case, |tree| {
        tree.walk_mut(&mut |node| match node {
            Node::Group(kind @ GroupKind::Atomic, _) => {
                *kind = GroupKind::Plain(FlagChange::default());
            }
            Node::Repeat(_, quantifier) => quantifier.possessive = false,
            _ => {}
        });
    })
}

/// A `\1` inside group 1 goes, which keeps the answer where that group is unset there.
pub(super) fn drop_inner_references(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::nodes(case, |node| {
        if let Node::Group(GroupKind::Capture(id, _), body) = node {
            body.walk_mut(&mut |inner| {
                if matches!(inner, Node::Reference(pointer) if pointer.group == *id) {
                    *inner = Node::Empty;
                }
            });
        }
    })
}

/// `\1` goes, which keeps the answer where it reads the empty word.
pub(super) fn drop_references(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::nodes(case, |node| {
        if matches!(node, Node::Reference(_)) {
            *node = Node::Empty;
        }
    })
}

/// `(?(?=a)b|c)` becomes `(?:(?=a)b|(?!a)c)`. Only the first look-around keeps its groups.
pub(super) fn branch_conditions(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::trees(case, |tree| {
        tree.walk_mut(&mut |node| {
            if let Node::Conditional(Condition::Matches, parts) = node
                && let [Node::Group(GroupKind::Look { behind, negated, .. }, body), ..] = &**parts
            {
                let kind = GroupKind::look(*behind, !negated);
                let mut opposite = Node::Group(kind, body.clone());
                opposite.walk_mut(&mut edit::uncapture);
                let [test, yes, no] = parts.each_mut().map(take);
                let branch = |test, body: Node| Node::Concat(vec![test, body.grouped()]);
                *node = Node::Alt(vec![branch(test, yes), branch(opposite, no)]).grouped();
            }
        });
    })
}
