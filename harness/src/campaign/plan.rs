//! What a campaign is to do.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use rederive_oracle::Budget;

use crate::finding::KnownList;
use crate::pattern::Pattern;

/// Cases in a batch.
pub(super) const BATCH: u64 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) seed: u64,
    pub(crate) extent: Extent,
    pub(crate) jobs: usize,
    pub(crate) shard: Shard,
    pub(crate) known: KnownList,
    /// Patterns that people wrote, as a source beside the generator.
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) budget: Budget,
    pub(crate) stack_bytes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Extent {
    Time(Duration),
    /// For each dialect, over all shards.
    Cases(u64),
    /// Every pattern of at most so many nodes, on every haystack of at most this length.
    Exhaustive {
        nodes: u8,
        length: u8,
    },
}

/// One batch that a shard runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Turn {
    pub(super) number: u64,
    pub(super) size: u64,
}

impl Plan {
    /// This shard's turn number `turn`.
    pub(super) fn turn(&self, turn: u64) -> Option<Turn> {
        let number = turn.checked_mul(self.shard.of)?.checked_add(self.shard.number - 1)?;
        let size = match self.extent {
            Extent::Cases(cases) => cases.saturating_sub(number.saturating_mul(BATCH)).min(BATCH),
            _ => BATCH,
        };
        (size > 0).then_some(Turn { number, size })
    }

    #[cfg(test)]
    pub(super) fn of_cases(cases: u64) -> Plan {
        Plan {
            seed: 1,
            extent: Extent::Cases(cases),
            jobs: 1,
            shard: Shard { number: 1, of: 1 },
            known: KnownList::empty(),
            patterns: Vec::new(),
            budget: Budget::default(),
            stack_bytes: 8 << 20,
        }
    }
}

/// Part `number` of `of`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) number: u64,
    pub(crate) of: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        match parts {
            Some((number, of)) if (1..=of).contains(&number) => Ok(Shard { number, of }),
            _ => Err("a shard is K/N with K from 1 to N, such as 1/4"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}
