//! Rewrites that add a part which the haystack cannot match, so that an optimiser no longer sees
//! the shape that it looks for.

use super::edit::{self, absent_letters, repeated, take};
use crate::case::Case;
use crate::dialect::Dialect;
use crate::pattern::tree::{
    Bracket, ClassItem, ClassSet, Condition, Count, GroupKind, Literal, Node,
};

/// `%?`, `@?` and so on, without end.
fn pads(case: &Case) -> impl FnMut() -> Node {
    let mut letters = absent_letters(case).cycle();
    move || {
        letters.next().map_or(Node::Empty, |it| repeated(Node::letter(it), Count::Question, false))
    }
}

/// Control characters, and too many for an engine to take as literals.
fn wide_class() -> Node {
    let range = ClassItem::Range(Literal::plain('\x0E'), Literal::plain('\x1B'));
    Node::Bracket(Bracket { negated: false, set: ClassSet::Union(vec![range]) })
}

fn join(first: Node, second: Node) -> Node {
    Node::Concat(vec![first, second])
}

/// Puts `pad` before `node`, but after any flags that it starts with.
fn prefix(node: &mut Node, pad: Node) {
    match node {
        Node::Concat(parts) if matches!(parts.first(), Some(Node::Flags(_))) => {
            parts.insert(1, pad)
        }
        _ => *node = join(pad, take(node)),
    }
}

/// Edits the whole of each pattern but its leading flags, which some syntaxes take only there.
pub(super) fn wholes(case: &Case, edit: impl Fn(Node) -> Node) -> Vec<Case> {
    fn leading_flags(node: &mut Node) -> Option<Node> {
        match node {
            Node::Flags(_) => Some(take(node)),
            Node::Concat(parts) | Node::Alt(parts) => leading_flags(parts.first_mut()?),
            _ => None,
        }
    }
    edit::trees(case, |tree| {
        let flags = leading_flags(tree);
        *tree = edit(take(tree));
        if let Some(Node::Flags(change)) = flags {
            *tree = take(tree).under_flags(change);
        }
    })
}

/// `ab|ac` becomes `%?ab|@?ac`.
pub(super) fn branches(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut pad = pads(case);
    edit::nodes(case, |node| {
        if let Node::Alt(branches) = node {
            branches.iter_mut().for_each(|branch| prefix(branch, pad()));
        }
    })
}

/// `(?(1)a)` becomes `(?(1)a|%?)`.
pub(super) fn missing_branches(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut pad = pads(case);
    edit::nodes(case, |node| {
        if let Node::Conditional(condition, parts) = node
            && *condition != Condition::Define
            && parts[2] == Node::Empty
        {
            parts[2] = pad();
        }
    })
}

/// `a*` becomes `(?:a%?)*`.
pub(super) fn loops(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut pad = pads(case);
    edit::nodes(case, |node| {
        if let Node::Repeat(body, _) = node {
            **body = join(take(body), pad());
        }
    })
}

/// `(a)` becomes `(%?a)`, and so for look-ahead and atomic groups.
pub(super) fn groups(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut pad = pads(case);
    edit::nodes(case, |node| match node {
        Node::Group(GroupKind::Plain(_) | GroupKind::BranchReset, _) => {}
        Node::Group(_, body) => prefix(body, pad()),
        _ => {}
    })
}

/// `ab` becomes `a%?b`.
pub(super) fn sequences(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut pad = pads(case);
    edit::nodes(case, |node| {
        if let Node::Concat(parts) = node {
            for place in (1..parts.len()).rev() {
                if !matches!(parts[place - 1], Node::Flags(_)) {
                    parts.insert(place, pad());
                }
            }
        }
    })
}

/// Leaves no literal suffix.
pub(super) fn end(case: &Case, _: &Dialect) -> Vec<Case> {
    wholes(case, |tree| join(tree, repeated(wide_class(), Count::Question, false)))
}

/// Leaves no literal prefix.
pub(super) fn start(case: &Case, _: &Dialect) -> Vec<Case> {
    wholes(case, |tree| join(repeated(wide_class(), Count::Question, false), tree))
}

/// Makes an engine keep more of the text before the start of a search in view.
pub(super) fn look_behind(case: &Case, _: &Dialect) -> Vec<Case> {
    let far = Box::new(repeated(wide_class(), Count::Exactly(64), false));
    let look = Node::Group(GroupKind::look(true, true), far);
    if edit::looks_behind(case) {
        wholes(case, |tree| join(look.clone(), tree))
    } else {
        Vec::new()
    }
}

/// Leaves no literal, anchor or length that every match has.
pub(super) fn extra_branch(case: &Case, _: &Dialect) -> Vec<Case> {
    wholes(case, |tree| Node::Alt(vec![tree, repeated(wide_class(), Count::Plus, false)]))
}
