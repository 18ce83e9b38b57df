"""Results as Markdown tables, padded so that they read as well in a terminal."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .columns import Role
from .results import Measurement, Row

TITLES = {"interpreter": "--jit=never", "c": "C", "luajit": "LuaJIT", "miller": "Miller"}
# The pairs whose ratio the project sets itself targets for, beyond the speed-ups.
COSTS = (("jitawk", "plain"), ("compiled", "c"), ("jitawk", "luajit"))
COST_ONLY_SETS = ("startup", "sweep")


@dataclass(frozen=True)
class Ratio:
    heading: str
    of: Callable[[Row], float | None]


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


def render(rows: list[Row]) -> str:
    """The tables for the rows of one set."""
    fullest_first = sorted(rows, key=lambda row: -len(row.cells))
    columns = list(dict.fromkeys(name for row in fullest_first for name in row.cells))
    if rows[0].set_name == "sweep":
        return _table(_side_by_side(_times(rows, columns), _ratios(rows, columns)))
    sections = (
        ("Time", _times(rows, columns)),
        ("Against the fastest peer; A / B is A's time over B's", _ratios(rows, columns)),
        ("Peak memory", _memory(rows, columns)),
    )
    return "\n".join(f"{heading}:\n\n{_table(lines)}" for heading, lines in sections if len(lines[0]) > 1)


def _times(rows: list[Row], columns: list[str]) -> list[list[str]]:
    def time(row: Row, column: str) -> str:
        return time_or_problem(row.cells[column]) if column in row.cells else ""

    def compiling(row: Row) -> str:
        milliseconds = row.cells["jitawk"].compile_ms if "jitawk" in row.cells else None
        return duration(milliseconds / 1000) if milliseconds else ""

    lines = [["workload", *map(title, columns)]]
    lines += [[row.workload, *(time(row, column) for column in columns)] for row in rows]
    if any(map(compiling, rows)):
        lines = _side_by_side(lines, [["", "JIT compile time"], *(["", compiling(row)] for row in rows)])
    return lines


def _ratios(rows: list[Row], columns: list[str]) -> list[list[str]]:
    def cost(slower: str, faster: str) -> Ratio:
        return Ratio(f"{title(slower)} / {title(faster)}", partial(Row.ratio, slower=slower, faster=faster))

    peers = {name for row in rows for name, cell in row.cells.items() if cell.role == Role.PEER}
    if rows[0].set_name in COST_ONLY_SETS:
        ratios = [cost(column, "mawk") for column in columns if column not in peers]
    else:
        rivals = [column for column in columns if column not in peers and column != "plain"]
        ratios = [Ratio(title(column), partial(Row.speedup, column=column)) for column in rivals]
        ratios += [cost(*pair) for pair in COSTS]
    ratios = [ratio for ratio in ratios if any(map(ratio.of, rows))]
    lines = [["workload", *(ratio.heading for ratio in ratios)]]
    lines += [[row.workload, *(factor(ratio.of(row)) for ratio in ratios)] for row in rows]
    if len(rows) > 1:
        lines.append(["geometric mean", *(_mean([ratio.of(row) for row in rows]) for ratio in ratios)])
    return lines


def _mean(ratios: list[float | None]) -> str:
    known = [ratio for ratio in ratios if ratio]
    return factor(statistics.geometric_mean(known)) + (f" (of {len(known)})" if None in ratios else "")


def _memory(rows: list[Row], columns: list[str]) -> list[list[str]]:
    def peak(row: Row, column: str) -> str:
        return f"{row.cells[column].peak_kb / 1024:.1f} MB" if row.seconds(column) else ""

    lines = [["workload", *map(title, columns)]]
    return lines + [[row.workload, *(peak(row, column) for column in columns)] for row in rows]


def _side_by_side(left: list[list[str]], right: list[list[str]]) -> list[list[str]]:
    return [first + second[1:] for first, second in zip(left, right)]


def _table(lines: list[list[str]]) -> str:
    widths = [max(3, *map(len, cells)) for cells in zip(*lines)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    padded = (
        [line[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(line[1:], widths[1:]))]
        for line in (lines[0], rule, *lines[1:])
    )
    return "".join(f"| {' | '.join(line)} |\n" for line in padded)
