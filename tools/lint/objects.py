"""Checks that the library's objects need only mem* and each other, and hold no writable data.

usage: objects.py SOURCE...   (all of the library's sources, from the repository's root)
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

# Unoptimised, so that nothing is folded away. Without PIC, constant pointers are read-only data.
COMPILE = ["gcc", "-std=c99", "-ffreestanding", "-fno-pic", "-fno-stack-protector", "-Iinclude"]
LIBC = {"memchr", "memcmp", "memcpy", "memmove", "memset"}
WRITABLE_KINDS = "bBCdDgGsSvV"
UNDEFINED_KINDS = "Uw"


def symbols_of(source: str) -> dict[str, str]:
    """Returns nm's letter for each symbol of the source's object."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*COMPILE, "-c", source, "-o", f"{folder}/unit.o"], check=True)
        listing = subprocess.check_output(["nm", "-P", f"{folder}/unit.o"], text=True)
    return {name: kind for name, kind, *_ in map(str.split, listing.splitlines())}


def is_exported(kind: str) -> bool:
    return kind.isupper() and kind not in UNDEFINED_KINDS


def faults(sources: list[str]) -> Iterator[str]:
    objects = {source: symbols_of(source) for source in sources}
    defined = LIBC | {
        name
        for symbols in objects.values()
        for name, kind in symbols.items()
        if is_exported(kind)
    }
    for source, symbols in objects.items():
        for name, kind in symbols.items():
            if kind in WRITABLE_KINDS:
                yield f"{source}: {name} is a writable global"
            elif kind in UNDEFINED_KINDS and name not in defined:
                yield f"{source}: needs {name} from outside the library"
            elif kind in "TR" and not name.startswith("movifb_"):
                yield f"{source}: exports {name} without the movifb_ prefix"


if __name__ == "__main__":
    sys.exit("\n".join(faults(sys.argv[1:])) or 0)
