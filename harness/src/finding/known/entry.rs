//! One known bug.

use serde::Deserialize;

use super::affects::{Affects, family};
use super::rule::Rule;
use crate::case::{Case, Search};
use crate::dialect::{Dialect, release};
use crate::engine::EngineInfo;
use crate::escape;
use crate::finding::cure::Cure;
use crate::finding::file::Test;
use crate::finding::kin;
use crate::shrink::Failing;

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "StoredEntry")]
pub(crate) struct Entry {
    /// A short name, unique in its list.
    pub(crate) id: String,
    /// What goes wrong, and why it is a bug.
    pub(crate) reason: String,
    /// Where it is reported.
    pub(crate) upstream: Option<String>,
    /// Why it may not be a bug at all.
    pub(crate) debatable: Option<String>,
    /// A case that shows it.
    pub(crate) example: Case,
    /// The engine that the example and the versions seen are about.
    pub(crate) engine: String,
    pub(crate) seen: Seen,
    /// One of these must cure a finding.
    pub(in crate::finding) cures: Vec<Cure>,
    /// None of these may.
    pub(in crate::finding) persists: Vec<Cure>,
    /// Whether it is from a list in format 1, which asks for no evidence.
    pub(in crate::finding) goes_by_looks: bool,
    pub(in crate::finding) is_built_in: bool,
    affects: Affects,
    /// One for each face of the bug.
    rules: Vec<Rule>,
}

/// The versions on which the example has been run.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Seen {
    pub(crate) wrong: Vec<String>,
    pub(crate) right: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEntry {
    id: String,
    reason: String,
    upstream: Option<String>,
    debatable: Option<String>,
    affects: Affects,
    #[serde(default)]
    seen: Seen,
    example: StoredExample,
    #[serde(default)]
    cures: Vec<Cure>,
    #[serde(default)]
    persists: Vec<Cure>,
    when: Vec<Rule>,
}

#[derive(Deserialize)]
struct StoredExample {
    /// The dialect that `regex` is typed in, and the flags beside it.
    syntax: Option<String>,
    #[serde(default)]
    flags: String,
    engine: Option<String>,
    #[serde(default)]
    tuning: Vec<String>,
    #[serde(default)]
    modes: Vec<String>,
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
        let named =
            |name| Dialect::named(name).ok_or_else(|| format!("there is no dialect `{name}`"));
        let mut case = match self.syntax.as_deref().map(named).transpose()? {
            Some(dialect) => test.case_in(&dialect, &self.flags)?,
            None if self.flags.is_empty() => test.parse_case()?,
            None => return Err("`flags` needs a `syntax`".to_owned()),
        };
        case.tuning = self.tuning;
        case.modes.extend(self.modes);
        case.modes.sort();
        case.modes.dedup();
        let earlier = self.earlier.iter().map(|haystack| Search::new(escape::unescape(haystack)));
        case.searches.splice(..0, earlier);
        Ok(case)
    }
}

impl TryFrom<StoredEntry> for Entry {
    type Error = String;

    fn try_from(stored: StoredEntry) -> Result<Entry, String> {
        let StoredEntry { id, affects, seen, mut example, when: rules, .. } = stored;
        if id.is_empty() || !id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(format!("the id `{id}` must be made of ASCII letters, digits and `-`"));
        }
        let engine = example.engine.take().or_else(|| affects.engines().next().map(str::to_owned));
        let engine = engine.ok_or_else(|| format!("`{id}` affects no engine"))?;
        let example = example.case().map_err(|cause| format!("the example of `{id}`: {cause}"))?;
        let misfits: Vec<_> = rules.iter().filter_map(|rule| rule.misfit(&example)).collect();
        if misfits.len() == rules.len() {
            return Err(format!("no `when` of `{id}` fits its example: {}", misfits.join("; ")));
        }
        if stored.cures.is_empty() && rules.iter().any(Rule::needs_cure) {
            return Err(format!("`{id}` allows `anything`, which needs `cures` or a `message`"));
        }
        if let Some(version) = seen.wrong.iter().find(|it| !affects.includes(&engine, it)) {
            return Err(format!("`{id}` was seen wrong on {version}, which `affects` leaves out"));
        }
        if let Some(version) = seen.right.iter().find(|it| affects.includes(&engine, it)) {
            return Err(format!(
                "`{id}` was seen right on {version}, so `affects` must leave that out"
            ));
        }
        Ok(Entry {
            reason: stored.reason,
            upstream: stored.upstream,
            debatable: stored.debatable,
            cures: stored.cures,
            persists: stored.persists,
            goes_by_looks: false,
            is_built_in: false,
            id,
            example,
            engine,
            seen,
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

    /// Whether a shrunk case looks like this bug.
    pub(in crate::finding) fn fits(&self, engine: &EngineInfo, failing: &Failing) -> bool {
        self.affects(&engine.name, &engine.version) && self.rules.iter().any(|it| it.holds(failing))
    }

    /// Whether a case has all that this bug needs. Without a cure to try, it must fit as it is.
    pub(in crate::finding) fn may_be_in(&self, engine: &EngineInfo, failing: &Failing) -> bool {
        let may_hold = |rule: &Rule| match self.cures.is_empty() {
            true => rule.quotes() && rule.holds(failing),
            false => rule.is_within(failing),
        };
        self.affects(&engine.name, &engine.version) && self.rules.iter().any(may_hold)
    }

    pub(in crate::finding) fn example_is_for(&self, engine: &EngineInfo) -> bool {
        family(&self.engine) == family(&engine.name)
    }

    pub(in crate::finding) fn was_seen_on(&self, engine: &EngineInfo) -> bool {
        let is_it = |seen: &String| match release(seen) {
            Some(numbers) => release(&engine.version) == Some(numbers),
            None => *seen == engine.version,
        };
        kin(&self.engine).0 == kin(&engine.name).0 && self.seen.wrong.iter().any(is_it)
    }

    /// The words of a crash or a refusal are evidence enough. Looks alone are, on the very versions
    /// that were examined.
    pub(in crate::finding) fn needs_no_cure(&self, engine: &EngineInfo, failing: &Failing) -> bool {
        self.was_seen_on(engine) || self.rules.iter().any(|it| it.quotes() && it.holds(failing))
    }

    /// Why the entry does not belong in a list of this format, if it does not.
    pub(super) fn misplaced(&self, format: u64) -> Option<&'static str> {
        let has_evidence = !self.cures.is_empty() || !self.persists.is_empty();
        match format {
            ..=1 => has_evidence.then_some("names cures, which need `format = 2`"),
            _ if self.id == super::BASELINE => Some("has an id that is kept for `--baseline`"),
            _ => self.seen.wrong.is_empty().then_some("needs a version in `seen.wrong`"),
        }
    }
}
