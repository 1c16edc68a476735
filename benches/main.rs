//! `cargo bench` runs a sample of each group under criterion. `scripts/bench.py` asks the same
//! program for the whole of each, as lines of JSON:
//!
//! - `--measure constructions`, `--measure claims` and `--measure search` measure a group;
//! - `--pairs` prints the questions for the deciders, and `--deciders` their names;
//! - `--decider NAME SECONDS` answers the questions on its standard input, and dies of a slow one;
//! - `--audit COUNT` checks the peers' answers to so many random questions.

mod allocator;
mod claims;
mod clock;
mod constructions;
mod deciders;
mod search;
#[path = "../harness/src/cli/compare/states.rs"]
mod states;
mod workload;

use std::path::Path;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use rederive::case::Options;
use rederive::dialect::Dialect;
use rederive::oracle::Expr;
use rederive::pattern::Pattern;

fn main() {
    let args: Vec<_> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--measure", "constructions"] => constructions::all().for_each(workload::measure),
        ["--measure", "claims"] => claims::all().for_each(workload::measure),
        ["--measure", "search"] => search::all().for_each(workload::measure),
        ["--pairs"] => deciders::print_pairs(),
        ["--deciders"] => deciders::all().iter().for_each(|each| println!("{}", each.name())),
        ["--decider", name, limit] => deciders::serve(name, limit.parse().expect("seconds")),
        ["--audit", count] => deciders::audit(count.parse().expect("a number of pairs")),
        _ => run_criterion(),
    }
}

fn run_criterion() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    let samples = constructions::sample().chain(deciders::sample()).chain(claims::sample());
    for workload in samples.chain(search::all()) {
        let mut group = criterion.benchmark_group(workload.family);
        for (name, mut run) in workload.subjects {
            group.bench_function(BenchmarkId::new(name, &workload.input), |bencher| {
                bencher.iter(|| run().expect("every subject finishes the samples"));
            });
        }
    }
    criterion.final_summary();
}

/// From pattern text to the oracle's expression.
fn read(text: &str, options: &Options) -> Option<Expr> {
    Dialect::rust().expression(&Pattern::parse(text).ok()?, options).ok()
}

/// A file of the folder that `REDERIVE_SUITES` names, or else of `../shared`, where that is present.
fn shared(relative: &str) -> Option<String> {
    let named = std::env::var_os("REDERIVE_SUITES").unwrap_or("../shared".into());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(named);
    folder.exists().then(|| std::fs::read_to_string(folder.join(relative)).expect(relative))
}
