//! A claim on one haystack, by the searcher, which shares no matching with the decider.

use super::letters::Letters;
use super::{Claim, Same, Side};
use crate::claim::Relation;
use crate::meter::Meter;
use crate::search::{Input, Match, Matcher, Searcher};
use crate::{Alphabet, Budget, Undecided, Unit};

/// A haystack on which a claim is false, in the most readable letters that will do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The haystack. It is UTF-8 unless a pattern tells apart the bytes of a code point.
    pub haystack: Vec<u8>,
    /// Where the search starts: 0, but for a [later difference](super::Proof::later_difference).
    pub start: usize,
    /// What the left pattern finds. Among words, that is the whole haystack or nothing.
    pub left: Option<Match>,
    /// What the right pattern finds.
    pub right: Option<Match>,
}

pub(super) struct Judge<'a> {
    claim: Claim<'a>,
    groups: bool,
    searchers: [Searcher<'a>; 2],
    pub(super) alphabet: Alphabet,
}

impl<'a> Judge<'a> {
    pub(super) fn new(claim: Claim<'a>, groups: bool, budget: &Budget) -> Result<Self, Undecided> {
        let trees = [claim.left.tree, claim.right.tree];
        let alphabet =
            Letters::of(&trees, &claim.more_classes(), &mut Meter::new(budget))?.alphabet;
        let searcher = |side: Side<'a>| {
            Searcher::of_trees(std::slice::from_ref(side.tree), side.rules, *budget)
        };
        let searchers = [searcher(claim.left)?, searcher(claim.right)?];
        Ok(Self { claim, groups, searchers, alphabet })
    }

    /// `None` if the claim is true of the search from `start`.
    pub(super) fn witness(
        &mut self,
        haystack: &[u8],
        start: usize,
    ) -> Result<Option<Witness>, Undecided> {
        let mut input = Input::new(haystack);
        (input.bounds.start, input.utf8) = (start, self.alphabet.unit() == Unit::Char);
        input.anchored = self.claim.same == Same::Words;
        let [left, right] = self.searchers.each_mut().map(|searcher| match self.claim.same {
            Same::Matches => searcher.find(&input),
            Same::Words => {
                let ends = searcher.match_ends(&input)?;
                let whole = ends.iter().any(|found| found.span.end == haystack.len());
                Ok(whole.then(|| Match::new(0, haystack.len())))
            }
        });
        let (left, right) = (left?, right?);
        let agree = match (&left, &right) {
            (Some(left), Some(right)) => {
                let group =
                    |found: &Match, index: usize| found.groups.get(index).copied().flatten();
                let count = if self.groups { left.groups.len().max(right.groups.len()) } else { 0 };
                left.span == right.span && (0..count).all(|n| group(left, n) == group(right, n))
            }
            (None, Some(_)) => self.claim.relation == Relation::Subset,
            (left, _) => left.is_none(),
        };
        Ok((!agree).then(|| Witness { haystack: haystack.to_vec(), start, left, right }))
    }
}
