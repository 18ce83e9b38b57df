"""Programs that get hot, and then break what the optimiser has come to assume.

Each fills some arrays and calls a kernel of loops for a few rounds. An upset, between two rounds or on one
turn of a late round, changes a type, a bound, an array's form or a special variable. The kind of value, the
shape of the loops, the form of the subscripts and the aliasing are chosen apart, so every mixture comes up.

Every global name ends in the seed and every special variable is put back, so many can share one process.
"""

import random
import re
from dataclasses import dataclass, field, replace

import paths
from programs import Case
from scope import Feature
from tree import Node, expression, fragment, listing, statement

SUFFIX = "#"  # Stands for the seed, in a name.
ROUNDS = 5
ARRAYS, SCALARS = ("A", "B", "C"), ("x", "y", "z")
COUNTERS = ("i", "j", "l")
SEEDS_ALIKE = 50  # One subarray changes how a whole process is compiled, so so many seeds in a row have none.

SMALL = ("1", "1", "2", "2", "3", "4", "5", "7", "8", "16", "31", "0", "(-1)", "(-3)")
FRACTIONS = ("0.5", "0.25", "1.5", "0.1", "(-2.75)")
LARGE = (
    "2147483648", "94906267", "3037000500", "17592186044416", "2251799813685247", "2251799813685248",
    "(-2251799813685248)", "4503599627370497", "9007199254740960", "9007199254740991", "(-9007199254740990)",
    "4611686018427387904", "9223372036854775808", "1e30",
)
ODDITIES = (
    '"abc"', '""', '"3"', '"10"', '("7x" round#)', "unset#", "input#", "V#[3]", "W#[2]", "$5", "(-0)",
    "(0 * -round#)", "0", "(-1)", "(-5)", "2.5", "(-0.5)", "64", "(2 ^ 1024)", "(-2 ^ 1024)",
)
# Numbers as input spells them, and then input of every kind. `v` is one of them, which no inner loop assigns.
INPUTS = '''split("3.5 4.5 007 1e2 -0 .5 +2 12 1.50 -3 0.10000000000000001 6", V#)
split("2,abc,, 4 ,0x1A,1e,7x,5,-,1.0,9007199254740993,3", W#, ",")
$0 = "1.5 3 04 8 -2.25 1e1 6 0 7.0 19 2 5"
tag# = "t"; at# = "\\100"
'''
SOURCES = ("V#[({}) % 12 + 1]",) * 4 + ("$(({}) % 12 + 1)", "W#[({}) % 12 + 1]")
NOT_A_NUMBER = "(2 ^ 1024 - 2 ^ 1024)"
DIVISORS = ("2", "2", "3", "4", "7", "8", "10", "256", "1000003", "4294967296", "(-2)", "0.5", "d", "d", "d")
ON_STRINGS = ("substr(@ @, 1, 5)", "length(@)", 'substr("a1b22c333", @, @)', '("s" @ % 5)', "toupper(@)")
TESTS = ("(@ < @)", "(@ <= @)", "(@ > @)", "(@ == @)", "(@ != @)", "(@ % 2 == 0)", "(@ % 3)", "(!@)")

# What may be assigned to the variables that loops depend on. None makes a loop endless.
LIMITS = ("0", "1", "(-3)", "17.5", "(-0.5)", '"30"', "input#", "unset#", "n + 9", "n - 7", NOT_A_NUMBER)
STARTS = ("(-4)", "0.5", "(-0)", "3", "(-1.5)", '"2"', "unset#", "50")
OFFSETS = ("1", "(-1)", "(-30)", "100", "100000", "0.5", '"1"', "unset#", "2147483640", "9007199254740980")
SPECIALS = ('SUBSEP = ":"', 'SUBSEP = ""', 'CONVFMT = "%.2g"', 'CONVFMT = "%d"', "IGNORECASE = 1")
USUAL_SPECIALS = 'SUBSEP = "\\034"; CONVFMT = "%.6g"; IGNORECASE = 0'

# {c} is the counter and {n} its limit.
COUNTED_LOOPS = (
    "for ({c} = 0; {c} < {n}; {c}++) {{\n@}}",
    "for ({c} = 1; {c} <= {n}; {c}++) {{\n@}}",
    "for ({c} = low; {c} < {n}; {c}++) {{\n@}}",
    "for ({c} = 1; {c} < {n} - 1; {c}++) {{\n@}}",
    "for ({c} = {n} - 1; {c} >= 0; {c}--) {{\n@}}",
    "for ({c} = {n} + 0; {c} > low + 0; {c}--) {{\n@}}",
)
OTHER_LOOPS = (
    "for ({c} = low + 0; {c} < 2 * {n}; {c} += 2) {{\n@}}",
    "for ({c} = 0; {c} * {c} < {n} * 20; {c}++) {{\n@}}",
    "for ({c} = 0; {c} < {n} / 2; {c} += 0.5) {{\n@}}",
    "{c} = {n} + 0\nwhile ({c}-- > 0) {{\n@}}",
    "{c} = 0\nwhile ({c}++ < {n}) {{\n@}}",
    "{c} = 0\ndo {{\n@}} while (++{c} < {n})",
    "for ({c} = 0; {c} < length(A) && {c} < 60; {c}++) {{\n@}}",
)

# Each shows what a plain print hides: being unset or a string, the last digits, the sign of zero.
SHOW = 'typeof({0}), {0}, sprintf("%.17g", {0}), atan2({0}, -1) < 0'
STARTS_PROGRAM = "a program starts"
SHOW_ARRAY = 'for (key in {0}) printf "%s %s %s %.17g\\n", key, typeof({0}[key]), {0}[key], {0}[key]'
LIBRARY = f"""function natural#(value) {{ value += 0; return value >= 0 ? value : 1 }}
function show#(array,    key) {{ {SHOW_ARRAY.format("array")} }}
BEGIN {{ print "{STARTS_PROGRAM}"; main#() }}
"""

# What a for-in over the array {0} may do with its key. {1} is another array, or the same.
WITH_KEYS = (
    "{1}[key] = {0}[key]", "{1}[key] = {0}[key]", "{1}[key] += @", "{0}[key] *= 2", "x += {0}[key]",
    "if (key in {1}) y++", "if (@) delete {1}[key]", "z += split(key, P#, SUBSEP) + P#[1] * P#[2]",
    "y += length(key) + key", "if (split(key, P#, SUBSEP) == 2) x += (P#[2], P#[1]) in {1}", "z = key",
    "if (length(key) < 5 && length({1}) < 200) {1}[key, 1] = @",
)
SORTS = (
    "asort({}, S#)", "asorti({}, S#)", 'asort({}, S#, at# "val_num_desc")',
    'asort({}, S#, at# "val_str_asc")',
    'asorti({}, S#, at# "ind_num_asc")', "asort({})",
)
NAME = re.compile(r'"[^"]*"|\w+#?')  # or a string, which is left as it is


@dataclass(frozen=True)
class Style:
    """How often a program does each thing. Most loops must stay plain, or no pass would act on them."""

    whole: float  # uses what is meant for integers
    wild: float  # takes a subscript from data
    branchy: float
    stringy: float
    large: float
    calls: float
    strays: float
    counts: float  # takes an array's length, and so would notice elements that were made early
    carries: float  # assigns a scalar
    inputs: float  # uses a value that came from input
    respells: float  # writes a subscript in another way


@dataclass(frozen=True)
class Place:
    """What is in reach at one point of a program."""

    rng: random.Random
    style: Style
    path: paths.Path
    functions: list[str] = field(default_factory=list)  # templates for calls
    counters: tuple[str, ...] = ()
    arrays: tuple[str, ...] = ARRAYS
    scalars: tuple[str, ...] = SCALARS

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, *options: str) -> str:
        return self.rng.choice(options)


# Expressions


def _subscript(at: Place, counter: str) -> Node:
    if at.chance(at.style.wild):
        return expression(at.pick("(@ % 20)", "int(@ / 2)", "(@)", "int(@ % 9)"), _value(at, 1))
    forms = ("{}",) * 9 + ("{} + 1", "{} - 1", "{} + k", "{} + k", "n - {}", "k", "k + 1", "0", "2 * {}")
    return fragment(at.pick(*forms).format(counter))


def _element_at(at: Place, array: str, row: str, column: Node) -> Node:
    return fragment(array + at.path.element(row, at.rng if at.chance(at.style.respells) else None), column)


def _input(at: Place, index: str) -> str:
    return at.pick(*SOURCES).format(index)


def _element(at: Place) -> Node:
    array = at.pick(*at.arrays)
    *outer, inner = at.counters or (at.pick("0", "3", "11", "k"),)
    if not at.path.has_rows:
        return _element_at(at, array, "", _subscript(at, at.pick(inner, inner, inner, inner, *outer)))
    row = outer[0] if outer else at.pick("1", "1", "k")
    row, column = (inner, row) if at.chance(0.07) else (at.pick(row, row, row, f"{row} + 1", "k"), inner)
    return _element_at(at, array, row, _subscript(at, column))


def _constant(at: Place) -> str:
    if at.chance(at.style.large):
        return at.pick(*LARGE)
    return at.pick(*(SMALL if at.style.whole or at.chance(0.6) else FRACTIONS))


def _leaf(at: Place) -> Node:
    if at.chance(at.style.inputs):
        return expression(at.pick("v", "v", "v", _input(at, "round#"), _input(at, "d * d")))
    if at.arrays and at.chance(at.style.counts):
        return expression(f"length({at.pick(*at.arrays)})")
    if at.arrays and at.chance(0.5):
        return expression("@", _element(at))
    return expression(at.pick(_constant(at), _constant(at), *at.scalars, *at.counters, *at.counters))


def _natural(at: Place, depth: int) -> Node:
    """Seldom negative, which is fatal to the bit functions."""
    if at.chance(0.6):
        return expression(at.pick("d", "5", "255", "4294967295", *at.counters, *at.counters, *at.counters))
    return expression("natural#(@)", _value(at, depth))


def _whole(at: Place, depth: int) -> Node:
    divisor, shift = at.pick(*DIVISORS), at.pick("1", "3", "20", "d", *at.counters)
    if at.chance(0.3):
        form = at.pick("and(@, @)", "or(@, @)", "xor(@, @)", f"lshift(@, {shift})", f"rshift(@, {shift})")
        return expression(form, *(_natural(at, depth) for _ in range(form.count("@"))))
    remainder = f"(@ % {divisor})"
    form = at.pick(remainder, remainder, f"int(@ / {divisor})", f"(@ / {divisor})", f"(2 ^ {shift} + @)",
                   "(@ ^ 2)", "int(@)", "(-@)")
    return expression(form, _value(at, depth))


def _value(at: Place, depth: int) -> Node:
    if depth == 0 or at.chance(0.2):
        return _leaf(at)
    if at.chance(at.style.whole):
        return _whole(at, depth - 1)
    if at.chance(at.style.branchy / 2):
        return expression("(@ ? @ : @)", _condition(at), _value(at, depth - 1), _value(at, depth - 1))
    if at.functions and at.chance(at.style.calls):
        form = at.pick(*at.functions).replace("?", at.pick(*ARRAYS))
    elif at.chance(at.style.stringy):
        form = at.pick(*ON_STRINGS)
    else:
        form = at.pick("(@ + @)", "(@ + @)", "(@ - @)", "(@ * @)", "(@ / d)", "(@ / 4)")
    return expression(form, *(_value(at, depth - 1) for _ in range(form.count("@"))))


def _condition(at: Place) -> Node:
    if at.arrays and at.counters and at.chance(0.15):
        subscript = at.path.subscripts(at.counters[0])[0].replace("@", at.counters[-1] + at.pick("", " + 1"))
        return expression(f"(({subscript}) in {at.pick(*at.arrays)})")
    form = at.pick(*TESTS)
    return expression(form, *(_value(at, at.rng.choice((0, 0, 1))) for _ in range(form.count("@"))))


# Statements


def _upset(at: Place) -> Node:
    oddity = at.pick(*(LARGE if at.chance(0.25) else ODDITIES))
    if at.chance(0.02):
        oddity = NOT_A_NUMBER
    array, other = at.pick(*ARRAYS), at.pick(*ARRAYS)
    element = _element(replace(at, arrays=ARRAYS, counters=at.counters if at.chance(0.5) else ()))
    if at.chance(0.4):
        return statement(at.pick(f"@ = {oddity}", f"@ = {oddity}", "delete @"), element)
    row = at.path.innermost("1")
    return statement(at.pick(
        *(f"{scalar} = {oddity}" for scalar in SCALARS),
        f"n = {at.pick(*LIMITS)}", f"low = {at.pick(*STARTS)}", f"k = {at.pick(*OFFSETS)}",
        f"k = {at.pick(*OFFSETS)}", f"d = {at.pick('1', '2.5', '64', '53', 'input#', '0', '(-2)', '1e17')}",
        f"delete {array}{row}", f'{array}{row}["key"] = {array}{row}[1000000] = 1',
        f"v = {oddity}", f"tag# = {at.pick('1', 'input#', '(1 SUBSEP 2)', 'unset#', '(tag# tag#)')}",
        f'delete {array}{row}; {array}{row}[0]; split("3 1.5 x 04 -2 7 7 7", {array}{row})',
        f"for (key in {other}) if (key % 3 == 1) delete {other}[key]", at.pick(*SPECIALS),
    ))


def _late(at: Place) -> Node:
    """A branch that is first taken once the loop is hot."""
    when = f"round# == {at.rng.randint(2, ROUNDS)}"
    when += "".join(f" && {counter} == {at.rng.randint(1, 12)}" for counter in at.counters[-1:])
    if at.counters and at.chance(0.25):
        leap = at.pick("break", "continue", "return 1", "print " + SHOW.format(at.pick(*at.scalars)))
        return statement(f"if ({when}) {leap}")
    return statement(f"if ({when} && upsets#++ < 2) {{\n@}}", listing([_upset(at)]))


def _stray(at: Place) -> Node:
    """Stores something odd where no loop looks, until an upset moves that place."""
    place = at.path.element("1").replace("@", "far")
    when = f"{at.counters[-1]} == {at.rng.randint(1, 12)}"
    return statement(f"if ({when}) {at.pick(*at.arrays)}{place} = {at.pick(*ODDITIES)}")


def _assignment(at: Place) -> Node:
    value = _value(at, at.rng.choice((0, 1, 1, 2, 2)))
    scalar = at.pick(*at.scalars)
    if not at.arrays or at.chance(at.style.carries):
        if at.style.whole and at.chance(0.3):
            return statement(f"{scalar} = ({scalar} * {_constant(at)} + @) % {at.pick(*DIVISORS)}", value)
        return statement(f"{scalar} {at.pick('=', '=', '+=', '+=', '-=', '*=')} @", value)
    if at.chance(at.style.inputs):
        return statement("@ = v", _element(at))
    if at.chance(0.07):
        first, second = _element(at), _element(at)
        return statement(f"{scalar} = {first}; {first} = {second}; {second} = {scalar}")
    if at.chance(0.08):
        return statement(at.pick("@++", "@--", "@", f"{scalar} = @++"), _element(at))
    return statement(f"@ {at.pick('=', '=', '=', '+=', '-=', '*=')} @", _element(at), value)


def _statement(at: Place, depth: int) -> Node:
    if depth and at.chance(at.style.branchy):
        form = at.pick("if (@) {\n@}", "if (@) {\n@} else {\n@}")
        arms = [_block(at, depth - 1, 2) for _ in range(form.count("@") - 1)]
        return statement(form, _condition(at), *arms)
    if at.arrays and at.chance(at.style.branchy / 2):
        return _late(at) if at.chance(0.85) else statement("delete @", _element(at))
    return _stray(at) if at.arrays and at.chance(at.style.strays) else _assignment(at)


def _block(at: Place, depth: int, longest: int) -> Node:
    return listing(_statement(at, depth) for _ in range(at.rng.randint(1, longest)))


def _store_and_use(at: Place) -> Node:
    """Stores a value, and computes with what may be the same element, by that name or another."""
    row, column = at.counters[0] if len(at.counters) > 1 else "1", at.counters[-1]
    stored, used, target = (_element_at(at, at.pick(*ARRAYS), row, fragment(column)) for _ in range(3))
    value = at.pick("v", "v", "v", *at.scalars)
    return listing([
        statement(f"@ = {value}", stored),
        statement(f"@ = @ {at.pick('*', '+', '-')} {_constant(at)}", target, at.rng.choice((used, stored))),
    ])


def _between_loops(at: Place) -> list[Node]:
    """What an outer loop does besides running the inner one."""
    body = [_statement(at, 0) for _ in range(at.chance(0.3))]
    if at.style.inputs and at.chance(0.7):
        body.append(statement(f"v = {_input(at, 'i * i + round#')}"))
    if at.chance(0.15):
        body.append(statement(f"{at.pick('', 'if (round# < 4) ')}delete {at.pick(*ARRAYS)}"))
    return body


def _loop(at: Place) -> Node:
    form = at.pick(*(COUNTED_LOOPS if at.chance(0.8) else OTHER_LOOPS))
    counter = COUNTERS[len(at.counters)]
    inner = replace(at, counters=(*at.counters, counter))
    if not at.counters and at.chance(0.8 if at.path.has_rows else 0.3 + at.style.inputs):
        body = [_loop(inner), *_between_loops(inner)]
        at.rng.shuffle(body)
        return statement(form.format(c=counter, n="4"), listing(body))
    body = [_store_and_use(inner) if at.chance(0.05 + at.style.inputs) else _block(inner, 1, 3)]
    return statement(form.format(c=counter, n=at.pick("n", "n", "n", "24")), listing(body))


def _sum_nest(at: Place) -> Node:
    """A matrix product, a convolution or the like: the inner loop is a sum, for each j."""
    def element(row: str, column: str) -> str:
        return str(_element_at(at, at.pick(*ARRAYS), row, fragment(column)))

    left = element(*at.rng.choice((("i", "l"), ("i", "l"), ("1", "l"), ("i", "j"))))
    right = element(*at.rng.choice((("l", "j"), ("l", "j"), ("i", "j + l"), ("i", "j - l"), ("l", "n - j"))))
    target, scalar = element("i", at.pick("j", "j", "j", "j + 1", "k")), at.pick(*SCALARS)
    total = at.pick(scalar, scalar, scalar, target)
    term = at.pick("{} * {}", "{} * {}", "{} * {} / 64", "{} - {}", "{1} * v", "({} - {}) ^ 2")
    middle, inner = replace(at, counters=COUNTERS[:2]), replace(at, counters=COUNTERS)
    turn = [statement(f"{total} {at.pick('+=', '+=', '+=', '-=')} {term.format(left, right)}")]
    turn += [at.rng.choice((_late, _assignment))(inner) for _ in range(at.chance(0.25))]
    bound = at.pick("6", "6", "d % 100 + 3", "17", "j % 7")
    body = [
        *(statement(f"{total} = {at.pick('0', '0', '0', 'v', 'j', target)}") for _ in range(at.chance(0.85))),
        statement(at.pick(*COUNTED_LOOPS[:3]).format(c="l", n=bound), listing(turn)),
        statement(f"{target} {at.pick('=', '=', '+=')} {total}{at.pick('', ' / 1000', ' % 1009')}"),
        *(_statement(middle, 1) for _ in range(at.chance(0.2))),
    ]
    columns = statement(at.pick(*COUNTED_LOOPS).format(c="j", n=at.pick("n", "n", "23")), listing(body))
    rows = listing([*_between_loops(replace(at, counters=COUNTERS[:1])), columns])
    return statement(COUNTED_LOOPS[0].format(c="i", n="3"), rows)


def _over_keys(at: Place) -> Node:
    """A for-in, or a sort."""
    first, second = (at.pick(*ARRAYS) + at.path.innermost(at.pick("1", "2")) for _ in range(2))
    exists = f"{first}[0]; {second}[0]\n" * (at.path.depth > 1)
    if at.chance(0.25):
        return statement(f"{exists}x += {at.pick(*SORTS).format(first)}; y = S#[2]; z = S#[length(S#)]")
    forms = [at.pick(*WITH_KEYS).format(first, second) for _ in range(at.rng.randint(1, 2))]
    body = [statement(form, *(_value(at, 1) for _ in range(form.count("@")))) for form in forms]
    return statement(f"{exists}for (key in {first}) {{\n@}}", listing(body))


# Functions


def _helper(at: Place, name: str) -> Node:
    """A small function, which the optimiser will inline. It may call those before it."""
    takes_array = at.chance(0.4)
    inside = replace(at, counters=("p",), arrays=("T",) * takes_array, scalars=("q", "t"))
    if takes_array:
        inside = replace(inside, functions=[])
    else:
        inside = replace(inside, functions=[call for call in at.functions if "?" not in call])
    calm = replace(inside, style=replace(at.style, branchy=0))
    body = [_statement(calm, 0) for _ in range(at.rng.randint(0, 2))]
    if at.chance(0.3):
        shared = at.pick(*SCALARS)
        body.append(statement(at.pick(f"{shared} += q", f"t = {shared}; {shared} = q", f"q = q + {shared}")))
    if at.chance(0.4):
        body.insert(0, statement(f"if (round# == {at.rng.randint(2, ROUNDS)} && p == 5) " + at.pick(
            f"return {at.pick(*ODDITIES)}", f"q = {at.pick(*ODDITIES, *LARGE)}", "print q", "return")))
    if at.chance(0.3):
        body.append(statement("if (@) return @", _condition(inside), _leaf(inside)))
    array = "T, " * takes_array
    if at.chance(0.25):
        again = f"{name}(depth - 1, {array}{at.pick('p', 'p + 1', 'q')}, @)"
        result = fragment("depth < 1 ? @ : " + at.pick(again, f"q + {again}", f"{again} - p"),
                          _leaf(calm), _value(calm, 1))
        parameters, call = f"depth, {array}", f"{name}({at.pick('1', '2', 'round#')}, "
    else:
        result, parameters, call = _value(calm, 2), array, f"{name}("
    at.functions.append(call + "?, " * takes_array + "@, @)")
    return fragment(f"function {name}({parameters}p, q,    t) {{\n@return @\n}}\n", listing(body), result)


def _fill(at: Place) -> Node:
    fills = []
    for array in ARRAYS:
        value = at.pick("i", "i % 7", "i * 37 % 23", "1", "i - 9", "i * 3" if at.style.whole else "i / 4")
        if at.chance(at.style.stringy):
            value = at.pick('"w" i % 9', 'i % 5 ? i : "v" i', "input#")
        if at.chance(at.style.inputs * 0.7):
            value = _input(at, at.pick("i + 1", "i * i"))
        target = array + at.path.element("j").replace("@", "i")
        if at.chance(0.85):
            fills.append(statement(at.pick(*[""] * 7, "if (i % 11 != 7) ") + f"{target} = {value}"))
    rows = "for (j = -1; j < 7; j++) " * at.path.has_rows
    first = at.pick("-1", "-1", "0", "1")
    return statement(rows + f"for (i = {first}; i <= n + 2; i++) {{\n@}}", listing(fills))


def _dump(at: Place, array: str) -> Node:
    """Arrays that are passed to one function are inferred to be alike, so some programs pass none."""
    loops = ""
    for level in range(1, at.path.depth):
        loops += f"for (key{level}# in {array}) if (isarray({array}[key{level}#])) "
        array += f"[key{level}#]"
    return statement(loops + at.pick(f"show#({array})", SHOW_ARRAY.format(array)))


def _round(at: Place, call: str) -> Node:
    between = [statement(f"if (round# == {at.rng.randint(3, ROUNDS)}) {{\n@}}", listing([_upset(at)]))
               for _ in range(at.rng.randint(0, 3))]
    shown = [statement("print " + SHOW.format(scalar)) for scalar in SCALARS]
    between += [statement("if (round# == 4) far = 19")] * bool(at.style.strays)
    between += [statement(f"v = {_input(at, 'round#')}")] * bool(at.style.inputs)
    shown += [_dump(at, array) for array in ARRAYS]
    cleared = [statement(f"delete {at.pick(*ARRAYS)}") for _ in range(at.chance(0.2 + 2 * at.style.counts))]
    return fragment(f"@@{call}\n@", listing(between), listing(cleared), listing(shown))


def _rename(node: Node, names: dict[str, str], seed: int) -> None:
    for each in (node, *node.descendants()):
        each.parts = [NAME.sub(lambda word: names.get(word[0], word[0]), part).replace(SUFFIX, f"_{seed}")
                      if isinstance(part, str) else part for part in each.parts]


def _style(rng: random.Random) -> Style:
    def sometimes(likelihood: float, share: float) -> float:
        return share if rng.random() < likelihood else 0

    return Style(
        whole=sometimes(0.5, 0.5), wild=sometimes(0.3, 0.25), branchy=sometimes(0.45, 0.4),
        stringy=sometimes(0.2, 0.3), large=sometimes(0.3, 0.25), calls=sometimes(0.35, 0.5),
        strays=sometimes(0.15, 0.4), counts=sometimes(0.2, 0.3), carries=rng.choice((0, 0.3, 0.6)),
        inputs=sometimes(0.4, 0.35), respells=sometimes(0.25, 0.2),
    )


def generate(seed: int) -> Case:
    rng = random.Random(seed)
    everywhere = {name: name + SUFFIX for name in (*ARRAYS, *SCALARS, *"nkdv", "low", "far", "key")}
    # The kernel has some of these as parameters, and some of the counters as locals.
    passed = [name for name in everywhere if rng.random() < (0.6 if name in ARRAYS else 0.3)]
    local = [name for name in COUNTERS if rng.random() < 0.6]
    within = {name: name + SUFFIX for name in (*everywhere, *COUNTERS) if name not in (*passed, *local)}
    at = Place(rng, _style(rng), paths.choose(rng, may_nest=seed // SEEDS_ALIKE % 2 == 1))

    helpers = listing(_helper(at, name) for name in ("f#", "g#")[:rng.randint(1, 2)] if at.style.calls)
    shapes = rng.choices((_loop, _sum_nest, _over_keys), (7, 2, 1), k=rng.choice((1, 1, 2)))
    fetches = [statement(f"v = {_input(at, 'round#')}")] * at.chance(2 * at.style.inputs)
    loops = listing([*fetches, *(shape(at) for shape in shapes)])
    own = [name for name in (*SCALARS, *COUNTERS) if name not in within]
    shown = listing(statement("print " + SHOW.format(name)) for name in own)
    kernel = fragment(f"function kernel#({', '.join((*passed, *local))}) {{\n@@}}\n", loops, shown)

    call = f"kernel#({', '.join(passed)})"
    aliased = f"kernel#({', '.join(rng.choice(ARRAYS) if name in ARRAYS else name for name in passed)})"
    if aliased != call and at.chance(0.7):
        call = f"if (round# {at.pick('< 4', '< 4', '> 1', '% 2', '< 1')}) {call}; else {aliased}"
    if at.chance(0.4):  # Then the kernel and its outer loops get hot too.
        call = f"for (again# = 0; again# < {9 if _sum_nest in shapes else 25}; again#++) {call}"
    settings = {"n": str(rng.randint(20, 60)), "k": at.pick("0", "1", "2"), "d": at.pick("2", "3", "5"),
                "low": at.pick("0", "1"), "far": "-1", "v": "2"}
    settings |= {name: _constant(at).strip("()") for name in SCALARS if at.chance(0.8)}
    given = [name for name in settings if at.chance(0.25)]
    start = "".join(f"{name} = {value}\n" for name, value in settings.items() if name not in given)
    main = fragment(
        f"function main#(    i, j) {{\n{INPUTS}{start}@"
        f"for (round# = 1; round# <= {ROUNDS}; round#++) {{\n@}}\n{USUAL_SPECIALS}\n}}\n",
        listing([_fill(at)]), _round(at, call),
    )
    _rename(helpers, everywhere, seed)
    _rename(kernel, within, seed)
    _rename(main, everywhere, seed)
    program = fragment(LIBRARY.replace(SUFFIX, f"_{seed}") + "@@@", helpers, kernel, main)
    assignments = {name: settings[name] for name in given} | {"input": "12"}
    options = fragment("".join(f"-v {name}_{seed}={value} " for name, value in assignments.items()))
    return Case(seed, Feature.UNSPECIFIED, rng.randint(30, 70), program, options, listing([]), listing([]),
                listing([]), mixes_nans=True, reference_library=paths.SPELLING_FUNCTIONS)
