#!/usr/bin/env python3
"""Checks that each listed bug has a reproducer and a test case that show it.

scripts/reproducers.py --only pcre2 --only python

One example of each entry is shrunk on the installed engine. Its reproducer is run with the
commands in its first comment, and its `--test` case with `run-test.sh` from the engine's folder.
Both must fail, and not for want of a compiler's approval. An entry is passed over if its example
gives no finding, unless it lists the installed version as wrong. Needs Python 3.11.

Exit status: 0 all that ran show their bug; 1 one does not; 2 bad usage or environment.
"""

import json
import os
import signal
import subprocess
import threading
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measuring.command import Rederive
from measuring.script import (
    exit_with,
    in_parallel,
    kept_or_temporary,
    markdown,
    new_parser,
    selected,
)

ENGINES = Path(__file__).resolve().parent.parent / "harness/engines"
SHOWS_IT, NOT_INSTALLED = "shows it", 77
# As the example's keys, and as `minimize` takes them.
SWITCHES = {
    ("unescape", True): "--unescape",
    ("any-text", True): "--any-text",
    ("anchored", True): "--anchored",
    ("case-insensitive", True): "--ignore-case",
    ("unicode", False): "--no-unicode",
    ("utf8", False): "--bytes",
}
VALUES = ("syntax", "flags", "template", "limit")


@dataclass(frozen=True)
class Row:
    engine: str
    entry: str
    reproducer: str
    test: str = ""

    @property
    def passed(self) -> bool:
        return not (self.reproducer + self.test).count("NOT")


def typed_flags(example: dict[str, Any]) -> str:
    """An example leaves JavaScript's `u` or `v` to its mode, and a command must spell it."""
    flags, modes = str(example.get("flags", "")), example.get("modes", [])
    if example.get("syntax") not in ("node", "bun", "regress") or "legacy" in modes:
        return flags
    letter = "v" if "v" in modes else "u"
    return flags.replace(letter, "") + letter


def arguments(example: dict[str, Any]) -> list[str]:
    """The case, as `minimize` takes it."""
    example = example | {"flags": typed_flags(example)}
    regex = example["regex"]
    first, *others = [regex] if isinstance(regex, str) else regex
    words = [flag for (key, value), flag in SWITCHES.items() if example.get(key) == value]
    words += [f"--{key}={example[key]}" for key in VALUES if example.get(key)]
    words += [f"--also={pattern}" for pattern in others]
    words += [f"--mode={mode}" for mode in example.get("modes", [])]
    words += [f"--knob={knob}" for knob in example.get("tuning", [])]
    if "bounds" in example:
        words.append("--bounds={}..{}".format(*example["bounds"]))
    if terminator := example.get("line-terminator"):
        words.append(f"--line-terminator={ord(terminator.encode().decode('unicode_escape'))}")
    haystack = example["haystack"]
    # No argument can hold a NUL.
    if "\0" in haystack and not example.get("unescape"):
        haystack = haystack.replace("\\", "\\\\").replace("\0", "\\0")
        words.append("--unescape")
    return [*words, "--", first, haystack]


def run(script: str, folder: Path, seconds: int | None, **variables: str) -> tuple[int | None, str]:
    """The exit status, which is None if the time ran out, and what was printed."""
    with subprocess.Popen(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as process:
        try:
            said = process.communicate(timeout=seconds)[0].decode(errors="replace")
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return None, ""
    (folder / "log").write_text(said)
    return process.returncode, said


@dataclass(frozen=True)
class Checker:
    rederive: Rederive
    out: Path
    # How long a program that should hang is given.
    seconds: int

    @property
    def target(self) -> str:
        """Cargo takes crates of one name for one crate, so no two at a time may share a folder."""
        return str(self.out / f"target-{threading.get_ident()}")

    def write(self, finding: dict[str, Any], folder: Path, *flags: str) -> Path | str:
        """The file that `reproduce` prints, or why there is none."""
        made = json.loads(self.rederive.run("reproduce", finding["file"], "--json", *flags).stdout)
        if "error" in made:
            return str(made["error"].partition(".toml: ")[2])
        folder.mkdir(parents=True)
        (folder / made["file_name"]).write_text(made["source"])
        return folder / str(made["file_name"])

    def reproducer(self, finding: dict[str, Any], folder: Path) -> str:
        file = self.write(finding, folder)
        if isinstance(file, str):
            return f"NOT WRITTEN: {file}"
        head = file.read_text().partition("\n\n")[0].splitlines()
        *setup, last = [line.partition("  $ ")[2] for line in head if "  $ " in line]
        if last.startswith("cargo run"):
            setup, last = [*setup, "cargo build"], "cd reproducer && cargo run"
        target = self.target
        if run("\n".join(setup), folder, None, CARGO_TARGET_DIR=target)[0] != 0:
            return "NOT BUILT"
        is_hang = "the engine hangs" in "".join(head)
        status, said = run(last, folder, self.seconds if is_hang else 120, CARGO_TARGET_DIR=target)
        # A refusal or a crash ends the program before it has an answer to print.
        is_an_answer = not {"refused", "crashed"} & set(finding["actual"])
        if status is None:
            return SHOWS_IT if is_hang else "NOT ENDED"
        has_answered = "got " in said or "is not refused" in said
        return SHOWS_IT if status != 0 and (has_answered or not is_an_answer) else "NOT SHOWN"

    def test(self, finding: dict[str, Any], folder: Path) -> str:
        file = self.write(finding, folder, "--test")
        if isinstance(file, str):
            return f"NOT WRITTEN: {file}" if "mistake" in file else f"none: {file}"
        script = ENGINES / finding["engine"].partition("/")[0] / "run-test.sh"
        if not script.exists():
            return "not run: its test program is in no package"
        is_hang = finding["actual"].get("crashed", "").startswith("hung")
        status, _ = run(
            '"$SCRIPT" "$CASE"',
            folder,
            2 * self.seconds if is_hang else None,
            SCRIPT=str(script),
            CASE=str(file.rename(folder / "case")),
            ENGINE_VERSION=finding["version"].split()[0],
            CARGO_TARGET_DIR=self.target,
        )
        outcomes = {0: "NOT SHOWN", 1: SHOWS_IT, None: SHOWS_IT}
        skipped = "not run: its test program is not installed"
        return outcomes.get(status, skipped if status == NOT_INSTALLED else "NOT BUILT")

    def why_not(self, engine: str, entry: dict[str, Any], answer: dict[str, Any]) -> str:
        """For an example that gives no finding. It must give one on a version that it lists."""
        installed = self.rederive.ask("engines", engine)["engines"][0]
        if not installed["ready"]:
            return f"not installed: {installed['cause'].splitlines()[0]}"
        said = answer.get("error") or answer["results"][0]["reason"] or "it agrees"
        version = installed["version"].split()[0].removeprefix("v")
        is_listed = version in entry.get("seen", {}).get("wrong", [])
        return f"{'NOT FOUND' if is_listed else 'not on this version'}: {said.splitlines()[0]}"

    def check(self, listed: tuple[str, dict[str, Any]]) -> Row:
        engine, entry = listed
        folder = self.out / entry["id"]
        command = ["minimize", f"--engine={engine}", f"--out={folder}", "--json"]
        # No command can make the earlier requests that an unsteady example needs.
        example = min(entry["examples"], key=lambda it: "asking" in it)
        answer = json.loads(self.rederive.run(*command, *arguments(example)).stdout)
        if not answer.get("findings"):
            return Row(engine, entry["id"], self.why_not(engine, entry, answer))
        finding = answer["findings"][0]
        reproducer = self.reproducer(finding, folder / "reproducer")
        return Row(engine, entry["id"], reproducer, self.test(finding, folder / "test"))


def entries() -> list[tuple[str, dict[str, Any]]]:
    """Each entry, after the engine that its first example is about."""
    lists = (tomllib.loads(path.read_text()) for path in sorted(ENGINES.glob("*/known.toml")))
    every = (entry for each in lists for entry in each["known"])
    return [(it["examples"][0].get("engine") or min(it["affects"]), it) for it in every]


def main() -> int:
    options = new_parser(__doc__, seconds=5).parse_args()
    with kept_or_temporary(options.out) as out:
        checker = Checker(Rederive(options.rederive), out, options.time)
        chosen = selected(entries(), options.only, lambda it: f"{it[0]} {it[1]['id']}")
        rows = in_parallel(options.parallel, checker.check, chosen)
    if options.json:
        print(json.dumps({"rows": [vars(row) for row in rows]}))
    else:
        head = ["engine", "entry", "reproducer", "test case"]
        print(markdown(head, (vars(row).values() for row in rows)))
        for column in ("reproducer", "test"):
            counts = Counter(getattr(row, column).partition(":")[0] for row in rows)
            print(f"\n{column}: " + ", ".join(f"{n} {what}" for what, n in counts.items() if what))
    return int(not all(row.passed for row in rows))


if __name__ == "__main__":
    exit_with(main)
