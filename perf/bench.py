#!/usr/bin/env python3
"""Times jitawk beside other awks, C and LuaJIT, after checking that all their outputs agree.

examples:
  bench.py --size quick                        everything, briefly
  bench.py numeric-core fib dedupe             a set and two workloads (see --list)
  bench.py kernels --skip compiled,frawk       without some columns
  bench.py --json before.json                  measure everyone once...
  bench.py --reuse before.json records         ...and from then on only jitawk
  bench.py --script mine.awk -- -F, data.csv   your own script, options and input
  bench.py --programs table.toml --write       everything, and write the performance page

frawk and DuckDB take part if they are on the PATH.

The table for --programs has a section for each program, which stays where it is:
  [md5]
  about = "kaworu/md5.awk"         # shown beside the figures
  folder = "md5"                   # where the command runs, from the table's own folder
  command = "$AWK -f md5.awk in"   # for sh
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from harness import machine, tables, workloads
from harness.columns import Column, Role, all_columns
from harness.compare import Comparison
from harness.inputs import Inputs
from harness.measure import GNU_TIME
from harness.publish import publish
from harness.results import Measurement, Results, Row
from harness.workloads import OUTSIDE_SET, OWN_SET, Workload

ROOT = workloads.PERF.parent
BUDGETS = {"quick": 0.05, "standard": 0.35, "large": 2.0}
TIMEOUTS = {"quick": 20.0, "standard": 120.0, "large": 1200.0}


def parse_options() -> argparse.Namespace:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="workloads or sets (default: all); or --script's arguments")
    add("--list", action="store_true", help="list the sets, workloads and columns")
    add("--script", type=Path, metavar="FILE", help="time this awk program instead")
    add("--programs", type=Path, metavar="FILE", help="a table of outside programs to time as well")
    add("--size", choices=workloads.SIZES, default="standard", help="large is ten times the work")
    add("--jitawk", default=str(ROOT / "build/jitawk"), metavar="PATH")
    add("--awk", action="append", default=[], metavar="PATH", help="another peer (repeatable)")
    add("--every-peer", action="store_true", help="run each peer to its end, not only the fastest")
    add("--columns", type=names, default=[], metavar="A,B", help="run only these columns")
    add("--skip", type=names, default=[], metavar="A,B", help="leave these columns out")
    add("--budget", type=float, metavar="SECONDS", help="how long to repeat each command for")
    add("--timeout", type=float, metavar="SECONDS", help="when to give up on a command")
    add("--data", type=Path, default=ROOT / "build-perf", metavar="DIR", help="where inputs are kept")
    add("--json", type=Path, metavar="FILE", help="save the results")
    add("--reuse", type=Path, metavar="FILE", help="take peers and yardsticks from saved results")
    add("--load", type=Path, metavar="FILE", help="report saved results, and measure nothing")
    add("--write", action="store_true", help="write the performance page and the README's figures")
    add("--project", type=Path, default=ROOT, metavar="DIR", help="the checkout that --write writes in")
    options = parser.parse_args()
    if options.write and (options.script or options.names):
        parser.error("--write needs a run of all the project's workloads")
    options.every_peer = options.every_peer or bool(options.script)
    return options


def choose_workloads(options: argparse.Namespace) -> list[Workload]:
    if options.script:
        text = options.script.read_text(encoding="utf-8", errors="surrogateescape")
        return [Workload(options.script.name, OWN_SET, text, arguments=tuple(options.names), locale=None,
                         contenders=("mawk",), folder=Path.cwd())]
    known = workloads.load(options.size, options.programs)
    for name in options.names:
        if not any(workload.is_called(name) for workload in known):
            sys.exit(f"bench: no workload or set is called '{name}'; see --list")
    return [each for each in known if not options.names or any(map(each.is_called, options.names))]


def choose_columns(options: argparse.Namespace) -> list[Column]:
    known = all_columns(options.jitawk, options.awk, options.every_peer)
    for name in set(options.columns + options.skip) - {column.name for column in known}:
        sys.exit(f"bench: no column is called '{name}'; see --list")
    chosen = [c for c in known if c.name in (options.columns or [c.name]) and c.name not in options.skip]
    if not shutil.which(options.jitawk):
        sys.exit(f"bench: {options.jitawk} is not built")
    lacks = {column.name: lack for column in chosen if (lack := column.lack())}
    for name, lack in lacks.items():
        print(f"bench: {lack}, so the column {name} is left out", file=sys.stderr)
    return [column for column in chosen if column.name not in lacks]


def print_names(options: argparse.Namespace) -> None:
    known = workloads.load(options.size, options.programs)
    for name in dict.fromkeys(workload.set_name for workload in known):
        print(f"{name}:", *dict.fromkeys(w.name.split("/")[0] for w in known if w.set_name == name))
    print("columns:", *(column.name for column in all_columns(options.jitawk, options.awk, False)))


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
    inputs, cores = Inputs(options.data.resolve(), options.size), len(os.sched_getaffinity(0))
    comparison = Comparison(columns, inputs, budget, timeout, options.every_peer, earlier)
    results = Results(options.size, machine.describe(columns, cores), cores)
    for workload in chosen:
        results.rows.append(comparison.run(workload))
        print_progress(results.rows[-1], len(results.rows), len(chosen))
        if options.json:
            results.save(options.json)
    return results


def is_fault(row: Row, cell: Measurement) -> bool:
    """Others may be too slow. A guest may also fail, and so may a peer on a program written for another."""
    if cell.role == Role.GUEST or (cell.role == Role.PEER and row.set_name == OUTSIDE_SET):
        return False
    return bool(cell.problem) and (cell.role == Role.OURS or not cell.was_stopped)


def faults(results: Results) -> list[str]:
    found = [f"{row.workload}: {name} {cell.problem}"
             for row in results.rows for name, cell in row.cells.items() if is_fault(row, cell)]
    unchecked = [row for row in results.within(OUTSIDE_SET) if not row.fastest_peer()]
    return found + [f"{row.workload}: no peer can run it, so its output is unchecked" for row in unchecked]


def main() -> int:
    options = parse_options()
    if options.list:
        print_names(options)
        return 0
    results = Results.load(options.load) if options.load else measure(options)
    for table in tables.all_tables(results):
        if text := table.render(results):
            print(f"## {table.title}\n\n{text}\n")
    for fault in faults(results):
        print(f"bench: {fault}", file=sys.stderr)
    if faults(results):
        return 1
    if options.write:
        publish(results, options.project)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
