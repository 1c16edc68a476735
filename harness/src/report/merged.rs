//! The output folders of any number of shards and fuzz targets, as one campaign.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::words::count;
use crate::FileError;
use crate::campaign::{Shard, Summary};
use crate::finding::{Finding, KnownList, Store};

/// The simplest finding of one cause.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) finding: Finding,
    pub(crate) file: PathBuf,
    /// How many disagreements shrank into it.
    pub(crate) count: u64,
}

impl Group {
    /// Adds `new` to `groups`, or to its namesake there.
    pub(crate) fn join(groups: &mut Vec<Group>, mut new: Group) {
        let Some(old) = groups.iter_mut().find(|old| old.finding.group == new.finding.group) else {
            return groups.push(new);
        };
        if new.finding.is_simpler_than(&old.finding) {
            std::mem::swap(old, &mut new);
        }
        old.count += new.count;
        let first = &mut old.finding.found_after_seconds;
        *first = first.min(new.finding.found_after_seconds);
    }
}

/// `2 new findings and 1 known`.
pub(crate) fn headline(groups: &[Group]) -> String {
    let number = |test: fn(&Finding) -> bool| groups.iter().filter(|it| test(&it.finding)).count();
    let (known, untriaged) =
        (number(|it| it.known.is_some()), number(|it| it.evidence.is_untriaged));
    let new = count((groups.len() - known - untriaged) as u64, "new finding");
    match untriaged {
        0 => format!("{new} and {known} known"),
        _ => format!("{new}, {known} known and {untriaged} not triaged in time"),
    }
}

/// A sentence for each entry that has passed a wrong answer which the baseline does not give.
pub(crate) fn passed_regressions(groups: &[Group]) -> impl Iterator<Item = String> {
    groups.iter().filter(|it| it.finding.evidence.is_regression).filter_map(|group| {
        let (id, cases) = (group.finding.known.as_ref()?, count(group.count, "case"));
        Some(format!("the entry `{id}` passed {cases} that the baseline gets right"))
    })
}

#[derive(Debug, Default)]
pub(crate) struct Merged {
    /// The new ones first, by [rank](super::rank).
    pub(crate) groups: Vec<Group>,
    /// Each run once, with a file that holds it.
    pub(crate) runs: Vec<(PathBuf, Summary)>,
    /// The sum of the runs.
    pub(crate) total: Summary,
    /// What could not be read, and so is missing from the rest.
    pub(crate) errors: Vec<FileError>,
}

impl Merged {
    pub(crate) fn read(folders: &[PathBuf], most_bytes: u64) -> Merged {
        let mut merged = Merged::default();
        folders.iter().for_each(|folder| merged.add(folder, most_bytes));
        for group in &mut merged.groups {
            group.count = *merged.total.groups.get(&group.finding.group).unwrap_or(&1);
        }
        super::rank::sort(&mut merged.groups, &KnownList::builtin());
        merged
    }

    fn add(&mut self, folder: &Path, most_bytes: u64) {
        // Git and artifact stores drop an empty folder, so one of the two is enough.
        let has_findings = folder.join("findings").exists();
        if !has_findings && !folder.join("runs").exists() {
            let cause = folder.read_dir().err().map(|error| error.to_string());
            let cause =
                cause.unwrap_or("not an output folder: it has no `findings` or `runs`".into());
            return self.errors.push(FileError::new(folder, None, cause));
        }
        match has_findings.then(|| Store::load(folder, most_bytes)).transpose() {
            Ok(loaded) => {
                let loaded = loaded.unwrap_or_default();
                self.errors.extend(loaded.errors);
                for (file, finding) in loaded.findings {
                    Group::join(&mut self.groups, Group { finding, file, count: 0 });
                }
            }
            Err(error) => self.errors.push(error),
        }
        for run in Summary::load(folder, most_bytes) {
            match run {
                // A folder given twice, or together with one that it was merged into.
                Ok((_, run)) if self.runs.iter().any(|(_, earlier)| *earlier == run) => {}
                Ok((file, run)) => {
                    self.total.add(&run);
                    self.runs.push((file, run));
                }
                Err(error) => self.errors.push(error),
            }
        }
    }

    pub(crate) fn headline(&self) -> String {
        headline(&self.groups)
    }

    /// How much was tried, in a sentence.
    pub(crate) fn extent(&self) -> String {
        if self.runs.is_empty() {
            return "These folders hold no counts of a campaign.".into();
        }
        format!(
            "{} and {} in {}, of {:.1} s together.",
            count(self.total.patterns, "pattern"),
            count(self.total.comparisons(), "comparison"),
            count(self.runs.len() as u64, "run"),
            self.total.seconds,
        )
    }

    /// Shards that left no counts, though others of their campaign did.
    pub(crate) fn missing_shards(&self) -> Vec<String> {
        let mut present: BTreeMap<(u64, u64), BTreeSet<u64>> = BTreeMap::new();
        for (_, run) in &self.runs {
            if let Ok(Shard { number, of }) = run.shard.parse() {
                present.entry((run.seed, of)).or_default().insert(number);
            }
        }
        let incomplete = present.into_iter().filter(|((_, of), seen)| (seen.len() as u64) < *of);
        let warnings = incomplete.map(|((seed, of), seen)| {
            let first = (1..=of).find(|number| !seen.contains(number)).unwrap_or(of);
            match of - seen.len() as u64 - 1 {
                0 => format!("shard {first}/{of} of seed {seed} is missing"),
                more => format!("shard {first}/{of} of seed {seed} and {more} more are missing"),
            }
        });
        warnings.collect()
    }

    /// Why the report may be short of what was found.
    pub(crate) fn gaps(&self) -> Vec<String> {
        self.errors.iter().map(FileError::to_string).chain(self.missing_shards()).collect()
    }

    /// Every engine that a run or a finding names.
    pub(crate) fn engines(&self) -> BTreeSet<&str> {
        let named = self.groups.iter().flat_map(|Group { finding, .. }| {
            [&finding.engine]
                .into_iter()
                .chain(&finding.right_engines)
                .chain(&finding.wrong_engines)
        });
        self.total.engines.keys().chain(named).map(String::as_str).collect()
    }
}
