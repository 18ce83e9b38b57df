"""Comparing the columns on one workload: all are checked against each other before any is timed."""

import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from . import measure
from .columns import Column, Command, Role
from .inputs import Inputs
from .results import Measurement, Results, Row
from .workloads import OWN_SET, Workload

TURNS = 10
MOST_RUNS = 300  # Enough for a stable median of a command that takes a millisecond.
FEWEST_RUNS = 3  # The least that gives a median, for any command that fits the budget once.


@dataclass(frozen=True)
class Comparison:
    columns: list[Column]
    inputs: Inputs
    budget: float
    timeout: float
    earlier: Results | None  # Supplies the columns that are not jitawk's.

    def run(self, workload: Workload) -> Row:
        row = Row(workload.name, workload.set_name)
        with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as scratch:
            place = self._furnish(workload, Path(scratch))
            commands = self._check(workload, place, row)
            _disqualify_dissenters(row)
            fastest_peer = row.fastest_peer()
            runs = {name: self._runs(row.cells[name], name in ("jitawk", "plain", fastest_peer))
                    for name in commands}
            _time_in_turns(commands, runs, place, row)
        _show_activity("")
        return row

    def _furnish(self, workload: Workload, scratch: Path) -> measure.Place:
        if workload.set_name == OWN_SET:
            return measure.Place(scratch, None)
        work = scratch / "work"
        work.mkdir()
        self.inputs.link(workload.words, work)
        return measure.Place(scratch, work)

    def _check(self, workload: Workload, place: measure.Place, row: Row) -> dict[str, Command]:
        commands = {}
        for column in (column for column in self.columns if column.applies(workload)):
            earlier = self.earlier.find(workload.name, column.name) if self.earlier else None
            if earlier and earlier.seconds and column.role != Role.OURS:
                row.cells[column.name] = earlier
                continue
            _show_activity(f"checking {column.name}")
            try:
                command = commands[column.name] = column.prepare(column.program, workload, place.scratch)
                row.cells[column.name] = measure.check(command, column.role, place, self.timeout)
            except subprocess.CalledProcessError as error:
                row.cells[column.name] = Measurement(column.role, problem=_failure(error))
        return commands

    def _runs(self, cell: Measurement, decisive: bool) -> int:
        """A command over the budget keeps the time of its check, unless the headline ratio rests on it."""
        if cell.seconds is None or (cell.seconds > self.budget and not decisive):
            return 0
        fewest = FEWEST_RUNS if cell.seconds <= self.budget else 1
        return min(max(int(self.budget / cell.seconds), fewest), MOST_RUNS)


def _time_in_turns(commands: dict[str, Command], runs: dict[str, int], place: measure.Place,
                   row: Row) -> None:
    """The commands take turns, so that a slow spell of the machine falls on them all alike."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    for turn in range(TURNS):
        for name, command in commands.items():
            cell, share = row.cells[name], len(range(turn, runs[name], TURNS))
            if share and cell.seconds is not None:
                _show_activity(f"timing {name}")
                try:
                    times[name] += measure.time_runs(command, place, share)
                    cell.seconds, cell.runs = statistics.median(times[name]), len(times[name])
                except subprocess.CalledProcessError as error:
                    cell.seconds, cell.problem = None, _failure(error)


def _show_activity(text: str) -> None:
    if sys.stderr.isatty():
        print(f"  {text}\x1b[K", end="\r", file=sys.stderr, flush=True)


def _failure(error: subprocess.CalledProcessError) -> str:
    return "failed: " + str(error.stderr.decode(errors="replace").partition("\n")[0])


def _disqualify_dissenters(row: Row) -> None:
    """The right output is the commonest among the others; jitawk's own columns only break ties."""
    finished = [cell for cell in row.cells.values() if cell.seconds]
    votes = Counter(cell.digest for cell in finished)
    outside_votes = Counter(cell.digest for cell in finished if cell.role != Role.OURS)
    agreed = max(votes, key=lambda digest: (outside_votes[digest], votes[digest]), default="")
    for cell in finished:
        if cell.digest != agreed:
            cell.seconds, cell.problem = None, "differs: its output is not that of the others"
