#!/usr/bin/env python3
"""Runs generated awk programs in each of jitawk's engines and in gawk, and shrinks any that they disagree on.

Programs are numbered from --seed, and `--seed N --count 1` runs number N again. They range over the whole
language (programs.py), or with --hot are aimed at the optimiser (hot_programs.py).
"""

import argparse
import itertools
import os
import shutil
import sys
import tempfile
import time
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import engines
import hot_programs
import programs
import report
from engines import Engine, Outcome
from scope import Feature
from shrink import shrink

ROOT = Path(__file__).resolve().parents[2]
PROGRESS_SECONDS = 10
QUEUED_PER_JOB = 2


@dataclass(frozen=True)
class Verdict:
    seed: int
    fatal: bool
    referenced: bool
    reproducer: str  # Empty if the case passed.


@dataclass(frozen=True)
class Trial:
    awk: str
    reference: str | None
    skipped: frozenset[str]
    without: Feature
    timeout: int
    shrink_seconds: float
    hot: bool
    compiling: int

    def judge(self, seeds: list[int]) -> list[Verdict]:
        with tempfile.TemporaryDirectory(prefix="jitawk-differ-") as name:
            folder = Path(name)
            if not self.hot:
                return [self._judge_alone(programs.generate(seed, self.without), folder) for seed in seeds]
            return self._judge_together([hot_programs.generate(seed) for seed in seeds], folder)

    def _engines(self, case: programs.Case) -> list[Engine]:
        return engines.engines_for(case, self.awk, self.reference, self.skipped, self.compiling)

    def _judge_alone(self, case: programs.Case, folder: Path) -> Verdict:
        outcomes = self._run(case, self._engines(case), folder)
        fault = {engine: outcomes[engine] for engine in engines.find_fault(outcomes)}
        return Verdict(
            case.seed,
            fatal=next(iter(outcomes.values())).status == engines.FATAL,
            referenced=any(e.foreign and engines.is_usable(outcome) for e, outcome in outcomes.items()),
            reproducer=self._reduce(case, fault, folder) if fault else "",
        )

    def _judge_together(self, cases: list[programs.Case], folder: Path) -> list[Verdict]:
        """The verdict on a group is given to its last. Shrinking begins by dropping whole programs."""
        (outcome,) = self._run(programs.joined(cases), [engines.interpreter(self.awk)], folder).values()
        count = max(outcome.output.count(hot_programs.STARTS_PROGRAM.encode()), 1)
        ran, rest = cases[:count], cases[count:]  # Nothing runs after a fatal error.
        last = replace(self._judge_alone(programs.joined(ran), folder), seed=ran[-1].seed)
        found = [replace(last, seed=case.seed, fatal=False, reproducer="") for case in ran[:-1]]
        return [*found, last, *(self._judge_together(rest, folder) if rest else [])]

    def _run(self, case: programs.Case, chosen: list[Engine], folder: Path) -> dict[Engine, Outcome]:
        engines.write_files(case, folder)
        return {engine: engine.run(case, folder, self.timeout) for engine in chosen}

    def _reduce(self, case: programs.Case, fault: dict[Engine, Outcome], folder: Path) -> str:
        def still_fails() -> bool:
            """The statuses must stay as they are, or any fault could slide into a syntax error."""
            outcomes = self._run(case, list(fault), folder)
            if any(outcomes[engine].status != fault[engine].status for engine in fault):
                return False
            if not engines.find_fault(outcomes):
                return False
            fault.update(outcomes)
            return True

        shrink(case.trees(), still_fails, self.shrink_seconds)
        return report.reproducer(case, fault)


def parse_options() -> argparse.Namespace:
    def executable(name: str) -> str:
        if path := shutil.which(name):
            return os.path.abspath(path)
        raise argparse.ArgumentTypeError(f"cannot run '{name}'")

    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--awk", type=executable, default=str(ROOT / "build/jitawk"), metavar="PATH")
    add("--seed", type=int, default=1, metavar="N", help="the number of the first program")
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--count", type=int, default=200, metavar="N", help="how many programs to run")
    extent.add_argument("--seconds", type=float, metavar="N", help="how long to run for")
    add("--hot", action="store_true", help="run programs that get hot and then change their ways")
    add("--compiling", type=int, default=2, metavar="N", help="how many compiling engines each program gets")
    add("--batch", type=int, default=10, metavar="N",
        help="how many hot programs share a process, and so load LLVM once")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N")
    add("--reference", type=executable, default="gawk", metavar="PATH", help="the other awk (default: gawk)")
    add("--no-reference", dest="reference", action="store_const", help="compare only jitawk's own engines")
    add("--skip", action="append", default=[], choices=engines.OPTIONAL_ENGINES, help="leave an engine out")
    features = [name.lower() for name, feature in Feature.__members__.items() if feature]
    add("--only", choices=engines.OPTIONAL_ENGINES, help="compare the interpreter with this engine alone")
    add("--without", action="append", default=[], choices=features, help="leave a feature out (repeatable)")
    add("--timeout", type=int, default=20, metavar="SECONDS", help="the processor time of a run that hangs")
    add("--shrink", type=float, default=60, metavar="SECONDS", help="the most time to spend on one failure")
    add("--failures", type=int, default=5, metavar="N", help="stop after this many")
    add("--save", type=Path, default=ROOT / "build-failures", metavar="DIR", help="where reproducers go")
    return parser.parse_args()


def choose_seeds(options: argparse.Namespace) -> Iterator[int]:
    if options.seconds is None:
        return iter(range(options.seed, options.seed + options.count))
    deadline = time.monotonic() + options.seconds
    return itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count(options.seed))


def verdicts(pool: ProcessPoolExecutor, trial: Trial, seeds: Iterator[int], jobs: int,
             size: int) -> Iterator[Verdict]:
    """In the order of the seeds, of which only a few are taken ahead."""
    pending: deque[Future[list[Verdict]]] = deque()
    while batch := list(itertools.islice(seeds, size)):
        pending.append(pool.submit(trial.judge, batch))
        if len(pending) >= QUEUED_PER_JOB * jobs:
            yield from pending.popleft().result()
    for future in pending:
        yield from future.result()


def summary(tally: Counter[str]) -> str:
    return (
        f"{tally['programs']} programs, {tally['failures']} failures; {tally['referenced']} also compared "
        f"with the reference, {tally['fatal']} ended in a fatal error"
    )


def save(verdict: Verdict, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"seed-{verdict.seed}.sh"
    path.write_text(verdict.reproducer, encoding="utf-8")
    print(f"{verdict.reproducer}# Saved as {path}\n", flush=True)


def main() -> int:
    options = parse_options()
    without = Feature(sum({Feature[name.upper()].value for name in options.without}))
    skipped = frozenset(set(engines.OPTIONAL_ENGINES) - {options.only} if options.only else options.skip)
    trial = Trial(options.awk, options.reference, skipped, without, options.timeout, options.shrink,
                  options.hot, options.compiling)
    tally: Counter[str] = Counter()
    next_progress = time.monotonic() + PROGRESS_SECONDS
    with ProcessPoolExecutor(options.jobs) as pool:
        for verdict in verdicts(pool, trial, choose_seeds(options), options.jobs, options.batch):
            failed = bool(verdict.reproducer)
            tally += Counter(programs=1, failures=failed, fatal=verdict.fatal, referenced=verdict.referenced)
            if failed:
                save(verdict, options.save)
            if tally["failures"] >= options.failures:
                pool.shutdown(cancel_futures=True)
                break
            if time.monotonic() > next_progress:
                next_progress = time.monotonic() + PROGRESS_SECONDS
                print(summary(tally), file=sys.stderr)
    print(summary(tally))
    return 1 if tally["failures"] else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"differ: {error}")
