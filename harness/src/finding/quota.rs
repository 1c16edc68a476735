//! How many of a batch's disagreements are shrunk.
//!
//! Its cases are alike, so most are the same bug again, at the cost of hundreds of new cases each.

use super::history::{Age, Suspect};
use super::trial::{Effect, hasty};
use super::{Finding, Panel};
use crate::case::Case;
use crate::check::{CheckError, Disagreement, Symptom};

/// Of one symptom, on one engine.
const SHRINKS: usize = 2;
/// The same where all so far were known bugs, whose cures leave the next one wrong.
const SHRINKS_IN_DOUBT: usize = 6;

#[derive(Default)]
pub(crate) struct Quota {
    /// The kind of each disagreement that was shrunk, and the known bug that it came to.
    shrunk: Vec<(Kind, Option<String>)>,
}

/// The engine, the symptom, whether it is a hang, and the age.
type Kind = (usize, Symptom, bool, Age);

pub(crate) enum Triaged {
    Found(Box<Finding>),
    Undecided(&'static str),
    NotShrunk,
}

impl Quota {
    /// A hang in `seen` need only be [suspected](crate::check::Stalls::Suspect).
    pub(crate) fn triage(
        &mut self,
        panel: &mut Panel<'_>,
        case: &Case,
        mut seen: Disagreement,
        index: usize,
    ) -> Result<Triaged, CheckError> {
        if seen.is_hang() {
            if let Some(finding) = panel.known_hang(case, &seen, index)? {
                return Ok(Triaged::Found(Box::new(finding)));
            }
            let Some(confirmed) = panel.wrong(case, index)? else {
                return Ok(Triaged::Undecided("a stall that a generous try did not confirm"));
            };
            seen = confirmed;
        }
        let suspect = Suspect::pick(case, seen, panel.known, &mut panel.trial(index))?;
        let seen = &suspect.failing.seen;
        let kind = (index, seen.symptom, seen.is_hang(), suspect.age);
        let earlier = self.shrunk.iter().filter(|(other, _)| *other == kind);
        let ids: Vec<_> = earlier.map(|(_, id)| id.as_deref()).collect();
        if ids.len() >= SHRINKS {
            // With a new finding the campaign fails anyway, and what is old cannot fail it.
            if ids.len() >= SHRINKS_IN_DOUBT || ids.contains(&None) || suspect.age == Age::Old {
                return Ok(Triaged::NotShrunk);
            }
            for entry in panel.known.entries().iter().filter(|it| ids.contains(&Some(&it.id))) {
                let effect =
                    panel.trial(index).best_effect(&entry.cures, &suspect.failing, hasty(seen))?;
                if effect == Effect::Cured || entry.cures.is_empty() {
                    return Ok(Triaged::NotShrunk);
                }
            }
        }
        let outcome = panel.pursue(suspect, index);
        let known = outcome.as_ref().ok().and_then(|found| found.as_ref()?.known.clone());
        self.shrunk.push((kind, known));
        let reason = "the naive matcher cannot confirm a disagreement within its budget";
        Ok(outcome?.map_or(Triaged::Undecided(reason), |finding| Triaged::Found(Box::new(finding))))
    }
}
