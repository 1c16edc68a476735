//! What a campaign covered and what it skipped, as saved in `DIR/runs/*.json`.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use super::reach::Reach;
use crate::atomic::write_atomically;
use crate::case::Operation;
use crate::check::{Samples, Tally, add_reason};
use crate::engine::EngineInfo;
use crate::{FileError, textfile};

/// The version of the saved form.
pub(crate) const FORMAT: u32 = 1;

pub(crate) type Counts = BTreeMap<String, u64>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Summary {
    pub(crate) format: u32,
    pub(crate) seed: u64,
    /// `K/N`.
    pub(crate) shard: String,
    pub(crate) jobs: usize,
    /// By the clock.
    pub(crate) seconds: f64,
    /// Cases made, each with its pattern or set of patterns.
    pub(crate) patterns: u64,
    pub(crate) searches_with_match: u64,
    pub(crate) searches_without_match: u64,
    /// Cases by where they came from.
    pub(crate) sources: Counts,
    /// Cases by the features that their patterns use.
    pub(crate) features: Counts,
    /// Proofs over all haystacks, by outcome.
    pub(crate) proofs: Counts,
    /// Disagreements by the group that they shrank into.
    pub(crate) groups: Counts,
    /// Disagreements left as they were: their batch had shown their bug or symptom already, or the
    /// baseline has them too and there was no time to spare.
    pub(crate) not_shrunk: u64,
    /// Cases that were still being asked or shrunk when the campaign had to end.
    pub(crate) cut_off: u64,
    /// Sweeps, thresholds and interactions.
    pub(crate) reach: Reach,
    /// By name.
    pub(crate) engines: BTreeMap<String, EngineSummary>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct EngineSummary {
    pub(crate) version: String,
    pub(crate) dialect: String,
    /// Comparisons by operation.
    pub(crate) operations: Counts,
    /// Comparisons by mode, with 0 for a mode that was offered and never compared.
    pub(crate) modes: Counts,
    /// Questions not asked or not answered, by reason.
    pub(crate) unsupported: Counts,
    pub(crate) undecided: Counts,
    /// The smallest few of each reason.
    pub(crate) undecided_cases: Samples,
    /// Comparisons that left a part of the answer unjudged, by reason.
    pub(crate) weakened: Counts,
    /// Compiling and searching, with the work of the adapter and the wait for a runner, summed
    /// over jobs.
    pub(crate) seconds: f64,
}

impl Summary {
    /// A name in `folder` that no other run takes, on this machine or another.
    pub(crate) fn new_file(folder: &Path) -> PathBuf {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default();
        let unique = RandomState::new().hash_one(now);
        folder.join("runs").join(format!("{}-{unique:016x}.json", now.as_secs()))
    }

    pub(crate) fn save(&self, path: &Path) -> Result<(), FileError> {
        let text = serde_json::to_vec_pretty(self).map_err(|e| FileError::new(path, None, e))?;
        write_atomically(path, &text)
    }

    /// Each run that is saved in `folder`, or why it cannot be read.
    pub(crate) fn load(folder: &Path, most_bytes: u64) -> Vec<Result<(PathBuf, Self), FileError>> {
        let runs = folder.join("runs");
        let read = |path: PathBuf| match Self::parse(&textfile::read(&path, most_bytes)?) {
            Ok(run) => Ok((path, run)),
            Err(cause) => Err(FileError::new(&path, None, cause)),
        };
        match textfile::files_in(&runs, "json") {
            Ok(paths) => paths.into_iter().map(read).collect(),
            Err(error) => Vec::from_iter(runs.exists().then_some(Err(error))),
        }
    }

    fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let damaged = |error| format!("not the counts of a run: {error}");
        let Versioned { format } = serde_json::from_str(text).map_err(damaged)?;
        if format > FORMAT {
            return Err(format!(
                "the run has format {format}, and this rederive reads up to {FORMAT}; upgrade it"
            ));
        }
        serde_json::from_str(text).map_err(damaged)
    }

    pub(crate) fn comparisons(&self) -> u64 {
        self.engines.values().map(EngineSummary::comparisons).sum()
    }

    pub(crate) fn unsupported(&self) -> u64 {
        self.engines.values().flat_map(|engine| engine.unsupported.values()).sum()
    }

    pub(crate) fn undecided(&self) -> u64 {
        self.engines.values().flat_map(|engine| engine.undecided.values()).sum()
    }

    pub(crate) fn weakened(&self) -> u64 {
        self.engines.values().flat_map(|engine| engine.weakened.values()).sum()
    }

    pub(crate) fn engine_seconds(&self) -> f64 {
        self.engines.values().map(|engine| engine.seconds).sum()
    }

    /// Adds the counts and the seconds of `other`. Seed, shard and jobs stay.
    pub(crate) fn add(&mut self, other: &Summary) {
        self.seconds += other.seconds;
        self.patterns += other.patterns;
        self.searches_with_match += other.searches_with_match;
        self.searches_without_match += other.searches_without_match;
        self.not_shrunk += other.not_shrunk;
        self.cut_off += other.cut_off;
        self.reach.add(&other.reach);
        add_counts(&mut self.sources, &other.sources);
        add_counts(&mut self.features, &other.features);
        add_counts(&mut self.proofs, &other.proofs);
        add_counts(&mut self.groups, &other.groups);
        for (name, engine) in &other.engines {
            self.engines.entry(name.clone()).or_default().add(engine);
        }
    }
}

impl EngineSummary {
    pub(super) fn of(info: &EngineInfo, tally: Tally) -> Self {
        let counts = Operation::EVERY.iter().map(|&each| (each, tally.operations[each as usize]));
        let asked = counts.filter(|&(_, count)| count > 0);
        let offered = info.abilities.modes.iter().map(|mode| (mode.clone(), 0));
        Self {
            modes: offered.chain(tally.modes).collect(),
            version: info.version.clone(),
            dialect: info.dialect.name().to_owned(),
            operations: asked.map(|(each, count)| (each.name().to_owned(), count)).collect(),
            unsupported: tally.unsupported,
            undecided: tally.undecided,
            undecided_cases: tally.undecided_cases.put_to(info),
            weakened: tally.weakened,
            seconds: tally.engine_time.as_secs_f64(),
        }
    }

    pub(crate) fn comparisons(&self) -> u64 {
        self.operations.values().sum()
    }

    fn add(&mut self, other: &EngineSummary) {
        self.version.clone_from(&other.version);
        self.dialect.clone_from(&other.dialect);
        self.seconds += other.seconds;
        self.undecided_cases.add(&other.undecided_cases);
        add_counts(&mut self.weakened, &other.weakened);
        add_counts(&mut self.operations, &other.operations);
        add_counts(&mut self.modes, &other.modes);
        for (totals, counts) in
            [(&mut self.unsupported, &other.unsupported), (&mut self.undecided, &other.undecided)]
        {
            counts.iter().for_each(|(reason, &count)| add_reason(totals, reason, count));
        }
    }
}

pub(super) fn add_count(totals: &mut Counts, name: &str, count: u64) {
    match totals.get_mut(name) {
        Some(total) => *total += count,
        None => _ = totals.insert(name.to_owned(), count),
    }
}

fn add_counts(totals: &mut Counts, counts: &Counts) {
    counts.iter().for_each(|(name, &count)| add_count(totals, name, count));
}
