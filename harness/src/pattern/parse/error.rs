//! Why a text is not read.

use crate::pattern::syntax::Flaw;
use crate::pattern::tree::is_visible;

/// Why a text is not a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{}{}", .0.cause, .0.place)]
pub struct PatternError(Box<Fault>);

/// Boxed, so that the parser's frames stay small in deep recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Fault {
    cause: String,
    place: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Invalid(Flaw),
    Limit,
    Unsupported,
}

impl PatternError {
    /// Whether the syntax is fine and the pattern is past a limit, such as that on nesting.
    pub fn is_limit(&self) -> bool {
        self.0.kind == Kind::Limit
    }

    /// Whether the engine may well take the pattern, and it has a construct that the oracle lacks.
    pub fn is_unsupported(&self) -> bool {
        self.0.kind == Kind::Unsupported
    }

    pub(crate) fn flaw(&self) -> Option<Flaw> {
        if let Kind::Invalid(flaw) = self.0.kind { Some(flaw) } else { None }
    }

    /// The same error as another flaw, if it is one.
    pub(super) fn with_flaw(mut self, flaw: Flaw) -> Self {
        if let Kind::Invalid(old) = &mut self.0.kind {
            *old = flaw;
        }
        self
    }

    /// What is wrong, without the place.
    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn new(kind: Kind, cause: impl Into<String>, text: &str, offset: usize) -> Self {
        let before = text[..offset].chars().count();
        let mut excerpt = String::new();
        for letter in text.chars().skip(before.saturating_sub(8)).take(20) {
            if is_visible(letter) {
                excerpt.push(letter);
            } else {
                excerpt.extend(letter.escape_debug());
            }
        }
        let place = format!(" at character {} of the pattern, near `{excerpt}`", before + 1);
        Self(Box::new(Fault { cause: cause.into(), place, kind }))
    }

    pub(crate) fn in_flags(cause: String) -> Self {
        Self(Box::new(Fault { cause, place: String::new(), kind: Kind::Invalid(Flaw::BadFlags) }))
    }
}
