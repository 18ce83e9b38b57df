"""The columns of the comparison: who runs a workload, and with what command."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from .measure import Command
from .results import Role
from .workloads import OWN_SET, Workload

C_FLAGS = ("-O2", "-march=native", "-ffp-contract=off")
NUMERIC_SETS = ("numeric-core", "numeric-extra", "nested")
KERNEL_SETS = ("kernels-core", "kernels-extra")
RECORD_SETS = ("records-core", "records-extra", "csv")
SHORT_SETS = ("startup", "sweep")

Prepare = Callable[[str, Workload, Path], Command]  # Given the program and a folder to build in.


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    program: str
    applies: Callable[[Workload], bool]
    prepare: Prepare
    option: str = ""  # One that the program must have, since --jitawk may name an older release.

    def lack(self) -> str | None:
        """Why the column cannot run on this machine, if it cannot."""
        if not shutil.which(self.program):
            return f"{self.program} is not installed"
        if self.option and self.option.encode() not in _build(self.program, "--help"):
            return f"{self.program} has no {self.option}"
        return None


def all_columns(jitawk: str, other_awks: list[str], every_peer: bool) -> list[Column]:
    def peer(name: str, prepare: Prepare = _awk) -> Column:
        return Column(name, Role.PEER, name, partial(_is_peer, name, every_peer), prepare)

    def within(*sets: str) -> Callable[[Workload], bool]:
        return lambda workload: workload.set_name in sets

    def outside(*sets: str) -> Callable[[Workload], bool]:
        return lambda workload: workload.set_name not in sets

    def with_options(*options: str) -> Prepare:
        return partial(_awk, options=options)

    jitawk, cores = _anchored(jitawk), len(os.sched_getaffinity(0))
    return [
        Column("jitawk", Role.OURS, jitawk, lambda _: True, _awk),
        peer("mawk"),
        peer("gawk", _gawk),
        peer("original-awk"),
        *(Column(Path(awk).name, Role.PEER, _anchored(awk), partial(_is_peer, awk, True), _awk)
          for awk in other_awks),
        Column("miller", Role.PEER, "mlr", lambda w: bool(w.miller), _miller),
        Column("jq", Role.PEER, "jq", lambda w: bool(w.jq), _jq),
        Column("interpreter", Role.OURS, jitawk, outside(*KERNEL_SETS, *RECORD_SETS, *SHORT_SETS),
               with_options("--jit=never")),
        Column("compiled", Role.OURS, jitawk, within(*NUMERIC_SETS, *KERNEL_SETS), _compiled),
        Column("one-thread", Role.OURS, jitawk, within("records-core", OWN_SET), with_options("--threads=1"),
               option="--threads"),
        Column("one-core", Role.OURS, jitawk, lambda w: w.set_name in SHORT_SETS or bool(w.ripgrep), _pinned),
        Column("plain", Role.OURS, jitawk, lambda w: bool(w.plain), _plain),
        Column("c", Role.YARDSTICK, "cc", lambda w: bool(_yardstick(w, ".c")), _c),
        Column("luajit", Role.YARDSTICK, "luajit", lambda w: bool(_yardstick(w, ".lua")), _luajit),
        Column("ripgrep", Role.YARDSTICK, "rg", lambda w: bool(w.ripgrep), _ripgrep),
        Column("frawk", Role.GUEST, "frawk", outside(*SHORT_SETS), _awk),
        Column("frawk-parallel", Role.GUEST, "frawk", within("records-core"),
               with_options("-pr", f"-j{cores}")),
        Column("duckdb", Role.GUEST, "duckdb", lambda w: bool(_yardstick(w, ".sql")), _duckdb),
    ]


def _anchored(program: str) -> str:
    """Workloads run in a folder of their own, where a relative path would mean something else."""
    return os.path.abspath(program) if os.sep in program else program


def _is_peer(name: str, every_peer: bool, workload: Workload) -> bool:
    if every_peer and workload.contenders:
        return name in workload.peers or not workload.peers
    return name in workload.contenders


def _yardstick(workload: Workload, suffix: str) -> str:
    return next((text for file, text in workload.yardsticks if file.endswith(suffix)), "")


def _write(path: Path, text: str) -> str:
    path.write_text(text, encoding="utf-8", errors="surrogateescape")
    return str(path)


def _command(workload: Workload, *words: str) -> Command:
    return Command([*words, *workload.arguments], workload.pipe, workload.locale)


def _awk(program: str, workload: Workload, build: Path, options: tuple[str, ...] = ()) -> Command:
    if workload.shell:
        return _command(workload, "env", "AWK=" + " ".join([program, *options]), "sh", "-ec", workload.shell)
    return _command(workload, program, *options, "-f", _write(build / "program.awk", workload.text))


def _pinned(program: str, workload: Workload, build: Path) -> Command:
    return replace(_awk(program, workload, build), pinned=True)


def _gawk(program: str, workload: Workload, build: Path) -> Command:
    """Beside awks that know only bytes, gawk works on bytes too: that is its fastest."""
    on_bytes = workload.locale is not None and not workload.peers
    return _awk(program, workload, build, ("-b",) if on_bytes else ())


def _plain(program: str, workload: Workload, build: Path) -> Command:
    script = _write(build / "program.awk", workload.text)
    return Command([program, "-f", script, *workload.plain], None, "C")


def _compiled(program: str, workload: Workload, build: Path) -> Command:
    script, executable = _write(build / "program.awk", workload.text), str(build / "compiled")
    _build(program, f"--compile={executable}", "--cpu=native", "-f", script)
    return _command(workload, executable)


def _miller(program: str, workload: Workload, _build_folder: Path) -> Command:
    return Command([program, *workload.miller], workload.pipe, workload.locale)


def _jq(program: str, workload: Workload, _build_folder: Path) -> Command:
    return Command([program, *workload.jq], workload.pipe, workload.locale)


def _ripgrep(program: str, workload: Workload, _build_folder: Path) -> Command:
    return Command([program, "--no-config", *workload.ripgrep], workload.pipe, workload.locale, pinned=True)


def _c(program: str, workload: Workload, build: Path) -> Command:
    source, executable = _write(build / "yardstick.c", _yardstick(workload, ".c")), str(build / "yardstick")
    _build(program, *C_FLAGS, source, "-o", executable, "-lm")
    return _command(workload, executable, workload.name)


def _luajit(program: str, workload: Workload, build: Path) -> Command:
    script = _write(build / "yardstick.lua", _yardstick(workload, ".lua"))
    return _command(workload, program, script, workload.name)


def _duckdb(program: str, workload: Workload, build: Path) -> Command:
    """COPY is DuckDB's fastest way to print. It prints the one query that is under the workload's name."""
    prelude, *parts = re.split(r"^-- (\w+):$", _yardstick(workload, ".sql"), flags=re.MULTILINE)
    query = parts[parts.index(workload.name) + 1]
    copy = f"COPY ({query}) TO '/dev/stdout' (DELIMITER '\t', QUOTE '', HEADER false, USE_TMP_FILE false);"
    return Command([program, "-bail", "-f", _write(build / "yardstick.sql", prelude + copy)], None, "C")


def _build(*words: str) -> bytes:
    return subprocess.run(words, check=True, stdin=subprocess.DEVNULL, capture_output=True).stdout
