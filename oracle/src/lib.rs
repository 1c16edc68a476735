//! Regular expressions by derivatives.
//!
//! This crate is the reference that `rederive` holds regex engines against. It shares no code
//! with any of them, does no I/O, and knows no concrete regex syntax: an [`Expr`] is a tree over
//! sets of letters, with assertions as the [`Test`]s of Kleene algebra with tests.
#![forbid(unsafe_code)]

mod alphabet;
pub mod automaton;
pub mod certificate;
mod claim;
mod class;
pub mod decide;
pub mod derivative;
mod expr;
pub mod laws;
mod limit;
mod meter;
pub mod naive;
pub mod ordered;
pub mod search;
mod set;
mod term;
mod test;
pub mod textbook;

pub use alphabet::{Alphabet, Symbol};
pub use class::{Class, Unit};
pub use expr::{Expr, Repeat};
pub use limit::{Budget, Undecided};
pub use set::{Letter, LetterSet};
pub use test::Test;
