//! Moving through the text.

use super::Flaw;
use super::{Kind, Parser, PatternError, Result};
use crate::pattern::syntax::{ControlEscapes, Form, Spaces};

impl<'a> Parser<'a> {
    pub(super) fn has(&self, form: Form) -> bool {
        self.syntax.has(form)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let letter = self.peek()?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    /// Eats `text` if the syntax has `form`.
    pub(super) fn eat_form(&mut self, form: Form, text: &str) -> bool {
        self.has(form) && self.eat(text)
    }

    /// Up to `most` letters that pass `test`.
    pub(super) fn take(&mut self, most: usize, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len: usize = rest.chars().take(most).take_while(|&c| test(c)).map(char::len_utf8).sum();
        self.at += len;
        &rest[..len]
    }

    pub(super) fn digits(&mut self, most: usize, radix: u32) -> &'a str {
        self.take(most, |letter| letter.is_digit(radix))
    }

    /// The text before the next `end`, which is eaten too.
    pub(super) fn until(&mut self, end: char) -> Result<&'a str> {
        let Some((inside, _)) = self.rest().split_once(end) else {
            return self.invalid(Flaw::UnclosedName, format!("no closing `{end}`"));
        };
        self.at += inside.len() + end.len_utf8();
        Ok(inside)
    }

    /// Passes what the `x` flag skips.
    pub(super) fn skip_spaces(&mut self) {
        let spaces = self.syntax.spaces;
        let is_space = |letter: char| match spaces {
            Spaces::Ascii => matches!(letter, '\t'..='\r' | ' '),
            Spaces::Ruby => matches!(letter, '\t' | '\n' | '\x0C' | '\r' | ' '),
            Spaces::Plain => matches!(letter, '\t' | '\n' | '\r' | ' '),
            Spaces::Pattern => {
                "\t\n\x0B\x0C\r \u{85}\u{200E}\u{200F}\u{2028}\u{2029}".contains(letter)
            }
            Spaces::Rust => letter.is_whitespace(),
        };
        while self.scope.verbose && !self.quoting {
            self.take(usize::MAX, is_space);
            if !self.eat("#") {
                return;
            }
            self.take(usize::MAX, |letter| letter != '\n');
        }
    }

    /// The same, where only Rust's syntax does so: inside an escape or a group's opener.
    pub(super) fn skip_inner_spaces(&mut self) {
        if self.syntax.spaces == Spaces::Rust {
            self.skip_spaces();
        }
    }

    /// Eats a `\Q` or a `\E`.
    pub(super) fn eat_quote_mark(&mut self) -> bool {
        let opens = !self.quoting && self.eat(r"\Q");
        let found = opens || ((self.quoting || self.has(Form::StrayQuoteEnd)) && self.eat(r"\E"));
        self.quoting = if found { opens } else { self.quoting };
        found
    }

    pub(super) fn error(&self, kind: Kind, cause: impl Into<String>, at: usize) -> PatternError {
        let is_gap = |it: char| it == '#' || (self.scope.verbose && it.is_whitespace());
        let is_loose = self.has(Form::LooseSpaces) && self.text.contains(is_gap);
        // Java takes `\Q` out before it parses, even from the middle of an escape.
        let is_loose = is_loose
            || (self.syntax.control_escapes == ControlEscapes::Java && self.text.contains(r"\Q"));
        let kind = if is_loose && kind != Kind::Limit { Kind::Unsupported } else { kind };
        PatternError::new(kind, cause, self.text, at)
    }

    /// An error in the item that is being read.
    pub(super) fn invalid<T>(&self, flaw: Flaw, cause: impl Into<String>) -> Result<T> {
        Err(self.error(Kind::Invalid(flaw), cause, self.item))
    }

    pub(super) fn unsupported<T>(&self, construct: &str) -> Result<T> {
        Err(self.error(Kind::Unsupported, construct, self.item))
    }

    pub(super) fn allow_depth(&self, depth: u32) -> Result<()> {
        if depth <= self.nest_limit {
            return Ok(());
        }
        let cause = format!("nesting deeper than the limit of {}", self.nest_limit);
        Err(self.error(Kind::Limit, cause, self.item))
    }
}
