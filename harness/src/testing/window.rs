//! Runs a test on a thread of its own, and watches for an engine in it that never answers.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rederive_oracle::Budget;

use crate::case::Case;
use crate::check::{Disagreement, Meaning, Stalls, Tally, is_easy, judge};
use crate::engine::{Allowance, Engine, EngineInfo, Failure, Job, Reply, runner};
use crate::finding::{Finding, KnownList, Panel};
use crate::shrink::Failing;
use crate::sync::lock;

/// Each lasts one of the runners' timeouts. Counting them leaves out time spent suspended.
const TICKS_OF_A_STALL: u32 = 100;
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What the test shows to the thread that watches it.
#[derive(Clone, Default)]
pub(super) struct Window(Arc<View>);

#[derive(Default)]
struct View {
    /// The case in hand, and its wrong answer once that is being shrunk.
    case: Mutex<Option<(Case, Option<Disagreement>)>>,
    /// The number of the job that is running, from 1, or 0.
    job: AtomicU64,
}

struct Watched {
    engine: Box<dyn Engine>,
    window: Window,
    jobs: u64,
}

impl Engine for Watched {
    fn info(&self) -> &EngineInfo {
        self.engine.info()
    }

    fn is_stock(&self) -> bool {
        self.engine.is_stock()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        self.jobs += 1;
        self.window.0.job.store(self.jobs, Relaxed);
        let replies = self.engine.run(job);
        self.window.0.job.store(0, Relaxed);
        replies
    }
}

/// Stands in for an engine that is stuck in some query of a job, and blames the last.
struct Stuck(EngineInfo, Duration);

impl Engine for Stuck {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn allow(&mut self, _: Allowance) -> bool {
        true
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let mut replies = vec![Err(Failure::GaveUp(String::new())); job.queries.len()];
        let why =
            format!("no answer in {} ms, to this search or an earlier one", self.1.as_millis());
        replies.last_mut().into_iter().for_each(|last| *last = Err(Failure::Stalled(why.clone())));
        Ok(replies)
    }
}

impl Window {
    pub(super) fn watch(&self, engine: Box<dyn Engine>) -> Box<dyn Engine> {
        Box::new(Watched { engine, window: self.clone(), jobs: 0 })
    }

    pub(super) fn show(&self, case: &Case, seen: Option<&Disagreement>) {
        let shown = Some((case.clone(), seen.cloned()));
        *lock(&self.0.case) = shown;
    }

    /// What `test` returns, or the finding that it is stuck on.
    pub(super) fn attend<T: Send + 'static>(
        &self,
        engine: &EngineInfo,
        test: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Box<Finding>> {
        let tick = runner::timeout().unwrap_or(runner::DEFAULT_TIMEOUT);
        let (running, ended) = mpsc::channel::<()>();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _running = running;
            test()
        });
        let (thread, mut last, mut ticks) = (thread.expect("a test can start a thread"), 0, 0_u32);
        while ended.recv_timeout(tick) == Err(RecvTimeoutError::Timeout) {
            let job = self.0.job.load(Relaxed);
            (last, ticks) =
                (job, if job == 0 || job != last { 0 } else { ticks.saturating_add(1) });
            if ticks == TICKS_OF_A_STALL
                && let Some(finding) = self.finding(Stuck(engine.clone(), tick * ticks))
            {
                return Err(Box::new(finding));
            }
        }
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }

    /// `None` if the case is hard enough to excuse the wait.
    fn finding(&self, mut stuck: Stuck) -> Option<Finding> {
        let (case, seen) = lock(&self.0.case).clone()?;
        let (dialect, budget) = (stuck.0.dialect.clone(), Budget::default());
        let meaning = Meaning::of(&case, &dialect).ok()?;
        let seen = seen.or_else(|| {
            let each_operation = |search| case.operations.iter().map(move |&it| (it, search));
            let mut asked = case.searches.iter().flat_map(each_operation);
            asked.all(|it| is_easy(&meaning, &case.options, Some(it))).then_some(())?;
            judge(&case, &mut stuck, budget, Stalls::Believe, &mut Tally::default())
                .ok()?
                .wrong
                .pop()
        })?;
        let (engines, known) = (&mut [Box::new(stuck) as _], &KnownList::empty());
        let finding =
            Panel::new(engines, known, budget).confirmed(Failing::new(case, seen), 0, budget);
        Some(finding.ok()??.named())
    }
}
