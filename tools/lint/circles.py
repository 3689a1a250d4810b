"""Checks that calls between the library's files run one way, and prints the circles that they make.

usage: circles.py SOURCE...   (all of the library's sources, from the repository's root)

A file calls another when its object needs a symbol that the other's defines. So an inline function
counts for the file that it lands in, and a call through a callback's pointer does not count.
"""

import sys
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from objects import UNDEFINED_KINDS, is_exported, symbols_of

# For each file, the files that it calls, with one of the symbols that it needs from each.
Calls = dict[str, dict[str, str]]


def calls_between(sources: list[str]) -> Calls:
    objects = {source: symbols_of(source) for source in sources}
    homes = {name: source for source, symbols in objects.items()
             for name, kind in symbols.items() if is_exported(kind)}
    return {source: {homes[name]: name for name, kind in symbols.items()
                     if kind in UNDEFINED_KINDS and name in homes}
            for source, symbols in objects.items()}


def shortest_circle(calls: Calls, start: str) -> list[str]:
    """Returns the files from start round to start again, or none if no calls lead back."""
    paths, reached = deque([[start]]), {start}
    while paths:
        path = paths.popleft()
        for callee in calls[path[-1]]:
            if callee == start:
                return [*path, start]
            if callee not in reached:
                reached.add(callee)
                paths.append([*path, callee])
    return []


def faults(calls: Calls) -> Iterator[str]:
    """Describes enough circles to show every file that lies on one."""
    shown: set[str] = set()
    for source in sorted(calls):
        if source not in shown and (circle := shortest_circle(calls, source)):
            shown.update(circle)
            yield "a circle of calls:"
            for caller, callee in pairwise(circle):
                yield f"  {caller} calls {calls[caller][callee]} in {callee}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(calls_between(sys.argv[1:]))) or 0)
