"""The constants and input that programs are made of, chosen to sit on the edges of awk's rules."""

from scope import Feature, Scope, Type
from tree import Node, expression

SMALL = ("0", "0", "1", "1", "2", "3", "4", "5", "7", "9", "10", "12", "100", "(-1)", "(-2)", "(-7)")
EXTREME = (
    "2147483647", "2147483648", "(-2147483648)", "4294967296", "94906267", "3037000500", "16807",
    "4503599627370496", "9007199254740990", "9007199254740991", "9007199254740992", "9007199254740994",
    "(-9007199254740991)", "(2 ^ 53)", "(2 ^ 62)", "9223372036854774784", "9223372036854775808",
    "(-9223372036854775808)", "18446744073709551616", "1e18",
)
FRACTIONS = ("0.5", "0.1", "1.5", "2.5", "0.25", "3.1415926", "1e-3", "2.0", "1234.5678", "(-0.5)", "(-2.75)")
WORDS = ("a", "b", "ab", "abc", "cocoa", "B", "Zed", "a:b", "x-y", "3x", "0x1A", "e", "-", ".")
NUMERALS = ("0", "1", "2", "3", "9", "10", "-1", "01", "1.0", "+2", "1e1", "0.0", "-0", ".5", "2.50", "0.1")
EXTREME_NUMERALS = ("2147483648", "9007199254740992", "9007199254740993", "9223372036854775807", "1e30")
BLANKS = ("", "", " ", " 1", "1 ", "a b", "1 2 3")
NON_ASCII = ("é", "naïve", "жук", "日本1")

REGEXES = ("/a/", "/b+/", "/[0-9]/", "/[0-9]+/", "/^./", "/.$/", "/a|ab/", "/[a-z]+/", "/(co)+/", "/[.:-]/")
EMPTY_MATCHING_REGEXES = ("/a*/", "/^/", "/$/", "/[0-9]?/")
SEPARATORS = ('" "', '":"', '"a"', '"."', "/[0-9]/", "/ +/", '"[ab]"')
NUMBER_FORMATS = ("%d", "%5d", "%-4d", "%+d", "%03d", "%i", "%.2f", "%8.3f", "%g", "%.17g", "%e", "%.0f")
STRING_FORMATS = ("%s", "%s", "%5s", "%-5s", "%.2s")
CONVERSION_FORMATS = ('"%.6g"', '"%.2g"', '"%.2f"', '"%.12g"', '"%.0f"', '"%.1e"')
SPECIAL_VALUES = {
    "CONVFMT": CONVERSION_FORMATS,
    "OFMT": CONVERSION_FORMATS,
    "SUBSEP": ('":"', '""', '"1"', '"."', '"\\034"'),
    "OFS": ('" "', '":"', '"-"', '""'),
    "FS": ('" "', '":"', '"[ .]"'),
}


def datum(scope: Scope) -> str:
    """Text without blanks, as it might come from outside the program."""
    if scope.has(Feature.UNICODE) and scope.chance(0.3):
        return scope.pick(NON_ASCII)
    if scope.has(Feature.EXTREMES) and scope.chance(0.15):
        return scope.pick(EXTREME_NUMERALS)
    return scope.pick(NUMERALS if scope.chance(0.6) else WORDS)


def record(scope: Scope) -> str:
    fields = (datum(scope) for _ in range(scope.pick((0, 1, 2, 3, 3, 4, 5))))
    return scope.pick(("", "", "", " ")) + scope.pick((" ", " ", "  ", "\t")).join(fields) + "\n"


def literal(scope: Scope, wanted: Type) -> Node:
    if wanted == Type.MIXED:
        wanted = scope.pick((Type.INTEGER, Type.NUMBER, Type.STRING))
    if wanted == Type.STRING:
        return expression(f'"{scope.pick(BLANKS) if scope.chance(0.25) else datum(scope)}"')
    if wanted == Type.NUMBER and scope.chance(0.6):
        return expression(scope.pick(FRACTIONS))
    return expression(scope.pick(EXTREME if scope.has(Feature.EXTREMES) and scope.chance(0.35) else SMALL))
