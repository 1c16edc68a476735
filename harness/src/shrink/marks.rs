//! What sets a case apart from the plainest ones.
//!
//! The shrinker removes every mark that it can, so those that stay are what the bug needs. They
//! are coarser than features, since one bug shows through many spellings.

use crate::case::{Case, Options};
use crate::pattern::feature::{Feature, Features};

/// The marks of `case`, in a fixed order.
pub(crate) fn marks(case: &Case) -> Vec<&str> {
    use Feature::*;
    let of = |pattern: &crate::pattern::Pattern| pattern.features();
    let features = case.patterns.iter().map(of).fold(Features::default(), Features::union);
    let uses = |wanted: &[Feature]| wanted.iter().any(|&feature| features.has(feature));
    let any_search = |test: &dyn Fn(&crate::case::Search) -> bool| case.searches.iter().any(test);
    let (options, plain) = (case.options, Options::default());
    let broken = any_search(&|search| str::from_utf8(&search.haystack).is_err());
    let all = [
        ("set", case.patterns.len() != 1),
        ("group", uses(&[Capture])),
        ("lazy", uses(&[Lazy, SwapGreed])),
        ("anchor", uses(&[Anchor, TextAnchor, FinalLineEnd])),
        ("boundary", uses(&[WordBoundary, NotWordBoundary, WordEdge, WordHalf])),
        ("look-ahead", uses(&[LookAhead])),
        ("look-behind", uses(&[LookBehind])),
        ("reference", uses(&[Reference])),
        ("atomic", uses(&[Atomic, Possessive])),
        ("conditional", uses(&[Conditional])),
        ("call", uses(&[Call])),
        ("shared-group", uses(&[BranchReset, RepeatedName])),
        ("reset-start", uses(&[ResetStart])),
        ("search-start", uses(&[SearchStart])),
        ("class-string", uses(&[ClassString])),
        ("line-break", uses(&[LineBreak])),
        ("spelling", uses(&[OddSpelling, Comment])),
        ("mode-flag", uses(&[ModeFlag])),
        ("posix", uses(&[PosixClass])),
        ("property", uses(&[Property])),
        ("class-algebra", uses(&[SetOperation, NestedClass])),
        ("case", uses(&[IgnoreCase]) || options.case_insensitive),
        ("lines", uses(&[Crlf]) || options.line_terminator != plain.line_terminator),
        ("verbose", uses(&[Verbose])),
        ("bytes", uses(&[UnicodeFlag]) || !options.unicode || !options.utf8),
        ("broken-utf8", broken),
        ("non-ascii", uses(&[NonAscii]) || any_search(&|search| !search.haystack.is_ascii())),
        ("anchored", any_search(&|search| search.anchored)),
        ("bounds", any_search(&|search| search.starts_late() || search.ends_early())),
        ("reuse", case.searches.len() > 1),
    ];
    let present = all.into_iter().filter_map(|(mark, present)| present.then_some(mark));
    let present = present.chain(features.minus(Features::FULL).iter().map(|it| it.name() as &str));
    let flaws = case.patterns.iter().filter_map(|it| Some(it.error()?.flaw()?.name() as &str));
    present.chain(flaws).chain(case.modes.iter().chain(&case.tuning).map(String::as_str)).collect()
}
