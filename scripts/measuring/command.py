"""Runs the `rederive` command and reads its answers."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


class Failure(Exception):
    """The benchmark cannot go on."""


def answer(output: bytes) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(output or b'{"error": "rederive printed nothing"}')
    if "error" in result:
        raise Failure(result["error"])
    return result


@dataclass(frozen=True)
class Campaign:
    status: int
    # On the clock, from the start of the process to its end.
    seconds: float
    findings: list[dict[str, Any]]

    @property
    def new(self) -> list[dict[str, Any]]:
        """The first found first."""
        new = (finding for finding in self.findings if not finding["known"])
        return sorted(new, key=lambda finding: finding.get("found_after_seconds") or 0)


@dataclass(frozen=True)
class Rederive:
    path: str
    variables: dict[str, str] = field(default_factory=dict)

    def run(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        command, variables = [self.path, *arguments], os.environ | self.variables
        return subprocess.run(command, env=variables, capture_output=True, check=False)

    def ask(self, *arguments: str) -> dict[str, Any]:
        ran = self.run(*arguments, "--json")
        if not ran.stdout:
            raise Failure(f"{shlex.join(ran.args)} printed nothing:\n{ran.stderr.decode()}")
        return answer(ran.stdout)

    def build(self, specs: Iterable[str]) -> None:
        for engine in self.ask("engines", *sorted(set(specs)))["engines"]:
            if not engine["ready"]:
                raise Failure(f"cannot run {engine['name']}: {engine['cause']}")

    def replay(self, file: str | Path, engine: str) -> int:
        return self.run("replay", str(file), f"--engine={engine}").returncode

    def fuzz(self, engine: str, out: Path, seconds: int, seed: int, *more: str) -> Campaign:
        """One job for the whole time. `out` is emptied first, and gets the command's output too."""
        shutil.rmtree(out, ignore_errors=True)
        out.mkdir(parents=True)
        options = [f"--time={seconds}s", f"--seed={seed}", "--jobs=1", f"--out={out}", "--json"]
        started = time.monotonic()
        ran = self.run("fuzz", f"--engine={engine}", *options, *more)
        took = round(time.monotonic() - started, 1)
        (out / "fuzz.json").write_bytes(ran.stdout)
        (out / "fuzz.log").write_bytes(f"$ {shlex.join(ran.args)}\n".encode() + ran.stderr)
        if ran.returncode not in (0, 1, 3):
            raise Failure(f"{shlex.join(ran.args)} gave {ran.returncode}:\n{ran.stderr.decode()}")
        print(f"{out.name}: exit status {ran.returncode} after {took} s", file=sys.stderr)
        return Campaign(ran.returncode, took, answer(ran.stdout)["findings"])
