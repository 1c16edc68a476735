//! The nodes of a [`Tree`] that are not regular, each with the choices on which dialects differ.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Tree;
use crate::{Letter, LetterSet, Unit};

/// A look-around. A positive one keeps its groups.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Look {
    /// How it looks behind; `None` if it looks ahead.
    pub behind: Option<Behind>,
    /// Whether it holds where the body does not match.
    pub negated: bool,
    /// What it looks for.
    pub body: Box<Tree>,
    /// Whether only the first match of its body counts. That always holds of a negative one, and
    /// of a condition.
    pub atomic: bool,
}

/// How a look-behind finds a match of its body that ends at the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Behind {
    /// The body is matched from right to left, as in JavaScript.
    Backwards,
    /// Forwards, from the nearest start first, as in Java.
    ShortestFirst,
    /// Forwards, from the farthest start first, as in Perl.
    LongestFirst,
    /// If the body is a [`Tree::Alt`], each branch in turn, from its farthest start first, as in
    /// PCRE2. Any other body is one branch.
    ByBranch,
}

impl Look {
    /// `(?=body)`.
    pub fn ahead(body: Tree) -> Self {
        Self { behind: None, negated: false, body: Box::new(body), atomic: true }
    }

    /// `(?<=body)`.
    pub fn behind(rule: Behind, body: Tree) -> Self {
        Self { behind: Some(rule), ..Self::ahead(body) }
    }

    /// Sets whether it holds where the body does not match.
    pub fn negated(self, negated: bool) -> Self {
        Self { negated, ..self }
    }

    /// Sets whether only the first match of its body counts.
    pub fn atomic(self, atomic: bool) -> Self {
        Self { atomic, ..self }
    }
}

/// A back-reference.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Reference {
    /// The groups that it may read, in the order written: several if they share a name.
    pub groups: Vec<u32>,
    /// Which of them it reads.
    pub choice: Choice,
    /// Whether it matches the empty word if none is set, as in JavaScript. Otherwise it fails.
    pub unset_is_empty: bool,
    /// Whether a group counts as unset while it is open again, as in Onigmo.
    pub open_is_unset: bool,
    /// The letters that it takes to be the same, and their unit. With `None` it compares bytes.
    pub folding: Option<(Folding, Unit)>,
}

/// Which of several groups a reference reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Choice {
    /// The first that is set, as in Perl and PCRE2.
    #[default]
    FirstSet,
    /// The last that is set and whose text is here, as in Oniguruma. It never goes back for another.
    LastMatching,
}

impl Reference {
    /// A reference with Perl's choices, which minds case.
    pub fn to(groups: impl IntoIterator<Item = u32>) -> Self {
        Self {
            groups: groups.into_iter().collect(),
            choice: Choice::FirstSet,
            unset_is_empty: false,
            open_is_unset: false,
            folding: None,
        }
    }

    /// Sets which of several groups it reads.
    pub fn choice(self, choice: Choice) -> Self {
        Self { choice, ..self }
    }

    /// Sets whether it matches the empty word if no group is set.
    pub fn unset_is_empty(self, unset_is_empty: bool) -> Self {
        Self { unset_is_empty, ..self }
    }

    /// Sets whether a group counts as unset while it is open again.
    pub fn open_is_unset(self, open_is_unset: bool) -> Self {
        Self { open_is_unset, ..self }
    }

    /// Makes it compare letters of `unit` by `folding`.
    pub fn caseless(self, folding: Folding, unit: Unit) -> Self {
        Self { folding: Some((folding, unit)), ..self }
    }
}

/// A table from letter to canonical letter. Clones share it.
#[derive(Clone, PartialEq, Eq)]
pub struct Folding(Arc<[(Letter, Letter)]>);

impl Folding {
    /// The table of these pairs. A letter that is first in none is its own canonical letter.
    pub fn new(pairs: impl IntoIterator<Item = (Letter, Letter)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().filter(|(from, to)| from != to).collect();
        pairs.sort_unstable();
        pairs.dedup_by_key(|&mut (from, _)| from);
        Self(pairs.into())
    }

    /// The letter that stands for `letter` and for all that are the same as it.
    pub fn canonical(&self, letter: Letter) -> Letter {
        self.0.binary_search_by_key(&letter, |&(from, _)| from).map_or(letter, |at| self.0[at].1)
    }

    /// The letters that are the same as `letter`, itself among them.
    pub fn variants(&self, letter: Letter) -> impl Iterator<Item = Letter> {
        let canonical = self.canonical(letter);
        let others = self.0.iter().filter(move |&&(_, to)| to == canonical);
        std::iter::once(canonical).chain(others.map(|&(from, _)| from))
    }
}

/// Tables are few and long, so their length tells them apart well enough.
impl Hash for Folding {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.len().hash(state);
    }
}

impl fmt::Debug for Folding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Folding({} letters)", self.0.len())
    }
}

/// `(?(condition)yes|no)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Conditional {
    /// What picks the branch.
    pub condition: Condition,
    /// The branch for when it holds, and the one for when it does not.
    pub branches: [Tree; 2],
}

impl Conditional {
    /// `yes` where the condition holds, and `no` elsewhere.
    pub fn new(condition: Condition, yes: Tree, no: Tree) -> Self {
        Self { condition, branches: [yes, no] }
    }
}

/// What a [`Conditional`] asks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// Whether any of these groups is set.
    Set(Vec<u32>),
    /// Whether any of these groups is set and not open again, as in Onigmo.
    SetAndClosed(Vec<u32>),
    /// Whether the look-around holds.
    Look(Look),
    /// Whether any call is under way.
    InAnyCall,
    /// Whether the innermost call under way is to one of these groups; 0 is the whole pattern.
    InCallTo(Vec<u32>),
    /// It never holds: `(?(DEFINE)…)`.
    Never,
}

/// A call of a group as a subroutine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Call {
    /// The [group](Tree::group) that it runs; 0 is the whole pattern.
    pub group: u32,
    /// Whether the groups that it sets, the called one too, stay set when it returns, as in
    /// Oniguruma. Otherwise all are as before the call, as in Perl and PCRE2.
    pub keeps_groups: bool,
    /// Whether only its first match counts, as in PCRE2 before 10.30.
    pub atomic: bool,
}

impl Call {
    /// A call with Perl's choices.
    pub fn to(group: u32) -> Self {
        Self { group, keeps_groups: false, atomic: false }
    }

    /// Sets whether the groups that it sets stay set.
    pub fn keeps_groups(self, keeps_groups: bool) -> Self {
        Self { keeps_groups, ..self }
    }

    /// Sets whether only its first match counts.
    pub fn atomic(self, atomic: bool) -> Self {
        Self { atomic, ..self }
    }
}

/// A verb, as PCRE2 documents it. Each matches the empty word.
///
/// `Commit`, `Prune`, `Skip` and `Then` act when all that follows them has failed. Inside a call,
/// a condition or a negative look-around, they make only that body fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verb {
    /// The match, or the innermost call or look-around, ends here. So does each group in it that
    /// is open.
    Accept,
    /// The search fails.
    Commit,
    /// The search goes on from its next start.
    Prune,
    /// The search goes on from here, or from its next start if that is later.
    Skip,
    /// The branch of the innermost alternation fails. It reaches past no look-around or call, and
    /// where there is none of the three it is `Prune`.
    Then,
    /// Gives this place a name, from 0. One in an atomic group or look-around ends with that.
    Mark(u32),
    /// As `Skip` at the latest mark of this name. It does nothing if there is none.
    SkipToMark(u32),
}

/// What makes a text a script run: it has fewer than two characters, or in each family of sets,
/// one set holds all of them. Clones share it.
#[derive(Clone, PartialEq, Eq)]
pub struct Scripts(Arc<[Vec<LetterSet>]>);

impl Scripts {
    /// Such as the scripts, each with what is common to all, and the sets of ten digits, each
    /// with all that is no digit.
    pub fn new(families: impl IntoIterator<Item = Vec<LetterSet>>) -> Self {
        Self(families.into_iter().collect())
    }

    pub(super) fn families(&self) -> &[Vec<LetterSet>] {
        &self.0
    }
}

/// As for [`Folding`].
impl Hash for Scripts {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.len().hash(state);
    }
}

impl fmt::Debug for Scripts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scripts({} families)", self.0.len())
    }
}
