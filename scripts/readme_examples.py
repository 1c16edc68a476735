#!/usr/bin/env python3
"""Runs the `console` blocks of Markdown pages, and holds the real output to what they show.

A line that starts with `$ ` is a command, and the lines below it are its output. Each must be
printed, in that order; others may come between. `...` stands for any text. The numbers that a
campaign prints depend on the machine, so there any number stands for any other.

A command must exit with 0 or 1, unless it ends in a comment like `# exits 3`. The commands of one
page share a scratch folder that looks like the checkout. A guide starts in an empty one.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_SECONDS = 600
# The guides commit, whatever the user has set up.
GIT = {"GIT_CONFIG_GLOBAL": os.devnull} | {
    f"GIT_{role}_{key}": value
    for role in ["AUTHOR", "COMMITTER"]
    for key, value in [("NAME", "rederive"), ("EMAIL", "rederive@example.org")]
}


@dataclass
class Example:
    line: int
    command: str
    shown: list[str] = field(default_factory=list)


def read_examples(page: Path) -> list[Example]:
    examples: list[Example] = []
    indent: int | None = None
    for number, line in enumerate(page.read_text(encoding="utf-8").splitlines(), 1):
        if line.lstrip().startswith("```"):
            indent = line.index("`") if line.strip() == "```console" else None
        elif indent is None:
            continue
        elif line[indent:].startswith("$ "):
            examples.append(Example(number, line[indent + 2 :]))
        elif not examples:
            sys.exit(f"{page}:{number}: output with no command before it")
        elif examples[-1].command.endswith("\\"):
            examples[-1].command += "\n" + line
        elif line.strip():
            examples[-1].shown.append(line)
    return examples


def first_missing(example: Example, output: str) -> str | None:
    def plain(line: str) -> str:
        line = " ".join(line.split())
        is_campaign = "rederive fuzz" in example.command
        return re.sub(r"\d+([.,]\d+)*", "0", line) if is_campaign else line

    printed = map(plain, output.splitlines())
    for line in example.shown:
        wanted = re.compile(".*".join(map(re.escape, plain(line).split("..."))))
        if line.strip() != "..." and not any(map(wanted.fullmatch, printed)):
            return line
    return None


def fault(example: Example, folder: Path, path: str) -> str | None:
    try:
        ran = subprocess.run(
            ["bash", "-o", "pipefail", "-c", example.command],
            cwd=folder,
            env={**os.environ, **GIT, "PATH": path, "NO_COLOR": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"still running after {MOST_SECONDS} seconds"
    output = ran.stdout.decode(errors="replace")
    stated = re.search(r"# exits (\d+)$", example.command)
    if ran.returncode not in ([int(stated[1])] if stated else [0, 1]):
        return f"exit status {ran.returncode}\n{output}"
    missing = first_missing(example, output)
    return None if missing is None else f"did not print: {missing}\nIt printed:\n{output}"


def count_failures(page: Path, binary: Path) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder, tools = Path(scratch, "checkout"), Path(scratch, "bin")
        folder.mkdir()
        tools.mkdir()
        (tools / "rederive").symlink_to(binary)
        is_guide = page.parent.name == "guides"
        for name in [] if is_guide else ["corpus", "docs", "harness", "scripts"]:
            (folder / name).symlink_to(ROOT / name)
        for example in read_examples(page):
            problem = fault(example, folder, f"{tools}{os.pathsep}{os.environ['PATH']}")
            print(f"{page}:{example.line}: {example.command}: {problem or 'ok'}", flush=True)
            failures += problem is not None
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/debug/rederive")
    args = parser.parse_args()
    for needed in [args.binary, *args.pages]:
        if not needed.is_file():
            parser.error(f"{needed} is not there")
    if not any(map(read_examples, args.pages)):
        parser.error("these pages have no `console` block")
    return int(sum(count_failures(page, args.binary.resolve()) for page in args.pages) > 0)


if __name__ == "__main__":
    sys.exit(main())
