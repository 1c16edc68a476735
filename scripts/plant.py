#!/usr/bin/env python3
"""Plants faults in an engine, and reports how many of them campaigns catch, and how soon.

scripts/plant.py runner                # faults of size and of rare letters, in a Python runner
scripts/plant.py regex@1.13.2          # one `if` at a time always true or always false
scripts/plant.py fancy-regex@0.21.0

A crate is copied to a folder outside the repository and built once, with every fault as a switch.
Its own test suite is run on each fault too. A campaign catches a fault if it reports a new finding
that replays as wrong with the fault and as right without it.

Exit status: 0 campaigns caught each fault of the runner, or each that the crate's suite catches;
1 they did not; 2 bad usage or environment.
"""

import argparse
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from measuring.script import base_parser
from planting import faulty_runner
from planting.campaigns import Campaigns, Fault, Subject, switches_that_matter
from planting.crate import Crate


def measure(subject: Subject, options: argparse.Namespace) -> list[dict[str, Any]]:
    seconds = options.time or (20 if isinstance(subject, Crate) else 60)
    campaigns = Campaigns(options.rederive, subject.engine, seconds, options.jobs, options.seed)
    faults = [f for f in subject.faults if any(t in f.description for t in options.only or [""])]
    in_suite = in_campaign = {fault.switch for fault in faults}
    if isinstance(subject, Crate):
        in_suite = switches_that_matter(subject.suite_passes)
        in_campaign = switches_that_matter(campaigns.run_without_fault)
    rows = []
    for fault in faults[: options.first]:
        row: dict[str, Any] = {"fault": fault.description, "suite": None, "seconds": None}
        if isinstance(subject, Crate):
            is_met = fault.switch in in_suite
            row["suite"] = is_met and not subject.suite_passes({"PLANTED": fault.switch})
        if row["suite"] is False and options.suite_first:
            row["outcome"] = "not run"
        elif fault.switch not in in_campaign and not row["suite"]:
            row["outcome"] = "not reached"
        elif finding := campaigns.run(fault):
            row |= {"outcome": "caught", "seconds": finding["found_after_seconds"]}
            row["patterns"] = finding["patterns"]
            row["case"] = [finding["pattern"][:60], finding["haystack"][:60]]
        else:
            row["outcome"] = "survived"
        print(json.dumps(row, ensure_ascii=False), file=sys.stderr, flush=True)
        rows.append(row)
    return rows


def tally(label: str, rows: list[dict[str, Any]]) -> str:
    times = [row["seconds"] for row in rows if row["outcome"] == "caught"]
    counts = (
        sum(r["outcome"] == each for r in rows) for each in ("survived", "not reached", "not run")
    )
    soon = f"{statistics.median(times):.1f} | {max(times):.1f}" if times else "- | -"
    return f"| {label} | {len(rows)} | {len(times)} | {' | '.join(map(str, counts))} | {soon} |"


def table(rows: list[dict[str, Any]]) -> str:
    head = ["faults", "planted", "caught", "survived", "not reached", "not run"]
    head += ["median seconds", "most seconds"]
    lines = [f"| {' | '.join(head)} |", "| --- " * len(head) + "|"]
    kinds = {None: "all", True: "that the suite catches", False: "that it does not"}
    for suite, label in kinds.items():
        if own := [row for row in rows if row["suite"] is suite]:
            lines.append(tally(label, own))
    for row in rows:
        if row["outcome"] == "survived":
            lines.append(
                f"survived{', though not the suite' if row['suite'] else ''}: {row['fault']}"
            )
    return "\n".join(lines)


def main() -> int:
    parser = base_parser(__doc__)
    add = parser.add_argument
    add("subject", metavar="runner|CRATE@VERSION")
    add("--sample", type=int, default=300, metavar="N", help="faults in a crate (default: 300)")
    add("--first", type=int, metavar="N", help="try only the first N of them")
    add("--suite-first", action="store_true", help="no campaign for a fault that the suite misses")
    add("--time", type=int, metavar="SECONDS", help="a campaign's (default: 20; for runner, 60)")
    add("--jobs", type=int, default=2, metavar="N", help="a campaign's (default: 2)")
    add("--seed", type=int, default=1, metavar="N", help="of sample and campaigns (default: 1)")
    add("--folder", type=Path, metavar="DIR", help="keep the copy and its builds here for reuse")
    add("--json", action="store_true", help="print one JSON list, with a row for each fault")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.subject == "runner":
            command = shlex.join([sys.executable, faulty_runner.__file__])
            subject = Subject(f"exec:{command}", [Fault(it, it) for it in faulty_runner.FAULTS])
        else:
            folder = (options.folder or Path(scratch)).resolve()
            subject = Crate(options.subject, folder, options.sample, options.seed)
        rows = measure(subject, options)
    if not rows:
        raise RuntimeError("no fault is selected")
    print(json.dumps(rows) if options.json else table(rows))
    return int(any(row["outcome"] != "caught" and row["suite"] is not False for row in rows))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (subprocess.CalledProcessError, OSError, RuntimeError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
