//! Where a dialect leaves a part of the answer open, so that less is compared.

use rederive_oracle::search::{Condition, Tree};
use rederive_oracle::{LetterSet, Repeat};

use super::Reader;
use crate::dialect::axes::{EmptyLoop, Preference};
use crate::dialect::caveat::Caveat;
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{OpenGroups, Result, Specified, unsupported};
use crate::unicode::{CURRENT, Table};

impl Reader<'_> {
    /// Refuses a pattern whose matches depend on a part of the answer that is left open.
    pub(super) fn compare_less(&mut self, meaning: &Tree) -> Result<()> {
        if self.has(Quirk::TwoLoopRules)
            && (self.changes_machine || !meaning.is_regular())
            && has_easy_empty_loop(meaning)
        {
            self.specified = Specified::Existence;
        }
        if self.axes().preference == Preference::Posix {
            // POSIX's rule is one for regular patterns.
            self.reports_groups = false;
            if !meaning.is_regular() {
                self.leave_open(None);
            }
        }
        if self.specified == Specified::Existence {
            self.leave_open(None);
        }
        let has = |is_named| self.groups.all.iter().any(|it| it.1.is_some() == is_named);
        if self.has(Quirk::NamedGroupsLast) && has(true) && has(false) {
            self.leave_open(None);
            self.open_groups = OpenGroups::Renumbered;
        }
        let is_open = |group: &u32| match &self.open_groups {
            OpenGroups::Only(open) => open.contains(group),
            OpenGroups::All | OpenGroups::Renumbered => true,
        };
        let reads_groups = |tree: &Tree| groups_read(tree).iter().any(is_open);
        // What is left open must not decide what is still compared.
        match self.specified {
            Specified::Existence
                if any(meaning, &|it| {
                    (reads_groups(it) && self.reports_groups)
                        || needs_order(it)
                        || *it == Tree::SearchStart
                }) =>
            {
                unsupported("a match that depends on an order which the dialect leaves open")
            }
            Specified::Spans if any(meaning, &reads_groups) && self.reports_groups => {
                unsupported("a match that depends on groups which the dialect leaves open")
            }
            _ => Ok(()),
        }
    }

    /// Notes that the dialect does not fix these groups, or with `None` any.
    pub(super) fn leave_open(&mut self, groups: Option<Vec<u32>>) {
        self.specified = self.specified.min(Specified::Spans);
        match (&mut self.open_groups, groups) {
            (OpenGroups::Only(open), Some(groups)) => open.extend(groups),
            (open, _) => *open = OpenGroups::All,
        }
    }

    /// `body{min,max}`. Java's rule can lose a match below `min`, which no dialect excuses. A body
    /// that is a loop's only copy cannot, so there the copies are written out.
    pub(super) fn repetition(&mut self, body: Tree, repeat: Repeat) -> Result<Tree> {
        let Repeat { min, max, .. } = repeat;
        if self.axes().empty_loop != EmptyLoop::Java || min < 2 || !is_guarded_empty(&body) {
            return Ok(Tree::Repeat(Box::new(body), repeat));
        }
        if min > 16 || size(&body) > 1000 {
            return unsupported("a large count on a body that an assertion lets be empty");
        }
        self.specified = Specified::Existence;
        let mut copies = vec![body.clone(); min as usize - 1];
        copies.push(body.repeat(1, max.map(|max| max - min + 1)));
        Ok(Tree::Concat(copies))
    }

    /// Leaves out the haystacks that hold one of these letters.
    pub(super) fn leave_out(&mut self, letters: LetterSet, reason: &'static str) {
        if !self.caveats.iter().any(|old| matches!(old, Caveat::Letters(set, _) if *set == letters))
        {
            self.caveats.push(Caveat::Letters(letters, reason));
        }
    }

    /// Notes that the meaning rests on `table`, of which the engine may have another version.
    pub(super) fn rely_on(&mut self, table: &'static Table, folded: bool) {
        let is_noted = |old: &Caveat| match *old {
            Caveat::Table(old, was_folded) => std::ptr::eq(old, table) && was_folded == folded,
            Caveat::Letters(..) => false,
        };
        let versions = self.axes().unicode;
        if (versions.0, versions.1) != (CURRENT, CURRENT) && !self.caveats.iter().any(is_noted) {
            self.caveats.push(Caveat::Table(table, folded));
        }
    }
}

pub(super) fn any(tree: &Tree, test: &dyn Fn(&Tree) -> bool) -> bool {
    test(tree) || tree.children().any(|child| any(child, test))
}

/// Whether the node makes it matter which path is tried first.
pub(super) fn needs_order(tree: &Tree) -> bool {
    matches!(tree, Tree::Atomic(_) | Tree::ResetStart | Tree::Verb(_))
}

fn groups_read(tree: &Tree) -> &[u32] {
    match tree {
        Tree::Conditional(it) => match &it.condition {
            Condition::Set(groups) | Condition::SetAndClosed(groups) => groups,
            _ => &[],
        },
        Tree::Reference(reference) => &reference.groups,
        _ => &[],
    }
}

/// Whether the empty word matches at some places only.
fn is_guarded_empty(tree: &Tree) -> bool {
    fn is_always_empty(tree: &Tree) -> bool {
        match tree {
            Tree::Alt(branches) => branches.iter().any(is_always_empty),
            Tree::Repeat(_, Repeat { min: 0, .. }) => true,
            Tree::Concat(_) | Tree::Repeat(..) | Tree::Capture(..) => {
                tree.children().all(is_always_empty)
            }
            _ => false,
        }
    }
    tree.may_be_empty() && !is_always_empty(tree)
}

fn size(tree: &Tree) -> usize {
    1 + tree.children().map(size).sum::<usize>()
}

/// A body that is not regular is always run by the backtracking machine. Any other may be run by either.
fn has_easy_empty_loop(tree: &Tree) -> bool {
    any(
        tree,
        &|it| matches!(it, Tree::Repeat(body, Repeat { max: None, .. }) if body.may_be_empty() && is_easy(body)),
    )
}

/// Whether an automaton can take it. A `(?(DEFINE)...)` is left out of that, whatever it holds.
fn is_easy(tree: &Tree) -> bool {
    match tree {
        Tree::Conditional(it) => it.condition == Condition::Never && is_easy(&it.branches[1]),
        Tree::Concat(parts) | Tree::Alt(parts) => parts.iter().all(is_easy),
        Tree::Repeat(body, _) | Tree::Capture(_, body) => is_easy(body),
        other => other.is_regular(),
    }
}
