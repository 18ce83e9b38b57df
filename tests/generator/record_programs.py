"""Programs over records, made to mix work that workers can do with work that they cannot.

Each is a random expansion of the templates below, in which <name> stands for one of that name's templates.
Every loop has a bound, and every string that is carried from record to record is cut short.
"""

import random
import re
from dataclasses import dataclass

DEPTH = 4

# In each list the first template does not recurse. Repeating one makes it likelier.
TEMPLATES = {
    # Scalars that the rules tend to assign before reading, to accumulate, and only to read.
    "private": ["x", "y", "z"],
    "carried": ["sum", "n", "last", "high"],
    "fixed": ["limit", "word", "pattern", "unset"],
    "field": ["$1", "$1", "$2", "$2", "$3", "$0", "$NF", "$5", "$(NF > 1 ? NF - 1 : 1)", "$(NR % 3)"],
    "constant": ["1", "0", "2", "3", "0.1", "1e15", '"a"', '"b"', '""', '"10"', '"x y"'],
    "regex": ["/a/", "/[0-9]+/", "/^b/", "/a|c/", "/[.]/", "/zebra/", "pattern"],
    "key": ["<field>", "<field>", "<atom>", "<field>, <atom>", "<field> <atom>", '"k"', "NR % 3", "NF, 2"],
    "atom": [
        "<field>", "<field>", "<field>", "<field>", "<constant>", "<constant>", "<private>", "<private>",
        "<fixed>", "<carried>", "NR", "FNR", "NF", "<rare_atom>",
    ],
    "rare_atom": [
        "FILENAME", "RSTART", "RLENGTH", "parts[1]", "parts[2]", "table[$1]", "length(table)", "OFS",
    ],
    "value": [
        "<atom>", "<atom>", "<atom>", "<atom>", "(<value> + <value>)", "(<value> * <value>)",
        "(<value> / 3)", "(<value> <value>)", "length(<value>)", "substr(<value>, 2, 3)", "toupper(<value>)",
        "int(<value>)", "(<test> ? <value> : <value>)", "(<test>)", 'sprintf("%s:%5.2f", <value>, <value>)',
        "<call>", "table[<key>]", "<rare_value>",
    ],
    "rare_value": [
        "<atom>", "(1 / <value>)", "(<private> = <value>)", "<carried>++", "seen[<key>]++", "totals[<key>]",
        "split(<value>, parts)", "match(<value>, <regex>)", "gsub(<regex>, <constant>)", "rand()",
        'gensub(<regex>, "<&>", <constant>, <value>)', "sprintf(format, <value>, <value>)",
        "typeof(<private>)", "length(seen)", "index(<value>, <value>)", 'ENVIRON["LC_ALL"]',
        "parts[cut(<value>)]", "nested[<field>][<atom>]", "total(parts, cut(<value>))",
        "mktime(2020 \" 1 \" NR \" 0 0 0\", 1)",
    ],
    "call": [
        "twice(<atom>)", "twice(<value>)", "steps(<atom>)", "join(parts)", "known(<value>)",
        "tally(<value>)", "second()", "parse()", "cut(<value>)", "check(<value>)", "show(<value>)",
        "rotate(<value>, <value>)", "find(parts, <value>)", "widest()",
    ],
    "test": [
        "<atom> > <atom>", "<field> > 3", "<field> ~ <regex>", "/a/", "<value> == <value>",
        "<value> < <value>", "(<key>) in table", "NR % 2", "NR == 7", "NF > 2", "!(<test>)",
        "(<test>) && (<test>)", "(<test>) || (<test>)", "!seen[<key>]++", "<value> > high",
        "<field> != last", "<atom>",
    ],
    "simple": [
        "print <atom>", "print", "print <value>, <value>", "print <value>, <value>",
        'printf "%s %d %.17g\\n", <value>, <value>, <value>', "<private> = <value>", "<private> = <value>",
        "<private> = <field>", "sum += <value>", "sum += <field> / 7", "n++", "last = <field>",
        "<carried> = substr(<value>, 1, 20)", "if (<field> > high) high = <field>",
        "totals[<key>] += <value>", "seen[<key>]++", "names[<key>] = <field>", 'split(<value>, parts, "a")',
        "split($0, parts)", "$2 = substr(<value>, 1, 30)", "sub(<regex>, <constant>)",
        "gsub(<regex>, \"-\", <private>)", "<call>", "match($0, <regex>)", "<rare>",
    ],
    "rare": [
        "next", "next", "exit", "exit 3", "nextfile", "NF = 2", "$0 = <field> \" \" <constant>",
        "$7 = <atom>", "delete totals[<key>]", "delete seen", "delete parts", "table[<key>] = <atom>",
        "limit = <field>", 'print <value> > "out1"', 'print <value> > ("out" NR % 2)',
        'print <value> > "/dev/stderr"', 'print <value> > "/dev/stdout"', "printf format, <value>, <value>",
        'close("out1")', "fflush()", 'FS = (NR % 2 ? "a" : " ")', 'OFS = "-"', 'RS = (NR % 2 ? "b" : "\\n")',
        'CONVFMT = "%.2g"', "NR += 2", "IGNORECASE = NR % 2", 'SUBSEP = ":"', "getline", "getline <private>",
        'getline <private> < "two"', "nested[<field>][<atom>] += <value>", "<private> = <private> <field>",
        "last = substr(last, 2)", "asort(parts)", "match($0, /([a-z]+) ([0-9])/, parts)", 'die("stop")',
        "parts[<key>] = substr(<value>, 1, 20)",
    ],
    "statement": [
        "<simple>", "<simple>", "<simple>", "<simple>", "<simple>", "{ <statement>; <statement> }",
        "if (<test>) { <statement> }", "if (<test>) { <statement> } else { <statement> }",
        "if (<test>) { <rare> }", "<loop>",
    ],
    "loop": [
        "for (<i> = 1; <i> <= NF && <i> < 5; <i>++) sum += $<i>",
        "for (<i> = 1; <i> <= NF && <i> < 5; <i>++) { <private> = $<i>; <turn> }",
        "{ x = <constant>; for (<i> = 1; <i> <= NF && <i> < 5; <i>++) x = x + $<i>; <statement>; sum += x }",
        "{ y = \"\"; for (<i> = 1; <i> < 3; <i>++) y = y $<i>; if (y != last) last = y }",
        "for (<i> in parts) { <private> = parts[<i>]; <turn> }",
        "for (<i> in table) { if (index($0, <i>)) { <turn> } }",
        "{ <i> = 0; do { <turn> } while (++<i> < 3 && (<test>)) }",
        "{ <i> = 0; while (1) { while (1) { if (++<i> > 3) next; if (<test>) break }; <simple> } }",
        "switch (<value>) { case 1: <statement>; case /a/: <statement>; break; default: <statement> }",
    ],
    "turn": [
        "<statement>", "<statement>", "if (<test>) break; <statement>", "if (<test>) continue; <statement>",
    ],
    "rule": [
        "{ <statement> }", "{ <statement>; <statement> }", "{ <statement>; <statement>; <statement> }",
        "<test> { <statement> }", "<test> { <statement>; <statement> }", "<test>", "<rare_rule>",
    ],
    "rare_rule": [
        "NR == FNR { table[$1] = $2; next }", "NR == FNR { table[$1, $2]++; next }",
        "/a/, /c/ { <statement> }", "FNR == 3 { limit = $2; next }",
        "BEGINFILE { print FILENAME, <private> }", "/zebra/ { <statement> }",
        "ENDFILE { print FNR, <atom> }",
    ],
    "prelude": ["", "{ x = $1; y = $2; z = NF }", "{ x = $1; y = $2 + 0; z = $3 \"\"; split($0, parts) }"],
    "ending": [
        "print NR", "print", "print NF, $1", "print <private>", "print RSTART", "dump(parts)", "dump(table)",
        "print i4", "print getline, $0",
    ],
}

FUNCTIONS = {
    "twice": "(v) { return v v }",
    "steps": "(v) { return length(v) > 1 ? 1 + steps(substr(v, 2)) : 0 }",
    "join": '(a,  k, s) { for (k in a) s = s "+" a[k]; return s }',
    "total": "(a, count,  s) { while (count > 0) s += a[count--]; return s }",
    "known": '(k) { return k in table ? table[k] : "none" }',
    "tally": "(v) { return totals[v] += 1.5 }",
    "second": "() { return $2 }",
    "parse": "() { x = $1; y = length($0); if (NF > 2) z = $3 }",
    "cut": '(v) { return split(v, parts, "") }',
    "check": '(v,  held) { held = v "!"; if (v == 3) next; if (v == "zebra") exit 3; return held }',
    "rotate": "(a, b,  i, t) { for (; i < NF && i < 4; i++) { t = a; a = b; b = i % 2 ? t i : t } return a }",
    "find": '(a, v,  k, own) { for (k in a) { own[k] = v; if (a[k] == v) return k; if (v == "B") next } }',
    "widest": "(  i) { y = 0; while (i++ < NF && i < 5) if (length($i) > y) { y = length($i); z = $i } }",
    "show": "(v) { print \"[\" v \"]\" }",
    "die": '(why) { print why, NR > "/dev/stderr"; exit 3 }',
    "dump": "(a,  k) { for (k in a) if (isarray(a[k])) dump(a[k]); else print k, a[k] }",
}

BEGIN = (
    'BEGIN { srand(1); limit = 4; word = "b"; pattern = "[ab]+"; format = "%s|%s\\n"; OFMT = "%.17g"\n'
    '    split("a b c 1 2 3", parts); for (k in parts) table[parts[k]] = k % 2 ? k : "t" k }'
)
END = "END { <ending>; print sum, n, last, high; dump(totals); dump(seen); dump(names); dump(nested) }"

WORDS = ["a", "b", "c", "a", "b", "1", "2", "3", "10", "0.1", "2.5", "1e3", "-4", "0", "ab", "é", "007", "B"]
RARE_WORDS = ["zebra", "", "a" * 600]
CELLS = ['"a,b"', '"two\nlines"', '"say ""a"""', '""', 'in"side', '"1,5"']

# Options, and what separates the fields and ends the records.
PLAIN: tuple[list[str], str, str] = ([], " ", "\n")
FORMATS = [PLAIN] * 6 + [
    (["-F:"], ":", "\n"), (["-F", "[:;]+"], ":;", "\n"), (["-vRS=;"], " ", ";"),
    (["--csv"], ",", "\n"), (["--csv", "--output-csv"], ",", "\r\n"), (["--csv", "--header"], ",", "\n"),
]


@dataclass(frozen=True)
class RecordCase:
    files: dict[str, str]
    arguments: list[str]
    locale: str
    piped: str = ""


def expand(rng: random.Random, template: str, depth: int) -> str:
    def replace(found: re.Match[str]) -> str:
        if found[1] == "i":
            return f"i{depth + 1}"
        choices = TEMPLATES[found[1]]
        recurses = found[1] in ("value", "test", "statement", "loop", "call", "rare_value")
        chosen = choices[0] if recurses and depth <= 0 else rng.choice(choices)
        return expand(rng, chosen, max(depth - (found[1] in ("value", "test", "statement")), -1))

    return re.sub(r"<(\w+)>", replace, template)


def make_program(rng: random.Random) -> str:
    rules = [expand(rng, "<rule>", rng.randint(1, DEPTH)) for _ in range(rng.choice((1, 1, 2, 2, 3, 4)))]
    text = "\n".join((BEGIN, expand(rng, "<prelude>", 1), *rules, expand(rng, END, 1)))
    used = [f"function {name}{rest}" for name, rest in FUNCTIONS.items() if f"{name}(" in text]
    return "\n".join((text, *used, ""))


def make_records(rng: random.Random, separator: str, ending: str) -> str:
    words = WORDS + (CELLS if separator == "," else [])
    rows = [
        separator.join(rng.choice(RARE_WORDS if rng.random() < 0.02 else words) for _ in range(width))
        for width in rng.choices((0, 1, 2, 3, 4), (1, 2, 4, 20, 4), k=rng.choice((3, 20, 40, 80)))
    ]
    return ending.join(rows) + rng.choice((ending, ending, ""))


def generate(seed: int) -> RecordCase:
    rng = random.Random(seed)
    options, separator, ending = rng.choice(FORMATS)
    files = {name: make_records(rng, separator, ending) for name in ("one", "two")}
    operands = rng.choice(("one", "one", "one two", "one limit=2 two", "", "two -")).split()
    return RecordCase(
        {**files, "program.awk": make_program(rng)}, [*options, "-f", "program.awk", *operands],
        rng.choice(("C", "C", "C.UTF-8")), files["one"],
    )
