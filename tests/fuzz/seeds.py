"""usage: seeds.py TARGET DIRECTORY

Fills the directory with a fuzz target's first inputs, which are drawn from the language tests. The bytes in
front of each are the options that the top of TARGET_fuzz.c describes.
"""

import hashlib
import re
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

from harness.blocks import Block, read_file
from harness.suites import TESTS

# A longer seed slows every mutation that is made of it.
LONGEST_SEED = 600


def program_seeds(block: Block) -> Iterator[bytes]:
    if block.program:
        yield b"\x87\0" + block.program


def regex_seeds(block: Block) -> Iterator[bytes]:
    for pattern in re.findall(rb"[~(,!] ?/((?:\\.|[^/\n])+)/", block.program or b""):
        yield b"\x01" + pattern + b"\n" + (block.stdin or block.stdout)[:60]


def format_seeds(block: Block) -> Iterator[bytes]:
    for text in re.findall(rb'printf[ (]"([^"\n]*%[^"\n]*)"', block.program or b""):
        yield b"\x01" + struct.pack("d", -1234.5) + text


def csv_seeds(block: Block) -> Iterator[bytes]:
    if block.name.startswith("csv/"):
        for text in filter(None, [block.stdin, *block.files.values()]):
            yield from (bytes([7, form]) + text for form in range(3))


def json_seeds(block: Block) -> Iterator[bytes]:
    if block.name.startswith("jsonl/"):
        for path in re.findall(rb'@"([^"]*)"', block.program or b""):
            yield from (path + b"\n" + line for line in block.stdin.splitlines())


SEEDS = {"program": program_seeds, "regex": regex_seeds, "format": format_seeds, "csv": csv_seeds,
         "json": json_seeds}


def main(target: str, directory: Path) -> None:
    directory.mkdir(parents=True, exist_ok=True)
    for path in TESTS.glob("language/*.test"):
        for block in read_file(path):
            for seed in SEEDS[target](block):
                if len(seed) <= LONGEST_SEED:
                    (directory / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
