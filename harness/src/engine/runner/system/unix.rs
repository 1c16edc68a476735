//! The few system calls that the standard library lacks. All `unsafe` of the runners is here.

use std::fs;
use std::io;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::time::Duration;

/// Group 0 is a new one, which the command leads.
pub(crate) fn join_group(command: &mut Command, group: i32) -> io::Result<&mut Command> {
    Ok(command.process_group(group))
}

pub(crate) fn descriptor(stream: &impl AsRawFd) -> RawFd {
    stream.as_raw_fd()
}

pub(crate) fn set_nonblocking(stream: RawFd) -> io::Result<()> {
    // SAFETY: the call takes no pointer.
    match unsafe { libc::fcntl(stream, libc::F_SETFL, libc::O_NONBLOCK) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Waits until a reader or the writer is ready, and says which readers are. -1 is no stream.
pub(crate) fn wait(readers: [RawFd; 2], writer: RawFd, timeout: Duration) -> [bool; 2] {
    let mut streams =
        [(readers[0], libc::POLLIN), (readers[1], libc::POLLIN), (writer, libc::POLLOUT)]
            .map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
    // SAFETY: the pointer and the length are those of `streams`. On failure no event is set.
    unsafe { libc::poll(streams.as_mut_ptr(), streams.len() as _, timeout.as_millis() as _) };
    [streams[0].revents != 0, streams[1].revents != 0]
}

pub(crate) fn kill_group(group: i32) {
    // SAFETY: the call takes no pointer.
    unsafe { libc::killpg(group, libc::SIGKILL) };
}

/// Caps the command's writable memory, and keeps its crashes from leaving core files.
///
/// Address space is left alone: V8, the JVM and Go reserve far more than they use.
pub(crate) fn cap_memory(command: &mut Command, bytes: u64) {
    let apply = move || {
        for (resource, value) in [(libc::RLIMIT_DATA, bytes), (libc::RLIMIT_CORE, 0)] {
            let limit = libc::rlimit { rlim_cur: value as _, rlim_max: value as _ };
            // SAFETY: `limit` outlives the call, which fails only under a tighter cap.
            unsafe { libc::setrlimit(resource, &limit) };
        }
        Ok(())
    };
    // SAFETY: `apply` neither allocates nor locks, so it may run between fork and exec.
    unsafe { command.pre_exec(apply) };
}

/// The processor time that a group's living members have used, where `/proc` tells it.
pub(crate) fn processor_time(group: i32) -> Option<Duration> {
    let mut ticks = None;
    for entry in fs::read_dir("/proc").ok()?.flatten() {
        let Some(id) = entry.file_name().to_str().and_then(|name| name.parse().ok()) else {
            continue;
        };
        // SAFETY: the call takes no pointer.
        if unsafe { libc::getpgid(id) } == group {
            let stat = fs::read_to_string(entry.path().join("stat")).unwrap_or_default();
            // The command's name may hold spaces. User and system time are fields 14 and 15.
            let fields = stat.rsplit(") ").next()?.split(' ').skip(11).take(2);
            *ticks.get_or_insert(0) += fields.filter_map(|f| f.parse::<u64>().ok()).sum::<u64>();
        }
    }
    // SAFETY: the call takes no pointer.
    let per_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) }.max(1) as u64;
    Some(Duration::from_millis(ticks? * 1000 / per_second))
}

pub(crate) fn fatal_signal(status: ExitStatus) -> Option<String> {
    let name = match status.signal()? {
        libc::SIGABRT => "SIGABRT",
        libc::SIGBUS => "SIGBUS",
        libc::SIGFPE => "SIGFPE",
        libc::SIGILL => "SIGILL",
        libc::SIGKILL => "SIGKILL",
        libc::SIGSEGV => "SIGSEGV",
        libc::SIGTERM => "SIGTERM",
        libc::SIGTRAP => "SIGTRAP",
        other => return Some(format!("signal {other}")),
    };
    Some(name.to_owned())
}
