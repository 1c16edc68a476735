//! The lazy, dense and sparse DFAs: forward, in reverse, and both together.

use regex_automata::dfa::{self, Automaton, dense, sparse};
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::util::prefilter::Prefilter;
use regex_automata::{HalfMatch, Input, MatchError, MatchKind, hybrid};

use super::compile::{Parsed, too_large};
use super::{built, iterate, knob, offsets, replies, search_failure, spans, which};
use crate::case::Operation::{self, *};
use crate::engine::{Answer, Failure, Job, Reply};

/// A full DFA can be exponential, and a campaign learns more from many small ones.
const CAMPAIGN_SIZE_LIMIT: usize = 1 << 20;

/// Which of a pattern's three DFAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Finds where the leftmost-first match ends.
    Forward,
    /// Finds where a match starts.
    Reverse,
    /// Finds where every match ends.
    Overlapping,
}

impl Role {
    fn parts(self, parsed: &Parsed<'_>) -> Result<(NFA, MatchKind, Option<Prefilter>), Failure> {
        let kind = if self == Role::Forward { MatchKind::LeftmostFirst } else { MatchKind::All };
        Ok(match self {
            Role::Reverse => (parsed.reverse_nfa()?, kind, None),
            _ => (parsed.nfa(WhichCaptures::None)?, kind, parsed.prefilter(kind)),
        })
    }
}

pub(crate) fn build_hybrid(parsed: &Parsed<'_>, role: Role) -> Result<hybrid::dfa::DFA, Failure> {
    let (nfa, kind, prefilter) = role.parts(parsed)?;
    let mut config = hybrid::dfa::Config::new()
        .match_kind(kind)
        .prefilter(prefilter)
        .unicode_word_boundary(true)
        .byte_classes(!parsed.job.has(knob::NO_BYTE_CLASSES))
        .skip_cache_capacity_check(true);
    if parsed.job.has(knob::TINY_CACHE) {
        config = config.cache_capacity(0);
    }
    let built = hybrid::dfa::Builder::new().configure(config).build_from_nfa(nfa);
    built.map_err(|error| Failure::Refused(error.to_string()))
}

pub(crate) fn build_dense(
    parsed: &Parsed<'_>,
    role: Role,
    size_limit: usize,
) -> Result<dense::DFA<Vec<u32>>, Failure> {
    let (nfa, kind, prefilter) = role.parts(parsed)?;
    let config = dense::Config::new()
        .match_kind(kind)
        .prefilter(prefilter)
        .unicode_word_boundary(true)
        .byte_classes(!parsed.job.has(knob::NO_BYTE_CLASSES))
        .accelerate(!parsed.job.has(knob::NO_ACCELERATE))
        .minimize(parsed.job.has(knob::MINIMIZE))
        .dfa_size_limit(Some(size_limit))
        .determinize_size_limit(Some(size_limit));
    dense::Builder::new().configure(config).build_from_nfa(&nfa).map_err(|error| {
        if error.is_size_limit_exceeded() {
            too_large()
        } else {
            Failure::Refused(error.to_string())
        }
    })
}

fn unreadable(error: impl std::fmt::Display) -> Failure {
    Failure::Crashed(format!("a serialized DFA does not read back: {error}"))
}

pub(super) fn dense(job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
    full(job, |dfa| {
        if !job.has(knob::ROUND_TRIP) {
            return Ok(dfa);
        }
        let (bytes, padding) = dfa.to_bytes_native_endian();
        let mut copy = dense::DFA::from_bytes(&bytes[padding..]).map_err(unreadable)?.0.to_owned();
        copy.set_prefilter(dfa.get_prefilter().cloned());
        Ok(copy)
    })
}

pub(super) fn sparse(job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
    full(job, |dfa| {
        let dfa = dfa.to_sparse().map_err(|_| too_large())?;
        if !job.has(knob::ROUND_TRIP) {
            return Ok(dfa);
        }
        let bytes = dfa.to_bytes_native_endian();
        let mut copy = sparse::DFA::from_bytes(&bytes).map_err(unreadable)?.0.to_owned();
        copy.set_prefilter(dfa.get_prefilter().cloned());
        Ok(copy)
    })
}

fn full<A: Automaton>(
    job: &Job<'_>,
    convert: impl Fn(dense::DFA<Vec<u32>>) -> Result<A, Failure>,
) -> Result<Vec<Reply>, Failure> {
    let parsed = Parsed::new(job)?;
    let build = |role| convert(build_dense(&parsed, role, CAMPAIGN_SIZE_LIMIT)?);
    let forward = build(Role::Forward)?;
    let (mut reverse, mut all) = (None, None);
    Ok(replies(job, |operation, input| match operation {
        IsMatch | FindEnd | Earliest => {
            half(operation, forward.try_search_fwd(&with_earliest(operation, input)))
        }
        FindStart if job.has(knob::OVERLAPPING_REVERSE) => {
            let reverse = built(&mut reverse, || build(Role::Reverse))?;
            let mut state = dfa::OverlappingState::start();
            least_start(|| {
                reverse.try_search_overlapping_rev(&input, &mut state).map(|()| state.get_match())
            })
        }
        FindStart => {
            half(operation, built(&mut reverse, || build(Role::Reverse))?.try_search_rev(&input))
        }
        Find | FindAll => {
            let reverse = &*built(&mut reverse, || build(Role::Reverse))?;
            let regex = dfa::regex::Builder::new().build_from_dfas(&forward, reverse);
            whole(operation, input, |input| regex.try_search(input))
        }
        Which => {
            let all = built(&mut all, || build(Role::Overlapping))?;
            which(job, |set| all.try_which_overlapping_matches(&input, set))
        }
        Overlapping => {
            let all = built(&mut all, || build(Role::Overlapping))?;
            let mut state = dfa::OverlappingState::start();
            overlapping(|| {
                all.try_search_overlapping_fwd(&input, &mut state).map(|()| state.get_match())
            })
        }
        other => Err(Failure::lacks(other)),
    }))
}

pub(super) fn hybrid(job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
    let parsed = Parsed::new(job)?;
    let (forward, reverse) =
        (build_hybrid(&parsed, Role::Forward)?, build_hybrid(&parsed, Role::Reverse)?);
    let regex = hybrid::regex::Builder::new().build_from_dfas(forward, reverse);
    let (mut cache, mut all) = (regex.create_cache(), None);
    let build_all =
        || build_hybrid(&parsed, Role::Overlapping).map(|dfa| (dfa.create_cache(), dfa));
    Ok(replies(job, |operation, input| {
        if job.has(knob::FRESH_CACHE) {
            regex.reset_cache(&mut cache);
        }
        match operation {
            IsMatch | FindEnd | Earliest => {
                let input = with_earliest(operation, input);
                half(operation, regex.forward().try_search_fwd(cache.as_parts_mut().0, &input))
            }
            FindStart if job.has(knob::OVERLAPPING_REVERSE) => {
                let mut state = hybrid::dfa::OverlappingState::start();
                least_start(|| {
                    let cache = cache.as_parts_mut().1;
                    regex.reverse().try_search_overlapping_rev(cache, &input, &mut state)?;
                    Ok(state.get_match())
                })
            }
            FindStart => {
                half(operation, regex.reverse().try_search_rev(cache.as_parts_mut().1, &input))
            }
            Find | FindAll => whole(operation, input, |input| regex.try_search(&mut cache, input)),
            Which => {
                let (cache, all) = built(&mut all, build_all)?;
                which(job, |set| all.try_which_overlapping_matches(cache, &input, set))
            }
            Overlapping => {
                let (cache, all) = built(&mut all, build_all)?;
                let mut state = hybrid::dfa::OverlappingState::start();
                overlapping(|| {
                    all.try_search_overlapping_fwd(cache, &input, &mut state)
                        .map(|()| state.get_match())
                })
            }
            other => Err(Failure::lacks(other)),
        }
    }))
}

fn with_earliest(operation: Operation, input: Input<'_>) -> Input<'_> {
    input.earliest(operation != FindEnd)
}

fn half(operation: Operation, found: Result<Option<HalfMatch>, MatchError>) -> Reply {
    let found = found.map_err(search_failure)?;
    Ok(match operation {
        IsMatch => Answer::Bool(found.is_some()),
        FindStart => offsets(found.map(|m| HalfMatch::must(0, m.offset()))),
        _ => offsets(found),
    })
}

fn whole(
    operation: Operation,
    input: Input<'_>,
    mut find: impl FnMut(&Input<'_>) -> Result<Option<regex_automata::Match>, MatchError>,
) -> Reply {
    if operation == FindAll {
        iterate(input, find)
    } else {
        find(&input).map(spans).map_err(search_failure)
    }
}

/// What an overlapping search reports, one call of `next` at a time.
fn every(
    mut next: impl FnMut() -> Result<Option<HalfMatch>, MatchError>,
) -> Result<Vec<HalfMatch>, MatchError> {
    std::iter::from_fn(|| next().transpose()).collect()
}

fn overlapping(next: impl FnMut() -> Result<Option<HalfMatch>, MatchError>) -> Reply {
    every(next).map(offsets).map_err(search_failure)
}

fn least_start(next: impl FnMut() -> Result<Option<HalfMatch>, MatchError>) -> Reply {
    half(FindStart, every(next).map(|all| all.into_iter().min_by_key(HalfMatch::offset)))
}
