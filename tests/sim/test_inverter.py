"""The example inverter, with a master on each of its four buses."""

import os
import struct
import subprocess
from pathlib import Path

import can_master
import pytest
from example_masters import SOURCE, STATION, Canopen, Modbus, Profibus, connect
from pymodbus.client import ModbusTcpClient
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from simulator import PATIENCE_S, wait_until

RAMP, LOAD, FAULT_INPUT, NAME, SPEED = 21, 30, 32, 40, 50
HALF_SPEED, HALF_RPM = 0x2000, 750
SOURCES = range(4)


class Dp(Profibus):
    ident = 0x7FF3


class Cia402(Canopen):
    def command(self, control, speed):
        self.master.write(0x6042, 0, speed * HALF_RPM // HALF_SPEED, 2)
        self.master.write(0x6040, 0, control & 0xFF, 2)  # PROFIdrive's low byte means the same


class Rtu(Modbus):
    def __init__(self, endpoint):
        self.master = ModbusTcpClient("127.0.0.1", int(endpoint.rpartition(":")[2]),
                                      framer=ModbusRtuFramer, timeout=2, retry_on_empty=True)

    def read(self, index):
        return self.master.read_holding_registers(1000 + index, 1, STATION).registers[0]

    def command(self, *words):
        self.master.write_registers(0, words, STATION)


@pytest.fixture
def start(tmp_path):
    """Gives the masters in the order of parameter 10's values, which begin at 1."""
    return lambda: connect([os.environ["MOVIFB_INVERTER"], tmp_path / "flash", 0, 0, 0, 0],
                           [Modbus, Dp, Cia402, Rtu])


@pytest.fixture
def buses(start):
    with start() as masters:
        masters[0].write(RAMP, 10)
        yield masters


def run(bus):
    """A loaded machine may lose the bus in between, so each try begins with the off."""
    def is_at_speed():
        for control in 0x047E, 0x047E, 0x047F:
            bus.command(control, HALF_SPEED)
        for _ in range(200):
            bus.command(0x047F, HALF_SPEED)
            if bus.read(SPEED) == HALF_RPM:
                return True
    wait_until(is_at_speed, "the motor to turn")


@pytest.mark.parametrize("source", SOURCES)
def test_the_chosen_bus_runs_the_motor_until_it_is_lost(buses, source):
    buses[0].write(SOURCE, source + 1)
    for other in set(SOURCES) - {source}:
        for control in 0x047E, 0x047E, 0x047F:
            buses[other].command(control, HALF_SPEED)
    assert buses[0].master.read(0, 1)[0] & 0x0004 == 0
    run(buses[source])
    buses[source].fall_silent()
    wait_until(lambda: buses[source - 1].read(SPEED) == 0, "the motor to stop")


def test_a_fault_shows_on_every_bus_and_only_the_source_acknowledges_it(buses):
    modbus, profibus, canopen, _ = buses
    assert canopen.master.read(0x603F) == 0  # its channel is open now, so it hears the emergency
    modbus.write(FAULT_INPUT, 1)
    wait_until(lambda: modbus.master.read(2, 1) == [2], "the fault")
    assert modbus.master.read(0, 1)[0] & 0x0008
    assert (profibus.read(947), profibus.read(968) & 0x0208) == (2, 0x0008)
    assert canopen.master.receive(can_master.EMCY)[:2] == b"\x00\x90"
    assert canopen.master.read(0x603F) == canopen.master.read(0x1003, 1) & 0xFFFF == 0x9000
    assert canopen.master.read(0x6041) & 0x024F == 0x0008

    modbus.write(FAULT_INPUT, 0)
    canopen.command(0x0080, 0)
    assert modbus.master.read(2, 1) == [2]
    modbus.command(0x04FE, 0)
    wait_until(lambda: modbus.master.read(2, 1) == [0], "the fault to go")
    assert (profibus.read(947), canopen.master.read(0x603F)) == (0, 0)


def test_a_float_overloads_a_running_motor(buses):
    modbus = buses[0]
    run(modbus)
    modbus.master.write(1000 + LOAD, struct.unpack(">2H", struct.pack(">f", 1.75)))

    def has_tripped():
        modbus.command(0x047E, 0)
        modbus.command(0x047F, HALF_SPEED)
        return modbus.master.read(2, 1) == [1]
    wait_until(has_tripped, "the overload")
    wait_until(lambda: modbus.read(SPEED) == 0, "the motor to stop")


def test_settings_outlast_a_restart_and_their_loss_is_a_fault(start, tmp_path):
    with start() as (modbus, profibus, _, _):
        profibus.write(RAMP, 1234)
        modbus.master.write(1000 + NAME, struct.unpack(">8H", b"Pump 7".ljust(16, b"\0")))
    with start() as (modbus, _, canopen, rtu):
        assert (rtu.read(RAMP), canopen.master.upload(0x2000 + NAME)) == (1234, b"Pump 7")
        assert modbus.master.read(2, 1) == [0]
    flash = tmp_path / "flash"
    flash.write_bytes(flash.read_bytes().replace(b"Pump", b"Dump"))
    with start() as (modbus, _, canopen, _):
        assert modbus.master.read(2, 1) == [3]
        assert canopen.master.upload(0x2000 + NAME) == b"Inverter"


@pytest.mark.parametrize("kind, line", [("gsd", 'Value(2)="Fault input"'), ("eds", "[6042]")])
def test_it_prints_its_files(kind, line):
    text = subprocess.check_output([os.environ["MOVIFB_INVERTER"], kind], text=True,
                                   timeout=PATIENCE_S)
    assert line in text.splitlines()


def test_the_buses_faults_and_storage_take_at_most_80_lines():
    root = Path(__file__).resolve().parents[2]
    assert len((root / "examples/inverter/fieldbus.c").read_text().splitlines()) <= 80
