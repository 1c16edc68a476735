#!/usr/bin/env python3
"""Measures whether the exit status of `fuzz` can be trusted on a maintainer's own build.

scripts/gate.py faults    # a new bug that looks like a listed one must give 1
scripts/gate.py copies    # an engine against a copy of itself must give 0
scripts/gate.py accept    # accepted bugs must give 0, and one more that resembles them 1
scripts/gate.py reach     # a fault in a parser, a template, a verb or the like must give 1

A campaign catches a fault if it exits with 1, and a new finding replays as wrong with the fault and
as right without it. --only chooses among the faults, the engines or the fourth bugs. The wrappers
and copies are written to --out too, so that a kept finding can be replayed. Needs Python 3.11.

Exit status: 0 every row is as wanted; 1 one is not; 2 bad usage or environment.
"""

import json

from gating import accept, copies, faults, reach
from gating.trial import Trials, table
from measuring.command import Rederive
from measuring.script import exit_with, kept_or_temporary, new_parser

MEASURES = {
    "faults": faults.measure,
    "copies": copies.measure,
    "accept": accept.measure,
    "reach": reach.measure,
}


def main() -> int:
    parser = new_parser(__doc__, seconds=60)
    parser.add_argument("measure", choices=MEASURES)
    options = parser.parse_args()
    with kept_or_temporary(options.out) as out:
        rederive, folder = Rederive(options.rederive), out / options.measure
        trials = Trials(
            rederive, folder, options.time, options.seed, options.parallel, options.only
        )
        rows = MEASURES[options.measure](trials)
    passed = all(row.passed for row in rows)
    summary = {"passed": passed, "rows": [vars(row) for row in rows]}
    print(json.dumps(summary) if options.json else table(rows))
    return int(not passed)


if __name__ == "__main__":
    exit_with(main)
