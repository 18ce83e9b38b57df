"""Each limit of docs/limits.md: what is within it works, and what is past it is refused at little cost."""

from pathlib import Path

from trial import BOTH_ENGINES, GB, Awk

NESTING = 10000
CHAIN = 200000


def capped(jitawk: Path) -> Awk:
    return Awk(jitawk).capped(seconds=10, memory=GB)


def nested_programs(depth: int) -> list[str]:
    """Each prints 1."""
    return [f"function f(x) {{ return x }} BEGIN {{ a[1] = x = $1 = 1; {statement} }}" for statement in [
        "print " + "(" * depth + "x" + ")" * depth,
        "print " + "f(" * depth + "x" + ")" * depth,
        "print " + "a[" * depth + "x" + "]" * depth,
        "print " + "- - " * (depth // 2) + "x",
        "print " + "!!" * (depth // 2) + "x",
        "print " + "$" * depth + "x",
        "print " + "x ^ " * depth + "x",
        "print " + "y = " * depth + "x",
        "print " + "!x ? 0 : " * depth + "x",
        "{" * depth + "print x" + "}" * depth,
        "if (x) " * depth + "print x",
        "while (x) " * depth + "print x--",
    ]]


def test_nesting(jitawk: Path) -> None:
    awk = capped(jitawk)
    for program in nested_programs(NESTING - 10):
        awk.run_file(program, "--jit=never").prints("1\n")
    for program in nested_programs(NESTING * 100):
        awk.run_file(program).fails(f"more than {NESTING} levels")


def chained_programs(length: int) -> list[str]:
    """Each prints 1."""
    return [f"BEGIN {{ x = 1; {statement} }}" for statement in [
        "print x" + " * x" * length,
        "print x" + " && x" * length,
        "if (!x) ;" + " else if (!x) ;" * length + " else print x",
    ]]


def test_chains(jitawk: Path) -> None:
    awk = capped(jitawk)
    for program in chained_programs(CHAIN - 10):
        awk.run_file(program, "--jit=never").prints("1\n")
    for program in chained_programs(CHAIN * 2):
        awk.run_file(program).fails(f"more than {CHAIN} operators")


def test_program_file_size(jitawk: Path) -> None:
    capped(jitawk).run("-f", "/dev/zero").fails("File too large")


def check_regex(jitawk: Path, within: str, past: str, cause: str) -> None:
    awk = capped(jitawk)
    awk.run_file(f'BEGIN {{ print ("b" ~ /{within}|b/) }}').prints("1\n")
    awk.run_file(f'BEGIN {{ print "before"; print ("b" ~ /{past}/) }}').fails(cause)
    awk.run_file(f'BEGIN {{ print "before"; r = "{past}"; print ("b" ~ r) }}').fails(cause, "before\n")


def test_regex_nesting(jitawk: Path) -> None:
    check_regex(jitawk, "(" * 490 + "a" + ")" * 490, "(" * 100000 + "a" + ")" * 100000, "nested too deeply")


def test_regex_interval(jitawk: Path) -> None:
    for count in [32768, 10 ** 30]:
        check_regex(jitawk, "a{32767}", f"a{{{count}}}", "interval is too large")


def test_regex_size(jitawk: Path) -> None:
    check_regex(jitawk, "(a{1000}){1000}", "(((a{1000}){1000}){1000}){1000}", "regex is too large")


def test_field_index(jitawk: Path) -> None:
    awk = capped(jitawk)
    for engine in BOTH_ENGINES:
        awk.run(engine, 'BEGIN { $1000000 = "x"; print NF, length(), $1e18 $1e300 "." }').prints(
            "1000000 1000000 .\n")
        for statement in ["$50000001 = 1", "$(2 ^ 53) = 1", "$1e300++", "NF = 50000001", "NF = 1e300"]:
            awk.run(engine, f'BEGIN {{ print "before"; {statement} }}').fails("50000000", "before\n")


def test_field_width(jitawk: Path) -> None:
    awk = capped(jitawk)
    awk.run('BEGIN { FIELDWIDTHS = "1 2147483647"; $0 = "abc"; print $2 }').prints("bc\n")
    awk.run('BEGIN { FIELDWIDTHS = "1 2147483648" }').fails("FIELDWIDTHS")


def test_printf_width(jitawk: Path) -> None:
    awk = capped(jitawk)
    for engine in BOTH_ENGINES:
        awk.run(engine, 'BEGIN { print length(sprintf("%100000000d", 1)) }').prints("100000000\n")
        for arguments in ['"%2000000001d", 1', '"%*s", 1e300, 1', '"%*s", -3e9, 1', '"%.2000000001d", 1',
                          '"%99999999999999999999999c", 1']:
            awk.run(engine, f"BEGIN {{ printf {arguments} }}").fails("limit of 2000000000")


def test_printf_fraction(jitawk: Path) -> None:
    awk = capped(jitawk)
    awk.run('BEGIN { print length(sprintf("%.1000000f", 1 / 3)) }').prints("1000002\n")
    for statement in ['printf "%.1000001f", 1', 'printf "%.*e", 1e9, 1', 'CONVFMT = "%.1000001g"; x = .5 ""']:
        awk.run(f"BEGIN {{ {statement} }}").fails("limit of 1000000")


def test_strftime_growth(jitawk: Path) -> None:
    awk = capped(jitawk)
    awk.run('BEGIN { print length(strftime("%1000Y", 0)) }').prints("1000\n")
    awk.run('BEGIN { print strftime("%999999999Y", 0) }').fails("limit of 4096")
