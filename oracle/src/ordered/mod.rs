//! Claims about patterns as engines run them: with preference, look-around and atomic groups.
//!
//! [`decide`] says whether two patterns find the same match in every haystack, or match the same
//! whole words. Each side has its own [`Rules`]. The method is a bisimulation between lists of
//! derivatives in order of preference, and its [`Certificate`] is checked without a search.
//!
//! ```
//! use rederive_oracle::Budget;
//! use rederive_oracle::ordered::{Claim, Same, Side, decide};
//! use rederive_oracle::search::{Rules, Span, Tree};
//!
//! let either = |first, second| Tree::Alt(vec![Tree::word(first), Tree::word(second)]);
//! let (short, long) = (either("a", "ab"), either("ab", "a"));
//! let (left, right) = (Side::new(&short, Rules::default()), Side::new(&long, Rules::default()));
//! let budget = Budget::default();
//! assert!(decide(Claim::equivalent(left, right, Same::Words), &budget)?.proof().is_some());
//!
//! let verdict = decide(Claim::equivalent(left, right, Same::Matches), &budget)?;
//! let witness = verdict.witness().unwrap();
//! assert_eq!(witness.haystack, b"ab");
//! assert_eq!(witness.left.as_ref().unwrap().span, Span::new(0, 1));
//! # Ok::<(), rederive_oracle::Undecided>(())
//! ```

mod arena;
mod automaton;
mod bounded;
mod certificate;
mod condition;
mod derive;
mod explore;
mod goal;
mod judge;
mod letters;
mod lower;
mod node;
mod rows;
mod sample;
mod system;
mod term;
mod threads;

pub use self::automaton::{MATCH_CLOSES, MATCH_OPENS, automaton};
pub use self::bounded::{Reach, refute};
pub use self::certificate::Certificate;
use self::explore::explore;
use self::goal::Goal;
pub use self::goal::Scope;
use self::judge::Judge;
pub use self::judge::Witness;
use self::system::System;
pub use self::threads::{Move, Thread, Threads};
use crate::claim::Relation;
use crate::search::{Rules, Tree};
use crate::{Alphabet, Budget, Class, Expr, Symbol, Undecided, Unit};

/// A pattern, and the rules by which its engine chooses among matches.
#[derive(Clone, Copy, Debug)]
pub struct Side<'a> {
    tree: &'a Tree,
    rules: Rules,
}

impl<'a> Side<'a> {
    /// The pattern under these rules.
    pub fn new(tree: &'a Tree, rules: Rules) -> Self {
        Self { tree, rules }
    }
}

fn has(tree: &Tree, wanted: fn(&Tree) -> bool) -> bool {
    wanted(tree) || tree.children().any(|child| has(child, wanted))
}

/// What is compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Same {
    /// The whole words that a pattern matches, as if it stood between `\A` and `\z`.
    #[default]
    Words,
    /// The span that a search from the start of a haystack gives.
    Matches,
}

/// A claim about two patterns, for every haystack.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    left: Side<'a>,
    right: Side<'a>,
    relation: Relation,
    same: Same,
    among: Option<&'a Class>,
}

impl<'a> Claim<'a> {
    /// That the relation holds. Between matches, [`Relation::Subset`] says that wherever the left
    /// finds one, the right finds the same.
    pub fn new(left: Side<'a>, relation: Relation, right: Side<'a>, same: Same) -> Self {
        Self { left, right, relation, same, among: None }
    }

    /// That both have the same words, or the same matches.
    pub fn equivalent(left: Side<'a>, right: Side<'a>, same: Same) -> Self {
        Self::new(left, Relation::Equivalent, right, same)
    }

    /// The same claim, for haystacks that have only these code points. Bytes are never left out.
    pub fn among(self, letters: &'a Class) -> Self {
        Self { among: Some(letters), ..self }
    }

    /// What an alphabet must respect besides the patterns.
    fn more_classes(self) -> Vec<Expr> {
        self.among.cloned().map(Expr::Class).into_iter().collect()
    }

    /// The symbols of the haystacks that it speaks of.
    fn symbols(self, alphabet: &Alphabet) -> Vec<Symbol> {
        let among = self.among.filter(|_| alphabet.unit() == Unit::Char);
        let counts =
            |&s: &Symbol| among.is_none_or(|it| it.starts(&alphabet.spell(&[s])).is_some());
        alphabet.symbols().filter(counts).collect()
    }

    fn is_symmetric_on_matches(self) -> bool {
        (self.relation, self.same) == (Relation::Equivalent, Same::Matches)
    }
}

/// Whether a claim is true, and why.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It is true.
    Holds(Proof),
    /// It is false, on this shortest haystack.
    Fails(Witness),
}

impl Verdict {
    /// The proof, if the claim is true.
    pub fn proof(&self) -> Option<&Proof> {
        if let Verdict::Holds(proof) = self { Some(proof) } else { None }
    }

    /// The haystack that refutes the claim, if it is false.
    pub fn witness(&self) -> Option<&Witness> {
        if let Verdict::Fails(witness) = self { Some(witness) } else { None }
    }
}

/// The bisimulation that was found.
#[derive(Clone, Debug)]
pub struct Proof {
    system: Box<System>,
    scope: Scope,
    goals: Vec<Goal>,
    later: Option<Box<Witness>>,
}

impl Proof {
    /// How many goals the relation has. With none, both patterns have one normal form.
    pub fn goals(&self) -> usize {
        self.goals.len()
    }

    /// A search that starts inside its haystack and tells the patterns apart, although none from
    /// the start does. `\Aa*` and `a*` have one.
    pub fn later_difference(&self) -> Option<&Witness> {
        self.later.as_deref()
    }

    /// The relation as plain data, for [`Certificate::check`].
    pub fn certificate(&self) -> Certificate {
        Certificate::of(&self.system, self.scope, &self.goals)
    }
}

/// Decides a claim. References and recursion are [`Undecided::Unsupported`]; [`refute`] takes them.
///
/// Haystacks are all valid UTF-8, or all bytes if a pattern tells apart the bytes of a code point.
pub fn decide(claim: Claim<'_>, budget: &Budget) -> Result<Verdict, Undecided> {
    settle(claim, false, budget)
}

/// Decides a claim of equal matches, where every group, by number, must be the same as well.
///
/// A group inside a look-around or a leftmost-longest pattern is [`Undecided::Unsupported`].
///
/// ```
/// use rederive_oracle::ordered::{Claim, Same, Side, decide_groups};
/// use rederive_oracle::search::{Rules, Tree};
/// let (inside, around) = (Tree::char('a').capture(1).star(), Tree::char('a').star().capture(1));
/// let [left, right] = [&inside, &around].map(|tree| Side::new(tree, Rules::default()));
/// let claim = Claim::equivalent(left, right, Same::Matches);
/// assert!(decide_groups(claim, &Default::default())?.witness().is_some());
/// # Ok::<(), rederive_oracle::Undecided>(())
/// ```
pub fn decide_groups(claim: Claim<'_>, budget: &Budget) -> Result<Verdict, Undecided> {
    if !claim.is_symmetric_on_matches() {
        return Err(Undecided::Unsupported("groups are decided only for a claim of equal matches"));
    }
    settle(claim, true, budget)
}

fn settle(claim: Claim<'_>, groups: bool, budget: &Budget) -> Result<Verdict, Undecided> {
    let judge = || Judge::new(claim, groups, budget);
    let mut later = None;
    // Comparing one start at a time needs far fewer states than a search, and proves more. Where
    // a search differs so does some start, so a haystack that shows both is a shortest for both.
    if claim.is_symmetric_on_matches() {
        let haystack = match explore(claim, Scope::new(true, groups), budget)? {
            Ok(proof) => return Ok(Verdict::Holds(proof)),
            Err(haystack) => haystack,
        };
        let mut judge = judge()?;
        if let Some(witness) = judge.witness(&haystack, 0)? {
            return Ok(Verdict::Fails(witness));
        }
        let each = (1..=haystack.len()).map(|start| judge.witness(&haystack, start));
        later = each.filter_map(Result::transpose).next().transpose()?.map(Box::new);
    }
    match explore(claim, Scope::new(false, groups), budget)? {
        Ok(proof) => Ok(Verdict::Holds(Proof { later, ..proof })),
        Err(haystack) => judge()?.witness(&haystack, 0)?.map(Verdict::Fails).ok_or(UNCONFIRMED),
    }
}

const UNCONFIRMED: Undecided = Undecided::Unsupported(
    "the searcher does not confirm the decider's witness: a fault in rederive",
);
