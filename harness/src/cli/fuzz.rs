//! `fuzz`: a campaign, with its findings saved and shown as they come.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::json;

use super::handover::Handover;
use super::limits::Limits;
use super::output::{self, Output, StatusLine};
use super::shared::{KnownArgs, open_engines};
use super::signals::stop_on_signals;
use super::status::{Error, Outcome, Status};
use super::syntax::{DialectArg, Reader, SyntaxArgs};
use crate::campaign::{self, Event, Extent, Plan, Progress, Shard, Summary};
use crate::finding::{Finding, Store};
use crate::generate::Enumeration;
use crate::pattern::Pattern;
use crate::report::words::count;
use crate::report::{coverage, reach, terminal};
use crate::{escape, textfile};

/// How much of a campaign's counts `kill -9` can take.
const SAVE_EVERY: Duration = Duration::from_secs(10);
/// Of lines that cannot be read, and of faults of our own.
const MOST_COMPLAINTS: usize = 3;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An engine to test [default: the built-in Rust engines]
    #[arg(long = "engine", value_name = "E")]
    engines: Vec<String>,
    #[command(flatten)]
    dialect: DialectArg,
    /// Fail only for wrong answers that this engine, such as the last release, does not give
    #[arg(long = "baseline", value_name = "E")]
    baselines: Vec<String>,
    /// How long to run, such as 90s, 10m or 8h
    #[arg(long, default_value = "30s", value_parser = duration)]
    time: Duration,
    /// Run this many cases in each dialect, counted over all shards
    #[arg(long, value_name = "N", conflicts_with = "time")]
    cases: Option<NonZero<u64>>,
    /// Run every pattern of at most this many nodes on every short haystack
    #[arg(long, value_name = "SIZE", conflicts_with_all = ["time", "cases", "patterns"],
        value_parser = clap::value_parser!(u8).range(1..=i64::from(Enumeration::MOST_NODES)))]
    exhaustive: Option<u8>,
    /// The most letters in a haystack of --exhaustive
    #[arg(long, value_name = "N", default_value_t = 4, requires = "exhaustive",
        value_parser = clap::value_parser!(u8).range(0..=i64::from(Enumeration::LONGEST_HAYSTACK)))]
    haystack_length: u8,
    /// One seed and case count always give the same findings [default: random]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "J", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Run part K of N, from 1; give every part the same seed
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// The folder for findings and counts
    #[arg(long, value_name = "DIR", default_value = "rederive-out")]
    out: PathBuf,
    /// Also use the patterns of this file, one a line: as they are, mutated and spliced
    #[arg(long, value_name = "FILE")]
    patterns: Vec<PathBuf>,
    #[command(flatten)]
    syntax: SyntaxArgs,
    #[command(flatten)]
    known: KnownArgs,
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.map_or_else(|| humantime::parse_duration(text).map_err(|error| error.to_string()), Ok)
}

pub(super) fn run(args: Args, limits: &Limits, output: Output) -> Outcome {
    campaign::memory::fix_limits();
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let mut patterns = Vec::new();
    for path in &args.patterns {
        let first = args.dialect.hold(open_engines(&args.engines)?)?.swap_remove(0);
        let reader = args.syntax.reader(Some(&first.info().dialect))?;
        patterns.extend(read_patterns(path, &reader, limits)?);
    }
    let inherited = Handover::inherited()?;
    let seed = inherited.as_ref().map(|earlier| earlier.progress.summary.seed).or(args.seed);
    let mut plan = Plan {
        seed: seed.unwrap_or_else(|| fastrand::u32(..).into()),
        extent: match (args.exhaustive, args.cases) {
            (Some(nodes), _) => Extent::Exhaustive { nodes, length: args.haystack_length },
            (_, Some(cases)) => Extent::Cases(cases.get()),
            _ => Extent::Time(args.time),
        },
        jobs: args.jobs.map_or_else(cores, usize::from),
        shard: args.shard,
        known: args.known.list(limits)?,
        budget: limits.budget(),
        stack_bytes: limits.stack_bytes(),
        patterns,
    };
    let engines = (0..plan.jobs)
        .map(|_| args.dialect.hold(open_engines(&args.engines)?))
        .collect::<Result<Vec<_>, _>>()?;
    super::baseline::prepare(&args.baselines, &args.dialect, &engines[0], &mut plan.known)?;
    let stop = stop_on_signals()?;
    let mut progress = Progress::start(&plan);
    let mut watcher = Watcher {
        store: Store::open(&args.out)?,
        summary_file: Summary::new_file(&args.out),
        last_saved: Instant::now(),
        groups: BTreeMap::new(),
        line: StatusLine::new(),
        errors: 0,
        output,
    };
    if let Some(earlier) = inherited {
        stop.fetch_or(earlier.is_stopping, Relaxed);
        progress = watcher.take_over(earlier);
    }
    watcher.hand_over(&progress, &stop);
    let ended = campaign::run(&plan, engines, &mut progress, &stop, &mut |event| {
        if let Event::Tick(progress) = event {
            watcher.hand_over(progress, &stop);
        }
        if let Err(error) = watcher.hear(event) {
            // What cannot be saved or shown would be lost, so no more is sought.
            stop.store(true, Relaxed);
            watcher.complain(error);
        }
    });
    let saved = progress.summary.save(&watcher.summary_file).map_err(Error::from);
    [ended, saved].into_iter().filter_map(Result::err).for_each(|error| watcher.complain(error));
    super::dialect::suggest_probe(watcher.groups.values().map(|(finding, _)| finding));
    watcher.conclude(&progress.summary, &args.out)
}

/// Lists hold patterns in other syntaxes too, so a bad line is passed over with a word.
fn read_patterns(path: &Path, reader: &Reader, limits: &Limits) -> Result<Vec<Pattern>, Error> {
    let (mut patterns, mut bad) = (Vec::new(), 0);
    for line in textfile::read_lines(path, limits.max_file_bytes)? {
        let at = |number, cause| crate::FileError::new(path, Some(number), cause);
        match line.and_then(|line| {
            reader.read(&line.text, limits).map_err(|cause| at(line.number, cause))
        }) {
            Ok(pattern) => patterns.push(pattern),
            Err(error) => {
                bad += 1;
                if bad <= MOST_COMPLAINTS {
                    output::warn(error);
                }
            }
        }
    }
    if bad > 0 {
        let (bad, good) = (count(bad as u64, "line"), count(patterns.len() as u64, "pattern"));
        output::warn(format!("{}: skipped {bad}, using {good}", path.display()));
    }
    if patterns.is_empty() {
        return Err(format!(
            "{}: no pattern in the syntax of {} (--syntax)",
            path.display(),
            reader.dialect.name()
        )
        .into());
    }
    Ok(patterns)
}

/// Saves and shows what the campaign reports.
struct Watcher {
    store: Store,
    summary_file: PathBuf,
    last_saved: Instant,
    /// The simplest finding of each group in this run, and its file.
    groups: BTreeMap<String, (Finding, Option<PathBuf>)>,
    line: StatusLine,
    errors: usize,
    output: Output,
}

impl Watcher {
    fn hear(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::Found(finding) => return self.keep(*finding),
            Event::OwnFault(fault) => self.complain(fault.into()),
            Event::Tick(Progress { summary, .. }) => {
                let new = self.groups.values().filter(|(each, _)| each.known.is_none()).count();
                self.line.show(&format!(
                    "{:.0} s, {}, {}, {}, {} known",
                    summary.seconds,
                    count(summary.patterns, "pattern"),
                    count(summary.comparisons(), "comparison"),
                    count(new as u64, "new finding"),
                    self.groups.len() - new,
                ));
                if self.last_saved.elapsed() >= SAVE_EVERY {
                    self.last_saved = Instant::now();
                    summary.save(&self.summary_file)?;
                }
            }
        }
        Ok(())
    }

    /// Notes where to go on from, should a built-in engine fail and the command start again.
    fn hand_over(&self, progress: &Progress, stop: &AtomicBool) {
        let saved = |(finding, file): &(Finding, Option<PathBuf>)| {
            Some((file.clone()?, finding.found_after_seconds))
        };
        let handover = Handover {
            progress: progress.clone(),
            summary_file: self.summary_file.clone(),
            groups: self.groups.values().filter_map(saved).collect(),
            errors: self.errors,
            is_stopping: stop.load(Relaxed),
        };
        handover.leave();
    }

    fn take_over(&mut self, earlier: Handover) -> Progress {
        (self.summary_file, self.errors) = (earlier.summary_file, earlier.errors);
        for (file, found_after_seconds) in earlier.groups {
            let read = Finding::read(&file).map_err(|error| self.complain(error.into()));
            if let Some(finding) = read.into_iter().flatten().next() {
                let finding = Finding { found_after_seconds, ..finding };
                self.groups.insert(finding.group.clone(), (finding, Some(file)));
            }
        }
        earlier.progress
    }

    fn keep(&mut self, mut finding: Finding) -> Result<(), Error> {
        let saved = self.store.save(&finding);
        let file = saved.as_ref().ok().cloned();
        match self.groups.get_mut(&finding.group) {
            Some((best, _)) if finding.is_simpler_than(best) => {
                finding.found_after_seconds = best.found_after_seconds;
                *best = finding;
            }
            Some(_) => {}
            None => {
                self.line.note(&format!(
                    "found after {:.1} s: {}",
                    finding.found_after_seconds,
                    finding.headline()
                ));
                self.groups.insert(finding.group.clone(), (finding, file));
            }
        }
        Ok(saved.map(drop)?)
    }

    fn complain(&mut self, error: Error) {
        self.errors += 1;
        if self.errors <= MOST_COMPLAINTS {
            self.line.clear();
            output::complain(error);
        }
    }

    fn conclude(mut self, summary: &Summary, folder: &Path) -> Outcome {
        self.line.clear();
        // New findings come last, where the eye lands.
        let mut groups: Vec<_> = self.groups.into_values().collect();
        groups.sort_by_key(|(finding, _)| finding.known.is_none());
        let mut status = if summary.comparisons() == 0 { Status::Undecided } else { Status::Holds };
        let mut objects = Vec::new();
        for (finding, file) in &groups {
            let file = file.as_ref().map(|file| file.to_string_lossy());
            self.output.text(output::finding(finding))?;
            self.output.text(terminal::row(
                "file",
                &escape::line(file.as_deref().unwrap_or("not saved")),
            ))?;
            let mut object = finding.to_json();
            object["file"] = json!(file);
            object["count"] = json!(summary.groups.get(&finding.group).unwrap_or(&1));
            objects.push(object);
            status = status.and(Status::of_campaign(finding));
        }
        let new = groups.iter().filter(|(finding, _)| finding.known.is_none()).count();
        self.output.text(format!(
            "\n{}\n{} and {} known, in {}",
            coverage::text(summary),
            count(new as u64, "new finding"),
            groups.len() - new,
            escape::line(&folder.to_string_lossy()),
        ))?;
        let claims = reach::claims(summary);
        claims.iter().try_for_each(|claim| self.output.text(format!("\n{claim}")))?;
        self.output.json(&json!({
            "patterns": summary.patterns,
            "comparisons": summary.comparisons(),
            "unsupported": summary.unsupported(),
            "undecided": summary.undecided(),
            "weakened": summary.weakened(),
            "seconds": summary.seconds,
            "engine_seconds": summary.engine_seconds(),
            "seed": summary.seed,
            "findings": objects,
            "exhaustive": claims,
            "summary": summary,
        }))?;
        Ok(if self.errors > 0 { Status::Error } else { status })
    }
}
