//! The backtracker's own reading of a haystack.

use crate::search::{Folding, Input, Scripts};
use crate::{Class, Letter, Test, Unit};

/// A letter, or a byte that is part of none; and its length.
type Piece = (Result<Letter, u8>, usize);

fn pieces(bytes: &[u8], unit: Unit) -> impl Iterator<Item = Piece> {
    let (raw, text) = if unit == Unit::Byte { (bytes, &[][..]) } else { (&[][..], bytes) };
    let decoded = text.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().chars().map(|letter| (Ok(letter.into()), letter.len_utf8()));
        valid.chain(chunk.invalid().iter().map(|&byte| (Err(byte), 1)))
    });
    raw.iter().map(|&byte| (Ok(byte.into()), 1)).chain(decoded)
}

/// The first piece of `bytes`, or the last.
fn piece(bytes: &[u8], unit: Unit, backwards: bool) -> Option<Piece> {
    let most = bytes.len().min(4);
    match backwards {
        false => pieces(&bytes[..most], unit).next(),
        true => pieces(&bytes[bytes.len() - most..], unit).last(),
    }
}

/// The length of the member that `bytes` starts with, or ends with.
pub(in crate::search) fn member(class: &Class, bytes: &[u8], backwards: bool) -> Option<usize> {
    let (letter, len) = piece(bytes, class.unit, backwards)?;
    let letter = letter.ok()?;
    let ranges = class.set.ranges();
    let &(low, _) = ranges.get(ranges.partition_point(|&(_, high)| high < letter))?;
    (low <= letter).then_some(len)
}

/// The length of the copy of `text` that `bytes` starts with, or ends with.
pub(super) fn copy(
    text: &[u8],
    bytes: &[u8],
    folding: Option<&(Folding, Unit)>,
    backwards: bool,
) -> Option<usize> {
    let unit = folding.map_or(Unit::Byte, |&(_, unit)| unit);
    let fold = |letter| folding.map_or(letter, |(folding, _)| folding.canonical(letter));
    let mut wanted: Vec<_> = pieces(text, unit).collect();
    if backwards {
        wanted.reverse();
    }
    wanted.into_iter().try_fold(0, |done, (wanted, _)| {
        let rest = if backwards { &bytes[..bytes.len() - done] } else { &bytes[done..] };
        let (found, len) = piece(rest, unit, backwards)?;
        (found.map(fold) == wanted.map(fold)).then_some(done + len)
    })
}

pub(in crate::search) fn holds(test: &Test, before: &[u8], after: &[u8]) -> bool {
    match test {
        Test::Start => before.is_empty(),
        Test::End => after.is_empty(),
        Test::Previous(class) => member(class, before, true).is_some(),
        Test::Next(class) => member(class, after, false).is_some(),
        Test::Rest(rest) => after == rest,
        Test::Not(test) => !holds(test, before, after),
        Test::All(tests) => tests.iter().all(|test| holds(test, before, after)),
        Test::Any(tests) => tests.iter().any(|test| holds(test, before, after)),
    }
}

pub(super) fn is_script_run(scripts: &Scripts, text: &[u8]) -> bool {
    let mut left: Vec<Vec<_>> = scripts.families().iter().map(Vec::from_iter).collect();
    for (letter, _) in pieces(text, Unit::Char) {
        for sets in &mut left {
            sets.retain(|set| letter.is_ok_and(|letter| set.contains(letter)));
        }
    }
    let is_one = |(letter, len): Piece| len == text.len() && (letter.is_ok() || len == 1);
    piece(text, Unit::Char, false).is_none_or(is_one) || left.iter().all(|sets| !sets.is_empty())
}

/// Whether the search is in UTF-8 mode and `at` lies inside a letter.
pub(super) fn is_inside(input: &Input<'_>, at: usize) -> bool {
    input.utf8 && matches!(input.haystack.get(at), Some(0x80..=0xBF))
}
