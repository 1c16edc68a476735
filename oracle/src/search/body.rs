//! Runs a body apart from its rest: a search by derivatives from one position, in one direction,
//! with the tags so far. Look-arounds, atomic groups and calls all come down to this.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::deriver::{Deriver, Residuals, Summand};
use super::rules::{LEFT_RECURSION, RESET_IN_LOOK};
use super::tags::START;
use super::terms::{Body, Direction, Terms};
use super::{Call, Input, Span};
use crate::Undecided;

/// Each body that is under way takes room on the machine's stack.
const DEEPEST: u32 = 300;

/// The body that a deriver is running.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Within {
    /// The group of the innermost call.
    pub(super) call: Option<u32>,
    /// Where a match must end.
    pub(super) end: Option<usize>,
    depth: u32,
}

/// The matches of each call on this haystack, by routine, bounds and tags; `None` while it runs.
#[derive(Debug, Default)]
pub(super) struct Calls {
    matches: FxHashMap<(usize, Span, Vec<usize>), Option<Residuals>>,
    size: usize,
}

impl Calls {
    #[inline]
    pub(super) fn clear(&mut self) {
        if self.size > 0 {
            *self = Self::default();
        }
    }
}

#[derive(Debug)]
pub(super) struct Inner {
    deriver: Deriver,
    current: Residuals,
    next: Residuals,
}

type Place<'a> = (&'a Input<'a>, usize);

impl Deriver {
    /// Whether one of the bodies matches, seeing the whole haystack. `tags` become its first match's.
    pub(super) fn look(
        &mut self,
        terms: &Terms<'_>,
        bodies: &[Body],
        tags: &mut [usize],
        (input, at): Place<'_>,
    ) -> Result<bool, Undecided> {
        let (whole, start) = (&input.unbounded(), tags[START as usize]);
        for &body in bodies {
            let back = body.starts.map_or(0, |starts| starts.most_bytes_back.min(at));
            let farthest_first = body.starts.is_some_and(|starts| starts.farthest_first);
            let end = body.starts.map(|_| at);
            for step in 0..=back {
                let from = if farthest_first { at - back + step } else { at - step };
                if (from == at || !whole.splits_letter(from))
                    && self.first_end(terms, body, tags, (whole, from), end)?.is_some()
                {
                    return if tags[START as usize] == start {
                        Ok(true)
                    } else {
                        Err(RESET_IN_LOOK)
                    };
                }
            }
        }
        Ok(false)
    }

    /// Where the body's first match ends, of those that end at `end` if it is given. `tags` become
    /// that match's.
    pub(super) fn first_end(
        &mut self,
        terms: &Terms<'_>,
        body: Body,
        tags: &mut [usize],
        place: Place<'_>,
        end: Option<usize>,
    ) -> Result<Option<usize>, Undecided> {
        let inner = self.run(terms, body, tags, place, Within { end, ..self.within })?;
        let end = inner.next.terms.first().map(|&(_, end)| end);
        self.set_all(tags, &inner.next.tags);
        self.inner = Some(inner);
        Ok(end)
    }

    /// Puts `rest` next in the order, once after each match of the called group.
    pub(super) fn call(
        &mut self,
        terms: &Terms<'_>,
        (call, routine): (Call, usize),
        (rest, tags): (Summand, &[usize]),
        (input, at): Place<'_>,
    ) -> Result<(), Undecided> {
        let key = (routine, Span::new(at, input.bounds.end), tags.to_vec());
        let matches = match self.calls.matches.get(&key) {
            Some(known) => known.clone().ok_or(LEFT_RECURSION)?,
            None => {
                self.calls.size += 2 + tags.len() / 16;
                self.calls.matches.insert(key.clone(), None);
                let within = Within { call: Some(call.group), end: None, ..self.within };
                let inner = self.run(terms, terms.routines[routine], tags, (input, at), within)?;
                let matches = inner.next.clone();
                self.inner = Some(inner);
                self.calls.size += matches.size();
                self.budget.allow_states(self.calls.size)?;
                self.calls.matches.insert(key, Some(matches.clone()));
                matches
            }
        };
        self.steps += 8 + matches.tags.len() as u64;
        self.budget.allow_steps(self.steps)?;
        let kept = if call.keeps_groups { terms.layout.first_local() } else { 1 };
        for (&(_, end), after) in matches.terms.iter().zip(matches.tags.chunks(tags.len())).rev() {
            self.later_from(rest, end, after[..kept].iter().chain(&tags[kept..]).copied());
        }
        Ok(())
    }

    /// The inner run, whose `next` holds the body's matches in order of preference.
    fn run(
        &mut self,
        terms: &Terms<'_>,
        body: Body,
        tags: &[usize],
        place: Place<'_>,
        within: Within,
    ) -> Result<Box<Inner>, Undecided> {
        let depth = within.depth + 1;
        if depth > DEEPEST {
            return Err(Undecided::Limit { what: "nested calls", limit: DEEPEST.into() });
        }
        self.budget.allow_states(depth as usize * Self::table_size(terms) / 16)?;
        let mut inner = self.inner.take().unwrap_or_else(|| Inner::new(terms, self));
        (inner.deriver.within, inner.deriver.steps) = (Within { depth, ..within }, self.steps + 4);
        std::mem::swap(&mut self.calls, &mut inner.deriver.calls);
        let outcome = inner.scan(terms, body, tags, place);
        std::mem::swap(&mut self.calls, &mut inner.deriver.calls);
        self.steps = inner.deriver.steps;
        outcome.map(|()| inner)
    }
}

impl Inner {
    #[inline(never)]
    fn new(terms: &Terms<'_>, outer: &Deriver) -> Box<Self> {
        let deriver = Deriver::new(terms, outer.budget);
        Box::new(Self { deriver, current: Residuals::default(), next: Residuals::default() })
    }

    /// Derives by each position that something waits for, until only matches are left.
    fn scan(
        &mut self,
        terms: &Terms<'_>,
        body: Body,
        tags: &[usize],
        (input, from): Place<'_>,
    ) -> Result<(), Undecided> {
        let Self { deriver, current, next } = self;
        next.clear();
        next.push(body.term, from, tags);
        loop {
            let waiting = next.terms.iter().filter(|&&(term, _)| term != Residuals::FINISHED);
            let offsets = waiting.map(|&(_, offset)| offset);
            let forwards = body.direction == Direction::Forwards;
            let Some(at) = (if forwards { offsets.min() } else { offsets.max() }) else {
                return Ok(());
            };
            std::mem::swap(current, next);
            next.clear();
            deriver.next_position();
            let width = tags.len();
            for (&(term, from), tags) in current.terms.iter().zip(current.tags.chunks_mut(width)) {
                let is_too_far = deriver.within.end.is_some_and(|end| from > end);
                let accept = &mut |_, _: &[usize]| ControlFlow::Continue(());
                if is_too_far {
                    continue;
                } else if term == Residuals::FINISHED || from != at {
                    deriver.steps += 1 + width as u64 / 8;
                    next.push(term, from, tags);
                } else if deriver.derive(terms, (term, tags), (input, at), next, accept).is_break()
                {
                    break;
                }
                deriver.budget.allow_states(next.size())?;
            }
            deriver.check()?;
        }
    }
}
