//! Whether a dialect predicts an engine's answer to one question.

use super::questions::Question;
use crate::case::{Case, Operation, Options, Search};
use crate::check::{CheckError, Meaning, Symptom, Verdict, check};
use crate::dialect::Dialect;
use crate::engine::{Engine, EngineInfo, Failure, Job, Query, Redialect, Reply, panics};
use crate::finding::Finding;
use crate::report::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Predicted,
    Contradicted,
    /// The dialect or the engine gives no answer.
    Open,
}

/// With `is_about_validity`, a pattern that the dialect would not send is one that it expects refused.
pub(super) fn trial(
    engine: &mut dyn Engine,
    dialect: &Dialect,
    question: Question,
    is_about_validity: bool,
) -> Result<Outcome, CheckError> {
    let (text, flags, haystack) = question;
    let mut held = Redialect::new(engine, dialect);
    let pattern = match held.info().dialect.parse_spelling(text, flags) {
        Ok(pattern) => pattern,
        Err(error) if error.is_unsupported() || !flags.is_empty() => return Ok(Outcome::Open),
        Err(_) => return expect_refusal(&mut held, text, Outcome::Contradicted),
    };
    if pattern.features().iter().any(|feature| !dialect.syntax().features.has(feature)) {
        return expect_refusal(&mut held, text, Outcome::Open);
    }
    let operations = vec![Operation::Find, Operation::Captures, Operation::FindAll];
    let case = Case { operations, ..Case::new(pattern, haystack) };
    if Meaning::of(&case, &held.info().dialect).is_err() {
        let otherwise = if is_about_validity { Outcome::Contradicted } else { Outcome::Open };
        return expect_refusal(&mut held, text, otherwise);
    }
    Ok(match check(&case, &mut held)? {
        Verdict::Agree => Outcome::Predicted,
        Verdict::Disagree(seen) if seen.symptom != Symptom::Crash => Outcome::Contradicted,
        _ if is_refused(&ask(&mut held, (text, "", ""))?) => Outcome::Contradicted,
        _ => Outcome::Open,
    })
}

fn expect_refusal(
    engine: &mut dyn Engine,
    text: &'static str,
    otherwise: Outcome,
) -> Result<Outcome, CheckError> {
    Ok(if is_refused(&ask(engine, (text, "", ""))?) { Outcome::Predicted } else { otherwise })
}

fn is_refused(reply: &Reply) -> bool {
    matches!(reply, Err(Failure::Refused(_) | Failure::Unsupported(_)))
}

/// The engine's fullest answer to the text as it stands.
pub(super) fn ask(
    engine: &mut dyn Engine,
    (text, flags, haystack): Question,
) -> Result<Reply, CheckError> {
    use Operation::*;
    let info = engine.info();
    let offered =
        [CapturesAll, FindAll, Captures, Find].into_iter().chain(Operation::ALL.iter().copied());
    let operation =
        offered.into_iter().find(|it| info.abilities.operations.contains(it)).unwrap_or(Find);
    let is_inline = !flags.is_empty() && !info.dialect.syntax().flags_apart;
    let text = if is_inline { format!("(?{flags}){text}") } else { text.to_owned() };
    let job = Job {
        patterns: &[&text],
        flags: if is_inline { "" } else { flags },
        options: Options::default(),
        modes: &[],
        tuning: &[],
        queries: &[Query { operation, search: &Search::new(haystack) }],
        meanings: &[],
    };
    let nothing = || Err(Failure::Crashed("no reply".into()));
    match panics::run_job(engine, &job)
        .and_then(|mut replies| replies.pop().unwrap_or_else(nothing))
    {
        Err(Failure::Unavailable(cause)) => {
            Err(CheckError::Unavailable { engine: engine.info().name.clone(), cause })
        }
        reply => Ok(reply),
    }
}

/// The question and the engine's answer, for a comment.
pub(super) fn in_words(
    engine: &mut dyn Engine,
    dialect: &Dialect,
    question: Question,
) -> Result<String, CheckError> {
    let (text, flags, haystack) = question;
    let reply = ask(&mut Redialect::new(engine, dialect), question)?;
    let flags = if flags.is_empty() { String::new() } else { format!(" with {flags}") };
    let words = match is_refused(&reply) {
        true => format!("{text}{flags} is refused"),
        false => format!("{text}{flags} on {haystack:?} gives {}", words::reply(&reply, false)),
    };
    Ok(crate::escape::line(&words))
}

/// An engine that knows one reply.
struct Recorded(EngineInfo, Reply);

impl Engine for Recorded {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        Ok(vec![self.1.clone(); job.queries.len()])
    }
}

/// Whether some built-in dialect calls the finding's wrong reply right, for the text that was sent.
pub(crate) fn is_right_elsewhere(finding: &Finding) -> bool {
    let Some(text) = finding.spelled.first() else { return false };
    Dialect::names().filter(|&name| name != finding.dialect).filter_map(Dialect::named).any(
        |dialect| {
            let dialect = dialect.with_all_constructs();
            let pattern = match dialect.parse_spelling(text, &finding.flags) {
                Ok(pattern) => pattern,
                Err(error) => {
                    return finding.symptom == Symptom::Refusal && !error.is_unsupported();
                }
            };
            let mut info = EngineInfo::new("", "", dialect);
            info.abilities = crate::engine::Abilities::full(Operation::ALL, &[]);
            let (searches, operations) = (vec![finding.search().clone()], vec![finding.operation]);
            let case = Case { searches, operations, ..Case::new(pattern, "") };
            check(&case, &mut Recorded(info, finding.actual.clone())) == Ok(Verdict::Agree)
        },
    )
}
