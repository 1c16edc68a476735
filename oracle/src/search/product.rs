//! Lays out `e · rest` for each kind of `e`.

use super::rules::{NO_GROUP_ZERO, NO_PREFERENCE, VERBS_NEED_ORDER};
use super::source::{Shape, Source};
use super::tags::Layout;
use super::terms::{Direction, FAIL, Factor, Term, TermId, Terms};
use super::{Call, EmptyLoop, Rules, Tree, Verb};
use crate::{Budget, Repeat, Undecided};

pub(super) struct Builder<'e> {
    pub(super) terms: Terms<'e>,
    rules: Rules,
    budget: Budget,
    depth: u32,
    /// Subexpressions laid out. Copies of ε add no term, and must still end.
    visited: usize,
    /// Whether a group can be seen while it is open, so that its span must wait for its end.
    shows_open_groups: bool,
    open: Vec<u32>,
    pub(super) direction: Direction,
    /// What follows `(*ACCEPT)`: the end of each open group, and of the body.
    pub(super) accept: TermId,
    /// What each of [`Terms::routines`] runs, and the first that belongs to the present pattern.
    pub(super) called: (Vec<(Call, Direction)>, usize),
}

pub(super) type Built = Result<TermId, Undecided>;

impl<'e> Terms<'e> {
    pub(super) fn new<S: Source>(
        patterns: &'e [S],
        mut rules: Rules,
        budget: Budget,
    ) -> Result<Self, Undecided> {
        let groups: Vec<_> = patterns.iter().map(S::last_group).collect();
        let beyond: Vec<_> = patterns.iter().filter_map(S::beyond).collect();
        let (regular, marks) = (beyond.is_empty(), beyond.iter().filter_map(|it| marks(it)).max());
        let layout = Layout { groups: groups.iter().copied().max().unwrap_or(0), marks };
        budget.allow_states(layout.groups.max(marks.unwrap_or(0)) as usize / 8)?;
        if !regular {
            rules = rules.for_backtracking();
        }
        let shows_open_groups = !regular || rules.empty_loop == EmptyLoop::Onigmo;
        let mut all = Vec::with_capacity(32);
        all.push(Term::Fail);
        let terms = Terms {
            all,
            factors: Vec::new(),
            routines: Vec::new(),
            root: FAIL,
            attempt: None,
            stop: FAIL,
            loop_depth: 0,
            groups,
            layout,
            width: (1 + layout.of_verbs()) as usize
                + layout.groups as usize * if shows_open_groups { 4 } else { 2 },
            read: Vec::new(),
            beyond: !regular,
        };
        let mut builder = Builder {
            terms,
            rules,
            budget,
            depth: 0,
            visited: 0,
            shows_open_groups,
            open: Vec::new(),
            direction: Direction::Forwards,
            accept: FAIL,
            called: (Vec::new(), 0),
        };
        let mut roots = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            roots.push(match (marks, &beyond[..]) {
                (None, _) => {
                    let accept = builder.add(Term::Accept(index as u32))?;
                    builder.product(pattern, accept)?
                }
                (Some(_), [only]) if patterns.len() == 1 => builder.attempt(only)?,
                (Some(_), _) => return Err(VERBS_NEED_ORDER),
            });
            if !regular && let Some(tree) = pattern.beyond() {
                builder.routines_of(tree)?;
            }
        }
        builder.terms.root = builder.sum(&roots)?;
        builder.terms.read.sort_unstable();
        builder.terms.read.dedup();
        Ok(builder.terms)
    }
}

/// How many names the marks of `tree` have, if it has any verb.
fn marks(tree: &Tree) -> Option<u32> {
    let own = match tree {
        Tree::Verb(Verb::Mark(name) | Verb::SkipToMark(name)) => Some(name.saturating_add(1)),
        Tree::Verb(_) => Some(0),
        _ => None,
    };
    tree.children().map(marks).fold(own, Option::max)
}

impl<'e> Builder<'e> {
    pub(super) fn add(&mut self, term: Term<'e>) -> Built {
        self.budget.allow_states(self.terms.all.len())?;
        self.terms.all.push(term);
        Ok(self.terms.all.len() as TermId - 1)
    }

    pub(super) fn factor(&mut self, factor: Factor<'e>, rest: TermId) -> Built {
        self.terms.factors.push(factor);
        self.add(Term::Beyond(self.terms.factors.len() as u32 - 1, rest))
    }

    /// The term `expr · rest`.
    pub(super) fn product<S: Source>(&mut self, expr: &'e S, rest: TermId) -> Built {
        self.visited += 1;
        self.budget.allow_states(self.visited / 4)?;
        let forwards = self.direction == Direction::Forwards;
        match expr.shape() {
            Shape::Class(class) if forwards => self.add(Term::Letter(class, rest)),
            Shape::Class(class) => self.factor(Factor::LetterBefore(class), rest),
            Shape::Test(test) => self.add(Term::Guard(test, rest)),
            Shape::Concat(parts) if forwards => {
                parts.iter().try_rfold(rest, |rest, part| self.product(part, rest))
            }
            Shape::Concat(parts) => {
                parts.iter().try_fold(rest, |rest, part| self.product(part, rest))
            }
            Shape::Alt(branches) => {
                let has_verbs = self.terms.layout.marks.is_some() && branches.len() > 1;
                let products = branches.iter().map(|branch| {
                    match has_verbs.then(|| branch.beyond()).flatten() {
                        Some(tree) => self.branch(tree, rest),
                        None => self.product(branch, rest),
                    }
                });
                let products = products.collect::<Result<Vec<_>, _>>()?;
                self.sum(&products)
            }
            Shape::Capture(0, _) => Err(NO_GROUP_ZERO),
            Shape::Capture(group, body) => self.capture(group, body, rest),
            Shape::Repeat(body, repeat) => self.repetition(body, repeat, rest),
            Shape::Unordered => Err(NO_PREFERENCE),
            Shape::Beyond(tree) => self.beyond(tree, rest),
        }
    }

    fn sum(&mut self, terms: &[TermId]) -> Built {
        let Some((&last, earlier)) = terms.split_last() else { return Ok(FAIL) };
        earlier.iter().try_rfold(last, |later, &term| self.add(Term::Prefer(term, later)))
    }

    fn capture<S: Source>(&mut self, group: u32, body: &'e S, rest: TermId) -> Built {
        if !self.shows_open_groups {
            let close = self.add(Term::Tag(Layout::end(group), rest))?;
            let body = self.product(body, close)?;
            return self.add(Term::Tag(Layout::start(group), body));
        }
        if self.open.contains(&group) {
            return Err(Undecided::Unsupported("a group lies inside another of its number"));
        }
        let close = self.factor(Factor::Close(group), rest)?;
        let outer = self.accept;
        if outer != FAIL {
            self.accept = self.factor(Factor::Close(group), outer)?;
        }
        self.open.push(group);
        let body = self.product(body, close)?;
        self.open.pop();
        self.accept = outer;
        self.factor(Factor::Open(group), body)
    }

    /// Notes that what is left to match may depend on these groups.
    pub(super) fn reads(&mut self, groups: &[u32]) -> Result<(), Undecided> {
        let layout = self.terms.layout;
        for &group in groups {
            if !(1..=layout.groups).contains(&group) {
                return Err(super::rules::NO_SUCH_GROUP);
            }
            let (start, end) = (Layout::start(group), Layout::end(group));
            self.terms.read.extend([start, end, layout.reopened(group), layout.opened(group)]);
        }
        self.budget.allow_states(self.terms.read.len() / 16)
    }

    /// The term `body{min,max} · exit`, built from its last iteration to its first.
    fn repetition<S: Source>(&mut self, body: &'e S, repeat: Repeat, exit: TermId) -> Built {
        let choice = |again| match repeat.greedy {
            true => Term::Prefer(again, exit),
            false => Term::Prefer(exit, again),
        };
        let (mut rest, mut copies) = (exit, repeat.max.unwrap_or(repeat.min));
        if repeat.max.is_none() {
            let back = self.add(Term::Fail)?;
            let again = self.iteration(body, repeat, repeat.min.saturating_add(1), back, exit)?;
            self.terms.all[back as usize] = choice(again);
            rest = match self.rules.empty_loop {
                // The last required copy is the loop's own body.
                EmptyLoop::Nfa if repeat.min > 0 => {
                    copies -= 1;
                    again
                }
                EmptyLoop::Nfa if body.may_be_empty() => self.add(choice(again))?,
                _ => back,
            };
        }
        for number in (1..=copies).rev() {
            rest = self.iteration(body, repeat, number, rest, exit)?;
            if number > repeat.min {
                rest = self.add(choice(rest))?;
            }
        }
        Ok(rest)
    }

    /// Iteration `number` (from 1) of `body`, and then `rest`.
    fn iteration<S: Source>(
        &mut self,
        body: &'e S,
        repeat: Repeat,
        number: u32,
        rest: TermId,
        exit: TermId,
    ) -> Built {
        let mut watched = Vec::new();
        let mut if_empty = match self.rules.empty_loop {
            EmptyLoop::JavaScript if number > repeat.min => FAIL,
            EmptyLoop::Python if number > repeat.min => exit,
            EmptyLoop::Perl if number >= repeat.min => exit,
            EmptyLoop::Pcre if number >= repeat.min && repeat.max.is_none() => exit,
            EmptyLoop::Java => exit,
            EmptyLoop::Onigmo if number > repeat.min && repeat.max.is_none() => {
                body.groups_into(false, &mut watched);
                exit
            }
            _ => rest,
        };
        let mut start = if if_empty != rest && body.may_be_empty() {
            let depth = self.depth;
            if !watched.is_empty() {
                self.watch(&watched)?;
                let groups = watched.clone();
                if_empty = self.factor(Factor::IfChanged { groups, depth, exit }, rest)?;
            }
            let leave = self.add(Term::Leave { if_empty, otherwise: rest })?;
            self.depth += 1;
            self.terms.loop_depth = self.terms.loop_depth.max(self.depth as usize);
            let mut inner = self.product(body, leave)?;
            self.depth -= 1;
            if !watched.is_empty() {
                inner = self.factor(Factor::Remember { groups: watched, depth }, inner)?;
            }
            self.add(Term::Enter(inner))?
        } else {
            self.product(body, rest)?
        };
        if self.rules.iterations_clear_groups {
            let mut groups = Vec::new();
            body.groups_into(true, &mut groups);
            for group in groups {
                start = self.add(Term::Untag(Layout::end(group), start))?;
            }
        }
        Ok(start)
    }

    /// Makes room for the spans that these groups had when the present iteration began.
    fn watch(&mut self, groups: &[u32]) -> Result<(), Undecided> {
        self.reads(groups)?;
        for &group in groups {
            let earlier = self.terms.layout.earlier(group, self.depth);
            self.terms.read.extend([earlier, earlier + 1]);
            self.terms.width = self.terms.width.max(earlier as usize + 2);
        }
        Ok(())
    }
}
