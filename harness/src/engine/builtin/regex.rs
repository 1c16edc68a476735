//! The `regex` crate: `Regex` and `RegexSet`, for `str` and for bytes.

use rederive_oracle::search::{Match, Span};

use super::admit::admit;
use super::linked;
use crate::case::Operation::{self, *};
use crate::dialect::Dialect;
use crate::engine::{Abilities, Answer, Engine, EngineInfo, Failure, Job, Query, Reply};

/// `is_match` goes through a `RegexSet` even for one pattern.
const AS_SET: &str = "as-set";
/// A literal replacement is the template `$$`, and not `NoExpand`.
const ESCAPED_DOLLAR: &str = "escaped-dollar";
/// Captures go through reused `CaptureLocations`.
const LOCATIONS: &str = "locations";
/// The lazy DFA gets next to no memory.
const TINY_CACHE: &str = "tiny-cache";

pub(super) struct Regex(EngineInfo);

impl Regex {
    pub(super) fn new() -> Self {
        let mut info = EngineInfo::new("regex", &*linked::REGEX, Dialect::rust());
        let operations = [
            Find,
            IsMatch,
            Captures,
            FindAll,
            CapturesAll,
            Earliest,
            Which,
            Split,
            Replace,
            ReplaceLiteral,
            Substitute,
            SplitAtMost,
            NamedGroups,
        ];
        info.abilities = Abilities {
            set_operations: vec![IsMatch, Which],
            late_start: vec![Find, IsMatch, Captures, Earliest, Which],
            early_end: false,
            anchored: false,
            any_text: true,
            ..Abilities::full(&operations, &[AS_SET, LOCATIONS, TINY_CACHE, ESCAPED_DOLLAR])
        };
        Self(info)
    }
}

impl Engine for Regex {
    fn info(&self) -> &EngineInfo {
        &self.0
    }

    fn is_stock(&self) -> bool {
        true
    }

    fn run(&mut self, job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
        admit(job)?;
        if job.options.utf8 { text::run(job) } else { bytes::run(job) }
    }
}

fn refusal(error: regex::Error, job: &Job<'_>) -> Failure {
    match error {
        regex::Error::Syntax(message) => super::automata::syntax_failure(&message, job.patterns),
        other if super::automata::may_be_large(job.patterns) => Failure::GaveUp(other.to_string()),
        other => Failure::Refused(other.to_string()),
    }
}

fn uses_set(job: &Job<'_>, operation: Operation) -> bool {
    job.patterns.len() != 1 || operation == Which || (operation == IsMatch && job.has(AS_SET))
}

fn found(mut groups: impl Iterator<Item = Option<(usize, usize)>>) -> Option<Match> {
    let span = |(start, end)| Span::new(start, end);
    let whole = span(groups.next()??);
    Some(Match { pattern: 0, span: whole, groups: groups.map(|group| group.map(span)).collect() })
}

fn pieces<'h, T: AsRef<[u8]> + ?Sized>(
    haystack: &'h T,
    all: impl Iterator<Item = &'h T>,
) -> Answer {
    let span = |piece: &[u8]| {
        let start = piece.as_ptr().addr().wrapping_sub(haystack.as_ref().as_ptr().addr());
        Span::new(start, start.wrapping_add(piece.len()))
    };
    Answer::Pieces(all.map(|piece| span(piece.as_ref())).collect())
}

/// The two APIs have the same methods and no common trait.
macro_rules! adapter {
    ($module:ident, $($api:ident)::+, $haystack:expr, $text:path) => {
        mod $module {
            use $($api)::+ as api;

            use super::*;

            macro_rules! build {
                ($builder:expr, $job:expr) => {{
                    let mut builder = $builder;
                    builder
                        .case_insensitive($job.options.case_insensitive)
                        .unicode($job.options.unicode)
                        .line_terminator($job.options.line_terminator);
                    if $job.has(TINY_CACHE) {
                        builder.dfa_size_limit(1 << 10);
                    }
                    builder.build().map_err(|error| refusal(error, $job))?
                }};
            }

            pub(super) fn run(job: &Job<'_>) -> Result<Vec<Reply>, Failure> {
                let (mut regex, mut set) = (None, None);
                let mut replies = Vec::with_capacity(job.queries.len());
                for query in job.queries {
                    replies.push(if uses_set(job, query.operation) {
                        let set = match &mut set {
                            Some(set) => set,
                            None => set.insert(build!(api::RegexSetBuilder::new(job.patterns), job)),
                        };
                        ask_set(set, query)
                    } else {
                        let (regex, locations) = match &mut regex {
                            Some(built) => built,
                            None => {
                                let built = build!(api::RegexBuilder::new(job.patterns[0]), job);
                                let locations = job.has(LOCATIONS).then(|| built.capture_locations());
                                regex.insert((built, locations))
                            }
                        };
                        ask(regex, locations.as_mut(), job, query)
                    });
                }
                Ok(replies)
            }

            fn ask_set(set: &api::RegexSet, query: &Query<'_>) -> Reply {
                let (haystack, at) = ($haystack(&query.search.haystack)?, query.search.bounds.start);
                Ok(match query.operation {
                    IsMatch => Answer::Bool(set.is_match_at(haystack, at)),
                    _ => Answer::Patterns(set.matches_at(haystack, at).into_iter().collect()),
                })
            }

            fn ask(
                regex: &api::Regex,
                locations: Option<&mut api::CaptureLocations>,
                job: &Job<'_>,
                query: &Query<'_>,
            ) -> Reply {
                let (haystack, at) = ($haystack(&query.search.haystack)?, query.search.bounds.start);
                let span = |m: api::Match<'_>| Match::new(m.start(), m.end());
                let groups = |captures: api::Captures<'_>| {
                    found(captures.iter().map(|group| group.map(|m| (m.start(), m.end()))))
                };
                let one = |found: Option<Match>| Answer::Matches(found.into_iter().collect());
                let template = |text| regex.replace_all(haystack, $text(text)).into_owned();
                let limit = query.limit as usize;
                Ok(match (query.operation, locations) {
                    (IsMatch, _) => Answer::Bool(regex.is_match_at(haystack, at)),
                    (Find, _) => one(regex.find_at(haystack, at).map(span)),
                    (Captures, None) => one(regex.captures_at(haystack, at).and_then(groups)),
                    (Captures, Some(locations)) => one(regex
                        .captures_read_at(locations, haystack, at)
                        .and_then(|_| found((0..locations.len()).map(|i| locations.get(i))))),
                    (FindAll, _) => Answer::Matches(regex.find_iter(haystack).map(span).collect()),
                    (CapturesAll, _) => {
                        Answer::Matches(regex.captures_iter(haystack).filter_map(groups).collect())
                    }
                    (Earliest, _) => {
                        let end = regex.shortest_match_at(haystack, at);
                        Answer::Offsets(end.map(|end| (0, end)).into_iter().collect())
                    }
                    (Split, _) => pieces(haystack, regex.split(haystack)),
                    (SplitAtMost, _) => pieces(haystack, regex.splitn(haystack, limit + 1)),
                    (Substitute, _) => {
                        let replaced = regex.replacen(haystack, limit, $text(query.template));
                        Answer::Text(replaced.into_owned().into())
                    }
                    (NamedGroups, _) => one(regex.captures(haystack).and_then(|all| {
                        let named = query.names.iter().map(|name| all.name(name));
                        found([all.get(0)].into_iter().chain(named).map(|m| m.map(|m| (m.start(), m.end()))))
                    })),
                    (Replace, _) => Answer::Text(template("<$0|${1}>").into()),
                    (ReplaceLiteral, _) if job.has(ESCAPED_DOLLAR) => {
                        Answer::Text(template("$$").into())
                    }
                    (ReplaceLiteral, _) => {
                        let literal = api::NoExpand($text("$"));
                        Answer::Text(regex.replace_all(haystack, literal).into_owned().into())
                    }
                    (other, _) => return Err(Failure::lacks(other)),
                })
            }
        }
    };
}

fn as_text(haystack: &[u8]) -> Result<&str, Failure> {
    std::str::from_utf8(haystack).map_err(|_| Failure::Unsupported("invalid UTF-8 in a str".into()))
}

fn as_bytes(haystack: &[u8]) -> Result<&[u8], Failure> {
    Ok(haystack)
}

adapter!(text, regex, as_text, std::convert::identity);
adapter!(bytes, regex::bytes, as_bytes, str::as_bytes);
