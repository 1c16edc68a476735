//! Letters that are likely to matter to a pattern.

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, Letter, Unit};

use super::{Choices, Swarm};

/// A code point, or a byte that goes into the haystack as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Char(char),
    Byte(u8),
}

impl Piece {
    fn of(unit: Unit, letter: Letter) -> Option<Piece> {
        match u8::try_from(letter) {
            Ok(byte @ 0x80..) if unit == Unit::Byte => Some(Piece::Byte(byte)),
            _ if unit == Unit::Byte && letter > 0xFF => None,
            _ => char::from_u32(letter).map(Piece::Char),
        }
    }

    pub(super) fn is_in(self, class: &Class) -> bool {
        match (self, class.unit) {
            (Piece::Char(letter), Unit::Char) => class.set.contains(letter.into()),
            // A class of bytes that has the first byte of a letter takes a part of it.
            (Piece::Char(letter), Unit::Byte) => {
                class.set.contains(letter.encode_utf8(&mut [0; 4]).as_bytes()[0].into())
            }
            (Piece::Byte(byte), unit) => unit == Unit::Byte && class.set.contains(byte.into()),
        }
    }

    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            Piece::Char(letter) => out.extend(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            Piece::Byte(byte) => out.push(byte),
        }
    }
}

/// The letters that the haystacks of one case are made of.
pub(super) struct Palette {
    pieces: Vec<Piece>,
    utf8: bool,
}

impl Palette {
    pub(super) fn new(c: &mut impl Choices, swarm: &Swarm<'_>, exprs: &[Tree], utf8: bool) -> Self {
        const MOST: usize = 8;
        let mut palette = Palette { pieces: Vec::with_capacity(2 * MOST), utf8 };
        let mut note = |expr: &Tree| {
            if let Tree::Class(class) = expr
                && palette.pieces.len() < MOST
            {
                // A literal or its cases; or now and then an edge of a wider class.
                let is_narrow = class.set.letters().nth(3).is_none();
                if is_narrow {
                    class.set.letters().for_each(|each| palette.add(Piece::of(class.unit, each)));
                } else if c.chance(1, 8) {
                    palette.add(edge(c, class, true));
                }
            }
        };
        exprs.iter().for_each(|expr| expr.walk(&mut note));
        let alphabet = &swarm.alphabet;
        for &letter in alphabet.strangers.iter().chain(&alphabet.letters[..1]) {
            palette.add(Some(Piece::Char(letter)));
        }
        if !utf8 && c.chance(1, 2) {
            palette.add(Some(Piece::Byte(c.pick(&[0xFF, 0x80, 0xC3, 0xE2, 0xF0, 0xA9]))));
        }
        palette
    }

    fn add(&mut self, piece: Option<Piece>) {
        if let Some(piece) =
            piece.filter(|&piece| self.allows(piece) && !self.pieces.contains(&piece))
        {
            self.pieces.push(piece);
        }
    }

    fn allows(&self, piece: Piece) -> bool {
        !self.utf8 || matches!(piece, Piece::Char(_))
    }

    pub(super) fn any(&self, c: &mut impl Choices) -> Piece {
        c.pick(&self.pieces)
    }

    pub(super) fn letter_of(&self, c: &mut impl Choices, class: &Class) -> Option<Piece> {
        if let &[(low, high)] = class.set.ranges()
            && low == high
        {
            return Piece::of(class.unit, low).filter(|&piece| self.allows(piece));
        }
        let members = || self.pieces.iter().filter(|piece| piece.is_in(class));
        match members().count() {
            count @ 1.. if !c.chance(1, 10) => members().nth(c.below(count)).copied(),
            _ => {
                let may_miss = c.chance(1, 4);
                edge(c, class, may_miss).filter(|&piece| self.allows(piece))
            }
        }
    }
}

/// An end of one of the class's ranges, a letter within it, or one just outside.
fn edge(c: &mut impl Choices, class: &Class, may_miss: bool) -> Option<Piece> {
    let ranges = class.set.ranges();
    let among = if c.chance(1, 2) { ranges.len() } else { ranges.len().min(4) };
    let &(low, high) = ranges.get(c.below(among.max(1)))?;
    let letter = match c.below(if may_miss { 5 } else { 3 }) {
        0 => low,
        1 => high,
        2 => c.between(low as usize, high as usize) as Letter,
        3 => low.saturating_sub(1),
        _ => high + 1,
    };
    Piece::of(class.unit, letter)
}
