//! What this project's own fuzz targets do. For another engine's, see
//! [`Conformance::fuzz`](crate::testing::Conformance::fuzz).

mod engines;
mod matches;
mod oracle;
mod pattern;
mod readers;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::path::Path;
use std::sync::LazyLock;

use rederive_oracle::Budget;

use crate::case::Case;
use crate::check::{CheckError, Tally, Verdict, check_counting};
use crate::engine::Engine;
use crate::finding::{Finding, KnownList, Panel};
use crate::generate::Bytes;
use crate::testing::{Failed, variables};

/// What the oracle spends on one question. libFuzzer learns more from many small inputs.
const BUDGET: Budget = Budget::new(5_000, 2_000_000);

/// One file in `fuzz/fuzz_targets`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Target {
    /// Searches by the linked-in engines
    Search,
    /// Proofs of their DFAs
    Prove,
    /// Laws, on the deciders and on the engines
    Laws,
    /// The oracle's references against each other
    References,
    /// The decider of matches, and its certificates
    Matches,
    /// The reader of textbook notation
    Textbook,
    /// The reader of findings
    Finding,
    /// The reader and the checker of certificates
    Certificate,
    /// The reader of a runner's replies
    Runner,
    /// The reader of patterns, in every dialect
    Pattern,
}

/// A case, and the linked-in engine that it was made for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trial {
    pub(crate) engine: &'static str,
    pub(crate) case: Case,
}

/// A fault of our own, in words.
type Fault = String;

impl Target {
    /// Whether libFuzzer should keep the input. One that shows a known finding is not kept, or the
    /// corpus would fill with that bug.
    ///
    /// # Panics
    ///
    /// On a new finding, after saving it, and on a fault of our own.
    pub fn fuzz(self, bytes: &[u8]) -> bool {
        static KNOWN: LazyLock<KnownList> = LazyLock::new(variables::known);
        thread_local!(static ENGINES: RefCell<Vec<Box<dyn Engine>>> = engines::open().into());

        let mut is_clean = true;
        for trial in self.trials(bytes).unwrap_or_else(|fault| panic!("{fault}")) {
            let outcome = ENGINES.with_borrow_mut(|engines| {
                let index = engines.iter().position(|engine| engine.info().name == trial.engine);
                finding(&trial.case, engines, index.expect("it is linked in"), &KNOWN)
            });
            match outcome.unwrap_or_else(|error| panic!("{error}")) {
                Some(new @ Finding { known: None, .. }) => {
                    panic!("{}", Failed::wrong(new, &variables::out_or(Path::new("rederive-out"))))
                }
                known => is_clean &= known.is_none(),
            }
        }
        is_clean
    }

    /// Makes the target's checks of our own code, and gives what is left to ask of engines.
    pub(crate) fn trials(self, bytes: &[u8]) -> Result<Vec<Trial>, Fault> {
        let (c, text) = (&mut Bytes::new(bytes), || String::from_utf8_lossy(bytes));
        match self {
            Target::Search => return Ok(vec![engines::search(c)]),
            Target::Prove => return Ok(engines::prove(c)),
            Target::Laws => return engines::laws(c),
            Target::References => oracle::references(c)?,
            Target::Matches => matches::check(c)?,
            Target::Textbook => readers::textbook(&text())?,
            Target::Finding => readers::finding(&text())?,
            Target::Certificate => readers::certificate(&text())?,
            Target::Runner => readers::runner(bytes)?,
            Target::Pattern => pattern::check(&text())?,
        }
        Ok(Vec::new())
    }
}

/// The shrunk finding, if engine number `index` gets `case` wrong.
pub(crate) fn finding(
    case: &Case,
    engines: &mut [Box<dyn Engine>],
    index: usize,
    known: &KnownList,
) -> Result<Option<Finding>, CheckError> {
    match check_counting(case, &mut *engines[index], BUDGET, &mut Tally::default())? {
        Verdict::Disagree(seen) => {
            Panel::new(engines, known, Budget::default()).look_into(case, *seen, index)
        }
        _ => Ok(None),
    }
}
