"""Writing one run's results into the documentation: the performance page, its chart, the README's figures.

The page is perf/page.md with each `$name` filled in. A section whose table was not measured is left out.
In the README only what lies between `<!-- bench -->` and `<!-- /bench -->` is replaced.
"""

import re
import statistics
import textwrap
from pathlib import Path
from string import Template

from . import chart, tables
from .columns import KERNEL_SETS, SHORT_SETS
from .layout import duration, factor
from .results import Results, Row
from .workloads import FIRST_SIGHT_SET, PERF, PUBLIC_SET, SETS

WIDTH = 116
LEAST_GAINS = 3  # How many are listed of the everyday scripts, and how many of the rest.
# The sets that jitawk was tuned with, in the order of the headline, and what it calls their members.
TUNED = {
    "numeric-core": "numeric kernels",
    "records-core": "record workloads",
    "everyday": "everyday scripts",
    "idioms": "idioms of large programs",
    PUBLIC_SET: "large public programs",
}
CHARTED = {FIRST_SIGHT_SET: "public scripts at first sight", **TUNED}
README_BLOCK = re.compile(r"(?<=<!-- bench -->\n).*?(?=\n<!-- /bench -->)", re.DOTALL)


def publish(results: Results, project: Path) -> None:
    headline = _headline(results)
    parts = {table.name: table.render(results) for table in tables.all_tables(results)}
    parts.update(headline=headline, least=_least(results), machine=textwrap.fill(results.machine, WIDTH))
    parts.update(guests="\n".join(map(_item, tables.guest_summaries(results))))
    sections = [Template(section) for section in re.split(r"(?m)^(?=## )", (PERF / "page.md").read_text())]
    measured = [section for section in sections if all(parts[name] for name in section.get_identifiers())]
    (project / "docs/performance.md").write_text("".join(section.substitute(parts) for section in measured))

    charted = {f"{words.capitalize()}: {_mean(rows)}, {_range(rows)}": rows
               for name, words in CHARTED.items() if (rows := _compared(results, name))}
    (project / "docs/performance.svg").write_text(chart.draw(charted))

    readme = project / "README.md"
    readme.write_text(README_BLOCK.sub(lambda _: headline, readme.read_text()))


def _headline(results: Results) -> str:
    text = "Against the fastest other awk, whole process and compiling included, "
    if rows := _compared(results, FIRST_SIGHT_SET):
        typical = statistics.median(row.seconds(row.fastest_peer() or "") or 0 for row in rows)
        text += (f"jitawk is **{_mean(rows)}** as fast on {len(rows)} public scripts that it had not been "
                 f"tuned for, {_range(rows)}. That is a geometric mean, on runs that typically take the "
                 f"other awk {duration(typical)}. On programs that it was tuned with, ")
    gains = [f"{_mean(rows)} on {len(rows)} {words}"
             for name, words in TUNED.items() if (rows := _compared(results, name))]
    text += f"the geometric mean is {tables.listed(gains) or 'not measured'}."
    kernels = results.within(*KERNEL_SETS)
    if cost := tables.mean(_against_c, kernels):
        text += f" On {len(kernels)} loops over arrays jitawk takes {cost:.1f}x the time that C does."
    if results.size != "standard":
        text += f" These figures are for the {results.size} size."
    return textwrap.fill(text, WIDTH)


def _least(results: Results) -> str:
    """The worst of the short runs, of the everyday scripts and of the rest; the kernel farthest from C."""
    def item(row: Row, figure: str) -> str:
        return _item(f"`{row.workload}`, {figure}. {row.about}")

    def smallest_gains(sets: set[str], count: int) -> list[str]:
        return [item(row, f"{factor(_speedup(row))} the speed of {row.fastest_peer()}")
                for row in _compared(results, *sets)[:count]]

    kernels = sorted(filter(_against_c, results.within(*KERNEL_SETS)), key=lambda row: _against_c(row) or 0)
    return "\n".join([
        *smallest_gains(set(SHORT_SETS), 1),
        *smallest_gains({"everyday"}, LEAST_GAINS),
        *smallest_gains(set(SETS) - {"everyday", *SHORT_SETS}, LEAST_GAINS),
        *(item(row, f"{factor(_against_c(row))} C's time") for row in kernels[-1:]),
    ])


def _item(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="- ", subsequent_indent="  ")


def _compared(results: Results, *sets: str) -> list[Row]:
    """The rows that have a speed-up, the smallest first."""
    return sorted(filter(_speedup, results.within(*sets)), key=lambda row: _speedup(row) or 0)


def _rounded(speedup: float | None) -> str:
    return f"{speedup:.{1 if speedup < 20 else 0}f}x" if speedup else ""


def _mean(rows: list[Row]) -> str:
    return _rounded(tables.mean(_speedup, rows))


def _range(ordered: list[Row]) -> str:
    return f"from {_rounded(_speedup(ordered[0]))} to {_rounded(_speedup(ordered[-1]))}"


def _speedup(row: Row) -> float | None:
    return row.speedup("jitawk")


def _against_c(row: Row) -> float | None:
    return row.ratio("jitawk", "c")
