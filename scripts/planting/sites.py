"""The `if` conditions of Rust source, and switches that force each one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# Comments, strings and character literals, which may hold anything.
OPAQUE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\bb?r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\[^']*'?|[^'\\])'""", re.DOTALL
)
# A condition with one of these is no plain expression, or does not end at its first brace.
NOT_PLAIN = re.compile(r"\b(let|match|unsafe|if)\b|\bcfg!")
# Code that runs at compile time or only in tests.
SKIPPED_ITEM = re.compile(r"\bconst\s+(?:unsafe\s+)?fn\b|#\[cfg\((?:all\()?test\b")

SWITCH_CRATE = """\
//! `PLANTED=2n` makes condition `n` false, and `2n + 1` true. With `PLANTED_LOG=FILE`, each such
//! number that would change what a condition gives is added to the file.

use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const UNREAD: usize = usize::MAX;
const LOGGING: usize = UNREAD - 1;
const NONE: usize = UNREAD - 2;
static FAULT: AtomicUsize = AtomicUsize::new(UNREAD);
static LOGGED: [AtomicBool; 1 << 16] = [const { AtomicBool::new(false) }; 1 << 16];

#[inline]
pub fn at(site: usize, value: bool) -> bool {
    match FAULT.load(Relaxed) {
        LOGGING.. => slowly(site, value),
        fault if fault / 2 == site => fault % 2 == 1,
        _ => value,
    }
}

#[cold]
fn slowly(site: usize, value: bool) -> bool {
    if FAULT.load(Relaxed) == UNREAD {
        let off = std::env::var_os("PLANTED_LOG").map_or(NONE, |_| LOGGING);
        FAULT.store(std::env::var("PLANTED").map_or(off, |it| it.parse().unwrap()), Relaxed);
        return at(site, value);
    }
    let fault = 2 * site + usize::from(!value);
    if !LOGGED[fault].load(Relaxed) {
        LOGGED[fault].store(true, Relaxed);
        let path = std::env::var_os("PLANTED_LOG").unwrap();
        let mut log = std::fs::File::options().create(true).append(true).open(path).unwrap();
        log.write_all(format!("{fault}\\n").as_bytes()).unwrap();
    }
    value
}
"""


@dataclass(frozen=True)
class Site:
    file: Path
    start: int
    end: int
    line: int
    condition: str


def end_of_block(code: str, start: int) -> int:
    """Where the item that begins at `start` ends."""
    depth = 0
    for bracket in re.compile(r"[{};]").finditer(code, start):
        depth += {"{": 1, "}": -1, ";": 0}[bracket[0]]
        if depth <= 0:
            return bracket.end()
    return len(code)


def end_of_condition(code: str, start: int) -> int | None:
    depth = 0
    for token in re.compile(r"[(\[{)\];]|=>").finditer(code, start):
        if depth == 0 and token[0] in ("{", "=>"):
            return token.start()
        depth += (token[0] in "([") - (token[0] in ")]")
        if depth < 0 or (depth == 0 and token[0] == ";"):
            break
    return None


def sites(file: Path) -> Iterator[Site]:
    text = file.read_text(encoding="utf-8")
    code = OPAQUE.sub(lambda found: " " * len(found[0]), text)
    skipped = [
        range(it.start(), end_of_block(code, it.end())) for it in SKIPPED_ITEM.finditer(code)
    ]
    for keyword in re.finditer(r"\bif\b", code):
        start, end = keyword.end(), end_of_condition(code, keyword.end())
        if end and not NOT_PLAIN.search(code, start, end) and not any(start in s for s in skipped):
            condition = " ".join(text[start:end].split())
            yield Site(file, start, end, text.count("\n", 0, start) + 1, condition)


def add_switches(numbered: dict[int, Site]) -> None:
    """Edits the files, each from its end so that the other places stay where they are."""
    for number, site in sorted(numbered.items(), key=lambda item: -item[1].start):
        text = site.file.read_text(encoding="utf-8")
        switched = f" ::planted::at({number},{text[site.start : site.end]}) "
        site.file.write_text(text[: site.start] + switched + text[site.end :], encoding="utf-8")
