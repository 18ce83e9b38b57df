"""--decompress on inputs that are long enough for its thread, or that arrive slowly."""

import gzip
import random
import resource
import subprocess
import zlib
from pathlib import Path

from trial import TIMEOUT, Awk, expect, skip_under_sanitizer

COPY = ("--decompress", "--jit=never", "1")


def long_text() -> str:
    """Some megabytes, of which a part shrinks hardly at all and a part to almost nothing."""
    noise = random.Random(1).randbytes(1 << 20).hex("\n", 40)
    return noise + "\n" + ("again " * 20 + "\n") * 30000 + noise + "\n"


def save_both(text: str) -> list[str]:
    Path("a.gz").write_bytes(gzip.compress(text.encode(), 1))
    subprocess.run(["zstd", "-q", "-1", "-o", "a.zst"], input=text.encode(), check=True)
    return ["a.gz", "a.zst"]


def test_long_inputs_from_files_and_pipes(jitawk: Path) -> None:
    text = long_text()
    for name in save_both(text):
        Awk(jitawk).run(*COPY, name, name).prints(text * 2)
        with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
            Awk(jitawk).run(*COPY, stdin=cat.stdout).prints(text)


@skip_under_sanitizer("it preloads a library")
def test_the_same_without_a_thread(jitawk: Path) -> None:
    text = long_text()
    Awk(jitawk).denied("threads").run(*COPY, *save_both(text)).prints(text * 2)


def test_reads_of_any_size(jitawk: Path) -> None:
    text = "".join(f"{number * number}\n" for number in range(3000))
    Path("plain").write_text(text)
    files = [*save_both(text), "plain"]
    for size in ("1", "2", "7"):
        Awk(jitawk).setting(JITAWK_BUFFER_SIZE=size).run(*COPY, *files).prints(text * 3)


def test_a_late_fault_comes_after_the_lines_before_it(jitawk: Path) -> None:
    text = long_text()
    for name in save_both(text):
        whole = Path(name).read_bytes()
        wrong_check = whole[:-1] + bytes([whole[-1] ^ 1])
        for damaged, cause in ((whole[:-200000], "cut short"), (wrong_check, "corrupt")):
            Path("bad").write_bytes(damaged)
            ending = Awk(jitawk).run(*COPY, "bad")
            assert ending.status == 2 and '"bad"' in ending.stderr and cause in ending.stderr, ending
            assert len(ending.stdout) > len(text) // 2 and text.startswith(ending.stdout)


def test_closing_in_mid_file(jitawk: Path) -> None:
    program = """FNR == 40000 { for (i = 0; i < 40000; i++) getline < FILENAME
                                close(FILENAME); print NR; nextfile }"""
    Awk(jitawk).run("--decompress", program, *save_both(long_text())).prints("40000\n80000\n")


def test_more_files_than_descriptors(jitawk: Path) -> None:
    noise = gzip.compress(random.Random(2).randbytes(40000).hex("\n", 40).encode())
    for number in range(40):
        Path(str(number)).write_bytes(noise)
    program = "BEGIN { do for (i = 0; i < 40; i++) n += more = (getline < i) > 0; while (more); print n }"
    Awk(jitawk).limited(resource.RLIMIT_NOFILE, 24).run("--decompress", program).prints("40000\n")


def test_a_line_is_handled_when_it_arrives(jitawk: Path) -> None:
    """The pipe stays open, so a wait for more input would never end."""
    packer = zlib.compressobj(1, wbits=31)
    packed = packer.compress(long_text().encode() + b"x\n") + packer.flush(zlib.Z_SYNC_FLUSH)
    for sent in (b"x\n", packed):
        command = [str(jitawk), "--decompress", "/x/ { exit 7 }"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as process:
            assert process.stdin
            process.stdin.write(sent)
            expect(process.wait(TIMEOUT), 7)
