//! Simple case folding.

use std::sync::LazyLock;

use rederive_oracle::{Letter, LetterSet};

use super::table::{numbers, sections};

/// Each letter that has case variants, ascending, with its orbit.
static ORBITS: LazyLock<Vec<(Letter, LetterSet)>> = LazyLock::new(|| {
    let mut orbits = Vec::new();
    for orbit in sections().1.split(';') {
        let orbit: LetterSet = numbers(orbit).into_iter().collect();
        orbits.extend(orbit.letters().map(|letter| (letter, orbit.clone())));
    }
    orbits.sort_by_key(|&(letter, _)| letter);
    orbits
});

/// The letters that simple case folding makes equal to `letter`, itself included, ascending.
pub(crate) fn case_variants(letter: char) -> Vec<char> {
    fold(&LetterSet::one(letter.into())).letters().filter_map(char::from_u32).collect()
}

/// `set` and the case variants of its letters.
pub(crate) fn fold(set: &LetterSet) -> LetterSet {
    let mut ranges = set.ranges().to_vec();
    for &(low, high) in set.ranges() {
        let first = ORBITS.partition_point(|&(letter, _)| letter < low);
        for (_, orbit) in ORBITS[first..].iter().take_while(|&&(letter, _)| letter <= high) {
            ranges.extend(orbit.ranges().iter().filter(|range| range.0 < low || range.1 > high));
        }
    }
    if ranges.len() == set.ranges().len() { set.clone() } else { LetterSet::from_ranges(ranges) }
}

/// `set` and the other case of its ASCII letters.
pub(crate) fn fold_ascii(set: &LetterSet) -> LetterSet {
    let other_case = set.ranges().iter().flat_map(|&(low, high)| {
        [(0x41, 0x5A), (0x61, 0x7A)]
            .map(|(first, last)| (low.max(first), high.min(last)))
            .into_iter()
            .filter(|(low, high)| low <= high)
            .map(|(low, high)| (low ^ 0x20, high ^ 0x20))
    });
    LetterSet::from_ranges(other_case.chain(set.ranges().iter().copied()))
}
