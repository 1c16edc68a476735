//! Why a runner's process had to go, as a [`Failure`].

use std::fmt;

use super::launch::StartError;
use super::process::Breakdown;
use super::reply::{self, Nonsense};
use super::sanitizer;
use crate::engine::Failure;

/// What runtimes say when they reach the memory cap.
const OUT_OF_MEMORY: [&str; 5] =
    ["memory allocation of", "out of memory", "bad_alloc", "outofmemory", "cannot allocate memory"];

pub(super) enum Fault {
    Broke(Breakdown),
    Nonsense(Nonsense),
    CannotStart(StartError),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        match fault {
            Fault::Broke(Breakdown::Stalled(why)) => Failure::Stalled(why),
            Fault::Broke(breakdown) if breakdown.is_out_of_memory() => {
                Failure::Stalled("the runner ran out of memory".to_owned())
            }
            Fault::Broke(breakdown) => Failure::Crashed(breakdown.to_string()),
            Fault::Nonsense(Nonsense(why)) => Failure::Crashed(format!("the runner {why}")),
            Fault::CannotStart(why) => Failure::Unavailable(why.to_string()),
        }
    }
}

impl Fault {
    /// The crash that this is if a fresh process does not repeat it. To run out of memory is then
    /// a leak, and to run out of time only a busy machine.
    pub(super) fn of_a_worn_process(self) -> Option<Failure> {
        match self {
            Fault::Broke(Breakdown::Stalled(_)) | Fault::CannotStart(_) => None,
            Fault::Broke(breakdown) => Some(Failure::Crashed(breakdown.to_string())),
            nonsense => Some(nonsense.into()),
        }
    }
}

impl Breakdown {
    pub(super) fn is_out_of_memory(&self) -> bool {
        matches!(self, Breakdown::Died { stderr, .. }
            if OUT_OF_MEMORY.iter().any(|words| stderr.to_lowercase().contains(words)))
    }

    pub(super) fn is_stall(&self) -> bool {
        matches!(self, Breakdown::Stalled(_)) || self.is_out_of_memory()
    }
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breakdown::Died { how, stderr } if stderr.trim().is_empty() => {
                write!(f, "the runner {how}")
            }
            Breakdown::Died { how, stderr } => match sanitizer::summary(stderr) {
                Some(report) => {
                    write!(f, "{}{}", Failure::SANITIZER, reply::quote(report.as_bytes()))
                }
                None => write!(f, "the runner {how}: {}", both_ends(&without_thread_id(stderr))),
            },
            Breakdown::Stalled(why) => write!(f, "the runner gave {why}"),
            Breakdown::Flooded => f.write_str("the runner flooded its output"),
        }
    }
}

/// Some runtimes name the cause of a crash first, and some after a stack trace.
fn both_ends(stderr: &str) -> String {
    const EACH: usize = 200;
    let letters: Vec<char> = stderr.trim().chars().collect();
    let quote = |part: &[char]| reply::quote(String::from_iter(part).as_bytes());
    match letters.len() {
        length if length <= reply::QUOTED_CHARACTERS => quote(&letters),
        length => {
            let (start, rest) = letters.split_at(EACH);
            format!("{} … {}", quote(start), quote(&rest[length.saturating_sub(2 * EACH)..]))
        }
    }
}

/// Rust writes `thread 'main' (1234) has overflowed its stack`, which would never repeat.
fn without_thread_id(stderr: &str) -> String {
    let Some((before, rest)) = stderr.split_once("' (") else { return stderr.to_owned() };
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(')');
    after.map_or_else(|| stderr.to_owned(), |after| format!("{before}'{after}"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_complaint_keeps_its_first_and_last_words() {
        for lines in [1, 30, 3000] {
            let said = format!("Traceback\n{}KeyError: é\n", "  in é.py\n".repeat(lines));
            let quoted = super::both_ends(&said);
            assert!(quoted.starts_with("Traceback") && quoted.ends_with("KeyError: é"), "{quoted}");
            assert!(quoted.chars().count() < 410);
        }
    }
}
