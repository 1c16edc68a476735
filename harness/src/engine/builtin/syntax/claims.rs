//! What `regex-syntax` says about a pattern, as a judge of matches.

use rederive_oracle::Expr;
use rederive_oracle::search::Match;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{ExtractKind, Extractor, Literal, Seq};
use regex_syntax::hir::{Hir, LookSet};

use super::{knob, meaning};
use crate::case::{Options, Search};
use crate::engine::Failure;
use crate::engine::builtin::automata::syntax_failure;

/// The claims that the knobs select.
pub(crate) struct Claims<'a> {
    tuning: &'a [String],
    hir: Hir,
    /// What the HIR means, and then each literal that is said to be a match.
    pub(crate) expr: Expr,
    /// Infinite, which claims nothing, unless their knob is on.
    pub(crate) prefixes: Seq,
    pub(crate) suffixes: Seq,
    /// The assertions said to hold where any match starts, and where it ends.
    at_start: Vec<Expr>,
    at_end: Vec<Expr>,
}

impl<'a> Claims<'a> {
    pub(crate) fn new(
        pattern: &str,
        options: &Options,
        tuning: &'a [String],
    ) -> Result<Self, Failure> {
        let has = |knob| is_on(tuning, knob);
        let parsed = ParserBuilder::new()
            .case_insensitive(options.case_insensitive)
            .unicode(options.unicode)
            .utf8(options.utf8)
            .line_terminator(options.line_terminator)
            .build()
            .parse(pattern);
        let mut hir = parsed.map_err(|error| syntax_failure(&error.to_string(), &[pattern]))?;
        let groups = meaning::groups(&hir);
        if has(knob::PRINTED) {
            // The printer spells out every flag, and adds groups of its own.
            let mut parser = ParserBuilder::new().utf8(options.utf8).nest_limit(u32::MAX).build();
            let printed = parser.parse(&hir.to_string());
            hir = printed.map_err(|error| syntax_failure(&error.to_string(), &[pattern]))?;
        }
        let mut expr = meaning::expr(&hir, &mut groups.into_iter(), options)?;

        let extract = |knob, kind| match has(knob) {
            true => literals(&hir, kind, tuning),
            false => Seq::infinite(),
        };
        let prefixes = extract(knob::PREFIXES, ExtractKind::Prefix);
        let suffixes = extract(knob::SUFFIXES, ExtractKind::Suffix);
        let properties = hir.properties();
        // Extraction takes every assertion to hold.
        if properties.look_set().is_empty() {
            let all = [&prefixes, &suffixes].into_iter().filter_map(Seq::literals).flatten();
            let exact = all.filter(|literal| literal.is_exact());
            let mut exact = exact.map(|literal| meaning::literal(literal.as_bytes())).peekable();
            if exact.peek().is_some() {
                expr = Expr::Alt(std::iter::once(expr).chain(exact).collect());
            }
        }
        let tests = |looks: LookSet| -> Result<Vec<Expr>, Failure> {
            let looks = looks.iter().filter(|_| has(knob::LOOK_SETS));
            looks.map(|look| meaning::assertion(look, options)).collect()
        };
        let at_start = tests(properties.look_set_prefix())?;
        let at_end = tests(properties.look_set_suffix())?;
        Ok(Self { tuning, hir, expr, prefixes, suffixes, at_start, at_end })
    }

    /// Whether the claims leave room for this match of the HIR.
    pub(super) fn allow(&self, found: &Match, search: &Search) -> bool {
        let (haystack, span) = (&search.haystack[..], found.span);
        let text = &haystack[span.start..span.end];
        let properties = self.hir.properties();
        let unless = |knob| !is_on(self.tuning, knob);
        let covers = |literals: &Seq, fits: fn(&[u8], &[u8]) -> bool| {
            literals.literals().is_none_or(|all| all.iter().any(|one| fits(text, one.as_bytes())))
        };
        let hold = |tests: &[Expr], at| {
            tests.iter().all(|test| matches!(test, Expr::Test(test) if test.holds(haystack, at)))
        };
        let has_length = properties.minimum_len().is_some_and(|least| text.len() >= least)
            && properties.maximum_len().is_none_or(|most| text.len() <= most);
        let groups = found.groups.iter().flatten().count();
        let has_groups = groups <= properties.explicit_captures_len()
            && properties.static_explicit_captures_len().is_none_or(|count| groups == count);

        covers(&self.prefixes, <[u8]>::starts_with)
            && covers(&self.suffixes, <[u8]>::ends_with)
            && self.is_preferred_literal(text, &haystack[span.start..search.bounds.end])
            && hold(&self.at_start, span.start)
            && hold(&self.at_end, span.end)
            && (unless(knob::LENGTHS) || has_length)
            && (unless(knob::GROUP_COUNT) || has_groups)
            && (unless(knob::IS_UTF8) || !properties.is_utf8() || str::from_utf8(text).is_ok())
    }

    /// With exact prefixes and no assertion, the match is the first literal that `rest` starts with.
    fn is_preferred_literal(&self, text: &[u8], rest: &[u8]) -> bool {
        if !self.prefixes.is_exact() || !self.hir.properties().look_set().is_empty() {
            return true;
        }
        let mut literals = self.prefixes.literals().into_iter().flatten().map(Literal::as_bytes);
        literals.find(|literal| rest.starts_with(literal)) == Some(text)
    }
}

fn is_on(tuning: &[String], knob: &str) -> bool {
    tuning.iter().any(|on| on == knob)
}

fn literals(hir: &Hir, kind: ExtractKind, tuning: &[String]) -> Seq {
    let mut extractor = Extractor::new();
    if is_on(tuning, knob::LOW_LIMITS) {
        extractor.limit_class(3).limit_repeat(2).limit_literal_len(5).limit_total(6);
    }
    let mut literals = extractor.kind(kind.clone()).extract(hir);
    match is_on(tuning, knob::OPTIMIZED) {
        true if kind.is_prefix() => literals.optimize_for_prefix_by_preference(),
        true => literals.optimize_for_suffix_by_preference(),
        false => {}
    }
    literals
}
