//! An engine that is asked each question once, however many dialects predict its answer.

use rustc_hash::FxHashMap;

use crate::case::{Operation, Options, Search};
use crate::engine::{Engine, EngineInfo, Failure, Job, Reply};

/// The patterns, the flags, the options, the modes and the queries of a job.
type Key = (Vec<String>, String, Options, Vec<String>, Vec<(Operation, Search)>);

pub(super) struct Memo<'e> {
    engine: &'e mut dyn Engine,
    outcomes: FxHashMap<Key, Result<Vec<Reply>, Failure>>,
}

impl<'e> Memo<'e> {
    pub(super) fn new(engine: &'e mut dyn Engine) -> Self {
        Self { engine, outcomes: FxHashMap::default() }
    }
}

impl Engine for Memo<'_> {
    fn info(&self) -> &EngineInfo {
        self.engine.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let patterns = job.patterns.iter().map(|&text| text.to_owned()).collect();
        let queries = job.queries.iter().map(|it| (it.operation, it.search.clone())).collect();
        let key = (patterns, job.flags.to_owned(), job.options, job.modes.to_vec(), queries);
        // The oracle as an engine must read the text, and not be told what a guess makes of it.
        let job = &Job { meanings: &[], ..*job };
        self.outcomes.entry(key).or_insert_with(|| self.engine.run(job)).clone()
    }
}
