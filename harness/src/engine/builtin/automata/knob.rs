//! The switches of `regex-automata` that must not change an answer.

use crate::engine::SlowKnob;

/// Search with a prefilter made from the patterns' prefixes.
pub(crate) const PREFILTER: &str = "prefilter";
pub(crate) const NO_BYTE_CLASSES: &str = "no-byte-classes";
/// A new cache for each query, where one is otherwise reused.
pub(crate) const FRESH_CACHE: &str = "fresh-cache";
/// The smallest cache that the lazy DFA takes, so that it is cleared all the time.
pub(crate) const TINY_CACHE: &str = "tiny-cache";
pub(crate) const MINIMIZE: &str = "minimize";
/// Serialize each DFA and search with the copy that is read back.
pub(crate) const ROUND_TRIP: &str = "round-trip";
pub(crate) const NO_ACCELERATE: &str = "no-accelerate";
/// Shrink reverse NFAs.
pub(crate) const SHRINK_NFA: &str = "shrink-nfa";
/// Find a start as the least of those that a reverse overlapping search gives.
pub(crate) const OVERLAPPING_REVERSE: &str = "overlapping-reverse";
/// Let the meta engine build full DFAs, as `regex` does with its `perf-dfa-full` feature.
pub(crate) const FULL_DFA: &str = "full-dfa";
pub(crate) const NO_PREFILTER: &str = "no-prefilter";
pub(crate) const NO_HYBRID: &str = "no-hybrid";
pub(crate) const NO_ONEPASS: &str = "no-onepass";
pub(crate) const NO_BACKTRACK: &str = "no-backtrack";

pub(super) const NFA: &[&str] = &[PREFILTER, FRESH_CACHE];
pub(super) const ONEPASS: &[&str] = &[NO_BYTE_CLASSES, FRESH_CACHE];
pub(super) const HYBRID: &[&str] =
    &[PREFILTER, NO_BYTE_CLASSES, FRESH_CACHE, TINY_CACHE, SHRINK_NFA, OVERLAPPING_REVERSE];
pub(super) const FULL: &[&str] = &[
    PREFILTER,
    NO_BYTE_CLASSES,
    MINIMIZE,
    ROUND_TRIP,
    NO_ACCELERATE,
    SHRINK_NFA,
    OVERLAPPING_REVERSE,
];
pub(super) const META: &[&str] = &[
    NO_BYTE_CLASSES,
    FRESH_CACHE,
    TINY_CACHE,
    FULL_DFA,
    NO_PREFILTER,
    NO_HYBRID,
    NO_ONEPASS,
    NO_BACKTRACK,
];

/// Those of `knobs` that slow the engine down, with the means of a campaign's cases.
pub(super) fn slow_among(knobs: &[&str]) -> &'static [SlowKnob] {
    const SHRINKING: SlowKnob = SlowKnob { name: SHRINK_NFA, times: 1, for_each_state: 40 };
    match knobs {
        HYBRID => &[SHRINKING, SlowKnob { name: TINY_CACHE, times: 5, for_each_state: 0 }],
        FULL => &[SHRINKING, SlowKnob { name: MINIMIZE, times: 4, for_each_state: 0 }],
        _ => &[],
    }
}
