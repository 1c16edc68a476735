#!/usr/bin/env python3
"""Races rederive against a libFuzzer target that compares two engines of the `regex` crate.

scripts/race.py regex@1.13.2     # on planted faults: one `if` always true or always false
scripts/race.py BUGS.json        # on bugs that later releases fixed, as for rediscover.py

Each side runs alone, held to one core, for the same time. A case counts if it goes wrong with the
bug and right without it. It needs Linux, Python 3.11, cargo-fuzz and an idle machine.

Exit status: 0 rederive found each bug that libFuzzer found, 1 it did not, 2 bad usage or environment.
"""

import argparse
import json
import math
import shlex
import statistics
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from measuring.command import Rederive
from measuring.history import Bug, one_for_each_fix, read_bugs
from measuring.rediscovery import Rediscovery
from measuring.script import base_parser, exit_with, kept_or_temporary, markdown, positive, selected
from planting.campaigns import Campaigns, Fault, switches_that_matter
from planting.crate import Crate
from racing.peer import Peer

SIDES = ("rederive", "libFuzzer")
# By bug and side, the seconds of each seed. A miss is infinite.
Times = dict[str, dict[str, list[float]]]


def on_one_core(rederive: str, folder: Path) -> str:
    """A command whose campaigns, with their runners, get one core. Replays get any."""
    script = folder / "rederive"
    pinned = 'if [ "$1" = fuzz ]; then pin="taskset -c 0"; fi'
    script.write_text(f'#!/bin/sh\n{pinned}\nexec $pin {shlex.quote(rederive)} "$@"\n')
    script.chmod(0o755)
    return str(script)


def in_time(at: float, seconds: int) -> float:
    """A campaign may finish shrinking after its time, which libFuzzer is not given."""
    return at if at <= seconds else math.inf


def planted(options: argparse.Namespace, folder: Path, seeds: range) -> Times:
    crate = Crate(options.subject, folder, options.sample, options.seed, with_full_dfa=True)
    peer, seconds = Peer(crate.engine, folder / "peer"), options.time or 8
    Rederive(options.rederive).build([crate.engine])
    campaigns = partial(Campaigns, options.rederive, crate.engine, seconds, 1)

    def ours(fault: Fault, seed: int) -> float:
        finding = campaigns(seed).run(fault)
        return in_time(finding["found_after_seconds"], seconds) if finding else math.inf

    def theirs(fault: Fault, seed: int) -> float:
        switch = {"PLANTED": fault.switch}

        def is_it(file: Path) -> bool:
            return not peer.differs(file, {}) and peer.differs(file, switch)

        return peer.run([is_it], seconds, seed, switch)[0]

    def idle(side: str, seed: int) -> Callable[[dict[str, str]], object]:
        own = campaigns(seed).run_without_fault
        return own if side == SIDES[0] else partial(peer.run, [], seconds, seed)

    faults = selected(crate.faults, options.only, lambda fault: fault.description)
    times: Times = {fault.description: {} for fault in faults}
    for side in options.side or SIDES:
        run = ours if side == SIDES[0] else theirs
        # A fault that changes no condition in any of these runs cannot be found in them.
        reached = set[str]().union(*(switches_that_matter(idle(side, seed)) for seed in seeds))
        for fault in faults:
            each = [run(fault, seed) if fault.switch in reached else math.inf for seed in seeds]
            times[fault.description][side] = each
            print(side, fault.description, each, file=sys.stderr)
    return times


def fixed(options: argparse.Namespace, folder: Path, seeds: range) -> Times:
    bugs = one_for_each_fix(read_bugs(Path(options.subject)))
    bugs = selected(bugs, options.only, lambda bug: bug.name)
    seconds, sides = options.time or 30, options.side or SIDES
    times: Times = {bug.name: {side: [] for side in sides} for bug in bugs}
    if SIDES[0] in sides:
        campaigns = Rediscovery(options.rederive, folder, seeds, seconds)
        for bug, trials in campaigns.measure(bugs).items():
            times[bug.name][SIDES[0]] = [in_time(trial.seconds, seconds) for trial in trials]
    if SIDES[1] not in sides:
        return times

    judge = cache(lambda spec: Peer(spec, folder / "peer", is_timed=False))

    def is_case_of(bug: Bug, file: Path) -> bool:
        return bug.explains(lambda spec: "wrong" if judge(spec).differs(file, {}) else "right")

    for release in dict.fromkeys(bug.release for bug in bugs):
        its_bugs = [bug for bug in bugs if bug.release == release]
        peer = Peer(release, folder / "peer")
        # Nothing is built while the clock runs.
        for spec in {spec for bug in its_bugs for spec in (bug.last_wrong, *bug.right)}:
            judge(spec)
        for seed in seeds:
            found = peer.run([partial(is_case_of, bug) for bug in its_bugs], seconds, seed, {})
            print(SIDES[1], release, found, file=sys.stderr)
            for bug, at in zip(its_bugs, found, strict=True):
                times[bug.name][SIDES[1]].append(at)
    return times


def medians(times: Times, side: str) -> dict[str, float]:
    """Of the bugs that most seeds found."""
    each = (
        (bug, statistics.median_high(runs.get(side, [math.inf]))) for bug, runs in times.items()
    )
    return {bug: seconds for bug, seconds in each if math.isfinite(seconds)}


def table(times: Times) -> str:
    def cell(runs: list[float]) -> str:
        found, middle = sum(map(math.isfinite, runs)), statistics.median_high(runs or [math.inf])
        return f"{middle:.2g} s, " * math.isfinite(middle) + f"{found} of {len(runs)}"

    ours, theirs = (medians(times, side) for side in SIDES)
    rows = [[bug, *(cell(runs.get(side, [])) for side in SIDES)] for bug, runs in times.items()]
    rows = [row for row in rows if row[0] in ours or row[0] in theirs]
    lines = [markdown(["bug", *SIDES], rows), ""]
    lines.append(
        f"Of {len(times)} bugs, most seeds of rederive found {len(ours)}, and of libFuzzer "
        f"{len(theirs)}. Only libFuzzer found {len(theirs.keys() - ours.keys())}."
    )
    if ratios := [theirs[bug] / ours[bug] for bug in ours if bug in theirs]:
        lines.append(
            f"On the {len(ratios)} that both found, libFuzzer took "
            f"{statistics.geometric_mean(ratios):.2g} times as long, by the geometric mean."
        )
    return "\n".join(lines)


def main() -> int:
    parser = base_parser(__doc__)
    add = parser.add_argument
    add("subject", metavar="regex@VERSION|BUGS")
    add("--time", type=positive, metavar="SECONDS", help="a run's (default: 8; for BUGS, 30)")
    add("--seeds", type=positive, default=3, metavar="N", help="runs a bug (default: 3)")
    add("--seed", type=int, default=1, metavar="N", help="the first, and the sample's (default: 1)")
    add("--sample", type=positive, default=70, metavar="N", help="faults to plant (default: 70)")
    add("--side", action="append", choices=SIDES, help="run only this one")
    add("--out", type=Path, metavar="DIR", help="keep the builds here for reuse")
    add("--json", action="store_true", help="print each run's seconds, with null for a miss")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.seeds)
    with kept_or_temporary(options.out) as folder:
        options.rederive = on_one_core(options.rederive, folder)
        times = (planted if options.subject.startswith("regex@") else fixed)(options, folder, seeds)
    print(json.dumps(times).replace("Infinity", "null") if options.json else table(times))
    return int(bool(medians(times, SIDES[1]).keys() - medians(times, SIDES[0]).keys()))


if __name__ == "__main__":
    exit_with(main)
