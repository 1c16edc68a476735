//! `rederive compare`: what each construction costs on the user's own patterns.

mod states;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use rederive_oracle::automaton::{Construction, Minimizer};
use rederive_oracle::{Budget, Expr};
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::util::syntax;
use serde::Serialize;
use serde_json::json;

use self::states::reachable_states;
use super::limits::Limits;
use super::notation::{NotationArgs, SidesArgs, explain};
use super::output::{self, Output};
use super::status::{Outcome, Status};
use crate::algebra::Notation;
use crate::escape;
use crate::textfile::{self, FileError};

/// A quick construction is repeated for this long, and its best time counts.
const PATIENCE: Duration = Duration::from_millis(2);
/// The memory that `regex-automata` may take for each state of the budget.
const PEER_BYTES_PER_STATE: u64 = 32;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The expressions
    #[arg(value_name = "PATTERN", required_unless_present = "file", conflicts_with = "file")]
    patterns: Vec<String>,
    /// Take them from this file, one a line
    #[arg(long, value_name = "PATTERNS.txt")]
    file: Option<PathBuf>,
    #[command(flatten)]
    notation: NotationArgs,
    #[command(flatten)]
    syntax: SidesArgs,
}

#[derive(Serialize)]
struct Row {
    construction: String,
    states: Option<usize>,
    seconds: f64,
    /// Why there is no automaton.
    reason: Option<String>,
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    let (reader, mut status, mut results) = (args.notation.reader(limits), Status::Holds, vec![]);
    let syntax = args
        .syntax
        .is_given()
        .then(|| args.notation.refuse_textbook().and(args.syntax.syntaxes(limits)));
    let syntax = syntax.transpose()?;
    let language = |text: &str| match &syntax {
        Some([syntax]) => (syntax.read(text).map_err(|error| error.to_string())?.language())
            .ok_or("these constructions take no look-around, atomic group or reference".into()),
        None => reader.read([text]).map(|(_, [expr])| expr),
    };
    let lines = match &args.file {
        Some(path) => textfile::read_lines(path, limits.max_file_bytes)?,
        None => Vec::new(),
    };
    let lines = lines.into_iter().map(|line| line.map(|line| (Some(line.number), line.text)));
    for given in lines.chain(args.patterns.iter().map(|text| Ok((None, text.clone())))) {
        let read = given.map_err(|error| error.to_string()).and_then(|(line, text)| {
            match (language(&text), &args.file) {
                (Ok(expr), _) => Ok((text, expr)),
                (Err(cause), Some(path)) => Err(FileError::new(path, line, cause).to_string()),
                (Err(cause), None) => Err(cause),
            }
        });
        let (text, expr) = match read {
            Ok(read) => read,
            Err(cause) => {
                output::complain(&cause);
                results.push(json!({ "error": cause }));
                status = status.and(Status::Error);
                continue;
            }
        };
        let mut rows = own_rows(&expr, &limits.budget());
        if reader.notation == Notation::Rust && syntax.is_none() {
            rows.extend(peer_rows(&text, limits));
        }
        if rows.iter().all(|row| row.states.is_none()) {
            status = status.and(Status::Undecided);
        }
        output.text(table(&text, &rows))?;
        results.push(json!({ "pattern": text, "constructions": rows }));
    }
    if let (Some(path), true) = (&args.file, results.is_empty()) {
        return Err(FileError::new(path, None, "there is no pattern in the file").into());
    }
    output.json(&json!({ "results": results }))?;
    Ok(status)
}

/// The row of a construction, and what it built. Counting the states is not timed.
fn timed<T>(
    construction: &str,
    build: impl Fn() -> Result<T, String>,
    count: impl Fn(&T) -> usize,
) -> (Row, Option<T>) {
    let (first, mut seconds) = (Instant::now(), f64::MAX);
    loop {
        let started = Instant::now();
        let built = build();
        seconds = seconds.min(started.elapsed().as_secs_f64());
        if first.elapsed() > PATIENCE {
            let (states, reason) = (built.as_ref().ok().map(count), built.as_ref().err().cloned());
            return (
                Row { construction: construction.into(), states, seconds, reason },
                built.ok(),
            );
        }
    }
}

fn own_rows(expr: &Expr, budget: &Budget) -> Vec<Row> {
    let mut rows = Vec::new();
    for &construction in Construction::ALL {
        let build = || construction.build(expr, budget).map_err(|why| explain(&why));
        let (row, built) = timed(construction.name(), build, |built| built.states().len());
        rows.push(row);
        let Some(built) = built.filter(|_| construction == Construction::Brzozowski) else {
            continue;
        };
        for &minimizer in Minimizer::ALL {
            let name = format!("{} minimized by {}", construction.name(), minimizer.name());
            let build = || built.minimize(minimizer, budget).map_err(|why| explain(&why));
            let (mut row, _) = timed(&name, build, |dfa| dfa.states().len());
            row.seconds += rows[0].seconds;
            rows.push(row);
        }
    }
    rows
}

/// The automata of `regex-automata` for the same whole words. They read bytes, not classes.
fn peer_rows(text: &str, limits: &Limits) -> Vec<Row> {
    let config = syntax::Config::new().utf8(false).nest_limit(limits.max_nesting);
    let Ok(hir) = syntax::parse_with(text, &config) else { return Vec::new() };
    let bytes = usize::try_from(limits.budget().states.saturating_mul(PEER_BYTES_PER_STATE)).ok();
    let config =
        NFA::config().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(bytes);
    let nfa = || {
        let built = NFA::compiler().configure(config.clone()).build_from_hir(&hir);
        built.map_err(|error| error.to_string())
    };
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let config = config.dfa_size_limit(bytes).determinize_size_limit(bytes);
    let dense = || {
        let built = dense::Builder::new().configure(config.clone()).build_from_nfa(&nfa()?);
        built.map_err(|error| error.to_string())
    };
    vec![
        timed("regex-automata nfa", nfa, |nfa| nfa.states().len()).0,
        timed("regex-automata dense", dense, reachable_states).0,
    ]
}

fn table(pattern: &str, rows: &[Row]) -> String {
    let line = |name: &str, states: &str, time: &str, reason: &str| {
        format!("  {name:32} {states:>8} {time:>10}  {reason}").trim_end().to_owned()
    };
    let mut lines = vec![escape::line(pattern), line("construction", "states", "time", "")];
    for row in rows {
        let states = row.states.map_or("-".into(), |states| states.to_string());
        let time = format!("{:.1?}", Duration::from_secs_f64(row.seconds));
        lines.push(line(&row.construction, &states, &time, row.reason.as_deref().unwrap_or("")));
    }
    lines.join("\n")
}
