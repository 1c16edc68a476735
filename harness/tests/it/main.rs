//! Tests of the library and of the real command.

mod accept;
mod automaton;
mod campaign;
mod check;
mod conformance;
mod dialect_files;
mod documented;
mod engines;
mod equiv;
mod excuses;
mod gate;
mod hangs;
mod limits;
mod matches;
mod overnight;
mod printed_commands;
mod prove;
mod released_files;
mod replay;
mod report;
mod runner_errors;
mod saved_files;
mod strategies;
mod support;
mod syntax;
mod unsteady;
