#!/usr/bin/env python3
"""Reruns the benchmarks and redraws the tables and plots of docs/benchmarks.md.

scripts/bench.py                  # every part that is quick
scripts/bench.py search deciders  # those parts; the rest of the page stays as it is
scripts/bench.py memory           # a campaign of 30 minutes
scripts/bench.py listed           # how soon campaigns meet the known bugs: 5 minutes
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import audit, campaign, claims, constructions, deciders, search
from benchmarks.page import ROOT, Section, Setup, redraw

PARTS: dict[str, Callable[[Setup], Section]] = {
    "constructions": constructions.measure,
    "deciders": deciders.measure,
    "claims": claims.measure,
    "audit": audit.measure,
    "search": search.measure,
    "files": campaign.measure_files,
    "campaign": campaign.measure_speed,
    "listed": campaign.measure_listed,
    "memory": campaign.measure_memory,
}
ON_REQUEST = {"listed", "memory"}
NEED_THE_COMMAND = {"files", "campaign", *ON_REQUEST}


def build(*arguments: str) -> str:
    """Runs cargo, and gives the path of the program that it built."""
    command = ["cargo", *arguments, "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    programs = [json.loads(line).get("executable") for line in output.stdout.splitlines()]
    return str([program for program in programs if program][-1])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    add("--page", type=Path, default=ROOT / "docs/benchmarks.md", help="the page to redraw")
    add("--limit", type=float, default=0.15, help="processor seconds for one pair")
    add("--seconds", type=int, help="length of a campaign (each part has its own)")
    add("--rederive", help="the command, built with the profile `lto`, so that none is built")
    add("--benchmarks", help="the same for the program in benches/")
    args = parser.parse_args()
    parts = args.parts or [part for part in PARTS if part not in ON_REQUEST]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if not args.page.is_file():
        parser.error(f"no such page: {args.page}")

    if not args.rederive and set(parts) & NEED_THE_COMMAND:
        args.rederive = build("build", "--profile=lto", "-p", "rederive")
    if not args.benchmarks and set(parts) - NEED_THE_COMMAND:
        args.benchmarks = build("bench", "--no-run", "-p", "rederive-benches")
    setup = Setup(args.rederive, args.benchmarks, args.limit, args.seconds)
    for part in parts:
        print(f"measuring {part}", file=sys.stderr)
        section = PARTS[part](setup)
        redraw(args.page, part, section)
        print(*section.blocks, sep="\n\n")


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
