//! Holds an engine's answers against the oracle's.

mod compare;
mod reference;
mod symptom;
mod tally;

use std::time::Instant;

use rederive_oracle::Budget;

use crate::case::{Case, Operation, Search};
use crate::dialect::Untranslatable;
use crate::engine::{Abilities, Answer, Engine, Failure, Job, Query, Reply, panics};
pub(crate) use reference::{Meaning, Reference};
pub use symptom::Symptom;
pub(crate) use tally::{Tally, add_reason};

/// The outcome of one case on one engine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// At least one answer was compared, and all were right.
    Agree,
    /// An answer was wrong, or the engine crashed or refused a valid pattern.
    Disagree(Box<Disagreement>),
    /// The engine or its dialect lacks something that the case needs.
    Unsupported(String),
    /// The oracle or the engine reached a limit.
    Undecided(String),
}

/// A wrong reply to a case: the first of those to its plainest operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disagreement {
    /// The index in [`Case::searches`].
    pub search: usize,
    /// What was asked.
    pub operation: Operation,
    /// The oracle's answer.
    pub expected: Answer,
    /// The engine's reply.
    pub actual: Reply,
    /// How the two differ.
    pub symptom: Symptom,
}

/// Why checking cannot go on. Neither is a finding.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The engine cannot be run.
    #[error("cannot run {engine}: {cause}")]
    #[non_exhaustive]
    Unavailable {
        /// The engine's name.
        engine: String,
        /// What went wrong.
        cause: String,
    },
    /// The oracle's two matchers differ. The text describes the case.
    #[error("this is a fault in rederive, not in the engine: its two references differ on {0}")]
    ReferencesDiffer(String),
}

/// Asks `engine` everything in `case` that it can answer, and judges its replies.
///
/// ```
/// use rederive::{case::Case, check::{Verdict, check}};
/// let mut engines = rederive::engine::open("oracle")?;
/// let case = Case::new("a+?".parse()?, "baa");
/// assert_eq!(check(&case, &mut *engines[0])?, Verdict::Agree);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(case: &Case, engine: &mut dyn Engine) -> Result<Verdict, CheckError> {
    check_counting(case, engine, Budget::default(), &mut Tally::default())
}

pub(crate) fn check_counting(
    case: &Case,
    engine: &mut dyn Engine,
    budget: Budget,
    tally: &mut Tally,
) -> Result<Verdict, CheckError> {
    let meaning = Meaning::of(case, &engine.info().dialect);
    Checker::new(case, &meaning, budget).check(engine, tally)
}

/// As [`check`]. A case without knobs is also asked with each of the engine's alone, and the first
/// that goes wrong is returned with its verdict.
pub(crate) fn check_each_knob(
    case: &Case,
    engine: &mut dyn Engine,
    budget: Budget,
) -> Result<(Case, Verdict), CheckError> {
    let tally = &mut Tally::default();
    let verdict = check_counting(case, engine, budget, tally)?;
    if verdict == Verdict::Agree && case.tuning.is_empty() {
        for knob in engine.info().abilities.knobs.clone() {
            let tuned = Case { tuning: vec![knob], ..case.clone() };
            if let wrong @ Verdict::Disagree(_) = check_counting(&tuned, engine, budget, tally)? {
                return Ok((tuned, wrong));
            }
        }
    }
    Ok((case.clone(), verdict))
}

/// Checks one case on any number of engines of one dialect, which share the oracle's answers.
pub(crate) struct Checker<'a> {
    case: &'a Case,
    /// `Err` holds the verdict that every engine gets.
    reference: Result<Reference<'a>, Verdict>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        case: &'a Case,
        meaning: &'a Result<Meaning, Untranslatable>,
        budget: Budget,
    ) -> Self {
        let reference = match meaning {
            Ok(meaning) => Reference::new(case, meaning, budget)
                .map_err(|undecided| Verdict::Undecided(format!("the oracle: {undecided}"))),
            Err(reason) => Err(Verdict::Unsupported(reason.to_string())),
        };
        Self { case, reference }
    }

    /// How many of the searches that were answered had a match, and how many had none.
    pub(crate) fn hits_and_misses(&self) -> (u64, u64) {
        self.reference.as_ref().map_or((0, 0), Reference::hits_and_misses)
    }

    pub(crate) fn check(
        &mut self,
        engine: &mut dyn Engine,
        tally: &mut Tally,
    ) -> Result<Verdict, CheckError> {
        let case = self.case;
        let mut round = Round { tally, compared: false, skipped: None };
        let reference = match &mut self.reference {
            Ok(reference) => reference,
            Err(verdict) => {
                round.skip(verdict.clone(), 1);
                return Ok(round.verdict());
            }
        };
        let (queries, searches) = plan(case, reference, &engine.info().abilities, &mut round);
        if queries.is_empty() {
            return Ok(round.verdict());
        }
        let meaning = reference.meaning;
        let patterns: Vec<_> = meaning.texts().collect();
        let job = Job {
            patterns: &patterns,
            flags: meaning.flags(),
            options: case.options,
            modes: &case.modes,
            tuning: &case.tuning,
            queries: &queries,
            meanings: &meaning.expressions,
        };
        let started = Instant::now();
        let outcome = panics::run_job(engine, &job);
        round.tally.engine_time += started.elapsed();

        // A failure of the whole job stands for each of its queries.
        let (replies, weight) = match outcome {
            Ok(replies) if replies.len() == queries.len() => (replies, 1),
            Ok(_) => (vec![Err(Failure::Crashed("gave the wrong number of replies".into()))], 1),
            Err(failure) => (vec![Err(failure)], queries.len() as u64),
        };
        // A fault in `split` that shows on every haystack must not hide a rare one in `find`.
        let mut plainest: Option<Box<Disagreement>> = None;
        for ((query, search), reply) in queries.iter().zip(searches).zip(replies) {
            let is_plainer =
                |seen: &Disagreement| reply.is_ok() && query.operation < seen.operation;
            if !plainest.as_deref().is_none_or(is_plainer) {
                continue;
            }
            let skipped = match reply {
                Err(Failure::Unsupported(reason)) => Verdict::Unsupported(reason),
                Err(Failure::GaveUp(reason)) => Verdict::Undecided(reason),
                Err(Failure::Unavailable(cause)) => {
                    let engine = engine.info().name.clone();
                    return Err(CheckError::Unavailable { engine, cause });
                }
                reply => match reference.judge(search, query.operation, reply) {
                    Ok(disagreement) => {
                        round.compared = true;
                        round.tally.operations[query.operation as usize] += 1;
                        case.modes.iter().for_each(|m| add_reason(&mut round.tally.modes, m, 1));
                        plainest = disagreement.or(plainest);
                        continue;
                    }
                    Err(undecided) => Verdict::Undecided(format!("the oracle: {undecided}")),
                },
            };
            round.skip(skipped, weight);
        }
        Ok(plainest.map_or_else(|| round.verdict(), Verdict::Disagree))
    }
}

/// What has been compared and skipped for one engine on one case.
struct Round<'t> {
    tally: &'t mut Tally,
    compared: bool,
    /// The weightiest reason to skip so far.
    skipped: Option<Verdict>,
}

impl Round<'_> {
    fn skip(&mut self, verdict: Verdict, queries: u64) {
        self.tally.skip(&verdict, queries);
        if !matches!(self.skipped, Some(Verdict::Undecided(_))) {
            self.skipped = Some(verdict);
        }
    }

    fn verdict(self) -> Verdict {
        match self.skipped {
            Some(undecided @ Verdict::Undecided(_)) => undecided,
            _ if self.compared => Verdict::Agree,
            Some(unsupported) => unsupported,
            None => Verdict::Unsupported("none of these operations".into()),
        }
    }
}

/// The queries that the engine can take, and the index of each one's search.
fn plan<'a>(
    case: &'a Case,
    reference: &Reference<'_>,
    can: &Abilities,
    round: &mut Round<'_>,
) -> (Vec<Query<'a>>, Vec<usize>) {
    let offered = if case.patterns.len() == 1 { &can.operations } else { &can.set_operations };
    let room = case.searches.len() * offered.len();
    let (mut queries, mut searches) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for (index, search) in case.searches.iter().enumerate() {
        if let Some(reason) = obstacle(case, search, can).or(reference.covers(index).err()) {
            round.skip(Verdict::Unsupported(reason.to_owned()), 1);
            continue;
        }
        let partial = search.starts_late() || search.ends_early() || search.anchored;
        for &operation in case.operations.iter().filter(|operation| offered.contains(operation)) {
            let rewrites_haystack = matches!(operation, Operation::Split | Operation::Replace);
            let starts_right = !search.starts_late() || can.late_start.contains(&operation);
            if starts_right && !(partial && rewrites_haystack) {
                queries.push(Query { operation, search });
                searches.push(index);
            }
        }
    }
    (queries, searches)
}

/// Why the engine cannot be asked about this search at all.
fn obstacle(case: &Case, search: &Search, can: &Abilities) -> Option<&'static str> {
    let bounds = search.bounds;
    // What UTF-8 mode does with anything but whole code points is left open.
    let whole_letters = || {
        std::str::from_utf8(&search.haystack).is_ok_and(|text| {
            text.is_char_boundary(bounds.start) && text.is_char_boundary(bounds.end)
        })
    };
    Some(match () {
        () if bounds.start > bounds.end || bounds.end > search.haystack.len() => {
            "bounds outside the haystack"
        }
        () if case.patterns.len() != 1 && can.set_operations.is_empty() => {
            "several patterns at once"
        }
        () if !case.modes.iter().all(|mode| can.modes.contains(mode)) => "a mode that it lacks",
        () if !case.options.utf8 && !can.bytes => "searching bytes",
        () if case.options.utf8 && !whole_letters() => "broken UTF-8 in UTF-8 mode",
        () if case.options.line_terminator != b'\n' && !can.line_terminator => {
            "a custom line terminator"
        }
        () if search.anchored && !can.anchored => "an anchored search",
        () if search.ends_early() && !can.early_end => "a search that ends early",
        () if search.starts_late() && can.late_start.is_empty() => "a search that starts late",
        () => return None,
    })
}
