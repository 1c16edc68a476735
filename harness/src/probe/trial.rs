//! Whether a dialect predicts an engine's answer to one question.

use super::questions::Question;
use crate::case::{Case, Operation, Options, Search};
use crate::check::{CheckError, Meaning, Symptom, Verdict, check};
use crate::dialect::Dialect;
use crate::engine::{Engine, Failure, Job, Query, Redialect, Reply, panics};
use crate::report::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Predicted,
    Contradicted,
    /// The dialect or the engine gives no answer.
    Open,
}

/// The text of a pattern, the flags beside it, and a haystack.
type Sent<'a> = (&'a str, &'a str, &'a str);

/// What a dialect makes of a question.
enum Reading {
    Case(Box<Case>, Meaning),
    /// It would not send the pattern. With the outcome if the engine takes it.
    Refusal(Outcome),
    Nothing,
}

/// With `is_about_validity`, a pattern that the dialect would not send is one that it expects refused.
fn read(dialect: &Dialect, (text, flags, haystack): Question, is_about_validity: bool) -> Reading {
    let pattern = match dialect.parse_spelling(text, flags) {
        Ok(pattern) => pattern,
        Err(error) if error.is_unsupported() || !flags.is_empty() => return Reading::Nothing,
        Err(_) => return Reading::Refusal(Outcome::Contradicted),
    };
    if pattern.features().iter().any(|feature| !dialect.syntax().features.has(feature)) {
        return Reading::Refusal(Outcome::Open);
    }
    let operations = vec![Operation::Find, Operation::Captures, Operation::FindAll];
    let case = Case { operations, ..Case::new(pattern, haystack) };
    match Meaning::of(&case, dialect) {
        Ok(meaning) => Reading::Case(Box::new(case), meaning),
        Err(_) if is_about_validity => Reading::Refusal(Outcome::Contradicted),
        Err(_) => Reading::Refusal(Outcome::Open),
    }
}

pub(super) fn trial(
    engine: &mut dyn Engine,
    dialect: &Dialect,
    question: Question,
    is_about_validity: bool,
) -> Result<Outcome, CheckError> {
    let (text, mut held) = (question.0, Redialect::new(engine, dialect));
    let case = match read(&held.info().dialect, question, is_about_validity) {
        Reading::Case(case, _) => *case,
        Reading::Refusal(otherwise) => return expect_refusal(&mut held, text, otherwise),
        Reading::Nothing => return Ok(Outcome::Open),
    };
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
    (text, flags, haystack): Sent<'_>,
) -> Result<Reply, CheckError> {
    use Operation::*;
    let info = engine.info();
    let offered =
        [CapturesAll, FindAll, Captures, Find].into_iter().chain(Operation::ALL.iter().copied());
    let operation =
        offered.into_iter().find(|it| info.abilities.operations.contains(it)).unwrap_or(Find);
    let search = Search::new(haystack);
    let job = Job {
        patterns: &[text],
        flags,
        options: Options::default(),
        modes: &[],
        tuning: &[],
        queries: &[Query::new(operation, &search)],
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

/// What `dialect` sends for the question, and the engine's answer to just that, for a comment. Of
/// several answers it is the one that the dialect does not predict.
pub(super) fn in_words(
    engine: &mut dyn Engine,
    dialect: &Dialect,
    question: Question,
) -> Result<String, CheckError> {
    let ((text, _, haystack), mut held) = (question, Redialect::new(engine, dialect));
    let Reading::Case(case, meaning) = read(&held.info().dialect, question, false) else {
        return quote(&mut held, (text, "", haystack));
    };
    let sent = (meaning.texts().next().unwrap_or(text), meaning.flags(), haystack);
    match check(&case, &mut held)? {
        Verdict::Disagree(seen) => Ok(sentence(sent, &seen.actual, Some(seen.operation))),
        _ => quote(&mut held, sent),
    }
}

/// The question as it stands, and the engine's fullest answer.
pub(super) fn quote(engine: &mut dyn Engine, sent: Sent<'_>) -> Result<String, CheckError> {
    Ok(sentence(sent, &ask(engine, sent)?, None))
}

fn sentence((text, flags, haystack): Sent<'_>, reply: &Reply, asked: Option<Operation>) -> String {
    let flags = if flags.is_empty() { String::new() } else { format!(" with {flags}") };
    let asked = asked.map_or(String::new(), |operation| format!(" in {}", operation.name()));
    crate::escape::line(&match reply {
        Err(Failure::Refused(_)) => format!("{text}{flags} is refused"),
        Err(Failure::Unsupported(why)) => format!("{text}{flags} is unsupported: {why}"),
        _ => format!("{text}{flags} on {haystack:?} gives {}{asked}", words::reply(reply, false)),
    })
}
