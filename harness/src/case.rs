//! A case: everything needed to put the same questions to an engine and to the oracle.

use std::sync::Arc;

use rederive_oracle::search::{Input, Span};
use serde::{Deserialize, Serialize};

use crate::pattern::Pattern;
use crate::pattern::feature::Feature;

/// Patterns, how to compile them, and what to ask of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Case {
    /// Compiled together; usually one.
    pub patterns: Vec<Pattern>,
    /// Settings that change what the patterns mean.
    pub options: Options,
    /// The engine's modes that it runs in, from [`Abilities::modes`], in alphabetical order. Each
    /// changes what the patterns mean, as the dialect says.
    ///
    /// [`Abilities::modes`]: crate::engine::Abilities::modes
    pub modes: Vec<String>,
    /// Engine switches that must not change any answer, from [`Abilities::knobs`].
    ///
    /// [`Abilities::knobs`]: crate::engine::Abilities::knobs
    pub tuning: Vec<String>,
    /// Run in order on one compiled regex, so state left by one search meets the next.
    pub searches: Vec<Search>,
    /// Asked of each search in turn.
    pub operations: Vec<Operation>,
    pub(crate) arguments: Arguments,
    pub(crate) asking: Asking,
}

/// What some operations take beside the search.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Arguments {
    /// In the engine's own syntax.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) template: Option<String>,
    /// How many matches count; with 0, all.
    #[serde(skip_serializing_if = "is_zero")]
    pub(crate) limit: u32,
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

/// What it takes to see a wrong answer that one plain request does not show.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Asking {
    /// If there is one, each try gets a fresh process, which is sent this first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) history: Option<History>,
    /// How many more times the case is asked while every answer is right.
    pub(crate) retries: u8,
    /// Whether giving up is wrong, as it is where a baseline answers.
    pub(crate) must_answer: bool,
}

impl Asking {
    pub(crate) fn is_plain(&self) -> bool {
        *self == Asking::default()
    }

    /// Whether the answer rests on more than the case.
    pub(crate) fn is_unsteady(&self) -> bool {
        self.history.is_some() || self.retries > 0
    }
}

/// Earlier jobs of a runner's process.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct History {
    /// Each is lines of the runner protocol, from `compile` to `end`.
    pub(crate) requests: Vec<Arc<str>>,
    /// How many are sent in all. After the last, the list starts again.
    pub(crate) count: u32,
}

impl History {
    pub(crate) fn of(requests: Vec<Arc<str>>) -> Self {
        Self { count: requests.len() as u32, requests }
    }

    pub(crate) fn sent(&self) -> impl Iterator<Item = &Arc<str>> {
        // The last of the list is the last to be sent.
        let (length, count) = (self.requests.len().max(1), self.count as usize);
        self.requests.iter().cycle().skip((length - count % length) % length).take(count)
    }
}

impl Case {
    /// [`Operation::ALL`] on one pattern and one haystack, with default options.
    pub fn new(pattern: Pattern, haystack: impl Into<Vec<u8>>) -> Self {
        Self {
            patterns: vec![pattern],
            options: Options::default(),
            modes: Vec::new(),
            tuning: Vec::new(),
            searches: vec![Search::new(haystack)],
            operations: Operation::ALL.to_vec(),
            arguments: Arguments::default(),
            asking: Asking::default(),
        }
    }

    pub(crate) fn has_verb(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.features().has(Feature::Verb))
    }

    /// The same case, asked in a fresh process that is sent `history` first.
    pub(crate) fn after(&self, history: History) -> Case {
        Case { asking: Asking { history: Some(history), ..self.asking.clone() }, ..self.clone() }
    }

    /// One question of this case, without the others.
    pub(crate) fn alone(&self, search: usize, operation: Operation) -> Case {
        let searches = Vec::from_iter(self.searches.get(search).cloned());
        Case { searches, operations: vec![operation], ..self.clone() }
    }
}

/// Settings outside the pattern's text that change its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Whether the `i` flag starts on.
    pub case_insensitive: bool,
    /// Whether the `u` flag starts on.
    pub unicode: bool,
    /// Whether matches are whole code points (`regex::Regex`) or any bytes (`regex::bytes::Regex`).
    pub utf8: bool,
    /// The byte that `.`, `(?m:^)` and `(?m:$)` take as the end of a line.
    pub line_terminator: u8,
}

impl Default for Options {
    fn default() -> Self {
        Self { case_insensitive: false, unicode: true, utf8: true, line_terminator: b'\n' }
    }
}

/// A haystack and the part of it to search.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Search {
    /// The whole haystack, all of which assertions see.
    pub haystack: Vec<u8>,
    /// Where matches must lie.
    pub bounds: Span,
    /// Whether a match must start at `bounds.start`.
    pub anchored: bool,
}

impl Search {
    /// An unanchored search of the whole haystack.
    pub fn new(haystack: impl Into<Vec<u8>>) -> Self {
        let haystack = haystack.into();
        Self { bounds: Span::new(0, haystack.len()), haystack, anchored: false }
    }

    pub(crate) fn starts_late(&self) -> bool {
        self.bounds.start > 0
    }

    pub(crate) fn ends_early(&self) -> bool {
        self.bounds.end < self.haystack.len()
    }

    pub(crate) fn input(&self, options: &Options) -> Input<'_> {
        let mut input = Input::new(&self.haystack);
        (input.bounds, input.anchored, input.utf8) = (self.bounds, self.anchored, options.utf8);
        input
    }
}

/// One way to ask an engine about a search. Each has its own shortcuts, so each is asked apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Operation {
    /// The first match, without groups.
    Find,
    /// Whether there is a match.
    IsMatch,
    /// The first match, with groups.
    Captures,
    /// Every match in turn, without groups.
    FindAll,
    /// Every match in turn, with groups.
    CapturesAll,
    /// Where the first match ends: a forward DFA's answer.
    FindEnd,
    /// The least start of any match, or of any that ends at the end of the bounds if the search is
    /// anchored: a reverse DFA's answer. It names pattern 0 whichever matched.
    FindStart,
    /// The end of any match that the engine cares to stop at.
    Earliest,
    /// Which patterns match somewhere.
    Which,
    /// Every end of every match of every pattern.
    Overlapping,
    /// The pieces between the matches.
    Split,
    /// The haystack with each match replaced by `<`, the match, `|`, group 1 if any, and `>`.
    Replace,
    /// The haystack with each match replaced by one `$`, which needs no groups.
    ReplaceLiteral,
    /// The haystack with the first [`limit`](crate::engine::Query::limit) matches replaced by the
    /// [`template`](crate::engine::Query::template).
    Substitute,
    /// The pieces between the first [`limit`](crate::engine::Query::limit) matches.
    SplitAtMost,
    /// The first match, with the groups that have the [`names`](crate::engine::Query::names).
    NamedGroups,
    /// Python's `findall` as one text: for each match its groups, or else itself, with `|` between
    /// them and `;` after.
    GroupTexts,
    /// The first match, or else the leftmost text that more text could make one.
    PartialSoft,
    /// Whichever of the two the search comes to first.
    PartialHard,
    /// Whether the search for the first match read to the end of the haystack.
    HitEnd,
}

impl Operation {
    /// The operations that take nothing but a search and need nothing but its matches, the plainest
    /// first. An engine must name each of the others.
    pub const ALL: &[Operation] = Self::EVERY.split_at(Operation::Substitute as usize).0;

    pub(crate) const EVERY: &[Operation] = &[
        Operation::Find,
        Operation::IsMatch,
        Operation::Captures,
        Operation::FindAll,
        Operation::CapturesAll,
        Operation::FindEnd,
        Operation::FindStart,
        Operation::Earliest,
        Operation::Which,
        Operation::Overlapping,
        Operation::Split,
        Operation::Replace,
        Operation::ReplaceLiteral,
        Operation::Substitute,
        Operation::SplitAtMost,
        Operation::NamedGroups,
        Operation::GroupTexts,
        Operation::PartialSoft,
        Operation::PartialHard,
        Operation::HitEnd,
    ];

    /// The name in findings, reports and the runner protocol.
    pub fn name(self) -> &'static str {
        match self {
            Operation::Find => "find",
            Operation::IsMatch => "is_match",
            Operation::Captures => "captures",
            Operation::FindAll => "find_all",
            Operation::CapturesAll => "captures_all",
            Operation::FindEnd => "find_end",
            Operation::FindStart => "find_start",
            Operation::Earliest => "earliest",
            Operation::Which => "which",
            Operation::Overlapping => "overlapping",
            Operation::Split => "split",
            Operation::Replace => "replace",
            Operation::ReplaceLiteral => "replace_literal",
            Operation::Substitute => "substitute",
            Operation::SplitAtMost => "split_at_most",
            Operation::NamedGroups => "named_groups",
            Operation::GroupTexts => "group_texts",
            Operation::PartialSoft => "partial_soft",
            Operation::PartialHard => "partial_hard",
            Operation::HitEnd => "hit_end",
        }
    }

    /// Whether [`Operation::ALL`] lacks it.
    pub(crate) fn is_opt_in(self) -> bool {
        self >= Operation::Substitute
    }

    /// Whether it is asked only of an unanchored search without bounds.
    pub(crate) fn needs_whole_haystack(self) -> bool {
        self.rewrites_haystack() || self == Operation::NamedGroups
    }

    /// Whether it searches again after each match.
    pub(crate) fn iterates(self) -> bool {
        matches!(self, Operation::FindAll | Operation::CapturesAll) || self.rewrites_haystack()
    }

    /// Whether the answer is made of the whole haystack, so that a search of a part has none.
    pub(crate) fn rewrites_haystack(self) -> bool {
        use Operation::*;
        matches!(self, Split | Replace | ReplaceLiteral | Substitute | SplitAtMost | GroupTexts)
    }
}
