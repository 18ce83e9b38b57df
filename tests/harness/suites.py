"""Finds the tests of each suite.

language  the blocks of tests/language/SUBJECT.test; see blocks.py
unit      the programs built from tests/unit/NAME_test.c, which pass by exiting with 0
system    the functions test_NAME(jitawk: Path) of tests/system/test_SUBJECT.py, which pass by returning;
          each has a process and a scratch directory of its own

A test that cannot work under a sanitizer gives the reason, and is left out there: a language test by
`skip sanitizer`, and a system test by the decorator `skip_under_sanitizer`. A system test marked `needs_llvm`
is left out of a build that only interprets.
"""

import ast
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import blocks, configuration, language, process

TESTS = Path(__file__).resolve().parent.parent

# A unit or system test does the work of many language tests.
PROGRAM_TIMEOUT_FACTOR = 10

CALL_FUNCTION = """
import pathlib, runpy, sys
runpy.run_path(sys.argv[1])[sys.argv[2]](pathlib.Path(sys.argv[3]))
"""


@dataclass
class Settings:
    jitawk: Path
    build: Path
    awks: Mapping[str, Path]  # the script for each chosen engine
    timeout: float
    sanitized: bool


@dataclass
class Test:
    name: str
    place: str
    check: Callable[[], str] | None  # returns the report of a failure; None if it is left out


def check_program(command: Sequence[str | Path], environment: Mapping[str, str], settings: Settings) -> str:
    try:
        outcome = process.run(command, settings.timeout * PROGRAM_TIMEOUT_FACTOR, environment)
    except OSError as error:
        return f"could not start: {error}"
    if outcome.status == 0 and not outcome.abnormal_end:
        return ""
    output = (outcome.stdout + outcome.stderr).decode(errors="backslashreplace")
    return output + (outcome.abnormal_end or f"exited with status {outcome.status}")


def language_tests(settings: Settings) -> Iterator[Test]:
    for path in sorted(TESTS.glob("language/*.test")):
        for block in blocks.read_file(Path(os.path.relpath(path))):
            awks = {name: awk for name, awk in settings.awks.items() if name not in block.skipped_engines}
            applies = awks and not (settings.sanitized and block.skips_sanitizer)
            check = partial(language.check, block, awks, settings.timeout) if applies else None
            yield Test(block.name, block.place, check)


def unit_tests(settings: Settings) -> Iterator[Test]:
    for path in sorted(TESTS.glob("unit/*_test.c")):
        check = partial(check_program, [settings.build / "tests" / path.stem], {}, settings)
        yield Test(f"unit/{path.stem.removesuffix('_test')}", os.path.relpath(path), check)


def system_tests(settings: Settings) -> Iterator[Test]:
    environment = {"PYTHONPATH": f"{TESTS / 'system'}:{TESTS}", "JITAWK_BUILD": str(settings.build)}
    has_llvm = configuration.has_llvm(settings.build)
    for path in sorted(TESTS.glob("system/test_*.py")):
        for node in ast.parse(path.read_bytes(), str(path)).body:
            if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
                command = [sys.executable, "-c", CALL_FUNCTION, str(path), node.name, str(settings.jitawk)]
                name = f"system/{path.stem.removeprefix('test_')}/{node.name.removeprefix('test_')}"
                marks = {ast.unparse(mark).partition("(")[0] for mark in node.decorator_list}
                skips = (("skip_under_sanitizer" in marks and settings.sanitized) or
                         ("needs_llvm" in marks and not has_llvm))
                check = partial(check_program, command, environment, settings)
                yield Test(name, f"{os.path.relpath(path)}:{node.lineno}", None if skips else check)


# The slowest tests come first, so that no core is left alone with one at the end.
SUITES = {"system": system_tests, "unit": unit_tests, "language": language_tests}
