"""Checks what the library's files include: devices -> one protocol each -> core.

usage: layering.py FILE...   (paths under src/ and include/, from the repository's root)
"""

import os.path
import re
import sys
from collections.abc import Iterator
from pathlib import Path

PROTOCOLS = {"modbus", "movilink", "profibus_dp", "profidrive", "canopen", "cia402"}
MAY_INCLUDE = {
    "core": {"core"},
    "devices": {"core", "devices"} | PROTOCOLS,
    **{protocol: {"core", protocol} for protocol in PROTOCOLS},
}
OUTSIDE_FOLDERS = {"include/movifb/version.h": "core", "include/movifb/movifb.h": "devices"}
LIBC = {"stdbool.h", "stddef.h", "stdint.h", "string.h"}
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]?([^>"\s]+)')
LAYER = re.compile(r"(?:src|include/movifb)/(\w+)/")


def layer_of(path: str) -> str:
    match = LAYER.match(path)
    return match[1] if match else OUTSIDE_FOLDERS.get(path, "")


def objection(path: str, name: str) -> str:
    """Says why the file at path must not include name, or returns an empty string."""
    if name in LIBC:
        return ""
    folder = "include" if name.startswith("movifb/") else os.path.dirname(path)
    target = os.path.normpath(os.path.join(folder, name))
    if not os.path.isfile(target) or not layer_of(target):
        return f"{name} is neither the library's nor one of {', '.join(sorted(LIBC))}"
    if path.startswith("include/") and target.startswith("src/"):
        return f"a public header must not include {target}"
    if layer_of(target) not in MAY_INCLUDE[layer_of(path)]:
        return f"{layer_of(path)} must not include {layer_of(target)}"
    return ""


def faults(path: str) -> Iterator[str]:
    if layer_of(path) not in MAY_INCLUDE:
        yield f"{path}: not in one of the folders {', '.join(sorted(MAY_INCLUDE))}"
        return
    for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
        if (match := INCLUDE.match(line)) and (reason := objection(path, match[1])):
            yield f"{path}:{number}: {reason}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for path in sys.argv[1:] for fault in faults(path)) or 0)
