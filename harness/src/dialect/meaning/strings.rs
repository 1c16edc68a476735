//! Classes that hold strings, as JavaScript's flag `v` has them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, LetterSet};

use super::Reader;
use crate::dialect::translation::Result;
use crate::pattern::tree::{Bracket, ClassItem, ClassSet, SetOperator};

/// The members that are not one letter, the longest first. Under `i` each letter is its variants,
/// so that strings which differ only in case are equal.
type Strings = BTreeSet<(Reverse<usize>, Vec<LetterSet>)>;

impl Reader<'_> {
    /// Longer members are preferred, and so the empty string comes last.
    pub(super) fn class_with_strings(&mut self, bracket: &Bracket, letters: Tree) -> Result<Tree> {
        let strings = self.strings(&bracket.set)?;
        let has_empty = strings.last().is_some_and(|(_, string)| string.is_empty());
        let word = |string: Vec<_>| {
            Tree::Concat(string.into_iter().map(Class::chars).map(Tree::Class).collect())
        };
        let longer =
            strings.into_iter().filter(|(len, _)| len.0 > 0).map(|(_, string)| word(string));
        Ok(Tree::Alt(longer.chain([letters]).chain(has_empty.then_some(Tree::EPSILON)).collect()))
    }

    fn strings(&mut self, set: &ClassSet) -> Result<Strings> {
        let (ClassSet::Union(items) | ClassSet::Operation(_, _, items)) = set;
        let mut listed = Strings::new();
        for item in items {
            match item {
                ClassItem::Bracket(inner) if !inner.negated => {
                    listed.extend(self.strings(&inner.set)?)
                }
                ClassItem::Strings(strings) => {
                    for string in strings.iter().filter(|string| string.len() != 1) {
                        let letters = string.iter().map(|literal| Ok(self.literal(literal)?.set));
                        listed.insert((Reverse(string.len()), letters.collect::<Result<_>>()?));
                    }
                }
                _ => {}
            }
        }
        let ClassSet::Operation(left, operator, _) = set else { return Ok(listed) };
        let left = self.strings(left)?;
        Ok(match operator {
            SetOperator::Intersection => &left & &listed,
            SetOperator::Difference => &left - &listed,
            SetOperator::SymmetricDifference => &left ^ &listed,
        })
    }
}
