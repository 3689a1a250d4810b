"""A master that reads no replies can still stop the motor, even with every timeout off."""

import os
import select

import dp_master
import pytest
from simulator import PATIENCE_S, wait_until

RUN = [0x0006, 1500, 0]
# The replies to this many requests are far more than the kernel and the port can hold.
REQUESTS = 30_000


def connect(drive):
    """A socket keeps its usual buffer. A small one overflows, and TCP then stalls both ways."""
    descriptor = dp_master.open_endpoint(drive.endpoint)
    os.set_blocking(descriptor, False)
    return descriptor


def send(descriptor, data):
    while data:
        assert select.select([], [descriptor], [], PATIENCE_S)[1], "the simulator does not read"
        data = data[os.write(descriptor, data):]


@pytest.fixture(params=["tcp", "pty"])
def transport(request, tmp_path):
    return ["--pty", tmp_path / "link"] if request.param == "pty" else []


def test_profibus(start, transport):
    drive = start("dfp21a", "--set=8470=0", "--set=8476=0", *transport)
    with dp_master.Master(connect(drive), 4) as master:
        master.set_up(0x6003, b"\xF2")
        wait_until(lambda: master.exchange(RUN)[1] == 1500, "300 rpm")
        # A long burst would count as a stall, and be dropped without replies.
        for _ in range(REQUESTS // 100):
            send(master.descriptor, dp_master.frame(4, 2, 0x6D, data=b"\0\x06\x05\xDC\0\0") * 100)
            assert drive.get(8318) == 300000

        def has_stopped():
            send(master.descriptor, dp_master.frame(4, 2, 0x6D, data=bytes(6)))
            return drive.get(8455) == 0
        wait_until(has_stopped, "the stop")


def test_slcan(start, transport):
    drive = start("ufo11a", "--set=8470.1=0", "--set=8476.1=0", *transport)
    with open(connect(drive), "wb", buffering=0) as link:
        def is_commanded(line, speed):
            send(link.fileno(), line + b"t0800\r")
            return drive.get("8318.1") == speed
        send(link.fileno(), b"O\rt0002013F\r")
        wait_until(lambda: is_commanded(b"t23F60600DC050000\r", 300000), "300 rpm")
        send(link.fileno(), b"t63F84000100000000000\r" * REQUESTS)
        wait_until(lambda: is_commanded(b"t23F6000000000000\r", 0), "the stop")


def test_modbus(start):
    drive = start("dfe11b", "--set=8606=0", "--set=8470=0")
    with open(connect(drive), "wb", buffering=0) as link:
        send(link.fileno(), bytes.fromhex("0001 0000 000B FF 10 0004 0002 04 0006 05DC"))
        wait_until(lambda: drive.get(8318) == 300000, "300 rpm")
        send(link.fileno(), bytes.fromhex("0007 0000 0005 FF 2B 0E 02 00") * 5000)
        send(link.fileno(), bytes.fromhex("0002 0000 000B FF 10 0004 0002 04 0000 0000"))
        wait_until(lambda: drive.get(8455) == 0, "the stop")
