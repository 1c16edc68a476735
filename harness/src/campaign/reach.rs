//! How much of what is finite a campaign has covered.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::checklist::Checklist;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Reach {
    /// By dialect, and then by the name of the list: sweeps, thresholds, pairs and triples.
    pub(crate) covered: BTreeMap<String, BTreeMap<String, Checklist>>,
    /// Letters that a case of a sweep lacked, because the dialect does not fix the answer on them.
    pub(crate) letters_left_out: u64,
    /// Random cases that were drawn anew, because they would take too much memory.
    pub(crate) huge_left_out: u64,
    /// Cases that an earlier release changed to avoid a frequent bug. It is 0 in a new run.
    pub(crate) steered_round: u64,
    /// By engine.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) exhaustive: BTreeMap<String, Exhaustive>,
}

/// One engine's part of `--exhaustive`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Exhaustive {
    pub(crate) nodes: u8,
    pub(crate) length: u8,
    pub(crate) haystacks: u64,
    pub(crate) parts: Vec<String>,
    /// The batches that ran to their end.
    pub(crate) batches: Checklist,
    /// Patterns by their verdict. Those that are `partly` right had some questions left out.
    pub(crate) right: u64,
    pub(crate) partly: u64,
    pub(crate) wrong: u64,
    pub(crate) unsupported: u64,
    pub(crate) undecided: u64,
}

impl Reach {
    pub(super) fn cover(&mut self, dialect: &str, list: &str, items: &Checklist) {
        let lists = self.covered.entry(dialect.to_owned()).or_default();
        lists.entry(list.to_owned()).or_default().add(items);
    }

    pub(super) fn add(&mut self, other: &Reach) {
        self.letters_left_out += other.letters_left_out;
        self.huge_left_out += other.huge_left_out;
        self.steered_round += other.steered_round;
        for (dialect, lists) in &other.covered {
            lists.iter().for_each(|(list, items)| self.cover(dialect, list, items));
        }
        for (engine, theirs) in &other.exhaustive {
            match self.exhaustive.get_mut(engine) {
                Some(own) if (own.nodes, own.length) == (theirs.nodes, theirs.length) => {
                    own.batches.add(&theirs.batches);
                    own.right += theirs.right;
                    own.partly += theirs.partly;
                    own.wrong += theirs.wrong;
                    own.unsupported += theirs.unsupported;
                    own.undecided += theirs.undecided;
                }
                Some(own) if (own.nodes, own.length) > (theirs.nodes, theirs.length) => {}
                _ => _ = self.exhaustive.insert(engine.clone(), theirs.clone()),
            }
        }
    }
}
