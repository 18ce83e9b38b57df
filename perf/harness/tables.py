"""Results as Markdown tables, one for each kind of work, padded so that they read as well in a terminal.

A table is a list of figures, each a column of it. A figure that no row has is left out.
"""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from .columns import KERNEL_SETS, NUMERIC_SETS, RECORD_SETS, SHORT_SETS
from .results import Measurement, Results, Row
from .workloads import OUTSIDE_SET, OWN_SET

TITLES = {
    "interpreter": "--jit=never", "compiled": "--compile", "one-thread": "--threads=1",
    "one-core": "one core", "original-awk": "BSD awk", "miller": "Miller", "c": "C", "luajit": "LuaJIT",
    "frawk-parallel": "frawk -pr", "duckdb": "DuckDB",
}
PROJECTED_CORES = 16

Ratio = Callable[[Row], float | None]


def title(column: str) -> str:
    return TITLES.get(column, column)


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"


def time_or_problem(cell: Measurement) -> str:
    return duration(cell.seconds) if cell.seconds else cell.problem.partition(":")[0]


def factor(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.{2 if ratio < 10 else 1}f}x"


def mean(ratio: Ratio, rows: list[Row]) -> float | None:
    """The geometric mean, over the rows that have the ratio."""
    known = [value for row in rows if (value := ratio(row))]
    return statistics.geometric_mean(known) if known else None


@dataclass(frozen=True)
class Figure:
    heading: str
    text: Callable[[Row], str]
    ratio: Ratio | None = None  # If there is one, it has a mean.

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
        figures = [figure for figure in self.figures if any(map(figure.text, results.within(*self.sets)))]
        lines = [["workload", *(figure.heading for figure in figures)]]
        for name in self.sets:
            rows = results.within(name)
            lines += [[row.workload, *(figure.text(row) for figure in figures)] for row in rows]
            if self.has_means and len(rows) > 1:
                lines.append([f"**{name} mean**", *(figure.summary(rows) for figure in figures)])
        return _pad(lines) if figures else ""


def all_tables(results: Results) -> list[Table]:
    ours = [_time("jitawk"), Figure("fastest peer", _fastest_peer), _speedup("jitawk", "speed-up")]
    memory = Figure("memory", lambda row: _memory(row, "jitawk"))
    compiling, frawk = Figure("compiling", _compiling), _cost("frawk", "jitawk")
    programs = [*ours, _speedup("interpreter"), frawk, compiling, memory]
    against_c = [_cost("jitawk", "c"), _cost("compiled", "c")]
    against_mawk = [_cost("jitawk", "mawk"), _cost("one-core", "mawk")]
    own_columns = [name for row in results.within(OWN_SET) for name in row.cells]
    return [
        Table("public", "Public programs", (OUTSIDE_SET,), [*programs, Figure("from", attrgetter("about"))]),
        Table("idioms", "Idioms of large programs", ("idioms",), programs),
        Table("numeric", "Numeric programs", NUMERIC_SETS,
              [*ours, _speedup("interpreter"), *against_c, _cost("luajit", "jitawk"), frawk]),
        Table("kernels", "Array loops against C", KERNEL_SETS,
              [_time("jitawk"), _time("c"), *against_c, frawk, compiling]),
        Table("records", "Records", RECORD_SETS,
              [*ours, frawk, _cost("frawk-parallel", "jitawk"), _cost("duckdb", "jitawk"), memory,
               Figure("beside", _beside)]),
        Table("cores", "Every core", ("records-core",), _core_figures(results.cores)),
        Table("short", "From a millisecond to a second", SHORT_SETS,
              [_time("jitawk"), _time("mawk"), *against_mawk, memory], has_means=False),
        Table("own", "Your script", (OWN_SET,), [*map(_time_and_memory, own_columns), ours[-1]]),
    ]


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


def _time_and_memory(column: str) -> Figure:
    def text(row: Row) -> str:
        return ", ".join(filter(None, [_time(column).text(row), _memory(row, column)]))

    return Figure(title(column), text)


def _speedup(column: str, heading: str = "") -> Figure:
    return _ratio(heading or f"with {title(column)}", lambda row: row.speedup(column))


def _cost(slower: str, faster: str) -> Figure:
    """One column's time over another's; or, where the first has no time, the reason."""
    def text(row: Row) -> str:
        return factor(row.ratio(slower, faster)) if row.seconds(slower) else _time(slower).text(row)

    return Figure(f"{title(slower)} / {title(faster)}", text, lambda row: row.ratio(slower, faster))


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


def _memory(row: Row, column: str) -> str:
    return f"{row.cells[column].peak_kb / 1024:.1f} MB" if row.seconds(column) else ""


def _pad(lines: list[list[str]]) -> str:
    widths = [max(3, *map(len, cells)) for cells in zip(*lines)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    padded = (
        [line[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(line[1:], widths[1:]))]
        for line in (lines[0], rule, *lines[1:])
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in padded)
