"""Runs a language test in each engine and says how the results differ from what it expects."""

import difflib
import itertools
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from harness import locales, process
from harness.blocks import Block
from harness.engines import ENGINES, Engine

LINES_SHOWN = 40
COLUMNS_SHOWN = 200


def visible_lines(output: bytes) -> list[str]:
    """The output with whatever a reader would miss spelled out."""
    text = output.decode(errors="backslashreplace")
    text = re.sub(r"(?m)[\0-\t\v-\x1f\x7f]| $", lambda found: f"\\x{ord(found[0]):02x}", text)
    *lines, rest = text.split("\n")
    return lines + [rest + " (no newline)"] if rest else lines


def excerpt(title: str, lines: Iterator[str]) -> str:
    shown = [line[:COLUMNS_SHOWN] for line in itertools.islice(lines, LINES_SHOWN)]
    if next(lines, None) is not None:
        shown.append("...")
    return "\n    ".join([title, *shown])


def stdout_difference(expected: bytes, found: bytes) -> str:
    surplus = LINES_SHOWN * COLUMNS_SHOWN
    lines = difflib.unified_diff(visible_lines(expected), visible_lines(found[:len(expected) + surplus]),
                                 lineterm="")
    return excerpt("stdout differs (- expected, + found):", itertools.islice(lines, 2, None))


def faults(block: Block, outcome: process.Outcome, engine: Engine) -> Iterator[str]:
    # gawk leaves with 1 after an error in the program's text, where jitawk has 2 for every error.
    gawk_refused = not engine.is_jitawk and (block.status, outcome.status) == (2, 1) and block.stderr
    if outcome.abnormal_end:
        yield outcome.abnormal_end
    elif outcome.status != block.status and not gawk_refused:
        yield f"expected status {block.status}, found {outcome.status}"
    if outcome.stdout != block.stdout:
        yield stdout_difference(block.stdout, outcome.stdout)
    if block.stderr and not outcome.stderr:
        yield "expected a message on stderr"
    elif engine.is_jitawk:
        yield from (f"stderr lacks {text!r}" for text in block.stderr if text.encode() not in outcome.stderr)
        if outcome.stderr and not block.stderr and not block.may_warn:
            yield "expected nothing on stderr"


def execute(block: Block, engine: Engine, awk: Path, timeout: float) -> process.Outcome:
    command: list[str | bytes | Path]
    if block.shell is not None:
        command = ["sh", "-c", block.shell]
    else:
        command = [awk, *block.flags, *([] if block.program is None else [block.program]), *block.operands]
    locale = locales.environment_for(block.locale) if block.locale else {}
    environment = {"AWK": str(awk), **engine.environment, **locale, **block.environment}
    return process.run(command, timeout, environment, block.files, block.stdin)


def check(block: Block, awks: Mapping[str, Path], timeout: float) -> str:
    """Returns a report, which is empty if all is well. Engines that fail alike are reported together."""
    failures: dict[str, list[str]] = {}
    for name, awk in awks.items():
        outcome = execute(block, ENGINES[name], awk, timeout)
        found = list(faults(block, outcome, ENGINES[name]))
        if found and outcome.stderr:
            found.append(excerpt("stderr:", iter(visible_lines(outcome.stderr))))
        if found:
            failures.setdefault("\n".join(found), []).append(name)
    return "\n".join(f"in {', '.join(names)}:\n{textwrap.indent(report, '    ')}"
                     for report, names in failures.items())
