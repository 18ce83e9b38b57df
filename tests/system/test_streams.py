"""What the system sees of jitawk's files: in-place edits, and when output is written."""

import errno
import os
import signal
import struct
import subprocess
from pathlib import Path

from trial import TIMEOUT, Awk, expect, skip_under_sanitizer

UPPER = ("-i", "inplace", "{ print toupper($0) }")
ACL = "system.posix_acl_access"


def acl_for_user(user: int) -> bytes:
    """The kernel's form of user::rw- user:USER:rw- group::--- mask::rw- other::---."""
    entries = [(0x01, 6, -1), (0x02, 6, user), (0x04, 0, -1), (0x10, 6, -1), (0x20, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def metadata_of(name: str) -> tuple[int, dict[str, bytes]]:
    return os.stat(name).st_mode, {key: os.getxattr(name, key) for key in os.listxattr(name)}


def set_if_supported(name: str, key: str, value: bytes) -> None:
    try:
        os.setxattr(name, key, value)
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise


def check_metadata_is_kept(awk: Awk) -> None:
    os.mkdir("folder")
    files = ["folder/shared", "folder/private"]
    for name in files:
        Path(name).write_text("draft\n")
        os.chmod(name, 0o640)
    set_if_supported(files[0], ACL, acl_for_user(os.getuid()))
    set_if_supported(files[0], "user.origin", b"a\0b")
    set_if_supported("folder", "system.posix_acl_default", acl_for_user(os.getuid()))
    before = [metadata_of(name) for name in files]
    awk.run(*UPPER, *files).prints("")
    expect([Path(name).read_text() for name in files], ["DRAFT\n"] * 2)
    expect([metadata_of(name) for name in files], before)
    expect(sorted(os.listdir("folder")), ["private", "shared"])


def check_interruption_leaves_nothing(awk: Awk) -> None:
    os.mkdir("folder")
    Path("folder/data").write_text("line\n")
    for number in (signal.SIGTERM, signal.SIGKILL):
        program = f'{{ print "new"; system("kill -{number.value} " PROCINFO["pid"]) }}'
        expect(awk.run("-i", "inplace", program, "folder/data").status, -number)
        expect((os.listdir("folder"), Path("folder/data").read_text()), (["data"], "line\n"))


def test_an_edit_keeps_the_acl_and_attributes(jitawk: Path) -> None:
    check_metadata_is_kept(Awk(jitawk))


def test_an_interrupted_edit_leaves_nothing(jitawk: Path) -> None:
    check_interruption_leaves_nothing(Awk(jitawk))


@skip_under_sanitizer("it preloads a library")
def test_edits_where_every_file_needs_a_name(jitawk: Path) -> None:
    awk = Awk(jitawk).denied("tmpfile")
    check_metadata_is_kept(awk)
    os.rename("folder", "done")
    check_interruption_leaves_nothing(awk)


def test_an_edit_whose_backup_fails_leaves_nothing(jitawk: Path) -> None:
    Path("data").write_text("line\n")
    Awk(jitawk).run("-v", "inplace::suffix=/none", *UPPER, "data").fails("Not a directory")
    expect((os.listdir(), Path("data").read_text()), (["data"], "line\n"))


@skip_under_sanitizer("stdbuf preloads a library")
def test_stdbuf_is_obeyed(jitawk: Path) -> None:
    """The input stays open, so output that was held back would never come."""
    for mode in ("-oL", "-o0"):
        with subprocess.Popen(["stdbuf", mode, jitawk, '{ print "log: " $0 }'],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as awk:
            assert awk.stdin and awk.stdout
            awk.stdin.write(b"first\n")
            expect(awk.stdout.readline(), b"log: first\n")
            expect(awk.communicate(timeout=TIMEOUT)[0], b"")
