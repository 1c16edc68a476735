//! Engines in other processes: the protocol, the processes, and how runners are built.
//!
//! `docs/runner-protocol.md` defines what is said. `client` is the [`Engine`](super::Engine).

pub(crate) mod build;
mod cache;
pub(crate) mod cargo;
mod client;
mod fault;
pub(crate) mod fetch;
mod handshake;
mod journal;
mod launch;
#[cfg(test)]
mod mode_tests;
pub(crate) mod offsets;
mod process;
pub(crate) mod published;
pub(crate) mod release;
mod reply;
pub(crate) mod request;
pub(crate) mod revision;
mod sanitizer;
mod system;
#[cfg(test)]
mod tests;
mod timing;

pub(crate) use client::Runner;
pub(crate) use launch::Launch;
pub(crate) use timing::{DEFAULT_TIMEOUT, timeout};
#[cfg(feature = "cli")]
pub(crate) use {handshake::GREETING, handshake::operation, reply::unhex};

use crate::case::Operation;

/// Reads `output` as a handshake, and each of its lines as the reply to every kind of request about
/// `haystack`. Returns the answers that are well formed. This is the fuzz target's way in.
pub(crate) fn read_runner_output(output: &[u8], haystack: &[u8]) -> Vec<super::Answer> {
    let unit = handshake::read("fuzzed", output, None).map(|hello| hello.unit).unwrap_or_default();
    let ruler = offsets::Ruler::new(unit, haystack);
    let mut answers = Vec::new();
    for line in reply::lines(output) {
        let _ = reply::compiled(line);
        for &operation in Operation::EVERY {
            let context = reply::Context { operation, ruler: &ruler, patterns: 2 };
            answers.extend(reply::answered(line, &context).ok().and_then(Result::ok));
        }
    }
    answers
}
