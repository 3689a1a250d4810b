"""The generic drive on each way that Modbus travels, and a master that sends raw RTU frames."""

import contextlib
import os
import select
import socket
import struct

import pytest
from pymodbus.utilities import computeCRC
from simulator import PATIENCE_S, Simulator

# That of the examples, which were captured from mbpoll, libmodbus and pymodbus.
ADDRESS = 10


def with_crc(text):
    data = bytes.fromhex(text)
    return data + struct.pack(">H", computeCRC(data))


@pytest.fixture(name="start_on")
def start_on_fixture(start, tmp_path):
    """start_on(TRANSPORT, *options), with "modbus_tcp", "rtu_tcp" or "pty"."""
    def start_drive(transport, *options):
        bus = [] if transport == "modbus_tcp" else ["--bus", "rtu", "--address", ADDRESS]
        place = ["--pty", tmp_path / "rtu"] if transport == "pty" else []
        return start("drive", "--trace", *bus, *place, *options)
    return start_drive


class Line:
    def __init__(self, drive, descriptor):
        self.drive, self.descriptor = drive, descriptor

    def send(self, frame):
        assert os.write(self.descriptor, frame) == len(frame)

    def read(self, count):
        data = b""
        while len(data) < count:
            assert select.select([self.descriptor], [], [], PATIENCE_S)[0], self.drive.log()
            data += (more := os.read(self.descriptor, count - len(data)))
            assert more
        return data

    def expect(self, request, reply):
        """The reply must be the next bytes, so this also shows that nothing came before it."""
        self.send(with_crc(request))
        assert self.read(len(with_crc(reply))).hex(" ") == with_crc(reply).hex(" ")

    def exchange(self, outputs):
        self.send(with_crc("0A 17 0000 0002 0000 0002 04 %04X %04X" % tuple(outputs)))
        return list(struct.unpack(">3x2H2x", self.read(9)))


@contextlib.contextmanager
def open_line(transport, folder, *options):
    """The transport is "rtu_tcp", "pty" or "serial", for which a pty plays the device."""
    with contextlib.ExitStack() as stack:
        def start(*place):
            return stack.enter_context(Simulator(
                "drive", "--bus", "rtu", "--address", ADDRESS, "--trace", *place, *options))

        if transport == "serial":
            descriptor, far = os.openpty()
            stack.callback(os.close, descriptor)
            stack.callback(os.close, far)
            drive = start("--serial", os.ttyname(far))
        elif transport == "pty":
            drive = start("--pty", folder / "rtu")
            descriptor = os.open(folder / "rtu", os.O_RDWR | os.O_NOCTTY)
            stack.callback(os.close, descriptor)
        else:
            drive = start()
            link = stack.enter_context(socket.create_connection(("127.0.0.1", drive.port)))
            descriptor = link.fileno()
        yield Line(drive, descriptor)
