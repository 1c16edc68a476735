"""The runner for Python's `re`, or with the argument `regex` for that module from PyPI.

A further argument names the folder that the module is installed in.
"""

from __future__ import annotations

import importlib
import os
import re
import signal
import sys
import unicodedata
import warnings
from types import ModuleType
from typing import Any

# The module's names for letters and modes.
FLAGS = {"i": "I", "m": "M", "s": "S", "x": "X", "ascii": "ASCII", "version1": "VERSION1"}

# For each version of Unicode, a letter that it was the first to have.
NEW_LETTERS = [
    ("18.0", 0x3D000),
    ("17.0", 0x323B0),
    ("16.0", 0x105C0),
    ("15.1", 0x2EBF0),
    ("15.0", 0x31350),
    ("14.0", 0x870),
    ("13.0", 0x30000),
]

LIMITS = ("too many groups", "looks too much behind", "repeat count too big")

# On a text no longer than this, only backtracking makes a search slow.
SHORT_TEXT = 256


class Backtracking(Exception):
    """A search of a short text is taking too long."""


class Watchdog:
    """Gives up on backtracking sooner than rederive would, and without the cost of a restart."""

    def __init__(self) -> None:
        self.ticks: int | None = None
        # The length of the shortest text that the current regex was too slow for.
        self.too_long = SHORT_TEXT + 1
        self.set_period(int(os.environ.get("REDERIVE_TIMEOUT_MS", "100")) / 1000 / 25)

    def set_period(self, seconds: float) -> None:
        # WebAssembly has no timer that can interrupt a search.
        if sys.platform != "emscripten":
            signal.signal(signal.SIGVTALRM, self.tick)
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)

    def tick(self, _signal: int, _frame: object) -> None:
        if self.ticks is not None:
            self.ticks += 1
            if self.ticks == 2:
                raise Backtracking

    def ask(self, regex: Compiled, fields: list[str]) -> str:
        text = unhex(fields[1])
        is_short = len(text) <= SHORT_TEXT
        if is_short and len(text) >= self.too_long:
            return "gave-up not asked, after slow backtracking"
        try:
            try:
                self.ticks = 0 if is_short else None
                return regex.ask(
                    fields[0], text, int(fields[2]), fields[4] == "anchored", fields[5:]
                )
            finally:
                self.ticks = None
        except Backtracking:
            self.too_long = len(text)
            return "stalled slow backtracking"


def unhex(field: str) -> str:
    return bytes.fromhex(field[1:]).decode()


class Compiled:
    """A pattern, and the way in which its modes and knobs say to ask it."""

    def __init__(self, module: ModuleType, fields: list[str]) -> None:
        _, source, letters, options, knobs = fields
        modes = [option[5:] for option in options.split(",") if option.startswith("mode=")]
        self.is_bytes, self.is_full = "bytes" in modes, "fullmatch" in modes
        self.padding = "a\n" if knobs == "endpos" else ""
        flags = 0
        for name in [*letters, *modes]:
            flags |= getattr(module, FLAGS[name]) if name in FLAGS else 0
        self.error: type[Exception] = module.error
        self.regex: re.Pattern[Any] = module.compile(self.encode(unhex(source)), flags)

    def encode(self, text: str) -> Any:
        """As bytes, each letter up to U+00FF is one."""
        return text.encode("latin-1") if self.is_bytes else text

    def ask(self, operation: str, text: str, start: int, anchored: bool, more: list[str]) -> str:
        regex, with_groups = self.regex, operation.startswith("captures")
        # With `endpos`, it must be as if the string ended there.
        place = (self.encode(text + self.padding), start, len(text))
        if operation in ("find", "captures", "is_match") and not (self.is_full and start > 0):
            method = regex.fullmatch if self.is_full else regex.match if anchored else regex.search
            match = method(*place)
            if operation == "is_match":
                return "ok true" if match else "ok false"
            return "ok " + spans(match, with_groups) if match else "ok"
        if operation == "named_groups" and not self.is_full:
            match = regex.search(*place)
            if not match:
                return "ok"
            named = [match.span(unhex(name)) for name in more[0].split(",")]
            return "ok " + ",".join("{},{}".format(*span) for span in [match.span(), *named])
        if self.is_full:
            return "unsupported a late start or iteration for fullmatch"
        if anchored:
            return "unsupported anchored iteration"
        if operation == "replace":
            template = r"<\g<0>|\g<1>>" if regex.groups else r"<\g<0>|>"
            return self.text(regex.sub(self.encode(template), self.encode(text)))
        if operation == "substitute":
            return self.substitute(self.encode(unhex(more[1])), self.encode(text), int(more[0]))
        if operation == "group_texts":
            bar, end = self.encode("|"), self.encode(";")
            found = [bar.join(it) if isinstance(it, tuple) else it for it in regex.findall(*place)]
            return self.text(end[:0].join(it + end for it in found))
        if operation.startswith("split"):
            return self.split(self.encode(text), int(more[0]) if more else 0)
        return " ".join(["ok"] + [spans(match, with_groups) for match in regex.finditer(*place)])

    def text(self, answer: str | bytes) -> str:
        answer = answer.decode("latin-1") if isinstance(answer, bytes) else answer
        return "ok x" + answer.encode().hex()

    def substitute(self, template: str | bytes, text: str | bytes, limit: int) -> str:
        try:
            return self.text(self.regex.sub(template, text, count=limit))
        # An unknown name is an IndexError, as it is for `Match.group`.
        except (self.error, IndexError) as error:
            return f"refused {error!a}"

    def split(self, text: str | bytes, limit: int) -> str:
        """The pieces come as strings, so the lengths of the matches between them place them."""
        pieces = self.regex.split(text, maxsplit=limit)[:: self.regex.groups + 1]
        gaps = (len(match[0]) for match in self.regex.finditer(text))
        items, start = ["ok"], 0
        for piece in pieces:
            if text[start : start + len(piece)] != piece:
                return "crashed a piece of split is not what lies between the matches"
            items.append(f"{start},{start + len(piece)}")
            start += len(piece) + next(gaps, 0)
        return " ".join(items)


def spans(match: re.Match[Any], with_groups: bool) -> str:
    if with_groups:
        return ",".join([f"{start},{end}" for start, end in match.regs])
    return f"{match.start()},{match.end()}"


def failure(module: ModuleType, error: Exception, *, is_compiling: bool) -> str:
    if isinstance(error, UnicodeEncodeError) and error.encoding == "latin-1":
        return "unsupported a character past U+00FF"
    if isinstance(error, MemoryError):
        return "stalled out of memory"
    # Only the parser recurses, and only a number in the pattern can be too large.
    if is_compiling and isinstance(error, (RecursionError, OverflowError)):
        return f"gave-up {error!a}"
    if is_compiling and isinstance(error, module.error):
        is_limit = error.msg in LIMITS
        return f"{'gave-up' if is_limit else 'refused'} {error.msg!a}"
    return f"crashed {error!a}"


def greet(module: ModuleType) -> None:
    print("rederive-runner 1")
    if module is re:
        version = ".".join(map(str, sys.version_info[:3]))
        print(f"version {version}\ndialect python {version}\nmodes ascii bytes fullmatch")
        print(f"unicode {unicodedata.unidata_version}")
    else:
        version = importlib.import_module("importlib.metadata").version("regex")
        print(f"version {version}\ndialect python-regex {version}")
        print("modes ascii bytes fullmatch version1\nconstructs grapheme-cluster")
        known = [name for name, letter in NEW_LETTERS if module.match(r"\p{L}", chr(letter))]
        print("".join(f"unicode {name}\n" for name in known[:1]), end="")
    print("offsets code-points\nanchored\nsyntax full\nknobs endpos")
    print("operations find is_match captures find_all captures_all split replace", end=" ")
    print("substitute split_at_most named_groups group_texts\nany-text")
    print("late-start find is_match captures find_all captures_all\nready", flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    sys.path[:0] = sys.argv[2:]
    module = importlib.import_module("regex") if sys.argv[1:2] == ["regex"] else re
    greet(module)
    regex, watchdog = None, Watchdog()
    replies: list[str] = []
    for line in sys.stdin:
        fields = line.split()
        if fields[0] == "end":
            print("\n".join(replies + ["end"]), flush=True)
            replies.clear()
            continue
        try:
            if fields[0] != "compile":
                reply = watchdog.ask(regex, fields) if regex else "refused"
            elif fields[2].strip("imsx-"):
                regex, reply = None, f"unsupported the flags {fields[2]}"
            else:
                regex, watchdog.too_long = None, SHORT_TEXT + 1
                regex, reply = Compiled(module, fields), "ok"
        except Exception as error:  # noqa: BLE001 - whatever else the module raises is a finding
            reply = failure(module, error, is_compiling=fields[0] == "compile")
        replies.append(reply)
    # A tick after Python has put the default handler back would kill the process.
    watchdog.set_period(0)


if __name__ == "__main__":
    main()
