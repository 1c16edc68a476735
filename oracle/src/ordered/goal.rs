//! What a claim asks at a position, and what that asks of the next position.
//!
//! A set of goals that is closed under [`Goals::next`], and of which none fails at the end of the
//! haystack, is a bisimulation. The decider searches for one, and the checker is given one.

use super::condition::{Condition, Decided};
use super::derive::Way;
use super::lower::{Lowering, Tags};
use super::system::{Past, Position, System};
use super::term::{List, Term};
use super::{Claim, Same};
use crate::claim::Relation;
use crate::{Budget, Symbol, Undecided};

/// How much more than its claim a proof shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// The match that starts at each position is the same, and not only the leftmost.
    pub every_start: bool,
    /// Every group has the same span too.
    pub groups: bool,
}

impl Scope {
    /// The scope with these fields.
    pub const fn new(every_start: bool, groups: bool) -> Self {
        Self { every_start, groups }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    /// The patterns agree from here, and from each later position.
    Everywhere(Past),
    /// The preferred matches of two lists agree on each position from here on.
    Agree(Past, List, List),
    /// The condition holds of no rest of a haystack.
    Never(Past, Condition),
}

#[derive(Clone, Debug)]
pub(super) struct Goals {
    pub(super) system: System,
    /// Those of the haystacks that the claim speaks of.
    pub(super) symbols: Vec<Symbol>,
    relation: Relation,
    roots: [List; 2],
    /// What the claim asks at the start, unless it is plainly true.
    pub(super) first: Option<Goal>,
}

impl Goals {
    pub(super) fn new(claim: Claim<'_>, scope: Scope, budget: &Budget) -> Result<Self, Undecided> {
        if !claim.is_symmetric_on_matches() && scope != Scope::default() {
            return Err(Undecided::Unsupported("only equal matches are proved in a wider scope"));
        }
        let tags = if scope.groups { Tags::Groups } else { Tags::Start };
        let lower = |lowering: &mut Lowering<'_>| match claim.same {
            Same::Words => lowering.whole_word(),
            Same::Matches if scope.every_start => lowering.anchored(tags),
            Same::Matches => lowering.unanchored(tags),
        };
        let (mut system, terms) =
            System::new([claim.left, claim.right], &claim.more_classes(), lower, budget)?;
        let roots = terms.map(|term: Term| system.terms.list(&[(term, Condition::TRUE)]));
        let symbols = claim.symbols(&system.alphabet);
        let mut goals = Self { system, symbols, relation: claim.relation, roots, first: None };
        let first = match claim.same {
            Same::Words => {
                let [left, right] = terms.map(|term| goals.system.matches(term));
                Goal::Never(Past::NONE, goals.breach(left, right)?)
            }
            Same::Matches if scope.every_start => Goal::Everywhere(Past::NONE),
            Same::Matches => Goal::Agree(Past::NONE, roots[0], roots[1]),
        };
        goals.first = Some(first).filter(|&goal| !goals.is_plain(goal));
        Ok(goals)
    }

    /// Whether the haystack may end here.
    pub(super) fn holds_at_end(&mut self, goal: Goal) -> Result<bool, Undecided> {
        let mut next = Vec::new();
        self.next(goal, self.system.alphabet.end(), &mut next)?;
        // With no letter to come every condition is a constant, and the false ones are dropped.
        Ok(!next.iter().any(|goal| matches!(goal, Goal::Never(..))))
    }

    /// Replaces `out` with what `goal` asks after `symbol`, but for what is plainly true.
    pub(super) fn next(
        &mut self,
        goal: Goal,
        symbol: Symbol,
        out: &mut Vec<Goal>,
    ) -> Result<(), Undecided> {
        let (Goal::Everywhere(past) | Goal::Agree(past, ..) | Goal::Never(past, _)) = goal;
        let at = Position::new(past, symbol);
        let after = self.system.past_after(at)?;
        out.clear();
        match goal {
            Goal::Everywhere(_) => {
                self.compare(self.roots, at, after, out)?;
                out.push(Goal::Everywhere(after));
            }
            Goal::Agree(_, left, right) => self.compare([left, right], at, after, out)?,
            Goal::Never(_, breach) => {
                out.push(Goal::Never(after, self.system.advance(breach, at)?))
            }
        }
        out.retain(|&goal| !self.is_plain(goal));
        self.system.spend(8)
    }

    /// Two matches are the same if each position is the end, or a tag, of both or of neither.
    fn compare(
        &mut self,
        lists: [List; 2],
        at: Position,
        after: Past,
        out: &mut Vec<Goal>,
    ) -> Result<(), Undecided> {
        let system = &mut self.system;
        let left = system.ways(&system.terms.members(lists[0]), at)?;
        let right = system.ways(&system.terms.members(lists[1]), at)?;
        if left.is_empty() && right.is_empty() {
            return Ok(());
        }
        let marks = |way: &Way| system.marks[way.marks.0].iter().map(|mark| mark.0);
        let mut tags: Vec<_> = left.iter().chain(&right).flat_map(marks).collect();
        tags.sort_unstable();
        tags.dedup();
        out.push(Goal::Agree(after, system.survivors(&left)?, system.survivors(&right)?));
        let ends = (system.ends_here(&left)?, system.ends_here(&right)?);
        out.push(Goal::Never(after, self.breach(ends.0, ends.1)?));
        for tag in tags {
            self.system.spend(left.len() + right.len())?;
            let here = (self.system.tags_here(&left, tag)?, self.system.tags_here(&right, tag)?);
            out.push(Goal::Never(after, self.breach(here.0, here.1)?));
        }
        Ok(())
    }

    /// When the relation does not hold between two conditions.
    fn breach(&mut self, left: Condition, right: Condition) -> Decided {
        let conditions = &mut self.system.conditions;
        let only_left = conditions.without(left, right)?;
        let only_right = match self.relation {
            Relation::Equivalent => conditions.without(right, left)?,
            Relation::Subset => Condition::FALSE,
        };
        conditions.or(only_left, only_right)
    }

    fn is_plain(&self, goal: Goal) -> bool {
        match goal {
            Goal::Everywhere(_) => self.roots[0] == self.roots[1],
            Goal::Agree(_, List::EMPTY, _) if self.relation == Relation::Subset => true,
            Goal::Agree(_, left, right) => left == right,
            Goal::Never(_, breach) => breach == Condition::FALSE,
        }
    }
}
