//! A child process that cannot outlive this one, and one exchange of lines with it.

use std::io::{self, ErrorKind, Read, Write};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use super::sanitizer;
use super::system::{self, descriptor};

/// How often a silent runner's processor time is read.
const TICK: Duration = Duration::from_millis(15);
/// How much of each end of the standard error stream is kept from one exchange.
const STDERR_KEPT: usize = 4096;
/// How long a sanitizer may take over its report.
const FOR_A_REPORT: Duration = Duration::from_secs(20);

/// A process group that is killed when this value is dropped or this process dies.
///
/// Its leader is a shell that waits on a pipe from us and kills the group when the pipe closes.
/// Unlike a parent-death signal, that reaches grandchildren and does not depend on a thread. Being
/// a group of its own, it does not see the terminal's Ctrl-C.
pub(super) struct Group {
    leader: Child,
}

impl Group {
    pub(super) fn new() -> io::Result<Self> {
        let leader = system::join_group(&mut Command::new("/bin/sh"), 0)?
            .args(["-c", "read line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        Ok(Self { leader })
    }

    pub(super) fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        system::join_group(command, self.id())?.spawn()
    }

    fn id(&self) -> i32 {
        self.leader.id() as i32
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // The leader is not reaped yet, so its id cannot have passed to another group.
        system::kill_group(self.id());
        let _ = self.leader.wait();
    }
}

/// What one exchange may take.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// Processor time without a complete line.
    pub(super) processor: Duration,
    /// Time on the clock without any use of the processor.
    pub(super) idle: Duration,
    /// Time on the clock without a complete line.
    pub(super) clock: Duration,
    /// Bytes of output.
    pub(super) output: usize,
}

/// Why an exchange ended early. The process is of no further use.
#[derive(Clone, Debug)]
pub(super) enum Breakdown {
    Died { how: String, stderr: String },
    Stalled(String),
    Flooded,
}

pub(super) struct Process {
    child: Child,
    group: Group,
    stdin: ChildStdin,
    stdout: ChildStdout,
    /// `None` once it has closed.
    stderr: Option<ChildStderr>,
    complaints: Vec<u8>,
}

impl Process {
    pub(super) fn spawn(command: &mut Command) -> io::Result<Self> {
        let group = Group::new()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = group.spawn(command)?;
        let (Some(stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three streams are piped");
        };
        let streams = [descriptor(&stdin), descriptor(&stdout), descriptor(&stderr)];
        let stderr = Some(stderr);
        let process = Self { child, group, stdin, stdout, stderr, complaints: Vec::new() };
        streams.into_iter().try_for_each(system::set_nonblocking)?;
        Ok(process)
    }

    /// Sends `request` and gathers output until `is_complete` accepts it and its count of lines.
    pub(super) fn exchange(
        &mut self,
        mut request: &[u8],
        patience: Patience,
        is_complete: impl Fn(&[u8], usize) -> bool,
    ) -> Result<Vec<u8>, Breakdown> {
        self.complaints.clear();
        let (mut output, mut lines) = (Vec::new(), 0);
        let mut silence = Silence::new();
        loop {
            if !request.is_empty() {
                match self.stdin.write(request) {
                    Ok(written) => request = &request[written..],
                    Err(error) if is_transient(&error) => {}
                    Err(_) => return Err(self.autopsy()),
                }
            }
            let stdin = if request.is_empty() { -1 } else { descriptor(&self.stdin) };
            let stderr = self.stderr.as_ref().map_or(-1, descriptor);
            let [has_output, has_complaint] =
                system::wait([descriptor(&self.stdout), stderr], stdin, TICK);
            if has_complaint {
                self.read_complaints();
            }
            if has_output {
                let mut chunk = [0; 16 << 10];
                let chunk = match self.stdout.read(&mut chunk) {
                    Ok(count) if count > 0 => &chunk[..count],
                    Err(error) if is_transient(&error) => continue,
                    _ => return Err(self.autopsy()),
                };
                output.extend_from_slice(chunk);
                if output.len() > patience.output {
                    return Err(Breakdown::Flooded);
                }
                let new_lines = chunk.iter().filter(|&&byte| byte == b'\n').count();
                if new_lines > 0 {
                    lines += new_lines;
                    if is_complete(&output, lines) {
                        return Ok(output);
                    }
                    silence = Silence::new();
                }
            } else if !has_complaint && matches!(self.child.try_wait(), Ok(Some(_))) {
                // A grandchild holds the pipe open.
                return Err(self.autopsy());
            }
            // To name the functions on its stack takes longer than any search may.
            let is_reporting = sanitizer::has_begun(&self.complaints);
            let time = |usual: Duration| if is_reporting { usual.max(FOR_A_REPORT) } else { usual };
            let (processor, idle, clock) =
                (time(patience.processor), time(patience.idle), time(patience.clock));
            silence.check(self.group.id(), Patience { processor, idle, clock, ..patience })?;
        }
    }

    /// Keeps both ends of what the runner writes, where runtimes put the cause of a crash.
    fn read_complaints(&mut self) {
        let Some(stderr) = &mut self.stderr else { return };
        let mut chunk = [0; 16 << 10];
        match stderr.read(&mut chunk) {
            Ok(count) if count > 0 => {
                self.complaints.extend_from_slice(&chunk[..count]);
                if self.complaints.len() > 2 * STDERR_KEPT {
                    self.complaints.drain(STDERR_KEPT..self.complaints.len() - STDERR_KEPT);
                }
            }
            Err(error) if is_transient(&error) => {}
            _ => self.stderr = None,
        }
    }

    fn autopsy(&mut self) -> Breakdown {
        // Its pipes close a moment before its status can be read.
        let status = (0..1000).find_map(|_| {
            self.read_complaints();
            let status = self.child.try_wait().ok().flatten();
            if status.is_none() {
                std::thread::sleep(Duration::from_millis(1));
            }
            status
        });
        // What a full pipe holds.
        (0..4).for_each(|_| self.read_complaints());
        let how = match status.map(|status| (status.code(), system::fatal_signal(status))) {
            Some((Some(code), _)) => format!("exited with status {code}"),
            Some((_, Some(signal))) => format!("was killed by {signal}"),
            _ => "closed its input or output".to_owned(),
        };
        Breakdown::Died { how, stderr: String::from_utf8_lossy(&self.complaints).into_owned() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have left the group. The rest of the group goes when that field is dropped.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// The time since the runner last completed a line.
struct Silence {
    last_tick: Instant,
    /// Counted in ticks, so that time spent suspended is not held against the runner.
    waited: Duration,
    /// Read at the first tick, so that a prompt answer costs no reading at all.
    processor_at_start: Option<Duration>,
    /// The processor time at the last tick, and how long it had been waited for when that was new.
    progress: (Duration, Duration),
}

impl Silence {
    fn new() -> Self {
        Self {
            last_tick: Instant::now(),
            waited: Duration::ZERO,
            processor_at_start: None,
            progress: Default::default(),
        }
    }

    fn check(&mut self, group: i32, patience: Patience) -> Result<(), Breakdown> {
        if self.last_tick.elapsed() < TICK {
            return Ok(());
        }
        self.last_tick = Instant::now();
        self.waited += TICK;
        // Where processor time cannot be read, a quarter of the time on the clock stands in.
        let processor = system::processor_time(group).unwrap_or(self.waited / 4);
        let spent = processor.saturating_sub(*self.processor_at_start.get_or_insert(processor));
        if spent > self.progress.0 {
            self.progress = (spent, self.waited);
        }
        let is_idle = self.waited - self.progress.1 >= patience.idle;
        if spent >= patience.processor {
            let limit = patience.processor.as_millis();
            Err(Breakdown::Stalled(format!("no answer in {limit} ms of processor time")))
        } else if is_idle || self.waited >= patience.clock {
            let limit = if is_idle { patience.idle } else { patience.clock }.as_millis();
            let hint =
                if spent.is_zero() { ", and it is idle: does it flush its output?" } else { "" };
            Err(Breakdown::Stalled(format!("no answer in {limit} ms{hint}")))
        } else {
            Ok(())
        }
    }
}
