//! Lays out `e · rest` where `e` is not regular.

use super::product::{Builder, Built};
use super::rules::{NO_SUCH_GROUP, VERB_BEHIND};
use super::tags::{Exit, START};
use super::terms::{Body, Direction, FAIL, Factor, Nesting, Starts, Term, TermId};
use super::{Behind, Call, Condition, Conditional, Look, Tree, Verb};
use crate::{Undecided, Unit};

impl<'e> Builder<'e> {
    pub(super) fn beyond(&mut self, tree: &'e Tree, rest: TermId) -> Built {
        match tree {
            Tree::Look(look) if look.atomic || look.negated => self.look(look, rest, None),
            Tree::Look(look) => {
                let bodies = self.bodies_of(look, false)?;
                self.factor(Factor::LookAgain(bodies), rest)
            }
            Tree::Atomic(body) => self.nested(body, Nesting::Atomic, rest),
            Tree::ScriptRun(body, scripts) => self.nested(body, Nesting::ScriptRun(scripts), rest),
            Tree::Verb(verb) => self.verb(*verb, rest),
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
            let accept = Factor::Return { only_first: call.atomic };
            let body = self.body(group, direction, call.atomic, accept)?;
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

    /// The whole of a pattern that has verbs.
    pub(super) fn attempt(&mut self, pattern: &'e Tree) -> Built {
        self.terms.stop = self.factor(Factor::Return { only_first: true }, FAIL)?;
        self.accept = self.factor(Factor::MayEnd, self.terms.stop)?;
        let term = self.product(pattern, self.accept)?;
        self.terms.attempt = Some(Body { term, direction: Direction::Forwards, starts: None });
        Ok(term)
    }

    /// `verb · rest`. Most verbs are `rest + exit`, since they act once the rest has failed.
    fn verb(&mut self, verb: Verb, rest: TermId) -> Built {
        let layout = self.terms.layout;
        let exit = match verb {
            Verb::Accept => return Ok(self.accept),
            Verb::Mark(name) => return self.add(Term::Tag(layout.mark(name), rest)),
            Verb::Commit => Factor::Exit(Exit::Commit, None),
            Verb::Prune => Factor::Exit(Exit::Prune, None),
            Verb::Skip => Factor::Exit(Exit::Skip, None),
            Verb::Then => Factor::Exit(Exit::Then, None),
            Verb::SkipToMark(name) => {
                self.terms.read.push(layout.mark(name));
                Factor::Exit(Exit::Skip, Some(name))
            }
        };
        let exit = self.factor(exit, FAIL)?;
        self.add(Term::Prefer(rest, exit))
    }

    /// One of several branches.
    pub(super) fn branch(&mut self, tree: &'e Tree, rest: TermId) -> Built {
        match tree.any(&|it| *it == Tree::Verb(Verb::Then)) {
            true => self.nested(tree, Nesting::Branch, rest),
            false => self.product(tree, rest),
        }
    }

    fn nested(&mut self, tree: &'e Tree, kind: Nesting<'e>, rest: TermId) -> Built {
        let only_first = matches!(kind, Nesting::Atomic);
        let body = self.body(tree, self.direction, only_first, Factor::Exit(Exit::Accept, None))?;
        self.factor(Factor::Nested { body, kind, accept: self.accept }, rest)
    }

    /// `accept` is how `(*ACCEPT)` ends it.
    fn body(
        &mut self,
        tree: &'e Tree,
        direction: Direction,
        only_first: bool,
        accept: Factor<'e>,
    ) -> Result<Body, Undecided> {
        let end = self.factor(Factor::Return { only_first }, FAIL)?;
        let outer = (self.direction, self.accept);
        self.direction = direction;
        if self.accept != FAIL {
            self.accept = self.factor(accept, FAIL)?;
        }
        let term = self.product(tree, end)?;
        (self.direction, self.accept) = outer;
        Ok(Body { term, direction, starts: None })
    }

    /// `yes` where the look-around holds, and elsewhere `no`, which only a condition has.
    fn look(&mut self, look: &'e Look, yes: TermId, no: Option<TermId>) -> Built {
        let (bodies, lets_verbs_out) = (self.bodies_of(look, true)?, no.is_none() && !look.negated);
        let no = no.unwrap_or(FAIL);
        let (rest, otherwise) = if look.negated { (no, yes) } else { (yes, no) };
        self.factor(Factor::Look { bodies, otherwise, lets_verbs_out }, rest)
    }

    fn bodies_of(&mut self, look: &'e Look, only_first: bool) -> Result<Vec<Body>, Undecided> {
        if look.behind.is_some() && self.accept != FAIL && look.body.has_verbs() {
            return Err(VERB_BEHIND);
        }
        let branches = match (look.behind, &*look.body) {
            (Some(Behind::ByBranch), Tree::Alt(branches)) => branches,
            (_, body) => std::slice::from_ref(body),
        };
        let body = |branch: &'e Tree| {
            let (direction, starts) = match look.behind {
                None => (Direction::Forwards, None),
                Some(Behind::Backwards) => (Direction::Backwards, None),
                Some(rule @ (Behind::ShortestFirst | Behind::LongestFirst | Behind::ByBranch)) => {
                    let farthest_first = rule != Behind::ShortestFirst;
                    let starts = Starts { most_bytes_back: most_bytes(branch), farthest_first };
                    (Direction::Forwards, Some(starts))
                }
            };
            let accept = Factor::Return { only_first: true };
            Ok(Body { starts, ..self.body(branch, direction, only_first, accept)? })
        };
        branches.iter().map(body).collect()
    }

    fn conditional(&mut self, conditional: &'e Conditional, rest: TermId) -> Built {
        let [yes, no] = &conditional.branches;
        let otherwise = self.product(no, rest)?;
        let factor = match &conditional.condition {
            Condition::Never => return Ok(otherwise),
            Condition::Look(look) => {
                let yes = self.product(yes, rest)?;
                return self.look(look, yes, Some(otherwise));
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
        Tree::Test(_) | Tree::Look(_) | Tree::ResetStart | Tree::SearchStart | Tree::Verb(_) => 0,
        Tree::Concat(parts) => parts.iter().map(most_bytes).fold(0, usize::saturating_add),
        Tree::Alt(branches) => branches.iter().map(most_bytes).max().unwrap_or(0),
        Tree::Conditional(conditional) => {
            conditional.branches.iter().map(most_bytes).fold(0, usize::max)
        }
        Tree::Repeat(body, repeat) => {
            most_bytes(body).saturating_mul(repeat.max.map_or(usize::MAX, |max| max as usize))
        }
        Tree::Capture(_, body) | Tree::Atomic(body) | Tree::ScriptRun(body, _) => most_bytes(body),
        Tree::Reference(_) | Tree::Call(_) | Tree::Unordered(_) => usize::MAX,
    }
}
