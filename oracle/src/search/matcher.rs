//! The questions that every searcher answers, and iteration in terms of them.

use super::{Input, Iteration, Match, Rules};
use crate::Undecided;

/// A reference that finds matches.
pub trait Matcher {
    /// The rules that it follows.
    fn rules(&self) -> Rules;

    /// The match that the rules prefer.
    fn find(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided>;

    /// For each pattern and each offset where one of its matches ends, the match that starts
    /// leftmost, without groups. Sorted by end and then by pattern.
    fn match_ends(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided>;

    /// Every match in turn, by the dialect's [`Iteration`].
    fn find_all(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        iterate(self.rules().iteration, input, |input| self.find(input))
    }
}

pub(super) fn iterate(
    iteration: Iteration,
    input: &Input<'_>,
    mut find: impl FnMut(&Input<'_>) -> Result<Option<Match>, Undecided>,
) -> Result<Vec<Match>, Undecided> {
    let (mut input, mut matches) = (*input, Vec::new());
    while let Some(found) = find(&input)? {
        input = after(iteration, &input, found, &mut matches);
    }
    Ok(matches)
}

/// Adds `found` to `matches`, unless the iteration drops it. Returns the next search.
pub(super) fn after<'h>(
    iteration: Iteration,
    input: &Input<'h>,
    found: Match,
    matches: &mut Vec<Match>,
) -> Input<'h> {
    let (end, empty) = (found.span.end, found.span.is_empty());
    let touches_last = empty && matches.last().is_some_and(|last| last.span.end == end);
    let mut next = Input { origin: Some(end), ..*input };
    // One byte on is one letter on, since no match starts inside a letter.
    (next.bounds.start, next.retrying) = match iteration {
        Iteration::Skip | Iteration::Bump => (end + usize::from(empty), false),
        Iteration::Retry => (end, empty),
    };
    if !(iteration == Iteration::Skip && touches_last) {
        matches.push(found);
    }
    next
}
