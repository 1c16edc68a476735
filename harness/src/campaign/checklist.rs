//! Which items of a finite list are done. Batches, shards and whole runs add up without counting
//! an item twice.

use serde::{Deserialize, Serialize};

use crate::generate::traits::TRAITS;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "Saved", try_from = "Saved")]
pub(crate) struct Checklist {
    /// How many items there are. Their numbers may have gaps.
    pub(crate) of: u64,
    /// Items are numbered by traits, and a release with more traits numbers them otherwise.
    traits: u32,
    words: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    done: u64,
    of: u64,
    #[serde(default)]
    traits: u32,
    /// Sixteen hexadecimal digits for each 64 items.
    bits: String,
}

impl Checklist {
    pub(super) fn new(of: u64) -> Self {
        Self { of, traits: TRAITS, words: Vec::new() }
    }

    pub(crate) fn done(&self) -> u64 {
        self.words.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// Ticks item `first + n` for each bit `n` of `bits`.
    pub(super) fn tick(&mut self, first: usize, bits: u128) {
        for (half, bits) in [bits as u64, (bits >> 64) as u64].into_iter().enumerate() {
            let shifted = u128::from(bits) << (first % 64);
            self.or(first / 64 + half, shifted as u64);
            self.or(first / 64 + half + 1, (shifted >> 64) as u64);
        }
    }

    fn or(&mut self, index: usize, word: u64) {
        if word != 0 {
            self.words.resize(self.words.len().max(index + 1), 0);
            self.words[index] |= word;
        }
    }

    /// Of lists that come from other engines or another rederive, the fuller one stays.
    pub(super) fn add(&mut self, other: &Checklist) {
        if (self.of, self.traits) == (other.of, other.traits) {
            other.words.iter().enumerate().for_each(|(index, &word)| self.or(index, word));
        } else if other.done() >= self.done() {
            self.clone_from(other);
        }
    }
}

impl From<Checklist> for Saved {
    fn from(list: Checklist) -> Saved {
        let bits = list.words.iter().map(|word| format!("{word:016x}")).collect();
        Saved { done: list.done(), of: list.of, traits: list.traits, bits }
    }
}

impl TryFrom<Saved> for Checklist {
    type Error = &'static str;

    fn try_from(saved: Saved) -> Result<Checklist, Self::Error> {
        let word = |digits| u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let words = saved.bits.as_bytes().chunks(16).map(word).collect::<Option<_>>();
        let words = words.ok_or("`bits` is not hexadecimal")?;
        Ok(Checklist { of: saved.of, traits: saved.traits, words })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_counts_once_and_survives_saving() {
        let (mut one, mut other) = (Checklist::new(300), Checklist::new(300));
        one.tick(60, 1 | 1 << 5 | 1 << 127);
        other.tick(65, 3);
        one.add(&other);
        let read: Checklist = serde_json::from_str(&serde_json::to_string(&one).unwrap()).unwrap();
        let ticked =
            (0..64 * read.words.len()).filter(|it| read.words[it / 64] >> (it % 64) & 1 == 1);
        assert_eq!(Vec::from_iter(ticked), [60, 65, 66, 187]);
        assert_eq!((read.done(), read), (4, one));
    }

    #[test]
    fn the_list_of_an_earlier_release_is_not_counted_with_a_new_one() {
        let saved = r#"{"done": 2, "of": 2, "bits": "0000000000000003"}"#;
        let mut new = Checklist::new(2);
        new.tick(4, 1);
        new.add(&serde_json::from_str(saved).unwrap());
        assert_eq!(new.done(), 2);
    }
}
