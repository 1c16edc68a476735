//! The few letters of a swarm. Tiny alphabets make literals overlap themselves and each other.

use super::Choices;
use crate::pattern::feature::{Feature, Features};
use crate::unicode::case_variants;

const WORD: &[char] = &['A', '_', '0', 'z', 'Z', '9', 'k', 's', 'i', 'e'];
const NOT_WORD: &[char] = &['-', ' ', ':', '@', '`', '/', '#', '~', '&', ','];
const SYNTAX: &[char] = &['.', '\\', '[', ']', '^', '$', '*', '+', '?', '(', ')', '{', '}', '|'];
const CONTROL: &[char] = &['\n', '\r', '\t', '\0', '\x7F', '\x0B', '\x0C', '\x1C', '\x08'];
/// Word letters and others, of each length in UTF-8.
const COMMON: &[char] = &['é', '☃', '中', '😀', '×', 'δ', '𐐨', 'ÿ'];
/// Each side of each change of length in UTF-8 and UTF-16, and of the surrogates.
const EDGES: &[char] = &[
    '\u{80}',
    '\u{FF}',
    '\u{100}',
    '\u{7FF}',
    '\u{800}',
    '\u{FFF}',
    '\u{1000}',
    '\u{D7FF}',
    '\u{E000}',
    '\u{FFFD}',
    '\u{FFFF}',
    '\u{10000}',
    '\u{3FFFF}',
    '\u{40000}',
    '\u{10FFFF}',
];
/// Letters with three or more cases, with a case of another length, or with a full folding only.
const ODD_CASE: &[char] = &[
    '\u{212A}', 'ſ', 'ς', 'ß', 'ẞ', 'İ', 'ı', 'ǅ', 'µ', '\u{212B}', '\u{345}', 'ϴ', 'Ⱥ', 'ᲀ', 'ﬀ',
    'ᾈ', 'Ⅰ', 'Ⓐ', '𐐀', 'Ÿ', 'ꭰ',
];
/// A letter with cases of each length in UTF-8, and two that have a third case past ASCII.
const CASED: &[char] = &['é', 'δ', 'ⓐ', '𐐨', 'k', 's'];
/// Members of `\d`, `\s` and `\w` on which definitions part.
const ODD_CLASS: &[char] = &[
    '\u{660}', '\u{85}', '\u{A0}', '\u{2028}', '\u{2029}', '\u{3000}', '\u{FEFF}', '\u{180E}',
    '\u{301}', '\u{200D}', '‿', '²', 'ª', '𝟘',
];

#[derive(Clone, Debug)]
pub(super) struct Alphabet {
    /// For patterns and haystacks. Never empty.
    pub(super) letters: Vec<char>,
    /// For haystacks only.
    pub(super) strangers: Vec<char>,
}

impl Alphabet {
    pub(super) fn draw(c: &mut impl Choices, features: Features, line_terminator: u8) -> Self {
        use Feature::*;
        let uses = |wanted: &[Feature]| wanted.iter().any(|&feature| features.has(feature));
        let sees_words = uses(&[WordBoundary, NotWordBoundary, WordEdge, WordHalf, PerlClass]);
        let plain = c.weighted(&[(8, 2), (3, 1), (4, 3), (1, 5)]);
        let mut letters: Vec<_> = ('a'..).take(plain).collect();
        if c.chance(if sees_words { 3 } else { 1 }, 6) {
            letters.push(c.pick(NOT_WORD));
        }
        if c.chance(if uses(&[Escape, Verbose, PosixClass]) { 3 } else { 1 }, 6) {
            letters.push(ascii(c));
        }
        if uses(&[MultiLine, Crlf]) && c.chance(1, 2) {
            letters.push(c.pick(&[line_terminator.min(0x7F).into(), '\r']));
        }
        if features.has(IgnoreCase) && c.chance(1, 4) {
            let cased = c.pick(CASED);
            letters.push(c.pick(&case_variants(cased)));
        }
        if features.has(NonAscii) {
            let first = beyond_ascii(c, features);
            letters.push(first);
            match c.below(4) {
                2 => letters.push(neighbour(c, first)),
                3 => letters.push(beyond_ascii(c, features)),
                _ => {}
            }
        }
        if c.chance(1, if features.has(IgnoreCase) { 2 } else { 12 }) {
            let letter = letters[letters.len() - 1];
            letters.push(c.pick(&case_variants(letter)));
        }
        if letters.len() > plain && c.chance(1, 4) {
            letters.remove(0);
        }

        let mut strangers = vec![c.pick(&['x', '-', 'x', ' '])];
        if sees_words {
            strangers.push(if strangers[0] == 'x' { '-' } else { 'x' });
        }
        if uses(&[MultiLine, Crlf]) || c.chance(1, 4) {
            strangers.push('\n');
        }
        if features.has(Crlf) || (uses(&[MultiLine, Dot, Anchor]) && c.chance(1, 8)) {
            strangers.push('\r');
        }
        if line_terminator != b'\n' && line_terminator.is_ascii() {
            strangers.push(line_terminator.into());
        }
        if c.chance(if sees_words || uses(&[Property, UnicodeFlag]) { 4 } else { 2 }, 8) {
            strangers.push(beyond_ascii(c, features));
        }
        if c.chance(1, 8) {
            strangers.push(ascii(c));
        }
        Self { letters, strangers }
    }
}

pub(super) fn ascii(c: &mut impl Choices) -> char {
    let pool = c.pick(&[WORD, NOT_WORD, SYNTAX, CONTROL]);
    c.pick(pool)
}

pub(super) fn beyond_ascii(c: &mut impl Choices, features: Features) -> char {
    let weight = |feature| if features.has(feature) { 6 } else { 1 };
    let classes = weight(Feature::PerlClass).max(weight(Feature::Property));
    let pool = c.weighted(&[
        (6, COMMON),
        (2, EDGES),
        (weight(Feature::IgnoreCase), ODD_CASE),
        (classes, ODD_CLASS),
        (1, &[]),
    ]);
    if !pool.is_empty() {
        return c.pick(pool);
    }
    let last = c.pick(&[0xFF, 0x5FF, 0x2FFF, 0x1FFFF]);
    char::from_u32(c.between(0x80, last) as u32).unwrap_or('é')
}

/// Two neighbours that an encoding treats differently.
pub(super) fn seam(c: &mut impl Choices) -> [char; 2] {
    let first = c.pick(&['\u{80}', '\u{100}', '\u{800}', '\u{E000}', '\u{10000}']);
    [stepped(first, -1), first]
}

/// A letter next to `letter`, or one that shares the first or the last bytes of its UTF-8.
pub(super) fn neighbour(c: &mut impl Choices, letter: char) -> char {
    let step = c.pick(&[1, -1, 2, 64, -64, 4096]);
    stepped(letter, step)
}

/// The letter so many places on, where there is one. Surrogates take no place.
pub(super) fn stepped(letter: char, step: i32) -> char {
    let places = step.unsigned_abs() as usize;
    let found =
        if step < 0 { ('\0'..=letter).nth_back(places) } else { (letter..=char::MAX).nth(places) };
    found.unwrap_or(letter)
}
