//! The runner's side of the protocol, shared by the runners for Rust crates.

#![allow(dead_code)] // No runner needs all of it.

use std::fmt::Write as _;
use std::io::{self, BufRead, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, OnceLock};

/// The version of the crate under test.
pub const VERSION: &str = env!("ENGINE_VERSION");
/// Its companions and features as a remark in brackets, or nothing.
pub const COMPANIONS: &str = env!("ENGINE_COMPANIONS");

/// A `compile` request.
pub struct Setup {
    pub patterns: Vec<String>,
    pub flags: String,
    pub case_insensitive: bool,
    pub unicode: bool,
    pub utf8: bool,
    pub line_terminator: u8,
    pub modes: Vec<String>,
    pub knobs: Vec<String>,
}

impl Setup {
    pub fn has_mode(&self, name: &str) -> bool {
        self.modes.iter().any(|mode| mode == name)
    }

    pub fn has_knob(&self, name: &str) -> bool {
        self.knobs.iter().any(|knob| knob == name)
    }

    /// Whether a pattern is long enough to pass the limit that `regex-syntax` puts on nesting.
    pub fn may_nest_too_deep(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.len() >= 250)
    }

    /// What a size limit of megabytes is: only a count or many wide classes can reach one.
    pub fn too_large(&self, message: String) -> Fault {
        let text = self.patterns.concat();
        if text.len() >= 32 || text.contains('{') {
            Fault::GaveUp(message)
        } else {
            Fault::Refused(message)
        }
    }
}

/// Any other request but `end`.
pub struct Query<'a> {
    pub operation: &'a str,
    pub haystack: Vec<u8>,
    pub start: usize,
    pub end: usize,
    pub anchored: bool,
    /// The fields that only some operations have.
    pub more: &'a [&'a str],
}

impl Query<'_> {
    /// For `substitute` and `split_at_most`.
    pub fn limit(&self) -> usize {
        self.more[0].parse().expect("a limit")
    }

    pub fn template(&self) -> String {
        String::from_utf8(unhex(self.more[1])).expect("UTF-8")
    }

    /// For `named_groups`.
    pub fn names(&self) -> Vec<String> {
        list(self.more[0]).map(|hex| String::from_utf8(unhex(hex)).expect("UTF-8")).collect()
    }

    pub fn text(&self) -> Result<&str, Fault> {
        std::str::from_utf8(&self.haystack).map_err(|error| Fault::Unsupported(error.to_string()))
    }

    pub fn unsupported<T>(&self) -> Result<T, Fault> {
        Err(Fault::Unsupported(format!("no such form of {}", self.operation)))
    }
}

#[derive(Clone)]
pub enum Fault {
    Unsupported(String),
    GaveUp(String),
    Stalled(String),
    Refused(String),
    Crashed(String),
}

/// The items of an `ok` reply.
#[derive(Default)]
pub struct Items(String);

impl Items {
    pub fn push(&mut self, item: impl std::fmt::Display) {
        write!(self.0, " {item}").unwrap();
    }

    pub fn offset(&mut self, pattern: usize, offset: usize) {
        self.push(format_args!("{pattern}:{offset}"));
    }

    pub fn span(&mut self, pattern: usize, start: usize, end: usize) {
        self.push(format_args!("{pattern}:{start},{end}"));
    }

    /// A match with all its groups, group 0 first.
    pub fn groups(&mut self, pattern: usize, groups: impl Iterator<Item = Option<(usize, usize)>>) {
        self.push(format_args!("{pattern}:"));
        for group in groups {
            match group {
                Some((start, end)) => write!(self.0, "{start},{end},").unwrap(),
                None => self.0.push_str("-1,-1,"),
            }
        }
        self.0.pop();
    }

    /// A slice of the haystack, located by its address.
    pub fn piece(&mut self, haystack: &[u8], piece: &[u8]) {
        let start = (piece.as_ptr() as usize).wrapping_sub(haystack.as_ptr() as usize);
        // Some releases give a last empty piece that lies elsewhere in memory.
        let start = if piece.is_empty() { start.min(haystack.len()) } else { start };
        self.push(format_args!("{start},{}", start + piece.len()));
    }

    pub fn text(&mut self, bytes: &[u8]) {
        self.push('x');
        bytes.iter().for_each(|byte| write!(self.0, "{byte:02x}").unwrap());
    }
}

/// The processor time for one request, by which a runner scales a limit of its own.
pub fn timeout_ms() -> usize {
    static TIMEOUT_MS: OnceLock<usize> = OnceLock::new();
    let read = || std::env::var("REDERIVE_TIMEOUT_MS").ok()?.parse().ok();
    *TIMEOUT_MS.get_or_init(|| read().unwrap_or(100))
}

/// Whether the crate may be used before the handshake. Not once it has died there: rederive then
/// starts the runner again, to report that as a finding.
pub fn may_probe() -> bool {
    std::env::var_os("REDERIVE_NO_PROBE").is_none()
}

/// The handshake line for the newest Unicode version whose letters pass `is_letter`.
pub fn unicode_line(is_letter: impl Fn(&str) -> bool) -> String {
    const NEW_LETTERS: [(&str, &str); 9] = [
        ("17.0", "\u{323B0}"),
        ("16.0", "\u{105C0}"),
        ("15.1", "\u{2EBF0}"),
        ("15.0", "\u{31350}"),
        ("14.0", "\u{870}"),
        ("13.0", "\u{30000}"),
        ("12.1", "\u{10FE0}"),
        ("11.0", "\u{10D00}"),
        ("10.0", "\u{2CEB0}"),
    ];
    let newest = NEW_LETTERS.iter().find(|(_, letter)| is_letter(letter));
    newest.map_or_else(String::new, |(version, _)| format!("unicode {version}\n"))
}

/// Sends the handshake, whose lines are `hello`, and answers requests until the input ends.
pub fn serve<C>(
    hello: &str,
    compile: impl Fn(&Setup) -> Result<C, Fault>,
    ask: impl Fn(&mut C, &Setup, &Query<'_>, &mut Items) -> Result<(), Fault>,
) -> io::Result<()> {
    panic::set_hook(Box::new(|info| *LAST_PANIC.lock().unwrap() = info.to_string()));
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "rederive-runner 1\n{hello}ready")?;
    out.flush()?;
    let mut current = None;
    for line in io::stdin().lock().lines() {
        let line = line?;
        let fields: Vec<&str> = line.split(' ').collect();
        let mut items = Items::default();
        let outcome = match fields[..] {
            ["end"] => {
                writeln!(out, "end")?;
                out.flush()?;
                continue;
            }
            ["compile", patterns, flags, options, knobs] => {
                let setup = read_setup(patterns, flags, options, knobs);
                let compiled = catching(|| compile(&setup));
                let (_, compiled) = current.insert((setup, compiled));
                compiled.as_ref().map(drop).map_err(Fault::clone)
            }
            [operation, haystack, start, end, mode, ref more @ ..] => {
                let query = Query {
                    operation,
                    haystack: unhex(haystack),
                    start: start.parse().expect("a start offset"),
                    end: end.parse().expect("an end offset"),
                    anchored: mode == "anchored",
                    more,
                };
                let (setup, compiled) = current.as_mut().expect("compile comes first");
                let outcome = match compiled {
                    Ok(regex) => catching(|| ask(regex, setup, &query, &mut items)),
                    Err(fault) => Err(fault.clone()),
                };
                // A panic may leave caches half written, which the next query must not inherit.
                if compiled.is_ok() && matches!(outcome, Err(Fault::Crashed(_))) {
                    *compiled = catching(|| compile(setup));
                }
                outcome
            }
            _ => return Err(io::Error::other(format!("not a request: {line}"))),
        };
        match outcome {
            Ok(()) => writeln!(out, "ok{}", items.0)?,
            Err(fault) => writeln!(out, "{}", fault_line(&fault))?,
        }
    }
    Ok(())
}

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

fn catching<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Fault::Crashed(without_folders(&LAST_PANIC.lock().unwrap()))))
}

/// Cuts a panic's location down to the crate and the file, which are the same on every machine.
fn without_folders(report: &str) -> String {
    let Some((location, message)) = report.split_once('\n') else { return report.to_owned() };
    let crate_folder = location.rfind("/src/").and_then(|src| location[..src].rfind('/'));
    match crate_folder {
        Some(slash) => format!("panicked at {} {message}", &location[slash + 1..]),
        None => report.to_owned(),
    }
}

fn fault_line(fault: &Fault) -> String {
    let (status, message) = match fault {
        Fault::Unsupported(message) => ("unsupported", message),
        Fault::GaveUp(message) => ("gave-up", message),
        Fault::Stalled(message) => ("stalled", message),
        Fault::Refused(message) => ("refused", message),
        Fault::Crashed(message) => ("crashed", message),
    };
    format!("{status} {}", message.replace(['\n', '\r'], " "))
}

fn read_setup(patterns: &str, flags: &str, options: &str, knobs: &str) -> Setup {
    let has = |name| list(options).any(|option| option == name);
    let terminator = list(options).find_map(|option| option.strip_prefix("line-terminator="));
    Setup {
        patterns: list(patterns).map(|hex| String::from_utf8(unhex(hex)).expect("UTF-8")).collect(),
        flags: list(flags).collect(),
        case_insensitive: has("case-insensitive"),
        unicode: !has("no-unicode"),
        utf8: !has("bytes"),
        line_terminator: terminator.map_or(b'\n', |byte| byte.parse().expect("a byte")),
        modes: list(options).filter_map(|o| o.strip_prefix("mode=")).map(str::to_owned).collect(),
        knobs: list(knobs).map(str::to_owned).collect(),
    }
}

fn list(field: &str) -> impl Iterator<Item = &str> {
    field.split(',').filter(|item| *item != "-")
}

fn unhex(field: &str) -> Vec<u8> {
    let digit = |byte: u8| (byte as char).to_digit(16).expect("a hex digit") as u8;
    field.as_bytes()[1..].chunks(2).map(|pair| digit(pair[0]) << 4 | digit(pair[1])).collect()
}
