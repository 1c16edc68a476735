//! Where the cases of a batch come from.

use fastrand::Rng;

use super::plan::{BATCH, Plan};
use crate::case::{Case, Options};
use crate::generate::{self, Scope, Swarm};

/// Among so many first batches, only one in [`HEAVY_IN_OPENING`] is not light.
const OPENING: u64 = 64;
const HEAVY_IN_OPENING: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Generated,
    /// Both sides of a law in turn, and a generated case where no law can be had.
    Laws,
    /// Generated patterns with their text damaged.
    Text,
    /// The user's patterns as they are, in order from this one.
    File(u64),
    /// The user's patterns, mutated and spliced.
    Mutated,
}

impl Source {
    pub(super) fn of_batch(plan: &Plan, scope: &Scope, number: u64) -> Source {
        match number % 5 {
            _ if number % 8 == 3 && plan.patterns.is_empty() && scope.reads_any_text() => {
                Source::Text
            }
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
            Source::Text => "damaged text",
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
            Source::Text => generate::text_draft(random, swarm)
                .unwrap_or_else(|| generate::draft(random, swarm)),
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

/// Whether a batch has only small and cheap cases. Most of the first ones do, since an engine's
/// shallow bugs should show at once.
pub(super) fn is_light(number: u64) -> bool {
    number < OPENING && number % HEAVY_IN_OPENING != HEAVY_IN_OPENING - 1
}

/// How many batches before this one had a part in the agenda, if it has one.
pub(super) fn appointment(has_file: bool, number: u64) -> Option<u64> {
    let has_part = |&it: &u64| !is_light(it) && (!has_file || it % 5 == 4);
    let in_opening = (0..number.min(OPENING)).filter(has_part).count() as u64;
    let since = match has_file {
        false => number.saturating_sub(OPENING),
        true => (number / 5).saturating_sub(OPENING / 5),
    };
    has_part(&number).then_some(in_opening + since)
}

/// The choices of one batch. Neighbouring seeds and numbers give unrelated streams.
pub(super) fn choices(seed: u64, batch: u64) -> Rng {
    Rng::with_seed(Rng::with_seed(Rng::with_seed(seed).u64(..) ^ batch).u64(..))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_agenda_loses_no_turn_to_the_light_batches() {
        for has_file in [false, true] {
            let turns: Vec<_> =
                (0..500).filter_map(|number| appointment(has_file, number)).collect();
            assert!(turns.len() > 80 && turns.iter().copied().eq(0..turns.len() as u64));
            assert_eq!(appointment(has_file, 0), None);
        }
    }
}
