"""Writing results into the documentation.

A set's tables go between `<!-- bench: SET SIZE -->` and `<!-- /bench -->` in performance.md, and the prose
around them is left alone. A set without markers gets a section at the end.
"""

import re
from pathlib import Path

from . import chart, tables
from .results import Results
from .workloads import SETS

CHARTED_SETS = ("numeric-core", "records-core")
END = "<!-- /bench -->"


def publish(results: Results, docs: Path) -> None:
    page = docs / "performance.md"
    text = page.read_text() if page.exists() else "# Performance\n"
    text = _fill(text, "machine", "Machine", results.machine + "\n")
    sets = results.by_set()
    for name, rows in sets.items():
        heading = SETS[name] + ("" if results.size == "standard" else f" ({results.size} size)")
        text = _fill(text, f"{name} {results.size}", heading, tables.render(rows))
    page.write_text(text)
    if results.size == "standard" and all(name in sets for name in CHARTED_SETS):
        (docs / "performance.svg").write_text(chart.draw({SETS[name]: sets[name] for name in CHARTED_SETS}))


def _fill(text: str, key: str, heading: str, content: str) -> str:
    start = f"<!-- bench: {key} -->"
    block = f"{start}\n{content}\n{END}"
    text, found = re.subn(f"{re.escape(start)}.*?{re.escape(END)}", lambda _: block, text, flags=re.DOTALL)
    return text if found else f"{text}\n## {heading}\n\n{block}\n"
