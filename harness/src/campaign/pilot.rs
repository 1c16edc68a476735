//! What the first batches teach the rest: which bugs are frequent, and which traits seldom meet.
//!
//! Nothing else feeds back, and each shard runs all of these batches, so a batch still depends only
//! on the seed, its number and the engines.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::interactions::Interactions;
use crate::generate::traits::{OPERATIONS, Traits};

pub(super) const BATCHES: u64 = 32;
/// The first batch that is steered. The gap keeps jobs from waiting for the pilot's last batch.
pub(super) const STEERED_FROM: u64 = BATCHES + 8;

/// A bug is frequent if so many cases with its traits have shown it.
const FREQUENT: usize = 3;
/// Traits are shunned if one in so many of the cases with them went wrong in that way. Other bugs
/// may need them too, so features and letters take more than a knob or an operation does.
const ONE_IN: usize = 4;
const ONE_IN_FOR_A_SWITCH: usize = 40;

/// What one batch showed in one dialect.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Notes {
    /// The traits of each case, and the groups that it is a case of.
    pub(super) cases: Vec<(Traits, Vec<String>)>,
    /// The group of each finding, and what shrinking could not remove.
    pub(super) findings: Vec<(String, Traits)>,
}

/// By the number of the batch, and then by dialect.
pub(super) type Pilot = BTreeMap<u64, Vec<Notes>>;

#[derive(Debug, Default)]
pub(super) struct Lesson {
    /// A case with all the traits of one of these is likely to show a frequent bug again.
    pub(super) shunned: Vec<Traits>,
    /// Triples of traits that no case of the pilot had.
    pub(super) rare: Vec<Traits>,
}

impl Lesson {
    pub(super) fn of(notes: &[&Notes], interactions: &Interactions) -> Lesson {
        let cases = || notes.iter().flat_map(|it| &it.cases);
        let findings = || notes.iter().flat_map(|it| &it.findings);
        let mut shunned = Vec::new();
        for (group, needs) in findings() {
            let with_them = || cases().filter(|(traits, _)| traits.includes(*needs));
            let wrong = with_them().filter(|(_, groups)| groups.contains(group)).count();
            // Past the bit of the plainest operation lie the other operations and the knobs.
            let has_switch = needs.0 >> (OPERATIONS + 1) != 0;
            let can_be_avoided = has_switch || needs.bits().any(|bit| bit < OPERATIONS);
            let one_in = if has_switch { ONE_IN_FOR_A_SWITCH } else { ONE_IN };
            if can_be_avoided && wrong >= FREQUENT && wrong * one_in >= with_them().count() {
                shunned.push(*needs);
            }
        }
        shunned.sort_unstable();
        shunned.dedup();
        let mut met = interactions.none_met();
        cases().for_each(|&(traits, _)| interactions.meet(traits, &mut met));
        Lesson { shunned, rare: interactions.unmet(&met) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Operation;
    use crate::generate::Scope;

    #[test]
    fn traits_are_shunned_only_if_they_often_go_wrong() {
        let scope = Scope::of(&[crate::engine::open("oracle").unwrap()[0].info()]);
        let needs = Traits(0b11) | Traits::of_operations([Operation::Find]);
        let shunned = |right: usize, group: &str| {
            let mut cases = vec![(needs, vec![group.to_owned()]); 5];
            cases.extend(vec![(needs, Vec::new()); right]);
            cases.extend(vec![(Traits(0b01), Vec::new()); 500]);
            let findings = vec![("bug".to_owned(), needs)];
            Lesson::of(&[&Notes { cases, findings }], &Interactions::of(&scope)).shunned
        };
        let lessons = [shunned(5, "bug"), shunned(50, "bug"), shunned(5, "another")];
        assert_eq!(lessons, [vec![needs], vec![], vec![]]);
    }
}
