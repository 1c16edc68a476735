//! Assertions, as tests on what lies either side of a position.

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, LetterSet, Test, Unit};

use super::Reader;
use super::class::{in_unit, listed};
use crate::dialect::axes::{Lines, Newline, Word};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::Result;
use crate::pattern::tree::{Assertion, Flag, PerlClass, PerlKind};

const JAVA_TERMINATORS: &str = "\n\r\u{85}\u{2028}\u{2029}";

impl Reader<'_> {
    pub(super) fn assertion(&mut self, assertion: Assertion) -> Result<Tree> {
        use Assertion::*;
        if assertion == Caret
            && self.flags.has(Flag::MultiLine)
            && self.has(Quirk::SkipsInvalidUtf8)
        {
            self.leave_out(listed("\u{FFFD}"), "whether a line starts at invalid UTF-8");
        }
        if let Some(edge) = self.line_edge(assertion) {
            return Ok(edge);
        }
        let multi_line = self.flags.has(Flag::MultiLine);
        // Where these are spelled by look-around, it is `\w` that they look at.
        let edge = self.axes().word;
        Ok(Tree::Test(match assertion {
            Caret if multi_line => self.line_start(),
            Dollar if multi_line => self.outside_crlf(Test::line_end(&self.terminators())),
            Caret | TextStart => Test::Start,
            Dollar => self.last_line_end(),
            TextEnd => Test::End,
            FinalLineEnd => self.final_line_end(),
            SearchStart => return Ok(Tree::SearchStart),
            WordBoundary => Test::word_boundary(&self.word_letters(self.axes().boundary)?),
            NotWordBoundary => self.not_word_boundary()?,
            WordStart | WordStartAngle => Test::word_start(&self.word_letters(edge)?),
            WordEnd | WordEndAngle => Test::word_end(&self.word_letters(edge)?),
            WordStartHalf | WordEndHalf => {
                self.changes_machine = true;
                let word = self.word_letters(edge)?;
                let minds_invalid = self.unit() == Unit::Char && !self.has(Quirk::SkipsInvalidUtf8);
                match (assertion, minds_invalid) {
                    (WordStartHalf, true) => Test::word_start_half(&word),
                    (WordStartHalf, false) => !Test::Previous(word),
                    (_, true) => Test::word_end_half(&word),
                    (_, false) => !Test::Next(word),
                }
            }
        }))
    }

    /// The letters that end a line.
    pub(super) fn terminators(&self) -> Class {
        let letters = match self.axes().lines {
            Lines::Javascript => "\n\r\u{2028}\u{2029}",
            Lines::Java => JAVA_TERMINATORS,
            _ if self.axes().newline != Newline::Lf => self.axes().newline.letters(),
            _ if self.flags.has(Flag::Crlf) => "\n\r",
            _ => return in_unit(Unit::Byte, LetterSet::one(self.options.line_terminator.into())),
        };
        Class::chars(listed(letters))
    }

    fn outside_crlf(&self, test: Test) -> Test {
        let crlf_is_one = self.flags.has(Flag::Crlf) || self.axes().lines == Lines::Java;
        if crlf_is_one { test.outside_crlf() } else { test }
    }

    fn line_start(&self) -> Test {
        let test = self.outside_crlf(Test::line_start(&self.terminators()));
        match self.axes().lines {
            Lines::Perl => Test::Any(vec![Test::Start, Test::All(vec![test, !Test::End])]),
            Lines::Java | Lines::JavaUnix => Test::All(vec![test, !Test::End]),
            _ => test,
        }
    }

    /// `$` without the `m` flag.
    fn last_line_end(&self) -> Test {
        match self.axes().lines {
            Lines::Lf | Lines::Javascript | Lines::Posix => Test::End,
            Lines::Python | Lines::Perl | Lines::Java | Lines::JavaUnix => self.final_line_end(),
        }
    }

    /// The end, or before a terminator that ends the haystack.
    fn final_line_end(&self) -> Test {
        let before = |rest: &str| Test::Rest(rest.into());
        match self.axes().lines {
            Lines::Java => {
                let mut places = vec![Test::End, before("\r\n")];
                places.extend(JAVA_TERMINATORS.chars().map(|last| before(&last.to_string())));
                Test::Any(places).outside_crlf()
            }
            _ => {
                let newlines = self.axes().newline.words().map(|word| before(&word));
                Test::Any([Test::End].into_iter().chain(newlines).collect())
            }
        }
    }

    fn not_word_boundary(&mut self) -> Result<Test> {
        let word = self.word_letters(self.axes().boundary)?;
        if self.unit() == Unit::Byte || (!self.options.utf8 && self.has(Quirk::SkipsInvalidUtf8)) {
            return Ok(!Test::word_boundary(&word));
        }
        Ok(Test::not_word_boundary(&word))
    }

    fn word_letters(&mut self, word: Word) -> Result<Class> {
        // Where both keys name one class, `\b` goes by `\w`, as the file may define it.
        if word == self.axes().word {
            return self
                .perl(&PerlClass { kind: PerlKind::Word, negated: false })
                .map(Class::chars);
        }
        self.word(word, false).map(Class::chars)
    }
}
