//! The search for a bisimulation, breadth first, so that a witness is a shortest one.

use super::arena::Arena;
use super::goal::{Goal, Goals, Scope};
use super::{Claim, Proof};
use crate::decide::Trail;
use crate::{Budget, Undecided};

/// A proof in this scope, or a shortest haystack on which there is none.
pub(super) fn explore(
    claim: Claim<'_>,
    scope: Scope,
    budget: &Budget,
) -> Result<Result<Proof, Vec<u8>>, Undecided> {
    let mut goals = Goals::new(claim, scope, budget)?;
    let (mut met, mut trail) = (Arena::<Goal>::of(goals.first), Trail::default());
    trail.push(None);
    if let Some(first) = goals.first
        && !goals.holds_at_end(first)?
    {
        return Ok(Err(Vec::new()));
    }
    let (mut next, symbols) = (Vec::new(), goals.symbols.clone());
    for entry in 0.. {
        let Some(&goal) = met.all().get(entry) else { break };
        for &symbol in &symbols {
            goals.next(goal, symbol, &mut next)?;
            for &goal in next.iter().filter(|&&goal| met.add(goal).1) {
                let entry = trail.push(Some((entry, symbol)));
                goals.system.conditions.meter.keep(64);
                goals.system.conditions.meter.allow_states(entry)?;
                if !goals.holds_at_end(goal)? {
                    return Ok(Err(goals.system.alphabet.spell(&trail.word(entry))));
                }
            }
        }
    }
    let mut system = Box::new(goals.system);
    system.memo = Default::default();
    Ok(Ok(Proof { system, scope, goals: met.all().to_vec(), later: None }))
}
