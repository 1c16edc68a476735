//! The oracle's side of a case.

use std::sync::OnceLock;

use rederive_oracle::search::{EmptyLoop, Input, Match, Matcher, Searcher, Tree};
use rederive_oracle::{Budget, Class, Undecided};

use super::{Disagreement, Symptom, compare, entry, open};
use crate::case::{Case, Operation, Search};
use crate::dialect::{Dialect, OpenGroups, Specified, Translation, Untranslatable, Validity};
use crate::engine::reference::{Facts, SecondOpinion, has_empty_loop};
use crate::engine::{Answer, Failure, Reply};
use crate::pattern::template::GroupTable;
use crate::pattern::tree::Groups;

const SHORT_HAYSTACK: usize = 200;

/// A case's patterns in one dialect.
pub(crate) struct Meaning {
    dialect: Dialect,
    /// Their own meanings have moved to `expressions`, which the oracle takes as one slice.
    translations: Vec<Translation>,
    pub(crate) expressions: Vec<Tree>,
    pub(crate) specified: Specified,
    groups: OnceLock<Option<GroupTable>>,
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
        if expressions.len() > 1 && case.has_verb() {
            return Err(Untranslatable::Unsupported("a verb in a set of patterns".into()));
        }
        let specified = translations.iter().map(|each| each.specified).min();
        let specified = specified.unwrap_or(Specified::Groups);
        Ok(Self { dialect, translations, expressions, specified, groups: OnceLock::new() })
    }

    /// About how many states an engine builds: ranges of letters, with repetitions written out.
    pub(crate) fn size(&self) -> usize {
        self.size_by(|class| class.set.ranges().len())
    }

    /// The same, where a class takes `states`.
    pub(crate) fn size_by(&self, states: fn(&Class) -> usize) -> usize {
        fn size(expr: &Tree, states: fn(&Class) -> usize) -> usize {
            let inner = expr.children().map(|it| size(it, states)).fold(0, usize::saturating_add);
            match expr {
                Tree::Class(class) => states(class),
                Tree::Repeat(_, repeat) => {
                    inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
                }
                _ => inner.max(1),
            }
        }
        self.expressions.iter().map(|it| size(it, states)).fold(0, usize::saturating_add)
    }

    /// How many groups a match of any of the patterns must report, set or not.
    pub(crate) fn fewest_groups(&self) -> usize {
        self.expressions.iter().map(super::live::last_live_group).min().unwrap_or(0)
    }

    /// Whether the answer may depend on which starts the engine passes over.
    pub(crate) fn has_open_starts(&self) -> bool {
        self.translations.iter().any(|each| each.has_open_starts)
    }

    pub(super) fn open_groups(&self, pattern: usize) -> &OpenGroups {
        &self.translations[pattern].open_groups
    }

    /// That of the first pattern which is not valid.
    pub(crate) fn validity(&self) -> &Validity {
        let mut each = self.translations.iter().map(|each| &each.validity);
        each.find(|it| **it != Validity::Valid).unwrap_or(&Validity::Valid)
    }

    /// The groups of the first pattern as the engine is sent it, unless two share a name or a
    /// number that has one.
    pub(crate) fn groups(&self) -> Option<&GroupTable> {
        let read = || {
            let pattern = self.dialect.parse_spelling(self.texts().next()?, self.flags()).ok()?;
            let (groups, mut table) = (Groups::of(pattern.tree()), GroupTable::default());
            for &(number, name) in &groups.all {
                table.count = table.count.max(number as usize);
                let Some(name) = name else { continue };
                let is_alone = groups.all.iter().filter(|it| it.0 == number).count() == 1;
                table.names.push((is_alone && !name.repeated).then(|| name.text.clone())?);
                table.numbers.push(number as usize);
            }
            Some(table)
        };
        self.groups.get_or_init(read).as_ref()
    }

    pub(crate) fn covers(&self, haystack: &[u8]) -> Result<(), &'static str> {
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

/// What of a right reply was not judged, if anything; or how a wrong one differs.
pub(super) type Judgement = Result<Option<&'static str>, Box<Disagreement>>;

/// The right answers to a case, each computed once.
pub(crate) struct Reference<'a> {
    case: &'a Case,
    pub(super) meaning: &'a Meaning,
    searcher: Searcher<'a>,
    budget: Budget,
    facts: Vec<Facts>,
    gaps: Vec<Option<&'static str>>,
}

impl<'a> Reference<'a> {
    pub(crate) fn new(
        case: &'a Case,
        meaning: &'a Meaning,
        budget: Budget,
    ) -> Result<Self, Undecided> {
        let searcher =
            Searcher::of_trees(&meaning.expressions, meaning.dialect.rules_with_groups(), budget)?;
        let facts = case.searches.iter().map(|_| Facts::default()).collect();
        let gaps = case.searches.iter().map(|search| gap(case, search, meaning)).collect();
        Ok(Self { case, meaning, searcher, budget, facts, gaps })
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

    /// What is wrong with `reply`, if anything; and else what of it was not judged, if anything.
    pub(super) fn judge(
        &mut self,
        search: usize,
        operation: Operation,
        reply: Reply,
    ) -> Result<Judgement, Undecided> {
        let (specified, mut is_in_groups) = (self.meaning.specified, false);
        let mut right = match self.meaning.validity() {
            Validity::Invalid(cause) => vec![Answer::Refusal(cause.clone())],
            Validity::Unspecified => vec![Answer::Unspecified],
            Validity::Valid if operation.is_opt_in() => {
                let (rules, budget) = (self.searcher.rules(), self.budget);
                self.entry_answers(search, operation, &mut |trees, input| {
                    Searcher::of_trees(trees, rules, budget)?.find(input)
                })?
            }
            Validity::Valid => {
                if let Ok(answer) = &reply
                    && let Some(weakness) = self.allows(search, operation, answer)?
                {
                    // With other starts, the oracle's groups are not those of these matches.
                    is_in_groups =
                        weakness.is_none() && !self.has_possible_groups(search, answer)?;
                    if !is_in_groups {
                        return Ok(
                            Ok(weakness.or(compare::weakness(specified, operation, &reply))),
                        );
                    }
                }
                let input = self.case.searches[search].input(&self.case.options);
                vec![self.facts[search].answer(&mut self.searcher, &input, operation)?]
            }
        };
        match (&right[..], &reply) {
            ([Answer::Refusal(_)], Err(Failure::Refused(_))) => return Ok(Ok(None)),
            ([Answer::Unspecified], Ok(_) | Err(Failure::Refused(_))) => {
                return Ok(Ok(Some("an unspecified text: only that it does not crash or hang")));
            }
            (_, Ok(answer)) if operation.is_opt_in() && right.contains(answer) => {
                return Ok(Ok((right.len() > 1).then_some("one of two answers is accepted")));
            }
            _ => {}
        }
        let (mut expected, mut actual) = (right.swap_remove(0), reply);
        if specified < Specified::Groups && !is_in_groups {
            compare::drop_groups(&mut expected);
            actual.iter_mut().for_each(compare::drop_groups);
        }
        let symptom = match is_in_groups {
            true => Symptom::WrongGroup,
            false => Symptom::of(operation, &expected, &actual),
        };
        Ok(Err(Box::new(Disagreement { search, operation, expected, actual, symptom })))
    }

    pub(crate) fn is_right(
        &mut self,
        search: usize,
        operation: Operation,
        answer: &Answer,
    ) -> Result<bool, Undecided> {
        Ok(self.judge(search, operation, Ok(answer.clone()))?.is_ok())
    }

    /// `Some` if the answer is right, with a remark if it is not the oracle's own.
    fn allows(
        &mut self,
        search: usize,
        operation: Operation,
        answer: &Answer,
    ) -> Result<Option<Option<&'static str>>, Undecided> {
        use Operation::*;
        let input = self.case.searches[search].input(&self.case.options);
        let (meant, searcher) =
            ((&self.meaning.expressions[..], self.meaning.specified), &mut self.searcher);
        if compare::is_right(answer, operation, meant, &mut self.facts[search], searcher, &input)? {
            return Ok(Some(None));
        }
        if self.meaning.has_open_starts() {
            let most = if matches!(operation, Find | IsMatch | Captures) { 1 } else { usize::MAX };
            for matches in searcher.find_with_any_starts(&input, most)? {
                if compare::is_right(
                    answer,
                    operation,
                    meant,
                    &mut Facts::of(matches),
                    searcher,
                    &input,
                )? {
                    return Ok(Some(Some("the engine has passed over starts, as it may")));
                }
            }
        }
        Ok(None)
    }

    /// For an answer that is right in all that the dialect fixes of its matches.
    fn has_possible_groups(&mut self, search: usize, answer: &Answer) -> Result<bool, Undecided> {
        let (meaning, budget) = (self.meaning, self.budget);
        let input = self.case.searches[search].input(&self.case.options);
        match answer {
            Answer::Matches(actual) if meaning.specified < Specified::Groups => {
                open::are_possible_groups((actual, self.matches(search)?), meaning, &input, budget)
            }
            _ => Ok(true),
        }
    }

    fn entry_answers(
        &mut self,
        search: usize,
        operation: Operation,
        find: &mut entry::Finder<'_>,
    ) -> Result<Vec<Answer>, Undecided> {
        let (case, meaning) = (self.case, self.meaning);
        let input = case.searches[search].input(&case.options);
        entry::answers((case, &input), (meaning, self.matches(search)?), operation, find)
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
        if operation.is_opt_in() && *self.meaning.validity() == Validity::Valid {
            let rules = self.searcher.rules();
            let first = &mut |trees: &[Tree], input: &Input<'_>| {
                Searcher::of_trees(trees, rules, budget)?.find(input)
            };
            let second = &mut |trees: &[Tree], input: &Input<'_>| {
                SecondOpinion::new(trees, rules, budget).find(input)
            };
            return Ok(self.entry_answers(search, operation, first)?
                == self.entry_answers(search, operation, second)?);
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
