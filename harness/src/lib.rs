//! Differential fuzzing and property testing of regex engines against a derivative oracle.
//!
//! | to | see |
//! | --- | --- |
//! | test your engine from `cargo test` or `cargo fuzz` | [`testing`] |
//! | say what its patterns mean | [`dialect::Dialect`] |
//! | offer sets, bytes, bounds or knobs | [`engine::Engine`] |
//! | judge one case | [`check::check`] |
//! | compare two patterns, in one dialect or two | [`algebra`] |
//! | match, or decide equivalence, with no engine | [`oracle`] |
//!
//! A library user needs none of the default features, and adds those wanted:
//!
//! | feature | adds |
//! | --- | --- |
//! | `proptest` | strategies for patterns, haystacks, cases and equivalent pairs |
//! | `arbitrary` | `Arbitrary` for the same |
//! | `rust-engines` | `regex`, `regex-automata` and `regex-syntax`, for [`engine::open`] |
//! | `cli` | the command, and `rust-engines` |

// The command uses every private item, so the build with it is the one that finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod algebra;
mod atomic;
#[cfg(feature = "cli")]
mod campaign;
pub mod case;
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod dialect;
pub mod engine;
mod escape;
pub mod finding;
#[cfg(feature = "rust-engines")]
#[doc(hidden)]
pub mod fuzzing;
mod generate;
mod layered;
pub mod pattern;
#[cfg(feature = "cli")]
mod probe;
pub mod prove;
#[cfg(feature = "cli")]
mod replay;
mod report;
mod shipped;
mod shrink;
mod sourced;
mod sync;
pub mod testing;
mod textfile;
mod unicode;

pub use rederive_oracle as oracle;
pub use textfile::FileError;
