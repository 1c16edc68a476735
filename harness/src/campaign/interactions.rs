//! Which pairs and triples of traits have met in one comparison.

use super::checklist::Checklist;
use crate::case::Operation;
use crate::generate::Scope;
use crate::generate::traits::{OPERATIONS, Traits};

/// The traits that can meet in one scope.
#[derive(Debug)]
pub(super) struct Interactions {
    /// All but the operations.
    plain: Traits,
    /// The bit of each operation, and the traits that it can meet.
    operations: Vec<(u32, Traits)>,
}

/// The pairs and the triples that have met.
#[derive(Clone, Debug)]
pub(super) struct Met {
    pub(super) pairs: Checklist,
    pub(super) triples: Checklist,
}

/// The number of the pair of trait 0 and trait `high`. Those with traits 1, 2 and so on follow.
fn first_pair(high: u32) -> usize {
    (high * high.saturating_sub(1) / 2) as usize
}

fn first_triple(middle: u32, high: u32) -> usize {
    first_pair(high) * high.saturating_sub(2) as usize / 3 + first_pair(middle)
}

fn below(traits: Traits, bit: u32) -> Traits {
    Traits(traits.0 & ((1 << bit) - 1))
}

impl Interactions {
    pub(super) fn of(scope: &Scope) -> Self {
        let all = Traits::of_scope(scope);
        let plain = below(all, OPERATIONS);
        let operation = |&operation: &Operation| {
            let partners = Traits(plain.0 & !Traits::against(operation, scope).0);
            let own = Traits::of_operations([operation]);
            own.bits().next().filter(|_| all.includes(own)).map(|bit| (bit, partners))
        };
        Self { plain, operations: Operation::ALL.iter().filter_map(operation).collect() }
    }

    /// Each of `traits`, with those of them that have a lower bit and can meet it.
    fn tops(&self, traits: Traits) -> impl Iterator<Item = (u32, Traits)> {
        let plain = Traits(traits.0 & self.plain.0);
        let operations = self.operations.iter().filter(move |(bit, _)| traits.0 >> bit & 1 == 1);
        let operations =
            operations.map(move |&(bit, partners)| (bit, Traits(plain.0 & partners.0)));
        plain.bits().map(move |bit| (bit, below(plain, bit))).chain(operations)
    }

    pub(super) fn none_met(&self) -> Met {
        let lower = || self.tops(Traits(u128::MAX)).map(|it| u64::from(it.1.0.count_ones()));
        Met {
            pairs: Checklist::new(lower().sum()),
            triples: Checklist::new(lower().map(|n| n * n.saturating_sub(1) / 2).sum()),
        }
    }

    pub(super) fn meet(&self, traits: Traits, met: &mut Met) {
        for (high, lower) in self.tops(traits) {
            met.pairs.tick(first_pair(high), lower.0);
            for middle in lower.bits() {
                met.triples.tick(first_triple(middle, high), below(lower, middle).0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pair_and_triple_has_a_number_of_its_own() {
        let scope = Scope::of(&[crate::engine::open("oracle").unwrap()[0].info()]);
        let interactions = Interactions::of(&scope);
        let mut met = interactions.none_met();
        let two = Traits::of_operations([Operation::Find, Operation::IsMatch]);
        interactions.meet(Traits(0b10111) | two, &mut met);
        assert_eq!((met.pairs.done(), met.triples.done()), (6 + 2 * 4, 4 + 2 * 6));
        interactions.meet(Traits(u128::MAX), &mut met);
        assert_eq!((met.pairs.done(), met.triples.done()), (met.pairs.of, met.triples.of));
    }
}
