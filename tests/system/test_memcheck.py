"""Fast paths load whole words from the padding after a text. No branch may depend on what it holds.

Valgrind's memcheck follows each bit, so it shows that: the sanitizers see only that the padding may be read.
"""

from pathlib import Path

from trial import output, skip_under_sanitizer

# Each text is new from malloc, or is the end of the input so far, so its padding has never been written.
PROGRAM = r"""
function use(text,    copy, parts, seen) {
    n += text + (text < "m") + (text == "abc") + length(text) + index(text, "zq") + index(text, "z")
    n += length(toupper(text) tolower(text) substr(text, length(text) - 2))
    n += length(sprintf("%9s%.3s%c", text, text, text))
    seen[text]++; seen[text, 1]++; n += text in seen
    n += text ~ /zq/; n += text ~ /[x-z]/; n += text ~ /[acegikmoqsuwy]$/; n += text ~ /z(q|r)+/
    n += match(text, /[0-9]+/) + match(text, /[a-z]+/) + match(text, /zq[0-9]*/) + match(text, /[éü]/)
    copy = text; n += gsub(/[0-9]+/, "#", copy) + gsub(/z/, "y", copy) + gsub(/a|bc/, "<&>", copy)
    n += length(gensub(/(a)(b)/, "\\2", "g", text))
    n += split(text, parts) + split(text, parts, ",")
    n += split(text, parts, /[,;]+/) + split(text, parts, /, */)
}
BEGIN {
    for (i = 0; i < 2400; i++) {
        text = i % 9 ? "ab" : "zq1"
        n += (text ~ /z(q|r)+/) + match(text, /zq[0-9]*/)
    }
}
/zq/ { use($0); use($1); use($NF); $2 = "x"; use($0) }
END {
    for (width = 600; width < 640; width += 3)
        for (i = split("abc 12 1.5 é a,b", endings, " "); i; i--)
            use(sprintf("%" width "s", endings[i]))
    print "done"
}
"""


@skip_under_sanitizer("Valgrind cannot run it")
def test_nothing_depends_on_padding(jitawk: Path) -> None:
    runs = [("C", ["-F", " "], "zq 1,2 345"), ("C.UTF-8", ["-v", "RS=[;x]+"], "zq,é;zq 1.5"),
            ("C.UTF-8", ["--csv"], 'zq,"a""b",7\n')]
    for locale, flags, records in runs:
        printed = output("valgrind", "--quiet", jitawk, "--jit=never", *flags, PROGRAM, stdin=records,
                         environment={"LC_ALL": locale})
        assert printed == "done\n", printed
