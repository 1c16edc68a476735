//! Rewrites of repetitions and groups.

use super::edit::{self, repeated, take, uncapture};
use crate::case::Case;
use crate::dialect::Dialect;
use crate::pattern::tree::{Count, GroupKind, Node};

/// A repetition that would take more nodes than this is not written out.
const MOST_NODES: usize = 600;
/// Nor is one with more optional copies, which lie inside one another and take stack to walk.
const MOST_OPTIONALS: u32 = 64;

/// `(a)` becomes `(?:a)`.
pub(super) fn drop_groups(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::trees(case, |tree| tree.walk_mut(&mut uncapture))
}

/// `a{0}`, `()` and `(?:)` go.
pub(super) fn drop_dead_parts(case: &Case, _: &Dialect) -> Vec<Case> {
    let dropping = |groups_too: bool| {
        edit::nodes(case, move |node| match node {
            Node::Group(GroupKind::Capture(..), _) if !groups_too => {}
            Node::Group(GroupKind::Plain(_) | GroupKind::Capture(..), body)
            | Node::Repeat(body, _)
                if **body == Node::Empty =>
            {
                *node = Node::Empty;
            }
            _ if node.most_iterations() == Some(0) => *node = Node::Empty,
            _ => {}
        })
    };
    // A wrong group can only be seen cured while it is there.
    let mut cases = [dropping(true), dropping(false)].concat();
    cases.dedup();
    cases
}

/// `a?` becomes `(?:a|)`, and `a*?` becomes `(?:|a+?)`.
pub(super) fn branch_optionals(case: &Case, _: &Dialect) -> Vec<Case> {
    edit::nodes(case, |node| {
        let Node::Repeat(body, quantifier) = node else { return };
        let rest = match quantifier.count.bounds() {
            _ if quantifier.possessive => return,
            (0, Some(1)) => take(body),
            (0, None) => repeated(take(body), Count::Plus, quantifier.lazy),
            _ => return,
        };
        let branches = if quantifier.lazy { [Node::Empty, rest] } else { [rest, Node::Empty] };
        *node = Node::Alt(branches.into()).grouped();
    })
}

/// `a{2,3}` becomes `aaa?`, and `a+` becomes `aa*`.
pub(super) fn unroll(case: &Case, _: &Dialect) -> Vec<Case> {
    written_out(case, None)
}

/// As [`unroll`], and `a*` becomes as many nested optionals as the haystack could need.
pub(super) fn unroll_all(case: &Case, _: &Dialect) -> Vec<Case> {
    let longest = case.searches.iter().map(|search| search.haystack.len()).max().unwrap_or(0);
    written_out(case, Some(u32::try_from(longest).unwrap_or(u32::MAX).max(1)))
}

/// `(?:a*b)*` becomes `(?:a*b)?`, or two copies: only the innermost repetitions stay loops.
pub(super) fn unroll_outer(case: &Case, _: &Dialect) -> Vec<Case> {
    let variant = |rounds| {
        edit::nodes(case, |node| {
            let repeats = |body: &Node| body.any(|it| it.most_iterations().is_some());
            if node.children().iter().any(repeats)
                && let Some(copies) = copies(node, Some(rounds), true)
            {
                *node = copies;
            }
        })
    };
    [variant(1), variant(2)].concat()
}

/// Only one copy can keep the groups, so there is a case for the last and one for the first.
fn written_out(case: &Case, rounds: Option<u32>) -> Vec<Case> {
    let variant = |last_captures: bool| {
        edit::nodes(case, |node| {
            if let Some(copies) = copies(node, rounds, last_captures) {
                *node = copies;
            }
        })
    };
    let mut cases = [variant(true), variant(false)].concat();
    cases.dedup();
    cases
}

fn copies(node: &Node, rounds: Option<u32>, last_captures: bool) -> Option<Node> {
    let Node::Repeat(body, quantifier) = node else { return None };
    let ((min, max), lazy) = (quantifier.count.bounds(), quantifier.lazy);
    let optional = max.map(|max| max - min).or(rounds);
    let count = (min as usize).saturating_add(optional.unwrap_or(1) as usize);
    let mut size = 0_usize;
    body.walk(&mut |_| size += 1);
    let is_large = count.saturating_mul(size) > MOST_NODES || optional > Some(MOST_OPTIONALS);
    if quantifier.possessive || count == 0 || is_large {
        return None;
    }
    let mut plain = (**body).clone();
    plain.walk_mut(&mut uncapture);
    let mut parts = vec![plain; count];
    parts[if last_captures { count - 1 } else { 0 }] = (**body).clone();
    let tail = parts.split_off(min as usize).into_iter().rev().fold(None, |inner, part| {
        let count = if optional.is_some() { Count::Question } else { Count::Star };
        let body = match inner {
            Some(inner) => Node::Concat(vec![part, inner]),
            None => part,
        };
        Some(repeated(body, count, lazy))
    });
    parts.extend(tail);
    Some(if parts.len() == 1 { parts.remove(0) } else { Node::Concat(parts) })
}
