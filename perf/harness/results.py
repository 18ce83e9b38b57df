"""What a run found, and its form as JSON."""

import enum
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path


class Role(str, enum.Enum):
    OURS = "ours"
    PEER = "peer"  # Another awk, or Miller. Speed-ups are taken against the fastest of these.
    YARDSTICK = "yardstick"  # The same work in another language, written to print the same.
    GUEST = "guest"  # Not bound to awk's results: shown where it prints the same, and no fault where not.


@dataclass
class Measurement:
    role: Role
    seconds: float | None = None  # The median; None exactly when there is a problem.
    processor_seconds: float = 0  # User and system time, on all threads.
    runs: int = 0
    peak_kb: int = 0
    compile_ms: float | None = None
    serial_share: float = 1  # Of jitawk's processor time, what more cores would not divide.
    output_bytes: int = 0
    digest: str = ""
    status: int = 0
    problem: str = ""
    comparison: str = ""  # For a user's script: how the output compares with jitawk's.

    @property
    def was_stopped(self) -> bool:
        return self.problem.startswith("over")

    def fail(self, messages: str) -> None:
        first_message = messages.partition("\n")[0]
        self.seconds, self.problem = None, f"failed: status {self.status}, {first_message}"


@dataclass
class Row:
    workload: str
    set_name: str
    about: str
    cells: dict[str, Measurement] = field(default_factory=dict)

    def seconds(self, column: str) -> float | None:
        return self.cells[column].seconds if column in self.cells else None

    def fastest_peer(self) -> str | None:
        times = [(m.seconds, name) for name, m in self.cells.items() if m.role == Role.PEER and m.seconds]
        return min(times)[1] if times else None

    def ratio(self, slower: str | None, faster: str) -> float | None:
        numerator, denominator = self.seconds(slower or ""), self.seconds(faster)
        return numerator / denominator if numerator and denominator else None

    def speedup(self, column: str) -> float | None:
        return self.ratio(self.fastest_peer(), column)


@dataclass
class Results:
    size: str
    machine: str
    cores: int
    rows: list[Row] = field(default_factory=list)

    def within(self, *sets: str) -> list[Row]:
        return [row for row in self.rows if row.set_name in sets]

    def find(self, set_name: str, workload: str, column: str) -> Measurement | None:
        rows = (row for row in self.within(set_name) if row.workload == workload)
        return next((row.cells.get(column) for row in rows), None)

    def merge(self, later: "Results") -> None:
        """Adds the rows of another run on the same machine. They replace any of the same workloads."""
        rows = {(row.set_name, row.workload): row for row in self.rows + later.rows}
        self.rows = list(rows.values())
        hardware, _, versions = self.machine.removesuffix(".").partition("; ")
        later_hardware, _, later_versions = later.machine.removesuffix(".").partition("; ")
        if (self.size, hardware) != (later.size, later_hardware):
            raise ValueError("it was measured at another size or on another machine")
        programs = dict.fromkeys(versions.split(", ") + later_versions.split(", "))
        self.machine = f"{hardware}; {', '.join(programs)}."

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Results":
        saved = json.loads(path.read_text())
        results = Results(saved["size"], saved["machine"], saved["cores"])
        for row in saved["rows"]:
            cells = {name: Measurement(Role(m.pop("role")), **m) for name, m in row["cells"].items()}
            results.rows.append(Row(row["workload"], row["set_name"], row["about"], cells))
        return results
