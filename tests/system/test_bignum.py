"""-M where it meets the system: its libraries, its limit on size, memory and threads."""

from pathlib import Path

from trial import BOTH_ENGINES, GB, Awk, expect_in, skip_under_sanitizer


def test_a_number_past_the_limit_is_refused_at_once(jitawk: Path) -> None:
    awk = Awk(jitawk).capped(seconds=5, memory=GB)
    for statement in ("x = 2 ^ 2 ^ 40", "x = (10 ^ 30) ^ 10 ^ 9", "x = lshift(1, 2 ^ 70)", "PREC = 2 ^ 40"):
        for engine in BOTH_ENGINES:
            awk.run("-M", engine, f"BEGIN {{ {statement} }}").fails("past the limit of 2147483648")
    within = "BEGIN { print 1 ^ 2 ^ 40, 0 ^ 2 ^ 40, 2 ^ 2 ^ 24 % 1000; if (0) print 2 ^ 2 ^ 40 }"
    awk.run("-M", within).prints("1 0 536\n")


@skip_under_sanitizer("it caps address space")
def test_a_lack_of_memory_inside_the_libraries_is_reported(jitawk: Path) -> None:
    awk = Awk(jitawk).capped(seconds=5, memory=GB // 8)
    for statement in ("print 3 ^ 10 ^ 9", "PREC = 4 * 10 ^ 8; print sqrt(2)"):
        awk.run("-M", "--jit=never", f"BEGIN {{ {statement} }}").fails("out of memory")


def test_a_missing_library_is_named(jitawk: Path) -> None:
    for library in ("libgmp.so.10", "libmpfr.so.6"):
        Path(library).write_text("not a library")
        awk = Awk(jitawk).setting(LD_LIBRARY_PATH=str(Path.cwd()))
        awk.run("-M", "BEGIN { print 1 }").fails(f"-M needs the library {library}")
        awk.run("BEGIN { print 1 }").prints("1\n")
        Path(library).unlink()


def test_a_long_chain_is_lowered_in_linear_time(jitawk: Path) -> None:
    program = "BEGIN { x = 2 ^ 60; print 1" + " % x" * 100000 + " }"
    Awk(jitawk).capped(seconds=10, memory=GB).run_file(program, "-M", "--jit=never").prints("1\n")


def test_explain_gives_the_true_reasons(jitawk: Path) -> None:
    expect_in(Awk(jitawk).run("-M", "--explain", "{ total += $1 }").stdout, "one thread: the numbers of -M")
    loop = "BEGIN { for (i = 0; i < 99; i++) x = x * 3 + 1; print x }"
    expect_in(Awk(jitawk).run("-M", "--explain", loop).stdout, "it computes with the numbers of -M")
