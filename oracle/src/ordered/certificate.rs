//! A proof as plain data, and its checker.
//!
//! The checker shares the terms and their derivatives with the decider, and none of its searching.

use super::Claim;
use super::arena::Arena;
use super::goal::{Goal, Goals, Scope};
use super::rows::{Reader, Writer};
use super::system::System;
use crate::Budget;
use crate::certificate::Refusal;

/// A bisimulation that proves a [`Claim`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// How much it proves.
    pub scope: Scope,
    /// One value a row. A row is an operator and numbers, and refers only to earlier rows.
    ///
    /// | value | rows |
    /// | --- | --- |
    /// | term | `accept`, `then NODE TERM`, `loop NODE DONE TERM`, `leave TERM [TERM]`, `cut TERM TERM`, `longest LIST` |
    /// | condition | `false`, `true`, `if TERM CONDITION CONDITION [TAG]` |
    /// | list | `list (TERM CONDITION)...` |
    /// | past | `past CONTEXT LIST...` |
    ///
    /// Nodes and contexts are numbered as the claim's patterns determine.
    pub terms: Vec<String>,
    /// The relation: `everywhere PAST`, `agree PAST LIST LIST` or `never PAST CONDITION`.
    pub goals: Vec<String>,
}

impl Certificate {
    /// A certificate that was stored in parts.
    pub fn new(scope: Scope, terms: Vec<String>, goals: Vec<String>) -> Self {
        Self { scope, terms, goals }
    }

    pub(super) fn of(system: &System, scope: Scope, goals: &[Goal]) -> Self {
        let mut writer = Writer::new(system);
        let goals = goals.iter().map(|&goal| writer.goal(goal)).collect();
        Self { scope, terms: writer.rows, goals }
    }

    /// Checks that the claim's own goal is among these, that none fails at the end of a haystack,
    /// and that each asks only for others of them after any letter.
    pub fn check(&self, claim: Claim<'_>, budget: &Budget) -> Result<(), Refusal> {
        if !claim.is_symmetric_on_matches() && self.scope != Scope::default() {
            return Err(Refusal::Claim);
        }
        let mut goals = Goals::new(claim, self.scope, budget)?;
        let mut reader = Reader::new(&mut goals.system);
        for (index, row) in self.terms.iter().enumerate() {
            reader.add(row).ok_or(Refusal::Term(index))??;
        }
        let read = |(index, row): (usize, &String)| reader.goal(row).ok_or(Refusal::Pair(index));
        let given: Vec<_> = self.goals.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        let relation = Arena::of(given.iter().copied());
        if goals.first.is_some_and(|first| !relation.contains(&first)) {
            return Err(Refusal::Claim);
        }
        let (mut next, symbols) = (Vec::new(), goals.symbols.clone());
        for (pair, &goal) in given.iter().enumerate() {
            if !goals.holds_at_end(goal)? {
                return Err(Refusal::Acceptance(pair));
            }
            for &symbol in &symbols {
                goals.next(goal, symbol, &mut next)?;
                if !next.iter().all(|goal| relation.contains(goal)) {
                    let letter = goals.system.alphabet.spell(&[symbol]);
                    return Err(Refusal::Derivatives { pair, letter });
                }
            }
        }
        Ok(())
    }
}
