//! What the `i` flag takes to be one letter, in classes and in back-references.

use std::sync::LazyLock;

use rederive_oracle::search::Folding as Table;
use rederive_oracle::{Letter, LetterSet, Unit};

use super::Reader;
use super::class::{is_ascii, listed};
use crate::dialect::axes::{Folding, ReferenceFolding};
use crate::pattern::tree::Flag;
use crate::unicode;

const TURKISH: [u32; 4] = ['I' as u32, 'i' as u32, 'İ' as u32, 'ı' as u32];

impl Reader<'_> {
    pub(super) fn folds_fully(&self) -> bool {
        matches!(self.axes().folding, Folding::Full | Folding::FullAsciiApart)
    }

    /// `set`, with its case variants if the `i` flag is on.
    pub(super) fn fold(&mut self, set: LetterSet) -> LetterSet {
        if !self.flags.has(Flag::IgnoreCase) {
            return set;
        }
        let folding = self.folding(!is_ascii(&set));
        if self.axes().folding == Folding::SimpleOpenTurkish
            && TURKISH.iter().any(|&it| set.contains(it))
        {
            match TURKISH[2..].iter().any(|&letter| set.contains(letter)) {
                true => {
                    self.leave_out(TURKISH.into_iter().collect(), "what ı and İ equal is left open")
                }
                false => self.leave_out(listed("İı"), "what equals ı and İ is left open"),
            }
        }
        fold(folding, &set)
    }

    /// How a back-reference compares, if the `i` flag is on.
    pub(super) fn reference_folding(&mut self) -> Option<(Table, Unit)> {
        static LOWERCASE: LazyLock<Table> = LazyLock::new(|| {
            let lower =
                |letter| Some((letter, char::from_u32(letter)?.to_lowercase().next()?.into()));
            Table::new(cased_letters().filter_map(lower))
        });
        static BY_FOLDING: LazyLock<Vec<(Folding, Table)>> = LazyLock::new(|| {
            use Folding::*;
            let table = |folding| {
                let least = |letter| fold(folding, &LetterSet::one(letter)).ranges()[0].0;
                (folding, Table::new(cased_letters().map(|letter| (letter, least(letter)))))
            };
            [Ascii, Simple, SimpleAndTurkish, Uppercase, Full, FullAsciiApart].map(table).into()
        });
        if !self.flags.has(Flag::IgnoreCase) {
            return None;
        }
        let mut folding = self.folding(true);
        if folding == Folding::SimpleOpenTurkish {
            self.leave_out(listed("İı"), "what equals ı and İ is left open");
            folding = Folding::Simple;
        }
        let table = match self.axes().reference_folding {
            ReferenceFolding::Lowercase => &*LOWERCASE,
            ReferenceFolding::AsLetters => &BY_FOLDING.iter().find(|it| it.0 == folding)?.1,
        };
        Some((table.clone(), self.unit()))
    }

    /// The folding in force. Notes what it rests on, if letters past ASCII may be `wide`ned.
    fn folding(&mut self, wide: bool) -> Folding {
        if self.axes().folding == Folding::Ascii || self.unit() == Unit::Byte {
            return Folding::Ascii;
        }
        if wide {
            self.rely_on(&unicode::FOLDING, false);
        }
        if self.folds_fully() {
            self.leave_out(
                unicode::EXPANDING.letters().clone(),
                "a character that full case folding expands, against a class, a reference or a look-behind",
            );
        }
        self.axes().folding
    }
}

fn cased_letters() -> impl Iterator<Item = Letter> {
    unicode::FOLDING.letters().letters().chain(TURKISH)
}

fn fold(folding: Folding, set: &LetterSet) -> LetterSet {
    match folding {
        Folding::Ascii => unicode::fold_ascii(set),
        Folding::SimpleAndTurkish if TURKISH.iter().any(|&letter| set.contains(letter)) => {
            unicode::fold(set).union(&TURKISH.into_iter().collect())
        }
        Folding::Simple
        | Folding::SimpleAndTurkish
        | Folding::SimpleOpenTurkish
        | Folding::Full => unicode::fold(set),
        Folding::Uppercase => fold_where(set, |one, other| capital(one) == capital(other)),
        Folding::FullAsciiApart => fold_where(set, |one, other| one.is_ascii() == other.is_ascii()),
    }
}

/// `set`, and those variants of its letters that `is_same` keeps.
fn fold_where(set: &LetterSet, is_same: fn(char, char) -> bool) -> LetterSet {
    let added = unicode::fold(set).difference(set);
    let is_kept = |&new: &char| {
        unicode::case_variants(new)
            .into_iter()
            .any(|old| set.contains(old.into()) && is_same(old, new))
    };
    set.union(&added.letters().filter_map(char::from_u32).filter(is_kept).map(u32::from).collect())
}

/// ECMAScript's Canonicalize without the flag `u`.
fn capital(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    match (capitals.next(), capitals.next()) {
        (Some(only), None) if letter.len_utf16() == 1 && only.is_ascii() == letter.is_ascii() => {
            only
        }
        _ => letter,
    }
}
