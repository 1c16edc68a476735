//! Where a dialect leaves a part of the answer open, so that less is compared.

use rederive_oracle::search::{Condition, Tree};
use rederive_oracle::{LetterSet, Repeat};

use super::Reader;
use crate::dialect::axes::EmptyLoop;
use crate::dialect::caveat::Caveat;
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, Specified, unsupported};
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
        // What is left open must not decide what is still compared.
        match self.specified {
            Specified::Existence
                if any(meaning, &|it| {
                    (reads_groups(it) && self.reports_groups)
                        || matches!(it, Tree::Atomic(_) | Tree::ResetStart | Tree::SearchStart)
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
