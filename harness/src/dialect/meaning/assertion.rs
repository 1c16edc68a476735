//! Assertions, as tests on what lies either side of a position.

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, LetterSet, Test, Unit};

use super::Reader;
use super::class::in_unit;
use crate::dialect::axes::{Lines, Newline, Word};
use crate::dialect::quirk::Quirk;
use crate::dialect::translation::{Result, unsupported};
use crate::pattern::tree::{Assertion, Flag};
use crate::unicode;

const JAVA_TERMINATORS: &str = "\n\r\u{85}\u{2028}\u{2029}";

impl Reader<'_> {
    pub(super) fn assertion(&mut self, assertion: Assertion) -> Result<Tree> {
        use Assertion::*;
        if assertion == Caret
            && self.flags.has(Flag::MultiLine)
            && self.has(Quirk::SkipsInvalidUtf8)
        {
            let is_invalid = |letter| letter == char::REPLACEMENT_CHARACTER;
            self.leave_out(is_invalid, "whether a line starts at invalid UTF-8");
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
            FinalLineEnd if self.has(Quirk::FinalLineEndSkipsAll) => {
                let mut breaks = vec![Tree::char('\n')];
                breaks.extend(self.flags.has(Flag::Crlf).then(|| Tree::char('\r')));
                let rest = Tree::Concat(vec![Tree::Alt(breaks).star(), Tree::Test(Test::End)]);
                return Ok(rederive_oracle::search::Look::ahead(rest).into());
            }
            FinalLineEnd => self.final_line_end(),
            SearchStart => return Ok(Tree::SearchStart),
            WordBoundary => Test::word_boundary(&self.boundary_letters()?),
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
        Class::chars(letters.chars().map(u32::from).collect())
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
    pub(super) fn final_line_end(&self) -> Test {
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
        let word = self.boundary_letters()?;
        if self.unit() == Unit::Byte {
            if self.options.utf8 && self.has(Quirk::NoAsciiNotBoundaryInText) {
                return unsupported(r"(?-u:\B) where matches must be UTF-8");
            }
            return Ok(!Test::word_boundary(&word));
        }
        if !self.options.utf8 && self.has(Quirk::SkipsInvalidUtf8) {
            return Ok(!Test::word_boundary(&word));
        }
        self.has_not_boundary = true;
        let test = Test::not_word_boundary(&word);
        if self.has(Quirk::NotBoundaryNeedsText) {
            return Ok(Test::All(vec![test, !Test::All(vec![Test::Start, Test::End])]));
        }
        Ok(test)
    }

    fn boundary_letters(&mut self) -> Result<Class> {
        if self.has(Quirk::MarksJoinWords) {
            let is_mark = |c: char| unicode::NONSPACING_MARK.letters().contains(c.into());
            self.leave_out(is_mark, r"\b beside a nonspacing mark");
            self.rely_on(&unicode::NONSPACING_MARK, false);
        }
        self.word_letters(self.axes().boundary)
    }

    fn word_letters(&mut self, word: Word) -> Result<Class> {
        self.mind_locale();
        self.word(word, false).map(Class::chars)
    }
}
