"""The benchmark harness's arithmetic and its page, from saved results, and what jitawk-bench says of scripts.

No time is judged.
"""

import json
import os
import pty
import re
import sys
from pathlib import Path
from typing import Any

from trial import ROOT, Ending, attempt, execute, expect, expect_in, output

BENCH = [sys.executable, str(ROOT / "perf/bench.py"), "--load", "results.json"]
JITAWK_BENCH = ROOT / "perf/jitawk_bench.py"


def save(**cells: dict[str, object]) -> None:
    row = {"workload": "sum", "set_name": "records-core", "about": "Add up.", "cells": cells}
    results = {"size": "standard", "machine": "A", "cores": 2, "rows": [row]}
    Path("results.json").write_text(json.dumps(results))


def test_page_has_what_was_measured(_jitawk: Path) -> None:
    save(jitawk={"role": "ours", "seconds": 0.6, "processor_seconds": 1.25, "serial_share": 0.2},
         **{"one-thread": {"role": "ours", "seconds": 1.0, "processor_seconds": 1.0}},
         mawk={"role": "peer", "seconds": 6.0}, gawk={"role": "peer", "problem": "over 6 s"},
         frawk={"role": "guest", "problem": "differs: its output is not that of the others"})
    Path("docs").mkdir()
    Path("README.md").write_text("Before\n<!-- bench -->\nold\n<!-- /bench -->\nAfter\n")
    output(*BENCH, "--write", "--project", ".")
    page = " ".join(Path("docs/performance.md").read_text().split())
    expect_in(page, "| sum | 600 ms | mawk 6.00 s | 10.0x |", "| 1.67x | 1.25x | 20% | 3.20x |",
              "frawk finished with the right output on 0 of 1 workloads; it printed something else on 1.")
    assert "public programs" not in page and "frawk /" not in page
    expect_in(Path("README.md").read_text(), "Before\n<!-- bench -->\nAgainst", "10.0x", "-->\nAfter\n")


def test_wrong_output_is_not_published(_jitawk: Path) -> None:
    save(jitawk={"role": "ours", "problem": "differs"}, mawk={"role": "peer", "seconds": 6.0})
    result = attempt(*BENCH, "--write", "--project", ".")
    expect((result.status, result.stderr), (1, "bench: sum: jitawk differs\n"))


def test_runs_are_merged_and_first_sight_leads(_jitawk: Path) -> None:
    def row(name: str, set_name: str, peer: float) -> dict[str, object]:
        cells = {"jitawk": {"role": "ours", "seconds": 1.0}, "gawk": {"role": "peer", "seconds": peer}}
        return {"workload": name, "set_name": set_name, "about": "", "cells": cells}

    def save_rows(file: str, machine: str, *rows: dict[str, object]) -> None:
        Path(file).write_text(json.dumps({"size": "standard", "machine": machine, "cores": 2, "rows": rows}))

    save_rows("results.json", "A; cc 1.", row("fib", "numeric-core", 50), row("bins", "everyday", 9))
    save_rows("more.json", "A; gawk 5.", row("bins", "everyday", 3),
              row("p", "first-sight", 2), row("q", "first-sight", 8))
    save_rows("elsewhere.json", "B; cc 1.")
    Path("docs").mkdir()
    Path("README.md").touch()
    output(*BENCH, "--load", "more.json", "--write", "--project", ".")
    expect_in(" ".join(Path("docs/performance.md").read_text().split()), "A; cc 1, gawk 5.",
              "**4.0x** as fast on 2 public scripts that it had not been tuned for, from 2.0x to 8.0x.",
              "is 50x on 1 numeric kernels and 3.0x on 1 everyday scripts.", "- `bins`, 3.00x the speed")
    headings = re.findall(r">([A-Z][a-z ]+): ", Path("docs/performance.svg").read_text())
    expect(headings, ["Public scripts at first sight", "Numeric kernels", "Everyday scripts"])
    expect_in(attempt(*BENCH, "--load", "elsewhere.json").stderr, "another machine")


# jitawk-bench. The other awk is jitawk too, told apart by a variable.


def bench(jitawk: Path, *arguments: str, **options: Any) -> Ending:
    ours = ["--jitawk", str(jitawk), "--awk", f"{jitawk} -v other=1", "--most-runs", "2"]
    return execute([JITAWK_BENCH, *ours, *arguments], {}, timeout=120, **(options or {"input": ""}))


def test_outputs_are_compared(jitawk: Path) -> None:
    cases = {
        'print "a"; exit 3': "the same",
        r'print (other ? "a\nb" : "b\na")': "the same in another order",
        'for (k in a); print (other ? "a b" : "b a")': "the same words in another order",
        "print other, rand()": "not comparable: the script uses rand()",
        'print other, strftime("%Y")': "not comparable: the script uses the clock",
        'print /(rand)[/]/, strftime("(rand)", 0); print other': "different at line 2",
        "if (other) print": "different at line 1",
        "exit other": "different in its exit status: 1, not 0",
    }
    for body, verdict in cases.items():
        ending = bench(jitawk, "--json", "-", f"BEGIN {{ {body} }}")
        ours, other = json.loads(ending.stdout)["awks"]
        expect((other["output"], other["runs"], ending.status), (verdict, 2, int("different" in verdict)))
        expect(other["speedup"], other["seconds"] / ours["seconds"])
    expect_in(bench(jitawk, 'BEGIN { print "x" other }').stdout, "  'x\\n'\n", "  'x1\\n'\n", " MB |")


def test_every_run_gets_the_same_input(jitawk: Path) -> None:
    logging = '{ print FNR, $0 >> "log"; exit }'
    Path("data").write_text("a\nb\n")
    ending = bench(jitawk, logging, input="a\nb\n")
    expect(ending.stderr, "warning: the script writes files, and will do so again in every run\n")
    with open("data", "rb") as data:
        bench(jitawk, logging, stdin=data)
    shell = f'"$0" --jitawk "$1" --awk "$1" --most-runs 1 \'{logging}\''
    attempt("bash", "-c", f"yes a | {shell}; {shell} <(cat data) < /dev/null", JITAWK_BENCH, jitawk)
    expect(Path("log").read_text(), "1 a\n" * (7 + 6 + 3 + 2))


def test_an_open_pipe_is_not_waited_for(jitawk: Path) -> None:
    reader, _writer = os.pipe()
    expect(bench(jitawk, "BEGIN { print 1 > \"/dev/stdout\" }", stdin=reader).stderr, "")


def test_a_terminal_is_asked_about_effects(jitawk: Path) -> None:
    for answer, status in ((b"n\n", 2), (b"y\n", 0)):
        master, terminal = pty.openpty()
        os.write(master, answer)
        ending = bench(jitawk, 'BEGIN { system("touch ran") }', input="", stderr=terminal,
                       start_new_session=True,
                       preexec_fn=lambda: os.close(os.open(os.ttyname(terminal), os.O_RDWR)))
        expect_in(os.read(master, 999).decode(), "runs commands", "Go on?")
        expect((ending.status, Path("ran").exists()), (status, status == 0))


def test_failures_and_refusals(jitawk: Path) -> None:
    ending = bench(jitawk, "BEGIN { print 1 / !other }")
    expect(ending.status, 0)
    expect_in(ending.stdout, "other=1 failed: status 2", "division by zero")
    expect(bench(jitawk, "BEGIN { print 1 / other }").status, 2)
    expect_in(bench(jitawk, "--timeout", "0.2", "BEGIN { while (other); }").stdout, "over 0.2 s")
    refusals = {"{": "error: expected", "-i inplace 1": "would edit the files", "-f -": "from standard input",
                "": "expected an awk program", "--awk ./none 1": "no command", "--json no/x 1": "no/x"}
    for arguments, reason in refusals.items():
        ending = bench(jitawk, *arguments.split())
        expect((ending.status, ending.stdout), (2, ""))
        expect_in(ending.stderr, reason)


def test_script_option_of_the_harness(jitawk: Path) -> None:
    Path("mine.awk").write_text("{ print $2, rand() }")
    shown = output(*BENCH[:2], "--jitawk", jitawk, "--columns", "jitawk,gawk,interpreter", "--most-runs", "1",
                   "--data", ".", "--script", "mine.awk", "--", "-F,", stdin="a,b\n")
    expect(len(re.findall(r"^\| (gawk|interpreter) .*s \|.*x \| not comparable", shown, re.MULTILINE)), 2)
