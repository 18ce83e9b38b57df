"""A program whose rules all need some text skips the other records, and prints what it would without that."""

import random
from pathlib import Path

from trial import BOTH_ENGINES, Awk, output

REPORT = "function show() { print FILENAME, NR, FNR, NF, $0 } ENDFILE { show() } END { show() }"

SKIPPING = [
    "",
    "/zebra/ { show() }",
    '/zebra/ { show() } $2 == "503" { show(); next } index($0, "yak") > 0',
    "$0 ~ wanted || index($1, wanted) || $3 == wanted { show() }",
    "$2 == number { show() }",
    "{ if (NR > 2 && $3 > 1 && $0 ~ /yak|zebra$/) show() }",
    "/zebra/ { getline; show(); getline line; print line }",
    '/zebra/ { $1 = "edited"; show() }',
    "/zebra/ { show(); IGNORECASE = !IGNORECASE }",
    'BEGIN { IGNORECASE = 1 } /zebra/ || $1 == "YAK" { show() }',
    '/zebra/ { show(); RS = RS == "\\n" ? "k" : "\\n" }',
    "/zebra/ && FNR > 4000 { show(); nextfile }",
    "/zebra/ && NR > 9000 { exit }",
    "/ 1/ { n++ } END { print n }",
]

NOT_SKIPPING = [
    "!/zebra/",
    "/zebra/, /yak/",
    "/zebra/; NR == 5000",
    "/zebra/ || $2 == 503",
    "n++ && /zebra/",
    "a[$1] && /zebra/",
    "1 / $1 && /zebra/",
    "$NF ~ /zebra/",
    "match($0, /zebra/)",
    'index($0, "zebra") == 0',
    'index($0, "zebra") >= 0',
    "$0 ~ wanted { wanted = $1 }",
    "{ if (/zebra/) print; else n++ }",
]


def write_input(name: str, ending: str) -> None:
    generator = random.Random(name)
    words = ["zebr", "ebra", "17", "5030", "ya", "é", "x" * 40, "zebra", "ZEBRA", "yak", "503", "503.0"]
    weights = [300] * 7 + [1] * 5
    lengths = generator.choices([0, 3, 3, 9], k=7000)
    lines = [" ".join(generator.choices(words, weights, k=length)) for length in lengths]
    lines[5000] = "x" * 200000 + " zebra"
    Path(name).write_text("\n".join(lines) + ending, encoding="utf-8")


def skips(jitawk: Path, rules: str) -> bool:
    return "skip_unneeded" in output(jitawk, "--dump=ir", f"{REPORT} {rules}")


def test_skipping_changes_no_output(jitawk: Path) -> None:
    write_input("ended", "\n")
    write_input("unended", "")
    flags, files = ["-v", "wanted=zebra", "-v", "number=503"], ["ended", "unended", "ended"]
    for number, rules in enumerate(SKIPPING):
        assert skips(jitawk, rules), rules
        program = f"{REPORT} {rules}"
        expected = output(jitawk, *flags, "{ every++ } " + program, *files)
        Awk(jitawk).run(BOTH_ENGINES[number % 2], *flags, program, *files).prints(expected)
        Awk(jitawk).setting(JITAWK_BUFFER_SIZE="301").run(*flags, program, *files).prints(expected)


def test_rules_that_may_act_on_any_record(jitawk: Path) -> None:
    for rules in NOT_SKIPPING:
        assert not skips(jitawk, rules), rules
    assert "skip_unneeded" not in output(jitawk, "--dump=ir", "$0 ~ wanted", "wanted=zebra", "-")
