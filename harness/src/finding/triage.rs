//! From a disagreement to a finding: repeated, shrunk, confirmed, compared and named.

use rederive_oracle::Budget;

use super::group::{self, kin};
use super::{Finding, KnownList, cause};
use crate::case::Case;
use crate::check::{
    CheckError, Checker, Meaning, Reference, Stalls, Symptom, Tally, Verdict, check_counting,
};
use crate::dialect::Specified;
use crate::engine::Engine;
use crate::escape;
use crate::shrink::{Ending, Failing, shrink};

/// How often a case is asked again before it counts as flaky, if no answer comes.
const TRIES: usize = 3;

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
    panel.failing(case, index)?.map_or(Ok(None), |failing| panel.triage(failing, index))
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
    panel.failing(case, index)?.map_or(Ok(None), |failing| panel.describe(failing, index))
}

/// The engines of a command, ready to look into a disagreement of one of them.
pub(crate) struct Panel<'a> {
    engines: &'a mut [Box<dyn Engine>],
    known: &'a KnownList,
    budget: Budget,
    /// What each engine has been asked here.
    pub(crate) tallies: Vec<Tally>,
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
        if !self.repeats(&start, index)? {
            return self.finding(start, index, true);
        }
        let shrunk = self.shrink(start, index)?;
        let is_tuned = !shrunk.case.tuning.is_empty();
        for other in (0..self.engines.len()).filter(|&other| other != index) {
            if kin(&self.engines[other].info().name) != kin(&self.engines[index].info().name) {
                continue;
            }
            let mut case = self.asking_all(&shrunk.case, other);
            // A knob often only steers the search to an engine that has the bug on its own.
            case.tuning.retain(|_| other < index);
            if (other < index || is_tuned)
                && let Some(theirs) = self.failing(&case, other)?
            {
                return self.triage(theirs, other);
            }
        }
        let is_flaky = !self.repeats(&shrunk, index)?;
        self.finding(shrunk, index, is_flaky)
    }

    /// See [`describe`].
    pub(crate) fn describe(
        &mut self,
        failing: Failing,
        index: usize,
    ) -> Result<Option<Finding>, CheckError> {
        let is_flaky = !self.repeats(&failing, index)?;
        let Some(mut finding) = self.finding(failing.clone(), index, is_flaky)? else {
            return Ok(None);
        };
        let info = self.engines[index].info();
        let may_be_known =
            self.known.entries().iter().any(|e| e.affects(&info.name, &info.version));
        if finding.known.is_none() && may_be_known {
            finding.known = self.triage(failing, index)?.and_then(|shrunk| shrunk.known);
            finding.group = group::name(&finding);
        }
        Ok(Some(finding))
    }

    /// A wrong start keeps its [`Ending`], unless it turns out to have some other cause.
    fn shrink(&mut self, start: Failing, index: usize) -> Result<Failing, CheckError> {
        let can = &self.engines[index].info().abilities.clone();
        let stalls = if start.seen.is_hang() { Stalls::Believe } else { Stalls::Pass };
        let (engine, tally) = (&mut *self.engines[index], &mut self.tallies[index]);
        let judge = &mut |case: &Case| {
            let meaning = Meaning::of(case, &engine.info().dialect);
            let mut checker = Checker::new(case, &meaning, self.budget);
            checker.stalls = stalls;
            checker.check(engine, tally)
        };
        if start.seen.symptom != Symptom::WrongStart {
            return shrink(start, None, can, judge);
        }
        let ending = Ending::of(&start.case);
        let kept = shrink(start, Some(ending), can, judge)?;
        let free = shrink(kept.clone(), None, can, judge)?;
        let may_have_slipped = Ending::of(&free.case) != ending
            && cause::rests_on_ending(&free.case, free.seen.operation, free.seen.symptom)
            && self.finding(free.clone(), index, false)?.is_some_and(|it| it.known.is_none());
        Ok(if may_have_slipped { kept } else { free })
    }

    fn verdict(&mut self, case: &Case, index: usize) -> Result<Verdict, CheckError> {
        check_counting(case, &mut *self.engines[index], self.budget, &mut self.tallies[index])
    }

    fn failing(&mut self, case: &Case, index: usize) -> Result<Option<Failing>, CheckError> {
        Ok(match self.verdict(case, index)? {
            Verdict::Disagree(seen) => Some(Failing::new(case.clone(), *seen)),
            _ => None,
        })
    }

    fn repeats(&mut self, failing: &Failing, index: usize) -> Result<bool, CheckError> {
        // An engine that ran out of time on a busy machine has not changed its answer.
        for _ in 0..TRIES {
            match self.verdict(&failing.case, index)? {
                Verdict::Undecided(_) => {}
                Verdict::Disagree(again) => return Ok(again.symptom == failing.seen.symptom),
                _ => break,
            }
        }
        Ok(false)
    }

    /// `case` as another engine can take it: as it is, or with the operations that it does have.
    fn asking_all(&self, case: &Case, index: usize) -> Case {
        let can = &self.engines[index].info().abilities;
        let offered = if case.patterns.len() == 1 { &can.operations } else { &can.set_operations };
        let has_them = case.operations.iter().all(|each| offered.contains(each));
        Case {
            operations: if has_them { &case.operations } else { offered }.clone(),
            ..case.clone()
        }
    }

    fn finding(
        &mut self,
        failing: Failing,
        index: usize,
        flaky: bool,
    ) -> Result<Option<Finding>, CheckError> {
        let Failing { case, seen } = failing;
        let info = self.engines[index].info().clone();
        let Ok(meaning) = Meaning::of(&case, &info.dialect) else { return Ok(None) };
        let confirmed = Reference::new(&case, &meaning, self.budget).and_then(|mut reference| {
            Ok((reference.confirm(seen.search)?, reference.matches(seen.search)?.to_vec()))
        });
        let mut matches = match confirmed {
            Ok((true, matches)) if !info.name.starts_with("oracle") => matches,
            Ok(_) => return Err(references_differ(&case, info.dialect.name())),
            Err(_) => return Ok(None),
        };
        if meaning.specified < Specified::Groups {
            matches.iter_mut().for_each(|found| found.groups.clear());
        }
        let (mut right_engines, mut wrong_engines) = (Vec::new(), Vec::new());
        for other in (0..self.engines.len()).filter(|&other| other != index) {
            let name = self.engines[other].info().name.clone();
            match self.verdict(&self.asking_all(&case, other), other)? {
                Verdict::Agree => right_engines.push(name),
                Verdict::Disagree(_) => wrong_engines.push(name),
                _ => {}
            }
        }
        let mut finding = Finding {
            dialect: info.dialect.name().to_owned(),
            engine: info.name,
            version: info.version,
            operation: seen.operation,
            expected: seen.expected,
            actual: seen.actual,
            symptom: seen.symptom,
            spelled: meaning.texts().map(str::to_owned).collect(),
            flags: meaning.flags().to_owned(),
            known: None,
            group: String::new(),
            found_after_seconds: 0.0,
            case,
            matches,
            right_engines,
            wrong_engines,
            flaky,
        };
        finding.known = self.known.recognise(&finding).map(|entry| entry.id.clone());
        finding.group = group::name(&finding);
        Ok(Some(finding))
    }
}

fn references_differ(case: &Case, dialect: &str) -> CheckError {
    let patterns: Vec<_> = case.patterns.iter().map(|each| escape::line(each.text())).collect();
    let search = case.searches.last().map(|last| {
        format!(
            "{} at {:?}, anchored: {}",
            escape::haystack(&last.haystack),
            last.bounds,
            last.anchored
        )
    });
    let (patterns, search, options) =
        (patterns.join(" and "), search.unwrap_or_default(), case.options);
    CheckError::ReferencesDiffer(format!("{patterns} in {search} (dialect {dialect}, {options:?})"))
}
