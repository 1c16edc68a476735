//! Campaigns: many cases on many engines, in batches that any job or shard can run alone.

mod batch;
pub(crate) mod checklist;
mod exhaust;
mod group;
mod hang_time;
mod interactions;
mod job;
pub(crate) mod memory;
mod pilot;
mod plan;
#[cfg(test)]
mod planted_tests;
#[cfg(feature = "rust-engines")]
mod proofs;
mod ration;
pub(crate) mod reach;
mod source;
pub(crate) mod summary;
mod supply;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::check::{CheckError, Symptom};
use crate::engine::Engine;
use crate::finding::Finding;
use batch::Lookout;
use job::Job;
use pilot::Pilot;
use plan::Turn;
pub(crate) use plan::{Extent, Plan, Shard};
pub(crate) use summary::Summary;

/// How often the caller hears of progress.
const TICK: Duration = Duration::from_millis(100);
/// How many findings may wait for the caller.
const QUEUE: usize = 256;

/// All that a campaign needs to go on from where it was.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub(crate) summary: Summary,
    /// Every turn before this one is done, and so are those in `done_early`.
    done_before: u64,
    done_early: BTreeSet<u64>,
    /// Every turn before this one has been started.
    begun_before: u64,
    #[serde(default)]
    pilot: Pilot,
}

impl Progress {
    pub(crate) fn start(plan: &Plan) -> Self {
        let (format, shard) = (summary::FORMAT, plan.shard.to_string());
        let summary =
            Summary { format, shard, seed: plan.seed, jobs: plan.jobs, ..Summary::default() };
        Self { summary, ..Self::default() }
    }

    fn finish(&mut self, turn: u64, counts: &Summary) {
        self.summary.add(counts);
        self.done_early.insert(turn);
        while self.done_early.remove(&self.done_before) {
            self.done_before += 1;
        }
    }
}

/// What the caller of [`run`] hears of, on its own thread.
pub(crate) enum Event<'a> {
    Found(Box<Finding>),
    /// The oracle's references differ. The campaign goes on.
    OwnFault(CheckError),
    Tick(&'a Progress),
}

/// Runs `plan` from `progress` on, with a job for each set of engines, until it is done or `stop`
/// is set. `progress` holds what was done even if an engine fails for good.
pub(crate) fn run(
    plan: &Plan,
    engines: Vec<Vec<Box<dyn Engine>>>,
    progress: &mut Progress,
    stop: &AtomicBool,
    listen: &mut dyn FnMut(Event<'_>),
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let shared = &Shared {
        plan,
        stop,
        started: Instant::now(),
        earlier: Duration::try_from_secs_f64(progress.summary.seconds)?,
        next_turn: AtomicU64::new(progress.done_before),
        done: progress.done_early.clone(),
        begun_before: progress.begun_before,
        progress: Mutex::new(progress.clone()),
    };
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(QUEUE);
        let mut jobs = Vec::new();
        for engines in engines {
            let post = Post {
                shared,
                sender: sender.clone(),
                is_owed: Cell::new(false),
                is_rehearsing: Cell::new(false),
            };
            let thread = std::thread::Builder::new().stack_size(plan.stack_bytes);
            let job = thread.spawn_scoped(scope, move || {
                // Other jobs may be waiting for this one's part of the pilot.
                let ended = catch_unwind(AssertUnwindSafe(|| post.work(Job::new(plan, engines))));
                stop.fetch_or(!matches!(ended, Ok(Ok(()))), Relaxed);
                ended
            });
            jobs.push(job.inspect_err(|_| stop.store(true, Relaxed))?);
        }
        drop(sender);
        let event = |news: Result<_, _>| news.map_or_else(Event::OwnFault, Event::Found);
        let mut next_tick = Instant::now() + TICK;
        loop {
            match receiver.recv_timeout(next_tick.saturating_duration_since(Instant::now())) {
                Ok(news) => listen(event(news)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if Instant::now() >= next_tick {
                next_tick = Instant::now() + TICK;
                // A batch counts as done only after its findings have been heard of.
                let snapshot = shared.snapshot();
                receiver.try_iter().take(QUEUE).for_each(|news| listen(event(news)));
                listen(Event::Tick(&snapshot));
            }
        }
        *progress = shared.snapshot();
        let ends: Vec<_> = jobs.into_iter().map(|job| job.join().and_then(|end| end)).collect();
        ends.into_iter()
            .try_for_each(|end| Ok(end.map_err(|_| "a fault in rederive ended a job")??))
    })
}

/// What the jobs have in common.
struct Shared<'a> {
    plan: &'a Plan,
    stop: &'a AtomicBool,
    started: Instant,
    /// The time spent before this start.
    earlier: Duration,
    next_turn: AtomicU64,
    /// The turns past `next_turn` that were done before this start.
    done: BTreeSet<u64>,
    /// The turns before this one were started before this start.
    begun_before: u64,
    progress: Mutex<Progress>,
}

impl Shared<'_> {
    fn elapsed(&self) -> Duration {
        self.earlier + self.started.elapsed()
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn snapshot(&self) -> Progress {
        let mut progress = self.progress().clone();
        progress.summary.seconds = self.elapsed().as_secs_f64();
        progress.begun_before = self.next_turn.load(Relaxed).max(self.begun_before);
        progress
    }
}

/// One job's link to the campaign.
struct Post<'a> {
    shared: &'a Shared<'a>,
    sender: SyncSender<Result<Box<Finding>, CheckError>>,
    /// Whether a restart cut this batch off. It may hold the case that stopped an engine, so it
    /// runs past the campaign's time until that is found.
    is_owed: Cell<bool>,
    /// Whether the batch belongs to another shard, which reports its findings.
    is_rehearsing: Cell<bool>,
}

impl Post<'_> {
    fn work(&self, mut job: Job<'_>) -> Result<(), CheckError> {
        let shared = self.shared;
        loop {
            let turn = shared.next_turn.fetch_add(1, Relaxed);
            self.is_owed.set(turn < shared.begun_before);
            let Some(Turn { number, size, is_rehearsal }) = shared.plan.turn(turn) else { break };
            if job.must_learn_before(number) {
                job.learn(&self.wait_for_pilot());
            }
            if self.must_stop() || job.is_past_the_end(number) {
                break;
            }
            if shared.done.contains(&turn) {
                continue;
            }
            self.is_rehearsing.set(is_rehearsal);
            let (counts, notes) = job.run(number, size, self)?;
            let mut progress = shared.progress();
            if number < pilot::BATCHES {
                progress.pilot.insert(number, notes);
            }
            progress.finish(turn, &if is_rehearsal { Summary::default() } else { counts });
        }
        Ok(())
    }

    /// Other jobs are running what is missing of it.
    fn wait_for_pilot(&self) -> Pilot {
        while (self.shared.progress().pilot.len() as u64) < pilot::BATCHES && !self.must_stop() {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.shared.progress().pilot.clone()
    }
}

impl Lookout for Post<'_> {
    fn must_stop(&self) -> bool {
        let shared = self.shared;
        let is_late = matches!(shared.plan.extent, Extent::Time(time) if shared.elapsed() >= time);
        shared.stop.load(Relaxed) || (is_late && !self.is_owed.get())
    }

    fn found(&self, finding: Result<Finding, CheckError>) {
        if finding.as_ref().is_ok_and(|finding| finding.symptom == Symptom::Crash) {
            self.is_owed.set(false);
        }
        if self.is_rehearsing.get() {
            return;
        }
        let found_after_seconds = self.shared.elapsed().as_millis() as f64 / 1000.0;
        let finding = finding.map(|finding| Box::new(Finding { found_after_seconds, ..finding }));
        // The receiver goes only if the caller has panicked.
        if self.sender.send(finding).is_err() {
            self.shared.stop.store(true, Relaxed);
        }
    }
}
