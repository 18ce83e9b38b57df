"""The ways of running a case, and the verdict on what they give."""

import itertools
import os
import random
import re
import resource
import shlex
import subprocess
from collections.abc import Set
from dataclasses import dataclass, replace
from pathlib import Path

from programs import Case
from scope import Feature
from statements import UNORDERED_MARK

TIMED_OUT = 1000
PATIENCE = 100  # A timeout counts processor time. On a busy machine the clock may run this much faster.
NORMAL_STATUSES = (0, 2, 3)  # The end of the program, a fatal error, and the one status that `exit` is given.
FATAL = 2
COMPILING_ENGINES = ("jit", "fallback", "switch-over", "quick", "exits", "pass-off", "executable")
OPTIONAL_ENGINES = ("no-inference", "spelled-out", *COMPILING_ENGINES)
ROOT = Path(__file__).resolve().parents[2]
COMPILE_AND_RUN = ROOT / "tests/harness/compile-and-run.sh"
PASS_LIST = ROOT / "codegen/opt/passes/passes.def"
PASSES = sorted(set(re.findall(r"(?m)^PASS\((\w+),", PASS_LIST.read_text(encoding="utf-8"))))
SIGNS_OF_A_GAWK_BUG = ("internal error", "unwind_stack", "`(null)'")


@dataclass(frozen=True)
class Outcome:
    status: int
    output: bytes
    errors: str

    @property
    def abnormal(self) -> bool:
        return self.status not in NORMAL_STATUSES

    def ending(self) -> str:
        if self.status == TIMED_OUT:
            return "timed out"
        return f"killed by signal {-self.status}" if self.status < 0 else f"status {self.status}"


@dataclass(frozen=True)
class Engine:
    name: str
    words: tuple[str, ...]
    settings: tuple[tuple[str, str], ...] = ()
    foreign: bool = False
    runs_reference: bool = False  # It is given the reference's copy of the program.

    def _environment(self, case: Case) -> dict[str, str]:
        return {"LC_ALL": case.locale, **dict(self.settings)}

    def command(self, case: Case) -> str:
        settings = (f"{name}={value}" for name, value in self._environment(case).items())
        return " ".join((*settings, shlex.join((*self.words, *case.arguments(self.runs_reference)))))

    def run(self, case: Case, folder: Path, timeout: int) -> Outcome:
        line = (*self.words, *case.arguments(self.runs_reference))
        environment = os.environ | self._environment(case) | {"TMPDIR": str(folder)}
        with subprocess.Popen(line, cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (timeout, timeout + 1))
            try:
                output, errors = process.communicate(timeout=timeout * PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
                return Outcome(TIMED_OUT, b"", "")
        output = output.replace(b"-nan", b"+nan").replace(b"-NAN", b"+NAN") if case.mixes_nans else output
        return Outcome(process.returncode, output, errors.decode(errors="replace"))


def _jitawk(name: str, awk: str, policy: str, **settings: object) -> Engine:
    named = ((f"JITAWK_{setting}", str(value)) for setting, value in settings.items())
    return Engine(name, (awk, f"--jit={policy}"), (("JITAWK_CHECK", "1"), *named))


def interpreter(awk: str) -> Engine:
    return _jitawk("interpreter", awk, "never")


def _compiling_engines(case: Case, awk: str) -> list[Engine]:
    """Their order, the count at which checks fail and the pass that is off all follow from the seed."""
    rng = random.Random(f"engines {case.seed}")
    count, failing = case.switch_at, int(60 ** rng.random())
    policy, off = rng.choice(("auto", "always")), rng.choice(PASSES)
    engines = [
        _jitawk("jit", awk, "always", EFFORT="full"),
        _jitawk("fallback", awk, "always", SWITCH_AT=count % 4, FAIL_CHECKS_AT=failing),
        _jitawk("switch-over", awk, "auto", SWITCH_AT=count),
        _jitawk("quick", awk, "auto", SWITCH_AT=count, EFFORT="quick", FAIL_CHECKS_AT=failing * (count % 2)),
        _jitawk("exits", awk, "auto", SWITCH_AT=count, FAIL_CHECKS_AT=failing),
        _jitawk("pass-off", awk, policy, SWITCH_AT=count, PASSES_OFF=off),
        replace(_jitawk("executable", awk, "always", FAIL_CHECKS_AT=failing * (count % 2)),
                words=(str(COMPILE_AND_RUN), awk)),
    ]
    rng.shuffle(engines)
    return engines


def engines_for(
    case: Case, awk: str, reference: str | None, skipped: Set[str], compiling: int
) -> list[Engine]:
    """The first is the one that the others are compared with. The cheap ones come early, to shrink with."""
    engines = [interpreter(awk)]
    if "no-inference" not in skipped:
        engines.append(_jitawk("no-inference", awk, "never", INFER=0))
    if case.reference_library and "spelled-out" not in skipped:
        engines.append(replace(interpreter(awk), name="spelled-out", runs_reference=True))
    engines += [engine for engine in _compiling_engines(case, awk) if engine.name not in skipped][:compiling]
    if reference and Feature.UNSPECIFIED not in case.features:
        engines.append(Engine(Path(reference).name, (reference,), foreign=True, runs_reference=True))
    return engines


def write_files(case: Case, folder: Path) -> None:
    for name, text in case.files().items():
        (folder / name).write_text(text, encoding="utf-8")


def is_usable(reference: Outcome) -> bool:
    """The reference has no say when it crashes, or on results that are not finite.

    The sign of a NaN is the hardware's, and gawk 5.2 can find an infinity equal to the empty string, or write
    one in a field as NULs.
    """
    broken = reference.abnormal or any(sign in reference.errors for sign in SIGNS_OF_A_GAWK_BUG)
    return not broken and not _is_not_finite(reference)


def _is_not_finite(outcome: Outcome) -> bool:
    return re.search(rb"[-+](nan|inf)|\0", outcome.output, re.IGNORECASE) is not None


def comparable(outcome: Outcome, foreign: bool) -> list[bytes]:
    """The lines of output. jitawk's engines must agree on for-in order, but another awk has its own."""
    lines = outcome.output.splitlines(keepends=True)
    if not foreign:
        return lines
    runs = itertools.groupby(lines, lambda line: line.startswith(UNORDERED_MARK.encode()))
    return [line for unordered, run in runs for line in (sorted(run) if unordered else run)]


def find_fault(outcomes: dict[Engine, Outcome]) -> tuple[Engine, ...]:
    """The engine that crashed or hung, or two that disagree; nothing if all is well."""
    for engine, outcome in outcomes.items():
        if outcome.abnormal and not engine.foreign:
            return (engine,)
    (first, expected), *others = outcomes.items()
    for engine, outcome in others:
        if engine.foreign and not is_usable(outcome):
            continue
        same_output = outcome.output == expected.output or (
            comparable(outcome, engine.foreign) == comparable(expected, engine.foreign))
        if outcome.status != expected.status or not same_output:
            return first, engine
    return ()
