#!/usr/bin/env python3
"""Times jitawk beside other awks, C and LuaJIT, after checking that all their outputs agree.

examples:
  bench.py --size quick                        everything, briefly
  bench.py numeric-core fib dedupe             a set and two workloads (see --list)
  bench.py numeric --size large --skip gawk,original-awk,interpreter
  bench.py --json before.json                  measure everyone once...
  bench.py --reuse before.json records         ...and from then on only jitawk
  bench.py --script mine.awk -- -F, data.csv   your own script, options and input
"""

import argparse
import shutil
import sys
from pathlib import Path

from harness import machine, tables, workloads
from harness.columns import Column, Role, all_columns
from harness.compare import Comparison
from harness.inputs import Inputs
from harness.measure import GNU_TIME
from harness.publish import publish
from harness.results import Results, Row
from harness.workloads import OWN_SET, SETS, Workload

ROOT = workloads.PERF.parent
BUDGETS = {"quick": 0.1, "standard": 0.5, "large": 2.0}
TIMEOUTS = {"quick": 20.0, "standard": 120.0, "large": 1200.0}


def parse_options() -> argparse.Namespace:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="workloads or sets (default: all); or --script's arguments")
    add("--list", action="store_true", help="list the sets, workloads and columns")
    add("--script", type=Path, metavar="FILE", help="time this awk program instead")
    add("--size", choices=workloads.SIZES, default="standard", help="large is ten times the work")
    add("--jitawk", default=str(ROOT / "build/jitawk"), metavar="PATH")
    add("--awk", action="append", default=[], metavar="PATH", help="another peer (repeatable)")
    add("--columns", type=names, default=[], metavar="A,B", help="run only these columns")
    add("--skip", type=names, default=[], metavar="A,B", help="leave these columns out")
    add("--budget", type=float, metavar="SECONDS", help="how long to repeat each command for")
    add("--timeout", type=float, metavar="SECONDS", help="when to give up on a command")
    add("--data", type=Path, default=ROOT / "build-perf", metavar="DIR", help="where inputs are kept")
    add("--json", type=Path, metavar="FILE", help="save the results")
    add("--reuse", type=Path, metavar="FILE", help="take peers and yardsticks from saved results")
    add("--load", type=Path, metavar="FILE", help="report saved results, and measure nothing")
    add("--write", action="store_true", help="update the tables and the chart in the documentation")
    add("--docs", type=Path, default=ROOT / "docs", metavar="DIR", help="where --write writes")
    options = parser.parse_args()
    if options.script and options.write:
        parser.error("--write is for the project's workloads, not for --script")
    return options


def choose_workloads(options: argparse.Namespace) -> list[Workload]:
    if options.script:
        text = options.script.read_text(encoding="utf-8", errors="surrogateescape")
        return [Workload(options.script.name, OWN_SET, text, tuple(options.names), locale=None)]
    known = workloads.load(options.size)
    for name in options.names:
        if not any(workload.is_called(name) for workload in known):
            sys.exit(f"bench: no workload or set is called '{name}'; see --list")
    return [each for each in known if not options.names or any(map(each.is_called, options.names))]


def choose_columns(options: argparse.Namespace) -> list[Column]:
    known = all_columns(options.jitawk, options.awk)
    for name in set(options.columns + options.skip) - {column.name for column in known}:
        sys.exit(f"bench: no column is called '{name}'; see --list")
    chosen = [c for c in known if c.name in (options.columns or [c.name]) and c.name not in options.skip]
    for column in (column for column in chosen if not column.installed):
        if column.role == Role.OURS:
            sys.exit(f"bench: {column.program} is not built")
        print(f"bench: {column.program} is not installed, so it is left out", file=sys.stderr)
    return [column for column in chosen if column.installed]


def print_names(options: argparse.Namespace) -> None:
    known = workloads.load(options.size)
    for name in SETS:
        print(f"{name}:", *dict.fromkeys(w.name.split("/")[0] for w in known if w.set_name == name))
    print("columns:", *(column.name for column in all_columns(options.jitawk, options.awk)))


def print_progress(row: Row, done: int, total: int) -> None:
    cells = (f"{name} {tables.time_or_problem(cell)}" for name, cell in row.cells.items())
    print(f"[{done}/{total}] {row.workload}: {', '.join(cells)}", file=sys.stderr)


def measure(options: argparse.Namespace) -> Results:
    for tool in ("hyperfine", GNU_TIME):
        if not shutil.which(tool):
            sys.exit(f"bench: {tool} is not installed")
    earlier = Results.load(options.reuse) if options.reuse else None
    if earlier and earlier.size != options.size:
        sys.exit(f"bench: {options.reuse} was measured at the {earlier.size} size")
    chosen, columns = choose_workloads(options), choose_columns(options)
    budget, timeout = options.budget or BUDGETS[options.size], options.timeout or TIMEOUTS[options.size]
    comparison = Comparison(columns, Inputs(options.data.resolve(), options.size), budget, timeout, earlier)
    results = Results(options.size, machine.describe(columns))
    for workload in chosen:
        results.rows.append(comparison.run(workload))
        print_progress(results.rows[-1], len(results.rows), len(chosen))
        if options.json:
            results.save(options.json)
    return results


def faults(results: Results) -> list[str]:
    """Everything that went wrong, but for a peer or yardstick that was merely too slow."""
    return [
        f"{row.workload}: {name} {cell.problem}"
        for row in results.rows
        for name, cell in row.cells.items()
        if cell.problem and (cell.role == Role.OURS or not cell.problem.startswith("over"))
    ]


def main() -> int:
    options = parse_options()
    if options.list:
        print_names(options)
        return 0
    results = Results.load(options.load) if options.load else measure(options)
    for name, rows in results.by_set().items():
        print(f"## {SETS.get(name, 'Your script')}\n\n{tables.render(rows)}")
    for fault in faults(results):
        print(f"bench: {fault}", file=sys.stderr)
    if faults(results):
        return 1
    if options.write:
        publish(results, options.docs)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
