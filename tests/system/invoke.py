"""Runs commands in the test's own directory, for tests whose steps build on one another."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT = 120


def attempt(*command: str | Path, stdin: str = "",
            environment: Mapping[str, str] = {}) -> "subprocess.CompletedProcess[str]":
    """Line ends pass through unchanged, both ways."""
    done = subprocess.run(command, input=stdin.encode(), capture_output=True, timeout=TIMEOUT,
                          env={**os.environ, **environment})
    return subprocess.CompletedProcess(command, done.returncode, done.stdout.decode(), done.stderr.decode())


def output(*command: str | Path, stdin: str = "", environment: Mapping[str, str] = {}) -> str:
    """The stdout of a command that must succeed without a word on stderr."""
    done = attempt(*command, stdin=stdin, environment=environment)
    assert (done.returncode, done.stderr) == (0, ""), done
    return done.stdout


def refusal(*command: str | Path, stdin: str = "", environment: Mapping[str, str] = {}) -> str:
    """The stderr of a command that must end as jitawk does after an error."""
    done = attempt(*command, stdin=stdin, environment=environment)
    assert done.returncode == 2, done
    return done.stderr


def expect(found: object, wanted: object) -> None:
    assert found == wanted, f"expected {wanted!r}\n   found {found!r}"


def expect_in(text: str, *parts: str) -> None:
    for part in parts:
        assert part in text, f"expected {part!r} in:\n{text}"
