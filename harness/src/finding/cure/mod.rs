//! Experiments on a wrong answer: changes that leave the right answer alone.
//!
//! One that makes the engine right is a cure, and says where in the engine the bug lives. A rewrite
//! need only keep the meaning on the haystack at hand, and the oracle checks that it does.

mod classes;
mod constructs;
mod edit;
mod haystack;
mod padding;
mod repeats;
#[cfg(test)]
mod tests;
mod text;

use std::fmt;

use rederive_oracle::Budget;
use rederive_oracle::search::Span;
use serde::Deserialize;

use crate::case::Case;
use crate::case::Operation::{self, CapturesAll, Find, FindAll};
use crate::check::{Meaning, Reference, Symptom};
use crate::dialect::Dialect;
use crate::engine::EngineInfo;
use crate::shrink::Failing;

/// Gives the ways to rewrite a case, and none if it has nothing to rewrite.
type Rewrite = fn(&Case, &Dialect) -> Vec<Case>;

/// Joins the names of rewrites.
const THEN: &str = " then ";

/// All other rewrites need a tree.
const OF_INVALID_TEXT: &str = "drop-comments";
const OF_SPELLING: &str = "respell";

/// Those that touch the least come first.
const REWRITES: &[(&str, Rewrite)] = &[
    (OF_INVALID_TEXT, text::drop_comments),
    (OF_SPELLING, text::respell),
    ("plain-escapes", classes::plain_escapes),
    ("drop-dead-parts", repeats::drop_dead_parts),
    ("spell-classes", classes::spell),
    ("fold-by-hand", classes::fold_by_hand),
    ("split-classes", classes::split),
    ("drop-atomic", constructs::drop_atomic),
    ("drop-inner-references", constructs::drop_inner_references),
    ("drop-references", constructs::drop_references),
    ("branch-conditions", constructs::branch_conditions),
    ("pad-else", padding::missing_branches),
    ("pad-branches", padding::branches),
    ("branch-optionals", repeats::branch_optionals),
    ("unroll", repeats::unroll),
    ("pad-loops", padding::loops),
    ("unroll-all", repeats::unroll_all),
    ("unroll-outer", repeats::unroll_outer),
    ("drop-groups", repeats::drop_groups),
    ("pad-groups", padding::groups),
    ("pad-sequences", padding::sequences),
    ("pad-end", padding::end),
    ("pad-start", padding::start),
    ("pad-look-behind", padding::look_behind),
    ("extra-branch", padding::extra_branch),
    ("narrow-haystack", haystack::narrow),
    ("spoil-stray-bytes", haystack::spoil),
    ("plain-haystack", haystack::plain),
    ("usual-line-ends", haystack::usual_line_ends),
    ("cut-haystack", haystack::cut),
    ("anchor-in-pattern", haystack::anchor_in_pattern),
];

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Cure {
    /// Turns the knob on, or off if it is on.
    Knob(String),
    /// Indexes in [`REWRITES`], to apply in turn. One rewrite may only lead into another bug.
    Rewrites(Vec<usize>),
    /// Asks the same search in another way.
    Operation(Operation),
}

impl Cure {
    /// Every experiment that can be made on `failing`.
    pub(super) fn all(failing: &Failing, engine: &EngineInfo) -> Vec<Cure> {
        let knobs = engine.abilities.knobs.iter().cloned().map(Cure::Knob);
        // `find` shows all that these do, so it is right only if they go their own way.
        let is_implied =
            !matches!(failing.seen.symptom, Symptom::WrongGroup | Symptom::WrongOutput)
                && !matches!(failing.seen.operation, FindAll | CapturesAll)
                && !failing.seen.operation.is_opt_in();
        let find = is_implied.then_some(Cure::Operation(Find));
        knobs
            .chain((0..REWRITES.len()).map(|index| Cure::Rewrites(vec![index])))
            .chain(find)
            .collect()
    }

    /// Whether it is a rewrite that must work wherever `other` does, and then shows nothing.
    pub(super) fn follows_from(&self, other: &Cure) -> bool {
        matches!((self, other), (Cure::Rewrites(_), Cure::Rewrites(it)) if REWRITES[it[0]].0 == OF_SPELLING)
    }

    /// The cases that this makes of `failing`, each with the operation to look at.
    pub(super) fn apply(
        &self,
        failing: &Failing,
        engine: &EngineInfo,
        budget: Budget,
    ) -> Vec<(Case, Operation)> {
        let Failing { case, seen } = failing;
        let has_trees = case.patterns.iter().all(|it| it.error().is_none());
        let applies = |&index: &usize| has_trees || REWRITES[index].0 == OF_INVALID_TEXT;
        match self {
            Cure::Knob(knob) if engine.abilities.knobs.contains(knob) => {
                let mut tuned = case.clone();
                tuned.tuning.retain(|on| on != knob);
                tuned.tuning.extend((!case.tuning.contains(knob)).then(|| knob.clone()));
                vec![(tuned, seen.operation)]
            }
            &Cure::Operation(other) if other != seen.operation => {
                vec![(Case { operations: vec![other], ..case.clone() }, other)]
            }
            Cure::Rewrites(indexes) if indexes.iter().all(applies) => {
                let Ok(dialect) = engine.dialect.in_modes(&case.modes) else { return Vec::new() };
                let mut cases = indexes.iter().fold(vec![case.clone()], |cases, &index| {
                    let rewrite = |case| {
                        REWRITES[index].1(case, &dialect).into_iter().filter(move |it| it != case)
                    };
                    cases.iter().flat_map(rewrite).collect()
                });
                let with_groups =
                    matches!(seen.symptom, Symptom::WrongGroup | Symptom::WrongOutput);
                let most = if seen.operation.iterates() { usize::MAX } else { 1 };
                let answer =
                    |case: &Case| answer(case, &engine.dialect, (most, with_groups), budget);
                let right = cases.first().and_then(|_| answer(case));
                cases.retain(|rewritten| right.is_some() && answer(rewritten) == right);
                cases.into_iter().map(|case| (case, seen.operation)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The spans of the first `most` matches of the last search, in letters from its start.
fn answer(
    case: &Case,
    dialect: &Dialect,
    (most, with_groups): (usize, bool),
    budget: Budget,
) -> Option<Vec<Option<(usize, usize)>>> {
    let (last, meaning) = (case.searches.len().checked_sub(1)?, Meaning::of(case, dialect).ok()?);
    let (search, mut reference) =
        (&case.searches[last], Reference::new(case, &meaning, budget).ok()?);
    let (starts, from) = (haystack::letter_starts(&search.haystack), search.bounds.start);
    let before = |offset| starts.partition_point(|&start| start < offset);
    let letters = |offset| before(offset).wrapping_sub(before(from));
    let spans = reference.matches(last).ok()?.iter().take(most).flat_map(|found| {
        let groups = found.groups.iter().copied().filter(|_| with_groups);
        std::iter::once(Some(found.span)).chain(groups)
    });
    Some(spans.map(|span| span.map(|Span { start, end }| (letters(start), letters(end)))).collect())
}

impl fmt::Display for Cure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cure::Knob(name) => write!(f, "knob:{name}"),
            Cure::Rewrites(indexes) => {
                f.write_str(&Vec::from_iter(indexes.iter().map(|&it| REWRITES[it].0)).join(THEN))
            }
            Cure::Operation(operation) => write!(f, "operation:{}", operation.name()),
        }
    }
}

impl TryFrom<String> for Cure {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(knob) = name.strip_prefix("knob:") {
            return Ok(Cure::Knob(knob.to_owned()));
        }
        let index = |part| REWRITES.iter().position(|(name, _)| *name == part);
        let rewrites = name.split(THEN).map(index).collect::<Option<_>>().map(Cure::Rewrites);
        let mut operations = Operation::ALL.iter().copied().map(Cure::Operation);
        rewrites.or_else(|| operations.find(|each| each.to_string() == name)).ok_or_else(|| {
            let names: Vec<_> = REWRITES.iter().map(|(name, _)| *name).collect();
            format!(
                "`{name}` is not a cure; they are {}, knob:NAME and operation:NAME",
                names.join(", ")
            )
        })
    }
}
