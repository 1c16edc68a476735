"""Stands between rederive and a runner, and spoils requests or replies as the named fault says."""

import re
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """`edit` is a regular expression and its replacement, for the text that `where` names."""

    runner: str
    area: str
    where: str
    edit: tuple[str, str]
    # The fault shows only for a pattern in which this is found.
    pattern: str = ""


FAULTS = {
    "reversed-quantifier-is-taken": Fault(
        "pcre2", "parser", "pattern", (r"(?<=\w)\{([2-9]),([01])\}", r"{\2,\1}")
    ),
    "reversed-range-is-taken": Fault(
        "pcre2", "parser", "pattern", (r"(?<!\\)\[([b-z])-a\]", r"[a-\1]")
    ),
    "name-may-start-with-digit": Fault("pcre2", "parser", "pattern", (r"\(\?<\d\w*>", "(")),
    "tab-counts-under-x": Fault("pcre2", "parser", "pattern", ("(?<!\\\\)\t", r"\\t"), r"^\(\?x\)"),
    "unclosed-comment-is-taken": Fault("python", "parser", "pattern", (r"\(\?#[^)]*$", "")),
    "missing-group-throws": Fault(
        "python", "parser", "reply to compile", (r"^refused(?=.*group reference)", "crashed")
    ),
    "number-ends-after-one-digit": Fault(
        "python", "templates", "template", (r"(?<!\\)\\([1-9])(?=\d)", r"\\g<\1>")
    ),
    "whole-match-is-empty": Fault("python", "templates", "template", (r"\\g<0>", "")),
    "dollar-is-read-again": Fault("pcre2", "templates", "template", (r"\$\$(?=\d)", "$")),
    "limit-of-two-is-three": Fault(
        "python", "templates", "request", (r"^(substitute .* unanchored) 2 ", r"\1 3 ")
    ),
    "unset-name-is-empty": Fault("pcre2", "groups", "reply to named_groups", ("-1,-1", "0,0")),
    "findall-drops-last-empty-group": Fault(
        "python", "groups", "reply to group_texts", (r"(x(?:..)*?)7c3b", r"\g<1>3b")
    ),
    "empty-last-group-is-unset": Fault(
        "posix", "groups", "reply to captures", (r"(?<=\d),(\d+),\1$", ",-1,-1"), r"\(.*\).*\(.*\)$"
    ),
    "group-in-later-branch-wins": Fault(
        "posix", "groups", "reply to captures", (r"^(ok \d+,\d+),(\d+,\d+),-1,-1$", r"\1,-1,-1,\2")
    ),
    "prune-skips": Fault("pcre2", "verbs", "pattern", (r"\(\*PRUNE\)", "(*SKIP)")),
    "then-prunes": Fault("pcre2", "verbs", "pattern", (r"\(\*THEN\)", "(*PRUNE)")),
    "skip-forgets-its-mark": Fault(
        "pcre2", "verbs", "pattern", (r"\(\*SKIP:\w+\)", "(*SKIP)"), r"\(\*(MARK)?:"
    ),
    "accept-in-look-ahead-is-lost": Fault(
        "pcre2", "verbs", "pattern", (r"(\(\?=[^()]*)\(\*ACCEPT\)", r"\1(?:)")
    ),
    "hard-is-soft-before-boundary": Fault(
        "pcre2", "partial", "request", ("^partial_hard", "partial_soft"), r"\\b$"
    ),
    "partial-is-lost-in-quantifier": Fault(
        "pcre2", "partial", "reply to partial_soft", ("^ok partial .*", "ok"), r"\{\d\}$"
    ),
}


class Spoiler:
    def __init__(self, fault: Fault | None) -> None:
        self.fault, self.is_on = fault, False

    def edited(self, where: str, text: str) -> str:
        if self.fault and self.is_on and self.fault.where == where:
            return re.sub(*self.fault.edit, text)
        return text

    def request(self, line: str) -> tuple[str, Callable[[str], str]]:
        """The line for the runner, and what to do with its reply."""
        fields = line.split(" ")
        if fields[0] == "compile":
            self.is_on = bool(self.fault and re.search(self.fault.pattern, unhex(fields[1])))
            fields[1] = to_hex(self.edited("pattern", unhex(fields[1])))
        elif fields[0] == "substitute":
            fields[-1] = to_hex(self.edited("template", unhex(fields[-1])))
        where = f"reply to {fields[0]}"
        return self.edited("request", " ".join(fields)), lambda reply: self.edited(where, reply)


def unhex(field: str) -> str:
    return bytes.fromhex(field[1:]).decode()


def to_hex(text: str) -> str:
    return "x" + text.encode().hex()


def main() -> None:
    spoiler, pipe = Spoiler(FAULTS.get(sys.argv[1])), subprocess.PIPE
    runner = subprocess.Popen(sys.argv[2:], stdin=pipe, stdout=pipe, encoding="utf-8")
    requests, replies = runner.stdin, runner.stdout
    assert requests and replies

    def send(text: str) -> None:
        requests.write(text)
        requests.flush()

    def reply() -> str:
        return replies.readline().removesuffix("\n") or sys.exit("the runner has died")

    while print(line := reply(), flush=True) or line != "ready":
        pass
    job = []
    for line in sys.stdin:
        job.append(spoiler.request(line.rstrip("\n")))
        if line.startswith("end"):
            # The runner may reply before it has read the whole job.
            threading.Thread(target=send, args=["".join(it[0] + "\n" for it in job)]).start()
            for _, spoil in job:
                print(spoil(reply()), flush=True)
            job = []
