//! The letters of the classes that have names: `\w`, `\h` and `\p{Greek}`.

use rederive_oracle::{LetterSet, Unit};

use super::Reader;
use super::class::NEEDS_UNICODE;
use super::posix::posix_letters;
use crate::dialect::axes::{Axes, CaselessNames, Digit, Space, Word};
use crate::dialect::construct::Construct;
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, invalid, unsupported};
use crate::pattern::syntax::Properties;
use crate::pattern::tree::{Flag, PerlClass, PerlKind, Property};
use crate::unicode::{self, Table};

impl Reader<'_> {
    pub(super) fn perl(&mut self, class: &PerlClass) -> Result<LetterSet> {
        let (&Axes { word, digit, space, .. }, negated) = (self.axes(), class.negated);
        if let Some(set) = self.defined_class(|| Some(Construct::Perl(class.kind)))? {
            return self.negate_if(negated, set);
        }
        let ascii = self.unit() == Unit::Byte;
        let set = match class.kind {
            PerlKind::Word => return self.word(word, negated),
            PerlKind::Digit if ascii || digit == Digit::Ascii => {
                // POSIX has no `\D`; it is written as a negated bracket.
                let digits = posix_letters("digit");
                if negated { self.with_posix_newline(digits) } else { digits }
            }
            PerlKind::Digit => return Ok(self.table(&unicode::DIGIT, false, negated)),
            PerlKind::Space => space_letters(if ascii { Space::Ascii } else { space }),
            PerlKind::Horizontal => horizontal_space().union(&LetterSet::one(0x180E)),
            PerlKind::Vertical => vertical_space(),
            PerlKind::Hex => posix_letters("xdigit"),
        };
        self.negate_if(negated, set)
    }

    pub(super) fn word(&mut self, word: Word, negated: bool) -> Result<LetterSet> {
        let table = match if self.unit() == Unit::Byte { Word::Ascii } else { word } {
            Word::Ascii => return self.negate_if(negated, posix_letters("word")),
            Word::FoldedAscii => {
                let set = self.fold(posix_letters("word"));
                return self.negate_if(negated, set);
            }
            Word::Alphabetic => {
                let set = self.alphabetic_word();
                return self.negate_if(negated, set);
            }
            Word::Unicode => &unicode::WORD,
            Word::LettersNumbers => &unicode::LETTERS_NUMBERS,
            Word::LettersNumbersMarks => &unicode::LETTERS_NUMBERS_MARKS,
            Word::LettersDigits => &unicode::LETTERS_DIGITS,
        };
        Ok(self.table(table, false, negated))
    }

    pub(super) fn property(&mut self, property: &Property) -> Result<LetterSet> {
        if self.unit() == Unit::Byte {
            return invalid(NEEDS_UNICODE);
        }
        let Some((table, unequal)) = unicode::lookup(&property.query) else {
            return invalid("an unknown Unicode property");
        };
        if table.kind == "bc" {
            if self.outer.syntax().properties == Properties::Rust && !self.is_in_file {
                return invalid("an unknown Unicode property");
            }
            let unassigned = unicode::HAS_BIDI_CLASS.set(false, true).clone();
            self.leave_out(unassigned, "the bidirectional class of an unassigned character");
        }
        if !self.is_in_file && !unicode::is_in_version(table, self.axes().unicode.0) {
            return unsupported("a Unicode property newer than the engine");
        }
        let negated = property.negated != unequal;
        let construct = || Some(Construct::Property(table.kind, Some(table.long_name())));
        match self.defined_class(construct)? {
            Some(set) => self.negate_if(negated, set),
            None if self.flags.has(Flag::IgnoreCase) => self.caseless_property(table, negated),
            None => Ok(self.table(table, false, negated)),
        }
    }

    pub(super) fn caseless_property(
        &mut self,
        table: &'static Table,
        negated: bool,
    ) -> Result<LetterSet> {
        use CaselessNames::*;
        let table = match (self.axes().caseless_names, table.short_name()) {
            (FoldFirst, _) => return Ok(self.table(table, true, negated)),
            (WholeClass, _) => {
                self.rely_on(table, true);
                let folded = self.fold_with_strings(table.letters(), negated)?;
                if table.letters().letters().all(|letter| letter < 0x80) {
                    self.leave_out_folds_across_ascii(table.letters(), &folded);
                }
                return self.negate_if(negated, folded);
            }
            (NegateFirst, _) if !negated => return Ok(self.table(table, true, false)),
            (NegateFirst, _) => {
                self.rely_on(table, true);
                return Ok(self.fold(table.set(false, true).clone()));
            }
            (Widen, "Lt") if !self.has(Quirk::TitlecaseWidens) => {
                return unsupported(r"\p{Lt} under the i flag");
            }
            (Widen | WidenCategories, "Lu" | "Ll" | "Lt") => &unicode::CASED_LETTER,
            (Widen, "Upper" | "Lower") if table.kind == "binary" => &unicode::CASED,
            _ => table,
        };
        Ok(self.table(table, false, negated))
    }

    pub(super) fn table(
        &mut self,
        table: &'static Table,
        folded: bool,
        negated: bool,
    ) -> LetterSet {
        self.rely_on(table, folded);
        if folded {
            self.rely_on(&unicode::FOLDING, false);
        }
        table.set(folded, negated).clone()
    }
}

pub(super) fn vertical_space() -> LetterSet {
    LetterSet::from_ranges([(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)])
}

pub(super) fn horizontal_space() -> LetterSet {
    unicode::WHITE_SPACE.letters().difference(&vertical_space())
}

pub(super) fn space_letters(space: Space) -> LetterSet {
    let unicode = || unicode::WHITE_SPACE.letters();
    match space {
        Space::AsciiWithoutVerticalTab => "\t\n\x0C\r ".chars().map(u32::from).collect(),
        Space::Ascii => posix_letters("space"),
        Space::Unicode => unicode().clone(),
        Space::Python => unicode().union(&LetterSet::range(0x1C, 0x1F)),
        Space::Pcre => unicode().union(&LetterSet::one(0x180E)),
        Space::Javascript => unicode().symmetric_difference(&[0x85, 0xFEFF].into_iter().collect()),
    }
}
