//! Tests that hold the oracle's references against each other and against the theory.

mod automata;
mod beyond;
mod deciders;
mod derivatives;
mod laws;
mod notes;
mod ordered;
mod random;
mod search;
mod table;
mod textbook;
