//! `rederive verify`.

use std::path::PathBuf;

use serde_json::json;

use super::limits::Limits;
use super::notation::{NotationArgs, explain};
use super::output::{self, Output};
use super::status::{Outcome, Status};
use crate::algebra::{Question, Rejection, StoredCertificate};
use crate::textfile::{self, FileError};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A file that `equiv --certificate` or `subset --certificate` wrote
    certificate: PathBuf,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let text = textfile::read(&args.certificate, limits.max_file_bytes)?;
    let (mut status, mut results) = (Status::Holds, Vec::new());
    for parsed in StoredCertificate::parse_all(&text) {
        let judged = parsed.as_ref().map_err(|cause| (Status::Error, cause.clone()));
        let (own, reason, left_out) = match judged.and_then(|stored| judge(stored, limits)) {
            Ok(left_out) => (Status::Holds, None, left_out),
            Err((status, reason)) => (status, Some(reason), Vec::new()),
        };
        let mut result = json!({ "valid": validity(own), "reason": reason });
        if let Ok(StoredCertificate { question, notation, setting, .. }) = &parsed {
            let Question { relation, left, right } = question;
            result["claim"] =
                json!({ "relation": relation, "left": left, "right": right, "notation": notation });
            if let Some(setting) = setting {
                result["claim"]["setting"] = json!(setting);
                result["claim"]["except"] = json!(left_out);
            }
        }
        let reason = reason.unwrap_or_default();
        match (&parsed, own) {
            (Ok(stored), Status::Holds) => {
                let (size, up_to) = (stored.size(), &stored.up_to);
                output
                    .text(format!("valid: {stored}, by a relation of size {size} up to {up_to}"))?;
                left_out.iter().try_for_each(|it| output.text(format!("  except where {it}")))?;
            }
            (Ok(stored), Status::Fails) => output.text(format!("refused: {stored}: {reason}"))?,
            (Ok(stored), Status::Undecided) => {
                output.text(format!("undecided: {stored}: {reason}"))?
            }
            _ => output::complain(FileError::new(&args.certificate, None, reason)),
        }
        status = status.and(own);
        results.push(result);
    }
    if results.is_empty() {
        return Err(FileError::new(&args.certificate, None, "there is no certificate in it").into());
    }
    output.json(&json!({ "valid": validity(status), "results": results }))?;
    Ok(status)
}

/// The reasons for which a valid certificate leaves letters out, or why it is not valid.
fn judge(
    certificate: &StoredCertificate,
    limits: &Limits,
) -> Result<Vec<&'static str>, (Status, String)> {
    let checked = certificate.check(NotationArgs::default().reader(limits), &limits.budget());
    checked.map_err(|rejection| match rejection {
        Rejection::Refused(why) => (Status::Fails, why.to_string()),
        Rejection::Undecided(why) => (Status::Undecided, explain(&why)),
        Rejection::Unreadable(cause) => (Status::Error, cause),
    })
}

fn validity(status: Status) -> Option<bool> {
    (status != Status::Undecided).then_some(status == Status::Holds)
}
