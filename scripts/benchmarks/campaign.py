"""Ratios that are measured through the command itself."""

import json
import math
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .page import ROOT, Section, Setup, duration, figure, size, table

PYTHON_RUNNER = "harness/engines/python/runner.py"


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


def fuzz(setup: Setup, seconds: int, *arguments: str, seed: int = 1) -> Ran:
    with tempfile.TemporaryDirectory() as out:
        options = [f"--time={seconds}s", f"--seed={seed}", f"--out={out}"]
        return run(setup, "fuzz", *options, *arguments)


def engine_share(answer: dict[str, Any]) -> float:
    return float(answer["engine_seconds"] / answer["seconds"] / answer["summary"]["jobs"])


def measure_speed(setup: Setup) -> Section:
    seconds, rows = setup.seconds or 10, []
    for options in ["--jobs 1", "--jobs 2", "--jobs 1 --engine regex", "--jobs 1 --engine python"]:
        answer = fuzz(setup, seconds, *options.split()).answer
        rates = (f"{answer[key] / answer['seconds']:,.0f}" for key in ("patterns", "comparisons"))
        rows.append([f"`{options}`", *rates, f"{engine_share(answer):.0%}"])
    head = [f"`fuzz --time {seconds}s`", "patterns a second", "comparisons a second"]
    inside = (
        f"Of a campaign on `python`, {share_inside_re(setup, seconds):.0%} is spent in `re` itself."
    )
    return Section([table([*head, "`engine_seconds`"], rows), inside])


def listed_bugs() -> list[str]:
    """The ids of the known bugs of the engines that are linked in."""
    lists = (path.read_text(encoding="utf-8") for path in ROOT.glob("harness/engines/*/known.toml"))
    entries = (entry for text in lists for entry in text.split("[[known]]")[1:])
    is_linked = re.compile(r"(?m)^affects = .*\bregex-(automata|syntax)\b")
    return sorted(entry.split('"')[1] for entry in entries if is_linked.search(entry))


def measure_listed(setup: Setup) -> Section:
    seconds, seeds = setup.seconds or 60, range(1, 6)
    times = {bug: [math.inf for _ in seeds] for bug in listed_bugs()}
    unlisted = 0
    for index, seed in enumerate(seeds):
        for group in fuzz(setup, seconds, seed=seed).answer["findings"]:
            unlisted += not group["known"]
            if own := times.get(group.get("known_id")):
                own[index] = min(own[index], group["found_after_seconds"])
    rows = []
    for bug, own in sorted(times.items(), key=lambda item: statistics.median(item[1])):
        median = statistics.median(own)
        soon = f"over {seconds}" if math.isinf(median) else figure(median)
        rows.append([f"`{bug}`", f"{sum(map(math.isfinite, own))} of {len(own)}", soon])
    head = ["bug", f"seeds that met it in {seconds} s", "median seconds"]
    return Section([table(head, rows), f"Groups that no list has, over all seeds: {unlisted}."])


def share_inside_re(setup: Setup, seconds: int) -> float:
    with tempfile.NamedTemporaryFile("r") as log:
        timer = Path(__file__).with_name("timed_runner.py")
        runner = shlex.join(map(str, [sys.executable, timer, ROOT / PYTHON_RUNNER, log.name]))
        untimed = shlex.join([sys.executable, str(ROOT / PYTHON_RUNNER)])
        engines = [f"--engine=exec:{runner}", f"--baseline=exec:{untimed}"]
        answer = fuzz(setup, seconds, "--jobs=1", *engines).answer
        if not all(group["known"] for group in answer["findings"]):
            raise RuntimeError(f"{timer.name} changes the answers of the runner that it times")
        return sum(map(float, log)) / float(answer["seconds"])


def memory(process: int, key: str) -> int:
    """The bytes under `key` in the status of a process, with those of its children."""
    try:
        own = re.findall(rf"{key}:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
        lists = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")]
    except (FileNotFoundError, ProcessLookupError):
        return 0
    children = " ".join(lists).split()
    return 1024 * sum(map(int, own)) + sum(memory(int(child), key) for child in children)


def measure_memory(setup: Setup) -> Section:
    """One campaign on a random seed, whose memory is read as it goes."""
    long, seed, rows = setup.seconds or 1800, random.randrange(10**6, 10**9), []
    out = tempfile.mkdtemp(prefix="rederive-")
    with tempfile.TemporaryFile() as result:
        command = [setup.rederive, "fuzz", f"--time={long}s", f"--seed={seed}", f"--out={out}"]
        with subprocess.Popen([*command, "--json"], stdout=result) as process:
            started, peak = time.monotonic(), 0
            # A campaign may end a few seconds before its time.
            for seconds in (long / 10, long / 4, long / 2, long * 0.75, long * 0.99):
                # The kernel's peak starts anew if the command restarts to isolate an engine.
                while (left := started + seconds - time.monotonic()) > 0:
                    peak = max(peak, memory(process.pid, "VmHWM"))
                    time.sleep(min(left, 1))
                if process.poll() is not None:
                    raise RuntimeError("the campaign ended early")
                rows.append([f"{seconds:,.0f} s", size(peak), size(memory(process.pid, "VmRSS"))])
        result.seek(0)
        answer = json.load(result)
    if process.returncode:
        print(f"the campaign's findings are in {out}", file=sys.stderr)
    else:
        shutil.rmtree(out)
    ending = (
        f"Seed {seed} checked {answer['patterns']:,} patterns, "
        f"and exited with {process.returncode}."
    )
    return Section([table(["after", "peak resident memory so far", "at that time"], rows), ending])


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
