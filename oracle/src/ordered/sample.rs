//! Haystacks that a pattern may well match, and near misses, in a fixed pseudo-random order.

use rustc_hash::FxHashMap;

use crate::search::Tree;

/// How many nodes one haystack may be drawn from.
const FUEL: u32 = 2000;
const MAX_CALLS: u32 = 4;

type Word = Vec<Vec<u8>>;

pub(super) struct Sampler<'a> {
    letters: &'a [Vec<u8>],
    state: u64,
    fuel: u32,
    groups: FxHashMap<u32, Word>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(letters: &'a [Vec<u8>]) -> Self {
        Self { letters, state: 1, fuel: 0, groups: FxHashMap::default() }
    }

    /// The letters of the next haystack.
    pub(super) fn haystack(&mut self, tree: &Tree) -> Word {
        let mut word = Word::new();
        self.fuel = FUEL;
        self.groups.clear();
        self.draw(tree, tree, 0, &mut word);
        for _ in 0..self.below(3) {
            let at = [0, word.len(), self.below(word.len() + 1)][self.below(3)];
            let removed = at..(at + self.below(2)).min(word.len());
            let letter = self.letters[self.below(self.letters.len())].clone();
            word.splice(removed, (self.below(4) > 0).then_some(letter));
        }
        word
    }

    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound.max(1)
    }

    fn draw(&mut self, tree: &Tree, root: &Tree, calls: u32, word: &mut Word) {
        if self.fuel == 0 || word.len() > FUEL as usize {
            return;
        }
        self.fuel -= 1;
        match tree {
            Tree::Class(class) => {
                let members = self.letters.iter().filter(|l| class.starts(l) == Some(l.len()));
                let members: Vec<_> = members.collect();
                word.extend(members.get(self.below(members.len())).map(|&letter| letter.clone()));
            }
            Tree::Concat(parts) => parts.iter().for_each(|part| self.draw(part, root, calls, word)),
            Tree::Alt(branches) => self.either(branches, root, calls, word),
            Tree::Conditional(conditional) => self.either(&conditional.branches, root, calls, word),
            Tree::Repeat(body, repeat) => {
                let count = repeat.min.saturating_add(self.below(3) as u32);
                for _ in 0..count.min(repeat.max.unwrap_or(count)).min(self.fuel) {
                    self.draw(body, root, calls, word);
                }
            }
            Tree::Capture(group, body) => {
                let start = word.len();
                self.draw(body, root, calls, word);
                self.groups.insert(*group, word[start..].to_vec());
            }
            Tree::Atomic(body) => self.draw(body, root, calls, word),
            Tree::Look(look) if self.below(2) == 0 => self.draw(&look.body, root, calls, word),
            Tree::Reference(reference) => {
                let text = reference.groups.iter().find_map(|group| self.groups.get(group));
                word.extend(text.into_iter().flatten().cloned());
            }
            Tree::Call(call) if calls < MAX_CALLS => {
                if let Some(group) = root.group(call.group) {
                    self.draw(group, root, calls + 1, word);
                }
            }
            _ => {}
        }
    }

    fn either(&mut self, branches: &[Tree], root: &Tree, calls: u32, word: &mut Word) {
        if let Some(branch) = branches.get(self.below(branches.len())) {
            self.draw(branch, root, calls, word);
        }
    }
}
