"""Timing a user's own script under several awks, for jitawk-bench and for `bench.py --script`.

Unlike a workload of the project, such a script is timed whatever it prints. Each awk's output is compared
with that of the first, which is jitawk, and the report says how.
"""

import re
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from . import layout, measure, outputs, replay
from .features import Features, Refusal
from .results import Measurement, Role

LONG_RUN = 5.0  # Seconds. A first run of this length stands, and is not repeated.


@dataclass(frozen=True)
class Awk:
    name: str
    role: Role
    words: list[str]


@dataclass(frozen=True)
class Limits:
    budget: float  # Seconds for which each awk is run again and again.
    timeout: float
    most_runs: int = measure.MOST_RUNS

    def runs(self, seconds: float | None) -> int:
        """How often to repeat a command that took so long. After none, its first run stands."""
        if seconds is None or seconds >= LONG_RUN or self.most_runs == 1:
            return 0
        return min(max(int(self.budget / seconds), measure.FEWEST_RUNS), self.most_runs)


def warn_of_effects(features: Features, ask: bool) -> None:
    if not features.effects:
        return
    print(f"warning: the script {' and '.join(features.effects)}, and will do so again in every run",
          file=sys.stderr)
    if ask and sys.stderr.isatty():
        print("Go on? [y/N] ", end="", file=sys.stderr, flush=True)
        with open("/dev/tty", encoding="utf-8", errors="replace") as terminal:
            if terminal.readline().strip().lower() not in ("y", "yes"):
                raise Refusal("nothing was run")


def compare(awks: list[Awk], arguments: list[str], features: Features,
            limits: Limits) -> dict[str, Measurement]:
    """The measurements by name, in the order of the awks. The commands run in the current folder."""
    cells: dict[str, Measurement] = {}
    with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as scratch:
        place = measure.Place(Path(scratch), Path.cwd(), is_ours=False)
        model = replay.keep_stdin(awks[0].words + arguments, place.scratch)
        commands = {awk.name: replace(model, words=awk.words + arguments) for awk in awks}
        reference = place.scratch / "reference"
        for awk in awks:
            measure.show_activity(f"running {awk.name}")
            cell, messages = measure.check(commands[awk.name], awk.role, place, limits.timeout)
            first = next(iter(cells.values()), cell)
            if cell.seconds and _has_failed(awk, cell, messages, first):
                cell.fail(messages)
            if cell is first:
                place.output.rename(reference)
            elif cell.seconds and first.seconds:
                cell.comparison = _comparison(first, cell, reference, place.output, features)
            cells[awk.name] = cell
        runs = {name: limits.runs(cell.seconds) for name, cell in cells.items()}
        measure.time_in_turns(commands, runs, place, cells)
    measure.show_activity("")
    return cells


def _has_failed(awk: Awk, cell: Measurement, messages: str, first: Measurement) -> bool:
    """A script may choose its own exit status. An awk that gives up also says why, under its own name."""
    own_error = re.search(rf"^\S*{re.escape(Path(awk.words[0]).name)}: (?!.*warning)", messages, re.MULTILINE)
    return bool(cell.status and (own_error or (messages and cell.status != first.status)))


def _comparison(first: Measurement, cell: Measurement, reference: Path, output: Path,
                features: Features) -> str:
    text = outputs.SAME if cell.digest == first.digest else outputs.describe(reference, output, features)
    if cell.status != first.status and text.startswith(outputs.SAME) and not features.chance:
        return f"{outputs.DIFFERENT} in its exit status: {cell.status}, not {first.status}"
    return text


def dissenters(cells: dict[str, Measurement]) -> list[str]:
    return [name for name, cell in cells.items() if cell.comparison.startswith(outputs.DIFFERENT)]


def speedup(cells: dict[str, Measurement], name: str) -> float | None:
    """How many times as fast as this awk the first is."""
    ours, theirs = next(iter(cells.values())).seconds, cells[name].seconds
    return theirs / ours if ours and theirs else None


def report(cells: dict[str, Measurement]) -> str:
    """A table with a line for each awk, and below it the errors and the lines that differ."""
    first = next(iter(cells))
    lines = [["awk", "time", "processor time", "memory", "runs", f"{first}'s speed-up", "output"]]
    notes = []
    for name, cell in cells.items():
        verdict, *excerpts = cell.comparison.split("\n")
        # GNU time, which measures a first run, counts in hundredths of a second.
        processor = layout.duration(cell.processor_seconds) if cell.processor_seconds else "< 10 ms"
        figures = [processor, layout.memory(cell), str(cell.runs),
                   layout.factor(speedup(cells, name)) if name != first else "", verdict]
        lines.append([name, layout.time_or_problem(cell), *(text * bool(cell.seconds) for text in figures)])
        if excerpts:
            width = max(len(first), len(name))
            notes.append(f"{name} is {verdict}:\n"
                         f"  {first:{width}}  {excerpts[0]}\n  {name:{width}}  {excerpts[1]}")
        elif cell.problem and not cell.was_stopped:
            notes.append(f"{name} {cell.problem}")
    return "\n\n".join([layout.table(lines), *notes])
