"""The benchmark harness's arithmetic and its page, from saved results. Nothing here is timed."""

import json
import sys
from pathlib import Path

from trial import ROOT, attempt, expect, expect_in, output

BENCH = [sys.executable, str(ROOT / "perf/bench.py"), "--load", "results.json"]


def save(**cells: dict[str, object]) -> None:
    row = {"workload": "sum", "set_name": "records-core", "about": "Add up.", "cells": cells}
    results = {"size": "standard", "machine": "A", "cores": 2, "rows": [row]}
    Path("results.json").write_text(json.dumps(results))


def test_page_has_what_was_measured(_jitawk: Path) -> None:
    save(jitawk={"role": "ours", "seconds": 0.6, "processor_seconds": 1.25, "serial_share": 0.2},
         **{"one-thread": {"role": "ours", "seconds": 1.0, "processor_seconds": 1.0}},
         mawk={"role": "peer", "seconds": 6.0}, gawk={"role": "peer", "problem": "over 6 s"},
         frawk={"role": "guest", "problem": "differs: its output is not that of the others"})
    Path("docs").mkdir()
    Path("README.md").write_text("Before\n<!-- bench -->\nold\n<!-- /bench -->\nAfter\n")
    output(*BENCH, "--write", "--project", ".")
    page = " ".join(Path("docs/performance.md").read_text().split())
    expect_in(page, "| sum | 600 ms | mawk 6.00 s | 10.0x | differs |", "| 1.67x | 1.25x | 20% | 3.20x |")
    assert "## Public programs" not in page
    expect_in(Path("README.md").read_text(), "Before\n<!-- bench -->\nAgainst", "10.0x", "-->\nAfter\n")


def test_wrong_output_is_not_published(_jitawk: Path) -> None:
    save(jitawk={"role": "ours", "problem": "differs"}, mawk={"role": "peer", "seconds": 6.0})
    result = attempt(*BENCH, "--write", "--project", ".")
    expect((result.status, result.stderr), (1, "bench: sum: jitawk differs\n"))
