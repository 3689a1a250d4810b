"""Instruction counts: x86-64 under callgrind, and the PROFIBUS reply on Cortex-M4."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from toolchain import ARM, BUILD, HOST, ROOT, compile_all, library, run

REPEATS = 10000

# name: program, operation, scale
COUNTS = {
    **{f"modbus.{name}": ("modbus", name, 1)
       for name in ("fc23_3", "fc23_10", "fc3_10", "fc16_10")},
    **{f"canopen.{name}": ("canopen", name, 1) for name in ("cycle", "upload", "idle")},
    **{f"{name}.cycle": ("profibus", name, 1) for name in ("dp_v0", "dfp21a", "xfp11a", "mw500")},
    "dfe11b.cycle": ("modbus", "dfe11b", 1),
    "ufo11a.cycle": ("canopen", "ufo11a", 1),
    "modbus.fc23_3.tenfold": ("modbus", "fc23_3", 10),
    "canopen.upload.tenfold": ("canopen", "upload", 10),
    "canopen.cycle.tenfold": ("canopen", "cycle", 10),
}


def total(program: str, operation: str, scale: int, repeats: int) -> int:
    profile = BUILD / f"{program}-{operation}-{scale}-{repeats}.callgrind"
    run("valgrind", "--tool=callgrind", f"--callgrind-out-file={profile}", BUILD / program,
        operation, str(repeats), str(scale))
    return int(re.findall(r"^(?:summary|totals): (\d+)", profile.read_text(), re.M)[0])


def per_operation(count: tuple[str, str, int]) -> float:
    return round((total(*count, 2 * REPEATS) - total(*count, REPEATS)) / REPEATS)


def dp_reply() -> int:
    """From the first instruction of the last receive call to the first of its send."""
    image = BUILD / "reply.elf"
    trace = BUILD / "reply.trace"
    objects = compile_all(ARM, [ROOT / "bench" / "reply" / "reply.c"]) + library(ARM)
    run(*ARM, "-nostartfiles", *objects, "-o", image)
    run("qemu-arm", "-singlestep", "-d", "exec,nochain", "-D", trace, image)
    symbols = run("arm-none-eabi-nm", image)

    def address_of(name: str) -> int:
        (address,) = re.findall(rf"^(\w+) [tT] {name}$", symbols, re.M)  # a twin would mislead
        return int(address, 16)

    steps = [int(address, 16) for address in re.findall(r"\[\w+/(\w+)/", trace.read_text())]
    start = len(steps) - 1 - steps[::-1].index(address_of("movifb_dp_slave_receive"))
    return steps.index(address_of("port_send"), start) - start


def measure() -> dict[str, float]:
    shared = library(HOST)
    for program in {program for program, _, _ in COUNTS.values()}:
        source = Path(ROOT, "bench", "count", f"{program}.c")
        run(*HOST, *compile_all(HOST, [source]), *shared, "-o", BUILD / program)
    with ThreadPoolExecutor(2) as pool:
        figures = dict(zip(COUNTS, pool.map(per_operation, COUNTS.values())))
    return {**figures, "dp.reply": dp_reply()}
