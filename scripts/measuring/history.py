"""The files that list bugs of old releases, with the releases that fixed them."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .command import Failure


@dataclass(frozen=True)
class Bug:
    name: str
    release: str
    last_wrong: str
    right: tuple[str, ...]
    size: int

    @staticmethod
    def read(entry: dict[str, Any]) -> Bug:
        features = "".join(f",+{feature}" for feature in entry.get("features", []))
        without_features = (entry["last_wrong"],) if features else ()
        return Bug(
            name=entry["name"],
            release=entry["release"] + features,
            last_wrong=entry["last_wrong"] + features,
            right=(entry["first_right"] + features, *without_features),
            size=size(entry),
        )

    @property
    def specs(self) -> tuple[str, ...]:
        return (self.release, self.last_wrong, *self.right)

    def explains(self, verdict: Callable[[str], str]) -> bool:
        """Whether a case is credited to this bug, given each release's verdict on it."""
        is_fixed = all(verdict(release) == "right" for release in self.right)
        return is_fixed and verdict(self.last_wrong) == "wrong"

    def same_fix(self, bugs: Iterable[Bug]) -> list[str]:
        fix = (self.last_wrong, self.right)
        return [bug.name for bug in bugs if bug != self and (bug.last_wrong, bug.right) == fix]


def one_for_each_fix(bugs: list[Bug]) -> list[Bug]:
    """No replay tells apart the bugs that one release fixed, so one case would count for each."""
    names = {bug: sorted([bug.name, *bug.same_fix(bugs)]) for bug in bugs}
    return [replace(it, name=" or ".join(names[it])) for it in bugs if it.name == names[it][0]]


def size(case: dict[str, Any]) -> int:
    """Characters of pattern and haystack. An escaped byte of the haystack is one."""
    haystack = re.sub(r"\\(x[0-9A-Fa-f]{2}|.)", "_", case["haystack"])
    return len(case["pattern"]) + len(haystack)


def read_bugs(file: Path) -> list[Bug]:
    try:
        return [Bug.read(entry) for entry in json.loads(file.read_bytes())]
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise Failure(f"{file} is not a list of bugs: {error!r}") from error
