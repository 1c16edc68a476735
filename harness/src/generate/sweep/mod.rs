//! Sweeps: cases that together try every letter, so that no rare one is left to chance.

mod classes;
mod letters;
#[cfg(test)]
mod tests;

use super::Scope;
use crate::case::{Case, Operation, Options, Search};
use crate::pattern::Pattern;
pub(super) use classes::ClassSweep;
pub(super) use letters::LetterSweep;

/// A case, and how many letters it lacks because the dialect does not fix the answer on them.
pub(crate) struct Swept {
    pub(crate) case: Case,
    pub(crate) left_out: u64,
}

/// A letter as it is written in any place of a pattern.
pub(super) fn written(letter: char) -> String {
    match letter {
        '\0'..='\x1F' | '\x7F' => format!(r"\x{:02X}", u32::from(letter)),
        _ if regex_syntax::is_meta_character(letter) => format!(r"\{letter}"),
        _ => letter.to_string(),
    }
}

/// Whether the dialect has the pattern.
pub(super) fn has(scope: &Scope, text: &str) -> bool {
    let translates = |pattern| scope.dialect.translate(&pattern, &Options::default()).is_ok();
    Pattern::parse(text).is_ok_and(translates)
}

/// Takes from `letters` those on which the dialect leaves `pattern` open, and counts them.
fn keep_fixed(scope: &Scope, pattern: &Pattern, letters: &mut Vec<char>) -> u64 {
    let Ok(translation) = scope.dialect.translate(pattern, &Options::default()) else { return 0 };
    let before = letters.len();
    letters.retain(|letter| {
        scope.dialect.covers(&translation, letter.encode_utf8(&mut [0; 4]).as_bytes()).is_ok()
    });
    (before - letters.len()) as u64
}

fn offers(scope: &Scope, operation: Operation) -> bool {
    scope.can.operations.contains(&operation)
}

/// A case that asks `wanted` of each haystack, or the plainest operation that there is.
fn case(scope: &Scope, pattern: Pattern, haystacks: Vec<String>, wanted: Operation) -> Case {
    let mut case = Case::new(pattern, "");
    if !haystacks.is_empty() {
        case.searches = haystacks.into_iter().map(Search::new).collect();
    }
    case.operations = match offers(scope, wanted) {
        true => vec![wanted],
        false => scope.can.operations.iter().copied().take(1).collect(),
    };
    case
}
