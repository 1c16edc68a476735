//! Strategies for [`proptest`]. They draw from the generator of a campaign, and shrink by the
//! passes of its shrinker.
//!
//! Patterns use only what the dialect has. They are in Rust's syntax, unless it is a dialect
//! [with all its constructs](Dialect::with_all_constructs): then [`Dialect::spelling`] gives the text.
//!
//! ```
//! use proptest::prelude::*;
//! use rederive::check::{Verdict, check};
//! use rederive::testing::strategy;
//!
//! let engine = || rederive::engine::open("oracle").unwrap().remove(0);
//! proptest!(ProptestConfig::with_cases(20), |(case in strategy::cases(engine().info()))| {
//!     let verdict = check(&case, &mut *engine())?;
//!     prop_assert!(!matches!(verdict, Verdict::Disagree(_)), "{verdict:?}");
//! });
//! ```

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rederive_oracle::Expr;

use super::EquivalentPair;
use super::kind::{Cases, Haystacks, Kind, Pairs, Patterns, plain_scope};
use crate::case::{Case, Options};
use crate::dialect::Dialect;
use crate::engine::EngineInfo;
use crate::generate::Scope;
use crate::pattern::Pattern;
use crate::shrink::Steps;

/// Patterns that are valid in `dialect` with default options.
pub fn patterns(dialect: &Dialect) -> impl Strategy<Value = Pattern> + Clone + use<> {
    Generated(Patterns(plain_scope(dialect)))
}

/// What the regular ones among [`patterns`] mean, as the oracle's expressions.
pub fn expressions(dialect: &Dialect) -> impl Strategy<Value = Expr> + Clone + use<> {
    let dialect = dialect.clone();
    patterns(&dialect).prop_filter_map("it is not regular", move |pattern| {
        dialect.expression(&pattern, &Options::default()).ok()
    })
}

/// Haystacks made from `pattern`: matches among junk, near misses, matches that touch or overlap.
///
/// To shrink a pattern and its haystack together, use [`cases`].
pub fn haystacks(
    dialect: &Dialect,
    pattern: &Pattern,
) -> impl Strategy<Value = String> + Clone + use<> {
    Generated(Haystacks(plain_scope(dialect), pattern.clone()))
}

/// Cases with all that `engine` can be asked: options, knobs, sets, bounds and operations.
pub fn cases(engine: &EngineInfo) -> impl Strategy<Value = Case> + Clone + use<> {
    Generated(Cases(Scope::of(&[engine])))
}

/// Both sides of a law. They stay equivalent as they shrink.
pub fn equivalent_pairs(
    dialect: &Dialect,
) -> impl Strategy<Value = EquivalentPair> + Clone + use<> {
    Generated(Pairs(plain_scope(dialect)))
}

#[derive(Clone, Debug)]
struct Generated<K>(K);

impl<K: Kind + Debug> Strategy for Generated<K>
where
    K::Value: Clone + Debug + Eq + Hash,
{
    type Tree = Shrinking<K>;
    type Value = K::Value;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let drawn = self.0.sample(&mut fastrand::Rng::with_seed(seed));
        let (fixed, case, failing) = drawn.ok_or("the dialect takes nothing that was drawn")?;
        let (kind, steps) = (self.0.clone(), Steps::new(case));
        Ok(Shrinking { kind, fixed, steps, failing, trial: None, passed: HashSet::new() })
    }
}

#[derive(Clone)]
struct Shrinking<K: Kind> {
    kind: K,
    fixed: K::Fixed,
    steps: Steps,
    failing: K::Value,
    /// What proptest is testing now.
    trial: Option<(Case, K::Value)>,
    /// Proptest allows few tries, so none is spent twice.
    passed: HashSet<K::Value>,
}

impl<K: Kind> Shrinking<K>
where
    K::Value: Eq + Hash,
{
    fn next_trial(&mut self) -> Option<(Case, K::Value)> {
        loop {
            let case = self.steps.propose()?;
            match self.kind.view(self.fixed, &case) {
                Some(value) if value != self.failing && !self.passed.contains(&value) => {
                    return Some((case, value));
                }
                _ => {}
            }
        }
    }
}

impl<K: Kind> ValueTree for Shrinking<K>
where
    K::Value: Clone + Debug + Eq + Hash,
{
    type Value = K::Value;

    fn current(&self) -> K::Value {
        self.trial.as_ref().map_or(&self.failing, |(_, value)| value).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some((case, value)) = self.trial.take() {
            self.steps.accept(case);
            self.failing = value;
        }
        self.trial = self.next_trial();
        self.trial.is_some()
    }

    /// Going back to the failing value counts as a change, or a tuple would stop shrinking here.
    fn complicate(&mut self) -> bool {
        let Some((_, value)) = self.trial.take() else { return false };
        self.passed.insert(value);
        self.trial = self.next_trial();
        true
    }
}
