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
from .workloads import Workload

TURNS = 5
MOST_RUNS = 200  # Enough for a stable median of a command that takes a millisecond.
FEWEST_RUNS = 3  # The least that gives a median.
# The columns that the project's targets rest on. The others get a smaller share of the time.
DECISIVE = ("jitawk", "compiled", "one-thread", "one-core", "plain", "c", "ripgrep")
LESSER_SHARE = 0.5
GUEST_BUDGETS = 6  # How many budgets a guest may take, on a workload where no peer has set a time.
SHORTEST_LIMIT = 0.5  # Seconds. Stopping a command sooner would save nothing.
# The time of a check stands for that of a run only if it is long, beside the cost of starting the check,
# and if there is little output, which a check keeps and a timed run discards.
LONG_RUN = 0.3
MUCH_OUTPUT = 1 << 20


@dataclass(frozen=True)
class Comparison:
    columns: list[Column]
    inputs: Inputs
    budget: float
    timeout: float
    every_peer: bool  # Lets the slower peers and guests finish.
    earlier: Results | None  # Supplies the columns that are not jitawk's.

    def run(self, workload: Workload) -> Row:
        row = Row(workload.name, workload.set_name, workload.about)
        with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as scratch:
            place = self._furnish(workload, Path(scratch))
            commands = self._check(workload, place, row)
            _disqualify_dissenters(row)
            _time_in_turns(commands, {name: self._runs(row, name) for name in commands}, place, row)
        _show_activity("")
        return row

    def _furnish(self, workload: Workload, scratch: Path) -> measure.Place:
        if workload.folder:
            return measure.Place(scratch, workload.folder, is_ours=False)
        work = scratch / "work"
        work.mkdir()
        self.inputs.link(workload.words, work)
        return measure.Place(scratch, work, is_ours=True)

    def _check(self, workload: Workload, place: measure.Place, row: Row) -> dict[str, Command]:
        order = ["jitawk", *workload.contenders]
        columns = [column for column in self.columns if column.applies(workload)]
        commands = {}
        for column in sorted(columns, key=lambda c: order.index(c.name) if c.name in order else len(order)):
            earlier = self.earlier.find(workload.name, column.name) if self.earlier else None
            if earlier and (earlier.seconds or earlier.was_stopped) and column.role != Role.OURS:
                row.cells[column.name] = earlier
                continue
            _show_activity(f"checking {column.name}")
            try:
                command = commands[column.name] = column.prepare(column.program, workload, place.scratch)
                row.cells[column.name] = measure.check(command, column.role, place, self._limit(column, row))
            except subprocess.CalledProcessError as error:
                row.cells[column.name] = Measurement(column.role, problem=_failure(error))
        return commands

    def _limit(self, column: Column, row: Row) -> float:
        """A peer or guest is stopped once it is slower than a peer that printed what jitawk did."""
        if self.every_peer or column.role not in (Role.PEER, Role.GUEST) or "jitawk" not in row.cells:
            return self.timeout
        times = [cell.seconds for cell in row.cells.values()
                 if cell.role == Role.PEER and cell.seconds and cell.digest == row.cells["jitawk"].digest]
        unopposed = self.budget * GUEST_BUDGETS if column.role == Role.GUEST else self.timeout
        return max(min(times, default=unopposed), SHORTEST_LIMIT)

    def _runs(self, row: Row, name: str) -> int:
        """How often to time a command. With no run, it keeps the time of its check."""
        cell = row.cells[name]
        if cell.seconds is None:
            return 0
        is_peer = cell.role == Role.PEER
        if name in DECISIVE or (is_peer and cell.seconds < LONG_RUN):
            budget, fewest = self.budget, FEWEST_RUNS if cell.seconds < 2 * LONG_RUN else 1
        else:
            is_shown = not is_peer or name == row.fastest_peer() or self.every_peer
            check_stands = cell.seconds >= LONG_RUN and cell.output_bytes < MUCH_OUTPUT
            budget, fewest = self.budget * LESSER_SHARE, int(is_shown and not check_stands)
        return min(max(int(budget / cell.seconds), fewest), MOST_RUNS)


def _time_in_turns(commands: dict[str, Command], runs: dict[str, int], place: measure.Place,
                   row: Row) -> None:
    """The commands take turns, so that a slow spell of the machine falls on them all alike."""
    timings: dict[str, list[measure.Timing]] = {name: [] for name in commands}
    for turn in range(TURNS):
        for name, command in commands.items():
            cell, share = row.cells[name], len(range(turn, runs[name], TURNS))
            if share and cell.seconds is not None:
                _show_activity(f"timing {name}")
                try:
                    timings[name] += measure.time_runs(command, place, share)
                    cell.seconds = statistics.median(run.seconds for run in timings[name])
                    cell.processor_seconds = statistics.median(run.processor_seconds for run in timings[name])
                    cell.runs = len(timings[name])
                except subprocess.CalledProcessError as error:
                    cell.seconds, cell.problem = None, _failure(error)


def _show_activity(text: str) -> None:
    if sys.stderr.isatty():
        print(f"  {text}\x1b[K", end="\r", file=sys.stderr, flush=True)


def _failure(error: subprocess.CalledProcessError) -> str:
    return "failed: " + str(error.stderr.decode(errors="replace").partition("\n")[0])


def _disqualify_dissenters(row: Row) -> None:
    """The right output is the commonest among the peers and yardsticks; jitawk's columns only break ties."""
    finished = [cell for cell in row.cells.values() if cell.seconds]
    votes = Counter(cell.digest for cell in finished if cell.role != Role.GUEST)
    outside_votes = Counter(cell.digest for cell in finished if cell.role in (Role.PEER, Role.YARDSTICK))
    agreed = max(votes, key=lambda digest: (outside_votes[digest], votes[digest]), default="")
    for cell in finished:
        if agreed and cell.digest != agreed:
            cell.seconds, cell.problem = None, "differs: its output is not that of the others"
