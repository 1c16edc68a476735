//! The letters of `[:alpha:]` and its kin, in ASCII and past it.

use rederive_oracle::{LetterSet, Unit};

use super::Reader;
use super::class::listed;
use super::named::{horizontal_space, space_letters};
use crate::dialect::axes::{CaselessNames, Digit, PosixClasses, Space, Word};
use crate::dialect::construct::Construct;
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::Result;
use crate::pattern::tree::Flag;
use crate::unicode;

impl Reader<'_> {
    pub(super) fn posix(&mut self, name: &'static str, negated: bool) -> Result<LetterSet> {
        let (caseless, names) = (self.flags.has(Flag::IgnoreCase), self.axes().caseless_names);
        if let Some(set) = self.defined_class(|| Some(Construct::Posix(name)))? {
            return self.negate_if(negated, set);
        }
        let widens =
            caseless && matches!(names, CaselessNames::Widen | CaselessNames::WidenCategories);
        let set = match (self.wide(name, widens)?, names) {
            (set, CaselessNames::FoldFirst) => {
                self.fold(set.unwrap_or_else(|| posix_letters(name)))
            }
            (Some(set), _) => set,
            (None, _) if caseless && names != CaselessNames::Unchanged => {
                unicode::fold_ascii(&posix_letters(name))
            }
            (None, _) => posix_letters(name),
        };
        self.negate_if(negated, set)
    }

    /// `None` where the class stays in ASCII. If it `widens`, a class of one case has all cases.
    fn wide(&mut self, name: &str, widens: bool) -> Result<Option<LetterSet>> {
        use PosixClasses::*;
        let (style, word, space) = (self.axes().posix_classes, self.axes().word, self.axes().space);
        let by_category = matches!(style, Pcre | OldPcre);
        let as_listed = by_category && self.has(Quirk::PosixClassesAsListed);
        Ok(Some(match (name, style) {
            (_, Ascii) | ("ascii", _) | ("xdigit", OldPcre | Oniguruma | Onigmo) => {
                return Ok(None);
            }
            ("digit" | "xdigit", PythonRegex) => return Ok(None),
            ("alnum", PythonRegex) => self.tables(&["Alphabetic"]).union(&posix_letters("digit")),
            ("punct", PythonRegex) => {
                self.tables(&["P", "S"]).difference(&self.tables(&["Alphabetic"]))
            }
            ("word", Onigmo) => self.word(Word::Alphabetic, false)?,
            ("digit", Oniguruma) if self.axes().digit == Digit::Ascii => {
                return Ok(None);
            }
            ("word", Pcre | OldPcre | Oniguruma) => self.word(word, false)?,
            ("word", _) => self.word(Word::Unicode, false)?,
            ("space", Pcre | OldPcre | Oniguruma) => space_letters(space),
            ("space", _) => space_letters(Space::Unicode),
            ("blank", Pcre | OldPcre) => horizontal_space().union(&listed("\u{180E}")),
            ("blank", _) => horizontal_space(),
            ("digit", _) => self.tables(&["Nd"]),
            ("cntrl", _) => self.tables(&["Cc"]),
            ("xdigit", Java) => self.tables(&["Nd", "Hex_Digit"]),
            ("xdigit", _) => self.tables(&["Hex_Digit"]),
            ("alpha", _) => self.tables(if by_category { &["L"] } else { &["Alphabetic"] }),
            ("alnum", _) => {
                self.tables(if by_category { &["L", "N"] } else { &["Alphabetic", "Nd"] })
            }
            ("lower" | "upper", _) if widens && as_listed => self.tables(&["Lu", "Ll", "Lt"]),
            ("lower" | "upper", _) if widens && !by_category => self.tables(&["Cased"]),
            ("lower", _) => self.tables(if by_category { &["Ll"] } else { &["Lowercase"] }),
            ("upper", _) => self.tables(if by_category { &["Lu"] } else { &["Uppercase"] }),
            ("punct", Oniguruma) => self.tables(&["P", "S"]),
            ("punct", Java) => self.tables(&["P"]),
            ("punct", _) => self.tables(&["P"]).union(&posix_letters("punct")),
            ("graph", Pcre | OldPcre) => {
                let unseen = listed("\u{61C}\u{180E}\u{2066}\u{2067}\u{2068}\u{2069}");
                self.tables(&["L", "M", "N", "P", "S", "Cf"]).difference(&unseen)
            }
            (_, Pcre | OldPcre) if as_listed => {
                self.wide("graph", false)?.unwrap_or_default().union(&self.tables(&["Zs"]))
            }
            (_, Pcre | OldPcre) => {
                let unseen = listed("\u{61C}\u{2066}\u{2067}\u{2068}\u{2069}");
                self.tables(&["L", "M", "N", "P", "S", "Cf", "Zs"]).difference(&unseen)
            }
            ("graph", _) => {
                Unit::Char.alphabet().difference(&self.tables(&["White_Space", "Cc", "Cn"]))
            }
            // What is left is `print`: the graphic letters, and the spaces that end no line.
            _ => Unit::Char.alphabet().difference(&self.tables(&["Zl", "Zp", "Cc", "Cn"])),
        }))
    }

    fn tables(&mut self, names: &[&str]) -> LetterSet {
        let tables = names.iter().filter_map(|name| unicode::find(&["gc", "binary"], name));
        tables.fold(LetterSet::empty(), |all, table| all.union(&self.table(table, false, false)))
    }
}

pub(super) fn posix_letters(name: &str) -> LetterSet {
    // The first and last letter of each range.
    let ends: &[u8] = match name {
        "alpha" => b"AZaz",
        "digit" => b"09",
        "lower" => b"az",
        "upper" => b"AZ",
        "alnum" => b"09AZaz",
        "word" => b"09AZ__az",
        "space" => b"\t\r  ",
        "blank" => b"\t\t  ",
        "punct" => b"!/:@[`{~",
        "xdigit" => b"09AFaf",
        "ascii" => b"\0\x7F",
        "cntrl" => b"\0\x1F\x7F\x7F",
        "graph" => b"!~",
        "print" => b" ~",
        _ => unreachable!("a tree holds only the names of POSIX_NAMES"),
    };
    LetterSet::from_ranges(ends.chunks(2).map(|range| (range[0].into(), range[1].into())))
}
