"""The headline chart: speed against the fastest peer, on a log scale, as SVG.

The background is transparent and every colour is a mid-tone, so that one file suits light and dark pages.
Series differ in shape as well as in colour.
"""

import math
from collections.abc import Iterator
from html import escape

from .results import Row
from .tables import title

WIDTH, LEFT, RIGHT, TOP, LINE = 760, 140, 690, 66, 20
INK, BAR = "#7d8590", "#2f81f7"
MARKS = {
    "interpreter": '<circle r="4" fill="none" stroke="#1f9d61" stroke-width="2"/>',
    "luajit": '<path d="M0 -5.5 5.5 4.5H-5.5Z" fill="#d9730d"/>',
    "frawk": '<path d="M-4 -4 4 4M-4 4 4 -4" stroke="#8957e5" stroke-width="2"/>',
    "c": '<path d="M0 -6 6 0 0 6 -6 0Z" fill="#bf4b8a"/>',
}
TICKS = [digit * 10.0**power for power in range(-3, 5) for digit in (1, 2, 5)]


class Axis:
    def __init__(self, values: list[float]) -> None:
        low = max(tick for tick in TICKS if tick <= min([1, *values]))
        high = min(tick for tick in TICKS if tick >= max([2, *values]))
        self.ticks = [tick for tick in TICKS if low <= tick <= high]

    def x(self, value: float) -> float:
        share = math.log(value / self.ticks[0]) / math.log(self.ticks[-1] / self.ticks[0])
        return round(LEFT + share * (RIGHT - LEFT), 1)


def draw(groups: dict[str, list[Row]]) -> str:
    rows = [row for group in groups.values() for row in group]
    axis = Axis([value for row in rows for column in ("jitawk", *MARKS) if (value := row.speedup(column))])
    body: list[str] = []
    y = TOP
    for heading, group in groups.items():
        body.append(_text(8, y, heading, 'font-weight="600"'))
        body += _grid(axis, y + LINE // 2, y + LINE // 2 + LINE * len(group))
        for row in sorted(group, key=lambda row: -(row.speedup("jitawk") or 0)):
            y += LINE
            body += _row(axis, row, y)
        y += 2 * LINE + LINE // 2
    heading = "Times faster than the fastest other awk (whole process, log scale)"
    return "\n".join((
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y - LINE}" width="{WIDTH}"'
        f' height="{y - LINE}" font-family="Helvetica, Arial, sans-serif" font-size="13" role="img">',
        f"<title>{heading}</title>",
        _text(8, 14, heading, 'font-size="15" font-weight="600"'),
        *_legend(38, [column for column in MARKS if any(row.speedup(column) for row in rows)]),
        *body,
        "</svg>\n",
    ))


def _text(x: float, y: float, text: str, attributes: str = "", colour: str = INK) -> str:
    return f'<text x="{x}" y="{y + 4}" fill="{colour}" {attributes}>{escape(text)}</text>'


def _bar(start: float, end: float, y: float) -> str:
    left, width = min(start, end), abs(end - start)
    return f'<rect x="{left}" y="{y - 7}" width="{width:.1f}" height="14" rx="2" fill="{BAR}" opacity=".6"/>'


def _mark(column: str, x: float, y: float) -> str:
    return f'<g transform="translate({x} {y})">{MARKS[column]}</g>'


def _legend(y: int, columns: list[str]) -> Iterator[str]:
    yield _bar(LEFT, LEFT + 24, y) + _text(LEFT + 30, y, "jitawk")
    for place, column in enumerate(columns, start=1):
        yield _mark(column, LEFT + 125 * place, y) + _text(LEFT + 125 * place + 12, y, title(column))


def _grid(axis: Axis, top: int, bottom: int) -> Iterator[str]:
    for tick in axis.ticks:
        yield f'<path d="M{axis.x(tick)} {top}V{bottom}" stroke="{INK}" opacity="{1 if tick == 1 else .25}"/>'
        yield _text(axis.x(tick), bottom + 10, f"{tick:g}×", 'text-anchor="middle" font-size="11"')


def _row(axis: Axis, row: Row, y: int) -> Iterator[str]:
    yield _text(LEFT - 12, y, row.workload, 'text-anchor="end"')
    if speedup := row.speedup("jitawk"):
        yield _bar(axis.x(1), axis.x(speedup), y)
        yield _text(WIDTH - 8, y, f"{speedup:.1f}×", 'text-anchor="end" font-weight="600"', BAR)
    for column in MARKS:
        if speedup := row.speedup(column):
            yield _mark(column, axis.x(speedup), y)
