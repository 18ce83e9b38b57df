"""A line that says where, and with which programs, the figures were measured."""

import platform
import re
import subprocess
from pathlib import Path

from .columns import Column

VERSION_OPTIONS = {"mawk": "-Wversion", "luajit": "-v"}


def describe(columns: list[Column], cores: int) -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text() if cpu_info.exists() else "")
    versions = ", ".join(map(_version, dict.fromkeys(column.program for column in columns)))
    return f"{model[1] if model else platform.machine()}, {cores} cores, {platform.system()}; {versions}."


def _version(program: str) -> str:
    name = Path(program).name
    line = [program, VERSION_OPTIONS.get(name, "--version")]
    answer = subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    number = re.search(r"\d[\d.]*\d( \d{8})?", answer.stdout)
    return f"{name} {number[0]}" if number else name
