"""Comparing the columns on one workload: all are checked against each other before any is timed."""

import re
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from . import measure
from .columns import Column
from .inputs import Inputs
from .measure import FEWEST_RUNS, Command
from .results import Measurement, Results, Role, Row
from .workloads import Workload

# The columns that the project's targets rest on. The others get a smaller share of the time.
DECISIVE = ("jitawk", "compiled", "one-thread", "one-core", "plain", "c", "ripgrep")
LESSER_SHARE = 0.5
GUEST_BUDGETS = 6  # How many budgets a guest may take, on a workload where no peer has set a time.
SHORTEST_LIMIT = 0.5  # Seconds. Stopping a command sooner would save nothing.
# The time of a check stands for that of a run only if it is long, beside the cost of starting the check,
# and if there is little output, which a check keeps and a timed run discards.
LONG_RUN = 0.3
MUCH_OUTPUT = 1 << 20
COMPILE_TIME = re.compile(r"^jitawk: compiled \d+ units? in ([\d.]+) ms", re.MULTILINE)
SERIAL_SHARE = re.compile(r"^jitawk: .* serial share ([\d.]+)", re.MULTILINE)


@dataclass(frozen=True)
class Comparison:
    columns: list[Column]
    inputs: Inputs
    budget: float
    timeout: float
    most_runs: int
    every_peer: bool  # Lets the slower peers and guests finish.
    earlier: Results | None  # Supplies the columns that are not jitawk's.

    def run(self, workload: Workload) -> Row:
        row = Row(workload.name, workload.set_name, workload.about)
        with tempfile.TemporaryDirectory(prefix="jitawk-bench-") as scratch:
            place = self._furnish(workload, Path(scratch))
            commands = self._check(workload, place, row)
            _disqualify_dissenters(row)
            runs = {name: self._runs(row, name) for name in commands}
            measure.time_in_turns(commands, runs, place, row.cells)
        measure.show_activity("")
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
            earlier = self.earlier and self.earlier.find(workload.set_name, workload.name, column.name)
            if earlier and (earlier.seconds or earlier.was_stopped) and column.role != Role.OURS:
                row.cells[column.name] = earlier
                continue
            measure.show_activity(f"checking {column.name}")
            try:
                command = commands[column.name] = column.prepare(column.program, workload, place.scratch)
                row.cells[column.name] = _first_run(command, column.role, place, self._limit(column, row))
            except subprocess.CalledProcessError as error:
                row.cells[column.name] = Measurement(column.role, problem=measure.failure(error))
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
        return min(max(int(budget / cell.seconds), fewest), self.most_runs)


def _first_run(command: Command, role: Role, place: measure.Place, limit: float) -> Measurement:
    """A workload must end with status 0. jitawk is asked for its statistics."""
    cell, messages = measure.check(command, role, place, limit, JITAWK_STATS="1")
    if cell.status:
        cell.fail(messages)
    if compiling := COMPILE_TIME.search(messages):
        cell.compile_ms = float(compiling[1])
    if serial := SERIAL_SHARE.search(messages):
        cell.serial_share = float(serial[1])
    return cell


def _disqualify_dissenters(row: Row) -> None:
    """The right output is the commonest among the peers and yardsticks; jitawk's columns only break ties."""
    finished = [cell for cell in row.cells.values() if cell.seconds]
    votes = Counter(cell.digest for cell in finished if cell.role != Role.GUEST)
    outside_votes = Counter(cell.digest for cell in finished if cell.role in (Role.PEER, Role.YARDSTICK))
    agreed = max(votes, key=lambda digest: (outside_votes[digest], votes[digest]), default="")
    for cell in finished:
        if agreed and cell.digest != agreed:
            cell.seconds, cell.problem = None, "differs: its output is not that of the others"
