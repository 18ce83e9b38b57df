"""Running one command: once to check its output and weigh it, then under hyperfine to time it."""

import hashlib
import json
import os
import re
import shlex
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .columns import Command, Role
from .results import Measurement

# A child's peak memory counts that of the process it was forked from, so that one must be small.
GNU_TIME = "/usr/bin/time"
COMPILE_TIME = re.compile(r"^jitawk: compiled \d+ units? in ([\d.]+) ms", re.MULTILINE)
SERIAL_SHARE = re.compile(r"^jitawk: .* serial share ([\d.]+)", re.MULTILINE)


@dataclass(frozen=True)
class Place:
    scratch: Path  # For the harness's own files.
    work: Path  # Where commands run.
    is_ours: bool  # Whether the harness made that folder: the files left there are then output, and removed.


class Timing(NamedTuple):
    seconds: float
    processor_seconds: float


def check(command: Command, role: Role, place: Place, timeout: float) -> Measurement:
    output, errors, usage = (place.scratch / name for name in ("stdout", "stderr", "usage"))
    line = command.launcher() + command.line((GNU_TIME, "--format=%M %U %S", f"--output={usage}"))
    environment = {**command.environment(), "JITAWK_STATS": "1"}
    _remove_outputs(place)
    with output.open("wb") as stdout, errors.open("wb") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            line, cwd=place.work, env=environment, start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
        )
        status = _wait(process, timeout)
        seconds = time.perf_counter() - start
    messages = errors.read_text(errors="replace")
    if status is None:
        return Measurement(role, problem=f"over {round(timeout, 2):g} s")
    if status != 0:
        first_message = messages.partition("\n")[0]
        return Measurement(role, problem=f"failed: status {status}, {first_message}")
    compiling, serial = COMPILE_TIME.search(messages), SERIAL_SHARE.search(messages)
    peak_kb, user, system = usage.read_text().split()
    outputs = [output, *_outputs(place)]
    return Measurement(
        role, seconds, float(user) + float(system), runs=1, peak_kb=int(peak_kb),
        compile_ms=float(compiling[1]) if compiling else None,
        serial_share=float(serial[1]) if serial else 1,
        output_bytes=sum(path.stat().st_size for path in outputs), digest=_digest(outputs),
    )


def time_runs(command: Command, place: Place, runs: int) -> list[Timing]:
    report = place.scratch / "hyperfine.json"
    hyperfine = ["hyperfine", "--shell=none", "--style=none", f"--runs={runs}", f"--export-json={report}"]
    _remove_outputs(place)
    subprocess.run(
        [*command.launcher(), *hyperfine, shlex.join(command.line())],
        cwd=place.work, env=command.environment(), check=True, capture_output=True,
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
        with path.open("rb") as file:
            digest.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()
