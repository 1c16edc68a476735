//! A user's own engine, whose language is unknown: a Python program that talks to its runner.

use super::plan::{Language, Plan};
use super::python::{self, PYTHON};
use super::{Reproducer, literal};
use crate::case::Operation;
use crate::engine::runner::{offsets::Unit, request};

/// Haystacks may be any bytes, and are compared and counted as such.
const LANGUAGE: Language = Language {
    unit: Unit::Bytes,
    literal: |text| format!("{}.decode(\"latin-1\")", literal::rust_bytes(text)),
    ..PYTHON
};

const CLIENT: &str = r##"def send(request):
    print(request, "end", sep="\n", file=runner.stdin, flush=True)
    status, *items = runner.stdout.readline().split() or ["no reply"]
    if status != "ok" or runner.stdout.readline().strip() != "end":
        sys.exit(ascii(" ".join([status, *items])))
    return items


def ask(operation, start, end, mode, groups, tags, fewest=0):
    data = haystack.encode("latin-1")
    ruler = list(range(len(data) + 1))  # The offset in bytes of each of the runner's units.
    if "offsets utf-16" in hello or "offsets code-points" in hello:
        ruler = [at for at in ruler if at == len(data) or data[at] & 0xC0 != 0x80]
    if "offsets utf-16" in hello:
        ruler = sorted(ruler + [at + 2 for at in ruler[:-1] if data[at] >= 0xF0])
    items = send(f"{operation} x{data.hex()} {ruler.index(start)} {ruler.index(end)} {mode}")
    if operation.startswith("replace"):
        return bytes.fromhex(items[0][1:]).decode("latin-1")
    if operation in ("is_match", "which"):
        return ", ".join(sorted(items, key=lambda item: (len(item), item)))
    rows = []
    for item in items:
        pattern, _, offsets = item.rpartition(":")
        rows.append(([at if at < 0 else ruler[at] for at in map(int, offsets.split(","))], int(pattern or 0)))
    shown = []
    for row, pattern in sorted(rows) if operation == "overlapping" else rows:
        text = "..".join(map(str, row[:2]))
        if groups:
            if len(row) // 2 - 1 < fewest:
                sys.exit(f"got {len(row) // 2 - 1} groups, expected {fewest}")
            pairs = enumerate(zip(row[::2], row[1::2]))
            text = " ".join(f"{i}:{a}..{b}" for i, (a, b) in pairs if a >= 0)
        shown.append(f"#{pattern} {text}" if tags else text)
    return ", ".join(shown)


"##;

pub(super) fn write(plan: &Plan<'_>, command: &str) -> Option<Reproducer> {
    let truth = |value| if value { "True" } else { "False" };
    let body = plan.body(&LANGUAGE, |step, bounds| {
        let mode = if step.search.anchored { "anchored" } else { "unanchored" };
        // An unset group is not shown, so one that is missing must be caught by their number.
        let fewest = match step.shows_groups && step.answer.is_some() {
            true => format!(", fewest={}", plan.fewest_groups()),
            false => String::new(),
        };
        Some(format!(
            r#"ask("{}", {}, {}, "{mode}", groups={}, tags={}{fewest})"#,
            step.operation.name(),
            bounds.start,
            bounds.end,
            truth(step.shows_groups),
            truth(plan.is_set() && step.operation != Operation::FindStart),
        ))
    })?;
    let (finding, check) = (plan.finding, python::check(plan));
    let patterns: Vec<_> = finding.spelled.iter().map(String::as_str).collect();
    let request = request::compile(
        &patterns,
        &finding.flags,
        finding.case.options,
        &finding.case.modes,
        &finding.case.tuning,
    );
    let code = format!(
        r#"import subprocess
import sys


{CLIENT}{check}command = {}
runner = subprocess.Popen(command, shell=True, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
hello = []
while "ready" not in hello:
    hello.append(runner.stdout.readline().strip() or sys.exit("the runner sent no handshake"))
# The patterns, in hex below: {}
send({})
{body}"#,
        literal::fixed_width(command.as_bytes()),
        patterns.iter().map(|p| literal::fixed_width(p.as_bytes())).collect::<Vec<_>>().join(", "),
        literal::fixed_width(request.trim_end().as_bytes()),
    );
    Some(plan.program(&LANGUAGE, &["python3 reproducer.py"], &code))
}
