"""Programs whose work is in step with their variable `size`, unless an awk does more than they ask for.

Each family tempts a fast path to scan, copy or reserve something large for the sake of something small. A
program is a random expansion of the templates below, in which <name> stands for one of that name's templates,
and <Name> for the same one throughout the program. <place A i> is an element, and <look s> a look at s.
At size 1 the interpreter needs some hundredths of a second.
"""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass

# A kernel gets hot on long loops over large arrays. Then it is called very often for a few turns, with
# something between the calls that may undo what is known of the arrays.
PHASES = """function kernel(A, B, from, to, rounds,    r, i, j, t) {
    for (r = 0; r < rounds; r++) <loop>
}
BEGIN {
    split("3.5 4 007 1e2 12 6 0.25 9", input)
    n = int(12000 * size); p = 1
    for (i = 0; i < n + 9; i++) { <place a i> = <Value>; <place b i> = <value> }
    for (k = 0; k < 24; k++) kernel(a, b, 0, <warming>)
    for (k = 0; k < 8 * n; k++) { at = <start>; kernel(a, <other>, at, at + <few>, <few>); <between> }
    print s, p, length(a), length(b)
}
"""

# Many small looks at one long string, wherever it is kept and however it is passed.
LONG_STRINGS = """function look(text, i) { return <look text> }
function same(text) { return text }
BEGIN {
    n = int(300000 * size); IGNORECASE = <truth>
    long = "<unit>"
    while (length(long) < 4 * n) long = long long
    long = substr(long, 1, 4 * n); kept[1] = kept["k", 2] = long; keys[long]; $0 = "id " long
    for (i = 1; i <= n; i++) <use>
    print s, length(long)
}
"""

# Loops that could run far, and do not; sparse subscripts; arrays that are filled and emptied.
MEMORY = """function fill(A, bound, stop,    i) {
    for (i = 0; i < bound; i++) { <place A i> = <Value>; <leave> }
}
BEGIN {
    split("3.5 4 007 1e2 12 6 0.25 9", input)
    n = int(40000 * size)
    for (k = 0; k < 16; k++) { <emptying>; fill(a, n, n + 1) }
    <afterwards>
    print s, length(a), length(b)
}
"""

# Records enough for the workers, with large things in reach, and reasons to stop.
RECORDS = """BEGIN {
    long = "<unit>"
    while (length(long) < 1e6 * size) long = long long
    for (i = 0; i < 3; i++) kept[i] = i long
    for (i = 0; i < 20000 * size; i++) table[i] = "v" i
}
<ending> { <rule> } <interruption>
$1 == last { exit }
END { print s, n, length(seen), NR }
"""

TEMPLATES = {
    "family": [PHASES] * 4 + [LONG_STRINGS] * 2 + [MEMORY] * 2 + [RECORDS] * 2,
    "path": [
        "[{}]", "[{}]", "[{}]", "[{}]", "[1, {}]", "[2, 3, {}]", '[1, "w", {}]', "[{}, 1]", "[1][{}]",
        '["k" ({})]', "[({}) * 1009]", "[{0}, {0}]", "[({0}) % 7, ({0}) * 7919, -5]", '[1 " " ({})]',
    ],
    "value": ["i % 7", "i / 4", "(i * 7 + 1) % n", "input[i % 8 + 1]", '(i % 9) ""'],
    "truth": ["0", "0", "1"],
    "unit": ["ACGTTGCAAC", "ACGTTGCAAC", "ACGTéGCAAC"],

    "loop": [
        "for (i = from; i < to; i++) <turn>", "for (i = from; i < to; i++) <turn>",
        "for (i = to; i > from; i--) <turn>", "for (i = from; i < n; i++) { if (i >= to) break; <turn> }",
        "{ i = from; while (i++ < to) <turn> }",
        "for (i = from; i < to; i += 3) { t = 0; for (j = 0; j < 4; j++) t += <place A i + j> * <place B j>"
        "; s += t }",
    ],
    "turn": [
        "s += <place A i>", "<place B i> = <place A i> / 2 + 1", "p = int(<place A p>) % n",
        "s += <place A (i * 31) % n>", "<place B int(<place A i>) % n>++", "<place B i> = <place A i>",
        "if (<place A i> >= <place B i>) s++", "{ t = <place A i>; <place A i> = <place A i + 1>"
        "; <place A i + 1> = t }",
    ],
    "warming": ["n, 4", "n, 4", "4, n", "60, n / 15"],
    "start": ["0", "k % (n - 9)", "k * 7919 % (n - 9)"],
    "other": ["b", "b", "a"],
    "few": ["1", "2", "4"],
    "between": [
        "", 'a["last"] = k', '<place a n + 5> = k % 2 ? "x" : 1', "<place a at> = input[k % 8 + 1]",
        "delete <place a n + 5>; <place a n + 5> = 1", "<place a n + 9 + k> = 1", "<place a -k> = 1",
        "<place a at> = k % 2 / 2", "delete b", 'CONVFMT = k % 2 ? "%.6g" : "%.8g"', "s += length(a)",
        "<place a 1e9> = 1; delete <place a 1e9>", 'c[k % 2] = "x" k; delete c', "<place a n + 5> = unset",
    ],

    "source": ["long", "kept[1]", 'kept["k", 2]', "$2", "$0", "same(long)", "same($2)"],
    "look": [
        "substr({}, i, 1) == \"A\"", "length({})", "length(substr({}, i, 5))", 'index({}, "TG")',
        "({} ~ /^AC/)", "match({}, /GC/)", '({} == "AC")', "length(substr({}, i))", '("B" >= {})',
    ],
    "use": [
        "s += <look <source>>", "s += look(<source>, i)", "{ t = <source>; s += <look t> }",
        "{ copies[i % 1000] = <source>; s += <look copies[i % 1000]> }", "for (key in keys) s += <look key>",
        '{ long = long "T"; s += <look long> }', "{ s += <look long>; long = substr(long, 2) }",
        '{ kept[1] = kept[1] "T"; s += look(kept[1], i) }',
    ],

    "leave": [
        "if (i == stop) break", "if (i == stop) return", "s += 1 / (stop - i + 0.5)\nif (i == stop) break",
    ],
    "emptying": ["delete a", "delete a", 'split("", a)', "for (key in a) delete a[key]", ""],
    "afterwards": [
        "fill(b, 2000 * n, n)", "fill(a, 2000 * n, 2 * n)",
        "for (k = 0; k < n; k++) { delete b; fill(b, 100 * n, 3) }",
        "for (k = 0; k < n; k++) { delete a; fill(a, 3, 9) }", "for (i = 0; i < n; i++) <place b i * i> = i",
        "for (i = 0; i < n; i++) { <place b n - i> = i; <place b n + i> = i }",
        "for (i = 0; i < 5 * n; i++) { <place b i> = i; delete <place b i - 50> }",
        "for (i = 0; i < n; i++) { <place a i> = 1; if (i % 2) delete <place a i>; s += length(a) }",
    ],

    "shared": ["long", "kept[$1 % 3]"],
    "rule": [
        "print substr(<shared>, $1, 9)", "s += length(<shared>)", "x = <shared>; seen[$1 % 9] = x",
        "x = <shared>; at = $1 + 0; if (n++ % 2) s += length(substr(x, at, 9))",
        "s += length(table[$1 % 999])",
        "x = substr(<shared>, $1 % 999 + 1); seen[$1 % 9] = x", "seen[$3]++", "print $3, table[$1]",
        'bar = sprintf("%*s", $2, ""); s += gsub(/ /, "*", bar)', "for (j = 0; j < $2; j++) x = j; s += x",
        'x = ""; for (j = 0; j < $2; j++) x = x "ab"; s += length(x)',
        "delete own; for (j = 0; j < $2; j++) own[j] = j; s += length(own)",
    ],
    "ending": ["", "/END/ { exit }", "/END/ { nextfile }"],
    "interruption": [
        "", "", "++count == last { exit }", 'NR % 1000 == 0 { OFS = " " }', "NR % 30000 == 0 { getline }",
        'NR % 5000 == 0 { long = long "A" }', "NR % 20000 == 0 { kept[1] = kept[2] }",
    ],
}
ROWS = 150_000  # At size 1. They are long enough to make a file that starts the workers.
HOLE = re.compile(r"<(\w+)(?: ([^<>]+))?>")


@dataclass(frozen=True)
class CostCase:
    program: str
    locale: str

    @property
    def reads_records(self) -> bool:
        return "$1 == last" in self.program


def records(size: float) -> Iterator[str]:
    """Each record after the one that says END would cost as much as all those before it."""
    rows = int(ROWS * size)
    yield from (f"{i} {i % 4} key{i * 7919 % 5003} {'padding ' * 3}\n" for i in range(1, rows))
    yield f"{rows} 1 END\n" + "0 3000000 trailer\n" * 40_000


def generate(seed: int) -> CostCase:
    rng = random.Random(seed)
    lasting = {name: rng.choice(templates) for name, templates in TEMPLATES.items()}

    def fill(hole: re.Match[str]) -> str:
        name, argument = hole[1], hole[2]
        if name == "place":
            array, index = argument.split(" ", 1)
            return array + lasting["path"].format(index)
        template = rng.choice(TEMPLATES[name]) if name.islower() else lasting[name.lower()]
        return template.format(argument) if argument else template

    program = "<family>"
    while HOLE.search(program):
        program = HOLE.sub(fill, program)
    return CostCase(program, rng.choice(("C", "C", "C.UTF-8")))
