//! What a proof found, and how far it reaches.

use crate::engine::builtin::automata::dfa::Role;
use crate::prove::outcome::{Counterexample, Haystacks, Outcome, Verdict};

/// How a DFA is built and stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Dense,
    Sparse,
    Minimized,
    Lazy,
}

impl Form {
    pub(crate) const ALL: [Form; 4] = [Form::Dense, Form::Sparse, Form::Minimized, Form::Lazy];

    /// The engine that searches with this form.
    pub(crate) fn engine(self) -> &'static str {
        match self {
            Form::Dense | Form::Minimized => "regex-automata/dense",
            Form::Sparse => "regex-automata/sparse",
            Form::Lazy => "regex-automata/hybrid",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Proof {
    /// The pattern is not valid, or the engine or the oracle has no automaton for it.
    Unsupported(String),
    Tried {
        haystacks: Haystacks,
        /// Whether the reverse DFAs come from an NFA built with `shrink`, which is not the default.
        reverse_shrunk: bool,
        parts: Vec<Part>,
    },
}

/// The outcome for one DFA.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) role: Role,
    pub(crate) form: Form,
    pub(crate) outcome: Outcome,
}

impl Proof {
    pub(crate) fn parts(&self) -> &[Part] {
        match self {
            Proof::Unsupported(_) => &[],
            Proof::Tried { parts, .. } => parts,
        }
    }

    pub(crate) fn counterexamples(&self) -> impl Iterator<Item = &Counterexample> {
        self.parts().iter().filter_map(|part| part.outcome.counterexample())
    }

    pub(crate) fn verdict(&self) -> Verdict {
        let is_proved = |part: &Part| matches!(part.outcome, Outcome::Proved { .. });
        match self {
            Proof::Unsupported(_) => Verdict::Unsupported,
            _ if self.counterexamples().next().is_some() => Verdict::Refuted,
            _ if self.parts().iter().all(is_proved) => Verdict::Proved,
            _ => Verdict::Undecided,
        }
    }
}
