//! Bugs that are known already, and how to recognise them. See `docs/formats.md`.

mod affects;
mod entry;
#[cfg(all(test, feature = "rust-engines"))]
mod example_tests;
#[cfg(all(test, feature = "rust-engines"))]
mod page;
mod rule;
mod shape;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use super::file::parse_toml;
use super::witness::Witness;
use crate::engine::{Engine, EngineInfo};
use crate::{FileError, textfile};
use affects::family;
pub(crate) use entry::Entry;

const FORMAT: u64 = 2;
/// The id of a wrong answer that the baseline gives too, if no entry lists it.
pub(crate) const BASELINE: &str = "baseline";

macro_rules! lists {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../known/", $name, ".toml")))),*]
    };
}

/// The files of `harness/known`.
const BUILT_IN: &[(&str, &str)] = &lists![
    "bun",
    "fancy-regex",
    "go",
    "java",
    "node",
    "oniguruma",
    "pcre2",
    "perl",
    "posix",
    "python",
    "python-regex",
    "re2",
    "regex",
    "regex-automata",
    "regex-lite",
    "regex-syntax",
    "regress",
    "ruby"
];

/// Known bugs, and the engines whose wrong answers all count as known.
#[derive(Clone, Debug)]
pub(crate) struct KnownList {
    entries: Vec<Entry>,
    baselines: Vec<Arc<Witness>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredList {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(default)]
    known: Vec<Entry>,
}

impl KnownList {
    /// A list that recognises nothing.
    pub(crate) fn empty() -> KnownList {
        KnownList { entries: Vec::new(), baselines: Vec::new() }
    }

    /// The bugs that were known when this release was made.
    pub(crate) fn builtin() -> KnownList {
        static LIST: LazyLock<KnownList> = LazyLock::new(|| {
            let mut list = KnownList::empty();
            for (name, text) in BUILT_IN {
                list.add_text(Path::new(name), text).expect("the tests read every built-in list");
            }
            list.entries.iter_mut().for_each(|entry| entry.is_built_in = true);
            list
        });
        LIST.clone()
    }

    /// Adds the entries of a file of at most `most_bytes`. Each replaces any with its id.
    pub(crate) fn add_file(&mut self, path: &Path, most_bytes: u64) -> Result<(), FileError> {
        self.add_text(path, &textfile::read(path, most_bytes)?)
    }

    fn add_text(&mut self, path: &Path, text: &str) -> Result<(), FileError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u64,
        }
        let refuse = |cause: String| Err(FileError::new(path, None, cause));
        let Versioned { format } = parse_toml(path, 1, text)?;
        if format > FORMAT {
            return refuse(format!(
                "the list has format {format}, and this rederive reads up to {FORMAT}; upgrade it"
            ));
        }
        let StoredList { mut known, .. } = parse_toml(path, 1, text)?;
        for entry in &mut known {
            if let Some(fault) = entry.misplaced(format) {
                return refuse(format!("`{}` {fault}", entry.id));
            }
            entry.goes_by_looks = format < 2;
        }
        let mut ids = std::collections::HashSet::new();
        if let Some(twice) = known.iter().find(|entry| !ids.insert(entry.id.clone())) {
            return refuse(format!("two entries have the id `{}`", twice.id));
        }
        self.entries.retain(|entry| !ids.contains(&entry.id));
        self.entries.extend(known);
        Ok(())
    }

    /// Every entry, in the order added.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn has_built_in_for(&self, engine: &EngineInfo) -> bool {
        self.entries.iter().any(|it| it.is_built_in && it.affects(&engine.name, &engine.version))
    }

    /// Makes every wrong answer known that `engine` gives too.
    pub(crate) fn add_baseline(&mut self, engine: Box<dyn Engine>) {
        self.baselines.push(Witness::new(engine));
    }

    /// The baseline with the engine's name, or else the only one with its dialect.
    pub(crate) fn baseline_for(&self, engine: &EngineInfo) -> Option<Arc<Witness>> {
        let alike =
            self.baselines.iter().filter(|it| it.info.dialect.name() == engine.dialect.name());
        let alike: Vec<_> = alike.collect();
        let namesake = alike.iter().find(|it| family(&it.info.name) == family(&engine.name));
        namesake.or(alike.first().filter(|_| alike.len() == 1)).copied().cloned()
    }
}
