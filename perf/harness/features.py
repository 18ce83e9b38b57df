"""What a user's program does that bears on comparing its runs, as read from `jitawk --dump=ast`."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Union

Node = list[Union[str, "Node"]]  # A list of the dump: a word that says what it is, then its operands.

STRING = r'"(?:\\.|[^"\\])*"'
BRACKETS = r"\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]"
REGEX = rf"(?<= )@?/(?:\\.|{BRACKETS}|[^/\\\[])*/"
TOKEN = re.compile(rf"{STRING}|{REGEX}|[()]|[^\s()]+")
NOT_FILES = ('"/dev/stdout"', '"/dev/stderr"', '"/dev/null"', '"/dev/fd/1"', '"/dev/fd/2"', '"-"')


class Refusal(Exception):
    """Why a script will not be timed."""


@dataclass(frozen=True)
class Features:
    effects: list[str]  # What it does to the world, and will do again in every run.
    chance: list[str]  # What may make its output differ between two right runs.
    has_for_in: bool


def examine(jitawk: list[str], arguments: list[str]) -> Features:
    """jitawk only parses the program. It may be given all of the arguments, since it reads no input."""
    dump = subprocess.run([jitawk[0], "--dump=ast", *jitawk[1:], *arguments], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, errors="replace", check=False)
    if dump.returncode:
        raise Refusal(f"jitawk does not accept these arguments:\n{dump.stderr.rstrip()}")
    nodes = list(_nodes(dump.stdout))
    if ["in-place"] in nodes:
        raise Refusal("-i inplace would edit the files again in every run; time the script without it")
    return Features(
        effects=sorted(set(filter(None, map(_effect, nodes)))),
        chance=sorted(set(filter(None, map(_chance, nodes))), reverse=True),
        has_for_in=any(node[0] == "for-in" for node in nodes),
    )


def _nodes(dump: str) -> Iterator[Node]:
    open_nodes: list[Node] = [[]]
    for token in TOKEN.findall(dump):
        if token == "(":
            open_nodes.append([])
        elif token == ")":
            yield (node := open_nodes.pop())
            open_nodes[-1].append(node)
        else:
            open_nodes[-1].append(token)


def _effect(node: Node) -> str | None:
    if node[0] == "system" or "|" in node or "|&" in node:
        return "runs commands"
    if node[0] in ("print", "printf") and (">" in node or ">>" in node) and node[-1] not in NOT_FILES:
        return "writes files"
    return None


def _chance(node: Node) -> str | None:
    if node[0] == "rand":
        return "rand()"
    if node[0] in ("systime", "gettimeofday") or (node[0] == "strftime" and len(node) < 3):
        return "the clock"
    return None
