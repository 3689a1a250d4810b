"""python-can homes a CiA 402 drive, moves it, and resets a fault."""

from can_master import EMCY
from cia402_master import (DISABLED, ENABLE, FAULT, FAULT_RESET, HM, HOMED, HOMING, MODE, POSITION,
                           PP, REACHED, START, STATE, TURN, VELOCITY, Drive)
from narration import expect, follow, show, step, title
from simulator import Simulator

NODE = 8


def sample(drive: Drive) -> list[int]:
    return [drive.status(), drive.get(POSITION), drive.get(VELOCITY)]


def describe(values: list[int]) -> str:
    status, position, rpm = values
    return f"statusword {status:04X}  {position / TURN:6.2f} turns  {rpm:5} rpm"


def run(simulator: Simulator, drive: Drive) -> None:
    step("Enable it with 0006, 0007 and 000F, and home on the negative limit switch")
    drive.set(0x6098, 17)
    drive.enable(HM)
    drive.control(ENABLE | START)
    follow(lambda: sample(drive), describe, lambda values: values[0] & HOMING == HOMED)
    expect(drive.get(POSITION), 0)

    step("Change to profile position, and move by eight turns")
    drive.control(ENABLE)
    drive.set(MODE, PP)
    drive.start_move(8 * TURN)
    follow(lambda: sample(drive), describe, lambda values: values[0] & REACHED != 0)
    expect(drive.get(POSITION), 8 * TURN)

    step("Raise an overcurrent at the console, and reset it with 0080")
    simulator.ask("fault overcurrent")
    emergency = drive.receive(EMCY).hex(" ").upper()
    show(f"EMCY {emergency}: code 2310, and the drive's own number 1")
    expect(emergency, "10 23 03 01 00 00 00 00")
    expect(drive.status() & STATE, FAULT)
    drive.control(FAULT_RESET)
    show(describe(sample(drive)))
    expect(drive.status() & STATE, DISABLED)


if __name__ == "__main__":
    title("CiA 402: python-can homes and moves the generic drive")
    with Simulator("drive", "--bus", "canopen") as sim, Drive(sim.endpoint, NODE) as connection:
        step(f"movifb-sim drive is ready at {sim.endpoint}")
        run(sim, connection)
