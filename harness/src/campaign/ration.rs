//! Gives costly engines and costly cases a share of the time, not a share of the cases.
//!
//! Costs are estimated from the case and never measured, so that a seed repeats on any machine.

use rederive_oracle::{Class, Letter, Unit};

use crate::case::Case;
use crate::check::Meaning;
use crate::engine::{Abilities, SlowKnob};
use crate::generate::Choices;
use crate::pattern::feature::{Feature::*, Features};

/// What one case may cost one engine on average, in microseconds.
const ALLOWANCE: u64 = 85;
/// The same for an engine that builds whole DFAs, which no case costs that little.
const ALLOWANCE_OF_A_DFA: u64 = 200;
/// The same where every engine builds whole DFAs, so that none cheaper is kept waiting.
const ALLOWANCE_OF_DFAS_ALONE: u64 = 2000;
/// How many times the allowance an item of the agenda gets.
const SINGLE_TRY_BONUS: u64 = 4;
/// A proof builds DFAs too, so it is rationed by what they cost.
#[cfg(feature = "rust-engines")]
const ALLOWANCE_OF_A_PROOF: u64 = 600;

/// What a case costs, in microseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub(super) ordinary: u64,
    /// To an engine that builds whole DFAs.
    determinizing: u64,
    /// The states of its patterns.
    size: u64,
}

impl Cost {
    pub(super) fn of(case: &Case, meaning: Option<&Meaning>) -> Cost {
        let size = meaning.map_or(0, Meaning::size).min(1 << 24) as u64;
        let bytes: usize = case.searches.iter().map(|search| search.haystack.len()).sum();
        let searching = (bytes * case.operations.len()) as u64 * (8 + size.min(24)) / 200;
        let folding = if folds_widely(case) { 4000 } else { 0 };
        let ordinary = 60 + 2 * size + 3 * size.min(40) + searching + folding;
        // A DFA may be exponential in a few classes, up to its size limit.
        let building = (10 * size * size).min(300_000);
        Cost { ordinary, determinizing: ordinary + 200 + building, size }
    }

    /// For an item of the agenda. It comes only once, so more engines get it.
    pub(super) fn of_a_single_try(self) -> Cost {
        Cost { ordinary: self.ordinary / SINGLE_TRY_BONUS, ..self }
    }

    /// A number that says which proofs are due, unless the case is too costly for any.
    #[cfg(feature = "rust-engines")]
    pub(super) fn turn_of_a_proof(self, c: &mut impl Choices) -> Option<u64> {
        affords(c, ALLOWANCE_OF_A_PROOF, self.determinizing).then(|| c.below(1 << 16) as u64)
    }

    /// Whether an engine gets the case for its own sake.
    pub(super) fn draws(
        self,
        c: &mut impl Choices,
        case: &Case,
        can: &Abilities,
        only_dfas: bool,
    ) -> bool {
        let cost = if can.determinizes { self.determinizing } else { self.ordinary };
        let cost = slow_knobs(case, can)
            .fold(cost, |cost, knob| cost * knob.times + self.size * knob.for_each_state);
        let allowance = match (only_dfas, can.determinizes) {
            (true, _) => ALLOWANCE_OF_DFAS_ALONE,
            (_, true) => ALLOWANCE_OF_A_DFA,
            _ => ALLOWANCE,
        };
        affords(c, allowance, cost)
    }
}

/// The knobs of the case that slow this engine down.
pub(super) fn slow_knobs(case: &Case, can: &Abilities) -> impl Iterator<Item = &'static SlowKnob> {
    can.slow_knobs.iter().filter(|knob| case.tuning.iter().any(|on| on == knob.name))
}

/// True so often that what is spent comes to `allowance` on average.
fn affords(c: &mut impl Choices, allowance: u64, cost: u64) -> bool {
    cost <= allowance || c.chance(allowance as usize, cost.min(1 << 30) as usize)
}

/// Whether an automaton, which keeps each group for each state, needs tens of megabytes for it.
/// Drawn by chance, such a case would set a new peak of memory hours into a campaign.
pub(super) fn is_huge(meaning: &Meaning) -> bool {
    let groups: usize = meaning.expressions.iter().map(|it| it.last_group() as usize + 1).sum();
    // A state opens each group, and another closes it.
    let states = meaning.size_by(states_in_utf8).saturating_add(2 * groups);
    // The states themselves take memory too, with groups or without.
    states.saturating_mul(groups + 1) > 100_000
}

/// About how many states read `class` byte by byte. `.` has only two ranges, but bytes to follow.
fn states_in_utf8(class: &Class) -> usize {
    const FOLLOWING_BYTES: [(Letter, Letter, usize); 3] =
        [(0x80, 0x7FF, 1), (0x800, 0xFFFF, 2), (0x1_0000, 0x10_FFFF, 3)];
    let ranges = class.set.ranges();
    let following = FOLLOWING_BYTES.iter().filter(|&&(first, last, _)| {
        class.unit == Unit::Char && ranges.iter().any(|&(low, high)| low <= last && first <= high)
    });
    ranges.len() + following.map(|&(.., bytes)| bytes).sum::<usize>()
}

/// Whether a class of very many letters may have to be case folded one letter at a time.
pub(super) fn folds_widely(case: &Case) -> bool {
    let each = case.patterns.iter().map(|pattern| pattern.features());
    let used = each.fold(Features::default(), Features::union);
    let has_inner_class = used.has(PerlClass) || used.has(NestedClass) || used.has(PosixClass);
    let is_wide = used.has(Property)
        || (used.has(Range) && used.has(NonAscii))
        || (used.has(Bracket) && used.has(Negation) && has_inner_class);
    is_wide && (used.has(IgnoreCase) || case.options.case_insensitive)
}

#[cfg(all(test, feature = "rust-engines"))]
mod tests {
    use super::*;

    fn huge(pattern: &str) -> bool {
        let case = Case::new(pattern.parse().unwrap(), "");
        is_huge(&Meaning::of(&case, &crate::dialect::Dialect::rust()).unwrap())
    }

    #[test]
    fn a_class_is_huge_sooner_if_its_characters_take_several_bytes() {
        assert!(!huge("(?:[a-ce]{100}){100}") && !huge("(?:é{100}){100}"));
        assert!(huge("(?:.{100}){100}") && huge("(😀{100}){100}") && !huge("(a{100}){100}"));
    }

    #[test]
    fn counts_are_huge_sooner_around_groups() {
        assert!(!huge("(?:a{200}){200}") && huge("((a){200}){200}"));
        assert!(!huge(&"(a)".repeat(129)) && huge(&"(a)".repeat(257)));
    }

    #[test]
    fn a_slow_knob_makes_only_its_own_engine_get_fewer_cases() {
        let draws = |engine: &str, knob: &str| {
            let info = crate::engine::open(engine).unwrap()[0].info().clone();
            let case = Case { tuning: vec![knob.into()], ..Case::new("ab".parse().unwrap(), "ab") };
            let cost = Cost::of(&case, Meaning::of(&case, &info.dialect).ok().as_ref());
            let c = &mut fastrand::Rng::with_seed(1);
            (0..1000).filter(|_| cost.draws(c, &case, &info.abilities, false)).count()
        };
        assert_eq!(draws("regex-automata/hybrid", "prefilter"), 1000);
        assert_eq!(draws("regex-automata/meta", "tiny-cache"), 1000);
        assert!((200..500).contains(&draws("regex-automata/hybrid", "tiny-cache")));
    }
}
