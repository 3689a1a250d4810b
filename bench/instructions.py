"""Counts Cortex-M4 instructions, by running the programs of bench/count under QEMU."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from toolchain import ARM, BUILD, ROOT, compile_all, library, run

PROGRAMS = ["modbus", "canopen", "cia402", "profibus"]
LINK = ["--specs=rdimon.specs", "-Wl,--section-start=.vectors=0", "-Wl,--undefined=vector_table"]

# An instruction takes 2^10 ns of the board's time, and SysTick counts at 25 MHz.
QEMU = ["qemu-system-arm", "-machine", "mps2-an386", "-icount", "shift=10", "-semihosting",
        "-display", "none", "-monitor", "none", "-serial", "none", "-nic", "none"]
TICKS_PER_INSTRUCTION = 2**10 / 40
SYSTICK_RANGE = 2**24


class Span(NamedTuple):
    """Two readings of SysTick, which counts down, and how many items share what ran between."""

    began: int
    ended: int
    shared_by: int

    def instructions(self) -> int:
        ticks = (self.began - self.ended) % SYSTICK_RANGE
        return round(ticks / TICKS_PER_INSTRUCTION) // self.shared_by


def link(program: str) -> Path:
    sources = [ROOT / "bench" / "count" / f"{name}.c" for name in (program, "board")]
    image = BUILD / f"count-{program}.elf"
    run(*ARM, *LINK, *compile_all(ARM, sources), *library(ARM), "-o", image)
    return image


def spans_of(image: Path, *options: str) -> dict[str, Span]:
    lines = map(str.split, run(*QEMU, *options, "-kernel", image).splitlines())
    spans = {name: Span(*map(int, numbers)) for name, *numbers in lines}
    if spans.pop("hundred").instructions() != 100:
        raise SystemExit("this QEMU's clock does not step as bench/instructions.py assumes")
    return spans


def measure() -> dict[str, int]:
    return {name: span.instructions()
            for program in PROGRAMS for name, span in spans_of(link(program)).items()}


def functions_within(span: Span, log: str) -> Counter[str]:
    """Reads a log of every instruction, with its function, and of every reading of SysTick."""
    before_end = log.rpartition(f"data {span.ended:#x} ")[0]
    within = before_end.rpartition(f"data {span.began:#x} ")[2]
    # QEMU logs an instruction that it then abandons and starts again.
    within = re.sub(r"^Trace .*\n(cpu_io_recompile|Stopped execution).*\n", "", within, flags=re.M)
    return Counter(re.findall(r"^Trace .*\] (.*)$", within, re.M))


def profile(operation: str) -> Counter[str]:
    """The instructions that each function runs in one operation, with what is inlined into it."""
    log = BUILD / "profile.log"
    names: list[str] = []
    for image in map(link, PROGRAMS):
        names += spans_of(image)
        if operation in names:
            spans = spans_of(image, "-singlestep", "-d", "exec,nochain,trace:systick_read",
                             "-D", str(log))
            return functions_within(spans[operation], log.read_text())
    raise SystemExit(f"no operation is called {operation}; there are: {', '.join(names)}")
