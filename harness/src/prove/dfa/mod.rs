//! Proves that the DFAs of `regex-automata` answer as the oracle does, on every haystack.
//!
//! `prover` builds each DFA (`subject`) and the oracle's table, and `lockstep` finds a
//! bisimulation between them or a shortest haystack that tells them apart.

mod lockstep;
mod proof;
mod prover;
mod subject;
#[cfg(test)]
mod tests;

pub(crate) use proof::{Form, Part, Proof};
pub(crate) use prover::prove;
