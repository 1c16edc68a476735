//! The `rederive` command. Each subcommand has a file with its `Args` and its `run`.

mod accept;
mod artifact;
mod automaton;
mod baseline;
mod bisect;
mod check;
mod compare;
mod dialect;
mod ending;
mod engines;
mod equiv;
mod fuzz;
mod groups;
mod handover;
mod init;
mod limits;
mod misread;
mod notation;
mod output;
mod prove;
mod replay;
mod report;
mod reproduce;
mod serve;
mod shared;
mod signals;
mod status;
mod syntax;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::algebra::RelationName;
use limits::Limits;
use output::Output;
use status::{Outcome, Status};

const EXIT_STATUS: &str = "Exit status: 0 agreement, or the claim holds; 1 a disagreement, or the \
    claim is false; 2 bad usage, input or environment; 3 undecided.";

/// Finds wrong answers in regex engines, and shows each in a few characters
#[derive(Parser)]
#[command(name = "rederive", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Subcommand)]
enum Command {
    /// Generate cases, check engines against the oracle, and shrink each disagreement
    Fuzz(fuzz::Args),
    /// Start an engine folder: a manifest, a runner to put your engine in, and a workflow for CI
    Init(init::Args),
    /// Check one pattern and haystack on each engine
    Check(check::Args),
    /// Shrink a pattern and haystack that an engine gets wrong
    Minimize(check::Args),
    /// Add a campaign's new findings to a list of known bugs, so that they no longer fail it
    Accept(accept::Args),
    /// Ask stored findings and suites again
    Replay(replay::Args),
    /// Find the commit, or the release of a crate, that first gets a finding wrong
    Bisect(bisect::Args),
    /// Merge output folders, and write a page, a job summary or JUnit XML
    Report(report::Args),
    /// Turn inputs that libFuzzer saved back into findings
    Artifact(artifact::Args),
    /// Decide whether two expressions match the same whole words, or find the same matches
    Equiv(equiv::Args),
    /// Decide whether the second expression matches every whole word that the first does
    Subset(equiv::Args),
    /// Check the certificate of an equivalence or an inclusion
    Verify(verify::Args),
    /// Prove that the NFA and the DFAs of regex-automata are right for a pattern, on every haystack
    Prove(prove::Args),
    /// Build the automaton of an expression, and print or draw it
    Automaton(automaton::Args),
    /// Compare the size and cost of each construction on your own patterns
    Compare(compare::Args),
    /// Print a finding as a program in the engine's own language, or as a case for its own tests
    Reproduce(reproduce::Args),
    #[command(hide = true)]
    Serve(serve::Args),
    /// List the engines that run here, and what the others need
    Engines(engines::Args),
    /// List or print dialects, or find the one that explains an engine
    #[command(subcommand)]
    Dialect(dialect::Command),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

fn dispatch(command: Command, limits: &Limits, output: Output) -> Outcome {
    if !matches!(command, Command::Serve(_)) {
        crate::engine::isolation::start_watching()?;
    }
    match command {
        Command::Fuzz(args) => fuzz::run(args, limits, output),
        Command::Init(args) => init::run(args, output),
        Command::Check(args) => check::run(args, check::Mode::Check, limits, output),
        Command::Minimize(args) => check::run(args, check::Mode::Minimize, limits, output),
        Command::Accept(args) => accept::run(args, limits, output),
        Command::Bisect(args) => bisect::run(args, limits, output),
        Command::Report(args) => report::run(args, limits, output),
        Command::Artifact(args) => artifact::run(args, limits, output),
        Command::Replay(args) => replay::run(args, limits, output),
        Command::Equiv(args) => equiv::run(args, RelationName::Equiv, limits, output),
        Command::Subset(args) => equiv::run(args, RelationName::Subset, limits, output),
        Command::Verify(args) => verify::run(args, limits, output),
        Command::Prove(args) => prove::run(args, limits, output),
        Command::Automaton(args) => automaton::run(args, limits, output),
        Command::Compare(args) => compare::run(args, limits, output),
        Command::Reproduce(args) => reproduce::run(args, limits, output),
        Command::Serve(args) => serve::run(args),
        Command::Engines(args) => engines::run(args, limits, output),
        Command::Dialect(command) => dialect::run(command, output),
        Command::Completions { shell } => completions(shell, output),
    }
}

fn completions(shell: clap_complete::Shell, output: Output) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "rederive", &mut script);
    let script = String::from_utf8(script)?;
    output.text(script.trim_end())?;
    output.json(&serde_json::json!({ "script": script }))?;
    Ok(Status::Holds)
}

/// Runs the command with the arguments of this process.
pub fn main() -> ExitCode {
    let Cli { command, json, limits } = Cli::parse();
    let output = Output { json };
    let thread = std::thread::Builder::new().name("main".into()).stack_size(limits.stack_bytes());
    let outcome = match thread.spawn(move || dispatch(command, &limits, output)) {
        Ok(running) => running.join().unwrap_or_else(|_| Err("a fault in rederive".into())),
        Err(error) => Err(format!("cannot start a thread: {error}").into()),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::complain(&error);
        let _ = output.json(&serde_json::json!({ "error": error.to_string() }));
        Status::Error
    });
    ExitCode::from(status as u8)
}
