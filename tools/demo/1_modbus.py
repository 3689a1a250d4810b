"""libmodbus runs a virtual MOVIDRIVE, and then falls silent."""

from libmodbus import Master
from narration import expect, follow, show, step, title
from simulator import Simulator

PROCESS, CHANNEL = 0x004, 0x200
ENABLE, READY, RUNNING, FAULT_BIT = 0x0006, 0x0206, 0x0407, 0x20
DIGITS_PER_RPM = 5
SETPOINT = 300 * DIGITS_PER_RPM


def describe(words: list[int]) -> str:
    status, speed, current = words
    state = {READY: "ready", RUNNING: "enabled"}.get(status, "")
    if status & FAULT_BIT:
        state = f"fault {status >> 8}"
    return (f"status {status:04X} {state:8}  {speed / DIGITS_PER_RPM:5.0f} rpm"
            f"  {current / 10:3.0f} % current")


def run(drive: Simulator, master: Master) -> None:
    step("Identify the drive (function 43)")
    identity = master.identify()
    show(", ".join(identity))
    expect(identity[0], "SEW-EURODRIVE")

    step("Read index 8300, the firmware number, through the MOVILINK channel")
    _, _, high, low = master.exchange(CHANNEL, [0x3100, 8300, 0, 0])
    show(str(high << 16 | low))
    expect(high << 16 | low, 831603151)

    step("Enable it")
    show(describe(master.read(PROCESS, 3)))
    follow(lambda: master.exchange(PROCESS, [ENABLE, 0, 0]), describe,
           lambda words: words[0] == RUNNING)

    step("Ramp to 300 rpm")
    follow(lambda: master.exchange(PROCESS, [ENABLE, SETPOINT, 0]), describe,
           lambda words: words[:2] == [RUNNING, SETPOINT])

    step("Stop writing, and only watch")
    status, _, _ = follow(lambda: master.read(PROCESS, 3), describe,
                          lambda words: words[1:] == [0, 0])
    expect((status >> 8, status & FAULT_BIT), (28, FAULT_BIT))
    show(drive.log().splitlines()[-1])


if __name__ == "__main__":
    title("Modbus/TCP: libmodbus runs a MOVIDRIVE with a DFE11B")
    with Simulator("dfe11b") as simulator, Master(simulator.port) as connection:
        step(f"movifb-sim dfe11b is ready at {simulator.endpoint}")
        run(simulator, connection)
