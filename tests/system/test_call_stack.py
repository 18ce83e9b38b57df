"""The calls that a fatal error lists must be the same however the program is run."""

import os
import re
import signal
import subprocess
from pathlib import Path

from trial import BOTH_ENGINES, HAS_LLVM, TIMEOUT, Awk, Ending, expect, expect_in, output

# The JIT's forms of a function: quick, full, and full but leaving by a side exit on the way to the error.
JIT_SETTINGS = [
    {"JITAWK_SWITCH_AT": "3", "JITAWK_EFFORT": "quick"},
    {"JITAWK_SWITCH_AT": "3"},
    {"JITAWK_SWITCH_AT": "30"},
    {"JITAWK_SWITCH_AT": "30", "JITAWK_FAIL_CHECKS_AT": "9"},
]


def endings(jitawk: Path, program: str, stdin: str = "") -> list[Ending]:
    Path("p.awk").write_text(program)
    found = [Awk(jitawk).run(engine, "-f", "p.awk", input=stdin) for engine in BOTH_ENGINES]
    if HAS_LLVM:
        found += [Awk(jitawk).setting(**settings).run("-f", "p.awk", input=stdin)
                  for settings in JIT_SETTINGS]
        output(jitawk, "--compile=p", "-f", "p.awk")
        found.append(Awk(Path("p").resolve()).run(input=stdin))
    return found


def check(jitawk: Path, program: str, lines: str, stdin: str = "") -> None:
    """`lines` has the error's line and then each call's, with `*` and a count where one is folded."""
    for ending in endings(jitawk, program, stdin):
        places = re.findall(
            r"(?m)^jitawk: p.awk:(\d+):\d+: (?:error|note: called from here(?:, (\d+) times)?)",
            ending.stderr)
        found = " ".join(f"{line}*{count}" if count else line for line, count in places)
        assert (ending.status, found) == (2, lines), f"expected {lines!r}, found {found!r} of {ending}"


def test_inlined_calls(jitawk: Path) -> None:
    program = """function variance(n) { return 1 / (n - 1) }
                 function t_value(n) { return variance(n + 5) + \\
                                              variance(n) }
                 BEGIN { for (i = 40; i > 0; i--) sum += t_value(i) }"""
    check(jitawk, program, "1 3 4")


def test_an_error_after_a_side_exit_from_inlined_code(jitawk: Path) -> None:
    program = """function refuse(n) { return toupper(n) tolower(n) $(-n) }
                 function inner(n) { return n == 90 ? refuse(n) : n }
                 function outer(n) { return inner(n) + 1 }
                 BEGIN { for (i = 1; i < 100; i++) sum += outer(i) }"""
    check(jitawk, program, "1 2 3 4")


def test_recursion_is_folded(jitawk: Path) -> None:
    program = """function even(n, d) { return n ? odd(n - 1, d) : \\
                                                  1 / d }
                 function odd(n, d) { return even(n - 1, d) + 1 }
                 { sum += even($1, $2) }"""
    check(jitawk, program, "2 3*500 1*500 4", stdin="10 1\n" * 40 + "1000 0\n")


def test_calls_by_name_and_by_a_sort(jitawk: Path) -> None:
    program = """function order(i, a, j, b) { return (a - b) / scale }
                 function arrange(list) { return asort(list, sorted, "order") }
                 function apply(name, list) { return @name(list) }
                 BEGIN { split("3 1 2", list)
                         for (scale = 40; scale >= 0; scale--) apply("arrange", list) }"""
    check(jitawk, program, "1 2 3 5")


def test_sections_and_calls_that_have_returned_are_not_listed(jitawk: Path) -> None:
    check(jitawk, "function f(x) { return 1 / x }\n{ n += f($1) }\nENDFILE { print 1 / (n - n) }",
          "3", "1\n" * 40)
    check(jitawk, "function f(x) { if (x == 40) next }\nfunction g(x) { f(x) }\nBEGIN { while (1) g(++i) }",
          "1")


def test_long_chains_are_cut_short(jitawk: Path) -> None:
    chain = "".join(f"function f{i}(x) {{ return f{i + 1}(x) }}\n" for i in range(40))
    stderr = Awk(jitawk).run(chain + "function f40(x) { return 1 / x } BEGIN { f0(0) }").stderr
    expect(stderr.count("called from here"), 24)
    expect_in(stderr, "the calls before those are not shown")
    deep = "function f(n) { return n ? f(n - 1) : 1 / n } BEGIN { f(50001) }"
    for engine in BOTH_ENGINES:
        expect_in(Awk(jitawk).run(engine, deep).stderr, "called from here, 50000 times", "are not shown")


def test_profile_is_printed_after_a_signal(jitawk: Path) -> None:
    program = 'function spin(x) { while (1) x = sin(x) + 1 } BEGIN { print "go"; fflush(); spin(1) }'
    for number, engine in zip([signal.SIGINT, signal.SIGTERM], BOTH_ENGINES):
        awk = subprocess.Popen([jitawk, "--profile", engine, program], stdout=subprocess.PIPE,
                               stderr=subprocess.PIPE, text=True,
                               preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
        assert awk.stdout and awk.stdout.readline() == "go\n"
        os.kill(awk.pid, number)
        expect_in(awk.communicate(timeout=TIMEOUT)[1], "jitawk: profile of ")
        expect(awk.returncode, -number)
