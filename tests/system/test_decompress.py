"""--decompress on inputs that are long enough for its thread, or that arrive slowly."""

import bz2
import gzip
import lzma
import random
import resource
import struct
import subprocess
import zlib
from pathlib import Path

from trial import GB, TIMEOUT, Awk, expect, skip_under_sanitizer

COPY = ("--decompress", "--jit=never", "1")


def long_text() -> str:
    """Some megabytes, of which a part shrinks hardly at all and a part to almost nothing."""
    noise = random.Random(1).randbytes(1 << 20).hex("\n", 40)
    return noise + "\n" + ("again " * 20 + "\n") * 30000 + noise + "\n"


def save_packed(text: str) -> list[str]:
    Path("a.gz").write_bytes(gzip.compress(text.encode(), 1))
    subprocess.run(["zstd", "-q", "-1", "-o", "a.zst"], input=text.encode(), check=True)
    Path("a.xz").write_bytes(lzma.compress(text.encode(), preset=0))
    Path("a.bz2").write_bytes(bz2.compress(text.encode(), 1))
    return ["a.gz", "a.zst", "a.xz", "a.bz2"]


def test_long_inputs_from_files_and_pipes(jitawk: Path) -> None:
    text = long_text()
    for name in save_packed(text):
        Awk(jitawk).run(*COPY, name, name).prints(text * 2)
        with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
            Awk(jitawk).run(*COPY, stdin=cat.stdout).prints(text)


@skip_under_sanitizer("it preloads a library")
def test_the_same_without_a_thread(jitawk: Path) -> None:
    text = long_text()
    Awk(jitawk).denied("threads").run(*COPY, *save_packed(text)).prints(text * 4)


def test_reads_of_any_size(jitawk: Path) -> None:
    text = "".join(f"{number * number}\n" for number in range(3000))
    Path("plain").write_text(text)
    files = [*save_packed(text), "plain"]
    for size in ("1", "2", "7"):
        Awk(jitawk).setting(JITAWK_BUFFER_SIZE=size).run(*COPY, *files).prints(text * 5)


def test_a_late_fault_comes_after_the_lines_before_it(jitawk: Path) -> None:
    text = long_text()
    for name in save_packed(text):
        whole = Path(name).read_bytes()
        wrong_check = whole[:-3] + bytes([whole[-3] ^ 1]) + whole[-2:]
        for damaged, cause in ((whole[:-200000], "cut short"), (wrong_check, "corrupt")):
            Path("bad").write_bytes(damaged)
            ending = Awk(jitawk).run(*COPY, "bad")
            assert ending.status == 2 and '"bad"' in ending.stderr and cause in ending.stderr, ending
            assert len(ending.stdout) > len(text) // 2 and text.startswith(ending.stdout)


def test_closing_in_mid_file(jitawk: Path) -> None:
    program = """FNR == 40000 { for (i = 0; i < 40000; i++) getline < FILENAME
                                close(FILENAME); print NR; nextfile }"""
    files = save_packed(long_text())
    Awk(jitawk).run("--decompress", program, *files).prints("40000\n80000\n120000\n160000\n")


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


def bgzf_block(data: bytes) -> bytes:
    packer = zlib.compressobj(wbits=-15)
    body = packer.compress(data) + packer.flush()
    head = struct.pack("<4BI2BH2sHH", 31, 139, 8, 4, 0, 0, 255, 6, b"BC", 2, len(body) + 25)
    return head + body + struct.pack("<II", zlib.crc32(data), len(data))


def test_bgzf_cut_between_blocks(jitawk: Path) -> None:
    one, two, end = bgzf_block(b"1\n"), bgzf_block(b"2\n"), bgzf_block(b"")
    for size in ("1", "65536"):
        awk = Awk(jitawk).setting(JITAWK_BUFFER_SIZE=size)
        for whole in (one + two + end, one + end + gzip.compress(b"2\n")):
            Path("a").write_bytes(whole)
            awk.run(*COPY, "a").prints("1\n2\n")
        for cut in (one + two, one + end + two):
            Path("a").write_bytes(cut)
            awk.run(*COPY, "a").fails('"a": it is cut short, since it lacks the block', "1\n2\n")


def test_a_stream_may_pause_for_many_timeouts(jitawk: Path) -> None:
    program = """BEGIN { PROCINFO["-", "READ_TIMEOUT"] = PROCINFO["-", "RETRY"] = 1
        while ((result = (getline < "-")) > 0 || result == -2)
            if (result > 0) sum += $1; else if (++waits == 40) { print "waited"; fflush() }
        print result, sum }"""
    for name in save_packed("".join(f"{number}\n" for number in range(5001))):
        packed = Path(name).read_bytes()
        with subprocess.Popen([jitawk, "-z", program], bufsize=0,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as awk:
            assert awk.stdin and awk.stdout
            awk.stdin.write(packed[:50])
            expect(awk.stdout.readline(), b"waited\n")
            expect(awk.communicate(packed[50:], TIMEOUT)[0], b"0 12502500\n")


@skip_under_sanitizer("it caps the address space")
def test_a_window_too_large_for_memory_is_not_called_corrupt(jitawk: Path) -> None:
    subprocess.run(["zstd", "-q", "--long=31", "-o", "a"], input=b"1\n", check=True)
    Awk(jitawk).capped(10, GB).run(*COPY, "a").fails('"a": there is not enough memory for the window')


@skip_under_sanitizer("it preloads a library")
def test_a_missing_library_is_named(jitawk: Path) -> None:
    for name, library in zip(save_packed("1\n"), ("libz.so", "libzstd.so", "liblzma.so", "libbz2.so")):
        Awk(jitawk).denied("libraries").run(*COPY, name).fails(f"needs the library {library}")


@skip_under_sanitizer("it may have a thread of its own")
def test_one_thread_means_none_for_decoding(jitawk: Path) -> None:
    Path("a").write_bytes(gzip.compress(long_text().encode(), 1))
    program = 'NR == 50000 { while ((getline < "/proc/self/status") > 0) if (/^Threads/) print ($2 > 1) }'
    for threads, several in (("1", "0\n"), ("2", "1\n")):
        Awk(jitawk).run("-z", "--jit=never", "--threads", threads, program, "a").prints(several)
