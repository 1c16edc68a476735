//! A runner process as an [`Engine`]: whole jobs while it behaves, single requests once it fails.

use std::collections::HashMap;
use std::time::Duration;

use super::fault::Fault;
use super::handshake::{self, Handshake};
use super::journal::Journal;
pub(super) use super::launch::Launch;
use super::launch::Probe;
use super::offsets::Ruler;
use super::process::{Breakdown, Process};
use super::reply::{self, Context, Nonsense};
use super::{request, timing};
use crate::case::History;
use crate::engine::{Allowance, Engine, EngineInfo, Failure, Job, Query, Reply};

/// After this many restarts the rest of a job is left undecided, so that one pattern cannot eat a
/// campaign.
const RESTARTS_PER_JOB: usize = 2;
const HANGS_REMEMBERED: usize = 1024;

pub(crate) struct Runner {
    launch: Launch,
    handshake: Handshake,
    pub(super) timeout: Duration,
    allowance: Allowance,
    /// Requests that stalled on a generous try. Many cases shrink to one, and each try is dear.
    hangs: HashMap<String, Breakdown>,
    /// Whether it has answered `stalled`. A generous try then gets a process with no such timer.
    has_own_timer: bool,
    /// `None` until the first job, and after a breakdown.
    process: Option<Process>,
    /// What `process` has been sent, or what the last one was sent.
    journal: Journal,
    /// What the process that began the latest job had been sent, if it is gone since.
    lost: Option<Journal>,
    /// How many requests that process had had before the job.
    before_job: u32,
}

/// A query that the runner can be sent.
struct Question<'a> {
    query: &'a Query<'a>,
    ruler: Ruler,
    line: String,
}

impl Runner {
    /// Starts the runner and reads its handshake.
    pub(crate) fn connect(name: &str, mut launch: Launch) -> Result<Self, String> {
        let timeout = timing::timeout_of(launch.manifest.as_deref())?;
        // A runner may set a timer of its own by this.
        launch.variables.push((timing::TIMEOUT_VARIABLE, timeout.as_millis().to_string().into()));
        let (process, hello) = launch.meet(name).map_err(|error| error.to_string())?;
        let mut handshake = handshake::read(
            name,
            &hello,
            launch.manifest.as_ref().filter(|it| it.folder.is_some()),
        )?;
        handshake.info.abilities.failed_probe = launch.probe == Probe::Skipped;
        Ok(Self { process: Some(process), ..Self::unstarted(launch, handshake, timeout) })
    }

    fn unstarted(launch: Launch, handshake: Handshake, timeout: Duration) -> Self {
        let (allowance, hangs) = (Allowance::Usual, HashMap::new());
        Self {
            launch,
            handshake,
            timeout,
            allowance,
            hangs,
            has_own_timer: false,
            process: None,
            journal: Journal::default(),
            lost: None,
            before_job: 0,
        }
    }

    /// The same runner, with a process of its own that starts with its first job.
    pub(crate) fn sibling(&self) -> Self {
        Self::unstarted(self.launch.clone(), self.handshake.clone(), self.timeout)
    }

    fn question<'a>(&self, query: &'a Query<'a>) -> Option<Question<'a>> {
        let search = query.search;
        if !self.info().abilities.bytes {
            str::from_utf8(&search.haystack).ok()?.get(search.bounds.start..search.bounds.end)?;
        }
        let ruler = Ruler::new(self.handshake.unit, &search.haystack);
        Some(Question { line: request::query(query, &ruler)?, query, ruler })
    }

    /// One round trip: compiles first if `compile` is given, and asks `questions`.
    fn ask(
        &mut self,
        job: &Job<'_>,
        compile: Option<&str>,
        questions: &[Question<'_>],
        allowance: Allowance,
    ) -> Result<Result<Vec<Reply>, Failure>, Fault> {
        let mut text = compile.unwrap_or_default().to_owned();
        text.extend(questions.iter().map(|question| question.line.as_str()));
        text.push_str(request::END);
        let expected = usize::from(compile.is_some()) + questions.len() + 1;
        // Room for a match at every offset with a group for every byte of the pattern.
        let groups = job.patterns.iter().map(|pattern| pattern.len()).sum::<usize>() + 1;
        let spans = text.len().saturating_mul(groups).saturating_mul(8);
        // Each group, and each part of a template, may copy the haystack for each match.
        let copies = questions.iter().filter(|it| it.query.operation.rewrites_haystack());
        let copies = copies.map(|Question { query, .. }| {
            let square = (query.search.haystack.len() + 1).saturating_pow(2);
            square.saturating_mul(2 * (groups + query.template.len()))
        });
        let output = copies.fold(spans, usize::saturating_add).clamp(1 << 20, 1 << 27);
        let to_compile =
            compile.and(self.launch.manifest.as_ref()).and_then(|it| it.compile_limit_ms);
        let to_compile = to_compile.map_or(Duration::ZERO, timing::milliseconds);
        let is_stand_in = self.launch.is_stand_in;
        let patience = match questions {
            [] => timing::patience(self.timeout.max(to_compile), allowance, is_stand_in, output),
            // A search that hangs must not get many times the limit for compiling.
            _ => {
                timing::patience(self.timeout, allowance, is_stand_in, output).longer_by(to_compile)
            }
        };
        let is_decisive = allowance == Allowance::Generous && compile.is_some();
        if is_decisive && let Some(breakdown) = self.hangs.get(&text) {
            return Err(Fault::Broke(breakdown.clone()));
        }

        // Only a process that answers in good order is put back.
        let lifts_timer = is_decisive && self.has_own_timer;
        let mut process = match self.process.take_if(|_| !lifts_timer) {
            Some(process) => process,
            None if lifts_timer => self.launch.start(true).map_err(Fault::CannotStart)?.0,
            None => self.start()?,
        };
        let is_complete = |output: &[u8], lines| lines >= expected || output.ends_with(b"\nend\n");
        let output = process.exchange(text.as_bytes(), patience, is_complete);
        if let Err(stall) = &output
            && stall.is_stall()
            && is_decisive
            && self.hangs.len() < HANGS_REMEMBERED
        {
            self.hangs.insert(text.clone(), stall.clone());
        }
        // The limit that it ran into may be its own.
        self.has_own_timer |= output.as_ref().is_err_and(Breakdown::is_out_of_memory);
        let output = output.map_err(Fault::Broke)?;
        let outcome = read_replies(&output, job, compile.is_some(), questions);
        let outcome = outcome.map_err(Fault::Nonsense)?;
        let is_stall = |reply: &Reply| matches!(reply, Err(Failure::Stalled(_)));
        self.has_own_timer |= outcome.iter().flatten().any(is_stall);
        if !lifts_timer {
            self.process = Some(process);
            self.journal.push(text.into());
        }
        Ok(outcome)
    }

    fn start(&mut self) -> Result<Process, Fault> {
        self.lost.get_or_insert(std::mem::take(&mut self.journal));
        Ok(self.launch.start(false).map_err(Fault::CannotStart)?.0)
    }

    /// Goes through a job one request at a time, to pin a fault on the request that causes it.
    ///
    /// If the job `was_slow`, the shortest haystacks go first, and the first to stall ends it.
    fn ask_singly(
        &mut self,
        job: &Job<'_>,
        compile: &str,
        questions: &[Question<'_>],
        was_slow: bool,
    ) -> Result<Vec<Reply>, Failure> {
        let (mut order, mut allowance) = (Vec::from_iter(0..questions.len()), self.allowance);
        self.ask(job, Some(compile), &[], allowance)??;
        if was_slow {
            order.sort_by_key(|&index| questions[index].query.search.haystack.len());
            allowance = Allowance::Brief;
        }
        let not_asked = Err(Failure::GaveUp(Failure::NOT_ASKED.into()));
        let (mut replies, mut faults) = (vec![not_asked; questions.len()], 0);
        // A lone request that killed its process is pinned, and to ask again would cost another.
        order.retain(|_| was_slow || questions.len() > 1);
        for index in order {
            let compile = self.process.is_none().then_some(compile);
            let failure = match self.ask(job, compile, &questions[index..=index], allowance) {
                Ok(outcome) => {
                    replies[index] = outcome?.remove(0);
                    continue;
                }
                Err(fault) => match fault.into() {
                    failure @ Failure::Unavailable(_) => return Err(failure),
                    failure => failure,
                },
            };
            replies[index] = Err(failure);
            faults += 1;
            if was_slow || faults == RESTARTS_PER_JOB {
                break;
            }
        }
        Ok(replies)
    }
}

impl Engine for Runner {
    fn info(&self) -> &EngineInfo {
        &self.handshake.info
    }

    fn allow(&mut self, allowance: Allowance) -> bool {
        self.allowance = allowance;
        true
    }

    fn restart(&mut self) {
        self.process = None;
    }

    fn is_stock(&self) -> bool {
        self.launch.is_stock
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        self.lost = None;
        self.before_job = if self.process.is_some() { self.journal.count() } else { 0 };
        let mut knobs = job.tuning.to_vec();
        knobs.retain(|knob| self.info().abilities.knobs.contains(knob));
        let compile = request::compile(job.patterns, job.flags, job.options, job.modes, &knobs);
        let questions: Vec<_> = job.queries.iter().map(|query| self.question(query)).collect();
        let is_sent: Vec<bool> = questions.iter().map(Option::is_some).collect();
        let questions: Vec<_> = questions.into_iter().flatten().collect();
        let replies = match self.ask(job, Some(&compile), &questions, self.allowance) {
            Ok(outcome) => outcome?,
            // The caller has pinned the stall already, and asks only whether it comes again.
            Err(fault)
                if self.allowance == Allowance::Generous
                    || (self.allowance == Allowance::Brief && questions.len() == 1) =>
            {
                return Err(fault.into());
            }
            Err(fault) => {
                let was_slow = matches!(&fault, Fault::Broke(breakdown) if breakdown.is_stall());
                let mut replies = self.ask_singly(job, &compile, &questions, was_slow)?;
                let is_pinned =
                    |reply: &Reply| matches!(reply, Err(Failure::Crashed(_) | Failure::Stalled(_)));
                if let Some(crash) = fault.of_a_worn_process()
                    && !replies.iter().any(is_pinned)
                {
                    // Any of the queries may have set it off, so the finding must keep them all.
                    *replies.last_mut().ok_or(crash.clone())? = Err(crash.clone());
                }
                replies
            }
        };
        let mut replies = replies.into_iter();
        let unsent =
            || Err(Failure::Unsupported("a search that is not of whole characters".into()));
        let reply =
            |is_sent: bool| is_sent.then(|| replies.next()).flatten().unwrap_or_else(unsent);
        Ok(is_sent.into_iter().map(reply).collect())
    }

    fn history(&self) -> History {
        self.lost.as_ref().unwrap_or(&self.journal).first(self.before_job)
    }

    fn send(&mut self, history: &History) -> Result<(), Failure> {
        const AT_ONCE: usize = 64;
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        let patience = timing::patience(self.timeout, Allowance::Generous, false, 1 << 27);
        let mut requests = history.sent().peekable();
        while requests.peek().is_some() {
            let some: Vec<_> = requests.by_ref().take(AT_ONCE).collect();
            let text: String = some.iter().map(|request| &***request).collect();
            let expected = text.lines().count();
            let output = process.exchange(text.as_bytes(), patience, |_, lines| lines >= expected);
            let slow = || Failure::GaveUp("the earlier requests took too long".into());
            output.map_err(|it| Fault::Broke(it).of_a_worn_process().unwrap_or_else(slow))?;
            some.into_iter().for_each(|request| self.journal.push(request.clone()));
        }
        self.process = Some(process);
        Ok(())
    }
}

fn read_replies(
    output: &[u8],
    job: &Job<'_>,
    has_compile: bool,
    questions: &[Question<'_>],
) -> Result<Result<Vec<Reply>, Failure>, Nonsense> {
    let mut lines = reply::lines(output);
    let mut next = || lines.next().unwrap_or_default();
    let compiled = if has_compile { reply::compiled(next())? } else { Ok(()) };
    let mut replies = Vec::with_capacity(questions.len());
    for Question { query, ruler, .. } in questions {
        let line = next();
        if compiled.is_ok() {
            let context =
                Context { operation: query.operation, ruler, patterns: job.patterns.len() };
            replies.push(reply::answered(line, &context)?);
        }
    }
    match (next(), lines.next()) {
        (b"end", None) if output.ends_with(b"\n") => Ok(compiled.map(|()| replies)),
        (b"end", extra) => Err(reply::nonsense("output after `end`", extra.unwrap_or_default())),
        (line, _) => Err(reply::nonsense("`end` was due", line)),
    }
}
