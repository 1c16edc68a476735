//! What a part of a pattern can match, as far as its syntax shows.

use crate::pattern::tree::{GroupKind, Node, Width};

/// Whether it holds nothing to match or test.
pub(super) fn is_blank(node: &Node) -> bool {
    match node {
        Node::Empty | Node::Flags(_) | Node::Comment => true,
        Node::Group(GroupKind::Look { .. } | GroupKind::Atomic, _) => false,
        Node::Repeat(..) if node.most_iterations() == Some(0) => true,
        Node::Concat(_) | Node::Group(..) | Node::Repeat(..) => {
            node.children().iter().all(is_blank)
        }
        _ => false,
    }
}

pub(super) fn is_capturing(node: &Node) -> bool {
    node.any(|it| matches!(it, Node::Group(GroupKind::Capture(..), _)))
}

pub(super) fn is_void(node: &Node) -> bool {
    is_blank(node) && !is_capturing(node)
}

/// The number of characters in each of its matches, if that is one number.
pub(super) fn fixed_width(node: &Node) -> Option<u64> {
    let same = |branches: &[Node]| {
        let first = fixed_width(branches.first()?)?;
        branches[1..].iter().all(|branch| fixed_width(branch) == Some(first)).then_some(first)
    };
    match node {
        Node::Empty | Node::Flags(_) | Node::Comment => Some(0),
        _ if node.is_assertion() => Some(0),
        Node::Reference(_) | Node::Call(_) => None,
        Node::Token(token, _) if token.row().width == Width::Varying => None,
        Node::Bracket(bracket) if bracket.set.may_hold_strings() => None,
        Node::Alt(branches) => same(branches),
        Node::Conditional(_, parts) => same(&parts[1..]),
        Node::Repeat(body, quantifier) => match quantifier.count.bounds() {
            (min, Some(max)) if min == max => Some(fixed_width(body)?.saturating_mul(min.into())),
            _ => None,
        },
        Node::Concat(_) | Node::Group(..) => {
            node.children().iter().try_fold(0, |sum, it| Some(fixed_width(it)?.saturating_add(sum)))
        }
        _ => Some(1),
    }
}
