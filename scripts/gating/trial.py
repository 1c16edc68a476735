"""What a campaign must end with, and the table that says whether it did."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measuring.command import Campaign, Rederive
from measuring.script import markdown, shown

SHOWN_FINDINGS = 3


@dataclass(frozen=True)
class Trials:
    rederive: Rederive
    folder: Path
    seconds: int
    seed: int
    parallel: int
    only: list[str] | None


@dataclass(frozen=True)
class Row:
    name: str
    about: str
    passed: bool
    outcome: str
    status: int | None = None
    seconds: float | None = None
    new: int | None = None
    # The new findings that bear on the outcome.
    findings: list[dict[str, Any]] = field(default_factory=list)


def judged(
    name: str, about: str, ran: Campaign, passed: bool, outcome: str, findings: list[dict[str, Any]]
) -> Row:
    keys = ["group", "pattern", "haystack", "file", "found_after_seconds"]
    brief = [{key: finding.get(key) for key in keys} for finding in findings]
    return Row(name, about, passed, outcome, ran.status, ran.seconds, len(ran.new), brief)


def must_be_quiet(name: str, about: str, ran: Campaign) -> Row:
    is_quiet = ran.status == 0
    return judged(name, about, ran, is_quiet, "quiet" if is_quiet else "NOT QUIET", ran.new)


def must_catch(name: str, about: str, ran: Campaign, shows_fault: Callable[[str], bool]) -> Row:
    proof = next((it for it in ran.new if it["file"] and shows_fault(it["file"])), None)
    if proof and ran.status == 1:
        return judged(name, about, ran, True, "caught", [proof])
    outcome = "MISSED: no new finding shows it" if ran.status == 1 else "MISSED"
    return judged(name, about, ran, False, outcome, ran.new)


def table(rows: list[Row]) -> str:
    def cells(row: Row) -> list[object]:
        cases = (shown(it["pattern"], it["haystack"]) for it in row.findings[:SHOWN_FINDINGS])
        return [
            row.name,
            row.about,
            row.outcome,
            row.status,
            row.seconds,
            row.new,
            ", ".join(cases),
        ]

    head = ["name", "what", "outcome", "exit status", "seconds", "new findings", "such as"]
    wanted = sum(row.passed for row in rows)
    return f"{markdown(head, map(cells, rows))}\n\n{wanted} of {len(rows)} are as wanted."
