//! Findings: what they hold, how they are grouped, stored and recognised.

mod behind;
#[cfg(feature = "cli")]
pub(crate) mod bisect;
mod cause;
mod confirm;
mod cure;
mod excuse;
mod explain;
pub(crate) mod file;
mod group;
mod history;
mod known;
mod quota;
mod record;
mod store;
mod triage;
mod trial;
mod witness;

pub(crate) use group::kin;
pub(crate) use history::predecessor;
pub(crate) use known::{BASELINE, KnownList};
pub(crate) use quota::{Quota, Triaged};
pub use record::Finding;
pub(crate) use store::Store;
pub(crate) use triage::{Panel, describe, failed_probe, triage};
pub(crate) use witness::{is_checkout, is_same_wrong_answer, later_releases};
