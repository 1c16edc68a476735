//! The second opinion on POSIX's groups: the rule's own sentences, from the top of the tree down.

use std::collections::BTreeSet;

use super::{NO_MATCH, NOT_REGULAR};
use crate::search::backtrack::letters;
use crate::search::{Span, Tree};
use crate::{Budget, Undecided};

type Offsets = BTreeSet<usize>;

struct Parser<'h> {
    haystack: &'h [u8],
    end: usize,
    groups: Vec<Option<Span>>,
    steps: u64,
    budget: Budget,
}

/// The groups of the match of `tree` at `span`.
pub(in crate::search) fn groups(
    tree: &Tree,
    haystack: &[u8],
    span: Span,
    budget: Budget,
) -> Result<Vec<Option<Span>>, Undecided> {
    let groups = vec![None; tree.last_group() as usize];
    let mut parser = Parser { haystack, end: span.end, groups, steps: 0, budget };
    if !parser.groups.is_empty() {
        parser.parse(tree, span)?;
    }
    Ok(parser.groups)
}

impl Parser<'_> {
    /// Sets the groups of `tree`, which matches `span`.
    fn parse(&mut self, tree: &Tree, span: Span) -> Result<(), Undecided> {
        let mut at = span.start;
        match tree {
            Tree::Capture(group, body) => {
                self.groups[*group as usize - 1] = Some(span);
                self.parse(body, span)?;
            }
            // Each part, from the left, takes the longest text that still allows the match.
            Tree::Concat(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let rest = |this: &mut Self, from| this.ends_in_turn(&parts[index + 1..], from);
                    at = self.take_longest(part, Span::new(at, span.end), true, rest)?;
                }
            }
            // Of equally long branches the first wins.
            Tree::Alt(branches) => {
                for branch in branches {
                    if self.matches(branch, span)? {
                        return self.parse(branch, span);
                    }
                }
                return Err(NO_MATCH);
            }
            // An iteration is empty only to reach the least count, or when the whole repetition is
            // empty and its body can be. Only the last iteration's groups are set.
            Tree::Repeat(body, repeat) => {
                let is_one_empty =
                    span.is_empty() && repeat.max != Some(0) && self.matches(body, span)?;
                let (mut min, mut max) = (repeat.min.max(is_one_empty.into()), repeat.max);
                while at < span.end || min > 0 {
                    body.walk(&mut |tree| {
                        if let Tree::Capture(group, _) = tree {
                            self.groups[*group as usize - 1] = None;
                        }
                    });
                    let may_be_empty = min > 0;
                    (min, max) = (min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
                    let rest = |this: &mut Self, from| this.ends_of_loop(body, (min, max), from);
                    at = self.take_longest(body, Span::new(at, span.end), may_be_empty, rest)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Parses the longest start of `span` that `tree` matches, of those after which `rest` can
    /// reach the end. Returns where that start ends.
    fn take_longest(
        &mut self,
        tree: &Tree,
        span: Span,
        may_be_empty: bool,
        rest: impl Fn(&mut Self, Offsets) -> Result<Offsets, Undecided>,
    ) -> Result<usize, Undecided> {
        for end in self.ends(tree, [span.start].into())?.into_iter().rev() {
            if (may_be_empty || end > span.start) && rest(self, [end].into())?.contains(&span.end) {
                self.parse(tree, Span::new(span.start, end))?;
                return Ok(end);
            }
        }
        Err(NO_MATCH)
    }

    fn matches(&mut self, tree: &Tree, span: Span) -> Result<bool, Undecided> {
        Ok(self.ends(tree, [span.start].into())?.contains(&span.end))
    }

    /// Where the matches of `tree` from these starts end.
    fn ends(&mut self, tree: &Tree, mut starts: Offsets) -> Result<Offsets, Undecided> {
        self.steps += 4 * (1 + starts.len() as u64);
        self.budget.allow_steps(self.steps)?;
        let (haystack, end) = (self.haystack, self.end);
        Ok(match tree {
            Tree::Class(class) => {
                let after = |at| Some(at + letters::member(class, &haystack[at..end], false)?);
                starts.into_iter().filter_map(after).collect()
            }
            Tree::Test(test) => {
                starts.retain(|&at| letters::holds(test, &haystack[..at], &haystack[at..]));
                starts
            }
            Tree::Concat(parts) => self.ends_in_turn(parts, starts)?,
            Tree::Alt(branches) => {
                let mut all = Offsets::new();
                for branch in branches {
                    all.extend(self.ends(branch, starts.clone())?);
                }
                all
            }
            Tree::Repeat(body, repeat) => {
                self.ends_of_loop(body, (repeat.min, repeat.max), starts)?
            }
            Tree::Capture(_, body) => self.ends(body, starts)?,
            _ => return Err(NOT_REGULAR),
        })
    }

    fn ends_in_turn(&mut self, parts: &[Tree], starts: Offsets) -> Result<Offsets, Undecided> {
        parts.iter().try_fold(starts, |starts, part| self.ends(part, starts))
    }

    fn ends_of_loop(
        &mut self,
        body: &Tree,
        (min, max): (u32, Option<u32>),
        starts: Offsets,
    ) -> Result<Offsets, Undecided> {
        let mut latest = (0..min).try_fold(starts, |starts, _| self.ends(body, starts))?;
        let (mut all, mut done) = (latest.clone(), min);
        while !latest.is_empty() && max.is_none_or(|max| done < max) {
            latest = self.ends(body, latest)?;
            latest.retain(|&end| all.insert(end));
            done = done.saturating_add(1);
        }
        Ok(all)
    }
}
