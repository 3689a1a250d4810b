"""A command that waited in the kernel while the simulator was stopped does not start the motor."""

import os
import socket
import struct
import time

import can_master
import dp_master
import pytest
from simulator import PATIENCE_S, Simulator, wait_until
from stall import stalled

RUN = [0x0006, 1500, 0]
MODBUS_RUN = bytes.fromhex("0001 0000 000B FF 10 0004 0002 04 0006 05DC")
MODBUS_RUN_REPLY = bytes.fromhex("0001 0000 0006 FF 10 0004 0002")
FDL_STATUS, STATUS_REPLY = bytes.fromhex("10 04 02 49 4F 16"), bytes.fromhex("10 02 04 00 06 16")
# The first output word, as the drive has it.
PO1 = 8455
# With every timeout off, a command counts for 2 s.
STALL_S = 2.2


@pytest.fixture(params=["tcp", "pty", "serial"])
def line(request, start, tmp_path):
    if request.param == "serial":
        near, far = os.openpty()
        with dp_master.Master(near, 4) as master, open(far, "rb"):
            with Simulator("dfp21a", "--serial", os.ttyname(far), "--baud", 187500) as drive:
                yield drive, master
        return
    drive = start("dfp21a", *(["--pty", tmp_path / "dp"] if request.param == "pty" else []))
    with dp_master.Master(drive.endpoint, 4) as master:
        yield drive, master


@pytest.mark.parametrize("watchdog_ms", [0, 300])
def test_profibus_drops_old_requests_unanswered(line, watchdog_ms):
    drive, master = line
    master.set_up(0x6003, b"\xF2", watchdog_ms=watchdog_ms)
    with stalled(drive, 1):
        master.write(dp_master.frame(4, 2, 0x6D, data=struct.pack(">3H", *RUN)) * 50)

    def is_answered():
        master.write(FDL_STATUS)
        return master.has_input(0.05)
    wait_until(is_answered, "a reply")
    assert master.read(len(STATUS_REPLY)) == STATUS_REPLY
    assert drive.get(PO1) == 0


def ask(link, request):
    link.sendall(request)
    header = link.recv(6, socket.MSG_WAITALL)
    return header + link.recv(header[5], socket.MSG_WAITALL)


@pytest.mark.parametrize("was_connected", [True, False])
def test_modbus_refuses_an_old_command_and_takes_the_next(start, was_connected):
    drive = start("dfe11b", "--set=8606=0")
    with socket.socket() as link:
        link.settimeout(PATIENCE_S)
        if was_connected:
            link.connect(("127.0.0.1", drive.port))
            ask(link, bytes.fromhex("0002 0000 0006 FF 03 0004 0001"))
        with stalled(drive, STALL_S):
            if not was_connected:
                link.connect(("127.0.0.1", drive.port))
            link.sendall(MODBUS_RUN)
        assert ask(link, b"") != MODBUS_RUN_REPLY
        assert drive.get(PO1) == 0
        wait_until(lambda: ask(link, MODBUS_RUN) == MODBUS_RUN_REPLY, "a new command to count")
        assert drive.get(PO1) == RUN[0]


def test_modbus_takes_a_command_after_a_long_silence(start):
    drive = start("dfe11b", "--set=8606=0")
    with socket.create_connection(("127.0.0.1", drive.port), PATIENCE_S) as link:
        time.sleep(STALL_S)
        assert ask(link, MODBUS_RUN) == MODBUS_RUN_REPLY
        assert drive.get(PO1) == RUN[0]


@pytest.mark.parametrize("transport", ["tcp", "pty"])
def test_slcan_ignores_an_old_command_and_takes_the_next(start, tmp_path, transport):
    gateway = start("ufo11a", *(["--pty", tmp_path / "can"] if transport == "pty" else []))
    with can_master.Master(gateway.endpoint) as master:
        assert master.receive(can_master.ERROR_CONTROL) == b"\0"
        master.nmt(can_master.START)
        master.cycle(1, [0, 0, 0])
        with stalled(gateway, STALL_S):
            master.send(can_master.RPDOS[0] + master.node_id, struct.pack("<3H", *RUN))
            master.send(can_master.SYNC)
        master.read(0x1000)
        # The SBus carries this read after any outputs that came before it.
        assert master.read(PO1, 1) == 0
        wait_until(lambda: master.cycle(1, RUN) and master.read(PO1, 1) == RUN[0], "a new command")
