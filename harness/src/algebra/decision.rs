//! What a comparison comes to.

use rederive_oracle::ordered::{self, Reach, Witness};
use rederive_oracle::search::Match;
use rederive_oracle::{Undecided, decide};

/// Whether a claim holds, and what else was learned on the way.
#[derive(Clone, Debug)]
pub struct Decision {
    pub(crate) evidence: Evidence,
    pub(super) groups: Groups,
    pub(super) left_out: Vec<&'static str>,
}

#[derive(Clone, Debug)]
pub(crate) enum Evidence {
    /// A proof by one of the methods for plain languages.
    Plain(decide::Proof),
    Ordered(ordered::Proof),
    Against(Difference),
    /// With how far a search for a witness looked, if one ran.
    Lacking(Undecided, Option<Reach>),
}

/// A search to which two patterns give different answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The haystack. It is UTF-8 unless a pattern matches other bytes.
    pub haystack: Vec<u8>,
    /// Where the search starts: 0, but for a [later difference](Decision::later_difference).
    pub start: usize,
    /// What the left and the right find. Among words, that is the whole haystack or nothing.
    pub found: [Option<Match>; 2],
    /// Whether no haystack of fewer letters shows a difference. A bounded search does not know.
    pub is_shortest: bool,
}

/// What is known of the groups of two patterns that have the same spans.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// Neither has any, or the spans are not known to be the same.
    Moot,
    /// They are the same on every haystack.
    Proved,
    /// A bounded search found no difference, and there is no proof, for this reason.
    Searched(Undecided, Reach),
    /// They differ.
    Differ(Difference),
    /// They were not compared, for this reason.
    Skipped(String),
}

impl Decision {
    /// Whether the claim is true of every haystack; `None` if that is not decided.
    pub fn holds(&self) -> Option<bool> {
        match self.evidence {
            Evidence::Plain(_) | Evidence::Ordered(_) => Some(true),
            Evidence::Against(_) => Some(false),
            Evidence::Lacking(..) => None,
        }
    }

    /// The search that refutes the claim, if it is false.
    pub fn difference(&self) -> Option<&Difference> {
        if let Evidence::Against(difference) = &self.evidence { Some(difference) } else { None }
    }

    /// Why there is no answer, and how far a search for a difference looked.
    pub fn undecided(&self) -> Option<(&Undecided, Option<Reach>)> {
        if let Evidence::Lacking(why, reach) = &self.evidence { Some((why, *reach)) } else { None }
    }

    /// The proof of a claim about matches, or about words that need look-around.
    pub fn proof(&self) -> Option<&ordered::Proof> {
        if let Evidence::Ordered(proof) = &self.evidence { Some(proof) } else { None }
    }

    /// What is known of the groups.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// A search from inside a haystack that differs, although none from the start does.
    pub fn later_difference(&self) -> Option<Difference> {
        self.proof()?.later_difference().map(|witness| Difference::of(witness.clone(), false))
    }

    /// The reasons for which a dialect leaves some letters open. The claim says nothing of a
    /// haystack that has such a letter.
    pub fn left_out(&self) -> &[&'static str] {
        &self.left_out
    }
}

impl Difference {
    pub(super) fn of(witness: Witness, is_shortest: bool) -> Self {
        let Witness { haystack, start, left, right, .. } = witness;
        Self { haystack, start, found: [left, right], is_shortest }
    }

    /// Only one side matches this whole word.
    pub(crate) fn of_word(witness: decide::Witness) -> Self {
        let whole = |matches: bool| matches.then(|| Match::new(0, witness.word.len()));
        let found = [whole(witness.in_left), whole(!witness.in_left)];
        Self { haystack: witness.word, start: 0, found, is_shortest: true }
    }
}
