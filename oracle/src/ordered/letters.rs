//! The alphabet of some trees, and each of their classes and tests in its unit.

use rustc_hash::FxHashMap;

use super::arena::Arena;
use crate::meter::Meter;
use crate::search::Tree;
use crate::{Alphabet, Class, Expr, LetterSet, Test, Undecided, Unit};

/// The deepest tree taken, so that recursion over it fits a small stack.
const MAX_NESTING: usize = 1000;

pub(super) struct Letters {
    pub(super) alphabet: Alphabet,
    /// A class of code points becomes an expression if the letters are bytes.
    in_unit: FxHashMap<Expr, Expr>,
}

impl Letters {
    /// Letters are code points, unless a tree or one of `more` tells bytes apart inside them.
    pub(super) fn of(trees: &[&Tree], more: &[Expr], meter: &mut Meter) -> Result<Self, Undecided> {
        let any_char = Expr::Class(Class::chars(Unit::Char.alphabet()));
        let always = [any_char, Expr::Test(Test::Start), Expr::Test(Test::End)];
        let mut leaves = Arena::of(more.iter().cloned().chain(always));
        trees.iter().try_for_each(|tree| gather(tree, 0, &mut leaves, meter))?;
        let (alphabet, unified) = Alphabet::of(&leaves.all().iter().collect::<Vec<_>>(), meter)?;
        let unified = unified.into_iter().map(|leaf| leaf.into_owned());
        Ok(Self { alphabet, in_unit: leaves.all().iter().cloned().zip(unified).collect() })
    }

    /// A class of the trees, or a test of theirs that does not [look far](looks_far).
    pub(super) fn in_unit(&self, leaf: &Expr) -> &Expr {
        &self.in_unit[leaf]
    }
}

fn gather(
    tree: &Tree,
    depth: usize,
    leaves: &mut Arena<Expr>,
    meter: &mut Meter,
) -> Result<(), Undecided> {
    allow_nesting(depth)?;
    meter.spend(8)?;
    match tree {
        Tree::Class(class) => _ = leaves.add(Expr::Class(class.clone())),
        Tree::Test(test) => gather_test(test, leaves),
        _ => tree.children().try_for_each(|child| gather(child, depth + 1, leaves, meter))?,
    }
    Ok(())
}

fn gather_test(test: &Test, leaves: &mut Arena<Expr>) {
    match test {
        _ if !looks_far(test) => _ = leaves.add(Expr::Test(test.clone())),
        Test::Rest(rest) => spelled(rest).into_iter().for_each(|c| _ = leaves.add(Expr::Class(c))),
        Test::Not(test) => gather_test(test, leaves),
        Test::All(tests) | Test::Any(tests) => tests.iter().for_each(|t| gather_test(t, leaves)),
        Test::Start | Test::End | Test::Previous(_) | Test::Next(_) => {}
    }
}

/// Whether a test looks past the next letter.
pub(super) fn looks_far(test: &Test) -> bool {
    let mut far = false;
    test.for_each_primitive(&mut |test| far |= matches!(test, Test::Rest(_)));
    far
}

/// A class for each letter of the text.
pub(super) fn spelled(text: &[u8]) -> Vec<Class> {
    match str::from_utf8(text) {
        Ok(text) => {
            text.chars().map(|letter| Class::chars(LetterSet::one(letter.into()))).collect()
        }
        Err(_) => text.iter().map(|&byte| Class::bytes(LetterSet::one(byte.into()))).collect(),
    }
}

pub(super) fn allow_nesting(depth: usize) -> Result<(), Undecided> {
    if depth > MAX_NESTING {
        return Err(Undecided::Limit { what: "levels of nesting", limit: MAX_NESTING as u64 });
    }
    Ok(())
}
