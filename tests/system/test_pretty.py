"""-o, on every program of the language tests and of perf/. tests/language/pretty.test has the layout."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness.blocks import read_file
from harness.process import is_sanitized
from trial import ROOT

SANITIZER_SAMPLE = 25  # A sanitized jitawk is slow to start, so it takes only every so many.
SYNTAX_FLAGS = ("--posix", "--header", "--keep-header", "--jsonl", "-M")
LAYOUT = b" \t\r\n;\\"


def programs() -> Iterator[tuple[str, list[str], bytes, dict[str, bytes]]]:
    """Each with its name, the flags that bear on its syntax, and the files that it may include."""
    for path in sorted(ROOT.glob("tests/language/*.test")):
        for block in read_file(path):
            if block.program:
                flags = [flag for flag in block.flags if flag in SYNTAX_FLAGS]
                yield block.name, flags, block.program, block.files
    for path in sorted(ROOT.glob("perf/**/*.awk")):
        yield path.name, ["--header"], path.read_bytes(), {}


def test_same_tree_and_a_fixed_point(jitawk: Path) -> None:
    def run(program: bytes, *flags: str) -> tuple[int, bytes]:
        done = subprocess.run([jitawk, *flags, "-f", "-"], input=program, capture_output=True, timeout=60)
        return done.returncode, done.stdout

    sample = list(programs())[::SANITIZER_SAMPLE if is_sanitized(jitawk) else 1]
    compared = 0
    for name, flags, program, files in sample:
        for file, contents in files.items():
            if file.endswith(".awk") and "/" not in file:
                Path(file).write_bytes(contents)
        tree = run(program, *flags, "--dump=ast")
        status, pretty = run(program, *flags, "-o-")
        if status:
            assert (status, tree[0], pretty) == (2, 2, b""), f"{name} is valid, and was not printed"
            continue
        assert run(pretty, *flags, "--dump=ast") == tree, f"{name} has another tree as:\n{pretty.decode()}"
        assert run(pretty, *flags, "-o-") == (0, pretty), f"{name} changes when it is printed again"
        written = program.removeprefix(b"\xef\xbb\xbf").translate(None, LAYOUT)
        assert sorted(pretty.translate(None, LAYOUT)) == sorted(written), f"{name} lost a token or comment"
        compared += 1
    assert compared > len(sample) * 0.75
