"""What --emit-llvm prints: short, named after the program, and still a module that LLVM can run."""

import os
import re
from pathlib import Path

from trial import expect, expect_in, llvm_tool, needs_llvm, output

FORMS = ["--emit-llvm", "--emit-llvm=raw", "--emit-llvm=full"]

ONE_LINERS = [
    "{ sum += $2 } END { print sum }",
    "$3 > 100 { print $1, $2 }",
    "{ total[$1] += $2 } END { for (key in total) print key, total[key] }",
    "!seen[$0]++",
    "/start/, /stop/ { gsub(/a/, \"b\"); print NR % 2, $2 / $3 }",
    "{ for (i = 1; i <= NF; i++) n[tolower($i)]++ } END { for (w in n) printf \"%s %d\\n\", w, n[w] }",
    "BEGIN { for (i = 0; i < 100; i++) a[i] = i * i; print a[5] }",
    "END { print NR }",
    "",
]

RATIO = "{ print $1 / $2 }"

PROGRAM = """\
END { print run(count1), total, squares[3] }
function square(x) { return x * x }
function run(limit,    step, mean) {
    for (step = 1; step <= limit; step++)
        mean += square(step) / limit
    return mean
}
$2 > 1 {
    count1++
    total += $2
}
BEGIN {
    for (i = 0; i < 100; i++)
        squares[i] = i * i
}
"""


def functions_of(code: str) -> dict[str, str]:
    """Each definition by its name, in order."""
    return {found[1]: found[0] for found in re.finditer(r"^define [^@]*@([\w.]+)\(.*?^}", code, re.M | re.S)}


def verify(code: str) -> None:
    output(llvm_tool("opt"), "-passes=verify", "-disable-output", stdin=code)


@needs_llvm
def test_a_one_line_program_fits_in_400_lines(jitawk: Path) -> None:
    for program in ONE_LINERS:
        code = output(jitawk, "--emit-llvm", program)
        assert code.count("\n") <= 400, (program, code.count("\n"))
        verify(code)


@needs_llvm
def test_the_users_code_comes_first_in_order_and_under_its_own_names(jitawk: Path) -> None:
    for form in FORMS:
        names = list(functions_of(output(jitawk, form, PROGRAM)))
        users = ["awk.END", "awk.square", "awk.run", "awk.rules", "awk.BEGIN"]
        expect(names[:len(users)], users)
        expect_in(" ".join(names[len(users):]), "jitawk.setup", "jitawk.run", "main")


@needs_llvm
def test_values_and_blocks_have_names(jitawk: Path) -> None:
    for form in FORMS:
        code = output(jitawk, form, PROGRAM)
        assert not re.search(r"%\d|^\d+:", code, re.M), code
        functions = functions_of(code)
        expect_in(functions["awk.run"], " %limit", "%step = phi", "%mean", "\nloop.body:", "\nexit:")
        expect_in(functions["awk.rules"], "%count1 = load", "%field", "\nrecord:", "\nif.then")


@needs_llvm
def test_globals_are_named_fields(jitawk: Path) -> None:
    for form in FORMS:
        code = output(jitawk, form, PROGRAM)
        [members] = re.findall(r"^%Globals = type { (.*) }", code, re.M)
        field = members.split(", ").index("%global.total")
        expect_in(code, f"%total.addr = getelementptr inbounds %Globals, ptr %globals, i32 0, i32 {field}\n")
        assert not re.search(r"i8, ptr %globals|(load|store) .*ptr %globals", code), code


@needs_llvm
def test_an_instruction_follows_its_source_line(jitawk: Path) -> None:
    for form in FORMS:
        code = output(jitawk, form, PROGRAM)
        expect_in(code, "; 3: function run(limit,    step, mean) {\ndefine ")
        before = re.split(r"fdiv|@op\.divide", functions_of(code)["awk.run"])[0]
        expect(re.findall(r"^  ; (.*)", before, re.M)[-1], "5: mean += square(step) / limit")


@needs_llvm
def test_comments_name_the_file_and_survive_odd_lines(jitawk: Path) -> None:
    Path("one.awk").write_text("function f(x) {\n\treturn x\t+ 1 # \f\0\r\n}\n")
    long_line = "BEGIN { " + 'print "é", f(rand()); ' * 100 + "print 6 * rand() }"
    Path("two.awk").write_text(long_line, encoding="utf-8")
    code = output(jitawk, "--emit-llvm", "-f", "one.awk", "-f", "two.awk")
    verify(code)
    expect_in(code, "; one.awk:2: return x + 1 #", "print 6 * rand() }\n")
    assert all(len(line) < 200 for line in code.splitlines() if line.lstrip().startswith(";"))


@needs_llvm
def test_cold_paths_come_last(jitawk: Path) -> None:
    functions = functions_of(output(jitawk, "--emit-llvm", PROGRAM))
    hot, cold = functions["awk.BEGIN"].split("\n; Cold paths\n")
    assert "@standalone_side_exit" in cold and "@standalone_side_exit" not in hot
    hot, cold = functions_of(output(jitawk, "--emit-llvm", RATIO))["awk.rules"].split("\n; Cold paths\n")
    assert "fdiv" in hot and "unreachable" in cold and "unreachable" not in hot


@needs_llvm
def test_the_forms_differ_in_what_they_inline(jitawk: Path) -> None:
    usual, raw, full = (functions_of(output(jitawk, form, RATIO))["awk.rules"] for form in FORMS)
    expect_in(raw, "@op.commit(", "%field2 = call swiftcc double @op.field_number(", "@op.divide(")
    assert "@op.field_number(" in usual and "@op.divide(" not in usual
    assert "@op.field_number(" not in full and "@op.divide(" not in full


@needs_llvm
def test_only_the_full_form_has_the_functions_for_threads(jitawk: Path) -> None:
    for form in FORMS:
        names = list(functions_of(output(jitawk, form, ONE_LINERS[0])))
        expect(names[:2], ["awk.rules", "awk.END"])
        expect("jitawk.rules.early" in names, form == "--emit-llvm=full")


@needs_llvm
def test_every_form_links_and_runs(jitawk: Path) -> None:
    build = Path(os.environ["JITAWK_BUILD"])
    configuration = (build / "config.h").read_text()
    instrumentation = re.findall(r'"(-fsanitize=[^"]*)"', configuration)
    if "--coverage" in configuration:  # to clang, that option means a runtime other than gcc's
        instrumentation.append("-lgcov")
    for form in FORMS:
        Path("program.ll").write_text(output(jitawk, form, PROGRAM))
        output(llvm_tool("clang"), "-O2", "program.ll", build / "libjitawk.a", "-lpcre2-8", "-lm", "-pthread",
               *instrumentation)
        expect(output("./a.out", stdin="a 1\nb 2\nc 3\n"), "2.5 5 9\n")
        expect(output("./a.out", "count1=0.5", "-", stdin="b 2\n"), "0.666667 2 9\n")  # by a side exit

    # llc makes code for a fixed address unless it is told otherwise, and cc links position-independent code.
    output(llvm_tool("llc"), "-O2", "-relocation-model=pic", "-filetype=obj", "program.ll", "-o", "program.o")
    output("cc", "program.o", build / "libjitawk.a", "-lpcre2-8", "-lm", "-pthread", *instrumentation)
    expect(output("./a.out", stdin="a 1\nb 2\nc 3\n"), "2.5 5 9\n")
