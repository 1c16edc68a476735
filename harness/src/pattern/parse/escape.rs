//! All that starts with a backslash, other than the ways to spell a letter by number.

use super::Flaw;
use super::{Parser, Result};
use crate::pattern::syntax::{
    Brackets, ControlEscapes, DigitEscapes, Form, Needless, Properties, property,
};
use crate::pattern::tree::*;

pub(super) enum Escape {
    /// A code point, which may be a surrogate.
    Letter(u32, Spelling),
    Class(ClassItem),
    /// What no class can hold.
    Other(Node),
}

const LETTERS: [(char, Form, char, Spelling); 7] = [
    ('n', Form::Newline, '\n', Spelling::Plain),
    ('t', Form::Newline, '\t', Spelling::Plain),
    ('r', Form::Newline, '\r', Spelling::Plain),
    ('f', Form::Newline, '\x0C', Spelling::Plain),
    ('a', Form::Bell, '\x07', Spelling::Plain),
    ('v', Form::VerticalTab, '\x0B', Spelling::Plain),
    ('e', Form::Escape, '\x1B', Spelling::Mnemonic),
];

const CLASSES: [(char, Form, PerlKind); 6] = [
    ('d', Form::Digit, PerlKind::Digit),
    ('s', Form::Word, PerlKind::Space),
    ('w', Form::Word, PerlKind::Word),
    ('h', Form::HorizontalSpace, PerlKind::Horizontal),
    ('v', Form::VerticalSpace, PerlKind::Vertical),
    ('h', Form::HexDigit, PerlKind::Hex),
];

const ASSERTIONS: [(char, Form, Assertion); 12] = [
    ('B', Form::Word, Assertion::NotWordBoundary),
    ('A', Form::TextStart, Assertion::TextStart),
    ('z', Form::TextEnd, Assertion::TextEnd),
    ('Z', Form::CapitalTextEnd, Assertion::TextEnd),
    ('Z', Form::FinalLineEnd, Assertion::FinalLineEnd),
    ('`', Form::GnuAnchors, Assertion::TextStart),
    ('\'', Form::GnuAnchors, Assertion::TextEnd),
    ('<', Form::WordAngles, Assertion::WordStartAngle),
    ('>', Form::WordAngles, Assertion::WordEndAngle),
    ('m', Form::WordLetters, Assertion::WordStart),
    ('M', Form::WordLetters, Assertion::WordEnd),
    ('G', Form::SearchStart, Assertion::SearchStart),
];

impl Parser<'_> {
    /// After a backslash.
    pub(super) fn escape(&mut self, in_class: bool) -> Result<Escape> {
        self.item = self.at - 1;
        let Some(name) = self.next() else {
            return self.invalid(Flaw::UnfinishedEscape, "incomplete escape sequence at the end");
        };
        if let Some(it) = LETTERS.iter().find(|it| it.0 == name && self.has(it.1)) {
            return Ok(Escape::Letter(it.2.into(), it.3));
        }
        if let Some(it) =
            CLASSES.iter().find(|it| it.0 == name.to_ascii_lowercase() && self.has(it.1))
        {
            let class = PerlClass { kind: it.2, negated: name.is_ascii_uppercase() };
            return Ok(Escape::Class(ClassItem::Perl(class)));
        }
        if in_class && name == 'g' && self.has(Form::ReferenceG) {
            return Ok(Escape::Letter(name.into(), Spelling::Plain));
        }
        let is_lenient = self.syntax.needless_escapes == Needless::Anything;
        // PCRE2 refuses it or reads a plain `k`, by the release, and its manual does not say which.
        if in_class && name == 'k' && self.has(Form::ReferenceG) && !is_lenient {
            return self.unsupported(r"\k in a class");
        }
        let after = self.at;
        let found = match name {
            'b' if in_class && self.has(Form::Backspace) => {
                Some(Escape::Letter(8, Spelling::Mnemonic))
            }
            'p' | 'P' => self.property(name == 'P')?.map(Escape::Class),
            'q' if in_class && self.eat_form(Form::Strings, "{") => {
                Some(Escape::Class(self.strings()?))
            }
            '0'..='9' => self.digit_escape(in_class)?,
            _ => self.numbered_letter(name, in_class)?,
        };
        if let Some(escape) = found {
            return Ok(escape);
        }
        self.at = after;
        // In a class, these are needless escapes where any letter may have one, and else errors.
        if !(in_class
            && (is_lenient || (!name.is_alphabetic() && self.syntax.brackets != Brackets::Rust)))
            && let Some(node) = self.construct(name)?
        {
            return Ok(Escape::Other(node));
        }
        self.at = after;
        self.needless(name, in_class)
    }

    fn construct(&mut self, name: char) -> Result<Option<Node>> {
        if matches!(name, 'b' | 'B') && self.has_segment_braces() {
            return self.unsupported("a boundary of text segments");
        }
        if let Some(it) = ASSERTIONS.iter().find(|it| it.0 == name && self.has(it.1)) {
            return Ok(Some(Node::Assertion(it.2)));
        }
        let is_it = |token: &&Token| {
            let row = token.row();
            self.has(row.form)
                && row.spellings[0].strip_prefix('\\').is_some_and(|it| it.chars().eq([name]))
        };
        if let Some(&token) = Token::ALL.iter().find(is_it) {
            if name == 'N' && self.is_brace_past_gap()? {
                return self.unsupported(r"white space or a comment between \N and a brace");
            }
            let count =
                self.rest().strip_prefix('{').map(|it| it.split_once('}').unwrap_or(("?", "")).0);
            let is_count = |it: &str| {
                let (least, most) = it.split_once(',').unwrap_or((it, ""));
                !least.is_empty() && least.chars().chain(most.chars()).all(|c| c.is_ascii_digit())
            };
            if name == 'N'
                && self.syntax.control_escapes == ControlEscapes::Perl
                && count.is_some_and(|it| !is_count(it))
            {
                return self.unsupported("a character by its name");
            }
            return Ok(Some(Node::Token(token, None)));
        }
        Ok(Some(match name {
            'b' if self.has(Form::Word) => Node::Assertion(self.word_boundary()?),
            'k' => return self.k_escape(),
            'g' => return self.g_escape(),
            'y' | 'Y' if self.has(Form::Grapheme) && self.has(Form::AnyLetter) => {
                return self.unsupported("a boundary of text segments");
            }
            'C' if self.has(Form::CodeUnit) => return self.unsupported("a single code unit"),
            '<' | '\'' if self.has(Form::BareReference) => {
                return self.unsupported(r"what may be a reference without its \k");
            }
            'L' if self.has(Form::Fuzzy) => return self.unsupported("a named list"),
            _ => return Ok(None),
        }))
    }

    /// Whether the name of a kind of boundary comes next. To Perl, anything in braces is one.
    fn has_segment_braces(&self) -> bool {
        match self.syntax.properties {
            Properties::Perl => self.rest().starts_with('{'),
            Properties::Java => self.rest().starts_with("{g"),
            _ => false,
        }
    }

    /// Whether a `{` comes after something that is skipped. An engine may join it to the escape.
    fn is_brace_past_gap(&mut self) -> Result<bool> {
        let before = (self.at, self.quoting);
        self.skip_ignored()?;
        let is_there = self.at > before.0 && !self.quoting && self.peek() == Some('{');
        (self.at, self.quoting) = before;
        Ok(is_there)
    }

    /// After `\b`.
    fn word_boundary(&mut self) -> Result<Assertion> {
        let start = self.at;
        if self.has(Form::WordBraces) && self.has(Form::LooseSpaces) && self.is_brace_past_gap()? {
            return self.unsupported(r"white space or a comment between \b and a brace");
        }
        let mut name = String::new();
        if self.eat_form(Form::WordBraces, "{") {
            let is_text = !self.rest().starts_with(|it: char| it.is_ascii_alphanumeric());
            if is_text && self.has(Form::BareBrace) {
                return self.unsupported(r"a brace after \b that starts no name and no count");
            }
            self.skip_inner_spaces();
            while let [letter] = self.take(1, |c| c.is_ascii_alphabetic() || c == '-').as_bytes() {
                name.push((*letter).into());
                self.skip_inner_spaces();
            }
        }
        Ok(match (name.as_str(), self.eat("}")) {
            ("", _) => {
                self.at = start;
                Assertion::WordBoundary
            }
            ("start", true) => Assertion::WordStart,
            ("end", true) => Assertion::WordEnd,
            ("start-half", true) => Assertion::WordStartHalf,
            ("end-half", true) => Assertion::WordEndHalf,
            _ => {
                return self.invalid(
                    Flaw::UnknownEscape,
                    "a word boundary is start, end, start-half or end-half",
                );
            }
        })
    }

    /// After `\p` or `\P`.
    fn property(&mut self, mut negated: bool) -> Result<Option<ClassItem>> {
        let style = self.syntax.properties;
        self.skip_inner_spaces();
        let braces = self.eat("{");
        if style == Properties::Absent || !(braces || self.has(Form::ShortProperty)) {
            return Ok(None);
        }
        let mut query = String::new();
        loop {
            self.skip_inner_spaces();
            match self.next() {
                Some('}') if braces => break,
                Some('\\') if !braces => {
                    return self.invalid(Flaw::UnknownEscape, "invalid Unicode character class");
                }
                Some(letter) => query.push(letter),
                None => {
                    return self
                        .invalid(Flaw::UnfinishedEscape, "incomplete escape sequence at the end");
                }
            }
            if !braces {
                break;
            }
        }
        if self.has(Form::CaretProperty) && query.trim_start().starts_with('^') {
            (query, negated) = (query.trim_start()[1..].to_owned(), !negated);
        }
        if style == Properties::Rust {
            return Ok(Some(ClassItem::Property(Property { query, braces, negated })));
        }
        if query.contains(|it: char| it.is_whitespace() && it != ' ')
            || (!braces && style == Properties::PythonRegex && query.contains(char::is_lowercase))
        {
            return self.unsupported("a spelling of a property that not every engine takes");
        }
        match property::read(style, &query, negated) {
            Some(ClassItem::Strings(_)) if !self.has(Form::Strings) => {
                self.invalid(Flaw::BadSet, "a property of strings needs the flag v")
            }
            None => self.unsupported("a Unicode property without a table"),
            item => Ok(item),
        }
    }

    fn needless(&self, letter: char, in_class: bool) -> Result<Escape> {
        let is_allowed = match self.syntax.needless_escapes {
            Needless::AsciiPunctuation => letter.is_ascii() && !letter.is_ascii_alphanumeric(),
            Needless::Punctuation => !letter.is_ascii_alphanumeric(),
            Needless::Special if in_class && self.syntax.brackets == Brackets::Sets => {
                letter.is_ascii_punctuation() && !"\"'_".contains(letter)
            }
            Needless::Special => r"^$\.*+?()[]{}|/".contains(letter) || (in_class && letter == '-'),
            Needless::Anything => true,
        };
        if !is_allowed {
            let flaw = if letter.is_ascii() { Flaw::UnknownEscape } else { Flaw::EscapedNonAscii };
            return self.invalid(flaw, "unrecognized escape sequence");
        }
        let starts_longer = "opPuxNgkCM".contains(letter) && self.has(Form::Plain);
        if starts_longer && self.syntax.digit_escapes != DigitEscapes::Web {
            return self.unsupported("the first letter of a longer escape");
        }
        let is_usual = r"\.+*?()|[]{}^$#&-~".contains(letter)
            || !letter.is_ascii()
            || letter.is_alphanumeric();
        Ok(Escape::Letter(
            letter.into(),
            if is_usual { Spelling::Plain } else { Spelling::Escaped },
        ))
    }
}
