"""Input files, generated on first use and kept. `NAME@N` is the first N lines of NAME."""

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .workloads import PERF

ROWS = {"quick": 50_000, "standard": 2_000_000, "large": 20_000_000}
CORE = ("table.tsv", "access.log", "words.txt")
EXTRA = (
    "wide.tsv", "long.txt", "customers.tsv", "unicode.txt",
    "sales.csv", "sales.tsv", "items.txt", "points.txt",
    "column.txt", "reads.fastq", "calls.vcf", "requests.jsonl", "payments.csv", "genome.txt", "regions.txt",
    "events.jsonl",
    "ledger.txt",
)


class Inputs:
    def __init__(self, cache: Path, size: str) -> None:
        self._folder = cache if size == "standard" else cache / size
        self._rows = ROWS[size]
        self._folder.mkdir(parents=True, exist_ok=True)

    def link(self, words: set[str], folder: Path) -> None:
        """Makes each word that names an input a link to it in the folder."""
        for path in self.find(words):
            (folder / path.name).symlink_to(path)

    def find(self, words: set[str]) -> list[Path]:
        """The inputs that are named among the words, generated if they were not there."""
        return [self._find(word) for word in sorted(words) if word.partition("@")[0] in CORE + EXTRA]

    def _find(self, name: str) -> Path:
        path = self._folder / name
        if not path.exists():
            # Files take their names only when whole, so an interrupted run leaves no short input behind.
            with tempfile.TemporaryDirectory(dir=self._folder) as staging:
                self._generate(name, Path(staging))
                for file in Path(staging).iterdir():
                    file.replace(self._folder / file.name)
        return path

    def _generate(self, name: str, staging: Path) -> None:
        whole, _, lines = name.partition("@")
        if lines:
            with self._find(whole).open("rb") as source, (staging / name).open("wb") as target:
                target.writelines(itertools.islice(source, int(lines)))
            return
        print(f"generating {name}", file=sys.stderr)
        awk = [shutil.which("mawk") or "awk", "-v", f"rows={self._rows}", "-v", f"name={name}", "-f"]
        environment = {**os.environ, "LC_ALL": "C"}
        if name in CORE:
            subprocess.run([*awk, PERF / "inputs/core.awk"], cwd=staging, env=environment, check=True)
        else:
            with (staging / name).open("wb") as target:
                subprocess.run([*awk, PERF / "inputs/extra.awk"], stdout=target, env=environment, check=True)
