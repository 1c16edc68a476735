"""What a part is given and what it gives, and how that goes into the manual's page."""

import json
import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Sample:
    """One subject on one input. It has no count and no time if it gave up."""

    family: str
    input: str
    subject: str
    count: int | None
    seconds: float | None
    peak_bytes: int

    @property
    def time(self) -> float:
        if self.seconds is None:
            raise RuntimeError(f"{self.subject} gave up on {self.family} {self.input}")
        return self.seconds


@dataclass(frozen=True)
class Setup:
    rederive: str
    benchmarks: str
    limit: float
    seconds: int | None

    def lines(self, *arguments: str) -> list[str]:
        return subprocess.check_output([self.benchmarks, *arguments], text=True).splitlines()

    def samples(self, group: str) -> list[Sample]:
        return [Sample(**json.loads(line)) for line in self.lines("--measure", group)]


@dataclass
class Section:
    blocks: list[str] = field(default_factory=list)
    plot: str | None = None


def distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    escaped = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join("| " + " | ".join(line) + " |" for line in escaped)


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 9.95 else f"{value:.2g}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figure(seconds * scale)} {unit}"


def size(count: float) -> str:
    return f"{figure(count / 1e6)} MB" if count >= 1e6 else f"{figure(count / 1e3)} kB"


def hardware() -> str:
    processors = Path("/proc/cpuinfo")
    text = processors.read_text() if processors.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    rustc = " ".join(subprocess.check_output(["rustc", "--version"], text=True).split()[:2])
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, {rustc}, load average {os.getloadavg()[0]:.1f}"
    )


def redraw(page: Path, part: str, section: Section) -> None:
    """Replaces what stands between the part's markers."""
    text = page.read_text(encoding="utf-8")
    before, opening, rest = text.partition(f"<!-- {part} -->\n")
    _, closing, after = rest.partition(f"<!-- end of {part} -->\n")
    if not closing:
        raise RuntimeError(f"{page} has no markers for the part {part}")
    blocks = [*section.blocks, f"From `scripts/bench.py {part}` on {hardware()}."]
    if section.plot:
        plot = page.parent / "images" / f"{part}.svg"
        plot.parent.mkdir(exist_ok=True)
        plot.write_text(section.plot, encoding="utf-8")
        blocks.insert(0, f"![A plot of the {part}' times](images/{plot.name})")
    page.write_text(before + opening + "\n\n".join(blocks) + "\n" + closing + after, "utf-8")
