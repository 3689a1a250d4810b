"""The example of a vendor's own drive, with a master on each of its three buses."""

import configparser
import contextlib
import os
import re
import subprocess

import can_master
import dp_master
import dpv1_master
import libmodbus
import pytest
from simulator import PATIENCE_S, Server, wait_until

STATION, IDENT, TELEGRAM_1, DPV1_ON = 8, 0x7FF1, b"\xF1", b"\x80\0\0"
SOURCE, RATED_SPEED, SPEED = 10, 20, 30
READY, RUN, HALF_SPEED, HALF_RPM = 0x047E, 0x047F, 0x2000, 750
SOURCES = range(3)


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
            self.master.set_up(IDENT, TELEGRAM_1, DPV1_ON, watchdog_ms=500)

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


@pytest.fixture
def buses():
    """The masters, in the order of parameter 10's values."""
    with contextlib.ExitStack() as stack:
        drive = Server([os.environ["MOVIFB_VENDOR_DRIVE"], 0, 0, 0])
        stack.callback(drive.stop)
        endpoints = [drive.endpoint, *(drive.read_line().removeprefix("ready ") for _ in range(2))]
        masters = []
        for kind, endpoint in zip([Modbus, Profibus, Canopen], endpoints):
            masters.append(kind(endpoint))
            stack.enter_context(masters[-1].master)
        yield masters
        assert drive.process.poll() is None, drive.log()


def run_program(*arguments):
    return subprocess.run([os.environ["MOVIFB_VENDOR_DRIVE"], *arguments], text=True,
                          capture_output=True, timeout=PATIENCE_S)


def switch_on(bus):
    """Returns the speed that follows."""
    for control in READY, READY, RUN:
        bus.command(control, HALF_SPEED)
    return bus.read(SPEED)


def test_every_bus_serves_the_same_table(buses):
    for value, writer in enumerate(buses, 1000):
        writer.write(RATED_SPEED, value)
        with pytest.raises(writer.refusal):
            writer.write(RATED_SPEED, 6001)
        assert [bus.read(RATED_SPEED) for bus in buses] == [value] * 3


@pytest.mark.parametrize("source", SOURCES)
def test_only_the_selected_bus_commands(buses, source):
    buses[2].write(SOURCE, source)
    assert [switch_on(buses[other]) for other in SOURCES if other != source] == [0, 0]
    wait_until(lambda: switch_on(buses[source]) == HALF_RPM, "the motor to turn")


@pytest.mark.parametrize("source", SOURCES)
def test_losing_the_commanding_bus_stops_the_motor(buses, source):
    buses[2].write(SOURCE, source)
    wait_until(lambda: switch_on(buses[source]) == HALF_RPM, "the motor to turn")
    buses[source].fall_silent()
    wait_until(lambda: buses[source - 1].read(SPEED) == 0, "the motor to stop")


def test_the_status_word_tells_who_commands_and_a_hold_is_no_stop(buses):
    modbus, _, canopen = buses
    canopen.write(SOURCE, 2)
    assert switch_on(canopen) == HALF_RPM
    assert canopen.master.read(0x5F00) == 0x0737  # control requested, and within tolerance
    assert modbus.master.read(0, 1) == [0x0037]
    canopen.command(RUN & ~0x0020, 0x4000)
    assert canopen.read(SPEED) == HALF_RPM


def test_the_source_cannot_change_while_it_runs(buses):
    modbus, _, canopen = buses
    canopen.write(SOURCE, 2)
    assert switch_on(canopen) == HALF_RPM
    with pytest.raises(modbus.refusal):
        modbus.write(SOURCE, 0)
    canopen.master.nmt(can_master.RESET_NODE)
    assert [canopen.read(SPEED), canopen.read(SOURCE)] == [0, 0]


def test_the_gsd_describes_what_the_slave_accepts():
    lines = run_program("gsd").stdout.splitlines()
    assert {"Ident_Number=0x7FF1", 'Module="Telegram 1" 0xF1', "User_Prm_Data=0x80,0x00,0x00",
            "DPV1_Slave=1"} <= set(lines)


def test_the_eds_matches_the_node(buses):
    master = buses[2].master
    eds = configparser.ConfigParser(interpolation=None)
    eds.read_string(run_program("eds").stdout)
    assert eds["2014"]["ParameterName"] == "Rated speed"
    for name, entry in eds.items():
        if not (match := re.fullmatch(r"([0-9A-F]{4})(?:sub(\w+))?", name)) or "SubNumber" in entry:
            continue
        index, subindex = int(match[1], 16), int(match[2] or "0", 16)
        if index == 0x1003 and subindex != 0:
            with pytest.raises(can_master.Abort, match="08000024"):  # no error has been recorded
                master.upload(index, subindex)
            continue
        data, default = master.upload(index, subindex), entry.get("DefaultValue")
        if entry["DataType"] == "0x0009":
            assert data.decode() == default
            continue
        assert len(data) == 1 << (int(entry["DataType"], 0) - 2) % 3, name
        if default is not None:
            value = sum(int(term, 0) for term in default.replace("$NODEID", "8").split("+"))
            assert int.from_bytes(data, "little") == value, name
            if entry["AccessType"] != "ro":
                master.write(index, subindex, value, len(data))


@pytest.mark.parametrize("arguments, status, message",
                         [([], 2, "Usage"), (["0", "x", "0"], 1, "port x: not a port")])
def test_bad_arguments(arguments, status, message):
    done = run_program(*arguments)
    assert done.returncode == status and message in done.stderr
