"""The generic drive's motor in each mode of CiA 402, with python-can."""

import struct

import pytest
from can_master import EMCY, ERROR_CONTROL, RPDOS, START as START_NODE, TPDOS, Abort
from cia402_master import (CSP, CST, CSV, DISABLED, ENABLE, ENABLED, FAULT, FAULT_RESET, HALT, HM,
                           HOMED, HOMING, MODE, POSITION, PP, PV, REACHED, REMOTE, START, STATE, TQ,
                           TURN, VELOCITY, VL, Drive)
from generic_drive import SHORT_RAMPS, SPEED
from simulator import wait_until
from web_client import passwords_fixture, serve_fixture  # noqa: F401

NODE = 8
AT_ONCE, RELATIVE, WITHOUT_STOP = 0x20, 0x40, 0x200


@pytest.fixture(name="simulator")
def simulator_fixture(start):
    return start("drive", "--bus", "canopen", *SHORT_RAMPS)


@pytest.fixture(name="drive")
def drive_fixture(simulator):
    with Drive(simulator.endpoint, NODE) as master:
        yield master


@pytest.mark.parametrize("mode, index, target, rpm", [
    (VL, 0x6042, -750, -750), (PV, 0x60FF, 1200, 1200), (CSV, 0x60FF, 300, 300),
    (TQ, 0x6071, 500, 750), (CST, 0x6071, -100, -150),
])
def test_a_target_turns_it_and_a_halt_stops_it(simulator, drive, mode, index, target, rpm):
    drive.set(0x6087, 10000)
    drive.enable(mode)
    drive.set(index, target)
    drive.control(0x007F)
    drive.wait_for(VELOCITY, rpm)
    assert simulator.get(SPEED) == rpm
    assert drive.status() & 0x1400 == (0x1000 if mode in (CSV, CST) else REACHED)
    assert drive.get(0x6077) == round(rpm / 1.5)
    wait_until(lambda: drive.get(POSITION) * rpm > 0, "it to travel")
    drive.control(0x007F | HALT)
    drive.wait_for_status(STATE | REACHED, ENABLED | REACHED)
    assert drive.get(VELOCITY) == 0


@pytest.mark.parametrize("ramp", [0, 3000, 2**31 - 1])
def test_moves_end_exactly_at_their_targets(drive, ramp):
    drive.set(0x6083, ramp)
    drive.set(0x6084, ramp)
    drive.enable(PP)
    for moves, end in [
        ([(TURN, 0)], TURN), ([(-1, RELATIVE)], TURN - 1), ([(0, 0), (-500, 0)], -500),
        ([(TURN, 0), (2 * TURN, WITHOUT_STOP)], 2 * TURN), ([(2**30, 0), (77, AT_ONCE)], 77),
    ]:
        for move in moves:
            drive.start_move(*move)
        drive.wait_for_status(0x1400, REACHED)
        assert (drive.get(POSITION), drive.get(VELOCITY)) == (end, 0)


def home(drive, method):
    drive.set(0x6098, method)
    drive.set(MODE, HM)
    drive.control(ENABLE, ENABLE | START)
    drive.wait_for_status(HOMING, HOMED)
    drive.control(ENABLE)


@pytest.mark.parametrize("method, turns", [
    (17, -5), (18, 5), (19, 2), (20, 2), (1, -4), (2, 4), (3, 1), (4, 3),
    (33, -1), (34, 1), (35, 0), (37, 0)])
def test_home_is_where_the_method_says(drive, method, turns):
    """The home switch, two turns from the start, then shows where that is."""
    drive.set(0x6099, 3000, 1)
    drive.set(0x6099, 1500, 2)
    drive.set(0x607C, 1000)
    drive.enable(HM)
    home(drive, method)
    assert drive.get(POSITION) == 1000
    drive.set(MODE, PP)
    drive.set(0x6081, 3000)
    for beside, is_on in [(-5, 0), (5, 4)]:
        drive.start_move(1000 + (2 - turns) * TURN + beside)
        drive.wait_for_status(REACHED, REACHED)
        assert drive.get(0x60FD) == is_on


def test_homing_is_refused_or_fails(drive):
    with pytest.raises(Abort, match="06090030"):
        drive.set(0x6098, 23)
    drive.set(0x6098, 17)
    drive.set(0x6099, 0, 1)
    drive.enable(HM)
    drive.control(ENABLE | START)
    drive.wait_for_status(HOMING, 0x2400)


def test_csp_follows_its_rpdo_and_refuses_a_jump(drive):
    for record, base in [(0x1402, RPDOS[2]), (0x1802, TPDOS[2])]:
        drive.write(record, 2, 1, size=1)
        drive.write(record, 1, base + NODE)
    drive.nmt(START_NODE)
    drive.enable(CSP)

    def cycle(position):
        status, *words = drive.cycle(3, struct.unpack("<3H", struct.pack("<Hi", ENABLE, position)))
        return status & 0x304F, struct.unpack("<i", struct.pack("<2H", *words))[0]
    for position in range(0, -1000, -100):
        cycle(position)
    wait_until(lambda: cycle(-1000) == (0x1007, -1000), "the last position")
    wait_until(lambda: cycle(1000000) == (0x2008, -1000), "a following error")


def test_a_lost_heartbeat_is_a_fault(simulator, drive):
    drive.enable(PV)
    drive.set(0x60FF, 750)
    drive.wait_for(VELOCITY, 750)
    drive.write(0x1016, 1, 1 << 16 | 10)
    drive.send(ERROR_CONTROL + 1, b"\x05")
    simulator.wait_for_log("bus timeout")
    drive.wait_for_status(STATE, FAULT)
    assert (drive.read(0x603F), simulator.get(SPEED)) == (0x8130, 0)
    drive.write(0x1016, 1, 0)
    drive.control(FAULT_RESET, ENABLE)
    assert drive.status() & STATE == DISABLED


@pytest.mark.parametrize("fault, emergency", [(1, "1023 03 0100"), (200, "0010 01 C800")])
def test_a_fault_sends_an_emergency(simulator, drive, fault, emergency):
    drive.receive(ERROR_CONTROL)
    assert simulator.ask(f"fault {fault}") == "ok"
    assert drive.receive(EMCY)[:5] == bytes.fromhex(emergency)
    assert drive.status() & STATE == FAULT
    assert simulator.ask("reset") == "ok"
    assert drive.receive(EMCY)[:3] == bytes(3)
    assert drive.status() & STATE == DISABLED


def test_csp_takes_the_short_way_across_the_wrap(drive):
    drive.set(0x607C, 2**31 - 100)
    drive.enable(HM)
    home(drive, 37)
    drive.set(MODE, CSP)
    drive.set(0x607A, -2**31 + 100)
    drive.wait_for(POSITION, -2**31 + 100)
    assert drive.status() & STATE == ENABLED


def test_under_local_control_the_master_only_watches(simulator, drive):
    drive.enable(PV)
    assert simulator.ask("run 400") == "ok"
    drive.control(0)
    drive.wait_for(VELOCITY, 400)
    assert drive.status() & (STATE | REMOTE) == ENABLED
    assert simulator.ask("remote") == "ok"
    drive.control(ENABLE)
    assert drive.status() & (STATE | REMOTE) == DISABLED | REMOTE


def test_the_page_shows_the_state_and_the_position(serve):
    web = serve("drive", "--bus", "canopen", *SHORT_RAMPS)
    assert (web.unit()["state"], web.unit()["position"]) == ("Switch on disabled", 0)
    with Drive(web.simulator.endpoint, NODE) as drive:
        drive.enable(PP)
        drive.start_move(-1234)
        drive.wait_for_status(REACHED, REACHED)
        unit = web.unit()
    assert (unit["state"], unit["position"]) == ("Operation enabled", -1234)
    assert unit["inputs"][1]["reading"] == "Profile position"
