//! A runner process as an [`Engine`]: whole jobs while it behaves, single requests once it fails.

use std::ffi::OsString;
use std::io::Write;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::handshake::{self, Handshake};
use super::offsets::Ruler;
use super::process::{Breakdown, Patience, Process};
use super::reply::{self, Context, Nonsense};
use super::{request, system};
use crate::engine::{Engine, EngineInfo, Failure, Job, Query, Reply};
use crate::escape;

/// The variable that sets the processor time for one request, in milliseconds.
const TIMEOUT_VARIABLE: &str = "REDERIVE_TIMEOUT_MS";
const DEFAULT_TIMEOUT: Duration = Duration::from_millis(100);
/// A runner that waits instead of working gets this many timeouts on the clock.
const CLOCK_FACTOR: u32 = 30;
/// An engine that is blamed for a stall gets this many timeouts, far more than any honest work.
const LINEAR_FACTOR: u32 = 50;
/// It is blamed only on a job with no more bytes of pattern, and of each haystack, than these.
const SMALL_JOB: (usize, usize) = (200, 4096);
/// Once a job has used up its time, each of its queries gets this part of it.
const HASTE: u32 = 5;
const MEMORY_CAP: u64 = 1 << 30;
/// After this many restarts the rest of a job is left undecided, so that one pattern cannot eat a
/// campaign.
const RESTARTS_PER_JOB: usize = 2;

/// Long enough for a command that builds its program first.
const STARTING: Patience =
    Patience { processor: Duration::MAX, clock: Duration::from_secs(120), output: 1 << 16 };
const REMINDER_AFTER: Duration = Duration::from_secs(10);

/// What runtimes say when they reach the memory cap.
const OUT_OF_MEMORY: [&str; 5] =
    ["memory allocation of", "out of memory", "bad_alloc", "outofmemory", "cannot allocate memory"];

/// How to start a runner.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    /// The program and its arguments.
    pub(super) words: Vec<OsString>,
    /// Off for a user's program, which may be built with a sanitizer that maps terabytes.
    pub(super) cap_memory: bool,
    /// Whether the engine promises linear time, so that a stall on a small job is a fault.
    is_linear: bool,
}

impl Launch {
    pub(super) fn new<W: Into<OsString>>(words: impl IntoIterator<Item = W>) -> Self {
        Self {
            words: words.into_iter().map(Into::into).collect(),
            cap_memory: true,
            is_linear: false,
        }
    }

    /// An engine that does not backtrack.
    #[cfg(feature = "cli")]
    pub(crate) fn linear<W: Into<OsString>>(words: impl IntoIterator<Item = W>) -> Self {
        Self { is_linear: true, ..Self::new(words) }
    }

    /// A user's command line.
    pub(crate) fn shell(command: &str) -> Self {
        Self { cap_memory: false, ..Self::new(["/bin/sh", "-c", command]) }
    }

    /// The same, with one more argument.
    pub(crate) fn with(&self, argument: &str) -> Self {
        let mut longer = self.clone();
        longer.words.push(argument.into());
        longer
    }

    /// Starts the process and returns it with the text of its handshake.
    fn start(&self) -> Result<(Process, Vec<u8>), String> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        if self.cap_memory {
            system::cap_memory(&mut command, MEMORY_CAP);
        }
        let mut process = Process::spawn(&mut command)
            .map_err(|error| format!("cannot start {}: {error}", self.words[0].display()))?;
        match process.exchange(b"", STARTING, |output, _| handshake::is_complete(output)) {
            Ok(hello) => Ok((process, hello)),
            Err(breakdown) => Err(format!("before its handshake, {}", describe(&breakdown))),
        }
    }
}

pub(crate) struct Runner {
    launch: Launch,
    handshake: Handshake,
    pub(super) timeout: Duration,
    /// `None` until the first job, and after a breakdown.
    process: Option<Process>,
}

/// A query that the runner can be sent.
struct Question<'a> {
    query: &'a Query<'a>,
    ruler: Ruler,
    line: String,
}

/// Why a process had to go.
enum Fault {
    Broke(Breakdown),
    Nonsense(Nonsense),
    CannotStart(String),
}

impl Runner {
    /// Starts the runner and reads its handshake.
    pub(crate) fn connect(name: &str, launch: Launch) -> Result<Self, String> {
        let timeout = timeout()? * if launch.is_linear { LINEAR_FACTOR } else { 1 };
        let (process, hello) = with_reminder(name, || launch.start())?;
        let handshake = handshake::read(name, &hello)?;
        Ok(Self { launch, handshake, timeout, process: Some(process) })
    }

    /// The same runner, with a process of its own that starts with its first job.
    pub(crate) fn sibling(&self) -> Self {
        let (launch, handshake) = (self.launch.clone(), self.handshake.clone());
        Self { launch, handshake, timeout: self.timeout, process: None }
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
        processor: Duration,
    ) -> Result<Result<Vec<Reply>, Failure>, Fault> {
        let mut text = compile.unwrap_or_default().to_owned();
        text.extend(questions.iter().map(|question| question.line.as_str()));
        text.push_str(request::END);
        let expected = usize::from(compile.is_some()) + questions.len() + 1;
        // Room for a match at every offset with a group for every byte of the pattern.
        let groups = job.patterns.iter().map(|pattern| pattern.len()).sum::<usize>() + 1;
        let output = text.len().saturating_mul(groups).saturating_mul(8).clamp(1 << 20, 1 << 27);
        let patience = Patience { processor, clock: self.timeout * CLOCK_FACTOR, output };

        // Only a process that answers in good order is put back.
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.launch.start().map_err(Fault::CannotStart)?.0,
        };
        let is_complete = |output: &[u8], lines| lines >= expected || output.ends_with(b"\nend\n");
        let output =
            process.exchange(text.as_bytes(), patience, is_complete).map_err(Fault::Broke)?;
        let outcome = read_replies(&output, job, compile.is_some(), questions);
        let outcome = outcome.map_err(Fault::Nonsense)?;
        self.process = Some(process);
        Ok(outcome)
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
        let must_answer = self.launch.is_linear
            && job.patterns.iter().map(|pattern| pattern.len()).sum::<usize>() <= SMALL_JOB.0
            && job.queries.iter().all(|query| query.search.haystack.len() <= SMALL_JOB.1);
        self.ask(job, Some(compile), &[], self.timeout).map_err(Fault::into_failure)??;
        let (mut order, mut timeout) = (Vec::from_iter(0..questions.len()), self.timeout);
        if was_slow && !must_answer {
            order.sort_by_key(|&index| questions[index].query.search.haystack.len());
            timeout /= HASTE;
        }
        let not_asked = Err(Failure::GaveUp("not asked, after an earlier failure".into()));
        let (mut replies, mut faults) = (vec![not_asked; questions.len()], 0);
        for index in order {
            let compile = self.process.is_none().then_some(compile);
            let failure = match self.ask(job, compile, &questions[index..=index], timeout) {
                Ok(outcome) => {
                    replies[index] = outcome?.remove(0);
                    continue;
                }
                Err(fault) => match fault.into_failure() {
                    failure @ Failure::Unavailable(_) => return Err(failure),
                    Failure::GaveUp(why) if must_answer => Failure::Crashed(format!("hung: {why}")),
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

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let mut knobs = job.tuning.to_vec();
        knobs.retain(|knob| self.info().abilities.knobs.contains(knob));
        let compile = request::compile(job.patterns, job.flags, job.options, job.modes, &knobs);
        let questions: Vec<_> = job.queries.iter().map(|query| self.question(query)).collect();
        let is_sent: Vec<bool> = questions.iter().map(Option::is_some).collect();
        let questions: Vec<_> = questions.into_iter().flatten().collect();
        let replies = match self.ask(job, Some(&compile), &questions, self.timeout) {
            Ok(outcome) => outcome?,
            // A fault that does not come again was not the case's doing: a signal from outside, say.
            Err(fault) => {
                let was_slow = matches!(fault, Fault::Broke(Breakdown::Stalled(_)));
                self.ask_singly(job, &compile, &questions, was_slow)?
            }
        };
        let mut replies = replies.into_iter();
        let unsent =
            || Err(Failure::Unsupported("a search that is not of whole characters".into()));
        let reply =
            |is_sent: bool| is_sent.then(|| replies.next()).flatten().unwrap_or_else(unsent);
        Ok(is_sent.into_iter().map(reply).collect())
    }
}

/// A runner that does not flush looks like one that is still building, so the wait is explained.
fn with_reminder<T>(name: &str, start: impl FnOnce() -> T) -> T {
    let reminder = format!("waiting for `{name}` to write `ready` and flush its output");
    let (_waiting, done) = mpsc::channel::<()>();
    // Without the thread, only the reminder is lost.
    let _ = std::thread::Builder::new().spawn(move || {
        if done.recv_timeout(REMINDER_AFTER) == Err(RecvTimeoutError::Timeout) {
            let _ = writeln!(std::io::stderr(), "{}", escape::line(&reminder));
        }
    });
    start()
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

impl Fault {
    fn into_failure(self) -> Failure {
        match self {
            Fault::Broke(Breakdown::Stalled(why)) => Failure::GaveUp(why),
            Fault::Broke(Breakdown::Died { stderr, .. })
                if OUT_OF_MEMORY.iter().any(|words| stderr.to_lowercase().contains(words)) =>
            {
                Failure::GaveUp("the runner ran out of memory".to_owned())
            }
            Fault::Broke(breakdown) => Failure::Crashed(describe(&breakdown)),
            Fault::Nonsense(Nonsense(why)) => Failure::Crashed(format!("the runner {why}")),
            Fault::CannotStart(why) => Failure::Unavailable(why),
        }
    }
}

fn describe(breakdown: &Breakdown) -> String {
    match breakdown {
        Breakdown::Died { how, stderr } if stderr.trim().is_empty() => format!("the runner {how}"),
        Breakdown::Died { how, stderr } => {
            format!("the runner {how}: {}", reply::quote(without_thread_id(stderr).as_bytes()))
        }
        Breakdown::Stalled(why) => format!("the runner gave {why}"),
        Breakdown::Flooded => "the runner flooded its output".to_owned(),
    }
}

/// Rust writes `thread 'main' (1234) has overflowed its stack`, which would never repeat.
fn without_thread_id(stderr: &str) -> String {
    let Some((before, rest)) = stderr.split_once("' (") else { return stderr.to_owned() };
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(')');
    after.map_or_else(|| stderr.to_owned(), |after| format!("{before}'{after}"))
}

/// The processor time for one request.
pub(crate) fn timeout() -> Result<Duration, String> {
    let Some(value) = std::env::var_os(TIMEOUT_VARIABLE) else { return Ok(DEFAULT_TIMEOUT) };
    match value.to_str().and_then(|text| text.parse::<u32>().ok()) {
        Some(milliseconds @ 1..) => Ok(Duration::from_millis(milliseconds.into())),
        _ => Err(format!("{TIMEOUT_VARIABLE} is {value:?}, not a positive number of milliseconds")),
    }
}
