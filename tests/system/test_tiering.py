"""--jit=auto with its real second thread. `./dev sanitize thread` runs these under ThreadSanitizer."""

import re
from pathlib import Path

from trial import Awk

# Each round is checked, and the rounds go on until the process has spent the clock ticks that it was given,
# so that the compiler has had time, however fast or busy the machine.
ROUNDS = """
function ticks(   line, stat) {
    getline line < "/proc/self/stat"; close("/proc/self/stat"); split(line, stat)
    return stat[14] + stat[15]
}
BEGIN { do if ((found = round()) != expected) exit 1; while (ticks() < allowed) }
END { print found }
"""

# In hundredths of a second. The first is nearly always enough.
ALLOWANCES = (50, 300, 2000)


def check_moves_over(jitawk: Path, functions: str, expected: str) -> None:
    awk = Awk(jitawk).setting(JITAWK_STATS="1")
    for allowed in ALLOWANCES:
        ending = awk.run("-v", f"expected={expected}", "-v", f"allowed={allowed}", functions + ROUNDS)
        compiled = re.fullmatch(r"jitawk: compiled (\d+) units in .*\n", ending.stderr)
        assert (ending.status, ending.stdout) == (0, expected + "\n") and compiled, ending
        if int(compiled[1]):
            return
    raise AssertionError(f"nothing was compiled: {ending}")


def test_numeric_loops(jitawk: Path) -> None:
    sieve = """function round(   i, j, composite, count) {
        for (i = 2; i < 10000; i++) if (!(i in composite)) for (j = i * i + 0 * count++; j < 10000; j += i)
            composite[j]
        return count
    }"""
    check_moves_over(jitawk, sieve, "1229")


def test_recursion(jitawk: Path) -> None:
    functions = """function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
                   function round() { return fib(20) }"""
    check_moves_over(jitawk, functions, "6765")


def test_strings_fields_and_regexes(jitawk: Path) -> None:
    words = """function round(   i, seen, total, word) {
        for (i = 0; i < 2000; i++) { $0 = "w" i % 50 " " i; if ($1 ~ /^w[1-4]?0$/) seen[toupper($1)] += NF }
        for (word in seen) total += seen[word]
        return length(seen) ":" total
    }"""
    check_moves_over(jitawk, words, "5:400")


def test_ending_while_the_compiler_works(jitawk: Path) -> None:
    """The loops end at every stage of loading and compiling, normally and by a fatal error."""
    awk = Awk(jitawk).setting(JITAWK_CHECK="0")
    for count in (3 ** power * 1000 for power in range(9)):
        loop = f"for (i = 0; i < {count}; i++) n++; print n"
        awk.run(f"BEGIN {{ {loop} }}").prints(f"{count}\n")
        awk.run(f"BEGIN {{ {loop}; print 1 / (n - i) }}").fails("division by zero", f"{count}\n")
