"""A runner for Python's `re` with faults that only a large case or one rare letter shows.

The variable PLANTED names the fault that is on. Without it the runner is right.
"""

import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass

FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "-": 0}
Spans = list[tuple[int, int]]


@dataclass(frozen=True)
class Fault:
    """What goes wrong with the pattern, with the text given the pattern, or with the matches."""

    pattern: Callable[[str], str] = lambda pattern: pattern
    text: Callable[[re.Pattern[str], str], str] = lambda _, text: text
    matches: Callable[[list[Spans]], list[Spans]] = lambda matches: matches


def counts(edit: Callable[[int], int], lazy_only: bool = False) -> Fault:
    def number(found: re.Match[str]) -> str:
        return str(edit(int(found[0])))

    def bounds(found: re.Match[str]) -> str:
        return re.sub(r"\d+", number, found[0])

    count = r"\{\d+,?\d*\}" + (r"(?=\?)" if lazy_only else "")
    return Fault(pattern=lambda pattern: re.sub(count, bounds, pattern))


def loses_branch(number: int) -> Fault:
    def edit(pattern: str) -> str:
        branches = pattern.split("|")
        if len(branches) >= number:
            branches[number - 1] = "(?!)" + branches[number - 1]
        return "|".join(branches)

    return Fault(pattern=edit)


def loses_group(number: int) -> Fault:
    def edit(spans: Spans) -> Spans:
        return [(-1, -1) if group == number else span for group, span in enumerate(spans)]

    return Fault(matches=lambda matches: list(map(edit, matches)))


def rewrites(old: str, new: str) -> Fault:
    return Fault(pattern=lambda pattern: re.sub(old, new, pattern))


def misreads(letter: str, other: str, where: str, flags: int = 0) -> Fault:
    """Takes `letter` for `other` if the pattern holds `where`."""

    def edit(regex: re.Pattern[str], text: str) -> str:
        applies = regex.flags & flags == flags and re.search(where, regex.pattern)
        return text.replace(letter, other) if applies else text

    return Fault(text=edit)


def cuts_matches(most: int) -> Fault:
    def edit(spans: Spans) -> Spans:
        return [(start, min(end, start + most)) for start, end in spans]

    return Fault(matches=lambda matches: list(map(edit, matches)))


FAULTS = {
    "a count wraps at 256": counts(lambda n: n % 256),
    "a count of exactly 128 is one less": counts(lambda n: n - (n == 128)),
    "a count past 1,000 is one more": counts(lambda n: n + (n > 1000)),
    "a count stops at 32,767": counts(lambda n: min(n, 32767)),
    "a lazy count stops at 500": counts(lambda n: min(n, 500), lazy_only=True),
    "branch 65 is lost": loses_branch(65),
    "branch 1,025 is lost": loses_branch(1025),
    "group 33 is unset": loses_group(33),
    "group 256 is unset": loses_group(256),
    "a literal stops at 255 letters": rewrites(r"([a-z]{255})[a-z]+", r"\1"),
    "a literal stops at 4,096 letters": rewrites(r"([a-z]{4096})[a-z]+", r"\1"),
    "nothing matches 100 groups deep": rewrites(r"((?:\((?:\?:)?){100})(?!\?)", r"\1(?!)"),
    "a class loses what follows 300 letters": rewrites(r"(\[[^]\\-]{300})[^]\\-]+\]", r"\1]"),
    "a haystack stops at 8,192 letters": Fault(text=lambda _, text: text[:8192]),
    "a haystack stops at 65,535 letters": Fault(text=lambda _, text: text[:65535]),
    "a haystack stops at 500,000 letters": Fault(text=lambda _, text: text[:500_000]),
    "a match stops at 32,767 letters": cuts_matches(32767),
    "matches stop after 4,096": Fault(matches=lambda matches: matches[:4096]),
    r"\w lacks U+A7B5": misreads("\ua7b5", "-", r"\\w"),
    r"\d lacks U+1E953": misreads("\U0001e953", "-", r"\\d"),
    r"\s lacks U+205F": misreads("\u205f", "-", r"\\s"),
    r"\W lacks U+2E3B": misreads("\u2e3b", "a", r"\\W"),
    r"\b takes U+0E33 for no letter": misreads("\u0e33", "-", r"\\b"),
    "a dot lacks U+E0105": misreads("\U000e0105", "\n", r"\."),
    "a negated class lacks U+FDD3": misreads("\ufdd3", "a", r"\[\^"),
    "U+2D07 is no case of U+10A7": misreads("\u2d07", "-", "\u10a7", re.IGNORECASE),
    "nor U+1E925 of U+1E903 in a class": misreads("\U0001e925", "-", r"\[.*𞤃", re.IGNORECASE),
    "nor U+AB75 of U+13A5 in a range": misreads("\uab75", "-", "Ꭵ-|-Ꭵ", re.IGNORECASE),
    "the literal U+3B1A does not match": misreads("\u3b1a", "-", "\u3b1a"),
}


def answer(fault: Fault, regex: re.Pattern[str], operation: str, text: str) -> str:
    text = fault.text(regex, text)
    found = regex.finditer(text) if operation == "find_all" else filter(None, [regex.search(text)])
    groups = range(regex.groups + 1 if operation == "captures" else 1)
    matches = fault.matches([[match.span(group) for group in groups] for match in found])
    return " ".join(["ok", *(",".join(f"{a},{b}" for a, b in spans) for spans in matches)])


def serve(fault: Fault) -> None:
    warnings.simplefilter("ignore")
    version = ".".join(map(str, sys.version_info[:3]))
    print(f"rederive-runner 1\nversion {version}\ndialect python {version}\noffsets code-points")
    print(f"unicode {unicodedata.unidata_version}\noperations find captures find_all")
    print("ready", flush=True)
    regex = None
    for line in sys.stdin:
        request, *fields = line.split()
        text = bytes.fromhex(fields[0][1:]).decode() if fields else ""
        try:
            if request == "end":
                print("end", flush=True)
            elif request == "compile":
                regex = None
                regex = re.compile(fault.pattern(text), sum(FLAGS[flag] for flag in fields[1]))
                print("ok")
            else:
                print(answer(fault, regex, request, text) if regex else "refused")
        except re.error as error:
            print(f"refused {error.msg!a}")
        except NotImplementedError as error:
            print(f"unsupported {error}")
        except (RecursionError, OverflowError) as error:
            print(f"gave-up {error!a}")


if __name__ == "__main__":
    serve(FAULTS[os.environ["PLANTED"]] if "PLANTED" in os.environ else Fault())
