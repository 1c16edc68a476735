//! The lines that the harness sends.

use std::fmt::Write;

use super::offsets::Ruler;
use crate::case::{Operation, Options};
use crate::engine::Query;

/// Asks the runner to flush its replies.
pub(super) const END: &str = "end\n";

pub(crate) fn compile(
    patterns: &[&str],
    flags: &str,
    options: Options,
    modes: &[String],
    knobs: &[String],
) -> String {
    let settings = [
        options.case_insensitive.then(|| "case-insensitive".to_owned()),
        (!options.unicode).then(|| "no-unicode".to_owned()),
        (!options.utf8).then(|| "bytes".to_owned()),
        (options.line_terminator != b'\n')
            .then(|| format!("line-terminator={}", options.line_terminator)),
    ];
    format!(
        "compile {} {} {} {}\n",
        list(patterns.iter().map(|pattern| hex(pattern.as_bytes()))),
        if flags.is_empty() { "-" } else { flags },
        list(settings.into_iter().flatten().chain(modes.iter().map(|mode| format!("mode={mode}")))),
        list(knobs.iter().cloned()),
    )
}

/// `None` if the runner's unit cannot express the bounds.
pub(super) fn query(query: &Query<'_>, ruler: &Ruler) -> Option<String> {
    let search = query.search;
    let (start, end) = (ruler.to_units(search.bounds.start)?, ruler.to_units(search.bounds.end)?);
    let mode = if search.anchored { "anchored" } else { "unanchored" };
    let mut line = String::with_capacity(40 + 2 * search.haystack.len());
    line.push_str(query.operation.name());
    line.push(' ');
    push_hex(&mut line, &search.haystack);
    let _ = write!(line, " {start} {end} {mode}");
    let _ = match query.operation {
        Operation::Substitute => {
            writeln!(line, " {} {}", query.limit, hex(query.template.as_bytes()))
        }
        Operation::SplitAtMost => writeln!(line, " {}", query.limit),
        Operation::NamedGroups => {
            writeln!(line, " {}", list(query.names.iter().map(|name| hex(name.as_bytes()))))
        }
        _ => writeln!(line),
    };
    (start <= end).then_some(line)
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    let mut field = String::new();
    push_hex(&mut field, bytes);
    field
}

fn push_hex(line: &mut String, bytes: &[u8]) {
    line.push('x');
    for byte in bytes {
        line.extend(
            [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[digit as usize] as char),
        );
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    let joined = items.collect::<Vec<_>>().join(",");
    if joined.is_empty() { "-".to_owned() } else { joined }
}
