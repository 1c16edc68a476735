//! From a disagreement to a finding: repeated, shrunk, recognised and named.

use rederive_oracle::Budget;

use super::group::{self, kin};
use super::history::{Age, Mending, Suspect};
use super::known::{BASELINE, Entry};
use super::trial::{Trial, careful};
use super::{Finding, KnownList, cause, excuse};
use crate::case::{Case, Search};
use crate::check::{CheckError, Disagreement, Stalls, Symptom, Tally, Verdict};
use crate::engine::{Engine, EngineInfo};
use crate::shrink::{Ending, Failing};

/// What the second reference may spend on a bug that will be excused anyway: about a second.
const FOR_A_KNOWN_BUG: Budget = Budget::new(100_000, 16_000_000);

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

/// As [`triage`], but the case stays as it is. It gets the label of the finding that it shrinks to.
pub(crate) fn describe(
    case: &Case,
    engines: &mut [Box<dyn Engine>],
    index: usize,
    known: &KnownList,
    budget: Budget,
) -> Result<Option<Finding>, CheckError> {
    let mut panel = Panel::new(engines, known, budget);
    let failing = panel.wrong(case, index)?.map(|seen| Failing::new(case.clone(), seen));
    failing.map_or(Ok(None), |failing| panel.describe(failing, index))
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
}

/// A wrong answer as far as it has been looked into.
pub(super) struct Lead<'a> {
    /// The engine's place on the panel.
    index: usize,
    pub(super) suspect: Suspect,
    mending: Mending,
    pub(super) entry: Option<&'a Entry>,
    is_flaky: bool,
}

impl<'a> Panel<'a> {
    pub(crate) fn new(
        engines: &'a mut [Box<dyn Engine>],
        known: &'a KnownList,
        budget: Budget,
    ) -> Self {
        let tallies = vec![Tally::default(); engines.len()];
        Self { engines, known, budget, tallies }
    }

    /// See [`triage`]. The finding goes to the first engine of the same code that has it too.
    pub(crate) fn triage(
        &mut self,
        start: Failing,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        self.look_into(&start.case, start.seen, index)
    }

    /// The same for a whole case, any of whose searches may hold a newer wrong answer than `seen`.
    pub(crate) fn look_into(
        &mut self,
        case: &Case,
        seen: Disagreement,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let suspect = Suspect::pick(case, seen, self.known, &mut self.trial(index))?;
        self.pursue(suspect, index)
    }

    pub(super) fn pursue(
        &mut self,
        start: Suspect,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let lead = self.follow(start.clone(), index)?;
        let hidden = match lead.entry.filter(|_| start.age == Age::Unasked) {
            Some(entry) => self.behind(entry, start, index)?,
            None => None,
        };
        self.finding(hidden.unwrap_or(lead))
    }

    /// See [`describe`].
    pub(crate) fn describe(
        &mut self,
        failing: Failing,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let (known, trial) = (self.known, &mut self.trial(index));
        let suspect = Suspect::pick(&failing.case, failing.seen, known, trial)?;
        let mut lead = self.as_it_stands(suspect, index)?;
        let info = self.engines[index].info();
        let is_listed = known.entries().iter().any(|it| it.affects(&info.name, &info.version));
        if lead.entry.is_none() && is_listed {
            lead.entry = self.follow(lead.suspect.clone(), index)?.entry;
        }
        self.finding(lead)
    }

    /// A stall as a finding, if it is a known hang. To confirm one takes
    /// seconds, which a campaign cannot spend each time that it meets a known one.
    pub(super) fn known_hang(
        &mut self,
        case: &Case,
        seen: &Disagreement,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let searches = vec![case.searches[seen.search].clone()];
        let lone = Case { searches, operations: vec![seen.operation], ..case.clone() };
        let (known, trial) = (self.known, &mut self.trial(index));
        let Some(seen) = trial.judge(&lone, Stalls::Believe)?.wrong.pop().filter(|it| it.is_hang())
        else {
            return Ok(None);
        };
        let (mut suspect, mending) =
            (Suspect::pick_taking(Stalls::Believe, &lone, seen, known, trial)?, Mending::default());
        let mut entry =
            excuse::entry_unshrunk(known, &suspect.failing, suspect.age, &mending, trial)?;
        let engine = trial.engine.info();
        // A large case may be too large for the cure.
        if entry.is_none()
            && known.entries().iter().any(|it| it.may_be_in(engine, &suspect.failing))
        {
            let conditions = suspect.conditions(&mending);
            suspect.failing = trial.shrink_hastily(suspect.failing, None, &conditions)?;
            entry = excuse::entry_unshrunk(known, &suspect.failing, suspect.age, &mending, trial)?;
        }
        match entry {
            None => Ok(None),
            entry => self.finding(Lead { index, suspect, mending, entry, is_flaky: false }),
        }
    }

    /// The finding for an engine that cannot be asked again.
    pub(crate) fn as_seen(
        &mut self,
        failing: Failing,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let finding = self.confirmed(failing, index, self.budget)?;
        Ok(finding.map(|finding| Finding { group: group::name(&finding), ..finding }))
    }

    pub(super) fn follow(
        &mut self,
        mut suspect: Suspect,
        index: usize,
    ) -> Result<Lead<'a>, CheckError> {
        let (known, trial) = (self.known, &mut self.trial(index));
        let mut is_flaky = !trial.repeats(&suspect.failing)?;
        let mut mending = Mending::default();
        if !is_flaky {
            mending = Mending::of(&suspect.failing, trial)?;
            suspect.failing = shrink(&suspect, &mending, known, trial)?;
            if let Some((theirs, other)) = self.among_kin(&suspect, index)? {
                return self.follow(theirs, other);
            }
            let trial = &mut self.trial(index);
            is_flaky = !trial.repeats(&suspect.failing)?;
            // The case may have lost a part that kept a release from answering, or from being right.
            mending = Mending::of(&suspect.failing, trial)?;
        }
        let entry =
            excuse::entry(known, &suspect.failing, suspect.age, &mending, &mut self.trial(index))?;
        Ok(Lead { index, suspect, mending, entry, is_flaky })
    }

    pub(super) fn as_it_stands(
        &mut self,
        suspect: Suspect,
        index: usize,
    ) -> Result<Lead<'a>, CheckError> {
        let (known, trial) = (self.known, &mut self.trial(index));
        let is_flaky = !trial.repeats(&suspect.failing)?;
        let mending = Mending::of(&suspect.failing, trial)?;
        let entry = excuse::entry(known, &suspect.failing, suspect.age, &mending, trial)?;
        Ok(Lead { index, suspect, mending, entry, is_flaky })
    }

    /// The same bug on an engine of the same code that stands better for it.
    fn among_kin(
        &mut self,
        shrunk: &Suspect,
        index: usize,
    ) -> Result<Option<(Suspect, usize)>, CheckError> {
        let is_tuned = !shrunk.failing.case.tuning.is_empty();
        for other in (0..self.engines.len()).filter(|&other| other != index) {
            if kin(&self.engines[other].info().name) != kin(&self.engines[index].info().name)
                || (other > index && !is_tuned)
            {
                continue;
            }
            let mut case = self.asking_all(&shrunk.failing.case, other);
            // A knob often only steers the search to an engine that has the bug on its own.
            case.tuning.retain(|_| other < index);
            let (known, trial) = (self.known, &mut self.trial(other));
            if let Verdict::Disagree(seen) =
                trial.verdict(&case, careful(&shrunk.failing.seen), &[])?
            {
                let theirs = Suspect::pick(&case, *seen, known, trial)?;
                if theirs.age == shrunk.age {
                    return Ok(Some((theirs, other)));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn trial(&mut self, index: usize) -> Trial<'_> {
        let (engine, tally) = (&mut *self.engines[index], &mut self.tallies[index]);
        Trial { engine, tally, budget: self.budget }
    }

    pub(super) fn wrong(
        &mut self,
        case: &Case,
        index: usize,
    ) -> Result<Option<Disagreement>, CheckError> {
        Ok(Disagreement::plainest(self.trial(index).judge(case, Stalls::Confirm)?.wrong))
    }

    fn finding(&mut self, lead: Lead<'_>) -> Result<Option<Finding>, CheckError> {
        let Lead { index, suspect: Suspect { failing, age, .. }, mending, entry, is_flaky } = lead;
        let most = if entry.is_some() { FOR_A_KNOWN_BUG } else { self.budget };
        let budget =
            Budget::new(self.budget.states.min(most.states), self.budget.steps.min(most.steps));
        let Some(mut finding) = self.confirmed(failing.clone(), index, budget)? else {
            return Ok(None);
        };
        let has_baseline = self.known.baseline_for(self.engines[index].info()).is_some();
        let as_before = (has_baseline && age == Age::Old).then_some(BASELINE);
        finding.known = entry.map(|entry| entry.id.as_str()).or(as_before).map(str::to_owned);
        finding.flaky = is_flaky;
        if entry.is_none() && !is_flaky {
            // Its reproducer will have no earlier pattern to leave state behind.
            self.engines[index].restart();
            finding.flaky = !self.trial(index).repeats(&failing)?;
        }
        if entry.is_none() && !finding.flaky {
            finding.evidence.cures = self.trial(index).cures(&failing)?;
        }
        finding.evidence.mended_in =
            mending.first_right.map(|release| release.info.version.clone());
        finding.evidence.is_regression = age == Age::New;
        finding.group = group::name(&finding);
        Ok(Some(finding))
    }
}

/// A wrong start keeps its [`Ending`], unless it turns out to have some other cause.
fn shrink(
    suspect: &Suspect,
    mending: &Mending,
    known: &KnownList,
    trial: &mut Trial<'_>,
) -> Result<Failing, CheckError> {
    let (start, conditions) = (suspect.failing.clone(), &suspect.conditions(mending));
    let info = trial.engine.info();
    // Nobody waits for the smallest form of a known bug.
    if known.entries().iter().any(|entry| entry.affects(&info.name, &info.version))
        && !start.seen.is_hang()
        && let Some(large) = trial.bisected(&start, conditions)?
        && excuse::entry(known, &large, suspect.age, mending, trial)?.is_some()
    {
        return Ok(large);
    }
    if start.seen.symptom != Symptom::WrongStart {
        return trial.shrink(start, None, conditions);
    }
    let ending = Ending::of(&start.case);
    let kept = trial.shrink(start, Some(ending), conditions)?;
    let free = trial.shrink(kept.clone(), None, conditions)?;
    let may_have_slipped = Ending::of(&free.case) != ending
        && cause::rests_on_ending(&free.case, free.seen.symptom)
        && excuse::entry(known, &free, suspect.age, mending, trial)?.is_none();
    Ok(if may_have_slipped { kept } else { free })
}

#[cfg(all(test, feature = "rust-engines"))]
mod tests {
    use super::*;
    use crate::case::Operation;
    use crate::pattern::Pattern;

    #[test]
    fn a_large_pattern_in_a_set_is_bisected() {
        let words: Vec<_> = (10_000..12_000).map(|number| format!("a{number}")).collect();
        let patterns = [words.join("|"), "b+c".to_owned()].map(|it| Pattern::parse(&it).unwrap());
        let mut case = Case::new(patterns[0].clone(), "ba11000");
        (case.patterns, case.operations) = (patterns.into(), vec![Operation::Which]);
        case.searches[0].anchored = true;
        let engines = &mut crate::engine::open("regex-automata/pikevm").unwrap();
        let found = triage(&case, engines, 0, &KnownList::empty(), Budget::default());
        let patterns = found.unwrap().unwrap().case.patterns;
        assert!(patterns.iter().all(|it| it.text().len() < 10), "{}", patterns[0].text().len());
    }

    #[test]
    fn a_large_case_is_shrunk_to_its_threshold_only_if_it_is_new() {
        let mut case = Case::new("[0-9]{2000}|b".parse().unwrap(), "-".repeat(9000) + "b");
        (case.options.utf8, case.operations) = (false, vec![Operation::CapturesAll]);
        let engines = &mut crate::engine::open("regex-automata/backtrack").unwrap();
        let [listed, new] = [KnownList::builtin(), KnownList::empty()]
            .map(|known| triage(&case, engines, 0, &known, Budget::default()).unwrap().unwrap());
        assert_eq!(listed.known.as_deref(), Some("backtrack-captures-drop-error"));
        assert!(listed.case.options.utf8 && new.case.options.utf8);
        assert!(new.is_simpler_than(&listed), "{new}\n{listed}");
    }
}
