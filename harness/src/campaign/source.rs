//! Where the cases of a batch come from.

use fastrand::Rng;

use super::plan::{BATCH, Plan};
use crate::case::{Case, Options};
use crate::generate::{self, Swarm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Generated,
    /// Both sides of a law in turn, and a generated case where no law can be had.
    Laws,
    /// The user's patterns as they are, in order from this one.
    File(u64),
    /// The user's patterns, mutated and spliced.
    Mutated,
}

impl Source {
    pub(super) fn of_batch(plan: &Plan, number: u64) -> Source {
        match number % 5 {
            _ if number % 20 == 4 => Source::Laws,
            _ if plan.patterns.is_empty() => Source::Generated,
            0 => Source::File((number / 5).wrapping_mul(BATCH)),
            4 => Source::Generated,
            _ => Source::Mutated,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Source::Generated | Source::Laws => "generated",
            Source::File(_) => "from the file",
            Source::Mutated => "mutated from the file",
        }
    }

    /// Case number `index` of the batch, still without its searches.
    pub(super) fn draft(
        self,
        plan: &Plan,
        random: &mut Rng,
        swarm: &Swarm<'_>,
        index: u64,
    ) -> Case {
        match self {
            Source::Generated | Source::Laws => generate::draft(random, swarm),
            Source::File(first) => {
                let place = first.wrapping_add(index) % plan.patterns.len() as u64;
                let patterns = vec![plan.patterns[place as usize].clone()];
                Case { options: Options::default(), ..generate::draft_of(random, swarm, patterns) }
            }
            Source::Mutated => {
                let patterns = vec![swarm.mutant(random, &plan.patterns)];
                generate::draft_of(random, swarm, patterns)
            }
        }
    }
}

/// How many batches before this one had a part in the agenda, if it has one.
pub(super) fn appointment(plan: &Plan, number: u64) -> Option<u64> {
    match plan.patterns.is_empty() {
        true => Some(number),
        false => (number % 5 == 4).then_some(number / 5),
    }
}

/// The choices of one batch. Neighbouring seeds and numbers give unrelated streams.
pub(super) fn choices(seed: u64, batch: u64) -> Rng {
    Rng::with_seed(Rng::with_seed(Rng::with_seed(seed).u64(..) ^ batch).u64(..))
}
