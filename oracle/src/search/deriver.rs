//! The bookkeeping of a derivative: its list, the summands still to come, and dropping repeats.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::body::{Calls, Inner, Within};
use super::terms::{TermId, Terms};
use crate::{Budget, Undecided};

/// Partial derivatives in order of preference, each with its tags.
#[derive(Clone, Debug, Default)]
pub(super) struct Residuals {
    /// Each term, and the offset that it goes on from.
    pub(super) terms: Vec<(TermId, usize)>,
    /// The same number of tags for each term.
    pub(super) tags: Vec<usize>,
}

impl Residuals {
    /// Stands for a match of a body, which keeps its place in the order until the others end.
    pub(super) const FINISHED: TermId = TermId::MAX;

    pub(super) fn clear(&mut self) {
        self.terms.clear();
        self.tags.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, term: TermId, offset: usize, tags: &[usize]) {
        self.terms.push((term, offset));
        self.tags.extend_from_slice(tags);
    }

    /// Each offset with its tags, of which there are `width`.
    pub(super) fn each(&self, width: usize) -> impl DoubleEndedIterator<Item = (usize, &[usize])> {
        self.terms.iter().map(|&(_, offset)| offset).zip(self.tags.chunks(width))
    }

    /// What it holds, in the states of a budget.
    pub(super) fn size(&self) -> usize {
        (2 * self.terms.len() + self.tags.len()) / 16
    }
}

/// A term whose derivative is a part of the list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summand {
    pub(super) term: TermId,
    /// How many of the iterations around it have matched nothing so far. Those are always the
    /// innermost, so a count is enough.
    pub(super) empty: u32,
}

#[derive(Debug)]
enum Later {
    Derive(Summand),
    /// Undoes a tag on the way back to a less preferred summand.
    Restore(u32, usize),
    /// Goes on after a body, with the last end and tags of [`Deriver::returned`].
    Resume(Summand),
}

/// Takes derivatives, and drops repeats within one position.
#[derive(Debug)]
pub(super) struct Deriver {
    /// For each count of empty iterations and each term, the last round that met it.
    met: Vec<u64>,
    round: u64,
    /// In place of `met` where tags are read: the summands of this round, with those tags.
    met_with_tags: FxHashSet<SmallVec<[usize; 10]>>,
    later: Vec<Later>,
    returned: Vec<usize>,
    /// Terms and tags handled, for the budget.
    pub(super) steps: u64,
    pub(super) budget: Budget,
    undecided: Option<Undecided>,
    pub(super) within: Within,
    pub(super) calls: Calls,
    /// Runs the bodies that this one meets.
    pub(super) inner: Option<Box<Inner>>,
}

impl Deriver {
    pub(super) fn new(terms: &Terms<'_>, budget: Budget) -> Self {
        Self {
            met: vec![0; Self::table_size(terms)],
            round: 0,
            met_with_tags: FxHashSet::default(),
            later: Vec::new(),
            returned: Vec::new(),
            steps: 0,
            budget,
            undecided: None,
            within: Within::default(),
            calls: Calls::default(),
            inner: None,
        }
    }

    pub(super) fn table_size(terms: &Terms<'_>) -> usize {
        if terms.read.is_empty() { terms.all.len() * (terms.loop_depth + 1) } else { 0 }
    }

    /// Forgets which terms were met.
    #[inline]
    pub(super) fn next_position(&mut self) {
        self.round += 1;
        if !self.met_with_tags.is_empty() {
            // Clearing costs as much as the table has room, so one crowded position must not stay.
            let met = self.met_with_tags.len();
            self.met_with_tags.clear();
            self.met_with_tags.shrink_to(256 + 8 * met);
        }
    }

    /// Whether the derivatives so far are whole and within the budget.
    #[inline]
    pub(super) fn check(&mut self) -> Result<(), Undecided> {
        if self.undecided.is_some() {
            return self.undecided.take().map_or(Ok(()), Err);
        }
        self.budget.allow_steps(self.steps)
    }

    #[cold]
    pub(super) fn give_up<T>(&mut self, undecided: Undecided) -> ControlFlow<(), T> {
        self.undecided = Some(undecided);
        Break(())
    }

    /// Whether a more preferred summand had the same future: the same term, and the same values
    /// in every tag that can be read.
    #[inline]
    pub(super) fn is_repeat(
        &mut self,
        terms: &Terms<'_>,
        summand: Summand,
        tags: &[usize],
    ) -> ControlFlow<(), bool> {
        let place = summand.empty as usize * terms.all.len() + summand.term as usize;
        let Some(met) = self.met.get_mut(place) else {
            return self.is_repeat_with_tags(place, &terms.read, tags);
        };
        let is_repeat = std::mem::replace(met, self.round) == self.round;
        self.steps += u64::from(!is_repeat);
        Continue(is_repeat)
    }

    fn is_repeat_with_tags(
        &mut self,
        place: usize,
        read: &[u32],
        tags: &[usize],
    ) -> ControlFlow<(), bool> {
        let key = read.iter().map(|&tag| tags[tag as usize]).chain([place]).collect();
        self.steps += 4 + read.len() as u64 / 2;
        match self.budget.allow_states(self.met_with_tags.len() * (1 + tags.len() / 16)) {
            Ok(()) => Continue(!self.met_with_tags.insert(key)),
            Err(undecided) => self.give_up(undecided),
        }
    }

    #[inline]
    pub(super) fn forget_later(&mut self) {
        self.later.clear();
        self.returned.clear();
    }

    /// Puts the derivative of `summand` after all that is derived from now on.
    #[inline]
    pub(super) fn later(&mut self, summand: Summand) {
        self.later.push(Later::Derive(summand));
    }

    /// As [`Deriver::later`], from the offset `end` and with other tags.
    pub(super) fn later_from(
        &mut self,
        summand: Summand,
        end: usize,
        tags: impl Iterator<Item = usize>,
    ) {
        self.returned.extend(tags.chain([end]));
        self.later.push(Later::Resume(summand));
    }

    /// The next summand in the order, with `tags` made its own.
    #[inline]
    pub(super) fn next_later(
        &mut self,
        tags: &mut [usize],
        at: usize,
        out: &mut Residuals,
    ) -> Option<Summand> {
        loop {
            match self.later.pop()? {
                Later::Derive(summand) => return Some(summand),
                Later::Restore(tag, old) => tags[tag as usize] = old,
                Later::Resume(summand) => match self.resume(tags) {
                    end if end == at => return Some(summand),
                    end => out.push(summand.term, end, tags),
                },
            }
        }
    }

    fn resume(&mut self, tags: &mut [usize]) -> usize {
        let mut returned = std::mem::take(&mut self.returned);
        let first = returned.len() - tags.len() - 1;
        self.set_all(tags, &returned[first..]);
        let end = returned[first + tags.len()];
        returned.truncate(first);
        self.returned = returned;
        end
    }

    /// A search that wants no groups passes fewer tags, and the others are not kept.
    #[inline]
    pub(super) fn set(&mut self, tags: &mut [usize], tag: u32, value: usize) {
        if let Some(slot) = tags.get_mut(tag as usize) {
            self.later.push(Later::Restore(tag, std::mem::replace(slot, value)));
        }
    }

    pub(super) fn set_all(&mut self, tags: &mut [usize], values: &[usize]) {
        self.set_each(tags, values, |_| true);
    }

    pub(super) fn set_each(
        &mut self,
        tags: &mut [usize],
        values: &[usize],
        is_wanted: impl Fn(usize) -> bool,
    ) {
        for (tag, &value) in values.iter().enumerate().take(tags.len()) {
            if tags[tag] != value && is_wanted(tag) {
                self.set(tags, tag as u32, value);
            }
        }
    }
}
