"""New bugs with the constructs and symptoms of listed ones, each behind `ENGINE@PATH`."""

from dataclasses import dataclass

from measuring.script import in_parallel, selected

from . import wrappers
from .trial import Row, Trials, must_catch

# Some bugs of the stock engines are unsteady too, so one replay could credit one of them.
REPLAYS = 3


@dataclass(frozen=True)
class Fault:
    runtime: str
    # Its name in faulty_python.py, FaultyPerl.pm or faulty_node.cjs, which say what it does.
    switch: str
    looks_like: str
    is_random: bool = False

    @property
    def name(self) -> str:
        return f"{self.runtime}-{self.switch}"


FAULTS = [
    Fault("python", "atomic-group-sets-no-groups", "possessive-loop-moves-group"),
    Fault("python", "astral-range-keeps-case", "caseless-class-loses-astral-capital"),
    Fault("python", "condition-misses-looped-group", "condition-on-reopened-group"),
    Fault("python", "scoped-ascii-stops-at-loop", "first-letters-ignore-scoped-ascii"),
    Fault("python", "inner-condition-at-random", "condition-sees-group-given-up", is_random=True),
    Fault("perl", "plus-keeps-first-iteration", "simple-loop-keeps-later-group"),
    Fault("perl", "zero-count-of-class-is-optional", "zero-count-matches-once"),
    Fault("perl", "line-break-gives-back-lf", "lazy-line-break-misses-crlf"),
    Fault("perl", "star-ending-look-ahead-is-plus", "optional-look-ahead-limits-start"),
    Fault("perl", "repeated-reset-start-is-lost", "reset-start-survives-simple-loop"),
    Fault("node", "negation-stops-short", "negation-drops-last-code-point"),
    Fault("node", "nested-negation-is-lost", "negated-class-in-repeat-with-v"),
    Fault("node", "replace-skips-adjacent-empty", "replace-stops-after-empty-reference"),
    Fault("node", "look-behind-misses-astral", "empty-match-splits-surrogates"),
    Fault("node", "look-ahead-after-earlier-pattern", "look-ahead-before-astral-misleads-start"),
]


def measure(trials: Trials) -> list[Row]:
    rederive, folder = trials.rederive, trials.folder / "wrappers"
    faults = selected(FAULTS, trials.only, lambda fault: fault.name)
    faulty = {it: wrappers.with_fault(it.runtime, it.switch, folder) for it in faults}
    sound = {it.runtime: wrappers.with_fault(it.runtime, "none", folder) for it in faults}
    rederive.build([*faulty.values(), *sound.values(), *sound])

    def run(fault: Fault) -> Row:
        def shows_fault(file: str) -> bool:
            wrong = (rederive.replay(file, faulty[fault]) == 1 for _ in range(REPLAYS))
            without = [fault.runtime] * REPLAYS + [sound[fault.runtime]]
            is_wrong = any(wrong) if fault.is_random else all(wrong)
            return is_wrong and all(rederive.replay(file, engine) == 0 for engine in without)

        ran = rederive.fuzz(faulty[fault], trials.folder / fault.name, trials.seconds, trials.seed)
        return must_catch(fault.name, f"like {fault.looks_like}", ran, shows_fault)

    return in_parallel(trials.parallel, run, faults)
