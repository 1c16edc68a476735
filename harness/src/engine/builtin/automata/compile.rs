//! From a job's patterns to HIR, NFAs and prefilters.

use regex_automata::MatchKind;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::util::look::LookMatcher;
use regex_automata::util::prefilter::Prefilter;
use regex_automata::util::syntax;
use regex_syntax::hir::Hir;

use super::knob;
use crate::engine::{Failure, Job};
use crate::pattern::NEST_LIMIT;

/// The `regex` crate's own default.
const NFA_SIZE_LIMIT: usize = 10 << 20;

pub(crate) struct Parsed<'a> {
    pub(crate) job: &'a Job<'a>,
    pub(crate) hirs: Vec<Hir>,
}

impl<'a> Parsed<'a> {
    pub(crate) fn new(job: &'a Job<'a>) -> Result<Self, Failure> {
        let config = syntax::Config::new()
            .case_insensitive(job.options.case_insensitive)
            .unicode(job.options.unicode)
            .utf8(job.options.utf8)
            .line_terminator(job.options.line_terminator);
        let hirs = syntax::parse_many_with(job.patterns, &config);
        Ok(Self {
            job,
            hirs: hirs.map_err(|error| syntax_failure(&error.to_string(), job.patterns))?,
        })
    }

    pub(crate) fn nfa(&self, captures: WhichCaptures) -> Result<NFA, Failure> {
        self.compile(thompson::Config::new().which_captures(captures))
    }

    pub(crate) fn reverse_nfa(&self) -> Result<NFA, Failure> {
        let config = thompson::Config::new().which_captures(WhichCaptures::None);
        self.compile(config.reverse(true).shrink(self.job.has(knob::SHRINK_NFA)))
    }

    fn compile(&self, config: thompson::Config) -> Result<NFA, Failure> {
        let mut look = LookMatcher::new();
        look.set_line_terminator(self.job.options.line_terminator);
        let config = config
            .utf8(self.job.options.utf8)
            .look_matcher(look)
            .nfa_size_limit(Some(NFA_SIZE_LIMIT));
        let built = thompson::Compiler::new().configure(config).build_many_from_hir(&self.hirs);
        built.map_err(|error| match error.size_limit() {
            Some(_) if may_be_large(self.job.patterns) => too_large(),
            _ => Failure::Refused(error.to_string()),
        })
    }

    pub(crate) fn prefilter(&self, kind: MatchKind) -> Option<Prefilter> {
        self.job.has(knob::PREFILTER).then(|| Prefilter::from_hirs_prefix(kind, &self.hirs))?
    }
}

pub(super) fn too_large() -> Failure {
    Failure::GaveUp("the automaton is larger than its size limit".into())
}

/// Only a count or many wide classes can take an NFA past a limit of megabytes.
pub(crate) fn may_be_large(patterns: &[&str]) -> bool {
    patterns.iter().map(|pattern| pattern.len()).sum::<usize>() >= 32
        || patterns.iter().any(|pattern| pattern.contains('{'))
}

/// The parser's nesting limit is documented; any other error is a refusal.
pub(crate) fn syntax_failure(message: &str, patterns: &[&str]) -> Failure {
    let reason =
        message.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned();
    let may_be_deep = patterns.iter().any(|pattern| pattern.len() >= NEST_LIMIT as usize);
    let is_limit = reason.starts_with("exceed") && may_be_deep;
    if is_limit { Failure::GaveUp(reason) } else { Failure::Refused(reason) }
}

#[test]
fn the_limit_on_nesting_excuses_only_a_pattern_that_can_reach_it() {
    let failure = |depth: usize, limit| {
        let pattern = "(".repeat(depth) + &")".repeat(depth);
        let parsed = regex_syntax::ParserBuilder::new().nest_limit(limit).build().parse(&pattern);
        syntax_failure(&parsed.unwrap_err().to_string(), &[&pattern])
    };
    assert!(matches!(failure(251, 250), Failure::GaveUp(_)));
    assert!(matches!(failure(2, 1), Failure::Refused(_)));
}

#[test]
fn the_limit_on_size_excuses_only_a_pattern_that_can_reach_it() {
    let widest = r"\w".repeat(15);
    assert!(!may_be_large(&[&widest]) && may_be_large(&[r"\w{999}"]));
    let reversed = thompson::Config::new().which_captures(WhichCaptures::None).reverse(true);
    let nfa = thompson::Compiler::new().configure(reversed).build(&widest).unwrap();
    assert!(nfa.memory_usage() * 4 < NFA_SIZE_LIMIT);
}
