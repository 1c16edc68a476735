//! Writing literals.

use super::{Printer, Result};
use crate::pattern::syntax::{Brackets, ControlEscapes, DigitEscapes, Form, Needless};
use crate::pattern::tree::{Flag, Literal, Spelling, is_visible};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Outside,
    /// In a class, as its first member but not its only one.
    First,
    /// As the last member of a class.
    Last,
    /// Elsewhere in a class.
    Inside,
    /// At either end of a range.
    RangeEnd,
}

/// The letter that names a control letter after a backslash: `n` for a line feed.
pub(crate) fn control_escape(letter: char) -> Option<char> {
    Some(match letter {
        '\x07' => 'a',
        '\t' => 't',
        '\n' => 'n',
        '\x0B' => 'v',
        '\x0C' => 'f',
        '\r' => 'r',
        _ => return None,
    })
}

impl Printer<'_> {
    pub(super) fn literal(&mut self, literal: &Literal, place: Place) -> Result {
        let Literal { letter, spelling } = *literal;
        if letter.len_utf16() == 2 && place != Place::Outside && self.has(Form::CodeUnits) {
            return Err("a character past U+FFFF in a class of code units");
        }
        if place != Place::Outside && !self.has(Form::EscapeInClass) {
            return self.unescaped_member(letter, place);
        }
        if (literal.is_odd() || spelling == Spelling::Bare) && self.odd(literal, place) {
            return Ok(());
        }
        let is_by_name = matches!(
            spelling,
            Spelling::Plain | Spelling::Escaped | Spelling::Quoted | Spelling::Bare
        );
        let extends_number =
            letter.is_ascii_digit() && self.open_number == self.text.len() && self.open_number > 0;
        if is_by_name && letter.is_ascii_alphanumeric() && !extends_number {
            self.text.push(letter);
            return Ok(());
        }
        let named = control_escape(letter).filter(|name| match name {
            'a' => self.has(Form::Bell),
            'v' => self.has(Form::VerticalTab),
            _ => self.has(Form::Newline),
        });
        match named {
            Some(name) if is_by_name => self.write(format_args!(r"\{name}")),
            _ if self.has(Form::Hex2) && (!is_by_name || extends_number || !is_visible(letter)) => {
                self.numbered(literal);
            }
            _ if letter == '\0' => return Err("NUL in a C string"),
            _ if self.takes_backslash(literal, place) => self.write(format_args!(r"\{letter}")),
            _ => self.text.push(letter),
        }
        Ok(())
    }

    /// Writes a member of a class that has no escapes.
    fn unescaped_member(&mut self, letter: char, place: Place) -> Result {
        let is_first = self.text.len() == self.class_start;
        let is_itself = match letter {
            '\0' if !self.has(Form::Hex2) => return Err("NUL in a C string"),
            ']' => is_first,
            '^' => !is_first || self.text.ends_with('^'),
            '-' => place == Place::Last,
            // The members are in an order in which no `.`, `:` or `=` follows a `[`.
            '[' => place != Place::RangeEnd,
            _ => true,
        };
        match "[]^-".contains(letter) && self.has(Form::Collating) {
            true => self.write(format_args!("[.{letter}.]")),
            false if is_itself => self.text.push(letter),
            false => return Err("`[`, `]`, `^` or `-` where a class cannot hold it"),
        }
        Ok(())
    }

    fn takes_backslash(&self, literal: &Literal, place: Place) -> bool {
        let letter = literal.letter;
        let special = match (place, self.syntax.brackets) {
            (Place::Outside, _) if !self.has(Form::EscapeInClass) => r"\.+*?()|[{^$",
            (Place::Outside, _) if self.has(Form::BooleanOperators) => r"\.+*?()|[]{}^$&~_",
            (Place::Outside, _) => r"\.+*?()|[]{}^$",
            (_, Brackets::Rust) => r"\[]^-&~",
            (_, Brackets::Sets) => r"\()[]{}/-|&!#$%*+,.:;<=>?@^`~",
            _ if self.has(Form::EmptyClass) => r"\[]^-",
            // `[:a:]`, `[.a.]` and `[=a=]` look like POSIX, and `&&`, `~~` and `||` like operators.
            _ if self.text.ends_with(['[', '^']) => r"\[]^-&~|:.=",
            _ => r"\[]^-&~|",
        };
        let may_be_needless = match self.syntax.needless_escapes {
            Needless::Special => letter == '/',
            _ if self.has(Form::BareReference) && matches!(letter, '<' | '\'') => false,
            _ => self.has(Form::EscapeInClass),
        };
        special.contains(letter)
            || (self.written.has(Flag::Verbose) && matches!(letter, ' ' | '#'))
            || (literal.spelling == Spelling::Escaped && may_be_needless)
    }

    /// Writes the literal in a spelling that not every syntax has, and returns whether this does.
    fn odd(&mut self, literal: &Literal, place: Place) -> bool {
        let (letter, code) = (literal.letter, u32::from(literal.letter));
        let quote = if place == Place::Outside { Form::Quote } else { Form::QuoteInClass };
        // With 64 groups, `\100` is a reference.
        let is_byte = code < 0x40
            || (self.groups.all.len() < 64
                && code < if self.has(Form::HexBytes) { 0x80 } else { 0x100 });
        let text = match (literal.spelling, self.syntax.digit_escapes) {
            (
                Spelling::Octal,
                DigitEscapes::Absent
                | DigitEscapes::Decimal
                | DigitEscapes::Javascript
                | DigitEscapes::Posix,
            ) => return false,
            (Spelling::Octal, DigitEscapes::Java) if is_byte => format!(r"\0{code:03o}"),
            (Spelling::Octal, _) if is_byte => format!(r"\{code:03o}"),
            (Spelling::OctalBraces, _) if self.has(Form::OctalBraces) => format!(r"\o{{{code:o}}}"),
            (Spelling::Control, _)
                if self.syntax.control_escapes != ControlEscapes::Absent
                    && (1..=26).contains(&code) =>
            {
                format!(r"\c{}", char::from(code as u8 + 0x40))
            }
            (Spelling::Mnemonic, _) if letter == '\x1B' && self.has(Form::Escape) => r"\e".into(),
            (Spelling::Mnemonic, _)
                if letter == '\x08' && place != Place::Outside && self.has(Form::Backspace) =>
            {
                r"\b".into()
            }
            (Spelling::Mnemonic, _) if self.has(Form::NumberedLetter) => {
                format!(r"\N{{U+{code:X}}}")
            }
            (Spelling::Quoted, _)
                if self.has(quote) && self.open_number != self.text.len().max(1) =>
            {
                if self.open_quote == self.text.len().max(1) && !self.text.ends_with(r"\\E") {
                    self.text.truncate(self.text.len() - 2);
                } else {
                    self.push(r"\Q");
                }
                self.write(format_args!(r"{letter}\E"));
                self.open_quote = self.text.len();
                return true;
            }
            (Spelling::Bare, _) if self.may_stand_bare(letter, place) => letter.into(),
            _ => return false,
        };
        self.push(&text);
        true
    }

    fn may_stand_bare(&self, letter: char, place: Place) -> bool {
        let is_flat = matches!(self.syntax.brackets, Brackets::Perl | Brackets::Web)
            && !self.has(Form::NestedClass);
        match (letter, place) {
            (']', Place::Outside) => self.has(Form::BareClosers),
            // It could close a count that a bare `{` opened.
            ('}', Place::Outside) => {
                self.has(Form::BareClosers)
                    && !(self.has(Form::BareBrace) && self.text.contains('{'))
            }
            ('{', Place::Outside) => {
                self.has(Form::BareBrace) && !self.has(Form::Fuzzy) && self.ends_in_plain_letter()
            }
            // Normalizing leaves a member bare only where Rust's brackets take it so.
            (']' | '-' | '^' | '&' | '~', _) if self.syntax.brackets == Brackets::Rust => true,
            (']', Place::First) => is_flat && !self.has(Form::EmptyClass),
            ('-', Place::First) => is_flat,
            ('-' | '^', Place::Last) => is_flat && !self.text.ends_with(['-', '[']),
            _ => false,
        }
    }

    /// Whether the text ends in a letter that no backslash comes before.
    fn ends_in_plain_letter(&self) -> bool {
        let before = self.text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        before.len() < self.text.len() && !before.ends_with('\\')
    }

    /// The escape that is nearest to the literal's spelling.
    fn numbered(&mut self, literal: &Literal) {
        let code = u32::from(literal.letter);
        let fits_byte = code < if self.has(Form::HexBytes) { 0x80 } else { 0x100 };
        let (hex4, hex8) = (self.has(Form::Hex4) && code <= 0xFFFF, self.has(Form::Hex8));
        let has_pairs = self.has(Form::SurrogatePair);
        let text = match literal.spelling {
            Spelling::Hex4 if hex4 => format!(r"\u{code:04X}"),
            Spelling::Hex8 if hex8 => format!(r"\U{code:08X}"),
            Spelling::Hex8 if has_pairs => utf16(literal.letter),
            spelling
                if fits_byte
                    && !matches!(
                        spelling,
                        Spelling::Hex4 | Spelling::Hex8 | Spelling::HexBraces
                    ) =>
            {
                format!(r"\x{code:02X}")
            }
            _ if self.has(Form::HexBraces) => format!(r"\x{{{code:X}}}"),
            _ if self.has(Form::Hex4Braces) => format!(r"\u{{{code:X}}}"),
            _ if hex4 || has_pairs => utf16(literal.letter),
            _ if hex8 => format!(r"\U{code:08X}"),
            _ if fits_byte => format!(r"\x{code:02X}"),
            _ => literal.letter.into(),
        };
        self.push(&text);
    }
}

fn utf16(letter: char) -> String {
    letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!(r"\u{unit:04X}")).collect()
}
