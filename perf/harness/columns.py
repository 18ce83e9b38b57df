"""The columns of the comparison: who runs a workload, and with what command."""

import enum
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .workloads import Workload

C_FLAGS = ("-O2", "-march=native", "-ffp-contract=off")
COMPILED_SETS = ("numeric-core", "numeric-extra", "nested")


class Role(enum.StrEnum):
    OURS = "ours"
    PEER = "peer"  # Ratios are taken against the fastest of these.
    YARDSTICK = "yardstick"


@dataclass(frozen=True)
class Command:
    words: list[str]
    pipe: str | None
    locale: str | None
    pinned: bool

    def line(self, wrapper: tuple[str, ...] = ()) -> list[str]:
        """The whole command line. The wrapper goes around the measured program alone."""
        words = [*wrapper, *self.words]
        if self.pipe:
            words = ["sh", "-c", f"cat {shlex.quote(self.pipe)} | {shlex.join(words)}"]
        return words

    def launcher(self) -> list[str]:
        """What to start the measuring tool with: pinning is inherited, and so stays out of the time."""
        return ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if self.pinned else []

    def environment(self) -> dict[str, str]:
        return {**os.environ, **({"LC_ALL": self.locale} if self.locale else {})}


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    program: str
    applies: Callable[[Workload], bool]
    prepare: Callable[[str, Workload, Path], Command]  # Given the program and a folder to build in.

    @property
    def installed(self) -> bool:
        return shutil.which(self.program) is not None


def all_columns(jitawk: str, other_awks: list[str]) -> list[Column]:
    def peer(program: str, prepare: Callable[[str, Workload, Path], Command] = _awk) -> Column:
        name = Path(program).name
        return Column(name, Role.PEER, _anchored(program), partial(_is_peer, name), prepare)

    jitawk = _anchored(jitawk)
    return [
        Column("jitawk", Role.OURS, jitawk, lambda _: True, _awk),
        Column("interpreter", Role.OURS, jitawk, _is_full, partial(_awk, options=("--jit=never",))),
        Column("compiled", Role.OURS, jitawk, lambda w: w.set_name in (*COMPILED_SETS, "startup"), _compiled),
        Column("plain", Role.OURS, jitawk, lambda w: bool(w.plain), _plain),
        peer("mawk"),
        peer("gawk", _gawk),
        peer("original-awk"),
        *(peer(awk) for awk in other_awks),
        Column("miller", Role.PEER, "mlr", lambda w: bool(w.miller), _miller),
        Column("c", Role.YARDSTICK, "cc", lambda w: bool(_yardstick(w, ".c")), _c),
        Column("luajit", Role.YARDSTICK, "luajit", lambda w: bool(_yardstick(w, ".lua")), _luajit),
    ]


def _anchored(program: str) -> str:
    """Workloads run in a folder of their own, where a relative path would mean something else."""
    return os.path.abspath(program) if os.sep in program else program


def _is_full(workload: Workload) -> bool:
    """The sweep has too many points for more than jitawk and mawk."""
    return workload.set_name != "sweep"


def _is_peer(name: str, workload: Workload) -> bool:
    return name in workload.peers if workload.peers else _is_full(workload) or name == "mawk"


def _yardstick(workload: Workload, suffix: str) -> str:
    return next((text for file, text in workload.yardsticks if file.endswith(suffix)), "")


def _write(path: Path, text: str) -> str:
    path.write_text(text, encoding="utf-8", errors="surrogateescape")
    return str(path)


def _command(workload: Workload, *words: str) -> Command:
    return Command([*words, *workload.arguments], workload.pipe, workload.locale, workload.pinned)


def _awk(program: str, workload: Workload, build: Path, options: tuple[str, ...] = ()) -> Command:
    return _command(workload, program, *options, "-f", _write(build / "program.awk", workload.text))


def _gawk(program: str, workload: Workload, build: Path) -> Command:
    """Beside awks that know only bytes, gawk works on bytes too: that is its fastest."""
    on_bytes = workload.locale is not None and not workload.peers
    return _awk(program, workload, build, ("-b",) if on_bytes else ())


def _plain(program: str, workload: Workload, build: Path) -> Command:
    script = _write(build / "program.awk", workload.text)
    return Command([program, "-f", script, *workload.plain], None, "C", workload.pinned)


def _compiled(program: str, workload: Workload, build: Path) -> Command:
    script, executable = _write(build / "program.awk", workload.text), str(build / "compiled")
    _build(program, f"--compile={executable}", "--cpu=native", "-f", script)
    return _command(workload, executable)


def _miller(program: str, workload: Workload, _build_folder: Path) -> Command:
    return Command([program, *workload.miller], workload.pipe, workload.locale, workload.pinned)


def _c(program: str, workload: Workload, build: Path) -> Command:
    source, executable = _write(build / "yardstick.c", _yardstick(workload, ".c")), str(build / "yardstick")
    _build(program, *C_FLAGS, source, "-o", executable, "-lm")
    return _command(workload, executable, workload.name)


def _luajit(program: str, workload: Workload, build: Path) -> Command:
    script = _write(build / "yardstick.lua", _yardstick(workload, ".lua"))
    return _command(workload, program, script, workload.name)


def _build(*words: str) -> None:
    subprocess.run(words, check=True, stdin=subprocess.DEVNULL, capture_output=True)
