//! What a finding holds beyond its test. The format refuses unknown keys, so this is JSON in a
//! comment.

use std::fmt::{self, Write};

use rederive_oracle::search::{Match, Span};
use serde::{Deserialize, Serialize};

use super::table::{self, StoredMatch};
use crate::case::{Arguments, Asking, Case, Operation, Search};
use crate::check::Symptom;
use crate::dialect::Dialect;
use crate::engine::{Answer, Failure, Reply};
use crate::escape;
use crate::finding::Finding;
use crate::finding::record::{Evidence, Tries};
use crate::pattern::feature::Features;
use crate::pattern::tree::is_visible;

/// Format 2 added patterns in an engine's own syntax, modes and dialect files. Format 3 added
/// `asking`, `untriaged`, texts that are no patterns, and the operations and constructs that an
/// engine must opt in to. A finding is written in the first format that can hold it.
const FORMAT: u64 = 3;
/// A hang is stored as a crash whose text starts so.
const HUNG: &str = "hung: ";
const PREFIX: &str = "# rederive: ";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Note {
    format: u64,
    pub(crate) engine: String,
    pub(crate) version: String,
    pub(crate) dialect: String,
    /// The syntax of the test's `regex`: `rust`, or the dialect's name.
    #[serde(default = "rust")]
    syntax: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) dialect_file: Option<String>,
    group: String,
    operation: Operation,
    symptom: Symptom,
    expected: StoredAnswer,
    actual: StoredReply,
    spelled: Vec<String>,
    flags: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    modes: Vec<String>,
    tuning: Vec<String>,
    earlier_searches: Vec<StoredSearch>,
    operations: Vec<Operation>,
    /// The matches in turn, where the test lists overlapping ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) matches: Option<Vec<StoredMatch>>,
    right_engines: Vec<String>,
    wrong_engines: Vec<String>,
    known_id: Option<String>,
    flaky: bool,
    found_after_seconds: f64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cures: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    right_with: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    call: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mended_in: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    regression: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_answers: Vec<(String, StoredReply)>,
    #[serde(flatten)]
    arguments: Arguments,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) any_text: bool,
    #[serde(default, skip_serializing_if = "Asking::is_plain")]
    asking: Asking,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wrong_tries: Option<Tries>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    looks_like: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    untriaged: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) dialect_chosen: bool,
}

fn rust() -> String {
    "rust".to_owned()
}

/// The JSON in `comment`, if it is a note.
pub(super) fn in_comment(comment: &str) -> Option<&str> {
    comment.strip_prefix(PREFIX).filter(|rest| rest.starts_with('{'))
}

impl Note {
    pub(super) fn of(finding: &Finding) -> Note {
        let Finding { case, evidence, .. } = finding;
        let is_plain = finding.is_in_rusts_syntax()
            && case.modes.is_empty()
            && evidence.dialect_file.is_none();
        let answers = evidence.answers.iter();
        let earlier = case.searches.split_last().map_or(&[][..], |(_, earlier)| earlier);
        let is_opt_in = finding.needs_any_text()
            || case.operations.iter().any(|it| it.is_opt_in())
            || case.patterns.iter().any(|it| !it.features().minus(Features::FULL).is_empty());
        Note {
            format: match is_plain {
                _ if !case.asking.is_plain() || evidence.is_untriaged || is_opt_in => FORMAT,
                true => 1,
                false => 2,
            },
            arguments: case.arguments.clone(),
            any_text: finding.needs_any_text(),
            asking: case.asking.clone(),
            wrong_tries: evidence.tries,
            looks_like: evidence.looks_like.clone(),
            untriaged: evidence.is_untriaged,
            dialect_chosen: evidence.is_held,
            syntax: finding.syntax().to_owned(),
            dialect_file: evidence.dialect_file.clone(),
            engine: finding.engine.clone(),
            version: finding.version.clone(),
            dialect: finding.dialect.clone(),
            group: finding.group.clone(),
            operation: finding.operation,
            symptom: finding.symptom,
            expected: (&finding.expected).into(),
            actual: (&finding.actual).into(),
            spelled: finding.spelled.clone(),
            flags: finding.flags.clone(),
            modes: case.modes.clone(),
            tuning: case.tuning.clone(),
            earlier_searches: earlier.iter().map(StoredSearch::from).collect(),
            operations: case.operations.clone(),
            matches: None,
            right_engines: finding.right_engines.clone(),
            wrong_engines: finding.wrong_engines.clone(),
            known_id: finding.known.clone(),
            flaky: finding.flaky,
            found_after_seconds: finding.found_after_seconds,
            cures: evidence.cures.clone(),
            right_with: evidence.right_with.clone(),
            call: evidence.call.clone(),
            mended_in: evidence.mended_in.clone(),
            regression: evidence.is_regression,
            rule: evidence.rule.clone(),
            other_answers: answers.map(|(engine, reply)| (engine.clone(), reply.into())).collect(),
        }
    }

    pub(super) fn parse(json: &str) -> Result<Note, String> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u64,
        }
        let damaged = |error| format!("the `{}` comment is damaged: {error}", PREFIX.trim_end());
        let Versioned { format } = serde_json::from_str(json).map_err(damaged)?;
        if format > FORMAT {
            return Err(format!(
                "the finding has format {format}, and this rederive reads up to {FORMAT}; upgrade it"
            ));
        }
        serde_json::from_str(json).map_err(damaged)
    }

    pub(crate) fn own_dialect(&self) -> Result<Dialect, String> {
        Dialect::stored(&self.dialect, self.dialect_file.as_deref(), &self.version)
    }

    /// The dialect and the flags with which to read the test's `regex`.
    pub(crate) fn typing(&self) -> Result<(Dialect, String), String> {
        if self.syntax == rust() {
            return Ok((Dialect::rust(), String::new()));
        }
        let dialect = self.own_dialect()?.in_modes(&self.modes).map_err(|why| why.to_string())?;
        let flags = self.flags.clone() + &dialect.letters_of_modes();
        Ok((dialect, flags))
    }

    /// The case as it went wrong, given the case of the test.
    pub(crate) fn complete(&self, mut case: Case) -> Result<Case, String> {
        let earlier = self.earlier_searches.iter().map(StoredSearch::search);
        case.searches.splice(..0, earlier.collect::<Result<Vec<_>, _>>()?);
        Ok(Case {
            modes: self.modes.clone(),
            tuning: self.tuning.clone(),
            operations: self.operations.clone(),
            arguments: self.arguments.clone(),
            asking: self.asking.clone(),
            ..case
        })
    }

    /// `case` and `matches` are those of the test.
    pub(super) fn into_finding(self, case: Case, matches: Vec<Match>) -> Result<Finding, String> {
        Ok(Finding {
            case: self.complete(case)?,
            engine: self.engine,
            version: self.version,
            dialect: self.dialect,
            operation: self.operation,
            expected: self.expected.into(),
            actual: self.actual.into(),
            symptom: self.symptom,
            matches: self.matches.map_or(matches, unwrap_matches),
            spelled: self.spelled,
            flags: self.flags,
            right_engines: self.right_engines,
            wrong_engines: self.wrong_engines,
            known: self.known_id,
            flaky: self.flaky,
            group: self.group,
            found_after_seconds: self.found_after_seconds,
            evidence: Evidence {
                dialect_file: self.dialect_file,
                cures: self.cures,
                right_with: self.right_with,
                call: self.call,
                mended_in: self.mended_in,
                is_regression: self.regression,
                tries: self.wrong_tries,
                looks_like: self.looks_like,
                is_untriaged: self.untriaged,
                is_held: self.dialect_chosen,
                variants: Vec::new(),
                rule: self.rule,
                answers: self
                    .other_answers
                    .into_iter()
                    .map(|(engine, reply)| (engine, reply.into()))
                    .collect(),
            },
        })
    }
}

/// The whole comment. JSON may hold DEL and other controls as they are, which TOML refuses.
impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PREFIX)?;
        for letter in serde_json::to_string(self).map_err(|_| fmt::Error)?.chars() {
            if is_visible(letter) {
                f.write_char(letter)?;
            } else {
                let mut units = [0; 2];
                letter.encode_utf16(&mut units).iter().try_for_each(|u| write!(f, r"\u{u:04x}"))?;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::finding) struct StoredSearch {
    pub(super) haystack: String,
    pub(super) bounds: [usize; 2],
    pub(super) anchored: bool,
}

impl StoredSearch {
    pub(in crate::finding) fn search(&self) -> Result<Search, String> {
        table::search(escape::unescape(&self.haystack), Some(self.bounds), self.anchored)
    }
}

impl From<&Search> for StoredSearch {
    fn from(search: &Search) -> Self {
        let bounds = [search.bounds.start, search.bounds.end];
        Self { haystack: escape::haystack(&search.haystack), bounds, anchored: search.anchored }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredAnswer {
    IsMatch(bool),
    Matches(Vec<StoredMatch>),
    Offsets(Vec<(usize, usize)>),
    Patterns(Vec<usize>),
    Pieces(Vec<(usize, usize)>),
    Text(String),
    Partial((usize, usize)),
    Error(String),
    Unspecified(()),
}

fn unwrap_matches(matches: Vec<StoredMatch>) -> Vec<Match> {
    matches.into_iter().map(|stored| stored.0).collect()
}

impl From<&Answer> for StoredAnswer {
    fn from(answer: &Answer) -> Self {
        match answer {
            Answer::Bool(matched) => Self::IsMatch(*matched),
            Answer::Matches(all) => Self::Matches(all.iter().cloned().map(StoredMatch).collect()),
            Answer::Offsets(offsets) => Self::Offsets(offsets.clone()),
            Answer::Patterns(patterns) => Self::Patterns(patterns.clone()),
            Answer::Pieces(spans) => Self::Pieces(spans.iter().map(|s| (s.start, s.end)).collect()),
            Answer::Text(bytes) => Self::Text(escape::haystack(bytes)),
            Answer::Partial(span) => Self::Partial((span.start, span.end)),
            Answer::Refusal(cause) => Self::Error(cause.clone()),
            Answer::Unspecified => Self::Unspecified(()),
        }
    }
}

impl From<StoredAnswer> for Answer {
    fn from(stored: StoredAnswer) -> Self {
        match stored {
            StoredAnswer::IsMatch(matched) => Self::Bool(matched),
            StoredAnswer::Matches(all) => Self::Matches(unwrap_matches(all)),
            StoredAnswer::Offsets(offsets) => Self::Offsets(offsets),
            StoredAnswer::Patterns(patterns) => Self::Patterns(patterns),
            StoredAnswer::Pieces(pairs) => {
                Self::Pieces(pairs.into_iter().map(|(start, end)| Span::new(start, end)).collect())
            }
            StoredAnswer::Text(text) => Self::Text(escape::unescape(&text)),
            StoredAnswer::Partial((start, end)) => Self::Partial(Span::new(start, end)),
            StoredAnswer::Error(cause) => Self::Refusal(cause),
            StoredAnswer::Unspecified(()) => Self::Unspecified,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredReply {
    Unsupported(String),
    GaveUp(String),
    Refused(String),
    Crashed(String),
    Unavailable(String),
    #[serde(untagged)]
    Answer(StoredAnswer),
}

impl From<&Reply> for StoredReply {
    fn from(reply: &Reply) -> Self {
        match reply.clone() {
            Ok(answer) => Self::Answer((&answer).into()),
            Err(Failure::Unsupported(why)) => Self::Unsupported(why),
            Err(Failure::GaveUp(why)) => Self::GaveUp(why),
            Err(Failure::Refused(why)) => Self::Refused(why),
            Err(Failure::Crashed(why)) => Self::Crashed(why),
            Err(Failure::Stalled(why)) => Self::Crashed(format!("{HUNG}{why}")),
            Err(Failure::Unavailable(why)) => Self::Unavailable(why),
        }
    }
}

impl From<StoredReply> for Reply {
    fn from(stored: StoredReply) -> Self {
        match stored {
            StoredReply::Answer(answer) => Ok(answer.into()),
            StoredReply::Unsupported(why) => Err(Failure::Unsupported(why)),
            StoredReply::GaveUp(why) => Err(Failure::GaveUp(why)),
            StoredReply::Refused(why) => Err(Failure::Refused(why)),
            StoredReply::Crashed(why) => Err(match why.strip_prefix(HUNG) {
                Some(how) => Failure::Stalled(how.to_owned()),
                None => Failure::Crashed(why),
            }),
            StoredReply::Unavailable(why) => Err(Failure::Unavailable(why)),
        }
    }
}

/// A reply on one line, as the note has it.
pub(super) fn show_reply(reply: &Reply) -> String {
    escape::line(&serde_json::json!(StoredReply::from(reply)).to_string())
}
