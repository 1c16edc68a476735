//! A finding as a file in the `regex-test` format, and as JSON. See `docs/formats.md`.

mod note;
mod read;
mod table;
#[cfg(test)]
pub(crate) mod tests;

use std::path::Path;

use rederive_oracle::Budget;
use rederive_oracle::search::{Match, Preference, Rules, Searcher};
use serde_json::{Value, json};

use super::Finding;
use crate::case::Operation;
use crate::check::Meaning;
use crate::dialect::Dialect;
use crate::{FileError, escape, textfile};
pub(crate) use note::Note;
pub(super) use note::StoredSearch;
pub(crate) use read::{Stored, parse_toml, tests as read_tests};
use table::StoredMatch;
pub(super) use table::quote;
pub(crate) use table::{MatchKind, SearchKind, Test, show_matches};

impl Finding {
    /// The finding as one test in the `regex-test` format, with the right answer.
    ///
    /// What that format has no key for is in comments, so [`read`](Self::read) loses nothing.
    pub fn to_toml(&self) -> String {
        self.to_toml_named(&self.group)
    }

    pub(super) fn to_toml_named(&self, name: &str) -> String {
        let mut note = Note::of(self);
        let overlapping = self.overlapping_matches();
        let matches = overlapping.as_ref().unwrap_or(&self.matches);
        let mut test = Test::new(name, &self.texts(), &self.case, self.search(), matches);
        test.compiles = !self.must_refuse_pattern();
        let preference = self.own_dialect().map(|dialect| dialect.rules().preference);
        if overlapping.is_some() {
            (test.match_kind, test.search_kind) = (MatchKind::All, SearchKind::Overlapping);
            note.matches = Some(self.matches.iter().cloned().map(StoredMatch).collect());
        } else if preference == Some(Preference::LeftmostLongest) {
            test.match_kind = MatchKind::LeftmostLongest;
        }
        format!("{}{test}{note}\n", self.heading())
    }

    /// Comments for a person who opens the file.
    fn heading(&self) -> String {
        let Finding { engine, version, .. } = self;
        let mut lines = vec![
            format!("{engine} {version}: {} in {}", self.symptom.name(), self.operation.name()),
            format!("right: {}", note::show_reply(&Ok(self.expected.clone()))),
            format!("wrong: {}", note::show_reply(&self.actual)),
        ];
        if !self.is_in_rusts_syntax() {
            let flags = if self.flags.is_empty() { "" } else { ", with the flags " };
            lines.push(format!("in the syntax of {}{flags}{}", self.dialect, self.flags));
        } else if self.spelled != self.texts() {
            lines.push(format!("in the engine's syntax: {}", self.spelled.join("  ")));
        }
        lines.extend(
            self.case.arguments.template.iter().map(|it| format!("with the template: {it}")),
        );
        if !self.case.modes.is_empty() {
            lines.push(format!("in the mode: {}", self.case.modes.join(", ")));
        }
        if !self.case.tuning.is_empty() {
            lines.push(format!("needs the tuning: {}", self.case.tuning.join(", ")));
        }
        if self.case.searches.len() > 1 {
            lines.push("needs the earlier searches in the last line".into());
        }
        lines.extend(self.known.iter().map(|id| format!("known as: {id}")));
        lines.extend(self.unsteadiness().map(|words| format!("flaky: {words}")));
        // Two spaces, so that no engine's name makes a line look like the note.
        lines.iter().map(|line| format!("#  {}\n", escape::line(line))).collect()
    }

    /// A suite reaches these operations only through a test of overlapping matches.
    fn overlapping_matches(&self) -> Option<Vec<Match>> {
        if !matches!(self.operation, Operation::Overlapping | Operation::Which) {
            return None;
        }
        let dialect = Dialect::rust();
        let meaning = Meaning::of(&self.case, &dialect).ok().filter(|_| self.dialect == "rust")?;
        let rules = Rules { preference: Preference::Last, ..dialect.rules() };
        let mut searcher =
            Searcher::of_trees(&meaning.expressions, rules, Budget::default()).ok()?;
        searcher.overlapping(&self.search().input(&self.case.options)).ok()
    }

    /// The findings in a file that holds the text of [`to_toml`](Self::to_toml), once or more.
    pub fn read(path: &Path) -> Result<Vec<Finding>, FileError> {
        Finding::read_within(path, textfile::MOST_BYTES)
    }

    pub(crate) fn read_within(path: &Path, most_bytes: u64) -> Result<Vec<Finding>, FileError> {
        Finding::parse(path, &textfile::read(path, most_bytes)?)
    }

    /// `path` is for the errors.
    pub(crate) fn parse(path: &Path, text: &str) -> Result<Vec<Finding>, FileError> {
        let findings = read_tests(path, text).map(|stored| {
            let Stored { line, test, note } = stored?;
            let note = note.ok_or("a test without a `# rederive:` comment is not a finding".into());
            let finding = note.and_then(|note: Note| {
                let (dialect, flags) = note.typing()?;
                let case = test.case_in(&dialect, &flags, note.any_text)?;
                note.into_finding(case, test.matches())
            });
            finding.map_err(|cause| FileError::new(path, Some(line), cause))
        });
        match findings.collect::<Result<Vec<_>, _>>()? {
            none if none.is_empty() => Err(FileError::new(path, None, "it holds no finding")),
            findings => Ok(findings),
        }
    }

    /// The finding as `--json` prints it. The haystack is written as `--unescape` reads it.
    pub(crate) fn to_json(&self) -> Value {
        let StoredSearch { haystack, bounds, anchored } = self.search().into();
        let patterns = self.texts();
        let mut object = json!(Note::of(self));
        for (key, value) in [
            ("pattern", json!(patterns.first().unwrap_or(&""))),
            ("patterns", json!(patterns)),
            ("haystack", json!(haystack)),
            ("bounds", json!(bounds)),
            ("anchored", json!(anchored)),
            ("options", json!(self.case.options)),
            ("known", json!(self.known.is_some())),
        ] {
            object[key] = value;
        }
        object
    }
}
