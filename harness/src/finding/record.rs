//! One shrunk disagreement, with all that a report needs.

use rederive_oracle::search::Match;

use crate::case::{Case, Operation, Search};
use crate::check::Symptom;
use crate::dialect::Dialect;
use crate::engine::{Answer, Reply};
use crate::pattern::Pattern;
use crate::shrink::Weight;

/// A wrong answer that the naive matcher has confirmed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The engine, as `--engine` spells it.
    pub engine: String,
    /// The engine's version.
    pub version: String,
    /// The name of the engine's dialect.
    pub dialect: String,
    /// The last search goes wrong. Any before it are there for the state that they leave.
    pub case: Case,
    /// What was asked.
    pub operation: Operation,
    /// The oracle's answer.
    pub expected: Answer,
    /// The engine's reply.
    pub actual: Reply,
    /// How the two differ.
    pub symptom: Symptom,
    /// The oracle's matches in the last search, each in turn, with groups where the dialect fixes
    /// them.
    pub matches: Vec<Match>,
    /// The patterns in the engine's own syntax.
    pub spelled: Vec<String>,
    /// The letters of the flags that the engine takes apart from the patterns.
    pub flags: String,
    /// The other engines asked that get the case right.
    pub right_engines: Vec<String>,
    /// The other engines asked that get it wrong too.
    pub wrong_engines: Vec<String>,
    /// The id of the known finding that this is a case of.
    pub known: Option<String>,
    /// Whether the engine failed to repeat its answer.
    pub flaky: bool,
    /// A name for the cause, fit for a file name. Findings with one name are one group.
    pub group: String,
    /// Seconds from the start of the campaign to the group's first finding.
    pub found_after_seconds: f64,
    pub(crate) evidence: Evidence,
}

/// What experiments have shown about a finding.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// The knobs and rewrites that make the engine right. They are not sought for a known bug.
    pub(crate) cures: Vec<String>,
    /// The version of the first later release at hand that is right.
    pub(crate) mended_in: Option<String>,
    /// Whether a baseline or a checkout's last release was sought, and did not confirm it.
    pub(crate) is_regression: bool,
    /// The rule that decides between the two answers.
    pub(crate) rule: Option<String>,
    /// The replies of those other engines that do not give the expected answer.
    pub(crate) answers: Vec<(String, Reply)>,
    /// The file of the dialect that the engine was held to, unless that is built in.
    pub(crate) dialect_file: Option<String>,
}

impl Evidence {
    pub(crate) fn answer_of(&self, engine: &str) -> Option<&Reply> {
        self.answers.iter().find(|(name, _)| name == engine).map(|(_, reply)| reply)
    }
}

impl Finding {
    /// The search that goes wrong.
    pub fn search(&self) -> &Search {
        static NONE: std::sync::LazyLock<Search> = std::sync::LazyLock::new(|| Search::new(""));
        self.case.searches.last().unwrap_or(&NONE)
    }

    pub(crate) fn is_hang(&self) -> bool {
        matches!(self.actual, Err(crate::engine::Failure::Stalled(_)))
    }

    /// The dialect that the engine was held to, in the case's modes.
    pub(crate) fn own_dialect(&self) -> Option<Dialect> {
        let file = self.evidence.dialect_file.as_deref();
        Dialect::stored(&self.dialect, file, &self.version).ok()?.in_modes(&self.case.modes).ok()
    }

    /// The syntax in which the patterns are stored: Rust's if that can spell them, else the engine's.
    pub fn syntax(&self) -> &str {
        if self.is_in_rusts_syntax() { "rust" } else { &self.dialect }
    }

    pub(crate) fn is_in_rusts_syntax(&self) -> bool {
        self.case.patterns.iter().all(Pattern::is_rusts) || self.dialect == "rust"
    }

    /// The patterns in that syntax.
    pub(crate) fn texts(&self) -> Vec<&str> {
        match self.case.patterns.iter().all(Pattern::is_rusts) {
            true => self.case.patterns.iter().map(Pattern::text).collect(),
            false => self.spelled.iter().map(String::as_str).collect(),
        }
    }

    /// Whether this stands better for its group than `other`. The order is total on cases.
    pub(crate) fn is_simpler_than(&self, other: &Finding) -> bool {
        let key = |each: &Finding| (each.flaky, Weight::of(&each.case), each.engine.clone());
        key(self) < key(other)
    }
}
