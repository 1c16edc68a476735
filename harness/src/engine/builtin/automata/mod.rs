//! Each engine of `regex-automata`, with its configuration taken from the case.

pub(crate) mod compile;
pub(crate) mod dfa;
pub(crate) mod knob;
mod meta;
mod nfa;

use rederive_oracle::search::{Match, Span};
use regex_automata::util::captures;
use regex_automata::util::iter::Searcher;
use regex_automata::{Anchored, HalfMatch, Input, MatchError, MatchErrorKind, PatternSet};

use super::admit::admit;
use super::linked;
use crate::case::Operation::{self, *};
use crate::dialect::Dialect;
use crate::engine::{Abilities, Answer, Engine, EngineInfo, Failure, Job, Reply};
pub(super) use compile::{may_be_large, syntax_failure};

type Run = fn(&Job<'_>) -> Result<Vec<Reply>, Failure>;

const WITH_GROUPS: [Operation; 6] = [Find, IsMatch, Captures, FindAll, CapturesAll, Earliest];
const DFA: [Operation; 8] =
    [Find, IsMatch, FindAll, FindEnd, FindStart, Earliest, Which, Overlapping];

/// The engines of the crate, or the one named `part`.
pub(super) fn open(part: Option<&str>) -> Option<Vec<Box<dyn Engine>>> {
    let with_groups = |more: &[Operation]| [&WITH_GROUPS, more].concat();
    let all: [(&str, Run, Vec<Operation>, &[&str]); 7] = [
        ("meta", meta::run, with_groups(&[FindEnd, Which, Split]), knob::META),
        ("pikevm", nfa::pikevm, with_groups(&[Which]), knob::NFA),
        ("backtrack", nfa::backtrack, with_groups(&[]), knob::NFA),
        ("onepass", nfa::onepass, with_groups(&[]), knob::ONEPASS),
        ("hybrid", dfa::hybrid, DFA.to_vec(), knob::HYBRID),
        ("dense", dfa::dense, DFA.to_vec(), knob::FULL),
        ("sparse", dfa::sparse, DFA.to_vec(), knob::FULL),
    ];
    let chosen = all.into_iter().filter(|(name, ..)| part.is_none_or(|part| part == *name));
    let engines: Vec<Box<dyn Engine>> = chosen
        .map(|(name, run, operations, knobs)| {
            let name = format!("regex-automata/{name}");
            let mut info = EngineInfo::new(name, &*linked::REGEX_AUTOMATA, Dialect::rust());
            info.abilities = Abilities::full(&operations, knobs);
            info.abilities.determinizes = knobs == knob::FULL;
            info.abilities.slow_knobs = knob::slow_among(knobs);
            Box::new(Adapter { info, run }) as _
        })
        .collect();
    (!engines.is_empty()).then_some(engines)
}

struct Adapter {
    info: EngineInfo,
    run: Run,
}

impl Engine for Adapter {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn is_stock(&self) -> bool {
        true
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        admit(job)?;
        (self.run)(job)
    }
}

/// Puts each query of the job to `ask`.
fn replies(job: &Job<'_>, mut ask: impl FnMut(Operation, Input<'_>) -> Reply) -> Vec<Reply> {
    let replies = job.queries.iter().map(|query| {
        let search = query.search;
        let input = Input::new(&search.haystack)
            .span(search.bounds.start..search.bounds.end)
            .anchored(if search.anchored { Anchored::Yes } else { Anchored::No })
            .earliest(query.operation == Earliest);
        ask(query.operation, input)
    });
    replies.collect()
}

/// The value in `slot`, built on first use: most operations need only some of the automata.
fn built<T>(
    slot: &mut Option<Result<T, Failure>>,
    build: impl FnOnce() -> Result<T, Failure>,
) -> Result<&mut T, Failure> {
    slot.get_or_insert_with(build).as_mut().map_err(|failure| failure.clone())
}

/// Every error of a search is a documented one.
fn search_failure(error: MatchError) -> Failure {
    match error.kind() {
        MatchErrorKind::UnsupportedAnchored { .. } => {
            Failure::Unsupported("an unanchored search".into())
        }
        MatchErrorKind::Quit { .. } => {
            Failure::Unsupported("a Unicode word boundary in non-ASCII text".into())
        }
        MatchErrorKind::HaystackTooLong { .. } => {
            Failure::GaveUp("the haystack is too long".into())
        }
        _ => Failure::GaveUp("the cache was cleared too often".into()),
    }
}

/// Iterates with the crate's own helper, for engines whose iterator panics on an error.
fn iterate(
    input: Input<'_>,
    find: impl FnMut(&Input<'_>) -> Result<Option<regex_automata::Match>, MatchError>,
) -> Reply {
    let matches: Result<Vec<_>, _> = Searcher::new(input).into_matches_iter(find).collect();
    Ok(spans(matches.map_err(search_failure)?))
}

fn spans(matches: impl IntoIterator<Item = regex_automata::Match>) -> Answer {
    let convert = |m: regex_automata::Match| Match {
        pattern: m.pattern().as_usize(),
        ..Match::new(m.start(), m.end())
    };
    Answer::Matches(matches.into_iter().map(convert).collect())
}

fn groups<C: std::borrow::Borrow<captures::Captures>>(all: impl IntoIterator<Item = C>) -> Answer {
    let convert = |captures: C| {
        let (captures, span) =
            (captures.borrow(), |s: regex_automata::Span| Span::new(s.start, s.end));
        let whole = captures.get_match()?;
        let groups = captures.iter().skip(1).map(|group| group.map(span)).collect();
        Some(Match { pattern: whole.pattern().as_usize(), span: span(whole.span()), groups })
    };
    Answer::Matches(all.into_iter().filter_map(convert).collect())
}

fn offsets(halves: impl IntoIterator<Item = HalfMatch>) -> Answer {
    Answer::Offsets(halves.into_iter().map(|m| (m.pattern().as_usize(), m.offset())).collect())
}

fn end(found: Option<regex_automata::Match>) -> Answer {
    offsets(found.map(|m| HalfMatch::new(m.pattern(), m.end())))
}

fn which(job: &Job<'_>, fill: impl FnOnce(&mut PatternSet) -> Result<(), MatchError>) -> Reply {
    let mut set = PatternSet::new(job.patterns.len());
    fill(&mut set).map_err(search_failure)?;
    Ok(Answer::Patterns(set.iter().map(|pattern| pattern.as_usize()).collect()))
}
