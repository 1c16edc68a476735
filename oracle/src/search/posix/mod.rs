//! POSIX's groups, within a match whose span is known. See [`Preference::Posix`].
//!
//! [`Preference::Posix`]: super::Preference::Posix

mod definition;
mod derive;

pub(super) use definition::groups as by_definition;
pub(super) use derive::groups as by_derivatives;

use crate::Undecided;

const NOT_REGULAR: Undecided = Undecided::Unsupported("POSIX's groups need a regular pattern");
const NO_MATCH: Undecided = Undecided::Unsupported("the span is not a match of the pattern");
