//! The rewrites that optimisers make, rightly or not. The decider says which.

use super::trees::{self, repeated};
use crate::dialect::Dialect;
use crate::generate::Choices;
use crate::pattern::feature::Feature;
use crate::pattern::tree::*;

/// `tree` with one part rewritten.
pub(crate) fn rewrite(c: &mut impl Choices, mut tree: Node, dialect: &Dialect) -> Node {
    let place = trees::place(c, &mut tree);
    let part = std::mem::replace(place, Node::Empty);
    let has = |feature| dialect.features().has(feature);
    let group = |kind, body: Node| Node::Group(kind, Box::new(body));
    *place = match (c.below(8), part) {
        (0, part) if has(Feature::Atomic) => group(GroupKind::Atomic, part),
        (1, part) if has(Feature::LookAhead) => {
            let ahead = group(GroupKind::look(false, false), part.clone());
            Node::Concat(vec![ahead, trees::value(part)])
        }
        (2, part) => trees::mutant(c, part),
        (_, Node::Alt(branches)) if branches.len() > 1 => alternation(c, branches),
        (_, Node::Concat(parts)) if parts.iter().any(|part| branches(part).is_some()) => {
            distributed(parts)
        }
        (_, Node::Repeat(body, quantifier)) => repetition(c, *body, quantifier),
        (_, part) => Node::Alt(vec![part.clone(), part]).grouped(),
    };
    tree
}

/// `xy|xz` as `x(?:y|z)` where neighbours begin alike, and else two branches swapped.
fn alternation(c: &mut impl Choices, mut branches: Vec<Node>) -> Node {
    let parts = |branch: &Node| match branch {
        Node::Concat(parts) if !parts.is_empty() => parts.clone(),
        other => vec![other.clone()],
    };
    let alike =
        (1..branches.len()).find(|&at| parts(&branches[at - 1])[0] == parts(&branches[at])[0]);
    let at = alike.unwrap_or_else(|| 1 + c.below(branches.len() - 1));
    if alike.is_none() {
        branches.swap(at - 1, at);
        return Node::Alt(branches);
    }
    let (mut first, second) = (parts(&branches[at - 1]), parts(&branches.remove(at)));
    let rests = vec![Node::each_of(first.split_off(1)), Node::each_of(second[1..].to_vec())];
    first.push(Node::Alt(rests).grouped());
    branches[at - 1] = Node::Concat(first);
    Node::any_of(branches)
}

/// `x(?:y|z)w` as `(?:xyw|xzw)`.
fn distributed(parts: Vec<Node>) -> Node {
    let Some((at, all)) = parts.iter().enumerate().find_map(|(at, it)| Some((at, branches(it)?)))
    else {
        return Node::Concat(parts);
    };
    let with = |branch: &Node| {
        Node::Concat([&parts[..at], &[trees::value(branch.clone())], &parts[at + 1..]].concat())
    };
    Node::Alt(all.iter().map(with).collect()).grouped()
}

fn branches(node: &Node) -> Option<&[Node]> {
    match node {
        Node::Alt(branches) => Some(branches),
        Node::Group(GroupKind::Plain(_) | GroupKind::Capture(..), body) => branches(body),
        _ => None,
    }
}

/// The count moved onto an inner repetition, the preference turned, or one iteration written out.
fn repetition(c: &mut impl Choices, body: Node, quantifier: Quantifier) -> Node {
    let counted = |body, count| Node::Repeat(Box::new(body), Quantifier { count, ..quantifier });
    let inner = if let Node::Group(_, inner) = &body { inner } else { &body };
    match (c.below(3), inner, quantifier.count.bounds()) {
        (0 | 1, Node::Repeat(innermost, _), _) => counted((**innermost).clone(), quantifier.count),
        (0, ..) => {
            Node::Repeat(Box::new(body), Quantifier::new(quantifier.count, !quantifier.lazy))
        }
        (_, _, (0, None)) => counted(counted(body, Count::Plus).grouped(), Count::Question),
        (_, _, (min @ 1.., max)) => {
            let rest = max.map_or(Count::AtLeast(min - 1), |max| Count::Between(min - 1, max - 1));
            Node::Concat(vec![body.clone(), counted(body, rest)])
        }
        _ => repeated(body, Count::Question),
    }
}
