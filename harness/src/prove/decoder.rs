//! From bytes to the oracle's symbols: a DFA reads UTF-8, and the oracle whole letters.

use std::collections::BTreeMap;

use rederive_oracle::{Alphabet, Letter, Symbol};
use rustc_hash::FxHashMap;

use super::outcome::Haystacks;

/// Where a byte leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// It ends a letter of this symbol.
    Letter(Symbol),
    /// The letter goes on, at this node.
    Node(usize),
}

type Edges = Vec<(u8, Step)>;

/// An acyclic automaton that reads one letter. Letters whose rest is read alike share a node.
#[derive(Debug, Default)]
pub(super) struct Decoder {
    /// The last is the root.
    nodes: Vec<Edges>,
    numbers: FxHashMap<Edges, usize>,
}

/// For each length of encoding past one: the lead byte's marker, and the least and most letter.
const ENCODINGS: [(u8, Letter, Letter); 3] =
    [(0xC0, 0x80, 0x7FF), (0xE0, 0x800, 0xFFFF), (0xF0, 0x1_0000, 0x10_FFFF)];

impl Decoder {
    pub(super) fn forward(alphabet: &Alphabet, haystacks: Haystacks) -> Self {
        let mut ranges = Vec::new();
        for symbol in alphabet.symbols() {
            let class = alphabet.class(symbol);
            ranges.extend(class.set.ranges().iter().map(|&(low, high)| (low, high, symbol)));
        }
        ranges.sort_unstable();
        let mut builder =
            Builder { decoder: Self::default(), ranges, uniform: FxHashMap::default() };
        let last_alone = if haystacks == Haystacks::Bytes { 0xFF } else { 0x7F };
        let alone = |byte: u8| Some((byte, builder.block(byte.into(), 0, (0, 0xFF))?));
        let mut root: Edges = (0..=last_alone).filter_map(alone).collect();
        if haystacks == Haystacks::Utf8 {
            for (following, (marker, least, most)) in (1..).zip(ENCODINGS) {
                for digit in 0..=most >> (6 * following) {
                    let step = builder.block(digit << (6 * following), following, (least, most));
                    root.extend(step.map(|step| (marker + digit as u8, step)));
                }
            }
        }
        // The first byte that does a thing is its witness, so the readable ones come first.
        root.sort_by_key(|(byte, _)| (!byte.is_ascii_lowercase(), !byte.is_ascii_graphic()));
        builder.decoder.nodes.push(root);
        builder.decoder
    }

    /// The decoder that reads each letter from its last byte.
    pub(super) fn reversed(&self) -> Self {
        let mut reverser = Reverser {
            root: self.root(),
            incoming: vec![Vec::new(); self.nodes.len()],
            decoder: Self::default(),
            known: FxHashMap::default(),
        };
        let mut last_bytes = Vec::new();
        for (from, edges) in self.nodes.iter().enumerate() {
            for &(byte, step) in edges {
                match step {
                    Step::Letter(symbol) => last_bytes.push((byte, from, symbol)),
                    Step::Node(to) => reverser.incoming[to].push((byte, from)),
                }
            }
        }
        let root = reverser.edges(last_bytes);
        reverser.decoder.nodes.push(root);
        reverser.decoder
    }

    pub(super) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The bytes that are valid at this node.
    pub(super) fn edges(&self, node: usize) -> &[(u8, Step)] {
        &self.nodes[node]
    }

    /// For each byte that a letter can end with, one such letter and its symbol.
    pub(super) fn letter_for_each_last_byte(&self) -> Vec<(Vec<u8>, Symbol)> {
        let mut prefixes = vec![None; self.nodes.len()];
        prefixes[self.root()] = Some(Vec::new());
        let (mut letters, mut seen) = (Vec::new(), [false; 256]);
        // A node is numbered after all that it leads to.
        for node in (0..self.nodes.len()).rev() {
            let Some(prefix) = prefixes[node].take() else { continue };
            for &(byte, step) in &self.nodes[node] {
                let bytes = || [&prefix[..], &[byte]].concat();
                match step {
                    Step::Node(next) => _ = prefixes[next].get_or_insert_with(bytes),
                    Step::Letter(_) if std::mem::replace(&mut seen[usize::from(byte)], true) => {}
                    Step::Letter(symbol) => letters.push((bytes(), symbol)),
                }
            }
        }
        letters
    }

    fn node(&mut self, edges: Edges) -> Step {
        Step::Node(*self.numbers.entry(edges).or_insert_with_key(|edges| {
            self.nodes.push(edges.clone());
            self.nodes.len() - 1
        }))
    }
}

struct Builder {
    decoder: Decoder,
    /// Ascending, with the symbol of each.
    ranges: Vec<(Letter, Letter, Symbol)>,
    /// The blocks that lie within one symbol, by symbol and size.
    uniform: FxHashMap<(Symbol, u32), Step>,
}

impl Builder {
    /// The step into the letters from `low` that differ in their last `following` bytes.
    fn block(&mut self, low: Letter, following: u32, valid: (Letter, Letter)) -> Option<Step> {
        let high = low + (1 << (6 * following)) - 1;
        let &(first, last, symbol) = self.ranges.get(self.ranges.partition_point(|r| r.1 < low))?;
        if high < valid.0.max(first) || low > valid.1 {
            return None;
        }
        if following == 0 {
            return Some(Step::Letter(symbol));
        }
        let is_uniform = low >= first.max(valid.0) && high <= last.min(valid.1);
        if is_uniform && let Some(&step) = self.uniform.get(&(symbol, following)) {
            return Some(step);
        }
        let edge = |digit: u8| {
            let low = low + (Letter::from(digit) << (6 * (following - 1)));
            Some((0x80 + digit, self.block(low, following - 1, valid)?))
        };
        let edges = (0..64).filter_map(edge).collect();
        let step = self.decoder.node(edges);
        if is_uniform {
            self.uniform.insert((symbol, following), step);
        }
        Some(step)
    }
}

/// The subset construction on a decoder's reversal.
struct Reverser {
    root: usize,
    incoming: Vec<Vec<(u8, usize)>>,
    decoder: Decoder,
    /// By the forward nodes from which the bytes read so far end a letter, each with its symbol.
    known: FxHashMap<Vec<(usize, Symbol)>, Step>,
}

impl Reverser {
    fn edges(&mut self, moves: Vec<(u8, usize, Symbol)>) -> Edges {
        let mut by_byte = BTreeMap::<u8, Vec<_>>::new();
        for (byte, from, symbol) in moves {
            by_byte.entry(byte).or_default().push((from, symbol));
        }
        by_byte.into_iter().map(|(byte, sources)| (byte, self.step(sources))).collect()
    }

    fn step(&mut self, mut sources: Vec<(usize, Symbol)>) -> Step {
        // A byte that starts a letter continues none.
        if let [(from, symbol)] = sources[..]
            && from == self.root
        {
            return Step::Letter(symbol);
        }
        sources.sort_unstable();
        if let Some(&step) = self.known.get(&sources) {
            return step;
        }
        let moves = sources.iter().flat_map(|&(node, symbol)| {
            self.incoming[node].iter().map(move |&(byte, from)| (byte, from, symbol))
        });
        let edges = self.edges(moves.collect());
        let step = self.decoder.node(edges);
        self.known.insert(sources, step);
        step
    }
}

#[cfg(test)]
mod tests {
    use rederive_oracle::search::{Scan, Table};
    use rederive_oracle::{Budget, Unit};

    use super::*;
    use crate::case::Options;
    use crate::dialect::Dialect;

    /// Calls `visit` on every byte string that the decoder takes.
    fn each(
        decoder: &Decoder,
        node: usize,
        bytes: &mut Vec<u8>,
        visit: &mut impl FnMut(&[u8], Symbol),
    ) {
        for &(byte, step) in decoder.edges(node) {
            bytes.push(byte);
            match step {
                Step::Letter(symbol) => visit(bytes, symbol),
                Step::Node(next) => each(decoder, next, bytes, visit),
            }
            bytes.pop();
        }
    }

    #[test]
    fn both_directions_read_exactly_the_code_points_each_as_its_symbol() {
        let pattern = r"\w\d[\x{7FF}-\x{800}\x{D7FF}\x{10FFFF}]".parse().unwrap();
        let expr = Dialect::rust().expression(&pattern, &Options::default()).unwrap();
        let table = Table::new(&expr, Scan::EveryEnd, Unit::Char, &Budget::default()).unwrap();
        let classes: Vec<_> =
            table.alphabet().symbols().map(|s| table.alphabet().class(s)).collect();
        let forward = Decoder::forward(table.alphabet(), Haystacks::Utf8);
        for (decoder, backwards, last_bytes) in
            [(&forward.reversed(), true, 179), (&forward, false, 192)]
        {
            let (mut count, mut letter) = (0, Vec::new());
            each(decoder, decoder.root(), &mut Vec::new(), &mut |bytes, symbol| {
                bytes.clone_into(&mut letter);
                if backwards {
                    letter.reverse();
                }
                let only: char = str::from_utf8(&letter).unwrap().parse().unwrap();
                assert!(classes[symbol].set.contains(only.into()));
                count += 1;
            });
            assert_eq!(count, 0x11_0000 - 0x800);
            assert_eq!(decoder.letter_for_each_last_byte().len(), last_bytes);
        }
    }
}
