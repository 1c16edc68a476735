//! Claims about patterns as they are typed: the same words, matches or groups, across dialects.
//!
//! A [`Syntax`] reads a text as one engine does. A [`Comparison`] of two such [`Reading`]s is
//! decided for every haystack, and a [`Rule`] tries a rewrite with small patterns in its placeholders.
//!
//! ```
//! use rederive::algebra::{Comparison, Sense, Syntax};
//! use rederive::dialect::Dialect;
//!
//! let read = |name, flags| Syntax::new(Dialect::named(name).unwrap(), flags).read(r"\d+");
//! let (python, node) = (read("python", "")?, read("node", "u")?);
//! let decision = Comparison::new(&python, &node, Sense::Matches).decide(&Default::default());
//! assert_eq!(decision.holds(), Some(false));
//! assert_eq!(decision.difference().unwrap().haystack, "٠".as_bytes());
//! # Ok::<(), rederive::algebra::ReadError>(())
//! ```

mod certificate;
mod claim;
mod comparison;
mod decision;
mod notation;
mod reading;
mod rule;
mod setting;
mod values;
mod writer;

pub(crate) use certificate::{Rejection, StoredCertificate};
pub use claim::Sense;
pub(crate) use claim::{Question, RelationName};
pub use comparison::Comparison;
pub(crate) use decision::Evidence;
pub use decision::{Decision, Difference, Groups};
pub(crate) use notation::{Notation, Reader, Speller};
pub(crate) use reading::read_sides;
pub use reading::{ReadError, Reading, Syntax};
pub use rule::{Counterexample, Rule, Trial};
pub(crate) use writer::Writer;
