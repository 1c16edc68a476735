//! Pattern trees as a Kleene algebra, and small changes to them.

use rederive_oracle::laws::KleeneAlgebra;

use crate::generate::Choices;
use crate::pattern::tree::*;

/// Groups keep the bracketing, which is all that some laws change.
impl KleeneAlgebra for Node {
    /// `[^\s\S]`, which more dialects can spell than `[a&&b]`.
    fn zero() -> Self {
        let space = |negated| ClassItem::Perl(PerlClass { kind: PerlKind::Space, negated });
        Node::Bracket(Bracket {
            negated: true,
            set: ClassSet::Union(vec![space(false), space(true)]),
        })
    }

    fn one() -> Self {
        Node::Empty.grouped()
    }

    fn sum(self, other: Self) -> Self {
        let branch = |node| if matches!(node, Node::Alt(_)) { Node::grouped(node) } else { node };
        Node::Alt(vec![branch(self), branch(other)])
    }

    fn product(self, other: Self) -> Self {
        let last = if matches!(other, Node::Concat(_)) { other.grouped() } else { other };
        Node::Concat(vec![self, last])
    }

    fn star(self) -> Self {
        repeated(self, Count::Star)
    }
}

/// Not every dialect takes a quantifier straight on a quantifier or an assertion.
pub(super) fn repeated(body: Node, count: Count) -> Node {
    let is_bare = matches!(body, Node::Repeat(..) | Node::Assertion(_));
    let body = if is_bare { body.grouped() } else { body };
    Node::Repeat(Box::new(body), Quantifier::new(count, false))
}

pub(super) fn subtree<'a>(c: &mut impl Choices, mut tree: &'a Node) -> &'a Node {
    while !tree.children().is_empty() && c.chance(3, 4) {
        tree = &tree.children()[c.below(tree.children().len())];
    }
    tree
}

/// A subtree to change.
pub(super) fn place<'a>(c: &mut impl Choices, mut place: &'a mut Node) -> &'a mut Node {
    while !place.children().is_empty() && c.chance(3, 4) {
        let index = c.below(place.children().len());
        place = &mut place.children_mut()[index];
    }
    place
}

/// `tree` to stand for a variable. It means the same wherever it is put, since no flag leaves it.
pub(super) fn value(tree: Node) -> Node {
    let mut sets_flags = false;
    tree.walk(&mut |node| sets_flags |= matches!(node, Node::Flags(_)));
    if sets_flags { tree.grouped() } else { tree }
}

/// `tree` with one slip of the kind that a wrong rewrite makes.
pub(super) fn mutant(c: &mut impl Choices, mut tree: Node) -> Node {
    let place = place(c, &mut tree);
    let count = c.pick(&[Count::Question, Count::Plus, Count::Star, Count::Exactly(2)]);
    *place = match std::mem::replace(place, Node::Empty) {
        Node::Repeat(body, quantifier) => Node::Repeat(body, Quantifier { count, ..quantifier }),
        Node::Alt(mut branches) if branches.len() > 1 => {
            branches.remove(c.below(branches.len()));
            Node::Alt(branches)
        }
        Node::Concat(mut parts) if parts.len() > 1 => {
            let at = c.below(parts.len() - 1);
            parts.swap(at, at + 1);
            Node::Concat(parts)
        }
        other => repeated(other, count),
    };
    tree
}

/// `\A(?:tree)\z`
pub(super) fn whole(tree: Node) -> Node {
    let [start, end] = [Assertion::TextStart, Assertion::TextEnd].map(Node::Assertion);
    Node::Concat(vec![start, tree.grouped(), end])
}
