//! From a case that goes wrong to the simplest one that goes wrong in the same way.
//!
//! Small passes propose simpler cases, and run until none helps.

mod bisect;
mod class;
mod construct;
mod ending;
mod haystack;
pub(crate) mod history;
mod letters;
mod marks;
mod order;
mod parts;
mod relatives;
mod respell;
mod setting;
#[cfg(feature = "proptest")]
mod steps;
mod text;
mod tree;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::case::{Case, Operation, Search};
use crate::check::{CheckError, Disagreement, Symptom, Verdict};
use crate::engine::Abilities;
use crate::pattern::Pattern;
use ending::Ending;
pub(crate) use marks::marks;
pub(crate) use order::Weight;
pub(crate) use parts::Parts;
use parts::is_about_an_empty_span;
pub(crate) use relatives::relatives;
#[cfg(feature = "proptest")]
pub(crate) use steps::Steps;

/// The most tries for one case. Counted, so that shrinking repeats on any machine.
const EFFORT: u64 = 6000;
/// A try that reaches a limit of the engine or the oracle is slow, and counts as this many.
const SLOW_TRY: u64 = 25;

/// An engine takes the time of one try to compile this many parts, with repetitions written out.
const PARTS_IN_A_TRY: usize = 2000;

/// A size past this that bisection cannot lower is a threshold.
const STILL_LARGE: usize = 200;

/// Asks an engine a case. It may pass over wrong answers that are not the bug in hand.
pub(crate) type Judge<'a> = dyn FnMut(&Case) -> Result<Verdict, CheckError> + 'a;

/// A case whose last search goes wrong, and how.
#[derive(Clone, Debug)]
pub(crate) struct Failing {
    pub(crate) case: Case,
    pub(crate) seen: Disagreement,
}

impl Failing {
    pub(crate) fn new(mut case: Case, seen: Disagreement) -> Self {
        case.searches.truncate(seen.search + 1);
        Self { case, seen }
    }
}

/// What a simpler case may be made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Material {
    /// Only [`Parts`] that it has already, so that one bug cannot turn into another that is like it.
    OwnParts,
    AnyParts,
}

/// The simplest case that the passes reach from `start`.
pub(crate) fn shrink(
    start: Failing,
    material: Material,
    can: &Abilities,
    judge: &mut Judge<'_>,
) -> Result<Failing, CheckError> {
    let mut shrinker = Shrinker::new(start, material, can, judge);
    shrinker.sizes(Precision::Exact)?;
    loop {
        let before = shrinker.weight.clone();
        shrinker.repeat(setting::questions, Latitude::SameSymptom)?;
        shrinker.plainer_operation()?;
        shrinker.repeat(setting::settings, Latitude::SameSymptom)?;
        shrinker.one_pattern()?;
        shrinker.trees(false)?;
        shrinker.repeat(text::texts, Latitude::SameSymptom)?;
        shrinker.repeat(haystack::shorter, Latitude::PlainerSymptom)?;
        if shrinker.weight < before {
            continue;
        }
        shrinker.repeat(respell::respellings, Latitude::SameSymptom)?;
        shrinker.repeat(letters::renamings, Latitude::SameSymptom)?;
        shrinker.repeat(haystack::plainer, Latitude::PlainerSymptom)?;
        shrinker.trees(true)?;
        if shrinker.weight == before {
            return Ok(shrinker.best);
        }
    }
}

/// `start` with only its settings dropped and its sizes roughly bisected, if it is still large
/// then. The other passes take seconds on such a case, and change little.
pub(crate) fn bisected(
    start: &Failing,
    can: &Abilities,
    judge: &mut Judge<'_>,
) -> Result<Option<Failing>, CheckError> {
    let is_large = |case: &Case| {
        bisect::largest(case) > STILL_LARGE || bisect::written_out(case) > PARTS_IN_A_TRY
    };
    if !is_large(&start.case) {
        return Ok(None);
    }
    let mut shrinker = Shrinker::new(start.clone(), Material::OwnParts, can, judge);
    shrinker.plain_settings()?;
    shrinker.sizes(Precision::Rough)?;
    Ok(Some(shrinker.best).filter(|best| is_large(&best.case)))
}

/// How near to its threshold bisection brings a size.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Precision {
    Exact,
    /// To within twice that.
    Rough,
}

/// How far a try may differ from the best case and still count as the same bug. One bug shows
/// differently to other questions, but a pattern that shows differently may have another bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Latitude {
    SameSymptom,
    PlainerSymptom,
    AnyWrongAnswer,
}

impl Latitude {
    fn allows(self, old: &Disagreement, new: &Disagreement) -> bool {
        fn trouble(seen: &Disagreement) -> (bool, Option<&str>) {
            (seen.is_hang(), seen.actual.as_ref().err().and_then(|failure| failure.site()))
        }
        let both_answer = old.symptom.max(new.symptom) < Symptom::Refusal;
        match self {
            Latitude::PlainerSymptom if both_answer => new.symptom <= old.symptom,
            Latitude::AnyWrongAnswer if both_answer => true,
            _ => old.symptom == new.symptom && trouble(old) == trouble(new),
        }
    }
}

/// Cases that may be simpler than a given one, the boldest first.
type Candidates<'a> = Box<dyn Iterator<Item = Case> + 'a>;

struct Shrinker<'a, 'j> {
    can: &'a Abilities,
    judge: &'a mut Judge<'j>,
    /// Those of `best`, if no others may come in.
    parts: Option<Parts>,
    /// What a wrong start must keep.
    ending: Option<Ending>,
    best: Failing,
    weight: Weight,
    tried: FxHashSet<u64>,
    spent: u64,
}

impl<'a, 'j> Shrinker<'a, 'j> {
    fn new(
        best: Failing,
        material: Material,
        can: &'a Abilities,
        judge: &'a mut Judge<'j>,
    ) -> Self {
        let (weight, tried) = (Weight::of(&best.case), FxHashSet::default());
        let parts = (material == Material::OwnParts).then(|| Parts::written_in(&best.case));
        let keeps_ending = parts.is_some() && best.seen.symptom == Symptom::WrongStart;
        let ending = keeps_ending.then(|| Ending::of(&best.case));
        Self { can, judge, parts, ending, best, weight, tried, spent: 0 }
    }

    /// Drops questions and settings. That takes few tries, which are not counted.
    fn plain_settings(&mut self) -> Result<(), CheckError> {
        for pass in [setting::questions, setting::settings] {
            self.repeat(pass, Latitude::SameSymptom)?;
            self.spent = 0;
        }
        Ok(())
    }

    /// Bisects each size of a large case. That takes few tries, which are not counted.
    fn sizes(&mut self, precision: Precision) -> Result<(), CheckError> {
        const ROUNDS: usize = 3;
        if bisect::largest(&self.best.case) == 0 {
            return Ok(());
        }
        // At its threshold a case may need a setting only for the few states that this adds.
        self.plain_settings()?;
        for _ in 0..ROUNDS {
            let before = self.weight.clone();
            for index in 0..bisect::SIZES {
                let case = self.best.case.clone();
                let Some(size) = bisect::size(&case, index) else { continue };
                // If not even one can go, the size is at its threshold already.
                let (mut works, mut fails, mut amount) = (0, size.most + 1, 1);
                let is_near = |works: usize, fails: usize| match precision {
                    Precision::Exact => works + 1 >= fails,
                    Precision::Rough => fails - works <= 1 + (size.most - works) / 2,
                };
                while !is_near(works, fails) {
                    self.spent = 0;
                    match self.attempt((size.without)(amount), Latitude::PlainerSymptom)? {
                        true => works = amount,
                        false => fails = amount,
                    }
                    amount = works.midpoint(fails);
                }
            }
            if self.weight == before || precision == Precision::Rough {
                break;
            }
        }
        self.spent = 0;
        Ok(())
    }

    /// Takes the first candidate that works, until none does.
    fn repeat(
        &mut self,
        pass: fn(&Case) -> Candidates<'_>,
        latitude: Latitude,
    ) -> Result<(), CheckError> {
        'again: while self.spent < EFFORT {
            let case = self.best.case.clone();
            for candidate in pass(&case) {
                if self.attempt(candidate, latitude)? {
                    continue 'again;
                }
                if self.spent >= EFFORT {
                    break;
                }
            }
            break;
        }
        Ok(())
    }

    /// A wrong match late in an iteration is often a wrong first match in what is left.
    fn plainer_operation(&mut self) -> Result<(), CheckError> {
        let can = self.can;
        let is_set = self.best.case.patterns.len() != 1;
        let offered = if is_set { can.set_operations.clone() } else { can.operations.clone() };
        let current = self.best.seen.operation;
        for &operation in
            Operation::EVERY.iter().filter(|&&each| each < current && offered.contains(&each))
        {
            let candidate = Case { operations: vec![operation], ..self.best.case.clone() };
            if self.attempt(candidate.clone(), Latitude::AnyWrongAnswer)?
                || self.attempt_among(candidate, haystack::suffixes, Latitude::AnyWrongAnswer)?
            {
                break;
            }
        }
        Ok(())
    }

    /// A pattern that is wrong alone shows in another way in a set, where the others match instead.
    fn one_pattern(&mut self) -> Result<(), CheckError> {
        const MOST_TRIED: usize = 64;
        let (case, asked) = (self.best.case.clone(), self.best.seen.operation);
        let operation = if self.can.operations.contains(&asked) { asked } else { Operation::Find };
        for pattern in case.patterns.iter().take(MOST_TRIED).filter(|_| case.patterns.len() > 1) {
            let (patterns, operations) = (vec![pattern.clone()], vec![operation]);
            let candidate = Case { patterns, operations, ..case.clone() };
            if self.attempt(candidate, Latitude::AnyWrongAnswer)? {
                break;
            }
        }
        Ok(())
    }

    /// Edits each node of each pattern; `jointly`, with small changes of the haystack too.
    fn trees(&mut self, jointly: bool) -> Result<(), CheckError> {
        for index in 0..self.best.case.patterns.len() {
            let mut place = 0;
            'node: while self.spent < EFFORT {
                let case = self.best.case.clone();
                let letters = letters::in_haystack(&case);
                let Some(edited) = tree::edits(case.patterns[index].tree(), place, &letters) else {
                    break;
                };
                for tree in edited {
                    let mut candidate = case.clone();
                    candidate.patterns[index] = Pattern::from_tree(tree);
                    let worked = match jointly {
                        true => self.attempt_among(
                            candidate,
                            haystack::neighbours,
                            Latitude::SameSymptom,
                        )?,
                        false => self.attempt(candidate, Latitude::SameSymptom)?,
                    };
                    if worked || self.spent >= EFFORT {
                        continue 'node;
                    }
                }
                place += 1;
            }
        }
        Ok(())
    }

    /// Tries `candidate` on several haystacks at the cost of one compilation.
    fn attempt_among(
        &mut self,
        mut candidate: Case,
        others: fn(&Case, &Search) -> Vec<Search>,
        latitude: Latitude,
    ) -> Result<bool, CheckError> {
        let [search] = &candidate.searches[..] else { return Ok(false) };
        if !self.is_simpler(&candidate) {
            return Ok(false);
        }
        candidate.searches = others(&self.best.case, search);
        let Some(seen) = self.run(&candidate, latitude)? else { return Ok(false) };
        candidate.searches = vec![candidate.searches.swap_remove(seen.search)];
        self.attempt(candidate, latitude)
    }

    /// Makes `candidate` the best case if it is simpler and has the same bug.
    fn attempt(&mut self, candidate: Case, latitude: Latitude) -> Result<bool, CheckError> {
        if !self.is_simpler(&candidate) {
            return Ok(false);
        }
        let Some(seen) = self.run(&candidate, latitude)? else { return Ok(false) };
        self.best = Failing::new(candidate, seen);
        self.weight = Weight::of(&self.best.case);
        self.parts = self.parts.take().map(|_| Parts::written_in(&self.best.case));
        Ok(true)
    }

    /// Even weighing a large case takes time, so that is where it is charged.
    fn is_simpler(&mut self, candidate: &Case) -> bool {
        let written: usize = candidate.patterns.iter().map(|it| it.text().len()).sum();
        let searched: usize = candidate.searches.iter().map(|it| it.haystack.len()).sum();
        let is_simpler = Weight::of(candidate) < self.weight;
        let tries = written.saturating_sub(128) / 32 + searched / 512;
        self.spent += if is_simpler { tries } else { tries / 4 } as u64;
        is_simpler
    }

    fn run(&mut self, case: &Case, latitude: Latitude) -> Result<Option<Disagreement>, CheckError> {
        if self.spent >= EFFORT
            || !self.tried.insert(FxBuildHasher.hash_one((case, latitude as u8)))
            || self.parts.as_ref().is_some_and(|own| !own.has_all(&Parts::written_in(case)))
            || self.ending.is_some_and(|ending| Ending::of(case) != ending)
        {
            return Ok(None);
        }
        let verdict = (self.judge)(case)?;
        self.spent += match &verdict {
            Verdict::Undecided(_) => SLOW_TRY,
            Verdict::Disagree(seen) if seen.is_hang() => SLOW_TRY,
            _ if case.asking.is_unsteady() => SLOW_TRY,
            _ => 1,
        } + (bisect::written_out(case) / PARTS_IN_A_TRY).min(SLOW_TRY as usize)
            as u64;
        let may_be_empty = self.parts.is_none() || is_about_an_empty_span(&self.best.seen);
        Ok(match verdict {
            Verdict::Disagree(seen) if !may_be_empty && is_about_an_empty_span(&seen) => None,
            Verdict::Disagree(seen) if latitude.allows(&self.best.seen, &seen) => Some(*seen),
            _ => None,
        })
    }
}

/// The stretches of a list of `length` items that are worth cutting: halves, quarters, and so on
/// down to each single item.
fn stretches(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths = std::iter::successors(Some(length.div_ceil(2)), |&width| {
        (width > 1).then_some(width.div_ceil(2))
    });
    widths.filter(|&width| width > 0).flat_map(move |width| {
        // In a short list a stretch may start anywhere.
        let step = if length <= 8 { 1 } else { width };
        // In a long one, a narrow stretch is tried only near the ends.
        let is_tried =
            move |&start: &usize| length <= 64 || start < 4 * width || start + 4 * width >= length;
        let starts = (0..length).step_by(step).filter(is_tried);
        starts.map(move |start| start..length.min(start + width))
    })
}

/// `items` with each of its [`stretches`] cut out.
fn cuts<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    stretches(items.len()).map(|cut| [&items[..cut.start], &items[cut.end..]].concat())
}
