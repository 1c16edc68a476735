//! Lets the library build where no runner can start. `join_group` fails, so the rest is not reached.

use std::io;
use std::process::{Command, ExitStatus};
use std::time::Duration;

pub(crate) fn join_group(_: &mut Command, _: i32) -> io::Result<&mut Command> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "runners need a Unix system"))
}

pub(crate) fn descriptor<Stream>(_: &Stream) -> i32 {
    -1
}

pub(crate) fn set_nonblocking(_: i32) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn wait(_: [i32; 2], _: i32, _: Duration) -> [bool; 2] {
    [false; 2]
}

pub(crate) fn kill_group(_: i32) {}

pub(crate) fn cap_memory(_: &mut Command, _: u64) {}

pub(crate) fn processor_time(_: i32) -> Option<Duration> {
    None
}

pub(crate) fn fatal_signal(_: ExitStatus) -> Option<String> {
    None
}
