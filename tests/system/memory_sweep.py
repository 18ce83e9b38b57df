#!/usr/bin/env python3
"""Runs programs under a range of caps on memory. Each must give the right answer, or status 2 and a message.

The small ones must give the right answer under every cap, in every engine.
"""

import argparse
import itertools
import os
import resource
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from trial import EAGER_ENGINE, MB, ROOT, Awk  # noqa: E402

CAPS = {"ulimit -v": resource.RLIMIT_AS, "ulimit -d": resource.RLIMIT_DATA}
ENGINES = ("--jit=auto", EAGER_ENGINE, "--jit=never")
PROCESSOR_SECONDS = 60


@dataclass(frozen=True)
class Case:
    name: str
    program: str
    output: str
    is_small: bool
    engines: tuple[str, ...] = ENGINES


CASES = [
    Case("one-liner", "BEGIN { print 1 + 1 }", "2\n", True),
    Case("hot loop", "BEGIN { for (i = 1; i <= 3e6; i++) s += i % 7; print s }", "8999997\n", True),
    Case("regex and command", """BEGIN { for (i = 0; i < 20000; i++) n += match("x" i, /[1-3]+5$/) > 0
                                         print n, system("exit 3") }""", "600 3\n", True),
    Case("growing data", """BEGIN { for (i = 0; i < 30000; i++) a[i] = sprintf("%2000d", i)
                                    print length(a) }""", "30000\n", False),
    Case("deep recursion", "function f(n) { return n ? f(n - 1) + 1 : 0 } BEGIN { print f(200000) }",
         "200000\n", False),
    # LLVM would take minutes over this one, where it had room to try.
    Case("long expression", "BEGIN { x = 1; print x" + " + x" * 149999 + " }", "150000\n", False,
         ("--jit=auto",)),
]


def sweep(jitawk: Path, megabytes: Iterable[int]) -> Counter[str]:
    """Raises AssertionError at the first bad ending. Returns how many runs gave each good one."""
    endings: Counter[str] = Counter()
    for size, (cap, kind), case in itertools.product(megabytes, CAPS.items(), CASES):
        awk = Awk(jitawk).limited(resource.RLIMIT_CPU, PROCESSOR_SECONDS).limited(kind, size * MB)
        for engine in case.engines:
            ending = awk.run_file(case.program, engine)
            place = f"{case.name} under {cap} of {size} MB: {ending}"
            if ending.status == 2 and not case.is_small:
                assert "error: out of memory" in ending.stderr or "nested too deeply" in ending.stderr, place
                endings["refused"] += 1
            else:
                assert (ending.status, ending.stdout) == (0, case.output), place
                assert not ending.stderr or "interpreting instead" in ending.stderr, place
                endings["right, with a warning" if ending.stderr else "right"] += 1
    return endings


def main() -> None:
    build = Path(os.environ.get("JITAWK_BUILD", ROOT / "build"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--awk", type=Path, default=build / "jitawk")
    parser.add_argument("--least", type=int, default=20, metavar="MB")
    parser.add_argument("--most", type=int, default=400, metavar="MB")
    parser.add_argument("--step", type=int, default=2, metavar="MB")
    options = parser.parse_args()
    jitawk = options.awk.resolve()
    with tempfile.TemporaryDirectory(prefix="jitawk-sweep-") as scratch:
        os.chdir(scratch)
        endings = sweep(jitawk, range(options.least, options.most + 1, options.step))
    print("; ".join(f"{count} {ending}" for ending, count in endings.most_common()))


if __name__ == "__main__":
    main()
