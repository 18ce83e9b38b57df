#!/usr/bin/env -S python3 -B
"""Times an awk script under jitawk and the other awks on PATH, and compares what they print.

These options come first. All that follows them is given to each awk as it stands:
  jitawk-bench -F, -f mine.awk data.csv
  zcat log.gz | jitawk-bench --json times.json '{ n[$1]++ } END { for (k in n) print k, n[k] }'
"""

import argparse
import json
import math
import os
import shlex
import shutil
import sys
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from harness import measure, replay, script
from harness.features import Refusal, examine
from harness.results import Measurement, Role
from harness.script import Awk

KNOWN_AWKS = ("mawk", "gawk", "original-awk", "goawk", "frawk", "nawk", "awk", "busybox awk")
FLAGS = ("--yes", "--help", "-h")
OPTIONS_WITH_VALUES = ("--awk", "--jitawk", "--json", "--budget", "--most-runs", "--timeout")
NO_TIMEOUT = 1e7  # Seconds.


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def parse_options(words: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """Our options, and the arguments for awk, which start at the first word that is not ours."""
    parser = argparse.ArgumentParser(
        "jitawk-bench", "%(prog)s [OPTION]... [AWK OPTION]... ['PROGRAM' | -f FILE] [FILE | VAR=VALUE]...",
        __doc__, "More in `man jitawk-bench`.", formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--awk", action="append", metavar="COMMAND", help="time this, not the awks on PATH (repeatable)")
    add("--jitawk", metavar="COMMAND", help="the jitawk to time, with any options for it alone")
    add("--json", metavar="FILE", help="save the results; - prints them in place of the table")
    add("--budget", type=positive, default=1.0, metavar="SECONDS", help="how long to repeat each awk for")
    add("--most-runs", type=positive, default=measure.MOST_RUNS, metavar="N", help="time no awk more often")
    add("--timeout", type=positive, default=NO_TIMEOUT, metavar="SECONDS", help="when to give up on an awk")
    add("--yes", action="store_true", help="do not ask before repeating a script that has effects")
    count = 0
    while count < len(words) and words[count].partition("=")[0] in FLAGS + OPTIONS_WITH_VALUES:
        count += 2 if words[count] in OPTIONS_WITH_VALUES else 1
    options = parser.parse_args(words[:count])
    if count >= len(words):
        parser.error("expected an awk program")
    return options, words[count:]


def own_jitawk() -> str:
    """The one that was installed with this program, or else the one on PATH."""
    beside = Path(sys.argv[0]).absolute().with_name("jitawk")
    return shlex.quote(str(beside)) if beside.is_file() else "jitawk"


def named_awk(command: str, role: Role) -> Awk:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise Refusal(f"{command}: {error}") from error
    if not words or not shutil.which(words[0]):
        raise Refusal(f"there is no command `{command}`")
    return Awk(command, role, words)


def choose_awks(options: argparse.Namespace) -> list[Awk]:
    ours = replace(named_awk(options.jitawk or own_jitawk(), Role.OURS), name="jitawk")
    if options.awk:
        commands = dict.fromkeys(command for command in options.awk if command != ours.name)
        return [ours, *(named_awk(command, Role.PEER) for command in commands)]
    found: dict[str, Awk] = {}  # By the file that runs, since `awk` and `nawk` are mostly links.
    for command in KNOWN_AWKS:
        if path := shutil.which(command.split()[0]):
            found.setdefault(os.path.realpath(path), named_awk(command, Role.PEER))
    peers = [awk for path, awk in found.items() if Path(path).name != "jitawk"]
    if not peers:
        print("warning: there is no other awk on PATH to compare with", file=sys.stderr)
    return [ours, *peers]


def as_json(arguments: list[str], cells: dict[str, Measurement]) -> str:
    def entry(name: str, cell: Measurement) -> dict[str, object]:
        figures = {"seconds": cell.seconds, "processor_seconds": cell.processor_seconds, "runs": cell.runs,
                   "peak_kb": cell.peak_kb, "status": cell.status, "speedup": script.speedup(cells, name),
                   "output": cell.comparison.partition("\n")[0] or None}
        return {"name": name, **(figures if cell.seconds else {"problem": cell.problem})}

    awks = [entry(name, cell) for name, cell in cells.items()]
    return json.dumps({"arguments": arguments, "awks": awks}, indent=1)


def main() -> int:
    options, arguments = parse_options(sys.argv[1:])
    if tool := measure.missing_tool():
        raise Refusal(f"{tool} is needed, and is not installed")
    if any(pair in (("-f", "-"), ("-f", "/dev/stdin")) for pair in pairwise(arguments)):
        raise Refusal("the program cannot come from standard input; put it in a file")
    if options.json and not os.access(Path(options.json).absolute().parent, os.W_OK) and options.json != "-":
        raise Refusal(f"cannot write {options.json}")
    awks = choose_awks(options)
    limits = script.Limits(options.budget, min(options.timeout, NO_TIMEOUT), math.ceil(options.most_runs))
    with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as scratch:
        kept = replay.keep_pipes(arguments, Path(scratch))
        features = examine(awks[0].words, kept)
        script.warn_of_effects(features, ask=not options.yes)
        cells = script.compare(awks, kept, features, limits)
    print(as_json(arguments, cells) if options.json == "-" else script.report(cells))
    if options.json not in (None, "-"):
        Path(options.json).write_text(as_json(arguments, cells) + "\n", encoding="utf-8")
    return 2 if cells["jitawk"].problem else 1 if script.dissenters(cells) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, Refusal) as error:
        print(f"jitawk-bench: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
