//! Small patterns on large haystacks. Each function takes the size.

use super::{Choices, SMALL, Sketch};
use crate::case::Operation::{CapturesAll, FindAll, Replace, ReplaceLiteral, Split};

/// Past this many bytes, one haystack for a pattern is all that there is time for.
const HUGE: usize = 1 << 15;

/// `length` bytes of `filler`, made up with `-` where it does not fit.
fn filled(filler: &str, length: usize) -> String {
    "-".repeat(length % filler.len()) + &filler.repeat(length / filler.len())
}

/// A match that starts about `n` bytes into the haystack, one that ends there, and none.
pub(super) fn distance(c: &mut impl Choices, n: usize) -> Sketch {
    let (pattern, member) = c.pick(&[
        ("ab", "ab"),
        ("a", "a"),
        ("(a)(b+)", "abb"),
        ("[ab]c", "bc"),
        ("ab|cd", "cd"),
        ("(?i)ab", "AB"),
        ("ab$", "ab"),
        (r"\bab\b", "ab"),
        ("[0-9]+b", "12b"),
        ("(?m)^ab", "\nab"),
        ("é+", "éé"),
        ("$", ""),
    ]);
    let filler = c.pick(&["-", "-", " ", "z-", "a-", "×", "😀", "-\n"]);
    let filler = if pattern == "a" && filler == "a-" { "-" } else { filler };
    let mut haystacks = vec![filled(filler, n) + member];
    if n <= HUGE {
        haystacks.push(filled(filler, n - member.len()) + member);
        haystacks.push(filled(filler, n - 1) + member + filler);
        haystacks.push(format!("{member}{}{member}", filled(filler, n)));
        haystacks.push(filled(filler, n));
    }
    Sketch::new(pattern.to_owned(), haystacks)
}

/// One match of about `n` bytes.
pub(super) fn run(c: &mut impl Choices, n: usize) -> Sketch {
    let single = [
        ("xa+", "a"),
        ("a+", "a"),
        ("xa*y", "a"),
        ("x(a+)(y)", "a"),
        ("x[^y]*y", "é"),
        ("x.*?y", "a"),
        ("x.*y", "b"),
        ("^x[a-c]+y$", "abc"),
    ];
    // Backtrackers take stack for each iteration of these.
    let grouped = [("x(?:ab)+y", "ab"), ("x(a|b)*y", "ab"), ("x(?:a|bc)+?y", "abc")];
    let shapes = if n > 4097 || c.below(3) < 2 { &single[..] } else { &grouped };
    let (pattern, unit) = c.pick(shapes);
    let body = unit.repeat(n.div_ceil(unit.len()));
    let mut haystacks = vec![format!("x{body}y")];
    if n <= HUGE {
        haystacks.push(format!("-x{body}"));
    }
    Sketch::new(pattern.to_owned(), haystacks)
}

/// `n` matches in one haystack.
pub(super) fn matches(c: &mut impl Choices, n: usize) -> Sketch {
    let (pattern, unit) = c.pick(&[
        ("a", "a"),
        ("a", "a-"),
        ("(a)|b", "b"),
        ("[aé]+", "é "),
        ("a*", "-"),
        ("(?m)^", "\n"),
    ]);
    let mut haystacks = vec![unit.repeat(n)];
    haystacks.extend((n <= SMALL).then(|| unit.repeat(n - 1)));
    let operations = &[FindAll, CapturesAll, Split, Replace, ReplaceLiteral];
    Sketch { operations, ..Sketch::new(pattern.to_owned(), haystacks) }
}

/// A reference to a group of `n` letters, and a copy that differs only in the last of them.
pub(super) fn long_reference(c: &mut impl Choices, n: usize) -> Sketch {
    let (flags, letter, again) = c.pick(&[("", "a", "a"), ("(?i)", "a", "A"), ("", "é", "é")]);
    let (group, most) = (letter.repeat(n), again.repeat(n - 1));
    let haystacks = [again, "b"].map(|last| format!("x{group}-{most}{last}y"));
    Sketch::new(format!(r"{flags}x({letter}+)-\1"), haystacks.into())
}
