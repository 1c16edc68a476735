//! The stored tables, each decoded on first use. The head of `tables.txt` gives the format.

use std::sync::{LazyLock, OnceLock};

use rederive_oracle::{Letter, LetterSet, Unit};

use super::folding::fold;

/// A Unicode version: major and minor.
pub(crate) type Version = (u32, u32);

/// The version of the tables.
pub(crate) const CURRENT: Version = (16, 0);
/// The first and last versions whose differences from [`CURRENT`] are on record.
pub(crate) const RECORDED: (Version, Version) = ((10, 0), (17, 0));

/// The letters that have one value of one property.
#[derive(Debug)]
pub(crate) struct Table {
    /// `gc`, `sc`, `scx`, `age`, `gcb`, `wb`, `sb`, `bc`, `binary`, or `derived` for our own unions.
    pub(crate) kind: &'static str,
    /// The long name, the short name, and any others.
    pub(crate) names: Vec<&'static str>,
    /// The first recorded version that has it.
    pub(crate) since: Version,
    encoded: &'static str,
    /// Indexed by whether it is folded, and then by whether it is negated.
    sets: [[OnceLock<LetterSet>; 2]; 2],
    moves: OnceLock<Vec<(Version, LetterSet)>>,
}

pub(super) static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| {
    let lines = sections().0.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| Table::read(line).expect("a table has four fields")).collect()
});

/// The text of the tables, and that of the folding orbits.
pub(super) fn sections() -> (&'static str, &'static str) {
    include_str!("tables.txt").trim_end().rsplit_once('\n').expect("the orbits have a line")
}

impl Table {
    fn read(line: &'static str) -> Option<Table> {
        let mut fields = line.splitn(4, ';');
        Some(Table {
            kind: fields.next()?,
            names: fields.next()?.split(' ').collect(),
            since: version(fields.next()?),
            encoded: fields.next()?,
            sets: Default::default(),
            moves: OnceLock::new(),
        })
    }

    pub(crate) fn long_name(&self) -> &'static str {
        self.names[0]
    }

    pub(crate) fn short_name(&self) -> &'static str {
        self.names[1]
    }

    pub(crate) fn letters(&self) -> &LetterSet {
        self.set(false, false)
    }

    /// The letters, first closed under simple case folding if `folded`, then negated if `negated`.
    pub(crate) fn set(&self, folded: bool, negated: bool) -> &LetterSet {
        self.sets[usize::from(folded)][usize::from(negated)].get_or_init(|| {
            match (folded, negated) {
                (_, true) => Unit::Char.alphabet().difference(self.set(folded, false)),
                (true, false) => fold(self.letters()),
                (false, false) => decode(self.encoded.split(';').next().unwrap_or_default()),
            }
        })
    }

    /// Whether a version after `from`, up to `to`, moved `letter` in or out. A letter's first
    /// assignment counts in the table `Assigned` only.
    pub(crate) fn moved(&self, letter: char, from: Version, to: Version) -> bool {
        let moves = self.moves.get_or_init(|| {
            let moves = self.encoded.split(';').filter_map(|field| field.split_once(':'));
            moves.map(|(at, letters)| (version(at), decode(letters))).collect()
        });
        moves.iter().any(|(at, set)| from < *at && *at <= to && set.contains(letter.into()))
    }
}

pub(super) fn version(text: &str) -> Version {
    let number = |text: &str| text.parse().expect("a version is two numbers");
    let (major, minor) = text.split_once('.').expect("a version has a dot");
    (number(major), number(minor))
}

pub(super) fn numbers(text: &str) -> Vec<Letter> {
    let number = |digits| Letter::from_str_radix(digits, 16).expect("the tables are hexadecimal");
    text.split(' ').map(number).collect()
}

fn decode(text: &str) -> LetterSet {
    let mut edge = 0;
    LetterSet::from_ranges(numbers(text).chunks_exact(2).map(|gap_and_length| {
        let low = edge + gap_and_length[0];
        edge = low + gap_and_length[1];
        (low, edge - 1)
    }))
}
