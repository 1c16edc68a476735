//! Holds an engine's answers against the oracle's.

mod checker;
mod compare;
mod entry;
mod live;
mod open;
mod partial;
mod plan;
mod reference;
mod round;
mod sample;
mod stall;
mod symptom;
mod tally;
#[cfg(test)]
mod tests;
pub(crate) mod unjudged;
mod verdict;

use rederive_oracle::Budget;

use crate::case::Case;
use crate::engine::{Engine, Reply};
pub(crate) use checker::Checker;
pub(crate) use reference::{Meaning, Reference};
pub(crate) use round::Judged;
pub(crate) use sample::{Sample, Samples};
pub(crate) use stall::{Stalls, is_easy};
pub use symptom::Symptom;
pub(crate) use tally::{Tally, add_reason};
pub use verdict::{CheckError, Disagreement, Verdict};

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
    Ok(judge(case, engine, budget, Stalls::Confirm, tally)?.verdict())
}

/// As [`check`], with every wrong reply.
pub(crate) fn judge(
    case: &Case,
    engine: &mut dyn Engine,
    budget: Budget,
    stalls: Stalls,
    tally: &mut Tally,
) -> Result<Judged, CheckError> {
    let meaning = Meaning::of(case, &engine.info().dialect);
    let mut checker = Checker::new(case, &meaning, budget);
    checker.stalls = stalls;
    for _ in 0..case.asking.retries {
        let judged = checker.judge(engine, tally, &mut |_| {})?;
        if !judged.wrong.is_empty() || judged.rest != Verdict::Agree {
            return Ok(judged);
        }
    }
    checker.judge(engine, tally, &mut |_| {})
}

/// The engine's last reply to `case`, right or wrong, if it gave any.
pub(crate) fn reply(
    case: &Case,
    engine: &mut dyn Engine,
    budget: Budget,
) -> Result<Option<Reply>, CheckError> {
    let (meaning, mut last) = (Meaning::of(case, &engine.info().dialect), None);
    let hear = &mut |reply: &Reply| last = Some(reply.clone());
    Checker::new(case, &meaning, budget).judge(engine, &mut Tally::default(), hear)?;
    Ok(last)
}

/// As [`check`]. A case without knobs is also asked with each of the engine's alone, and the first
/// that goes wrong is returned with its verdict. `tally` counts only the case as it was given.
pub(crate) fn check_each_knob(
    case: &Case,
    engine: &mut dyn Engine,
    budget: Budget,
    tally: &mut Tally,
) -> Result<(Case, Verdict), CheckError> {
    let verdict = check_counting(case, engine, budget, tally)?;
    if verdict == Verdict::Agree && case.tuning.is_empty() {
        let tally = &mut Tally::default();
        for knob in engine.info().abilities.knobs.clone() {
            let tuned = Case { tuning: vec![knob], ..case.clone() };
            if let wrong @ Verdict::Disagree(_) = check_counting(&tuned, engine, budget, tally)? {
                return Ok((tuned, wrong));
            }
        }
    }
    Ok((case.clone(), verdict))
}
