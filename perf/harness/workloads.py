"""The workloads: awk programs under perf/workloads/SET/, described by their header comments.

The first line says what the program exercises. These lines may follow:

    # sizes: QUICK STANDARD LARGE  replaces {size} in the arguments, or else the STANDARD literal in the text
    # steps: N...                  one workload for each N as {size}, on all cores and pinned to one
    # arguments: ...               what follows `awk -f PROGRAM`; an input named here is generated
    # pipe: INPUT                  arrives on standard input, through a pipe
    # locale: NAME                 C by default
    # plain: ...                   arguments for the same work in its easy form: C locale, no pipe
    # peers: COLUMN...             the only peers that can run it; gawk then works on characters
    # miller: ...                  Miller's arguments for the same work
    # yardsticks: FILE...          programs in perf/yardsticks/ that do the same work
"""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from . import longscript

PERF = Path(__file__).resolve().parent.parent
SIZES = ("quick", "standard", "large")
SETS = {
    "numeric-core": "Numeric programs",
    "numeric-extra": "Numeric programs, as people write them",
    "nested": "Arrays of arrays",
    "records-core": "Record processing",
    "records-extra": "Record processing, other shapes of input and output",
    "csv": "CSV",
    "startup": "Start-up",
    "sweep": "From a millisecond to a second",
}
OWN_SET = "own"  # The set of a script that the user brings.
QUICK_STEPS = 3


@dataclass(frozen=True)
class Workload:
    name: str
    set_name: str
    text: str
    arguments: tuple[str, ...] = ()
    pipe: str | None = None
    locale: str | None = "C"  # None keeps the user's.
    plain: tuple[str, ...] = ()
    peers: tuple[str, ...] = ()
    miller: tuple[str, ...] = ()
    yardsticks: tuple[tuple[str, str], ...] = ()  # File name and text, resized like the program.
    pinned: bool = False

    @property
    def words(self) -> set[str]:
        """Every word that may name an input."""
        return {*self.arguments, *self.plain, *self.miller, *([self.pipe] if self.pipe else [])}

    def is_called(self, name: str) -> bool:
        """A workload answers to its name, its script's, its set's, and either half of its set's."""
        return name in (self.name, self.name.split("/")[0], self.set_name, *self.set_name.split("-"))


def load(size: str) -> list[Workload]:
    """Every workload at the given size, in the order of SETS."""
    scripts = [
        (path.stem, set_name, path.read_text(encoding="utf-8"))
        for set_name in SETS
        for path in sorted((PERF / "workloads" / set_name).glob("*.awk"))
    ]
    scripts.append(("long", "sweep", longscript.generate()))
    return [workload for script in scripts for workload in _expand(*script, size)]


def _expand(name: str, set_name: str, text: str, size: str) -> Iterator[Workload]:
    header = dict(re.findall(r"^# ([a-z]+): (.*)$", text, re.MULTILINE))
    workload = Workload(
        name,
        set_name,
        text,
        arguments=tuple(shlex.split(header.get("arguments", ""))),
        pipe=header.get("pipe"),
        locale=header.get("locale", "C"),
        plain=tuple(shlex.split(header.get("plain", ""))),
        peers=tuple(header.get("peers", "").split()),
        miller=tuple(shlex.split(header.get("miller", ""))),
        yardsticks=tuple(
            (file, (PERF / "yardsticks" / file).read_text()) for file in header.get("yardsticks", "").split()
        ),
    )
    if "steps" in header:
        steps = header["steps"].split()[: QUICK_STEPS if size == "quick" else None]
        for suffix, pinned in (("", False), ("/pinned", True)):
            for step in steps:
                yield replace(_with_argument(workload, step), name=f"{name}/{step}{suffix}", pinned=pinned)
    elif "sizes" in header:
        sizes = dict(zip(SIZES, header["sizes"].split(), strict=True))
        if "{size}" in header.get("arguments", ""):
            yield _with_argument(workload, sizes[size])
        else:
            yield _with_literal(workload, sizes["standard"], sizes[size])
    else:
        yield workload


def _with_argument(workload: Workload, size: str) -> Workload:
    return replace(workload, arguments=tuple(word.replace("{size}", size) for word in workload.arguments))


def _with_literal(workload: Workload, standard: str, size: str) -> Workload:
    def resize(text: str) -> str:
        return re.sub(rf"\b{standard}\b", size, text)

    yardsticks = tuple((file, resize(text)) for file, text in workload.yardsticks)
    return replace(workload, text=resize(workload.text), yardsticks=yardsticks)
