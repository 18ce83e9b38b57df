#!/usr/bin/env python3
"""The cost oracle: checks on generated programs that jitawk is never much slower than the plain way.

A program fails if its default run takes over twice the processor time or memory of `--jit=never --threads=1`,
beyond LLVM's own cost; if the two print different things; or if its cost grows faster than gawk's.
A suspect is measured again at a larger size before it is reported, since one run can be unlucky.

Programs are numbered from --seed, and `--seed N --count 1` runs number N again.
"""

import argparse
import functools
import hashlib
import itertools
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cost_programs
from cost_programs import CostCase

ROOT = Path(__file__).resolve().parents[2]
PLAIN = ("--jit=never", "--threads=1")
WORST_FACTOR = 2
GROWTH = 4  # From the smaller of two sizes to the larger.
FIRST_SIZE, SECOND_SIZE = 1, 4
SIZES = (FIRST_SIZE / GROWTH, FIRST_SIZE, SECOND_SIZE)

NOISE_SECONDS, NOISE_MEGABYTES = 0.05, 20
LLVM_MEGABYTES = 100
MOST_LLVM_SECONDS = 0.6  # Compiling for longer than this is no fixed cost.
MOST_SECONDS, MOST_BYTES = 4, 4 << 30  # A run is killed beyond these.
COMPILING = re.compile(rb"compiled \d+ units in ([\d.]+) ms")


@dataclass(frozen=True)
class Cost:
    seconds: float  # Of the processor, and like the megabytes without LLVM's fixed cost.
    megabytes: float
    status: int
    digest: bytes  # Of the output.

    @property
    def was_killed(self) -> bool:
        return self.status < 0

    def exceeds(self, other: "Cost", factor: float) -> bool:
        return (self.seconds > factor * other.seconds + NOISE_SECONDS
                or self.megabytes > factor * other.megabytes + NOISE_MEGABYTES)

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s and {self.megabytes:.0f} MB" + ", when it was killed" * self.was_killed


def arguments(case: CostCase, size: float, folder: Path) -> list[str]:
    operands = [str(folder / f"records-{size}")] * case.reads_records
    return ["-v", f"size={size}", "-v", f"last={int(cost_programs.ROWS * size)}", case.program, *operands]


def measure(words: tuple[str, ...], case: CostCase, size: float, folder: Path) -> Cost:
    environment = os.environ | {"LC_ALL": case.locale, "JITAWK_STATS": "1"}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([*words, *arguments(case, size, folder)], env=environment,
                                   stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
        resource.prlimit(process.pid, resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        compiling = COMPILING.search(errors.read())
        llvm_seconds = min(float(compiling[1]) / 1000, MOST_LLVM_SECONDS) if compiling else 0
        megabytes = usage.ru_maxrss / 1024 - LLVM_MEGABYTES * (len(words) == 1 and compiling is not None)
        return Cost(usage.ru_utime + usage.ru_stime - llvm_seconds, max(megabytes, NOISE_MEGABYTES),
                    process.returncode, hashlib.sha1(output.read()).digest())


def find_fault(case: CostCase, options: argparse.Namespace, folder: Path) -> str:
    """What is wrong, or nothing."""
    @functools.cache
    def cost(size: float, *words: str) -> Cost:
        return measure(words, case, size, folder)

    def default(size: float) -> Cost:
        return cost(size, options.awk)

    def plain(size: float) -> Cost:
        return cost(size, options.awk, *PLAIN)

    first, reference = default(FIRST_SIZE), plain(FIRST_SIZE)
    finished = not first.was_killed and not reference.was_killed
    if finished and (first.status, reference.status, first.digest) != (0, 0, reference.digest):
        return f"the output differs from the plain run's, or is an error (status {first.status})"
    if all(default(size).exceeds(plain(size), WORST_FACTOR) for size in (FIRST_SIZE, SECOND_SIZE)):
        return f"at size {SECOND_SIZE} it takes {default(SECOND_SIZE)}; the plain way, {plain(SECOND_SIZE)}"

    # The default run keeps within a factor of the plain one, whose cost is the steadier.
    def grows_fast(small: float, large: float) -> bool:
        return plain(large).was_killed or plain(large).exceeds(plain(small), WORST_FACTOR * GROWTH)

    if not all(grows_fast(small, large) for small, large in itertools.pairwise(SIZES)):
        return ""
    small, large = (cost(size, options.reference) for size in (FIRST_SIZE, SECOND_SIZE))
    if large.was_killed or large.exceeds(small, WORST_FACTOR * GROWTH):
        return ""
    return (f"from size {FIRST_SIZE} to {SECOND_SIZE} the plain run goes from {plain(FIRST_SIZE)} to "
            f"{plain(SECOND_SIZE)}; the reference, from {small} to {large}")


def judge(seed: int, options: argparse.Namespace, folder: Path) -> Counter[str]:
    if time.monotonic() > options.deadline:
        return Counter()
    case = cost_programs.generate(seed)
    if fault := find_fault(case, options, folder):
        options.save.mkdir(parents=True, exist_ok=True)
        path = options.save / f"cost-{seed}.awk"
        text = f"# Seed {seed}, with LC_ALL={case.locale} and -v size=N: {fault}.\n{case.program}"
        path.write_text(text, encoding="utf-8")
        print(f"{text}# Saved as {path}\n", flush=True)
    return Counter(programs=1, failures=bool(fault))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--awk", default=str(ROOT / "build/jitawk"), metavar="PATH", help="an optimised build")
    add("--reference", default="gawk", metavar="PATH", help="the awk whose growth is allowed")
    add("--seed", type=int, default=1, metavar="N", help="the number of the first program")
    add("--count", type=int, default=100, metavar="N", help="how many programs to run")
    add("--seconds", type=float, default=float("inf"), metavar="N", help="start none after this long")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N")
    add("--save", type=Path, default=ROOT / "build-failures", metavar="DIR", help="where failing programs go")
    options = parser.parse_args()
    options.deadline = time.monotonic() + options.seconds

    with tempfile.TemporaryDirectory(prefix="jitawk-cost-") as name, ThreadPoolExecutor(options.jobs) as pool:
        for size in SIZES:
            with open(Path(name) / f"records-{size}", "w", encoding="utf-8") as file:
                file.writelines(cost_programs.records(size))
        seeds = range(options.seed, options.seed + options.count)
        tally = sum(pool.map(lambda seed: judge(seed, options, Path(name)), seeds), Counter[str]())
    print(f"{tally['programs']} programs, {tally['failures']} failures")
    return 1 if tally["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
