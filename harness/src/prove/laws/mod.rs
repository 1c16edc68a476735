//! Pairs of patterns that a law makes equivalent, or that a witness tells apart.
//!
//! Both sides are asked the same searches. The oracle is held to what the law keeps, and an engine
//! to the oracle on each side. An engine that passes therefore obeys the law, and one that does not
//! has a finding on the side that it gets wrong.

mod decided;
mod rewrites;
#[cfg(test)]
mod tests;
mod trees;

use rederive_oracle::automaton::Solver;
use rederive_oracle::laws::{self, Keeps, Law, Via};
use rederive_oracle::search::{Match, Matcher, Searcher, Span};
use rederive_oracle::{Expr, Undecided, decide};

pub(crate) use self::rewrites::rewrite;
use super::CAMPAIGN_BUDGET as BUDGET;
use crate::algebra::Writer;
use crate::case::{Case, Search};
use crate::check::CheckError;
use crate::dialect::Dialect;
use crate::escape;
use crate::generate::{self, Choices, Swarm};
use crate::pattern::Pattern;
use crate::pattern::feature::Feature;
use crate::pattern::tree::Node;

/// An expression that comes back from an automaton may be exponentially long.
const MOST_PATTERN_BYTES: usize = 200;

const MUTANT: &str = "mutant of a law";

/// Two cases with the same options, tuning and searches.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// For the summary: `axiom`, `fundamental theorem`, `round trip`, `mutant of a law`,
    /// `proved rewrite` or `refuted rewrite`.
    pub(crate) kind: &'static str,
    pub(crate) cases: [Case; 2],
}

/// What is known of the two sides.
#[derive(Clone, Debug)]
enum Claim {
    Keeps(Keeps),
    /// Exactly one side matches the whole of this word.
    Differ(Vec<u8>),
}

/// A law, and its two sides with patterns of the swarm for its variables.
pub(crate) fn equivalent(c: &mut impl Choices, swarm: &Swarm<'_>) -> (Law, Pattern, Pattern) {
    let (law, values) = law_and_values(c, swarm);
    let (left, right) = sides(law, values);
    (law, left, right)
}

pub(crate) fn law_and_values(c: &mut impl Choices, swarm: &Swarm<'_>) -> (Law, [Node; 3]) {
    let swarm = &swarm.regular();
    let (law, source) = (c.pick(Law::ALL), swarm.pattern(c));
    (law, [(); 3].map(|()| trees::subtree(c, source.tree()).clone()))
}

pub(crate) fn sides(law: Law, values: [Node; 3]) -> (Pattern, Pattern) {
    let (left, right) = law.apply(&values.map(trees::value));
    (Pattern::from_tree(left), Pattern::from_tree(right))
}

impl Pair {
    /// Whether the sides were made to have the same words; `None` if they were made for matches.
    pub(crate) fn has_same_words(&self) -> Option<bool> {
        (![decided::PROVED, decided::REFUTED].contains(&self.kind)).then_some(self.kind != MUTANT)
    }

    /// `None` if the dialect lacks a side, or making it costs too much. It is an error if the
    /// oracle itself breaks the law.
    pub(crate) fn draw(
        c: &mut impl Choices,
        swarm: &Swarm<'_>,
        dialect: &Dialect,
    ) -> Result<Option<Pair>, CheckError> {
        let mut case = generate::draft_of(c, swarm, vec![Pattern::from_tree(Node::Empty)]);
        let drawn = match c.below(6) {
            0 | 1 => {
                let (law, left, right) = equivalent(c, swarm);
                Some(("axiom", [left, right], Claim::Keeps(law.keeps())))
            }
            2 => mutants(c, swarm, dialect, &case),
            3 => rewritten(c, swarm, dialect, &mut case),
            _ => return decided::draw(c, swarm, dialect, case),
        };
        let Some((kind, sides, claim)) = drawn else { return Ok(None) };
        let meanings = sides.iter().map(|side| dialect.expression(side, &case.options));
        let Ok(meanings) = meanings.collect::<Result<Vec<_>, _>>() else { return Ok(None) };
        let trees: Vec<_> = meanings.iter().map(Into::into).collect();
        generate::add_searches(c, swarm, &mut case, &trees);
        if let Claim::Differ(witness) = &claim {
            case.searches.insert(0, Search::new(witness.clone()));
        }
        match breach(&claim, &meanings, &case, dialect) {
            Ok(None) => {
                let cases = sides.map(|side| Case { patterns: vec![side], ..case.clone() });
                Ok(Some(Pair { kind, cases }))
            }
            Ok(Some(search)) => Err(references_differ(&sides, kind, dialect, search)),
            Err(_) => Ok(None),
        }
    }
}

fn references_differ(
    sides: &[Pattern; 2],
    kind: &str,
    dialect: &Dialect,
    search: &Search,
) -> CheckError {
    CheckError::ReferencesDiffer(format!(
        "`{}` and `{}` ({kind}) in the dialect {}, with the haystack \"{}\"",
        escape::line(sides[0].text()),
        escape::line(sides[1].text()),
        dialect.name(),
        escape::haystack(&search.haystack),
    ))
}

type Drawn = Option<(&'static str, [Pattern; 2], Claim)>;

/// A law with a slip in one side, and a shortest word that shows it.
fn mutants(c: &mut impl Choices, swarm: &Swarm<'_>, dialect: &Dialect, case: &Case) -> Drawn {
    let (_, left, right) = equivalent(c, swarm);
    let mut sides = [left.tree().clone(), trees::mutant(c, right.tree().clone())];
    // Then any operation shows the difference.
    if dialect.features().has(Feature::TextAnchor) {
        sides = sides.map(trees::whole);
    }
    let sides = sides.map(Pattern::from_tree);
    let meaning = |side| dialect.expression(side, &case.options).ok();
    let verdict = decide::equivalent(&meaning(&sides[0])?, &meaning(&sides[1])?, &BUDGET).ok()?;
    let witness = verdict.witness()?.word.clone();
    Some((MUTANT, sides, Claim::Differ(witness)))
}

/// A pattern, and what the fundamental theorem or a trip through an automaton makes of it.
fn rewritten(c: &mut impl Choices, swarm: &Swarm<'_>, dialect: &Dialect, case: &mut Case) -> Drawn {
    // The new side is written for these.
    (case.options.case_insensitive, case.options.unicode) = (false, true);
    case.options.line_terminator = b'\n';
    let left = swarm.regular().pattern(c);
    let expr = dialect.expression(&left, &case.options).ok()?;
    // Both settle assertions as for a whole word, which a search is not.
    let mut has_tests = false;
    expr.walk(&mut |part| has_tests |= matches!(part, Expr::Test(_)));
    let (kind, made) = match c.below(Via::ALL.len() + 1).checked_sub(1) {
        _ if has_tests => return None,
        None => ("fundamental theorem", laws::fundamental(&expr, &BUDGET)),
        Some(via) => {
            let solver = c.pick(&[Solver::Elimination, Solver::Kleene]);
            ("round trip", laws::round_trip(&expr, Via::ALL[via], solver, &BUDGET))
        }
    };
    let (made, mut classes) = (made.ok()?, 0);
    // Each takes a byte at least, and a large one may take thousands to write out.
    made.walk(&mut |part| classes += usize::from(matches!(part, Expr::Class(_))));
    let text = (classes <= MOST_PATTERN_BYTES).then(|| Writer::default().expr(&made))?;
    let right = Pattern::parse(&text).ok().filter(|_| text.len() <= MOST_PATTERN_BYTES)?;
    // Classes are written as Rust means them, which another dialect may not.
    let read = |dialect: &Dialect| dialect.expression(&right, &case.options).ok();
    let (here, in_rust) = (read(dialect)?, read(&Dialect::rust())?);
    let is_faithful = here == in_rust || decide::equivalent(&here, &in_rust, &BUDGET).ok()?.holds();
    is_faithful.then_some((kind, [left, right], Claim::Keeps(Keeps::Language)))
}

/// A search in which the oracle's answers to the two sides contradict the claim.
fn breach<'a>(
    claim: &Claim,
    meanings: &[Expr],
    case: &'a Case,
    dialect: &Dialect,
) -> Result<Option<&'a Search>, Undecided> {
    let searcher = |side| Searcher::new(&meanings[side..=side], dialect.rules(), BUDGET);
    let (mut left, mut right) = (searcher(0)?, searcher(1)?);
    let spans = |matches: Vec<Match>| -> Vec<Span> { matches.iter().map(|one| one.span).collect() };
    for search in &case.searches {
        let input = search.input(&case.options);
        let holds = match claim {
            Claim::Keeps(Keeps::Preference) => {
                spans(left.find_all(&input)?) == spans(right.find_all(&input)?)
            }
            Claim::Keeps(Keeps::Language) => {
                left.match_ends(&input)? == right.match_ends(&input)?
            }
            Claim::Differ(witness) if *search == Search::new(witness.clone()) => {
                let has_whole = |ends| spans(ends).contains(&search.bounds);
                has_whole(left.match_ends(&input)?) != has_whole(right.match_ends(&input)?)
            }
            Claim::Differ(_) => true,
        };
        if !holds {
            return Ok(Some(search));
        }
    }
    Ok(None)
}
