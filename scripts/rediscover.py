#!/usr/bin/env python3
"""Measures how soon unprompted campaigns find bugs that later releases fixed.

BUGS is a JSON list of objects with `name`, `release`, `last_wrong`, `first_right`, `features`,
`pattern` and `haystack`. A campaign is told only the release and its features. One of its findings
is credited to a bug if `last_wrong` gets it wrong and `first_right` gets it right, and, where the
bug needs cargo features, `last_wrong` gets it right without them. Bugs of one release share their
campaigns.

Exit status: 0 every bug was found by most seeds, 1 one was not, 2 bad usage or environment.
"""

from __future__ import annotations

import argparse
import json
import math
import re
import statistics
from dataclasses import asdict
from pathlib import Path
from typing import Any

from measuring.command import Failure
from measuring.history import Bug, read_bugs, size
from measuring.rediscovery import Rediscovery, Trial
from measuring.script import base_parser, exit_with, kept_or_temporary, positive, selected


def median(values: list[float]) -> float | None:
    """None if there are no values, or half of them are misses."""
    middle = statistics.median(values) if values else math.inf
    return None if math.isinf(middle) else middle


def summarise(trials: dict[Bug, list[Trial]]) -> dict[str, Any]:
    rows: list[dict[str, Any]] = []
    for bug, runs in trials.items():
        rows.append(
            {
                "name": bug.name,
                "found": sum(bool(run.groups) for run in runs),
                "seeds": len(runs),
                "seconds": median([run.seconds for run in runs]),
                "size": median([min(map(size, run.groups)) for run in runs if run.groups]),
                "size_in_file": bug.size,
                "most_groups": max(len(run.groups) for run in runs),
                "same_fix": bug.same_fix(trials),
                "trials": [asdict(run) for run in runs],
            }
        )
    return {
        "bugs": rows,
        "found": sum(row["seconds"] is not None for row in rows),
        "seconds": median([math.inf if r["seconds"] is None else r["seconds"] for r in rows]),
        "size_ratio": median([row["size"] / row["size_in_file"] for row in rows if row["found"]]),
        "most_groups": max(row["most_groups"] for row in rows),
    }


def table(summary: dict[str, Any]) -> str:
    def number(value: float | None) -> str:
        return "-" if value is None else f"{value:.3g}"

    lines = [
        "| bug | seeds that found it | median seconds | median size | size in the file | most groups |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    lines += [
        f"| {row['name']}{' *' if row['same_fix'] else ''} | {row['found']}/{row['seeds']} "
        f"| {number(row['seconds'])} | {number(row['size'])} | {row['size_in_file']} "
        f"| {row['most_groups']} |"
        for row in summary["bugs"]
    ]
    lines.append(
        f"\n{summary['found']} of {len(summary['bugs'])} bugs found by most seeds; "
        f"median {number(summary['seconds'])} s; "
        f"median size {number(summary['size_ratio'])} times the file's; "
        f"at most {summary['most_groups']} groups a bug."
    )
    if any(row["same_fix"] for row in summary["bugs"]):
        lines.append("* Fixed in the same release as another, so only --shape tells them apart.")
    return "\n".join(lines)


def shape(text: str) -> tuple[str, str]:
    name, expression = text.split("=", 1)
    re.compile(expression)
    return name, expression


def parse_options() -> argparse.Namespace:
    parser = base_parser(__doc__)
    add = parser.add_argument
    add("bugs", type=Path, metavar="BUGS")
    add("--seeds", type=positive, default=5, metavar="N", help="campaigns a release (default: 5)")
    add("--first-seed", type=int, default=1, metavar="N", help="(default: 1)")
    add("--time", type=positive, default=60, metavar="SECONDS", help="a campaign's (default: 60)")
    add("--jobs", type=positive, default=1, metavar="N", help="a campaign's (default: 1)")
    add(
        "--linger", type=float, default=2, metavar="SECONDS", help="after all is found (default: 2)"
    )
    add("--full", action="store_true", help="never stop early, so that every group is counted")
    add(
        "--shape",
        type=shape,
        action="append",
        default=[],
        metavar="BUG=REGEX",
        help="credit BUG only with patterns in which REGEX is found",
    )
    add("--out", type=Path, metavar="DIR", help="keep the campaigns' folders here")
    add("--json", action="store_true", help="print one JSON object, with every credited group")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    bugs = read_bugs(options.bugs)
    if unknown := {name for name, _ in options.shape} - {bug.name for bug in bugs}:
        raise Failure(f"--shape names no bug of the file: {', '.join(sorted(unknown))}")
    bugs = selected(bugs, options.only, lambda bug: bug.name)
    with kept_or_temporary(options.out) as folder:
        seeds = range(options.first_seed, options.first_seed + options.seeds)
        linger, shapes = None if options.full else options.linger, dict(options.shape)
        campaigns = Rediscovery(
            options.rederive, folder, seeds, options.time, options.jobs, linger, shapes
        )
        summary = summarise(campaigns.measure(bugs))
    print(json.dumps(summary) if options.json else table(summary))
    return int(summary["found"] < len(bugs))


if __name__ == "__main__":
    exit_with(main)
