//! Proves that the Thompson NFA of `regex-automata` gives the oracle's spans and groups on every
//! haystack, without determinizing it.
//!
//! `machine` steps the NFA by whole letters, `sides` steps it together with the oracle's threads,
//! and `relation` looks for a bisimulation between short lists of each.

mod machine;
mod relation;
mod sides;
#[cfg(test)]
mod tests;

use rederive_oracle::search::{Matcher, Rules, Searcher, Span};
use rederive_oracle::{Budget, Expr};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::{Anchored, Input};

use self::relation::{Difference, relate};
use self::sides::Sides;
use super::outcome::{Counterexample, Outcome};
use super::prepare::{compiled, guarded, meaning, oracle};
use crate::case::{Case, Operation, Options, Search};
use crate::engine::Failure;
use crate::pattern::Pattern;

/// The engine that runs the NFA as it is.
pub(crate) const ENGINE: &str = "regex-automata/pikevm";

/// Whether the NFA that `regex-automata` compiles for a pattern is right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NfaVerdict {
    /// It gives the right span and groups in every leftmost-first search.
    Proved,
    /// The engine `regex-automata/pikevm`, which runs it, gets this case wrong.
    Refuted(Box<Case>),
    /// There is no answer, for this reason.
    Undecided(String),
}

/// Proves the Thompson NFA of a pattern for all haystacks, however large its DFA would be.
///
/// ```
/// use rederive::prove::{NfaVerdict, prove_nfa};
/// let pattern = r"foo.{0,200}bar(\d+)".parse()?;
/// assert_eq!(prove_nfa(&pattern, &Default::default(), &Default::default()), NfaVerdict::Proved);
/// # Ok::<(), rederive::pattern::PatternError>(())
/// ```
pub fn prove_nfa(pattern: &Pattern, options: &Options, budget: &Budget) -> NfaVerdict {
    match prove(&Case { options: *options, ..Case::new(pattern.clone(), "") }, *budget) {
        Ok(Outcome::Proved { .. }) => NfaVerdict::Proved,
        Ok(Outcome::Refuted(found)) => NfaVerdict::Refuted(found.case.into()),
        Ok(Outcome::Undecided(reason)) | Err(reason) => NfaVerdict::Undecided(reason),
    }
}

/// Proves the NFA of the case's one pattern. The error says why there is none to prove.
pub(crate) fn prove(case: &Case, budget: Budget) -> Result<Outcome, String> {
    let expr = meaning(case)?;
    let nfa = compiled(case, |parsed| parsed.nfa(WhichCaptures::All));
    match nfa.and_then(|nfa| guarded(|| judge(&nfa, &expr, case, budget))) {
        Ok(outcome) => Ok(outcome),
        Err(Failure::Unsupported(reason)) => Err(reason),
        Err(Failure::GaveUp(reason)) => Ok(Outcome::Undecided(reason)),
        // A panic, or the refusal of a valid pattern, needs no haystack to be wrong.
        Err(_) => Ok(refuted(case, Search::new(""))),
    }
}

fn judge(nfa: &NFA, expr: &Expr, case: &Case, budget: Budget) -> Result<Outcome, Failure> {
    let mut sides = Sides::new(nfa, expr, case.options.utf8, budget)?;
    let Difference { behind, rests } = match relate(&mut sides, budget)? {
        Ok(pairs) => return Ok(Outcome::Proved { pairs, except_splits: false }),
        Err(difference) => difference,
    };
    let vm =
        PikeVM::new_from_nfa(nfa.clone()).map_err(|error| Failure::GaveUp(error.to_string()))?;
    let (mut cache, mut captures) = (vm.create_cache(), vm.create_captures());
    let mut searcher =
        Searcher::new(std::slice::from_ref(expr), Rules::default(), budget).map_err(oracle)?;
    for (rest, anchored) in rests.iter().flat_map(|rest| [(rest, false), (rest, true)]) {
        let mut search = Search::new([&behind[..], rest].concat());
        (search.bounds.start, search.anchored) = (behind.len(), anchored);
        let input = Input::new(&search.haystack)
            .span(search.bounds.start..search.bounds.end)
            .anchored(if anchored { Anchored::Yes } else { Anchored::No });
        vm.search(&mut cache, &input, &mut captures);
        let right = searcher.find(&search.input(&case.options)).map_err(oracle)?;
        let right =
            right.map_or(Vec::new(), |found| [vec![Some(found.span)], found.groups].concat());
        let differs = (0..right.len().max(captures.group_len())).any(|group| {
            let actual = captures.get_group(group).map(|span| Span::new(span.start, span.end));
            actual != right.get(group).copied().flatten()
        });
        if differs {
            return Ok(refuted(case, search));
        }
    }
    Ok(Outcome::Undecided("the automata differ where no search shows it".into()))
}

fn refuted(case: &Case, search: Search) -> Outcome {
    let (searches, operations) = (vec![search], vec![Operation::Captures]);
    let case = Case { searches, operations, tuning: Vec::new(), ..case.clone() };
    Outcome::Refuted(Counterexample { engine: ENGINE, case })
}
