//! How a pattern's matches end.
//!
//! An engine finds a match's start by searching backwards, from a suffix, from one of a few, or
//! from elsewhere. Each way has its own bugs, and one more letter merged turns one into another.

use rederive_oracle::{Expr, LetterSet};

use crate::case::Case;
use crate::dialect::Dialect;

/// The most last letters that an engine is likely to search for.
const FEW: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    OneLetter,
    FewLetters,
    Open,
}

impl Ending {
    pub(crate) fn of(case: &Case) -> Ending {
        let read = |pattern| Dialect::rust().expression(pattern, &case.options);
        let Ok(all) = case.patterns.iter().map(read).collect() else { return Ending::Open };
        let whole = Expr::Alt(all);
        match last_letters(&whole).letters().take(FEW + 1).count() {
            _ if whole.may_be_empty() => Ending::Open,
            1 => Ending::OneLetter,
            2..=FEW => Ending::FewLetters,
            _ => Ending::Open,
        }
    }
}

fn last_letters(expr: &Expr) -> LetterSet {
    let parts = match expr {
        Expr::Class(class) => return class.set.clone(),
        Expr::Concat(parts) => {
            &parts[parts.iter().rposition(|it| !it.may_be_empty()).unwrap_or(0)..]
        }
        _ => expr.children(),
    };
    parts.iter().fold(LetterSet::empty(), |all, part| all.union(&last_letters(part)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_letters_decide() {
        let of = |pattern: &str| Ending::of(&Case::new(pattern.parse().unwrap(), ""));
        assert_eq!([r"a|.+a\b", "(.b+)"].map(of), [Ending::OneLetter; 2]);
        assert_eq!([".a|b", ".ab?", "(?i)a"].map(of), [Ending::FewLetters; 3]);
        assert_eq!(["a.", "a?", "a.?"].map(of), [Ending::Open; 3]);
    }
}
