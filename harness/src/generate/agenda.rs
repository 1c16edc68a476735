//! The finite work of a campaign, spread over its batches: sweeps, and the ladder of sizes.
//!
//! Each queue takes a steady part of the time. After a costly item it waits for some batches.

use std::collections::BTreeMap;

use super::sweep::{ClassSweep, LetterSweep, Swept};
use super::threshold::Rung;
use super::{Choices, Scope};

/// What each queue may cost in a batch, in microseconds as its items estimate them.
const ALLOWANCE: u64 = 3000;
const THRESHOLDS: &str = "thresholds";

#[derive(Clone, Debug)]
enum Item {
    Letters(LetterSweep),
    Class(ClassSweep),
    Rung(Rung),
}

impl Item {
    fn list(&self) -> &'static str {
        match self {
            Item::Letters(sweep) => sweep.list(),
            Item::Class(sweep) => sweep.list(),
            Item::Rung(_) => THRESHOLDS,
        }
    }

    fn cost(&self) -> u64 {
        match self {
            Item::Letters(_) => ALLOWANCE,
            Item::Class(sweep) => sweep.cost(),
            Item::Rung(rung) => rung.cost(),
        }
    }
}

/// Item `number` of the list that has this name. Neither depends on the seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) list: &'static str,
    pub(crate) number: usize,
}

impl Place {
    pub(crate) fn is_threshold(self) -> bool {
        self.list == THRESHOLDS
    }
}

#[derive(Debug)]
pub(crate) struct Agenda {
    /// Each item with the batch in which it is due, in that order.
    queues: Vec<Vec<(u64, Place, Item)>>,
    /// How many items each list has.
    pub(crate) lists: BTreeMap<&'static str, usize>,
}

impl Agenda {
    /// The seed decides where the long tail of the class sweep begins, so that short campaigns
    /// with different seeds cover different parts of it.
    pub(crate) fn new(scope: &Scope, seed: u64) -> Agenda {
        let mut lists = BTreeMap::new();
        let mut numbered = |items: &mut dyn Iterator<Item = Item>| -> Vec<(Place, Item)> {
            let place = |item: Item| {
                let count = lists.entry(item.list()).or_insert(0);
                *count += 1;
                (Place { list: item.list(), number: *count - 1 }, item)
            };
            items.map(place).collect()
        };
        let [mut classes, mut tail] =
            ClassSweep::all(scope).map(|sweeps| numbered(&mut sweeps.into_iter().map(Item::Class)));
        let start = fastrand::Rng::with_seed(seed).below(tail.len().max(1));
        tail.rotate_left(start);
        classes.append(&mut tail);
        let letters = numbered(&mut LetterSweep::all(scope).into_iter().map(Item::Letters));
        let rungs = numbered(&mut Rung::ladder(scope).into_iter().map(Item::Rung));
        Agenda { queues: [letters, classes, rungs].map(paced).into(), lists }
    }

    /// The cases that are due in batch number `batch`.
    pub(crate) fn due(
        &self,
        c: &mut impl Choices,
        scope: &Scope,
        batch: u64,
    ) -> Vec<(Place, Swept)> {
        let due = self.queues.iter().filter_map(|queue| {
            let (_, place, item) = &queue[queue.binary_search_by_key(&batch, |it| it.0).ok()?];
            let swept = match item {
                Item::Letters(sweep) => sweep.case(scope),
                Item::Class(sweep) => sweep.case(scope),
                Item::Rung(rung) => rung.case(c, scope).map(|case| Swept { case, left_out: 0 }),
            };
            Some((*place, swept?))
        });
        due.collect()
    }
}

fn paced(items: Vec<(Place, Item)>) -> Vec<(u64, Place, Item)> {
    let mut next = 0;
    let due = |(place, item): (Place, Item)| {
        let batch = next;
        next += item.cost().div_ceil(ALLOWANCE).max(1);
        (batch, place, item)
    };
    items.into_iter().map(due).collect()
}
