#!/usr/bin/env python3
"""Measures the groups that campaigns make against the releases that fix their cases.

scripts/labels.py ../shared/history/*-bugs.json --pair fancy-regex@0.21.0 fancy-regex@0.22.0

BUGS is as for rediscover.py. Each release gets one campaign with --no-known, and the old one of a
pair gets another with the built-in list. Every stored case is replayed on the later releases that
the files name, or on the new one of its pair. The first that gets it right is its fix.

There are two errors. A group holds two bugs if its cases have different fixes, or only some have
one. A bug makes several groups if several have a case that rediscover.py would credit to it. Bugs
with one fix cannot be told apart, so for the median they share its groups equally. A case says
nothing if it does not fail again, or if a skip hides where it was fixed.

Exit status: 0 fewer than one in ten of the groups that a fix touches hold two bugs, and the median
bug makes at most two groups; 1 not so; 2 bad usage or environment.
"""

import json
import re
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measuring import fixes
from measuring.command import Failure, Rederive
from measuring.history import Bug, read_bugs
from measuring.script import (
    exit_with,
    in_parallel,
    kept_or_temporary,
    markdown,
    new_parser,
    selected,
    shown,
)

MIXED_SHARE, MEDIAN_GROUPS = 0.1, 2


@dataclass(frozen=True)
class Subject:
    """One campaign, and what it is judged by."""

    release: str
    chain: list[str]
    bugs: list[Bug]
    label: str = ""
    has_list: bool = False

    @property
    def name(self) -> str:
        return self.release.split(",")[0] + fixes.split_features(self.release)[1] + self.label

    @property
    def specs(self) -> set[str]:
        plain, _ = fixes.split_features(self.release)
        return {self.release, plain, *self.chain, *(it for bug in self.bugs for it in bug.specs)}

    def folder(self, out: Path) -> Path:
        return out / re.sub(r"[^\w.+-]+", "_", self.release + self.label)


def subjects(bugs: list[Bug], pairs: list[list[str]]) -> list[Subject]:
    found = [
        Subject(it, fixes.later_releases(it, bugs), [bug for bug in bugs if bug.release == it])
        for it in dict.fromkeys(bug.release for bug in bugs)
    ]
    for old, new in pairs:
        found.append(Subject(old, [new], [], f" to {new}"))
        found.append(Subject(old, [new], [], f" to {new}, with the list", has_list=True))
    return found


def score(rederive: Rederive, subject: Subject, out: Path) -> dict[str, Any]:
    cases = fixes.stored_cases(subject.folder(out))
    for release in sorted(subject.specs) if cases else []:
        fixes.replay(rederive, cases, release)
    groups: dict[str, dict[str, list[dict[str, Any]]]] = {case.file.stem: {} for case in cases}
    silent = 0
    for case in cases:
        if fix := fixes.fix(case, subject.release, subject.chain):
            row = {"pattern": case.pattern, "haystack": case.haystack}
            groups[case.file.stem].setdefault(fix, []).append(row)
        else:
            silent += 1
    touched = {name: by_fix for name, by_fix in groups.items() if set(by_fix) - {fixes.NOT_FIXED}}
    bugs = [
        {
            "name": bug.name,
            "groups": sorted(
                {it.file.stem for it in cases if bug.explains(it.verdicts.__getitem__)}
            ),
            "same_fix": bug.same_fix(subject.bugs),
        }
        for bug in subject.bugs
    ]
    return {
        "name": subject.name,
        "cases": len(cases),
        "silent_cases": silent,
        "groups": len(groups),
        "touched": len(touched),
        "mixed": {name: by_fix for name, by_fix in touched.items() if len(by_fix) > 1},
        "bugs": bugs,
    }


def summarise(campaigns: list[dict[str, Any]]) -> dict[str, Any]:
    touched = sum(campaign["touched"] for campaign in campaigns)
    mixed = sum(len(campaign["mixed"]) for campaign in campaigns)
    found = [bug for campaign in campaigns for bug in campaign["bugs"] if bug["groups"]]
    counts = [len(bug["groups"]) for bug in found]
    shares = [len(bug["groups"]) / (1 + len(bug["same_fix"])) for bug in found]
    median = statistics.median(shares) if found else None
    return {
        "campaigns": campaigns,
        "touched": touched,
        "mixed": mixed,
        "bugs_found": len(found),
        "median_groups": median,
        "median_groups_undivided": statistics.median(counts) if found else None,
        "passed": mixed < MIXED_SHARE * touched and (median or 0) <= MEDIAN_GROUPS,
    }


def table(summary: dict[str, Any]) -> str:
    campaigns = summary["campaigns"]
    bugs = [bug for campaign in campaigns for bug in campaign["bugs"]]
    keys = ["name", "cases", "silent_cases", "groups", "touched"]
    median, undivided = summary["median_groups"], summary["median_groups_undivided"]
    share = f"{summary['mixed'] / summary['touched']:.1%}" if summary["touched"] else "-"
    parts = [
        markdown(
            ["campaign", "cases", "that say nothing", "groups", "touched", "with two bugs"],
            ([*(it[key] for key in keys), len(it["mixed"])] for it in campaigns),
        ),
        markdown(
            ["campaign", "group with two bugs", "fix", "cases", "the first"],
            (
                [campaign["name"], group, fix, len(cases), shown(**cases[0])]
                for campaign in campaigns
                for group, by_fix in campaign["mixed"].items()
                for fix, cases in by_fix.items()
            ),
        ),
        markdown(
            ["bug", "groups", "cannot be told from (one fix)"],
            (
                [it["name"], len(it["groups"]) or "not found", ", ".join(it["same_fix"])]
                for it in bugs
            ),
        ),
        (
            f"{summary['mixed']} of the {summary['touched']} groups that a fix touches hold two "
            f"bugs ({share}). {summary['bugs_found']} of {len(bugs)} bugs were found."
        ),
    ]
    if median:
        parts[-1] += (
            f" The median one makes {median:.3g} groups, or {undivided:.3g} if bugs with one fix "
            "each count all of its groups."
        )
    return "\n\n".join(parts)


def main() -> int:
    parser = new_parser(__doc__, seconds=20)
    add = parser.add_argument
    add("bugs", type=Path, nargs="*", metavar="BUGS")
    add("--pair", nargs=2, action="append", default=[], metavar=("OLD", "NEW"), help="two releases")
    add("--reuse", action="store_true", help="score the folders in --out, and run no campaign")
    options = parser.parse_args()
    rederive = Rederive(options.rederive)
    bugs = [bug for file in options.bugs for bug in read_bugs(file)]
    chosen = selected(subjects(bugs, options.pair), options.only, lambda subject: subject.name)
    with kept_or_temporary(options.out) as out:
        for folder in (subject.folder(out) for subject in chosen):
            if options.reuse and not (folder / "fuzz.json").exists():
                raise Failure(f"--reuse finds no campaign in {folder}")
            if not options.reuse and (folder / "fuzz.json").exists():
                raise Failure(f"{folder} holds a campaign: give --reuse, or another --out")
        rederive.build(spec for subject in chosen for spec in subject.specs)

        def measure(subject: Subject) -> dict[str, Any]:
            if not options.reuse:
                more = [] if subject.has_list else ["--no-known"]
                rederive.fuzz(
                    subject.release, subject.folder(out), options.time, options.seed, *more
                )
            return score(rederive, subject, out)

        summary = summarise(in_parallel(options.parallel, measure, chosen))
    print(json.dumps(summary) if options.json else table(summary))
    return int(not summary["passed"])


if __name__ == "__main__":
    exit_with(main)
