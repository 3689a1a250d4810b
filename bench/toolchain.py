"""Compiles the library for a benchmark, with exactly the flags of the method."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence, Union

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "bench"

ARM = ["arm-none-eabi-gcc", "-Os", "-mthumb", "-mcpu=cortex-m4", "-ffunction-sections",
       "-fdata-sections", "-Wl,--gc-sections", "--specs=nano.specs", "-fcallgraph-info=su"]
HOST = ["gcc", "-O2"]
# A counted program that crashes or hangs would otherwise keep QEMU running for ever.
COMMAND_LIMIT_S = 300


def run(*command: Union[str, Path]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False,
                          timeout=COMMAND_LIMIT_S)
    if done.returncode != 0:
        raise SystemExit(f"failed: {' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done.stdout


def compile_all(compiler: Sequence[str], sources: Sequence[Path]) -> list[Path]:
    """Returns the objects. One is reused while it is newer than its source and every header."""
    headers = [path for folder in ("include", "src", "port", "bench")
               for path in (ROOT / folder).rglob("*.h")]
    newest = max(path.stat().st_mtime for path in [*headers, Path(__file__)])

    def compile_one(source: Path) -> Path:
        target = BUILD / compiler[0] / source.relative_to(ROOT).with_suffix(".o")
        if not target.exists() or target.stat().st_mtime < max(newest, source.stat().st_mtime):
            target.parent.mkdir(parents=True, exist_ok=True)
            run(*compiler, "-Iinclude", "-c", source.relative_to(ROOT), "-o", target)
        return target

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(compile_one, sources))


def library(compiler: Sequence[str]) -> list[Path]:
    return compile_all(compiler, sorted((ROOT / "src").rglob("*.c")))
