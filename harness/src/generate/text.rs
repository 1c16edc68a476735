//! Patterns as text: a valid one with a few of its tokens damaged, so that it may be invalid.

use super::{Choices, Swarm, draft_of};
use crate::case::{Case, Options};
use crate::pattern::syntax::Form;
use crate::pattern::tree::Flag;

/// A longer text is cut to so many tokens.
const MOST_TOKENS: usize = 48;

/// Pieces that some parser treats apart, by kind.
#[rustfmt::skip]
const ODD: &[&[&str]] = &[
    &["(", ")", "[", "]", "{", "}", "|", "*", "+", "?", "^", "$", "-", ",", "\\", "#", "&&", "--"],
    &["(?", "(?:", "(?<", "(?P", "(?P<", "(?#", "(?(", "(?-", "(?i", "(?)", "(?-)", "(?i-i)", "(*"],
    &["{1}", "{2,1}", "{,}", "{,2}", "{1,", "{}", "{-1}", "{ 1}", "{1, 2}", "{01}", "{1,2,3}"],
    &["[]", "[^]", "[b-a]", "[a-]", "[-a]", "[a-b-c]", r"[\d-a]", r"[a-\d]", "[[:a:]]", "[:alpha:]",
        "[[:alpha]]", "[[.a.]]", "[[=a=]]", "[[a]", r"[\b]", r"[\A]", r"[\1]"],
    &[r"\0", r"\1", r"\2", r"\8", r"\10", r"\18", r"\400", r"\g1", r"\g{-2}", r"\g<2>", r"\k<zz>",
        r"\k<1>", "(?2)", "(?-2)", "(?&zz)", "(?P=zz)", "(?(2)a)", "(?(zz)a)", "(?(1)a|b|c)"],
    &["(?<1>a)", "(?<>a)", "(?<a-b>a)", "(?<é>a)", "(?P<n>a)", "(?<n>a)", "(?'n'a)", "(?<n>a)(?<n>b)"],
    &[r"\x", r"\x1", r"\xg1", r"\x{}", r"\x{61", r"\x{g}", r"\x{D800}", r"\x{110000}", r"\u61", r"\u{61}",
        r"\uD800", r"\U00110000", r"\o{8}", r"\c", r"\c1", r"\cé", r"\é", r"\Q", r"\E", r"\N{"],
    &[r"\p", r"\p{", r"\p{}", r"\pX", r"\p{Nope}", r"\p{^L}", r"\p{ L }", r"\p{gc=}", r"\P{L"],
];

/// What a parser may skip, or must not.
const GAPS: [&str; 7] = [" ", " ", "\n", "\t", "#c\n", "(?#c)", "\u{2028}"];

/// A case that still lacks its searches. `None` if the dialect cannot spell the pattern.
pub(crate) fn draft(c: &mut impl Choices, swarm: &Swarm<'_>) -> Option<Case> {
    let (dialect, options) = (&swarm.scope.dialect, Options::default());
    let (text, mut flags) = dialect.spelling(&swarm.pattern(c), &options).ok()?;
    let mut tokens = tokens(&text);
    tokens.truncate(MOST_TOKENS);
    if c.chance(1, 4) {
        for _ in 0..c.between(1, 3) {
            let gap = c.pick(&GAPS);
            insert(c, &mut tokens, gap.to_owned());
        }
        let syntax = dialect.syntax();
        match syntax.flags.letter(Flag::Verbose).filter(|_| c.chance(3, 4)) {
            Some(letter) if syntax.has_any(&[Form::Flags, Form::FirstFlags]) => {
                tokens.insert(0, format!("(?{letter})"));
            }
            Some(letter) if syntax.flags_apart && dialect.has_all_constructs() => flags += letter,
            _ => {}
        }
    } else {
        (0..c.weighted(&[(5, 1), (2, 2), (1, 4)])).for_each(|_| damage(c, &mut tokens));
    }
    let pattern =
        dialect.parse_any(&tokens.concat(), &(flags + &dialect.letters_of_modes())).ok()?;
    Some(Case { options, ..draft_of(c, swarm, vec![pattern]) })
}

/// An escape, a count in braces, a group's opener, or else one character.
fn tokens(mut text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let through = |ends: &[char]| text.find(ends).filter(|&at| at < 24).map(|at| at + 1);
        let len = match (first, text.chars().nth(1)) {
            ('\\', Some(name)) if text[1 + name.len_utf8()..].starts_with('{') => through(&['}']),
            ('\\', Some(name)) => Some(1 + name.len_utf8()),
            ('{', _) => through(&['}']),
            ('(', Some('?' | '*')) => through(&[':', '=', '!', '>', '|', ')']),
            _ => None,
        };
        let (token, rest) = text.split_at(len.unwrap_or(first.len_utf8()));
        tokens.push(token.to_owned());
        text = rest;
    }
    tokens
}

/// Between two tokens, or now and then inside one.
fn insert(c: &mut impl Choices, tokens: &mut Vec<String>, new: String) {
    let at = c.below(tokens.len() + 1);
    match tokens.get_mut(at).filter(|_| c.chance(1, 4)) {
        Some(token) => token.insert_str(some_offset(c, token), &new),
        None => tokens.insert(at, new),
    }
}

fn some_offset(c: &mut impl Choices, token: &str) -> usize {
    (0..=c.below(token.len() + 1)).rfind(|&at| token.is_char_boundary(at)).unwrap_or(0)
}

fn damage(c: &mut impl Choices, tokens: &mut Vec<String>) {
    let at = c.below(tokens.len().max(1));
    match c.below(if tokens.is_empty() { 3 } else { 14 }) {
        0 | 1 | 11..=13 => {
            let kind = c.pick(ODD);
            let odd = c.pick(kind).to_owned();
            // At the end, a parser that is still inside it runs out of text.
            if c.chance(1, 3) { tokens.push(odd) } else { insert(c, tokens, odd) }
        }
        2 => {
            let (sign, letter) =
                (c.pick(&["\\", "\\", "(?"]), char::from(c.between(32, 126) as u8));
            insert(c, tokens, format!("{sign}{letter}"));
        }
        3 => drop(tokens.remove(at)),
        4 => tokens.insert(at, tokens[at].clone()),
        5 => {
            let other = if c.chance(1, 3) { c.below(tokens.len()) } else { at.saturating_sub(1) };
            tokens.swap(at, other);
        }
        6 | 7 => {
            let end = some_offset(c, &tokens[at]);
            tokens[at].truncate(end);
            tokens.truncate(if c.chance(1, 2) { at + 1 } else { tokens.len() });
        }
        8 if reverse_bounds(tokens, at) => {}
        8 => {
            let (low, high) = (c.below(2), c.between(2, 4));
            let [first, last] = [low, high].map(|it| char::from(b'a' + it as u8));
            let reversed = [format!("{first}{{{high},{low}}}"), format!("[{last}-{first}]")];
            tokens.insert(at, reversed[c.below(2)].clone());
        }
        // A number or a name then refers to something else, or to nothing.
        _ => {
            let is_long = |token: &&mut String| token.len() > 1;
            if let Some(token) = tokens[at..].iter_mut().find(is_long)
                && let Some(place) = token.rfind(|it: char| it.is_ascii_alphanumeric())
            {
                token.replace_range(place..=place, c.pick(&["0", "2", "9", "z", "", "-1", "10"]));
            }
        }
    }
}

/// Turns round the first range or count from `from` on, if there is one.
fn reverse_bounds(tokens: &mut [String], from: usize) -> bool {
    for at in (from..tokens.len()).chain(0..from) {
        let bounds =
            tokens[at].strip_prefix('{').and_then(|it| it.strip_suffix('}')?.split_once(','));
        if let Some((min, max)) = bounds {
            tokens[at] = format!("{{{max},{min}}}");
            return true;
        }
        if tokens[at] == "-" && (1..tokens.len() - 1).contains(&at) {
            tokens.swap(at - 1, at + 1);
            return true;
        }
    }
    false
}
