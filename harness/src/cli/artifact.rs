//! `artifact`: from an input that libFuzzer saved back to a finding.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use super::groups;
use super::limits::Limits;
use super::output::{self, Output};
use super::shared::{KnownArgs, open_engines};
use super::status::{Error, Outcome, Status};
use super::syntax::DialectArg;
use crate::finding::Store;
use crate::fuzzing::{self, Target, Trial};
use crate::report::merged::Group;
use crate::report::words::count;
use crate::{FileError, escape, textfile};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Inputs of one of rederive's fuzz targets, from the same commit as this command
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The target that they are for [default: the name of their folder]
    #[arg(long)]
    target: Option<Target>,
    /// Put the cases to this engine [default: the one that each input names]
    #[arg(long = "engine", value_name = "E")]
    engines: Vec<String>,
    #[command(flatten)]
    dialect: DialectArg,
    /// The folder for findings
    #[arg(long, value_name = "DIR", default_value = "rederive-out")]
    out: PathBuf,
    #[command(flatten)]
    known: KnownArgs,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let mut engines = args.dialect.hold(open_engines(&args.engines)?)?;
    let known = args.known.list(&engines, limits)?;
    let (mut found, mut cases, mut status) = (Vec::<Group>::new(), 0, Status::Holds);
    for path in &args.files {
        let trials = trials(path, args.target, limits).unwrap_or_else(|error| {
            output::complain(error);
            status = Status::Error;
            Vec::new()
        });
        for Trial { engine, case } in trials {
            cases += 1;
            for index in 0..engines.len() {
                if (!args.engines.is_empty() || engines[index].info().name == engine)
                    && let Some(finding) = fuzzing::finding(&case, &mut engines, index, &known)?
                {
                    let file = Store::open(&args.out)?.save(&finding)?;
                    Group::join(&mut found, Group { finding, file, count: 1 });
                }
            }
        }
    }
    let objects = groups::show(&found, output)?;
    let (inputs, findings) =
        (count(args.files.len() as u64, "input"), count(found.len() as u64, "finding"));
    output.text(format!("\n{inputs}, {}, {findings}", count(cases, "case")))?;
    output.json(&json!({ "cases": cases, "findings": objects }))?;
    Ok(status.and(if found.is_empty() { Status::Holds } else { Status::Fails }))
}

fn trials(path: &Path, target: Option<Target>, limits: &Limits) -> Result<Vec<Trial>, Error> {
    let bytes = textfile::read_bytes(path, limits.max_file_bytes)?;
    let by_folder = || {
        let path = std::path::absolute(path).ok()?;
        Target::from_str(path.parent()?.file_name()?.to_str()?, false).ok()
    };
    let target = target.or_else(by_folder).ok_or_else(|| {
        FileError::new(path, None, "its folder is not named for a fuzz target; give --target")
    })?;
    let own_fault = |fault: String| format!("a fault in rederive: {}", escape::line(&fault));
    Ok(target.trials(&bytes).map_err(|fault| FileError::new(path, None, own_fault(fault)))?)
}
