//! Letters that are spelled by number: hexadecimal, octal and control escapes.

use super::Flaw;
use super::escape::Escape;
use super::pointer::Target;
use super::{Parser, Result};
use crate::pattern::syntax::{ControlEscapes, DigitEscapes, Form, Needless};
use crate::pattern::tree::{By, Node, Spelling};

impl Parser<'_> {
    /// After a backslash and `name`. `None` if that starts no such escape.
    pub(super) fn numbered_letter(&mut self, name: char, in_class: bool) -> Result<Option<Escape>> {
        let start = self.at;
        if matches!(name, 'x' | 'u' | 'U') {
            self.skip_inner_spaces();
        }
        let (code, spelling) = match name {
            'x' if self.eat_form(Form::HexBraces, "{") => (self.braced(16)?, Spelling::HexBraces),
            'u' if self.eat_form(Form::Hex4Braces, "{") => (self.braced(16)?, Spelling::HexBraces),
            'U' if self.eat_form(Form::Hex8Braces, "{") => (self.braced(16)?, Spelling::HexBraces),
            'o' if self.eat_form(Form::OctalBraces, "{") => {
                (self.braced(8)?, Spelling::OctalBraces)
            }
            'N' if self.eat_form(Form::NumberedLetter, "{U+") => {
                if self.rest().starts_with([' ', '\t']) {
                    return self.unsupported(r"a blank after \N{U+");
                }
                (self.braced(16)?, Spelling::Mnemonic)
            }
            'N' if self.has(Form::NamedLetter) && self.is_at_name() => {
                return self.unsupported("a character by its name");
            }
            'x' if self.has(Form::ShortHex)
                && (self.has(Form::HexBytes)
                    || self.syntax.digit_escapes != DigitEscapes::Perl)
                && !self.rest().starts_with(|c: char| c.is_ascii_hexdigit()) =>
            {
                return self.unsupported(r"\x without digits");
            }
            'x' if self.has(Form::ShortHex) => {
                let digits = self.digits(2, 16);
                if digits.len() < 2 {
                    self.refuse_digits_apart()?;
                }
                let is_refused = digits.is_empty() && self.has(Form::NoBareHex);
                ((!is_refused).then(|| value(digits, 16)), Spelling::Hex2)
            }
            'x' if self.has(Form::Hex2) => (self.fixed(2), Spelling::Hex2),
            'u' if self.has(Form::Hex4) => (self.utf16(), Spelling::Hex4),
            'U' if self.has(Form::Hex8) => (self.fixed(8), Spelling::Hex8),
            'c' => return self.control(in_class),
            'C' if self.syntax.control_escapes == ControlEscapes::Ruby && self.eat("-") => {
                return self.control(in_class);
            }
            'M' if self.syntax.control_escapes == ControlEscapes::Ruby && self.eat("-") => {
                return self.unsupported("a meta escape");
            }
            _ => return Ok(None),
        };
        match code {
            Some(code) => self.checked(code, spelling).map(Some),
            None if self.syntax.digit_escapes == DigitEscapes::Web => {
                self.at = start;
                Ok(None)
            }
            None => self.invalid(Flaw::BadDigits, "invalid digits in an escape"),
        }
    }

    /// After the digits of an escape, which some engines take to go on past white space.
    fn refuse_digits_apart(&mut self) -> Result<()> {
        let end = self.at;
        self.skip_spaces();
        let goes_on = self.at > end && self.peek().is_some_and(|it| it.is_ascii_hexdigit());
        self.at = end;
        match goes_on && self.has(Form::LooseSpaces) {
            true => self.unsupported("white space between the digits of an escape"),
            false => Ok(()),
        }
    }

    fn is_at_name(&self) -> bool {
        self.rest().strip_prefix('{').is_some_and(|it| it.starts_with(char::is_alphabetic))
    }

    fn checked(&mut self, mut code: u32, spelling: Spelling) -> Result<Escape> {
        if matches!(spelling, Spelling::Hex2 | Spelling::Octal)
            && code > 0x7F
            && self.has(Form::HexBytes)
        {
            return Ok(Escape::Letter(self.utf8(code)?, Spelling::HexBraces));
        }
        if self.has(Form::HexBytes) && code > u32::from(char::MAX) {
            return self.unsupported("a character past U+10FFFF");
        }
        if (0xD800..0xE000).contains(&code) && self.has(Form::LoneSurrogate) {
            return Ok(Escape::Letter(code, spelling));
        }
        let flaw = if code > char::MAX.into() { Flaw::NotACharacter } else { Flaw::Surrogate };
        code = char::from_u32(code).map_or_else(
            || self.invalid(flaw, "an escape is not a Unicode scalar value"),
            |c| Ok(c.into()),
        )?;
        Ok(Escape::Letter(code, spelling))
    }

    /// The letter whose first byte is `lead`, and whose others are the next escapes.
    fn utf8(&mut self, lead: u32) -> Result<u32> {
        let mut bytes = vec![lead as u8];
        while bytes.len() < (lead as u8).leading_ones() as usize && self.eat("\\") {
            let byte = if self.eat("x") {
                value(self.digits(2, 16), 16)
            } else {
                value(self.digits(3, 8), 8)
            };
            bytes.push(byte as u8);
        }
        match str::from_utf8(&bytes)
            .ok()
            .filter(|_| lead <= 0xFF)
            .and_then(|text| text.chars().next())
        {
            Some(letter) => Ok(letter.into()),
            None => self.unsupported("bytes that are not UTF-8"),
        }
    }

    fn fixed(&mut self, len: usize) -> Option<u32> {
        let digit = |_| {
            self.skip_inner_spaces();
            self.digits(1, 16)
        };
        let digits: String = (0..len).map(digit).collect();
        (digits.len() == len).then(|| value(&digits, 16))
    }

    fn utf16(&mut self) -> Option<u32> {
        let (high, after) = (self.fixed(4)?, self.at);
        if (0xD800..0xDC00).contains(&high)
            && self.eat_form(Form::SurrogatePair, r"\u")
            && let Some(low @ 0xDC00..0xE000) = self.fixed(4)
        {
            return Some(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
        }
        self.at = after;
        Some(high)
    }

    /// After a `{`.
    fn braced(&mut self, radix: u32) -> Result<Option<u32>> {
        let mut digits = String::new();
        loop {
            self.skip_inner_spaces();
            match self.next() {
                Some('}') => break,
                Some(letter) => digits.push(letter),
                None => return Ok(None),
            }
        }
        let digits = if self.syntax.reads_rust { &digits } else { self.unpadded(&digits, '}') };
        if self.has(Form::HexBytes) && digits.contains([' ', '-', '\n']) {
            return self.unsupported("several characters in one escape");
        }
        let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
        Ok(is_number.then(|| value(digits, radix)))
    }

    /// After `\c`.
    fn control(&mut self, in_class: bool) -> Result<Option<Escape>> {
        let (style, start) = (self.syntax.control_escapes, self.at);
        let code = match (style, self.next()) {
            (ControlEscapes::Absent, _) => return Ok(None),
            (_, Some('{')) if self.has(Form::NoBraceAfterEscape) => {
                return self.invalid(Flaw::BadControl, r"\c needs a letter");
            }
            (ControlEscapes::Java, Some(letter))
                if letter == '\\'
                    || (self.scope.verbose && (letter == '#' || letter.is_whitespace())) =>
            {
                return self.unsupported("a control escape of a backslash, a space or a comment");
            }
            (ControlEscapes::Java, Some(letter)) => u32::from(letter) ^ 0x40,
            (ControlEscapes::Perl, Some(letter @ ' '..='~')) => {
                u32::from(letter.to_ascii_uppercase()) ^ 0x40
            }
            (ControlEscapes::Ruby, Some('?')) => {
                return self.unsupported(r"\c?, which may be DEL or U+001F");
            }
            (ControlEscapes::Ruby, Some('\\')) => {
                return self.unsupported("a control escape of an escape");
            }
            (ControlEscapes::Ruby, Some(letter @ '\0'..='~')) => u32::from(letter) & 0x1F,
            (ControlEscapes::Web, Some(letter @ ('0'..='9' | '_'))) if in_class => {
                u32::from(letter) % 32
            }
            (_, Some(letter)) if letter.is_ascii_alphabetic() => u32::from(letter) % 32,
            (ControlEscapes::Web, _) => {
                self.at = start - 1;
                return Ok(Some(Escape::Letter('\\'.into(), Spelling::Plain)));
            }
            _ => return self.invalid(Flaw::BadControl, r"\c needs a letter"),
        };
        self.checked(code, Spelling::Control).map(Some)
    }

    /// After a backslash and a digit.
    pub(super) fn digit_escape(&mut self, in_class: bool) -> Result<Option<Escape>> {
        use DigitEscapes::*;
        let start = self.at - 1;
        let all = &self.text[start..];
        let all = &all[..all.bytes().take_while(u8::is_ascii_digit).count()];
        let octal = all.bytes().take_while(|&digit| digit < b'8').count();
        let (is_zero, number, opened) =
            (all.starts_with('0'), value(all, 10), self.numbers.len() as u32);
        let may_refer = !is_zero && !in_class;
        let in_all = if self.syntax.digit_escapes == Web { self.whole().groups } else { 0 };
        // Three octal digits, unless they would pass `\377`.
        let byte_at =
            |skip: usize| skip + if all[skip..].starts_with(['4', '5', '6', '7']) { 2 } else { 3 };
        // How many digits are taken, and whether they are a reference.
        let (len, refers) = match self.syntax.digit_escapes {
            Absent => {
                return self.invalid(
                    Flaw::UnknownEscape,
                    "backreferences are not supported in this syntax",
                );
            }
            Posix if is_zero => return Ok(None),
            Posix => (1, true),
            Perl | PerlBytes if may_refer && (number < 10 || number <= opened) => (all.len(), true),
            Perl if may_refer && octal == 0 && !self.has(Form::HexBytes) => (all.len(), true),
            Web if may_refer && number <= in_all => (all.len(), true),
            PerlBytes if octal == 0 && self.syntax.needless_escapes != Needless::Anything => {
                return self.invalid(Flaw::UnknownEscape, "unrecognized escape sequence");
            }
            Perl | PerlBytes | Web if octal == 0 => {
                return Ok(Some(Escape::Letter(all.as_bytes()[0].into(), Spelling::Plain)));
            }
            Perl => (octal.min(3), false),
            PerlBytes if value(&all[..octal.min(3)], 8) <= 0xFF => (octal.min(3), false),
            PerlBytes => return self.unsupported(r"an octal escape above \377"),
            Web => (octal.min(byte_at(0)), false),
            Python if may_refer && octal < 3 => (all.len().min(2), true),
            Python if octal > 0 && value(&all[..octal.min(3)], 8) <= 0xFF => (octal.min(3), false),
            Python if octal > 0 => {
                return self.invalid(Flaw::BadDigits, r"an octal escape above \377");
            }
            Java if is_zero && octal > 1 => (octal.min(byte_at(1)), false),
            Java if may_refer => (
                (2..=all.len()).take_while(|&len| value(&all[..len], 10) <= opened).count() + 1,
                true,
            ),
            Decimal | Javascript if may_refer => (all.len(), true),
            Javascript if all == "0" => (1, false),
            Octal if is_zero || octal > 1 => (octal.min(3), false),
            _ => {
                let flaw = if in_class { Flaw::EscapeInClass } else { Flaw::BadDigits };
                return self.invalid(flaw, "invalid digits after a backslash");
            }
        };
        if refers && len < all.len() && self.has(Form::LooseReferenceEnd) {
            return self.unsupported("a reference that a digit follows");
        }
        self.at = start + len;
        self.refuse_digits_apart()?;
        if !refers {
            return self.checked(value(&all[..len], 8), Spelling::Octal).map(Some);
        }
        let pointer = self.point(Target::Number(value(&all[..len], 10)), By::Number, 0);
        Ok(Some(Escape::Other(Node::Reference(pointer))))
    }

    /// A JavaScript name with its `\u` escapes read, which have every form whatever the flags.
    pub(super) fn unescaped(&self, text: &str) -> Result<String> {
        let mut pieces = text.split(r"\u");
        let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
        for piece in pieces {
            let braced = piece.strip_prefix('{').and_then(|it| it.split_once('}'));
            let (digits, rest) = braced.or(piece.split_at_checked(4)).unwrap_or_default();
            match u32::from_str_radix(digits, 16) {
                Ok(unit @ ..=0xFFFF) => units.push(unit as u16),
                Ok(code @ ..=0x10FFFF) => units.extend(
                    char::from_u32(code).unwrap_or_default().encode_utf16(&mut [0; 2]).iter(),
                ),
                _ => return self.invalid(Flaw::BadName, "invalid capture group name"),
            }
            units.extend(rest.encode_utf16());
        }
        Ok(String::from_utf16_lossy(&units))
    }
}

/// 0 for no digits, and the largest number for too many.
fn value(digits: &str, radix: u32) -> u32 {
    let digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    digits.fold(0, |sum: u32, digit| sum.saturating_mul(radix).saturating_add(digit))
}
