//! What the rewrites have in common.

use crate::case::Case;
use crate::pattern::Pattern;
use crate::pattern::tree::{Count, FlagChange, GroupKind, Node, Quantifier};

/// `case` with `edit` made to each pattern's tree; nothing if that changes none.
pub(super) fn trees(case: &Case, mut edit: impl FnMut(&mut Node)) -> Vec<Case> {
    let mut edited = case.clone();
    let mut has_changed = false;
    for pattern in &mut edited.patterns {
        let mut tree = pattern.tree().clone();
        edit(&mut tree);
        if tree != *pattern.tree() {
            (*pattern, has_changed) = (Pattern::from_tree(tree), true);
        }
    }
    Vec::from_iter(has_changed.then_some(edited))
}

/// The same for each node, after those below it. A look-behind is left whole, since few engines
/// take one whose length varies.
pub(super) fn nodes(case: &Case, mut edit: impl FnMut(&mut Node)) -> Vec<Case> {
    fn walk(node: &mut Node, edit: &mut impl FnMut(&mut Node)) {
        if !matches!(node, Node::Group(GroupKind::Look { behind: true, .. }, _)) {
            node.children_mut().iter_mut().for_each(|child| walk(child, edit));
            edit(node);
        }
    }
    trees(case, |tree| walk(tree, &mut edit))
}

pub(super) fn take(node: &mut Node) -> Node {
    std::mem::replace(node, Node::Empty)
}

pub(super) fn uncapture(node: &mut Node) {
    if let Node::Group(kind @ GroupKind::Capture(..), _) = node {
        *kind = GroupKind::Plain(FlagChange::default());
    }
}

pub(super) fn repeated(body: Node, count: Count, lazy: bool) -> Node {
    Node::Repeat(Box::new(body), Quantifier::new(count, lazy))
}

/// Letters that no haystack has. They have no case, and mean nothing in any syntax.
pub(super) fn absent_letters(case: &Case) -> impl Iterator<Item = char> + Clone {
    let is_absent = |byte: &u8| case.searches.iter().all(|search| !search.haystack.contains(byte));
    b"%@;,!=98765".iter().copied().filter(is_absent).map(char::from)
}
