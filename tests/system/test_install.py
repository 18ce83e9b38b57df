"""What `meson install` and --compile produce works away from the build directory."""

import os
import re
import shutil
from pathlib import Path

from trial import attempt, expect, expect_in, llvm_tool, needs_llvm, output, refusal

PRIMES = """BEGIN {
    for (i = 2; i <= 100000; i++)
        if (!(i in composite)) {
            primes++
            for (j = i * i; j <= 100000; j += i) composite[j]
        }
    print primes
}"""
PRIME_COUNT = "9592\n"


def install() -> Path:
    """Stages an installation, moves it, and returns its prefix."""
    stage = Path("stage").resolve()
    done = attempt("meson", "install", "--no-rebuild", "-C", os.environ["JITAWK_BUILD"], "--destdir", stage)
    assert done.status == 0, done
    [program] = stage.glob("**/bin/jitawk")
    return program.parents[1].rename("moved here").resolve()


def compiled(jitawk: Path, *arguments: str, locale: str = "C") -> Path:
    output(jitawk, "--compile=program", *arguments, environment={"LC_ALL": locale})
    return Path("program").resolve()


@needs_llvm
def test_moved_installation_compiles(jitawk: Path) -> None:
    prefix = install()
    awk = Path("awk").resolve()
    awk.symlink_to(prefix / "bin/jitawk")
    expect(output(awk, "--jit=always", PRIMES), PRIME_COUNT)
    expect_in(output(awk, "--jit=always", "/jitawk-llvm/", "/proc/self/maps"), str(prefix))
    assert (prefix / "share/man/man1/jitawk.1").is_file()

    program = compiled(awk, PRIMES)
    shutil.rmtree(prefix)
    expect(output(program), PRIME_COUNT)
    assert not re.search("llvm|jitawk[^-]", output("ldd", program), re.IGNORECASE)


@needs_llvm
def test_emitted_llvm_links_with_the_installed_runtime(jitawk: Path) -> None:
    prefix = install()
    [library] = prefix.glob("**/libjitawk.a")
    configuration = Path(os.environ["JITAWK_BUILD"], "config.h").read_text()
    instrumentation = re.findall(r'"(-fsanitize=[^"]*)"', configuration)
    if "--coverage" in configuration:  # to clang, that option means a runtime other than gcc's
        instrumentation.append("-lgcov")
    Path("primes.ll").write_text(output(prefix / "bin/jitawk", "--emit-llvm", PRIMES))
    output(llvm_tool("clang"), "-O2", "primes.ll", library, "-lpcre2-8", "-lm", "-pthread", *instrumentation)
    expect(output("./a.out"), PRIME_COUNT)


def test_moved_installation_benchmarks(jitawk: Path) -> None:
    prefix = install()
    assert (prefix / "share/man/man1/jitawk-bench.1").is_file()
    table = output(prefix / "bin/jitawk-bench", "--most-runs=1", "-F,", "{ print $2 }", stdin="a,b\n")
    assert re.search(r"^\| gawk .* the same \|$", table, re.MULTILINE), table


def test_bash_completions(jitawk: Path) -> None:
    completions = install() / "share/bash-completion/completions/jitawk"
    script = """compopt() { :; }; source "$0"; COMP_WORDS=(jitawk "$@"); COMP_CWORD=$#
                _jitawk; echo "${COMPREPLY[*]}" """
    expect(output("bash", "-c", script, completions, "--emit"), "--emit-llvm --emit-asm\n")
    expect(output("bash", "-c", script, completions, "--jit", "=", "a"), "auto always\n")


@needs_llvm
def test_executable_takes_operands_and_assignments(jitawk: Path) -> None:
    Path("data").write_text("a:b,c\n")
    program = compiled(jitawk, "-F:", "-v", "tag=built", "-v", "n=2", "{ print tag, n * 2, $2 }")
    expect(output(program, "data"), "built 4 b,c\n")
    expect(output(program, "-F,", "-v", "n=0.25", "data", "tag=late", "-", stdin="x,y\n"),
           "built 0.5 c\nlate 0.5 y\n")
    expect_in(output(program, "--help"), "Usage: program", "-F FS")
    assert "--csv" not in output(program, "--help")
    expect_in(refusal(program, "--csv"), "already compiled")


@needs_llvm
def test_executable_keeps_csv_settings(jitawk: Path) -> None:
    program = compiled(jitawk, "--csv", "--header", "--output-csv", '{ print @"b", @"a" }')
    expect(output(program, stdin='a;b\n1;"x,y"\n'), '"x,y",1\n')
    expect(output(program, "-F|", stdin="a|b\n1|2;3\n"), "2;3,1\n")


@needs_llvm
def test_executable_follows_the_locale_of_its_run(jitawk: Path) -> None:
    def lengths(program: Path, *flags: str) -> list[str]:
        return [output(program, *flags, environment={"LC_ALL": locale}) for locale in ("C", "C.UTF-8")]

    source = 'BEGIN { printf "%d %d", length("é"), "é" ~ /^.$/ }'
    for locale in ("C", "C.UTF-8"):
        program = compiled(jitawk, source, locale=locale)
        expect(lengths(program), ["2 0", "1 1"])
        expect(lengths(program, "-b"), ["2 0", "2 0"])
    expect(lengths(compiled(jitawk, "-b", source, locale="C.UTF-8")), ["2 0", "2 0"])


@needs_llvm
def test_executable_refuses_unsafe_extensions_under_safe(jitawk: Path) -> None:
    program = compiled(jitawk, "-l", "filefuncs", 'BEGIN { print chdir("/") }')
    expect(output(program), "0\n")
    expect_in(refusal(program, "-safe"), "-safe does not allow the extension `filefuncs`")


@needs_llvm
def test_executable_keeps_the_backup_suffix(jitawk: Path) -> None:
    Path("data").write_text("a\n")
    output(compiled(jitawk, "-i", "inplace", "-v", "inplace::suffix=.old", "{ print toupper($0) }"), "data")
    expect((Path("data").read_text(), Path("data.old").read_text()), ("A\n", "a\n"))


@needs_llvm
def test_processor_names(jitawk: Path) -> None:
    expect(output(compiled(jitawk, "--cpu=native", PRIMES)), PRIME_COUNT)
    for name in ("abacus", "i386", "help"):
        message = refusal(jitawk, "--emit-asm", f"--cpu={name}", PRIMES)
        expect_in(message, f'"{name}" is not a processor')
        expect(message.count("\n"), 1)
    if os.uname().machine == "x86_64":
        assert "vmulsd" in output(jitawk, "--emit-asm", "--cpu=x86-64-v3", "{ print $1 * $2 }")
        assert "vmulsd" not in output(jitawk, "--emit-asm", "{ print $1 * $2 }")


@needs_llvm
def test_mistakes_in_compiling(jitawk: Path) -> None:
    source = Path("sum.awk")
    source.write_text(PRIMES)
    expect_in(refusal(jitawk, "--compile=./sum.awk", "-f", source), "overwrite")
    expect(source.read_text(), PRIMES)
    expect_in(refusal(jitawk, "--compile=sum", "-f", source, "data"), '"data" to the executable')
    expect_in(refusal(jitawk, "--compile=", "-f", source), "expected FILE")
    expect_in(refusal(jitawk, "--compile=sum", "--profile", "-f", source), "--profile needs")
    expect_in(refusal(jitawk, "--cpu=native", "-f", source), "--cpu needs")
    expect_in(refusal(jitawk, "--compile=nowhere/sum", "-f", source), "nowhere/sum", "linker failed")
    expect_in(refusal(jitawk, "--compile=sum", "-f", source, environment={"CC": "./none"}), "C compiler")


@needs_llvm
def test_only_an_executable_is_replaced(jitawk: Path) -> None:
    script = Path("script.awk")
    script.write_text("#!/usr/bin/jitawk -f\n" + PRIMES)
    script.chmod(0o755)
    Path("link").symlink_to(script)
    for name in ["script.awk", "link"]:
        expect_in(refusal(jitawk, "--compile", name, "name"), f"would overwrite {name}")
    expect(Path("link").read_text(), "#!/usr/bin/jitawk -f\n" + PRIMES)
    Path("made").touch()
    for word in ["first", "second"]:
        output(jitawk, "--compile=made", f'BEGIN {{ print "{word}" }}')
        expect(output("./made"), f"{word}\n")


@needs_llvm
def test_compiling_with_sigchld_ignored(jitawk: Path) -> None:
    output("env", "--ignore-signal=CHLD", jitawk, "--cpu=native", "--compile=primes", PRIMES)
    expect(output("./primes"), PRIME_COUNT)


@needs_llvm
def test_compiler_command_may_have_several_words(jitawk: Path) -> None:
    output(jitawk, "--compile=primes", PRIMES, environment={"CC": os.environ.get("CC", "cc") + " -s"})
    expect(output("./primes"), PRIME_COUNT)
