//! What other releases say of a wrong answer. Shrinking keeps it true, so that one bug cannot turn
//! into another.

use std::sync::Arc;

use super::KnownList;
use super::trial::{Condition, Trial, careful};
use super::witness::{self, Testimony, Witness};
use crate::case::Case;
use crate::check::{CheckError, Disagreement, Stalls, Verdict};
use crate::engine::EngineInfo;
use crate::shrink::Failing;

/// How a wrong answer stands to the baseline, or on a checkout to the last release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Age {
    /// The engine has no baseline and is no checkout.
    Unasked,
    /// That engine gives the same wrong answer.
    Old,
    New,
}

/// A wrong answer before it is shrunk.
#[derive(Clone)]
pub(super) struct Suspect {
    pub(super) failing: Failing,
    pub(super) age: Age,
    /// The witness to its age.
    condition: Option<Condition<'static>>,
}

impl Suspect {
    /// `seen`, or another wrong answer to `case` if that one is new and `seen` is not.
    pub(super) fn pick(
        case: &Case,
        seen: Disagreement,
        known: &KnownList,
        trial: &mut Trial<'_>,
    ) -> Result<Suspect, CheckError> {
        Self::pick_taking(careful(&seen), case, seen, known, trial)
    }

    pub(super) fn pick_taking(
        stalls: Stalls,
        case: &Case,
        seen: Disagreement,
        known: &KnownList,
        trial: &mut Trial<'_>,
    ) -> Result<Suspect, CheckError> {
        let suspect = |seen, age, condition| Suspect {
            failing: Failing::new(case.clone(), seen),
            age,
            condition,
        };
        let engine = trial.engine.info();
        let Some(witness) = predecessor(engine, known) else {
            // Where the last release cannot be run, it confirms no built-in entry.
            let age = if needs_last_release(engine, known) { Age::New } else { Age::Unasked };
            return Ok(suspect(seen, age, None));
        };
        let differs =
            [Condition::Testifies(witness.clone(), |it| it != Testimony::SameWrongAnswer)];
        if let Verdict::Disagree(new) = trial.verdict(case, stalls, &differs)? {
            return Ok(suspect(*new, Age::New, differs.into_iter().next()));
        }
        // An answer that the engine does not repeat is not old for that.
        let said = witness.testify(case, std::slice::from_ref(&seen), trial.budget, stalls)?;
        Ok(match said[..] {
            [Testimony::SameWrongAnswer] => {
                let shares = Condition::Testifies(witness, |it| it == Testimony::SameWrongAnswer);
                suspect(seen, Age::Old, Some(shares))
            }
            _ => suspect(seen, Age::New, differs.into_iter().next()),
        })
    }

    pub(super) fn conditions(&self, mending: &Mending) -> Vec<Condition<'static>> {
        let wrong = mending
            .last_wrong
            .clone()
            .map(|it| Condition::Testifies(it, |it| it != Testimony::Right));
        let right = mending
            .first_right
            .clone()
            .map(|it| Condition::Testifies(it, |it| it == Testimony::Right));
        [self.condition.clone(), wrong, right].into_iter().flatten().collect()
    }
}

/// The engine that decides what is old on `engine`. Only the first call may have to build it.
pub(crate) fn predecessor(engine: &EngineInfo, known: &KnownList) -> Option<Arc<Witness>> {
    let last = || needs_last_release(engine, known).then(|| witness::last_release(engine))?;
    known.baseline_for(engine).or_else(last)
}

fn needs_last_release(engine: &EngineInfo, known: &KnownList) -> bool {
    witness::is_checkout(engine) && known.has_built_in_for(engine)
}

/// Where a wrong answer ends, among the later releases that are at hand.
#[derive(Default)]
pub(super) struct Mending {
    last_wrong: Option<Arc<Witness>>,
    pub(super) first_right: Option<Arc<Witness>>,
}

impl Mending {
    pub(super) fn of(failing: &Failing, trial: &Trial<'_>) -> Result<Mending, CheckError> {
        let (mut mending, seen) = (Mending::default(), std::slice::from_ref(&failing.seen));
        for release in witness::later_releases(trial.engine.info()) {
            match release.testify(&failing.case, seen, trial.budget, careful(&failing.seen))?[..] {
                [Testimony::Right] => return Ok(Mending { first_right: Some(release), ..mending }),
                [Testimony::Silent] => {}
                _ => mending.last_wrong = Some(release),
            }
        }
        Ok(mending)
    }
}
