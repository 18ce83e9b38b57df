"""The workloads: awk programs under perf/workloads/SET/, described by their header comments.

The first line says what the program exercises. These lines may follow:

    # sizes: QUICK STANDARD LARGE  replaces {size} in the arguments, or else the STANDARD literal in the text
    # steps: N...                  one workload for each N as {size}
    # arguments: ...               what follows `awk -f PROGRAM`; an input named here is generated
    # pipe: INPUT                  arrives on standard input, through a pipe
    # locale: NAME                 C by default
    # plain: ...                   arguments for the same work in its easy form: C locale, no pipe
    # peers: COLUMN...             the only peers that can run it; gawk then works on characters
    # contenders: COLUMN...        the peers that may be fastest on it, where they are not those of its set
    # miller: ...                  Miller's arguments for the same work
    # jq: ...                      jq's arguments for the same work
    # ripgrep: ...                 ripgrep's arguments for the same work
    # yardsticks: FILE...          programs in perf/yardsticks/ that do the same work

NAME.c beside NAME.awk is its twin: the same work in C, and a yardstick too.
"""

import re
import shlex
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from . import longscript

PERF = Path(__file__).resolve().parent.parent
SIZES = ("quick", "standard", "large")
QUICK_STEPS = 2

# Other people's programs, from the tables that --first-sight and --programs name.
FIRST_SIGHT_SET = "first-sight"
PUBLIC_SET = "public"
OUTSIDE_SETS = (FIRST_SIGHT_SET, PUBLIC_SET)
OWN_SET = "own"  # A script that the user brings.
# Each set, with the peers that may be the fastest on it. The others would take most of a run's time only
# to lose, so they wait for --every-peer. The kernels are sized for C, and take any other awk minutes.
SETS = {
    "numeric-core": ("mawk",),
    "numeric-extra": ("mawk",),
    "nested": ("gawk",),
    "kernels-core": (),
    "kernels-extra": (),
    "idioms": ("mawk", "gawk"),
    "everyday": ("mawk", "gawk"),
    FIRST_SIGHT_SET: ("mawk", "gawk"),
    PUBLIC_SET: ("mawk", "gawk"),
    "records-core": ("mawk", "gawk"),
    "records-extra": ("mawk", "gawk"),
    "csv": ("miller",),
    "bignum": ("gawk",),
    "startup": ("mawk",),
    "sweep": ("mawk",),
}


@dataclass(frozen=True)
class Workload:
    name: str
    set_name: str
    text: str
    about: str = ""
    arguments: tuple[str, ...] = ()
    pipe: str | None = None
    locale: str | None = "C"  # None keeps the user's.
    plain: tuple[str, ...] = ()
    peers: tuple[str, ...] = ()
    contenders: tuple[str, ...] = ()  # The likeliest winner first.
    miller: tuple[str, ...] = ()
    jq: tuple[str, ...] = ()
    ripgrep: tuple[str, ...] = ()
    yardsticks: tuple[tuple[str, str], ...] = ()  # File name and text, resized like the program.
    shell: str = ""  # For an outside program, in place of the text: a command in which $AWK is the awk.
    folder: Path | None = None  # Where a program that is not the project's runs.

    @property
    def words(self) -> set[str]:
        """Every word that may name an input."""
        return {*self.arguments, *self.plain, *self.miller, *([self.pipe] if self.pipe else [])}

    def is_called(self, name: str) -> bool:
        """A workload answers to its name, its script's, its set's, and either half of its set's."""
        return name in (self.name, self.name.split("/")[0], self.set_name, *self.set_name.split("-"))


def load(size: str, outside_tables: dict[str, Path | None]) -> list[Workload]:
    """Every workload at the given size, in the order of SETS. The tables are by the name of their set."""
    found = [
        workload
        for set_name in SETS
        for path in sorted((PERF / "workloads" / set_name).glob("*.awk"))
        for workload in _expand(path, set_name, path.read_text(encoding="utf-8"), size)
    ]
    found += _expand(PERF / "workloads/sweep/long.awk", "sweep", longscript.generate(), size)
    for set_name, table in outside_tables.items():
        found += _outside(set_name, table) if table else []
    return sorted(found, key=lambda workload: list(SETS).index(workload.set_name))


def _outside(set_name: str, table: Path) -> Iterator[Workload]:
    """Reads a TOML file with a section for each program, as `bench.py --help` shows."""
    try:
        for name, entry in tomllib.loads(table.read_text(encoding="utf-8")).items():
            yield Workload(name, set_name, "", entry.get("about", ""),
                           contenders=tuple(entry.get("contenders", SETS[set_name])),
                           shell=entry["command"], folder=table.resolve().parent / entry.get("folder", ""))
    except tomllib.TOMLDecodeError as error:
        sys.exit(f"bench: {table}: {error}")
    except (KeyError, AttributeError):
        sys.exit(f"bench: {table}: each program is a [section] with a command; see --help")


def _expand(path: Path, set_name: str, text: str, size: str) -> Iterator[Workload]:
    header = dict(re.findall(r"^# ([a-z]+): (.*)$", text, re.MULTILINE))

    def words(key: str) -> tuple[str, ...]:
        return tuple(shlex.split(header.get(key, "")))

    yardsticks = [PERF / "yardsticks" / file for file in words("yardsticks")]
    yardsticks += filter(Path.exists, [path.with_suffix(".c")])
    workload = Workload(
        path.stem,
        set_name,
        text,
        about=text.partition("\n")[0].removeprefix("# "),
        arguments=words("arguments"),
        pipe=header.get("pipe"),
        locale=header.get("locale", "C"),
        plain=words("plain"),
        peers=words("peers"),
        contenders=words("contenders") or words("peers") or SETS[set_name],
        miller=words("miller"),
        jq=words("jq"),
        ripgrep=words("ripgrep"),
        yardsticks=tuple((file.name, file.read_text()) for file in yardsticks),
    )
    if "steps" in header:
        for step in words("steps")[: QUICK_STEPS if size == "quick" else None]:
            yield replace(_with_argument(workload, step), name=f"{workload.name}/{step}")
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
