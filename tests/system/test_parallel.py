"""The rules on several threads, with blocks of their real size. `./dev sanitize thread` runs these too.

The engines `threads-3` and `threads-8` and tests/generator/threads.py try many more programs, on tiny blocks.
"""

import gzip
import os
import re
import resource
import subprocess
import time
from functools import cache
from pathlib import Path
from typing import Any

from trial import MB, TIMEOUT, Awk, Ending, expect, expect_in, needs_llvm, output, skip_under_sanitizer

ROWS = 200_000
INTERPRETED = ("--jit=never", "--threads=3")
REPORT = re.compile(r"jitawk: (?:compiled \d+ units.*|(\d+) workers took (\d+) records.*)\n")


@cache
def table() -> str:
    """About 5 MB, in the file `table`."""
    numbers = range(1, ROWS + 1)
    text = "".join(f"{i} key{i * 7919 % 1009} {i * 31 % 1000}.{i % 97} w{i % 13}\n" for i in numbers)
    Path("table").write_text(text)
    return text


def counted(awk: Awk, *arguments: str, **options: Any) -> tuple[Ending, int, int]:
    """How a run ends, how many workers it had, and how many records they took."""
    ending = awk.setting(JITAWK_STATS="1").run(*arguments, timeout=TIMEOUT, **options)
    workers, records = max(((int(n), int(r)) for n, r in REPORT.findall(ending.stderr) if n), default=(0, 0))
    return Ending([], ending.status, ending.stdout, REPORT.sub("", ending.stderr)), workers, records


def same(jitawk: Path, *arguments: str, share: float = 0.5, **options: Any) -> Ending:
    """Checks that workers take that share of the table, and that the run ends as it does on one thread."""
    table()
    expected, workers, _ = counted(Awk(jitawk), "--threads=1", *arguments, **options)
    expect(workers, 0)
    found, _, records = counted(Awk(jitawk), "--threads=3", *arguments, **options)
    assert found == expected, f"{arguments}\non one thread: {expected}\non three: {found}"
    assert records >= share * ROWS, f"workers took {records} records of {arguments}"
    return found


def cap_time() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def test_kinds_of_program(jitawk: Path) -> None:
    for program in (
        "$3 > 900",
        '{ sub(/key/, ""); $1 = FNR * 2; printf "%s|%8.3f\\n", $0, $3 / 3 }',
        '{ s += $3 / 7; if ($3 > high) high = $3 } END { printf "%a %s %s %d\\n", s, high, $0, NR }',
        "{ n[$2]++; t[$2, $4] += $3 } END { for (k in n) print k, n[k]; for (k in t) print k, t[k] }",
        "!seen[$2]++",
        "function gcd(a, b) { return b ? gcd(b, a % b) : a } gcd($1, 360) > 100 { print $1 }",
        'BEGIN { for (i = 0; i < 13; i++) name["w" i] = "n" i } { print name[$4] }',
        "/key1000 / { print NR } END { print }",
    ):
        same(jitawk, program, "table")


def test_tables_large_enough_to_be_prefetched(jitawk: Path) -> None:
    ending = " END { for (k in a) order = (order * 31 + length(k) + a[k]) % 1000003; print length(a), order }"
    for rule in ("!a[$1, $2]++ { n++ }", '{ a[$1 "x" $4] += $3 }', "{ k = $1 * 7919; a[k] = NR }",
                 "{ a[$2 $1]++ } NR == 170000 { delete a }"):
        same(jitawk, rule + ending, "table", share=0.3)


def test_table_from_an_earlier_file(jitawk: Path) -> None:
    Path("names").write_text("".join(f"key{i} name{i}\n" for i in range(0, 1009, 3)))
    same(jitawk, "NR == FNR { name[$1] = $2; next } $2 in name { print FNR, name[$2] }", "names", "table")


def test_lookups_that_miss_fall_back_on_the_other_plan(jitawk: Path) -> None:
    same(jitawk, "{ print $1, absent[$1] } END { print length(absent) }", "table", share=0.2)


def test_several_files_pipes_and_compressed_input(jitawk: Path) -> None:
    program = "{ s += $3 } FNR % 50000 == 0 { print FILENAME, FNR, NR, s }"
    same(jitawk, program, "table", "table", share=1.5)
    same(jitawk, program, input=table(), share=0.3)
    packed = gzip.compress(table().encode(), 1)
    Path("cut.gz").write_bytes(packed[:-20000])
    expect_in(same(jitawk, "--decompress", program, "cut.gz", share=0.3).stderr, "cut short")


def test_csv_with_quoted_line_ends(jitawk: Path) -> None:
    rows = (f'{i},"a ""b""\nc,{i}",{"1,5" if i == 150000 else i % 10}\r\n' for i in range(ROWS))
    Path("rows.csv").write_text("id,note,amount\r\n" + "".join(rows).replace("1,5\r", '"1,5"\r'), newline="")
    program = '{ s += @"amount"; n += length($2) } END { print s, n }'
    ending = same(jitawk, "--csv", "--header", program, "rows.csv")
    expect_in(ending.stderr, "rows.csv:300003:")


def test_errors_and_exit_come_in_their_place(jitawk: Path) -> None:
    ending = same(jitawk, "{ print $1; x = 1 / ($1 % 150000) }", "table")
    expect_in(ending.stderr, "division by zero", "at record 150000 of")
    ending = same(jitawk, "{ print $2; x = 1 / (++n - 150000) }", "table")
    expect_in(ending.stderr, "at record 150000 of")
    expect(same(jitawk, "$1 == 150000 { exit 5 } END { print NR, $1 }", "table").stdout, "150000 150000\n")


def test_work_beyond_an_exit_is_dropped_even_if_endless(jitawk: Path) -> None:
    program = "{ for (i = $1; i > 150000; i += 0) ; } ++n == 150000 { exit } END { print NR }"
    expect(same(jitawk, program, "table").stdout, "150000\n")


@skip_under_sanitizer("it caps processor time and measures memory")
def test_warning_survives_a_block_that_is_thrown_away(jitawk: Path) -> None:
    Path("patterns").write_text("x a\n" * 20 + "slow a\n" + "x a\n" * 3 + "x a\\q\n" + "x a\n" * 20)
    program = '{ for (i = 0; i < ($1 == "slow") * 200000; i++) t = i * i } $1 == "slow" { FS = " " }' \
              ' "a" ~ $2 { n++ } END { print n }'
    awk = Awk(jitawk).setting(JITAWK_BLOCK_SIZE="7", JITAWK_BUFFER_SIZE="5")
    for _ in range(20):
        ending, _, records = counted(awk, *INTERPRETED, program, "patterns")
        expect((ending.stdout, ending.stderr.count("means nothing"), records > 0), ("44\n", 1, True))


@skip_under_sanitizer("it measures peak memory")
def test_work_beyond_an_exit_is_bounded(jitawk: Path) -> None:
    """Each record of the trailer would take a hundredth of a second, or 300 MB."""
    for width in (1_000_000, 300_000_000):
        Path("bars").write_text("row 3\n" * 600_000 + "END\n" + f"stamp {width}\n" * 60_000)
        work = '{ bar = sprintf("%*s", $2, ""); n += gsub(/ /, "*", bar) }'
        end = 'END { while (getline < "/proc/self/status") if (/VmHWM/) print n, ($2 < 150000) }'
        for program in ("/^END/ { exit }" + work + end, work + "++rows == 600000 { exit }" + end):
            found, _, records = counted(Awk(jitawk), *INTERPRETED, program, "bars", preexec_fn=cap_time)
            expect((found.stdout, records > 300_000), ("1800000 1\n", True))


@skip_under_sanitizer("it measures peak memory")
def test_workers_do_not_hand_over_far_more_than_they_read(jitawk: Path) -> None:
    table()
    end = 'END { while (getline < "/proc/self/status") if (/VmHWM/) print length(seen[1]), ($2 < 40000) }'
    for length in (100_000, 4_000_000):
        program = f'BEGIN {{ long = sprintf("%{length}s", "") }} {{ x = substr(long, 2); seen[$1 % 9] = x }}'
        expect(output(jitawk, *INTERPRETED, program + end, "table"), f"{length - 1} 1\n")


@skip_under_sanitizer("it caps processor time")
def test_long_strings_are_not_copied_for_workers(jitawk: Path) -> None:
    begin = 'BEGIN { s = "é0123456789"; while (length(s) < 5e6) s = s s; for (i = 0; i < 3; i++) t[i] = i s }'
    for rule in (
        "{ print substr(t[$1 % 3], $1, 9) }", '{ print substr(s, $1, 9) } NR % 500 == 0 { OFS = "" }',
        "{ x = t[$1 % 3]; at = $1 + 0; if (n++ % 2) print substr(x, at, 9) }",
    ):
        for locale in ("C", "C.UTF-8"):
            awk = Awk(jitawk).setting(LC_ALL=locale, JITAWK_BLOCK_SIZE="400")
            table()
            found, _, records = counted(awk, *INTERPRETED, begin + rule, "table", preexec_fn=cap_time)
            assert found == counted(awk, "--jit=never", "--threads=1", begin + rule, "table")[0]
            assert records > ROWS / 2, records


def test_long_strings_that_change_between_runs(jitawk: Path) -> None:
    same(jitawk, """BEGIN { for (i = 0; i < 40; i++) t[i] = sprintf("%2000d", i); s = t[1] }
        NR % 60000 == 0 { for (i = 0; i < 40; i++) t[i] = t[i] NR; s = substr(s, 2) NR; next }
        { x = t[$1 % 40] "!"; y = substr(s, 9); print substr(x, 1995), substr(y, 1985), length(s) }
        """, "table", share=0.2)


@needs_llvm
def test_compiled_code_and_executables(jitawk: Path) -> None:
    program = "{ n[$4] += $3; print $2, $1 } END { for (k in n) print k, n[k] }"
    expected = same(jitawk, "--jit=always", program, "table")
    output(jitawk, "--compile=worker", program)
    found, workers, records = counted(Awk(Path("worker").resolve()), "--threads=3", "table")
    assert (found, workers) == (expected, 3) and records > ROWS / 2, (workers, records)


@needs_llvm
def test_workers_move_to_compiled_code(jitawk: Path) -> None:
    table()
    program = "{ x = $1 + 0; y = 0; for (i = 0; i < 200; i++) y = x * i % 7; s += y } END { print s }"
    found, _, records = counted(Awk(jitawk).setting(JITAWK_SWITCH_AT="1"), "--threads=3", program, "table")
    expect((found.stdout, records > ROWS / 2), (f"{sum(i * 199 % 7 for i in range(1, ROWS + 1))}\n", True))


def test_when_threads_start(jitawk: Path) -> None:
    Path("small").write_text(table()[:MB])
    expect(counted(Awk(jitawk), "--threads=3", "{ s += $3 }", "small")[1], 0)
    cores = sorted(os.sched_getaffinity(0))
    pinned = {"preexec_fn": lambda: os.sched_setaffinity(0, cores[:1])}
    expect(counted(Awk(jitawk), "{ s += $3 }", "table", **pinned)[1], 0)
    assert counted(Awk(jitawk), "{ s += $3 }", "table")[1] <= len(cores)
    for count in ("0", "x", "2x", "257"):
        Awk(jitawk).run(f"--threads={count}", "1").fails("after --threads")


def test_a_line_from_a_slow_pipe_is_handled_at_once(jitawk: Path) -> None:
    command: list[str | Path] = [jitawk, "--threads=3", "--interactive", "/^ping/ { print NR }"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        process.stdin.write(table())
        for line in range(1, 4):
            process.stdin.write("ping\n")
            process.stdin.flush()
            expect(process.stdout.readline(), f"{ROWS + line}\n")


def wait_until_asleep(pid: int) -> None:
    """Until every thread has been asleep at several looks in a row."""
    looks = 0
    while looks < 10:
        threads = Path(f"/proc/{pid}/task").glob("*/stat")
        states = [path.read_text().rsplit(")", 1)[1].split()[0] for path in threads]
        looks = looks + 1 if set(states) == {"S"} else 0
        time.sleep(0.01)


@skip_under_sanitizer("it measures memory")
def test_memory_is_bounded_while_output_blocks(jitawk: Path) -> None:
    Path("large").write_text(table() * 20)
    command: list[str | Path] = [jitawk, "--jit=never", "--threads=3", "NR > 50000", "large"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        wait_until_asleep(process.pid)
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.kill()
    expect_in(status, "Threads:\t3")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status)
    assert peak and int(peak[1]) << 10 < 30 * MB, status


def test_a_file_that_shrinks_or_grows(jitawk: Path) -> None:
    for change, last in (("truncate -s 1000 copy", None), ("echo 0 end >> copy", "0 end\n")):
        Path("copy").write_text(table())
        program = f'NR == 50000 {{ system("{change}") }} {{ s += $3 }} END {{ print }}'
        ending, workers, _ = counted(Awk(jitawk), "--threads=2", program, "copy")
        expect((ending.status, ending.stderr, workers), (0, "", 2))
        assert ending.stdout == last or (not last and ending.stdout[:-1] in table()), ending


def test_explain_says_what_runs_where(jitawk: Path) -> None:
    for program, *parts in (
        ("{ x = $1; s += x; n[x]++ }", "run in parallel", "in input order: s, n\n"),
        ("NR == FNR { t[$1] = 1; next }\n$1 in t", "while unchanged: t\n", "reaches\n    1:"),
        ("{ print }\n{ getline }", "on one thread: every record reaches", "    2:"),
        ("{ print $1 }\nn++ > 5 { FS = $2 }", "on one thread: earlier records decide", "    2:"),
        ("n++ % 2 { print $1 }", "on one thread: every use of the record", "    1:"),
        ("{ print RT }", "on one thread: the program uses RT"),
    ):
        expect_in(output(jitawk, "--explain", program), *parts)
