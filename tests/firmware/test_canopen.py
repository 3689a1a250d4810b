"""python-can on the bus of the SJA1000 image."""

import struct

import pytest
from can import Message
from can_master import EMCY, ERROR_CONTROL, RPDOS, START, TPDOS, Master
from emulator import qemu_with_link
from qemu_can import OPTIONS, QemuBus
from simulator import wait_until

NODE, MASTER_NODE, OPERATIONAL = 8, 1, b"\x05"
SHUTDOWN, ENABLE_AND_RUN = 0x0006, 0x007F
STATE_BITS, READY_TO_SWITCH_ON, OPERATION_ENABLED, FAULT = 0x6F, 0x21, 0x27, 0x08


class QemuMaster(Master):
    def __init__(self, link):
        self.bus, self.node_id, self.unread = QemuBus(link), NODE, []

    def command(self, controlword, rpm, state, actual_rpm):
        """Sends the RPDO in each cycle, as a PLC does, until the TPDO has shown the outcome."""
        def is_shown():
            self.send(RPDOS[0] + NODE, struct.pack("<Hh", controlword, rpm))
            self.read(0x1000)  # which also collects the TPDOs that have come
            shown = [struct.unpack("<Hh", frame.data) for frame in self.unread
                     if frame.arbitration_id == TPDOS[0] + NODE]
            return shown and (shown[-1][0] & STATE_BITS, shown[-1][1]) == (state, actual_rpm)

        wait_until(is_shown, f"state {state:02X} at {actual_rpm} rpm")


@pytest.fixture
def running():
    board, link = qemu_with_link("virt,highmem=off", "cortex-a15/cia402.elf", *OPTIONS)
    with board, link, QemuMaster(link) as master:
        board.expect("waiting 0 rpm")
        assert master.upload(0x1008) == b"Example drive"
        master.write(0x1800, 5, 0, size=2)  # no event timer, which could fill our FIFO in a stall
        master.nmt(START)
        master.command(SHUTDOWN, 0, READY_TO_SWITCH_ON, 0)
        master.command(ENABLE_AND_RUN, 750, OPERATION_ENABLED, 750)
        board.skip_to("online 750 rpm")
        yield board, master


def test_the_master_turns_the_motor_both_ways_and_stops_it(running):
    board, master = running
    master.command(ENABLE_AND_RUN, -1500, OPERATION_ENABLED, -1500)
    master.command(SHUTDOWN, -1500, READY_TO_SWITCH_ON, 0)
    board.expect("online -1500 rpm", "online 0 rpm")


def test_a_lost_heartbeat_stops_the_motor_with_a_fault(running):
    board, master = running
    master.write(0x1016, 1, MASTER_NODE << 16 | 200)
    master.send(ERROR_CONTROL + MASTER_NODE, OPERATIONAL)
    board.expect("lost 0 rpm")
    assert master.receive(EMCY)[:2] == b"\x30\x81"
    assert master.read(0x6041) & FAULT


def test_a_29_bit_frame_is_not_taken_for_an_rpdo(running):
    board, master = running
    # Its first 11 bits are the RPDO's, and what follows them would read as a controlword of 0.
    master.bus.send(Message(arbitration_id=(RPDOS[0] + NODE) << 18, data=bytes(4)))
    assert master.read(0x6041) & STATE_BITS == OPERATION_ENABLED
