#!/usr/bin/env python3
"""Writes the helpers' bitcode as a C array: embed.py BITCODE OUTPUT."""
import sys
from pathlib import Path

BYTES_PER_LINE = 32


def main() -> None:
    data = Path(sys.argv[1]).read_bytes()
    lines = (",".join(map(str, data[at:at + BYTES_PER_LINE])) for at in range(0, len(data), BYTES_PER_LINE))
    Path(sys.argv[2]).write_text(
        "#include <stddef.h>\n"
        "_Alignas(8) const unsigned char helper_bitcode[] = {\n" + ",\n".join(lines) + "};\n"
        "const size_t helper_bitcode_size = sizeof helper_bitcode;\n")


if __name__ == "__main__":
    main()
