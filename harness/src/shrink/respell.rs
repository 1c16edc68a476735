//! The same patterns without a mark that the bug may not need.
//!
//! These edits change many nodes at once, so no run of edits of one node reaches them.

use super::{Candidates, letters};
use crate::case::Case;
use crate::pattern::Pattern;
use crate::pattern::tree::{
    Bracket, ClassItem, ClassSet, Flag, FlagChange, GroupKind, Literal, Node,
};
use crate::unicode::case_variants;

pub(super) fn respellings(case: &Case) -> Candidates<'_> {
    let with = |edit: &dyn Fn(&mut Node)| {
        let edited = |pattern: &Pattern| {
            let mut tree = pattern.tree().clone();
            edit(&mut tree);
            Pattern::from_tree(tree)
        };
        Case { patterns: case.patterns.iter().map(edited).collect(), ..case.clone() }
    };
    let heeding_case = |effect: &dyn Fn(&mut Node)| {
        let is_on = case.options.case_insensitive;
        let mut cased = with(&|tree| apply(tree, Flag::IgnoreCase, &mut { is_on }, effect));
        cased.options.case_insensitive = false;
        cased
    };
    let searched = letters::in_haystack(case);
    let as_searched = heeding_case(&|node| take_case_from(&searched, node));
    let mirrored = with(&|tree| {
        unswap(tree);
        tree.walk_mut(&mut mirror_preference);
    });
    Box::new([heeding_case(&list_cases), with(&unswap), mirrored, as_searched].into_iter())
}

/// Writes `(?U)a?` as `a??`.
pub(super) fn unswap(tree: &mut Node) {
    apply(tree, Flag::SwapGreed, &mut false, &swap_greed);
}

/// Takes `flag` out of the tree, and does its `effect` to each node that it was on for.
fn apply(node: &mut Node, flag: Flag, is_on: &mut bool, effect: &dyn Fn(&mut Node)) {
    let outside = *is_on;
    if let Node::Flags(change) | Node::Group(GroupKind::Plain(change), _) = node {
        *is_on = change.leaves_on(flag, outside);
        let FlagChange { on, off } = change;
        [on, off].into_iter().for_each(|flags| flags.retain(|&each| each != flag));
    }
    node.children_mut().iter_mut().for_each(|child| apply(child, flag, is_on, effect));
    if matches!(node, Node::Group(..) | Node::Conditional(..)) {
        *is_on = outside;
    }
    if outside {
        effect(node);
    }
}

fn list_cases(node: &mut Node) {
    let cases = |literal: &Literal| {
        let mut all = case_variants(literal.letter);
        all.retain(|each| each.is_ascii() == literal.letter.is_ascii());
        all.into_iter().map(|each| ClassItem::Literal(Literal::plain(each))).collect::<Vec<_>>()
    };
    match node {
        Node::Literal(literal) if cases(literal).len() > 1 => {
            *node = Node::Bracket(Bracket { negated: false, set: ClassSet::Union(cases(literal)) });
        }
        Node::Bracket(Bracket { set: ClassSet::Union(items), .. }) => {
            let each = |item: ClassItem| match item {
                ClassItem::Literal(literal) if cases(&literal).len() > 1 => cases(&literal),
                ClassItem::Range(low, high) => {
                    let twin = other_ascii_case(low).zip(other_ascii_case(high));
                    let twin = twin.filter(|(low, high)| low.letter <= high.letter);
                    let twin = twin.map(|(low, high)| ClassItem::Range(low, high));
                    [item].into_iter().chain(twin).collect()
                }
                other => vec![other],
            };
            *items = items.drain(..).flat_map(each).collect();
        }
        _ => {}
    }
}

/// Writes `s` as `ſ` if the haystack has that. The bug may need only its length in UTF-8.
fn take_case_from(searched: &[char], node: &mut Node) {
    letters::each_of_its_literals(node, &mut |literal| {
        let variants = case_variants(literal.letter);
        if let Some(&letter) = searched.iter().find(|it| variants.contains(it)) {
            *literal = Literal::plain(letter);
        }
    });
}

fn other_ascii_case(Literal { letter, .. }: Literal) -> Option<Literal> {
    letter.is_ascii_alphabetic().then(|| Literal::plain((letter as u8 ^ 0x20).into()))
}

fn swap_greed(node: &mut Node) {
    if let Node::Repeat(_, quantifier) = node {
        quantifier.lazy = !quantifier.lazy;
    }
}

/// A bug in the order of choices often shows with every choice the other way round.
fn mirror_preference(node: &mut Node) {
    match node {
        Node::Repeat(_, quantifier) => quantifier.lazy = false,
        Node::Alt(branches) => branches.reverse(),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelled(pattern: &str, index: usize) -> String {
        let case = Case::new(pattern.parse().unwrap(), "");
        respellings(&case).nth(index).unwrap().patterns[0].text().to_owned()
    }

    #[test]
    fn a_flag_is_written_out_where_it_was_on() {
        assert_eq!(respelled("a((?i)k-|[b-c])d", 0), "a([Kk]-|[b-cB-C])d");
        assert_eq!(respelled("(?U)a?b*?(?-U)c+", 1), "a??b*c+");
        assert_eq!(respelled("(?U)a?b|c", 2), "c|a?b");
    }

    #[test]
    fn a_literal_that_ignored_case_is_written_as_the_haystack_has_it() {
        let case = Case::new("s(?i)S[Éb]k".parse().unwrap(), "ſé");
        assert_eq!(respellings(&case).nth(3).unwrap().patterns[0].text(), "sſ[éb]k");
    }
}
