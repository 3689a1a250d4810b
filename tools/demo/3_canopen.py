"""python-can runs one of four drives behind a gateway, loses another, and then falls silent."""

from can_master import EMCY, ERROR_CONTROL, START, Master
from narration import expect, follow, show, step, title
from simulator import Simulator

ENABLE, RUNNING = 0x0006, 0x0407
DIGITS_PER_RPM = 5
SETPOINT = 300 * DIGITS_PER_RPM


def describe(words: list[int]) -> str:
    status, speed, current = words
    return f"status {status:04X}  {speed / DIGITS_PER_RPM:5.0f} rpm  {current / 10:3.0f} % current"


def expect_emergency(master: Master, wanted: str, meaning: str) -> None:
    emergency = master.receive(EMCY).hex(" ").upper()
    show(f"EMCY {emergency}: {meaning}")
    expect(emergency, wanted)


def run(gateway: Simulator, master: Master) -> None:
    step("Wait for the boot-up, and read the name at 0x1008")
    expect(master.receive(ERROR_CONTROL), b"\0")
    name = master.upload(0x1008).decode()
    show(name)
    expect(name, "UFO11A")

    step("Read index 8300 of drive 2: the subindex is its SBus address")
    firmware = master.read(8300, 2)
    show(str(firmware))
    expect(firmware, 831603151)

    step("Start the node, and ramp drive 2 to 300 rpm with PDO 2 and SYNC")
    master.nmt(START)
    follow(lambda: master.cycle(2, [ENABLE, SETPOINT, 0]), describe,
           lambda words: words[:2] == [RUNNING, SETPOINT])

    step("Unplug drive 3, and plug it in again")
    gateway.ask("offline 3")
    expect_emergency(master, "10 FF 81 00 20 5B 00 03", "drive 3 has fault 91")
    gateway.ask("online 3")
    expect_emergency(master, "00 00 00 00 00 00 00 03", "it is back")

    step("Set a life time of 200 ms, guard the node once, and only watch")
    master.write(0x100C, 0, 100, size=2)
    master.write(0x100D, 0, 2, size=1)
    master.request(ERROR_CONTROL)
    expect_emergency(master, "30 81 11 00 00 00 00 00", "life guarding has timed out")
    follow(lambda: master.cycle(2), describe, lambda words: words[1:] == [0, 0])


if __name__ == "__main__":
    title("CANopen: python-can runs MOVIDRIVEs behind a UFO11A")
    with Simulator("ufo11a") as simulator, Master(simulator.endpoint) as connection:
        step(f"movifb-sim ufo11a is ready at {simulator.endpoint}")
        run(simulator, connection)
