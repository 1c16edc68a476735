//! Search by the definition: try each path in order of preference, one at a time.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;

use super::rules::{NO_GROUP_ZERO, NO_PREFERENCE};
use super::{Backtracker, EmptyLoop, Input, Match, Matcher, Preference, Rules, Span, Tree, posix};
use crate::{Budget, Expr, Repeat, Undecided};

/// The plain reference for regular patterns. Unlike [`Backtracker`], it never tries a state twice.
#[derive(Clone, Copy, Debug)]
pub struct NaiveSearcher<'e> {
    patterns: &'e [Expr],
    rules: Rules,
    budget: Budget,
}

/// A subexpression by its place in the tree: equal copies are different states.
#[derive(Clone, Copy)]
struct Place<'e>(&'e Expr);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task<'e> {
    Match(Place<'e>),
    CloseGroup(u32),
    /// Choose whether to iterate again, after `done` iterations.
    Loop {
        body: Place<'e>,
        repeat: Repeat,
        done: u32,
    },
    /// Iteration `number`, which began at `began`, has matched. Its `Loop` lies just beneath.
    EndIteration {
        repeat: Repeat,
        number: u32,
        began: usize,
    },
}

/// A match in progress.
#[derive(Clone)]
struct Path<'e> {
    /// What is left to do, the next task last.
    tasks: Vec<Task<'e>>,
    at: usize,
    /// Where each unfinished group began, the innermost last.
    open: Vec<usize>,
    found: Match,
}

impl<'e> NaiveSearcher<'e> {
    /// Prepares to search for any of `patterns`, earlier ones preferred.
    pub fn new(patterns: &'e [Expr], rules: Rules, budget: Budget) -> Self {
        Self { patterns, rules, budget }
    }

    /// Under Onigmo's rule a path's future depends on its groups, so none may be skipped.
    fn for_backtracker(&self) -> Option<Vec<Tree>> {
        let trees = || self.patterns.iter().map(Tree::from).collect();
        (self.rules.empty_loop == EmptyLoop::Onigmo).then(trees)
    }

    /// Reports matches from the leftmost start on, and in order of preference for each start.
    fn each_match(
        &self,
        input: &Input<'_>,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Undecided> {
        // Under the NFA rule this set is the rule. Under the others it only saves time, since a
        // path's future depends on nothing but its tasks and its position.
        let mut visited: HashMap<_, HashSet<usize>> = HashMap::new();
        let (mut stored, mut farthest, mut steps) = (0, 0, 0);
        for start in input.offsets().filter(|&at| input.may_start(at)) {
            // No path from here on comes back to an earlier offset.
            if farthest < start && stored > 1 << 12 {
                (visited, stored) = (HashMap::new(), 0);
            }
            let patterns = self.patterns.iter().enumerate().rev();
            let mut paths: Vec<_> = patterns.map(|(id, expr)| Path::new(id, expr, start)).collect();
            while let Some(mut path) = paths.pop() {
                let offsets = visited.entry((path.found.pattern, path.tasks.clone())).or_default();
                if !offsets.insert(path.at) {
                    continue;
                }
                stored += 1 + path.tasks.len() + path.found.groups.len();
                (farthest, steps) = (farthest.max(path.at), steps + 1);
                self.budget.allow_states(stored / 4)?;
                self.budget.allow_steps(steps)?;
                if let Some(task) = path.tasks.pop() {
                    paths.extend(self.step(task, path, input)?.into_iter().rev());
                } else if input.may_end(path.at) {
                    path.found.span.end = path.at;
                    if report(path.found).is_break() {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// The ways to go on with `task`, the most preferred first.
    fn step(
        &self,
        task: Task<'e>,
        mut path: Path<'e>,
        input: &Input<'_>,
    ) -> Result<Vec<Path<'e>>, Undecided> {
        Ok(match task {
            Task::Match(Place(expr)) => match expr {
                Expr::Class(class) => match class.starts(input.rest(path.at)) {
                    Some(len) => vec![Path { at: path.at + len, ..path }],
                    None => vec![],
                },
                Expr::Test(test) if test.holds(input.haystack, path.at) => vec![path],
                Expr::Test(_) => vec![],
                Expr::Concat(parts) => vec![parts.iter().rfold(path, Path::matching)],
                Expr::Alt(branches) => branches.iter().map(|e| path.clone().matching(e)).collect(),
                Expr::Capture(0, _) => return Err(NO_GROUP_ZERO),
                Expr::Capture(group, body) => {
                    path.open.push(path.at);
                    vec![path.doing(Task::CloseGroup(*group)).matching(body)]
                }
                Expr::Repeat(body, repeat) => {
                    vec![path.doing(Task::Loop { body: Place(body), repeat: *repeat, done: 0 })]
                }
                Expr::And(_) | Expr::Not(_) => return Err(NO_PREFERENCE),
            },
            Task::CloseGroup(group) => {
                let span = path.open.pop().map(|start| Span::new(start, path.at));
                path.found.groups[group as usize - 1] = span;
                vec![path]
            }
            Task::Loop { body, repeat, done } => {
                let again = self.iterate(path.clone(), body.0, repeat, done.saturating_add(1));
                match repeat {
                    Repeat { min, .. } if done < min => vec![again],
                    Repeat { max: Some(max), .. } if done >= max => vec![path],
                    Repeat { greedy: true, .. } => vec![again, path],
                    Repeat { greedy: false, .. } => vec![path, again],
                }
            }
            Task::EndIteration { began, .. } if path.at > began => vec![path],
            Task::EndIteration { repeat, number, .. } => {
                let ends_loop = match self.rules.empty_loop {
                    EmptyLoop::JavaScript if number > repeat.min => return Ok(vec![]),
                    EmptyLoop::JavaScript | EmptyLoop::Nfa => false,
                    EmptyLoop::Python => number > repeat.min,
                    EmptyLoop::Perl => number >= repeat.min,
                    EmptyLoop::Pcre => number >= repeat.min && repeat.max.is_none(),
                    EmptyLoop::Java => true,
                    EmptyLoop::Onigmo => unreachable!("left to the backtracker"),
                };
                if ends_loop {
                    path.tasks.pop();
                }
                vec![path]
            }
        })
    }

    /// Begins iteration `number` (from 1).
    fn iterate(&self, mut path: Path<'e>, body: &'e Expr, repeat: Repeat, number: u32) -> Path<'e> {
        if self.rules.iterations_clear_groups {
            for group in body.groups().into_iter().filter(|&group| group > 0) {
                path.found.groups[group as usize - 1] = None;
            }
        }
        let nfa = self.rules.empty_loop == EmptyLoop::Nfa;
        // An unbounded loop has finitely many states, because it stops counting.
        let done = match repeat.max {
            Some(_) => number,
            None if nfa && repeat.min == 0 && body.may_be_empty() => 1,
            None => number.min(repeat.min),
        };
        path = path.doing(Task::Loop { body: Place(body), repeat, done });
        if !nfa && body.may_be_empty() {
            let began = path.at;
            path = path.doing(Task::EndIteration { repeat, number, began });
        }
        path.matching(body)
    }
}

impl<'e> Path<'e> {
    fn new(pattern: usize, expr: &'e Expr, at: usize) -> Self {
        let groups = vec![None; expr.last_group() as usize];
        let found = Match { pattern, span: Span::new(at, at), groups };
        Path { tasks: Vec::new(), at, open: Vec::new(), found }.matching(expr)
    }

    fn doing(mut self, task: Task<'e>) -> Self {
        self.tasks.push(task);
        self
    }

    fn matching(self, expr: &'e Expr) -> Self {
        self.doing(Task::Match(Place(expr)))
    }
}

impl Matcher for NaiveSearcher<'_> {
    fn rules(&self) -> Rules {
        self.rules
    }

    fn find(&mut self, input: &Input<'_>) -> Result<Option<Match>, Undecided> {
        if let Some(trees) = self.for_backtracker() {
            return Backtracker::new(&trees, self.rules, self.budget).find(input);
        }
        let mut best: Option<Match> = None;
        self.each_match(input, |found| {
            let Some(best) = &mut best else {
                best = Some(found);
                let first = self.rules.preference == Preference::LeftmostFirst;
                return if first { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
            };
            if self.rules.preference != Preference::Last && found.span.start > best.span.start {
                return ControlFlow::Break(());
            }
            if found.span.end > best.span.end {
                *best = found;
            }
            ControlFlow::Continue(())
        })?;
        if let Some(found) = best.as_mut().filter(|_| self.rules.preference == Preference::Posix) {
            let tree = Tree::from(&self.patterns[found.pattern]);
            found.groups = posix::by_definition(&tree, input.haystack, found.span, self.budget)?;
        }
        Ok(best)
    }

    fn match_ends(&mut self, input: &Input<'_>) -> Result<Vec<Match>, Undecided> {
        if let Some(trees) = self.for_backtracker() {
            return Backtracker::new(&trees, self.rules, self.budget).match_ends(input);
        }
        let mut ends = Vec::new();
        self.each_match(input, |found| {
            ends.push(Match { groups: Vec::new(), ..found });
            ControlFlow::Continue(())
        })?;
        ends.sort_by_key(|found| (found.span.end, found.pattern));
        Ok(ends)
    }
}

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Place<'_> {}

impl Hash for Place<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
