//! Reads the haystack for references and script runs, and from right to left.

use super::terms::Direction;
use super::{Choice, Folding, Input, Reference, Scripts, Span};
use crate::{Class, Letter, LetterSet, Unit};

/// Where the letter before `at` starts, if it is in the class.
pub(super) fn letter_before(class: &Class, input: &Input<'_>, at: usize) -> Option<usize> {
    let (letter, len) = last(class.unit, &input.haystack[..at])?;
    class.set.contains(letter).then(|| at - len)
}

/// Where the reference ends, given the spans of those of its groups that are set.
pub(super) fn again(
    reference: &Reference,
    spans: impl DoubleEndedIterator<Item = Span>,
    direction: Direction,
    (input, at): (&Input<'_>, usize),
    steps: &mut u64,
) -> Option<usize> {
    let mut spans = spans.peekable();
    if spans.peek().is_none() {
        return reference.unset_is_empty.then_some(at);
    }
    let mut after = |span: Span| {
        let text = &input.haystack[span.start..span.end];
        *steps += text.len() as u64 / if reference.folding.is_some() { 1 } else { 16 };
        let here = match direction {
            Direction::Forwards => input.rest(at),
            Direction::Backwards => &input.haystack[..at],
        };
        let len = match (&reference.folding, direction) {
            (Some((folding, unit)), _) => folded(text, here, (folding, *unit), direction),
            (None, Direction::Forwards) => here.starts_with(text).then_some(text.len()),
            (None, Direction::Backwards) => here.ends_with(text).then_some(text.len()),
        }?;
        Some(if direction == Direction::Forwards { at + len } else { at - len })
    };
    match reference.choice {
        Choice::FirstSet => after(spans.next()?),
        Choice::LastMatching => spans.rev().find_map(after),
    }
}

/// How many bytes at one end of `here` are `text` but for case.
fn folded(
    mut text: &[u8],
    mut here: &[u8],
    (folding, unit): (&Folding, Unit),
    direction: Direction,
) -> Option<usize> {
    let before = here.len();
    // A byte that is no part of a letter is the same as itself alone.
    let take = |bytes: &mut &[u8]| -> Option<Result<Letter, u8>> {
        let (letter, byte) = match direction {
            Direction::Forwards => (unit.first(bytes), *bytes.first()?),
            Direction::Backwards => (last(unit, bytes), *bytes.last()?),
        };
        let len = letter.map_or(1, |(_, len)| len);
        *bytes = match direction {
            Direction::Forwards => &bytes[len..],
            Direction::Backwards => &bytes[..bytes.len() - len],
        };
        Some(letter.map(|(letter, _)| folding.canonical(letter)).ok_or(byte))
    };
    while let Some(wanted) = take(&mut text) {
        if take(&mut here)? != wanted {
            return None;
        }
    }
    Some(before - here.len())
}

/// A byte that is no part of a character is in no script.
pub(super) fn is_script_run(scripts: &Scripts, text: &[u8], steps: &mut u64) -> bool {
    *steps += 16 + 4 * text.len() as u64;
    let Ok(text) = str::from_utf8(text) else { return text.len() < 2 };
    let is_in = |set: &LetterSet| text.chars().all(|letter| set.contains(letter.into()));
    text.chars().nth(1).is_none() || scripts.families().iter().all(|sets| sets.iter().any(is_in))
}

fn last(unit: Unit, bytes: &[u8]) -> Option<(Letter, usize)> {
    let ending = |len| unit.first(&bytes[bytes.len() - len..]).filter(|&(_, read)| read == len);
    (1..=bytes.len().min(4)).find_map(ending)
}
