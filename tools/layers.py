#!/usr/bin/env python3
"""Checks that includes run one way: a C file may include its own folder and those listed before it."""

import re
import sys
from pathlib import Path

LAYERS = """
    runtime/base runtime/value runtime/format runtime/array runtime/regex runtime/csv runtime/record
    runtime/table runtime/stream runtime/builtin runtime runtime/extension runtime/parallel
    frontend frontend/syntax frontend/names frontend/types frontend/lint
    codegen/ir codegen codegen/lower codegen/parallel codegen/opt codegen/llvm codegen/engine
    cli
""".split()

INCLUDE = re.compile(r'\s*#\s*include "(.+)/[^/]+"')


def faults_of(path: Path) -> list[str]:
    folder = str(path.parent)
    if path.parts[0] not in LAYERS:
        return []
    if folder not in LAYERS:
        return [f"{path}: {folder}/ has no place in the order of tools/layers.py"]
    allowed = LAYERS[:LAYERS.index(folder) + 1]
    return [
        f"{path}:{number}: {folder}/ may not include {found[1]}/"
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if (found := INCLUDE.match(line)) and found[1] not in allowed
    ]


def main() -> int:
    faults = [fault for name in sys.argv[1:] for fault in faults_of(Path(name))]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
