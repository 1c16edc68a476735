//! Findings and automata as text, pages and programs.

pub(crate) mod automaton;
pub(crate) mod command;
#[cfg(feature = "cli")]
pub(crate) mod coverage;
pub(crate) mod excerpt;
pub(crate) mod terminal;
#[cfg(feature = "cli")]
pub(crate) mod undecided;
pub(crate) mod words;

#[cfg(feature = "cli")]
pub(crate) mod proof;
#[cfg(feature = "cli")]
pub(crate) mod reach;
#[cfg(feature = "cli")]
pub(crate) mod reproducer;

#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod junit;
#[cfg(feature = "cli")]
pub(crate) mod markdown;
#[cfg(feature = "cli")]
mod markup;
#[cfg(feature = "cli")]
pub(crate) mod merged;
#[cfg(feature = "cli")]
pub(crate) mod rank;
