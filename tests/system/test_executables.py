"""Code compiled ahead of time: its side exits and fallbacks, --train, and an interrupted --compile."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

from trial import TIMEOUT, Awk, expect, expect_in, needs_llvm, output, refusal

# The guess is that the subscripts are whole and dense, which `step` decides.
WALK = """
function walk(n, step,    i, sum) { for (i = 1; i <= n; i++) sum += weight[i * step]; return sum }
function cell(i) { return weight[i * stride] }
BEGIN {
    stride = step + 0
    for (i = 1; i <= 50; i++) weight[i * stride] = i
    for (round = 0; round < 4000; round++) total += walk(50, stride) + cell(round % 50 + 1)
    print total
}
"""
WALK_OUTPUT = "5202000\n"


def exits_and_retreats(executable: str, *arguments: str, stdout: str, **settings: str) -> tuple[int, int]:
    ending = Awk(Path(executable).resolve()).setting(JITAWK_STATS="1", **settings).run(*arguments)
    assert (ending.status, ending.stdout) == (0, stdout), ending
    counts = re.search(r"(\d+) side exits, (\d+) retreats", ending.stderr)
    return (int(counts[1]), int(counts[2])) if counts else (0, 0)


@needs_llvm
def test_a_wrong_guess_leads_to_the_fallback(jitawk: Path) -> None:
    output(jitawk, "--compile=walk", WALK)
    exits, retreats = exits_and_retreats("walk", "-vstep=1", stdout=WALK_OUTPUT)
    assert exits < 10 and not retreats, (exits, retreats)
    for step in ["0.5", "1000003"]:
        # Of 200,000 iterations that would fail, a few do before each retreat.
        exits, retreats = exits_and_retreats("walk", f"-vstep={step}", stdout=WALK_OUTPUT,
                                             JITAWK_SWITCH_AT="3")
        assert 0 < retreats <= exits < 100, (exits, retreats)
        exits_and_retreats("walk", f"-vstep={step}", stdout=WALK_OUTPUT)
        for awk in [Awk(jitawk), Awk(jitawk).setting(JITAWK_SWITCH_AT="3")]:
            awk.run("--jit=always", f"-vstep={step}", WALK).prints(WALK_OUTPUT)


@needs_llvm
def test_speculative_code_is_tried_again_after_a_phase(jitawk: Path) -> None:
    """The third odd call can cause a retreat only if speculative code was put back after the others."""
    program = """function total(k,    i, sum) { for (i = 1; i <= 1; i++) sum += table[k]; return sum }
                 BEGIN { table[1] = 1; for (i = 1; i <= 300; i++) n += total(i % 100 ? 1 : i * 1000)
                         print n }"""
    output(jitawk, "--compile=phases", program)
    exits, retreats = exits_and_retreats("phases", stdout="297\n", JITAWK_SWITCH_AT="5")
    assert 3 <= retreats <= exits < 10, (exits, retreats)


@needs_llvm
def test_training_replaces_wrong_guesses(jitawk: Path) -> None:
    Path("sample").write_text("x\n")
    program = WALK + '{ print > "seen" }'
    expect(output(jitawk, "--compile=walk", "--train", "-vstep=1000003", program, "sample"), "")
    expect(Path("seen").read_text(), "x\n")
    exits, _ = exits_and_retreats("walk", "sample", stdout=WALK_OUTPUT)
    assert exits < 10, exits
    exits_and_retreats("walk", "-vstep=0.5", "sample", stdout=WALK_OUTPUT)


@needs_llvm
def test_code_that_the_sample_never_reached_still_runs(jitawk: Path) -> None:
    program = """function odd(s) { return toupper(s) length(s) }
                 { if ($1 == "odd") print odd($2), substr($2, 2); else sum += $2 } END { print sum }"""
    output(jitawk, "--compile=sum", "--train", program, stdin="a 1\n" * 500)
    expect(output("./sum", stdin="a 2\nodd xy\n" * 300), "XY2 y\n" * 300 + "600\n")
    listing = output(jitawk, "--emit-llvm", "--train", program, stdin="a 1\n" * 500)
    assert listing.startswith("target "), listing[:100]


@needs_llvm
def test_mistakes_in_training(jitawk: Path) -> None:
    expect_in(refusal(jitawk, "--train", "{ print }"), "--train needs --compile")
    expect_in(refusal(jitawk, "--compile=sum", "--train", "{ print 1 / $1 }", stdin="0\n"),
              "division by zero")
    assert not Path("sum").exists()
    closed = Awk(jitawk).run("--compile=sum", "--train", "BEGIN { }", preexec_fn=lambda: os.close(1))
    assert closed.status == 0 or "standard output" in closed.stderr, closed


@needs_llvm
def test_an_interrupted_link_keeps_the_old_executable(jitawk: Path) -> None:
    output(jitawk, "--compile=hello", 'BEGIN { print "old" }')
    Path("temporary").mkdir()
    Path("slow-cc").write_text('echo half > "$2"; : > started; exec sleep 100\n')
    for number in [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]:
        compiler = subprocess.Popen(
            [jitawk, "--compile=hello", 'BEGIN { print "new" }'],
            env={**os.environ, "CC": "sh slow-cc", "TMPDIR": "temporary"},
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
        while not Path("started").exists() and compiler.poll() is None:
            time.sleep(0.01)
        compiler.send_signal(number)
        expect(compiler.wait(TIMEOUT), -number)
        Path("started").unlink()
        expect(sorted(str(path) for path in Path().rglob("*")), ["hello", "slow-cc", "temporary"])
        expect(output("./hello"), "old\n")
    output(jitawk, "--compile=hello", 'BEGIN { print "new" }')
    expect(output("./hello"), "new\n")
