//! Words that a pattern is likely to match, or to miss by one letter of a look-around or a reference.

use rederive_oracle::search::{Condition, Look, Reference, Tree};
use rederive_oracle::{Repeat, Unit};

use super::Choices;
use super::word::{Palette, Piece};

/// A call is followed only so deep.
const MOST_CALLS: usize = 3;

impl Palette {
    /// Appends a word of `tree`, taking every assertion to hold. It stops at about `most` pieces.
    pub(super) fn member(
        &self,
        c: &mut impl Choices,
        tree: &Tree,
        out: &mut Vec<Piece>,
        most: usize,
    ) {
        let first = out.len();
        let mut speller = Speller {
            palette: self,
            whole: tree,
            most,
            groups: Vec::new(),
            wishes: Vec::new(),
            calls: 0,
            nodes_left: 16 * (most.saturating_sub(first) + 64),
        };
        speller.spell(c, tree, out);
        speller.grant_wishes(first, out);
    }
}

struct Speller<'a> {
    palette: &'a Palette,
    whole: &'a Tree,
    most: usize,
    /// The text of each group that has closed, the latest last.
    groups: Vec<(u32, Vec<Piece>)>,
    /// What look-arounds would like to see at each index, which may lie outside the word.
    wishes: Vec<(isize, Piece)>,
    calls: usize,
    /// Calls and look-arounds can multiply the work without making the word longer.
    nodes_left: usize,
}

impl<'a> Speller<'a> {
    fn spell(&mut self, c: &mut impl Choices, tree: &'a Tree, out: &mut Vec<Piece>) {
        if out.len() >= self.most || self.nodes_left == 0 {
            return;
        }
        self.nodes_left -= 1;
        match tree {
            Tree::Class(class) => {
                let wished = self.wish(out.len() as isize).filter(|piece| piece.is_in(class));
                out.extend(wished.or_else(|| self.palette.letter_of(c, class)));
            }
            Tree::Alt(branches) if !branches.is_empty() => {
                let branch = &branches[c.below(branches.len())];
                self.spell(c, branch, out);
            }
            Tree::Repeat(body, repeat) => self.repeat(c, body, *repeat, out),
            Tree::Capture(number, body) => {
                let start = out.len();
                self.spell(c, body, out);
                self.groups.push((*number, out[start..].to_vec()));
            }
            Tree::Look(look) => {
                // To see the body is to satisfy a positive one, and just to miss a negative one.
                if !c.chance(1, if look.negated { 2 } else { 8 }) {
                    self.look(c, look, out);
                }
            }
            Tree::Reference(reference) => self.copy(c, reference, out),
            Tree::Conditional(conditional) => {
                let holds = match &conditional.condition {
                    Condition::Set(groups) | Condition::SetAndClosed(groups) => {
                        self.text(groups).is_some()
                    }
                    Condition::Look(look) if c.chance(1, 2) => {
                        self.look(c, look, out);
                        !look.negated
                    }
                    Condition::Look(look) => look.negated,
                    Condition::InAnyCall | Condition::InCallTo(_) => self.calls > 0,
                    _ => false,
                };
                let is_second = holds == c.chance(1, 6);
                self.spell(c, &conditional.branches[usize::from(is_second)], out);
            }
            Tree::Call(call) => {
                if let Some(group) =
                    self.whole.group(call.group).filter(|_| self.calls < MOST_CALLS)
                {
                    let before = self.groups.len();
                    self.calls += 1;
                    self.spell(c, group, out);
                    self.calls -= 1;
                    if call.keeps_groups == c.chance(1, 4) {
                        self.groups.truncate(before);
                    }
                }
            }
            // A sequence, an atomic group, or something that takes no letter.
            _ => tree.children().for_each(|part| self.spell(c, part, out)),
        }
    }

    fn repeat(
        &mut self,
        c: &mut impl Choices,
        body: &'a Tree,
        repeat: Repeat,
        out: &mut Vec<Piece>,
    ) {
        let more = c.weighted(&[(4, 0), (5, 1), (3, 2), (1, 3)]);
        // The deepest call takes the way out, if there is one.
        let more = if self.calls < MOST_CALLS { more } else { 0 };
        let wanted = repeat.min.saturating_add(more).min(repeat.max.unwrap_or(u32::MAX));
        let mut idle = 0;
        for _ in 0..wanted {
            let before = out.len();
            self.spell(c, body, out);
            idle += usize::from(out.len() == before);
            // Nested counts on an empty body would multiply without end.
            if idle > 0 && (idle > 1 || body.children().next().is_some()) {
                break;
            }
        }
    }

    /// Wishes for a word of the body at the end of `out`, or for one that is a letter off.
    fn look(&mut self, c: &mut impl Choices, look: &'a Look, out: &mut Vec<Piece>) {
        let here = out.len();
        self.spell(c, &look.body, out);
        let mut word = out.split_off(here);
        if c.chance(1, 8) {
            self.spoil(c, &mut word);
        }
        let start = here as isize - if look.behind.is_some() { word.len() as isize } else { 0 };
        // What is written already suits the pattern, and may not suit the look-behind.
        let overwrites = look.behind.is_some() && c.chance(1, 2);
        for (index, piece) in (start..).zip(word) {
            match usize::try_from(index).ok().and_then(|index| out.get_mut(index)) {
                Some(written) if overwrites => *written = piece,
                _ => self.wishes.push((index, piece)),
            }
        }
    }

    /// Appends the group's text: as it is, in another case, or a letter off.
    fn copy(&mut self, c: &mut impl Choices, reference: &Reference, out: &mut Vec<Piece>) {
        // Now and then an earlier text, which an engine may wrongly have kept.
        let stale =
            (!self.groups.is_empty() && c.chance(1, 10)).then(|| c.below(self.groups.len()));
        let text = stale.map(|index| &self.groups[index].1[..]).or(self.text(&reference.groups));
        let mut word = text.unwrap_or_default().to_vec();
        if c.chance(1, if reference.folding.is_some() { 2 } else { 12 }) {
            for piece in &mut word {
                let Piece::Char(letter) = piece else { continue };
                let cases: Vec<char> = match &reference.folding {
                    Some((folding, Unit::Char)) if !c.chance(1, 4) => {
                        folding.variants((*letter).into()).filter_map(char::from_u32).collect()
                    }
                    _ => letter.to_uppercase().chain(letter.to_lowercase()).collect(),
                };
                *letter = c.pick(&cases);
            }
        }
        if c.chance(1, 8) {
            self.spoil(c, &mut word);
        }
        out.extend(word);
    }

    fn spoil(&self, c: &mut impl Choices, word: &mut Vec<Piece>) {
        match c.below(word.len() + 1) {
            at if at < word.len() => word[at] = self.palette.any(c),
            _ => _ = word.pop(),
        }
    }

    fn text(&self, groups: &[u32]) -> Option<&[Piece]> {
        let latest = self.groups.iter().rfind(|(number, _)| groups.contains(number));
        latest.map(|(_, text)| &text[..])
    }

    fn wish(&self, index: isize) -> Option<Piece> {
        self.wishes.iter().find(|&&(at, _)| at == index).map(|&(_, piece)| piece)
    }

    /// Adds what is wished for after the word, and before `first`, where it starts.
    fn grant_wishes(&self, first: usize, out: &mut Vec<Piece>) {
        while let Some(piece) = self.wish(out.len() as isize) {
            out.push(piece);
        }
        for piece in (1..).map_while(|back| self.wish(first as isize - back)) {
            out.insert(first, piece);
        }
    }
}
