//! `rederive reproduce`: a finding as a program that needs nothing of ours.

use std::path::PathBuf;

use super::limits::Limits;
use super::output::Output;
use super::status::{Outcome, Status};
use crate::finding::Finding;
use crate::report::reproducer::{Reproducer, issue};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A finding that `fuzz` or `minimize` saved; of several in one file, the first
    #[arg(value_name = "FINDING.toml")]
    file: PathBuf,
    /// Print a report in Markdown, with the program in it, to read, check and file
    #[arg(long)]
    issue: bool,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let findings = Finding::read_within(&args.file, limits.max_file_bytes)?;
    let file = args.file.display();
    let finding = findings.first().ok_or_else(|| format!("{file} holds no finding"))?;
    let reproducer = Reproducer::of(finding).ok_or_else(|| {
        let (engine, operation) = (&finding.engine, finding.operation.name());
        format!("{file}: no program outside rederive can ask {operation} of `{engine}`")
    })?;
    let mut object = serde_json::json!(reproducer);
    if args.issue {
        let report = issue(finding, &reproducer);
        output.text(&report)?;
        object["issue"] = report.into();
    } else {
        output.text(reproducer.source.trim_end())?;
    }
    output.json(&object)?;
    Ok(Status::Holds)
}
