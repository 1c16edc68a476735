//! `accept`: the new findings of a campaign, written into a list of known bugs.

use std::path::PathBuf;

use serde_json::json;

use super::limits::Limits;
use super::output::{self, Output};
use super::status::{Outcome, Status};
use crate::finding::{Finding, Store, accept};
use crate::report::words::{self, count};
use crate::{FileError, escape};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Output folders of campaigns or conformance tests, or single files of findings
    #[arg(value_name = "DIR", required = true)]
    paths: Vec<PathBuf>,
    /// The list to add them to, which is created if need be
    #[arg(long, value_name = "FILE")]
    known: PathBuf,
    /// Add them all to the entry with this id, as further cases of its bug
    #[arg(long, value_name = "ID")]
    into: Option<String>,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let mut findings = Vec::new();
    for path in &args.paths {
        if !path.is_dir() {
            findings.extend(Finding::read_within(path, limits.max_file_bytes)?);
        } else if ["findings", "runs"].iter().any(|part| path.join(part).exists()) {
            findings.extend(Store::load_all(path)?.into_iter().map(|(_, finding)| finding));
        } else {
            let cause = "not an output folder: it has no `findings` or `runs`";
            return Err(FileError::new(path, None, cause).into());
        }
    }
    findings.retain(|finding| finding.known.is_none());
    let untriaged = findings.extract_if(.., |finding| finding.evidence.is_untriaged).count();
    if untriaged > 0 {
        let cases = count(untriaged as u64, "case");
        output::warn(format!("left out {cases} that the campaign had no time to shrink"));
    }
    let accepted = accept(&findings, &args.known, args.into.as_deref(), limits.max_file_bytes)?;
    accepted.iter().try_for_each(|each| output.text(words::accepted(each)))?;
    let examples = accepted.iter().map(|each| each.examples as u64).sum();
    let file = args.known.to_string_lossy();
    output.text(format!("{} added to {}", count(examples, "example"), escape::line(&file)))?;
    output.json(&json!({ "file": file, "examples": examples, "groups": accepted }))?;
    Ok(Status::Holds)
}
