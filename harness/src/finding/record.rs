//! One shrunk disagreement, with all that a report needs.

use rederive_oracle::search::Match;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Operation, Search};
use crate::check::{Disagreement, Symptom};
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
    /// Whether the engine does not give this answer to the case every time. It may need earlier
    /// requests to the same process, or be wrong only now and then.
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
    /// The same for a reader: in the engine's own terms, and with the rewritten case.
    pub(crate) right_with: Vec<String>,
    /// The engine's own call and options, as far as its manifest names them.
    pub(crate) call: Option<String>,
    /// The version of the newest release, if the engine is an older one and that is right.
    pub(crate) mended_in: Option<String>,
    /// Whether there is a baseline, and it does not have this wrong answer.
    pub(crate) is_regression: bool,
    pub(crate) tries: Option<Tries>,
    /// A listed bug that it resembles, and that does not pass it.
    pub(crate) looks_like: Option<String>,
    /// Whether a campaign's time ran out before it was known to be new.
    pub(crate) is_untriaged: bool,
    /// Whether the engine was held to another dialect than it claims.
    pub(crate) is_held: bool,
    /// Other cases of its group, to be saved with it.
    pub(crate) variants: Vec<Finding>,
    /// The rule that decides between the two answers.
    pub(crate) rule: Option<String>,
    /// The replies of those other engines that do not give the expected answer.
    pub(crate) answers: Vec<(String, Reply)>,
    /// The file of the dialect that the engine was held to, unless that is built in.
    pub(crate) dialect_file: Option<String>,
}

/// How often each build was wrong, and how often it answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tries {
    pub(crate) own: [u32; 2],
    pub(crate) baseline: [u32; 2],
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

    pub(crate) fn seen(&self) -> Disagreement {
        Disagreement {
            search: self.case.searches.len().saturating_sub(1),
            operation: self.operation,
            expected: self.expected.clone(),
            actual: self.actual.clone(),
            symptom: self.symptom,
        }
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

    /// Whether a text is one that `Dialect::parse` or the dialect's meaning would turn down.
    pub(crate) fn needs_any_text(&self) -> bool {
        self.case.patterns.iter().any(Pattern::is_any_text)
            && (self.case.patterns.iter().any(|it| it.error().is_some())
                || matches!(self.expected, Answer::Refusal(_) | Answer::Unspecified))
    }

    pub(crate) fn must_refuse_pattern(&self) -> bool {
        matches!(self.expected, Answer::Refusal(_))
            && self.case.patterns.iter().any(|it| it.error().is_some())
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
