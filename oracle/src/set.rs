//! Sets of letters as sorted ranges.

use std::fmt;
use std::sync::Arc;

/// A code point or a byte; a [`Unit`](crate::Unit) says which.
pub type Letter = u32;

/// A set of letters. Cloning shares the ranges, so a large class costs no more than a small one.
///
/// ```
/// use rederive_oracle::LetterSet;
/// let digits = LetterSet::range(0x30, 0x39);
/// assert_eq!(digits.difference(&LetterSet::one(0x30)).ranges(), [(0x31, 0x39)]);
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LetterSet {
    /// Inclusive, ascending, and with a gap between neighbours, so equal sets compare equal.
    ranges: Arc<[(Letter, Letter)]>,
}

/// How many ranges are tried in turn before the rest are bisected.
const FIRST_RANGES: usize = 4;

impl LetterSet {
    /// The set with no letter.
    pub fn empty() -> Self {
        Self::default()
    }

    /// The set with one letter.
    pub fn one(letter: Letter) -> Self {
        Self::range(letter, letter)
    }

    /// The letters from `low` to `high`, both included.
    pub fn range(low: Letter, high: Letter) -> Self {
        if low > high { Self::empty() } else { Self { ranges: Arc::new([(low, high)]) } }
    }

    /// The union of inclusive ranges, given in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (Letter, Letter)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges: ranges.into() }
    }

    /// The inclusive ranges, ascending and apart.
    pub fn ranges(&self) -> &[(Letter, Letter)] {
        &self.ranges
    }

    /// Every letter, ascending.
    pub fn letters(&self) -> impl Iterator<Item = Letter> + '_ {
        self.ranges.iter().flat_map(|&(low, high)| low..=high)
    }

    /// Whether the set has no letter.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether `letter` is in the set.
    #[inline]
    pub fn contains(&self, letter: Letter) -> bool {
        // Most letters are small, and most sets are short.
        let mut first = self.ranges.iter().take(FIRST_RANGES);
        let range = first.find(|&&(_, high)| letter <= high).or_else(|| {
            let rest = self.ranges.get(FIRST_RANGES..)?;
            rest.get(rest.partition_point(|&(_, high)| high < letter))
        });
        range.is_some_and(|&(low, _)| low <= letter)
    }

    /// The letters in either set.
    pub fn union(&self, other: &Self) -> Self {
        if self.is_empty() {
            return other.clone();
        }
        self.combine(other, |left, right| left || right)
    }

    /// The letters in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left && right)
    }

    /// The letters in this set and not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left && !right)
    }

    /// The letters in exactly one of the sets.
    pub fn symmetric_difference(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left != right)
    }

    /// Sweeps the edges of both sets once. `keep(false, false)` must be false.
    fn combine(&self, other: &Self, keep: impl Fn(bool, bool) -> bool) -> Self {
        let mut ranges = Vec::with_capacity(self.ranges.len() + other.ranges.len());
        let (mut left, mut right, mut open) = (0, 0, None);
        loop {
            let (left_edge, right_edge) = (self.edge(left), other.edge(right));
            let at = left_edge.min(right_edge);
            if at == u64::MAX {
                return Self { ranges: ranges.into() };
            }
            left += usize::from(left_edge == at);
            right += usize::from(right_edge == at);
            if keep(left % 2 == 1, right % 2 == 1) {
                open.get_or_insert(at as Letter);
            } else if let Some(low) = open.take() {
                ranges.push((low, (at - 1) as Letter));
            }
        }
    }

    /// The `index`th place where membership changes, or `u64::MAX` past the last.
    fn edge(&self, index: usize) -> u64 {
        match self.ranges.get(index / 2) {
            Some(&(low, _)) if index.is_multiple_of(2) => u64::from(low),
            Some(&(_, high)) => u64::from(high) + 1,
            None => u64::MAX,
        }
    }
}

impl FromIterator<Letter> for LetterSet {
    fn from_iter<I: IntoIterator<Item = Letter>>(letters: I) -> Self {
        Self::from_ranges(letters.into_iter().map(|letter| (letter, letter)))
    }
}

impl fmt::Debug for LetterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x?}", self.ranges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_bit_masks_on_all_small_sets() {
        let set = |mask: u32| (0..6).filter(|bit| mask >> bit & 1 == 1).collect::<LetterSet>();
        for a in 0..64 {
            assert!((0..8).all(|bit| set(a).contains(bit) == (a >> bit & 1 == 1)));
            for b in 0..64 {
                assert_eq!(set(a).union(&set(b)), set(a | b));
                assert_eq!(set(a).intersection(&set(b)), set(a & b));
                assert_eq!(set(a).difference(&set(b)), set(a & !b));
                assert_eq!(set(a).symmetric_difference(&set(b)), set(a ^ b));
            }
        }
    }

    #[test]
    fn the_largest_letter_does_not_overflow() {
        let all = LetterSet::range(0, Letter::MAX);
        assert_eq!(all.difference(&LetterSet::one(0)).ranges(), [(1, Letter::MAX)]);
    }
}
