"""Drives a CiA 402 node by SDO, for the demo and the tests."""

from can_master import Master
from simulator import wait_until

CONTROLWORD, STATUSWORD, MODE, POSITION, VELOCITY = 0x6040, 0x6041, 0x6060, 0x6064, 0x606C
PP, VL, PV, TQ, HM, CSP, CSV, CST = 1, 2, 3, 4, 6, 8, 9, 10
SHUTDOWN, SWITCH_ON, ENABLE, START, FAULT_RESET, HALT = 0x06, 0x07, 0x0F, 0x10, 0x80, 0x100
STATE, DISABLED, ENABLED, FAULT = 0x4F, 0x40, 0x07, 0x08
REMOTE, REACHED, HOMING, HOMED = 0x0200, 0x0400, 0x3400, 0x1400
TURN = 4096


class Drive(Master):
    """Its numbers have a sign."""

    def get(self, index: int, subindex: int = 0) -> int:
        return int.from_bytes(self.upload(index, subindex), "little", signed=True)

    def set(self, index: int, value: int, subindex: int = 0) -> None:
        size = len(self.upload(index, subindex))
        self.write(index, subindex, value % 256**size, size)

    def status(self) -> int:
        return self.read(STATUSWORD)

    def control(self, *words: int) -> None:
        for word in words:
            self.write(CONTROLWORD, 0, word, size=2)

    def enable(self, mode: int) -> None:
        self.set(MODE, mode)
        self.control(SHUTDOWN, SWITCH_ON, ENABLE)

    def start_move(self, position: int, bits: int = 0) -> None:
        self.set(0x607A, position)
        self.control(ENABLE | START | bits, ENABLE | bits)

    def wait_for_status(self, mask: int, bits: int) -> None:
        wait_until(lambda: self.status() & mask == bits, f"statusword & {mask:04X} = {bits:04X}")

    def wait_for(self, index: int, value: int) -> None:
        wait_until(lambda: self.get(index) == value, f"{index:04X} = {value}")
