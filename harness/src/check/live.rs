//! Which groups of a pattern can take part in a match.

use rederive_oracle::search::{Condition, Tree};

/// The highest number of a group that some way through the pattern sets, or 0.
///
/// Every assertion is taken to hold somewhere, and every branch to be preferred on some haystack.
pub(super) fn last_live_group(pattern: &Tree) -> usize {
    through(pattern).unwrap_or(0) as usize
}

/// `None` if there is no way through `tree`.
fn through(tree: &Tree) -> Option<u32> {
    match tree {
        Tree::Class(class) => (!class.set.ranges().is_empty()).then_some(0),
        Tree::Alt(branches) => branches.iter().filter_map(through).max(),
        Tree::Repeat(_, repeat) if repeat.max == Some(0) => Some(0),
        Tree::Repeat(body, repeat) => through(body).or((repeat.min == 0).then_some(0)),
        Tree::Capture(number, body) => through(body).map(|last| last.max(*number)),
        Tree::Look(look) if look.negated => Some(0),
        Tree::Conditional(it) if it.condition == Condition::Never => through(&it.branches[1]),
        Tree::Conditional(it) => {
            let test = match &it.condition {
                Condition::Look(look) if !look.negated => through(&look.body),
                _ => None,
            };
            it.branches.iter().filter_map(through).max().map(|last| last.max(test.unwrap_or(0)))
        }
        Tree::Call(call) if call.keeps_groups => Some(call.group),
        _ => tree.children().try_fold(0, |last, part| Some(through(part)?.max(last))),
    }
}
