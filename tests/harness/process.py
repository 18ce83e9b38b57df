"""Runs a command in a scratch directory, in a known environment, with limits on time and output."""

import os
import re
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

# Far above any test's output, and far below what an endless loop prints before its time is up.
OUTPUT_LIMIT = 16 << 20

# All else is withheld, so that the caller's POSIXLY_CORRECT or AWKPATH cannot change a result.
INHERITED = ("PATH", "CC", "LD_LIBRARY_PATH", "ASAN_OPTIONS", "LSAN_OPTIONS", "TSAN_OPTIONS",
             "UBSAN_OPTIONS", "LLVM_PROFILE_FILE")
FIXED = {"LC_ALL": "C", "TZ": "UTC", "JITAWK_CHECK": "1"}


@dataclass
class Outcome:
    stdout: bytes
    stderr: bytes
    status: int
    abnormal_end: str  # empty if the command exited


def is_sanitized(executable: Path) -> bool:
    return executable.is_file() and bool(re.search(rb"__[at]san_init", executable.read_bytes()))


def drain(pipes: Sequence[IO[bytes]], deadline: float) -> tuple[list[bytes], str]:
    """Reads the pipes to their ends. Returns what they held, and the reason for giving up, if any."""
    outputs = [bytearray() for _ in pipes]
    reason = ""
    with selectors.DefaultSelector() as selector:
        for pipe, output in zip(pipes, outputs):
            selector.register(pipe, selectors.EVENT_READ, output)
        while selector.get_map() and not reason:
            for key, _ in selector.select(deadline - time.monotonic()):
                chunk = os.read(key.fd, 1 << 16)
                key.data.extend(chunk)
                if not chunk:
                    selector.unregister(key.fileobj)
            if time.monotonic() > deadline:
                reason = "timed out"
            elif sum(map(len, outputs)) > OUTPUT_LIMIT:
                reason = "printed without end"
    return [bytes(output) for output in outputs], reason


def supervise(process: "subprocess.Popen[bytes]", timeout: float) -> Outcome:
    assert process.stdout and process.stderr
    deadline = time.monotonic() + timeout
    (stdout, stderr), reason = drain([process.stdout, process.stderr], deadline)
    if not reason:
        try:
            process.wait(deadline - time.monotonic())
        except subprocess.TimeoutExpired:
            reason = "timed out"
    if reason:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    status = process.wait()
    if status < 0 and not reason:
        reason = f"killed by a signal: {signal.strsignal(-status)}"
    return Outcome(stdout, stderr, status, reason)


def run(command: Sequence[str | bytes | Path], timeout: float, environment: Mapping[str, str] = {},
        files: Mapping[str, bytes] = {}, stdin: bytes = b"") -> Outcome:
    with tempfile.TemporaryDirectory(prefix="jitawk-test-") as scratch:
        directory, input_file = Path(scratch, "work"), Path(scratch, "stdin")
        directory.mkdir()
        input_file.write_bytes(stdin)
        for name, contents in files.items():
            (directory / name).parent.mkdir(parents=True, exist_ok=True)
            (directory / name).write_bytes(contents)
        variables = {name: os.environ[name] for name in INHERITED if name in os.environ}
        variables |= {"HOME": scratch, "TMPDIR": scratch, **FIXED, **environment}
        with input_file.open("rb") as source, subprocess.Popen(
            command, cwd=directory, env=variables, stdin=source, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, start_new_session=True,
        ) as process:
            return supervise(process, timeout)
