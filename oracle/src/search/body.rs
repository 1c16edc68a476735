//! Runs a body apart from its rest: a search by derivatives from one position, in one direction,
//! with the tags so far. Look-arounds, atomic groups and calls all come down to this.
//!
//! The outcome is a list: the body's matches in order, and last the verb that ended it, if one did.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::deriver::{Deriver, Residuals, Summand};
use super::rules::{LEFT_RECURSION, RESET_IN_LOOK};
use super::tags::{Exit, Layout, START, UNSET};
use super::terms::{Body, Direction, Nesting, TermId, Terms};
use super::{Call, Input, Span, text};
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

/// How the body of a look-around ended.
pub(super) enum Looked {
    Matched,
    Failed,
    /// By a verb that reaches past the look-around.
    Stopped,
}

impl Deriver {
    /// Tries the bodies, which see the whole haystack. `tags` become those of the first outcome.
    pub(super) fn look(
        &mut self,
        terms: &Terms<'_>,
        (bodies, lets_verbs_out): (&[Body], bool),
        tags: &mut [usize],
        (input, at): Place<'_>,
    ) -> Result<Looked, Undecided> {
        let (whole, layout) = (&input.unbounded(), terms.layout);
        for (body, from, end) in tries(bodies, (whole, at)) {
            let inner =
                self.run(terms, body, tags, (whole, from), Within { end, ..self.within })?;
            let looked = match inner.next.each(tags.len()).next() {
                None => None,
                Some((_, after)) => Some(match layout.exit_in(after) {
                    None if after[START as usize] != tags[START as usize] => {
                        return Err(RESET_IN_LOOK);
                    }
                    None => {
                        self.set_each(tags, after, |tag| !layout.is_mark(tag));
                        Looked::Matched
                    }
                    Some(exit) if lets_verbs_out && exit != Exit::Then => {
                        self.set_all(tags, after);
                        Looked::Stopped
                    }
                    Some(_) => Looked::Failed,
                }),
            };
            self.inner = Some(inner);
            if let Some(looked) = looked {
                return Ok(looked);
            }
        }
        Ok(Looked::Failed)
    }

    /// Puts `rest` next in the order, at the position, once for each match of each body.
    pub(super) fn look_again(
        &mut self,
        terms: &Terms<'_>,
        bodies: &[Body],
        (rest, tags): (Summand, &[usize]),
        (input, at): Place<'_>,
    ) -> Result<(), Undecided> {
        let (whole, mut all) = (&input.unbounded(), Vec::new());
        for (body, from, end) in tries(bodies, (whole, at)) {
            let inner =
                self.run(terms, body, tags, (whole, from), Within { end, ..self.within })?;
            all.extend_from_slice(&inner.next.tags);
            self.inner = Some(inner);
            self.budget.allow_states(all.len() / 16)?;
        }
        for after in all.chunks(tags.len()).rev() {
            let next = match terms.layout.exit_in(after) {
                None if after[START as usize] != tags[START as usize] => return Err(RESET_IN_LOOK),
                None => rest,
                Some(Exit::Then) => continue,
                Some(_) => Summand { term: terms.stop, ..rest },
            };
            self.later_from(next, at, after.iter().copied());
        }
        Ok(())
    }

    /// Puts next in the order what follows each outcome of a body that is a part of the match.
    pub(super) fn nested(
        &mut self,
        terms: &Terms<'_>,
        (body, kind, accept): (Body, Nesting<'_>, TermId),
        (rest, tags): (Summand, &[usize]),
        (input, at): Place<'_>,
    ) -> Result<(), Undecided> {
        let inner =
            self.run(terms, body, tags, (input, at), Within { end: None, ..self.within })?;
        let layout = terms.layout;
        for (end, after) in inner.next.each(tags.len()).rev() {
            let taken = &input.haystack[at.min(end)..at.max(end)];
            match (layout.exit_in(after), kind) {
                (None, Nesting::ScriptRun(scripts))
                    if !text::is_script_run(scripts, taken, &mut self.steps) => {}
                (None, Nesting::Atomic) => {
                    self.later_from(rest, end, mixed(after, tags, |tag| !layout.is_mark(tag)));
                }
                (None, _) => self.later_from(rest, end, after.iter().copied()),
                (Some(Exit::Then), Nesting::Branch) => {}
                (Some(Exit::Accept), _) => {
                    self.later_from(
                        Summand { term: accept, ..rest },
                        end,
                        without_exit(layout, after),
                    );
                }
                (Some(_), _) => {
                    self.later_from(
                        Summand { term: terms.stop, ..rest },
                        at,
                        after.iter().copied(),
                    );
                }
            }
            self.budget.allow_steps(self.steps)?;
        }
        self.inner = Some(inner);
        Ok(())
    }

    /// Where the body's first outcome lies. `tags` become that one's.
    pub(super) fn first_end(
        &mut self,
        terms: &Terms<'_>,
        body: Body,
        tags: &mut [usize],
        place: Place<'_>,
    ) -> Result<Option<usize>, Undecided> {
        let inner = self.run(terms, body, tags, place, self.within)?;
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
        let is_kept = |tag| tag < kept || terms.layout.is_mark(tag);
        for (end, after) in matches.each(tags.len()).rev() {
            if terms.layout.exit_in(after).is_none() {
                self.later_from(rest, end, mixed(after, tags, is_kept));
            }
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

/// Each body with each offset to run it from, and where it must then end.
fn tries(
    bodies: &[Body],
    (input, at): Place<'_>,
) -> impl Iterator<Item = (Body, usize, Option<usize>)> {
    bodies.iter().flat_map(move |&body| {
        let back = body.starts.map_or(0, |starts| starts.most_bytes_back.min(at));
        let farthest_first = body.starts.is_some_and(|starts| starts.farthest_first);
        (0..=back)
            .map(move |step| if farthest_first { at - back + step } else { at - step })
            .filter(move |&from| from == at || !input.splits_letter(from))
            .map(move |from| (body, from, body.starts.map(|_| at)))
    })
}

/// The tags of `after` that are kept, and otherwise those of `before`.
fn mixed(
    after: &[usize],
    before: &[usize],
    is_kept: impl Fn(usize) -> bool,
) -> impl Iterator<Item = usize> {
    (0..before.len()).map(move |tag| if is_kept(tag) { after[tag] } else { before[tag] })
}

fn without_exit(layout: Layout, tags: &[usize]) -> impl Iterator<Item = usize> {
    let exit = layout.exit() as usize;
    tags.iter().enumerate().map(move |(tag, &value)| if tag == exit { UNSET } else { value })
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
