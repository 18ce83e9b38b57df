"""Whole test cases: a program, its command line and its input, all decided by one seed."""

import random
from dataclasses import dataclass, replace

import expressions
import literals
import statements
from scope import Array, Body, Feature, Function, Keys, Scope, Type, Variable
from statements import COUNTERS, LIMIT, MOST_LIMIT
from tree import EVERYTHING, Node, fragment, listing, render, statement

PROGRAM_FILE, REFERENCE_FILE, INPUT_FILE = "program.awk", "reference.awk", "input.txt"
STATEMENT_DEPTH = 2
MOST_RECORDS = 10  # The input may be read twice.
LIKELIHOODS = {
    Feature.STRINGS: 0.5,
    Feature.ARRAYS: 0.6,
    Feature.FIELDS: 0.35,
    Feature.GETLINE: 0.12,
    Feature.SPECIALS: 0.25,
    Feature.EXTREMES: 0.35,
    Feature.UNICODE: 0.1,
    Feature.EXTENSIONS: 0.35,
    Feature.UNSPECIFIED: 0.15,
}
QUIET_FEATURES = Feature.EXTREMES | Feature.UNICODE | Feature.EXTENSIONS | Feature.UNSPECIFIED
LOOP_VARIABLES = tuple(Variable(name, Type.INTEGER, writable=False) for name in COUNTERS)


@dataclass
class Case:
    seed: int
    features: Feature
    switch_at: int
    program: Node
    options: Node
    operands: Node
    records: Node
    side_records: Node
    mixes_nans: bool = False  # The sum or product of two NaNs may have the sign of either.
    reference_library: str = ""  # If there is one, the reference's copy is for jitawk too.

    def trees(self) -> tuple[Node, ...]:
        return self.program, self.options, self.operands, self.records, self.side_records

    def files(self) -> dict[str, str]:
        return {
            PROGRAM_FILE: render(self.program, for_reference=False),
            REFERENCE_FILE: render(self.program, for_reference=True) + self.reference_library,
            INPUT_FILE: str(self.records),
            expressions.SIDE_FILE: str(self.side_records),
        }

    def arguments(self, for_reference: bool) -> list[str]:
        program = REFERENCE_FILE if for_reference else PROGRAM_FILE
        return [*str(self.options).split(), "-f", program, *str(self.operands).split()]

    @property
    def locale(self) -> str:
        return "C.UTF-8" if Feature.UNICODE in self.features else "C"


def joined(cases: list[Case]) -> Case:
    """One case that runs them all in turn. They must have no input, and no name in common."""
    program, options = listing(case.program for case in cases), listing(case.options for case in cases)
    return replace(cases[0], program=program, options=options)


def generate(seed: int, without: Feature = Feature.NONE) -> Case:
    rng = random.Random(seed)
    features = Feature.NONE
    for feature, likelihood in LIKELIHOODS.items():
        if rng.random() < likelihood and feature not in without:
            features |= feature
    scope = _with_globals(Scope(rng, features, impurity=rng.choice((0, 0, 0, 0.03, 0.15))))
    items = []
    for number in range(rng.choice((0, 1, 1, 2, 3))):
        function, definition = _function(scope, f"f{number}")
        scope = replace(scope, functions=(*scope.functions, function))
        items.append(definition)
    records = listing(fragment(literals.record(scope)) for _ in range(rng.randint(1, MOST_RECORDS // 2)))
    items += _rules(replace(scope, variables=scope.variables + LOOP_VARIABLES, counters=COUNTERS))
    return Case(
        seed, features, switch_at=int(30 ** rng.random()), program=listing(items), options=_options(scope),
        operands=_operands(scope), records=records,
        side_records=listing(fragment(literals.record(scope)) for _ in range(3 * scope.has(Feature.GETLINE))),
    )


def _type(scope: Scope) -> Type:
    types = [Type.INTEGER] * 3 + [Type.NUMBER] * 2 + [Type.STRING] * 4 * scope.has(Feature.STRINGS)
    from_outside = scope.features & (Feature.FIELDS | Feature.GETLINE | Feature.STRINGS)
    return scope.pick(types + [Type.MIXED] * (2 if from_outside or scope.impurity else 0))


def _variables(scope: Scope, prefix: str, count: int) -> list[Variable]:
    types = (_type(scope) for _ in range(count))
    return [Variable(f"{prefix}{kind.value}{number}", kind) for number, kind in enumerate(types)]


def _arrays(scope: Scope, prefix: str, count: int) -> list[Array]:
    types = (_type(scope) for _ in range(count if scope.has(Feature.ARRAYS) else 0))
    keys = (Keys.INTEGERS, Keys.INTEGERS, *Keys)
    return [Array(f"{prefix}{kind.value}{n}".upper(), kind, scope.pick(keys)) for n, kind in enumerate(types)]


def _with_globals(scope: Scope) -> Scope:
    arrays = _arrays(scope, "", scope.rng.randint(1, 3))
    if arrays and scope.has(Feature.EXTENSIONS) and scope.chance(0.6):
        arrays[0] = replace(arrays[0], nested=True)
    variables = _variables(scope, "", scope.rng.randint(2, 6))
    return replace(scope, variables=tuple(variables), arrays=tuple(arrays))


def _initialisers(scope: Scope, variables: list[Variable]) -> Node:
    """All, most or few of the variables start with a value: the rest test definite assignment."""
    share = scope.pick((1, 1, 0.7, 0.3))
    return listing(
        statement(f"{variable.name} = @", literals.literal(scope, variable.type))
        for variable in variables
        if scope.chance(share)
    )


def _function(outer: Scope, name: str) -> tuple[Function, Node]:
    """A function calls only earlier ones, and itself with a smaller depth."""
    if outer.chance(0.4):
        constants = tuple(replace(variable, writable=False) for variable in outer.variables)
        features = outer.features & QUIET_FEATURES
        outer = replace(outer, quiet=True, features=features, variables=constants, arrays=())
    scalars, local_scalars = _variables(outer, "p", outer.rng.randint(1, 2)), _variables(outer, "l", 2)
    if outer.chance(0.3):
        scalars[0] = Variable("pv0", Type.MIXED)
    arrays = _arrays(outer, "p", outer.pick((0, 1, 1, 2)))
    local_arrays = _arrays(outer, "l", outer.pick((0, 0, 1)))
    aliases = frozenset(array.name for array in (*outer.arrays, *arrays))
    arrays = [replace(array, aliases=aliases) for array in arrays]
    function = Function(
        name, _type(outer), [*arrays, *scalars], recursive=outer.chance(0.35),
        leaves_record=not outer.quiet and outer.chance(0.25),
        reads={variable.name for variable in outer.variables}, writes=set() if outer.quiet else {EVERYTHING},
    )
    scope = replace(
        outer, function=function, body=Body(), counters=COUNTERS, may_next=function.leaves_record,
        variables=(*outer.variables, *scalars, *scalars, *local_scalars, *LOOP_VARIABLES),
        arrays=(*outer.arrays, *arrays, *arrays, *local_arrays),
        functions=outer.functions + (function,) * 3 * function.recursive,
    )
    body = _function_body(scope, function, local_scalars)
    local_names = [each.name for each in local_scalars] + [each.name for each in local_arrays] + [*COUNTERS]
    parameters = ["depth"] * function.recursive + [parameter.name for parameter in function.parameters]
    own = {*local_names, *parameters}
    function.reads, function.writes = body.reads - own, body.writes - own
    calls = sum(scope.body.self_calls**level for level in range(expressions.DEEPEST_RECURSION))
    function.steps = (1 + scope.body.steps) * calls
    header = f"function {name}({', '.join(parameters)},    {', '.join(local_names)}, key, inner)"
    return function, fragment(header + " {\n@}\n", body)


def _function_body(scope: Scope, function: Function, local_scalars: list[Variable]) -> Node:
    base_case = f"if (depth <= 0) return {literals.literal(scope, function.result)}\n" * function.recursive
    start, middle = _initialisers(scope, local_scalars), statements.block(scope, STATEMENT_DEPTH - 1)
    if function.leaves_record:
        middle = listing([*middle.children(), statements.jump(scope, 0)])
    result = statement("return @", expressions.storable(scope, statements.EXPRESSION_DEPTH, function.result))
    return fragment(base_case + "@@@", start, middle, listing([] if scope.chance(0.1) else [result]))


def _rules(scope: Scope) -> list[Node]:
    variables = [variable for variable in scope.variables if variable.writable]
    needs_records = scope.has(Feature.FIELDS) or any(function.leaves_record for function in scope.functions)
    has_main = needs_records or scope.chance(0.25)
    seeding = "srand(1)\n" * scope.has(Feature.UNSPECIFIED)
    begin = statements.block(scope, STATEMENT_DEPTH, 2 if has_main else 6)
    initialisers = _initialisers(scope, variables)
    rules = [fragment(f"BEGIN {{\n{seeding}@@@}}\n", initialisers, begin, _uses(scope, 0.7))]
    if has_main:
        main = replace(scope, may_next=True, repeats=MOST_RECORDS)
        rules += [_main_rule(main) for _ in range(scope.pick((1, 2)))]
    end = [statements.block(scope, 1, 2)] if scope.chance(0.3) else []
    end += [statements.probe(scope, variable.name) for variable in variables if scope.chance(0.85)]
    end += [statements.dump(array) for array in scope.arrays]
    last = "END" if has_main or scope.chance(0.5) else "BEGIN"
    return [*rules, fragment(last + " {\n@}\n", listing(end))]


def _main_rule(scope: Scope) -> Node:
    pattern = scope.pick(("", "", "", "@ ", "@ ", "@, @ "))
    tests = [expressions.condition(replace(scope, may_next=False), 1) for _ in range(pattern.count("@"))]
    return fragment(pattern + "{\n@@}\n", *tests, statements.block(scope, STATEMENT_DEPTH), _uses(scope, 0.4))


def _uses(scope: Scope, share: float) -> Node:
    return listing(statements.use(scope, function) for function in scope.functions if scope.chance(share))


def _assignments(scope: Scope) -> list[str]:
    """Values from the command line, which make a numeric string of a variable of any type."""
    count = scope.pick((0, 0, 0, 0, 1, 2))
    return [f"{scope.pick(scope.variables).name}={literals.datum(scope)}" for _ in range(count)]


def _options(scope: Scope) -> Node:
    limit = f"{LIMIT}={scope.rng.randint(2, MOST_LIMIT)}"
    return listing(fragment(f"-v {assignment} ") for assignment in (limit, *_assignments(scope)))


def _operands(scope: Scope) -> Node:
    operands = [INPUT_FILE] * scope.pick((1, 1, 2)) + _assignments(scope)
    scope.rng.shuffle(operands)
    return listing(fragment(operand + " ") for operand in operands)
