//! The recursions that an engine refuses because they may never end.

use rederive_oracle::search::Tree;
use rustc_hash::FxHashSet;

/// Whether a group can call itself before it has matched a letter, or cannot end without doing so.
pub(super) fn may_never_end(whole: &Tree) -> bool {
    let mut called = FxHashSet::default();
    whole.walk(&mut |tree| {
        if let Tree::Call(call) = tree {
            called.insert(call.group);
        }
    });
    let bodies: Vec<_> = called.iter().filter_map(|&it| Some((it, whole.group(it)?))).collect();
    // The groups for which `holds`, given those found so far.
    let least = |holds: fn(&Tree, &FxHashSet<u32>) -> bool| {
        let mut found = FxHashSet::default();
        loop {
            let known = found.len();
            for &(number, body) in &bodies {
                if !found.contains(&number) && holds(body, &found) {
                    found.insert(number);
                }
            }
            if found.len() == known {
                return found;
            }
        }
    };
    least(can_end).len() < bodies.len() || least(starts_safely).len() < bodies.len()
}

/// Whether some way through `tree` calls only groups that can `end`.
fn can_end(tree: &Tree, end: &FxHashSet<u32>) -> bool {
    match tree {
        Tree::Call(call) => end.contains(&call.group),
        Tree::Alt(branches) => branches.is_empty() || branches.iter().any(|it| can_end(it, end)),
        Tree::Repeat(_, repeat) if repeat.min == 0 => true,
        _ => tree.children().all(|child| can_end(child, end)),
    }
}

/// Whether each call that can come before the first letter is to a `safe` group.
fn starts_safely(tree: &Tree, safe: &FxHashSet<u32>) -> bool {
    match tree {
        Tree::Call(call) => safe.contains(&call.group),
        Tree::Concat(parts) => {
            let reached = parts.iter().position(|part| !part.may_be_empty());
            let first = &parts[..reached.map_or(parts.len(), |last| last + 1)];
            first.iter().all(|part| starts_safely(part, safe))
        }
        _ => tree.children().all(|child| starts_safely(child, safe)),
    }
}
