"""A DP master sets a virtual MOVIDRIVE up, runs it, and then falls silent."""

from dp_master import Master
from narration import expect, follow, show, step, title
from simulator import Simulator

STATION, IDENT, PARAM_AND_3_WORDS, WATCHDOG_MS = 4, 0x6003, bytes([0xF3, 0xF2]), 2000
READ_FIRMWARE = [0x4100, 8300, 0, 0]
STATUS_INDEX, SPEED_INDEX = 8310, 8318
ENABLE, RUNNING, FAULT_BIT = 0x0006, 0x0407, 0x20
DIGITS_PER_RPM = 5
SETPOINT = 300 * DIGITS_PER_RPM


def describe(words: list[int]) -> str:
    status, speed = words[:2]
    fault = f"  fault {status >> 8}" if status & FAULT_BIT else ""
    return f"status {status:04X}  {speed / DIGITS_PER_RPM:5.0f} rpm{fault}"


def run(drive: Simulator, master: Master) -> None:
    step("Ask for the diagnosis: the slave waits for parameters")
    diagnosis = master.diagnosis()
    show(diagnosis.hex(" ").upper())
    expect(diagnosis, bytes.fromhex("02 05 00 FF 6003"))

    step(f"Send Set_Prm with a watchdog of {WATCHDOG_MS} ms, and Chk_Cfg for 'Param + 3 PD'")
    diagnosis = master.set_up(IDENT, PARAM_AND_3_WORDS, watchdog_ms=WATCHDOG_MS)
    show(diagnosis.hex(" ").upper())
    expect(diagnosis, bytes.fromhex("00 0C 00 02 6003"))

    step("Read index 8300, the firmware number, through the cyclic MOVILINK channel")
    reply = follow(lambda: master.exchange([*READ_FIRMWARE, 0, 0, 0]),
                   lambda words: f"channel {words[0] >> 8:02X}  value {words[2] << 16 | words[3]}",
                   lambda words: words[0] == READ_FIRMWARE[0])
    expect(reply[2] << 16 | reply[3], 831603151)

    step("Enable it, and ramp to 300 rpm")
    follow(lambda: master.exchange([*READ_FIRMWARE, ENABLE, SETPOINT, 0])[4:], describe,
           lambda words: words[:2] == [RUNNING, SETPOINT])

    step("Fall silent, and watch on the console")
    follow(lambda: [drive.get(STATUS_INDEX), drive.get(SPEED_INDEX) * DIGITS_PER_RPM // 1000],
           describe, lambda words: words[0] >> 8 == 28 and words[1] == 0)
    show(drive.log().splitlines()[-1])


if __name__ == "__main__":
    title("PROFIBUS DP: a master runs a MOVIDRIVE with a DFP21A")
    with Simulator("dfp21a") as simulator, Master(simulator.endpoint, STATION) as connection:
        step(f"movifb-sim dfp21a is ready at {simulator.endpoint}")
        run(simulator, connection)
