#!/usr/bin/env python3
"""Runs generated programs under -M, in jitawk and in gawk, and reports any difference in their output.

Programs are numbered from --seed, and `--seed N --count 1` runs number N again. Many share a process.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bignum_programs import HELPERS, Program, generate

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT = 120
BATCH = 100
HEADING = re.compile(r"^== (\w+)\n", re.MULTILINE)

# Versions of gawk differ in how they pad these, and MPFR leaves the sign of a NaN unspecified.
NOT_FINITE = re.compile(r" *(?:([-+]inf)|[-+](nan)) *", re.IGNORECASE)

# Compiling is slow, so only the first few programs of a batch are compiled, in one of these ways.
COMPILING: list[tuple[str, dict[str, str]]] = [
    ("always", {}), ("auto", {"JITAWK_SWITCH_AT": "3"}), ("always", {"JITAWK_INFER": "0"})]


def write_batch(batch: list[Program], folder: Path) -> None:
    calls = "".join(f'    print "== {program.name}"; {program.name}()\n' for program in batch)
    sources = "".join(program.source for program in batch)
    (folder / "program.awk").write_text(f"{HELPERS}{sources}BEGIN {{\n{calls}}}\n")
    (folder / "input").write_text("".join(program.record + "\n" for program in batch))


def outputs(words: list[str], batch: list[Program], settings: dict[str, str]) -> dict[str, str]:
    """What each program printed. If the process failed, the last that started gets its message too."""
    with tempfile.TemporaryDirectory(prefix="jitawk-bignum-") as name:
        write_batch(batch, Path(name))
        done = subprocess.run(
            [*words, "-M", "-f", "program.awk", "input"], cwd=name, capture_output=True, text=True,
            env=os.environ | {"LC_ALL": "C", "JITAWK_CHECK": "1"} | settings, timeout=TIMEOUT, check=False,
        )
    failure = f"status {done.returncode}: {done.stderr[-500:]}" if done.returncode else ""
    _, *parts = HEADING.split(NOT_FINITE.sub(r"\1\2", done.stdout) + failure)
    return dict(zip(parts[::2], parts[1::2]))


def judge(seeds: range, options: argparse.Namespace) -> Counter[str]:
    batch = [generate(seed) for seed in seeds]
    expected = outputs([options.gawk], batch, {})
    jit, settings = COMPILING[seeds.start // BATCH % len(COMPILING)]
    compiled = batch[:options.compiled]
    failures = 0
    runs: list[tuple[list[Program], str, dict[str, str]]] = [(batch, "never", {}), (compiled, jit, settings)]
    for programs, mode, chosen in runs:
        found = outputs([options.awk, f"--jit={mode}"], programs, chosen)
        for program in programs:
            wanted = expected.get(program.name)
            if wanted is None or found.get(program.name) != wanted:
                saved = options.save / f"bignum-{program.name}"
                saved.mkdir(parents=True, exist_ok=True)
                write_batch([program], saved)
                (saved / "expected").write_text(wanted or "")
                (saved / "found").write_text(found.get(program.name, ""))
                print(f"FAIL {saved}: with --jit={mode} {chosen or ''}", flush=True)
                failures += 1
    return Counter(programs=len(batch), compiled=len(compiled), failures=failures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--awk", type=lambda path: str(Path(path).absolute()), default=str(ROOT / "build/jitawk"))
    add("--gawk", default="gawk", help="the reference")
    add("--seed", type=int, default=1, metavar="N", help="the number of the first program")
    add("--count", type=int, default=1000, metavar="N", help="how many programs to run")
    add("--compiled", type=int, default=2, metavar="N", help=f"how many of each {BATCH} to compile as well")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N")
    add("--save", type=Path, default=ROOT / "build-failures", metavar="DIR", help="where failing cases go")
    options = parser.parse_args()

    end = options.seed + options.count
    batches = [range(start, min(start + BATCH, end)) for start in range(options.seed, end, BATCH)]
    with ThreadPoolExecutor(options.jobs) as pool:
        tally = sum(pool.map(lambda seeds: judge(seeds, options), batches), Counter[str]())
    print(f"{tally['programs']} programs, {tally['failures']} failures; {tally['compiled']} also compiled")
    return 1 if tally["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
