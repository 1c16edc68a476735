//! Letters on which a dialect does not fix the answer for one pattern.

use rederive_oracle::LetterSet;

use crate::unicode::{self, CURRENT, RECORDED, Table, Version};

#[derive(Clone, Debug)]
pub(super) enum Caveat {
    /// The pattern reads this table, folded or not, and the engine may have another version of it.
    Table(&'static Table, bool),
    /// Haystacks with such a letter are left out, for this reason.
    Letters(LetterSet, &'static str),
}

impl Caveat {
    /// `versions` are the oldest and newest that the engine may have.
    pub(super) fn admits(
        &self,
        haystack: &[u8],
        versions: (Version, Version),
    ) -> Result<(), &'static str> {
        let mut letters = haystack.utf8_chunks().flat_map(|chunk| {
            let broken = (!chunk.invalid().is_empty()).then_some(char::REPLACEMENT_CHARACTER);
            chunk.valid().chars().chain(broken)
        });
        let (outside, reason) = match *self {
            Caveat::Table(..) if versions == (CURRENT, CURRENT) => return Ok(()),
            Caveat::Letters(ref open, reason) => {
                (letters.any(|it| open.contains(it.into())), reason)
            }
            Caveat::Table(table, folded) => (
                letters.any(|letter| differs(table, folded, letter, versions)),
                "a character that differs between Unicode versions",
            ),
        };
        if outside { Err(reason) } else { Ok(()) }
    }
}

/// Whether a version that is not on record can be taken to leave the letter where it is. Most
/// versions move some old letters in the other kinds of table, and seldom any in these.
fn is_settled(table: &Table, letter: char) -> bool {
    unicode::ASSIGNED.letters().contains(letter.into())
        && (letter.is_ascii() || matches!(table.kind, "gc" | "sc" | "age" | "derived"))
}

fn differs(table: &Table, folded: bool, letter: char, versions: (Version, Version)) -> bool {
    // No recorded version moves these in any table, and most haystacks hold little else.
    if letter.is_ascii_alphanumeric() {
        return false;
    }
    let (from, to) = (versions.0.min(CURRENT), versions.1.max(CURRENT));
    let moved = |letter: char| {
        table.moved(letter, from, to)
            || unicode::ASSIGNED.moved(letter, from, to)
            || (from < RECORDED.0 && !letter.is_ascii())
            || (to > RECORDED.1 && !is_settled(table, letter))
    };
    if folded { unicode::case_variants(letter).into_iter().any(moved) } else { moved(letter) }
}
