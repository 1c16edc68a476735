//! Where a dialect leaves a part of the answer open, so that less is compared.

use rederive_oracle::Repeat;
use rederive_oracle::search::{Condition, Tree};

use super::Reader;
use crate::dialect::axes::EmptyLoop;
use crate::dialect::caveat::Caveat;
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, Specified, unsupported};
use crate::unicode::{CURRENT, Table};

impl Reader<'_> {
    /// Applies the quirks that leave a part of the answer open.
    pub(super) fn compare_less(&mut self, meaning: &Tree) -> Result<()> {
        if self.has(Quirk::LooseGroups)
            || (self.has(Quirk::LooseGroupsInRepeats) && has_group_deep_in_repeat(meaning))
        {
            self.specified = self.specified.min(Specified::Spans);
        }
        if self.has(Quirk::TwoLoopRules)
            && (self.changes_machine || !meaning.is_regular())
            && has_easy_empty_loop(meaning)
        {
            self.specified = Specified::Existence;
        }
        if self.has(Quirk::CodeUnits) {
            self.leave_out(|c| c.len_utf16() == 2, "a letter past U+FFFF is two code units");
        }
        if self.has(Quirk::NotBoundarySplitsBytes) && !self.options.utf8 && self.has_not_boundary {
            self.leave_out(|c| !c.is_ascii(), r"\B may match inside a UTF-8 sequence");
        }
        if self.has(Quirk::Locale) {
            self.leave_out(|c| c == '\0', "NUL ends a C string");
        }
        // What is left open must not decide what is still compared.
        match self.specified {
            Specified::Existence
                if any(meaning, &|it| {
                    reads_groups(it)
                        || matches!(it, Tree::Atomic(_) | Tree::ResetStart | Tree::SearchStart)
                }) =>
            {
                unsupported("a match that depends on an order which the dialect leaves open")
            }
            Specified::Spans if any(meaning, &reads_groups) && !self.has(Quirk::LooseGroups) => {
                unsupported("a match that depends on groups which the dialect leaves open")
            }
            _ => Ok(()),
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

    pub(super) fn leave_out(&mut self, letters: fn(char) -> bool, reason: &'static str) {
        if !self.caveats.iter().any(|old| matches!(old, Caveat::Letters(_, r) if *r == reason)) {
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

fn reads_groups(tree: &Tree) -> bool {
    match tree {
        Tree::Conditional(it) => {
            matches!(it.condition, Condition::Set(_) | Condition::SetAndClosed(_))
        }
        _ => matches!(tree, Tree::Reference(_)),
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
        &|it| matches!(it, Tree::Repeat(body, Repeat { max: None, .. }) if body.may_be_empty() && body.is_regular()),
    )
}

/// Whether a repetition holds a group, other than as a whole body that is never empty.
fn has_group_deep_in_repeat(tree: &Tree) -> bool {
    match tree {
        Tree::Repeat(body, _) => match &**body {
            Tree::Capture(_, inner) if !inner.may_be_empty() => inner.last_group() > 0,
            body => body.last_group() > 0,
        },
        _ => tree.children().any(has_group_deep_in_repeat),
    }
}
