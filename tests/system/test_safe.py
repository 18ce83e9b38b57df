"""Under -safe a program can write no file, run no command and see nothing of its own environment."""

import itertools
import os
from pathlib import Path

from trial import BOTH_ENGINES, Awk, needs_llvm

REFUSAL = "-safe does not allow"

ROUTES = [
    'print 1 > "made"',
    'printf "" >> "made"',
    'print 1 > name',
    'print 1 > ARGV[1]',
    'PROCINFO["NONFATAL"] = 1; print 1 > "made"',
    'print 1 > "/dev/fd/" descriptor',
    'print 1 >> "/proc/self/fd/" descriptor',
    'getline line < "data"; print 1 > "data"',
    'system("touch made")',
    'print 1 | "touch made"',
    '"touch made" | getline',
    '("touch " name) | getline line',
    'print 1 |& "touch made"',
    '"touch made" |& getline',
    'PROCINFO["touch made", "pty"] = 1; print 1 |& "touch made"',
    'f = "system"; @f("touch made")',
    'f = "awk::system"; @f("touch made")',
    'f = "touch"; @f()',
    'a[1]; a[2]; asort(a, b, "touch")',
    'a[1]; a[2]; PROCINFO["sorted_in"] = "touch"; for (i in a);',
]


def check_nothing_changed() -> None:
    assert os.listdir() == ["data"] and Path("data").read_text() == "line\n"


def test_routes_to_files_and_commands(jitawk: Path) -> None:
    Path("data").write_text("line\n")
    with open("data", "a") as inherited:
        flags = ["-safe", "-v", "name=made", "-v", f"descriptor={inherited.fileno()}"]
        for engine, route in itertools.product(BOTH_ENGINES, ROUTES):
            program = f'function touch(i, v, j, w) {{ system("touch made") }} BEGIN {{ print 0; {route} }}'
            ending = Awk(jitawk).run(engine, *flags, program, "made", pass_fds=[inherited.fileno()])
            ending.fails(REFUSAL, "0\n")
            check_nothing_changed()


def test_editing_in_place(jitawk: Path) -> None:
    Path("data").write_text("line\n")
    for arguments in [["-safe", "-i", "inplace", "{}"], ["-i", "inplace", "-safe", "{}"],
                      ["-safe", '@include "inplace"\n{}']]:
        Awk(jitawk).run(*arguments, "data").fails(REFUSAL)
        check_nothing_changed()


def test_environment_is_hidden(jitawk: Path) -> None:
    awk = Awk(jitawk).setting(SECRET="value")
    program = """function size(a) { return length(a) }
                 BEGIN { print size(ENVIRON), ("SECRET" in ENVIRON), length(SYMTAB["ENVIRON"]) }"""
    for engine in BOTH_ENGINES:
        awk.run(engine, "-safe", program).prints("0 0 0\n")
    program = '/SECRET/ { found = 1 } END { print found + 0 }'
    awk.run(program, "/proc/self/environ").prints("1\n")
    awk.run("-safe", program, "/proc/self/environ").prints("0\n")


def test_environment_still_sets_the_zone(jitawk: Path) -> None:
    Awk(jitawk).setting(TZ="XYZ-3").run("-safe", 'BEGIN { print strftime("%H %Z", 0) }').prints("03 XYZ\n")


@needs_llvm
def test_compiled_executable(jitawk: Path) -> None:
    program = 'BEGIN { print length(ENVIRON); system("touch made") }'
    Awk(jitawk).run("--compile=open", program).prints("")
    Awk(Path("open").resolve()).run("-safe").fails(REFUSAL, "0\n")
    Awk(jitawk).run("-safe", "--compile=locked", program).prints("")
    Awk(Path("locked").resolve()).run().fails(REFUSAL, "0\n")
    assert not Path("made").exists()


@needs_llvm
def test_compiled_executable_hides_the_environment(jitawk: Path) -> None:
    Awk(jitawk).run("--compile=search", "/SECRET/ { found = 1 } END { print found + 0 }").prints("")
    search = Awk(Path("search").resolve()).setting(SECRET="value")
    search.run("/proc/self/environ").prints("1\n")
    search.run("-safe", "/proc/self/environ").prints("0\n")
