"""Shrinks trees in place for as long as a test of them keeps failing."""

import time
from collections.abc import Callable, Iterator, Sequence

from tree import Kind, Node

SIMPLEST_VALUES = ("0", "1", '""')
Parts = Sequence[Node | str]


def shrink(trees: Sequence[Node], still_fails: Callable[[], bool], seconds: float) -> None:
    deadline = time.monotonic() + seconds

    def simplify(node: Node) -> bool:
        """Takes the first smaller form of the node that keeps the failure."""
        original = node.parts
        for candidate in _smaller_forms(node):
            if time.monotonic() > deadline:
                break
            node.parts = list(candidate)
            if still_fails():
                return True
            node.parts = original
        return False

    progress = True
    while progress:
        progress = False
        # Breadth first, so that whole rules and statements go before time is spent inside them.
        queue = list(trees)
        for node in queue:
            while simplify(node):
                progress = True
            queue += node.children()


def _smaller_forms(node: Node) -> Iterator[Parts]:
    match node.kind:
        case Kind.LIST:
            yield from _without_runs(node.parts)
        case Kind.STATEMENT:
            yield from ([inner] for inner in node.children() if inner.kind == Kind.LIST)
        case Kind.EXPRESSION:
            length = len(str(node))
            yield from ([value] for value in SIMPLEST_VALUES if len(value) < length)
            inner = (inner for inner in node.descendants() if inner.kind == Kind.EXPRESSION)
            safe = [each for each in inner if (node.grows or not each.grows) and len(str(each)) < length]
            yield from ([each] for each in safe)
        case Kind.FRAGMENT:
            pass


def _without_runs(items: Parts) -> Iterator[Parts]:
    """The list less all its items, less each half, less each quarter, and so on."""
    length = len(items)
    while length:
        for start in reversed(range(0, len(items), length)):
            yield [*items[:start], *items[start + length:]]
        length //= 2
