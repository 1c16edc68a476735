//! Full case folding, under which one character such as `ß` equals several.
//!
//! A run of literals matches each text that folds as it does. No engine documents whether one
//! character can match parts of two runs, or what a class makes of it, so that stays left out.

use std::sync::LazyLock;

use rederive_oracle::search::Tree;
use rederive_oracle::{Class, Letter, LetterSet, Unit};
use rustc_hash::FxHashMap;

use super::Reader;
use crate::dialect::axes::Folding;
use crate::dialect::translation::{Result, unsupported};
use crate::pattern::tree::{Flag, Node};
use crate::unicode;

/// The ways to write `sss…` grow exponentially with its length.
const LONGEST_OVERLAP: usize = 12;
const LONGEST_EXPANSION: usize = 3;

/// The characters that expand, by what they fold to.
static EXPANSIONS: LazyLock<FxHashMap<Vec<Letter>, LetterSet>> = LazyLock::new(|| {
    let mut table = FxHashMap::<_, LetterSet>::default();
    for letter in unicode::EXPANDING.letters().letters().filter_map(char::from_u32) {
        let same = table.entry(folded(letter)).or_default();
        *same = same.union(&LetterSet::one(letter.into()));
    }
    table
});

/// Each character of the result is the least of its cases.
fn folded(letter: char) -> Vec<Letter> {
    let least = |it: char| unicode::fold(&LetterSet::one(it.into())).ranges()[0].0;
    if !unicode::EXPANDING.letters().contains(letter.into()) {
        return vec![least(letter)];
    }
    letter.to_lowercase().flat_map(char::to_uppercase).map(least).collect()
}

/// The first and last character of a folded run.
pub(super) struct Edges {
    first: Letter,
    last: Letter,
    may_follow_itself: bool,
}

impl<'a> Reader<'a> {
    /// In a look-behind, the engines differ on how wide such a run is.
    pub(super) fn folds_runs(&self) -> bool {
        self.flags.has(Flag::IgnoreCase)
            && self.axes().folding == Folding::Full
            && self.unit() == Unit::Char
            && self.behinds == 0
    }

    pub(super) fn sequence(&mut self, mut nodes: &'a [Node]) -> Result<Tree> {
        let mut parts = Vec::with_capacity(nodes.len());
        while let Some(first) = nodes.first() {
            let is_in_run = |node: &&Node| matches!(node, Node::Literal(_)) && self.folds_runs();
            let run = nodes.iter().take_while(is_in_run).count();
            match run {
                0 => parts.push(self.node(first)?),
                _ => parts.extend(self.folded_run(&nodes[..run])?),
            }
            nodes = &nodes[run.max(1)..];
        }
        Ok(Tree::Concat(parts))
    }

    /// The parts, in turn, of what a run of literals matches.
    pub(super) fn folded_run(&mut self, literals: &[Node]) -> Result<Vec<Tree>> {
        let mut text = Vec::new();
        for node in literals {
            let Node::Literal(literal) = node else { continue };
            self.check_letter(literal.letter)?;
            if !literal.letter.is_ascii() {
                self.rely_on(&unicode::FOLDING, false);
            }
            text.extend(folded(literal.letter));
        }
        let (first, last) = (text[0], text[text.len() - 1]);
        self.edges.push(Edges { first, last, may_follow_itself: self.repeats > 0 });

        // A part ends where no expansion lies across.
        let (mut parts, mut start, mut end) = (Vec::new(), 0, 0);
        for at in 0..text.len() {
            end =
                expansions(&text[at..]).map(|(len, _)| at + len).fold(end.max(at + 1), usize::max);
            if end - start > LONGEST_OVERLAP {
                return unsupported("a long run of characters that full case folding can join");
            }
            if end == at + 1 {
                parts.push(spellings(&text[start..end]));
                start = end;
            }
        }
        Ok(parts)
    }

    /// Leaves out each character whose expansion may lie across the ends of two runs.
    pub(super) fn leave_out_joins(&mut self) {
        if self.edges.is_empty() {
            return;
        }
        let has_call = self.whole.any(|it| matches!(it, Node::Call(_)));
        let may_meet = |pair: &[Letter]| {
            let runs = || self.edges.iter().enumerate();
            runs().filter(|(_, run)| run.last == pair[0]).any(|(one, _)| {
                let may_follow =
                    |other, run: &Edges| other != one || run.may_follow_itself || has_call;
                runs().any(|(other, run)| run.first == pair[1] && may_follow(other, run))
            })
        };
        let joined = EXPANSIONS.iter().filter(|(text, _)| text.windows(2).any(may_meet));
        let letters = joined.fold(LetterSet::empty(), |all, (_, letters)| all.union(letters));
        if !letters.is_empty() {
            self.leave_out(
                letters,
                "a character whose full case folding spans two parts of the pattern",
            );
        }
    }
}

/// The lengths of the starts of `text` that some characters expand to, with those characters.
fn expansions(text: &[Letter]) -> impl Iterator<Item = (usize, &'static LetterSet)> {
    (2..=text.len().min(LONGEST_EXPANSION))
        .filter_map(|len| Some((len, EXPANSIONS.get(&text[..len])?)))
}

/// Every text that folds to `text`, which is not empty.
fn spellings(text: &[Letter]) -> Tree {
    let starting = |len: usize, letters: LetterSet| match Tree::Class(Class::chars(letters)) {
        first if len == text.len() => first,
        first => Tree::Concat(vec![first, spellings(&text[len..])]),
    };
    let mut branches = vec![starting(1, unicode::fold(&LetterSet::one(text[0])))];
    branches.extend(expansions(text).map(|(len, letters)| starting(len, letters.clone())));
    if branches.len() == 1 { branches.remove(0) } else { Tree::Alt(branches) }
}
