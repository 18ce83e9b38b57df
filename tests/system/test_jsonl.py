"""--jsonl beside Python's parser, on generated lines; and its cost on large ones."""

import json
import random
import re
from pathlib import Path
from typing import Any

from trial import GB, MB, Awk, expect

NAMES = ["a", "b", "é", "a long name of several words", 'q"\\']
PATHS: list[list[str | int]] = [
    ["a"], ["a", "b"], ["a", 0], ["b", 1, "a"], ["é", "é"], [NAMES[3]], [NAMES[4], 0],
]


def generate(source: random.Random, depth: int) -> Any:
    kind = source.random()
    if depth == 0 or (kind < 0.4 and depth < 4):
        return {name: generate(source, depth + 1) for name in source.sample(NAMES, source.randrange(5))}
    if kind < 0.6 and depth < 4:
        return [generate(source, depth + 1) for _ in range(source.randrange(4))]
    text = "".join(source.choices('abc "\\/\n\x01é😀', k=source.randrange(20)))
    whole, fraction = source.randrange(-99, 10 ** 20), source.random() * 1e-7
    return source.choice([text, text, whole, fraction, True, False, None])


def spell(path: list[str | int]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)[1:]


def member(value: Any, path: list[str | int], form: dict[str, Any]) -> str:
    for key in path:
        if isinstance(key, int):
            value = value[key] if isinstance(value, list) and key < len(value) else None
        else:
            value = value.get(key) if isinstance(value, dict) else None
    return "" if value is None else value if isinstance(value, str) else json.dumps(value, **form)


def test_members_are_those_that_python_finds(jitawk: Path) -> None:
    source = random.Random(1)
    lines, wanted = [], []
    for _ in range(1500):
        value = generate(source, 0)
        separators = source.choice([(",", ":"), (" ,\t", " : ")])
        form: dict[str, Any] = {"ensure_ascii": source.random() < 0.5, "separators": separators}
        lines.append(json.dumps(value, **form) + "\n")
        wanted += [member(value, path, form) for path in PATHS]
    Path("data").write_text("".join(lines), encoding="utf-8")
    for column in ("@{}", '@({} "")'):
        names = (json.dumps(spell(path), ensure_ascii=False) for path in PATHS)
        prints = (f"print json_quote({column.format(name)})" for name in names)
        Path("program").write_text("{ " + "; ".join(prints) + " }", encoding="utf-8")
        for threads in ("1", "3"):
            awk = Awk(jitawk).setting(JITAWK_BLOCK_SIZE="2000")
            ending = awk.run("--jsonl", "--threads", threads, "-f", "program", "data")
            expect([json.loads(line) for line in ending.stdout.split("\n")[:-1]], wanted)


def is_json(line: str) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return False
    return True


def test_a_damaged_line_is_refused_just_when_python_refuses_it(jitawk: Path) -> None:
    source = random.Random(2)
    for _ in range(150):
        line = json.dumps([generate(source, 2), -1.5e-30, {"a": 0}])
        at = source.randrange(len(line))
        line = line[:at] + source.choice(["", *'"\\,:[]{}0-.e \t']) + line[at + source.randrange(2):]
        status = Awk(jitawk).run("--jsonl", '{ x = @"none" }', input=line).status
        expect((line, status), (line, 0 if is_json(line) else 2))


def test_the_rules_run_on_workers(jitawk: Path) -> None:
    Path("data").write_text("".join(f'{{"k": "{number % 2}", "n": [{number}]}}\n' for number in range(2000)))
    awk = Awk(jitawk).setting(JITAWK_BLOCK_SIZE="2000", JITAWK_STATS="1")
    program = '{ sum[@"k"] += @"n[0]" } END { print sum[0], sum[1] }'
    ending = awk.run("--jsonl", "--threads=2", program, "data")
    expect(ending.stdout, "999000 1000000\n")
    taken = re.search(r"workers took (\d+) records", ending.stderr)
    assert taken and int(taken[1]) > 1000, ending


def test_a_loop_over_a_long_array_takes_linear_time(jitawk: Path) -> None:
    line = json.dumps({"a": [{"n": 1}] * 100000, "b": [2] * 100000})
    program = '{ for (i = 0; (n = @("a[" i "].n")) != ""; i++) sum += n * @("b[" i "]"); print sum }'
    Awk(jitawk).capped(10, GB).run("--jsonl", "--jit=never", program, input=line).prints("200000\n")


def test_memory_does_not_grow_with_the_input(jitawk: Path) -> None:
    """Each line has a path of its own."""
    padding = "x" * 400
    Path("data").write_text("".join(f'{{"k{n}": "1", "p": "{padding}"}}\n' for n in range(1, 200001)))
    program = '{ sum += @("k" NR) + length(@"p") } END { print sum }'
    awk = Awk(jitawk).capped(20, 48 * MB)
    awk.run("--jsonl", "--jit=never", "--threads=1", program, "data").prints("80200000\n")
