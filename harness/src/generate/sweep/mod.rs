//! Sweeps: cases that together try every letter, so that no rare one is left to chance.

mod classes;
mod letters;
#[cfg(test)]
mod tests;

use super::Scope;
use crate::case::{Case, Options, Search};
use crate::dialect::Translation;
use crate::pattern::syntax::Syntax;
use crate::pattern::{NEST_LIMIT, Pattern, Typed};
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
        _ if r"\.+*?()|[]{}^$#&-~".contains(letter) => format!(r"\{letter}"),
        _ => letter.to_string(),
    }
}

/// Reads Rust's syntax, with PCRE2's spelling for what that lacks.
pub(super) fn read(text: &str) -> Option<Pattern> {
    Pattern::parse(text).ok().or_else(|| {
        let typed = Typed {
            syntax: Syntax::extended().clone(),
            nest_limit: NEST_LIMIT,
            dialect: String::new(),
            flags: String::new(),
            plain_flags: String::new(),
            effects: Vec::new(),
            modes: Vec::new(),
            anchored: false,
        };
        Some(Pattern::from_tree(Pattern::typed(text, typed).ok()?.tree().clone()))
    })
}

/// Whether the dialect has the pattern.
pub(super) fn has(scope: &Scope, text: &str) -> bool {
    translated(scope, text).is_some()
}

fn translated(scope: &Scope, text: &str) -> Option<Translation> {
    scope.dialect.translate(&read(text)?, &Options::default()).ok()
}

fn is_fixed(scope: &Scope, translation: &Translation, letter: char) -> bool {
    scope.dialect.covers(translation, letter.encode_utf8(&mut [0; 4]).as_bytes()).is_ok()
}

/// Takes from `letters` those on which the dialect leaves `pattern` open, and counts them.
fn keep_fixed(scope: &Scope, pattern: &Pattern, letters: &mut Vec<char>) -> u64 {
    let Ok(translation) = scope.dialect.translate(pattern, &Options::default()) else { return 0 };
    let before = letters.len();
    letters.retain(|&letter| is_fixed(scope, &translation, letter));
    (before - letters.len()) as u64
}

/// A case that asks the plainest operation of each haystack.
fn case(scope: &Scope, pattern: Pattern, haystacks: Vec<String>) -> Case {
    let mut case = Case::new(pattern, "");
    if !haystacks.is_empty() {
        case.searches = haystacks.into_iter().map(Search::new).collect();
    }
    case.operations = scope.can.operations.iter().copied().take(1).collect();
    case
}
