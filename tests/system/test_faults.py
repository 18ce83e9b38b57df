"""A fault ends in a message that names its cause, status 2 and earlier output flushed: never in a signal."""

import itertools
import os
import re
import resource
from pathlib import Path

from trial import (BOTH_ENGINES, EAGER_ENGINE, HAS_LLVM, MB, ROOT, Awk, Ending, needs_llvm,
                   skip_under_sanitizer)

FULL = "No space left on device"
ROWS = 'fig,3\n"pear, ripe",40\nfig,500\n'
PRELOADS = "its runtime must come before any preloaded library"


def test_full_standard_output(jitawk: Path) -> None:
    programs = [
        'BEGIN { print "seen only by the last flush" }',
        'BEGIN { printf "x"; exit 0 }',
        'BEGIN { while (1) print "without end" }',
        'BEGIN { print "x"; fflush(); print "after" > "/dev/stderr" }',
        'BEGIN { print "x"; system("true") }',
        'BEGIN { print "x" > "/dev/stdout"; close("/dev/stdout") }',
    ]
    with open("/dev/full", "w") as full:
        for engine, program in itertools.product(BOTH_ENGINES, programs):
            ending = Awk(jitawk).run(engine, program, stdout=full)
            ending.fails(FULL)
            assert "\nafter" not in "\n" + ending.stderr, ending


def test_full_standard_output_in_reports(jitawk: Path) -> None:
    with open("/dev/full", "w") as full:
        for option in ["--help", "--version", "--explain", "--dump=ast", "--dump=types", "--dump=ir",
                       *(["--emit-llvm", "--emit-asm"] if HAS_LLVM else [])]:
            Awk(jitawk).run(option, "{ n += $1 } END { print n }", stdout=full).fails(FULL)


def test_full_file(jitawk: Path) -> None:
    statements = [
        'print "seen only by the last flush" > "/dev/full"',
        'while (1) printf "%s", "without end" >> "/dev/full"',
        'print "x" > "/dev/full"; close("/dev/full"); print "after"',
        'print "x" > "/dev/full"; fflush("/dev/full"); print "after"',
        'print "x" > "/dev/full"; "true" | getline; print "after"',
    ]
    for engine, statement in itertools.product(BOTH_ENGINES, statements):
        ending = Awk(jitawk).run(engine, f'BEGIN {{ print "before"; print "kept" > "log"; {statement} }}')
        ending.fails(f'"/dev/full": {FULL}', "before\n")
        assert Path("log").read_text() == "kept\n", ending


def test_full_standard_error(jitawk: Path) -> None:
    with open("/dev/full", "w") as full:
        ending = Awk(jitawk).run('BEGIN { print "before"; print "x" > "/dev/stderr" }', stderr=full)
    assert (ending.status, ending.stdout) == (2, "before\n"), ending


def test_closed_standard_output(jitawk: Path) -> None:
    program = 'BEGIN { print "kept" > "log"; print "lost" }'
    Awk(jitawk).run(program, preexec_fn=lambda: os.close(1)).fails("Bad file descriptor")
    assert Path("log").read_text() == "kept\n"


def test_file_size_limit(jitawk: Path) -> None:
    awk = Awk(jitawk).limited(resource.RLIMIT_FSIZE, MB)
    awk.run('BEGIN { print "before"; while (1) print "more" > "log" }').fails("File too large", "before\n")

    Path("data").write_text("line\n")
    awk.run("-i", "inplace", "{ while (1) print }", "data").fails("File too large")
    assert Path("data").read_text() == "line\n" and sorted(os.listdir()) == ["data", "log"]


@skip_under_sanitizer(PRELOADS)
def test_failed_close(jitawk: Path) -> None:
    for rest in ["", 'close("log"); print "after"']:
        program = f'BEGIN {{ print "before"; print "x" > "log"; {rest} }}'
        Awk(jitawk).denied("close").run(program).fails('"log": Disk quota exceeded', "before\n")


def test_command_that_stops_reading(jitawk: Path) -> None:
    program = 'BEGIN { print "before"; while (1) print "more" | "true" }'
    Awk(jitawk).run(program).fails("Broken pipe", "before\n")


def test_unreadable_standard_input(jitawk: Path) -> None:
    with open("sink", "w") as sink:
        for engine in BOTH_ENGINES:
            program = 'BEGIN { print "before" } END { print "after" }'
            Awk(jitawk).run(engine, program, stdin=sink).fails("Bad file descriptor", "before\n")
        program = 'BEGIN { print (getline < "-"), ERRNO }'
        Awk(jitawk).run(program, stdin=sink).prints("-1 Bad file descriptor\n")


@skip_under_sanitizer(PRELOADS)
def test_read_that_fails_midway(jitawk: Path) -> None:
    Path("data").write_text("one\ntwo\ncut sh")
    awk = Awk(jitawk).denied("read")
    for flags in [["--jit=never"], [EAGER_ENGINE], ["--csv"], ["-v", r"RS=\n|;"]]:
        awk.run(*flags, '1; END { print "after" }', "data").fails("data: Input/output error", "one\ntwo\n")
    program = 'BEGIN { while ((status = (getline < "data")) > 0) print; print status, ERRNO }'
    awk.run(program).prints("one\ntwo\n-1 Input/output error\n")
    awk.run_file("BEGIN { print 1 }").fails("Input/output error")


def test_command_that_cannot_start(jitawk: Path) -> None:
    def run(statement: str) -> Ending:
        # No kernel passes an argument of this length.
        return Awk(jitawk).run(f'BEGIN {{ print "before"; command = sprintf("%9999999s", ""); {statement} }}')

    cause = "Argument list too long"
    run('print "x" | command').fails(cause, "before\n")
    run('print "x" |& command').fails(cause, "before\n")
    run("print (command | getline), ERRNO").prints(f"before\n-1 {cause}\n")
    run("print system(command)").warns_once(cause, "before\n-1\n")


def test_more_commands_than_descriptors(jitawk: Path) -> None:
    program = 'BEGIN { print "before"; for (i = 0; i < 100; i++) print i | "cat > /dev/null #" i }'
    Awk(jitawk).limited(resource.RLIMIT_NOFILE, 32).run(program).fails("Too many open files", "before\n")


def test_more_files_than_descriptors(jitawk: Path) -> None:
    files, rounds = 300, 4
    program = f"""BEGIN {{
        for (round = 0; round < {rounds}; round++) {{
            for (i = 0; i < {files}; i++) print round, i > ("part" i)
            system("true")
        }}
        for (round = 0; round < {rounds}; round++)
            for (i = 0; i < {files}; i++) right += (getline < ("part" i)) > 0 && $0 == round " " i
        print right
    }}"""
    for engine in [*BOTH_ENGINES, "--jit=auto"]:
        Awk(jitawk).limited(resource.RLIMIT_NOFILE, 24).run(engine, program).prints(f"{files * rounds}\n")
        for i in range(files):
            assert Path(f"part{i}").read_text() == "".join(f"{turn} {i}\n" for turn in range(rounds))


def fail_each_allocation(jitawk: Path, expected: str, *arguments: str) -> None:
    awk = Awk(jitawk.with_name("jitawk-test"))
    if "--jit=always" in arguments:  # a job that is abandoned cannot free what it had
        awk = awk.setting(JITAWK_CHECK="0")
    printed = ""
    for ordinal in itertools.count(1):
        Path("data").write_text("name,size\n" + ROWS)
        ending = awk.setting(JITAWK_FAIL_ALLOCATION=str(ordinal)).run(*arguments)
        if "interpreting instead" in ending.stderr:
            ending.warns_once("too little memory", expected)
            continue
        if ending.status == 0:
            break
        assert expected.startswith(ending.stdout), f"at allocation {ordinal}: {ending}"
        assert ending.stdout.startswith(printed), f"allocation {ordinal} lost output that an earlier one kept"
        printed = ending.stdout
        ending.fails("out of memory", printed)
        assert not list(Path().glob(".jitawk-*")), f"allocation {ordinal} left a temporary file"
        assert Path("data").read_text().endswith(ROWS), f"allocation {ordinal} lost data"
    ending.prints(expected)
    assert ordinal > 20, "the failures were not injected"
    assert printed, "no failure came with the output so far"


def test_no_test_setting_makes_jitawk_fail(jitawk: Path) -> None:
    names = re.findall(r"(?m)^TEST_SETTING\((\w+),", (ROOT / "runtime/base/testing.def").read_text())
    assert "FAIL_ALLOCATION" in names
    for value in ["", "0", "1", "-1", "word", "2147483647", "9" * 30]:
        awk = Awk(jitawk).setting(**{f"JITAWK_{name}": value for name in names})
        ending = awk.run("{ for (i = 1; i <= NF; i++) sum += $i } END { print sum }", input="1 2\n3\n")
        assert (ending.status, ending.stdout) == (0, "6\n"), ending


def test_each_allocation_in_arrays(jitawk: Path) -> None:
    program = """function fill(a, n) { while (n--) a[n * n * n] = a["k" n] = a[n, n] = n }
        BEGIN { fill(flat, 50); print length(flat); tree[1]["x"][2] = "leaf"; print tree[1]["x"][2]
                print split("c b a", words), asort(words), words[1]
                PROCINFO["sorted_in"] = "@val_str_desc"; for (i in words) printf "%s", words[i] }"""
    fail_each_allocation(jitawk, "150\nleaf\n3 3 a\ncba", "--jit=never", program)


def test_each_allocation_in_text(jitawk: Path) -> None:
    program = r"""NR == 2 { print gensub(/(f)(i|ig)/, "\\2\\1", "g"); $5 = toupper($1); print
                  print match($0, $2 "+ *(F)", groups), groups[1], length(sprintf("%5000.2f", NR))
                  print patsplit($0, words, /[a-z]+/), strftime("%Y", 0) }"""
    expected = "igf,3\nfig 3   FIG\n5 F 5000\n1 1970\n"
    fail_each_allocation(jitawk, expected, "--jit=never", "-F,", program, "data")


def test_each_allocation_in_streams(jitawk: Path) -> None:
    program = """{ print @"size" > "sizes" }
        END { close("sizes"); while (("sort -rn sizes" | getline size) > 0) print size
              getline first < "sizes"; print first, "a,b"; ENVIRON["X"] = 7; print system("exit $X") }"""
    flags = ["--jit=never", "--csv", "--header", "--output-csv"]
    fail_each_allocation(jitawk, '500\n40\n3\n3,"a,b"\n7\n', *flags, program, "data")


def test_each_allocation_in_editing(jitawk: Path) -> None:
    program = "NR > 1; END { print NR; seen[$0] }"
    fail_each_allocation(jitawk, "4\n", "--jit=never", "-i", "inplace", program, "data")


@needs_llvm
def test_each_allocation_in_compiling(jitawk: Path) -> None:
    fail_each_allocation(jitawk, "4\n", "--jit=always", "END { print NR; seen[$0] }", "data")


@skip_under_sanitizer("it cannot start under a cap on address space")
def test_memory_exhausted(jitawk: Path) -> None:
    statements = ['for (s = "x"; ; ) s = s s', 'for (;;) a[i++] = sprintf("%1000d", i)',
                  "for (;;) a[i++] = i", 'getline < "/dev/zero"']
    awk = Awk(jitawk).capped(seconds=30, memory=600 * MB)
    for engine, statement in itertools.product(["--jit=auto", EAGER_ENGINE], statements):
        awk.run(engine, f'BEGIN {{ print "before"; {statement} }}').fails("out of memory", "before\n")


def test_endless_recursion(jitawk: Path) -> None:
    programs = [
        "function f(n) { return f(n + 1) + 1 } BEGIN { print 1; f(0) }",
        "function f(n) { return g(n) } function g(n) { return f(n) } BEGIN { print 1; f(0) }",
        'function f(name) { return @name(name) } BEGIN { print 1; f("f") }',
        'function f(i, v, j, w, b) { return asort(a, b, "f") } BEGIN { print 1; a[1]; a[2]; f() }',
    ]
    awk = Awk(jitawk).capped(seconds=30, memory=400 * MB)
    for engine, program in itertools.product(BOTH_ENGINES, programs):
        awk.run(engine, program).fails("nested too deeply", "1\n")


@skip_under_sanitizer("it pads the interpreter's frames until a million do not fit")
def test_deep_recursion(jitawk: Path) -> None:
    program = """function depth(n, text, seen) { return n ? depth(n - 1, text, seen) + 1 : length(text) }
                 BEGIN { print depth(1000000, "") }"""
    for engine in [*BOTH_ENGINES, "--jit=auto"]:
        Awk(jitawk).run(engine, program).prints("1000000\n")
