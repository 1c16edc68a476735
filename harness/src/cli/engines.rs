//! `rederive engines`: which engines run here, and what the rest need.

use serde::Serialize;

use super::limits::Limits;
use super::output::Output;
use super::status::{Outcome, Status};
use crate::engine::{self, OpenError};
use crate::escape;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Build and start only these, in any spelling that --engine takes
    #[arg(value_name = "ENGINE")]
    specs: Vec<String>,
}

#[derive(Default, Serialize)]
struct Row {
    name: String,
    /// Whether `--engine` can take it as the machine is.
    ready: bool,
    /// Whether its first use will wait for cargo.
    builds_first: bool,
    version: Option<String>,
    dialect: Option<String>,
    operations: Vec<&'static str>,
    modes: Vec<String>,
    knobs: Vec<String>,
    /// What to install, if it is not ready.
    needs: Option<String>,
    cause: Option<String>,
}

pub(super) fn run(args: Args, _: &Limits, output: Output) -> Outcome {
    let (rows, status) = if args.specs.is_empty() {
        (survey()?, Status::Holds)
    } else {
        let rows = args.specs.iter().map(|spec| rows(spec)).collect::<Result<Vec<_>, _>>()?;
        let rows: Vec<Row> = rows.into_iter().flatten().collect();
        let status = if rows.iter().all(|row| row.ready) { Status::Holds } else { Status::Error };
        (rows, status)
    };
    output.text(table(&rows, !args.specs.is_empty()))?;
    output.json(&serde_json::json!({ "engines": rows }))?;
    Ok(status)
}

/// Starts every runner at once, except those that cargo would have to build first.
fn survey() -> Result<Vec<Row>, OpenError> {
    let look = |name: &str| match engine::unbuilt_version(name) {
        Ok(None) => rows(name),
        Ok(Some(version)) => {
            let (name, version) = (name.to_owned(), Some(version));
            Ok(vec![Row { name, ready: true, builds_first: true, version, ..Row::default() }])
        }
        Err(error) => Ok(vec![missing(error)?]),
    };
    std::thread::scope(|scope| {
        let looks: Vec<_> = engine::names().map(|name| scope.spawn(move || look(name))).collect();
        let mut rows = Vec::new();
        for look in looks {
            rows.extend(look.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(rows)
    })
}

fn rows(spec: &str) -> Result<Vec<Row>, OpenError> {
    let engines = match engine::open(spec) {
        Ok(engines) => engines,
        Err(error) => return Ok(vec![missing(error)?]),
    };
    let rows = engines.iter().map(|engine| engine.info()).map(|info| Row {
        name: info.name.clone(),
        ready: true,
        version: Some(info.version.clone()),
        dialect: Some(info.dialect.name().to_owned()),
        operations: info.abilities.operations.iter().map(|operation| operation.name()).collect(),
        modes: info.abilities.modes.clone(),
        knobs: info.abilities.knobs.clone(),
        ..Row::default()
    });
    Ok(rows.collect())
}

/// An engine that cannot run is a row. One that does not exist is an error.
fn missing(error: OpenError) -> Result<Row, OpenError> {
    let OpenError::Unavailable { spec, cause, needs } = error else { return Err(error) };
    Ok(Row { name: spec, needs: Some(needs), cause: Some(cause), ..Row::default() })
}

fn table(rows: &[Row], in_detail: bool) -> String {
    let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for row in rows {
        let (name, version) = (escape::line(&row.name), row.version.as_deref().unwrap_or(""));
        let state = match &row.needs {
            Some(needs) => format!("missing  needs {needs}"),
            None if row.builds_first => format!("ready    {version}, built by cargo on first use"),
            None => format!("ready    {version}"),
        };
        lines.push(format!("{name:width$}  {state}"));
        if in_detail {
            let cause = row.cause.iter().flat_map(|cause| cause.lines()).map(escape::line);
            let facts = [
                ("dialect", row.dialect.clone().unwrap_or_default()),
                ("operations", row.operations.join(" ")),
                ("modes", row.modes.join(" ")),
                ("knobs", row.knobs.join(" ")),
            ];
            let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
            let facts = facts.map(|(label, value)| format!("{label}: {value}"));
            lines.extend(cause.chain(facts).map(|line| format!("  {line}")));
        }
    }
    if !in_detail {
        lines.push("\nAlso ENGINE@VERSION, ENGINE@latest, ENGINE@PATH, ./FOLDER, isolated:ENGINE and exec:COMMAND.".into());
        lines.push("`rederive engines ENGINE` builds one now, or says why it is missing.".into());
    }
    lines.join("\n")
}
