"""Runs a script as Python would, with the fault in `re` that the variable PLANTED names."""

import importlib
import os
import random
import re
import runpy
import sys
from collections.abc import Callable
from itertools import dropwhile
from typing import Any

from .trees import Node, edited, plant, sre

compiler: Any = importlib.import_module("re._compiler")


def atomic_group_sets_no_groups(nodes: list[Node]) -> None:
    """`(?>(a))` leaves its group unset."""
    for node in nodes:
        if node.is_group and any(it.op is sre.ATOMIC_GROUP for it in node.ancestors()):
            node.stop_capturing()


def astral_range_keeps_case() -> None:
    """`(?i)[𐐀-𐐂]` is compared with the lower case of the text alone."""
    compiler.RANGE_UNI_IGNORE = sre.RANGE


def condition_misses_looped_group(nodes: list[Node]) -> None:
    """In `(a)+(?(1)b|c)` the condition is false."""
    looped = {it.value[0] for it in nodes if it.is_group and any(a.is_loop for a in it.ancestors())}
    for node in nodes:
        if node.op is sre.GROUPREF_EXISTS and node.value[0] in looped:
            otherwise = node.value[2] or sre.SubPattern(node.sequence.state)
            node.become(node.op, (node.value[0], otherwise, otherwise))


def scoped_ascii_stops_at_loop(nodes: list[Node]) -> None:
    r"""In `(?a:\w+)` the class has its Unicode meaning."""
    for node in nodes:
        if node.is_loop and node.sequence.state.flags & re.UNICODE:
            scopes = (it for it in node.ancestors() if it.op is sre.SUBPATTERN)
            if any(scope.value[1] & re.ASCII for scope in scopes):
                node.with_flags(sre.SRE_FLAG_UNICODE, 0)


class Unsteady:
    """A compiled pattern that is another in a third of its uses."""

    def __init__(self, right: Any, wrong: Any) -> None:
        self.choices = (right, right, wrong)

    def __getattr__(self, name: str) -> Any:
        return getattr(random.choice(self.choices), name)


def inner_condition_at_random() -> None:
    """In a third of the searches, the condition of `(a)?((?(1)b|c))` takes the other branch."""

    def swap(nodes: list[Node]) -> None:
        for node in nodes:
            if node.op is sre.GROUPREF_EXISTS and any(it.is_group for it in node.ancestors()):
                group, yes, no = node.value
                node.become(node.op, (group, no or sre.SubPattern(yes.state), yes))

    def compile_both(pattern: Any, flags: int = 0) -> Any:
        right = compile_right(pattern, flags)
        if ("(?(" if isinstance(pattern, str) else b"(?(") not in pattern:
            return right
        return Unsteady(right, compiler.compile(edited(sre.parse(pattern, flags), swap), flags))

    compile_right = re.compile
    vars(re)["compile"] = compile_both


FAULTS: dict[str, Callable[[], None]] = {
    "none": lambda: plant(lambda _: None),
    "atomic-group-sets-no-groups": lambda: plant(atomic_group_sets_no_groups),
    "astral-range-keeps-case": astral_range_keeps_case,
    "condition-misses-looped-group": lambda: plant(condition_misses_looped_group),
    "scoped-ascii-stops-at-loop": lambda: plant(scoped_ascii_stops_at_loop),
    "inner-condition-at-random": inner_condition_at_random,
}


def main() -> None:
    FAULTS[os.environ["PLANTED"]]()
    sys.argv = list(dropwhile(lambda word: word in ("-I", "-S"), sys.argv[1:]))
    runpy.run_path(sys.argv[0], run_name="__main__")
