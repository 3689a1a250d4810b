"""How the demos print their steps. A step that goes wrong ends the demo with status 1."""

import sys
import time
from collections.abc import Callable

from simulator import PATIENCE_S

CYCLE_S = 0.02

Words = list[int]


def title(text: str) -> None:
    print(f"\n{text}\n{'=' * len(text)}", flush=True)


def step(text: str) -> None:
    print(f"* {text}", flush=True)


def show(text: str) -> None:
    print(f"    {text}", flush=True)


def expect(actual: object, wanted: object) -> None:
    if actual != wanted:
        sys.exit(f"demo: expected {wanted!r}, got {actual!r}")


def follow(cycle: Callable[[], Words], describe: Callable[[Words], str],
           is_done: Callable[[Words], bool]) -> Words:
    """Runs bus cycles until is_done, and shows every third change and the end."""
    deadline = time.monotonic() + PATIENCE_S
    line, changes = "", 0
    while not is_done(words := cycle()):
        if time.monotonic() > deadline:
            sys.exit(f"demo: still at '{describe(words)}' after {PATIENCE_S} s")
        if describe(words) != line:
            line = describe(words)
            if changes % 3 == 0:
                show(line)
            changes += 1
        time.sleep(CYCLE_S)
    show(describe(words))
    return words
