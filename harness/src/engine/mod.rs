//! Engines under test: the interface, the adapters and the runners.

pub(crate) mod builtin;
mod interface;
#[cfg(feature = "cli")]
pub(crate) mod isolation;
pub(crate) mod manifest;
#[cfg(feature = "cli")]
pub(crate) mod own;
pub(crate) mod panics;
mod redialect;
pub(crate) mod reference;
mod registry;
pub(crate) mod runner;
pub(crate) mod spec;

pub use interface::{Abilities, Answer, Engine, EngineInfo, Failure, Job, Query, Reply};
pub(crate) use interface::{Allowance, SlowKnob};
pub(crate) use redialect::{Redialect, held_by_flag, held_to};
#[cfg(feature = "cli")]
pub(crate) use registry::unbuilt_version;
pub use registry::{OpenError, open};
pub(crate) use registry::{newest_release, release, stock_specs};
pub(crate) use runner::read_runner_output;
pub(crate) use spec::{can_open, names};
