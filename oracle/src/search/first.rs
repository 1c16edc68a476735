//! The bytes that a match can start with, so that a scan takes no derivative that must be empty.

use super::terms::{Term, Terms};
use crate::{Class, Letter, Unit};

/// It may hold bytes that start no match.
#[derive(Debug)]
pub(super) struct FirstBytes {
    /// `None` if a match may be empty, or may start with something other than a letter.
    bytes: Option<[bool; 256]>,
}

impl FirstBytes {
    /// Follows the rules of the derivative, as if every test held.
    pub(super) fn of(terms: &Terms<'_>) -> Self {
        let mut bytes = [false; 256];
        let (mut seen, mut todo) = (vec![false; terms.all.len()], vec![terms.root]);
        while let Some(term) = todo.pop() {
            if std::mem::replace(&mut seen[term as usize], true) {
                continue;
            }
            match terms.all[term as usize] {
                Term::Fail => {}
                Term::Accept(_) | Term::Beyond(..) => return Self { bytes: None },
                Term::Letter(class, _) => add(class, &mut bytes),
                Term::Guard(_, rest)
                | Term::Tag(_, rest)
                | Term::Untag(_, rest)
                | Term::Enter(rest) => todo.push(rest),
                Term::Prefer(one, other) | Term::Leave { if_empty: one, otherwise: other } => {
                    todo.extend([one, other]);
                }
            }
        }
        Self { bytes: Some(bytes) }
    }

    #[inline]
    pub(super) fn allow(&self, rest: &[u8]) -> bool {
        let Some(bytes) = &self.bytes else { return true };
        rest.first().is_some_and(|&byte| bytes[usize::from(byte)])
    }
}

fn add(class: &Class, bytes: &mut [bool; 256]) {
    let is_one_byte = |letter: Letter| class.unit == Unit::Byte || letter < 0x80;
    for &(low, high) in class.set.ranges().iter().take_while(|range| range.0 <= 0xFF) {
        let high = if is_one_byte(high) { high.min(0xFF) } else { 0x7F };
        bytes.get_mut(low as usize..=high as usize).unwrap_or_default().fill(true);
    }
    if class.set.ranges().last().is_some_and(|range| !is_one_byte(range.1)) {
        bytes[0xC0..].fill(true);
    }
}
