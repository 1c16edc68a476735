"""Each decider on each pair, in a process that ends when a pair takes too long."""

import importlib.util
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from .page import ROOT, Section, Setup, distinct, duration, figure, table
from .plot import Panel, draw

BRICS = "dk.brics.automaton"
BRICS_JAR = Path("/usr/share/java/automaton.jar")
PEER_PREFIXES = ("derivre", "resharp", "regex-automata", BRICS, "Z3")

Pair = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    holds: bool | None
    seconds: float


def ask_all(command: list[str], questions: list[str], warm: int, limit: float) -> list[Answer]:
    """Each new process is first given `warm` of the generated questions, which are small."""
    answers: list[Answer] = []
    while len(answers) < len(questions):
        asked = "\n".join(questions[:warm] + questions[len(answers) :]) + "\n"
        ran = subprocess.run(
            [*command, str(limit)], check=False, input=asked, stdout=subprocess.PIPE, text=True
        )
        lines = ran.stdout.splitlines()
        if len(lines) < warm:
            raise RuntimeError(f"{' '.join(command)} does not answer")
        answers += [Answer(*json.loads(line)) for line in lines[warm:]]
        if len(answers) < len(questions):
            answers.append(Answer(None, limit))
    return answers


def collect(setup: Setup, pairs: list[Pair]) -> dict[str, list[Answer]]:
    questions = [json.dumps(pair) for pair in pairs]
    answers = {
        name: ask_all([setup.benchmarks, "--decider", name], questions, 1, setup.limit)
        for name in setup.lines("--deciders")
    }
    if shutil.which("java") and BRICS_JAR.exists():
        java = ["java", "-cp", str(BRICS_JAR), str(ROOT / "benches/deciders/Brics.java")]
        answers[BRICS] = ask_all(java, [pair["brics"] for pair in pairs], 60, setup.limit)
    else:
        print(f"skipped {BRICS}: it needs a JDK and libautomaton-java", file=sys.stderr)
    if importlib.util.find_spec("z3"):
        z3 = [sys.executable, str(ROOT / "benches/deciders/z3_peer.py")]
        answers["Z3"] = ask_all(z3, [pair["smt"] for pair in pairs], 1, setup.limit)
    else:
        print("skipped Z3: it needs the Python package z3-solver", file=sys.stderr)
    return answers


class Results:
    def __init__(self, pairs: list[Pair], answers: dict[str, list[Answer]]) -> None:
        self.pairs, self.answers = pairs, answers
        self.default = next(iter(answers))
        self.peers = [name for name in answers if name.startswith(PEER_PREFIXES)]
        self.families = {
            family: [index for index, pair in enumerate(pairs) if pair["family"] == family]
            for family in distinct(pair["family"] for pair in pairs)
        }

    def judged(self, name: str, family: str, right: bool) -> list[int]:
        """The pairs that the decider answered rightly, or wrongly."""
        own = ((index, self.answers[name][index].holds) for index in self.families[family])
        return [index for index, holds in own if holds is (self.pairs[index]["holds"] == right)]

    def mean(self, name: str, indexes: list[int]) -> float:
        return geometric_mean(self.answers[name][index].seconds for index in indexes)

    def summary(self, name: str, family: str) -> str:
        right, wrong = self.judged(name, family, True), self.judged(name, family, False)
        counts = f"{len(right)} right" + (f", **{len(wrong)} wrong**" if wrong else "")
        return f"{duration(self.mean(name, right))}, {counts}" if right else counts

    def lead(self, peer: str, family: str) -> float | None:
        right = self.judged(peer, family, True)
        return self.mean(peer, right) / self.mean(self.default, right) if right else None

    def mistakes(self, name: str) -> list[Pair]:
        return [self.pairs[i] for family in self.families for i in self.judged(name, family, False)]

    def panel(self, family: str) -> Panel:
        total, lines = len(self.families[family]), {}
        for name in [self.default, *self.peers]:
            times = sorted(self.answers[name][i].seconds for i in self.judged(name, family, True))
            lines[name] = [(count / total, time) for count, time in enumerate(times, 1)]
        ticks = [(quarter / 4, str(total * quarter // 4)) for quarter in range(5)]
        return Panel(family, "pairs answered rightly within the time", ticks, lines)


def measure(setup: Setup) -> Section:
    pairs = [json.loads(line) for line in setup.lines("--pairs")]
    results = Results(pairs, collect(setup, pairs))
    families, peers = results.families, results.peers
    for name in results.answers:
        if name not in peers and (wrong := results.mistakes(name)):
            raise RuntimeError(f"our own method {name} is wrong on {wrong[0]}")

    leads = {peer: [results.lead(peer, family) for family in families] for peer in peers}
    times = [[name, *(results.summary(name, f) for f in families)] for name in results.answers]
    reading = ([pairs[index]["reading_seconds"] for index in own] for own in families.values())
    times.insert(
        0, ["our reading of both patterns", *(duration(geometric_mean(r)) for r in reading)]
    )
    blocks = [
        f"Geometric mean of the times of the right answers, with {setup.limit:g} s for each pair:",
        table(
            ["decider", *(f"{family} ({len(own)})" for family, own in families.items())],
            times,
        ),
        f"How many times faster `{results.default}` is, on the pairs that a peer answers rightly:",
        table(
            ["peer", *families],
            ([peer, *(figure(x) if x else "-" for x in row)] for peer, row in leads.items()),
        ),
    ]
    return Section(blocks, draw([results.panel(family) for family in families]))
