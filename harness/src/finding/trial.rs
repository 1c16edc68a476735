//! One engine's wrong answer, asked again under conditions: for shrinking, and for experiments.

use std::sync::Arc;

use rederive_oracle::Budget;

use super::cure::Cure;
use super::witness::{Testimony, Witness};
use crate::case::{Case, Operation};
use crate::check::{CheckError, Disagreement, Judged, Stalls, Tally, Verdict, judge};
use crate::engine::Engine;
use crate::shrink::{Ending, Failing, bisected, shrink};

/// How often a case is asked again before it counts as flaky, if no answer comes.
const TRIES: usize = 3;

pub(super) struct Trial<'a> {
    pub(super) engine: &'a mut dyn Engine,
    pub(super) tally: &'a mut Tally,
    pub(super) budget: Budget,
}

/// What must stay true of a wrong answer for it to be the same bug.
#[derive(Clone)]
pub(super) enum Condition<'a> {
    Testifies(Arc<Witness>, fn(Testimony) -> bool),
    Resists(&'a [Cure]),
}

/// What an experiment shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    /// It cannot be made, or the engine gave no answer.
    Unclear,
    Persists,
    Cured,
}

/// How to take stalls while looking into `seen`, where there is no time to confirm each.
pub(super) fn hasty(seen: &Disagreement) -> Stalls {
    if seen.is_hang() { Stalls::Believe } else { Stalls::Pass }
}

/// The same where a false stall would mislead.
pub(super) fn careful(seen: &Disagreement) -> Stalls {
    if seen.is_hang() { Stalls::Confirm } else { Stalls::Pass }
}

impl Trial<'_> {
    pub(super) fn judge(&mut self, case: &Case, stalls: Stalls) -> Result<Judged, CheckError> {
        judge(case, self.engine, self.budget, stalls, self.tally)
    }

    /// The verdict, with only those wrong answers counted that meet every condition.
    pub(super) fn verdict(
        &mut self,
        case: &Case,
        stalls: Stalls,
        conditions: &[Condition<'_>],
    ) -> Result<Verdict, CheckError> {
        let mut judged = self.judge(case, stalls)?;
        for condition in conditions {
            let meets: Vec<bool> = match condition {
                _ if judged.wrong.is_empty() => break,
                Condition::Testifies(witness, fits) => {
                    let said = witness.testify(case, &judged.wrong, self.budget, stalls)?;
                    said.into_iter().map(fits).collect()
                }
                Condition::Resists(cures) => {
                    let resists = |seen: &Disagreement| {
                        let failing = Failing::new(case.clone(), seen.clone());
                        Ok(self.best_effect(cures, &failing, stalls)? != Effect::Cured)
                    };
                    judged.wrong.iter().map(resists).collect::<Result<_, CheckError>>()?
                }
            };
            let mut meets = meets.into_iter();
            judged.wrong.retain(|_| meets.next() == Some(true));
        }
        Ok(judged.verdict())
    }

    pub(super) fn repeats(&mut self, failing: &Failing) -> Result<bool, CheckError> {
        // A hang is confirmed before anyone hears of it.
        if failing.seen.is_hang() {
            return Ok(true);
        }
        // An engine that ran out of time on a busy machine has not changed its answer.
        for _ in 0..TRIES {
            let again = self.judge(&failing.case, Stalls::Pass)?;
            if again.wrong.iter().any(|seen| seen.symptom == failing.seen.symptom) {
                return Ok(true);
            } else if !matches!(again.rest, Verdict::Undecided(_)) {
                break;
            }
        }
        Ok(false)
    }

    pub(super) fn shrink(
        &mut self,
        start: Failing,
        ending: Option<Ending>,
        conditions: &[Condition<'_>],
    ) -> Result<Failing, CheckError> {
        let shrunk = self.shrink_hastily(start.clone(), ending, conditions)?;
        if !start.seen.is_hang() {
            return Ok(shrunk);
        }
        Ok(match self.verdict(&shrunk.case, Stalls::Confirm, conditions)? {
            Verdict::Disagree(seen) if seen.is_hang() => Failing::new(shrunk.case, *seen),
            _ => start,
        })
    }

    /// The same, but a hang is not confirmed.
    pub(super) fn shrink_hastily(
        &mut self,
        start: Failing,
        ending: Option<Ending>,
        conditions: &[Condition<'_>],
    ) -> Result<Failing, CheckError> {
        let (can, stalls) = (self.engine.info().abilities.clone(), hasty(&start.seen));
        shrink(start, ending, &can, &mut |case: &Case| self.verdict(case, stalls, conditions))
    }

    /// See [`bisected`].
    pub(super) fn bisected(
        &mut self,
        start: &Failing,
        conditions: &[Condition<'_>],
    ) -> Result<Option<Failing>, CheckError> {
        let can = self.engine.info().abilities.clone();
        bisected(start, &can, &mut |case: &Case| self.verdict(case, Stalls::Pass, conditions))
    }

    pub(super) fn effect(
        &mut self,
        cure: &Cure,
        failing: &Failing,
        stalls: Stalls,
    ) -> Result<Effect, CheckError> {
        let mut effect = Effect::Unclear;
        for (case, operation) in cure.apply(failing, self.engine.info(), self.budget) {
            let Judged { wrong, rest } = self.judge(&case, stalls)?;
            let is_it = |seen: &Disagreement| {
                seen.actual.is_err()
                    || (seen.search, seen.operation) == (failing.seen.search, operation)
            };
            if wrong.iter().any(is_it) {
                effect = Effect::Persists;
            } else if rest == Verdict::Agree
                || self.is_right_alone(case, failing.seen.search, operation, stalls)?
            {
                return Ok(Effect::Cured);
            }
        }
        Ok(effect)
    }

    /// A limit that another question of the case has reached says nothing about this one.
    fn is_right_alone(
        &mut self,
        case: Case,
        search: usize,
        operation: Operation,
        stalls: Stalls,
    ) -> Result<bool, CheckError> {
        if case.searches.len() * case.operations.len() <= 1 {
            return Ok(false);
        }
        let searches = Vec::from_iter(case.searches.get(search).cloned());
        let lone = Case { searches, operations: vec![operation], ..case };
        Ok(self.verdict(&lone, stalls, &[])? == Verdict::Agree)
    }

    /// The effect of whichever of `cures` does the most.
    pub(super) fn best_effect(
        &mut self,
        cures: &[Cure],
        failing: &Failing,
        stalls: Stalls,
    ) -> Result<Effect, CheckError> {
        let mut best = Effect::Unclear;
        for cure in cures {
            best = best.max(self.effect(cure, failing, stalls)?);
            if best == Effect::Cured {
                break;
            }
        }
        Ok(best)
    }

    /// The names of all that cure `failing`.
    pub(super) fn cures(&mut self, failing: &Failing) -> Result<Vec<String>, CheckError> {
        let mut names = Vec::new();
        for cure in Cure::all(failing, self.engine.info()) {
            if self.effect(&cure, failing, hasty(&failing.seen))? == Effect::Cured {
                names.push(cure.to_string());
            }
        }
        Ok(names)
    }
}
