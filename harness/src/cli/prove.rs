//! `rederive prove`: the NFA and DFAs of `regex-automata` against the oracle, on every haystack.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Instant;

use rederive_oracle::Budget;

use super::check::show;
use super::limits::Limits;
use super::output::{self, Output};
use super::shared::{KnownArgs, open_engines};
use super::status::{Error, Outcome, Status};
use super::syntax::{Reader, SyntaxArgs};
use crate::case::{Case, Options};
use crate::check::Meaning;
use crate::dialect::{Dialect, Untranslatable};
use crate::escape;
use crate::finding::{KnownList, Store, triage};
use crate::prove::outcome::{Counterexample, Outcome::Undecided};
use crate::prove::{dfa, nfa};
use crate::report::proof::{Entry, Totals};
use crate::textfile::{self, FileError, Line};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The pattern. One in another syntax is proved in Rust's spelling of it
    #[arg(required_unless_present = "file", conflicts_with = "file", allow_hyphen_values = true)]
    pattern: Option<String>,
    /// Prove each pattern of this file, one a line
    #[arg(long, value_name = "PATTERNS.txt")]
    file: Option<PathBuf>,
    #[command(flatten)]
    goal: Goal,
    #[command(flatten)]
    syntax: SyntaxArgs,
    /// Patterns to prove at once [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZeroUsize>,
    /// Save the findings in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    known: KnownArgs,
}

/// What is to be proved of each pattern.
#[derive(clap::Args)]
struct Goal {
    /// Cover haystacks that are not UTF-8, as `regex::bytes` takes them
    #[arg(long)]
    bytes: bool,
    /// Prove the NFA and build no DFA, which is much quicker
    #[arg(long)]
    nfa_only: bool,
}

/// Reads patterns and proves them.
struct Prover<'a> {
    reader: Reader,
    goal: Goal,
    limits: &'a Limits,
}

/// Takes each pattern's entry in turn, and looks into those that are refuted.
struct Ledger {
    totals: Totals,
    known: KnownList,
    store: Option<Store>,
    budget: Budget,
    output: Output,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let (started, mut status) = (Instant::now(), Status::Holds);
    let (known, store) = (args.known.list(&[], limits)?, args.out.map(Store::open).transpose()?);
    let mut ledger =
        Ledger { totals: Totals::default(), known, store, budget: limits.budget(), output };
    let prover = Prover { reader: args.syntax.reader(None)?, goal: args.goal, limits };
    if let Some(path) = &args.file {
        let cores = || std::thread::available_parallelism().ok();
        let jobs = args.jobs.or_else(cores).map_or(1, NonZeroUsize::get);
        status = prove_file(path, jobs, &prover, &mut ledger)?;
    } else if let Some(text) = &args.pattern {
        let case = prover.case_of(text)?;
        let entry = prover.prove(&case);
        output.text(&entry)?;
        ledger.add(entry)?;
    }
    let mut totals = ledger.totals;
    totals.seconds = started.elapsed().as_secs_f64();
    if args.file.is_some() {
        output.text(&totals)?;
    }
    output.json(&totals)?;
    Ok(status.and(match totals {
        Totals { refuted: 1.., .. } => Status::Fails,
        Totals { undecided: 1.., .. } | Totals { proved: 0, .. } => Status::Undecided,
        _ => Status::Holds,
    }))
}

/// Prints each pattern that is not wholly proved, in the order of the file, as soon as its turn comes.
fn prove_file(path: &Path, jobs: usize, prover: &Prover<'_>, ledger: &mut Ledger) -> Outcome {
    let (limits, mut lines, mut status) = (prover.limits, Vec::new(), Status::Holds);
    for line in textfile::read_lines(path, limits.max_file_bytes)? {
        match line {
            Ok(line) => lines.push(line),
            Err(error) => {
                output::complain(error);
                status = Status::Error;
            }
        }
    }
    if lines.is_empty() {
        return Err(FileError::new(path, None, "there is no pattern in the file").into());
    }
    let (lines, next) = (&lines, &AtomicUsize::new(0));
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs.min(lines.len()) {
            let sender = sender.clone();
            let thread = std::thread::Builder::new().stack_size(limits.stack_bytes());
            thread.spawn_scoped(scope, move || {
                let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut work = turns.map_while(|index| Some((index, lines.get(index)?)));
                // Sending fails once the command has ended with an error.
                work.all(|(index, line)| sender.send((index, prover.prove_line(line))).is_ok())
            })?;
        }
        drop(sender);
        let mut early = BTreeMap::new();
        for (index, entry) in receiver {
            early.insert(index, entry);
            while let Some(entry) = early.remove(&ledger.totals.results.len()) {
                if !entry.reasons.is_empty() {
                    let cause = format!("{}: {}", entry.verdict.name(), entry.reasons.join("; "));
                    ledger.output.text(FileError::new(path, entry.line, cause))?;
                }
                ledger.add(entry)?;
            }
        }
        Ok(status)
    })
}

impl Prover<'_> {
    /// A list that was written for other engines has lines that Rust refuses, so none is an error.
    fn prove_line(&self, line: &Line) -> Entry {
        let mut entry = match self.case_of(&line.text) {
            Ok(case) => self.prove(&case),
            Err(error) => {
                let cause = escape::line(error.to_string().lines().next().unwrap_or_default());
                Entry::unsupported(&line.text, cause)
            }
        };
        entry.line = Some(line.number);
        entry
    }

    /// A pattern that can match a part of a letter is one for `regex::bytes`, whatever `bytes` says.
    fn case_of(&self, text: &str) -> Result<Case, Error> {
        let mut pattern = self.reader.read(text, self.limits)?;
        if pattern.typing().is_some() {
            let spelling = Dialect::rust().spelling(&pattern, &Options::default());
            pattern =
                self.limits.pattern(&spelling.map_err(|why| format!("`regex` lacks {why}"))?.0)?;
        }
        let mut case = Case::new(pattern, "");
        let invalid = |case: &Case| match Meaning::of(case, &Dialect::rust()) {
            Err(Untranslatable::Invalid(reason)) => Some(reason),
            _ => None,
        };
        case.options.utf8 = !self.goal.bytes && invalid(&case).is_none();
        invalid(&case)
            .map_or(Ok(case), |reason| Err(format!("the pattern is invalid: {reason}").into()))
    }

    fn prove(&self, case: &Case) -> Entry {
        let started = Instant::now();
        let (text, budget) = (case.patterns[0].text(), self.limits.budget());
        let dfas = (!self.goal.nfa_only).then(|| dfa::prove(case, budget));
        let mut entry = match (nfa::prove(case, budget), &dfas) {
            (Ok(nfa), _) => Entry::of(text, &nfa, dfas.as_ref()),
            (Err(reason), None | Some(dfa::Proof::Unsupported(_))) => {
                Entry::unsupported(text, reason)
            }
            (Err(reason), Some(_)) => Entry::of(text, &Undecided(reason), dfas.as_ref()),
        };
        entry.seconds = started.elapsed().as_secs_f64();
        entry
    }
}

impl Ledger {
    fn add(&mut self, entry: Entry) -> Result<(), Error> {
        // The DFAs of a pattern mostly share one cause, so the first that shrinks stands for all.
        for Counterexample { engine, case } in &entry.counterexamples {
            let mut engines = open_engines(&[])?;
            let Some(index) = engines.iter().position(|each| each.info().name == *engine) else {
                continue;
            };
            if let Some(finding) = triage(case, &mut engines, index, &self.known, self.budget)? {
                self.totals.findings.push(show(&finding, self.store.as_ref(), self.output)?);
                break;
            }
        }
        self.totals.add(entry);
        Ok(())
    }
}
