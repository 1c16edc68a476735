//! Pairs whose matches the decider has proved the same, or told apart.

use rederive_oracle::ordered::{self, Claim, Same, Side, Verdict};
use rederive_oracle::search::{Matcher, Searcher};

use super::{BUDGET, Pair, rewrites::rewrite};
use crate::case::{Case, Search};
use crate::check::{CheckError, Meaning};
use crate::dialect::Dialect;
use crate::generate::{self, Choices, Swarm};
use crate::pattern::Pattern;

pub(super) const PROVED: &str = "proved rewrite";
pub(super) const REFUTED: &str = "refuted rewrite";

/// A pattern of the swarm and a rewrite of it. An engine that makes that rewrite itself, where it
/// is wrong, meets the shortest haystack that shows so.
pub(super) fn draw(
    c: &mut impl Choices,
    swarm: &Swarm<'_>,
    dialect: &Dialect,
    mut case: Case,
) -> Result<Option<Pair>, CheckError> {
    let left = swarm.pattern(c);
    let sides = [Pattern::from_tree(rewrite(c, left.tree().clone(), dialect)), left];
    let with = |side: &Pattern, case: &Case| Case { patterns: vec![side.clone()], ..case.clone() };
    let [Ok(one), Ok(other)] =
        sides.each_ref().map(|side| Meaning::of(&with(side, &case), dialect))
    else {
        return Ok(None);
    };
    let (trees, rules) =
        ([one.expressions[0].clone(), other.expressions[0].clone()], one.dialect().rules());
    let claim =
        Claim::equivalent(Side::new(&trees[0], rules), Side::new(&trees[1], rules), Same::Matches);
    let Ok(verdict) = ordered::decide(claim, &BUDGET) else { return Ok(None) };
    generate::add_searches(c, swarm, &mut case, &trees);
    let kind = match verdict {
        Verdict::Holds(_) => PROVED,
        Verdict::Fails(witness)
            if str::from_utf8(&witness.haystack).is_ok() || !case.options.utf8 =>
        {
            case.searches.insert(0, Search::new(witness.haystack));
            REFUTED
        }
        Verdict::Fails(_) => return Ok(None),
    };
    let is_claimed = |search: &&Search| {
        let is_plain = **search == Search::new(search.haystack.clone());
        kind == PROVED && is_plain && case.options.utf8
    };
    for search in case.searches.iter().filter(is_claimed) {
        let span = |side: usize| {
            let mut searcher = Searcher::of_trees(&trees[side..=side], rules, BUDGET).ok()?;
            Some(searcher.find(&search.input(&case.options)).ok()?.map(|found| found.span))
        };
        if span(0).zip(span(1)).is_some_and(|(one, other)| one != other) {
            return Err(super::references_differ(&sides, kind, dialect, search));
        }
    }
    Ok(Some(Pair { kind, cases: sides.each_ref().map(|side| with(side, &case)) }))
}
