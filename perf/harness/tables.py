"""Results as Markdown tables, one for each kind of work.

A table is a list of figures, each a column of it. A figure that no row has is left out, and so is a
guest's that has a number in few rows: `guest_summaries` gives each guest a sentence.
"""

import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from . import layout
from .columns import KERNEL_SETS, NUMERIC_SETS, RECORD_SETS, SHORT_SETS
from .layout import duration, factor, time_or_problem
from .results import Results, Role, Row
from .workloads import FIRST_SIGHT_SET, PUBLIC_SET

TITLES = {
    "interpreter": "--jit=never", "compiled": "--compile", "one-thread": "--threads=1",
    "one-core": "one core", "original-awk": "BSD awk", "miller": "Miller", "c": "C", "luajit": "LuaJIT",
    "frawk-parallel": "frawk -pr", "duckdb": "DuckDB",
}
PROJECTED_CORES = 16

Ratio = Callable[[Row], float | None]


def title(column: str) -> str:
    return TITLES.get(column, column)


def mean(ratio: Ratio, rows: list[Row]) -> float | None:
    """The geometric mean, over the rows that have the ratio."""
    known = [value for row in rows if (value := ratio(row))]
    return statistics.geometric_mean(known) if known else None


@dataclass(frozen=True)
class Figure:
    heading: str
    text: Callable[[Row], str]
    ratio: Ratio | None = None  # If there is one, it has a mean.
    is_guest: bool = False

    def is_shown(self, rows: list[Row]) -> bool:
        filled = list(filter(self.text, rows))
        return 2 * len(list(filter(self.ratio, filled))) > len(filled) if self.is_guest else bool(filled)

    def summary(self, rows: list[Row]) -> str:
        if not self.ratio:
            return ""
        count = sum(1 for row in rows if self.ratio(row))
        return factor(mean(self.ratio, rows)) + (f" (of {count})" if 0 < count < len(rows) else "")


@dataclass(frozen=True)
class Table:
    name: str  # Its place in perf/page.md.
    title: str
    sets: tuple[str, ...]
    figures: Sequence[Figure]
    has_means: bool = True

    def render(self, results: Results) -> str:
        figures = [figure for figure in self.figures if figure.is_shown(results.within(*self.sets))]
        lines = [["workload", *(figure.heading for figure in figures)]]
        for name in self.sets:
            rows = results.within(name)
            lines += [[row.workload, *(figure.text(row) for figure in figures)] for row in rows]
            if self.has_means and len(rows) > 1:
                lines.append([f"**{name} mean**", *(figure.summary(rows) for figure in figures)])
        return layout.table(lines) if figures else ""


def all_tables(results: Results) -> list[Table]:
    ours = [_time("jitawk"), Figure("fastest peer", _fastest_peer), _speedup("jitawk", "speed-up")]
    memory = Figure("memory", _memory)
    compiling, frawk = Figure("compiling", _compiling), _guest("frawk")
    programs = [*ours, _speedup("interpreter"), frawk, compiling, memory]
    against_c = [_cost("jitawk", "c"), _cost("compiled", "c")]
    against_mawk = [_cost("jitawk", "mawk"), _cost("one-core", "mawk")]
    outside = [*programs, Figure("from", attrgetter("about"))]
    return [
        Table("first_sight", "Public scripts at first sight", (FIRST_SIGHT_SET,), outside),
        Table("public", "Large public programs", (PUBLIC_SET,), outside),
        Table("everyday", "Everyday scripts", ("everyday",), programs),
        Table("idioms", "Idioms of large programs", ("idioms",), programs),
        Table("numeric", "Numeric programs", NUMERIC_SETS,
              [*ours, _speedup("interpreter"), *against_c, _cost("luajit", "jitawk"), frawk]),
        Table("kernels", "Array loops against C", KERNEL_SETS,
              [_time("jitawk"), _time("c"), *against_c, frawk, compiling]),
        Table("records", "Records", RECORD_SETS,
              [*ours, frawk, _guest("frawk-parallel"), _guest("duckdb"), memory,
               Figure("beside", _beside)]),
        Table("cores", "Every core", ("records-core",), _core_figures(results.cores)),
        Table("bignum", "Arbitrary precision", ("bignum",), [*ours, _speedup("interpreter"), memory]),
        Table("short", "From a millisecond to a second", SHORT_SETS,
              [_time("jitawk"), _time("mawk"), *against_mawk, memory], has_means=False),
    ]


def guest_summaries(results: Results) -> list[str]:
    """A sentence for each guest: on how many workloads it agreed, how fast it was on those, and the rest."""
    outcomes = {"failed": "failed on", "differs": "printed something else on", "over": "was stopped on"}
    guests = (name for row in results.rows for name, cell in row.cells.items() if cell.role == Role.GUEST)
    sentences = []
    for guest in dict.fromkeys(guests):
        rows = [row for row in results.rows if guest in row.cells]
        problems = Counter(row.cells[guest].problem.partition(" ")[0].rstrip(":") for row in rows)
        text = f"{title(guest)} finished with the right output on {problems['']} of {len(rows)} workloads"
        if cost := mean(lambda row: row.ratio(guest, "jitawk"), rows):
            text += f", where it took {factor(cost)} jitawk's time"
        rest = [f"{words} {problems[kind]}" for kind, words in outcomes.items() if problems[kind]]
        sentences.append(text + (f"; it {listed(rest)}." if rest else "."))
    return sentences


def listed(items: list[str]) -> str:
    return ", ".join(items[:-1]) + " and " * (len(items) > 1) + "".join(items[-1:])


def _core_figures(cores: int) -> list[Figure]:
    def processor_time(row: Row) -> str:
        return duration(row.cells["one-thread"].processor_seconds) if row.seconds("one-thread") else ""

    def processor_cost(row: Row) -> float | None:
        if not row.ratio("one-thread", "jitawk") or not row.cells["one-thread"].processor_seconds:
            return None
        return row.cells["jitawk"].processor_seconds / row.cells["one-thread"].processor_seconds

    def share(row: Row) -> str:
        return f"{row.cells['jitawk'].serial_share:.0%}" if processor_cost(row) else ""

    def projection(row: Row) -> float | None:
        """Amdahl's law, less what running in parallel adds to the work."""
        if not (cost := processor_cost(row)):
            return None
        serial = row.cells["jitawk"].serial_share
        return 1 / (serial + (1 - serial) / PROJECTED_CORES) / max(cost, 1) if serial < 1 else 1

    return [
        _time("one-thread"),
        Figure("its processor time", processor_time),
        _ratio(f"speed-up on {cores} cores", lambda row: row.ratio("one-thread", "jitawk")),
        _ratio("for processor time", processor_cost),
        Figure("serial share", share),
        _ratio(f"projected on {PROJECTED_CORES}", projection),
    ]


def _ratio(heading: str, ratio: Ratio) -> Figure:
    return Figure(heading, lambda row: factor(ratio(row)), ratio)


def _time(column: str) -> Figure:
    def text(row: Row) -> str:
        return time_or_problem(row.cells[column]) if column in row.cells else ""

    return Figure(title(column), text)


def _speedup(column: str, heading: str = "") -> Figure:
    return _ratio(heading or f"with {title(column)}", lambda row: row.speedup(column))


def _cost(slower: str, faster: str) -> Figure:
    """One column's time over another's; or, where the first has no time, the reason."""
    def text(row: Row) -> str:
        return factor(row.ratio(slower, faster)) if row.seconds(slower) else _time(slower).text(row)

    return Figure(f"{title(slower)} / {title(faster)}", text, lambda row: row.ratio(slower, faster))


def _guest(column: str) -> Figure:
    return replace(_cost(column, "jitawk"), is_guest=True)


def _fastest_peer(row: Row) -> str:
    peer = row.fastest_peer()
    return f"{title(peer)} {time_or_problem(row.cells[peer])}" if peer else ""


def _beside(row: Row) -> str:
    """The comparisons that too few record workloads have for each to be a column."""
    pairs = (("jitawk", "c", "C's time"), ("one-core", "ripgrep", "ripgrep's, on one core"),
             ("jitawk", "plain", "the plain form's"))
    return ", ".join(f"{factor(ratio)} {words}"
                     for ours, other, words in pairs if (ratio := row.ratio(ours, other)))


def _compiling(row: Row) -> str:
    milliseconds = row.cells["jitawk"].compile_ms if "jitawk" in row.cells else None
    return duration(milliseconds / 1000) if milliseconds else ""


def _memory(row: Row) -> str:
    return layout.memory(row.cells["jitawk"]) if "jitawk" in row.cells else ""
