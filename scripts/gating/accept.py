"""A runner's three bugs go quiet after one `accept`, and a fourth does not."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from shlex import quote

from measuring.command import Campaign, Failure, Rederive
from measuring.script import in_parallel, selected

from . import wrappers
from .buggy_runner import LOOK_ALIKES
from .trial import Row, Trials, judged, must_be_quiet, must_catch

UNUSED_SEEDS = 3


def measure(trials: Trials) -> list[Row]:
    three = list(LOOK_ALIKES.values())
    fourths = selected(LOOK_ALIKES, trials.only, str)
    # One command for every set of bugs, as when a maintainer edits the engine.
    runner = wrappers.write(trials.folder / "runner", wrappers.python_calling("buggy_runner"))
    engine, known = f"exec:{quote(str(runner))}", trials.folder / "known.toml"
    known.unlink(missing_ok=True)

    def having(bugs: list[str]) -> Rederive:
        return replace(trials.rederive, variables={"PLANTED": " ".join(bugs)})

    def fuzz(name: str, bugs: list[str], later_seed: int, *more: str) -> Campaign:
        out, seed = trials.folder / name, trials.seed + later_seed
        return having(bugs).fuzz(engine, out, trials.seconds, seed, *more)

    def shows(bug: str, others: list[str], file: str) -> bool:
        is_wrong = having([*others, bug]).replay(file, engine) == 1
        return is_wrong and having(others).replay(file, engine) == 0

    def without_bugs() -> Row:
        return must_be_quiet("no-bugs", "the runner alone", fuzz("no-bugs", [], 0))

    def first() -> Row:
        ran = fuzz("first", three, 0)
        missed = [bug for bug in three if not any(shows(bug, [], it["file"]) for it in ran.new)]
        outcome = f"MISSED: {', '.join(missed)}" if missed else "found all three"
        return judged("first", ", ".join(three), ran, ran.status == 1 and not missed, outcome, [])

    def unused(number: int) -> Row:
        name = f"seed-{trials.seed + number}"
        return must_be_quiet(name, "after accept", fuzz(name, three, number, f"--known={known}"))

    def fourth(bug: str) -> Row:
        ran = fuzz(bug, [*three, bug], UNUSED_SEEDS + 1, f"--known={known}")
        return must_catch(bug, f"like {LOOK_ALIKES[bug]}", ran, partial(shows, bug, three))

    rows = in_parallel(trials.parallel, lambda step: step(), [without_bugs, first])
    accepted = having(three).run("accept", str(trials.folder / "first"), f"--known={known}")
    if accepted.returncode != 0:
        raise Failure(f"accept gave {accepted.returncode}:\n{accepted.stderr.decode()}")
    steps: list[Callable[[], Row]] = [partial(unused, n + 1) for n in range(UNUSED_SEEDS)]
    steps += [partial(fourth, bug) for bug in fourths]
    return rows + in_parallel(trials.parallel, lambda step: step(), steps)
