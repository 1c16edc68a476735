//! The sweeps hold all that they claim to.

use std::collections::BTreeSet;

use super::*;
use crate::engine;
use crate::unicode::{self, case_variants};

fn scope() -> Scope {
    Scope::of(&[engine::open("oracle").unwrap()[0].info()])
}

fn letters(search: &Search) -> std::str::Chars<'_> {
    str::from_utf8(&search.haystack).unwrap().chars()
}

#[test]
fn a_class_meets_every_code_point_once() {
    let scope = scope();
    let sweeps = ClassSweep::all(&scope).concat();
    let of_digits = sweeps.iter().filter(|it| it.list() == "class blocks" && it.is_of(r"\d+"));
    let mut met = Vec::new();
    for swept in of_digits.map(|sweep| sweep.case(&scope).unwrap()) {
        met.extend(swept.case.searches.iter().flat_map(letters));
        assert_eq!(swept.left_out, 0);
    }
    met.sort_unstable();
    assert!(met.into_iter().eq('\0'..=char::MAX));
    assert!(sweeps.iter().filter(|it| it.list() == "class edges").count() > 1000);
}

#[test]
fn every_case_of_every_letter_meets_every_other_in_a_literal() {
    let (scope, mut met) = (scope(), BTreeSet::new());
    for sweep in LetterSweep::all(&scope) {
        if let LetterSweep::Cases { form: letters::Form::Literal, .. } = sweep {
            let case = sweep.case(&scope).unwrap().case;
            let written = case.patterns[0].text().strip_prefix("(?i)").unwrap();
            met.extend(case.searches.iter().flat_map(|it| written.chars().zip(letters(it))));
        }
    }
    for letter in unicode::FOLDING.letters().letters().filter_map(char::from_u32) {
        assert!(case_variants(letter).iter().all(|&other| met.contains(&(letter, other))));
    }
}
