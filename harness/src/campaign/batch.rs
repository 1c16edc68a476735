//! A batch under way: its cases put to the engines, and what comes of them.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::checklist::Checklist;
use super::clock::Clock;
use super::group::{Group, Work};
use super::interactions::Met;
use super::plan::Plan;
use super::quota::{Quota, Triaged};
use super::ration::{Cost, slow_knobs};
use super::source;
use super::spare_time::SpareTime;
use super::summary::{EngineSummary, Summary, add_count};
use super::supply::{Supplied, Supply};
use crate::case::{Case, Operation};
use crate::check::{CheckError, Checker, Disagreement, Meaning, Stalls, Symptom, Tally, Verdict};
use crate::dialect::Untranslatable;
use crate::engine::{Engine, EngineInfo};
use crate::finding::{Finding, Panel, failed_probe, kin};
use crate::generate::traits::Traits;
use crate::pattern::feature::{Feature, Features};
use crate::shrink::Failing;

/// A case that takes less time than this cannot have filled much memory.
const SLOW_CASE: Duration = Duration::from_millis(15);

/// What a job tells the campaign, and asks of it, in the middle of a batch.
pub(super) trait Lookout {
    fn must_stop(&self) -> bool;
    fn clock(&self) -> &Clock;
    /// What to count and to save, should the campaign end before the batch does.
    fn counted(&self, so_far: Summary);
    fn holds(&self, disagreement: Option<(Failing, EngineInfo)>);
    /// A finding, or a difference between the oracle's own references.
    fn found(&self, finding: Result<Finding, CheckError>);
}

pub(super) struct Batch<'a> {
    pub(super) plan: &'a Plan,
    pub(super) lookout: &'a dyn Lookout,
    pub(super) engines: &'a mut [Box<dyn Engine>],
    pub(super) number: u64,
    pub(super) tallies: Vec<Tally>,
    pub(super) summary: Summary,
    features: [u64; Feature::ALL.len()],
    /// For each engine, the first that is built from the same code.
    eldest: Vec<usize>,
    /// Draws the engines that get a costly case.
    lottery: Rng,
    quota: Quota,
    spare_time: &'a mut SpareTime,
}

/// What came of one case.
#[derive(Default)]
pub(super) struct Outcome {
    /// The engines that were compared on it.
    compared: Vec<usize>,
    /// Each engine that went wrong in a way that no other of its code did.
    wrong: Vec<(usize, Symptom)>,
    /// Whether every search was put to some engine.
    is_whole: bool,
}

impl<'a> Batch<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        lookout: &'a dyn Lookout,
        engines: &'a mut [Box<dyn Engine>],
        spare_time: &'a mut SpareTime,
        number: u64,
    ) -> Self {
        let kins: Vec<_> = engines.iter().map(|engine| kin(&engine.info().name)).collect();
        let eldest = |own| kins.iter().take_while(|&other| other != own).count();
        Batch {
            eldest: kins.iter().map(eldest).collect(),
            tallies: vec![Tally::default(); engines.len()],
            summary: Summary::default(),
            features: [0; Feature::ALL.len()],
            lottery: Rng::with_seed(0),
            quota: Quota::default(),
            plan,
            lookout,
            engines,
            spare_time,
            number,
        }
    }

    /// Checks the first `size` cases of `supply`.
    pub(super) fn run(
        &mut self,
        group: &Group,
        mut supply: Supply<'_>,
        size: u64,
    ) -> Result<(), CheckError> {
        self.lottery = source::choices(self.plan.seed.rotate_left(32) ^ 1, self.number);
        self.quota = Quota::default();
        for &index in group.members.iter().filter(|_| self.number == 0).collect::<Vec<_>>() {
            if let Some(case) = failed_probe(self.engines[index].info()) {
                self.check(&case, &Meaning::of(&case, &group.scope.dialect), group, None)?;
            }
        }
        let mut met = group.interactions.none_met();
        let lookout = self.lookout;
        for index in (0..size).take_while(|_| !lookout.must_stop()) {
            let supplied = match supply.case(index, size) {
                Ok(supplied) => supplied,
                Err(fault) => {
                    lookout.found(Err(fault));
                    continue;
                }
            };
            let Supplied { case, meaning, .. } = &supplied;
            self.count(&supplied);
            let before = self.comparisons(group);
            let outcome = self.check(case, meaning, group, Some(supplied.cost))?;
            if let Some(place) = supplied.place.filter(|_| outcome.is_whole) {
                self.tick(group, place.list, Some(place.number));
            }
            if supplied.is_large {
                continue;
            }
            if outcome.is_whole {
                self.meet(case, group, before, &mut met);
            }
            #[cfg(feature = "rust-engines")]
            self.prove(&supplied, group)?;
        }
        if let Work::Fuzz { agenda, .. } = &group.work {
            agenda.lists.keys().for_each(|list| self.tick(group, list, None));
        }
        let reach = &mut self.summary.reach;
        reach.cover(&group.name, "pairs", &met.pairs);
        reach.cover(&group.name, "triples", &met.triples);
        reach.letters_left_out += supply.letters_left_out;
        reach.huge_left_out += supply.huge_left_out;
        Ok(())
    }

    pub(super) fn count(&mut self, supplied: &Supplied) {
        add_count(&mut self.summary.sources, supplied.origin, 1);
        self.summary.patterns += 1;
        let patterns = supplied.case.patterns.iter().filter(|_| supplied.meaning.is_ok());
        let each = patterns.map(|pattern| Features::of(pattern.tree()));
        for feature in each.fold(Features::default(), Features::union).iter() {
            self.features[feature as usize] += 1;
        }
    }

    /// Enters a list of the agenda in the summary, with one item done if it is given.
    fn tick(&mut self, group: &Group, list: &str, item: Option<usize>) {
        if let Work::Fuzz { agenda, .. } = &group.work {
            let mut items = Checklist::new(agenda.lists[list] as u64);
            item.into_iter().for_each(|number| items.tick(number, 1));
            self.summary.reach.cover(&group.name, list, &items);
        }
    }

    /// The group's comparisons so far, by operation.
    fn comparisons(&self, group: &Group) -> [u64; Operation::EVERY.len()] {
        let tallies = || group.members.iter().map(|&index| &self.tallies[index]);
        std::array::from_fn(|operation| tallies().map(|it| it.operations[operation]).sum())
    }

    fn meet(
        &self,
        case: &Case,
        group: &Group,
        before: [u64; Operation::EVERY.len()],
        met: &mut Met,
    ) {
        let after = self.comparisons(group);
        let asked =
            Operation::EVERY.iter().copied().filter(|&it| after[it as usize] > before[it as usize]);
        let shared = Traits::of_patterns(case) | Traits::of_operations(asked);
        let mut each: Vec<_> = case.searches.iter().map(Traits::of_search).collect();
        each.sort_unstable();
        each.dedup();
        // A search adds nothing if a later one has all its traits.
        for (index, &own) in each.iter().enumerate() {
            if !each[index + 1..].iter().any(|later| later.includes(own)) {
                group.interactions.meet(shared | own, met);
            }
        }
    }

    /// Puts the case to the engines that its `cost` allows, and to at least one of each code.
    fn check(
        &mut self,
        case: &Case,
        meaning: &Result<Meaning, Untranslatable>,
        group: &Group,
        cost: Option<Cost>,
    ) -> Result<Outcome, CheckError> {
        let started = Instant::now();
        let mut checker = Checker::new(case, meaning, self.plan.budget);
        checker.stalls = Stalls::Suspect;
        let (mut outcome, mut spared) = (Outcome::default(), Vec::new());
        for &index in &group.members {
            let can = &self.engines[index].info().abilities;
            if cost.is_none_or(|cost| {
                cost.draws(&mut self.lottery, case, can, group.only_determinizes)
            }) {
                self.ask(&mut checker, case, index, &mut outcome)?;
            } else {
                spared.push(index);
            }
        }
        self.lottery.shuffle(&mut spared);
        // An engine that a knob slows down is the last to stand for its code.
        spared.sort_by_key(|&it| slow_knobs(case, &self.engines[it].info().abilities).count());
        for index in spared {
            let is_stood_for = outcome.compared.iter().any(|&other| self.are_kin(index, other));
            if is_stood_for || self.engines[index].info().abilities.determinizes {
                add_count(&mut self.tallies[index].unsupported, "a case left out to save time", 1);
            } else {
                self.ask(&mut checker, case, index, &mut outcome)?;
            }
        }
        let searches = self.count_searches(&checker);
        outcome.is_whole = searches == case.searches.len() as u64 && !outcome.compared.is_empty();
        drop(checker);
        if started.elapsed() > SLOW_CASE {
            super::memory::give_back();
            self.lookout.counted(self.summary());
        }
        Ok(outcome)
    }

    pub(super) fn count_searches(&mut self, checker: &Checker<'_>) -> u64 {
        let (hits, misses) = checker.hits_and_misses();
        self.summary.searches_with_match += hits;
        self.summary.searches_without_match += misses;
        hits + misses
    }

    fn are_kin(&self, one: usize, other: usize) -> bool {
        self.eldest[one] == self.eldest[other]
    }

    /// The verdict of engine number `index`, after looking into it if it is a disagreement.
    pub(super) fn ask(
        &mut self,
        checker: &mut Checker<'_>,
        case: &Case,
        index: usize,
        outcome: &mut Outcome,
    ) -> Result<Verdict, CheckError> {
        let judged =
            checker.judge(&mut *self.engines[index], &mut self.tallies[index], &mut |_| {})?;
        let (declined, verdict) = (judged.declined, judged.verdict());
        if matches!(verdict, Verdict::Agree | Verdict::Disagree(_)) {
            outcome.compared.push(index);
        }
        // Engines of one code that go wrong alike on one case have one bug.
        if let Verdict::Disagree(seen) = &verdict
            && !outcome.wrong.iter().any(|it| it.1 == seen.symptom && self.are_kin(it.0, index))
        {
            outcome.wrong.push((index, seen.symptom));
            self.look_into(case, (**seen).clone(), index)?;
        } else if declined > 0 && !matches!(verdict, Verdict::Disagree(_)) {
            let mut panel = Panel::new(self.engines, &self.plan.known, self.plan.budget);
            if let Some((case, seen)) = panel.answered_by_baseline(case, declined, index)? {
                self.look_into(&case, seen, index)?;
            }
        }
        Ok(verdict)
    }

    /// A refutation has the patterns of its case, and so their meaning.
    #[cfg(feature = "rust-engines")]
    fn prove(&mut self, supplied: &Supplied, group: &Group) -> Result<(), CheckError> {
        let Supplied { case, meaning, cost, .. } = supplied;
        let Some(serial) = cost.turn_of_a_proof(&mut self.lottery) else { return Ok(()) };
        let exprs = meaning.as_ref().map_or(&[][..], |meaning| &meaning.expressions);
        let names = group.members.iter().map(|&index| self.engines[index].info().name.as_str());
        let cases =
            super::proofs::refutations(case, exprs, serial, names, &mut self.summary.proofs);
        cases.iter().try_for_each(|case| self.check(case, meaning, group, None).map(drop))
    }

    fn look_into(
        &mut self,
        case: &Case,
        seen: Disagreement,
        index: usize,
    ) -> Result<(), CheckError> {
        let (search, is_stall) = (seen.search, seen.is_hang());
        let spare = self.spare_time.left();
        let hangs_again = is_stall && self.spare_time.has_hung(index);
        if hangs_again && spare == Some(Duration::ZERO) {
            self.tallies[index].doubt(
                "a stall with no long try, after a new hang",
                case,
                search,
                1,
            );
            return Ok(());
        }
        let (started, info) = (Instant::now(), self.engines[index].info().clone());
        self.lookout.counted(self.summary());
        let (lookout, in_hand) = (self.lookout, (Failing::new(case.clone(), seen.clone()), info));
        let seems_old = |is_old: bool| lookout.holds((!is_old).then(|| in_hand.clone()));
        seems_old(false);
        let mut panel = Panel::new(self.engines, &self.plan.known, self.plan.budget);
        panel.deadline = self.lookout.clock().end_of_shrinking();
        panel.time_for_an_old_bug = spare;
        let outcome = self.quota.triage(&mut panel, case, seen, index, seems_old);
        self.lookout.holds(None);
        let was_unsteady = matches!(&outcome, Ok(Triaged::Found(found)) if found.flaky);
        self.lookout.clock().note_triage(started.elapsed(), was_unsteady);
        if let Some(since) = if hangs_again { Some(started) } else { panel.old_since } {
            self.spare_time.charge(since.elapsed());
        }
        if is_stall && matches!(&outcome, Ok(Triaged::Found(found)) if found.known.is_none()) {
            self.spare_time.note_hang(index);
        }
        // Tries while shrinking take the engine's time, and are not new comparisons.
        for (own, tries) in self.tallies.iter_mut().zip(panel.tallies) {
            own.engine_time += tries.engine_time;
        }
        match outcome {
            Ok(Triaged::NotShrunk) => self.summary.not_shrunk += 1,
            Ok(Triaged::Found(finding)) => {
                add_count(&mut self.summary.groups, &finding.group, 1);
                self.lookout.found(Ok(*finding));
            }
            Ok(Triaged::Undecided(reason)) => self.tallies[index].doubt(reason, case, search, 1),
            Err(fault @ CheckError::ReferencesDiffer(_)) => self.lookout.found(Err(fault)),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    pub(super) fn summary(&self) -> Summary {
        let used = Feature::ALL.iter().zip(self.features).filter(|&(_, count)| count > 0);
        let engines = self.engines.iter().map(|engine| engine.info()).zip(self.tallies.clone());
        Summary {
            features: used.map(|(feature, count)| (feature.name().to_owned(), count)).collect(),
            engines: engines
                .map(|(info, tally)| (info.name.clone(), EngineSummary::of(info, tally)))
                .collect(),
            ..self.summary.clone()
        }
    }
}
