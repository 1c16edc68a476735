//! The oracle obeys every law in every dialect, and an engine that does not is caught.

use std::collections::BTreeMap;

use super::*;
use crate::check::{Verdict, check};
use crate::engine::{self, Engine, EngineInfo, Failure, Job, Reply};
use crate::generate::Scope;

fn pairs(info: &EngineInfo, draws: usize) -> Vec<Pair> {
    let (scope, mut rng) = (Scope::of(&[info]), fastrand::Rng::with_seed(7));
    let draw = |_| {
        let swarm = Swarm::draw(&mut rng, &scope);
        Pair::draw(&mut rng, &swarm, &scope.dialect).unwrap()
    };
    (0..draws).filter_map(draw).collect()
}

#[test]
fn every_dialect_gets_every_kind_of_pair_and_the_oracle_obeys_them() {
    for name in Dialect::names() {
        let mut counts = BTreeMap::<_, usize>::new();
        for pair in pairs(engine::open(&format!("oracle/{name}")).unwrap()[0].info(), 400) {
            assert_eq!(pair.cases[0].searches, pair.cases[1].searches);
            *counts.entry(pair.kind).or_default() += 1;
        }
        assert_eq!(counts.len(), 6, "{name}: {counts:?}");
    }
}

#[test]
fn only_what_a_law_keeps_is_compared() {
    let case = Case::new("".parse().unwrap(), "ab");
    let breaks = |claim, sides: [&str; 2]| {
        let meaning =
            |side: &str| Dialect::rust().expression(&side.parse().unwrap(), &case.options);
        let meanings = sides.map(|side| meaning(side).unwrap());
        breach(&claim, &meanings, &case, &Dialect::rust()).unwrap().is_some()
    };
    assert!(!breaks(Claim::Keeps(Keeps::Language), ["a|ab", "ab|a"]));
    assert!(breaks(Claim::Keeps(Keeps::Preference), ["a|ab", "ab|a"]));
    assert!(breaks(Claim::Keeps(Keeps::Language), ["a|ab", "a"]));
    assert!(!breaks(Claim::Differ(b"ab".into()), ["a|ab", "a"]));
    assert!(breaks(Claim::Differ(b"ab".into()), ["a|ab", "ab"]));
}

/// Takes `x*` for `x?` where `x` itself has a star, as a wrong A.16 would.
struct Denester(Box<dyn Engine>);

fn denest(expr: &Expr) -> Expr {
    let is_star = |expr: &Expr| matches!(expr, Expr::Repeat(_, repeat) if repeat.max.is_none());
    match expr {
        Expr::Repeat(body, _) if is_star(expr) && body.children().iter().any(is_star) => {
            body.clone().repeat(0, Some(1))
        }
        Expr::Concat(parts) => Expr::Concat(parts.iter().map(denest).collect()),
        other => other.clone(),
    }
}

impl Engine for Denester {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        let meanings: Vec<_> =
            job.meanings.iter().map(|tree| (&denest(&tree.try_into().unwrap())).into()).collect();
        self.0.run(&Job { meanings: &meanings, ..*job })
    }
}

#[test]
fn an_engine_with_a_wrong_rewrite_is_caught_by_an_axiom() {
    let mut engine = Denester(engine::open("oracle").unwrap().remove(0));
    let axioms = pairs(&engine.info().clone(), 600).into_iter().filter(|pair| pair.kind == "axiom");
    let mut cases = axioms.flat_map(|pair| pair.cases);
    assert!(cases.any(|case| matches!(check(&case, &mut engine), Ok(Verdict::Disagree(_)))));
}
