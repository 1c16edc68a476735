//! Whether a finding is a known bug: it must look like one, and the evidence must bear that out.

use super::history::{Age, Mending};
use super::known::{Entry, KnownList};
use super::trial::{Effect, Trial, careful, hasty};
use crate::check::{CheckError, Stalls, Verdict};
use crate::shrink::Failing;

/// The first entry that `failing` is a case of. The rules describe shrunk cases.
pub(super) fn entry<'k>(
    known: &'k KnownList,
    failing: &Failing,
    age: Age,
    mending: &Mending,
    trial: &mut Trial<'_>,
) -> Result<Option<&'k Entry>, CheckError> {
    let engine = trial.engine.info().clone();
    let alike = known.entries().iter().filter(|entry| entry.fits(&engine, failing));
    first_that_holds(alike, failing, age, mending, careful(&failing.seen), trial)
}

/// The same for a case that still has parts which its bug does not need. Only a cure can tell.
pub(super) fn entry_unshrunk<'k>(
    known: &'k KnownList,
    failing: &Failing,
    age: Age,
    mending: &Mending,
    trial: &mut Trial<'_>,
) -> Result<Option<&'k Entry>, CheckError> {
    let engine = trial.engine.info().clone();
    let alike = known.entries().iter().filter(|entry| entry.may_be_in(&engine, failing));
    first_that_holds(alike, failing, age, mending, hasty(&failing.seen), trial)
}

fn first_that_holds<'k>(
    entries: impl Iterator<Item = &'k Entry>,
    failing: &Failing,
    age: Age,
    mending: &Mending,
    stalls: Stalls,
    trial: &mut Trial<'_>,
) -> Result<Option<&'k Entry>, CheckError> {
    for entry in entries {
        let holds = match age {
            Age::Old => true,
            Age::New if entry.is_built_in => false,
            _ if entry.goes_by_looks => true,
            _ => is_borne_out(entry, failing, mending, stalls, trial)?,
        };
        if holds {
            return Ok(Some(entry));
        }
    }
    Ok(None)
}

fn is_borne_out(
    entry: &Entry,
    failing: &Failing,
    mending: &Mending,
    stalls: Stalls,
    trial: &mut Trial<'_>,
) -> Result<bool, CheckError> {
    let engine = trial.engine.info();
    // A release that has the listed bug would not get a case of it right.
    let is_mended_early =
        mending.first_right.as_ref().is_some_and(|it| entry.was_seen_on(&it.info));
    if is_mended_early || (entry.cures.is_empty() && !entry.needs_no_cure(engine, failing)) {
        return Ok(false);
    }
    let may_be_gone = entry.example_is_for(engine) && !entry.was_seen_on(engine);
    if may_be_gone && trial.verdict(&entry.example, hasty(&failing.seen), &[])? == Verdict::Agree {
        return Ok(false);
    }
    Ok((entry.cures.is_empty()
        || trial.best_effect(&entry.cures, failing, stalls)? == Effect::Cured)
        && trial.best_effect(&entry.persists, failing, stalls)? != Effect::Cured)
}
