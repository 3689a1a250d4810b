"""Flash, RAM and stack of each image in bench/size. Run alone, it holds them to their budgets."""

import re
import sys
from pathlib import Path

from stack_depth import deepest_chain, linked_part
from toolchain import ARM, BUILD, ROOT, compile_all, library, run

IMAGES = ["modbus", "modbus_rtu", "modbus_drive", "all_types", "flash_store",
          "dp_v0", "dp_v1", "canopen", "canopen_full",
          "dfe11b", "dfp21a", "xfp11a", "mw500", "ufo11a",
          "profidrive_modbus", "profidrive_dp",
          "cia402_vl", "cia402_all"]

DPV1 = r"/dpv1|/im0|/profidrive/|/ds47"
FOREIGN = {
    "modbus": r"/(profibus_dp|profidrive|canopen|movilink|devices)/|/(rtu|bits|diagnostics)",
    "modbus_rtu": r"/(profibus_dp|profidrive|canopen|movilink|devices)/"
                  r"|/(server\.|mbap|transaction|admission|tcp_|rtu_over_tcp|rtu_.*length|diag)",
    "modbus_drive": r"/(profibus_dp|profidrive|canopen|movilink|devices)/|/(type|values|flash)",
    "dfe11b": r"/(profibus_dp|profidrive|canopen)/|/sbus",
    "dp_v0": r"/(modbus|canopen|movilink|devices)/|" + DPV1,
    "dfp21a": r"/(modbus|canopen)/|" + DPV1,
    "profidrive_modbus": r"/(profibus_dp|canopen|cia402|movilink|devices)/|/(ds47|pkw|profile_)",
    "profidrive_dp": r"/(modbus|canopen|cia402|movilink)/|/gsd",
    "cia402_vl": r"/(modbus|profibus_dp|profidrive|movilink)/|/cia402/(pp|pv|tq|hm|cs.)\.|/eds",
    "dp_v1": r"/(modbus|canopen|movilink)/",
    "canopen": r"/(modbus|profibus_dp|profidrive|cia402|movilink|devices)/"
               r"|/canopen/(lss|store|saving|transfer|streams|\w+loads|sync|pdo_bits|profile)",
    "canopen_full": r"/(modbus|profibus_dp|profidrive|cia402|movilink|devices)/"
                    r"|/(type|values|flash)",
}


def link(name: str, shared: list[Path]) -> tuple[Path, list[Path]]:
    objects = compile_all(ARM, [ROOT / "bench" / "size" / f"{name}.c"]) + shared
    image = BUILD / f"{name}.elf"
    run(*ARM, "--specs=nosys.specs", *objects, f"-Wl,-Map={image.with_suffix('.map')}", "-o", image)
    return image, objects


def flash_and_ram(image: Path) -> tuple[int, int]:
    text, data, bss = map(int, run("arm-none-eabi-size", image).splitlines()[1].split()[:3])
    return text + data, data + bss


def check_isolation(name: str, image: Path) -> None:
    parts = {part.split("/src", 1)[-1] for part in linked_part(image).splitlines()
             if f"{BUILD}/{ARM[0]}/src/" in part}
    if not parts:
        raise SystemExit(f"the link map of {name} names no part of the library")
    foreign = sorted(part for part in parts if name in FOREIGN and re.search(FOREIGN[name], part))
    if foreign:
        raise SystemExit(f"the {name} image holds bytes of {', '.join(foreign)}")


def measure() -> dict[str, int]:
    shared = library(ARM)
    empty_flash, empty_ram = flash_and_ram(link("empty", [])[0])
    figures: dict[str, int] = {}
    for name in IMAGES:
        image, objects = link(name, shared)
        check_isolation(name, image)
        flash, ram = flash_and_ram(image)
        figures[f"{name}.flash"] = flash - empty_flash
        figures[f"{name}.ram"] = ram - empty_ram
        figures[f"{name}.stack"] = deepest_chain(image, objects)
    return figures


def main() -> int:
    figures = measure()
    lines = (ROOT / "bench" / "budgets.txt").read_text().splitlines()
    budgets = dict(line.split() for line in lines if line and not line.startswith("#"))
    over = 0
    for name, budget in budgets.items():
        is_over = figures[name] > int(budget)
        over += is_over
        print(f"{name:22}{figures[name]:7} of {budget:>6}{'  OVER BUDGET' if is_over else ''}")
    return 1 if over else 0


if __name__ == "__main__":
    sys.exit(main())
