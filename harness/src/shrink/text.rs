//! Simpler texts: a pattern whose spelling is the point, and the template of a replacement.

use super::{Candidates, cuts};
use crate::case::Case;

pub(super) fn texts(case: &Case) -> Candidates<'_> {
    let patterns = case.patterns.iter().enumerate().filter(|(_, pattern)| pattern.is_any_text());
    let patterns = patterns.flat_map(move |(index, pattern)| {
        let edited = simpler(pattern.text()).filter_map(|text| pattern.with_text(&text));
        pattern.without_flags().into_iter().chain(edited).map(move |new| {
            let mut candidate = case.clone();
            candidate.patterns[index] = new;
            candidate
        })
    });
    let with = |template: Option<String>, limit| {
        let mut candidate = case.clone();
        (candidate.arguments.template, candidate.arguments.limit) = (template, limit);
        candidate
    };
    let (template, limit) = (&case.arguments.template, case.arguments.limit);
    let templates = template.iter().flat_map(|text| simpler(text).map(Some).chain([None]));
    let limits = (0..limit).map(move |less| with(template.clone(), less));
    Box::new(patterns.chain(templates.map(move |text| with(text, limit))).chain(limits))
}

/// `text` with a stretch cut out, with two characters cut out, or with a plainer character.
fn simpler(text: &str) -> impl Iterator<Item = String> + use<> {
    const MOST_FOR_PAIRS: usize = 16;
    let letters = Vec::from_iter(text.chars());
    let mut all = Vec::from_iter(cuts(&letters));
    for (at, &letter) in letters.iter().enumerate().take(4 * MOST_FOR_PAIRS) {
        let with = |new: &[char]| [&letters[..at], new, &letters[at + 1..]].concat();
        // Brackets go only together.
        for other in (at..letters.len() - 1).filter(|_| letters.len() <= MOST_FOR_PAIRS) {
            all.push(with(&[]));
            all.last_mut().map(|shorter| shorter.remove(other));
        }
        let plainer = if letter.is_ascii_digit() { ['1', '2'] } else { ['a', 'b'] };
        all.extend(plainer.map(|new| with(&[new])));
    }
    all.into_iter().map(String::from_iter)
}
