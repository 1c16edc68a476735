//! The second opinion: a backtracker that remembers nothing.
//!
//! It shares the tree and the rules with the derivatives, and has its own iteration, tests and
//! decoding.

pub(super) mod letters;
mod machine;
mod path;
mod verbs;

use std::ops::ControlFlow;

use super::rules::VERBS_NEED_ORDER;
use super::{Input, Iteration, Match, Matcher, Preference, Rules, Span, Tree, posix};
use crate::{Budget, Undecided};
use machine::Machine;

/// Tries each path in order of preference, and may try one many times over.
///
/// Its [steps](Backtracker::steps) say what an engine that backtracks, and has no shortcut, needs.
/// It cannot follow [`EmptyLoop::Nfa`](super::EmptyLoop::Nfa), which is defined by what a search
/// remembers, and takes PCRE's rule in its place.
///
/// ```
/// use rederive_oracle::Budget;
/// use rederive_oracle::search::{Backtracker, Input, Matcher, Rules, Tree};
/// let patterns = [Tree::Concat(vec![Tree::char('a').repeat(1, None).star(), Tree::char('b')])];
/// let mut backtracker = Backtracker::new(&patterns, Rules::default(), Budget::default());
/// assert_eq!(backtracker.find(&Input::new("aaaaaaaaaaaa"))?, None);
/// assert!(backtracker.steps() > 1 << 12);
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Backtracker<'e> {
    patterns: &'e [Tree],
    rules: Rules,
    budget: Budget,
    steps: u64,
}

/// One search of an iteration.
#[derive(Clone, Copy)]
struct Attempt {
    from: usize,
    /// Where `\G` holds.
    origin: usize,
    /// No match may end here.
    barred: Option<usize>,
}

impl Attempt {
    fn first(input: &Input<'_>) -> Self {
        let from = input.bounds.start;
        Self { from, origin: input.origin.unwrap_or(from), barred: input.retrying.then_some(from) }
    }
}

impl<'e> Backtracker<'e> {
    /// Prepares to search for any of `patterns`, earlier ones preferred. Each later call may take
    /// the whole of `budget.steps`.
    pub fn new(patterns: &'e [Tree], rules: Rules, budget: Budget) -> Self {
        Self { patterns, rules: rules.for_backtracking(), budget, steps: 0 }
    }

    /// How many nodes the last call visited, up to its answer or to the end of its budget.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Reports matches from the leftmost start on, and in order of preference for each start.
    fn each_match(
        &mut self,
        input: &Input<'_>,
        attempt: Attempt,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
        mut is_last_start: impl FnMut() -> bool,
    ) -> Result<(), Undecided> {
        if input.bounds.end > input.haystack.len() {
            return Ok(());
        }
        let last =
            if input.anchored { attempt.from.min(input.bounds.end) } else { input.bounds.end };
        let machine =
            |pattern| Machine::new(pattern, self.rules, self.budget, input, attempt.origin);
        let mut machines: Vec<_> = self.patterns.iter().map(machine).collect::<Result<_, _>>()?;
        for start in (attempt.from..=last).filter(|&at| !letters::is_inside(input, at)) {
            for (pattern, machine) in machines.iter_mut().enumerate() {
                if start < machine.next_start {
                    continue;
                }
                machine.start(start);
                while let Some(found) = machine.next_match(&mut self.steps)? {
                    if attempt.barred != Some(found.span.end)
                        && report(Match { pattern, ..found }).is_break()
                    {
                        return Ok(());
                    }
                }
            }
            if is_last_start() {
                break;
            }
        }
        Ok(())
    }

    fn preferred(
        &mut self,
        input: &Input<'_>,
        attempt: Attempt,
    ) -> Result<Option<Match>, Undecided> {
        let (preference, matched) = (self.rules.preference, std::cell::Cell::new(false));
        if preference != Preference::LeftmostFirst || self.patterns.len() > 1 {
            self.refuse_verbs()?;
        }
        let mut best: Option<Match> = None;
        let report = |found: Match| {
            matched.set(true);
            if best.as_ref().is_none_or(|best| found.span.end > best.span.end) {
                best = Some(found);
            }
            match preference {
                Preference::LeftmostFirst => ControlFlow::Break(()),
                Preference::LeftmostLongest | Preference::Posix | Preference::Last => {
                    ControlFlow::Continue(())
                }
            }
        };
        self.each_match(input, attempt, report, || {
            matched.get() && preference != Preference::Last
        })?;
        if let Some(found) = best.as_mut().filter(|_| preference == Preference::Posix)
            && let tree = &self.patterns[found.pattern]
            && tree.is_regular()
        {
            found.groups = posix::by_definition(tree, input.haystack, found.span, self.budget)?;
        }
        Ok(best)
    }

    fn refuse_verbs(&self) -> Result<(), Undecided> {
        if self.patterns.iter().any(Tree::has_verbs) { Err(VERBS_NEED_ORDER) } else { Ok(()) }
    }
}

impl Matcher for Backtracker<'_> {
    fn rules(&self) -> Rules {
        self.rules
    }

    fn find(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        self.steps = 0;
        self.preferred(input, Attempt::first(input))
    }

    fn match_ends(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.steps = 0;
        self.refuse_verbs()?;
        let mut starts = std::collections::BTreeMap::new();
        let report = |found: Match| {
            starts.entry((found.span.end, found.pattern)).or_insert(found.span.start);
            ControlFlow::Continue(())
        };
        self.each_match(input, Attempt::first(input), report, || false)?;
        let found = |((end, pattern), start)| Match { pattern, ..Match::new(start, end) };
        Ok(starts.into_iter().map(found).collect())
    }

    fn find_all(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        self.steps = 0;
        let (mut matches, mut attempt) = (Vec::<Match>::new(), Attempt::first(input));
        while let Some(found) = self.preferred(input, attempt)? {
            let Span { start, end } = found.span;
            let after_last = matches.last().is_some_and(|last| last.span.end == end);
            attempt = Attempt { from: end, origin: end, barred: None };
            match self.rules.iteration {
                _ if start < end => {}
                Iteration::Skip if after_last => {
                    attempt.from += 1;
                    continue;
                }
                Iteration::Skip | Iteration::Bump => attempt.from += 1,
                Iteration::Retry => attempt.barred = Some(end),
            }
            matches.push(found);
        }
        Ok(matches)
    }
}
