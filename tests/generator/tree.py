"""The tree of a generated program: text with holes, which knows what it reads and writes.

The shrinker may remove any item of a LIST and replace any node by a descendant of its kind. Whatever keeps
a program finite (a loop's header, a recursion's base case) is therefore fixed text, never a node.
"""

import enum
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field


class Kind(enum.Enum):
    EXPRESSION = enum.auto()  # Complete in itself: it needs no parentheses anywhere.
    STATEMENT = enum.auto()  # Whole lines.
    LIST = enum.auto()
    FRAGMENT = enum.auto()  # Makes sense only where it is.


# Written by whatever may leave early or change how values convert: nothing beside it is safe.
EVERYTHING = "*"


class Unfit(Exception):
    """The construct cannot be made here. The chooser tries another."""


@dataclass(eq=False)
class Node:
    kind: Kind
    parts: list["Node | str"]
    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)
    grows: bool = False  # Its value may be longer than any it reads, so it must be cut before it is stored.

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def children(self) -> list["Node"]:
        return [part for part in self.parts if isinstance(part, Node)]

    def descendants(self) -> Iterator["Node"]:
        for child in self.children():
            yield child
            yield from child.descendants()

    def touching(self, reads: Iterable[str] = (), writes: Iterable[str] = ()) -> "Node":
        self.reads.update(reads)
        self.writes.update(writes)
        return self

    def growing(self, grows: bool = True) -> "Node":
        self.grows = grows
        return self

    def disturbs(self, other: "Node") -> bool:
        return EVERYTHING in self.writes or not self.writes.isdisjoint(other.reads | other.writes)


def build(kind: Kind, template: str, *holes: Node) -> Node:
    """Fills each `@` of the template with a node."""
    texts = template.split("@")
    node = Node(kind, [texts[0]])
    for hole, text in zip(holes, texts[1:], strict=True):
        node.parts += [hole, text]
        node.touching(hole.reads, hole.writes)
    return node


def expression(template: str, *holes: Node) -> Node:
    return build(Kind.EXPRESSION, template, *holes)


def fragment(template: str, *holes: Node) -> Node:
    return build(Kind.FRAGMENT, template, *holes)


def statement(template: str, *holes: Node) -> Node:
    return build(Kind.STATEMENT, template + "\n", *holes)


def listing(items: Iterable[Node]) -> Node:
    holes = list(items)
    node = build(Kind.LIST, "@" * len(holes), *holes)
    node.parts = list(holes)
    return node


def slots(count: int) -> str:
    """A template for that many arguments."""
    return ", ".join("@" * count)


def reference_only(text: str) -> str:
    """Marks text that only the reference's copy of a program has, to avoid a fault or a fast path."""
    return f"«{text}»"


def element_value(text: str) -> str:
    """Marks the reading of an element.

    gawk 5.2 mishandles an element that was never set: a conversion changes its type, and as an argument it
    corrupts memory. So the reference's copy of a program reads each element through an assignment, which
    changes no value.
    """
    return reference_only("(passed = ") + text + reference_only(")")


def _resolve_marks(text: str, keep: bool) -> str:
    """Marked text may hold more marked text, so the innermost goes first."""
    while "«" in text:
        text = re.sub("«([^«»]*)»", r"\1" if keep else "", text)
    return text


def render(program: Node, for_reference: bool) -> str:
    lines, depth = [], 0
    for line in _resolve_marks(str(program), keep=for_reference).splitlines():
        depth -= line.startswith("}")
        lines.append("    " * depth + line + "\n")
        depth += line.endswith("{")
    return "".join(lines)
