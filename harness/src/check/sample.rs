//! The smallest cases that were left undecided, so that a reader can see what a reason stands for.

use std::collections::BTreeMap;

use rederive_oracle::search::Span;
use serde::{Deserialize, Serialize};

use super::Meaning;
use super::tally::MOST_REASONS;
use crate::case::{Arguments, Case, Options, Search};
use crate::engine::EngineInfo;
use crate::escape;
use crate::pattern::Pattern;

const EACH_REASON: usize = 3;
/// A longer one tells a reader nothing, and would stay in memory for the rest of a campaign.
const LONGEST_HAYSTACK: usize = 1 << 12;

/// One search of a case. The haystack is written as `--unescape` reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sample {
    pub(crate) patterns: Vec<String>,
    /// The syntax of the patterns, and the flags beside them.
    pub(crate) syntax: (String, String),
    pub(crate) haystack: String,
    bounds: (usize, usize),
    anchored: bool,
    options: Options,
    modes: Vec<String>,
    tuning: Vec<String>,
    #[serde(flatten)]
    arguments: Arguments,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) any_text: bool,
    /// What `--dialect` was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) dialect: Option<String>,
    /// The patterns, until an engine spells them, unless they are in Rust's syntax.
    #[serde(skip)]
    unspelled: Vec<Pattern>,
}

impl Sample {
    pub(crate) fn of(case: &Case, search: &Search) -> Self {
        let odd = case.patterns.iter().find(|pattern| !pattern.is_rusts());
        let (syntax, flags) = odd.map_or(("rust", ""), |it| (it.syntax(), it.flags()));
        Self {
            syntax: (syntax.to_owned(), flags.to_owned()),
            patterns: case.patterns.iter().map(|pattern| pattern.text().to_owned()).collect(),
            haystack: escape::haystack(&search.haystack),
            bounds: (search.bounds.start, search.bounds.end),
            anchored: search.anchored,
            options: case.options,
            modes: case.modes.clone(),
            tuning: case.tuning.clone(),
            arguments: case.arguments.clone(),
            any_text: case.patterns.iter().any(Pattern::is_any_text),
            dialect: None,
            unspelled: odd.map_or(Vec::new(), |_| case.patterns.clone()),
        }
    }

    /// The first search of `case`, as a command must give it to `engine`.
    pub(crate) fn put_to(case: &Case, engine: &EngineInfo) -> Self {
        let mut sample = Sample::of(case, &case.searches[0]);
        sample.spell_for(engine);
        sample
    }

    /// A generated pattern with look-around has a text that no `--syntax` reads.
    fn spell_for(&mut self, engine: &EngineInfo) {
        self.dialect.clone_from(&engine.dialect_flag);
        let case = Case { patterns: std::mem::take(&mut self.unspelled), ..self.setting() };
        if let Ok(meaning) = Meaning::of(&case, &engine.dialect)
            && !case.patterns.is_empty()
        {
            let flags = meaning.flags().to_owned() + &meaning.dialect().letters_of_modes();
            self.syntax = ("native".to_owned(), flags);
            self.patterns = meaning.texts().map(str::to_owned).collect();
        }
    }

    /// The case without its patterns.
    pub(crate) fn setting(&self) -> Case {
        let search = Search {
            bounds: Span { start: self.bounds.0, end: self.bounds.1 },
            anchored: self.anchored,
            ..Search::new(escape::unescape(&self.haystack))
        };
        Case {
            patterns: Vec::new(),
            options: self.options,
            modes: self.modes.clone(),
            tuning: self.tuning.clone(),
            searches: vec![search],
            operations: Vec::new(),
            arguments: self.arguments.clone(),
            asking: Default::default(),
        }
    }

    fn size(&self) -> (usize, &[String], &str) {
        let length = self.patterns.iter().map(String::len).sum::<usize>() + self.haystack.len();
        (length, &self.patterns, &self.haystack)
    }
}

/// By reason, the smallest first, and no two with the same patterns.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Samples(BTreeMap<String, Vec<Sample>>);

impl Samples {
    pub(super) fn note(&mut self, reason: &str, case: &Case, search: usize) {
        let search = case.searches.get(search);
        if let Some(search) = search.filter(|it| it.haystack.len() <= LONGEST_HAYSTACK) {
            self.insert(reason, Sample::of(case, search));
        }
    }

    fn insert(&mut self, reason: &str, sample: Sample) {
        if self.0.len() >= MOST_REASONS && !self.0.contains_key(reason) {
            return;
        }
        let kept = self.0.entry(reason.to_owned()).or_default();
        if kept.iter().any(|old| old.patterns == sample.patterns && old.size() <= sample.size()) {
            return;
        }
        kept.retain(|old| old.patterns != sample.patterns);
        kept.insert(kept.partition_point(|old| old.size() < sample.size()), sample);
        kept.truncate(EACH_REASON);
    }

    /// The same cases, as a command must give them to `engine`.
    pub(crate) fn put_to(mut self, engine: &EngineInfo) -> Self {
        for kept in self.0.values_mut() {
            kept.iter_mut().for_each(|sample| sample.spell_for(engine));
            kept.sort_by(|one, other| one.size().cmp(&other.size()));
        }
        self
    }

    pub(crate) fn add(&mut self, other: &Samples) {
        for (reason, samples) in &other.0 {
            samples.iter().for_each(|sample| self.insert(reason, sample.clone()));
        }
    }

    pub(crate) fn of(&self, reason: &str) -> &[Sample] {
        self.0.get(reason).map_or(&[], Vec::as_slice)
    }
}
