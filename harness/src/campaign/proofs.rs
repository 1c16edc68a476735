//! The share of a campaign's cases that is decided for all haystacks.

use rederive_oracle::search::Tree;

use super::summary::{Counts, add_count};
use crate::case::Case;
use crate::engine::builtin::syntax;
use crate::prove::dfa::Form;
use crate::prove::{CAMPAIGN_BUDGET, front_end, nfa, prove};

/// One case in so many is proved. Twelve DFAs cost much more than one HIR.
const DFA_SHARE: u64 = 64;
const NFA_SHARE: u64 = 64;
const HIR_SHARE: u64 = 16;

/// The cases that refute a claim about case number `serial` of the campaign, if its turn has come
/// and one of `engines` makes the claim.
pub(super) fn refutations<'a>(
    case: &Case,
    meanings: &[Tree],
    serial: u64,
    engines: impl Iterator<Item = &'a str> + Clone,
    counts: &mut Counts,
) -> Vec<Case> {
    let [meaning] = meanings else { return Vec::new() };
    let has = |name| engines.clone().any(|engine| engine == name);
    let mut cases = Vec::new();
    if serial.is_multiple_of(DFA_SHARE) && Form::ALL.iter().any(|form| has(form.engine())) {
        let proof = prove(case, CAMPAIGN_BUDGET);
        add_count(counts, &format!("DFAs {}", proof.verdict().name()), 1);
        let of_these = proof.counterexamples().find(|counterexample| has(counterexample.engine));
        cases.extend(of_these.map(|counterexample| counterexample.case.clone()));
    }
    if serial % NFA_SHARE == 1
        && has(nfa::ENGINE)
        && let Ok(outcome) = nfa::prove(case, CAMPAIGN_BUDGET)
    {
        add_count(counts, &format!("NFA {}", outcome.verdict().name()), 1);
        cases.extend(outcome.counterexample().map(|counterexample| counterexample.case.clone()));
    }
    if serial.is_multiple_of(HIR_SHARE) && has(syntax::NAME) {
        let witnesses = |meaning| front_end::witnesses(case, &meaning, &CAMPAIGN_BUDGET);
        let outcome = match meaning.try_into().and_then(witnesses) {
            Ok(searches) if searches.is_empty() => "HIR proved",
            Ok(searches) => {
                cases.push(Case { searches, ..case.clone() });
                "HIR refuted"
            }
            Err(_) => "HIR undecided",
        };
        add_count(counts, outcome, 1);
    }
    cases
}
