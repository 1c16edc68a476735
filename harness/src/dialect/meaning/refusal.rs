//! Ways of combining constructs that some engines refuse, or give no documented meaning.

use rederive_oracle::search::{Condition, Look, Tree};

use super::open::any;
use super::validity::{branches, fixed_width};
use super::{Reader, is_void};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, unsupported};

/// A quirk, whether a tree goes against it, and what to call such a tree.
type Rule = (Quirk, fn(&Tree) -> bool, &'static str);

impl Reader<'_> {
    pub(super) fn check_constructs(&self, whole: &Tree) -> Result<()> {
        let rules: [Rule; 5] = [
            (
                Quirk::LooseGroupsInLookBehind,
                |it| any(it, &captures_behind_unevenly),
                "a group in a look-behind of varying width",
            ),
            (
                Quirk::NoRepeatedLook,
                |it| any(it, &repeats_look),
                r"a repeated look-around, \K or \G",
            ),
            (Quirk::NoEndlessRecursion, may_never_end, "recursion that may never end"),
            (
                Quirk::SearchStartComesFirst,
                may_reach_search_start_late,
                r"\G anywhere but at the start",
            ),
            (
                Quirk::NoRepeatedChoiceInLookBehind,
                |it| any(it, &looks_behind_for_repeated_choice),
                "a count on a choice in a look-behind",
            ),
        ];
        let broken = rules.iter().find(|(quirk, breaks, _)| self.has(*quirk) && breaks(whole));
        broken.map_or(Ok(()), |(_, _, reason)| unsupported(reason))
    }
}

fn captures_behind_unevenly(tree: &Tree) -> bool {
    let Tree::Look(Look { behind: Some(_), body, .. }) = tree else { return false };
    // The width of a reference or a call is that of a group elsewhere.
    let points = |it: &Tree| matches!(it, Tree::Reference(_) | Tree::Call(_));
    branches(body)
        .iter()
        .any(|it| it.last_group() > 0 && !any(it, &points) && fixed_width(it).is_none())
}

/// The parts of a sequence that match or test something.
fn solid(parts: &[Tree]) -> impl Iterator<Item = &Tree> {
    parts.iter().filter(|part| !is_void(part, false))
}

fn repeats_look(tree: &Tree) -> bool {
    fn is_look(tree: &Tree) -> bool {
        match tree {
            Tree::Concat(parts) => solid(parts).count() == 1 && solid(parts).all(is_look),
            _ => matches!(tree, Tree::Look(_) | Tree::ResetStart | Tree::SearchStart),
        }
    }
    matches!(tree, Tree::Repeat(body, _) if is_look(body))
}

fn may_reach_search_start_late(whole: &Tree) -> bool {
    let calls = any(whole, &|it| matches!(it, Tree::Call(_)));
    has_late_search_start(whole) || (calls && any(whole, &|it| *it == Tree::SearchStart))
}

fn has_late_search_start(tree: &Tree) -> bool {
    let has_one = |tree: &Tree| any(tree, &|it| matches!(it, Tree::SearchStart));
    match tree {
        Tree::SearchStart => false,
        Tree::Concat(parts) => {
            let mut parts = parts.iter().filter(|part| !is_void(part, false) || has_one(part));
            parts.next().is_some_and(has_late_search_start) || parts.any(has_one)
        }
        Tree::Alt(_) | Tree::Capture(..) | Tree::Atomic(_) => {
            tree.children().any(has_late_search_start)
        }
        _ => has_one(tree),
    }
}

fn looks_behind_for_repeated_choice(tree: &Tree) -> bool {
    let is_choice = |tree: &Tree| match tree {
        Tree::Repeat(_, repeat) => repeat.max != Some(repeat.min),
        _ => matches!(tree, Tree::Alt(_)),
    };
    let repeats_choice = |tree: &Tree| {
        matches!(tree, Tree::Repeat(body, repeat)
            if (repeat.min, repeat.max) != (0, Some(1)) && any(body, &is_choice))
    };
    matches!(tree, Tree::Look(look) if look.behind.is_some() && any(&look.body, &repeats_choice))
}

/// Whether a group can call itself before it has taken a letter, or has no way round doing so.
fn may_never_end(whole: &Tree) -> bool {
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

#[cfg(test)]
mod tests {
    use crate::case::Options;
    use crate::dialect::Dialect;

    #[test]
    fn only_what_an_engine_refuses_is_left_out() {
        let rows: [(&str, &[&str], &[&str]); 3] = [
            (
                "fancy-regex",
                &[r"a\g<0>", r"|(b?\g<1>)", r"(\g<2>?)(\g<1>?)", r"(?:(?=a))?", r"(a)(?(1)|)"],
                &[r"a\g<0>?", r"(a)\g<1>", r"(a|b\g<2>)(\g<1>)", r"((?=a))?", r"(a)(?(1)|b)"],
            ),
            ("perl", &[r"a\G", r"(?:\Ga)*", r"(a|\G)(?1)"], &[r"\Ga", r"b|(\Ga)"]),
            ("java", &[r"(?<=(?:a|b){2})"], &[r"(?<=(?:a|b)?)", r"(?<=(?:ab){1,2})"]),
        ];
        for (name, refused, taken) in rows {
            let dialect = Dialect::named(name).unwrap().with_all_constructs();
            let takes =
                |text| dialect.tree(&dialect.parse(text, "").unwrap(), &Options::default()).is_ok();
            refused.iter().for_each(|text| assert!(!takes(text), "{name}: {text}"));
            taken.iter().for_each(|text| assert!(takes(text), "{name}: {text}"));
        }
    }
}
