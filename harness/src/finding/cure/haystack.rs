//! Rewrites of the search.

use rederive_oracle::search::Span;

use super::{edit, padding};
use crate::case::{Case, Search};
use crate::dialect::Dialect;
use crate::pattern::tree::{
    Assertion, Bracket, ClassItem, ClassSet, Flag, FlagChange, GroupKind, Literal, Node,
};

/// The offset of each letter and each stray byte.
pub(super) fn letter_starts(haystack: &[u8]) -> Vec<usize> {
    let (mut starts, mut at) = (Vec::new(), 0);
    for chunk in haystack.utf8_chunks() {
        starts.extend(chunk.valid().char_indices().map(|(offset, _)| at + offset));
        at += chunk.valid().len();
        starts.extend(at..at + chunk.invalid().len());
        at += chunk.invalid().len();
    }
    starts
}

/// Every letter but the printable ones of ASCII becomes one of those, in literals too. Which
/// stand-ins keep the answer depends on the pattern, and so does whether line ends must stay.
pub(super) fn plain(case: &Case, _: &Dialect) -> Vec<Case> {
    let variant = |stand_ins: &[u8; 4], keeps_controls: bool| {
        let is_plain = |byte: u8| byte.is_ascii() && (keeps_controls || !byte.is_ascii_control());
        let mut met: Vec<Vec<u8>> = Vec::new();
        let mut stand_in = |letter: &[u8]| {
            if is_plain(letter[0]) {
                return letter[0];
            }
            let place = met.iter().position(|known| known == letter).unwrap_or(met.len());
            met.extend((place == met.len()).then(|| letter.to_vec()));
            stand_ins[place % stand_ins.len()]
        };
        let mut plain = case.clone();
        for Search { haystack, bounds, .. } in &mut plain.searches {
            let starts = letter_starts(haystack);
            let ends = starts.iter().skip(1).copied().chain([haystack.len()]);
            let letters = |offset| starts.partition_point(|&start| start < offset);
            *bounds = Span::new(letters(bounds.start), letters(bounds.end));
            *haystack =
                starts.iter().zip(ends).map(|(&at, end)| stand_in(&haystack[at..end])).collect();
        }
        let respelled = edit::trees(&plain, |tree| {
            edit::literals(tree, &mut |literal, ends_range| {
                if !ends_range {
                    literal.letter = stand_in(literal.letter.to_string().as_bytes()).into();
                }
            });
        });
        respelled.into_iter().next().unwrap_or(plain)
    };
    let mut cases = Vec::new();
    for keeps_controls in [false, true] {
        for plain in [b"wxyz", b"%@;,", b"~`{}", b" %@;"].map(|it| variant(it, keeps_controls)) {
            cases.extend((!cases.contains(&plain)).then_some(plain));
        }
    }
    cases
}

/// Each letter past U+FFFF becomes one that UTF-16 has a single unit for, in literals too. There is
/// a case for each of several categories, and one in which each letter keeps its own.
pub(super) fn narrow(case: &Case, _: &Dialect) -> Vec<Case> {
    let variant = |stand_in: Option<char>| {
        let narrow = |letter: char| match stand_in {
            _ if letter.len_utf16() == 1 => letter,
            Some(stand_in) => stand_in,
            None if letter.is_uppercase() => 'Ѝ',
            None if letter.is_lowercase() => 'ѝ',
            None if letter.is_alphabetic() => '中',
            None if letter.is_numeric() => '٣',
            None => '☃',
        };
        let mut narrowed = case.clone();
        for Search { haystack, bounds, .. } in &mut narrowed.searches {
            let text = |end: usize| {
                Some(
                    str::from_utf8(haystack.get(..end)?)
                        .ok()?
                        .chars()
                        .map(narrow)
                        .collect::<String>(),
                )
            };
            *bounds = Span::new(text(bounds.start)?.len(), text(bounds.end)?.len());
            *haystack = text(haystack.len())?.into_bytes();
        }
        let respelled = edit::trees(&narrowed, |tree| {
            edit::literals(tree, &mut |literal, ends_range| {
                literal.letter = if ends_range { literal.letter } else { narrow(literal.letter) };
            });
        });
        Some(respelled.into_iter().next().unwrap_or(narrowed))
    };
    "中ѝЍ٣☃¿\u{301}\u{200E}\u{E000}\u{FFFF}"
        .chars()
        .map(Some)
        .chain([None])
        .filter_map(variant)
        .collect()
}

/// Each stray byte becomes one that is part of no letter, in literals too. There are two to try,
/// since the pattern may have a branch for one. A stray first byte may also be that of a whole letter
/// which the pattern reads by bytes, so further tries leave those alone.
pub(super) fn spoil(case: &Case, _: &Dialect) -> Vec<Case> {
    let tries = [(0xFF, 0xFE), (0xFF, 0xFF), (0xBF, 0xFE), (0xBF, 0xFF)];
    let mut cases = Vec::new();
    for spoilt in tries.into_iter().flat_map(|(highest, byte)| spoil_with(case, highest, byte)) {
        // Without a stray first byte the further tries are the same again, and each costs a search.
        if !cases.contains(&spoilt) {
            cases.push(spoilt);
        }
    }
    cases
}

fn spoil_with(case: &Case, highest: u8, byte: u8) -> Vec<Case> {
    let spoil = |&stray: &u8| if stray <= highest { byte } else { stray };
    let (mut spoilt, mut strays) = (case.clone(), Vec::new());
    for Search { haystack, .. } in &mut spoilt.searches {
        let invalid = haystack.utf8_chunks().flat_map(|it| it.invalid());
        strays.extend(invalid.filter(|&&it| it <= highest).map(|&it| char::from(it)));
        let chunks = haystack.utf8_chunks();
        *haystack = chunks
            .flat_map(|it| it.valid().bytes().chain(it.invalid().iter().map(spoil)))
            .collect();
    }
    let respelled = edit::trees(&spoilt, |tree| {
        edit::literals(tree, &mut |literal, _| {
            if strays.contains(&literal.letter) {
                literal.letter = byte.into();
            }
        });
    });
    [vec![spoilt], respelled].concat()
}

/// Lines end in `\n` again: with the haystack as it is, with the two bytes swapped in it, with each
/// dot spelled out, and with each `$` at the end of the haystack only.
pub(super) fn usual_line_ends(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut usual = case.clone();
    let own = std::mem::replace(&mut usual.options.line_terminator, b'\n');
    let mut swapped = usual.clone();
    for byte in swapped.searches.iter_mut().flat_map(|search| &mut search.haystack) {
        *byte = match *byte {
            b'\n' => own,
            other if other == own => b'\n',
            other => other,
        };
    }
    // A dot must still stop where it did, and a word assertion still see a word letter.
    let mut undotted = edit::trees(&usual, |tree| {
        tree.walk_mut(&mut |node| {
            if *node == Node::Dot {
                let set = ClassSet::Union(vec![ClassItem::Literal(Literal::plain(own.into()))]);
                let keeps_case = FlagChange { on: Vec::new(), off: vec![Flag::IgnoreCase] };
                let class = Node::Bracket(Bracket { negated: true, set });
                *node = Node::Group(GroupKind::Plain(keeps_case), Box::new(class));
            }
        });
    });
    // Under the flag `R`, a `^` needs the `\n` to stay where it is.
    undotted.extend(edit::trees(&usual, |tree| {
        tree.walk_mut(&mut |node| {
            if *node == Node::Assertion(Assertion::Dollar) {
                *node = Node::Assertion(Assertion::TextEnd);
            }
        });
    }));
    undotted.splice(0..0, [usual, swapped]);
    undotted
}

/// The haystack loses what lies outside the bounds. Where a word boundary must still see the letters
/// after them, those become others.
pub(super) fn cut(case: &Case, _: &Dialect) -> Vec<Case> {
    let mut cut = case.clone();
    for search in &mut cut.searches {
        let inside =
            search.haystack.get(search.bounds.start..search.bounds.end).unwrap_or_default();
        *search = Search { anchored: search.anchored, ..Search::new(inside) };
    }
    let mut masked = case.clone();
    for search in &mut masked.searches {
        let after = search.haystack.iter_mut().skip(search.bounds.end);
        after.filter(|byte| byte.is_ascii_alphanumeric()).for_each(|byte| *byte = b'_');
    }
    vec![cut, masked]
}

/// An anchored search becomes a plain one for `\A` and the pattern.
pub(super) fn anchor_in_pattern(case: &Case, dialect: &Dialect) -> Vec<Case> {
    let mut free = cut(case, dialect).remove(0);
    if !free.searches.last_mut().is_some_and(|search| std::mem::take(&mut search.anchored)) {
        return Vec::new();
    }
    padding::wholes(&free, |tree| Node::Concat(vec![Node::Assertion(Assertion::TextStart), tree]))
}
