//! Tests that reach past sampling: proofs for all haystacks, and the laws of Kleene algebra.

#[cfg(feature = "rust-engines")]
mod decoder;
#[cfg(feature = "rust-engines")]
pub(crate) mod dfa;
#[cfg(feature = "rust-engines")]
pub(crate) mod front_end;
pub(crate) mod laws;
#[cfg(feature = "rust-engines")]
pub(crate) mod nfa;
#[cfg(feature = "rust-engines")]
pub(crate) mod outcome;
#[cfg(feature = "rust-engines")]
mod prepare;

use rederive_oracle::Budget;

#[cfg(feature = "rust-engines")]
pub(crate) use dfa::prove;
#[cfg(feature = "rust-engines")]
pub use nfa::{NfaVerdict, prove_nfa};

/// What a campaign spends on one automaton. It learns more from many small ones.
pub(crate) const CAMPAIGN_BUDGET: Budget = Budget::new(4_000, 400_000);
