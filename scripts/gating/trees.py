"""Edits the parse trees of Python's `re` before it compiles them."""

import importlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

# The parser's module, which has the names of the operators too.
sre: Any = importlib.import_module("re._parser")
REPEATS = (sre.MAX_REPEAT, sre.MIN_REPEAT, sre.POSSESSIVE_REPEAT)


@dataclass
class Node:
    op: Any
    value: Any
    sequence: Any
    index: int
    parent: "Node | None"

    def become(self, op: Any, value: Any) -> None:
        self.sequence[self.index] = (op, value)

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node:
            yield node
            node = node.parent

    def with_flags(self, add: int, remove: int) -> None:
        body = sre.SubPattern(self.sequence.state, [self.sequence[self.index]])
        self.become(sre.SUBPATTERN, (None, add, remove, body))

    def stop_capturing(self) -> None:
        self.become(self.op, (None, *self.value[1:]))

    @property
    def is_group(self) -> bool:
        return self.op is sre.SUBPATTERN and self.value[0] is not None

    @property
    def is_loop(self) -> bool:
        return self.op in REPEATS and self.value[1] > 1


Edit = Callable[[list[Node]], None]


def nodes(tree: Any) -> list[Node]:
    """Without recursion, so that a deep pattern fails no sooner than it would."""
    found = []
    pending: list[tuple[Any, Node | None]] = [(tree, None)]
    while pending:
        sequence, parent = pending.pop()
        for index, (op, value) in enumerate(sequence.data):
            found.append(node := Node(op, value, sequence, index, parent))
            parts = value[1] if op is sre.BRANCH else value if type(value) is tuple else [value]
            pending += [(part, node) for part in parts if isinstance(part, sre.SubPattern)]
    return found


def edited(tree: Any, edit: Edit) -> Any:
    edit(nodes(tree))
    return tree


def plant(edit: Edit) -> None:
    parse = sre.parse
    sre.parse = lambda *arguments: edited(parse(*arguments), edit)
