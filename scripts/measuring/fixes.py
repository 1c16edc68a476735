"""Which later release fixes each case that a campaign stored."""

import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from .command import Failure, Rederive
from .history import Bug

NOT_FIXED = "not fixed"


@dataclass
class Case:
    file: Path
    line: int
    pattern: str | list[str]
    haystack: str
    # For each release: right, wrong or skipped.
    verdicts: dict[str, str] = field(default_factory=dict)


def split_features(spec: str) -> tuple[str, str]:
    plain, mark, features = spec.partition(",+")
    return plain, mark + features


def crate(spec: str) -> str:
    return spec.partition("@")[0]


def version(spec: str) -> list[int]:
    return [int(part) for part in spec.split(",")[0].partition("@")[2].split(".")]


def later_releases(release: str, bugs: list[Bug]) -> list[str]:
    """Those that `bugs` name, the oldest first, with the features of `release`."""
    named = {split_features(spec)[0] for bug in bugs for spec in (bug.last_wrong, *bug.right)}
    later = [it for it in named if crate(it) == crate(release) and version(it) > version(release)]
    return [it + split_features(release)[1] for it in sorted(sorted(later), key=version)]


def stored_cases(folder: Path) -> list[Case]:
    cases = []
    for file in [*sorted(folder.glob("findings/*.toml")), *sorted(folder.glob("variants/*.toml"))]:
        text = file.read_text(encoding="utf-8")
        lines = [text.count("\n", 0, it.start()) + 1 for it in re.finditer(r"(?m)^\[\[test", text)]
        for line, test in zip(lines, tomllib.loads(text)["test"], strict=True):
            cases.append(Case(file, line, test["regex"], test["haystack"]))
    return cases


def replay(rederive: Rederive, cases: list[Case], release: str) -> None:
    """Notes the verdicts of `release` in `cases`, which are all that their folders hold."""
    folders = sorted({str(case.file.parent) for case in cases})
    result = rederive.ask("replay", *folders, f"--engine={release}", "--no-known")
    if result["errors"]:
        raise Failure(f"{release} cannot replay a case: {result['errors'][0]}")
    verdicts = {(Path(it["file"]), it["line"]): "skipped" for it in result["skips"]}
    verdicts |= {(Path(it["file"]), it["line"]): "wrong" for it in result["failures"]}
    for case in cases:
        case.verdicts[release] = verdicts.get((case.file, case.line), "right")
    # `replay` does not list the cases that pass, so a misread place would look like a fix.
    if sum(case.verdicts[release] == "right" for case in cases) != result["passed"]:
        raise Failure(f"the counts of {release} do not fit the cases in {' and '.join(folders)}")


def fix(case: Case, release: str, chain: list[str]) -> str | None:
    """The first release of `chain` that is right. None if the case says nothing."""
    verdict = case.verdicts[release]
    if verdict != "wrong":
        return None
    for later in chain:
        before, verdict = verdict, case.verdicts[later]
        if verdict == "right":
            plain, features = split_features(release)
            needs_features = features and case.verdicts[plain] == "right"
            name = later.split(",")[0] + (f" (only with {features[1:]})" if needs_features else "")
            return name if before == "wrong" else None
    return NOT_FIXED if verdict == "wrong" else None
