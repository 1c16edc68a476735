//! Haystacks and letters that cannot be read as they stand.

use super::words::count;
use crate::escape;

/// A haystack of more bytes than this is abridged.
const LONG: usize = 100;
/// The bytes kept either side of a place that matters.
const CONTEXT: usize = 12;
const MOST_LETTERS: usize = 8;

pub(crate) fn is_long(haystack: &[u8]) -> bool {
    haystack.len() > LONG
}

/// The haystack in quotes. Of a long one, only its ends and what lies around `offsets`.
pub(crate) fn quoted(haystack: &[u8], offsets: &[usize]) -> String {
    let quote = |bytes| format!("\"{}\"", escape::haystack(bytes));
    if !is_long(haystack) {
        return quote(haystack);
    }
    let letter_start = |offset: usize| {
        let is_start = |at: &usize| haystack.get(*at).is_none_or(|byte| byte & 0xC0 != 0x80);
        let offset = offset.min(haystack.len());
        (offset.saturating_sub(3)..=offset).rev().find(is_start).unwrap_or(offset)
    };
    let mut places = [offsets, &[0, haystack.len()]].concat();
    places.sort_unstable();
    let mut kept: Vec<std::ops::Range<usize>> = Vec::new();
    for place in places {
        let [start, end] =
            [place.saturating_sub(CONTEXT), place.saturating_add(CONTEXT)].map(letter_start);
        match kept.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => kept.push(start..end),
        }
    }
    let parts: Vec<_> = kept.into_iter().map(|range| quote(&haystack[range])).collect();
    format!("{} ({})", parts.join(" … "), count(haystack.len() as u64, "byte"))
}

/// The code point of each letter past ASCII, since many look like another or like nothing.
pub(crate) fn code_points<'t>(texts: impl Iterator<Item = &'t [u8]>) -> String {
    let all = texts.flat_map(<[u8]>::utf8_chunks).flat_map(|chunk| chunk.valid().chars());
    let mut letters = Vec::new();
    for letter in all.filter(|letter| !letter.is_ascii()) {
        if letters.len() <= MOST_LETTERS && !letters.contains(&letter) {
            letters.push(letter);
        }
    }
    let name = |letter: &char| {
        let shown = escape::haystack(letter.to_string().as_bytes());
        format!("{shown} is U+{:04X}", u32::from(*letter))
    };
    let mut names: Vec<_> = letters.iter().take(MOST_LETTERS).map(name).collect();
    names.extend((letters.len() > MOST_LETTERS).then(|| "…".to_owned()));
    names.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_haystack_keeps_its_ends_and_the_disputed_place() {
        let text = format!("<{0}X{0}>", "é".repeat(600));
        let shown = r#""<ééééé" … "ééééééXééééé" … "éééééé>" (2,403 bytes)"#;
        assert_eq!(quoted(text.as_bytes(), &[1201, usize::MAX]), shown);
    }

    #[test]
    fn the_kelvin_sign_is_told_from_k() {
        let texts = ["K\u{212A}", "\u{212A}\u{200B}"].map(str::as_bytes);
        assert_eq!(code_points(texts.into_iter()), "\u{212A} is U+212A, \\xE2\\x80\\x8B is U+200B");
    }
}
