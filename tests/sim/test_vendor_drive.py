"""The example of a vendor's own drive, with a master on each of its three buses."""

import configparser
import os
import re
import subprocess

import can_master
import pytest
from example_masters import SOURCE, Canopen, Modbus, Profibus, connect
from simulator import PATIENCE_S, wait_until

RATED_SPEED, SPEED = 20, 30
READY, RUN, HALF_SPEED, HALF_RPM = 0x047E, 0x047F, 0x2000, 750
SOURCES = range(3)


@pytest.fixture
def buses():
    """The masters, in the order of parameter 10's values."""
    command = [os.environ["MOVIFB_VENDOR_DRIVE"], 0, 0, 0]
    with connect(command, [Modbus, Profibus, Canopen]) as masters:
        yield masters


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
