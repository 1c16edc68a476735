//! Large cases are valid, and their haystacks tell a right engine from one that stops short.

use fastrand::Rng;
use rederive_oracle::Budget;

use super::*;
use crate::check::{Meaning, Reference};
use crate::dialect::Dialect;
use crate::engine;

fn scope(dialect: &str) -> Scope {
    Scope::of(&[engine::open(&format!("oracle/{dialect}")).unwrap()[0].info()])
}

#[test]
fn every_small_rung_has_a_case_with_a_match_in_every_dialect() {
    let random = &mut Rng::with_seed(1);
    for scope in Dialect::names().map(scope) {
        let ladder = Rung::ladder(&scope);
        let mut rungs = 0;
        for rung in ladder.iter().filter(|rung| [7, 33].contains(&rung.size)) {
            let case = rung.case(random, &scope).unwrap_or_else(|| panic!("{rung:?}"));
            let case = Case { options: Options::default(), ..case };
            let meaning = Meaning::of(&case, &scope.dialect).unwrap();
            let mut reference = Reference::new(&case, &meaning, Budget::default()).unwrap();
            let mut searches = 0..case.searches.len();
            let has_match = searches.any(|it| !reference.matches(it).unwrap().is_empty());
            assert!(has_match, "{}: {case:?}", scope.dialect.name());
            rungs += 1;
        }
        assert!(rungs >= 12, "{}: {rungs}", scope.dialect.name());
    }
}

#[test]
fn the_ladder_ends_at_the_limit_of_the_dialect_and_at_a_megabyte() {
    let largest = |dialect, only_counts: bool| {
        let ladder = Rung::ladder(&scope(dialect)).into_iter();
        ladder.filter(|it| !only_counts || it.dimension.needs == "a{N}").map(|it| it.size).max()
    };
    assert_eq!(largest("go", true), Some(1000));
    assert_eq!(largest("rust", true), Some(65_537));
    assert_eq!(largest("go", false), Some((1 << 20) + 1));
}
