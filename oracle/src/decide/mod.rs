//! Equivalence and inclusion of whole-word languages.
//!
//! ```
//! use rederive_oracle::{Budget, Expr, decide};
//! let (even, any) = (Expr::word("aa").star(), Expr::char('a').star());
//! let budget = Budget::default();
//! assert!(decide::included(&even, &any, &budget)?.holds());
//! assert_eq!(decide::equivalent(&even, &any, &budget)?.witness().unwrap().word, b"a");
//! # Ok::<(), rederive_oracle::Undecided>(())
//! ```

mod antichain;
mod bisimulation;
mod closure;
mod minimal;
mod simulation;

use self::closure::{Congruence, Equivalence, Identity, SetCongruence};
use crate::alphabet::Symbol;
use crate::certificate::{Certificate, Pair, UpTo};
pub use crate::claim::{Claim, Relation};
use crate::term::Terms;
use crate::{Budget, Expr, Undecided};

/// A way to decide a claim. All give the same answer, and a witness of the same length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Simulation of one Antimirov state by a set of them, up to inclusion of sets. The fastest.
    #[default]
    Antichain,
    /// Build both Brzozowski automata, minimize them, and test for isomorphism.
    Minimize,
    /// Bisimulation of Brzozowski derivatives up to ACI.
    Bisimulation,
    /// Bisimulation up to equivalence, with union-find.
    HopcroftKarp,
    /// Bonchi and Pous's bisimulation up to congruence, on sets of Antimirov states.
    Congruence,
    /// Rot's bisimulation up to congruence under the regular operations.
    RegularCongruence,
    /// Similarity of the Antimirov automata. It is finer than inclusion, so a true claim may be
    /// left undecided.
    Simulation,
    /// Bisimilarity of the Antimirov automata. It is finer than equivalence, so a true claim may
    /// be left undecided.
    Bisimilarity,
}

impl Method {
    /// Every method, the default first.
    pub const ALL: &[Method] = &[
        Method::Antichain,
        Method::Minimize,
        Method::Bisimulation,
        Method::HopcroftKarp,
        Method::Congruence,
        Method::RegularCongruence,
        Method::Simulation,
        Method::Bisimilarity,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Method::Antichain => "antichain",
            Method::Minimize => "minimize",
            Method::Bisimulation => "bisimulation",
            Method::HopcroftKarp => "hopcroft-karp",
            Method::Congruence => "congruence",
            Method::RegularCongruence => "regular-congruence",
            Method::Simulation => "simulation",
            Method::Bisimilarity => "bisimilarity",
        }
    }

    /// Whether it decides every claim, given a large enough budget.
    pub fn is_complete(self) -> bool {
        !matches!(self, Method::Simulation | Method::Bisimilarity)
    }
}

/// Whether a claim is true, and why.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It is true.
    Holds(Proof),
    /// It is false.
    Fails(Witness),
}

impl Verdict {
    /// Whether the claim is true.
    pub fn holds(&self) -> bool {
        matches!(self, Verdict::Holds(_))
    }

    /// The word that refutes the claim, if it is false.
    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Verdict::Holds(_) => None,
            Verdict::Fails(witness) => Some(witness),
        }
    }
}

/// A shortest word that refutes a claim, in the most readable letters that will do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The word. It is UTF-8 unless an expression matches other bytes.
    pub word: Vec<u8>,
    /// Whether the left expression is the one that matches it.
    pub in_left: bool,
}

/// The relation that a method found.
#[derive(Clone, Debug)]
pub struct Proof {
    terms: Box<Terms>,
    up_to: UpTo,
    pairs: Vec<Pair>,
}

impl Proof {
    /// How many pairs the relation has.
    pub fn pairs(&self) -> usize {
        self.pairs.len()
    }

    /// The relation as plain data, for [`Certificate::check`].
    pub fn certificate(&self) -> Certificate {
        Certificate::of(&self.terms, self.up_to, &self.pairs)
    }
}

/// What a search ends with: a relation, or the symbols of a word that refutes the claim.
type Found = Result<Vec<Pair>, Vec<Symbol>>;

/// Whether two expressions match the same whole words, by the default method.
pub fn equivalent(left: &Expr, right: &Expr, budget: &Budget) -> Result<Verdict, Undecided> {
    decide(Claim { left, relation: Relation::Equivalent, right }, Method::default(), budget)
}

/// Whether `right` matches every whole word that `left` does, by the default method.
pub fn included(left: &Expr, right: &Expr, budget: &Budget) -> Result<Verdict, Undecided> {
    decide(Claim { left, relation: Relation::Subset, right }, Method::default(), budget)
}

/// Decides a claim by the given method.
pub fn decide(claim: Claim<'_>, method: Method, budget: &Budget) -> Result<Verdict, Undecided> {
    let (mut store, [left, right]) = Terms::of([claim.left, claim.right], budget)?;
    let terms = &mut store;
    let inclusions = claim.relation.as_inclusions(left, right);
    let equation = claim.relation.as_equation(terms, left, right);
    let (up_to, found) = match method {
        Method::Antichain => (UpTo::Inclusion, antichain::search(terms, &inclusions)?),
        Method::Minimize => (UpTo::Equivalence, minimal::search(terms, equation)?),
        Method::Bisimulation => {
            (UpTo::Equivalence, bisimulation::search(terms, equation, Identity::default())?)
        }
        Method::HopcroftKarp => {
            (UpTo::Equivalence, bisimulation::search(terms, equation, Equivalence::default())?)
        }
        Method::RegularCongruence => {
            (UpTo::Congruence, bisimulation::search(terms, equation, Congruence::default())?)
        }
        Method::Congruence => {
            let sets = claim.relation.as_set_equation(left, right);
            (UpTo::Union, bisimulation::search(terms, sets, SetCongruence::default())?)
        }
        Method::Simulation | Method::Bisimilarity => {
            let both_ways = method == Method::Bisimilarity;
            (UpTo::Inclusion, simulation::search(terms, &inclusions, both_ways)?)
        }
    };
    Ok(match found {
        Ok(pairs) => Verdict::Holds(Proof { terms: Box::new(store), up_to, pairs }),
        Err(symbols) => {
            let states = symbols.iter().try_fold(vec![left], |set, &a| terms.step_set(&set, a))?;
            let in_left = terms.accepts_any(&states);
            Verdict::Fails(Witness { word: terms.alphabet.spell(&symbols), in_left })
        }
    })
}

/// How a breadth-first search came to each of its entries.
#[derive(Default)]
pub(crate) struct Trail(Vec<Option<(u32, u32)>>);

impl Trail {
    /// Notes an entry reached from an earlier one by a symbol, or a first entry.
    pub(crate) fn push(&mut self, from: Option<(usize, Symbol)>) -> usize {
        self.0.push(from.map(|(entry, symbol)| (entry as u32, symbol as u32)));
        self.0.len() - 1
    }

    pub(crate) fn word(&self, entry: usize) -> Vec<Symbol> {
        let steps = std::iter::successors(self.0[entry], |&(from, _)| self.0[from as usize]);
        let mut word: Vec<_> = steps.map(|(_, symbol)| symbol as Symbol).collect();
        word.reverse();
        word
    }
}
