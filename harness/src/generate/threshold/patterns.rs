//! Large patterns. Each function takes the size, and choice 0 is a shape that every dialect has.

use super::{Choices, SMALL, Sketch};
use crate::case::Operation::{Captures, CapturesAll, IsMatch, Which};
use crate::generate::sweep::written;

/// `x…{n}y`, with one iteration too few, just enough, and one too many.
pub(super) fn count(c: &mut impl Choices, n: usize) -> Sketch {
    let narrow = [("a", "a"), ("[ab]", "b"), ("é", "é"), ("[a-c]", "c")];
    let wide = [(".", "a"), ("(?:ab)", "ab"), ("(a)", "a"), ("(?:a|bc)", "bc"), ("[^xy]", "é")];
    let bodies = if n > 1025 || c.below(2) == 0 { &narrow[..] } else { &wide };
    let (body, unit) = c.pick(bodies);
    let (min, max) = match c.below(7) {
        0 | 1 => (n, Some(n)),
        2 => (n, None),
        3 => (0, Some(n)),
        4 => (1, Some(n)),
        5 => (n / 2, Some(n)),
        _ => (n - 1, Some(n)),
    };
    let bounds = match max {
        Some(max) if max == min => format!("{{{min}}}"),
        Some(max) => format!("{{{min},{max}}}"),
        None => format!("{{{min},}}"),
    };
    let lazy = if c.chance(1, 4) { "?" } else { "" };
    // Only the first letter can start a match, or a search would take quadratic time.
    let (open, close) = match c.below(if n > SMALL { 3 } else { 5 }) {
        0 => ("x", "y"),
        1 => ("x", ""),
        2 => ("^x", "y$"),
        3 => ("", "y"),
        _ => ("", ""),
    };
    let mut lengths = vec![n, n + 1, n - 1];
    lengths.extend([min, min.saturating_sub(1)].into_iter().filter(|_| min + 1 < n && n <= SMALL));
    let haystacks = lengths.into_iter().map(|length| format!("x{}y", unit.repeat(length)));
    Sketch::new(format!("{open}{body}{bounds}{lazy}{close}"), haystacks.collect())
}

/// A word for each number, of which none starts another.
fn word(style: usize, mut number: usize) -> String {
    let (first, base, length) = match style {
        0 => ('a', 20, 3),
        1 => ('a', 2, 13),
        2 => ('α', 17, 4),
        _ => ('一', 5000, 1),
    };
    let letter = |_| {
        let digit = (number % base) as u32;
        number /= base;
        char::from_u32(u32::from(first) + digit).unwrap_or(first)
    };
    (0..length).map(letter).collect()
}

/// The last of `n` words, the one before, the first, one in the middle, and one past the last.
fn far_words(c: &mut impl Choices, style: usize, n: usize, end: &str) -> Vec<String> {
    let numbers = [n - 1, n - 2, 0, c.below(n), n];
    numbers.map(|number| format!("{}{}{end}", c.pick(&["", "-"]), word(style, number))).into()
}

pub(super) fn branches(c: &mut impl Choices, n: usize) -> Sketch {
    let style = c.pick(&[0, 0, 0, 2, 3, usize::from(n <= SMALL)]);
    let (open, close, end) = match c.below(if n <= SMALL { 6 } else { 5 }) {
        0..=2 => ("", "", ""),
        3 => ("", "[0-9]", "7"),
        4 => ("", "z*", "zz"),
        _ => ("(", ")", ""),
    };
    let all: Vec<_> = (0..n).map(|it| format!("{open}{}{close}", word(style, it))).collect();
    let (before, after) = c.pick(&[("", ""), ("", ""), ("(?:", ")$"), ("(", ")"), ("-?(?:", ")+")]);
    let mut haystacks = far_words(c, style, n, end);
    if n <= SMALL / 4 {
        haystacks.push((0..n).map(|number| format!("{}{end} ", word(style, number))).collect());
    }
    Sketch::new(format!("{before}{}{after}", all.join("|")), haystacks)
}

pub(super) fn groups(c: &mut impl Choices, n: usize) -> Sketch {
    let (is_named, form) = (c.chance(1, 5), c.below(4));
    let (mut pattern, mut member) = (String::from("x"), String::from("x"));
    for number in 0..n {
        let letter = char::from(b'a' + (number % 20) as u8);
        let name = if is_named { format!("?P<g{number}>") } else { String::new() };
        // An optional group has a letter that its neighbours lack, so nothing backtracks far.
        let is_optional = form == 3 && number % 7 == 3;
        pattern += &match form {
            2 => format!("({name}[{letter}z])"),
            _ if is_optional => format!("({name}{letter})?"),
            _ => format!("({name}{letter})"),
        };
        member.extend((!is_optional || c.chance(1, 2)).then_some(letter));
    }
    let cut = member[..member.len() - 1].to_owned();
    let haystacks = vec![format!("-{member}-"), cut];
    Sketch { operations: &[Captures, CapturesAll], ..Sketch::new(pattern, haystacks) }
}

pub(super) fn literal(c: &mut impl Choices, n: usize) -> Sketch {
    let alphabet =
        c.pick(&[&['a', 'b', 'c'][..], &['a', 'b', 'c', 'd', 'e'], &['a', 'é', '中', '😀']]);
    let is_periodic = n <= SMALL && c.chance(1, 4);
    let mut letters: Vec<_> =
        (0..n).map(|at| if is_periodic { alphabet[at % 2] } else { c.pick(alphabet) }).collect();
    if !is_periodic {
        letters[0] = 'x';
    }
    let text = String::from_iter(&letters);
    let (before, after) = c.pick(&[
        ("", ""),
        ("", ""),
        ("(?i)", ""),
        ("[0-9]", ""),
        ("", "[0-9]"),
        ("[0-9]+", "[0-9]"),
    ]);
    let mut haystacks = vec![format!("-1{text}2")];
    // Not every dialect folds é, so this one may be a near miss.
    haystacks.extend((before == "(?i)").then(|| format!("-1{}2", text.to_uppercase())));
    for at in [n - 1, c.below(n), 0] {
        let spoiled = letters.iter().enumerate().map(|(it, &own)| if it == at { 'z' } else { own });
        haystacks.push(format!("1{}2", String::from_iter(spoiled)));
    }
    Sketch::new(format!("{before}{text}{after}"), haystacks)
}

/// `n` levels as the parser counts them, where a group and what it holds may count as two.
pub(super) fn nesting(c: &mut impl Choices, n: usize) -> Sketch {
    let (open, close, before, after, levels) = c.pick(&[
        ("(?:", ")", "", "", 1),
        ("(", ")", "", "", 1),
        ("(?:b", ")", "b", "", 2),
        ("(", "b)", "", "b", 2),
        ("(?:b|", ")", "", "", 2),
        ("(?:b", ")?", "b", "", 3),
        ("[", "]", "", "", 1),
    ]);
    let depth = n.min(249 / levels);
    let member = format!("{}a{}", before.repeat(depth), after.repeat(depth));
    let haystacks = vec![member.clone(), format!("-{member}-"), member.replace('a', "c")];
    Sketch::new(format!("{}a{}", open.repeat(depth), close.repeat(depth)), haystacks)
}

/// A class of `n` items with gaps between them.
pub(super) fn class(c: &mut impl Choices, n: usize) -> Sketch {
    let (first, width) = (c.pick(&[0x4E00, 0x100, 0x2_0000, 0x23]), c.below(2) as u32);
    let letter = |item: usize, offset: u32| {
        char::from_u32(first + item as u32 * (width + 2) + offset).unwrap_or('a')
    };
    let item = |item| match width {
        0 => written(letter(item, 0)),
        _ => format!("{}-{}", written(letter(item, 0)), written(letter(item, width))),
    };
    let mut items: Vec<_> = (0..n).map(item).collect();
    if c.chance(1, 3) {
        items.reverse();
    }
    let members = (0..n).flat_map(|it| (0..=width).map(move |offset| letter(it, offset)));
    let gaps = (0..=n).map(|item| letter(item, width + 1));
    let haystacks = vec![letter(n - 1, width).into(), members.collect(), gaps.collect()];
    let negation = if c.chance(1, 4) { "^" } else { "" };
    Sketch::new(format!("[{negation}{}]+", items.concat()), haystacks)
}

/// `n` patterns that are compiled together.
pub(super) fn set(c: &mut impl Choices, n: usize) -> Sketch {
    let (style, (close, end)) =
        (c.pick(&[0, 0, 2, 3]), c.pick(&[("", ""), ("[0-9]", "7"), ("$", "")]));
    let mut haystacks = far_words(c, style, n, end);
    haystacks.push([0, n / 2, n - 1].map(|number| word(style, number) + end).join(" "));
    let patterns = (0..n).map(|number| word(style, number) + close).collect();
    Sketch { patterns, haystacks, operations: &[Which, IsMatch, Captures] }
}

/// A look-behind over `n` letters, and haystacks with one too few and one too many.
pub(super) fn look_behind(c: &mut impl Choices, n: usize) -> Sketch {
    let (body, unit) = c.pick(&[("a", "a"), ("[ab]", "b"), ("é", "é"), ("[^x]", "😀")]);
    let inside = match c.below(4) {
        2 if n <= 1025 => unit.repeat(n),
        3 if n <= SMALL => format!("{body}{{1,{n}}}"),
        _ => format!("{body}{{{n}}}"),
    };
    // A letter before it keeps it from being tried at each offset.
    let pattern = match c.below(if n <= SMALL { 4 } else { 3 }) {
        0 | 1 => format!("y(?<=x{inside}y)"),
        2 => format!("y(?<!x{inside}y)"),
        _ => format!("(?<=x{inside})y"),
    };
    Sketch::new(pattern, [n, n - 1, n + 1].map(|it| format!("x{}y", unit.repeat(it))).into())
}

/// A reference to the last of `n` groups, which alone holds its letter.
pub(super) fn far_reference(c: &mut impl Choices, n: usize) -> Sketch {
    let (earlier, last) = c.pick(&[("(a)", "(b)"), ("(a)", "([bc])"), ("([ab])", "(b)")]);
    let pattern = format!(r"x{}{last}\g{{{n}}}", earlier.repeat(n - 1));
    Sketch::new(pattern, ["b", "a", ""].map(|end| format!("x{}b{end}", "a".repeat(n - 1))).into())
}
