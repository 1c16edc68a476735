//! The letters that literals, dots and bracketed classes match.
//!
//! Each item is folded on its own. Unions, set operations and negation keep a set closed under
//! folding, so that is the same as folding the whole before each of them.

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, LetterSet, Unit};

use super::Reader;
use crate::dialect::axes::{CaselessNames, Lines, Newline};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, invalid, unsupported};
use crate::pattern::tree::*;
use crate::unicode;

const NOT_UTF8: &str = "the pattern can match invalid UTF-8";
pub(super) const NEEDS_UNICODE: &str = "a Unicode class where the u flag is off";

impl Reader<'_> {
    /// What classes are made of here.
    pub(super) fn unit(&self) -> Unit {
        let unicode = self.flags.has(Flag::Unicode) || self.has(Quirk::IgnoresUnicodeFlag);
        if unicode { Unit::Char } else { Unit::Byte }
    }

    pub(super) fn class(&self, set: LetterSet) -> Tree {
        Tree::Class(in_unit(self.unit(), set))
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> Result<Class> {
        self.check_spelling(literal)?;
        let set = LetterSet::one(literal.letter.into());
        if self.unit() == Unit::Byte && !literal.names_byte() {
            return Ok(Class::chars(set));
        }
        let set = self.keep_utf8(set)?;
        Ok(in_unit(self.unit(), self.fold(set)))
    }

    pub(super) fn dot(&self, dot_all: bool) -> Result<Tree> {
        let (unit, terminator) = (self.unit(), self.options.line_terminator);
        if self.options.utf8 && (unit == Unit::Byte || !terminator.is_ascii()) {
            return invalid(NOT_UTF8);
        }
        let posix = self.axes().lines == Lines::Posix;
        if dot_all && posix && self.flags.has(Flag::MultiLine) {
            return unsupported("the flags s and m together");
        }
        if dot_all || (posix && !self.flags.has(Flag::MultiLine)) {
            return Ok(Tree::Class(Class { unit, set: unit.alphabet() }));
        }
        if self.axes().newline == Newline::Crlf {
            return Ok(self.dot_outside_crlf());
        }
        let terminators = self.terminators();
        if unit == Unit::Char && terminators.unit == Unit::Byte {
            return invalid("a Unicode dot with a line terminator outside ASCII");
        }
        Ok(Tree::Class(Class { unit, set: terminators.set }.complement()))
    }

    pub(super) fn bracket(&mut self, bracket: &Bracket) -> Result<LetterSet> {
        let names = self.axes().caseless_names;
        if self.flags.has(Flag::IgnoreCase)
            && matches!(names, CaselessNames::WholeBracket | CaselessNames::WholeClass)
        {
            return self.bracket_folded_whole(bracket);
        }
        let set = self.set(&bracket.set)?;
        if bracket.negated { self.negate_if(true, self.with_posix_newline(set)) } else { Ok(set) }
    }

    /// What a negated bracket excludes: under `REG_NEWLINE`, `\n` too.
    pub(super) fn with_posix_newline(&self, listed: LetterSet) -> LetterSet {
        let excluded = self.axes().lines == Lines::Posix && self.flags.has(Flag::MultiLine);
        if excluded { listed.union(&LetterSet::one('\n'.into())) } else { listed }
    }

    pub(super) fn set(&mut self, set: &ClassSet) -> Result<LetterSet> {
        match set {
            ClassSet::Union(items) => self.union(items),
            ClassSet::Operation(left, operator, right) => {
                let (left, right) = (self.set(left)?, self.union(right)?);
                Ok(match operator {
                    SetOperator::Intersection => left.intersection(&right),
                    SetOperator::Difference => left.difference(&right),
                    SetOperator::SymmetricDifference => left.symmetric_difference(&right),
                })
            }
        }
    }

    fn union(&mut self, items: &[ClassItem]) -> Result<LetterSet> {
        let (mut ranges, mut named) = (Vec::new(), LetterSet::empty());
        for item in items {
            match item {
                ClassItem::Literal(only) => ranges.push((self.member(only)?, only.letter.into())),
                ClassItem::Range(low, high) => ranges.push((self.member(low)?, self.member(high)?)),
                ClassItem::Posix { name, negated } => {
                    named = named.union(&self.posix(name, *negated)?);
                }
                ClassItem::Perl(class) => named = named.union(&self.perl(class)?),
                ClassItem::Property(class) => {
                    let set = self.property(class)?;
                    self.empty_classes
                        .extend(set.is_empty().then(|| std::ptr::from_ref(item).cast()));
                    named = named.union(&set);
                }
                ClassItem::Bracket(class) => named = named.union(&self.bracket(class)?),
                ClassItem::Strings(strings) => {
                    for string in strings {
                        if let [only] = &string[..] {
                            ranges.push((self.member(only)?, only.letter.into()));
                        }
                    }
                }
            }
        }
        if ranges.is_empty() {
            return Ok(named);
        }
        let spans_surrogates = ranges.iter().any(|&(low, high)| low < 0xD800 && high > 0xDFFF);
        let mut listed = LetterSet::from_ranges(ranges);
        if spans_surrogates {
            listed = listed.intersection(&Unit::Char.alphabet());
        }
        let listed = self.keep_utf8(listed)?;
        Ok(named.union(&self.fold(listed)))
    }

    fn member(&self, literal: &Literal) -> Result<u32> {
        self.check_spelling(literal)?;
        if self.unit() == Unit::Byte && !literal.names_byte() {
            return invalid(NEEDS_UNICODE);
        }
        Ok(literal.letter.into())
    }

    fn check_spelling(&self, literal: &Literal) -> Result<()> {
        let letter = literal.letter;
        self.check_letter(letter)?;
        if !self.flags.has(Flag::IgnoreCase) {
            return Ok(());
        }
        if self.folds_fully() && unicode::EXPANDING.letters().contains(letter.into()) {
            return unsupported(
                "a character that full case folding expands, in a class or a look-behind",
            );
        }
        Ok(())
    }

    pub(super) fn negate_if(&self, negated: bool, set: LetterSet) -> Result<LetterSet> {
        if negated { self.keep_utf8(self.unit().alphabet().difference(&set)) } else { Ok(set) }
    }

    pub(super) fn keep_utf8(&self, set: LetterSet) -> Result<LetterSet> {
        if self.options.utf8 && self.unit() == Unit::Byte && !is_ascii(&set) {
            return invalid(NOT_UTF8);
        }
        Ok(set)
    }
}

pub(super) fn listed(letters: &str) -> LetterSet {
    letters.chars().map(u32::from).collect()
}

/// Every character after `last`.
pub(super) fn past(last: char) -> LetterSet {
    Unit::Char.alphabet().difference(&LetterSet::range(0, last.into()))
}

pub(super) fn is_ascii(set: &LetterSet) -> bool {
    set.ranges().last().is_none_or(|&(_, high)| high < 0x80)
}

/// ASCII reads the same in both units, and one unit throughout makes for smaller automata.
pub(super) fn in_unit(unit: Unit, set: LetterSet) -> Class {
    Class { unit: if is_ascii(&set) { Unit::Char } else { unit }, set }
}
