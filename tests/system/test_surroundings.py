"""jitawk works where the system gives it little, and passes nothing stray on to the commands that it runs."""

import os
import resource
import shutil
import subprocess
from pathlib import Path

from memory_sweep import sweep
from trial import (BOTH_ENGINES, EAGER_ENGINE, HAS_LLVM, HOT_LOOP, HOT_LOOP_OUTPUT, Awk, attempt, needs_llvm,
                   skip_under_sanitizer)

MODULE = "jitawk-llvm.so"


def copy_without_module(jitawk: Path) -> Path:
    copy = Path("prefix/bin/jitawk").resolve()
    copy.parent.mkdir(parents=True)
    return Path(shutil.copy(jitawk, copy))


def check_interprets_instead(awk: Awk, cause: str) -> None:
    awk.run(HOT_LOOP).warns_once(cause, HOT_LOOP_OUTPUT)
    awk.run("BEGIN { print 1 }").prints("1\n")


@skip_under_sanitizer("it cannot start under a cap on address space")
def test_four_gigabytes_of_address_space(jitawk: Path) -> None:
    awk = Awk(jitawk).limited(resource.RLIMIT_AS, 4000000 * 1024)
    deep = "function f(n) { return n ? f(n - 1) + 1 : 0 } BEGIN { print f(1000000) }"
    for engine in [*BOTH_ENGINES, "--jit=auto"]:
        awk.run(engine, HOT_LOOP).prints(HOT_LOOP_OUTPUT)
        awk.run(engine, deep).prints("1000000\n")
    awk.run('BEGIN { print length(sprintf("%500000000s", "")), system("exit 3") }').prints("500000000 3\n")


@skip_under_sanitizer("it cannot start under a cap on address space")
def test_commands_start_wherever_the_stack_must_grow(jitawk: Path) -> None:
    """Each call's frame is smaller than what libc needs to start a command, so one lies at the edge."""
    names = [f"v{i}" for i in range(100)]
    program = f"""function walk(n, {", ".join(names)}) {{
                      {" = ".join(names)} = n; total += system("exit 1"); if (n < 700) walk(n + 1)
                      return {" + ".join(names)}
                  }}
                  BEGIN {{ walk(1); print total }}"""
    Awk(jitawk).limited(resource.RLIMIT_AS, 2000000 * 1024).run("--jit=never", program).prints("700\n")


@skip_under_sanitizer("the program itself then runs on a thread")
def test_threads_leave_room_for_commands(jitawk: Path) -> None:
    """Root is not bound by the limit, so it runs the program as a user that has no other process."""
    Path("numbers").write_text("".join(f"{i}\n" for i in range(1, 600001)))
    program = '{ sum += $1 } END { print sum, system("exit 3") }'
    as_user = ["setpriv", f"--ruid={200000 + os.getpid()}", "--bounding-set=-sys_resource,-sys_admin"]
    for limit in [2, 12] if os.geteuid() == 0 else [2000]:
        command = [*(as_user if os.geteuid() == 0 else []), "prlimit", f"--nproc={limit}", str(jitawk)]
        ending = attempt(*command, "--threads=16", program, "numbers")
        assert (ending.status, ending.stdout) == (0, "180000300000 3\n"), ending


@skip_under_sanitizer("it cannot start under a cap on address space")
def test_caps_on_memory(jitawk: Path) -> None:
    """A few steps of what memory_sweep.py does."""
    endings = sweep(jitawk, [20, 124, 250, 400])
    assert endings["right"] and endings["refused"], endings
    assert bool(endings["right, with a warning"]) == HAS_LLVM, endings  # which is that LLVM has no room


@skip_under_sanitizer("it cannot start under a cap on address space")
@needs_llvm
def test_llvm_runs_short_in_mid_job(jitawk: Path) -> None:
    """The size of a job is only estimated, so LLVM may be let start one that it cannot finish."""
    for allowance in [300, 2000, 4000, 6000]:
        awk = Awk(jitawk).denied("llvm-memory").setting(ALLOWANCE=str(allowance), JITAWK_CHECK="0")
        awk.run("--jit=always", HOT_LOOP).warns_once("too little memory", HOT_LOOP_OUTPUT)
    awk.setting(ALLOWANCE="300").run(HOT_LOOP).warns_once("too little memory", HOT_LOOP_OUTPUT)


@skip_under_sanitizer("the program itself then runs on a thread")
@needs_llvm
def test_no_threads(jitawk: Path) -> None:
    awk = Awk(jitawk).denied("threads")
    check_interprets_instead(awk, "thread")
    awk.run("--jit=always", HOT_LOOP).prints(HOT_LOOP_OUTPUT)


@skip_under_sanitizer("its runtime must come before any preloaded library")
@needs_llvm
def test_no_executable_memory(jitawk: Path) -> None:
    awk = Awk(jitawk).denied("executable")
    awk.setting(JITAWK_SWITCH_AT="1").run(HOT_LOOP).warns_once("Permission denied", HOT_LOOP_OUTPUT)
    awk.run("--jit=always", HOT_LOOP).fails("Permission denied")
    regexes = 'BEGIN { for (i = 0; i < 100000; i++) n += match("x" i, /[1-3]+5$/); print n }'
    awk.run("--jit=never", regexes).prints(Awk(jitawk).run(regexes).stdout)

    # The second thread meets the refusal at a time of its own, so the loop waits for the warning.
    waiting = """BEGIN { do { for (i = 0; i < 100000; i++); close("log") } while ((getline < "log") <= 0)
                         for (i = 0; i < 5000000; i++) n++; print n }"""
    with open("log", "w") as log:
        awk.limited(resource.RLIMIT_CPU, 60).run(waiting, stderr=log).prints("5000000\n")
    assert Path("log").read_text().count("warning: cannot compile") == 1


def test_version_tells_whether_it_compiles(jitawk: Path) -> None:
    awk = Awk(jitawk)
    assert ("(LLVM " if HAS_LLVM else "(interpreter only, without LLVM") in awk.run("--version").stdout
    awk.run(HOT_LOOP).prints(HOT_LOOP_OUTPUT)
    for option in [] if HAS_LLVM else ["--jit=always", "--emit-llvm", "--emit-asm", "--compile=out"]:
        awk.run(option, "BEGIN { print 1 }").fails("built without LLVM")


@needs_llvm
def test_missing_module(jitawk: Path) -> None:
    awk = Awk(copy_without_module(jitawk))
    check_interprets_instead(awk, MODULE)
    awk.run("--jit=never", "BEGIN { print 1 }").prints("1\n")
    for option in ["--jit=always", "--emit-llvm", "--compile=out"]:
        awk.run(option, "BEGIN { print 1 }").fails(MODULE)


@needs_llvm
def test_damaged_module(jitawk: Path) -> None:
    copy = copy_without_module(jitawk)
    copy.with_name(MODULE).write_text("This is not a shared library.\n" * 10)
    check_interprets_instead(Awk(copy), MODULE)
    Awk(copy).run("--jit=always", "BEGIN { print 1 }").fails(MODULE)


@needs_llvm
def test_module_comes_only_from_beside_the_executable(jitawk: Path) -> None:
    """The real module lies wherever a careless search would look, and must not be found."""
    copy = copy_without_module(jitawk)
    Path(MODULE).symlink_to(jitawk.with_name(MODULE))
    Path("link").symlink_to(copy)
    for path in [copy, Path("link").absolute(), Path("prefix/bin/jitawk")]:
        awk = Awk(path).setting(LD_LIBRARY_PATH=".", AWKPATH=".", AWKLIBPATH=".")
        awk.run("--jit=always", "BEGIN { print 1 }").fails(MODULE)
    Awk(Path("jitawk")).run("--jit=always", "BEGIN { print 1 }", executable=copy).fails(MODULE)

    Path("prefix/link").symlink_to(jitawk)
    Awk(Path("prefix/link")).run("--jit=always", "BEGIN { print 1 }").prints("1\n")


def check_commands_see_what_a_shell_would(jitawk: Path, probe: str) -> None:
    """Runs the probe by each route, with every kind of stream open and the compiler loaded."""
    expected = subprocess.run(["sh", "-c", probe], capture_output=True, text=True, check=True).stdout
    Path("data").write_text("one\ntwo\n")
    Path("program.awk").write_text("""NR == 1 {
        print > "log"; getline line < "data"; print | "cat > /dev/null"; "echo" | getline line; print |& "cat"
        for (i = 0; i < 3000000; i++) n++
        system(probe)
        while ((probe | getline line) > 0) print line
        close(probe)
        printf "" | probe; close(probe)
        while ((probe |& getline line) > 0) print line
    }""")
    for engine in ["--jit=auto", EAGER_ENGINE]:
        Awk(jitawk).run(engine, "-v", f"probe={probe}", "-f", "program.awk", "data").prints(expected * 4)


def test_commands_inherit_no_descriptors(jitawk: Path) -> None:
    check_commands_see_what_a_shell_would(jitawk, "exec ls /proc/self/fd")


def test_commands_inherit_no_signal_settings(jitawk: Path) -> None:
    # Of each mask, the last seven digits: posix_spawn itself ignores the signals that libc keeps, above them.
    probe = "exec sed -nE '/^Sig(Blk|Ign)/ s/:.[0-9a-f]{9}/ /p' /proc/self/status"
    check_commands_see_what_a_shell_would(jitawk, probe)
