"""Large but lawful work gets the right answer, under a cap on processor time that is several times what it
needs and far below what it would need if its cost grew with the square of its size."""

import subprocess
from pathlib import Path

from trial import BOTH_ENGINES, GB, Awk, needs_llvm, skip_under_sanitizer


def capped(jitawk: Path) -> Awk:
    return Awk(jitawk).capped(seconds=30, memory=6 * GB).setting(JITAWK_CHECK="0", LC_ALL="C.UTF-8")


def test_long_program(jitawk: Path) -> None:
    count = 25000  # of four lines each
    program = "".join(f"""function f{i}(x) {{ return x + 1 }}
                          BEGIN {{ v{i} = f{i}({i})
                                   if (v{i} > {i}) seen["k{i}"] = v{i}
                                   total += seen["k{i}"] }}\n""" for i in range(count))
    capped(jitawk).run_file(program + "BEGIN { print total }").prints(f"{count * (count + 1) // 2}\n")


def test_many_rules(jitawk: Path) -> None:
    count = 100000
    Path("program.awk").write_text("".join(f"$1 == {i} || /^x{i}$/ {{ print {i} }}\n" for i in range(count)))
    capped(jitawk).run("-f", "program.awk", input="7\nx99999\n").prints("7\n99999\n")


def test_long_expressions(jitawk: Path) -> None:
    terms = range(20000)
    program = f"""BEGIN {{ x = 1
        print {" + ".join(f"x * {i}" for i in terms)}
        print length({" ".join('x "ab"' for _ in terms)})
        print ({" || ".join(f"x == -{i}" for i in terms)}) }}"""
    capped(jitawk).run_file(program).prints(f"{sum(terms)}\n{3 * len(terms)}\n0\n")


@skip_under_sanitizer("its allocator copies each block that grows, and holds on to the old one")
def test_gigabyte_record(jitawk: Path) -> None:
    source = f"printf 'first '; head -c {GB} /dev/zero; echo ' last'"
    with subprocess.Popen(source, shell=True, stdout=subprocess.PIPE) as writer:
        ending = capped(jitawk).run("{ print NR, NF, length($2), $NF }", stdin=writer.stdout)
    ending.prints(f"1 3 {GB} last\n")


def test_ten_million_keys(jitawk: Path) -> None:
    program = """BEGIN { for (i = 0; i < 10000000; i++) a["key" i] = i
                         for (key in a) total += a[key]; print length(a), total }"""
    capped(jitawk).run(program).prints("10000000 49999995000000\n")


def test_sparse_subscripts(jitawk: Path) -> None:
    program = """BEGIN { a[1] = a[4000000000] = a[-4000000000] = a[2 ^ 53] = b[4000000000] = 1
                         for (i = 1; i <= 1000000; i++) c[i * 2 ^ 32] = d[i * 65536, i] = i
                         print length(a), length(b), length(c), length(d), a["4000000000"] }"""
    for engine in BOTH_ENGINES:
        capped(jitawk).capped(seconds=30, memory=GB).run(engine, program).prints("4 1 1000000 1000000 1\n")


def test_loops_along_a_utf8_line(jitawk: Path) -> None:
    count = 1000000
    loops = {
        'for (i = 1; i <= length($0); i++) n += substr($0, i, 1) == "é"': count,
        'for (i = length($0); i > 0; i--) n += substr($0, i, 1) == "é"': count,
        "s = $0; j = length(s); for (i = 1; i < j; i++) n += substr(s, i, 1) != substr(s, j--, 1)": count,
        'n = gsub(/é/, "e") + gsub(/e|語+/, "[&]")': 3 * count,
        'n = length(gensub(/(é)(語)/, "\\\\2", "g"))': 2 * count,
        "s = $0; for (i = 1; i <= length(s); i++) n += length(substr(s, i)) % 3 == 0": count,
        'n = gsub(//, "-")': 3 * count + 1,
        'for (s = $0; length(s); s = substr(s, 2)) n += substr(s, 1, 1) == "é"': count,
        'for (s = $0; s != ""; s = substr(s, 1, length(s) - 1)) n += substr(s, length(s)) == "é"': count,
        'for (s = $0; match(s, /é語?/); s = substr(s, RSTART + RLENGTH)) n += RSTART': 2 * count,
        'for (a[NR] = $0; a[NR] != ""; a[NR] = substr(a[NR], index(a[NR], "語") + 1)) n++': count,
        'for (i = split($0, letters, ""); i; i--) s = s letters[i]; n = length(s)': 3 * count,
    }
    Path("line").write_text("aé語" * count + "\n", encoding="utf-8")
    for loop, expected in loops.items():
        capped(jitawk).run(f"{{ {loop}; print n }}", "line").prints(f"{expected}\n")


def test_rebuilding_a_string(jitawk: Path) -> None:
    """Each loop takes a million turns over a string of megabytes. Copying it each time would take minutes."""
    count = 1000000
    functions = """function quoted(x) { return "<" x ">" }
                   function add(list, item) { return list == "" ? item : list "," item }
                   function eat(text) { return text == "" ? 0 : 1 + eat(substr(text, 4)) }
                   function reverse(t) { return t == "" ? "" : reverse(substr(t, 4)) substr(t, 1, 3) }"""
    turns = f"for (i = 0; i < {count}; i++)"
    loops = {
        f'{turns} s = s (k++ ? "," : "") "é語"; n = length(s)': 3 * count - 1,
        f'{turns} s = s quoted("é"); n = length(s)': 3 * count,
        f'{turns} s = "aé語" s; n = length(s)': 3 * count,
        f'{turns} a[i % 2] = "(" a[i % 2] "語)"; n = length(a[1])': 3 * count // 2,
        f'{turns} if (i % 2) s = s "aé語"; else s = "aé語" s; n = length(s)': 3 * count,
        f'{turns} s = add(s, "é語"); n = length(s)': 3 * count - 1,
        f'{turns} s = sprintf("%s%d語", s, i % 10); n = length(s)': 2 * count,
        f'{turns} {{ old = s; s = s "é語"; n += length(s) - length(old) }}': 2 * count,
        f'{turns} {{ s = s "aé語"; n += substr(s, i + 1, 1) == "a" }}': (count + 2) // 3,
        f'{turns} {{ s = "aé語" s; n += substr(s, length(s) - i, 1) == "語" }}': (count + 2) // 3,
        f'{turns} {{ s = s "aé語!"; s = substr(s, 1, length(s) - 1) }} n = length(s)': 3 * count,
        f's = $0; {turns} s = substr(s, 2) "é"; n = length(s)': 3 * count,
        's = $0; while (sub(/^a../, "", s)) n++': count,
        'a[1] = $0; while (gsub(/é語$/, "", a[1]) + sub(/a$/, "", a[1])) n++': count,
        's = $0; while (sub(/a[^a]+$/, "", s)) n++': count,
        'while (sub(/^a../, "")) n += length() % 3 == 0': count,
        'while (match($0, /語/)) { $0 = substr($0, RSTART + RLENGTH); n += length() > 0 }': count - 1,
        f's = $0; {turns} {{ rest = substr(s, 3 * i + 2); n += rest ~ /^é/ }}': count,
        "n = eat($0)": count,
        "n = reverse($0) == $0": 1,
    }
    Path("line").write_text("aé語" * count + "\n", encoding="utf-8")
    for loop, expected in loops.items():
        capped(jitawk).run(f"{functions} {{ {loop}; print n }}", "line").prints(f"{expected}\n")


def test_small_substring_of_a_long_string(jitawk: Path) -> None:
    """The memory allowed is too little for the long strings, so their substrings must not keep them."""
    program = """BEGIN { for (i = 0; i < 1000; i++) kept[i] = substr(sprintf("%1000000d", i), 999001)
                         print length(kept), kept[999] + 0 }"""
    capped(jitawk).capped(seconds=30, memory=GB // 2).run(program).prints("1000 999\n")


def test_sliding_window(jitawk: Path) -> None:
    program = """BEGIN { s = sprintf("%*s", size, "")
                         for (i = 0; i < 3 * size; i++) { s = substr(s, 2); s = s i % 10 }
                         print length(s), substr(s, 1, 1) }"""
    for size in range(2 ** 21 - 1, 2 ** 21 + 2):
        capped(jitawk).run("-v", f"size={size}", program).prints(f"{size} {2 * size % 10}\n")


def test_queue(jitawk: Path) -> None:
    """The memory allowed is too little for what passes through, so deleted elements must be given back."""
    for key, count in [("{}", 50000000), ("-{}", 50000000), ('"job" {}', 5000000)]:
        head, tail = key.format("head"), key.format("tail")
        program = f"""BEGIN {{
            for (head = tail = 0; tail < {count}; tail++) {{
                queue[{tail}] = 1
                if (tail >= 100000) {{ done += queue[{head}]; delete queue[{head}]; head++ }}
            }}
            print length(queue), done }}"""
        capped(jitawk).capped(seconds=30, memory=GB // 2).run(program).prints(f"100000 {count - 100000}\n")


def test_taking_one_key_at_a_time(jitawk: Path) -> None:
    """Each turn takes the first key and now and then adds a later one. The smaller size shows the answer."""
    for key in ["n", "-n", "n * 1009", "int(n / 500), n % 500", "n * 77, n", '"job" n', 'n, "x", n']:
        program = f"""function add() {{ n++; todo[{key}] = n }}
            BEGIN {{ while (n < size) add()
                     while (length(todo)) {{
                         for (k in todo) break
                         total += todo[k]; delete todo[k]
                         if (++taken % 2 && n < 2 * size) add()
                     }}
                     print taken, total }}"""
        for size in [40000, 400000]:
            capped(jitawk).run("-v", f"size={size}", program).prints(f"{2 * size} {size * (2 * size + 1)}\n")


@needs_llvm
def test_a_guess_that_fails_on_every_turn(jitawk: Path) -> None:
    """Each loop's nest scans its whole run before it fails. Doing that on every turn would take minutes."""
    start = "BEGIN { n = 1000000; for (i = 1; i <= n; i++) { a[i] = b[i] = i; w[i] = i \"x\" }\n"
    for loop in ('a[n] = "x"; for (i = 1; i <= n; i++) b[i] = a[i]',
                 "for (i = 1; i <= n; i++) { b[i] += a[i]; a[i] = w[i] }"):
        program = start + loop + "; print length(b) }"
        capped(jitawk).run("--jit=always", program).prints("1000000\n")


def test_long_key_is_not_copied_by_each_for_in(jitawk: Path) -> None:
    program = """BEGIN { for (s = "ab"; length(s) < 8000000;) s = s s
                         a[s] = 1; a[s "c"] = 2
                         for (i = 0; i < 200000; i++) for (k in a) total += a[k] + (substr(k, 2, 1) == "b")
                         print total }"""
    capped(jitawk).run("-b", program).prints("1000000\n")


def test_a_long_field_is_copied_once(jitawk: Path) -> None:
    """Copying it for each call would take minutes, and for each element more memory than is allowed."""
    count = 1000000
    loops = {
        'for (i = 1; i <= length($2); i++) n += at($2, i) == "b"': count,
        '$1 = "x"; for (i = 1; i <= length($2); i++) n += at($0, i + 2) == at($2, i)': 2 * count,
        '$1 = "é" $2; for (i = 1; i <= length($1); i++) n += substr($1, i, 1) == substr($2, i + 1, 1)':
            2 * count - 2,
        "for (i = 1; i <= 10000; i++) { line[i] = $0; part[i] = $2 } n = length(line[7] part[9])":
            4 * count + 3,
    }
    Path("line").write_text("id " + "ab" * count + "\n")
    for loop, expected in loops.items():
        program = f"function at(text, i) {{ return substr(text, i, 1) }} {{ {loop}; print n }}"
        capped(jitawk).capped(seconds=30, memory=GB).run(program, "line").prints(f"{expected}\n")


def test_index_ignoring_case_stops_at_the_match(jitawk: Path) -> None:
    program = """BEGIN { IGNORECASE = 1 }
                 { for (s = $0; i = index(s, "É"); s = substr(s, i + 1)) n++; print n, index($0 "z", "Z") }"""
    capped(jitawk).run(program, input="aé語" * 500000 + "\n").prints("500000 1500001\n")


@skip_under_sanitizer("strings then come from malloc")
def test_freed_strings_serve_other_lengths(jitawk: Path) -> None:
    """The memory allowed is too little for the strings of every length, even if a few of each are kept."""
    for keep in ("", "for (i = 0; i < 50000; i += 100) kept[width, i] = a[i]"):
        program = f"""BEGIN {{
            for (width = 16; width < 500; width += 16) {{
                for (i = 0; i < 50000; i++) a[i] = sprintf("%*d", width, i)
                for (i = 0; i < 50000; i++) wrong += a[i] + 0 != i || length(a[i]) != width
                {keep}
                delete a
            }}
            for (key in kept) {{ split(key, p, SUBSEP); wrong += kept[key] != sprintf("%*d", p[1], p[2]) }}
            print wrong }}"""
        small = capped(jitawk).capped(seconds=30, memory=GB // 8).setting(JITAWK_CHECK="1")
        small.run("--jit=never", program).prints("0\n")


def test_for_in_copies_whole_rows(jitawk: Path) -> None:
    """One at a time, these elements would take longer than the cap."""
    program = """BEGIN { for (i = 0; i < 100000; i++) a[1, 2, i] = i
                         for (turn = 0; turn < 20000; turn++) for (k in a) b[k] = a[k]
                         print length(b), b[1, 2, 99999] }"""
    capped(jitawk).run(program).prints("100000 99999\n")
