//! Many claims: a file of pairs, or a list of patterns to port.

use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::Asker;
use super::answer::Answer;
use crate::algebra::{Question, RelationName};
use crate::cli::output::{self, Output};
use crate::cli::status::{Error, Status};
use crate::textfile::{self, FileError, Line};

/// A line of a file of pairs. Other keys are the user's own.
#[derive(Deserialize)]
#[serde(expecting = r#"an object with "left" and "right""#)]
struct Pair {
    left: String,
    right: String,
    relation: Option<RelationName>,
    holds: Option<bool>,
}

/// With `ports`, the sides have different syntaxes, so one pattern is a claim.
pub(super) fn run(
    path: &Path,
    relation: RelationName,
    ports: bool,
    asker: &mut Asker<'_>,
    output: Output,
) -> Result<(Status, serde_json::Value), Error> {
    let lines = textfile::read_lines(path, asker.limits.max_file_bytes)?;
    let is_list = ports
        && path.extension().is_none_or(|extension| extension != "jsonl")
        && !lines.iter().flatten().any(|line| read_pair(&line.text).is_ok());
    let is_blank = |line: &Line| if is_list { &line.text } else { line.text.trim() }.is_empty();
    let (mut answers, mut unexpected) = (Vec::new(), 0);
    for line in lines.into_iter().filter(|line| !line.as_ref().is_ok_and(is_blank)) {
        let (number, pair) = match line {
            Ok(Line { number, text }) if is_list => (
                Some(number),
                Ok(Pair { left: text.clone(), right: text, relation: None, holds: None }),
            ),
            Ok(line) => (Some(line.number), read_pair(&line.text)),
            Err(error) => (error.line, Err(error.cause)),
        };
        let (mut answer, expected) = match pair {
            Ok(Pair { left, right, relation: own, holds }) => {
                let answer =
                    asker.ask(Question { relation: own.unwrap_or(relation), left, right })?;
                // That one side refuses a pattern is what a porter wants to learn, and no bad input.
                (if is_list { answer.excusing_refusal() } else { answer }, holds)
            }
            Err(cause) => (Answer::unreadable(cause), None),
        };
        answer.line = number;
        let differs = expected.zip(answer.holds).is_some_and(|(theirs, ours)| theirs != ours);
        unexpected += usize::from(differs);
        let remark = if differs { " (the file says otherwise)" } else { "" };
        match &answer.error {
            Some(cause) => output::complain(FileError::new(path, number, cause)),
            None => output.text(format!("{}: {}{remark}", number.unwrap_or(0), answer.sentence))?,
        }
        answers.push(answer);
    }
    if answers.is_empty() {
        return Err(FileError::new(path, None, "there is no pair in the file").into());
    }
    let count = |status| answers.iter().filter(|answer| answer.status() == status).count();
    let [held, failed, undecided, bad] =
        [Status::Holds, Status::Fails, Status::Undecided, Status::Error].map(count);
    let refused = answers.iter().filter(|answer| answer.refused.is_some()).count();
    let rest = match is_list {
        true => format!("{refused} not taken by both sides"),
        false => format!("{unexpected} against the file's \"holds\""),
    };
    let undecided = undecided - refused;
    output.text(format!(
        "{held} true, {failed} false, {undecided} undecided, {bad} unreadable; {rest}"
    ))?;
    let start = if unexpected > 0 { Status::Fails } else { Status::Holds };
    let status = answers.iter().map(Answer::status).fold(start, Status::and);
    let holds = if failed > 0 { Some(false) } else { (held == answers.len()).then_some(true) };
    let mut object =
        json!({ "holds": holds, "witness": null, "unexpected": unexpected, "results": answers });
    let asked: Vec<_> = answers.iter().filter(|answer| !answer.engines.is_empty()).collect();
    if !asked.is_empty() {
        let those = |confirmed| asked.iter().filter(|it| it.confirmed == confirmed).count();
        let [confirmed, contradicted, unasked] = [Some(true), Some(false), None].map(those);
        output.text(format!(
            "witnesses: {confirmed} confirmed by both engines, {contradicted} contradicted, {unasked} not put to both"
        ))?;
        object["witnesses"] =
            json!({ "confirmed": confirmed, "contradicted": contradicted, "unasked": unasked });
    }
    Ok((status, object))
}

fn read_pair(line: &str) -> Result<Pair, String> {
    serde_json::from_str(line).map_err(|error| error.to_string().replace(" at line 1 ", " at "))
}
