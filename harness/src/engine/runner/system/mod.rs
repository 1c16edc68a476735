//! What runners need of the operating system. Only Unix has it.

#[cfg(not(unix))]
mod absent;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub(super) use absent::*;
#[cfg(unix)]
pub(super) use unix::*;
