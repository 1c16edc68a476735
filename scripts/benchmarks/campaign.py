"""Ratios that are measured through the command itself."""

import json
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .page import ROOT, Section, Setup, duration, size, table

PYTHON_RUNNER = "harness/runners/runner.py"


@dataclass(frozen=True)
class Ran:
    answer: dict[str, Any]
    processor_seconds: float


def run(setup: Setup, *arguments: str) -> Ran:
    command = [setup.rederive, *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1, 3):
        raise subprocess.CalledProcessError(process.returncode, command)
    return Ran(json.loads(output), usage.ru_utime + usage.ru_stime)


def fuzz(setup: Setup, seconds: int, *arguments: str) -> Ran:
    with tempfile.TemporaryDirectory() as out:
        return run(setup, "fuzz", f"--time={seconds}s", "--seed=1", f"--out={out}", *arguments)


def measure_speed(setup: Setup) -> Section:
    seconds, rows = setup.seconds or 10, []
    for options in ["--jobs 1", "--jobs 2", "--jobs 1 --engine regex", "--jobs 1 --engine python"]:
        answer = fuzz(setup, seconds, *options.split()).answer
        rates = (f"{answer[key] / answer['seconds']:,.0f}" for key in ("patterns", "comparisons"))
        share = answer["engine_seconds"] / answer["seconds"] / answer["summary"]["jobs"]
        rows.append([f"`{options}`", *rates, f"{share:.0%}"])
    head = [f"`fuzz --time {seconds}s`", "patterns a second", "comparisons a second"]
    inside = (
        f"Of a campaign on `python`, {share_inside_re(setup, seconds):.0%} is spent in `re` itself."
    )
    return Section([table([*head, "`engine_seconds`"], rows), inside])


def share_inside_re(setup: Setup, seconds: int) -> float:
    with tempfile.NamedTemporaryFile("r") as log:
        timer = Path(__file__).with_name("timed_runner.py")
        runner = shlex.join(map(str, [sys.executable, timer, ROOT / PYTHON_RUNNER, log.name]))
        answer = fuzz(setup, seconds, "--jobs=1", f"--engine=exec:{runner}").answer
        return sum(map(float, log)) / float(answer["seconds"])


def measure_memory(setup: Setup) -> Section:
    """One campaign, whose peak is read as it goes."""
    long, rows = setup.seconds or 1800, []
    with tempfile.TemporaryDirectory() as out:
        command = [setup.rederive, "fuzz", "--time=1day", "--seed=1", f"--out={out}"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                started = time.monotonic()
                for seconds in (long / 10, long / 3, long):
                    time.sleep(max(0, started + seconds - time.monotonic()))
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    if not (peak := re.search(r"VmHWM:\s*(\d+)", status)):
                        raise RuntimeError("the campaign ended early")
                    rows.append([f"{seconds:g} s", size(1024 * int(peak[1]))])
            finally:
                process.terminate()
    return Section([table(["after", "peak resident memory"], rows)])


def patterns(count: int) -> list[str]:
    """Alike in cost, and each with a word of its own so that no answer can be reused."""
    rng = random.Random(1)
    shapes = ["(?:{0}|[0-9]+)*x", "[a-z]{{1,4}}{0}\\d?", "(?i){0}(?:\\s|$)", "(a|b)*{0}(b|c)+"]
    words = ("".join(rng.choices("abcdefgh", k=8)) for _ in range(count))
    return [shapes[index % len(shapes)].format(word) for index, word in enumerate(words)]


def file_seconds(setup: Setup, command: str, count: int) -> float:
    lines = patterns(count)
    if command == "equiv":
        lines = [json.dumps({"left": f"(?:{p})+", "right": f"(?:{p})*(?:{p})"}) for p in lines]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        path.write_text("\n".join(lines), encoding="utf-8")
        return min(run(setup, command, f"--file={path}").processor_seconds for _ in range(3))


def measure_files(setup: Setup) -> Section:
    rows = []
    for command, count in [("equiv", 2000), ("prove", 100)]:
        few, many = (file_seconds(setup, command, lines) for lines in (count, 10 * count))
        rows.append([f"`{command} --file`", f"{count:,}", duration(few), duration(many)])
    head = ["command", "lines", "processor time", "with ten times the lines"]
    return Section([table(head, rows)])
