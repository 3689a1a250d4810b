"""A master for each bus of the examples, all with the same calls."""

import contextlib

import can_master
import dp_master
import dpv1_master
import libmodbus
from simulator import Server

STATION, TELEGRAM_1, DPV1_ON = 8, b"\xF1", b"\x80\0\0"
SOURCE = 10  # the one parameter of 8 bits


class Modbus:
    refusal = libmodbus.ModbusError

    def __init__(self, endpoint):
        self.master = libmodbus.Master(int(endpoint.rpartition(":")[2]))

    def read(self, index):
        return self.master.read(1000 + index, 1)[0]

    def write(self, index, value):
        self.master.write(1000 + index, [value])

    def command(self, *words):
        self.master.write(0, words)

    def fall_silent(self):
        """The timeout runs from the last command."""


class Profibus:
    refusal = ValueError
    ident = 0x7FF1

    def __init__(self, endpoint):
        self.master = dp_master.Master(endpoint, STATION)
        self.connection = dpv1_master.Connection(self.master, class_2=True)

    def _request(self, kind, index, values=""):
        reply = self.connection.parameters(f"01 {kind} 00 01 10 00 {index:04X} 0000 {values}")
        if reply[1] & 0x80:
            raise ValueError(reply.hex())
        return reply

    def read(self, index):
        return int.from_bytes(self._request("01", index)[6:], "big")

    def write(self, index, value):
        self._request("02", index, f"06 01 {value:04X}")

    def command(self, *words):
        try:
            self.master.exchange(words)
        except ConnectionError:
            self.master.set_up(self.ident, TELEGRAM_1, DPV1_ON, watchdog_ms=500)

    def fall_silent(self):
        """The watchdog runs from the last telegram."""


class Canopen:
    refusal = can_master.Abort

    def __init__(self, endpoint):
        self.master = can_master.Master(endpoint, STATION)
        self.master.nmt(can_master.START)

    def read(self, index):
        return self.master.read(0x2000 + index)

    def write(self, index, value):
        self.master.write(0x2000 + index, 0, value, 1 if index == SOURCE else 2)

    def command(self, *words):
        self.master.send(0x200 + STATION, b"".join(word.to_bytes(2, "little") for word in words))
        self.master.read(0x1000)  # The reply shows that the PDO has arrived.

    def fall_silent(self):
        self.master.write(0x1016, 1, 1 << 16 | 50)
        self.master.send(0x701, b"\x05")


@contextlib.contextmanager
def connect(command, kinds):
    """Starts a program that prints an endpoint for each kind of master, and gives the masters."""
    with contextlib.ExitStack() as stack:
        drive = Server(command)
        stack.callback(drive.stop)
        endpoints = [drive.endpoint, *(drive.read_line().removeprefix("ready ") for _ in kinds[1:])]
        masters = []
        for kind, endpoint in zip(kinds, endpoints):
            masters.append(kind(endpoint))
            stack.enter_context(masters[-1].master)
        yield masters
        assert drive.process.poll() is None, drive.log()
