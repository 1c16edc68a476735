//! Every case pair in each place where a letter can stand, and every letter as a literal.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{Scope, Swept, case, has, is_fixed, keep_fixed, read, translated, written};
use crate::unicode::{self, case_variants};

const ORBITS_IN_A_CASE: usize = 24;
const LITERALS_IN_A_CASE: usize = 512;

/// The sets of letters that are cases of each other, a few sets for each case of the sweep.
///
/// Those of one case have one size, and lie far apart, so that a range around a letter of one does
/// not hide a fault in another.
static ORBITS: LazyLock<Vec<Vec<Vec<char>>>> = LazyLock::new(|| {
    let orbits = CASED.iter().map(|&letter| (letter, case_variants(letter)));
    let orbits: Vec<_> = orbits.filter(|(letter, orbit)| orbit[0] == *letter).collect();
    let mut parts = Vec::new();
    for size in (1..=orbits.iter().map(|it| it.1.len()).max().unwrap_or(0)).rev() {
        let alike: Vec<_> = orbits.iter().map(|it| &it.1).filter(|it| it.len() == size).collect();
        let count = alike.len().div_ceil(ORBITS_IN_A_CASE);
        let part = |first| alike[first..].iter().step_by(count).map(|&it| it.clone()).collect();
        parts.extend((0..count).map(part));
    }
    parts
});

/// With the letters that have a case in name only, such as İ, which an engine may wrongly fold.
static CASED: LazyLock<Vec<char>> = LazyLock::new(|| {
    let changing = unicode::lookup("CWCM").map(|(table, _)| table.letters());
    let all = unicode::FOLDING.letters().union(changing.unwrap_or(unicode::FOLDING.letters()));
    all.letters().filter_map(char::from_u32).collect()
});

/// Every assigned letter but those for private use, which the class sweep tries.
static ASSIGNED: LazyLock<Vec<char>> = LazyLock::new(|| {
    let private = unicode::lookup("Co").map(|(table, _)| table.letters());
    let letters = unicode::ASSIGNED.letters().letters();
    let public = letters.filter(|&letter| private.is_none_or(|set| !set.contains(letter)));
    public.filter_map(char::from_u32).collect()
});

/// Where the letters stand in a pattern with the `i` flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) enum Form {
    Literal,
    Class,
    Range,
    Branch,
    NegatedClass,
    /// In a group of the match, and not in the pattern.
    Reference,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::generate) enum LetterSweep {
    /// Letter number `member` of each orbit of a part of [`ORBITS`], against all its cases.
    Cases { form: Form, part: usize, member: usize },
    /// A part of [`ASSIGNED`] as one literal.
    Literals(usize),
}

impl Form {
    const ALL: [Form; 6] = [
        Form::Literal,
        Form::Class,
        Form::Range,
        Form::Reference,
        Form::Branch,
        Form::NegatedClass,
    ];

    fn pattern(self, letters: &[char]) -> String {
        let each = letters.iter().map(|&letter| match self {
            Form::Range => range_around(letter),
            _ => written(letter),
        });
        let each: Vec<_> = each.collect();
        match self {
            Form::Literal => format!("(?i){}", each.concat()),
            Form::Class | Form::Range => format!("(?i)[{}]+", each.concat()),
            Form::Branch => format!("(?i)(?:{})+", each.join("|")),
            Form::Reference => r"(?i)(.)\1".to_owned(),
            Form::NegatedClass => format!("(?i)[^{}]+", each.concat()),
        }
    }
}

/// A range of two letters that holds no other case of `letter`, if there is one.
fn range_around(letter: char) -> String {
    let (cases, code) = (case_variants(letter), u32::from(letter));
    let others = [code + 1, code - 1].into_iter().filter_map(char::from_u32);
    let other = others.into_iter().find(|other| !cases.contains(other)).unwrap_or(letter);
    format!("{}-{}", written(letter.min(other)), written(letter.max(other)))
}

impl LetterSweep {
    pub(in crate::generate) fn all(scope: &Scope) -> Vec<LetterSweep> {
        let mut all = Vec::new();
        for form in Form::ALL.into_iter().filter(|form| has(scope, &form.pattern(&['é', 'δ']))) {
            for (part, orbits) in ORBITS.iter().enumerate() {
                let members = 0..orbits[0].len();
                all.extend(members.map(|member| LetterSweep::Cases { form, part, member }));
            }
        }
        if has(scope, "é") {
            let parts = ASSIGNED.len().div_ceil(LITERALS_IN_A_CASE);
            all.extend((0..parts).map(LetterSweep::Literals));
        }
        all
    }

    pub(in crate::generate) fn list(&self) -> &'static str {
        match self {
            LetterSweep::Cases { .. } => "case pairs",
            LetterSweep::Literals(_) => "literals",
        }
    }

    pub(in crate::generate) fn case(&self, scope: &Scope) -> Option<Swept> {
        match *self {
            LetterSweep::Cases { form, part, member } => cases(scope, form, &ORBITS[part], member),
            LetterSweep::Literals(part) => {
                literals(scope, ASSIGNED.chunks(LITERALS_IN_A_CASE).nth(part)?.to_vec())
            }
        }
    }
}

fn literals(scope: &Scope, mut letters: Vec<char>) -> Option<Swept> {
    let pattern = |letters: &[char]| String::from_iter(letters.iter().map(|&it| written(it)));
    let before = letters.len();
    if !has(scope, &pattern(&letters)) {
        letters.retain(|&letter| has(scope, &written(letter)));
    }
    keep_fixed(scope, &pattern(&letters).parse().ok()?, &mut letters);
    let haystacks = vec![letters.iter().collect()];
    let case = case(scope, pattern(&letters).parse().ok()?, haystacks);
    Some(Swept { case, left_out: (before - letters.len()) as u64 })
}

fn cases(scope: &Scope, form: Form, orbits: &[Vec<char>], member: usize) -> Option<Swept> {
    let is_whole = |orbit: &&Vec<char>| {
        translated(scope, &form.pattern(&[orbit[member]]))
            .is_some_and(|alone| orbit.iter().all(|&letter| is_fixed(scope, &alone, letter)))
    };
    let fixed: Vec<_> = orbits.iter().filter(is_whole).collect();
    let mut left_out = (orbits.len() - fixed.len()) as u64;
    let column = |member: usize| Vec::from_iter(fixed.iter().map(|orbit| orbit[member]));
    let text = if fixed.is_empty() { form.pattern(&['a']) } else { form.pattern(&column(member)) };
    let pattern = read(&text)?;
    let mut haystacks: Vec<String> =
        (0..orbits[0].len()).map(|member| column(member).into_iter().collect()).collect();
    if form == Form::Reference {
        // Each letter before each of its cases, and before a letter of another orbit.
        let pairs = fixed.iter().zip(fixed.iter().cycle().skip(1)).flat_map(|(orbit, next)| {
            orbit.iter().chain(&next[..1]).map(|second| format!("{}{second}", orbit[member]))
        });
        haystacks = pairs.collect();
    } else if form != Form::Literal {
        // No other letter may be taken for a case of these.
        let own: FxHashSet<_> = fixed.iter().copied().flatten().collect();
        let mut others = CASED.clone();
        others.retain(|letter| !own.contains(letter));
        left_out += keep_fixed(scope, &pattern, &mut others);
        haystacks.push(others.into_iter().collect());
    }
    Some(Swept { case: case(scope, pattern, haystacks), left_out })
}
