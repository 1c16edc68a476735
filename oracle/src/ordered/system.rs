//! Derivatives of conditions, of lists, and of what look-behinds remember.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Side;
use super::arena::Arena;
use super::condition::{Condition, Conditions, Decided, Fact, allow_depth};
use super::derive::Way;
use super::letters::Letters;
use super::lower::Lowering;
use super::node::{NodeId, Nodes, Tag};
use super::term::{List, Term, Terms};
use crate::alphabet::{Context, START};
use crate::meter::Meter;
use crate::{Alphabet, Budget, Expr, Symbol, Undecided};

/// All that matters of the letters before a position, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Past(pub(super) u32);

impl Past {
    pub(super) const NONE: Self = Self(0);
}

/// A past and the symbol after it, which may be [`Alphabet::end`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position(Past, u32);

impl Position {
    pub(super) fn new(past: Past, symbol: Symbol) -> Self {
        Self(past, symbol as u32)
    }

    pub(super) fn symbol(self) -> Symbol {
        self.1 as Symbol
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    pub(super) ways: FxHashMap<(Term, Position), Arc<[Way]>>,
    conditions: FxHashMap<(Condition, Position), Condition>,
    behind: FxHashMap<(usize, Position), (Condition, List)>,
    pasts: FxHashMap<Position, Past>,
}

/// The terms of some patterns over one alphabet, and their derivatives.
#[derive(Clone, Debug)]
pub(super) struct System {
    pub(super) alphabet: Arc<Alphabet>,
    pub(super) terms: Terms,
    pub(super) conditions: Conditions,
    /// The last letter's context, and for each look-behind the matches of its body under way.
    pub(super) pasts: Arena<(Context, Arc<[List]>)>,
    /// Ascending tags, each with whether it was set or cleared.
    pub(super) marks: Arena<Arc<[(Tag, bool)]>>,
    pub(super) memo: Memo,
}

impl System {
    /// The system of the sides, whose alphabet also respects `more`, and the term of each side.
    pub(super) fn new<const N: usize>(
        sides: [Side<'_>; N],
        more: &[Expr],
        lower: impl Fn(&mut Lowering<'_>) -> Result<NodeId, Undecided>,
        budget: &Budget,
    ) -> Result<(Self, [Term; N]), Undecided> {
        let (mut meter, mut nodes, mut roots) = (Meter::new(budget), Nodes::default(), Vec::new());
        let letters = Letters::of(&sides.map(|side| side.tree), more, &mut meter)?;
        for side in sides {
            roots.push(lower(&mut Lowering::new(side, &letters, &mut nodes, &mut meter))?);
        }
        let nothing_behind = vec![List::EMPTY; nodes.behind.all().len()];
        let mut terms = Terms::new(nodes);
        let roots = std::array::from_fn(|index| terms.then(roots[index], Term::ACCEPT));
        let system = Self {
            alphabet: Arc::new(letters.alphabet),
            terms,
            conditions: Conditions::new(meter),
            pasts: Arena::of([(START, nothing_behind.into())]),
            marks: Arena::of([Arc::default()]),
            memo: Memo::default(),
        };
        Ok((system, roots))
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Undecided> {
        self.conditions.meter.keep(std::mem::take(&mut self.terms.unpaid));
        self.conditions.meter.spend(steps)
    }

    pub(super) fn context(&self, at: Position) -> Context {
        self.pasts[at.0.0].0
    }

    /// The past of the next position. There is none after the end, and any will do.
    pub(super) fn past_after(&mut self, at: Position) -> Result<Past, Undecided> {
        if at.symbol() == self.alphabet.end() {
            return Ok(Past::NONE);
        }
        if let Some(&known) = self.memo.pasts.get(&at) {
            return Ok(known);
        }
        let looks = 0..self.terms.nodes.behind.all().len();
        let under_way = looks.map(|index| Ok(self.look_behind(index, at)?.1));
        let under_way: Arc<[List]> = under_way.collect::<Result<_, Undecided>>()?;
        self.conditions.meter.keep(64 + size_of_val(&*under_way));
        let past = Past(self.pasts.add((self.alphabet.context_after(at.symbol()), under_way)).0);
        self.memo.pasts.insert(at, past);
        Ok(past)
    }

    /// When a look-behind's body has a match that ends here, and its matches that go on.
    pub(super) fn look_behind(
        &mut self,
        index: usize,
        at: Position,
    ) -> Result<(Condition, List), Undecided> {
        if let Some(&known) = self.memo.behind.get(&(index, at)) {
            return Ok(known);
        }
        let mut members = self.terms.members(self.pasts[at.0.0].1[index]).to_vec();
        let body = self.terms.nodes.behind[index as u32];
        members.push((self.terms.then(body, Term::ACCEPT), Condition::TRUE));
        let spread = self.spread(&members, at)?;
        self.conditions.meter.keep(48);
        self.memo.behind.insert((index, at), spread);
        Ok(spread)
    }

    /// The ways of each member in turn.
    pub(super) fn ways(
        &mut self,
        members: &[(Term, Condition)],
        at: Position,
    ) -> Result<Vec<Way>, Undecided> {
        let mut ways = Vec::new();
        for &(term, condition) in members {
            let counts = self.advance(condition, at)?;
            if counts == Condition::FALSE {
                continue;
            }
            for way in self.derive(term, at)?.iter() {
                ways.push(Way { when: self.conditions.and(counts, way.when)?, ..*way });
            }
        }
        self.spend(8 + 4 * ways.len())?;
        Ok(ways)
    }

    /// The derivative of a set: when one of `members` ends here, and the set of those that go on.
    pub(super) fn spread(
        &mut self,
        members: &[(Term, Condition)],
        at: Position,
    ) -> Result<(Condition, List), Undecided> {
        let mut set = BTreeMap::new();
        for way in self.ways(members, at)?.iter().filter(|way| way.when != Condition::FALSE) {
            let when = set.entry(way.rest).or_insert(Condition::FALSE);
            *when = self.conditions.or(*when, way.when)?;
        }
        let going_on: Vec<_> =
            set.iter().filter_map(|(rest, &when)| Some(((*rest)?, when))).collect();
        Ok((set.get(&None).copied().unwrap_or(Condition::FALSE), self.terms.list(&going_on)))
    }

    /// The derivative of a list: the ways that go on, but for repeats and what a match cuts off.
    pub(super) fn survivors(&mut self, ways: &[Way]) -> Result<List, Undecided> {
        let (mut members, mut unmatched) = (Vec::new(), Condition::TRUE);
        let mut met = FxHashMap::default();
        for way in ways {
            let Some(rest) = way.rest else {
                unmatched = self.conditions.without(unmatched, way.when)?;
                continue;
            };
            let before = met.entry(rest).or_insert(Condition::FALSE);
            let when = self.conditions.and(way.when, unmatched)?;
            let when = self.conditions.without(when, *before)?;
            if when != Condition::FALSE {
                *before = self.conditions.or(*before, when)?;
                members.push((rest, when));
            }
        }
        Ok(if members.is_empty() { List::EMPTY } else { self.terms.list(&members) })
    }

    /// What must hold after the next letter for `condition` to hold before it.
    #[inline]
    pub(super) fn advance(&mut self, condition: Condition, at: Position) -> Decided {
        self.advance_within(condition, at, 0)
    }

    fn advance_within(&mut self, condition: Condition, at: Position, depth: usize) -> Decided {
        let Some(branch) = self.conditions.branch(condition) else { return Ok(condition) };
        self.spend(8)?;
        if let Some(&known) = self.memo.conditions.get(&(condition, at)) {
            return Ok(known);
        }
        allow_depth(depth)?;
        let alone = self.conditions.fact(branch.fact);
        let advanced = if alone == condition {
            let ways = self.derive(branch.fact.term, at)?;
            self.winner(&ways, |system, way| match branch.fact.keeps {
                Some(tag) if system.mark_of(way, tag).is_some() => Condition::FALSE,
                Some(tag) => system.keeps(way, tag),
                None => Condition::TRUE,
            })?
        } else {
            match self.advance_within(alone, at, depth + 1)? {
                Condition::TRUE => self.advance_within(branch.yes, at, depth + 1)?,
                Condition::FALSE => self.advance_within(branch.no, at, depth + 1)?,
                test => {
                    let yes = self.advance_within(branch.yes, at, depth + 1)?;
                    let no = self.advance_within(branch.no, at, depth + 1)?;
                    self.conditions.choose(test, yes, no)?
                }
            }
        };
        self.conditions.meter.keep(32);
        self.memo.conditions.insert((condition, at), advanced);
        Ok(advanced)
    }

    /// That the term matches from here.
    pub(super) fn matches(&mut self, term: Term) -> Condition {
        match term {
            Term::ACCEPT => Condition::TRUE,
            _ => self.conditions.fact(Fact { term, keeps: None }),
        }
    }

    /// That the way leads to a match.
    pub(super) fn succeeds(&mut self, way: &Way) -> Decided {
        let matches = self.matches(way.rest.unwrap_or(Term::ACCEPT));
        self.conditions.and(way.when, matches)
    }

    /// That the preferred match ends here.
    pub(super) fn ends_here(&mut self, ways: &[Way]) -> Decided {
        self.winner(ways, |_, way| Condition::of(way.rest.is_none()))
    }

    /// That the preferred match ends with the tag set to this position.
    pub(super) fn tags_here(&mut self, ways: &[Way], tag: Tag) -> Decided {
        self.winner(ways, |system, way| match system.mark_of(way, tag) {
            Some(true) => system.keeps(way, tag),
            _ => Condition::FALSE,
        })
    }

    /// That some way succeeds, and that `asked` holds of the first that does.
    fn winner(&mut self, ways: &[Way], asked: impl Fn(&mut Self, &Way) -> Condition) -> Decided {
        let asked: Vec<_> = ways.iter().map(|way| (asked(self, way), way)).collect();
        let mut holds = Condition::FALSE;
        for run in asked.chunk_by(|one, other| one.0 == other.0).rev() {
            if run[0].0 != holds {
                let each =
                    run.iter().map(|(_, way)| self.succeeds(way)).collect::<Result<_, _>>()?;
                let any = self.conditions.any(each)?;
                holds = self.conditions.choose(any, run[0].0, holds)?;
            }
        }
        Ok(holds)
    }

    /// Given that the way succeeds, that it leaves the tag alone after this position.
    fn keeps(&mut self, way: &Way, tag: Tag) -> Condition {
        match way.rest {
            Some(term) if self.terms.summary(term).may_touch(tag) => {
                self.conditions.fact(Fact { term, keeps: Some(tag) })
            }
            _ => Condition::TRUE,
        }
    }

    fn mark_of(&self, way: &Way, tag: Tag) -> Option<bool> {
        self.marks[way.marks.0].iter().find(|mark| mark.0 == tag).map(|mark| mark.1)
    }
}
