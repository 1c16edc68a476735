//! Bugs that are known already, and how to recognise them. See `docs/formats.md`.

mod accept;
mod affects;
mod entry;
mod example;
#[cfg(all(test, feature = "rust-engines"))]
mod example_tests;
#[cfg(all(test, feature = "rust-engines"))]
mod page;
#[cfg(all(test, feature = "rust-engines"))]
mod refresh;
mod review;
pub(super) mod rules;

use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use super::file::parse_toml;
use super::{Bug, Witness};
use crate::engine::{Engine, EngineInfo, stock_specs};
use crate::{FileError, shipped, textfile};
pub(crate) use accept::{Accepted, accept};
use affects::family;
pub(crate) use entry::Entry;
pub(crate) use review::Notice;

const FORMAT: u64 = 3;
/// The id of a wrong answer that the baseline gives too, if no entry lists it.
pub(crate) const BASELINE: &str = "baseline";

/// Known bugs, and the engines whose wrong answers all count as known.
#[derive(Clone, Debug)]
pub(crate) struct KnownList {
    entries: Vec<Entry>,
    baselines: Vec<Arc<Witness>>,
    /// Whether an own build without a baseline gets the stock engine of its name for one.
    knows_stock: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredList<T> {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(default = "Vec::new")]
    known: Vec<toml::Spanned<T>>,
}

impl KnownList {
    /// A list that recognises nothing.
    pub(crate) fn empty() -> KnownList {
        KnownList { entries: Vec::new(), baselines: Vec::new(), knows_stock: false }
    }

    /// The bugs that were known when this release was made.
    pub(crate) fn builtin() -> KnownList {
        static LIST: LazyLock<KnownList> = LazyLock::new(|| {
            let lists =
                shipped::ending("/known.toml").map(|(name, text)| read(Path::new(name), text));
            let entries = lists.flat_map(|list| list.expect("the tests read every built-in list"));
            let entries = entries.map(|(_, entry)| Entry { is_built_in: true, ..entry }).collect();
            KnownList { entries, knows_stock: true, ..KnownList::empty() }
        });
        LIST.clone()
    }

    /// Adds the entries of a file of at most `most_bytes`. Each replaces any with its id.
    pub(crate) fn add_file(&mut self, path: &Path, most_bytes: u64) -> Result<(), FileError> {
        self.add_text(path, &textfile::read(path, most_bytes)?)
    }

    /// Adds the list that the manifest of `engine` names, if it is a folder of the user's.
    pub(crate) fn add_list_of(
        &mut self,
        engine: &EngineInfo,
        most_bytes: u64,
    ) -> Result<(), FileError> {
        let list = engine.manifest.as_ref().and_then(|it| it.known_list());
        list.map_or(Ok(()), |path| self.add_file(&path, most_bytes))
    }

    fn add_text(&mut self, path: &Path, text: &str) -> Result<(), FileError> {
        let (entries, mut ids) = (read(path, text)?, std::collections::HashSet::new());
        for (line, entry @ Entry { id, rules, .. }) in &entries {
            let refuse = |cause: String| FileError::new(path, Some(*line), cause);
            entry.check().map_err(refuse)?;
            if !ids.insert(id.clone()) {
                return Err(refuse(format!("two entries have the id `{id}`")));
            } else if id == BASELINE && !rules.as_ref().is_some_and(|it| it.go_by_looks()) {
                return Err(refuse(format!("`{id}` has an id that is kept for `--baseline`")));
            }
        }
        self.entries.retain(|entry| !ids.contains(&entry.id));
        self.entries.extend(entries.into_iter().map(|(_, entry)| entry));
        Ok(())
    }

    /// Every entry, in the order added.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(super) fn for_engine(&self, engine: &EngineInfo) -> impl Iterator<Item = &Entry> {
        self.affecting(&engine.name, &engine.version)
    }

    fn affecting(&self, engine: &str, version: &str) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.affects(engine, version))
    }

    /// Each example that is listed for an engine, as far as it can be told without the engine.
    pub(crate) fn listed_for(&self, finding: &super::Finding) -> Vec<Bug> {
        let Some(dialect) = finding.own_dialect() else { return Vec::new() };
        let entries = self.affecting(&finding.engine, &finding.version);
        let bug = |example: &example::Example| {
            let case = example.case_for(&dialect).ok()?;
            Some(Bug::of(&case, &example.as_stated(&case)?, Vec::new(), example.unsteady))
        };
        entries.flat_map(|entry| &entry.examples).filter_map(bug).collect()
    }

    /// Makes every wrong answer known that `engine` gives too.
    pub(crate) fn add_baseline(&mut self, engine: Box<dyn Engine>) {
        self.baselines.push(Witness::new(engine));
    }

    /// The baseline that was given with the engine's name, or else the only one with its dialect.
    pub(crate) fn given_baseline(&self, engine: &EngineInfo) -> Option<Arc<Witness>> {
        let alike =
            self.baselines.iter().filter(|it| it.info.dialect.name() == engine.dialect.name());
        let alike: Vec<_> = alike.collect();
        let namesake = alike.iter().find(|it| family(&it.info.name) == family(&engine.name));
        namesake.or(alike.first().filter(|_| alike.len() == 1)).copied().cloned()
    }

    /// The stock builds that an engine without such a baseline would be compared with.
    pub(crate) fn stock_specs(&self, engine: &dyn Engine) -> Vec<String> {
        if self.knows_stock && !engine.is_stock() { stock_specs(engine.info()) } else { Vec::new() }
    }

    /// The engine that decides what is old on `engine`. Only the first call may have to build it.
    pub(crate) fn baseline_for(&self, engine: &dyn Engine) -> Option<Arc<Witness>> {
        let stock = || Witness::among(self.stock_specs(engine), engine.info());
        let is_alike = |it: &Arc<Witness>| it.info.dialect.name() == engine.info().dialect.name();
        self.given_baseline(engine.info()).or_else(|| stock().filter(is_alike))
    }
}

/// The entries of a list, each with its line.
fn read(path: &Path, text: &str) -> Result<Vec<(usize, Entry)>, FileError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u64,
    }
    fn each<T: serde::de::DeserializeOwned>(
        (path, text): (&Path, &str),
        entry: impl Fn(T) -> Result<Entry, String>,
    ) -> Result<Vec<(usize, Entry)>, FileError> {
        let (mut line, mut counted) = (1, 0);
        let StoredList { known, .. } = parse_toml(path, 1, text)?;
        let placed = |stored: toml::Spanned<T>| {
            line +=
                text.get(counted..stored.span().start).unwrap_or_default().matches('\n').count();
            counted = stored.span().start;
            let entry = entry(stored.into_inner());
            Ok((line, entry.map_err(|cause| FileError::new(path, Some(line), cause))?))
        };
        known.into_iter().map(placed).collect()
    }
    match parse_toml(path, 1, text)? {
        Versioned { format: FORMAT } => each((path, text), |table: toml::Table| {
            let words = |error: toml::de::Error| error.message().to_owned();
            match table.contains_key("format") {
                true => table.try_into::<rules::StoredEntry>().map_err(words)?.entry(FORMAT),
                false => table.try_into().map_err(words),
            }
        }),
        Versioned { format: old @ ..FORMAT } => {
            each((path, text), |stored: rules::StoredEntry| stored.entry(old))
        }
        Versioned { format } => Err(FileError::new(
            path,
            None,
            format!(
                "the list has format {format}, and this rederive reads up to {FORMAT}; upgrade it"
            ),
        )),
    }
}
