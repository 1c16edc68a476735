//! The engines that run inside this process.

#[cfg(feature = "rust-engines")]
mod admit;
#[cfg(feature = "rust-engines")]
pub(crate) mod automata;
#[cfg(feature = "rust-engines")]
mod linked;
mod oracle;
#[cfg(feature = "rust-engines")]
mod regex;
#[cfg(feature = "rust-engines")]
pub(crate) mod syntax;

use super::Engine;
use crate::dialect::Dialect;
pub(crate) use oracle::Oracle;

/// The plain names that [`open`] takes. It also takes `oracle/DIALECT`.
pub(crate) const NAMES: &[&str] = &[
    #[cfg(feature = "rust-engines")]
    "regex",
    #[cfg(feature = "rust-engines")]
    "regex-automata",
    #[cfg(feature = "rust-engines")]
    syntax::NAME,
    ORACLE,
];
pub(crate) const ORACLE: &str = "oracle";

/// Whether `name` is the oracle's, in any dialect.
pub(crate) fn is_oracle(name: &str) -> bool {
    name.split('/').next() == Some(ORACLE)
}

/// The built-in engines that `spec` names, if it names any.
pub(crate) fn open(spec: &str) -> Option<Vec<Box<dyn Engine>>> {
    let (family, part) =
        spec.split_once('/').map_or((spec, None), |(name, part)| (name, Some(part)));
    match (family, part) {
        (ORACLE, dialect) => {
            let dialect = Dialect::named(dialect.unwrap_or("rust"))?;
            Some(vec![Box::new(Oracle::new(spec, dialect))])
        }
        #[cfg(feature = "rust-engines")]
        ("regex", None) => Some(vec![Box::new(regex::Regex::new())]),
        #[cfg(feature = "rust-engines")]
        ("regex-automata", part) => automata::open(part),
        #[cfg(feature = "rust-engines")]
        (syntax::NAME, None) => Some(vec![Box::new(syntax::Syntax::new())]),
        _ => None,
    }
}
