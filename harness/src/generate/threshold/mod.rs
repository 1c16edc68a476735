//! Cases that are large in one way, at the sizes where engines change their algorithm or run out
//! of bits, and plain in every other way.

mod haystacks;
mod patterns;
#[cfg(test)]
mod tests;

use super::sweep::{has, read};
use super::{Choices, Scope, Swarm};
use crate::case::{Case, Operation, Options, Search};
use crate::pattern::Pattern;
use crate::pattern::syntax::DigitEscapes;

/// Past this size a case gets only the plainest operations, and only shapes that take linear time.
const SMALL: usize = 300;
/// What a size that is drawn at random may cost on average, in microseconds.
const ALLOWANCE: u64 = 600;
/// The largest size whose square an engine is given to hold.
const MOST_SQUARED: usize = (1 << 8) + 1;

/// Patterns, and haystacks that reach their far end.
struct Sketch {
    patterns: Vec<String>,
    haystacks: Vec<String>,
    /// The operations that show most. None means the common ones.
    operations: &'static [Operation],
}

impl Sketch {
    fn new(pattern: String, haystacks: Vec<String>) -> Self {
        Self { patterns: vec![pattern], haystacks, operations: &[] }
    }
}

/// One way to be large.
#[derive(Debug)]
struct Dimension {
    /// A pattern that the dialect must have. If it holds `N`, that limits the size.
    needs: &'static str,
    most: usize,
    /// Nanoseconds for each unit of size, in the oracle and one engine.
    cost: u64,
    sketch: fn(&mut dyn FnMut(usize) -> usize, usize) -> Sketch,
}

macro_rules! dimension {
    ($sketch:path, $needs:literal, $most:expr, $cost:literal) => {
        Dimension {
            needs: $needs,
            most: $most,
            cost: $cost,
            sketch: |below, size| $sketch(&mut Dice(below), size),
        }
    };
}

static GROUPS: Dimension = dimension!(patterns::groups, "(a)", (1 << 10) + 1, 40_000);
static FAR_REFERENCE: Dimension =
    dimension!(patterns::far_reference, r"(a)\1", (1 << 10) + 1, 40_000);
static SET: Dimension = dimension!(patterns::set, "a", (1 << 10) + 1, 15_000);
static DIMENSIONS: &[&Dimension] = &[
    &dimension!(patterns::count, "a{N}", (1 << 16) + 1, 3000),
    &dimension!(patterns::branches, "a|b", (1 << 12) + 1, 12_000),
    &GROUPS,
    &dimension!(patterns::literal, "a", (1 << 14) + 1, 3000),
    &dimension!(patterns::nesting, "(?:a)", 249, 8000),
    &dimension!(patterns::class, "[aé]", (1 << 12) + 1, 4000),
    &SET,
    &dimension!(patterns::look_behind, "(?<=xa{N}y)", (1 << 16) + 1, 3000),
    &FAR_REFERENCE,
    &dimension!(haystacks::long_reference, r"(a+)\1", (1 << 16) + 1, 1000),
    &dimension!(haystacks::distance, "a", (1 << 20) + 1, 100),
    &dimension!(haystacks::run, "a+", (1 << 20) + 1, 200),
    &dimension!(haystacks::matches, "a", (1 << 16) + 1, 1500),
];

/// Any source of choices, as one type, so that the dimensions fit in a table.
struct Dice<'a>(&'a mut dyn FnMut(usize) -> usize);

impl Choices for Dice<'_> {
    fn below(&mut self, limit: usize) -> usize {
        (self.0)(limit)
    }
}

/// One size in one dimension.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    dimension: &'static Dimension,
    size: usize,
}

impl Rung {
    /// Each power of two and of ten with the sizes next to it, and the dialect's limit.
    ///
    /// The cheapest come first. Those just past a power of two come sooner than the rest, since a
    /// case that is too large for an engine mostly stays so when it grows.
    pub(crate) fn ladder(scope: &Scope) -> Vec<Rung> {
        let mut rungs = Vec::new();
        for &dimension in DIMENSIONS {
            let is_set = std::ptr::eq(dimension, &SET);
            if !dimension.is_in(scope, 2) || (is_set && scope.can.set_operations.is_empty()) {
                continue;
            }
            let most = dimension.most_in(scope);
            let powers = (3..=20).map(|exponent| 1 << exponent).chain([100, 1000, 10_000, 100_000]);
            let near = powers.flat_map(|power: usize| [power - 1, power, power + 1]);
            let sizes = near.filter(|&size| size < most).chain([most]);
            let is_late = |size: usize| size != most && !(size - 1).is_power_of_two();
            rungs.extend(sizes.map(|size| (is_late(size), Rung { dimension, size })));
        }
        rungs.sort_by_key(|&(waits, rung)| rung.cost() * if waits { 32 } else { 1 });
        rungs.into_iter().map(|(_, rung)| rung).collect()
    }

    /// A rung of `ladder`, a costly one so seldom that each takes about the same time in all.
    pub(crate) fn draw(c: &mut impl Choices, ladder: &[Rung]) -> Option<Rung> {
        let mut tries = (0..64).map_while(|_| {
            let mut rung = *ladder.get(c.below(ladder.len().max(1)))?;
            if c.chance(1, 4) {
                rung.size = c.between(rung.size / 2 + 1, rung.size);
            }
            let is_drawn = c.below(rung.cost().max(1) as usize) < ALLOWANCE as usize;
            Some(is_drawn.then_some(rung))
        });
        tries.find_map(|rung| rung)
    }

    /// In microseconds.
    pub(super) fn cost(&self) -> u64 {
        self.size as u64 * self.dimension.cost / 1000
    }

    /// A case of this size, in a shape that the dialect has.
    pub(crate) fn case(&self, c: &mut impl Choices, scope: &Scope) -> Option<Case> {
        let parsed = |sketch: &Sketch| -> Option<Vec<Pattern>> {
            let parse = |text: &String| {
                let pattern = read(text)?;
                scope.dialect.translate(&pattern, &Options::default()).is_ok().then_some(pattern)
            };
            sketch.patterns.iter().map(parse).collect()
        };
        // The last try makes the simplest choices.
        let (patterns, sketch) = (0..4).rev().find_map(|left| {
            let mut below = |limit| if left == 0 { 0 } else { c.below(limit) };
            let sketch = (self.dimension.sketch)(&mut below, self.size);
            Some((parsed(&sketch)?, sketch))
        })?;
        let swarm = Swarm::draw(c, scope);
        let mut case = super::draft_of(c, &swarm, patterns);
        (case.options, case.modes) = (Options::default(), Vec::new());
        case.options.utf8 = !(scope.can.bytes && c.chance(1, 8));
        case.searches = sketch.haystacks.into_iter().map(Search::new).collect();
        if self.size > SMALL {
            case.operations = few(c, &case.operations, sketch.operations);
            case.tuning.retain(|_| self.cost() < 10 * ALLOWANCE);
        }
        Some(case)
    }
}

impl Dimension {
    fn is_in(&self, scope: &Scope, size: usize) -> bool {
        has(scope, &self.needs.replace('N', &size.to_string()))
    }

    /// An automaton keeps each group for each state: 200 MB for a thousand groups or patterns.
    fn is_quadratic(&self, scope: &Scope) -> bool {
        (std::ptr::eq(self, &GROUPS) || std::ptr::eq(self, &SET)) && scope.dialect.is_linear()
    }

    fn most_in(&self, scope: &Scope) -> usize {
        if self.is_quadratic(scope) {
            return MOST_SQUARED;
        }
        let has_one_digit = scope.dialect.syntax().digit_escapes == DigitEscapes::Posix;
        if std::ptr::eq(self, &FAR_REFERENCE) && has_one_digit {
            return 9;
        }
        if !self.needs.contains('N') {
            return self.most;
        }
        let (mut allowed, mut refused) = (2, self.most + 1);
        while allowed + 1 < refused {
            let middle = allowed.midpoint(refused);
            if self.is_in(scope, middle) { allowed = middle } else { refused = middle }
        }
        allowed
    }
}

/// Three of the operations that are `wanted` and `offered`, or else the plainest that is offered.
fn few(c: &mut impl Choices, offered: &[Operation], wanted: &[Operation]) -> Vec<Operation> {
    use Operation::*;
    let wanted =
        if wanted.is_empty() { &[Find, IsMatch, Captures, FindAll, CapturesAll] } else { wanted };
    let mut chosen: Vec<_> = offered.iter().copied().filter(|it| wanted.contains(it)).collect();
    // The plainest stays, since it shows the most faults.
    while chosen.len() > 3 {
        chosen.remove(c.between(1, chosen.len() - 1));
    }
    if chosen.is_empty() { offered.iter().copied().take(1).collect() } else { chosen }
}
