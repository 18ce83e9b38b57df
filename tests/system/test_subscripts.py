"""Every spelling of a subscript reaches the same element. Random programs act on one array through all the
forms that a subscript can take, while SUBSEP and CONVFMT change, and must print what a dictionary of strings
predicts, for-in order included."""

import random
import re
from dataclasses import dataclass, field
from pathlib import Path

from trial import Awk, needs_llvm

USUAL = "\034"
PAIR_LIMIT = 2 ** 31 - 2

NUMBERS: list[float] = [0, 1, 2, -1, 12, PAIR_LIMIT, PAIR_LIMIT + 1, 2 ** 53, 2 ** 53 + 2, 2 ** 62,
                        0.5, 1.0000001]
TEXTS = ["", "x", "y", "01", "-0", "-", "1.0", "seven77", "eight888", "fourteen141414", "sixteen161616161",
         "seventeen17171717", "a" * 300, USUAL, f"1{USUAL}2", f"x{USUAL}",
         f"a long part{USUAL}-1", "1:2", "\0"]
SEPARATORS = [USUAL, USUAL, USUAL, ":", "1", "", USUAL * 2]


def quoted(text: str) -> str:
    return '"' + re.sub(r"[\0\034]", lambda found: f"\\{ord(found[0]):03o}", text) + '"'


def as_integer(text: str, limit: int) -> int | None:
    return int(text) if re.fullmatch(r"0|-?[1-9]\d*", text) and abs(int(text)) <= limit else None


def rank(key: str) -> tuple[int, ...]:
    """Integers ascend, then pairs do, and a stable sort leaves the rest as they were inserted."""
    if (integer := as_integer(key, 2 ** 53)) is not None:
        return (0, integer)
    halves = [as_integer(half, PAIR_LIMIT) for half in key.split(USUAL)]
    integers = [half for half in halves if half is not None]
    return (1, *integers) if len(integers) == len(halves) == 2 else (2,)


@dataclass
class Script:
    """A program being written, and the state that it will be in at that point."""

    dice: random.Random
    separators: list[str]
    lines: list[str] = field(default_factory=list)
    printed: list[str] = field(default_factory=list)
    elements: dict[str, int] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)  # all that have been used
    subsep: str = USUAL
    convfmt: str = "%.6g"

    def text_of(self, number: float) -> str:
        return str(int(number)) if number == int(number) else self.convfmt % number

    def part(self, text: str, place: int) -> str:
        """An expression for the text, in any storage. `place` keeps its variables apart from other parts'."""
        numbers = [repr(number) for number in NUMBERS if self.text_of(number) == text]
        numeric = bool(numbers) and self.dice.random() < 0.7
        literal = f"({self.dice.choice(numbers)})" if numeric else quoted(text)
        typed = "number" if numeric else "text"
        ways = [literal, literal, f"same({literal})", f"{typed}{place}", f"any{place}"]
        if not numeric:
            cut = self.dice.randint(0, len(text))
            ways += [f"{quoted(text[:cut])} {quoted(text[cut:])}", f"substr({quoted('.' + text)}, 2)"]
            ways.append(f"${place}")
        way = self.dice.choice(ways + ["unset"] * (text == ""))
        if re.fullmatch(r"(number|text|any|\$)\d+", way):
            self.lines.append(f"{way} = {literal}")
        return way

    def spelling(self, key: str) -> str:
        """Cuts the key at some of the places where SUBSEP is."""
        parts = [""]
        pieces = key.split(self.subsep) if self.subsep else [key[:1], key[1:]]
        for count, piece in enumerate(pieces):
            if count and self.dice.random() < 0.8:
                parts.append(piece)
            else:
                parts[-1] += self.subsep * (count > 0) + piece
        joint = self.dice.choice([", ", ", ", " SUBSEP "])
        return joint.join(self.part(part, place) for place, part in enumerate(parts, 1))

    def key(self) -> str:
        if not self.keys or self.dice.random() < 0.3:
            choices = [self.text_of(number) for number in NUMBERS] + TEXTS * self.dice.randrange(2)
            count = self.dice.choice([1, 1, 1, 2, 2, 2, 2, 3, 3, 5, 40 * (self.dice.random() < 0.1) + 1])
            self.keys.append(self.subsep.join(self.dice.choices(choices, k=count)))
        return self.dice.choice(self.keys[-8:])

    def use_element(self) -> None:
        key = self.key()
        subscript = self.spelling(key)
        action = self.dice.randrange(6)
        if action == 0:
            self.lines.append(f"delete a[{subscript}]")
            self.elements.pop(key, None)
        elif action == 1:
            self.lines.append(f"print (({subscript}) in a), length(a)")
            self.printed.append(f"{int(key in self.elements)} {len(self.elements)}")
        elif action == 2:
            self.elements[key] = len(self.lines)
            self.lines.append(f"a[{subscript}] = {self.elements[key]}")
        else:
            self.lines.append(f"print a[{subscript}]++" if action == 3 else f"print a[{subscript}] + 0")
            self.printed.append(str(self.elements.setdefault(key, 0)))
            self.elements[key] += action == 3

    def change_specials(self) -> None:
        self.convfmt = self.dice.choice(["%.6g", "%.0f", "%.9g", f"%.1f{USUAL}7"])
        self.lines.append(f"CONVFMT = {quoted(self.convfmt)}")
        if self.separators:
            self.subsep = self.dice.choice(self.separators)
            self.lines.append(f"SUBSEP = {quoted(self.subsep)}")

    def list_keys(self) -> None:
        order = sorted(self.elements, key=rank)
        self.lines.append("survey()")
        self.printed += order[:1]
        for key in order:
            parts = key.split(self.subsep) if self.subsep else list(key)
            shown = "".join(f"<{part}>" for part in parts if key)
            self.printed.append(f"{key} {self.elements[key]} 1 {shown}")


FUNCTIONS = """
function same(value) { return value }
function survey(    k, copy, parts, count, i) {
    for (k in a) { print k; break }
    for (k in a) copy[k]
    for (k in a) {
        printf "%s %d %d ", k, a[k], (k "" in copy) && (k in copy)
        count = split(k, parts, SUBSEP)
        for (i = 1; i <= count; i++) printf "<%s>", parts[i]
        print ""
    }
}
"""


def write_script(seed: int, steps: int) -> Script:
    script = Script(random.Random(seed), SEPARATORS * (seed % 2))
    script.lines.append("any1 = any2 = any3 = 0; any1 = any2 = any3 = FS")
    for step in range(1, steps + 1):
        script.use_element()
        if step % 15 == 0:
            script.change_specials()
        if step % 50 == 0:
            script.list_keys()
    return script


def check(jitawk: Awk, engine: str, script: Script) -> None:
    """The second turn starts from an array that has been cleared, and from sites that remember."""
    body = "\n".join(script.lines)
    reset = 'delete a; CONVFMT = "%.6g"' + f"; SUBSEP = {quoted(USUAL)}" * bool(script.separators)
    program = f"{FUNCTIONS} BEGIN {{ for (turn = 0; turn < 2; turn++) {{ {reset}\n{body} }} }}"
    jitawk.run_file(program, engine).prints("".join(line + "\n" for line in script.printed) * 2)


def test_every_spelling_interpreted(jitawk: Path) -> None:
    for seed in range(40):
        check(Awk(jitawk), "--jit=never", write_script(seed, 400))


@needs_llvm
def test_every_spelling_compiled(jitawk: Path) -> None:
    for seed in range(100, 104):
        check(Awk(jitawk), "--jit=always", write_script(seed, 50))
