//! The one order of "simpler".

use super::letters;
use super::marks::marks;
use crate::case::{Arguments, Case, Operation, Options};

/// Nobody reads further into a haystack, so its later letters count only by their number.
const MOST_RANKED: usize = 1024;

/// Less is simpler. Fields count in the order that they stand.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight {
    searches: usize,
    operation_count: usize,
    marks: usize,
    operations: Vec<Operation>,
    /// What must be said beside the pattern and the haystack.
    settings: usize,
    pattern_length: usize,
    haystack_length: usize,
    letters: Vec<u32>,
    arguments: (Option<usize>, Arguments),
    /// A text that a tree also gives is the simpler for that.
    any_texts: usize,
    // The rest makes the order total.
    bounds: Vec<(usize, usize, bool)>,
    options: (bool, bool, bool, u8),
    modes: Vec<String>,
    tuning: Vec<String>,
}

impl Weight {
    pub(crate) fn of(case: &Case) -> Weight {
        let Options { case_insensitive, unicode, utf8, line_terminator } = case.options;
        let settings = [case_insensitive, !unicode, !utf8, line_terminator != b'\n'];
        let texts = || case.patterns.iter().map(|pattern| pattern.text());
        let mut ranks: Vec<_> = texts().flat_map(|text| text.chars().map(letters::rank)).collect();
        let pattern_length = ranks.len() + case.patterns.len();
        for search in &case.searches {
            let pieces = letters::split(&search.haystack).take(MOST_RANKED);
            ranks.extend(pieces.map(|(_, piece)| piece.rank()));
        }
        let bounds = case.searches.iter().map(|search| {
            let cut = search.haystack.len().saturating_sub(search.bounds.end);
            (search.bounds.start, cut, search.anchored)
        });
        let options = (case_insensitive, !unicode, !utf8, line_terminator);
        Weight {
            searches: case.searches.len(),
            operation_count: case.operations.len(),
            marks: marks(case).len(),
            operations: case.operations.clone(),
            settings: settings.into_iter().filter(|&set| set).count()
                + case
                    .patterns
                    .iter()
                    .filter(|it| it.is_any_text() && it.without_flags().is_some())
                    .count(),
            pattern_length,
            haystack_length: case.searches.iter().map(|search| search.haystack.len()).sum(),
            letters: ranks,
            arguments: (case.arguments.template.as_ref().map(String::len), case.arguments.clone()),
            any_texts: case.patterns.iter().filter(|it| it.is_any_text()).count(),
            bounds: bounds.collect(),
            options,
            modes: case.modes.clone(),
            tuning: case.tuning.clone(),
        }
    }
}
