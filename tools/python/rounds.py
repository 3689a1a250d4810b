"""Times a master's round over TCP: new outputs to every station, and the inputs of each."""

import os
import statistics
import struct
import time
from collections.abc import Callable
from pathlib import Path

from dp_master import Master
from pymodbus.utilities import computeCRC  # type: ignore[import]
from simulator import Simulator

ROUNDS = 500
Round = Callable[[], None]


def profibus(link: Master, addresses: range) -> Round:
    masters = [Master(link.descriptor, address) for address in addresses]
    for master in masters:
        master.set_up(0x6003, b"\xF2")

    def run() -> None:
        for master in masters:
            master.exchange([0x0006, 1500, 0])
    return run


def rtu(link: Master, addresses: range) -> Round:
    """Function 23."""
    pdus = [bytes([address]) + bytes.fromhex("17 0000 0002 0000 0002 04 047E 2000")
            for address in addresses]
    requests = [pdu + struct.pack(">H", computeCRC(pdu)) for pdu in pdus]

    def run() -> None:
        for request in requests:
            link.write(request)
            assert link.read(9)[:2] == request[:2]
    return run


def canopen(link: Master, addresses: range) -> Round:
    """An RPDO for each, a SYNC, and a TPDO from each."""
    link.write(b"O\r")
    link.read(len("\r") + len("t701100\r") * len(addresses))
    link.write(b"t00020100\r")
    link.read(len("z\r"))
    frames = "".join(f"t{0x200 + address:03X}60600DC050000\r" for address in addresses) + "t0800\r"

    def run() -> None:
        link.write(frames.encode())
        answers = link.read(2 + len("z\rt1816000000000000\r") * len(addresses))
        assert answers.count(b"t1") == len(addresses)
    return run


def processor_time_s(pid: int) -> float:
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def measure(prepare: Callable[[Master, range], Round], options: str, count: int) -> str:
    with Simulator(*options.split(), "--address", f"3-{count + 2}") as line:
        with Master(line.endpoint, 0) as link:
            run = prepare(link, range(3, count + 3))
            times = []
            before_s = processor_time_s(line.process.pid)
            for _ in range(ROUNDS):
                started = time.perf_counter()
                run()
                times.append(time.perf_counter() - started)
            used_s = processor_time_s(line.process.pid) - before_s
    return f"{statistics.median(times) * 1e3:.2f} ms ({used_s / ROUNDS * 1e3:.2f})"


def main() -> None:
    print(f"The median of {ROUNDS} rounds, and in brackets the simulator's own processor time.")
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    print("| Line | 3 stations | 30 | 32 |\n|---|---|---|---|")
    for prepare, options in [(profibus, "dfp21a"), (rtu, "drive --bus rtu"),
                             (canopen, "ufo11a --pd 3 --drives 1")]:
        print(f"| `{options}` |", *(f"{measure(prepare, options, count)} |"
                                    for count in (3, 30, 32)))


if __name__ == "__main__":
    main()
