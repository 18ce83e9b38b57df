#!/usr/bin/env python3
"""Checks that includes run one way: a C file may include its own layer and those listed before it.

A layer is a folder, or one module of a folder (a source file with its header) that is listed by itself.
"""

import re
import sys
from pathlib import Path

LAYERS = """
    runtime/base runtime/value runtime/format runtime/array runtime/regex runtime/csv runtime/json
    runtime/record runtime/table runtime/stream runtime/builtin runtime/bignum
    runtime/parallel/mirror runtime/parallel/state
    runtime/operations runtime/runtime runtime/special runtime/environment runtime/stack runtime/linkage
    runtime/lifecycle runtime/builtins runtime/extension runtime/indirect runtime/parallel runtime/meanings
    frontend frontend/syntax frontend/names frontend/types frontend/lint
    codegen/ir codegen codegen/lower
    codegen/opt/graph codegen/opt/analysis codegen/opt/utils codegen/opt/passes codegen/opt
    codegen/parallel codegen/llvm codegen/engine
    cli
""".split()

INCLUDE = re.compile(r'\s*#\s*include "(.+/[^/]+)"')


def layer_of(path: Path) -> str:
    if path.parent == Path("runtime") and path.suffix == ".def":
        return "runtime/operations"
    module = str(path.with_suffix(""))
    return module if module in LAYERS else str(path.parent)


def faults_of(path: Path) -> list[str]:
    layer = layer_of(path)
    if not any(each.startswith(path.parts[0]) for each in LAYERS):
        return []
    if layer not in LAYERS:
        return [f"{path} has no place in the order of tools/layers.py"]
    allowed = LAYERS[:LAYERS.index(layer) + 1]
    return [
        f"{path}:{number}: {layer} may not include {layer_of(Path(found[1]))}"
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if (found := INCLUDE.match(line)) and layer_of(Path(found[1])) not in allowed
    ]


def main() -> int:
    faults = [fault for name in sys.argv[1:] for fault in faults_of(Path(name))]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
