//! How many of a batch's disagreements are shrunk.
//!
//! Where there are many, most are the same bug again, at the cost of hundreds of new cases each.

use std::time::Duration;

use crate::case::Case;
use crate::check::{CheckError, Disagreement, Stalls, Symptom};
use crate::finding::{Age, Finding, Panel};

/// So many of one symptom on one engine are shrunk, whatever they look like.
const SHRINKS: usize = 2;
/// And so many that are no case of an earlier one's bug, once the campaign fails anyway.
const SHRINKS_AFTER_A_FAILURE: usize = 4;

#[derive(Default)]
pub(super) struct Quota {
    /// The kind of each disagreement that was shrunk, and what it came to.
    shrunk: Vec<(Kind, Option<Finding>)>,
}

/// The engine, the symptom, whether it is a hang, and the age.
type Kind = (usize, Symptom, bool, Age);

pub(super) enum Triaged {
    Found(Box<Finding>),
    Undecided(&'static str),
    NotShrunk,
}

impl Quota {
    /// A hang in `seen` need only be [suspected](Stalls::Suspect). `seems_old` is told whether
    /// the baseline has it too, each time that more is known of that.
    pub(super) fn triage(
        &mut self,
        panel: &mut Panel<'_>,
        case: &Case,
        mut seen: Disagreement,
        index: usize,
        seems_old: impl Fn(bool),
    ) -> Result<Triaged, CheckError> {
        let is_short_of_time = panel.time_for_an_old_bug == Some(Duration::ZERO);
        if seen.is_hang() && !case.asking.must_answer {
            if panel.baseline_stalls_too(case, &seen, index)? {
                seems_old(true);
                if is_short_of_time {
                    return Ok(Triaged::Undecided("a stall on both builds, with no long try"));
                }
            }
            if let Some(finding) = panel.listed_hang(case, &seen, index)? {
                return Ok(Triaged::Found(Box::new(finding)));
            }
            let Some(confirmed) = panel.wrong(case, index)? else {
                return Ok(Triaged::Undecided("a stall that a generous try did not confirm"));
            };
            seen = confirmed;
        }
        let lead = panel.lead(case, seen, index, Stalls::Confirm)?;
        seems_old(lead.age == Age::Old);
        if lead.age == Age::Old && is_short_of_time {
            return Ok(Triaged::NotShrunk);
        }
        let kind = (index, lead.failing.seen.symptom, lead.failing.seen.is_hang(), lead.age);
        let earlier = self.shrunk.iter().filter(|(other, _)| *other == kind);
        let earlier: Vec<_> = earlier.map(|(_, finding)| finding.as_ref()).collect();
        if earlier.len() >= SHRINKS {
            let has_failed = earlier.iter().any(|it| it.is_none_or(|it| it.known.is_none()));
            if lead.age == Age::Old || has_failed && earlier.len() >= SHRINKS_AFTER_A_FAILURE {
                return Ok(Triaged::NotShrunk);
            }
            for finding in earlier.iter().flatten() {
                if panel.is_case_of(&lead, finding)? {
                    return Ok(Triaged::NotShrunk);
                }
            }
        }
        let finding = panel.pursue(lead)?;
        self.shrunk.push((kind, finding.clone().ok()));
        Ok(finding.map_or_else(Triaged::Undecided, |finding| Triaged::Found(Box::new(finding))))
    }
}
