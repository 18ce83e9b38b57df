"""Random tables pass between Python's csv module and jitawk cell for cell, in each engine."""

import codecs
import csv
import io
import random
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from harness.engines import ENGINES
from trial import HAS_LLVM, TIMEOUT, attempt, expect, expect_in, output, refusal

Table = list[list[str]]

PIECES = ["a", "text", "12", "-0.50", " ", ",", ";", "\t", '"', '""', "\n", "\r", "\r\n", "é", "𝄞", "\\"]

# With the small ones, an edge of the buffer falls inside each kind of thing: "", CRLF, a UTF-16 pair.
BUFFER_SIZES = [1, 7, 64, 1 << 16]

# Cells and rows end in bytes that no cell holds.
CELL_END, ROW_END = "\037", "\036"
PRINT_CELLS = r'{ for (i = 1; i <= NF; i++) printf "%s\037", $i; printf "\036" }'


def random_table(seed: int, width: int = 0) -> Table:
    """The rows are ragged unless a width is given. Some cells are longer than a vector of the scanner."""
    rng = random.Random(seed)
    return [
        ["".join(rng.choices(PIECES, k=rng.choice([0, 1, 1, 2, 3, 5, 60])))
         for _ in range(width or rng.randint(1, 8))]
        for _ in range(60)
    ]


def as_csv(table: Table, line_end: str = "\r\n", separator: str = ",") -> str:
    # Python quotes a CR or LF of its own accord only if the line end holds it.
    quoting = csv.QUOTE_MINIMAL if line_end == "\r\n" else csv.QUOTE_ALL
    text = io.StringIO(newline="")
    writer = csv.writer(text, lineterminator=line_end, delimiter=separator, quoting=quoting)
    writer.writerows(table)
    return text.getvalue()


def from_csv(text: str) -> Table:
    return list(csv.reader(io.StringIO(text, newline=""), strict=True))


def from_cells(text: str) -> Table:
    return [row.split(CELL_END)[:-1] for row in text.split(ROW_END)[:-1]]


def expect_table(found: Table, wanted: Table) -> None:
    for found_row, wanted_row in zip(found, wanted):
        expect(found_row, wanted_row)
    expect(len(found), len(wanted))


def each_awk(jitawk: Path) -> Iterator[Callable[..., str]]:
    usual = [engine for engine in ENGINES.values() if engine.by_default or engine.name == "compiled"]
    for engine in usual if HAS_LLVM else [ENGINES["auto"], ENGINES["threads-3"]]:
        awk = engine.install(jitawk, Path.cwd())
        for size in BUFFER_SIZES:
            print(f"in {engine.name}, with a buffer of {size}")
            settings = {**engine.environment, "JITAWK_BUFFER_SIZE": str(size)}
            yield partial(output, awk, environment=settings)


def save(contents: list[bytes]) -> list[str]:
    for number, data in enumerate(contents):
        Path(f"{number}.csv").write_bytes(data)
    return [f"{number}.csv" for number in range(len(contents))]


def test_reads_what_python_writes(jitawk: Path) -> None:
    for seed, awk in enumerate(each_awk(jitawk)):
        table = random_table(seed)
        text = as_csv(table)
        files = save([
            text.encode(),
            text.removesuffix("\r\n").encode(),
            as_csv(table, "\n").encode(),
            as_csv(table, "\r").encode(),
            codecs.BOM_UTF8 + text.encode(),
            codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
            codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
            b"sep=;\r\n" + as_csv(table, separator=";").encode(),
        ])
        expect_table(from_cells(awk("--csv", PRINT_CELLS, *files)), table * len(files))


def test_python_reads_what_is_written(jitawk: Path) -> None:
    program = r'''BEGIN { RS = "\036"; FS = "\037" }
                  NF == 3 { print $1, $2, $3; next }
                  { $1 = $1; print }'''
    for seed, awk in enumerate(each_awk(jitawk)):
        table = [row for row in random_table(seed) if row != [""]]
        cells = "".join(CELL_END.join(row) + ROW_END for row in table)
        expect_table(from_csv(awk("--output-csv", program, stdin=cells)), table)


def test_columns_by_name_in_any_order_and_dialect(jitawk: Path) -> None:
    names = ["id", "Unit Price", 'a, "b"', "two\nlines"]
    program = r'{ print @"id", @"unit price", @("a, " "\"b\""), @"two\nlines" }'
    for seed, awk in enumerate(each_awk(jitawk)):
        table = random_table(seed, len(names))
        orders = [random.Random(seed + i).sample(range(len(names)), len(names)) for i in range(3)]
        files = save([
            as_csv([[row[i] for i in order] for row in [names, *table]], separator=separator).encode()
            for order, separator in zip(orders, ",;\t")
        ])
        printed = awk("--csv", "--header", "--output-csv", program, *files)
        expect_table(from_csv(printed), [row for row in table if any(row)] * len(files))


def test_a_title_above_a_computed_name_is_named(jitawk: Path) -> None:
    table = "Sales\n\nItem;Price\ntea;3\n"
    message = refusal(jitawk, "--csv", "--header", '{ print @("Pri" "ce") }', stdin=table)
    expect_in(message, 'the columns are "Sales"', "title", "Item;Price")


def test_titled_tables_are_joined_under_one_header(jitawk: Path) -> None:
    names = ["id", 'a, "b"', "two\nlines"]
    program = r'{ @"c" = @"id" @"two\nlines"; print }'
    forms = [((0, 1, 2), "\r\n", ",", "utf-8"), ((2, 0, 1), "\r", ";", "utf-16"),
             ((1, 2, 0), "\n", "\t", "utf-8-sig")]
    for seed, size in enumerate(BUFFER_SIZES):
        table = [row for row in random_table(seed, len(names)) if any(row)]
        title: Table = [["Report; of today"], [], ["id", "7"], ["", "", ""]]
        files = save([
            as_csv(title + [[row[i] for i in order] for row in [names, *table]], end, separator).encode(code)
            for order, end, separator, code in forms
        ])
        done = attempt(jitawk, "--csv", "--keep-header", "--output-csv", program, *files,
                       environment={"JITAWK_BUFFER_SIZE": str(size)})
        expect((done.status, done.stderr.count("\n")), (0, 1))
        expect_table(from_csv(done.stdout), [[*names, "c"]] + [[*row, row[0] + row[2]] for row in table] * 3)


def test_one_odd_row_is_found_wherever_it_lies(jitawk: Path) -> None:
    """Most rows pass in batches that nothing looks at one by one. A short row must not hide a long one."""
    rows = [f'"{"x," * (number % 50)}",{number}' for number in range(1, 400)]
    for place in (0, 63, 64, 65, 200, len(rows)):
        for scanner in ("portable", "base", "widest"):
            done = attempt(jitawk, "--csv", "--header", "{ }", environment={"JITAWK_SCANNER": scanner},
                           stdin="\n".join(["a,b", *rows[:place], "short", "1,2,3", *rows[place:]]))
            expect_in(done.stderr, f"-:{place + 3}: this row has 3 fields")
    done = attempt(jitawk, "--csv", "--header", '{ s += @"b" }', stdin="\n".join(["a,b", *rows, "TOTAL,9\n"]))
    expect_in(done.stderr, "-:401: the last row is labelled as a total")


def test_looking_for_the_header_holds_no_record_back(jitawk: Path) -> None:
    """The pipe stays open, so a wait for more rows would never end."""
    command = [str(jitawk), "--csv", "--header", '@"a" { exit 7 } { print @"elsewhere" }']
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as process:
        assert process.stdin
        process.stdin.write(b"a,b\n1,2\n")
        expect(process.wait(TIMEOUT), 7)


def test_numbers_that_are_read_rightly_draw_no_warning(jitawk: Path) -> None:
    fields = ["3,00", "$0.00", "(0)", "12 kg", "5 €", "12%", "2026-01-05", "10:30", "-", "A1", "1e3"]
    table = as_csv([["n"], *([field] for field in fields)])
    output(jitawk, "--csv", "--header", '{ sum += @"n" }', stdin=table)


def test_formatted_numbers_draw_one_warning(jitawk: Path) -> None:
    for field in ("1,5", "1,234.50", "$12", "３．５", "1,000", "1.000,00", "(17.75)", "17.75-", "USD 3",
                  "#DIV/0!", "n/a", "NULL"):
        Path("prices.csv").write_text(as_csv([["note", "n"], ["two\nlines", "1"], ["", field], ["", field]]))
        done = attempt(jitawk, "--csv", "--header", '{ sum += @"n" }', "prices.csv")
        expect((done.status, done.stderr.count("warning")), (0, 1))
        expect_in(done.stderr, f'prices.csv:4: the field "{field}"')
        output(jitawk, "--csv", "--header", '{ print @"n" }', "prices.csv")


def test_bytes_are_bytes_without_the_flags(jitawk: Path) -> None:
    text = '\ufeffsep=;\r\n"a,b\r\n,\r\n'
    expect(output(jitawk, "-F,", '{ print NF ":" $0 }', stdin=text), '1:\ufeffsep=;\r\n2:"a,b\r\n2:,\r\n')
