//! Shorter and plainer haystacks.

use std::ops::Range;

use super::letters::{self, Piece, splice};
use super::{Candidates, stretches};
use crate::case::{Case, Search};

/// Passes that try something at every place leave longer haystacks alone.
const SHORT: usize = 24;

fn with_search(case: &Case, index: usize, search: Search) -> Case {
    let mut case = case.clone();
    case.searches[index] = search;
    case
}

fn places(search: &Search) -> Vec<Range<usize>> {
    letters::split(&search.haystack).map(|(range, _)| range).collect()
}

/// Each haystack with a stretch of it cut out.
pub(super) fn shorter(case: &Case) -> Candidates<'_> {
    Box::new(case.searches.iter().enumerate().flat_map(move |(index, search)| {
        let places = places(search);
        let cuts = std::iter::once(0..places.len()).chain(stretches(places.len()));
        cuts.filter(|cut| !cut.is_empty()).map(move |cut| {
            let bytes = places[cut.start].start..places[cut.end - 1].end;
            with_search(case, index, splice(search, bytes, &[]))
        })
    }))
}

/// The last haystack with one piece replaced by a plainer one, or its bounds a piece wider.
pub(super) fn plainer(case: &Case) -> Candidates<'_> {
    let Some(search) = case.searches.last() else { return Box::new(std::iter::empty()) };
    let used = letters::in_case(case);
    let replaced = letters::split(&search.haystack).take(SHORT).flat_map(move |(range, piece)| {
        let stand_ins = match piece {
            Piece::Letter(letter) => letters::stand_ins(letter, &used),
            Piece::Byte(_) => letters::stand_ins(char::MAX, &used),
        };
        let bytes = matches!(piece, Piece::Byte(_)).then_some([0xFF, 0xC3, 0x80].map(Piece::Byte));
        let pieces = stand_ins.into_iter().map(Piece::Letter).chain(bytes.into_iter().flatten());
        pieces.map(move |new| splice(search, range.clone(), &new.bytes()))
    });
    let widened = places(search).into_iter().filter_map(move |place| {
        let mut wider = search.clone();
        if place.end == search.bounds.start {
            wider.bounds.start = place.start;
        } else if place.start == search.bounds.end {
            wider.bounds.end = place.end;
        }
        (wider != *search).then_some(wider)
    });
    // A wide letter may be there only for its number of bytes.
    let is_wide = !search.haystack.is_ascii();
    let narrow = is_wide.then(|| letters::stand_ins('\x7F', &letters::in_case(case)));
    let narrowed = narrow.into_iter().flatten().map(|letter| {
        let ascii = |&byte: &u8| if byte.is_ascii() { byte } else { letter as u8 };
        Search { haystack: search.haystack.iter().map(ascii).collect(), ..search.clone() }
    });
    let last = case.searches.len() - 1;
    Box::new(
        widened.chain(replaced).chain(narrowed).map(move |search| with_search(case, last, search)),
    )
}

/// What is left of the haystack from each place on.
pub(super) fn suffixes(_: &Case, search: &Search) -> Vec<Search> {
    let cut = |place: Range<usize>| splice(search, 0..place.end, &[]);
    places(search).into_iter().take(SHORT).map(cut).collect()
}

/// The haystack with one or two pieces lost, or with one replaced by another letter of the case.
/// A long one is also cut to a part of its length.
pub(super) fn neighbours(case: &Case, search: &Search) -> Vec<Search> {
    let without_one = |search: &Search| -> Vec<Search> {
        places(search).into_iter().take(SHORT).map(|place| splice(search, place, &[])).collect()
    };
    let mut all = without_one(search);
    if all.len() == SHORT {
        // What is left when the pattern loses an outer count.
        let (places, end) = (places(search), search.haystack.len());
        let part = |parts: usize| splice(search, places[places.len() / parts].start..end, &[]);
        all.extend((2..=5).map(part));
    }
    if all.len() <= 8 {
        all.extend(all.iter().flat_map(without_one).collect::<Vec<_>>());
        for letter in letters::in_case(case).into_iter().take(4).map(Piece::Letter) {
            all.extend(
                places(search).into_iter().map(|place| splice(search, place, &letter.bytes())),
            );
        }
    }
    all.sort_by(|a, b| (a.haystack.len(), &a.haystack).cmp(&(b.haystack.len(), &b.haystack)));
    all.dedup();
    all
}
