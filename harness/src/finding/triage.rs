//! From a disagreement to a finding: shrunk, recognised, held against the baseline, and named.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rederive_oracle::Budget;

use super::baseline::{Age, Testimony, Witness};
use super::bug::Form;
use super::cure::Cure;
use super::group::kin;
use super::known::{BASELINE, Entry, rules};
use super::record::Tries;
use super::steady::Steadiness;
use super::trial::{Condition, Sighting, Trial, careful};
use super::{Finding, KnownList};
use crate::case::{Case, Search};
use crate::check::{CheckError, Disagreement, Stalls, Tally, Verdict};
use crate::engine::{Engine, EngineInfo, newest_release};
use crate::shrink::{Failing, Material};

/// What the second reference may spend on a bug that will be excused anyway: about a second.
const FOR_A_KNOWN_BUG: Budget = Budget::new(100_000, 16_000_000);

// Why a disagreement stays undecided.
const UNCONFIRMED: &str = "the naive matcher cannot confirm a disagreement within its budget";
const IN_DOUBT: &str = "a wrong answer that never came again, where the baseline has one like it";

/// A finding, or why a disagreement stays undecided.
pub(crate) type Pursued = Result<Finding, &'static str>;

/// The shrunk finding for `case` on engine number `index`.
///
/// `None` if the engine gets the case right, or if the naive matcher cannot confirm within the
/// budget that it does not.
pub(crate) fn triage(
    case: &Case,
    engines: &mut [Box<dyn Engine>],
    index: usize,
    known: &KnownList,
    budget: Budget,
) -> Result<Option<Finding>, CheckError> {
    let mut panel = Panel::new(engines, known, budget);
    panel.wrong(case, index)?.map_or(Ok(None), |seen| panel.look_into(case, seen, index))
}

/// What a runner asks its engine before the handshake, if the engine broke on that.
pub(crate) fn failed_probe(engine: &EngineInfo) -> Option<Case> {
    let pattern = engine.abilities.failed_probe.then(|| r"\p{L}".parse().ok())??;
    let searches = ["a", "\u{870}", "\u{105C0}", "\u{323B0}"].map(Search::new).into();
    Some(Case { searches, ..Case::new(pattern, "") })
}

/// The engines of a command, ready to look into a disagreement of one of them.
pub(crate) struct Panel<'a> {
    pub(super) engines: &'a mut [Box<dyn Engine>],
    pub(super) known: &'a KnownList,
    pub(super) budget: Budget,
    /// What each engine has been asked here.
    pub(crate) tallies: Vec<Tally>,
    /// When shrinking must stop.
    pub(crate) deadline: Option<Instant>,
    /// How long it may go on once the baseline has passed the wrong answer, and when that was.
    pub(crate) time_for_an_old_bug: Option<Duration>,
    pub(crate) old_since: Option<Instant>,
}

/// A wrong answer as far as it has been looked into.
#[derive(Clone)]
pub(crate) struct Lead<'a> {
    /// The engine's place on the panel.
    pub(super) index: usize,
    pub(crate) failing: Failing,
    pub(crate) age: Age,
    /// The entry that passes it, or else one that it looks like.
    pub(super) entry: Option<&'a Entry>,
    pub(super) hint: Option<&'a Entry>,
    /// What other builds say of it. Shrinking keeps that true, so that it stays on its bug.
    pub(super) conditions: Vec<Condition>,
    /// The newest release, if the engine is an older one and that is right.
    pub(super) mended_in: Option<Arc<Witness>>,
    /// The case as it came, and the last that shrinking passed through.
    pub(super) trail: Vec<Sighting>,
    is_flaky: bool,
    /// Whether nothing can tell if it is new: see [`IN_DOUBT`].
    is_in_doubt: bool,
    tries: Option<Tries>,
}

impl<'a> Panel<'a> {
    pub(crate) fn new(
        engines: &'a mut [Box<dyn Engine>],
        known: &'a KnownList,
        budget: Budget,
    ) -> Self {
        let tallies = vec![Tally::default(); engines.len()];
        let (deadline, time_for_an_old_bug, old_since) = (None, None, None);
        Self { engines, known, budget, tallies, deadline, time_for_an_old_bug, old_since }
    }

    /// The shrunk finding. It goes to the first engine of the same code that has it too.
    ///
    /// `seen` must be the engine's latest answer. Another wrong one to `case` is taken in its
    /// place if only that is new.
    pub(crate) fn look_into(
        &mut self,
        case: &Case,
        seen: Disagreement,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let lead = self.lead(case, seen, index, Stalls::Confirm)?;
        Ok(self.pursue(lead)?.ok())
    }

    /// The same, but the case stays as it is. It gets the labels of the one that it shrinks to.
    pub(crate) fn describe(
        &mut self,
        case: &Case,
        seen: Disagreement,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let mut lead = self.lead(case, seen, index, Stalls::Confirm)?;
        if lead.age == Age::New || self.known.for_engine(self.engines[index].info()).count() > 0 {
            let Lead { entry, hint, age, tries, .. } = self.investigate(lead.clone())?.0;
            lead = Lead { entry, hint, age, tries, ..lead };
        }
        lead.is_flaky = lead.entry.is_none() && !self.trial(index).is_steady(&lead.failing)?;
        let cures = self.cures(&lead)?;
        self.finding(lead, &cures)
    }

    /// `seen`, with what other builds say of it. `stalls` is how to take one if it is a hang.
    pub(crate) fn lead(
        &mut self,
        case: &Case,
        mut seen: Disagreement,
        index: usize,
        stalls: Stalls,
    ) -> Result<Lead<'a>, CheckError> {
        let (baseline, trial) =
            (self.known.baseline_for(&*self.engines[index]), &mut self.trial(index));
        let (history, stalls) =
            (trial.engine.history(), if seen.is_hang() { stalls } else { Stalls::Pass });
        let (mut age, mut conditions) = (Age::Unasked, Vec::new());
        if let Some(witness) = baseline {
            let differs: fn(&Testimony) -> bool = match case.asking.must_answer {
                true => |it| *it == Testimony::Right,
                false => |it| *it != Testimony::SameWrongAnswer,
            };
            (age, conditions) = (Age::New, vec![(witness.clone(), differs)]);
            if !trial.meets(case, &seen, stalls, &conditions[0])? {
                match trial.judge_under(case, stalls, &conditions)?.verdict() {
                    Verdict::Disagree(new) => seen = *new,
                    _ => {
                        age = Age::Old;
                        conditions = vec![(witness, |it| *it == Testimony::SameWrongAnswer)];
                    }
                }
            }
        }
        let failing = Failing::new(case.clone(), seen);
        let trail = vec![Sighting { failing: failing.clone(), history }];
        let (entry, hint, mended_in, tries) = (None, None, None, None);
        Ok(Lead {
            index,
            failing,
            age,
            entry,
            hint,
            conditions,
            mended_in,
            trail,
            is_flaky: false,
            is_in_doubt: false,
            tries,
        })
    }

    /// Whether the baseline misses the usual time too. To confirm both stalls takes many seconds,
    /// and nearly always shows an old hang or none.
    pub(crate) fn baseline_stalls_too(
        &mut self,
        case: &Case,
        seen: &Disagreement,
        index: usize,
    ) -> Result<bool, CheckError> {
        let Some(baseline) = self.known.baseline_for(&*self.engines[index]) else {
            return Ok(false);
        };
        let is_alike: Condition = (baseline, |it| *it == Testimony::SameWrongAnswer);
        let stalls = self.trial(index).meets(case, seen, Stalls::Suspect, &is_alike)?;
        self.old_since = stalls.then(Instant::now);
        Ok(stalls)
    }

    pub(crate) fn pursue(&mut self, lead: Lead<'a>) -> Result<Pursued, CheckError> {
        let (mut lead, steadiness) = self.investigate(lead)?;
        if lead.is_in_doubt {
            return Ok(Err(IN_DOUBT));
        }
        let is_open = lead.entry.is_none() && lead.age != Age::Old;
        let index = lead.index;
        if is_open && self.trial(index).is_late() && (lead.is_flaky || self.may_be_listed(&lead)) {
            let finding = Finding::untriaged(lead.failing, self.engines[index].info(), self.budget);
            return Ok(finding.ok_or(UNCONFIRMED));
        }
        let (mut cures, mut variants) = (self.cures(&lead)?, Vec::new());
        if steadiness == Steadiness::Steady && lead.entry.is_none() {
            cures = self.make_plainest(&mut lead, cures, &mut variants)?;
        }
        if is_open && !lead.is_flaky {
            variants.extend(self.wrong_relatives(&lead, &cures)?);
        }
        let mut finding = self.finding(lead, &cures)?;
        if let Some(Finding { group, evidence, .. }) = &mut finding {
            let named = variants.into_iter().map(|it| Finding { group: group.clone(), ..it });
            evidence.variants = named.collect();
        }
        Ok(finding.ok_or(UNCONFIRMED))
    }

    /// Shrinks `lead` within its own parts, and finds out whether it is known.
    fn investigate(&mut self, mut lead: Lead<'a>) -> Result<(Lead<'a>, Steadiness), CheckError> {
        let index = lead.index;
        self.hurry_if_old(&lead);
        self.ask_newest_release(&mut lead)?;
        if rules::recognise(self, &mut lead)? {
            return Ok((lead, Steadiness::Steady));
        }
        let repeats = self.trial(index).repeats(&lead.failing)?;
        if repeats && !self.recognise_if_large(&mut lead)? {
            self.shrink(&mut lead, Material::OwnParts)?;
            if let Some(theirs) = self.among_kin(&lead)? {
                return self.investigate(theirs);
            }
            let baseline = self.known.baseline_for(&*self.engines[index]);
            if let Some(baseline) = baseline.filter(|_| lead.age == Age::Old) {
                baseline.has_shown(&lead.failing);
            }
            self.recognise_shrunk(&mut lead)?;
        }
        // A case of a bug that needs a hot pattern is of no use without the searches that heat it.
        let is_whole = lead.entry.is_some_and(|entry| !entry.may_need_earlier_searches());
        if is_whole || lead.age == Age::Old {
            lead.is_flaky = !repeats;
            return Ok((lead, Steadiness::Steady));
        }
        let last = lead.trail.iter().rfind(|it| it.failing.case == lead.failing.case);
        let history = last.map(|it| it.history.clone()).unwrap_or_default();
        let shrunk = Sighting { failing: lead.failing.clone(), history };
        let (failing, steadiness) = self.trial(index).settle([&shrunk, &lead.trail[0]])?;
        lead.failing = failing;
        lead.is_flaky = matches!(steadiness, Steadiness::Unsteady | Steadiness::Lost);
        self.cross_examine(&mut lead, steadiness)?;
        self.hurry_if_old(&lead);
        if lead.is_flaky && (self.recognise(&mut lead, Form::Unsteady)? || lead.age == Age::Old) {
            return Ok((lead, steadiness));
        }
        let Lead { failing, conditions, .. } = &mut lead;
        *failing = self.trial(index).shrink_settled(failing.clone(), steadiness, conditions)?;
        if steadiness != Steadiness::Steady || lead.age == Age::Old {
            let form = if lead.is_flaky { Form::Unsteady } else { Form::Shrunk };
            self.recognise(&mut lead, form)?;
        }
        Ok((lead, steadiness))
    }

    fn hurry_if_old(&mut self, lead: &Lead<'_>) {
        if let (Age::Old, Some(time)) = (lead.age, self.time_for_an_old_bug) {
            let end = *self.old_since.get_or_insert_with(Instant::now) + time;
            self.deadline = Some(self.deadline.map_or(end, |deadline| deadline.min(end)));
        }
    }

    pub(super) fn shrink(
        &mut self,
        lead: &mut Lead<'a>,
        material: Material,
    ) -> Result<(), CheckError> {
        let Lead { index, failing, conditions, trail, .. } = lead;
        *failing = self.trial(*index).shrink(failing.clone(), material, conditions, trail)?;
        Ok(())
    }

    fn ask_newest_release(&mut self, lead: &mut Lead<'a>) -> Result<(), CheckError> {
        let trial = &mut self.trial(lead.index);
        let info = trial.engine.info();
        let Some(newest) = Witness::among(newest_release(info), info) else { return Ok(()) };
        let Failing { case, seen } = &lead.failing;
        let is_right: Condition = (newest.clone(), |it| *it == Testimony::Right);
        if trial.meets(case, seen, careful(seen), &is_right)? {
            lead.conditions.push(is_right);
            lead.mended_in = Some(newest);
        } else {
            lead.conditions.push((newest, |it| *it != Testimony::Right));
        }
        Ok(())
    }

    /// Before it is called a regression, the baseline has every chance to show it too.
    fn cross_examine(
        &mut self,
        lead: &mut Lead<'a>,
        steadiness: Steadiness,
    ) -> Result<(), CheckError> {
        let Some(baseline) = self.known.baseline_for(&*self.engines[lead.index]) else {
            return Ok(());
        };
        let is_lost_answer = steadiness == Steadiness::Lost && lead.failing.seen.actual.is_ok();
        if is_lost_answer && baseline.has_its_like(&lead.failing, self.budget)? {
            lead.is_in_doubt = true;
        } else if !lead.failing.seen.is_hang() {
            let (case, own) = ((&lead.failing, !lead.is_flaky), &mut self.trial(lead.index));
            let (age, tries) = baseline.cross_examine(case, &lead.trail, own)?;
            (lead.age, lead.tries) = (age, Some(tries));
        }
        Ok(())
    }

    /// The same bug on an engine of the same code that stands better for it.
    pub(super) fn among_kin(&mut self, lead: &Lead<'a>) -> Result<Option<Lead<'a>>, CheckError> {
        let (index, Failing { case, seen }) = (lead.index, &lead.failing);
        for other in (0..self.engines.len()).filter(|&other| other != index) {
            if kin(&self.engines[other].info().name) != kin(&self.engines[index].info().name)
                || (other > index && case.tuning.is_empty())
                || !case.asking.is_plain()
            {
                continue;
            }
            let mut case = self.trial(other).asking_all(case);
            // A knob often only steers the search to an engine that has the bug on its own.
            case.tuning.retain(|_| other < index);
            if let Verdict::Disagree(seen) =
                self.trial(other).judge(&case, careful(seen))?.verdict()
            {
                let theirs = self.lead(&case, *seen, other, Stalls::Confirm)?;
                if theirs.age == lead.age {
                    return Ok(Some(theirs));
                }
            }
        }
        Ok(None)
    }

    pub(crate) fn trial(&mut self, index: usize) -> Trial<'_> {
        let (engine, tally) = (&mut *self.engines[index], &mut self.tallies[index]);
        Trial { engine, tally, budget: self.budget, deadline: self.deadline }
    }

    pub(crate) fn wrong(
        &mut self,
        case: &Case,
        index: usize,
    ) -> Result<Option<Disagreement>, CheckError> {
        Ok(Disagreement::plainest(self.trial(index).judge(case, Stalls::Confirm)?.wrong))
    }

    /// They are not sought for a listed bug, and an unsteady answer makes them meaningless.
    pub(super) fn cures(&mut self, lead: &Lead<'a>) -> Result<Vec<Cure>, CheckError> {
        match lead.entry.is_none() && !lead.is_flaky {
            true => self.trial(lead.index).cures(&lead.failing),
            false => Ok(Vec::new()),
        }
    }

    pub(super) fn finding(
        &mut self,
        lead: Lead<'a>,
        cures: &[Cure],
    ) -> Result<Option<Finding>, CheckError> {
        let Lead { index, failing, mut age, entry, .. } = lead;
        if entry.is_some() && age == Age::New && lead.tries.is_none() {
            // The summary names what a list passes and the baseline gets right, and only that.
            let is_right: Condition = (lead.conditions[0].0.clone(), |it| *it == Testimony::Right);
            for _ in 0..if failing.seen.is_hang() { 0 } else { 3 } {
                if !self.trial(index).meets(
                    &failing.case,
                    &failing.seen,
                    Stalls::Pass,
                    &is_right,
                )? {
                    age = Age::Old;
                }
            }
        }
        let most = if entry.is_some() || age == Age::Old { FOR_A_KNOWN_BUG } else { self.budget };
        let budget =
            Budget::new(self.budget.states.min(most.states), self.budget.steps.min(most.steps));
        let right_with = self.trial(index).in_words(cures, &failing)?;
        let Some(mut finding) = self.confirmed(failing, index, budget)? else { return Ok(None) };
        let as_before = (age == Age::Old).then_some(BASELINE);
        finding.known = entry.map(|entry| entry.id.as_str()).or(as_before).map(str::to_owned);
        finding.flaky = lead.is_flaky;
        let evidence = &mut finding.evidence;
        evidence.looks_like = lead.hint.filter(|_| entry.is_none()).map(|it| it.id.clone());
        evidence.cures = cures.iter().map(Cure::to_string).collect();
        evidence.right_with = right_with;
        evidence.mended_in = lead.mended_in.map(|release| release.info.version.clone());
        (evidence.is_regression, evidence.tries) = (age == Age::New, lead.tries);
        Ok(Some(finding.named()))
    }
}
