//! `rederive reproduce`: a finding as a program or a test that needs nothing of ours.

use std::path::PathBuf;

use super::limits::Limits;
use super::output::Output;
use super::status::{Outcome, Status};
use crate::engine::spec::Spec;
use crate::finding::Finding;
use crate::report::reproducer::{Reproducer, issue};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A finding that `fuzz` or `minimize` saved; of several in one file, the first
    #[arg(value_name = "FINDING.toml")]
    file: PathBuf,
    /// Print the facts in Markdown, with the program, for you to check and write a report from
    #[arg(long)]
    issue: bool,
    /// Print a case in the format of the engine's own test suite
    #[arg(long, conflicts_with = "issue")]
    test: bool,
    /// The engine's folder, if it is your own: its manifest names the templates
    #[arg(long, value_name = "FOLDER")]
    engine: Option<String>,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let findings = Finding::read_within(&args.file, limits.max_file_bytes)?;
    let file = args.file.display();
    let finding = findings.first().ok_or_else(|| format!("{file} holds no finding"))?;
    let own = match args.engine.as_deref().map(Spec::parse).transpose()? {
        Some(Spec::Folder(manifest, _)) if manifest.folder.is_some() => Some(manifest),
        Some(_) => return Err("--engine takes an engine folder here, such as `.`".into()),
        None => None,
    };
    let write = if args.test { Reproducer::test } else { Reproducer::of };
    let reproducer = write(finding, own.as_deref()).map_err(|why| format!("{file}: {why}"))?;
    let mut object = serde_json::json!(reproducer);
    if args.issue {
        let report = issue(finding, &reproducer);
        output.text(&report)?;
        object["issue"] = report.into();
    } else {
        output.text(reproducer.source.trim_end_matches('\n'))?;
    }
    output.json(&object)?;
    Ok(Status::Holds)
}
