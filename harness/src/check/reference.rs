//! The oracle's side of a case.

use rederive_oracle::search::{EmptyLoop, Match, Matcher, Searcher, Tree};
use rederive_oracle::{Budget, Undecided};

use super::{Disagreement, Symptom, compare};
use crate::case::{Case, Operation, Search};
use crate::dialect::{Dialect, Specified, Translation, Untranslatable};
use crate::engine::Reply;
use crate::engine::reference::{Facts, SecondOpinion, has_empty_loop};

const SHORT_HAYSTACK: usize = 200;

/// A case's patterns in one dialect.
pub(crate) struct Meaning {
    dialect: Dialect,
    /// Their own meanings have moved to `expressions`, which the oracle takes as one slice.
    translations: Vec<Translation>,
    pub(crate) expressions: Vec<Tree>,
    pub(crate) specified: Specified,
}

impl Meaning {
    pub(crate) fn of(case: &Case, dialect: &Dialect) -> Result<Self, Untranslatable> {
        let dialect = dialect.in_modes(&case.modes)?;
        let translate = |pattern| dialect.translate(pattern, &case.options);
        let mut translations =
            case.patterns.iter().map(translate).collect::<Result<Vec<_>, _>>()?;
        if translations.iter().any(|each| each.flags != translations[0].flags) {
            return Err(Untranslatable::Unsupported("patterns with different flags".into()));
        }
        let take = |each: &mut Translation| std::mem::replace(&mut each.meaning, Tree::NOTHING);
        let expressions: Vec<_> = translations.iter_mut().map(take).collect();
        // The oracle has one rule for a set, and that of an NFA holds only of regular patterns.
        if expressions.len() > 1
            && dialect.rules().empty_loop == EmptyLoop::Nfa
            && !expressions.iter().all(Tree::is_regular)
            && expressions.iter().any(|tree| tree.is_regular() && has_empty_loop(tree))
        {
            let reason = "a set whose patterns have different rules for empty loops";
            return Err(Untranslatable::Unsupported(reason.into()));
        }
        let specified = translations.iter().map(|each| each.specified).min();
        let specified = specified.unwrap_or(Specified::Groups);
        Ok(Self { dialect, translations, expressions, specified })
    }

    /// About how many states an engine builds: ranges of letters, with repetitions written out.
    pub(crate) fn size(&self) -> usize {
        fn size(expr: &Tree) -> usize {
            let inner = expr.children().map(size).fold(0, usize::saturating_add);
            match expr {
                Tree::Class(class) => class.set.ranges().len(),
                Tree::Repeat(_, repeat) => {
                    inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
                }
                _ => inner.max(1),
            }
        }
        self.expressions.iter().map(size).fold(0, usize::saturating_add)
    }

    /// How many groups a match of any of the patterns must report, set or not.
    pub(crate) fn fewest_groups(&self) -> usize {
        self.expressions.iter().map(super::live::last_live_group).min().unwrap_or(0)
    }

    fn covers(&self, haystack: &[u8]) -> Result<(), &'static str> {
        self.translations.iter().try_for_each(|each| self.dialect.covers(each, haystack))
    }

    /// The dialect in the case's modes.
    pub(crate) fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The patterns in the engine's own syntax.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.translations.iter().map(|each| each.text.as_str())
    }

    pub(crate) fn flags(&self) -> &str {
        self.translations.first().map_or("", |first| &first.flags)
    }
}

/// The right answers to a case, each computed once.
pub(crate) struct Reference<'a> {
    case: &'a Case,
    pub(super) meaning: &'a Meaning,
    searcher: Searcher<'a>,
    facts: Vec<Facts>,
    gaps: Vec<Option<&'static str>>,
}

impl<'a> Reference<'a> {
    pub(crate) fn new(
        case: &'a Case,
        meaning: &'a Meaning,
        budget: Budget,
    ) -> Result<Self, Undecided> {
        let searcher = Searcher::of_trees(&meaning.expressions, meaning.dialect.rules(), budget)?;
        let facts = case.searches.iter().map(|_| Facts::default()).collect();
        let gaps = case.searches.iter().map(|search| gap(case, search, meaning)).collect();
        Ok(Self { case, meaning, searcher, facts, gaps })
    }

    /// Whether the dialect fixes the answer to this search, and if not, why.
    pub(crate) fn covers(&self, search: usize) -> Result<(), &'static str> {
        self.meaning.covers(&self.case.searches[search].haystack)
    }

    /// Why no engine can be held to an answer to this search, if that is so.
    pub(super) fn gap(&self, search: usize) -> Option<&'static str> {
        self.gaps[search]
    }

    /// Every match of the search in turn.
    pub(crate) fn matches(&mut self, search: usize) -> Result<&[Match], Undecided> {
        let input = self.case.searches[search].input(&self.case.options);
        self.facts[search].all(&mut self.searcher, &input)
    }

    pub(super) fn hits_and_misses(&self) -> (u64, u64) {
        let count =
            |wanted| self.facts.iter().filter(|f| f.matched() == Some(wanted)).count() as u64;
        (count(true), count(false))
    }

    /// What is wrong with `reply`, if anything.
    pub(super) fn judge(
        &mut self,
        search: usize,
        operation: Operation,
        reply: Reply,
    ) -> Result<Option<Box<Disagreement>>, Undecided> {
        let input = self.case.searches[search].input(&self.case.options);
        let (facts, searcher) = (&mut self.facts[search], &mut self.searcher);
        let specified = self.meaning.specified;
        let meant = (&self.meaning.expressions[..], specified);
        if let Ok(answer) = &reply
            && compare::is_right(answer, operation, meant, facts, searcher, &input)?
        {
            return Ok(None);
        }
        let mut expected = facts.answer(searcher, &input, operation)?;
        let mut actual = reply;
        if specified < Specified::Groups {
            compare::drop_groups(&mut expected);
            actual.iter_mut().for_each(compare::drop_groups);
        }
        let symptom = Symptom::of(operation, &expected, &actual);
        Ok(Some(Box::new(Disagreement { search, operation, expected, actual, symptom })))
    }

    /// Whether the second opinion, within `budget`, finds all that the answer to `operation` rests on.
    pub(crate) fn confirm(
        &mut self,
        search: usize,
        operation: Operation,
        budget: Budget,
    ) -> Result<bool, Undecided> {
        let mut plain =
            SecondOpinion::new(&self.meaning.expressions, self.searcher.rules(), budget);
        let input = self.case.searches[search].input(&self.case.options);
        let mut anywhere = input;
        anywhere.anchored = false;
        if plain.find_all(&input)? != self.matches(search)? {
            return Ok(false);
        }
        // To list every end, a backtracker must try every path, and the naive matcher every start.
        let is_cheap = !plain.backtracks() && input.haystack.len() <= SHORT_HAYSTACK;
        let input = match operation {
            Operation::Earliest | Operation::Which | Operation::Overlapping => input,
            Operation::FindStart if input.anchored => anywhere,
            _ if self.meaning.specified == Specified::Existence && is_cheap => input,
            _ => return Ok(true),
        };
        Ok(plain.match_ends(&input)? == self.searcher.match_ends(&input)?)
    }
}

fn gap(case: &Case, search: &Search, meaning: &Meaning) -> Option<&'static str> {
    let Search { haystack, bounds, .. } = search;
    // What UTF-8 mode does with anything but whole code points is left open.
    let whole_letters = || {
        str::from_utf8(haystack).is_ok_and(|text| {
            text.is_char_boundary(bounds.start) && text.is_char_boundary(bounds.end)
        })
    };
    if bounds.start > bounds.end || bounds.end > haystack.len() {
        Some("bounds outside the haystack")
    } else if case.options.utf8 && !whole_letters() {
        Some("broken UTF-8 in UTF-8 mode")
    } else {
        meaning.covers(haystack).err()
    }
}
