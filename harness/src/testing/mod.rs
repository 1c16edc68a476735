//! Testing an engine from `cargo test` and `cargo fuzz`.
//!
//! Implement [`Regex`], pick a [`Dialect`](crate::dialect::Dialect), and run a [`Conformance`]:
//!
//! ```
//! use rederive::testing::{Conformance, Regex};
//! use rederive::{dialect::Dialect, engine::Failure};
//!
//! struct Literal(String);
//!
//! impl Regex for Literal {
//!     fn compile(pattern: &str, _flags: &str) -> Result<Self, Failure> {
//!         match pattern.chars().all(char::is_alphanumeric) {
//!             true => Ok(Literal(pattern.into())),
//!             false => Err(Failure::Unsupported("more than letters".into())),
//!         }
//!     }
//!
//!     fn find(&mut self, haystack: &str) -> Result<Option<std::ops::Range<usize>>, Failure> {
//!         Ok(haystack.find(&self.0).map(|start| start..start + self.0.len()))
//!     }
//! }
//!
//! Conformance::of::<Literal>(Dialect::rust().only(&[])?).assert();
//! # Ok::<(), rederive::dialect::UnknownFeature>(())
//! ```
//!
//! For properties of your own, the feature `proptest` adds the module `strategy`. The feature
//! `arbitrary` implements `Arbitrary` for patterns, searches, cases and equivalent pairs.

mod adapter;
mod conformance;
#[cfg(any(feature = "proptest", feature = "arbitrary"))]
mod kind;
pub(crate) mod outcome;
#[cfg(feature = "proptest")]
pub mod strategy;
#[cfg(feature = "arbitrary")]
mod unstructured;
pub(crate) mod variables;
mod window;

pub use adapter::{Groups, Regex};
pub use conformance::Conformance;
#[cfg(any(feature = "proptest", feature = "arbitrary"))]
pub use kind::EquivalentPair;
pub use outcome::{Failed, Passed};
