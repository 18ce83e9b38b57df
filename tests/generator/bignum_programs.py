"""Generates programs for -M. Each is one function with only local variables, so many can share a process.

They never fail, and their numbers stay below some thousands of bits. They also keep clear of the differences
from gawk that docs/compatibility.md lists: PREC and ROUNDMODE are set once, before any string is read.
"""

import random
from dataclasses import dataclass

HELPERS = """
function nonzero(x) { return x + 0 == 0 ? 7 : x }
function bounded(x) { return x + 0 > -2 ^ 400 && x + 0 < 2 ^ 400 ? x : 3 }
function natural(x) { x = int(bounded(x)); return x < 0 ? -x : x }
function small(x) { return natural(x) % 200 }
"""

VARIABLES = ("a", "b", "c", "d")
FIELDS = 5
PRECISIONS = (53, 53, 53, 2, 10, 24, 52, 54, 64, 65, 100, 200, 4000)
FORMATS = ('"half"', '"single"', '"double"', '"quad"')
EDGES = (31, 32, 52, 53, 62, 63, 64, 125, 126, 127, 128)  # the bits at which a representation may change
RELATIONS = ("<", "<=", "==", "!=", ">", ">=")
ORDERS = ("@val_num_asc", "@val_num_desc", "@ind_num_asc", "@val_type_asc")


@dataclass(frozen=True)
class Program:
    name: str
    source: str
    record: str  # the line of input that it reads


class Writer:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.precision = self.rng.choice([*PRECISIONS, *FORMATS])

    def choose(self, *choices: str) -> str:
        return self.rng.choice(choices)

    def integer(self) -> int:
        rng = self.rng
        near_edge: int = 2 ** rng.choice(EDGES) + rng.randint(-2, 2)
        return rng.choice((
            rng.randint(0, 3), rng.randint(0, 1000), near_edge, rng.getrandbits(rng.choice(EDGES)),
            rng.getrandbits(rng.randint(1, 300)),
        ))

    def fraction(self) -> str:
        rng = self.rng
        digits = str(rng.getrandbits(rng.choice((3, 10, 50, 62, 100))))
        return self.choose(
            f"{rng.randint(0, 99)}.{digits}", f".{digits}", f"{self.integer()}.0", f"{rng.randint(0, 9)}.5",
            f"{digits}e{rng.randint(-40, 40)}", f"1.{digits}E+{rng.randint(0, 9)}",
        )

    def datum(self) -> str:
        sign = self.choose("", "", "", "-", "+")
        whole = str(self.integer())
        return sign + self.choose(whole, whole, self.fraction(), whole + "x")

    def place(self) -> str:
        return self.choose(*VARIABLES, f"m[{self.rng.randint(1, 3)}]", f"${self.rng.randint(1, FIELDS)}")

    def leaf(self) -> str:
        return self.choose(
            self.place(), self.place(), self.place(), self.place(), str(self.integer()), str(self.integer()),
            self.fraction(), f'"{self.datum()}"', self.choose(hex(self.integer()), f"0{self.integer():o}"),
            self.choose("i", "NF", f"length({self.place()})", f"2 ^ {self.rng.choice(EDGES)}"),
        )

    def call(self, depth: int) -> str:
        x, y = self.number(depth), self.number(depth)
        return self.choose(
            f"int({x})", f"int({x} / nonzero({y}))", f"sqrt(natural({x}))", f"log(natural({x}) + 1)",
            f"{self.choose('sin', 'cos')}(bounded({x}))", f"exp(bounded({x}) % 9)", f"atan2({x}, {y})",
            f"{self.choose('and', 'or', 'xor')}(natural({x}), natural({y}))", f"compl(natural({x}))",
            f"{self.choose('lshift', 'rshift')}(natural({x}), small({y}))",
            f'strtonum("{hex(self.integer())}")',
        )

    def number(self, depth: int) -> str:
        if depth == 0 or self.rng.random() < 0.25:
            return f"({self.leaf()})"
        if self.rng.random() < 0.25:
            return self.call(depth - 1)
        x, y = self.number(depth - 1), self.number(depth - 1)
        return "(" + self.choose(
            f"{x} + {y}", f"{x} - {y}", f"{x} * {y}", f"{x} {self.choose('+', '-', '*')} {y}",
            f"{x} / nonzero({y})", f"{x} % nonzero({y})", f"{self.choose('-', '+', '!')}{x}",
            f"bounded({x}) ^ {self.choose('0', '2', '3', '-1', '-2', '2.0')}",
            f"({x} * {y} {self.choose('+', '-')} {self.leaf()}) % {self.integer() + 1}",
            f"({x} * {y} / 2 + 1) % {self.integer() + 1}",
            f"{x} {self.choose(*RELATIONS)} {y}", f"{self.leaf()} ? {x} : {y}",
        ) + ")"

    def conversion(self) -> str:
        rng = self.rng
        flags = "".join(flag for flag in "-+ 0" if rng.random() < 0.15)
        width = self.choose("", "", "8", "30")
        precision = self.choose("", "", ".1", ".3", ".25", ".60")
        letter = rng.choice("ddiffeEgGaxXou")
        value = self.number(2)
        if letter in "xXou":
            value = f"natural({value})"  # gawk garbles some negative ones
        elif letter not in "di" and isinstance(self.precision, str):
            value = f"{value} * 1.0"  # and here gives "inf" for an integer beyond the format's range
        flags += "#" if letter in "xXfe" and rng.random() < 0.15 else ""
        return f'printf "%{flags}{width}{precision}{letter}|\\n", {value}'

    def assignment(self) -> str:
        target, value = self.place(), f"bounded({self.number(3)})"
        return self.choose(
            f"{target} = {value}", f"{target} = {value}", f"{target} {self.choose('+=', '-=')} {value}",
            f"{target} *= {value}; {target} = bounded({target})",
            f"{target} {self.choose('/=', '%=')} nonzero({value})",
            f"print {target}{self.choose('++', '--')}", f"print {self.choose('++', '--')}{target}",
        )

    def listing(self) -> str:
        entries = "; ".join(f"s[natural({self.number(1)})] = bounded({self.number(2)}) + 0" for _ in range(4))
        order = f'PROCINFO["sorted_in"] = "{self.choose(*ORDERS)}"'
        return f"{entries}; {order}; for (k in s) print {'k' if 'ind' in order else 's[k]'}"

    def formula(self) -> str:
        """One that has no calls, and so is tried in machine words."""
        rng = self.rng
        x, y, z = (self.choose("i", "NF", str(self.integer()), str(rng.getrandbits(31))) for _ in range(3))
        shifted = f"lshift({x}, {rng.randint(0, 70)})"
        inner = self.choose(f"{x} * {y} + {z}", f"xor({x} * {y}, {z})", f"or({shifted}, {y})")
        return self.choose(f"and({inner}, {self.integer()})", f"rshift({inner}, {self.rng.randint(0, 70)})")

    def statement(self) -> str:
        kind = self.rng.random()
        if kind < 0.3:
            return self.assignment()
        if kind < 0.5:
            return self.conversion()
        if kind < 0.6:
            body = f"{self.assignment()}; {self.assignment()}"
            return f"for (i = 0; i < {self.rng.randint(2, 9)}; i++) {{ {body} }}"
        if kind < 0.65:
            return self.listing()
        if kind < 0.7:
            return f"print {self.formula()}"
        return "print " + self.choose(self.number(3), f'{self.number(2)} ""', f"typeof(+{self.number(2)})")


def generate(seed: int) -> Program:
    writer = Writer(seed)
    name = f"program{seed}"
    lines = [
        f'PREC = {writer.precision}; ROUNDMODE = "{writer.choose(*"NNNNZUDA")}"',
        f'OFMT = "{writer.choose("%.6g", "%.40g", "%.12f")}"; CONVFMT = "{writer.choose("%.6g", "%.30g")}"',
        "getline; i = 0",
        "; ".join(f"{place} = {writer.leaf()}" for place in (*VARIABLES, "m[1]", "m[2]", "m[3]")),
        *(writer.statement() for _ in range(10)),
        f"print {', '.join(VARIABLES)}, m[1], m[2], m[3]",
        "for (i = 1; i <= NF; i++) $i = bounded($i); print",  # gawk garbles infinity in a record
    ]
    body = "".join(f"    {line}\n" for line in lines)
    source = f"function {name}({', '.join(VARIABLES)}, i, k, m, s) {{\n{body}}}\n"
    return Program(name, source, " ".join(writer.datum() for _ in range(FIELDS)))
