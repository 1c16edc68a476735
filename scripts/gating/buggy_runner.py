"""A runner for Python's `re` with the bugs that the variable PLANTED lists, between spaces."""

import os
import re

from planting.faulty_runner import Fault, Spans, serve

from .trees import Edit, Node, plant, sre

# Each fourth bug, and the one of the three that it resembles.
LOOK_ALIKES = {
    "lazy-plus-is-greedy": "lazy-count-is-greedy",
    "negated-class-keeps-case": "negated-range-loses-end",
    "inner-group-is-unset": "empty-group-is-unset",
}


def lazy_count_is_greedy(nodes: list[Node]) -> None:
    """`a{1,2}?` takes both of `aa`."""
    for node in nodes:
        if node.op is sre.MIN_REPEAT and 1 < node.value[1] < sre.MAXREPEAT:
            node.become(sre.MAX_REPEAT, node.value)


def lazy_plus_is_greedy(nodes: list[Node]) -> None:
    """`a+?` takes both of `aa`."""
    for node in nodes:
        if node.op is sre.MIN_REPEAT and node.value[:2] == (1, sre.MAXREPEAT):
            node.become(sre.MAX_REPEAT, node.value)


def is_negated(node: Node) -> bool:
    return node.op is sre.NOT_LITERAL or (node.op is sre.IN and node.value[0][0] is sre.NEGATE)


def negated_range_loses_end(nodes: list[Node]) -> None:
    """`[^a-c]` matches `c`."""
    for node in nodes:
        if node.op is sre.IN and is_negated(node):
            for index, (op, ends) in enumerate(node.value):
                if op is sre.RANGE and ends[0] < ends[1]:
                    node.value[index] = (op, (ends[0], ends[1] - 1))


def negated_class_keeps_case(nodes: list[Node]) -> None:
    """`(?i)[^a]` matches `A`."""
    for node in filter(is_negated, nodes):
        node.with_flags(0, sre.SRE_FLAG_IGNORECASE)


def inner_group_is_unset(nodes: list[Node]) -> None:
    """`((a))` leaves its second group unset."""
    for node in nodes:
        if node.is_group and any(it.is_group for it in node.ancestors()):
            node.stop_capturing()


def empty_group_is_unset(matches: list[Spans]) -> list[Spans]:
    """`(a*)b` on `b` leaves its group unset."""
    return [[whole, *((a, b) if a < b else (-1, -1) for a, b in rest)] for whole, *rest in matches]


def avoid_pythons_own_bugs(nodes: list[Node]) -> None:
    """Declines the patterns that the bugs in harness/engines/python/known.toml need."""
    scoped = 0
    for node in nodes:
        scoped |= node.value[1] if node.op is sre.SUBPATTERN else 0
    if scoped & re.ASCII:
        raise NotImplementedError("a scoped ASCII flag")
    if nodes and (scoped | nodes[0].sequence.state.flags) & re.IGNORECASE:
        items = (item for node in nodes if node.op is sre.IN for item in node.value)
        if any(op is sre.LITERAL and it > 0xFFFF and chr(it).isupper() for op, it in items):
            raise NotImplementedError("a capital past U+FFFF in a caseless class")


EDITS: dict[str, Edit] = {
    "lazy-count-is-greedy": lazy_count_is_greedy,
    "lazy-plus-is-greedy": lazy_plus_is_greedy,
    "negated-range-loses-end": negated_range_loses_end,
    "negated-class-keeps-case": negated_class_keeps_case,
    "inner-group-is-unset": inner_group_is_unset,
}


def main() -> None:
    fault = Fault()
    plant(avoid_pythons_own_bugs)
    for bug in os.environ.get("PLANTED", "").split():
        if bug == "empty-group-is-unset":
            fault = Fault(matches=empty_group_is_unset)
        else:
            plant(EDITS[bug])
    serve(fault)
