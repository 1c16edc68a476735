//! Reading the template of a replacement, in any syntax.

use rederive_oracle::search::{Match, Span};

use super::syntax::{Form, Leftover, Syntax, TemplateForm, TemplateForm::*, TemplateNumbers};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    /// 0 is the whole match. A group that took no part is empty.
    Group(usize),
    Before,
    After,
    Haystack,
}

/// A template that is valid for one pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Template(Vec<Piece>);

/// Why a text is no template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    Invalid(&'static str),
    Unspecified,
}

/// The groups that a template may name.
#[derive(Clone, Debug, Default)]
pub(crate) struct GroupTable {
    pub(crate) count: usize,
    pub(crate) names: Vec<String>,
    /// The number of the group with each name.
    pub(crate) numbers: Vec<usize>,
}

const SIGNS: [(TemplateForm, &str, Piece); 7] = [
    (DollarMatch, "$&", Piece::Group(0)),
    (DollarAround, "$`", Piece::Before),
    (DollarAround, "$'", Piece::After),
    (DollarHaystack, "$_", Piece::Haystack),
    (BackslashMatch, r"\&", Piece::Group(0)),
    (BackslashMatch, r"\`", Piece::Before),
    (BackslashMatch, r"\'", Piece::After),
];

/// The form, its two ends, and the form that lets a number stand between them.
const BRACKETS: [(TemplateForm, &str, char, Option<TemplateForm>); 5] = [
    (BracedName, "${", '}', Some(BracedNumber)),
    (AngledName, "$<", '>', None),
    (HashName, "$+{", '}', None),
    (BackslashG, r"\g<", '>', Some(BackslashG)),
    (BackslashK, r"\k<", '>', None),
];

type Read<'t> = Result<(Piece, &'t str), Unread>;

impl Template {
    pub(crate) fn read(text: &str, syntax: &Syntax, groups: &GroupTable) -> Result<Self, Unread> {
        if syntax.templates.iter().next().is_none() {
            return Err(Unread::Unspecified);
        }
        let (reader, mut rest, mut pieces) = (Reader { syntax, groups }, text, Vec::new());
        while let Some(first) = rest.chars().next() {
            let (piece, after) = reader.piece(first, rest)?;
            pieces.push(piece);
            rest = after;
        }
        Ok(Template(pieces))
    }

    /// Appends what stands for `found`.
    pub(crate) fn expand(&self, found: &Match, haystack: &[u8], out: &mut Vec<u8>) {
        let text = |span: Span| &haystack[span.start..span.end];
        for piece in &self.0 {
            out.extend_from_slice(match *piece {
                Piece::Text(ref text) => text.as_bytes(),
                Piece::Group(0) => text(found.span),
                Piece::Group(number) => {
                    found.groups.get(number - 1).copied().flatten().map_or(&[], text)
                }
                Piece::Before => &haystack[..found.span.start],
                Piece::After => &haystack[found.span.end..],
                Piece::Haystack => haystack,
            });
        }
    }
}

struct Reader<'a> {
    syntax: &'a Syntax,
    groups: &'a GroupTable,
}

impl Reader<'_> {
    fn has(&self, form: TemplateForm) -> bool {
        self.syntax.templates.has(form)
    }

    /// The piece that `text` starts with, whose first character is `sign`, and what is left.
    fn piece<'t>(&self, sign: char, text: &'t str) -> Read<'t> {
        let after = &text[sign.len_utf8()..];
        let (numbered, zero, doubled) = match sign {
            '$' if self.has(DollarNumber) => (true, DollarZero, Dollar),
            '\\' if self.has(BackslashNumber) || self.has(BackslashAny) => {
                (self.has(BackslashNumber), BackslashZero, Backslash)
            }
            _ => return Ok((Piece::Text(sign.into()), after)),
        };
        if let Some((_, form, piece)) =
            SIGNS.iter().find(|it| self.has(it.0) && text.starts_with(it.1))
        {
            return Ok((piece.clone(), &text[form.len()..]));
        }
        for (form, open, close, with_number) in BRACKETS {
            // Without a named group, JavaScript reads `$<` as it stands.
            let is_off =
                form == AngledName && !self.has(DollarName) && self.groups.names.is_empty();
            let inside = text.strip_prefix(open).filter(|_| self.has(form) && !is_off);
            if let Some((inside, rest)) = inside.and_then(|it| it.split_once(close)) {
                let takes_number = with_number.is_some_and(|form| self.has(form));
                return self.bracketed(inside, takes_number, (text, rest));
            } else if inside.is_some() && sign == '\\' {
                return Err(Unread::Unspecified);
            }
        }
        let next = after.chars().next();
        let rest = &after[next.map_or(0, char::len_utf8)..];
        match next {
            Some(next) if next == sign && self.has(doubled) => Ok((Piece::Text(sign.into()), rest)),
            Some('0'..='9') if numbered => self.number(text, self.has(zero)),
            Some(next) if sign == '$' && self.has(DollarName) && is_word(next) => {
                let (name, rest) = word(after)?;
                self.name(name, (text, rest))
            }
            Some(next) if sign == '\\' && self.has(BackslashAny) && !"uU".contains(next) => {
                Ok((Piece::Text(next.into()), rest))
            }
            // Each of these means something to some engine.
            Some('+' | '*' | 'u' | 'U' | 'x' | 'N') => Err(Unread::Unspecified),
            Some(next) if !next.is_ascii() && self.has(DollarName) => Err(Unread::Unspecified),
            _ if sign == '\\' && self.has(Controls) => control(next, after),
            _ => leftover(self.syntax.stray_signs, "a sign that starts nothing", (text, after)),
        }
    }

    fn bracketed<'t>(&self, inside: &str, takes_number: bool, ends: Ends<'t>) -> Read<'t> {
        match inside.parse() {
            _ if inside.is_empty() || !inside.chars().all(is_word) => Err(Unread::Unspecified),
            Ok(number) if takes_number && (inside == "0" || !inside.starts_with('0')) => {
                self.group(number, ends)
            }
            _ if inside.starts_with(|first: char| first.is_ascii_digit()) => {
                Err(Unread::Unspecified)
            }
            _ => self.name(inside, ends),
        }
    }

    /// At a sign that a digit follows.
    fn number<'t>(&self, text: &'t str, has_zero: bool) -> Read<'t> {
        let digits = &text[1..=text[1..].bytes().take_while(u8::is_ascii_digit).count()];
        let value = |len: usize| digits[..len].parse().unwrap_or(usize::MAX);
        let exists = |len: usize| len <= digits.len() && value(len) <= self.groups.count;
        let len = match self.syntax.template_numbers {
            TemplateNumbers::Word => match word(&text[1..])? {
                (name, rest) if name != digits => return self.name(name, (text, rest)),
                _ => digits.len(),
            },
            TemplateNumbers::AllDigits => digits.len(),
            TemplateNumbers::OneDigit => 1,
            TemplateNumbers::TwoDigits if digits.len() > 2 || digits.starts_with('0') => {
                return Err(Unread::Unspecified);
            }
            TemplateNumbers::TwoDigits => digits.len(),
            TemplateNumbers::TwoIfGroup => 1 + usize::from(exists(2)),
            TemplateNumbers::WhileGroup => (2..).take_while(|&len| exists(len)).count() + 1,
        };
        let is_padded = len > 1 && digits.starts_with('0');
        if len > 4 || (is_padded && self.syntax.template_numbers == TemplateNumbers::Word) {
            return Err(Unread::Unspecified);
        }
        let number = if value(len) == 0 && !has_zero { usize::MAX } else { value(len) };
        self.group(number, (text, &text[1 + len..]))
    }

    fn group<'t>(&self, number: usize, ends: Ends<'t>) -> Read<'t> {
        if number > self.groups.count {
            return leftover(self.syntax.missing_groups, "there is no such group", ends);
        }
        if number > 0 && self.syntax.has(Form::NamesExclude) && !self.groups.names.is_empty() {
            return Err(Unread::Unspecified);
        }
        Ok((Piece::Group(number), ends.1))
    }

    fn name<'t>(&self, name: &str, ends: Ends<'t>) -> Read<'t> {
        match self.groups.names.iter().position(|it| it == name) {
            Some(index) => Ok((Piece::Group(self.groups.numbers[index]), ends.1)),
            None => leftover(self.syntax.missing_names, "no group has this name", ends),
        }
    }
}

/// The text from the start of a piece, and from its end.
type Ends<'t> = (&'t str, &'t str);

fn leftover<'t>(rule: Leftover, cause: &'static str, (text, rest): Ends<'t>) -> Read<'t> {
    match rule {
        Leftover::Unspecified => Err(Unread::Unspecified),
        Leftover::Empty => Ok((Piece::Text(String::new()), rest)),
        Leftover::Literal => Ok((Piece::Text(text[..text.len() - rest.len()].to_owned()), rest)),
        Leftover::Refused => Err(Unread::Invalid(cause)),
    }
}

/// `after` follows a backslash, and starts with `next`.
fn control(next: Option<char>, after: &str) -> Read<'_> {
    let Some(next) = next else { return Err(Unread::Invalid("it ends in a backslash")) };
    match "abtnvfr".find(next) {
        Some(index) => Ok((Piece::Text(char::from(7 + index as u8).into()), &after[1..])),
        None if next.is_ascii_alphabetic() => Err(Unread::Invalid("an unknown escape")),
        None => Ok((Piece::Text('\\'.into()), after)),
    }
}

fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// Engines differ on whether a name goes on past ASCII.
fn word(text: &str) -> Result<(&str, &str), Unread> {
    let (name, rest) = text.split_at(text.find(|it| !is_word(it)).unwrap_or(text.len()));
    if rest.starts_with(char::is_alphanumeric) {
        Err(Unread::Unspecified)
    } else {
        Ok((name, rest))
    }
}
