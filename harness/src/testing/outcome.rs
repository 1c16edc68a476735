//! How a conformance test ends.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use crate::check::CheckError;
use crate::finding::{Finding, Store};
use crate::report::terminal::row;
use crate::report::words::count;
use crate::{FileError, escape};

/// What a conformance test covered. Every number counts cases.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passed {
    /// Stored findings that were asked again. They count below too.
    pub replayed: u64,
    /// The engine was right.
    pub agreed: u64,
    /// The engine was wrong, by the id of the known finding.
    pub excused: BTreeMap<String, u64>,
    /// Unsupported or undecided, by reason.
    pub skipped: BTreeMap<String, u64>,
    /// The engine was wrong and the case is now in its list, by the id of the entry.
    pub accepted: BTreeMap<String, u64>,
    /// Sentences on the baseline, and on entries of the list that need a look.
    pub remarks: Vec<String>,
}

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stored = count(self.replayed, "stored finding");
        write!(f, "{} agreed, after {stored}", count(self.agreed, "case"))?;
        let Passed { excused, skipped, accepted, .. } = self;
        for (label, counts) in [("accepted", accepted), ("excused", excused), ("skipped", skipped)]
        {
            for (name, &cases) in counts {
                write!(f, "\n{}", row(label, &format!("{}: {cases}", escape::line(name))))?;
            }
        }
        self.remarks.iter().try_for_each(|it| write!(f, "\n{}", row("note", &escape::line(it))))
    }
}

/// Why a conformance test fails.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failed {
    /// The engine gave a wrong answer.
    #[error("{}", without_command(finding, file))]
    #[non_exhaustive]
    Wrong {
        /// The shrunk case.
        finding: Box<Finding>,
        /// Where it is stored, or why it could not be.
        file: Result<PathBuf, FileError>,
    },
    /// Every case was skipped, which is not a pass.
    #[error("nothing could be compared: {0}")]
    NothingCompared(Passed),
    /// The engine cannot be run, or the oracle is at fault.
    #[error(transparent)]
    Check(#[from] CheckError),
    /// A stored finding or a list of known findings cannot be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// The test is to accept its findings, and has no list to write them to.
    #[error("REDERIVE_ACCEPT needs a list to write to: name one with `Conformance::known`")]
    NoList,
    /// An environment variable does not hold a number.
    #[error("{name} must be a whole number, and is `{value}`")]
    #[non_exhaustive]
    Variable {
        /// The variable.
        name: &'static str,
        /// What it holds.
        value: String,
    },
}

impl Failed {
    /// Saves `finding` in `folder`.
    pub(crate) fn wrong(finding: Finding, folder: &Path) -> Failed {
        let file = Store::open(folder).and_then(|store| store.save(&finding));
        Failed::Wrong { finding: Box::new(finding), file }
    }
}

/// The command cannot open an engine that is linked into a test.
fn without_command(finding: &Finding, file: &Result<PathBuf, FileError>) -> String {
    let mut rows = finding.rows(None);
    rows.retain(|(label, _)| *label != "reproduce");
    rows.push(match file {
        Ok(path) => ("file", escape::line(&path.to_string_lossy())),
        Err(error) => ("not saved", error.to_string()),
    });
    rows.iter().fold(finding.headline(), |text, (label, value)| text + "\n" + &row(label, value))
}
