//! Conditions on the rest of the haystack, as binary decision diagrams.
//!
//! Equal Boolean functions have one diagram, so a pattern has finitely many derivatives.

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::node::Tag;
use super::term::Term;
use crate::Undecided;
use crate::meter::Meter;

/// How many facts one condition may ask in a row, so that recursion fits a small stack.
const MAX_DEPTH: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Condition(u32);

impl Condition {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn of(holds: bool) -> Self {
        Self(holds.into())
    }
}

/// "The term matches from here", or with a tag, "and its preferred match leaves the tag alone".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Fact {
    pub(super) term: Term,
    pub(super) keeps: Option<Tag>,
}

/// `if fact { yes } else { no }`, where both branches ask only lesser facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub(super) fact: Fact,
    pub(super) yes: Condition,
    pub(super) no: Condition,
}

pub(super) type Decided = Result<Condition, Undecided>;

/// Every condition of one question. All else that the question costs is on its meter too.
#[derive(Clone, Debug)]
pub(super) struct Conditions {
    branches: Arena<Branch>,
    choices: FxHashMap<[Condition; 3], Condition>,
    pub(super) meter: Meter,
}

impl Conditions {
    pub(super) fn new(meter: Meter) -> Self {
        Self { branches: Arena::default(), choices: FxHashMap::default(), meter }
    }

    /// `None` for a constant.
    pub(super) fn branch(&self, condition: Condition) -> Option<Branch> {
        condition.0.checked_sub(2).map(|number| self.branches[number])
    }

    pub(super) fn fact(&mut self, fact: Fact) -> Condition {
        self.add(Branch { fact, yes: Condition::TRUE, no: Condition::FALSE })
    }

    pub(super) fn and(&mut self, one: Condition, other: Condition) -> Decided {
        self.choose(one, other, Condition::FALSE)
    }

    pub(super) fn or(&mut self, one: Condition, other: Condition) -> Decided {
        self.choose(one, Condition::TRUE, other)
    }

    pub(super) fn not(&mut self, condition: Condition) -> Decided {
        self.without(Condition::TRUE, condition)
    }

    /// `one ∧ ¬other`
    pub(super) fn without(&mut self, one: Condition, other: Condition) -> Decided {
        self.choose(other, Condition::FALSE, one)
    }

    pub(super) fn any(&mut self, mut conditions: Vec<Condition>) -> Decided {
        // From the least fact up, each new one goes on top, and nothing is built twice.
        conditions.sort_unstable_by_key(|&condition| self.top(condition));
        conditions.into_iter().try_fold(Condition::FALSE, |any, next| self.or(next, any))
    }

    /// `if test { yes } else { no }`
    #[inline]
    pub(super) fn choose(&mut self, test: Condition, yes: Condition, no: Condition) -> Decided {
        self.choose_within([test, yes, no], 0)
    }

    #[inline]
    fn choose_within(&mut self, parts: [Condition; 3], depth: usize) -> Decided {
        match parts {
            [Condition::TRUE, only, _] | [Condition::FALSE, _, only] => Ok(only),
            [test, Condition::TRUE, Condition::FALSE] => Ok(test),
            [_, yes, no] if yes == no => Ok(yes),
            _ => self.expand(parts, depth),
        }
    }

    /// Shannon's expansion on the greatest fact.
    fn expand(&mut self, parts: [Condition; 3], depth: usize) -> Decided {
        self.meter.spend(8)?;
        if let Some(&known) = self.choices.get(&parts) {
            return Ok(known);
        }
        allow_depth(depth)?;
        let fact = parts.iter().filter_map(|&part| self.top(part)).max();
        let fact = fact.expect("the test is no constant");
        let cases = parts.map(|part| match self.branch(part) {
            Some(branch) if branch.fact == fact => (branch.yes, branch.no),
            _ => (part, part),
        });
        let yes = self.choose_within(cases.map(|case| case.0), depth + 1)?;
        let no = self.choose_within(cases.map(|case| case.1), depth + 1)?;
        let chosen = if yes == no { yes } else { self.add(Branch { fact, yes, no }) };
        self.meter.keep(32);
        self.choices.insert(parts, chosen);
        Ok(chosen)
    }

    fn top(&self, condition: Condition) -> Option<Fact> {
        self.branch(condition).map(|branch| branch.fact)
    }

    fn add(&mut self, branch: Branch) -> Condition {
        let (number, is_new) = self.branches.add(branch);
        self.meter.keep(if is_new { 64 } else { 0 });
        Condition(number + 2)
    }
}

pub(super) fn allow_depth(depth: usize) -> Result<(), Undecided> {
    if depth > MAX_DEPTH {
        return Err(Undecided::Limit { what: "paths at one position", limit: MAX_DEPTH as u64 });
    }
    Ok(())
}
