//! Campaigns: many cases on many engines, in batches that any job or shard can run alone.

mod batch;
pub(crate) mod checklist;
mod clock;
mod exhaust;
mod group;
mod interactions;
mod job;
pub(crate) mod memory;
mod plan;
#[cfg(test)]
mod planted_tests;
#[cfg(feature = "rust-engines")]
mod proofs;
mod quota;
mod ration;
pub(crate) mod reach;
mod source;
mod spare_time;
pub(crate) mod summary;
mod supply;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::check::{CheckError, Symptom};
use crate::engine::{Engine, EngineInfo};
use crate::finding::Finding;
use crate::shrink::Failing;
use crate::sync::lock;
use batch::Lookout;
use clock::Clock;
use job::Job;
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
    plan: &Arc<Plan>,
    engines: Vec<Vec<Box<dyn Engine>>>,
    progress: &mut Progress,
    stop: &Arc<AtomicBool>,
    listen: &mut dyn FnMut(Event<'_>),
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let earlier = Duration::try_from_secs_f64(progress.summary.seconds)?;
    let shared = Arc::new(Shared {
        plan: plan.clone(),
        stop: stop.clone(),
        clock: Clock::start(plan.extent, earlier, progress.begun_before > 0),
        next_turn: AtomicU64::new(progress.done_before),
        done: progress.done_early.clone(),
        begun_before: progress.begun_before,
        progress: Mutex::new(progress.clone()),
        desks: engines.iter().map(|_| Mutex::default()).collect(),
    });
    let (sender, receiver) = mpsc::sync_channel(QUEUE);
    let mut jobs = Vec::new();
    for (desk, engines) in engines.into_iter().enumerate() {
        let (shared, sender) = (shared.clone(), sender.clone());
        let job = std::thread::Builder::new().stack_size(plan.stack_bytes).spawn(move || {
            let post = Post { shared: &shared, desk, sender, is_owed: Cell::default() };
            // The other jobs must stop if this one fails.
            let ended =
                catch_unwind(AssertUnwindSafe(|| post.work(Job::new(&shared.plan, engines))));
            shared.stop.fetch_or(!matches!(ended, Ok(Ok(()))), Relaxed);
            ended
        });
        jobs.push(job.inspect_err(|_| stop.store(true, Relaxed))?);
    }
    drop(sender);
    let event = |news: Result<_, _>| news.map_or_else(Event::OwnFault, Event::Found);
    let (mut next_tick, mut is_done) = (Instant::now() + TICK, false);
    while !is_done && !shared.clock.is_over() {
        match receiver.recv_timeout(next_tick.saturating_duration_since(Instant::now())) {
            Ok(news) => listen(event(news)),
            Err(error) => is_done = error == RecvTimeoutError::Disconnected,
        }
        if Instant::now() >= next_tick {
            next_tick = Instant::now() + TICK;
            // A batch counts as done only after its findings have been heard of.
            let snapshot = shared.snapshot();
            receiver.try_iter().take(QUEUE).for_each(|news| listen(event(news)));
            listen(Event::Tick(&snapshot));
        }
    }
    // Nothing can stop a job in the middle of a question, so it ends with the process.
    let untriaged = if is_done { Vec::new() } else { shared.clear_desks() };
    receiver.try_iter().take(QUEUE).for_each(|news| listen(event(news)));
    untriaged.into_iter().for_each(|finding| listen(Event::Found(Box::new(finding))));
    *progress = shared.snapshot();
    jobs.retain(|job| is_done || job.is_finished());
    let ends: Vec<_> = jobs.into_iter().map(|job| job.join().and_then(|end| end)).collect();
    ends.into_iter().try_for_each(|end| Ok(end.map_err(|_| "a fault in rederive ended a job")??))
}

/// What the jobs have in common.
struct Shared {
    plan: Arc<Plan>,
    stop: Arc<AtomicBool>,
    clock: Clock,
    next_turn: AtomicU64,
    /// The turns past `next_turn` that were done before this start.
    done: BTreeSet<u64>,
    /// The turns before this one were started before this start.
    begun_before: u64,
    progress: Mutex<Progress>,
    desks: Vec<Mutex<Desk>>,
}

/// What would be lost if a job were left behind now.
#[derive(Default)]
struct Desk {
    /// The counts of its batch so far.
    counts: Option<Summary>,
    in_hand: Option<(Failing, EngineInfo)>,
}

impl Shared {
    fn progress(&self) -> MutexGuard<'_, Progress> {
        lock(&self.progress)
    }

    fn snapshot(&self) -> Progress {
        let mut progress = self.progress().clone();
        progress.summary.seconds = self.clock.elapsed().as_secs_f64();
        progress.begun_before = self.next_turn.load(Relaxed).max(self.begun_before);
        progress
    }

    /// Counts what the jobs have done, and gives the disagreements that they are looking into.
    fn clear_desks(&self) -> Vec<Finding> {
        let cleared = |desk: &Mutex<Desk>| {
            let Desk { counts, in_hand } = std::mem::take(&mut *lock(desk));
            self.progress().summary.add(&Summary { cut_off: 1, ..counts? });
            let (failing, engine) = in_hand?;
            Some(self.timed(Finding::untriaged(failing, &engine, self.plan.budget)?))
        };
        self.desks.iter().filter_map(cleared).collect()
    }

    fn timed(&self, finding: Finding) -> Finding {
        Finding { found_after_seconds: self.clock.elapsed().as_millis() as f64 / 1000.0, ..finding }
    }
}

/// One job's link to the campaign.
struct Post<'a> {
    shared: &'a Shared,
    desk: usize,
    sender: SyncSender<Result<Box<Finding>, CheckError>>,
    /// Whether a restart cut this batch off. It may hold the case that stopped an engine, so it
    /// runs past the campaign's time until that is found.
    is_owed: Cell<bool>,
}

impl Post<'_> {
    fn work(&self, mut job: Job<'_>) -> Result<(), CheckError> {
        let shared = self.shared;
        loop {
            let turn = shared.next_turn.fetch_add(1, Relaxed);
            self.is_owed.set(turn < shared.begun_before);
            let Some(Turn { number, size }) = shared.plan.turn(turn) else { break };
            if self.must_stop() || job.is_past_the_end(number) {
                break;
            }
            if shared.done.contains(&turn) {
                continue;
            }
            self.counted(Summary::default());
            let counts = job.run(number, size, self)?;
            lock(&shared.desks[self.desk]).counts = None;
            shared.progress().finish(turn, &counts);
        }
        Ok(())
    }
}

impl Lookout for Post<'_> {
    fn must_stop(&self) -> bool {
        self.shared.stop.load(Relaxed) || (self.clock().is_late_for_a_case() && !self.is_owed.get())
    }

    fn clock(&self) -> &Clock {
        &self.shared.clock
    }

    fn counted(&self, so_far: Summary) {
        lock(&self.shared.desks[self.desk]).counts = Some(so_far);
    }

    fn holds(&self, disagreement: Option<(Failing, EngineInfo)>) {
        lock(&self.shared.desks[self.desk]).in_hand = disagreement;
    }

    fn found(&self, finding: Result<Finding, CheckError>) {
        if finding.as_ref().is_ok_and(|finding| finding.symptom == Symptom::Crash) {
            self.is_owed.set(false);
        }
        let finding = finding.map(|finding| Box::new(self.shared.timed(finding)));
        // The receiver goes only if the caller has panicked, or has left this job behind.
        if self.sender.send(finding).is_err() {
            self.shared.stop.store(true, Relaxed);
        }
    }
}
