"""Keeping input that can be read only once, so that every run of a script reads the same."""

import os
import select
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

from .measure import Command, show_activity

STDIN = 0


def keep_pipes(arguments: list[str], scratch: Path) -> list[str]:
    """Copies each pipe that an argument names, as the shell's `<(...)` does, and names the copy instead."""
    kept = list(arguments)
    for place, word in enumerate(arguments):
        if word != "/dev/stdin" and os.path.exists(word) and Path(word).is_fifo():
            kept[place] = str(scratch / f"pipe-{place}")
            with open(word, "rb") as pipe, open(kept[place], "wb") as copy:
                shutil.copyfileobj(pipe, copy)
    return kept


def keep_stdin(first: list[str], scratch: Path) -> Command:
    """A command without words whose standard input is like ours: a file for a file, a pipe for a pipe.

    Only a run can tell whether a script reads standard input, or reads all of it, and a pipe may never end.
    So `first` is run once, untimed, and what it was sent is kept.
    """
    name = os.path.realpath("/dev/stdin")
    if name == os.devnull:
        return Command([])
    if os.path.isfile(name) and os.lseek(STDIN, 0, os.SEEK_CUR) == 0:
        return Command([], stdin=name)
    show_activity("a first run, which keeps standard input")
    copy = scratch / "stdin"
    _tee(first, copy)
    return Command([], pipe=str(copy) if copy.stat().st_size else None)


def _tee(words: list[str], path: Path) -> None:
    quiet = subprocess.DEVNULL
    with (path.open("wb") as copy,
          subprocess.Popen(words, bufsize=0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet) as process):
        assert process.stdin
        block = None
        with suppress(BrokenPipeError):
            while block != b"" and process.poll() is None:
                if select.select([STDIN], [], [], 0.02)[0]:
                    copy.write(block := os.read(STDIN, 1 << 16))
                    process.stdin.write(block)
