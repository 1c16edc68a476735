//! The cases of one batch in one dialect.

use fastrand::Rng;

use super::group::{Group, Work};
use super::plan::{BATCH, Plan};
use super::ration::{Cost, folds_widely, is_huge};
use super::source::{self, Source};
use crate::case::Case;
use crate::check::{CheckError, Meaning};
use crate::dialect::Untranslatable;
use crate::generate::{self, Choices, Place, Rung, Swarm};
use crate::prove::laws::Pair;

/// Cases that share a swarm. Many bugs show at once in the right swarm, and never in the others.
const CASES_OF_A_SWARM: u64 = 4;
/// Cases of a size drawn at random, in each batch.
const SIZED: usize = 2;

pub(super) struct Supplied {
    pub(super) origin: &'static str,
    pub(super) case: Case,
    pub(super) meaning: Result<Meaning, Untranslatable>,
    pub(super) cost: Cost,
    /// Whether it is part of a sweep or has a chosen size.
    pub(super) is_large: bool,
    pub(super) place: Option<Place>,
}

pub(super) struct Supply<'a> {
    plan: &'a Plan,
    group: &'a Group,
    source: Source,
    random: Rng,
    swarm: Swarm<'a>,
    /// The cases that end the batch.
    large: Vec<(Option<Place>, Case)>,
    /// What is left of a law's two sides.
    sides: Vec<(&'static str, Case)>,
    is_light: bool,
    pub(super) letters_left_out: u64,
    pub(super) huge_left_out: u64,
}

impl<'a> Supply<'a> {
    pub(super) fn of_batch(plan: &'a Plan, group: &'a Group, number: u64) -> Self {
        let appointment = source::appointment(!plan.patterns.is_empty(), number);
        let random = source::choices(plan.seed, number);
        Self::new(
            plan,
            group,
            number,
            Source::of_batch(plan, &group.scope, number),
            appointment,
            random,
        )
    }

    /// More cases, for a dialect that has time left in batch `number`.
    pub(super) fn beside_batch(plan: &'a Plan, group: &'a Group, number: u64, random: Rng) -> Self {
        Self::new(plan, group, number, Source::Generated, None, random)
    }

    /// `appointment` is the batch's number for the agenda, if it has a part in that.
    fn new(
        plan: &'a Plan,
        group: &'a Group,
        number: u64,
        source: Source,
        appointment: Option<u64>,
        mut random: Rng,
    ) -> Self {
        let (scope, c) = (&group.scope, &mut random);
        let (mut large, mut letters_left_out) = (Vec::new(), 0);
        let is_light = source::is_light(number);
        if let (
            Work::Fuzz { agenda, ladder },
            Source::Generated | Source::Laws | Source::Text,
            false,
        ) = (&group.work, source, is_light)
        {
            for (place, swept) in appointment.into_iter().flat_map(|it| agenda.due(c, scope, it)) {
                letters_left_out += swept.left_out;
                large.push((Some(place), swept.case));
            }
            let sized = (0..SIZED).filter_map(|_| Rung::draw(c, ladder)?.case(c, scope));
            large.extend(sized.map(|case| (None, case)));
        }
        Self {
            swarm: Swarm::draw(c, scope),
            sides: Vec::new(),
            is_light,
            plan,
            group,
            source,
            random,
            large,
            letters_left_out,
            huge_left_out: 0,
        }
    }

    /// Case number `index` of a batch of `size`. An error is a fault of the oracle.
    pub(super) fn case(&mut self, index: u64, size: u64) -> Result<Supplied, CheckError> {
        let ordinary = BATCH - self.large.len() as u64;
        if index >= ordinary
            && let Some((place, case)) = self.large.pop()
        {
            let is_sweep = place.is_some_and(|place| !place.is_threshold());
            let supplied = self.with_meaning(if is_sweep { "sweep" } else { "threshold" }, case);
            let cost =
                if place.is_some() { supplied.cost.of_a_single_try() } else { supplied.cost };
            let keeps_groups_for_each_state = self.group.scope.dialect.is_linear();
            // The agenda comes early, and has each of its sizes once.
            let is_bounded = place.is_none() && keeps_groups_for_each_state;
            if !(is_bounded && self.leaves_out(&supplied.meaning)) {
                return Ok(Supplied { is_large: true, place, cost, ..supplied });
            }
        }
        if index > 0 && index.is_multiple_of(CASES_OF_A_SWARM) {
            self.change_swarm();
        }
        if self.source == Source::Laws && self.sides.is_empty() && index + 1 < size.min(ordinary) {
            let pair = Pair::draw(&mut self.random, &self.swarm, &self.group.scope.dialect)?;
            self.sides.extend(pair.into_iter().flat_map(|it| it.cases.map(|case| (it.kind, case))));
        }
        let side = self.sides.pop().map(|(kind, case)| self.with_meaning(kind, case));
        Ok(side.filter(|it| !self.leaves_out(&it.meaning)).unwrap_or_else(|| self.drawn(index)))
    }

    /// Whether a random case needs too much memory. Each that does is counted.
    fn leaves_out(&mut self, meaning: &Result<Meaning, Untranslatable>) -> bool {
        let is_too_large = meaning.as_ref().is_ok_and(is_huge);
        self.huge_left_out += u64::from(is_too_large);
        is_too_large
    }

    fn with_meaning(&self, origin: &'static str, case: Case) -> Supplied {
        let meaning = Meaning::of(&case, &self.group.scope.dialect);
        Supplied::new(origin, case, meaning)
    }

    fn change_swarm(&mut self) {
        self.swarm = Swarm::draw(&mut self.random, &self.group.scope);
    }

    fn drafted(&mut self, index: u64) -> Case {
        self.source.draft(self.plan, &mut self.random, &self.swarm, index)
    }

    fn drawn(&mut self, index: u64) -> Supplied {
        let mut case = self.drafted(index);
        // Such a case takes the time of ten others.
        if self.source == Source::Generated
            && folds_widely(&case)
            && (self.is_light || self.random.chance(1, 2))
        {
            self.change_swarm();
            case = self.drafted(index);
        }
        let mut meaning = Meaning::of(&case, &self.group.scope.dialect);
        let is_the_users = matches!(self.source, Source::File(_) | Source::Mutated);
        while !is_the_users && self.leaves_out(&meaning) {
            self.change_swarm();
            case = self.drafted(index);
            meaning = Meaning::of(&case, &self.group.scope.dialect);
        }
        let (c, swarm) = (&mut self.random, &self.swarm);
        if let Ok(meaning) = &meaning {
            generate::add_judged_searches(c, swarm, &mut case, meaning);
        }
        Supplied::new(self.source.name(), case, meaning)
    }
}

impl Supplied {
    pub(super) fn new(
        origin: &'static str,
        case: Case,
        meaning: Result<Meaning, Untranslatable>,
    ) -> Self {
        let cost = Cost::of(&case, meaning.as_ref().ok());
        Self { origin, case, meaning, cost, is_large: false, place: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan_and_group() -> (Plan, Group) {
        let plan = Plan::of_cases(1);
        let group = Group::all(&plan, &crate::engine::open("oracle").unwrap()).remove(0);
        (plan, group)
    }

    #[test]
    fn a_huge_side_of_a_law_is_counted_and_gives_way_to_a_generated_case() {
        let (plan, group) = plan_and_group();
        for (side, origin, huge) in [("(a){200}", "axiom", 0), ("((a){200}){200}", "generated", 1)]
        {
            let mut supply = Supply::of_batch(&plan, &group, 4);
            supply.sides.push(("axiom", Case::new(side.parse().unwrap(), "")));
            assert_eq!(supply.case(0, BATCH).unwrap().origin, origin);
            assert_eq!(supply.huge_left_out, huge);
        }
    }

    #[test]
    fn sizes_drawn_for_a_linear_time_engine_have_many_groups_and_are_never_huge() {
        let (plan, group) = plan_and_group();
        let mut most_groups = 0;
        for number in 100_000..103_000 {
            let mut supply = Supply::of_batch(&plan, &group, number);
            supply.large.retain(|(place, _)| place.is_none());
            while !supply.large.is_empty() {
                let meaning = supply.case(BATCH, BATCH).unwrap().meaning;
                let Ok(meaning) = meaning else { continue };
                assert!(!is_huge(&meaning), "batch {number}");
                most_groups = most_groups.max(meaning.expressions[0].last_group());
            }
        }
        assert!(most_groups > 128, "{most_groups}");
    }
}
