//! `rederive dialect`: the built-in dialects, and finding the one that explains an engine.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::output::{self, Output};
use super::shared::open_engines;
use super::status::{Outcome, Status};
use crate::atomic::write_atomically;
use crate::dialect::Dialect;
use crate::finding::Finding;
use crate::{engine, escape, probe};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List the built-in dialects and their modes
    List,
    /// Print a dialect's file
    Show {
        #[arg(value_name = "NAME|FILE")]
        name: String,
    },
    /// Ask an engine small questions, and print the dialect file that explains its answers
    Probe {
        #[arg(long, value_name = "E")]
        engine: String,
        /// The name of the new dialect
        #[arg(long, default_value = "probed")]
        name: String,
        /// Write the file there, and do not print it. Unlike `>`, this may replace the engine's own
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
}

pub(super) fn run(command: Command, output: Output) -> Outcome {
    match command {
        Command::List => list(output),
        Command::Show { name } => {
            let dialect = Dialect::named_or_in_file(&name)?;
            output.text(dialect.file().lines().map(escape::line).collect::<Vec<_>>().join("\n"))?;
            output.json(&json!({ "name": dialect.name(), "file": dialect.file() }))?;
            Ok(Status::Holds)
        }
        Command::Probe { engine, name, out } => {
            let mut engines = open_engines(&[engine])?;
            let probed = probe::probe(&mut *engines[0], &name)?;
            match out {
                Some(path) => write_atomically(&path, probed.file.as_bytes())?,
                None => output.text(probed.file.trim_end())?,
            }
            output.json(&json!({ "file": probed.file, "unexplained": probed.unexplained }))?;
            if !probed.unexplained.is_empty() {
                output::warn(format!(
                    "no documented choice explains {} of the answers; the end of the file lists them",
                    probed.unexplained.len()
                ));
            }
            Ok(Status::Holds)
        }
    }
}

fn list(output: Output) -> Outcome {
    let mut rows = Vec::new();
    for dialect in Dialect::names().filter_map(Dialect::named) {
        let (name, about, modes) = (dialect.name(), dialect.about(), dialect.modes());
        output.text(format!("{name:<13} {about}"))?;
        if !modes.is_empty() {
            output.text(format!("{:<13}   modes: {}", "", modes.join(", ")))?;
        }
        rows.push(json!({ "name": name, "about": about, "modes": modes }));
    }
    output.json(&json!({ "dialects": Value::Array(rows) }))?;
    Ok(Status::Holds)
}

/// Says so, if most new findings of someone's own runner are right in another dialect.
pub(super) fn suggest_probe<'a>(findings: impl Iterator<Item = &'a Finding>) {
    let is_shipped =
        |engine: &str| engine::spec::is_published(engine.split('@').next().unwrap_or(engine));
    // The baseline follows the dialect, so a regression is no matter of design.
    let may_be_design = |it: &&Finding| it.known.is_none() && !it.evidence.is_regression;
    let mut own: Vec<_> =
        findings.filter(may_be_design).filter(|it| !is_shipped(&it.engine)).collect();
    own.sort_by_key(|finding| &finding.engine);
    for findings in own.chunk_by(|one, other| one.engine == other.engine) {
        let by_design = findings.iter().filter(|finding| finding.is_right_elsewhere()).count();
        if by_design >= 2 && 2 * by_design >= findings.len() {
            output::warn(format!(
                "{by_design} of {} groups are right in some other dialect than {}, so the engine may \
                 have another. To find out, run:\n  rederive dialect probe --engine {} > probed.toml\n\
                 and then add --dialect probed.toml",
                findings.len(),
                findings[0].dialect,
                escape::argument(&findings[0].engine)
            ));
        }
    }
}
