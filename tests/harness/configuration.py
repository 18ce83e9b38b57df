"""What meson found when it configured a build directory."""

import re
from pathlib import Path


def configured(build: Path, name: str) -> str | None:
    """The value of a macro of config.h, without its quotes."""
    header = build / "config.h"
    found = re.search(rf'(?m)^#define {name} "?(.*?)"?$', header.read_text()) if header.exists() else None
    return found[1] if found else None


def has_llvm(build: Path) -> bool:
    return configured(build, "JITAWK_HAS_LLVM") != "0"
