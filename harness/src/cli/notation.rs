//! What the commands of the algebra share: the notation, choices by name, and reasons for a doubt.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rederive_oracle::Undecided;

use super::limits::Limits;
use super::status::Error;
use super::syntax;
use crate::algebra::{Notation, Reader, Syntax};

#[derive(Debug, Default, clap::Args)]
pub(super) struct NotationArgs {
    /// How expressions are written
    #[arg(long, value_enum, default_value_t)]
    notation: Notation,
    /// More letters for textbook notation: a complement ranges over them, and `0` and `1` are
    /// letters if they are here
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<String>,
}

/// The syntax and the flags of each side of a claim.
#[derive(Debug, clap::Args)]
pub(super) struct SidesArgs {
    /// The dialect that patterns are written in, and mean; a second is the right side's [default: rust]
    #[arg(long, value_name = "DIALECT")]
    syntax: Vec<String>,
    /// The engine's own letters for flags; a second set is the right side's
    #[arg(long, value_name = "LETTERS")]
    flags: Vec<String>,
}

impl SidesArgs {
    pub(super) fn is_given(&self) -> bool {
        self.names_a_syntax() || !self.flags.is_empty()
    }

    pub(super) fn names_a_syntax(&self) -> bool {
        !self.syntax.is_empty()
    }

    /// The syntax of each of `N` sides. A flag that is given once holds for all.
    pub(super) fn syntaxes<const N: usize>(&self, limits: &Limits) -> Result<[Syntax; N], Error> {
        if self.syntax.len().max(self.flags.len()) > N {
            return Err("--syntax and --flags are given at most once for each pattern".into());
        }
        let mut syntaxes = Vec::new();
        for side in 0..N {
            let of = |given: &'_ [String]| given.get(side).or(given.first()).cloned();
            let flags = of(&self.flags).unwrap_or_default();
            let dialect = syntax::Reader::new(of(&self.syntax).as_deref(), &flags, None)?.dialect;
            let syntax = Syntax::new(dialect, &flags);
            syntaxes.push(syntax.within(limits.max_nesting, limits.max_pattern_bytes));
        }
        Ok(std::array::from_fn(|side| syntaxes[side].clone()))
    }
}

impl NotationArgs {
    pub(super) fn refuse_textbook(&self) -> Result<(), Error> {
        if self.notation == Notation::Textbook || self.alphabet.is_some() {
            return Err(
                "textbook notation has only whole words: no dialect, flag, match or placeholder"
                    .into(),
            );
        }
        Ok(())
    }

    pub(super) fn reader(&self, limits: &Limits) -> Reader<'_> {
        Reader {
            notation: self.notation,
            alphabet: self.alphabet.as_deref().unwrap_or_default(),
            nest_limit: limits.max_nesting,
            most_bytes: limits.max_pattern_bytes,
        }
    }
}

/// Takes one of `all` by its name. The oracle's enums know nothing of clap.
pub(super) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |text| {
        all.iter().copied().find(|&value| name(value) == text).ok_or("no such name")
    })
}

/// The reason, with the flag that lifts the limit.
pub(super) fn explain(why: &Undecided) -> String {
    match why {
        Undecided::Limit { what: what @ ("states" | "steps"), .. } => {
            format!("{why} (--max-{what})")
        }
        _ => why.to_string(),
    }
}
