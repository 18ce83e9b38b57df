"""A failure as a shell script that reproduces it, with what went wrong in comments."""

import difflib
import itertools

from engines import Engine, Outcome, comparable
from programs import PROGRAM_FILE, Case

MOST_LINES = 12


def reproducer(case: Case, outcomes: dict[Engine, Outcome]) -> str:
    verdict = " and ".join(each.name for each in outcomes) + (" differ" if len(outcomes) > 1 else " fails")
    lines = [f"# Seed {case.seed}: {verdict}."]
    mentions = " ".join((*(engine.command(case) for engine in outcomes), case.files()[PROGRAM_FILE]))
    lines += [f"cat > {name} <<'EOF'\n{text}EOF" for name, text in case.files().items() if name in mentions]
    for engine, outcome in outcomes.items():
        lines.append(f"{engine.command(case)}  # {outcome.ending()}")
        lines += [f"#   {line}" for line in outcome.errors.splitlines()[:MOST_LINES]]
    if len(outcomes) > 1:
        lines += [f"# {line}" for line in _difference(outcomes)]
    return "\n".join(lines) + "\n"


def _difference(outcomes: dict[Engine, Outcome]) -> list[str]:
    first, second = outcomes
    left, right = (
        [repr(line.decode(errors="backslashreplace")) for line in comparable(outcome, second.foreign)]
        for outcome in outcomes.values()
    )
    difference = difflib.unified_diff(left, right, first.name, second.name, n=1, lineterm="")
    return list(itertools.islice(difference, MOST_LINES))
