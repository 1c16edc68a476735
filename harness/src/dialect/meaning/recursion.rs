//! Recursion that some engines refuse, since it may never end.

use rederive_oracle::search::{Condition, Tree};

/// Whether a group can call itself before it has taken a letter, or has no way round doing so.
pub(super) fn may_never_end(whole: &Tree) -> bool {
    let mut called = Vec::new();
    whole.walk(&mut |tree| {
        if let Tree::Call(call) = tree {
            called.push(call.group);
        }
    });
    called.sort_unstable();
    called.dedup();
    let groups: Vec<_> = called.iter().filter_map(|&it| Some((it, whole.group(it)?))).collect();
    // A group is safe once all that it depends on are. Those left over lie on a cycle, or lead to one.
    [starts_safely, can_end].into_iter().any(|is_safe| {
        let (mut safe, mut left) = (Vec::new(), groups.clone());
        loop {
            let before = left.len();
            left.retain(|&(number, group)| {
                let is_safe = is_safe(group, &safe);
                safe.extend(is_safe.then_some(number));
                !is_safe
            });
            if left.len() == before {
                return before > 0;
            }
        }
    })
}

/// Whether each call that may come before any letter is to a safe group.
fn starts_safely(tree: &Tree, safe: &[u32]) -> bool {
    match tree {
        Tree::Call(call) => safe.contains(&call.group),
        Tree::Concat(parts) => {
            let first_letter = parts.iter().position(|part| !part.may_be_empty());
            parts
                .iter()
                .take(first_letter.map_or(parts.len(), |it| it + 1))
                .all(|it| starts_safely(it, safe))
        }
        _ => tree.children().all(|child| starts_safely(child, safe)),
    }
}

/// Whether some way through calls only safe groups.
fn can_end(tree: &Tree, safe: &[u32]) -> bool {
    match tree {
        Tree::Call(call) => safe.contains(&call.group),
        Tree::Repeat(_, repeat) if repeat.min == 0 => true,
        Tree::Alt(branches) => branches.is_empty() || branches.iter().any(|it| can_end(it, safe)),
        Tree::Conditional(it) => {
            !matches!(&it.condition, Condition::Look(look) if !can_end(&look.body, safe))
                && it.branches.iter().any(|it| can_end(it, safe))
        }
        _ => tree.children().all(|child| can_end(child, safe)),
    }
}
