"""The ways to run an awk program. A language test must give the same result in each."""

import shlex
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Engine:
    name: str
    command: str  # for sh, with {jitawk} and {harness} standing for paths
    environment: dict[str, str] = field(default_factory=dict)
    by_default: bool = True
    is_jitawk: bool = True

    def install(self, jitawk: Path, directory: Path) -> Path:
        """Writes a script that is this engine, so that a test can use it as it would any awk."""
        harness = Path(__file__).resolve().parent
        command = self.command.format(jitawk=shlex.quote(str(jitawk)), harness=shlex.quote(str(harness)))
        script = directory / self.name
        script.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        script.chmod(0o755)
        return script


def tiny_blocks(size: int) -> dict[str, str]:
    """The reads are tiny too, or the main thread would have all of a small input before workers could."""
    return {"JITAWK_BLOCK_SIZE": str(size), "JITAWK_BUFFER_SIZE": "5"}


ENGINES = {
    engine.name: engine
    for engine in [
        Engine("never", "{jitawk} --jit=never"),
        Engine("always", "{jitawk} --jit=always"),
        Engine("switch-1", "{jitawk} --jit=auto", {"JITAWK_SWITCH_AT": "1"}),
        Engine("switch-3", "{jitawk} --jit=auto", {"JITAWK_SWITCH_AT": "3"}),
        Engine("switch-40", "{jitawk} --jit=auto", {"JITAWK_SWITCH_AT": "40"}),
        Engine("quick", "{jitawk} --jit=auto", {"JITAWK_SWITCH_AT": "2", "JITAWK_EFFORT": "quick"}),
        Engine("exits", "{jitawk} --jit=auto", {"JITAWK_SWITCH_AT": "2", "JITAWK_FAIL_CHECKS_AT": "2"}),
        Engine("fallback", "{jitawk} --jit=always", {"JITAWK_SWITCH_AT": "2", "JITAWK_FAIL_CHECKS_AT": "2"},
               by_default=False),
        Engine("threads-3", "{jitawk} --jit=never --threads=3", tiny_blocks(7)),
        Engine("threads-8", "{jitawk} --jit=always --threads=8", tiny_blocks(40), by_default=False),
        Engine("threads-switch", "{jitawk} --threads=3", tiny_blocks(7) | {"JITAWK_SWITCH_AT": "2"},
               by_default=False),
        Engine("auto", "{jitawk}", by_default=False),
        Engine("generic", "{jitawk} --jit=always", {"JITAWK_INFER": "0"}, by_default=False),
        Engine("compiled", "{harness}/compile-and-run.sh {jitawk}", by_default=False),
        Engine("audit", "{jitawk}-audit --jit=never --threads=3", tiny_blocks(7), by_default=False),
        Engine("gawk", "gawk", by_default=False, is_jitawk=False),
    ]
}
