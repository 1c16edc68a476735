//! Every pattern up to a size, on every haystack up to a length.
//!
//! Patterns are numbered, the smallest first, so that any batch can make its own. A number whose
//! tree is another's over again gives no case.

use super::Scope;
use super::sweep::has;
use crate::case::{Case, Search};

/// A word letter and its like, a line end that is no word letter, and a letter of two bytes.
pub(crate) const LETTERS: [char; 4] = ['a', 'b', '\n', 'é'];

const ATOMS: [&str; 9] = ["a", "b", ".", "[^a]", "", "^", "$", r"\b", r"\B"];
/// `X` stands for the operand.
const OPERATORS: [&str; 8] = ["X?", "X*", "X+", "X??", "X*?", "X+?", "X{2}", "(X)"];

/// How tightly a text holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Branches,
    Sequence,
    /// A repetition, an assertion or the empty pattern: not every syntax can repeat these bare.
    Piece,
    Atom,
}

#[derive(Clone, Debug)]
pub(crate) struct Enumeration {
    /// Those that the dialect has.
    atoms: Vec<&'static str>,
    operators: Vec<&'static str>,
    has_branches: bool,
    /// How many trees have each number of nodes, from 0.
    trees: Vec<u64>,
    searches: Vec<Search>,
}

impl Enumeration {
    /// Each node more makes twelve times the patterns, and these take weeks.
    pub(crate) const MOST_NODES: u8 = 8;
    pub(crate) const LONGEST_HAYSTACK: u8 = 7;

    pub(crate) fn new(scope: &Scope, nodes: u8, length: u8) -> Enumeration {
        let mut this = Enumeration {
            atoms: ATOMS.into_iter().filter(|atom| has(scope, atom)).collect(),
            operators: OPERATORS
                .into_iter()
                .filter(|it| has(scope, &it.replace('X', "a")))
                .collect(),
            has_branches: has(scope, "a|b"),
            trees: vec![0],
            searches: words(&LETTERS, length.into()).into_iter().map(Search::new).collect(),
        };
        this.trees.push(this.atoms.len() as u64);
        for size in 2..=usize::from(nodes) {
            let pairs: u64 = (1..size - 1).map(|left| this.pairs(left, size - 1 - left)).sum();
            this.trees.push(this.operators.len() as u64 * this.trees[size - 1] + pairs);
        }
        this
    }

    /// The trees that join one of `left` nodes and one of `right`.
    fn pairs(&self, left: usize, right: usize) -> u64 {
        (1 + u64::from(self.has_branches)) * self.trees[left] * self.trees[right]
    }

    /// How many numbers there are.
    pub(crate) fn len(&self) -> u64 {
        self.trees.iter().sum()
    }

    pub(crate) fn haystacks(&self) -> usize {
        self.searches.len()
    }

    /// The parts that patterns are made of, as people write them.
    pub(crate) fn parts(&self) -> Vec<String> {
        let atoms = self.atoms.iter().map(|&atom| if atom.is_empty() { "(?:)" } else { atom });
        let joins = ["XY"].into_iter().chain(self.has_branches.then_some("X|Y"));
        atoms.chain(self.operators.iter().copied()).chain(joins).map(str::to_owned).collect()
    }

    pub(crate) fn case(&self, scope: &Scope, number: u64) -> Option<Case> {
        let mut case = Case::new(self.pattern(number)?.parse().ok()?, "");
        (case.searches, case.operations) = (self.searches.clone(), scope.operations(1));
        Some(case)
    }

    fn pattern(&self, mut number: u64) -> Option<String> {
        for (size, &count) in self.trees.iter().enumerate() {
            if number < count {
                let (text, _) = self.tree(size, number)?;
                // The haystacks treat the two letters alike, and so does a pattern without `[^a]`.
                let first = text.replace(r"\b", "").chars().find(|&it| it == 'a' || it == 'b');
                return (first != Some('b') || text.contains("[^a]")).then_some(text);
            }
            number -= count;
        }
        None
    }

    /// Tree `number` of those with `size` nodes, unless another tree has the same text.
    fn tree(&self, size: usize, mut number: u64) -> Option<(String, Binding)> {
        if size == 1 {
            let atom = self.atoms[number as usize];
            let takes_a_letter = matches!(atom, "a" | "b" | "." | "[^a]");
            return Some((
                atom.into(),
                if takes_a_letter { Binding::Atom } else { Binding::Piece },
            ));
        }
        let operands = self.trees[size - 1];
        if let Some(&operator) = self.operators.get(usize::try_from(number / operands).ok()?) {
            let operand = self.tree(size - 1, number % operands)?;
            return Some(match operator {
                "(X)" => (format!("({})", operand.0), Binding::Atom),
                _ => (operator.replace('X', &bound(operand, Binding::Atom)), Binding::Piece),
            });
        }
        number -= self.operators.len() as u64 * operands;
        for (left, right) in (1..size - 1).map(|left| (left, size - 1 - left)) {
            if let Some(rest) = number.checked_sub(self.pairs(left, right)) {
                number = rest;
                continue;
            }
            let first = self.tree(left, number / self.trees[right] % self.trees[left])?;
            let second = self.tree(right, number % self.trees[right])?;
            let is_sequence = number < self.trees[left] * self.trees[right];
            return joined(first, second, is_sequence);
        }
        None
    }
}

/// Both ways to group three parts give one text, and so does a sequence with an empty part.
fn joined(
    first: (String, Binding),
    second: (String, Binding),
    is_sequence: bool,
) -> Option<(String, Binding)> {
    if !is_sequence {
        let text = format!("{}|{}", first.0, second.0);
        return (first.1 != Binding::Branches).then_some((text, Binding::Branches));
    }
    let is_new = first.1 != Binding::Sequence && !first.0.is_empty() && !second.0.is_empty();
    let text = bound(first, Binding::Sequence) + &bound(second, Binding::Sequence);
    is_new.then_some((text, Binding::Sequence))
}

fn bound((text, binding): (String, Binding), wanted: Binding) -> String {
    if binding < wanted { format!("(?:{text})") } else { text }
}

/// Every word of at most `length` of the `letters`, the shortest first.
pub(super) fn words(letters: &[char], length: usize) -> Vec<String> {
    let (mut all, mut start) = (vec![String::new()], 0);
    for _ in 0..length {
        let longer = all[start..]
            .iter()
            .flat_map(|word| letters.iter().map(move |it| format!("{word}{it}")));
        let longer: Vec<_> = longer.collect();
        start = all.len();
        all.extend(longer);
    }
    all
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn enumeration(nodes: u8) -> Enumeration {
        let scope = Scope::of(&[crate::engine::open("oracle").unwrap()[0].info()]);
        Enumeration::new(&scope, nodes, 2)
    }

    #[test]
    fn each_pattern_comes_once_and_reads_back() {
        let all = enumeration(5);
        let texts: Vec<_> = (0..all.len()).filter_map(|number| all.pattern(number)).collect();
        let distinct: BTreeSet<_> = texts.iter().map(String::as_str).collect();
        assert_eq!(distinct.len(), texts.len());
        for text in ["", "aba", "a|b|.", "(?:a|b)a", r"(?:(?:\b)+?){2}", "b[^a]", "(a*)|", r"\ba"] {
            assert!(distinct.contains(text), "{text}");
        }
        assert!(!distinct.contains("ba") && !distinct.contains("abab"));
        assert!(texts.iter().step_by(50).all(|text| crate::pattern::Pattern::parse(text).is_ok()));
        assert_eq!(all.haystacks(), 1 + 4 + 16);
    }
}
