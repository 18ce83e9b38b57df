"""How times, sizes and ratios are written, and tables of them."""

from .results import Measurement


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"


def time_or_problem(cell: Measurement) -> str:
    return duration(cell.seconds) if cell.seconds else cell.problem.partition(":")[0]


def factor(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.{2 if ratio < 10 else 1}f}x"


def memory(cell: Measurement) -> str:
    return f"{cell.peak_kb / 1024:.1f} MB" if cell.seconds else ""


def table(lines: list[list[str]]) -> str:
    """Markdown, padded so that it reads as well in a terminal. The first line holds the headings."""
    widths = [max(3, *map(len, cells)) for cells in zip(*lines)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    padded = (
        [line[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(line[1:], widths[1:]))]
        for line in (lines[0], rule, *lines[1:])
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in padded)
