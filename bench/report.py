"""Runs every benchmark, and prints the figures beside the peers' and the targets."""

from statistics import median
from typing import Optional

import instructions
import sizes
from toolchain import BUILD, HOST, ROOT, library, run

# name, target, and the peers' recorded figures
TARGETS: list[tuple[str, float, dict[str, int]]] = [
    ("modbus.flash", 2000, {"nanoMODBUS": 4024, "liblightmodbus": 1396}),
    ("modbus.ram_and_stack", 600, {"nanoMODBUS": 1236, "liblightmodbus": 716}),
    ("modbus.fc23_3", 300, {"nanoMODBUS": 598}),
    ("modbus.fc23_10", 375, {"nanoMODBUS": 756}),
    ("modbus.fc3_10", 275, {"nanoMODBUS": 551, "liblightmodbus": 949}),
    ("modbus.fc16_10", 275, {"nanoMODBUS": 548, "liblightmodbus": 919}),
    ("modbus.over_libmodbus", 1.2, {}),
    ("canopen.flash", 7900, {"CANopenNode": 15832, "with fixed PDOs": 14168}),
    ("canopen.ram", 1380, {"CANopenNode": 5528, "with fixed PDOs": 3356}),
    ("canopen.cycle", 900, {"CANopenNode": 4159, "with fixed PDOs": 1807}),
    ("canopen.upload", 400, {"CANopenNode": 794}),
    ("canopen.idle", 75, {"CANopenNode": 732, "with fixed PDOs": 716}),
    ("dp_v0.flash", 4000, {}),
    ("dp_v0.ram", 700, {}),
    ("dp_v1.flash", 9000, {}),
    ("dp_v1.ram", 2200, {}),
    ("dp.reply", 600, {}),
]

GROWTH = [
    ("modbus.fc23_3", "1 to 10 connections"),
    ("canopen.upload", "20 to 200 parameters"),
    ("canopen.cycle", "4 to 40 PDOs each way"),
]


def loopback() -> dict[str, float]:
    program = BUILD / "loopback"
    run(*HOST, "-D_GNU_SOURCE", "-Iinclude", "-Iport/posix/include", "bench/loopback/loopback.c",
        *(ROOT / "port" / "posix").glob("*.c"), *library(HOST), "-o", program,
        *run("pkg-config", "--cflags", "--libs", "libmodbus").split())
    rounds = [list(map(float, line.split())) for line in run(program).splitlines()]
    return {"loopback.movifb": median(ours for ours, _ in rounds),
            "loopback.libmodbus": median(theirs for _, theirs in rounds),
            "modbus.over_libmodbus": round(median(ours / theirs for ours, theirs in rounds), 2)}


def cell(value: Optional[float]) -> str:
    return f"{'' if value is None else format(value, 'g'):>8}"


def main() -> None:
    figures = {**sizes.measure(), **instructions.measure(), **loopback()}

    print(f"{'':24}   flash     RAM   stack   cycle")
    for name in sizes.IMAGES:
        print(f"{name:24}" + "".join(cell(figures.get(f"{name}.{kind}"))
                                     for kind in ("flash", "ram", "stack", "cycle")))

    print("\nTen times as much")
    for name, change in GROWTH:
        before, after = figures[name], figures[f"{name}.tenfold"]
        print(f"{name:24}{cell(before)}{cell(after)}  x{after / before:<6.2f}{change}")

    print(f"\nRequests a second on loopback: {figures['loopback.movifb']:.0f}, and "
          f"{figures['loopback.libmodbus']:.0f} with a libmodbus server")

    print(f"\n{'':24}    ours  target          peers (ours / theirs)")
    for name, target, peers in TARGETS:
        value = figures[name]
        is_met = value >= target if name == "modbus.over_libmodbus" else value <= target
        others = ", ".join(f"{peer} {theirs} ({value / theirs:.2f})"
                           for peer, theirs in peers.items())
        print(f"{name:24}{cell(value)}{cell(target)}  {'met' if is_met else 'MISSED':8}{others}")

    print()
    for name, _, _ in TARGETS:
        print(name, format(figures[name], "g"))


if __name__ == "__main__":
    main()
