//! Simpler trees.

use super::{class, construct, cuts};
use crate::pattern::construct::OPENERS;
use crate::pattern::tree::{
    Assertion, Count, FlagChange, GroupKind, Literal, Name, NameStyle, Node, Quantifier, Spelling,
};

type Nodes<'a> = Box<dyn Iterator<Item = Node> + 'a>;

/// `root` with each edit of its node number `place`: there alone, and wherever the same subtree
/// stands, since some bugs need two parts to be equal. `None` if there is no such node.
pub(super) fn edits<'a>(root: &'a Node, place: usize, letters: &'a [char]) -> Option<Nodes<'a>> {
    let mut nodes = Vec::new();
    root.walk(&mut |node| nodes.push(node));
    let old = *nodes.get(place)?;
    let is_first_of_several = !nodes[..place].contains(&old) && nodes[place + 1..].contains(&old);
    Some(Box::new(replacements(root, old, letters).flat_map(move |new| {
        let everywhere = is_first_of_several.then(|| replaced(root, &|node| node == old, &new));
        [replaced(root, &|node| std::ptr::eq(node, old), &new)].into_iter().chain(everywhere)
    })))
}

fn replaced(node: &Node, is_target: &dyn Fn(&Node) -> bool, new: &Node) -> Node {
    let each = |node: &Node| replaced(node, is_target, new);
    match node {
        _ if is_target(node) => new.clone(),
        Node::Group(kind, body) => Node::Group(kind.clone(), Box::new(each(body))),
        Node::Repeat(body, quantifier) => Node::Repeat(Box::new(each(body)), *quantifier),
        Node::Concat(parts) => Node::Concat(parts.iter().map(each).collect()),
        Node::Alt(branches) => Node::Alt(branches.iter().map(each).collect()),
        Node::Conditional(condition, parts) => {
            Node::Conditional(*condition, Box::new(parts.each_ref().map(each)))
        }
        leaf => leaf.clone(),
    }
}

/// What might stand for `node`. `letters` are those of the haystack.
fn replacements<'a>(root: &Node, node: &'a Node, letters: &'a [char]) -> Nodes<'a> {
    let own: Nodes<'a> = match node {
        Node::Empty => return Box::new(std::iter::empty()),
        Node::Concat(parts) => Box::new(cuts(parts).map(Node::Concat)),
        Node::Alt(branches) => Box::new(cuts(branches).map(Node::Alt).chain(rearranged(branches))),
        Node::Group(kind, body) => Box::new(groups(kind, body).into_iter()),
        Node::Repeat(body, quantifier) => Box::new(repeats(body, *quantifier).into_iter()),
        Node::Flags(change) => Box::new(fewer_flags(change).map(Node::Flags)),
        Node::Assertion(_) => Box::new(plain_assertions()),
        Node::Literal(literal) => {
            Box::new([Node::Literal(Literal { spelling: Spelling::Plain, ..*literal })].into_iter())
        }
        Node::Dot | Node::Comment => Box::new(std::iter::empty()),
        Node::Token(token, label) => Box::new(construct::plainer_tokens(*token, *label)),
        Node::Reference(_) | Node::Call(_) | Node::Conditional(..) => {
            Box::new(construct::replacements(root, node).into_iter())
        }
        Node::Perl(_) | Node::Property(_) | Node::Bracket(_) => {
            Box::new(class::replacements(node, letters).into_iter())
        }
    };
    let children = node.children().iter().take(4).cloned();
    let literals = letters.iter().take(4).chain(&['a']).map(|&letter| Node::letter(letter));
    let leaves: Nodes<'a> = Box::new(literals.chain([Node::Dot]));
    // One letter is the boldest step for a class, and the cheapest to compile in later tries.
    let is_class = matches!(node, Node::Perl(_) | Node::Property(_) | Node::Bracket(_));
    let (sooner, later) = if is_class { (leaves, own) } else { (own, leaves) };
    let unflagged = is_flagged_assertion(node).then(plain_assertions).into_iter().flatten();
    Box::new([Node::Empty].into_iter().chain(children).chain(sooner).chain(unflagged).chain(later))
}

fn plain_assertions() -> impl Iterator<Item = Node> {
    use Assertion::*;
    let plain = [Caret, Dollar, WordBoundary, NotWordBoundary, WordStartAngle, WordEndAngle];
    plain.map(Node::Assertion).into_iter()
}

/// Such as `(?m)^` or `(?-u:\b)`. Another assertion may hold at the same place without the flags.
fn is_flagged_assertion(node: &Node) -> bool {
    matches!(
        (node, node.children()),
        (Node::Concat(_), [Node::Flags(_), Node::Assertion(_)])
            | (Node::Group(GroupKind::Plain(_), _), [Node::Assertion(_)])
    )
}

/// Neighbouring branches swapped, and `x|` as `x?`.
fn rearranged(branches: &[Node]) -> impl Iterator<Item = Node> {
    let swapped = (1..branches.len().min(6)).map(|index| {
        let mut branches = branches.to_vec();
        branches.swap(index - 1, index);
        Node::Alt(branches)
    });
    let optional = match branches {
        [body, Node::Empty] => Some((body, false)),
        [Node::Empty, body] => Some((body, true)),
        _ => None,
    };
    swapped.chain(optional.map(|(body, lazy)| {
        Node::Repeat(Box::new(body.clone()), Quantifier::new(Count::Question, lazy))
    }))
}

fn groups(kind: &GroupKind, body: &Node) -> Vec<Node> {
    let kinds = match kind {
        GroupKind::Capture(_, None) => Vec::new(),
        &GroupKind::Look { behind, negated, atomic } => vec![
            GroupKind::Look { behind: false, negated, atomic },
            GroupKind::look(behind, atomic && !negated),
            GroupKind::Atomic,
            GroupKind::CAPTURE,
        ],
        GroupKind::Capture(id, Some(name)) => [
            None,
            Some(Name { text: "n".into(), ..*name }),
            Some(Name { style: NameStyle::Angled, ..name.clone() }),
        ]
        .map(|name| GroupKind::Capture(*id, name))
        .into(),
        GroupKind::Plain(change) => {
            fewer_flags(change).map(GroupKind::Plain).chain([GroupKind::CAPTURE]).collect()
        }
        _ => {
            let feature = kind.row().map(|row| row.features[0]);
            let kin =
                OPENERS.iter().filter(|it| Some(it.features[0]) == feature && it.kind != *kind);
            kin.map(|row| row.kind.clone()).chain([GroupKind::CAPTURE]).collect()
        }
    };
    let groups = kinds.into_iter().map(|kind| Node::Group(kind, Box::new(body.clone())));
    groups.chain(construct::plainer_groups(kind, body)).collect()
}

fn fewer_flags(change: &FlagChange) -> impl Iterator<Item = FlagChange> {
    change.on.iter().chain(&change.off).map(|flag| {
        let mut fewer = change.clone();
        fewer.on.retain(|each| each != flag);
        fewer.off.retain(|each| each != flag);
        fewer
    })
}

fn repeats(body: &Node, Quantifier { count, lazy, possessive }: Quantifier) -> Vec<Node> {
    use Count::*;
    let mut counts = vec![Question, Star, Plus];
    // A half off, a quarter off, and so on down to one: taken again and again, that is bisection.
    let smaller = |n: u32| {
        let steps = std::iter::successors(Some(n / 2), |step| Some(step / 2));
        let less = steps.take_while(|&step| step > 0).map(move |step| n - step);
        (0..3).chain(less.filter(|&m| m > 2)).filter(move |&m| m < n)
    };
    match count {
        Question | Star | Plus => {}
        AtMost(n) => counts.push(Between(0, n)),
        Exactly(n) => counts.extend(smaller(n).map(Exactly)),
        AtLeast(n) => counts.extend([Exactly(n)].into_iter().chain(smaller(n).map(AtLeast))),
        Between(min, max) => {
            counts.extend([Exactly(min), Exactly(max), AtLeast(min)]);
            counts.extend(smaller(min).map(|less| Between(less, max)));
            counts.extend(smaller(min).map(|less| Between(less, max - (min - less))));
            counts.extend(smaller(max).filter(|&less| less > min).map(|less| Between(min, less)));
        }
    }
    let repeat =
        |count, lazy| Node::Repeat(Box::new(body.clone()), Quantifier { count, lazy, possessive });
    let mut all = vec![Node::Repeat(Box::new(body.clone()), Quantifier::new(count, false))];
    if possessive {
        all.push(Node::Group(GroupKind::Atomic, Box::new(body.clone())));
    }
    all.extend(counts.iter().map(|&count| repeat(count, lazy)));
    // Written out: `xx`, `xx?`, `xx+`, and `|x` for a lazy `x??`.
    all.push(Node::Concat(vec![body.clone(); count.bounds().0.clamp(2, 4) as usize]));
    all.extend([Question, Plus].map(|count| Node::Concat(vec![body.clone(), repeat(count, lazy)])));
    if lazy {
        all.push(Node::Alt(vec![Node::Empty, body.clone()]));
        all.push(Node::Alt(vec![Node::Empty, repeat(count, false)]));
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::Pattern;

    #[test]
    fn flags_and_their_assertion_give_way_to_a_plain_one_in_one_step() {
        for (text, does) in [("(?mR)^", true), ("(?m:^)", true), ("(?m)a", false)] {
            let pattern: Pattern = text.parse().unwrap();
            let mut all = edits(pattern.tree(), 0, &[]).unwrap();
            assert_eq!(all.any(|it| it == Node::Assertion(Assertion::Dollar)), does, "{text}");
        }
    }
}
