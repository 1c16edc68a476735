//! How a command ends.

use crate::finding::Finding;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Agreement, or the claim holds.
    Holds = 0,
    /// A disagreement, or the claim is false.
    Fails = 1,
    /// Bad usage, input or environment.
    Error = 2,
    /// A limit was reached, or nothing could be compared.
    Undecided = 3,
}

impl Status {
    /// What a finding makes of a campaign, which excuses the known ones.
    pub(super) fn of_campaign(finding: &Finding) -> Status {
        match finding.known {
            Some(_) => Status::Holds,
            None if finding.evidence.is_untriaged => Status::Undecided,
            None => Status::Fails,
        }
    }

    /// The status of several things together: bad input first, then a failure, then a doubt.
    pub(super) fn and(self, other: Status) -> Status {
        let by_weight = [Status::Error, Status::Fails, Status::Undecided];
        by_weight.into_iter().find(|each| [self, other].contains(each)).unwrap_or(Status::Holds)
    }
}

pub(super) type Error = Box<dyn std::error::Error + Send + Sync>;

/// An `Err` is printed and ends the command with [`Status::Error`].
pub(super) type Outcome = Result<Status, Error>;
