//! A text as one engine reads it.

use rederive_oracle::ordered::Side;
use rederive_oracle::search::Tree;
use rederive_oracle::{Expr, Test};

use crate::case::Options;
use crate::dialect::{Dialect, Translation, Untranslatable};
use crate::pattern::{NEST_LIMIT, Pattern, PatternError};

/// A dialect, and the flags that stand beside each pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Syntax {
    pub(crate) dialect: Dialect,
    pub(crate) flags: String,
    nest_limit: u32,
    most_bytes: usize,
}

/// A pattern and what it means to one engine.
#[derive(Clone, Debug)]
pub struct Reading {
    pub(crate) pattern: Pattern,
    pub(crate) options: Options,
    /// In the pattern's modes.
    pub(crate) dialect: Dialect,
    pub(crate) translation: Translation,
}

/// Why a text has no [`Reading`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    message: String,
    unsupported: bool,
}

impl ReadError {
    /// Whether the pattern may be valid, and has something that rederive does not model.
    pub fn is_unsupported(&self) -> bool {
        self.unsupported
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self { message: message.into(), unsupported: false }
    }

    /// The same, said of side 0 or 1 of a claim.
    pub(crate) fn on_side(self, side: usize) -> Self {
        Self { message: format!("on the {}: {}", ["left", "right"][side], self.message), ..self }
    }
}

impl From<PatternError> for ReadError {
    fn from(error: PatternError) -> Self {
        let message = format!("{error}{}", if error.is_limit() { " (--max-nesting)" } else { "" });
        Self { message, unsupported: error.is_unsupported() }
    }
}

impl From<Untranslatable> for ReadError {
    fn from(error: Untranslatable) -> Self {
        let unsupported = matches!(error, Untranslatable::Unsupported(_));
        Self { message: error.to_string(), unsupported }
    }
}

impl Syntax {
    /// The dialect with all its constructs, and with its engine's letters for flags.
    pub fn new(dialect: Dialect, flags: &str) -> Self {
        let dialect = dialect.with_every_construct();
        Self { dialect, flags: flags.to_owned(), nest_limit: NEST_LIMIT, most_bytes: 1 << 20 }
    }

    pub(crate) fn within(self, nest_limit: u32, most_bytes: usize) -> Self {
        Self { nest_limit, most_bytes, ..self }
    }

    /// Reads a pattern. One that can match a part of a letter is read as `regex::bytes` does.
    pub fn read(&self, text: &str) -> Result<Reading, ReadError> {
        let pattern = self.parse(text)?;
        let dialect = self.dialect.in_modes(pattern.typing().map_or(&[], |typed| &typed.modes))?;
        let mut options = Options::default();
        let Translation { text, flags, .. } = match dialect.translate(&pattern, &options) {
            Err(invalid @ Untranslatable::Invalid(_)) => {
                options.utf8 = false;
                dialect.translate(&pattern, &options).map_err(|_| invalid)?
            }
            other => other?,
        };
        let mut translation = dialect.read(&pattern, &options)?;
        (translation.text, translation.flags) = (text, flags);
        // Ordered derivatives do not have POSIX's rule for groups.
        if dialect.rules_with_groups() != dialect.rules() {
            translation.specified = translation.specified.min(crate::dialect::Specified::Spans);
        }
        if pattern.typing().is_some_and(|typed| typed.anchored) {
            translation.meaning = Tree::Concat(vec![Tree::SearchStart, translation.meaning]);
        }
        Ok(Reading { pattern, options, dialect, translation })
    }

    pub(super) fn parse(&self, text: &str) -> Result<Pattern, ReadError> {
        admit(text, self.most_bytes).map_err(ReadError::invalid)?;
        Ok(self.dialect.parse_nested(text, &self.flags, self.nest_limit)?)
    }
}

/// Reads each side of a claim in its own syntax.
pub(crate) fn read_sides(
    syntaxes: &[Syntax; 2],
    texts: [&str; 2],
) -> Result<[Reading; 2], ReadError> {
    match [0, 1].map(|side| syntaxes[side].read(texts[side]).map_err(|error| error.on_side(side))) {
        [Ok(left), Ok(right)] => Ok([left, right]),
        [Err(error), _] | [_, Err(error)] if !error.unsupported => Err(error),
        [Err(error), _] | [_, Err(error)] => Err(error),
    }
}

pub(super) fn admit(text: &str, limit: usize) -> Result<(), String> {
    match text.len() {
        length if length > limit => Err(format!(
            "the pattern has {length} bytes, more than the limit of {limit} (--max-pattern-bytes)"
        )),
        _ => Ok(()),
    }
}

impl Reading {
    /// The pattern under its engine's rules, for [`oracle::ordered`](crate::oracle::ordered).
    pub fn side(&self) -> Side<'_> {
        Side::new(self.tree(), self.dialect.rules())
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.translation.meaning
    }

    /// An expression with the same whole words, if the pattern needs nothing that one lacks.
    pub(crate) fn language(&self) -> Option<Expr> {
        use rederive_oracle::search::EmptyLoop::{Java, Onigmo};
        fn looks_far(test: &Test) -> bool {
            match test {
                Test::Not(test) => looks_far(test),
                Test::All(tests) | Test::Any(tests) => tests.iter().any(looks_far),
                _ => matches!(test, Test::Rest(_)),
            }
        }
        // These rules can end a path at an empty iteration, and so lose a word.
        let may_lose = matches!(self.dialect.rules().empty_loop, Java | Onigmo);
        let (expr, mut is_plain) = (Expr::try_from(self.tree()).ok()?, true);
        expr.walk(&mut |part| match part {
            Expr::Test(test) => is_plain &= !looks_far(test),
            Expr::Repeat(body, _) => is_plain &= !(may_lose && body.may_be_empty()),
            _ => {}
        });
        is_plain.then_some(expr)
    }
}
