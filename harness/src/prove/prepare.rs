//! What every proof starts from: the pattern's meaning, and the crate's NFA of it.

use rederive_oracle::{Expr, Undecided};
use regex_automata::nfa::thompson::NFA;

use crate::case::Case;
use crate::check::Meaning;
use crate::dialect::Dialect;
use crate::engine::builtin::automata::compile::Parsed;
use crate::engine::{Failure, Job, panics};

/// What the case's one pattern means, or why no automaton has it.
pub(super) fn meaning(case: &Case) -> Result<Expr, String> {
    let meaning = Meaning::of(case, &Dialect::rust()).map_err(|reason| reason.to_string())?;
    let [tree] = &meaning.expressions[..] else { return Err("several patterns at once".into()) };
    Expr::try_from(tree).map_err(|reason| reason.to_string())
}

pub(super) fn compiled(
    case: &Case,
    compile: impl FnOnce(&Parsed<'_>) -> Result<NFA, Failure>,
) -> Result<NFA, Failure> {
    let job = Job {
        patterns: &[case.patterns[0].text()],
        flags: "",
        options: case.options,
        modes: &[],
        tuning: &case.tuning,
        queries: &[],
        meanings: &[],
    };
    guarded(|| compile(&Parsed::new(&job)?))
}

pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panics::catch(work).unwrap_or_else(|panic| Err(Failure::Crashed(panic)))
}

pub(super) fn oracle(undecided: Undecided) -> Failure {
    match undecided {
        Undecided::Unsupported(reason) => Failure::Unsupported(reason.into()),
        Undecided::Limit { what: what @ ("states" | "steps"), .. } => Failure::GaveUp(format!(
            "the oracle needs more {what} than the budget allows (--max-{what})"
        )),
        other => Failure::GaveUp(format!("the oracle: {other}")),
    }
}
