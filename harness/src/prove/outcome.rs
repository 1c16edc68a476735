//! What becomes of the proof of one automaton.

use crate::case::Case;

/// The haystacks that a proof speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Haystacks {
    Utf8,
    /// A DFA quits on any other byte if the pattern has a Unicode word boundary.
    Ascii,
    Bytes,
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Proved {
        /// The size of the bisimulation.
        pairs: usize,
        /// Whether searches are left out from an empty match inside a letter on. The DFA reports
        /// one, and the search that drives it starts again.
        except_splits: bool,
    },
    Refuted(Counterexample),
    Undecided(String),
}

/// A case on which the crate's own search with the automaton differs from the oracle's.
#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    /// As `engine::open` takes it.
    pub(crate) engine: &'static str,
    pub(crate) case: Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Proved,
    Refuted,
    Undecided,
    Unsupported,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
            Verdict::Unsupported => "unsupported",
        }
    }
}

impl Outcome {
    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Outcome::Proved { .. } => Verdict::Proved,
            Outcome::Refuted(_) => Verdict::Refuted,
            Outcome::Undecided(_) => Verdict::Undecided,
        }
    }

    pub(crate) fn counterexample(&self) -> Option<&Counterexample> {
        if let Outcome::Refuted(counterexample) = self { Some(counterexample) } else { None }
    }
}
