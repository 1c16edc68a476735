//! Other cases of a new bug. What only some of its cases have, the bug does not need, so an entry
//! that is made of them recognises more than its own example.

use super::baseline::Age;
use super::bug::{Bug, Form};
use super::cure::Cure;
use super::triage::Lead;
use super::{Finding, Panel};
use crate::check::{CheckError, Stalls, Symptom, Verdict};
use crate::shrink::{Failing, Material, Parts, relatives};

fn bug(lead: &Lead<'_>, cures: &[Cure]) -> Bug {
    Bug::of(&lead.failing.case, &lead.failing.seen, cures.to_vec(), false)
}

impl<'a> Panel<'a> {
    /// Goes on to the simplest case of any parts, if that may be the same bug, and gives its cures.
    /// The case before it is added to `variants`.
    pub(super) fn make_plainest(
        &mut self,
        lead: &mut Lead<'a>,
        cures: Vec<Cure>,
        variants: &mut Vec<Finding>,
    ) -> Result<Vec<Cure>, CheckError> {
        let mut plainest = lead.clone();
        self.shrink(&mut plainest, Material::AnyParts)?;
        if plainest.failing.case == lead.failing.case {
            return Ok(cures);
        }
        let theirs = self.cures(&plainest)?;
        // It must not be shown as a bug that is listed, or that only a used process has.
        if !bug(lead, &cures).can_join(&bug(&plainest, &theirs))
            || self.recognise(&mut plainest, Form::Shrunk)?
            || lead.age != Age::Old && !self.trial(lead.index).is_steady(&plainest.failing)?
        {
            return Ok(cures);
        }
        variants.extend(self.finding(std::mem::replace(lead, plainest), &cures)?);
        Ok(theirs)
    }

    /// The [`relatives`] of `lead` that go wrong as it does, and lack a part that the others share.
    pub(super) fn wrong_relatives(
        &mut self,
        lead: &Lead<'a>,
        cures: &[Cure],
    ) -> Result<Vec<Finding>, CheckError> {
        let Failing { case, seen } = &lead.failing;
        let (own, mut shared, mut found) = (bug(lead, cures), Parts::of(case, seen), Vec::new());
        // Each try of these takes a new process.
        let is_dear = seen.symptom == Symptom::Crash
            && seen.actual.as_ref().is_err_and(|it| it.panic_place().is_none());
        for choices in relatives(case).into_iter().filter(|_| !is_dear) {
            for case in choices {
                let judged =
                    self.trial(lead.index).judge_under(&case, Stalls::Pass, &lead.conditions)?;
                let Verdict::Disagree(seen) = judged.verdict() else { continue };
                let (parts, mut relative) = (Parts::of(&case, &seen), lead.clone());
                if parts.has_all(&shared) {
                    continue;
                }
                relative.failing = Failing::new(case, *seen);
                let theirs = self.cures(&relative)?;
                if own.can_join(&bug(&relative, &theirs)) {
                    shared = shared.shared_with(&parts);
                    found.extend(self.finding(relative, &theirs)?);
                    break;
                }
            }
        }
        Ok(found)
    }
}
