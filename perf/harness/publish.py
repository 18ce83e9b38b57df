"""Writing one run's results into the documentation: the performance page, its chart, the README's figures.

The page is perf/page.md with each `$name` filled in. A section whose table was not measured is left out.
In the README only what lies between `<!-- bench -->` and `<!-- /bench -->` is replaced.
"""

import re
import textwrap
from pathlib import Path
from string import Template

from . import chart, tables
from .columns import KERNEL_SETS, SHORT_SETS
from .results import Results, Row
from .workloads import OUTSIDE_SET, PERF, SETS

WIDTH = 116
LEAST_GAINS = 4
# The sets of the headline, in its order, and what it calls their members.
HEADLINE = {
    OUTSIDE_SET: "programs that other people wrote",
    "idioms": "idioms of large programs",
    "numeric-core": "numeric programs",
    "records-core": "record workloads",
}
README_BLOCK = re.compile(r"(?<=<!-- bench -->\n).*?(?=\n<!-- /bench -->)", re.DOTALL)


def publish(results: Results, project: Path) -> None:
    headline = _headline(results)
    parts = {table.name: table.render(results) for table in tables.all_tables(results)}
    parts.update(headline=headline, least=_least(results), machine=textwrap.fill(results.machine, WIDTH))
    sections = [Template(section) for section in re.split(r"(?m)^(?=## )", (PERF / "page.md").read_text())]
    measured = [section for section in sections if all(parts[name] for name in section.get_identifiers())]
    (project / "docs/performance.md").write_text("".join(section.substitute(parts) for section in measured))

    charted = {words.capitalize(): rows for name, words in HEADLINE.items() if (rows := results.within(name))}
    (project / "docs/performance.svg").write_text(chart.draw(charted))

    readme = project / "README.md"
    readme.write_text(README_BLOCK.sub(lambda _: headline, readme.read_text()))


def _headline(results: Results) -> str:
    gains = [f"{speedup:.{1 if speedup < 20 else 0}f}x on {len(results.within(name))} {words}"
             for name, words in HEADLINE.items()
             if (speedup := tables.mean(_speedup, results.within(name)))]
    text = ("Against the fastest other awk, whole process and compiling included, the geometric mean is "
            + ", ".join(gains[:-1]) + " and " * (len(gains) > 1) + "".join(gains[-1:]) + ".")
    kernels = results.within(*KERNEL_SETS)
    if cost := tables.mean(_against_c, kernels):
        text += f" On {len(kernels)} loops over arrays jitawk takes {cost:.1f}x the time that C does."
    if results.size != "standard":
        text += f" These figures are for the {results.size} size."
    return textwrap.fill(text, WIDTH)


def _least(results: Results) -> str:
    """The worst of the short runs, the smallest speed-ups of the rest, and the kernel farthest from C."""
    def item(row: Row, figure: str) -> str:
        return textwrap.fill(f"- `{row.workload}`, {figure}. {row.about}", WIDTH, subsequent_indent="  ")

    def smallest_gains(sets: set[str], count: int) -> list[str]:
        rows = sorted(filter(_speedup, results.within(*sets)), key=lambda row: _speedup(row) or 0)
        return [item(row, f"{tables.factor(_speedup(row))} the speed of {row.fastest_peer()}")
                for row in rows[:count]]

    kernels = sorted(filter(_against_c, results.within(*KERNEL_SETS)), key=lambda row: _against_c(row) or 0)
    return "\n".join([
        *smallest_gains(set(SHORT_SETS), 1),
        *smallest_gains(set(SETS) - set(SHORT_SETS), LEAST_GAINS),
        *(item(row, f"{tables.factor(_against_c(row))} C's time") for row in kernels[-1:]),
    ])


def _speedup(row: Row) -> float | None:
    return row.speedup("jitawk")


def _against_c(row: Row) -> float | None:
    return row.ratio("jitawk", "c")
