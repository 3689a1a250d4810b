"""Plays the PLC for a drive on this machine: sends output words cyclically, and prints the inputs.

Each WORDS is one set of outputs, in hexadecimal with commas. It is sent for a second, and the last
until Ctrl-C. The drive is supervised, so it stops half a second after that.

example: ./dev master profibus 1503 047E,0 047F,2000
"""

import argparse
import contextlib
import itertools
import struct
import sys
import time
from collections.abc import Callable, Iterator

import can_master
import dp_master
import libmodbus
from can.exceptions import CanError

CYCLE_S, CYCLES_IN_STEP, SUPERVISION_MS = 0.05, 20, 500
OWN_NODE_ID, OPERATIONAL = 1, b"\x05"
NOT_READY = 0x02

Cycle = Callable[[list[int]], list[int]]


@contextlib.contextmanager
def modbus(options: argparse.Namespace) -> Iterator[Cycle]:
    with (libmodbus.RtuMaster(options.endpoint, options.address) if options.bus == "rtu" else
          libmodbus.Master(int(options.endpoint.rpartition(":")[2]))) as master:
        yield lambda words: master.exchange(options.register, words)


@contextlib.contextmanager
def profibus(options: argparse.Namespace) -> Iterator[Cycle]:
    with dp_master.Master(options.endpoint, options.address) as master:
        ident = int.from_bytes(master.diagnosis()[4:6], "big")
        cfg = options.cfg or master.request(dp_master.GET_CFG).data
        # A slave takes either no user data, or the three DP-V1 status bytes.
        for user_prm in b"", bytes(3):
            diagnosis = master.set_up(ident, cfg, user_prm, SUPERVISION_MS)
            if not diagnosis[0] & NOT_READY:
                break
        else:
            raise ConnectionError(f"the slave refuses its start-up: diagnosis {diagnosis.hex(' ')}")
        yield master.exchange


@contextlib.contextmanager
def canopen(options: argparse.Namespace) -> Iterator[Cycle]:
    with can_master.Master(options.endpoint, options.address) as master:
        def cycle(words: list[int]) -> list[int]:
            master.send(can_master.ERROR_CONTROL + OWN_NODE_ID, OPERATIONAL)
            master.send(can_master.RPDOS[0] + options.address,
                        struct.pack(f"<{len(words)}H", *words))
            master.unread.clear()
            entries = [master.read(0x1A00, 1 + number) for number in range(master.read(0x1A00))]
            return [master.read(entry >> 16, entry >> 8 & 0xFF) for entry in entries]

        master.write(0x1016, 1, OWN_NODE_ID << 16 | SUPERVISION_MS)
        master.send(can_master.ERROR_CONTROL + OWN_NODE_ID, OPERATIONAL)
        master.nmt(can_master.START)
        for index, value in options.sdo:
            size = len(master.upload(index))
            master.write(index, 0, value % (1 << 8 * size), size)
        yield cycle


BUSES = {"modbus": modbus, "rtu": modbus, "profibus": profibus, "canopen": canopen}


def endpoint(text: str) -> str:
    return f"pty://{text}" if "/" in text else f"tcp://127.0.0.1:{int(text)}"


def words(text: str) -> list[int]:
    values = [int(word, 16) for word in text.split(",")]
    if not all(0 <= value <= 0xFFFF for value in values):
        raise ValueError(text)
    return values


def setting(text: str) -> tuple[int, int]:
    index, value = text.split("=")
    return words(index)[0], int(value, 0)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("./dev master", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bus", choices=BUSES)
    parser.add_argument("endpoint", type=endpoint, metavar="PORT", help="or the path of a pty")
    parser.add_argument("steps", type=words, nargs="+", metavar="WORDS")
    parser.add_argument("--address", type=int, default=8, help="of the station or node (8)")
    parser.add_argument("--register", type=int, default=0, help="Modbus: of the first word (0)")
    parser.add_argument("--cfg", type=bytes.fromhex, help="PROFIBUS: in place of the slave's own")
    parser.add_argument("--sdo", type=setting, action="append", default=[], metavar="INDEX=VALUE",
                        help="CANopen: is written first; the index is hexadecimal")
    return parser.parse_intermixed_args()


def run(cycle: Cycle, steps: list[list[int]]) -> None:
    shown = ""
    for count in itertools.count():
        outputs = steps[min(count // CYCLES_IN_STEP, len(steps) - 1)]
        line = "  ->  ".join(" ".join(f"{word:04X}" for word in side)
                             for side in (outputs, cycle(outputs)))
        if line != shown:
            print(shown := line, flush=True)
        time.sleep(CYCLE_S)


def main() -> None:
    options = parse_options()
    try:
        with BUSES[options.bus](options) as cycle:
            run(cycle, options.steps)
    except KeyboardInterrupt:
        pass
    except can_master.Abort as abort:
        sys.exit(f"master: the node refuses an SDO, with abort code {abort}")
    except (OSError, EOFError, ValueError, CanError, libmodbus.ModbusError) as error:
        sys.exit(f"master: {options.endpoint}: {error}")


if __name__ == "__main__":
    main()
