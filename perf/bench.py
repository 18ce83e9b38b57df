#!/usr/bin/env python3
"""Times jitawk beside other awks, C and LuaJIT, after checking that all their outputs agree.

examples:
  bench.py --size quick                        everything, briefly
  bench.py numeric-core fib dedupe             a set and two workloads (see --list)
  bench.py kernels --skip compiled,frawk       without some columns
  bench.py --json before.json                  measure everyone once...
  bench.py --reuse before.json records         ...and from then on only jitawk
  bench.py --script mine.awk -- -F, data.csv   your own script, as jitawk-bench would time it
  bench.py --programs table.toml --write       everything, and write the performance page
  bench.py --load a.json --load b.json --write the same, from runs that were measured apart

frawk and DuckDB take part if they are on the PATH.

A table for --programs or --first-sight has a section for each program, which stays where it is:
  [md5]
  about = "kaworu/md5.awk"         # shown beside the figures
  folder = "md5"                   # where the command runs, from the table's own folder
  command = "$AWK -f md5.awk in"   # for sh
  contenders = ["mawk"]            # the peers to time, if not both mawk and gawk
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from harness import layout, machine, script, tables, workloads
from harness.columns import Column, all_columns
from harness.compare import Comparison
from harness.features import Refusal, examine
from harness.inputs import Inputs
from harness.measure import MOST_RUNS, missing_tool
from harness.publish import publish
from harness.results import Measurement, Results, Role, Row
from harness.workloads import FIRST_SIGHT_SET, OUTSIDE_SETS, OWN_SET, PUBLIC_SET, Workload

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
    add("--first-sight", type=Path, metavar="FILE", help="another, of those that jitawk was not tuned for")
    add("--size", choices=workloads.SIZES, default="standard", help="large is ten times the work")
    add("--jitawk", default=str(ROOT / "build/jitawk"), metavar="PATH")
    add("--awk", action="append", default=[], metavar="PATH", help="another peer (repeatable)")
    add("--every-peer", action="store_true", help="run each peer to its end, not only the fastest")
    add("--columns", type=names, default=[], metavar="A,B", help="run only these columns")
    add("--skip", type=names, default=[], metavar="A,B", help="leave these columns out")
    add("--budget", type=float, metavar="SECONDS", help="how long to repeat each command for")
    add("--most-runs", type=int, default=MOST_RUNS, metavar="N", help="repeat no command more often")
    add("--timeout", type=float, metavar="SECONDS", help="when to give up on a command")
    add("--data", type=Path, default=ROOT / "build-perf", metavar="DIR", help="where inputs are kept")
    add("--prepare", action="store_true", help="generate the inputs, and measure nothing")
    add("--json", type=Path, metavar="FILE", help="save the results")
    add("--reuse", type=Path, metavar="FILE", help="take peers and yardsticks from saved results")
    add("--load", type=Path, action="append", metavar="FILE",
        help="report saved results, and measure nothing (repeatable: later ones add and replace)")
    add("--write", action="store_true", help="write the performance page and the README's figures")
    add("--project", type=Path, default=ROOT, metavar="DIR", help="the checkout that --write writes in")
    options = parser.parse_args()
    if options.write and (options.script or options.names):
        parser.error("--write needs a run of all the project's workloads")
    options.every_peer = options.every_peer or bool(options.script)
    return options


def known_workloads(options: argparse.Namespace) -> list[Workload]:
    return workloads.load(options.size, {FIRST_SIGHT_SET: options.first_sight, PUBLIC_SET: options.programs})


def choose_workloads(options: argparse.Namespace) -> list[Workload]:
    known = known_workloads(options)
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
    known = known_workloads(options)
    for name in dict.fromkeys(workload.set_name for workload in known):
        print(f"{name}:", *dict.fromkeys(w.name.split("/")[0] for w in known if w.set_name == name))
    print("columns:", *(column.name for column in all_columns(options.jitawk, options.awk, False)))


def print_progress(row: Row, done: int, total: int) -> None:
    cells = (f"{name} {layout.time_or_problem(cell)}" for name, cell in row.cells.items())
    print(f"[{done}/{total}] {row.workload}: {', '.join(cells)}", file=sys.stderr)


def time_script(options: argparse.Namespace, columns: list[Column]) -> Row:
    text = options.script.read_text(encoding="utf-8", errors="surrogateescape")
    workload = Workload(options.script.name, OWN_SET, text, locale=None, contenders=("mawk",))
    with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as folder:
        awks = [script.Awk(each.name, each.role, each.prepare(each.program, workload, Path(folder)).words)
                for each in columns if each.applies(workload)]
        if not awks:
            raise Refusal("none of those columns can run a script")
        limits = script.Limits(options.budget or BUDGETS[options.size], most_runs=options.most_runs,
                               timeout=options.timeout or TIMEOUTS[options.size])
        features = examine([options.jitawk, "-f", str(options.script)], options.names)
        script.warn_of_effects(features, ask=False)
        cells = script.compare(awks, options.names, features, limits)
    return Row(workload.name, OWN_SET, "", cells)


def load(paths: list[Path]) -> Results:
    results = Results.load(paths[0])
    for path in paths[1:]:
        try:
            results.merge(Results.load(path))
        except ValueError as error:
            sys.exit(f"bench: {path}: {error}")
    return results


def measure(options: argparse.Namespace) -> Results:
    if tool := missing_tool():
        sys.exit(f"bench: {tool} is not installed")
    earlier = Results.load(options.reuse) if options.reuse else None
    if earlier and earlier.size != options.size:
        sys.exit(f"bench: {options.reuse} was measured at the {earlier.size} size")
    chosen, columns = [] if options.script else choose_workloads(options), choose_columns(options)
    budget, timeout = options.budget or BUDGETS[options.size], options.timeout or TIMEOUTS[options.size]
    inputs, cores = Inputs(options.data.resolve(), options.size), len(os.sched_getaffinity(0))
    comparison = Comparison(columns, inputs, budget, timeout, options.most_runs, options.every_peer, earlier)
    results = Results(options.size, machine.describe(columns, cores), cores)
    if options.script:
        results.rows.append(time_script(options, columns))
    for workload in chosen:
        results.rows.append(comparison.run(workload))
        print_progress(results.rows[-1], len(results.rows), len(chosen))
        if options.json:  # An interrupted run keeps what it has measured.
            results.save(options.json)
    return results


def is_fault(row: Row, cell: Measurement) -> bool:
    """Others may be too slow. A guest may also fail, and so may a peer on a program written for another."""
    if cell.role == Role.GUEST or (cell.role == Role.PEER and row.set_name in (*OUTSIDE_SETS, OWN_SET)):
        return False
    return bool(cell.problem) and (cell.role == Role.OURS or not cell.was_stopped)


def faults(results: Results) -> list[str]:
    found = [f"{row.workload}: {name} {cell.problem}"
             for row in results.rows for name, cell in row.cells.items() if is_fault(row, cell)]
    unchecked = [row for row in results.within(*OUTSIDE_SETS) if not row.fastest_peer()]
    found += [f"{row.workload}: {name} differs"
              for row in results.within(OWN_SET) for name in script.dissenters(row.cells)]
    return found + [f"{row.workload}: no peer can run it, so its output is unchecked" for row in unchecked]


def main() -> int:
    options = parse_options()
    if options.list:
        print_names(options)
        return 0
    if options.prepare:
        inputs = Inputs(options.data.resolve(), options.size)
        inputs.find({word for workload in choose_workloads(options) for word in workload.words})
        return 0
    results = load(options.load) if options.load else measure(options)
    if options.json:
        results.save(options.json)
    for table in tables.all_tables(results):
        if text := table.render(results):
            print(f"## {table.title}\n\n{text}\n")
    for row in results.within(OWN_SET):
        print(f"## Your script\n\n{script.report(row.cells)}\n")
    for sentence in tables.guest_summaries(results):
        print(sentence)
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
    except (OSError, Refusal) as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
