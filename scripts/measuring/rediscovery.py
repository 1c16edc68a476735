"""Campaigns on old releases, and the fixed bugs that their findings are cases of."""

import json
import math
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .command import Failure, Rederive, answer
from .history import Bug

POLL_SECONDS = 0.3


@dataclass
class Trial:
    """One seed's groups for one bug, the first found first."""

    seed: int
    groups: list[dict[str, Any]] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return float(self.groups[0]["found_after_seconds"]) if self.groups else math.inf


@dataclass
class Rediscovery:
    program: str
    folder: Path
    seeds: range
    seconds: int
    jobs: int = 1
    # How long a campaign goes on after it has found each bug. `None` is to its end.
    linger: float | None = 0
    # By bug, an expression that must be found in the pattern of a finding for it to count.
    shapes: dict[str, str] = field(default_factory=dict)
    verdicts: dict[tuple[bytes, str], str] = field(default_factory=dict)

    def verdict(self, case: bytes, engine: str) -> str:
        # A copy is replayed, since the campaign replaces a file when it finds a smaller case.
        if (case, engine) not in self.verdicts:
            copy = self.folder / "replayed.toml"
            copy.write_bytes(case)
            counts = Rederive(self.program).ask("replay", str(copy), "--engine", engine)
            verdict = "wrong" if counts["failed"] else "right" if counts["passed"] else "skipped"
            self.verdicts[case, engine] = verdict
        return self.verdicts[case, engine]

    def credits(self, file: Path, bug: Bug) -> bool:
        try:
            case = file.read_bytes()
        except FileNotFoundError:
            return False
        patterns = re.findall(r"(?m)^regex = (.*)", case.decode())
        has_shape = any(re.search(self.shapes.get(bug.name, ""), pattern) for pattern in patterns)
        return has_shape and bug.explains(lambda release: self.verdict(case, release))

    def campaign(self, bugs: list[Bug], seed: int) -> dict[str, Any]:
        """Runs until its time is up, or a little after each of `bugs` has a finding."""
        name = re.sub(r"[^\w.+-]", "_", bugs[0].release)
        out = Path(tempfile.mkdtemp(prefix=f"{name}-seed{seed}-", dir=self.folder))
        command = [self.program, "fuzz", "--engine", bugs[0].release, "--no-known"]
        command += ["--seed", str(seed), "--time", f"{self.seconds}s", "--json"]
        command += ["--jobs", str(self.jobs), "--out", str(out)]
        result, log = out / "fuzz.json", out / "fuzz.log"
        with result.open("wb") as stdout, log.open("wb") as stderr:
            process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
        try:
            while bugs and self.linger is not None and not has_ended(process, POLL_SECONDS):
                files = sorted(out.glob("findings/*.toml"))
                bugs = [bug for bug in bugs if not any(self.credits(f, bug) for f in files)]
            has_ended(process, None if bugs else self.linger)
        finally:
            process.send_signal(signal.SIGTERM)
            process.wait()
        if not result.stat().st_size:
            raise Failure(f"{' '.join(command)} printed nothing:\n{log.read_text()}")
        return answer(result.read_bytes())

    def measure(self, bugs: list[Bug]) -> dict[Bug, list[Trial]]:
        Rederive(self.program).build(spec for bug in bugs for spec in bug.specs)
        trials: dict[Bug, list[Trial]] = {bug: [] for bug in bugs}
        for release in dict.fromkeys(bug.release for bug in bugs):
            its_bugs = [bug for bug in bugs if bug.release == release]
            for seed in self.seeds:
                result = self.campaign(its_bugs, seed)
                groups = sorted(result["findings"], key=lambda group: group["found_after_seconds"])
                print(
                    f"{release}, seed {seed}: {len(groups)} groups, "
                    f"{result['patterns']} patterns in {result['seconds']:.1f} s",
                    file=sys.stderr,
                )
                for bug in its_bugs:
                    trial = Trial(seed, [g for g in groups if self.credits(Path(g["file"]), bug)])
                    trials[bug].append(trial)
                    for group in trial.groups:
                        case = json.dumps([group["pattern"], group["haystack"]], ensure_ascii=False)
                        at = group["found_after_seconds"]
                        print(f"  {bug.name} at {at:.1f} s: {case}", file=sys.stderr)
        return trials


def has_ended(process: subprocess.Popen[bytes], seconds: float | None) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
