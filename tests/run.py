#!/usr/bin/env python3
"""Runs jitawk's tests and ends with the line `N passed, N failed`.

A language test counts once, and passes if it does so in every chosen engine.
tests/harness/blocks.py describes their format.

examples:
  tests/run.py                             everything
  tests/run.py -e never getline/ 'sub*amp' some tests, in the interpreter alone
  tests/run.py -e gawk                     check the expectations against gawk
"""

import argparse
import fnmatch
import os
import sys
import tempfile
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness.blocks import FormatError
from harness.configuration import has_llvm
from harness.engines import ENGINES
from harness.process import is_sanitized
from harness.suites import SUITES, TESTS, Settings, Test

# Enough for the slowest language test under a sanitizer on a busy machine.
DEFAULT_TIMEOUT = 60


def engine_names(text: str) -> list[str]:
    names = list(ENGINES) if text == "all" else text.split(",")
    for name in names:
        if name not in ENGINES:
            raise argparse.ArgumentTypeError(f"no engine {name!r}; there are {', '.join(ENGINES)}")
    return names


def parse_arguments() -> argparse.Namespace:
    usual = [name for name, engine in ENGINES.items() if engine.by_default]
    others = [name for name in ENGINES if name not in usual]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="run the tests whose names hold this text or glob")
    add("-x", "--except", dest="left_out", metavar="NAME", action="append", default=[],
        help="leave out the tests whose names hold this")
    add("-e", "--engine", dest="engines", metavar="E,...", type=engine_names, action="extend",
        help=f"by default {','.join(usual)}; also {', '.join(others)}, all")
    add("-s", "--suite", dest="suites", choices=SUITES, action="append",
        help="by default all, or with --engine the language tests")
    add("--sample", metavar="N", type=int, default=1, help="run only every Nth language test")
    add("--build", metavar="DIR", type=Path, help="the build directory (build/, or that of --awk)")
    add("--awk", metavar="FILE", type=Path, help="the jitawk to test (that in the build directory)")
    add("-j", "--jobs", metavar="N", type=int, default=len(os.sched_getaffinity(0)), help="tests at a time")
    add("--timeout", metavar="SECONDS", type=float, default=DEFAULT_TIMEOUT, help="for one run of a test")
    add("-l", "--list", action="store_true", help="name the tests without running them")
    add("-q", "--quiet", action="store_true", help="name the failures without the details")
    arguments = parser.parse_args()
    arguments.suites = arguments.suites or (["language"] if arguments.engines else list(SUITES))
    usual_build = Path(os.environ.get("JITAWK_BUILD", TESTS.parent / "build"))
    arguments.build = (arguments.build or (arguments.awk.parent if arguments.awk else usual_build)).resolve()
    arguments.awk = (arguments.awk or arguments.build / "jitawk").resolve()
    arguments.engines = arguments.engines or (usual if has_llvm(arguments.build) else ["auto"])
    needs_jitawk = "language" in arguments.suites and any(ENGINES[e].is_jitawk for e in arguments.engines)
    if needs_jitawk and not arguments.list and not arguments.awk.is_file():
        parser.error(f"{arguments.awk} is not there; ./dev test builds it")
    return arguments


def is_named(test: Test, names: list[str]) -> bool:
    return any(name in test.name or fnmatch.fnmatch(test.name, f"*{name}*") for name in names)


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)


def run_tests(tests: list[Test], jobs: int, quiet: bool) -> bool:
    """Reports each failure and the totals. Returns whether some ran, and all of those passed."""
    failed = 0
    pool = ThreadPoolExecutor(jobs)
    try:
        running = [(test, pool.submit(test.check)) for test in tests if test.check]
        for done, (test, result) in enumerate(running):
            show_progress(f"[{done}/{len(running)}] {test.name[:60]}")
            if report := result.result():
                failed += 1
                show_progress("")
                print(f"FAIL {test.name} ({test.place})", flush=True)
                if not quiet:
                    print(textwrap.indent(report, "    "), flush=True)
    finally:
        show_progress("")
        pool.shutdown(cancel_futures=True)
    if len(running) < len(tests):
        print(f"{len(tests) - len(running)} do not apply to this build and these engines")
    print(f"{len(running) - failed} passed, {failed} failed")
    return bool(running) and not failed


def main() -> int:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="jitawk-engines-") as directory:
        awks = {name: ENGINES[name].install(arguments.awk, Path(directory)) for name in arguments.engines}
        settings = Settings(arguments.awk, arguments.build, awks, arguments.timeout,
                            is_sanitized(arguments.awk))
        found = (test for suite in arguments.suites for test in SUITES[suite](settings))
        tests = [test for test in found if not arguments.names or is_named(test, arguments.names)]
        tests = [test for test in tests if not is_named(test, arguments.left_out)]
        tests = [test for number, test in enumerate(tests)
                 if number % arguments.sample == 0 or is_named(test, ["unit/", "system/"])]
        if arguments.names and not tests:
            sys.exit(f"no test is named like {' or '.join(arguments.names)}")
        if arguments.list:
            print("\n".join(test.name for test in tests))
            return 0
        return 0 if run_tests(tests, arguments.jobs, arguments.quiet) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except FormatError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("interrupted")
