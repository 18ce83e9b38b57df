"""What the system tests share: running a command in the test's own directory, and judging how it ends.

`output`, `refusal` and `attempt` run any command. An `Awk` runs jitawk under caps and faults.
"""

import os
import resource
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from harness.configuration import configured, has_llvm
from harness.process import is_sanitized

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JITAWK_BUILD", ROOT / "build"))
TIMEOUT = 120

MB = 1 << 20
GB = 1 << 30

# A build without LLVM runs the same tests in the only way that it can.
HAS_LLVM = has_llvm(BUILD)
EAGER_ENGINE = "--jit=always" if HAS_LLVM else "--jit=auto"
BOTH_ENGINES = ("--jit=never", EAGER_ENGINE)

# How much longer than usual a sanitized build may take.
SANITIZER_SLOWDOWN = 10

# Runs until --jit=auto has long since tried to compile it, however busy the machine.
HOT_LOOP = "BEGIN { for (i = 0; i < 30000000; i++) sum += i % 7; print sum }"
HOT_LOOP_OUTPUT = "89999995\n"

Function = TypeVar("Function")


def skip_under_sanitizer(reason: str) -> Callable[[Function], Function]:
    """The runner looks for this mark."""
    return lambda test: test


def needs_llvm(test: Function) -> Function:
    """The runner looks for this mark."""
    return test


def llvm_tool(name: str) -> str:
    """The path of clang, opt or the like, from the LLVM that jitawk was built with."""
    if name == "clang":
        return str(configured(BUILD, "JITAWK_CLANG"))
    return f"{configured(BUILD, 'JITAWK_LLVM_BINDIR')}/{name}"


@dataclass(frozen=True)
class Ending:
    command: Sequence[str]
    status: int
    stdout: str
    stderr: str

    def __str__(self) -> str:
        words = " ".join(word[:200] for word in self.command)
        return f"{words}\nstatus: {self.status}\nstdout: {self.stdout[:500]!r}\nstderr: {self.stderr[:3000]}"

    def prints(self, stdout: str) -> None:
        assert (self.status, self.stdout, self.stderr) == (0, stdout, ""), f"expected {stdout!r} of {self}"

    def warns_once(self, cause: str, stdout: str) -> None:
        assert (self.status, self.stdout) == (0, stdout), f"expected {stdout!r} of {self}"
        assert self.stderr.count("warning:") == self.stderr.count("jitawk:") == 1, self
        assert cause in self.stderr, f"expected a warning of {cause!r} from {self}"

    def fails(self, cause: str, stdout: str = "") -> None:
        assert (self.status, self.stdout) == (2, stdout), f"expected status 2 after {stdout!r} of {self}"
        assert self.stderr.count("error:") == 1 and cause in self.stderr, f"expected {cause!r} from {self}"


def expect(found: object, wanted: object) -> None:
    assert found == wanted, f"expected {wanted!r}\n   found {found!r}"


def expect_in(text: str, *parts: str) -> None:
    for part in parts:
        assert part in text, f"expected {part!r} in:\n{text}"


def execute(command: Sequence[str | Path], environment: Mapping[str, str], **options: Any) -> Ending:
    """The options are those of subprocess.run, but `input` is text. Line ends pass unchanged, both ways."""
    if "input" in options:
        options["input"] = options["input"].encode()
    usual: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    done = subprocess.run(command, env={**os.environ, **environment}, **usual | options)
    stdout, stderr = ((data or b"").decode(errors="backslashreplace") for data in (done.stdout, done.stderr))
    return Ending([str(word) for word in command], done.returncode, stdout, stderr)


def attempt(*command: str | Path, stdin: str = "", environment: Mapping[str, str] = {}) -> Ending:
    return execute(command, environment, input=stdin, timeout=TIMEOUT)


def output(*command: str | Path, stdin: str = "", environment: Mapping[str, str] = {}) -> str:
    """The stdout of a command that must succeed without a word on stderr."""
    ending = attempt(*command, stdin=stdin, environment=environment)
    assert (ending.status, ending.stderr) == (0, ""), ending
    return ending.stdout


def refusal(*command: str | Path, stdin: str = "", environment: Mapping[str, str] = {}) -> str:
    """The stderr of a command that must end as jitawk does after an error."""
    ending = attempt(*command, stdin=stdin, environment=environment)
    assert ending.status == 2, ending
    return ending.stderr


@cache
def denial_library() -> Path:
    library = Path("deny.so").resolve()
    source = Path(__file__).with_name("deny.c")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source], check=True)
    return library


@dataclass(frozen=True)
class Awk:
    """A jitawk, with the conditions to run it in."""

    path: Path
    environment: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[int, int] = field(default_factory=dict)

    def setting(self, **variables: str) -> "Awk":
        return replace(self, environment={**self.environment, **variables})

    def limited(self, kind: int, limit: int) -> "Awk":
        return replace(self, limits={**self.limits, kind: limit})

    def capped(self, seconds: int, memory: int) -> "Awk":
        """The seconds are the processor's, so that a busy machine cannot fail a test."""
        if is_sanitized(self.path):  # it reserves terabytes of address space
            return self.limited(resource.RLIMIT_CPU, seconds * SANITIZER_SLOWDOWN)
        return self.limited(resource.RLIMIT_CPU, seconds).limited(resource.RLIMIT_AS, memory)

    def denied(self, what: str) -> "Awk":
        """deny.c lists what may be denied."""
        return self.setting(LD_PRELOAD=str(denial_library()), DENY=what)

    def apply_limits(self) -> None:
        for kind, limit in self.limits.items():
            resource.setrlimit(kind, (limit, limit))

    def run(self, *arguments: str, **options: Any) -> Ending:
        """The options are those of `execute`."""
        usual: dict[str, Any] = {"preexec_fn": self.apply_limits if self.limits else None}
        return execute([self.path, *arguments], self.environment, **usual | options)

    def run_file(self, program: str, *flags: str) -> Ending:
        """For a program that is too long to be an argument."""
        Path("program.awk").write_text(program, encoding="utf-8")
        return self.run(*flags, "-f", "program.awk")
