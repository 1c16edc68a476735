//! Fewer questions, fewer patterns, and plainer settings.

use rederive_oracle::search::Span;

use super::{Candidates, cuts};
use crate::case::{Case, Options, Search};
use crate::pattern::Pattern;
use crate::pattern::tree::{Flag, FlagChange, GroupKind, Node};

/// One search and one operation, or as few as the engine's state needs.
pub(super) fn questions(case: &Case) -> Candidates<'_> {
    let Some((last, earlier)) = case.searches.split_last() else {
        return Box::new(std::iter::empty());
    };
    let with = |searches: Vec<Search>, operations| Case {
        patterns: case.patterns.clone(),
        options: case.options,
        modes: case.modes.clone(),
        tuning: case.tuning.clone(),
        searches,
        operations,
        arguments: case.arguments.clone(),
        asking: case.asking.clone(),
    };
    let alone = case.operations.iter().map(move |&each| with(vec![last.clone()], vec![each]));
    let fewer_searches = cuts(earlier).map(move |mut searches| {
        searches.push(last.clone());
        with(searches, case.operations.clone())
    });
    let fewer_operations =
        cuts(&case.operations).map(move |rest| with(case.searches.clone(), rest));
    Box::new(alone.chain(fewer_searches).chain(fewer_operations))
}

pub(super) fn settings(case: &Case) -> Candidates<'_> {
    let mut all = Vec::new();
    let mut propose = |edit: &dyn Fn(&mut Case)| {
        let mut candidate = case.clone();
        edit(&mut candidate);
        all.push(candidate);
    };
    propose(&|case| case.tuning.clear());
    for index in 0..case.tuning.len() {
        propose(&|case| _ = case.tuning.remove(index));
    }
    for index in 0..case.modes.len() {
        propose(&|case| _ = case.modes.remove(index));
    }
    if case.patterns.len() > 1 {
        for rest in cuts(&case.patterns).filter(|rest| !rest.is_empty()).take(64) {
            propose(&|case| case.patterns.clone_from(&rest));
        }
        let branches = || case.patterns.iter().map(|each| each.tree().clone().grouped()).collect();
        propose(&|case| case.patterns = vec![Pattern::from_tree(Node::Alt(branches()))]);
    }

    let plain = Options::default();
    propose(&|case| case.options = plain);
    propose(&|case| case.options.utf8 = true);
    propose(&|case| case.options.unicode = true);
    propose(&|case| case.options.case_insensitive = false);
    propose(&|case| case.options.line_terminator = plain.line_terminator);
    propose(&|case| case.options.line_terminator = 0);
    propose(&spell_out_options);
    propose(&|case| rewrite(case, gather_flags));

    propose(&|case| case.searches.iter_mut().for_each(|search| search.anchored = false));
    let each_search =
        |edit: fn(&mut Search)| move |case: &mut Case| case.searches.iter_mut().for_each(edit);
    propose(&each_search(|search| search.bounds.start = 0));
    propose(&each_search(|search| search.bounds.end = search.haystack.len()));
    propose(&each_search(|search| {
        let inside = search.haystack.get(search.bounds.start..search.bounds.end);
        search.haystack = inside.unwrap_or_default().to_vec();
        search.bounds = Span::new(0, search.haystack.len());
    }));
    Box::new(all.into_iter())
}

fn rewrite(case: &mut Case, edit: impl Fn(Node) -> Node) {
    for pattern in &mut case.patterns {
        *pattern = Pattern::from_tree(edit(pattern.tree().clone()));
    }
}

/// Flags in the pattern say in a few characters what an option says beside it.
fn spell_out_options(case: &mut Case) {
    let change = FlagChange {
        on: case.options.case_insensitive.then_some(Flag::IgnoreCase).into_iter().collect(),
        off: (!case.options.unicode).then_some(Flag::Unicode).into_iter().collect(),
    };
    (case.options.case_insensitive, case.options.unicode) = (false, true);
    rewrite(case, |tree| tree.under_flags(change.clone()));
}

/// All flags in one place at the start.
fn gather_flags(mut tree: Node) -> Node {
    let mut all = FlagChange::default();
    tree.walk_mut(&mut |node| {
        if let Node::Flags(change) | Node::Group(GroupKind::Plain(change), _) = node {
            all.on.append(&mut change.on);
            all.off.append(&mut change.off);
        }
    });
    tree.under_flags(all)
}
