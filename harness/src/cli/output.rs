//! Standard output and standard error. Colour follows the terminal and `NO_COLOR`.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;

use anstyle::AnsiColor;

use super::status::Error;
use crate::escape;
use crate::finding::Finding;

/// Where a command's results go: as text, or as one JSON object.
#[derive(Clone, Copy, Debug)]
pub(super) struct Output {
    pub(super) json: bool,
}

impl Output {
    /// Prints `text` and a newline, unless the output is JSON.
    pub(super) fn text(self, text: impl Display) -> Result<(), Error> {
        if self.json { Ok(()) } else { print(text) }
    }

    /// Prints the command's one object, if the output is JSON.
    pub(super) fn json(self, object: &impl serde::Serialize) -> Result<(), Error> {
        if self.json { print(serde_json::to_string(object)?) } else { Ok(()) }
    }
}

/// A reader that has seen enough, like `head`, is no error.
fn print(text: impl Display) -> Result<(), Error> {
    match writeln!(anstream::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints an error on standard error. The command may go on.
pub(super) fn complain(error: impl Display) {
    remark(AnsiColor::Red, "error", error);
}

pub(super) fn warn(warning: impl Display) {
    remark(AnsiColor::Yellow, "warning", warning);
}

pub(super) fn note(note: impl Display) {
    remark(AnsiColor::Cyan, "note", note);
}

fn remark(colour: AnsiColor, label: &str, message: impl Display) {
    let lines: Vec<_> = message.to_string().lines().map(escape::line).collect();
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}{style:#}: {}", lines.join("\n"));
}

/// A finding after an empty line, with its headline in colour. `file` is where it is stored.
pub(super) fn finding(finding: &Finding, file: Option<&Path>) -> String {
    let colour = if finding.known.is_some() { AnsiColor::Yellow } else { AnsiColor::Red };
    let style = colour.on_default().bold();
    format!("\n{style}{}{style:#}\n{}", finding.headline(), finding.details(file))
}

/// One line of progress on standard error, written over and over, if that is a terminal.
pub(super) struct StatusLine {
    is_terminal: bool,
    /// The length of what stands on the line.
    width: usize,
}

impl StatusLine {
    pub(super) fn new() -> Self {
        Self { is_terminal: std::io::stderr().is_terminal(), width: 0 }
    }

    pub(super) fn show(&mut self, text: &str) {
        if self.is_terminal {
            let _ = write!(std::io::stderr(), "\r{text:<width$}\r{text}", width = self.width);
            self.width = text.len();
        }
    }

    pub(super) fn clear(&mut self) {
        self.show("");
    }

    /// A line that stays, on a terminal or in a log.
    pub(super) fn note(&mut self, text: &str) {
        self.clear();
        let _ = writeln!(std::io::stderr(), "{text}");
    }
}
