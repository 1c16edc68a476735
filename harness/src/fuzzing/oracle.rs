//! The oracle against itself.

use std::sync::LazyLock;

use rederive_oracle::automaton::{Construction, Minimizer};
use rederive_oracle::certificate::Refusal;
use rederive_oracle::decide::{Claim, Method, Relation, Verdict, decide};
use rederive_oracle::derivative::Derivatives;
use rederive_oracle::{Expr, Undecided, naive};

use super::Fault;
use crate::case::{Case, Operation};
use crate::check::{Meaning, Reference};
use crate::dialect::Dialect;
use crate::engine::{EngineInfo, builtin};
use crate::escape;
use crate::generate::{self, Choices, Scope};
use crate::prove::CAMPAIGN_BUDGET as BUDGET;
use crate::prove::laws::Pair;

/// The naive test of membership has no budget.
const LONGEST_WORD: usize = 16;

/// All that one of the dialects has.
pub(super) fn any_scope(c: &mut impl Choices) -> &'static Scope {
    static SCOPES: LazyLock<Vec<Scope>> = LazyLock::new(|| {
        let oracles = Dialect::names().filter_map(|name| builtin::open(&format!("oracle/{name}")));
        let scope = |mut info: EngineInfo| {
            info.dialect = info.dialect.with_every_construct();
            Scope::of(&[&info])
        };
        oracles.flatten().map(|oracle| scope(oracle.info().clone())).collect()
    });
    &SCOPES[c.below(SCOPES.len())]
}

/// The naive matchers against the derivatives, and every construction against the others.
pub(super) fn references(c: &mut impl Choices) -> Result<(), Fault> {
    let scope = any_scope(c);
    let case = generate::case(c, scope);
    let Ok(meaning) = Meaning::of(&case, &scope.dialect) else { return Ok(()) };
    let regular = Expr::try_from(&meaning.expressions[0]);
    let differences = [searches(&case, &meaning), regular.and_then(|expr| words(&case, &expr))];
    differences.into_iter().flatten().flatten().next().map_or(Ok(()), |difference| {
        Err(format!("{difference}: {} in the dialect {}", describe(&case), scope.dialect.name()))
    })
}

fn describe(case: &Case) -> String {
    let patterns: Vec<_> = case.patterns.iter().map(|each| escape::line(each.text())).collect();
    format!("`{}` with {:?}", patterns.join("`, `"), case.options)
}

fn searches(case: &Case, meaning: &Meaning) -> Result<Option<Fault>, Undecided> {
    let mut reference = Reference::new(case, meaning, BUDGET)?;
    let wrong = (0..case.searches.len()).find(|&index| {
        let operations = [Operation::Overlapping, Operation::FindStart];
        operations
            .into_iter()
            .any(|operation| reference.confirm(index, operation, BUDGET) == Ok(false))
    });
    Ok(wrong.map(|index| format!("the searchers differ on {:?}", case.searches[index])))
}

fn words(case: &Case, expr: &Expr) -> Result<Option<Fault>, Undecided> {
    let minimal = Construction::Brzozowski.build(expr, &BUDGET)?;
    let minimal = minimal.minimize(Minimizer::Marking, &BUDGET)?;
    let mut derivatives = Derivatives::new(expr, &BUDGET)?;
    for word in case.searches.iter().map(|search| &search.haystack) {
        if word.len() <= LONGEST_WORD {
            let answers = [
                derivatives.brzozowski_matches(word)?,
                derivatives.antimirov_matches(word)?,
                minimal.accepts(word),
            ];
            if answers != [naive::matches(expr, word); 3] {
                return Ok(Some(format!("membership of \"{}\" differs", escape::haystack(word))));
            }
        }
    }
    for construction in Construction::ALL {
        let other = construction.build(expr, &BUDGET)?.minimize(Minimizer::Hopcroft, &BUDGET)?;
        if !other.is_isomorphic(&minimal) {
            return Ok(Some(format!("{} has another minimal automaton", construction.name())));
        }
    }
    Ok(None)
}

/// Every method must decide as the pair was made, with a proof that checks or a witness that is one.
pub(super) fn deciders(pair: &Pair, dialect: &Dialect) -> Result<(), Fault> {
    let meaning = |case: &Case| dialect.expression(&case.patterns[0], &case.options);
    let [Ok(left), Ok(right)] = pair.cases.each_ref().map(meaning) else { return Ok(()) };
    let claim = Claim { left: &left, relation: Relation::Equivalent, right: &right };
    for &method in Method::ALL {
        let is_sound = match decide(claim, method, &BUDGET) {
            Err(_) => true,
            Ok(verdict) if pair.has_same_words() == Some(!verdict.holds()) => false,
            Ok(Verdict::Holds(proof)) => {
                let checked = proof.certificate().check(claim, &BUDGET);
                matches!(checked, Ok(()) | Err(Refusal::Undecided(_)))
            }
            Ok(Verdict::Fails(witness)) => {
                let has_it = |side| naive::matches(side, &witness.word);
                witness.word.len() > LONGEST_WORD
                    || [&left, &right].map(has_it) == [witness.in_left, !witness.in_left]
            }
        };
        if !is_sound {
            let [left, right] = pair.cases.each_ref().map(describe);
            return Err(format!(
                "{} is wrong on {left} and {right} ({})",
                method.name(),
                pair.kind
            ));
        }
    }
    Ok(())
}
