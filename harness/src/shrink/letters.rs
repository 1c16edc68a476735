//! The letters of a case, and renaming them to canonical ones.

use std::ops::Range;

use rederive_oracle::search::Span;

use super::Candidates;
use crate::case::{Case, Search};
use crate::pattern::Pattern;
use crate::pattern::tree::{Bracket, ClassItem, ClassSet, Literal, Node, Spelling};
use crate::unicode::case_variants;

/// The plainest letters first; then the syntax, so that `a?` is simpler than `a*` and `^` than `$`.
const BY_RANK: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_- \n.?*+|^$";
/// One letter of each kind that engines treat apart, and of each length in UTF-8.
const ASCII_KINDS: &str = "A0- \n";
const OTHER_KINDS: &str = "éÉ×中☃𐐨😀";

/// A letter of a haystack, or a byte that is part of none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Letter(char),
    Byte(u8),
}

impl Piece {
    pub(super) fn rank(self) -> u32 {
        match self {
            Piece::Letter(letter) => rank(letter),
            Piece::Byte(byte) => u32::MAX - u32::from(byte),
        }
    }

    pub(super) fn bytes(self) -> Vec<u8> {
        match self {
            Piece::Letter(letter) => letter.to_string().into_bytes(),
            Piece::Byte(byte) => vec![byte],
        }
    }
}

pub(super) fn rank(letter: char) -> u32 {
    let (list, base) = if letter.is_ascii() { (BY_RANK, 0) } else { (OTHER_KINDS, 0x200) };
    base + list.find(letter).map_or(0x100 + u32::from(letter), |place| place as u32)
}

/// Whether shrinking may well leave `letter` where any of its kind would do.
pub(super) fn is_plain(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || ASCII_KINDS.contains(letter) || OTHER_KINDS.contains(letter)
}

/// Each piece of `haystack`, with the bytes that it takes.
pub(super) fn split(haystack: &[u8]) -> impl Iterator<Item = (Range<usize>, Piece)> {
    let pieces = haystack.utf8_chunks().flat_map(|chunk| {
        let letters = chunk.valid().chars().map(|each| (each.len_utf8(), Piece::Letter(each)));
        letters.chain(chunk.invalid().iter().map(|&byte| (1, Piece::Byte(byte))))
    });
    pieces.scan(0, |at, (length, piece)| {
        *at += length;
        Some((*at - length..*at, piece))
    })
}

/// `search` with `range` replaced, and its bounds moved along.
pub(super) fn splice(search: &Search, range: Range<usize>, with: &[u8]) -> Search {
    let moved = |at: usize| match at {
        _ if at >= range.end => at - range.len() + with.len(),
        _ => at.min(range.start),
    };
    let haystack = [&search.haystack[..range.start], with, &search.haystack[range.end..]].concat();
    let bounds = Span::new(moved(search.bounds.start), moved(search.bounds.end));
    Search { haystack, bounds, anchored: search.anchored }
}

/// The letters of the last haystack, each once.
pub(super) fn in_haystack(case: &Case) -> Vec<char> {
    let mut found = Vec::new();
    for (_, piece) in case.searches.last().iter().flat_map(|search| split(&search.haystack)) {
        if let Piece::Letter(letter) = piece {
            note(&mut found, letter);
        }
    }
    found
}

/// The letters of the patterns and of the last haystack, each once, as they first appear.
pub(super) fn in_case(case: &Case) -> Vec<char> {
    let mut found = Vec::new();
    for pattern in &case.patterns {
        each_literal(&mut pattern.tree().clone(), &mut |literal| note(&mut found, literal.letter));
    }
    in_haystack(case).into_iter().for_each(|letter| note(&mut found, letter));
    found
}

fn note(found: &mut Vec<char>, letter: char) {
    const MOST: usize = 32;
    if found.len() < MOST && !found.contains(&letter) {
        found.push(letter);
    }
}

/// Letters that might stand for `letter`: the plainest of each kind, and the first that is free.
pub(super) fn stand_ins(letter: char, used: &[char]) -> Vec<char> {
    let free = BY_RANK.chars().find(|each| !used.contains(each));
    let others = if letter.is_ascii() { "" } else { OTHER_KINDS };
    let mut all: Vec<_> = used.iter().copied().take(6).chain(free).collect();
    all.extend("a".chars().chain(ASCII_KINDS.chars()).chain(others.chars()));
    all.retain(|&each| rank(each) < rank(letter));
    all.sort_by_key(|&each| rank(each));
    all.dedup();
    all
}

/// The case with one letter renamed everywhere: merged with another, swapped with it, or together
/// with its other cases.
pub(super) fn renamings(case: &Case) -> Candidates<'_> {
    let used = in_case(case);
    let mut all = Vec::new();
    for &old in &used {
        let mut variants = case_variants(old);
        variants.retain(|&each| each != old && used.contains(&each));
        for new in stand_ins(old, &used) {
            all.push(vec![(old, new)]);
            if used.contains(&new) {
                all.push(vec![(old, new), (new, old)]);
            }
            if let (Some(&variant), Some(upper)) = (variants.first(), new.to_uppercase().next()) {
                all.push(vec![(old, new), (variant, upper)]);
            }
        }
    }
    Box::new(all.into_iter().map(|pairs| renamed(case, &pairs)))
}

fn renamed(case: &Case, pairs: &[(char, char)]) -> Case {
    let new_name = |letter| pairs.iter().find(|pair| pair.0 == letter).map(|pair| pair.1);
    let mut case = case.clone();
    for pattern in &mut case.patterns {
        let mut tree = pattern.tree().clone();
        each_literal(&mut tree, &mut |literal| {
            if let Some(letter) = new_name(literal.letter) {
                *literal = Literal { letter, spelling: Spelling::Plain };
            }
        });
        *pattern = Pattern::from_tree(tree);
    }
    for search in &mut case.searches {
        let (mut haystack, mut bounds) = (Vec::new(), Span::new(0, 0));
        for (range, piece) in split(&search.haystack) {
            match piece {
                Piece::Letter(letter) => {
                    let new = new_name(letter).unwrap_or(letter);
                    haystack.extend(new.encode_utf8(&mut [0; 4]).as_bytes());
                }
                Piece::Byte(byte) => haystack.push(byte),
            }
            let moved = |old: usize, new: usize| match old.checked_sub(range.start) {
                Some(_) if old >= range.end => haystack.len(),
                Some(inside) => haystack.len().min(new + inside),
                None => new,
            };
            bounds = Span::new(
                moved(search.bounds.start, bounds.start),
                moved(search.bounds.end, bounds.end),
            );
        }
        (search.haystack, search.bounds) = (haystack, bounds);
    }
    let terminator = new_name(case.options.line_terminator.into()).filter(char::is_ascii);
    if let Some(new) = terminator.filter(|_| case.options.line_terminator != b'\n') {
        case.options.line_terminator = new as u8;
    }
    case
}

fn each_literal(tree: &mut Node, visit: &mut impl FnMut(&mut Literal)) {
    tree.walk_mut(&mut |node| each_of_its_literals(node, visit));
}

/// Those of `node` itself, and not of its children.
pub(super) fn each_of_its_literals(node: &mut Node, visit: &mut impl FnMut(&mut Literal)) {
    match node {
        Node::Literal(literal) => visit(literal),
        Node::Bracket(bracket) => each_in_bracket(bracket, visit),
        _ => {}
    }
}

fn each_in_bracket(bracket: &mut Bracket, visit: &mut impl FnMut(&mut Literal)) {
    let mut rest = Some(&mut bracket.set);
    while let Some(set) = rest {
        let items;
        (rest, items) = match set {
            ClassSet::Union(items) => (None, items),
            ClassSet::Operation(left, _, items) => (Some(&mut **left), items),
        };
        for item in items {
            match item {
                ClassItem::Literal(literal) => visit(literal),
                ClassItem::Range(low, high) => [low, high].into_iter().for_each(&mut *visit),
                ClassItem::Bracket(inner) => each_in_bracket(inner, visit),
                ClassItem::Strings(strings) => strings.iter_mut().flatten().for_each(&mut *visit),
                _ => {}
            }
        }
    }
}
