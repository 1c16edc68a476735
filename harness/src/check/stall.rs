//! Tells an engine that hangs from one that has hard work to do.

use rederive_oracle::Budget;
use rederive_oracle::search::{Backtracker, Matcher};

use super::Meaning;
use crate::case::{Operation, Options, Search};
use crate::dialect::Validity;
use crate::engine::{Allowance, Engine, Failure, Job, Reply, panics};

/// No honest engine needs a second to compile a pattern of this [size](Meaning::size).
const EASY_SIZE: usize = 2_000;
/// Nor does one with linear time need it where the size times the bytes to read is this.
const EASY_AREA: usize = 1_000_000;
/// Nor does a backtracker where ours takes this many steps. Each has an order of its own, so the
/// margin is several thousandfold.
const EASY_STEPS: u64 = 20_000;
/// Nor on a haystack of this length, whatever a text of unknown meaning says.
const EASY_HAYSTACK: usize = 4;

/// What to make of a stall on an easy question. On a hard one it is always undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stalls {
    /// It is a hang if it comes again on a generous try.
    Confirm,
    /// It is a hang after the usual time, for a caller that confirms it unless it is a known one.
    Suspect,
    /// It is a hang after only a brief try. What is shrunk this way must be confirmed.
    Believe,
    /// It is undecided.
    Pass,
}

/// Whether an honest engine compiles the patterns at once, and answers what is `asked` at once too.
pub(crate) fn is_easy(
    meaning: &Meaning,
    options: &Options,
    asked: Option<(Operation, &Search)>,
) -> bool {
    if *meaning.validity() != Validity::Valid {
        return meaning.texts().all(is_easy_text)
            && asked.is_none_or(|(_, search)| search.haystack.len() <= EASY_HAYSTACK);
    }
    let (size, dialect) = (meaning.size(), meaning.dialect());
    let answers_at_once = |(operation, search): (Operation, &Search)| {
        // Linear time is promised of one search, and each of an iteration may read to the end.
        let read = search.haystack.len().saturating_pow(if operation.iterates() { 2 } else { 1 });
        if dialect.is_linear() && size.saturating_mul(read) <= EASY_AREA {
            return true;
        }
        let budget = Budget::new(Budget::default().states, EASY_STEPS);
        let mut honest = Backtracker::new(&meaning.expressions, dialect.rules(), budget);
        honest.find_all(&search.input(options)).is_ok()
    };
    size <= EASY_SIZE && asked.is_none_or(answers_at_once)
}

/// Whether a text is small even if each number in it is a count.
fn is_easy_text(text: &str) -> bool {
    let numbers = text.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty());
    let counts = numbers.map(|digits| digits.parse().unwrap_or(usize::MAX).max(1));
    counts.fold(text.len(), usize::saturating_mul) <= EASY_SIZE
}

type Outcome = Result<Vec<Reply>, Failure>;

/// Runs `job`. Also gives the place of the reply that is a hang, which is 0 for the whole job.
pub(super) fn run(
    engine: &mut dyn Engine,
    job: &Job<'_>,
    meaning: &Meaning,
    stalls: Stalls,
    must_answer: bool,
) -> (Outcome, Option<usize>) {
    let mut outcome = match stalls {
        Stalls::Believe => run_within(engine, job, Allowance::Brief),
        _ => panics::run_job(engine, job),
    };
    let is_stall = |reply: &Reply| matches!(reply, Err(Failure::Stalled(_)));
    let place = match &outcome {
        Err(Failure::Stalled(_)) => None,
        Ok(replies) if replies.len() == job.queries.len() && replies.iter().any(is_stall) => {
            replies.iter().position(is_stall)
        }
        _ => return (outcome, None),
    };
    // A brief try of one query does not say whether it was the compiling that stalled.
    let mut is_lone = stalls == Stalls::Believe && place.is_none() && job.queries.len() == 1;
    if is_lone && let Err(stall @ Failure::Stalled(_)) = compile(engine, job, Allowance::Brief) {
        (outcome, is_lone) = (Err(stall), false);
    }
    let query = place.or(is_lone.then_some(0)).map(|place| &job.queries[place]);
    let asked = query.map(|query| (query.operation, query.search));
    if stalls == Stalls::Pass
        || !engine.allow(Allowance::Usual)
        || !(must_answer || is_easy(meaning, &job.options, asked))
    {
        return (outcome, None);
    }
    if stalls != Stalls::Confirm {
        return (outcome, place.or(Some(0)));
    }
    let (Some(place), Ok(replies)) = (place, &mut outcome) else {
        return match compile(engine, job, Allowance::Generous) {
            Err(stall @ Failure::Stalled(_)) => (Err(stall), Some(0)),
            Err(failure) => (Err(failure), None),
            Ok(_) => (outcome, None),
        };
    };
    // The queries before it may have left the state that it needs.
    let first = if replies[..place].iter().all(Result::is_ok) { 0 } else { place };
    let again = Job { queries: &job.queries[first..=place], ..*job };
    match run_within(engine, &again, Allowance::Generous).map(|mut replies| replies.pop()) {
        Ok(Some(reply)) => replies[place] = reply,
        Ok(None) => return (outcome, None),
        Err(failure) => replies[place] = Err(failure),
    }
    (outcome, Some(place))
}

fn compile(engine: &mut dyn Engine, job: &Job<'_>, allowance: Allowance) -> Outcome {
    run_within(engine, &Job { queries: &[], ..*job }, allowance).map_err(|failure| match failure {
        Failure::Stalled(why) => Failure::Stalled(format!("{why}, while compiling")),
        other => other,
    })
}

fn run_within(engine: &mut dyn Engine, job: &Job<'_>, allowance: Allowance) -> Outcome {
    engine.allow(allowance);
    let outcome = panics::run_job(engine, job);
    engine.allow(Allowance::Usual);
    outcome
}
