//! Picks the decider for a claim, and says no more than both dialects pin down.

use std::collections::BTreeSet;

use rederive_oracle::decide::{self, Method, Relation};
use rederive_oracle::ordered::{self, Claim, Same, Verdict};
use rederive_oracle::{Budget, Class, Undecided};

use super::decision::{Decision, Difference, Evidence, Groups};
use super::{Reading, Sense};
use crate::dialect::Specified;

/// How many haystacks a bounded search tries.
const EFFORT: u64 = 20_000;
/// Groups that were not asked about get one part in so many of the steps.
const GROUPS_SHARE: u64 = 20;

/// A claim about two patterns, each with its own dialect's meaning.
#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    sides: [&'a Reading; 2],
    relation: Relation,
    sense: Sense,
    method: Option<Method>,
    /// The letters that both dialects pin down, if not all.
    among: Option<Class>,
    pub(super) left_out: Vec<&'static str>,
}

impl<'a> Comparison<'a> {
    /// The claim that both are the same in this sense.
    pub fn new(left: &'a Reading, right: &'a Reading, sense: Sense) -> Self {
        let open = [left, right].into_iter().flat_map(|side| side.translation.open_letters());
        let (sets, reasons): (Vec<_>, BTreeSet<_>) = open.unzip();
        let open = sets.into_iter().cloned().reduce(|all, set| all.union(&set));
        let among = open.map(|open| Class::chars(open).complement());
        let (relation, left_out) = (Relation::Equivalent, reasons.into_iter().collect());
        Self { sides: [left, right], relation, sense, method: None, among, left_out }
    }

    /// Sets what is claimed. Between matches, [`Relation::Subset`] says that wherever the left
    /// finds one, the right finds the same.
    #[must_use]
    pub fn relation(self, relation: Relation) -> Self {
        Self { relation, ..self }
    }

    /// Insists on one of the methods for plain languages.
    pub(crate) fn method(self, method: Option<Method>) -> Self {
        Self { method, ..self }
    }

    /// The claim as the oracle takes it, to check a [certificate](ordered::Certificate) against.
    pub fn claim(&self) -> Claim<'_> {
        let same = if self.sense == Sense::Words { Same::Words } else { Same::Matches };
        let claim = Claim::new(self.sides[0].side(), self.relation, self.sides[1].side(), same);
        self.among.as_ref().map_or(claim, |letters| claim.among(letters))
    }

    /// Decides the claim. Where that cannot be done, a bounded search may still refute it.
    pub fn decide(&self, budget: &Budget) -> Decision {
        let evidence = match self.plainly(budget) {
            Some(evidence) => evidence,
            None => self.settle(self.sense == Sense::Groups, budget),
        };
        let evidence = match (evidence, self.open_question()) {
            // Whether there is a match is never left open.
            (Evidence::Against(it), _) if it.found.contains(&None) => Evidence::Against(it),
            (Evidence::Against(it), _)
                if self.specified() == Specified::Spans && spans_differ(&it) =>
            {
                Evidence::Against(it)
            }
            (_, Some(why)) => Evidence::Lacking(why, None),
            (evidence, None) => evidence,
        };
        let groups = match (&evidence, self.sense) {
            (Evidence::Ordered(_), Sense::Matches) => self.groups(budget),
            (Evidence::Ordered(_), Sense::Groups) => Groups::Proved,
            _ => Groups::Moot,
        };
        Decision { evidence, groups, left_out: self.left_out.clone() }
    }

    /// Why no proof would say what the engines do, if a dialect does not pin that down.
    pub(super) fn open_question(&self) -> Option<Undecided> {
        Some(Undecided::Unsupported(match (self.sense, self.specified()) {
            (Sense::Words, _) | (Sense::Matches, Specified::Spans) | (_, Specified::Groups) => {
                return None;
            }
            (_, Specified::Existence) => "a dialect leaves open which match this pattern prefers",
            (_, Specified::Spans) => OPEN_GROUPS,
        }))
    }

    fn specified(&self) -> Specified {
        self.sides[0].translation.specified.min(self.sides[1].translation.specified)
    }

    /// `None` if the claim needs ordered derivatives.
    fn plainly(&self, budget: &Budget) -> Option<Evidence> {
        // A proof for all letters is one for fewer too; a witness may have the wrong ones.
        let is_plain =
            self.sense == Sense::Words && (self.among.is_none() || self.method.is_some());
        let languages = is_plain.then(|| self.sides[0].language().zip(self.sides[1].language()));
        let Some((left, right)) = languages.flatten() else {
            let why = "this method takes no look-around, atomic group or reference (--method)";
            return self.method.map(|_| Evidence::Lacking(Undecided::Unsupported(why), None));
        };
        let claim = decide::Claim { left: &left, relation: self.relation, right: &right };
        match decide::decide(claim, self.method.unwrap_or_default(), budget) {
            Ok(decide::Verdict::Holds(proof)) => Some(Evidence::Plain(proof)),
            Ok(decide::Verdict::Fails(witness)) if self.among.is_none() => {
                Some(Evidence::Against(Difference::of_word(witness)))
            }
            Ok(decide::Verdict::Fails(_)) => None,
            Err(why) => Some(Evidence::Lacking(why, None)),
        }
    }

    fn settle(&self, groups: bool, budget: &Budget) -> Evidence {
        let decide = if groups { ordered::decide_groups } else { ordered::decide };
        match decide(self.claim(), budget) {
            Ok(Verdict::Holds(proof)) => Evidence::Ordered(proof),
            Ok(Verdict::Fails(witness)) => Evidence::Against(Difference::of(witness, true)),
            Err(why) => match ordered::refute(self.claim(), groups, EFFORT, budget) {
                Ok(Ok(witness)) => Evidence::Against(Difference::of(witness, false)),
                searched => Evidence::Lacking(why, searched.ok().and_then(Result::err)),
            },
        }
    }

    fn groups(&self, budget: &Budget) -> Groups {
        match self.sides.map(|side| side.tree().last_group()) {
            [0, 0] => return Groups::Moot,
            [left, right] if left != right => {
                return Groups::Skipped(format!("the left has {left} and the right {right}"));
            }
            _ if self.specified() < Specified::Groups => {
                return Groups::Skipped(OPEN_GROUPS.into());
            }
            _ => {}
        }
        match self.settle(true, &Budget::new(budget.states, budget.steps / GROUPS_SHARE)) {
            Evidence::Plain(_) | Evidence::Ordered(_) => Groups::Proved,
            Evidence::Against(difference) => Groups::Differ(difference),
            Evidence::Lacking(why, Some(reach)) => Groups::Searched(why, reach),
            Evidence::Lacking(why, None) => Groups::Skipped(why.to_string()),
        }
    }
}

const OPEN_GROUPS: &str = "a dialect leaves the groups of this pattern open";

fn spans_differ(difference: &Difference) -> bool {
    let [left, right] = difference.found.each_ref().map(|found| found.as_ref().map(|it| it.span));
    left != right
}
