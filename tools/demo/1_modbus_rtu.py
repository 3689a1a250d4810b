"""libmodbus runs the generic drive over a pseudo-terminal, and stops it with one register."""

import tempfile

from libmodbus import RtuMaster
from narration import expect, follow, show, step, title
from simulator import Simulator

ADDRESS, CONTROL, RAMPS = 8, 0, 1100
OFF, ON, HALF_SPEED = 0x047E, 0x047F, 0x2000
INHIBITED, AT_SPEED = 0x0040, 0x0737


def describe(words: list[int]) -> str:
    return f"status {words[0]:04X}  {words[1] * 1500 / 0x4000:4.0f} rpm"


def run(master: RtuMaster) -> None:
    step("Ask who it is (function 17)")
    name = master.report_id()[2:].decode()
    show(name)
    expect(name, "movifb Generic drive")

    step("Set both ramps in one request, and read them back (functions 16 and 3)")
    master.write(RAMPS, [600, 400])
    ramps = master.read(RAMPS, 2)
    show(f"up {ramps[0]} ms, down {ramps[1]} ms")
    expect(ramps, [600, 400])

    def switch_on() -> list[int]:
        is_inhibited = master.read(CONTROL, 1)[0] & INHIBITED
        return master.exchange(CONTROL, [OFF if is_inhibited else ON, HALF_SPEED])
    step("Ramp to 750 rpm (function 23)")
    follow(switch_on, describe, lambda words: words == [AT_SPEED, HALF_SPEED])

    def switch_off() -> list[int]:
        master.write_one(CONTROL, OFF)
        return master.read_input_registers(CONTROL, 2)
    step("Stop it with the control word alone (functions 6 and 4)")
    follow(switch_off, describe, lambda words: words[1] == 0)


if __name__ == "__main__":
    title("Modbus RTU: libmodbus runs the generic drive")
    with (tempfile.TemporaryDirectory() as folder,
          Simulator("drive", "--bus", "rtu", "--pty", f"{folder}/rtu") as simulator,
          RtuMaster(simulator.endpoint, ADDRESS) as line):
        step(f"movifb-sim drive --bus rtu is ready at {simulator.endpoint}")
        run(line)
