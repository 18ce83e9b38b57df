"""Runs the examples in README.md and docs/*.md, and holds the man page to the option table.

In a ```console block, a line that starts with `$ ` is a command, lines right after it that start with `> `
continue it, and the lines up to the next command are what it prints, on stdout and stderr together.
A line `...` stands for any number of lines. The commands of a page run in order, each in a shell of its own,
in one scratch directory, with jitawk on PATH and a UTF-8 locale. Other blocks, such as ```sh, are not run.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from trial import HAS_LLVM, ROOT, attempt, expect, output

OPTION_ROW = re.compile(r"""^[A-Z]+\((?:\w+, )+?(?:0|'(.)'), "([^"]*)\"""", re.MULTILINE)


@dataclass
class Example:
    line: int
    command: str
    printed: list[str] = field(default_factory=list)

    def accepts(self, text: str) -> bool:
        lines = (r"(?:.*\n)*" if line == "..." else re.escape(line) + r"\n" for line in self.printed)
        return re.fullmatch("".join(lines), text) is not None


def examples_of(page: str) -> Iterator[Example]:
    for block in re.finditer(r"^```console\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        examples: list[Example] = []
        for number, line in enumerate(block[1].splitlines(), page.count("\n", 0, block.start()) + 2):
            if line.startswith("$ "):
                examples.append(Example(number, line[2:]))
            elif (line == ">" or line.startswith("> ")) and not examples[-1].printed:
                examples[-1].command += "\n" + line[2:]
            else:
                examples[-1].printed.append(line)
        yield from examples


def failures_of(page: Path, jitawk: Path) -> Iterator[str]:
    directory = Path(page.name + ".scratch")
    directory.mkdir()
    environment = {"PATH": f"{jitawk.parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    for example in examples_of(page.read_text()):
        if not HAS_LLVM and re.search("--emit|--compile|--jit=always|--profile", example.command):
            break  # the examples after it may use what it makes
        script = f"cd {directory}; exec 2>&1\n{example.command}"
        printed = attempt("bash", "-c", script, environment=environment).stdout
        if not example.accepts(printed):
            yield f"{page}:{example.line}: $ {example.command}\nprinted:\n{printed}"


def test_examples(jitawk: Path) -> None:
    pages = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
    assert any(any(examples_of(page.read_text())) for page in pages)
    failures = [failure for page in pages for failure in failures_of(page, jitawk)]
    assert not failures, "\n".join(failures)


def test_a_wrong_example_is_caught(jitawk: Path) -> None:
    page = Path("page.md")
    page.write_text("```console\n$ jitawk 'BEGIN {\n> print 1; print 2 }'\n...\n2\n$ echo 3\n4\n```\n"
                    "```sh\n$ echo 5\n6\n```\n")
    expect(list(failures_of(page, jitawk)), ["page.md:6: $ echo 3\nprinted:\n3\n"])


def test_man_page_has_exactly_the_options(jitawk: Path) -> None:
    rows = [row for table in ("cli/options.def", "runtime/base/settings.def")
            for row in OPTION_ROW.findall((ROOT / table).read_text())]
    table = {f"-{letter}" for letter, _ in rows if letter} | {f"--{word}" for _, word in rows if word}
    assert set(re.findall(r"(?<!\S)--[a-z-]+", output(jitawk, "--help"))) <= table

    page = (ROOT / "docs/jitawk.1").read_text().replace(r"\-", "-").replace(r"\fP", " ")
    described, _, others = page.split(".SH OPTIONS")[1].split(".SH")[0].partition(".SS Other options")
    headings = " ".join(re.findall(r"^\.TP\n(.*)", described, re.MULTILINE))
    documented = set(re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", headings + others))
    expect(documented ^ table, {"-safe", "-W", "-Winteractive"})  # other spellings, not rows


def test_man_page_names_every_built_in(jitawk: Path) -> None:
    table = (ROOT / "runtime/builtins.def").read_text()
    names = re.findall(r'^(?:BUILTIN|FORM)\(\w+, "(\w+)"', table, re.MULTILINE)
    called = re.findall(r"(\w+)\(", (ROOT / "docs/jitawk.1").read_text())
    assert "length" in names
    expect(set(names) - set(called), set())
