//! Lays out `e · rest` where `e` is not regular.

use super::product::{Builder, Built};
use super::rules::NO_SUCH_GROUP;
use super::tags::START;
use super::terms::{Body, Direction, FAIL, Factor, Starts, Term, TermId};
use super::{Behind, Call, Condition, Conditional, Look, Tree};
use crate::{Undecided, Unit};

impl<'e> Builder<'e> {
    pub(super) fn beyond(&mut self, tree: &'e Tree, rest: TermId) -> Built {
        match tree {
            Tree::Look(look) => self.look(look, rest, FAIL),
            Tree::Atomic(body) => {
                let body = self.body(body, self.direction, true)?;
                self.factor(Factor::Atomic(body), rest)
            }
            Tree::Reference(reference) => {
                self.reads(&reference.groups)?;
                self.factor(Factor::Reference(reference, self.direction), rest)
            }
            Tree::Conditional(conditional) => self.conditional(conditional, rest),
            Tree::Call(call) => {
                let routine = self.routine(*call);
                self.factor(Factor::Call(*call, routine), rest)
            }
            Tree::ResetStart => self.add(Term::Tag(START, rest)),
            Tree::SearchStart => self.factor(Factor::SearchStart, rest),
            Tree::Class(_)
            | Tree::Test(_)
            | Tree::Concat(_)
            | Tree::Alt(_)
            | Tree::Repeat(..)
            | Tree::Capture(..)
            | Tree::Unordered(_) => self.product(tree, rest),
        }
    }

    /// Lays out each group that `pattern` calls, and those that they call.
    pub(super) fn routines_of(&mut self, pattern: &'e Tree) -> Result<(), Undecided> {
        while let Some(&(call, direction)) = self.called.0.get(self.terms.routines.len()) {
            let group = pattern.group(call.group).ok_or(NO_SUCH_GROUP)?;
            let body = self.body(group, direction, call.atomic)?;
            self.terms.routines.push(body);
        }
        self.called.1 = self.called.0.len();
        Ok(())
    }

    fn routine(&mut self, call: Call) -> usize {
        let ((called, first), wanted) = (&mut self.called, (call, self.direction));
        (*first..called.len()).find(|&index| called[index] == wanted).unwrap_or_else(|| {
            called.push(wanted);
            called.len() - 1
        })
    }

    fn body(
        &mut self,
        tree: &'e Tree,
        direction: Direction,
        only_first: bool,
    ) -> Result<Body, Undecided> {
        let end = self.factor(Factor::Return { only_first }, FAIL)?;
        let outer = std::mem::replace(&mut self.direction, direction);
        let term = self.product(tree, end)?;
        self.direction = outer;
        Ok(Body { term, direction, starts: None })
    }

    /// `yes` where the look-around holds, and `no` elsewhere.
    fn look(&mut self, look: &'e Look, yes: TermId, no: TermId) -> Built {
        let branches = match (look.behind, &*look.body) {
            (Some(Behind::ByBranch), Tree::Alt(branches)) => branches,
            (_, body) => std::slice::from_ref(body),
        };
        let body = |branch: &'e Tree| match look.behind {
            None => self.body(branch, Direction::Forwards, true),
            Some(Behind::Backwards) => self.body(branch, Direction::Backwards, true),
            Some(rule @ (Behind::ShortestFirst | Behind::LongestFirst | Behind::ByBranch)) => {
                let farthest_first = rule != Behind::ShortestFirst;
                let starts = Some(Starts { most_bytes_back: most_bytes(branch), farthest_first });
                Ok(Body { starts, ..self.body(branch, Direction::Forwards, true)? })
            }
        };
        let bodies = branches.iter().map(body).collect::<Result<_, _>>()?;
        let (rest, otherwise) = if look.negated { (no, yes) } else { (yes, no) };
        self.factor(Factor::Look { bodies, otherwise }, rest)
    }

    fn conditional(&mut self, conditional: &'e Conditional, rest: TermId) -> Built {
        let [yes, no] = &conditional.branches;
        let otherwise = self.product(no, rest)?;
        let factor = match &conditional.condition {
            Condition::Never => return Ok(otherwise),
            Condition::Look(look) => {
                let yes = self.product(yes, rest)?;
                return self.look(look, yes, otherwise);
            }
            condition @ (Condition::Set(groups) | Condition::SetAndClosed(groups)) => {
                self.reads(groups)?;
                let and_closed = matches!(condition, Condition::SetAndClosed(_));
                Factor::IfSet { groups, and_closed, otherwise }
            }
            Condition::InAnyCall => Factor::IfInCall { groups: None, otherwise },
            Condition::InCallTo(groups) => Factor::IfInCall { groups: Some(groups), otherwise },
        };
        let yes = self.product(yes, rest)?;
        self.factor(factor, yes)
    }
}

/// No match of the tree is longer than this.
fn most_bytes(tree: &Tree) -> usize {
    match tree {
        Tree::Class(class) => match class.set.ranges().last() {
            Some(&(_, 0x80..)) if class.unit == Unit::Char => 4,
            _ => 1,
        },
        Tree::Test(_) | Tree::Look(_) | Tree::ResetStart | Tree::SearchStart => 0,
        Tree::Concat(parts) => parts.iter().map(most_bytes).fold(0, usize::saturating_add),
        Tree::Alt(branches) => branches.iter().map(most_bytes).max().unwrap_or(0),
        Tree::Conditional(conditional) => {
            conditional.branches.iter().map(most_bytes).fold(0, usize::max)
        }
        Tree::Repeat(body, repeat) => {
            most_bytes(body).saturating_mul(repeat.max.map_or(usize::MAX, |max| max as usize))
        }
        Tree::Capture(_, body) | Tree::Atomic(body) => most_bytes(body),
        Tree::Reference(_) | Tree::Call(_) | Tree::Unordered(_) => usize::MAX,
    }
}
