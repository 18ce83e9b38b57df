"""What jitawk shows of its own work: types, generated code, profiles, progress and help."""

import os
import pty
import re
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from trial import ROOT, attempt, expect, expect_in, llvm_tool, needs_llvm, output, refusal

WORKLOADS = ROOT / "perf/workloads"


def types(jitawk: Path, *arguments: str) -> list[str]:
    return [line.strip() for line in output(jitawk, "--dump=types", *arguments).splitlines()]


def expect_types(jitawk: Path, arguments: list[str], **wanted: str) -> None:
    found = dict(line.split(": ") for line in types(jitawk, *arguments) if ": " in line)
    expect({name: found[name] for name in wanted}, wanted)


# Inference


def test_types_of_scalars(jitawk: Path) -> None:
    program = '{ i = NF; r = i / 2; s = $1 ""; n = $1 + 0; d = $1; b = i < r; l = length(s); m = -i }'
    expect_types(jitawk, [program], i="integer", r="number", s="string", n="number", d="dynamic",
                 b="integer", l="integer", m="number")  # -i may be -0


def test_counters_are_integers_but_products_are_not(jitawk: Path) -> None:
    expect_types(jitawk, ["BEGIN { p = 1; for (i = 1; i < 99; i++) p *= i }"], i="integer", p="number")


def test_unset_marks(jitawk: Path) -> None:
    program = 'BEGIN { set = 0 } { sum += $1; set += $1; n++; text = text $1 } END { print never }'
    expect_types(jitawk, [program], sum="number or unset", set="number", n="integer or unset",
                 text="string or unset", never="unset")


def test_types_of_arrays(jitawk: Path) -> None:
    program = """{ counts[$1]++; grid[NR, NF] = 0.5; names["k" NR] = $1 ""; split($0, parts)
                   tree[NR][1] = 2; seen[NR] }"""
    expect_types(jitawk, [program],
                 counts="array of numbers, by dynamic subscripts",
                 grid="array of numbers, by integer subscripts",
                 names="array of strings, by string subscripts",
                 parts="array of dynamic values",
                 tree="array of arrays, by integer subscripts",
                 seen="array without values, by integer subscripts")


def test_functions_are_specialised(jitawk: Path) -> None:
    expect(types(jitawk, 'function same(x) { return x } BEGIN { a = same(0.5); b = same("s") }'),
           ["globals", "a: number", "b: string",
            "function same", "x: number", "return: number",
            "function same", "x: string", "return: string"])


def test_types_from_the_command_line(jitawk: Path) -> None:
    program = "END { print n, word, late }"
    expect_types(jitawk, ["-v", "n=1000", "-v", "word=abc", program, "late=7"],
                 n="integer", word="dynamic", late="integer or unset")
    expect_types(jitawk, ["-v", "n=abc", "BEGIN { n = 1; print n }"], n="integer")


# --explain


def test_explain_gives_reasons_and_fixes_that_work(jitawk: Path) -> None:
    cases = [
        ("BEGIN { best = 0 }\n$2 > best { best = $2%s }", " + 0",
         "`best` gets a number at 1:16 and a field at 2:20\n        fix: add 0"),
        ('BEGIN { name = "" }\n{ name = $1%s }', ' ""',
         '`name` gets a string at 1:16 and a field at 2:10\n        fix: append ""'),
        ("{ cell[NR] = $1%s }", " + 0", "`cell` gets a field at 1:14\n        fix: add 0"),
        ('BEGIN { v = 1; v%s = "a" }', "2", "`v` gets a number at 1:13 and a string at 1:20\n"
         "        fix: keep the numbers and the strings in different variables"),
        ('function f(x) { if (x) return 1%s; return "no" } BEGIN { f(1) }', ' ""',
         "`f` returns a number at 1:31 and a string at 1:41\n        fix: return only"),
    ]
    for program, fix, reason in cases:
        expect_in(output(jitawk, "--explain", program % ""), reason)
        assert "dynamic" not in output(jitawk, "--explain", program % fix), program


def test_explain_blames_an_indirect_call(jitawk: Path) -> None:
    program = """function half(x) { return x / 2 }
        BEGIN { f = "half"; for (i = 0; i < 99; i++) { y = %s(i); s += y } print s }"""
    found = output(jitawk, "--explain", program % "@f")
    expect_in(found, "`y` gets the result of an indirect call", "fix: call the function by its name",
              "function half, if it is called indirectly", "because a function is called indirectly")
    assert "strings" not in found and "add 0" not in found, found
    found = output(jitawk, "--explain", program % "half")
    assert "dynamic" not in found and ": plain" in found, found


def test_explain_advises_converting_once(jitawk: Path) -> None:
    program = "BEGIN { getline n; %s for (i = 0; i < 99; i++) m = %s; print m }"
    expect_in(output(jitawk, "--explain", program % ("", "n")),
              "add 0 once and keep that in another variable")
    expect_in(output(jitawk, "--explain", program % ("k = n + 0;", "k")), "k: number", "m: number")


def test_explain_names_other_causes_and_runs_nothing(jitawk: Path) -> None:
    Path("main.awk").write_text('BEGIN { getline line; print rate > "ran" }')
    expect_in(output(jitawk, "--explain", "-v", "rate=x", "-f", "main.awk", "-e", "function idle() {}"),
              "`line` gets a line of input at main.awk:1:9", "`rate` gets a value from the command line",
              "function idle is never called")
    assert not Path("ran").exists()
    expect_in(output(jitawk, "--explain", 'BEGIN { x = SYMTAB["x"] }'), "because the program uses SYMTAB")


def test_explain_grades_inner_loops(jitawk: Path) -> None:
    cases = {
        "a[i] = i / 2": "vector\n",
        "a[i] = a[i - 1] + 1": "plain\n        not vector, because one turn uses an element that another",
        "s += $i": "general\n        not plain, because it reads a field",
        "s += systime()": "general\n        not plain, because it asks the system for something",
        "s += i in a": "general\n        not plain, because an element may have to be found by hashing",
        "delete a[i]": "general\n        not plain, because an element is deleted",
        "delete a": "general\n        not plain, because a whole array is made, filled, listed or emptied",
        "FS = i": "general\n        not plain, because a special variable is assigned",
        "s += asort(a, b, how)": "general\n        not plain, because a built-in may call a function",
        "s += index(i, 7)": "general\n        not plain, because it works on strings",
        "a[i] = sin(i)": "plain\n        not vector, because an operation has no vector form (at 2:8)",
        "print i": "general\n        not plain, because it reads input or writes output (at 2:1)\n",
    }
    for body, verdict in cases.items():
        program = f"BEGIN {{ for (i = 1; i < 999; i++)\n{body} }}"
        expect_in(output(jitawk, "--explain", program), f"inner loops\n    loop at 1:9: {verdict}")


# Generated code


@needs_llvm
def test_emitted_llvm_is_valid(jitawk: Path) -> None:
    programs = sorted(ROOT.glob("perf/**/*.awk"))
    assert programs
    for program in programs:
        flags = ["--csv", "--header"] if '@"' in program.read_text() else []
        for form in ("--emit-llvm", "--emit-llvm=raw"):
            code = output(jitawk, *flags, form, "-f", program)
            output(llvm_tool("opt"), "-passes=verify", "-disable-output", stdin=code)


def innermost_loop(code: str) -> Iterator[str]:
    """The blocks of the deepest loop in BEGIN."""
    Path("all.ll").write_text(code)
    begin = output(llvm_tool("llvm-extract"), "-S", "-func=awk.BEGIN", "all.ll", "-o", "-")
    loops = attempt(llvm_tool("opt"), "-passes=print<loops>", "-disable-output", stdin=begin).stderr
    _, members = max(re.findall(r"Loop at depth (\d) containing: (.*)", loops))
    blocks = {block.split(":")[0]: block for block in begin.split("\n\n")}
    return (blocks[name] for name in re.findall(r"%([\w.]+)", members))


@needs_llvm
def test_inner_loop_of_mandelbrot_makes_no_call(jitawk: Path) -> None:
    code = output(jitawk, "--emit-llvm", "-f", WORKLOADS / "numeric-core/mandelbrot.awk")
    loop = "\n".join(innermost_loop(code))
    assert "fmul double" in loop and not re.search(r"\bcall\b", loop), loop


@needs_llvm
def test_assembly_names_functions(jitawk: Path) -> None:
    code = output(jitawk, "--emit-asm", "-f", WORKLOADS / "numeric-core/fib.awk")
    expect_in(code, "\nawk.fib", "\nmain:")
    output(llvm_tool("clang"), "-c", "-x", "assembler", "-", "-o", "fib.o", stdin=code)


@needs_llvm
def test_perf_map_names_functions(jitawk: Path) -> None:
    program = """function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
                 BEGIN { print PROCINFO["pid"], fib(9) } $2 ~ /x/ { print $1 }"""
    pid, _, *executable = output(jitawk, "--jit=always", "--perf-map", program, "/proc/self/maps").split()
    perf_map = Path(f"/tmp/perf-{pid}.map")
    rows = [line.split() for line in perf_map.read_text().splitlines()]
    perf_map.unlink()
    [(start, size)] = [(int(row[0], 16), int(row[1], 16)) for row in rows if row[2].startswith("awk.fib")]
    ranges = [[int(end, 16) for end in text.split("-")] for text in executable]
    assert any(low <= start < start + size <= high for low, high in ranges)


@needs_llvm
def test_one_liner_does_not_load_llvm(jitawk: Path) -> None:
    command = ('/jitawk-llvm/ { loaded = 1 } END { print loaded + 0 }', "/proc/self/maps")
    expect(output(jitawk, *command), "0\n")
    expect(output(jitawk, "--jit=always", *command), "1\n")


# --profile


def test_reading_times_out_under_profile(jitawk: Path) -> None:
    program = 'BEGIN { PROCINFO["READ_TIMEOUT"] = 50; print ("cat" |& getline), ERRNO }'
    expect(attempt(jitawk, "--profile", program).stdout, "-1 Connection timed out\n")


@needs_llvm
def test_profile_finds_the_busy_loop(jitawk: Path) -> None:
    program = """function light() { return 1 }
function heavy(  i, sum) {
    for (i = 0; i < 5000000; i++) sum += sin(i)
    return sum }
BEGIN { print light() + (heavy() < 9); exit 3 }"""
    for engine, compiling in (("never", "nothing was compiled"), ("always", "the whole program")):
        done = attempt(jitawk, "--profile", f"--jit={engine}", program)
        expect((done.status, done.stdout), (3, "2\n"))
        expect_in(done.stderr, compiling)
        shares = re.findall(r"([\d.]+)% +[\d.]+ ms  (?!starting up)(.*)", done.stderr)
        assert re.fullmatch(r"loop +3:5 +for \(i = 0; .*", shares[0][1]), done.stderr


def test_profile_does_not_disturb_waiting(jitawk: Path) -> None:
    program = """@load "time"
        BEGIN { "sleep 0.1; echo late" | getline; start = gettimeofday(); sleep(0.1)
                print $0, (gettimeofday() - start >= 0.1), system("sleep 0.1; exit 4") }"""
    expect(attempt(jitawk, "--profile", program).stdout, "late 1 4\n")


def test_profile_costs_nothing_when_off(jitawk: Path) -> None:
    program = "{ while (i++ < 9) print }"
    assert "enter_region" not in output(jitawk, "--dump=ir", program)


# Terminals and messages


def on_terminal(*command: str | Path, environment: Mapping[str, str] = {}, trickle: float = 0) -> str:
    """What the command writes to a terminal on stderr, while it is fed lines for `trickle` seconds."""
    master, slave = pty.openpty()
    shown = b""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=slave, bufsize=0,
                          env={**os.environ, "TERM": "xterm", **environment}) as process:
        os.close(slave)
        assert process.stdin
        deadline = time.monotonic() + trickle
        while time.monotonic() < deadline:
            process.stdin.write(b"line\n" * 20000)
            time.sleep(0.05)
        process.stdin.close()
        with suppress(OSError):  # which is how a terminal reports its end
            while chunk := os.read(master, 4096):
                shown += chunk
    os.close(master)
    return shown.decode()


def test_a_terminal_is_warned_of_undefined_functions(jitawk: Path) -> None:
    program = """function total() {} function unused() { absent() }
                 BEGIN { print "started" > "/dev/stderr" } END { if (NR) { totl(); totl() } }"""
    shown = on_terminal(jitawk, program, environment={"NO_COLOR": "1"})
    expect_in(shown.partition("\nstarted")[0], ":2:76: warning: function `totl` is not defined; did you mean")
    expect(shown.count("warning"), 1)
    expect(on_terminal(jitawk, "--lint", "END { if (NR) absent() }").count("is not defined"), 1)
    expect(attempt(jitawk, program).stderr, "started\n")


def test_progress_on_a_pipe(jitawk: Path) -> None:
    shown = on_terminal(jitawk, "--progress", "END { print NR }", trickle=1.5)
    assert re.search(r"[\d.]+ [kM]B, [\d.]+ [kM]B/s", shown) and shown.endswith("\r\033[K"), repr(shown)


def test_progress_on_files_shows_the_time_left(jitawk: Path) -> None:
    Path("data").write_text("line\n" * 1000)
    command = ("--progress", 'FNR == 1 { system("sleep 0.3") }', "data", "data", "data", "data")
    shown = on_terminal(jitawk, *command)
    assert re.search(r"of 20\.0 kB \(\d+%\), .*/s, \d+:\d\d left", shown), repr(shown)
    output(jitawk, *command)  # silent elsewhere


def test_profile_starts_a_line_of_its_own_on_a_terminal(jitawk: Path) -> None:
    shown = on_terminal(jitawk, "--profile", 'BEGIN { printf "unfinished" > "/dev/stderr" }')
    expect_in(shown, "unfinished\r\njitawk: profile of")


def test_colour_only_on_a_willing_terminal(jitawk: Path) -> None:
    assert "\033[" in on_terminal(jitawk, "{ ( }")
    assert "\033[" not in refusal(jitawk, "{ ( }")
    for unwilling in ({"NO_COLOR": "1"}, {"TERM": "dumb"}):
        shown = on_terminal(jitawk, "{ ( }", environment=unwilling)
        assert "error" in shown and "\033[" not in shown


def test_near_misses(jitawk: Path) -> None:
    expect_in(refusal(jitawk, "--explian", "1"), "did you mean --explain?")
    for program, meant in (("BEGIN { lenght(1) }", "length"),
                           ("function total(x) {} BEGIN { totl(1) }", "total")):
        assert re.search(f"did you mean \\W?{meant}", refusal(jitawk, program))
    assert "did you mean" not in refusal(jitawk, "BEGIN { zebra(1) }")


def test_help_fits_one_screen(jitawk: Path) -> None:
    lines = output(jitawk, "--help").splitlines()
    assert lines[0] == "Examples:" and len(lines) < 24 and max(map(len, lines)) < 80
