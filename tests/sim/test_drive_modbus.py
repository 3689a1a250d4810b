"""The generic drive against pymodbus, whose own codec lays the values out."""

import math
import resource

import pytest
from generic_drive import (ENERGY, HALF_SPEED, ON, SAVE_ALL, SHORT_RAMPS, SPEED, VOLATILE_WRITES,
                           changed, turn)
from pymodbus.client import ModbusTcpClient
from pymodbus.constants import Endian
from pymodbus.payload import BinaryPayloadBuilder
from simulator import PATIENCE_S, wait_until

ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 2, 3, 4


def registers(kind, *values):
    builder = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Big)
    for value in values:
        getattr(builder, f"add_{kind}")(value)
    return builder.to_registers()


def name(text):
    return registers("string", text.ljust(16, "\0"))


class Plc:
    def __init__(self, drive):
        self.drive = drive
        self.client = ModbusTcpClient("127.0.0.1", drive.port, timeout=PATIENCE_S)

    def read(self, address, count, unit=1):
        return self.client.read_holding_registers(address, count, slave=unit).registers

    def write(self, address, words):
        """Returns the exception, or None."""
        reply = self.client.write_registers(address, words, slave=1)
        return reply.exception_code if reply.isError() else None

    def exchange(self, outputs):
        assert self.write(0, outputs) is None
        return self.read(0, 2)


@pytest.fixture
def connect(start):
    clients = []

    def connect_to_new_drive(*options):
        clients.append(Plc(start("drive", *options)))
        return clients[-1]
    yield connect_to_new_drive
    for plc in clients:
        plc.client.close()


def test_the_defaults_are_read_with_any_unit_id(connect):
    plc = connect()
    for address, words in [
        (1100, [1000]), (1101, [1000]), (1102, registers("32bit_float", 1.5)), (1104, [0]),
        (1110, [100] * 8), (1120, name("Drive")), (1130, registers("64bit_uint", 5000000000)),
        (1140, [0]),
    ]:
        for unit in 0, 1, 8, 255:
            assert plc.read(address, len(words), unit) == words


def test_each_type_is_written_and_survives_a_restart(connect, tmp_path):
    writes = [(1100, [60000]), (1102, registers("32bit_float", 0.1)), (1104, [4]),
              (1115, registers("16bit_int", -3000, 0, 3000)), (1120, name("Pump 2")),
              (1200, [1]), (1201, [3]), (1210, registers("64bit_int", -2**63 + 1))]
    plc = connect("--state", tmp_path / "state")
    for address, words in writes:
        assert plc.write(address, words) is None
    plc.drive.stop()
    plc = connect("--state", tmp_path / "state")
    assert [(address, plc.read(address, len(words))) for address, words in writes] == writes
    assert changed(plc.drive) == {
        "100": "60000", "102": "0.1", "104": "4", "110.5": "-3000", "110.6": "0", "110.7": "3000",
        "120": "Pump 2", "200": "1", "201": "3", "210": "-9223372036854775807"}


def test_a_bad_write_gets_an_exception_and_changes_nothing(connect, tmp_path):
    plc = connect("--state", tmp_path / "state")
    for address, words, exception in [
        (1102, registers("32bit_float", math.nan), ILLEGAL_VALUE),
        (1102, registers("32bit_float", math.inf), ILLEGAL_VALUE),
        (1102, registers("32bit_float", 100.00001), ILLEGAL_VALUE),
        (1102, [0x4000], ILLEGAL_ADDRESS), (1103, [1], ILLEGAL_ADDRESS),
        (1210, [1, 2], ILLEGAL_ADDRESS), (1212, [1, 2], ILLEGAL_ADDRESS),
        (1118, [1], ILLEGAL_ADDRESS), (1117, [1, 2], ILLEGAL_ADDRESS),
        (1110, [1, 2, 3001, 4], ILLEGAL_VALUE),
        (1104, [2], ILLEGAL_VALUE), (1200, [2], ILLEGAL_VALUE), (1201, [4], ILLEGAL_VALUE),
        (1120, name("a\nb"), ILLEGAL_VALUE), (1130, [0, 0, 0, 1], ILLEGAL_ADDRESS),
    ]:
        assert plc.write(address, words) == exception, (address, words)
    assert (changed(plc.drive), (tmp_path / "state").read_text()) == ({}, "format = 1\n")


def test_a_run_is_stored_whole_or_not_at_all(connect, tmp_path):
    """The file may grow by one element's line, and no further."""
    plc = connect("--state", tmp_path / "state")
    limit = len("format = 1\n110 = 1\n"), resource.RLIM_INFINITY
    before = resource.prlimit(plc.drive.process.pid, resource.RLIMIT_FSIZE, limit)
    assert plc.write(1110, [1, 2]) == DEVICE_FAILURE
    resource.prlimit(plc.drive.process.pid, resource.RLIMIT_FSIZE, before)
    assert (changed(plc.drive), (tmp_path / "state").read_text()) == ({}, "format = 1\n")
    assert plc.write(1110, [1, 2]) is None
    assert (tmp_path / "state").read_text() == "format = 1\n110 = 1\n110.1 = 2\n"


def test_volatile_writes_are_stored_only_by_save_all(connect, tmp_path):
    state = tmp_path / "state"
    state.write_text(f"format = 1\n{VOLATILE_WRITES} = 1\n")
    plc = connect("--state", state)
    assert plc.write(1100, [20]) is None
    plc.drive.set(101, 30)
    assert state.read_text() == f"format = 1\n{VOLATILE_WRITES} = 1\n101 = 30\n"
    assert plc.write(1000 + SAVE_ALL, [1]) is None
    plc.drive.stop()
    assert changed(connect("--state", state).drive) == {"100": "20", "101": "30", "222": "1"}


def test_a_lost_bus_stops_it_until_it_is_switched_on_anew(connect):
    plc = connect(*SHORT_RAMPS)
    turn(plc.exchange)
    plc.drive.wait_for_log("bus timeout")
    wait_until(lambda: plc.drive.get(SPEED) == 0, "standstill")
    energy = plc.drive.get(ENERGY)
    assert energy > 5000000000
    assert plc.exchange([ON, HALF_SPEED]) == [0x0270, 0]
    assert plc.drive.get(ENERGY) == energy
    turn(plc.exchange)
