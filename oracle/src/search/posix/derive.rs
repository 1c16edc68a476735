//! Sulzmann and Lu's method ("POSIX Regular Expression Parsing with Derivatives", 2014).
//!
//! A Brzozowski derivative keeps its summands in POSIX's order, so the parse of the empty word by
//! the last derivative, with each letter injected back, is the POSIX parse. As in the paper's
//! incremental form, each term carries what injection would add to it. Here that is its groups.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::{NO_MATCH, NOT_REGULAR};
use crate::search::tags::{self, Layout, UNSET};
use crate::search::{Input, Span, Tree};
use crate::{Budget, Undecided};

/// Values for tags. A later one overrides an earlier.
type Settings = Vec<(u32, usize)>;

/// An expression that no letter has entered yet.
#[derive(Clone, Copy)]
enum Factor<'t> {
    Tree(&'t Tree),
    Parts(&'t [Tree]),
    /// What is left of a repetition.
    Loop {
        body: &'t Tree,
        min: u32,
        max: Option<u32>,
        is_whole: bool,
    },
    /// ε, where this group ends.
    Close(u32),
}

#[derive(PartialEq, Eq, Hash)]
enum Shape<'t> {
    /// ε, once the bytes before this offset have been read.
    Until(usize),
    Fresh(Factor<'t>),
    Product(Sum<'t>, Factor<'t>),
}

struct Term<'t> {
    /// What happened before the shape. It plays no part in whether two terms are equal.
    settings: Settings,
    shape: Shape<'t>,
}

/// Terms, the preferred one first; ∅ if there is none.
type Sum<'t> = Vec<Term<'t>>;

struct Deriver<'h> {
    input: &'h Input<'h>,
    at: usize,
    steps: u64,
    /// The steps before this position, since which each has made at most one term.
    earlier_steps: u64,
    budget: Budget,
}

/// The groups of the match of `tree` at `span`.
pub(in crate::search) fn groups(
    tree: &Tree,
    input: &Input<'_>,
    span: Span,
    (budget, steps): (Budget, &mut u64),
) -> Result<Vec<Option<Span>>, Undecided> {
    let mut deriver =
        Deriver { input, at: span.start, steps: *steps, earlier_steps: *steps, budget };
    let mut sum = vec![Term { settings: Vec::new(), shape: Shape::Fresh(Factor::Tree(tree)) }];
    while deriver.at < span.end {
        sum = deriver.derive(&sum)?;
        (deriver.at, deriver.earlier_steps) = (deriver.at + 1, deriver.steps);
    }
    let settings = deriver.empty(&sum)?.ok_or(NO_MATCH)?;
    *steps = deriver.steps;
    let groups = tree.last_group();
    let mut tags = vec![UNSET; Layout::end(groups) as usize + 1];
    settings.into_iter().for_each(|(tag, value)| tags[tag as usize] = value);
    Ok((1..=groups).map(|group| tags::span(&tags, Layout::start(group))).collect())
}

impl<'t> Deriver<'_> {
    /// D(e + f) = D(e) + D(f), by the byte at the position.
    fn derive(&mut self, sum: &Sum<'t>) -> Result<Sum<'t>, Undecided> {
        let mut out = Vec::new();
        for Term { settings, shape } in sum {
            self.step(settings.len())?;
            match *shape {
                // D(ε) = ∅
                Shape::Until(end) if end == self.at => {}
                Shape::Until(end) => {
                    out.push(Term { settings: settings.clone(), shape: Shape::Until(end) });
                }
                Shape::Fresh(factor) => self.enter(factor, settings.clone(), &mut out)?,
                // D(e·f) = D(e)·f + D(f) if e may be empty, and D(e)·f otherwise. The order makes
                // e as long as it can be.
                Shape::Product(ref first, second) => {
                    product(settings, self.derive(first)?, second, &mut out);
                    if let Some(passed) = self.empty(first)? {
                        self.enter(second, then(settings, &passed), &mut out)?;
                    }
                }
            }
        }
        Ok(without_repeats(out))
    }

    /// Appends D(`factor`), after `settings`.
    fn enter(
        &mut self,
        mut factor: Factor<'t>,
        mut settings: Settings,
        out: &mut Sum<'t>,
    ) -> Result<(), Undecided> {
        loop {
            self.step(settings.len())?;
            // The same rule for e·f, where e is the next part, group or iteration.
            let (first, second, may_be_empty) = match factor {
                Factor::Tree(Tree::Class(class)) => {
                    let len = class.starts(self.input.rest(self.at));
                    out.extend(
                        len.map(|len| Term { settings, shape: Shape::Until(self.at + len) }),
                    );
                    return Ok(());
                }
                Factor::Tree(Tree::Alt(branches)) => {
                    return branches.iter().try_for_each(|branch| {
                        self.enter(Factor::Tree(branch), settings.clone(), out)
                    });
                }
                Factor::Tree(Tree::Test(_))
                | Factor::Parts([])
                | Factor::Close(_)
                | Factor::Loop { max: Some(0), .. } => return Ok(()),
                Factor::Tree(Tree::Capture(group, body)) => {
                    settings = then(&settings, &[(Layout::start(*group), self.at)]);
                    (&**body, Factor::Close(*group), false)
                }
                Factor::Tree(tree) => {
                    factor = unfolded(tree)?;
                    continue;
                }
                Factor::Parts([first, rest @ ..]) => (first, Factor::Parts(rest), true),
                // An iteration may be empty only to reach the least count.
                Factor::Loop { body, min, max, .. } => {
                    settings = then(&settings, &cleared(body));
                    let (fewer, max) = (min.saturating_sub(1), max.map(|max| max - 1));
                    (body, Factor::Loop { body, min: fewer, max, is_whole: false }, min > 0)
                }
            };
            let mut inside = Vec::new();
            self.enter(Factor::Tree(first), Vec::new(), &mut inside)?;
            product(&settings, without_repeats(inside), second, out);
            let passed = if may_be_empty { self.empty_factor(Factor::Tree(first))? } else { None };
            let Some(passed) = passed else { return Ok(()) };
            (factor, settings) = (second, then(&settings, &passed));
        }
    }

    /// The paper's `mkeps`: the preferred parse of the empty word here, if there is one.
    fn empty(&mut self, sum: &Sum<'t>) -> Result<Option<Settings>, Undecided> {
        for Term { settings, shape } in sum {
            self.step(0)?;
            let passed = match *shape {
                Shape::Until(end) => (end == self.at).then(Vec::new),
                Shape::Fresh(factor) => self.empty_factor(factor)?,
                Shape::Product(ref first, second) => match self.empty(first)? {
                    Some(first) => self.empty_factor(second)?.map(|second| then(&first, &second)),
                    None => None,
                },
            };
            if let Some(passed) = passed {
                return Ok(Some(then(settings, &passed)));
            }
        }
        Ok(None)
    }

    fn empty_factor(&mut self, factor: Factor<'t>) -> Result<Option<Settings>, Undecided> {
        self.step(0)?;
        Ok(match factor {
            Factor::Tree(Tree::Class(_)) => None,
            Factor::Tree(Tree::Test(test)) => {
                test.holds(self.input.haystack, self.at).then(Vec::new)
            }
            Factor::Tree(Tree::Alt(branches)) => {
                let mut each = branches.iter().map(|it| self.empty_factor(Factor::Tree(it)));
                each.find_map(Result::transpose).transpose()?
            }
            Factor::Tree(Tree::Capture(group, body)) => {
                let here = [(Layout::start(*group), self.at), (Layout::end(*group), self.at)];
                self.empty_factor(Factor::Tree(body))?.map(|inside| then(&inside, &here))
            }
            Factor::Tree(tree) => self.empty_factor(unfolded(tree)?)?,
            Factor::Parts(parts) => {
                let mut all = Vec::new();
                for part in parts {
                    let Some(own) = self.empty_factor(Factor::Tree(part))? else { return Ok(None) };
                    all.extend(own);
                }
                Some(all)
            }
            Factor::Close(group) => Some(vec![(Layout::end(group), self.at)]),
            Factor::Loop { max: Some(0), .. } | Factor::Loop { min: 0, is_whole: false, .. } => {
                Some(Vec::new())
            }
            // A repetition that is empty as a whole has one empty iteration, if it can.
            Factor::Loop { body, min, .. } => match self.empty_factor(Factor::Tree(body))? {
                Some(inside) => Some(then(&cleared(body), &inside)),
                None => (min == 0).then(Vec::new),
            },
        })
    }

    fn step(&mut self, settings: usize) -> Result<(), Undecided> {
        self.steps += 4 + settings as u64;
        self.budget.allow_states((self.steps - self.earlier_steps) as usize / 8)?;
        self.budget.allow_steps(self.steps)
    }
}

fn unfolded(tree: &Tree) -> Result<Factor<'_>, Undecided> {
    match tree {
        Tree::Concat(parts) => Ok(Factor::Parts(parts)),
        Tree::Repeat(body, repeat) => {
            Ok(Factor::Loop { body, min: repeat.min, max: repeat.max, is_whole: true })
        }
        _ => Err(NOT_REGULAR),
    }
}

/// Appends `first · second`, by ∅·f = ∅.
fn product<'t>(settings: &Settings, first: Sum<'t>, second: Factor<'t>, out: &mut Sum<'t>) {
    if !first.is_empty() {
        let shape = Shape::Product(first, second);
        out.push(Term { settings: settings.clone(), shape });
    }
}

/// e + e = e. The first copy is the preferred one, so its groups stay.
fn without_repeats(mut sum: Sum<'_>) -> Sum<'_> {
    if sum.len() > 1 {
        let mut seen = FxHashSet::default();
        let is_first: Vec<_> = sum.iter().map(|term| seen.insert(term)).collect();
        let mut is_first = is_first.into_iter();
        sum.retain(|_| is_first.next() == Some(true));
    }
    sum
}

/// Only the last iteration's groups are set.
fn cleared(body: &Tree) -> Settings {
    let mut settings = Vec::new();
    body.walk(&mut |tree| {
        if let Tree::Capture(group, _) = tree {
            settings.push((Layout::end(*group), UNSET));
        }
    });
    settings
}

/// One value for each tag, so that a long match needs no more room than a short one.
fn then(first: &[(u32, usize)], second: &[(u32, usize)]) -> Settings {
    let mut all: Vec<_> = first.iter().chain(second).rev().copied().collect();
    all.sort_by_key(|&(tag, _)| tag);
    all.dedup_by_key(|&mut (tag, _)| tag);
    all
}

impl Factor<'_> {
    /// Equal subtrees at two places have different groups, so a factor is known by its place.
    fn identity(self) -> (u8, *const Tree, usize, Option<u32>) {
        match self {
            Factor::Tree(tree) => (0, tree, 0, None),
            Factor::Parts(parts) => (1, parts.as_ptr(), parts.len(), None),
            Factor::Loop { body, min, max, is_whole } => {
                (2 + u8::from(is_whole), body, min as usize, max)
            }
            Factor::Close(group) => (4, std::ptr::null(), group as usize, None),
        }
    }
}

impl PartialEq for Factor<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Factor<'_> {}

impl Hash for Factor<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape.hash(state);
    }
}
