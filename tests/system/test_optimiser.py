"""What each pass of the optimiser does, what is shown of it, and the tables that it relies on."""

import re
from dataclasses import dataclass
from pathlib import Path

from trial import ROOT, Awk, attempt, expect, expect_in, needs_llvm, output

# A loop with this many turns is compiled once its profile shows that it is long enough for every pass.
SWITCH_AT = "40"
TURNS = "for (i = 0; i < 60; i++)"
FILL = "".join(f"a[{i}] = " for i in range(69, -1, -1)) + "2;"


@dataclass(frozen=True)
class Example:
    """A function's body, and how its last graph shows the pass's work: by what it adds or removes."""

    body: str
    adds: str = ""
    removes: str = ""
    effort: str = "full"


# Matches from a loop's header to the rest of a pattern, which must then lie in the loop.
IN_LOOP = r"\nloop\.\d+:(?:(?!\nloop\.end)[\s\S])*"

EXAMPLES = {
    "prune": Example(f"{TURNS} if (sin(i) > 2) s = s toupper(i); print s", removes="toupper"),
    "inline": Example(f"{TURNS} s += twice(i); print s", removes="call twice"),
    "globals": Example(f"{TURNS} total += sin(i); print total", removes=IN_LOOP + "(load|store) @total"),
    "fold": Example(f"{TURNS} s += sin(i) ^ 2; print s", removes="power", effort="quick"),
    "unbox": Example(f't = sin(1) > 2 ? "s" : 30; {TURNS} if (t) s++; print s', removes="value_is_true"),
    "numeric_input": Example(f'split("1.5 2 3.0", a); {TURNS} s += (a[i % 3 + 1] < a[2]) * a[1]; print s',
                             removes="less_values|value_to_number"),
    "cse": Example(f"{TURNS} s += sin(i) * sin(i); print s", removes=r"= sin [\s\S]*= sin "),
    "narrow": Example(f"s = 1; {TURNS} s = s * (s + i) % 1009 + int(sin(i) + 1); print s", adds="remainder"),
    "subarrays": Example(f"a[1][0] = 1; {TURNS} a[1][i] = i; print length(a[1])", adds="find_subarray"),
    "ownership": Example(f't = toupper("abc"); {TURNS} s += size(t); print s, t',
                         removes=IN_LOOP + "release_"),
    "licm": Example(f"t = cos(1); {TURNS} s += i * sin(t); print s", removes=IN_LOOP + "= sin "),
    "induction": Example("t = int(60 * cos(0)); for (i = t - 60; i < t; i++) a[i + 1] = i; print length(a)",
                         adds=f"within .*{2 ** 44}"),
    "strings": Example(f'a["k"] = 1; a["t"] = "ab"; {TURNS} s += index(a["t"], i); print s',
                       adds="is_string"),
    "characters": Example('t = sprintf("%70s", ""); for (i = 1; i < 60; i++)'
                          ' a[substr(t, i, 1)]++; print a[" "]', adds="byte_at"),
    "preallocate": Example(f"{TURNS} a[i] = i; print length(a)", adds="preallocate_zeroes"),
    "divisions": Example(f"t = cos(1); {TURNS} s += i / t; print s", adds="divide_nonzero"),
    "predication": Example(f"{FILL} {TURNS} s += a[i]; print s", adds="implies"),
    "unroll_and_jam": Example(f"{FILL} {TURNS} {{ s = 0; for (t = 0; t < 9; t++) s += a[i + t]; b[i] = s }}"
                              " print b[9]", adds="jammed"),
    "windows": Example(f"a[0] = a[1] = a[2] = 1; {TURNS} s += a[i % 3]; print s", removes="get_number"),
    "lookups": Example(f'{TURNS} {{ t = "k" i % 3; if (i > a[t]) a[t] = i }} print a["k1"]',
                       removes="set_number_"),
    "scalar_replacement": Example(f"a[0] = 0; {TURNS} a[0] += i; print a[0]", removes=IN_LOOP + "load_value"),
    "vectorise": Example(f"{TURNS} a[i] += i; print a[59]", adds="vector loop"),
    "hotness": Example(f"{TURNS} s += i; print s", adds="= hotness", effort="quick"),
    "exits": Example(f"a[0] = 1; {TURNS} {{ s = a[0]; a[i % 1] = s }} print s",
                     removes=r"\n    (%\d+) = snapshot (?![\s\S]*(else|exit) \1\n)"),  # that nothing uses
}


def program_of(*names: str) -> str:
    helpers = "function twice(x) { return 2 * x }\nfunction size(x) { return length(x) }\n"
    return helpers + "".join(
        f"function {name}(a, i, s, t) {{ {EXAMPLES[name].body} }}\nBEGIN {{ {name}() }}\n" for name in names)


def test_every_pass_has_an_example(jitawk: Path) -> None:
    passes = (ROOT / "codegen/opt/passes/passes.def").read_text()
    unmatched = set(EXAMPLES) ^ set(re.findall(r"(?m)^PASS\((\w+),", passes))
    assert not unmatched, f"passes.def and EXAMPLES must both have, or both lack: {unmatched}"


@needs_llvm
def test_each_pass_does_its_job(jitawk: Path) -> None:
    for name, example in EXAMPLES.items():
        awk = Awk(jitawk).setting(JITAWK_SWITCH_AT=SWITCH_AT, JITAWK_EFFORT=example.effort)
        for off in ("", name):
            ending = awk.setting(JITAWK_PASSES_OFF=off, JITAWK_DUMP_GRAPHS="1").run(program_of(name))
            graphs = re.findall(rf"(?ms)^loop {name}\+.*?^$", ending.stderr)
            assert ending.status == 0 and graphs, ending
            found = re.search(example.adds or example.removes, graphs[-1]) is not None
            assert found == (bool(example.adds) != bool(off)), f"{name}, with {off!r} off:\n{graphs[-1]}"


@needs_llvm
def test_any_pass_can_be_left_out(jitawk: Path) -> None:
    program = program_of(*EXAMPLES)
    expected = output(jitawk, "--jit=never", program)
    for name, example in EXAMPLES.items():
        awk = Awk(jitawk).setting(JITAWK_PASSES_OFF=name, JITAWK_EFFORT=example.effort)
        awk.setting(JITAWK_SWITCH_AT=SWITCH_AT).run(program).prints(expected)
        awk.run("--jit=always", program).prints(expected)


# With many helpers and a fractional subscript that a loop does not change, this meets a fault in LLVM.
CROWDED = """BEGIN { main() }
function kernel(A, B, C, z, low, far, j) {
    for (i = low; i < 4; i++) {
      B[(1 + 1) * n + i] = x + 5
      for (j = 1; j < n; j++) {
        A[i * n + 0] -= (B[i * n + j] + B[k * n + j]) / d
        if (j == A[(i + 1) * n + int(j * i / 2)]) C[i * n + j + k] *= C[i * n + j] * A[(i + 1) * n]
        else { y = B[i * n + j]; B[i * n + j] = A[i * n + i * B[i * n + j + 1]]
               A[i * n + i * B[i * n + j + 1]] = y } } }
    C[1 * n + i + k] = 8
    print typeof(j), j, sprintf("%.17g", j), atan2(j, -1) < 0 }
function main(   i, j) { d = 2; low = 1
    for (j = -1; j < 7; j++) for (i = 0; i <= n + 2; i++) {
      if (i % 11 != 7) B[j * n + i] = i * 37 % 23; C[j * n + i] = i * 37 % 23 }
    for (round = 1; round <= 5; round++) {
      if (round > 1) kernel(A, B, C, z, low, far); else kernel(B, C, A, z, low, far)
      if (round == 5) print typeof(y) != "array", length(A), length(B) } }"""


@needs_llvm
def test_a_conversion_far_from_its_operand(jitawk: Path) -> None:
    arguments = ("-v", "n=39", "-v", "k=1", "-v", "y=-1", "-v", "z=5", CROWDED)
    expected = output(jitawk, "--jit=never", *arguments)
    Awk(jitawk).setting(JITAWK_SWITCH_AT="35").run(*arguments).prints(expected)


# What is shown


ELIMINATION = """function eliminate(m, n,   i, j, k, factor) {
    for (k = 0; k < n; k++) for (i = k + 1; i < n; i++) {
        factor = m[i, k] / m[k, k]
        for (j = k; j < n; j++) m[i, j] -= factor * m[k, j]
    }
}
{ m[$1 + 0, $2 + 0] = $3 + 0 } END { eliminate(m, $1 + 1); print m[$1 + 0, $2 + 0] }"""

STENCIL = """function smooth(from, to, n,   i) {
    for (i = 2; i < n; i++) to[i] = (from[i - 1] + from[i] + from[i + 1]) / 3
}
{ u[NR] = $1 + 0 } END { smooth(u, v, NR); print v[2] }"""


@needs_llvm
def test_vector_instructions(jitawk: Path) -> None:
    for program, operations in ((ELIMINATION, ("fmul", "fsub")), (STENCIL, ("fadd", "fdiv"))):
        code = output(jitawk, "--emit-llvm", program)
        for operation in operations:
            assert re.search(rf"= {operation} <(vscale x )?\d+ x double>", code), (operation, program)


@needs_llvm
def test_a_sum_keeps_its_order(jitawk: Path) -> None:
    program = "{ a[NR] = $1 + 0 } END { for (i = 1; i <= NR; i++) s += a[i]; print s }"
    code = output(jitawk, "--emit-llvm", program)
    assert "fadd double" in code and not re.search(r"fadd (fast|reassoc|<)|vector\.reduce\.fadd", code)


@needs_llvm
def test_dump_shows_the_graphs(jitawk: Path) -> None:
    expect_in(output(jitawk, "--dump=opt", STENCIL), "function smooth\n", "vector loop")


def test_explain_judges_inner_loops(jitawk: Path) -> None:
    plain = r"plain\s+not vector, because "
    verdicts = {
        "a[i] = 2 * b[i]": "vector",
        "s += a[i]": plain + r"each turn needs the result of the last.* \(at 3:",
        "a[i] += a[i - 1]": plain + r"one turn uses an element that.* \(at 3:",
        "a[i] += b[i + i]": plain + r"a subscript does not move in step.* \(at 3:",
        "if (b[i] > 0) a[i]++": plain + r".* \(at 3:",
        "s = s i": r"general\s+not plain, because it works on strings \(at 3:",
    }
    for body, verdict in verdicts.items():
        program = f"{{ a[NR] = b[NR] = $1 + 0 }} END {{\nfor (i = 2; i <= NR; i++)\n{body}\nprint s }}"
        found = output(jitawk, "--explain", program).partition("inner loops\n")[2]
        assert re.search(rf"(?m)^ +loop at 2:1: {verdict}", found), f"{body}: {found}"


@needs_llvm
def test_profile_keeps_the_places_of_exits_in_a_column(jitawk: Path) -> None:
    program = """BEGIN { for (i = 0; i < 9000; i++) { s += (i + half) % 7
                     if (i == 3000) half = 0.5
                     if (i > 6000) n++ } }"""
    ending = attempt(jitawk, "--profile", "-vhalf=0", program, environment={"JITAWK_SWITCH_AT": "20"})
    rows = re.findall(r"(?m)^( +\d+ times  (.*?) +)\d+:\d+", ending.stderr)
    assert len({len(failure) for _, failure in rows}) > 1, ending
    assert len({len(before_place) for before_place, _ in rows}) == 1, ending


@needs_llvm
def test_profile_shows_compiled_time_and_exits(jitawk: Path) -> None:
    program = """BEGIN { for (i = 0; i < 3000000; i++) { s += sin(i)
                     if (i > 100) n += length(toupper(i % 10) "") == 2 }
                 print n }"""
    ending = attempt(jitawk, "--profile", program, environment={"JITAWK_SWITCH_AT": "20"})
    expect((ending.status, ending.stdout), (0, "0\n"))
    share = re.search(r"(?m)^([\d.]+)% of the time was in compiled code", ending.stderr)
    assert share and 0 < float(share[1]) <= 100, ending
    assert re.search(r"exits that recurred\n +\d+ times +a branch went a new way +2:", ending.stderr), ending


@needs_llvm
def test_an_indirect_call_with_one_target_is_inlined(jitawk: Path) -> None:
    """Then the target changes: to a function with more parameters, to one with fewer, and to a built-in."""
    program = """function square(x) { return x * x }
                 function shifted(x, unset) { return x + unset + 1 }
                 function one() { return 1 }
                 function sum(f,    i, s) { for (i = 1; i <= 100; i++) s += @f(i); return s }
                 BEGIN { print sum("square"), sum("shifted"), sum("one"), sum("int") }"""
    ending = Awk(jitawk).setting(JITAWK_SWITCH_AT="50", JITAWK_DUMP_GRAPHS="1").run(program)
    expect((ending.status, ending.stdout), (0, "338350 5150 100 5050\n"))
    first = re.findall(r"(?ms)^loop sum.*?^$", ending.stderr)[0]
    assert "multiply" in first and not re.search(r"\bcall(_named)? |push_argument", first), first


# The table of operations


def test_the_audit_notices_a_false_row(jitawk: Path) -> None:
    """The language tests run under the audit as the engine `audit`."""
    audit = Awk(jitawk.with_name("jitawk-audit"))
    lies = {
        "rand": ("x = rand()", "changed RANDOM"),
        "match": ('match("ab", /b/)', "changed MATCH"),
        "get_number_integer": ("x = a[1] + 1", "changed SHAPE"),
        "increase": ("a[1] = 1; a[1]++", "changed ELEMENTS"),
        "set_field": ("$2 = 1", "changed RECORD"),
        "set_special": ('OFS = "-"', "changed SPECIALS"),
        "divide": ("x = 1 / a[1]", "reported: "),
    }
    for operation, (body, deed) in lies.items():
        arguments = ("--jit=never", f"BEGIN {{ {body} }}")
        assert "false effects" not in audit.run(*arguments).stderr
        ending = audit.setting(JITAWK_AUDIT_AS_PURE=operation).run(*arguments)
        assert ending.status == 70 and f"false effects: `{operation}` {deed}" in ending.stderr, ending
