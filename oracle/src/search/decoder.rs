//! From bytes to the columns of a table of derivatives, with no branch on the length of a letter.

/// The column of a letter not met yet. No row ever has an entry in it.
pub(super) const UNMET: u32 = 0;
/// The column of each byte of a letter but its last. It leads every row to itself.
pub(super) const UNFINISHED: u32 = 1;

/// A trie of the letters met so far. A node is the offset of its 256 entries, and 0 is the root.
#[derive(Debug)]
pub(super) struct Decoder {
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) node: u32,
    pub(super) column: u32,
}

const EMPTY_NODE: [Entry; 256] = [Entry { node: 0, column: UNMET }; 256];

impl Decoder {
    pub(super) fn new() -> Self {
        Self { entries: EMPTY_NODE.into() }
    }

    #[inline]
    pub(super) fn step(&self, node: u32, byte: u8) -> Entry {
        self.entries[node as usize + usize::from(byte)]
    }

    /// Learns `count` letters: this one, and those with the next last bytes. No letter may be the
    /// beginning of another.
    pub(super) fn learn(&mut self, letter: &[u8], count: usize, column: u32) {
        let Some((&last, before)) = letter.split_last() else { return };
        let mut node = 0;
        for &byte in before {
            let place = node + usize::from(byte);
            if self.entries[place].column == UNMET {
                self.entries[place] = Entry { node: self.entries.len() as u32, column: UNFINISHED };
                self.entries.extend(EMPTY_NODE);
            }
            node = self.entries[place].node as usize;
        }
        self.entries[node + usize::from(last)..][..count].fill(Entry { node: 0, column });
    }
}
