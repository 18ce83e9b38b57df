"""What the generator knows at one point of a program: the names in reach, and what may be done there."""

import enum
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import TypeVar

from tree import Node, Unfit

T = TypeVar("T")

ATTEMPTS = 6
MOST_STEPS = 4000  # Statements that one call site or loop may run: programs finish in milliseconds.


class Type(enum.Enum):
    """What a variable is meant to hold, and the first letter of its name."""

    INTEGER = "n"
    NUMBER = "x"
    STRING = "s"
    MIXED = "v"

    def holds(self, other: "Type") -> bool:
        return self in (other, Type.MIXED) or (self, other) == (Type.NUMBER, Type.INTEGER)


class Feature(enum.Flag):
    """Each program uses a few features heavily, which finds more than using all of them thinly."""

    NONE = 0
    STRINGS = enum.auto()
    ARRAYS = enum.auto()
    FIELDS = enum.auto()
    GETLINE = enum.auto()
    SPECIALS = enum.auto()  # Changes to CONVFMT, OFMT, SUBSEP, OFS and FS.
    EXTREMES = enum.auto()  # Numbers near 2^31, 2^53 and 2^63.
    UNICODE = enum.auto()
    EXTENSIONS = enum.auto()  # gawk's language.
    UNSPECIFIED = enum.auto()  # Evaluation order, for-in order and rand(): only jitawk is held to these.


class Keys(enum.Enum):
    INTEGERS = enum.auto()
    PAIRS = enum.auto()
    WORDS = enum.auto()
    ANY = enum.auto()


@dataclass(frozen=True)
class Variable:
    name: str
    type: Type
    writable: bool = True


@dataclass(frozen=True)
class Array:
    name: str
    type: Type
    keys: Keys
    nested: bool = False
    aliases: frozenset[str] = frozenset()  # The other names it may go by.

    @property
    def values(self) -> set[str]:
        return {self.name, *self.aliases}

    @property
    def shape(self) -> set[str]:
        """Creating elements "reads" this and counting them "writes" it: creations commute with each other."""
        return {name + "#" for name in self.values}


@dataclass
class Function:
    name: str
    result: Type
    parameters: list[Variable | Array]
    recursive: bool  # Then a hidden first parameter counts the depth down.
    leaves_record: bool
    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)
    steps: int = 0


@dataclass
class Body:
    """Running totals for one function or rule."""

    steps: int = 0
    self_calls: int = 0


@dataclass(frozen=True)
class Scope:
    rng: random.Random
    features: Feature
    impurity: float  # How often a variable is given a value that is not of its type.
    variables: tuple[Variable, ...] = ()
    arrays: tuple[Array, ...] = ()
    functions: tuple[Function, ...] = ()
    counters: tuple[str, ...] = ()  # Loop counters not yet in use.
    function: Function | None = None
    body: Body = field(default_factory=Body)
    repeats: int = 1
    quiet: bool = False  # No effects beyond the function's own variables.
    may_break: bool = False
    may_continue: bool = False
    may_next: bool = False

    def has(self, features: Feature) -> bool:
        return features in self.features

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, options: Iterable[T]) -> T:
        candidates = list(options)
        require(bool(candidates))
        return self.rng.choice(candidates)

    def unordered(self, *operands: Node) -> tuple[Node, ...]:
        """Passes on operands whose order of evaluation awk leaves open, if it cannot matter."""
        if not self.has(Feature.UNSPECIFIED):
            require(not any(first.disturbs(second) for first, second in permutations(operands, 2)))
        return operands


Maker = Callable[[Scope, int], Node]  # Given the depth that is left.
Production = tuple[float, Feature, Maker]


def require(condition: bool) -> None:
    if not condition:
        raise Unfit


def produce(scope: Scope, depth: int, choices: Sequence[Production], fallback: Callable[[], Node]) -> Node:
    weights = [weight if needs in scope.features else 0 for weight, needs, _ in choices]
    for _, _, make in scope.rng.choices(choices, weights, k=ATTEMPTS):
        try:
            return make(scope, depth)
        except Unfit:
            continue
    return fallback()
