//! A proof as text and as JSON: what was covered, and what was not.

use std::fmt;

use serde::Serialize;

use crate::engine::builtin::automata::dfa::Role;
use crate::escape;
use crate::prove::dfa::{Form, Part, Proof};
use crate::prove::outcome::{Counterexample, Haystacks, Outcome, Verdict};

const ASCII: &str = "ASCII only (with a Unicode word boundary, a DFA quits on the rest)";
const SHRUNK: &str = "from an NFA built with `shrink` (the default one is too slow)";
const SPLITS: &str = "a search once it has met an empty match inside a code point";

/// The result of `prove`.
#[derive(Default, Serialize)]
pub(crate) struct Totals {
    pub(crate) proved: usize,
    pub(crate) refuted: usize,
    pub(crate) undecided: usize,
    unsupported: usize,
    /// The patterns whose NFA is proved, whatever became of their DFAs.
    nfa_proved: usize,
    pub(crate) seconds: f64,
    pub(crate) results: Vec<Entry>,
    pub(crate) findings: Vec<serde_json::Value>,
}

/// What became of one pattern.
#[derive(Serialize)]
pub(crate) struct Entry {
    pub(crate) line: Option<usize>,
    pattern: String,
    pub(crate) verdict: Verdict,
    /// Why it is not proved.
    pub(crate) reasons: Vec<String>,
    /// `None` if the pattern is unsupported.
    nfa: Option<Standing>,
    #[serde(flatten)]
    coverage: Coverage,
    pub(crate) seconds: f64,
    #[serde(skip)]
    pub(crate) counterexamples: Vec<Counterexample>,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Coverage {
    /// `utf8`, `ascii` or `bytes`.
    haystacks: Option<&'static str>,
    /// Whether searches are left out once they meet an empty match inside a code point.
    except_splits: bool,
    reverse_shrunk: bool,
    dfas: Vec<Cell>,
    #[serde(skip)]
    haystacks_in_words: &'static str,
}

#[derive(Clone, Debug, Serialize)]
struct Cell {
    dfa: &'static str,
    form: &'static str,
    #[serde(flatten)]
    standing: Standing,
}

#[derive(Clone, Debug, Serialize)]
struct Standing {
    verdict: Verdict,
    /// The pairs of states in the bisimulation.
    pairs: Option<usize>,
    /// Why it is undecided, or the haystack that refutes it.
    reason: Option<String>,
}

impl Totals {
    pub(crate) fn add(&mut self, entry: Entry) {
        *match entry.verdict {
            Verdict::Proved => &mut self.proved,
            Verdict::Refuted => &mut self.refuted,
            Verdict::Undecided => &mut self.undecided,
            Verdict::Unsupported => &mut self.unsupported,
        } += 1;
        self.nfa_proved += usize::from(entry.nfa.as_ref().is_some_and(|nfa| nfa.pairs.is_some()));
        self.results.push(entry);
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { proved, refuted, undecided, unsupported, seconds, .. } = self;
        write!(f, "{proved} proved, {refuted} refuted, {undecided} undecided, ")?;
        write!(f, "{unsupported} unsupported, in {seconds:.1} s")?;
        write!(f, "\n  NFA proved: {} of {}", self.nfa_proved, proved + refuted + undecided)?;
        let proofs = self.results.iter().filter(|entry| entry.verdict == Verdict::Proved);
        let proofs = proofs.map(|entry| &entry.coverage);
        let ascii = proofs.clone().filter(|each| each.haystacks == Some("ascii")).count();
        let shrunk = proofs.clone().filter(|each| each.reverse_shrunk).count();
        let splits = proofs.filter(|each| each.except_splits).count();
        if ascii > 0 {
            write!(f, "\n  proved for {ASCII}: {ascii}")?;
        }
        if splits > 0 {
            write!(f, "\n  proved except for {SPLITS}: {splits}")?;
        }
        if shrunk > 0 {
            write!(f, "\n  proved in reverse {SHRUNK}: {shrunk}")?;
        }
        Ok(())
    }
}

impl Entry {
    pub(crate) fn unsupported(pattern: &str, reason: String) -> Self {
        Self {
            line: None,
            pattern: pattern.to_owned(),
            verdict: Verdict::Unsupported,
            reasons: vec![reason],
            nfa: None,
            coverage: Coverage::default(),
            seconds: 0.0,
            counterexamples: Vec::new(),
        }
    }

    /// The verdict is that of the DFAs, if they were tried and the NFA is not refuted.
    pub(crate) fn of(pattern: &str, nfa: &Outcome, dfas: Option<&Proof>) -> Self {
        let (standing, coverage) = (Standing::of(nfa), dfas.map(Coverage::of).unwrap_or_default());
        let mut reasons = Vec::from_iter(standing.reason.as_ref().map(|why| format!("NFA: {why}")));
        match dfas {
            Some(Proof::Unsupported(reason)) => reasons.push(reason.clone()),
            _ => reasons.extend(coverage.reasons()),
        }
        let of_dfas = dfas.into_iter().flat_map(Proof::counterexamples);
        Self {
            verdict: dfas
                .filter(|_| nfa.counterexample().is_none())
                .map_or(nfa.verdict(), Proof::verdict),
            counterexamples: nfa.counterexample().into_iter().chain(of_dfas).cloned().collect(),
            nfa: Some(standing),
            reasons,
            coverage,
            ..Self::unsupported(pattern, String::new())
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.verdict.name(), escape::line(&self.pattern))?;
        if let Some(pairs) = self.nfa.as_ref().and_then(|nfa| nfa.pairs) {
            write!(f, "\n  NFA: spans and groups proved, by {pairs} pairs of states")?;
        }
        if !self.coverage.dfas.is_empty() {
            write!(f, "\n{}", self.coverage)?;
        }
        self.reasons.iter().try_for_each(|reason| write!(f, "\n  {reason}"))
    }
}

impl Coverage {
    fn of(proof: &Proof) -> Self {
        let (haystacks, haystacks_in_words) = match proof {
            Proof::Unsupported(_) => (None, "none"),
            Proof::Tried { haystacks: Haystacks::Utf8, .. } => (Some("utf8"), "all valid UTF-8"),
            Proof::Tried { haystacks: Haystacks::Bytes, .. } => (Some("bytes"), "all bytes"),
            Proof::Tried { haystacks: Haystacks::Ascii, .. } => (Some("ascii"), ASCII),
        };
        let splits =
            |part: &Part| matches!(part.outcome, Outcome::Proved { except_splits: true, .. });
        let except_splits = proof.parts().iter().any(splits);
        let dfas = proof.parts().iter().map(Cell::of).collect();
        let reverse_shrunk = matches!(proof, Proof::Tried { reverse_shrunk: true, .. });
        Self { haystacks, except_splits, reverse_shrunk, dfas, haystacks_in_words }
    }

    /// Each reason once, after the DFAs that it is given for.
    fn reasons(&self) -> Vec<String> {
        let runs = self.dfas.chunk_by(|one, next| {
            (one.dfa, &one.standing.reason) == (next.dfa, &next.standing.reason)
        });
        let line = |run: &[Cell]| {
            let forms: Vec<_> = run.iter().map(|cell| cell.form).collect();
            let forms =
                if run.len() == Form::ALL.len() { "every form".into() } else { forms.join(", ") };
            Some(format!("{} ({forms}): {}", run[0].dfa, run[0].standing.reason.as_ref()?))
        };
        runs.filter_map(line).collect()
    }
}

impl Cell {
    fn of(part: &Part) -> Self {
        let dfa = match part.role {
            Role::Forward => "leftmost-first",
            Role::Overlapping => "language",
            Role::Reverse => "reverse",
        };
        Self { dfa, form: name(part.form), standing: Standing::of(&part.outcome) }
    }
}

impl Standing {
    fn of(outcome: &Outcome) -> Self {
        let (pairs, reason) = match outcome {
            Outcome::Proved { pairs, .. } => (Some(*pairs), None),
            Outcome::Undecided(reason) => (None, Some(reason.clone())),
            Outcome::Refuted(counterexample) => {
                let wrong = counterexample.case.searches.last().map(|search| {
                    let haystack = escape::haystack(&search.haystack);
                    format!("wrong on \"{haystack}\" within {:?}", search.bounds)
                });
                (None, wrong)
            }
        };
        Self { verdict: outcome.verdict(), pairs, reason }
    }
}

fn name(form: Form) -> &'static str {
    match form {
        Form::Dense => "dense",
        Form::Sparse => "sparse",
        Form::Minimized => "minimized",
        Form::Lazy => "lazy",
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  haystacks: {}", self.haystacks_in_words)?;
        if self.except_splits {
            write!(f, "\n  not covered: {SPLITS}")?;
        }
        if self.reverse_shrunk {
            write!(f, "\n  reverse: {SHRUNK}")?;
        }
        write!(f, "\n  {:16}", "pairs of states")?;
        Form::ALL.iter().try_for_each(|&form| write!(f, "{:>11}", name(form)))?;
        for row in self.dfas.chunks(Form::ALL.len()) {
            write!(f, "\n  {:16}", row[0].dfa)?;
            for Standing { verdict, pairs, .. } in row.iter().map(|cell| &cell.standing) {
                let text = pairs.map_or(verdict.name().into(), |pairs| pairs.to_string());
                write!(f, "{text:>11}")?;
            }
        }
        Ok(())
    }
}
