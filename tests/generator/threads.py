#!/usr/bin/env python3
"""Runs generated programs on several threads with tiny blocks, and on one, and reports any difference in
standard output, standard error, the files written or the exit status.

Programs are numbered from --seed, and `--seed N --count 1` runs number N again.
"""

import argparse
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import programs
import record_programs
from record_programs import RecordCase

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT = 60
GENERAL_EVERY = 5  # One program in so many comes from the generator of whole-language programs.
STATISTICS = re.compile(rb"jitawk: (compiled \d+ units|\d+ workers took (\d+) records).*\n")

# A warning about a CSV row gives its line only while the row is in the reader's block. After getline that
# depends on where a read happened to end, on one thread too.
LINE_OF_ROW = re.compile(rb"(?<=warning: )[\w-]+:\d+: ")


@dataclass(frozen=True)
class Outcome:
    status: int | None  # None if it hung.
    output: bytes
    errors: bytes
    files: dict[str, bytes]


def case_of(seed: int) -> RecordCase:
    if seed % GENERAL_EVERY:
        return record_programs.generate(seed)
    general = programs.generate(seed)
    return RecordCase(general.files(), general.arguments(for_reference=False), general.locale)


def run(case: RecordCase, words: list[str], settings: dict[str, str], folder: Path) -> tuple[Outcome, int]:
    """Also returns how many records the workers took."""
    try:
        done = subprocess.run(
            [*words, *case.arguments], cwd=folder, env=os.environ | settings, input=case.piped.encode(),
            capture_output=True, timeout=TIMEOUT, check=False,
        )
    except subprocess.TimeoutExpired:
        return Outcome(None, b"", b"", {}), 0
    written = {path.name: path.read_bytes() for path in folder.iterdir() if path.name not in case.files}
    for name in written:
        (folder / name).unlink()
    records = sum(int(found[2] or 0) for found in STATISTICS.finditer(done.stderr))
    errors = STATISTICS.sub(b"", done.stderr)
    if "getline" in case.files["program.awk"]:
        errors = LINE_OF_ROW.sub(b"", errors)
    return Outcome(done.returncode, done.stdout, errors, written), records


def judge(seed: int, options: argparse.Namespace) -> Counter[str]:
    case = case_of(seed)
    rng = random.Random(seed)
    compiles = rng.random() < options.compiled
    settings = {"LC_ALL": case.locale, "JITAWK_CHECK": "1", "JITAWK_STATS": "1", "JITAWK_BUFFER_SIZE": "8"}
    if rng.random() < 0.1:
        settings["JITAWK_INFER"] = "0"
    shared = settings | {"JITAWK_BLOCK_SIZE": str(rng.choice((1, 9, 30, 100)))}
    jit = rng.choice(("always", "auto")) if compiles else "never"
    if jit == "auto":
        shared["JITAWK_SWITCH_AT"] = "3"
    words = [options.awk, f"--jit={jit}", f"--threads={rng.choice((3, 8))}"]

    with tempfile.TemporaryDirectory(prefix="jitawk-threads-") as name:
        for file, text in case.files.items():
            (Path(name) / file).write_text(text, encoding="utf-8")
        expected, _ = run(case, [options.awk, "--jit=never", "--threads=1"], settings, Path(name))
        found, records = run(case, words, shared, Path(name))

    failed = found != expected or expected.status is None or expected.status < 0
    if failed:
        saved = options.save / f"threads-{seed}"
        saved.mkdir(parents=True, exist_ok=True)
        command = " ".join(f"{k}={v}" for k, v in shared.items()) + " " + shlex.join(words + case.arguments)
        for file, text in {**case.files, "piped": case.piped, "run": f"cat piped | {command}\n"}.items():
            (saved / file).write_text(text, encoding="utf-8")
        print(f"FAIL {saved}: status {expected.status} alone, and {found.status} with workers", flush=True)
    return Counter(
        programs=1, failures=failed, shared=records > 0, compiled=compiles and records > 0, records=records,
        fatal=expected.status == 2,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--awk", type=lambda path: str(Path(path).absolute()), default=str(ROOT / "build/jitawk"))
    add("--seed", type=int, default=1, metavar="N", help="the number of the first program")
    add("--count", type=int, default=500, metavar="N", help="how many programs to run")
    add("--compiled", type=float, default=0.01, metavar="SHARE", help="of programs, to compile")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N")
    add("--save", type=Path, default=ROOT / "build-failures", metavar="DIR", help="where failing cases go")
    options = parser.parse_args()

    with ThreadPoolExecutor(options.jobs) as pool:
        seeds = range(options.seed, options.seed + options.count)
        tally = sum(pool.map(lambda seed: judge(seed, options), seeds), Counter[str]())
    print(
        f"{tally['programs']} programs, {tally['failures']} failures; "
        f"workers took {tally['records']} records in {tally['shared']} of them, "
        f"{tally['compiled']} compiled; {tally['fatal']} ended in a fatal error"
    )
    return 1 if tally["failures"] or not tally["shared"] else 0


if __name__ == "__main__":
    sys.exit(main())
