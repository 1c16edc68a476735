//! Bugs that are known already, and how to recognise them. See `docs/formats.md`.

mod affects;
#[cfg(all(test, feature = "rust-engines"))]
mod example_tests;
mod rule;
mod shape;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::LazyLock;

use serde::Deserialize;

use super::Finding;
use super::file::{Test, parse_toml};
use crate::case::{Case, Search};
use crate::{FileError, escape, textfile};
use affects::Affects;
use rule::Rule;

const FORMAT: u64 = 1;

macro_rules! lists {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../known/", $name, ".toml")))),*]
    };
}

/// The files of `harness/known`.
const BUILT_IN: &[(&str, &str)] = &lists![
    "fancy-regex",
    "go",
    "java",
    "node",
    "pcre2",
    "perl",
    "posix",
    "python",
    "re2",
    "regex",
    "regex-automata",
    "regex-lite",
    "regex-syntax",
    "regress"
];

/// Known bugs, each with a narrow rule that recognises its shrunk findings.
#[derive(Clone, Debug)]
pub(crate) struct KnownList {
    entries: Vec<Entry>,
}

/// One known bug.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "StoredEntry")]
pub(crate) struct Entry {
    /// A short name, unique in its list.
    pub(crate) id: String,
    /// What goes wrong, and why it is a bug.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only reports show it"))]
    pub(crate) reason: String,
    /// Where it is reported.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only reports show it"))]
    pub(crate) upstream: Option<String>,
    /// A case that shows it, and on which engine.
    #[cfg(test)]
    example: (Case, String),
    affects: Affects,
    /// One for each face of the bug.
    rules: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredList {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(default)]
    known: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEntry {
    id: String,
    reason: String,
    upstream: Option<String>,
    affects: Affects,
    example: StoredExample,
    when: Vec<Rule>,
}

#[derive(Deserialize)]
struct StoredExample {
    engine: Option<String>,
    #[serde(default)]
    tuning: Vec<String>,
    /// Haystacks to search first.
    #[serde(default)]
    earlier: Vec<String>,
    /// The keys of a `regex-test` table, without `matches`.
    #[serde(flatten)]
    test: toml::Table,
}

impl StoredExample {
    fn case(mut self) -> Result<Case, String> {
        self.test.insert("matches".into(), toml::Value::Array(Vec::new()));
        let test: Test = self.test.try_into().map_err(|error| error.message().to_owned())?;
        let mut case = Case { tuning: self.tuning, ..test.parse_case()? };
        let earlier = self.earlier.iter().map(|haystack| Search::new(escape::unescape(haystack)));
        case.searches.splice(..0, earlier);
        Ok(case)
    }
}

impl TryFrom<StoredEntry> for Entry {
    type Error = String;

    fn try_from(stored: StoredEntry) -> Result<Entry, String> {
        let StoredEntry { id, reason, upstream, affects, mut example, when: rules } = stored;
        if id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(format!("the id `{id}` must be made of ASCII letters, digits and `-`"));
        }
        let engine = example.engine.take().or_else(|| affects.engines().next().map(str::to_owned));
        let engine = engine.ok_or_else(|| format!("`{id}` affects no engine"))?;
        let case = example.case().map_err(|cause| format!("the example of `{id}`: {cause}"))?;
        let example = (case, engine);
        let misfits: Vec<_> = rules.iter().filter_map(|rule| rule.misfit(&example.0)).collect();
        if misfits.len() == rules.len() {
            return Err(format!("no `when` of `{id}` fits its example: {}", misfits.join("; ")));
        }
        Ok(Entry {
            id,
            reason,
            upstream,
            #[cfg(test)]
            example,
            affects,
            rules,
        })
    }
}

impl Entry {
    /// Whether the bug is in this engine at this version.
    pub(crate) fn affects(&self, engine: &str, version: &str) -> bool {
        self.affects.includes(engine, version)
    }
}

impl KnownList {
    /// A list that recognises nothing.
    pub(crate) fn empty() -> KnownList {
        KnownList { entries: Vec::new() }
    }

    /// The bugs that were known when this release was made.
    pub(crate) fn builtin() -> KnownList {
        static LIST: LazyLock<KnownList> = LazyLock::new(|| {
            let mut list = KnownList::empty();
            for (name, text) in BUILT_IN {
                list.add_text(Path::new(name), text).expect("the tests read every built-in list");
            }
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
        let StoredList { known, .. } = parse_toml(path, 1, text)?;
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

    /// The first entry that `finding` is a case of. The rules describe shrunk findings.
    pub(crate) fn recognise(&self, finding: &Finding) -> Option<&Entry> {
        self.entries.iter().find(|entry| {
            entry.affects(&finding.engine, &finding.version)
                && entry.rules.iter().any(|rule| rule.holds(finding))
        })
    }
}
