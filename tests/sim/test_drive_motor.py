"""The generic drive's motor. It is on PROFIBUS without a watchdog, so no stall can stop it."""

import contextlib

import pytest
from dp_master import Master
from generic_drive import (AT_SPEED, ENERGY, FACTORY_RESET, HALF_SPEED, OFF, ON, SHORT_RAMPS,
                           SPEED, changed, turn)
from simulator import wait_until

READY, RUNNING, STOPPING, FAULTED, INHIBITED = 0x0231, 0x0237, 0x0233, 0x0278, 0x0270
ACKNOWLEDGE, FULL_SPEED = 0x0080, 0x7FFF


@pytest.fixture
def connect(start):
    """connect(*options) returns a new drive, and its master's exchange()."""
    with contextlib.ExitStack() as masters:
        def connect_to_new_drive(*options):
            drive = start("drive", "--bus", "profibus", *options)
            master = masters.enter_context(Master(drive.endpoint, 8))
            master.set_up(0x7FF2, b"\xF1", b"\x80\0\0")
            return drive, master.exchange
        yield connect_to_new_drive


def hold(exchange, control, status):
    wait_until(lambda: exchange([control, 0])[0] == status, f"the status {status:04X}")


@pytest.mark.parametrize("setting, control, setpoint, status, speed, rpm", [
    pytest.param("200=1", ON, HALF_SPEED, AT_SPEED, HALF_SPEED, -750, id="inverted"),
    pytest.param("201=1", ON, HALF_SPEED, RUNNING, 0, 0, id="forward locked"),
    pytest.param("201=1", ON, 0xE000, AT_SPEED, 0xE000, -750, id="reverse open"),
    pytest.param("110.1=375", 0x063F, 0, RUNNING, 0x1000, 375, id="jog 2"),
    pytest.param("230=3000", ON, HALF_SPEED, AT_SPEED, HALF_SPEED, 1500, id="reference"),
])
def test_settings_shape_the_speed(connect, setting, control, setpoint, status, speed, rpm):
    drive, exchange = connect(*SHORT_RAMPS, "--set", setting)
    turn(exchange, setpoint, speed, control, status)
    assert drive.get(SPEED) == rpm


def test_the_stop_mode_decides_how_off1_stops(connect):
    """The ramp down would take two minutes, longer than any test waits."""
    drive, exchange = connect("--set", "100=10", "--set", "101=60000")
    turn(exchange, FULL_SPEED, FULL_SPEED)
    hold(exchange, OFF, STOPPING)
    energy = drive.get(ENERGY)
    wait_until(lambda: drive.get(ENERGY) > energy, "the ramp to take energy")
    drive.set(104, "Brake")
    hold(exchange, OFF, READY)

    drive.set(104, "Coast")
    turn(exchange)
    wait_until(lambda: exchange([OFF, 0])[0] in (STOPPING, READY), "OFF1")
    energy = drive.get(ENERGY)
    hold(exchange, OFF, READY)
    assert drive.get(ENERGY) == energy


def test_a_fault_stays_until_it_is_acknowledged_or_reset(connect):
    drive, exchange = connect(*SHORT_RAMPS)
    turn(exchange)
    assert drive.ask("fault 7") == "ok"
    hold(exchange, ON, FAULTED)
    hold(exchange, ON | ACKNOWLEDGE, INHIBITED)
    assert drive.ask("fault 8") == "ok"
    hold(exchange, ON, FAULTED)
    assert drive.ask("reset") == "ok"
    hold(exchange, ON, INHIBITED)
    turn(exchange)


def test_the_factory_reset_needs_inhibit(connect):
    drive, exchange = connect(*SHORT_RAMPS)
    turn(exchange)
    assert drive.ask(f"set {FACTORY_RESET} 1") == "error: the drive must be inhibited first"
    assert changed(drive) == {"100": "10", "101": "10"}
    hold(exchange, OFF, READY)
    drive.set(FACTORY_RESET, 1)
    assert changed(drive) == {}
