//! What the rewrites have in common.

use crate::case::Case;
use crate::pattern::Pattern;
use crate::pattern::feature::Feature;
use crate::pattern::tree::{
    ClassItem, ClassSet, Count, FlagChange, GroupKind, Literal, Node, Quantifier,
};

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

/// The same for each node, after those below it. Few engines take a look-behind whose length
/// varies, so one case leaves each look-behind whole, and another does not.
pub(super) fn nodes(case: &Case, mut edit: impl FnMut(&mut Node)) -> Vec<Case> {
    fn walk(node: &mut Node, enters: bool, edit: &mut impl FnMut(&mut Node)) {
        if enters || !matches!(node, Node::Group(GroupKind::Look { behind: true, .. }, _)) {
            node.children_mut().iter_mut().for_each(|child| walk(child, enters, edit));
            edit(node);
        }
    }
    let mut cases = trees(case, |tree| walk(tree, false, &mut edit));
    if looks_behind(case) {
        cases.extend(trees(case, |tree| walk(tree, true, &mut edit)));
    }
    cases
}

pub(super) fn looks_behind(case: &Case) -> bool {
    case.patterns.iter().any(|pattern| pattern.features().has(Feature::LookBehind))
}

/// Edits each literal, in classes too, and tells whether it is the end of a range.
pub(super) fn literals(tree: &mut Node, edit: &mut dyn FnMut(&mut Literal, bool)) {
    fn in_set(set: &mut ClassSet, edit: &mut dyn FnMut(&mut Literal, bool)) {
        if let ClassSet::Operation(left, ..) = set {
            in_set(left, edit);
        }
        let (ClassSet::Union(items) | ClassSet::Operation(_, _, items)) = set;
        for item in items {
            match item {
                ClassItem::Literal(literal) => edit(literal, false),
                ClassItem::Range(low, high) => {
                    [low, high].into_iter().for_each(|it| edit(it, true))
                }
                ClassItem::Bracket(inner) => in_set(&mut inner.set, edit),
                ClassItem::Strings(all) => all.iter_mut().flatten().for_each(|it| edit(it, false)),
                _ => {}
            }
        }
    }
    tree.walk_mut(&mut |node| match node {
        Node::Literal(literal) => edit(literal, false),
        Node::Bracket(bracket) => in_set(&mut bracket.set, edit),
        _ => {}
    });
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
