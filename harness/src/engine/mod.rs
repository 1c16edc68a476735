//! Engines under test: the interface, the adapters and the runners.

pub(crate) mod builtin;
mod interface;
#[cfg(feature = "cli")]
pub(crate) mod isolation;
pub(crate) mod panics;
mod redialect;
pub(crate) mod reference;
mod registry;
pub(crate) mod runner;

pub use interface::{Abilities, Answer, Engine, EngineInfo, Failure, Job, Query, Reply};
pub(crate) use interface::{Allowance, SlowKnob};
pub(crate) use redialect::{Redialect, held_by_flag, held_to};
pub use registry::{OpenError, open};
pub(crate) use registry::{can_open, newest_release, stock_specs};
#[cfg(feature = "cli")]
pub(crate) use registry::{names, unbuilt_version};
pub(crate) use runner::read_runner_output;
