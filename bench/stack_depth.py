"""The deepest call chain of an image, from gcc's stack usage and call graph.

A call through a pointer may reach any linked function that an initializer gives to a member of
that name. No function appears twice in a chain, since the library has no recursion.
"""

import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Sequence

from toolchain import ROOT, run

NODE = re.compile(r'node: \{ title: "([^"]+)" label: "[^"]*?(\d+) bytes')
EDGE = re.compile(r'edge: \{ sourcename: "([^"]+)" targetname: "([^"]+)"(?: label: "([^"]+)")?')
PUSH = re.compile(r"(?:push(?:\.w)?|stmdb\s+sp!,)\s+\{([^}]*)\}|sub(?:\.w)?\s+sp, #(\d+)")


def plain_name(title: str) -> str:
    return title.split(":")[-1].split(".")[0]


@cache
def functions_by_member() -> dict[str, set[str]]:
    members = defaultdict(set)
    for folder in ("src", "include", "bench/size"):
        for path in (ROOT / folder).rglob("*.[ch]"):
            for member, name in re.findall(r"\.(\w+) =[\s\\]+(\w+)\b", path.read_text()):
                members[member].add(name)
    return members


def members_called_at(location: str) -> set[str]:
    path, line, _ = location.split(":")
    lines = (ROOT / path).read_text().splitlines()[int(line) - 1:]
    statement = re.split(r"[;{]\n", "\n".join(lines))[0]
    return set(re.findall(r"(?:->|\.)(\w+)\(", statement))


def libc_frames(image: Path) -> dict[str, int]:
    """What each function pushes, for those that gcc did not compile here."""
    frames = {}
    listing = run("arm-none-eabi-objdump", "-d", image)
    for name, body in re.findall(r"<([\w.]+)>:\n(.*?)(?:\n\n|\Z)", listing, re.S):
        frames[name] = sum(4 * len(registers.split(",")) if registers else int(size)
                           for registers, size in PUSH.findall(body))
    return frames


def deepest_chain(image: Path, objects: Sequence[Path]) -> int:
    frames = libc_frames(image)
    linked = {plain_name(name) for name in frames}
    linked_objects = set(linked_part(image).splitlines())
    graph = "".join(path.with_suffix(".ci").read_text() for path in objects
                    if str(path) in linked_objects)
    compiled = {title: int(size) for title, size in NODE.findall(graph)
                if plain_name(title) in linked}
    frames.update(compiled)
    calls = defaultdict(set)
    for caller, callee, location in EDGE.findall(graph):
        if callee != "__indirect_call":
            calls[caller].add(callee)
            continue
        names = set().union(*(functions_by_member()[m] for m in members_called_at(location)))
        calls[caller] |= {title for title in compiled if plain_name(title) in names}

    def depth(function: str, chain: frozenset[str]) -> int:
        below = [depth(callee, chain | {callee}) for callee in calls[function] - chain]
        return frames.get(function, 0) + max(below, default=0)

    return depth("main", frozenset())


def linked_part(image: Path) -> str:
    """The lines of the link map that put at least one byte into the image."""
    placed = image.with_suffix(".map").read_text().split("Linker script and memory map")[1]
    placed = placed.split("\n.comment")[0]
    return "\n".join(re.findall(r"0x[0-9a-f]+ +0x0*[1-9a-f][0-9a-f]* (\S+\.o)$", placed, re.M))
