"""Expressions of a wanted type, and the places that can be assigned."""

from dataclasses import dataclass
from functools import partial

import literals
from scope import MOST_STEPS, Array, Feature, Function, Keys, Production, Scope, Type, produce, require
from tree import EVERYTHING, Node, element_value, expression, fragment, reference_only, slots

RECORD, SIDE_FILE = "$", "side.txt"
MOST_SELF_CALLS, DEEPEST_RECURSION = 2, 3
ARITHMETIC_TYPES = (Type.INTEGER, Type.NUMBER, Type.MIXED)
FIELD_COUNT_UPDATES = ("NF > 0 ? NF-- : NF++", "NF < 8 ? ++NF : --NF", "NF += NF < 8", "NF %= 3")


def value(scope: Scope, depth: int, wanted: Type) -> Node:
    if depth <= 0 or scope.chance(0.15):
        return produce(scope, 0, LEAVES[wanted], lambda: literals.literal(scope, wanted))
    return produce(scope, depth - 1, BRANCHES[wanted], lambda: value(scope, 0, wanted))


def anything(scope: Scope, depth: int) -> Node:
    """Mostly of one of the types that the program's variables have."""
    return value(scope, depth, scope.pick(scope.variables).type)


def operand(scope: Scope, depth: int, usual: Type) -> Node:
    """For a context that converts, where any type is harmless."""
    return anything(scope, depth) if scope.chance(0.25) else value(scope, depth, usual)


def _term(scope: Scope, depth: int, wanted: Type) -> Node:
    """For arithmetic with a result of the wanted type: only whole operands are sure to give a whole one."""
    strict = wanted == Type.INTEGER and not scope.chance(scope.impurity)
    return value(scope, depth, wanted) if strict else operand(scope, depth, wanted)


def storable(scope: Scope, depth: int, wanted: Type) -> Node:
    """A value that can be stored in a loop without doubling in length each time round."""
    stored = value(scope, depth, Type.MIXED if scope.chance(scope.impurity) else wanted)
    return expression("substr(@, 1, 20)", stored) if stored.grows else stored


def condition(scope: Scope, depth: int) -> Node:
    return produce(scope, depth, CONDITIONS, lambda: anything(scope, depth))


def _within(scope: Scope, depth: int, low: int, radius: int) -> Node:
    """A computed whole number from low to low + 2 * radius."""
    return fragment(f"int(@) % {radius + 1} + {low + radius}", operand(scope, depth, Type.INTEGER))


# Places


@dataclass
class Place:
    node: Node
    type: Type
    resources: set[str]

    def read(self) -> Node:
        return expression("@", self.node).touching(reads=self.resources).growing(self.node.grows)


def subscript(scope: Scope, depth: int, keys: Keys) -> Node:
    """gawk is given a string: if CONVFMT turns 1.2 into "1", it makes a second element with that key."""
    return fragment("@" + reference_only(' ""'), _key(scope, depth, keys))


def _key(scope: Scope, depth: int, keys: Keys) -> Node:
    if scope.chance(scope.impurity):
        keys = scope.pick(Keys)
    match keys:
        case Keys.INTEGERS:
            return _within(scope, depth, -1, 2) if scope.chance(0.3) else value(scope, 0, Type.INTEGER)
        case Keys.PAIRS:
            halves = (_key(scope, 0, Keys.INTEGERS) for _ in range(2))
            return fragment("@, @", *scope.unordered(*halves))
        case Keys.WORDS:
            return storable(scope, depth, Type.STRING)
        case Keys.ANY:
            return storable(scope, depth, Type.MIXED)


def element(scope: Scope, depth: int, array: Array) -> Place:
    keys = [subscript(scope, depth, array.keys) for _ in range(1 + array.nested)]
    node = fragment(array.name + "[@]" * len(keys), *scope.unordered(*keys))
    return Place(node.touching(reads=array.shape), array.type, array.values)


def field(scope: Scope, depth: int) -> Place:
    if scope.chance(0.25):
        return Place(fragment("$(@)", _within(scope, depth, 1, 2)), Type.MIXED, {RECORD})
    name = scope.pick(("$0", "$1", "$1", "$2", "$2", "$3", "$5", "$NF"))
    return Place(fragment(name).touching(reads={RECORD}).growing(name in ("$0", "$NF")), Type.MIXED, {RECORD})


def place(scope: Scope, depth: int, *types: Type) -> Place:
    """Somewhere to store a value of one of the types."""
    if scope.chance(scope.impurity):
        types = tuple(Type)
    if scope.arrays and scope.chance(0.35):
        return element(scope, depth, scope.pick(array for array in scope.arrays if array.type in types))
    if scope.has(Feature.FIELDS) and Type.MIXED in types and scope.chance(0.2):
        return field(scope, depth)
    variable = scope.pick(v for v in scope.variables if v.writable and v.type in types)
    return Place(fragment(variable.name), variable.type, {variable.name})


def _variable(scope: Scope, _depth: int, wanted: Type) -> Node:
    name = scope.pick(variable for variable in scope.variables if wanted.holds(variable.type)).name
    return expression(name).touching(reads={name})


def _element(scope: Scope, depth: int, wanted: Type) -> Node:
    require(scope.chance(0.8))  # Subscripts hold elements, even at depth 0: this ends the chain.
    array = scope.pick(array for array in scope.arrays if wanted.holds(array.type))
    return expression(element_value("@"), element(scope, depth, array).node).touching(reads=array.values)


def _record_count(scope: Scope, _depth: int) -> Node:
    return expression(scope.pick(("NF", "NF", "NR", "FNR"))).touching(reads={RECORD})


# Assignments: bare, so that they can be statements too.


def _must_stay_text(scope: Scope, target: Place) -> bool:
    """In gawk a number in $0 is spelt with CONVFMT or OFMT, whichever last converted any copy of it."""
    formats_matter = scope.has(Feature.SPECIALS) and not scope.has(Feature.UNSPECIFIED)
    return formats_matter and str(target.node) in ("$0", "$NF")


def assignment(scope: Scope, depth: int, types: tuple[Type, ...] = tuple(Type)) -> Node:
    target = place(scope, depth - 1, *types)
    stored = storable(scope, depth, target.type)
    template = '@ = @ ""' if _must_stay_text(scope, target) else "@ = @"
    return fragment(template, *scope.unordered(target.node, stored)).touching(writes=target.resources)


def update(scope: Scope, depth: int, types: tuple[Type, ...] = ARITHMETIC_TYPES) -> Node:
    target = place(scope, depth - 1, *types)
    require(not _must_stay_text(scope, target))
    arithmetic = Type.INTEGER if target.type == Type.INTEGER else Type.NUMBER
    if scope.chance(0.35):
        node = fragment(scope.pick(("@++", "@++", "@--", "++@", "--@")), target.node)
    else:
        operator = scope.pick("+++--*%" if arithmetic == Type.INTEGER else "+++--*%/^")
        right = _right_operand(scope, depth, operator, arithmetic)
        scope.unordered(target.read(), right)
        node = fragment(f"@ {operator}= @", target.node, right)
    return node.touching(writes=target.resources)


def field_count_update(scope: Scope, depth: int) -> Node:
    if scope.chance(0.4):
        node = fragment("NF = @", _within(scope, depth, 0, 2))
    else:
        node = fragment(scope.pick(FIELD_COUNT_UPDATES))
    return node.touching(writes={RECORD})


def _parenthesised(node: Node) -> Node:
    return expression("(@)", node)


# Numbers


def _right_operand(scope: Scope, depth: int, operator: str, wanted: Type) -> Node:
    if operator == "^":
        return fragment(scope.pick("02223"))
    if operator not in "/%":
        return _term(scope, depth, wanted)
    if scope.chance(0.01):  # Sometimes zero: a fatal error must come at the same point in every engine.
        return fragment("@", _variable(scope, 0, wanted))
    if scope.chance(0.3):
        return fragment("(@)", _within(scope, depth, scope.pick((1, 1, -9)), 3))
    divisor = str(literals.literal(scope, wanted))
    return fragment("2" if divisor == "0" else divisor)


def _arithmetic(scope: Scope, depth: int, wanted: Type) -> Node:
    operator = scope.pick("++--**%%" if wanted == Type.INTEGER else "++--**%//^")
    left = _term(scope, depth, wanted)
    right = _right_operand(scope, depth, operator, wanted)
    return expression(f"(@ {operator} @)", *scope.unordered(left, right))


def _sign(scope: Scope, depth: int, wanted: Type) -> Node:
    return expression(scope.pick(("(-@)", "(-@)", "(+@)", "(@ * 0)")), _term(scope, depth, wanted))


def _truncation(scope: Scope, depth: int) -> Node:
    number = operand(scope, depth, Type.NUMBER)
    if scope.chance(0.5):
        return expression("int(@)", number)
    return expression("int(@ / @)", *scope.unordered(number, _right_operand(scope, depth, "/", Type.INTEGER)))


def _mathematics(scope: Scope, depth: int) -> Node:
    forms = ("sqrt(@ ^ 2)", "log(@ ^ 2 + 1)", "exp(@ % 5)", "sin(@)", "cos(@)", "atan2(@, -1)", "atan2(0, @)")
    return expression(scope.pick(forms), operand(scope, depth, Type.NUMBER))


def _bits(scope: Scope, depth: int) -> Node:
    operands = (_within(scope, depth, 0, 9) for _ in range(2))
    name = scope.pick(("and", "or", "xor", "lshift", "rshift"))
    return expression(f"{name}(@, @)", *scope.unordered(*operands))


# Conditions


def _comparison(scope: Scope, depth: int) -> Node:
    usual = scope.pick(scope.variables).type
    operands = scope.unordered(value(scope, depth, usual), operand(scope, depth - 1, usual))
    return expression(f"(@ {scope.pick(('<', '<=', '==', '!=', '>', '>='))} @)", *operands)


def _logic(scope: Scope, depth: int) -> Node:
    require(depth > 0)
    template = scope.pick(("(@ && @)", "(@ || @)", "(!@)"))
    return expression(template, *(condition(scope, depth - 1) for _ in range(template.count("@"))))


def _membership(scope: Scope, depth: int) -> Node:
    array = scope.pick(scope.arrays)
    key = subscript(scope, depth - 1, array.keys)
    return expression(f"((@) in {array.name})", key).touching(array.values, array.shape)


def _regex(scope: Scope) -> str:
    regex = scope.pick(literals.REGEXES + literals.EMPTY_MATCHING_REGEXES)
    return f'"{regex[1:-1]}"' if scope.chance(0.2) else regex


def _regex_test(scope: Scope, depth: int) -> Node:
    operator = scope.pick(("~", "!~"))
    return expression(f"(@ {operator} {_regex(scope)})", operand(scope, depth - 1, Type.STRING))


def _choice(scope: Scope, depth: int, wanted: Type) -> Node:
    yes, no = value(scope, depth, wanted), value(scope, depth, wanted)
    return expression("(@ ? @ : @)", condition(scope, depth), yes, no).growing(yes.grows or no.grows)


# Strings


def _concatenation(scope: Scope, depth: int) -> Node:
    parts = [operand(scope, depth, Type.STRING) for _ in range(scope.pick((2, 2, 3)))]
    return expression(f"({' '.join('@' * len(parts))})", *scope.unordered(*parts)).growing()


def substring_bounds(scope: Scope) -> list[Node]:
    bounds = [operand(scope, 0, scope.pick((Type.INTEGER, Type.NUMBER))) for _ in range(scope.pick((1, 2)))]
    if scope.has(Feature.EXTREMES) and not scope.has(Feature.UNSPECIFIED):
        bounds[0] = fragment("@ % 1e19", bounds[0])  # In gawk, a start of 2^64 or more wraps.
    return bounds


def _substring(scope: Scope, depth: int) -> Node:
    text, bounds = operand(scope, depth, Type.STRING), substring_bounds(scope)
    one_character = len(bounds) == 1 and scope.chance(0.6)
    template = "substr(@, @, 1)" if one_character else f"substr(@, {slots(len(bounds))})"
    return expression(template, *scope.unordered(text, *bounds)).growing(text.grows)


def _recased(scope: Scope, depth: int) -> Node:
    text = operand(scope, depth, Type.STRING)
    return expression(scope.pick(("toupper(@)", "tolower(@)", '(@ "")')), text).growing(text.grows)


def format_arguments(scope: Scope, depth: int, ending: str) -> Node:
    formats = literals.NUMBER_FORMATS + literals.STRING_FORMATS
    arguments = [anything(scope, depth) for _ in range(scope.pick((1, 1, 2, 3)))]
    first, second = ("|".join(scope.pick(formats) for _ in arguments) + ending for _ in range(2))
    if scope.chance(0.2):
        text = fragment(f'(@ ? "{first}" : "{second}")', condition(scope, 0))
    elif scope.chance(0.15):
        conversion, low = scope.pick((("%c", 65), ("%x", 0), ("%o", 0), ("%*d", 0)))
        arguments[:0] = [_within(scope, 0, low, 5) for _ in range(1 + conversion.count("*"))]
        text = fragment(f'"{conversion}|{first}"')
    else:
        text = fragment(f'"{first}"')
    return fragment(slots(1 + len(arguments)), *scope.unordered(text, *arguments))


def _formatted(scope: Scope, depth: int) -> Node:
    return expression("sprintf(@)", format_arguments(scope, depth, "")).growing()


def _gensub(scope: Scope, depth: int) -> Node:
    how = scope.pick(('"g"', "1", "2"))
    text = operand(scope, depth, Type.STRING)
    return expression(f'gensub({scope.pick(literals.REGEXES)}, "<&>", {how}, (@ ""))', text).growing()


def _measure(scope: Scope, depth: int) -> Node:
    text = operand(scope, depth, Type.STRING)
    if scope.chance(0.6):
        return expression("length(@)", text)
    return expression('index(@, substr(@ "a", 1, 2))', *scope.unordered(text, operand(scope, 0, Type.STRING)))


def _match(scope: Scope, depth: int) -> Node:
    template = scope.pick(("match(@, {})", "(match(@, {}) ? RSTART + RLENGTH : RLENGTH)"))
    text = operand(scope, depth, Type.STRING)
    regex = _regex(scope)
    require(regex[1:-1] != "$" or not scope.has(Feature.UNICODE))  # gawk gives its position in bytes.
    return expression(template.format(regex), text).touching(writes={"RSTART"})


def _perhaps_storing(scope: Scope, template: str, target: Place) -> Node:
    """gawk raises NF to reach a target field even when it then stores nothing, so the field must exist."""
    if RECORD in target.resources and not scope.has(Feature.UNSPECIFIED):
        require(str(target.node) in ("$0", "$1", "$2", "$NF"))
        template = f"(NF < 2 ? -1 : {template})"
    return expression(template, target.node).touching(writes=target.resources)


def substitution(scope: Scope, depth: int) -> Node:
    """sub() may lengthen its target a little; gsub() never does."""
    target = place(scope, depth - 1, Type.STRING, Type.MIXED)
    if scope.chance(0.5):
        call = f'sub({_regex(scope)}, "{scope.pick(("", "1", "[&]", "0."))}", @)'
    else:
        call = f'gsub({scope.pick(literals.REGEXES)}, "{scope.pick(("", "7", "&", " "))}", @)'
    node = _perhaps_storing(scope, call, target)
    is_element = any(array.values == target.resources for array in scope.arrays)
    return _after_self_assignment(scope, target, node) if is_element else node


def _after_self_assignment(scope: Scope, target: Place, node: Node) -> Node:
    """gawk makes a string of an element that was never assigned, even when nothing is substituted in it."""
    if scope.has(Feature.UNSPECIFIED):
        return node
    require(not target.node.writes)  # The subscripts are evaluated three times.
    before = reference_only(f"(((@ = {element_value('@')}) && 0) + ")
    return expression(before + "@" + reference_only(")"), target.node, target.node, node)


def split(scope: Scope, depth: int) -> Node:
    array = scope.pick(a for a in scope.arrays if not a.nested)
    require(array.type == Type.MIXED or scope.chance(scope.impurity))
    text = fragment("@", operand(scope, depth, Type.STRING))
    separator = f", {scope.pick(literals.SEPARATORS)}" if scope.chance(0.7) else ""
    return expression(f"split(@, {array.name}{separator})", text).touching(writes=array.values | array.shape)


def getline(scope: Scope, depth: int) -> Node:
    source, writes = scope.pick(((f' < "{SIDE_FILE}"', SIDE_FILE), ("", EVERYTHING)))
    if scope.chance(0.3):
        return expression(f"(getline{source})").touching(writes={writes, RECORD})
    target = place(scope, depth - 1, Type.MIXED)
    scope.unordered(target.node, fragment("").touching(writes={SIDE_FILE}))
    require(bool(source) or not target.node.children())
    return _perhaps_storing(scope, f"(getline @{source})", target).touching(writes={writes})


# Arrays and calls


def _array_length(scope: Scope, _depth: int) -> Node:
    array = scope.pick(scope.arrays)
    # The test comes first because gawk takes the length of a name not yet used to be that of a scalar.
    template = "((1 in {0}) ? length({0}[1]) : -1)" if array.nested else '(("none" in {0}) + length({0}))'
    return expression(template.format(array.name)).touching(array.values, array.shape)


def call(scope: Scope, depth: int, wanted: Type = Type.MIXED) -> Node:
    function = scope.pick(f for f in scope.functions if wanted.holds(f.result))
    require(scope.may_next or not function.leaves_record)
    require(not scope.quiet or not function.writes)
    arguments = _arguments(scope, depth, function)
    if function is scope.function:
        require(scope.repeats == 1 and scope.body.self_calls < MOST_SELF_CALLS)
        scope.body.self_calls += 1
        arguments.insert(0, fragment("depth - 1"))
    else:
        require(scope.repeats * function.steps <= MOST_STEPS)
        scope.body.steps += scope.repeats * function.steps
        if function.recursive:
            arguments.insert(0, fragment(str(scope.rng.randint(1, DEEPEST_RECURSION))))
    node = expression(f"{function.name}({slots(len(arguments))})", *scope.unordered(*arguments))
    return node.touching(function.reads, function.writes)


def _arguments(scope: Scope, depth: int, function: Function) -> list[Node]:
    arguments = []
    for parameter in function.parameters:
        if scope.chance(0.05):
            break
        if isinstance(parameter, Array):
            arguments.append(_array_argument(scope, parameter))
        else:
            wanted = scope.pick(Type) if parameter.type == Type.MIXED else parameter.type
            arguments.append(storable(scope, depth, wanted))
    return arguments


def _array_argument(scope: Scope, parameter: Array) -> Node:
    flat = [array for array in scope.arrays if not array.nested]
    alike = [array for array in flat if array.type == parameter.type]
    array = scope.pick(alike if alike and scope.chance(0.8) else flat)
    return fragment(array.name).touching(writes=array.values | array.shape)


def _leaves(wanted: Type) -> list[Production]:
    return [
        (3, Feature.NONE, lambda scope, _: literals.literal(scope, wanted)),
        (7, Feature.NONE, partial(_variable, wanted=wanted)),
        (2, Feature.ARRAYS, partial(_element, wanted=wanted)),
        (5 * (wanted == Type.MIXED), Feature.FIELDS, lambda scope, _: field(scope, 0).read()),
        (1 * wanted.holds(Type.INTEGER), Feature.FIELDS, _record_count),
    ]


def _of_any_type(wanted: Type) -> list[Production]:
    targets = tuple(filter(wanted.holds, Type))
    return [
        (2, Feature.NONE, partial(_choice, wanted=wanted)),
        (5, Feature.NONE, partial(call, wanted=wanted)),
        (2, Feature.ARRAYS, partial(_element, wanted=wanted)),
        (1, Feature.NONE, lambda scope, depth: _parenthesised(assignment(scope, depth, targets))),
    ]


def _of_a_number(wanted: Type) -> list[Production]:
    return [
        (10, Feature.NONE, partial(_arithmetic, wanted=wanted)),
        (2, Feature.NONE, partial(_sign, wanted=wanted)),
        (2, Feature.NONE, lambda scope, depth: _parenthesised(update(scope, depth, (wanted, Type.MIXED)))),
        (1, Feature.FIELDS, lambda scope, depth: expression("(+@)", field(scope, depth).read())),
    ]


CONDITIONS: list[Production] = [
    (8, Feature.NONE, _comparison),
    (3, Feature.NONE, _logic),
    (2, Feature.NONE, anything),
    (2, Feature.ARRAYS, _membership),
    (1, Feature.STRINGS, _regex_test),
]
LEAVES = {wanted: _leaves(wanted) for wanted in Type}
BRANCHES: dict[Type, list[Production]] = {
    Type.INTEGER: [
        *_of_any_type(Type.INTEGER),
        *_of_a_number(Type.INTEGER),
        (2, Feature.NONE, _truncation),
        (2, Feature.NONE, _comparison),
        (1, Feature.NONE, _logic),
        (0.5, Feature.EXTENSIONS, _bits),
        (2, Feature.STRINGS, _measure),
        (1, Feature.STRINGS, _match),
        (1, Feature.STRINGS, substitution),
        (1, Feature.STRINGS | Feature.ARRAYS, split),
        (1, Feature.ARRAYS, _array_length),
        (0.5, Feature.FIELDS, lambda scope, depth: _parenthesised(field_count_update(scope, depth))),
        (1, Feature.GETLINE, getline),
    ],
    Type.NUMBER: [
        *_of_any_type(Type.NUMBER),
        *_of_a_number(Type.NUMBER),
        (2, Feature.NONE, _mathematics),
        (3, Feature.NONE, lambda scope, depth: value(scope, depth + 1, Type.INTEGER)),
        (1, Feature.UNSPECIFIED, lambda _scope, _depth: expression("rand()")),
    ],
    Type.STRING: [
        *_of_any_type(Type.STRING),
        (6, Feature.NONE, _concatenation),
        (5, Feature.NONE, _substring),
        (2, Feature.NONE, _recased),
        (2, Feature.NONE, _formatted),
        (1, Feature.EXTENSIONS, _gensub),
    ],
    Type.MIXED: [
        *_of_any_type(Type.MIXED),
        (3, Feature.FIELDS, lambda scope, depth: field(scope, depth).read()),
        (4, Feature.NONE, lambda scope, depth: value(scope, depth + 1, Type.NUMBER)),
        (4, Feature.NONE, lambda scope, depth: value(scope, depth + 1, Type.STRING)),
    ],
}
