//! Haystacks that put each kind of letter on each side of each other kind.
//!
//! What an assertion does depends on nothing else, and a member of the language says nothing of it.

use super::exhaustive::words;
use super::{Choices, Swarm, alphabet};
use crate::case::{Case, Search};
use crate::pattern::feature::{Feature::*, Features};

const LENGTH: usize = 3;

/// Now and then, if the case has an assertion, every word of three letters of three kinds.
pub(super) fn searches(c: &mut impl Choices, swarm: &Swarm<'_>, case: &Case) -> Vec<Search> {
    let each = case.patterns.iter().map(|pattern| pattern.features());
    let used = each.fold(Features::default(), Features::union);
    let sees_words =
        [WordBoundary, NotWordBoundary, WordEdge, WordHalf].iter().any(|&it| used.has(it));
    let sees_lines = used.has(Anchor) && used.has(MultiLine);
    if !(sees_words || sees_lines) || !c.chance(1, 3) {
        return Vec::new();
    }
    let own = c.pick(&swarm.alphabet.letters);
    let letters = match sees_words {
        true => [own, c.pick(&swarm.alphabet.strangers), alphabet::beyond_ascii(c, used)],
        false => [own, '\n', c.pick(&['\r', swarm.options.line_terminator.min(0x7F).into(), 'é'])],
    };
    let longest = words(&letters, LENGTH).into_iter().filter(|it| it.chars().count() == LENGTH);
    longest.map(Search::new).collect()
}
