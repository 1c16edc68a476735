//! The decider of matches against the backtracking reference.

use std::collections::BTreeSet;

use rederive_oracle::Budget;
use rederive_oracle::certificate::Refusal;
use rederive_oracle::ordered::{Claim, Same, Side, Verdict, decide};
use rederive_oracle::search::{Input, Matcher};

use super::Fault;
use super::oracle::any_scope;
use crate::case::Case;
use crate::check::Meaning;
use crate::engine::reference::SecondOpinion;
use crate::escape;
use crate::generate::{self, Choices, Swarm};
use crate::pattern::Pattern;
use crate::prove::CAMPAIGN_BUDGET as BUDGET;
use crate::prove::laws::rewrite;

/// Every haystack of up to so many letters is tried, over two of the case's own letters.
const LONGEST: u32 = 7;
const REFERENCE_BUDGET: Budget = Budget::new(4_000, 20_000);

/// A witness must be real, and a proof must check, fail once damaged, and survive short haystacks.
pub(super) fn check(c: &mut impl Choices) -> Result<(), Fault> {
    let scope = any_scope(c);
    let swarm = Swarm::draw(c, scope);
    let left = swarm.pattern(c);
    let right = match c.chance(3, 4) {
        true => Pattern::from_tree(rewrite(c, left.tree().clone(), &scope.dialect)),
        false => swarm.pattern(c),
    };
    // The right side may be read as another engine does.
    let dialects =
        [&scope.dialect, if c.chance(1, 4) { &any_scope(c).dialect } else { &scope.dialect }];
    let mut case = generate::draft_of(c, &swarm, vec![left, right]);
    let meaning = |side: usize| {
        Meaning::of(
            &Case { patterns: vec![case.patterns[side].clone()], ..case.clone() },
            dialects[side],
        )
    };
    let [Ok(left), Ok(right)] = [0, 1].map(meaning) else { return Ok(()) };
    generate::add_searches(c, &swarm, &mut case, &left.expressions);
    match fault([&left, &right], &case, c) {
        None => Ok(()),
        Some(fault) => {
            let side = |n: usize| {
                format!("`{}` in {}", escape::line(case.patterns[n].text()), dialects[n].name())
            };
            Err(format!(
                "{fault}: {} and {} with {:?} {:?}",
                side(0),
                side(1),
                case.options,
                case.modes
            ))
        }
    }
}

fn fault(meanings: [&Meaning; 2], case: &Case, c: &mut impl Choices) -> Option<Fault> {
    let [left, right] = meanings.map(|it| Side::new(&it.expressions[0], it.dialect().rules()));
    let claim = Claim::equivalent(left, right, Same::Matches);
    let differs = |haystack: &[u8], utf8: bool| {
        let mut input = Input::new(haystack);
        input.utf8 = utf8;
        let [left, right] = meanings.map(|it| {
            let found = SecondOpinion::new(&it.expressions, it.dialect().rules(), REFERENCE_BUDGET)
                .find(&input);
            found.ok().map(|found| found.map(|found| found.span))
        });
        Some(left? != right?)
    };
    // Where a pattern reads bytes, a match may start inside a letter.
    let readings: &[bool] = if case.options.utf8 { &[true] } else { &[true, false] };
    let on_all =
        |haystack: &[u8], wanted| readings.iter().all(|&it| differs(haystack, it) == Some(wanted));
    let proof = match decide(claim, &BUDGET) {
        Ok(Verdict::Holds(proof)) => proof,
        Ok(Verdict::Fails(witness)) => {
            let shown = escape::haystack(&witness.haystack);
            return on_all(&witness.haystack, false)
                .then(|| format!("the witness \"{shown}\" is none"));
        }
        Err(why) => return Some(why.to_string()).filter(|why| why.contains("a fault in rederive")),
    };
    let texts = case.searches.iter().filter_map(|search| str::from_utf8(&search.haystack).ok());
    let letters =
        Vec::from_iter(texts.clone().flat_map(str::chars).chain(['a']).collect::<BTreeSet<_>>());
    let two = [c.pick(&letters), c.pick(&letters)];
    let short = (1..2u32 << LONGEST)
        .map(|n| (0..n.ilog2()).map(|bit| two[(n >> bit & 1) as usize]).collect());
    if let Some(missed) =
        short.chain(texts.map(String::from)).find(|it: &String| on_all(it.as_bytes(), true))
    {
        return Some(format!("\"{}\" refutes a proof", escape::haystack(missed.as_bytes())));
    }
    let mut certificate = proof.certificate();
    if !matches!(certificate.check(claim, &BUDGET), Ok(()) | Err(Refusal::Undecided(_))) {
        return Some("a certificate is refused".into());
    }
    if certificate.goals.is_empty() {
        return None;
    }
    certificate.goals.remove(c.below(certificate.goals.len()));
    certificate.check(claim, &BUDGET).ok().map(|()| "a damaged certificate is accepted".into())
}
