"""Running commands: once each to keep its output and weigh it, then under hyperfine to time it."""

import hashlib
import json
import os
import shlex
import shutil
import signal
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .results import Measurement, Role

# A child's peak memory counts that of the process it was forked from, so that one must be small.
GNU_TIME = "/usr/bin/time"
TURNS = 5
FEWEST_RUNS = 3  # The least that gives a median.
MOST_RUNS = 200  # Enough for a stable median of a command that takes a millisecond.


@dataclass(frozen=True)
class Command:
    words: list[str]
    pipe: str | None = None  # A file that arrives on standard input through a pipe.
    locale: str | None = None
    pinned: bool = False
    stdin: str | None = None  # A file that is standard input itself.

    def line(self, wrapper: tuple[str, ...] = ()) -> list[str]:
        """The whole command line. The wrapper goes around the measured program alone."""
        words = [*wrapper, *self.words]
        if self.pipe:
            words = ["sh", "-c", f"cat {shlex.quote(self.pipe)} | {shlex.join(words)}"]
        elif self.stdin:
            words = ["sh", "-c", f"exec {shlex.join(words)} < {shlex.quote(self.stdin)}"]
        return words

    def launcher(self) -> list[str]:
        """What to start the measuring tool with: pinning is inherited, and so stays out of the time."""
        return ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if self.pinned else []

    def environment(self) -> dict[str, str]:
        return {**os.environ, **({"LC_ALL": self.locale} if self.locale else {})}


@dataclass(frozen=True)
class Place:
    scratch: Path  # For the harness's own files.
    work: Path  # Where commands run.
    is_ours: bool  # Whether the harness made that folder: the files left there are then output, and removed.

    @property
    def output(self) -> Path:
        return self.scratch / "stdout"


class Timing(NamedTuple):
    seconds: float
    processor_seconds: float


def missing_tool() -> str | None:
    return next((tool for tool in ("hyperfine", GNU_TIME) if not shutil.which(tool)), None)


def check(command: Command, role: Role, place: Place, timeout: float,
          **variables: str) -> tuple[Measurement, str]:
    """Runs the command once, with its output in `place.output`. Also returns what it wrote to stderr."""
    errors, usage = place.scratch / "stderr", place.scratch / "usage"
    line = command.launcher() + command.line((GNU_TIME, "--format=%M %U %S", f"--output={usage}"))
    _remove_outputs(place)
    with place.output.open("wb") as stdout, errors.open("wb") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            line, cwd=place.work, env=command.environment() | variables, start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
        )
        status = _wait(process, timeout)
        seconds = time.perf_counter() - start
    messages = errors.read_text(errors="replace")
    if status is None:
        return Measurement(role, problem=f"over {round(timeout, 2):g} s"), messages
    *remarks, figures = usage.read_text().splitlines()
    peak_kb, user, system = figures.split()
    outputs = [place.output, *_outputs(place)]
    cell = Measurement(
        role, seconds, float(user) + float(system), runs=1, peak_kb=int(peak_kb), status=status,
        output_bytes=sum(path.stat().st_size for path in outputs), digest=_digest(outputs),
    )
    if remarks and "signal" in remarks[0]:
        cell.fail(messages or remarks[0])
    return cell, messages


def time_in_turns(commands: dict[str, Command], runs: dict[str, int], place: Place,
                  cells: dict[str, Measurement]) -> None:
    """The commands take turns, so that a slow spell of the machine falls on them all alike."""
    timings: dict[str, list[Timing]] = {name: [] for name in commands}
    for turn in range(TURNS):
        for name, command in commands.items():
            cell, share = cells[name], len(range(turn, runs[name], TURNS))
            if share and cell.seconds is not None:
                show_activity(f"timing {name}")
                try:
                    timings[name] += _time_runs(command, place, share, cell.status)
                    cell.seconds = statistics.median(run.seconds for run in timings[name])
                    cell.processor_seconds = statistics.median(run.processor_seconds for run in timings[name])
                    cell.runs = len(timings[name])
                except subprocess.CalledProcessError as error:
                    cell.seconds, cell.problem = None, failure(error)


def show_activity(text: str) -> None:
    if sys.stderr.isatty():
        print(f"  {text}\x1b[K", end="\r", file=sys.stderr, flush=True)


def failure(error: subprocess.CalledProcessError) -> str:
    return "failed: " + str(error.stderr.decode(errors="replace").partition("\n")[0])


def _time_runs(command: Command, place: Place, runs: int, usual_status: int) -> list[Timing]:
    report = place.scratch / "hyperfine.json"
    hyperfine = ["hyperfine", "--shell=none", "--style=none", f"--runs={runs}", f"--export-json={report}"]
    if usual_status:
        hyperfine.append("--ignore-failure")
    _remove_outputs(place)
    subprocess.run(
        [*command.launcher(), *hyperfine, shlex.join(command.line())],
        cwd=place.work, env=command.environment(), check=True, stdin=subprocess.DEVNULL, capture_output=True,
    )
    result = json.loads(report.read_text())["results"][0]
    return [Timing(seconds, result["user"] + result["system"]) for seconds in result["times"]]


def _wait(process: subprocess.Popen[bytes], timeout: float) -> int | None:
    """The status, or None after the timeout. Popen.wait(timeout) polls, which would blur the time."""
    previous = signal.signal(signal.SIGALRM, lambda *_: os.killpg(process.pid, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, timeout)
    try:
        status = process.wait()
    except KeyboardInterrupt:
        os.killpg(process.pid, signal.SIGKILL)
        raise
    finally:
        remaining, _ = signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    return status if remaining else None


def _outputs(place: Place) -> list[Path]:
    return sorted(path for path in place.work.iterdir() if not path.is_symlink()) if place.is_ours else []


def _remove_outputs(place: Place) -> None:
    for path in _outputs(place):
        path.unlink()


def _digest(paths: list[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        contents = hashlib.sha256()
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                contents.update(block)
        digest.update(path.name.encode() + contents.digest())
    return digest.hexdigest()
