//! Search: derive by each letter of the haystack in turn.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::cached::CachedDerivatives;
use super::deriver::{Deriver, Residuals};
use super::first::FirstBytes;
use super::matcher::iterate;
use super::rules::VERBS_NEED_ORDER;
use super::source::Source;
use super::tags::UNSET;
use super::terms::Terms;
use super::{Input, Match, Matcher, Preference, Rules, Span, Tree, posix};
use crate::{Budget, Expr, Undecided};

/// Below this many bytes, a table of derivatives costs more than it saves.
const WORTH_CACHING: usize = 256;
/// The same where the match has to be read again for its span.
const WORTH_SKIPPING: usize = 1 << 13;
/// Nor does a table pay where it may get a state for each few bytes, as with `a{1,9999}`.
const BYTES_FOR_A_TERM: usize = 4;

/// Searches by ordered, tagged partial derivatives. See the [module](super) for an example.
#[derive(Debug)]
pub struct Searcher<'e> {
    pub(super) terms: Terms<'e>,
    pub(super) rules: Rules,
    budget: Budget,
    pub(super) deriver: Deriver,
    first: FirstBytes,
    current: Residuals,
    next: Residuals,
    /// The tags of a match that has just started.
    pub(super) fresh: Vec<usize>,
    /// The patterns, if their groups are POSIX's.
    posix: Vec<Cow<'e, Tree>>,
    cached: Option<Box<CachedDerivatives<'e>>>,
}

/// What a scan does once it has reported a match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Then {
    Stop,
    /// Follow only what is preferred to this match.
    KeepPreferred,
    /// Follow what has started already.
    KeepStarted,
    KeepAll,
}

impl<'e> Searcher<'e> {
    /// Prepares to search for any of `patterns`, earlier ones preferred. Each later call may take
    /// the whole of `budget.steps`.
    pub fn new(patterns: &'e [Expr], rules: Rules, budget: Budget) -> Result<Self, Undecided> {
        Self::of(patterns, rules, budget)
    }

    /// As [`Searcher::new`], for patterns that need not be regular. Only regular ones are sure to
    /// take time linear in the haystack.
    ///
    /// ```
    /// use rederive_oracle::Budget;
    /// use rederive_oracle::search::{Input, Look, Matcher, Rules, Searcher, Span, Tree};
    /// let patterns = [Tree::Concat(vec![Tree::char('a'), Look::ahead(Tree::char('b')).into()])];
    /// let mut searcher = Searcher::of_trees(&patterns, Rules::default(), Budget::default())?;
    /// assert_eq!(searcher.find(&Input::new("aab"))?.unwrap().span, Span::new(1, 2));
    /// # Ok::<(), rederive_oracle::Undecided>(())
    /// ```
    pub fn of_trees(patterns: &'e [Tree], rules: Rules, budget: Budget) -> Result<Self, Undecided> {
        Self::of(patterns, rules, budget)
    }

    fn of<S: Source>(patterns: &'e [S], rules: Rules, budget: Budget) -> Result<Self, Undecided> {
        let terms = Terms::new(patterns, rules, budget)?;
        let is_posix = rules.preference == Preference::Posix;
        let tags = terms.width;
        let words_per_term = tags + terms.loop_depth;
        budget.allow_states(terms.all.len().saturating_mul(words_per_term) / 16)?;
        Ok(Self {
            deriver: Deriver::new(&terms, budget),
            first: FirstBytes::of(&terms),
            terms,
            rules,
            budget,
            current: Residuals::default(),
            next: Residuals::default(),
            fresh: vec![UNSET; tags],
            posix: patterns.iter().filter(|_| is_posix).map(S::tree).collect(),
            cached: None,
        })
    }

    /// Whether there is any match. On long haystacks each derivative is taken once and cached.
    pub fn is_match(&mut self, input: &Input<'_>) -> Result<bool, Undecided> {
        self.deriver.steps = 0;
        if let Some(body) = self.terms.attempt {
            return Ok(self.first_by_attempts(body, input)?.is_some());
        }
        if let Some(start) = self.skip_to_match(input, WORTH_CACHING) {
            return Ok(start?.is_some());
        }
        let mut found = false;
        self.scan(input, false, Then::Stop, |_, _, _| found = true)?;
        Ok(found)
    }

    /// Every match in turn, where each search stops at the first offset at which a match ends.
    pub fn find_all_earliest(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.deriver.steps = 0;
        iterate(self.rules.iteration, input, |input| self.best(input, Then::Stop, |_, _| true))
    }

    /// Every span that any pattern matches: by end, then by the preference of the patterns, then
    /// from the shortest. There may be quadratically many.
    ///
    /// Under [`Preference::LeftmostFirst`] only the ends that a leftmost-first search passes count.
    pub fn overlapping(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.deriver.steps = 0;
        if self.terms.beyond {
            return Err(Undecided::Unsupported("overlapping matches need a regular pattern"));
        }
        let first = self.rules.preference == Preference::LeftmostFirst;
        let mut ends = Vec::new();
        let then = if first { Then::KeepPreferred } else { Then::KeepAll };
        self.scan(input, false, then, |pattern, tags, end| ends.push((pattern, tags[0], end)))?;
        ends.dedup_by_key(|&mut (pattern, _, end)| (pattern, end));
        let mut matches = Vec::new();
        for (wanted, leftmost, end) in ends {
            for start in (leftmost..=end).rev().filter(|&start| input.may_start(start)) {
                let exact = Input { bounds: Span::new(start, end), anchored: true, ..*input };
                let (groups, before) = (self.terms.groups[wanted], matches.len());
                self.scan(&exact, true, Then::KeepAll, |pattern, tags, at| {
                    if (pattern, at) == (wanted, end) && matches.len() == before {
                        matches.push(read_match(pattern, tags, at, groups));
                    }
                })?;
                self.budget.allow_states(matches.len())?;
            }
        }
        Ok(matches)
    }

    /// The cached scan's answer, if it applies and `input` has more than `least` bytes.
    fn skip_to_match(
        &mut self,
        input: &Input<'_>,
        least: usize,
    ) -> Option<Result<Option<usize>, Undecided>> {
        if input.offsets().len() <= least || !self.terms.are_regular() {
            return None;
        }
        let Self { terms, deriver, cached, budget, .. } = self;
        let cached = cached.get_or_insert_with(|| Box::new(CachedDerivatives::new(terms)));
        cached.applies_to(input).then(|| cached.skip_to_match(terms, deriver, input, *budget))
    }

    pub(super) fn preferred(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        if let Some(body) = self.terms.attempt {
            return self.first_by_attempts(body, input);
        }
        let mut rest = *input;
        let least = WORTH_SKIPPING.max(BYTES_FOR_A_TERM * self.terms.all.len());
        match self.skip_to_match(input, least).transpose()? {
            Some(None) => return Ok(None),
            Some(Some(start)) if start > input.bounds.start => {
                (rest.bounds.start, rest.retrying) = (start, false);
            }
            _ => {}
        }
        let input = &rest;
        match self.rules.preference {
            Preference::LeftmostFirst => self.best(input, Then::KeepPreferred, |_, _| true),
            Preference::LeftmostLongest => self.longest(input),
            Preference::Posix => {
                let Some(mut found) = self.longest(input)? else { return Ok(None) };
                let (tree, work) = (&self.posix[found.pattern], &mut self.deriver.steps);
                if !found.groups.is_empty() && tree.is_regular() {
                    found.groups =
                        posix::by_derivatives(tree, input, found.span, (self.budget, work))?;
                }
                Ok(Some(found))
            }
            Preference::Last => self.best(input, Then::KeepAll, |new, old| new.end > old.end),
        }
    }

    fn longest(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        self.best(input, Then::KeepStarted, |new, old| {
            new.start < old.start || (new.start == old.start && new.end > old.end)
        })
    }

    /// The last reported match that was `better` than the best before it.
    fn best(
        &mut self,
        input: &Input<'_>,
        then: Then,
        better: impl Fn(Span, Span) -> bool,
    ) -> Result<Option<Match>, Undecided> {
        let mut best: Option<(usize, Span)> = None;
        let mut best_tags = smallvec::SmallVec::<[usize; 16]>::new();
        self.scan(input, true, then, |pattern, tags, end| {
            let span = Span::new(tags[0], end);
            if best.is_none_or(|(_, old)| better(span, old)) {
                best = Some((pattern, span));
                best_tags.clear();
                best_tags.extend_from_slice(tags);
            }
        })?;
        let groups = &self.terms.groups;
        Ok(best.map(|(pattern, span)| read_match(pattern, &best_tags, span.end, groups[pattern])))
    }

    /// Derives by each position, calling `report(pattern, tags, end)` for each match that it meets.
    fn scan(
        &mut self,
        input: &Input<'_>,
        with_groups: bool,
        then: Then,
        mut report: impl FnMut(usize, &[usize], usize),
    ) -> Result<(), Undecided> {
        let Self { terms, deriver, first, current, next, fresh, .. } = self;
        if terms.attempt.is_some() {
            return Err(VERBS_NEED_ORDER);
        }
        let width = if with_groups || !terms.are_regular() { fresh.len() } else { 1 };
        let mut matched = false;
        deriver.calls.clear();
        next.clear();
        // A scan that takes no derivative is not free either.
        deriver.steps += 1;
        deriver.check()?;
        // The least offset that a term under way goes on from.
        let mut due = None;
        for at in input.offsets() {
            let may_start_more = !matched || then == Then::KeepAll;
            let starts = may_start_more && first.allow(input.rest(at)) && input.may_start(at);
            match due {
                _ if starts => {}
                None if input.anchored || !may_start_more => break,
                Some(due) if due <= at => {}
                _ => continue,
            }
            std::mem::swap(current, next);
            next.clear();
            if starts {
                // Last in the order, so that an earlier start is always preferred.
                fresh[0] = at;
                current.push(terms.root, at, &fresh[..width]);
            }
            let mut accept = |pattern: usize, tags: &[usize]| {
                if !input.may_end(at) {
                    return ControlFlow::Continue(());
                }
                matched = true;
                report(pattern, tags, at);
                match then {
                    Then::Stop | Then::KeepPreferred => ControlFlow::Break(()),
                    Then::KeepStarted | Then::KeepAll => ControlFlow::Continue(()),
                }
            };
            deriver.next_position();
            for (&(term, from), tags) in current.terms.iter().zip(current.tags.chunks_mut(width)) {
                if from > at {
                    deriver.steps += width as u64 / 4;
                    next.push(term, from, tags);
                } else if deriver
                    .derive(terms, (term, tags), (input, at), next, &mut accept)
                    .is_break()
                {
                    break;
                }
            }
            deriver.check()?;
            if matched && then == Then::Stop {
                break;
            }
            self.budget.allow_states(next.size())?;
            due = next.terms.iter().map(|&(_, from)| from).min();
        }
        Ok(())
    }
}

impl Matcher for Searcher<'_> {
    fn rules(&self) -> Rules {
        self.rules
    }

    fn find(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        self.deriver.steps = 0;
        self.preferred(input)
    }

    fn match_ends(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.deriver.steps = 0;
        let mut ends = Vec::new();
        self.scan(input, false, Then::KeepAll, |pattern, tags, end| {
            ends.push(read_match(pattern, tags, end, 0));
        })?;
        // Where tags are read, several matches may end at one offset.
        ends.sort_by_key(|found| (found.span.end, found.pattern));
        ends.dedup_by_key(|found| (found.span.end, found.pattern));
        Ok(ends)
    }

    /// One budget covers the whole iteration, which may be quadratic.
    fn find_all(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.deriver.steps = 0;
        iterate(self.rules.iteration, input, |input| self.preferred(input))
    }
}

pub(super) fn read_match(pattern: usize, tags: &[usize], end: usize, groups: u32) -> Match {
    let pairs = tags[1..].chunks(2).take(groups as usize);
    let groups = pairs.map(|pair| (pair[1] != UNSET).then(|| Span::new(pair[0], pair[1])));
    Match { pattern, span: Span::new(tags[0], end), groups: groups.collect() }
}
