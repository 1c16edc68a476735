"""One campaign for each fault, which stops once it has reported that fault."""

import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Fault:
    # The value of the variable PLANTED that switches it on.
    switch: str
    description: str


class Subject:
    """An engine with faults that can be switched on."""

    def __init__(self, engine: str, faults: list[Fault]) -> None:
        self.engine, self.faults = engine, faults


def switches_that_matter(run: Callable[[dict[str, str]], object]) -> set[str]:
    """The faults that would have changed some condition during `run`."""
    with tempfile.NamedTemporaryFile("r") as log:
        if run({"PLANTED_LOG": log.name}) is False:
            raise RuntimeError("the crate's suite fails without any fault")
        return set(log.read().split())


@dataclass(frozen=True)
class Campaigns:
    rederive: str
    engine: str
    seconds: int
    jobs: int
    seed: int

    def command(self, out: str) -> list[str]:
        options = [f"--time={self.seconds}s", f"--jobs={self.jobs}", f"--seed={self.seed}"]
        return [
            self.rederive,
            "fuzz",
            f"--engine={self.engine}",
            f"--out={out}",
            "--json",
            *options,
        ]

    def run_without_fault(self, variables: dict[str, str]) -> None:
        with tempfile.TemporaryDirectory() as out:
            ran = subprocess.run(
                self.command(out), env=os.environ | variables, capture_output=True, check=False
            )
        if ran.returncode not in (0, 1):
            raise RuntimeError(f"a campaign without a fault failed:\n{ran.stderr.decode()}")

    def replay(self, file: Path, variables: dict[str, str]) -> int:
        command = [self.rederive, "replay", str(file), f"--engine={self.engine}"]
        ran = subprocess.run(command, env=os.environ | variables, capture_output=True, check=False)
        return ran.returncode

    def shows(self, fault: Fault, file: Path) -> bool:
        return self.replay(file, {}) == 0 and self.replay(file, {"PLANTED": fault.switch}) == 1

    def run(self, fault: Fault) -> dict[str, Any] | None:
        """The first new finding that is wrong again with the fault, and right without."""
        with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile() as result:
            log, verdicts = Path(out) / "log", dict[str, bool]()

            def is_credited(file: Path) -> bool:
                text = file.read_text(encoding="utf-8")
                if text not in verdicts:
                    verdicts[text] = self.shows(fault, file)
                return verdicts[text]

            with log.open("wb") as stderr:
                variables = os.environ | {"PLANTED": fault.switch}
                process = subprocess.Popen(
                    self.command(out), env=variables, stdout=result, stderr=stderr
                )
            try:
                new = 0
                while process.poll() is None:
                    time.sleep(POLL_SECONDS)
                    lines = log.read_bytes().splitlines()
                    before = new
                    new = sum(it.startswith(b"found") and b"[known" not in it for it in lines)
                    files = Path(out).glob("findings/*.toml")
                    newest = sorted(files, key=lambda file: -file.stat().st_mtime)
                    if new > before and any(map(is_credited, newest)):
                        break
            finally:
                process.send_signal(signal.SIGTERM)
                process.wait()
            result.seek(0)
            answer = json.loads(result.read() or b"{}")
            findings = [it | {"patterns": answer["patterns"]} for it in answer.get("findings", [])]
            findings.sort(key=lambda finding: finding["found_after_seconds"])
            credited = (f for f in findings if not f["known"] and is_credited(Path(f["file"])))
            return next(credited, None)
