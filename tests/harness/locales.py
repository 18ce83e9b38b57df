"""Compiles the locales that tests ask for, once a run, so that none need be installed on the machine.

Their sources come from Debian's `locales` package.
"""

import subprocess
import tempfile
import threading
from pathlib import Path

DIRECTORY = tempfile.TemporaryDirectory(prefix="jitawk-locales-")  # removed at exit
LOCK = threading.Lock()

# glibc's newlocale leaks its copy of LOCPATH, which a sanitizer would blame on jitawk.
KNOWN_LEAKS = Path(DIRECTORY.name, "known-leaks")
KNOWN_LEAKS.write_text("leak:argz_add_sep\n")


def environment_for(name: str) -> dict[str, str]:
    """The variables that choose a locale such as de_DE.UTF-8."""
    language, character_set = name.split(".")
    path = Path(DIRECTORY.name, name)
    with LOCK:
        if not path.exists():
            subprocess.run(["localedef", "-i", language, "-f", character_set, path], check=True)
    return {"LOCPATH": DIRECTORY.name, "LC_ALL": name,
            "LSAN_OPTIONS": f"suppressions={KNOWN_LEAKS}:print_suppressions=0"}
