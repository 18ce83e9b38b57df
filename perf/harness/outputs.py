"""How one awk's output compares with another's. Outputs are files, which may be larger than memory."""

from collections.abc import Callable, Hashable
from itertools import zip_longest
from pathlib import Path

from .features import Features

SAME = "the same"
DIFFERENT = "different"  # The start of every description of a real difference.
EXCERPT = 70  # Characters that are shown of a line.


def describe(reference: Path, other: Path, features: Features) -> str:
    """Of two outputs that are not the same. For a difference, more lines follow that show it."""
    if _unordered_hash(reference, bytes) == _unordered_hash(other, bytes):
        return f"{SAME} in another order"
    if features.has_for_in and _unordered_hash(reference, _words) == _unordered_hash(other, _words):
        return "the same words in another order"
    if features.chance:
        return f"not comparable: the script uses {' and '.join(features.chance)}"
    with reference.open("rb") as ours, other.open("rb") as theirs:
        number, lines = next((number, pair) for number, pair in enumerate(zip_longest(ours, theirs), 1)
                             if pair[0] != pair[1])
    return "\n".join([f"{DIFFERENT} at line {number}", *_excerpts(*lines)])


def _words(line: bytes) -> Hashable:
    return tuple(sorted(line.split()))


def _unordered_hash(path: Path, key: Callable[[bytes], Hashable]) -> int:
    with path.open("rb") as lines:
        return sum(hash(repr(key(line))) for line in lines)


def _excerpts(*lines: bytes | None) -> list[str]:
    """The part of each line around the first byte at which they differ."""
    pairs = zip_longest(*(line or b"" for line in lines))
    start = max(next(place for place, (a, b) in enumerate(pairs) if a != b) - EXCERPT // 2, 0)

    def excerpt(line: bytes) -> str:
        text = repr(line[start:start + EXCERPT].decode(errors="replace"))
        return "..." * (start > 0) + text + "..." * (len(line) > start + EXCERPT)

    return [excerpt(line) if line else "(the output has ended)" for line in lines]
