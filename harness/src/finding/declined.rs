//! An engine that gives up on a question which its baseline answers.

use super::Panel;
use super::baseline::Testimony;
use super::trial::Condition;
use crate::case::Case;
use crate::check::{CheckError, Disagreement, Stalls};

impl Panel<'_> {
    /// One of the `declined` questions of `case` that the baseline answers, as a case that demands
    /// an answer. Each build has a second try in a fresh process, since a limit on time or on the
    /// stack is met by chance.
    pub(crate) fn answered_by_baseline(
        &mut self,
        case: &Case,
        declined: u64,
        index: usize,
    ) -> Result<Option<(Case, Disagreement)>, CheckError> {
        let Some(baseline) = self.known.baseline_for(&*self.engines[index]) else {
            return Ok(None);
        };
        if baseline.ask(self.budget, |it| it.judge(case, Stalls::Pass))?.declined >= declined {
            return Ok(None);
        }
        let mut case = case.clone();
        case.asking.must_answer = true;
        let (answers, trial): (Condition, _) =
            ((baseline.clone(), |it| *it == Testimony::Right), &mut self.trial(index));
        let conditions = std::slice::from_ref(&answers);
        let Some(seen) = trial.judge_under(&case, Stalls::Suspect, conditions)?.wrong.pop() else {
            return Ok(None);
        };
        let case = case.alone(seen.search, seen.operation);
        trial.engine.restart();
        baseline.ask(trial.budget, |it| {
            it.engine.restart();
            Ok(())
        })?;
        let seen = trial.judge_under(&case, Stalls::Confirm, conditions)?.wrong.pop();
        Ok(seen.map(|seen| (case, seen)))
    }
}
