r"""Reads the language tests, tests/language/SUBJECT.test. Each is a block like this one:

    === a field is a numeric string
    # Comments go here.
    flags: -F:
    --- program
    { print $1 < $2 }
    --- stdin
    9:10
    --- stdout
    1

Settings come first. Those above a file's first block apply to all of its tests.

    flags: WORDS         go before the program, and are split as the shell would
    operands: WORDS      go after it
    env: NAME=VALUE...   added to the environment, in which LC_ALL=C and TZ=UTC
    locale: NAME         such as de_DE.UTF-8, which is compiled for the test and replaces C
    status: N            the exit status; 0 if not given
    stderr: TEXT         must occur in stderr; repeatable. Without it stderr must be empty...
    warnings: allowed    ...unless this is given
    skip ENGINE: REASON  `skip gawk` marks behaviour that is jitawk's own
    skip sanitizer: WHY  the test cannot work in a build made by `./dev sanitize`

Then the sections. Blank lines at the end of a block belong to none of them.

    --- program          the awk program; may be left out when the flags name one
    --- shell            or else a script for sh, in which $AWK is the awk under test
    --- file NAME        a file in the directory where the test runs
    --- stdin            empty if not given
    --- stdout           the exact output; empty if not given

After a heading that ends in `escaped`, line ends count for nothing and \n, \r, \t, \0, \xHH and \\
stand for bytes. That is how to write NULs, CRs, trailing blanks and a missing final newline.
"""

import re
import shlex
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

from harness.engines import ENGINES

ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"0": b"\0", b"\\": b"\\"}


class FormatError(Exception):
    """A test file is malformed."""


@dataclass
class Block:
    name: str = ""
    place: str = ""
    flags: list[str] = field(default_factory=list)
    operands: list[str] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=dict)
    locale: str = ""
    status: int = 0
    stderr: list[str] = field(default_factory=list)
    may_warn: bool = False
    skipped_engines: set[str] = field(default_factory=set)
    skips_sanitizer: bool = False
    program: bytes | None = None
    shell: bytes | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    stdin: bytes = b""
    stdout: bytes = b""


def unescape(text: bytes) -> bytes:
    def byte_for(escape: re.Match[bytes]) -> bytes:
        if escape[1] in ESCAPES:
            return ESCAPES[escape[1]]
        if len(escape[1]) == len("xHH"):
            return bytes([int(escape[1][1:], 16)])
        raise ValueError(f"unknown escape {escape[0]!r}")

    return re.sub(rb"\\(x[0-9a-fA-F]{2}|.?)", byte_for, text.replace(b"\n", b""))


def read_setting(block: Block, line: str) -> None:
    key, _, value = line.partition(": ")
    match key.split():
        case ["flags"]:
            block.flags += shlex.split(value)
        case ["operands"]:
            block.operands += shlex.split(value)
        case ["env"]:
            for word in shlex.split(value):
                name, contents = word.split("=", 1)
                block.environment[name] = contents
        case ["locale"] if value:
            block.locale = value
        case ["status"]:
            block.status = int(value)
        case ["stderr"] if value:
            block.stderr.append(value)
        case ["warnings"] if value == "allowed":
            block.may_warn = True
        case ["skip", "sanitizer"] if value:
            block.skips_sanitizer = True
        case ["skip", engine] if engine in ENGINES and value:
            block.skipped_engines.add(engine)
        case _:
            raise ValueError(f"expected a setting, found {line!r}")


def read_section(block: Block, heading: str, text: bytes) -> None:
    words = heading.split()
    if words[-1:] == ["escaped"]:
        words, text = words[:-1], unescape(text)
    match words:
        case ["program"] if block.program is None and block.shell is None:
            block.program = text.removesuffix(b"\n")
        case ["shell"] if block.program is None and block.shell is None:
            block.shell = text
        case ["file", name] if name not in block.files:
            block.files[name] = text
        case ["stdin"] if not block.stdin:
            block.stdin = text
        case ["stdout"] if not block.stdout:
            block.stdout = text
        case _:
            raise ValueError(f"unknown or repeated section {heading!r}")


def read_block(block: Block, text: bytes) -> None:
    settings, *sections = re.split(rb"(?m)^--- (.*)\n", text.rstrip(b"\n") + b"\n")
    try:
        for line in settings.decode().splitlines():
            if line and not line.startswith("#"):
                read_setting(block, line)
        for heading, body in zip(sections[::2], sections[1::2]):
            read_section(block, heading.decode(), body)
    except ValueError as error:
        raise FormatError(f"{block.place}: {error}") from error


def read_file(path: Path) -> list[Block]:
    preamble, *parts = re.split(rb"(?m)^=== (.*)\n", path.read_bytes())
    defaults = Block(place=f"{path}:1")
    read_block(defaults, preamble)
    blocks: dict[str, Block] = {}
    line = 1 + preamble.count(b"\n")
    for name, text in zip(parts[::2], parts[1::2]):
        block = deepcopy(defaults)
        block.name, block.place = f"{path.stem}/{name.decode()}", f"{path}:{line}"
        read_block(block, text)
        if blocks.setdefault(block.name, block) is not block:
            raise FormatError(f"{block.place}: another test has this name")
        line += 1 + text.count(b"\n")
    return list(blocks.values())
