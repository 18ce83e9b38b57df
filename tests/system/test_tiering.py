"""--jit=auto with its real second thread. `./dev sanitize thread` runs these under ThreadSanitizer."""

import re
from collections.abc import Callable
from pathlib import Path

from trial import ROOT, Awk, needs_llvm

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


@needs_llvm
def test_numeric_loops(jitawk: Path) -> None:
    sieve = """function round(   i, j, composite, count) {
        for (i = 2; i < 10000; i++) if (!(i in composite)) for (j = i * i + 0 * count++; j < 10000; j += i)
            composite[j]
        return count
    }"""
    check_moves_over(jitawk, sieve, "1229")


@needs_llvm
def test_recursion(jitawk: Path) -> None:
    functions = """function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
                   function round() { return fib(20) }"""
    check_moves_over(jitawk, functions, "6765")


@needs_llvm
def test_strings_fields_and_regexes(jitawk: Path) -> None:
    words = """function round(   i, seen, total, word) {
        for (i = 0; i < 2000; i++) { $0 = "w" i % 50 " " i; if ($1 ~ /^w[1-4]?0$/) seen[toupper($1)] += NF }
        for (word in seen) total += seen[word]
        return length(seen) ":" total
    }"""
    check_moves_over(jitawk, words, "5:400")


@needs_llvm
def test_ending_while_the_compiler_works(jitawk: Path) -> None:
    """The loops end at every stage of loading and compiling, normally and by a fatal error."""
    awk = Awk(jitawk).setting(JITAWK_CHECK="0")
    for count in (3 ** power * 1000 for power in range(9)):
        loop = f"for (i = 0; i < {count}; i++) n++; print n"
        awk.run(f"BEGIN {{ {loop} }}").prints(f"{count}\n")
        awk.run(f"BEGIN {{ {loop}; print 1 / (n - i) }}").fails("division by zero", f"{count}\n")


def profile_until(jitawk: Path, program: str, is_enough: Callable[[list[str]], bool]) -> str:
    """Runs the rounds until the efforts at which `work` was compiled are enough, and returns the profile."""
    for allowed in ALLOWANCES:
        ending = Awk(jitawk).run("--profile", "-vexpected=1", f"-vallowed={allowed}", program + ROUNDS)
        assert (ending.status, ending.stdout) == (0, "1\n"), ending
        if is_enough(efforts_in(ending.stderr)):
            return ending.stderr
    raise AssertionError(f"too little was compiled: {ending}")


def efforts_in(profile: str) -> list[str]:
    compiled = profile.partition("compiling took")[2].partition("side exits")[0]
    return [quick or "full" for quick in re.findall(r" ms  (quick)? ?work ", compiled)]


@needs_llvm
def test_quick_code_is_replaced_by_full_code(jitawk: Path) -> None:
    """The function is too long to be given full effort at once."""
    terms = "".join(f"x = (x * {term} + n) % 1009; " for term in range(2, 130))
    program = f"""function work(n,   x) {{ {terms} return x }}
                  function round(   i, n) {{ while (i < 500) n += work(i++) < 1009; return n / 500 }}"""
    profile_until(jitawk, program, lambda efforts: efforts[:1] == ["quick"] and "full" in efforts)


def branching_program(phases: int) -> str:
    """Now and then `work` takes a branch that it never took before. It is too long to be inlined."""
    branches = "".join(f'if (phase == {phase}) x += length("" n "{phase}") > 0; ' for phase in range(phases))
    return f"""function work(n, phase,   x) {{ {"n = (n * 3 + 1) % 1009; " * 32} {branches} return x }}
               function round(   i, phase, sum) {{
                   phase = int(ticks() * {phases} / allowed) % {phases}
                   for (i = 0; i < 2000; i++) sum += work(i, phase)
                   return sum == 2000
               }}"""


@needs_llvm
def test_a_recurring_exit_causes_a_recompile(jitawk: Path) -> None:
    """Code is otherwise compiled again only with more effort."""
    profile = profile_until(jitawk, branching_program(3), lambda efforts: len(efforts) > len(set(efforts)))
    assert "a branch went a new way" in profile, profile


@needs_llvm
def test_recompiling_is_bounded(jitawk: Path) -> None:
    """The last compilation assumes nothing, so the branches that are still to come cause no more."""
    source = (ROOT / "codegen/engine/choice.c").read_text()
    most = int(re.findall(r"MOST_COMPILATIONS = (\d+)", source)[0]) + 1
    profile = profile_until(jitawk, branching_program(3 * most), lambda efforts: len(efforts) >= most)
    assert len(efforts_in(profile)) == most, profile
