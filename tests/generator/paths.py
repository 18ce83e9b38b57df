"""The ways in which a hot program addresses its elements, and other spellings of the same subscripts."""

import random
from dataclasses import dataclass

from tree import reference_only

# The reference's copy of a program gives each subscript to one of these, and so uses nothing but plain text.
SPELLING_FUNCTIONS = """function spell1(a) { return a "" }
function spell2(a, b) { return a SUBSEP b }
function spell3(a, b, c) { return a SUBSEP b SUBSEP c }
function spell4(a, b, c, d) { return a SUBSEP b SUBSEP c SUBSEP d }
"""

# In a part, {r} is the row and @ the column. A semicolon separates parts, and a bar the levels of subarrays.
VECTORS = ("@",) * 12 + ("(@) / 2", "(@) * 7919", '"k" (@)', 'tag# ":" (@)', '@; "x"', "tag#; @", "k; 2; @")
GRIDS = (
    "{r}; @", "{r}; @", "{r}; @", "({r}) * n + @", "@; {r}", "k; {r}; @", "k; {r}; @", "{r}; @; 1",
    '"w"; {r}; @', '{r}; "weights"; @', "tag#; {r}; @", "1; {r}; d; @", "{r}; ({r}) % 2; -3; @",
    '({r}) " " (@)', '({r}) "," (@)', '({r}) "" (@)', "({r}) SUBSEP (@)", "({r}) / 4; @",
    "({r}) * 1000003; -5; (@) * 7919", "1e9; {r}; @", "input#; {r}; @",
)
NESTED = ("{r}|@", "{r}|@", "{r}|@", "k|{r}|@", "tag#|{r}; @", '{r}; "a"|@', '"r" ({r})|@', "{r}|1; @")

# The last few spell a different subscript, which must not be taken for the same.
RESPELLINGS = (
    '(({}) "")', '(({}) "")', 'sprintf("%s", {})', "substr({}, 1)", '("0" ({}))', "(({}) SUBSEP 1)",
    '(({}) ".0")',
)


@dataclass(frozen=True)
class Path:
    form: str

    @property
    def has_rows(self) -> bool:
        return "{r}" in self.form

    @property
    def depth(self) -> int:
        return self.form.count("|") + 1

    def subscripts(self, row: str, respeller: random.Random | None = None) -> list[str]:
        """What goes in each pair of brackets, with one @ for the column."""
        return [_spell(level.split("; "), respeller) for level in self.form.format(r=row).split("|")]

    def element(self, row: str, respeller: random.Random | None = None) -> str:
        return "".join(f"[{subscript}]" for subscript in self.subscripts(row, respeller))

    def innermost(self, row: str) -> str:
        """What leads from an array to the subarray that holds the elements of a row."""
        return "".join(f"[{subscript}]" for subscript in self.subscripts(row)[:-1])


def _spell(parts: list[str], respeller: random.Random | None) -> str:
    if respeller:
        at = respeller.randrange(len(parts))
        if len(parts) > 1 and respeller.random() < 0.5:
            at = min(at, len(parts) - 2)
            parts[at:at + 2] = [f"({parts[at]}) SUBSEP ({parts[at + 1]})"]
        else:
            parts[at] = respeller.choice(RESPELLINGS).format(parts[at])
    # A variable that is only passed on would stay untyped, where a subscript makes it a scalar.
    parts = [reference_only('"" (') + part + reference_only(")") for part in parts]
    return reference_only(f"spell{len(parts)}(") + ", ".join(parts) + reference_only(")")


def choose(rng: random.Random, may_nest: bool) -> Path:
    return Path(rng.choice(rng.choice((VECTORS, VECTORS, GRIDS, NESTED if may_nest else GRIDS))))
