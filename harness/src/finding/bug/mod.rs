//! Whether two cases show the same bug. Groups, known lists, the campaign's quota and the ranking
//! of findings all ask here.
//!
//! A bug is what its cases have in common: the parts that shrinking could not take from them, and
//! the rewrites and switches that make the engine right. One case says little, so a bug with one
//! case is narrow, and each further case drops what was only chance.

mod name;

use std::collections::BTreeSet;

use super::Finding;
use super::cure::Cure;
use super::trial::{Effect, Trial, hasty};
use crate::case::Case;
use crate::check::{CheckError, Disagreement, Symptom};
use crate::engine::Failure;
use crate::shrink::{Failing, Parts, marks};

/// Marks that most often only bring a fault to light.
const CONTEXT: [&str; 5] = ["group", "non-ascii", "bounds", "anchor", "boundary"];

#[derive(Clone, Debug)]
pub(crate) struct Bug {
    cause: Cause,
    /// What every case has.
    parts: Parts,
    /// The part of that which its [siblings](Bug::make_siblings) have too.
    core: Parts,
    cures: Vec<Cure>,
    /// The knobs that every case needs. To turn one off is a cure too.
    knobs: Vec<String>,
    /// What any case has.
    marks: BTreeSet<String>,
    symptoms: BTreeSet<Symptom>,
}

/// Cases that differ in this are never one bug.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Cause {
    manner: &'static str,
    is_unsteady: bool,
    /// See [`Failure::site`].
    site: Option<String>,
}

/// Whether a case still has parts that its bug does not need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Shrunk,
    Unshrunk,
    /// With other parts it shrinks into a case of the bug, so its own may be another spelling.
    ShrinksIntoIt,
    /// It is shrunk, and counts only if it needs the bug's knobs, which then tell the bug.
    BehindItsKnobs,
    /// Its answer comes and goes, so that no experiment can be trusted.
    Unsteady,
}

pub(super) fn manner(seen: &Disagreement) -> &'static str {
    match seen.symptom {
        _ if seen.is_hang() => "hang",
        symptom if symptom >= Symptom::Refusal => symptom.name(),
        _ => "wrong",
    }
}

fn site(seen: &Disagreement) -> Option<&str> {
    let place = seen.actual.as_ref().err().and_then(Failure::site)?;
    place.rsplit("/src/").next()
}

impl Bug {
    /// The bug of one shrunk case.
    pub(super) fn of(
        case: &Case,
        seen: &Disagreement,
        mut cures: Vec<Cure>,
        is_unsteady: bool,
    ) -> Bug {
        // That a case is right without its knob or its operation is in its parts already.
        cures.retain(|cure| match cure {
            Cure::Knob(knob) => !case.tuning.contains(knob),
            other => !matches!(other, Cure::Operation(_)),
        });
        let site = site(seen).map(str::to_owned);
        let parts = Parts::of(case, seen);
        Bug {
            cause: Cause { manner: manner(seen), is_unsteady, site },
            core: parts.clone(),
            parts,
            marks: marks(case).into_iter().map(str::to_owned).collect(),
            symptoms: [seen.symptom].into(),
            cures,
            knobs: case.tuning.clone(),
        }
    }

    pub(crate) fn of_finding(finding: &Finding) -> Bug {
        let cures = finding.evidence.cures.iter().flat_map(|name| name.clone().try_into());
        Bug::of(&finding.case, &finding.seen(), cures.collect(), finding.flaky)
    }

    /// Whether two sets of cases may be one bug: they fail alike, and something cures both or
    /// nothing cures either.
    pub(super) fn can_join(&self, other: &Bug) -> bool {
        self.cause == other.cause
            && (self.has_a_site()
                || self.cures.is_empty() && other.cures.is_empty()
                || self.cures.iter().any(|cure| other.cures.contains(cure)))
    }

    /// Joins this to the first of `bugs` that it can, or adds it to them. Says whether they are
    /// wider for that.
    pub(super) fn join(self, bugs: &mut Vec<Bug>) -> bool {
        let Some(old) = bugs.iter_mut().find(|old| old.can_join(&self)) else {
            bugs.push(self);
            return true;
        };
        let is_wider = !self.parts.has_all(&old.parts)
            || !old.cures.iter().all(|cure| self.cures.contains(cure))
            || self.marks.iter().any(|mark| old.is_foreign(mark))
            || !self.symptoms.is_subset(&old.symptoms);
        old.parts = old.parts.shared_with(&self.parts);
        old.core = old.parts.clone();
        old.cures.retain(|cure| self.cures.contains(cure));
        old.knobs.retain(|knob| self.knobs.contains(knob));
        old.marks.extend(self.marks);
        old.symptoms.extend(self.symptoms);
        is_wider
    }

    /// Says that `bugs` are one, though no cure joins them, as an entry does of its examples. A part
    /// that one of them does without is then not needed where a cure or a site tells the bug. Nor
    /// is one of `chance`, which a case that fails in another way does without.
    pub(super) fn make_siblings(bugs: &mut [Bug], chance: &Parts) {
        let core = Parts::shared_by(bugs.iter().map(|bug| &bug.parts)).without(chance);
        bugs.iter_mut().for_each(|bug| bug.core = core.clone());
    }

    pub(super) fn has_a_site(&self) -> bool {
        self.cause.site.is_some()
    }

    fn is_foreign(&self, mark: &str) -> bool {
        !self.marks.contains(mark) && !CONTEXT.contains(&mark)
    }

    /// Whether `failing`, which has `parts`, is a case of this bug.
    pub(super) fn includes(
        &self,
        (failing, parts): (&Failing, &Parts),
        form: Form,
        trial: &mut Trial<'_>,
    ) -> Result<bool, CheckError> {
        let Failing { case, seen } = failing;
        let has_knobs =
            !self.knobs.is_empty() && self.knobs.iter().all(|it| case.tuning.contains(it));
        if self.cause.manner != manner(seen)
            || form == Form::BehindItsKnobs && !has_knobs
            || self.cause.is_unsteady != (form == Form::Unsteady)
            || form != Form::ShrinksIntoIt && !parts.has_all(&self.core)
        {
            return Ok(false);
        }
        if site(seen).is_some() || self.has_a_site() {
            return Ok(site(seen) == self.cause.site.as_deref());
        }
        // Any part may be what takes a case past a limit on size.
        let counts_marks = form == Form::Shrunk && !self.parts.has("large");
        let foreign = marks(case).into_iter().filter(|mark| self.is_foreign(mark)).count();
        if counts_marks && foreign > 1 {
            return Ok(false);
        }
        // A rewrite may lead into another bug, so most must cure it, not all.
        let (mut cured, mut persists) = (0, 0);
        for cure in &self.cures {
            match trial.effect(cure, failing, hasty(seen))? {
                Effect::Cured => cured += 1,
                Effect::Persists => persists += 1,
                Effect::Unclear => {}
            }
        }
        if cured + persists > 0 {
            return Ok(cured > persists);
        }
        let looks_alike = self.symptoms.contains(&seen.symptom) && (foreign == 0 || !counts_marks);
        Ok(match form {
            Form::BehindItsKnobs => looks_alike,
            _ => parts.has_all(&self.parts) && (form != Form::Shrunk || looks_alike),
        })
    }

    /// How much a case must have to be one of this bug.
    pub(super) fn narrowness(&self) -> usize {
        self.parts.len() + self.cures.len()
    }

    /// From 0 for the same parts, symptom and cause, to 1 for nothing in common.
    pub(crate) fn distance(&self, other: &Bug) -> f64 {
        let causes = [self.symptoms == other.symptoms, self.can_join(other)];
        let shared = self.parts.shared_with(&other.parts).len();
        let all = self.parts.len() + other.parts.len() - shared + causes.len();
        1.0 - (shared + causes.into_iter().filter(|&same| same).count()) as f64 / all as f64
    }
}
