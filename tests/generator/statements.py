"""Statements. Every loop has a counter of its own, which its body may read but not assign."""

from dataclasses import replace

import expressions
import literals
from expressions import RECORD, SIDE_FILE, anything, condition, storable
from scope import MOST_STEPS, Array, Feature, Function, Maker, Production, Scope, Type, produce, require
from tree import EVERYTHING, Node, element_value, expression, fragment, listing, slots, statement

EXPRESSION_DEPTH = 2
DEPTHS = (0, 1, 1, 2, 2, 3)
OUTPUT = "stdout"
UNORDERED_MARK = "~"  # Begins the lines whose order is that of for-in.
LIMIT = "limit"  # A global that comes from -v and is at most MOST_LIMIT.
MOST_LIMIT = 6
COUNTERS = ("i", "j")

# {c} is the counter and {n} the number of trips.
LOOPS = (
    "for ({c} = 0; {c} < {n}; {c}++) {{\n@}}",
    "for ({c} = 1; {c} <= {n}; {c}++) {{\n@}}",
    "for ({c} = {n}; {c} > 0; --{c}) {{\n@}}",
    "for ({c} = -2; {c} < 2 * {n} - 2; {c} += 2) {{\n@}}",
    "for ({c} = 0; {c} < {n} / 2; {c} += 0.5) {{\n@}}",
    "{c} = {n}\nwhile ({c}-- > 0) {{\n@}}",
    "{c} = 0\ndo {{\n@}} while (++{c} < {n})",
    "{c} = 0\nwhile (1) {{\nif (++{c} > {n}) break\n@}}",
)
EXTREME_LOOPS = (
    "for ({c} = 9007199254740992 - {n}; {c} < 9007199254740992; {c}++) {{\n@}}",
    "for ({c} = 2147483646; {c} < 2147483646 + {n}; {c}++) {{\n@}}",
)
CASE_LABELS = ("case 0", "case 1", "case 2", 'case "a"', 'case ""', "case /1/", "default")
# Each shows something that a plain print hides: being unset, being a numeric string, the sign of zero.
PROBES = (
    '({0} == 0) ({0} == "")', "({0} < 10) (!{0})", "atan2({0}, -1)", 'sprintf("%.17g", {0})', '"<" {0} ">"',
)


def block(scope: Scope, depth: int, longest: int = 3) -> Node:
    return listing(_statement(scope, depth) for _ in range(scope.rng.randint(1, longest)))


def _statement(scope: Scope, depth: int) -> Node:
    scope.body.steps += scope.repeats
    productions = SIMPLE + COMPOUND if depth > 0 else SIMPLE
    return produce(scope, depth - 1, productions, lambda: statement("@", anything(scope, 0)))


def _alone(make: Maker) -> Maker:
    return lambda scope, _: statement("@", make(scope, scope.pick(DEPTHS)))


# Output


def probe(scope: Scope, name: str) -> Node:
    views = (view.format(name) for view in scope.rng.sample(PROBES, scope.pick((0, 1, 1, 2))))
    return statement(f'print {", ".join((name, *views))}').touching({name}, {OUTPUT})


def dump(array: Array) -> Node:
    name = array.name
    if array.nested:
        text = f'for (key in {name}) for (inner in {name}[key]) print "{UNORDERED_MARK}", key, inner, '
        text += element_value(f"{name}[key][inner]")
    else:
        value = element_value(f"{name}[key]")
        text = f'for (key in {name}) print "{UNORDERED_MARK}", key, {value}, ({value} < 10)'
    return statement(text).touching(array.values, {OUTPUT, *array.shape})


def _output(scope: Scope, _depth: int) -> Node:
    require(not scope.quiet)
    if scope.chance(0.3):
        return probe(scope, scope.pick(scope.variables).name)
    if scope.chance(0.25):
        return statement("printf @", expressions.format_arguments(scope, 1, "\\n")).touching(writes={OUTPUT})
    values = [anything(scope, EXPRESSION_DEPTH) for _ in range(scope.pick((1, 1, 2)))]
    return statement(f"print {slots(len(values))}", *scope.unordered(*values)).touching(writes={OUTPUT})


def _print_record(_scope: Scope, _depth: int) -> Node:
    return statement("print").touching({RECORD}, {OUTPUT})


def use(scope: Scope, function: Function) -> Node:
    """Shows the result of a call, so that few functions go unused."""
    only = replace(scope, functions=(function,))
    return produce(only, 1, [(1, Feature.NONE, _print_call)], lambda: statement(""))


def _print_call(scope: Scope, depth: int) -> Node:
    return statement("print @", expressions.call(scope, depth))


# Strings and special variables


def _append(scope: Scope, _depth: int) -> Node:
    name = scope.pick(v for v in scope.variables if v.writable and v.type in (Type.STRING, Type.MIXED)).name
    tail = fragment("substr(@, 1, 3)", anything(scope, 1))
    if scope.chance(0.5):
        tail = fragment(scope.pick((str(literals.literal(scope, Type.MIXED)), *COUNTERS)))
    scope.unordered(expression(name).touching(reads={name}), tail)
    return statement(f"{name} = {name} @", tail).touching({name}, {name})


def _narrow(scope: Scope, _depth: int) -> Node:
    name = scope.pick(v for v in scope.variables if v.writable and v.type in (Type.STRING, Type.MIXED)).name
    bounds = [fragment("2")] if scope.chance(0.4) else expressions.substring_bounds(scope)
    scope.unordered(expression(name).touching(reads={name}), *bounds)
    return statement(f"{name} = substr({name}, {slots(len(bounds))})", *bounds).touching({name}, {name})


def _lengthening_gsub(scope: Scope, _depth: int) -> Node:
    name = scope.pick(v for v in scope.variables if v.writable and v.type in (Type.STRING, Type.MIXED)).name
    regex = scope.pick(literals.REGEXES + literals.EMPTY_MATCHING_REGEXES)
    text = f'if (length({name}) < 20) gsub({regex}, "{scope.pick(("&&", "-", "<&>"))}", {name})'
    return statement(text).touching(writes={name})


def _set_special(scope: Scope, _depth: int) -> Node:
    name = scope.pick(("CONVFMT", *literals.SPECIAL_VALUES))
    text = f"{name} = {scope.pick(literals.SPECIAL_VALUES[name])}"
    if name == "CONVFMT" and scope.has(Feature.FIELDS) and not scope.has(Feature.UNSPECIFIED):
        text = f"length($0); {text}"  # When $0 is rebuilt, and so with which CONVFMT, is unspecified.
    return statement(text).touching(writes={EVERYTHING})


def _rewind(_scope: Scope, _depth: int) -> Node:
    return statement(f'close("{SIDE_FILE}")').touching(writes={SIDE_FILE})


# Arrays


def _delete(scope: Scope, _depth: int) -> Node:
    array = scope.pick(scope.arrays)
    require(not array.nested or scope.function is None)  # A parameter may be one of its subarrays.
    if scope.chance(0.25):
        node = statement(f"delete {array.name}")
    else:
        node = statement(f"delete {array.name}[@]", expressions.subscript(scope, 1, array.keys))
    return node.touching(writes=array.values | array.shape)


def _pass_subarray(scope: Scope, _depth: int) -> Node:
    require(scope.function is None)
    array = scope.pick(array for array in scope.arrays if array.nested)
    subarray = replace(array, name=f"{array.name}[1]", nested=False, aliases=frozenset({array.name}))
    call = expressions.call(replace(scope, arrays=(subarray,)), 0)
    return statement(f"{subarray.name}[0] = @\n@", literals.literal(scope, array.type), call)


def _walk(scope: Scope, _depth: int) -> Node:
    """A for-in loop whose effect is the same in any order."""
    array = scope.pick(scope.arrays)
    if array.nested or scope.chance(0.2):
        return dump(array)
    name, value = array.name, element_value(f"{array.name}[key]")
    copy = scope.pick(a for a in scope.arrays if not a.nested and a.type.holds(array.type))
    total = scope.pick(v for v in scope.variables if v.writable and v.type.holds(Type.INTEGER)).name
    # No bare key is compared: in gawk, whether it then counts as a number depends on how the array is stored.
    term = scope.pick(("length(key)", "int(key) % 7", '(key "" < 2)', f"({value} > 1)"))
    text = scope.pick((
        f"{total} = 0\nfor (key in {name}) {total} += {term}",
        f"for (key in {name}) {copy.name}[key] = {value}",
        f"for (key in {name}) if ({term}) delete {name}[key]",
        f"for (key in {name}) {name}[key]" + (f' = {value} ""' if array.type == Type.STRING else "++"),
    ))
    return statement(text).touching(writes={total, *array.values, *array.shape, *copy.values, *copy.shape})


def _walk_in_order(scope: Scope, depth: int) -> Node:
    array = scope.pick(scope.arrays)
    key = scope.pick(v for v in scope.variables if v.writable and v.type in (Type.STRING, Type.MIXED)).name
    counter, inner = _loop_scope(scope, MOST_LIMIT)
    header = f"{counter} = 0\nfor ({key} in {array.name}) {{\nif (++{counter} > {MOST_LIMIT}) break\n"
    return statement(header + "@}", block(inner, depth))


# Control


def _if(scope: Scope, depth: int) -> Node:
    test, then = condition(scope, 1), block(scope, depth, 2)
    if scope.chance(0.6):
        return statement("if (@) {\n@}", test, then)
    return statement("if (@) {\n@} else {\n@}", test, then, block(scope, depth, 2))


def _loop_scope(scope: Scope, trips: int) -> tuple[str, Scope]:
    repeats = scope.repeats * trips
    require(bool(scope.counters) and repeats <= MOST_STEPS // 8)
    inner = replace(scope, counters=scope.counters[1:], repeats=repeats, may_break=True, may_continue=True)
    return scope.counters[0], inner


def _loop(scope: Scope, depth: int) -> Node:
    trips = scope.pick((0, 2, 3, 3, 4, 5, MOST_LIMIT, 12, 70))
    counter, inner = _loop_scope(scope, max(trips, 2))
    form = scope.pick(LOOPS + EXTREME_LOOPS if scope.has(Feature.EXTREMES) else LOOPS)
    bound = LIMIT if trips == MOST_LIMIT else trips
    return statement(form.format(c=counter, n=bound), block(inner, depth))


def _switch(scope: Scope, depth: int) -> Node:
    inner = replace(scope, may_break=True)
    arms = (
        fragment(f"{label}:\n@" + scope.pick(("", "break\n")), block(inner, depth, 1))
        for label in scope.rng.sample(CASE_LABELS, 3)
    )
    return statement("switch (@) {\n@}", anything(scope, 1), listing(arms))


def jump(scope: Scope, _depth: int) -> Node:
    jumps = [fragment("break")] * 3 * scope.may_break + [fragment("continue")] * 3 * scope.may_continue
    if scope.function:
        result = storable(scope, 1, scope.function.result)
        jumps += [fragment("return") if scope.chance(scope.impurity) else fragment("return @", result)] * 3
    if scope.may_next:
        jumps += [fragment("next" if scope.chance(0.8) else "nextfile").touching(writes={EVERYTHING})] * 3
    if not scope.quiet and scope.chance(0.4 if scope.function else 0.1):
        jumps.append(fragment(scope.pick(("exit", "exit 3"))).touching(writes={EVERYTHING}))
    return statement("if (@) @", condition(scope, 1), scope.pick(jumps))


SIMPLE: list[Production] = [
    (10, Feature.NONE, _alone(expressions.assignment)),
    (8, Feature.NONE, _alone(expressions.update)),
    (3, Feature.NONE, _alone(expressions.call)),
    (7, Feature.NONE, _output),
    (4, Feature.NONE, jump),
    (3, Feature.STRINGS, _append),
    (1.5, Feature.STRINGS, _narrow),
    (1, Feature.STRINGS, _alone(expressions.substitution)),
    (0.5, Feature.STRINGS, _lengthening_gsub),
    (2, Feature.ARRAYS, _alone(expressions.split)),
    (2, Feature.ARRAYS, _delete),
    (2, Feature.ARRAYS, _walk),
    (2, Feature.ARRAYS | Feature.EXTENSIONS, _pass_subarray),
    (1, Feature.FIELDS, _alone(expressions.field_count_update)),
    (2, Feature.FIELDS, _print_record),
    (4, Feature.GETLINE, _alone(expressions.getline)),
    (0.5, Feature.GETLINE, _rewind),
    (7, Feature.SPECIALS, _set_special),
]
COMPOUND: list[Production] = [
    (7, Feature.NONE, _if),
    (11, Feature.NONE, _loop),
    (1.5, Feature.EXTENSIONS, _switch),
    (3, Feature.ARRAYS | Feature.UNSPECIFIED, _walk_in_order),
]
