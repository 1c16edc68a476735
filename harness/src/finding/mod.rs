//! Findings: what they hold, how they are grouped, stored and recognised.

mod baseline;
#[cfg(feature = "cli")]
pub(crate) mod bisect;
mod bug;
mod by_design;
mod confirm;
mod cure;
mod declined;
mod explain;
pub(crate) mod file;
mod group;
mod known;
mod recognise;
mod record;
mod steady;
mod store;
mod terms;
mod triage;
mod trial;
mod variants;

pub(crate) use baseline::{Age, Witness, is_same_wrong_answer};
pub(crate) use bug::Bug;
pub(crate) use group::kin;
pub(crate) use known::{Accepted, BASELINE, KnownList, Notice, accept};
pub use record::Finding;
pub(crate) use store::Store;
pub(crate) use triage::{Panel, failed_probe, triage};
