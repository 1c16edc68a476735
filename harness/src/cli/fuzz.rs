//! `fuzz`: a campaign, with its findings saved and shown as they come.

use std::collections::{BTreeMap, HashSet};
use std::hash::BuildHasher;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rustc_hash::FxBuildHasher;

use super::ending::Ending;
use super::handover::Handover;
use super::limits::Limits;
use super::output::{self, Output, StatusLine};
use super::shared::{KnownArgs, open_engines};
use super::signals::stop_on_signals;
use super::status::{Error, Outcome, Status};
use super::syntax::{DialectArg, Reader, SyntaxArgs};
use crate::campaign::{self, Event, Extent, Plan, Progress, Shard, Summary};
use crate::finding::{Finding, Panel, Store};
use crate::generate::Enumeration;
use crate::pattern::Pattern;
use crate::report::merged::Group;
use crate::report::rank;
use crate::report::words::count;
use crate::textfile;

/// How much of a campaign's counts `kill -9` can take.
const SAVE_EVERY: Duration = Duration::from_secs(10);
/// Of lines that cannot be read, and of faults of our own.
const MOST_COMPLAINTS: usize = 3;
const MOST_REMEMBERED: usize = 1 << 16;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An engine to test [default: the built-in Rust engines]
    #[arg(long = "engine", value_name = "E")]
    engines: Vec<String>,
    #[command(flatten)]
    dialect: DialectArg,
    /// Fail only for wrong answers that this engine, such as the last release, does not give.
    /// git:REVISION is that commit of the folder or checkout under test
    /// [default for a build of your own: its manifest's, or else the stock engine of its name]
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
    /// The most characters in a haystack of --exhaustive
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
    let jobs = args.jobs.map_or_else(cores, usize::from);
    let mut engines = (0..jobs)
        .map(|_| args.dialect.hold(open_engines(&args.engines)?))
        .collect::<Result<Vec<_>, _>>()?;
    let list = args.known.own_list(&engines[0]);
    let mut plan = Plan {
        seed: seed.unwrap_or_else(|| fastrand::u32(..).into()),
        extent: match (args.exhaustive, args.cases) {
            (Some(nodes), _) => Extent::Exhaustive { nodes, length: args.haystack_length },
            (_, Some(cases)) => Extent::Cases(cases.get()),
            _ => Extent::Time(args.time),
        },
        jobs,
        shard: args.shard,
        known: args.known.list(&engines[0], limits)?,
        budget: limits.budget(),
        stack_bytes: limits.stack_bytes(),
        patterns,
    };
    let chosen = super::baseline::Chosen {
        specs: &args.baselines,
        dialect: &args.dialect,
        reads_manifests: !args.known.no_known,
    };
    let baselines = chosen.prepare(&engines[0], &mut plan.known)?;
    let (plan, stop) = (Arc::new(plan), stop_on_signals()?);
    let mut progress = Progress::start(&plan);
    let started = Instant::now();
    let mut panel = Panel::new(&mut engines[0], &plan.known, plan.budget);
    panel.deadline =
        started.checked_add(args.time / 4).filter(|_| matches!(plan.extent, Extent::Time(_)));
    let notices = plan.known.review(&mut panel)?;
    progress.summary.seconds = started.elapsed().as_secs_f64();
    let mut watcher = Watcher {
        store: Store::open(&args.out)?,
        summary_file: Summary::new_file(&args.out),
        last_saved: Instant::now(),
        groups: BTreeMap::new(),
        saved: HashSet::new(),
        line: StatusLine::new(),
        errors: 0,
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
    watcher.line.clear();
    let group = |(finding, file): (Finding, Option<PathBuf>)| {
        let count = *progress.summary.groups.get(&finding.group).unwrap_or(&1);
        Group { finding, file: file.unwrap_or_default(), count }
    };
    let mut groups = watcher.groups.into_values().map(group).collect();
    rank::sort(&mut groups, &plan.known);
    let ending = Ending { groups, baselines, notices, folder: &args.out, list: &list };
    let status = ending.show(&progress.summary, output)?;
    Ok(if watcher.errors > 0 { Status::Error } else { status })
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
    /// Hashes of the cases that need not be saved again.
    saved: HashSet<u64>,
    line: StatusLine,
    errors: usize,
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
        if self.saved.len() > MOST_REMEMBERED {
            self.saved.clear();
        }
        let cases = (&finding.case, finding.evidence.variants.first().map(|it| &it.case));
        if !self.saved.insert(FxBuildHasher.hash_one((&finding.group, &finding.engine, cases))) {
            return Ok(());
        }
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
}
