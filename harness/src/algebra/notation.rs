//! The two notations in which expressions are typed and shown.

use rederive_oracle::textbook::{self, Signature};
use rederive_oracle::{Class, Expr, Test};
use serde::{Deserialize, Serialize};

use super::Writer;
use super::reading::admit;
use crate::case::Options;
use crate::dialect::Dialect;
use crate::escape;
use crate::pattern::Pattern;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Notation {
    /// The syntax of the `regex` crate
    #[default]
    Rust,
    /// `+`, juxtaposition, `*`, ε, ∅, `&`, `~`, and tests such as `[p]`
    Textbook,
}

/// Reads texts in one notation, within limits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a> {
    pub(crate) notation: Notation,
    /// The letters of textbook notation, besides those in the texts.
    pub(crate) alphabet: &'a str,
    pub(crate) nest_limit: u32,
    pub(crate) most_bytes: usize,
}

impl Reader<'_> {
    /// The expressions over one alphabet, and how to write what is derived from them.
    pub(crate) fn read<const N: usize>(
        &self,
        texts: [&str; N],
    ) -> Result<(Speller, [Expr; N]), String> {
        let on_side = |index: usize, cause: String| match N {
            2 => format!("on the {}: {cause}", ["left", "right"][index]),
            _ => cause,
        };
        for (index, text) in texts.iter().enumerate() {
            admit(text, self.most_bytes).map_err(|cause| on_side(index, cause))?;
        }
        if self.notation == Notation::Textbook {
            return match textbook::read_nested(texts, self.alphabet, self.nest_limit as usize) {
                Ok((signature, exprs)) => Ok((Speller::Textbook(signature), exprs)),
                Err(error) => Err(on_side(error.text, point_at(texts[error.text], &error))),
            };
        }
        if !self.alphabet.is_empty() {
            return Err("an alphabet needs textbook notation (--notation textbook)".into());
        }
        let (mut exprs, mut writer) = (std::array::from_fn(|_| Expr::NOTHING), Writer::default());
        for (index, expr) in exprs.iter_mut().enumerate() {
            *expr = self.rust(texts[index], &mut writer).map_err(|cause| on_side(index, cause))?;
        }
        Ok((Speller::Rust(writer), exprs))
    }

    fn rust(&self, text: &str, writer: &mut Writer) -> Result<Expr, String> {
        let pattern = Pattern::parse_nested(text, self.nest_limit).map_err(|error| {
            format!("{error}{}", if error.is_limit() { " (--max-nesting)" } else { "" })
        })?;
        writer.learn_names(&pattern);
        // A language may have words that are not UTF-8, as in `regex::bytes`.
        let options = Options { utf8: false, ..Options::default() };
        Dialect::rust().expression(&pattern, &options).map_err(|error| error.to_string())
    }
}

/// The message, and under it the text near the fault with a caret.
fn point_at(text: &str, error: &textbook::Error) -> String {
    let first = error.column.saturating_sub(30);
    let part = |from, count| escape::line(&text.chars().skip(from).take(count).collect::<String>());
    let (before, after) = (part(first, error.column - first), part(error.column, 30));
    format!("{error}\n  {before}{after}\n  {}^", " ".repeat(before.chars().count()))
}

/// Writes expressions, labels and words in the notation that they were read in.
#[derive(Debug)]
pub(crate) enum Speller {
    Rust(Writer),
    Textbook(Signature),
}

impl Speller {
    /// Text that reads back with the same language.
    pub(crate) fn source(&self, expr: &Expr) -> String {
        match self {
            Speller::Rust(writer) => writer.expr(expr),
            Speller::Textbook(signature) => signature.print(expr),
        }
    }

    /// The same for the eye, which does not see an empty pattern.
    pub(crate) fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Concat(parts) if parts.is_empty() => "ε".into(),
            Expr::Alt(branches) if branches.is_empty() => "∅".into(),
            Expr::Alt(branches) if matches!(self, Speller::Rust(_)) => {
                branches.iter().map(|branch| self.expr(branch)).collect::<Vec<_>>().join("|")
            }
            _ => escape::line(&self.source(expr)),
        }
    }

    pub(crate) fn class(&self, class: &Class) -> String {
        match self {
            Speller::Rust(writer) => writer.class(class),
            Speller::Textbook(signature) => escape::line(&signature.print_label(class)),
        }
    }

    pub(crate) fn test(&self, test: &Test) -> String {
        match self {
            Speller::Rust(writer) => writer.test(test),
            Speller::Textbook(signature) => signature.print_test(test),
        }
    }

    /// A word of the expressions as the user would type it; with tests, a guarded string.
    pub(crate) fn word(&self, word: &[u8]) -> Vec<u8> {
        match self {
            Speller::Rust(_) => word.to_vec(),
            Speller::Textbook(signature) => signature.spell(word).into_bytes(),
        }
    }
}
