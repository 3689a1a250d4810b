"""The virtual MOVIDRIVE, behind the DFE11B. Ramps are 0 or endless, so that no test is timed."""

import pytest
from libmodbus import Master
from simulator import wait_until

ENABLE, RESET = 0x0006, 0x0040
READY, RUNNING = 0x0206, 0x0407
STATUS, SPEED, RAMP_UP, RAMP_DOWN, RAPID_STOP = 8310, 8318, 8470, 8471, 8476
TIMEOUT, REACTION = 8606, 8610
ENDLESS = 2000000


@pytest.fixture
def drive(start):
    return start("dfe11b", *(f"--set={index}=0"
                             for index in (TIMEOUT, RAMP_UP, RAMP_DOWN, RAPID_STOP)))


@pytest.fixture
def master(drive):
    with Master(drive.port) as connection:
        yield connection


def settle(master, outputs, inputs):
    wait_until(lambda: master.exchange(4, outputs)[:len(inputs)] == inputs, f"inputs {inputs}")


def test_every_index_is_listed_and_has_its_default(start):
    defaults = {8300: 831603151, 8304: 9, 8305: 1, 8306: 0, 8307: 6, 8308: 1, 8309: 2, 8310: READY,
                8318: 0, 8461: 3, 8462: 2, 8470: 2000, 8471: 2000, 8476: 2000, 8517: 1500000,
                8594: 0, 8602: 1000, 8606: 500, 8610: 7, 8617: 0, 8622: 1}
    drive = start("dfe11b")
    assert {index: drive.get(index) for index in defaults} == defaults
    with Master(drive.port) as master:
        listed = [8300]
        while following := master.exchange(0x200, [0x3800, listed[-1], 0, 0])[2]:
            listed.append(following)
        assert listed == sorted([*defaults, *range(8451, 8461), *range(8992, 8998)])
        assert master.exchange(0x200, [0x3700, SPEED, 0, 0])[3] == 11 << 8 | 66
        assert master.exchange(0x200, [0x3700, RAMP_UP, 0, 0])[3] == 0x04FD


@pytest.mark.parametrize("setpoint, speed, millirpm", [
    (1500, 1500, 300000), (0xFA24, 0xFA24, -300000), (0x7FFF, 7500, 1500000)])
def test_speed_is_signed_and_limited(drive, master, setpoint, speed, millirpm):
    settle(master, [ENABLE, setpoint], [RUNNING, speed])
    assert (drive.get(SPEED), drive.get(8456), drive.get(8459)) == (millirpm, setpoint, speed)


@pytest.mark.parametrize("control, status", [
    (0x0000, READY), (0x0002, READY), (0x0007, 0x0106), (0x000E, 0x0707)])
def test_each_way_to_stop(master, control, status):
    settle(master, [ENABLE, 500], [RUNNING, 500])
    settle(master, [control, 500], [status, 0])


def test_a_stop_takes_the_ramp_and_a_rapid_stop_its_own(drive, master):
    drive.set(RAMP_DOWN, ENDLESS)
    settle(master, [ENABLE, 7500], [RUNNING, 7500])
    master.write(4, [0x0002])
    wait_until(lambda: 1400000 < drive.get(SPEED) < 1500000)
    settle(master, [0, 7500], [READY, 0])


def test_words_may_be_assigned_anew(drive, master):
    for index, meaning in [(8304, 1), (8305, 9), (8307, 1), (8308, 0), (8309, 6)]:
        drive.set(index, meaning)
    settle(master, [1500, ENABLE, 0], [1500, 0, RUNNING])
    assert drive.ask("set 8304 5") == "error: the value is not allowed"


def write_parameter(master, index, value):
    """Returns MOVILINK's error, or 0."""
    management, _, high, low = master.exchange(0x200, [0x3200, index, 0, value])
    return high << 16 | low if management & 0x8000 else 0


def test_the_sources_are_written_straight_after_power_on(drive, master):
    assert [write_parameter(master, *setting) for setting in ((8461, 0), (8462, 0))] == [0, 0]
    assert master.exchange(4, [ENABLE, 1500]) == [0x0102, 0]
    master.write(4, [0])
    assert [write_parameter(master, *setting) for setting in ((8461, 3), (8462, 2))] == [0, 0]
    settle(master, [ENABLE, 1500], [RUNNING, 1500])


@pytest.mark.parametrize("index", [8461, 8462])
def test_a_source_does_not_change_while_it_is_enabled_or_still_turns(drive, master, index):
    settle(master, [ENABLE, 0], [RUNNING, 0])
    assert write_parameter(master, index, 0) == 0x0800001C
    assert "inhibited" in drive.ask(f"set {index} 0")
    drive.set(RAMP_DOWN, ENDLESS)
    settle(master, [ENABLE, 7500], [RUNNING, 7500])
    master.write(4, [0x0002])
    assert write_parameter(master, index, 0) == 0x0800001C
    settle(master, [0, 0], [READY, 0])
    assert write_parameter(master, index, 0) == 0


@pytest.mark.parametrize("device, suffix", [("dfe11b", ""), ("dfp21a", ""), ("ufo11a", ".2")])
@pytest.mark.parametrize("index", [8461, 8462, 8622])
def test_status_bit_2_needs_p100_p101_and_p876(start, device, suffix, index):
    drive = start(device)
    factory_setting = drive.get(f"{index}{suffix}")
    drive.set(f"{index}{suffix}", 0)
    assert not drive.get(f"{STATUS}{suffix}") & 0x0004
    drive.set(f"{index}{suffix}", factory_setting)
    assert drive.get(f"{STATUS}{suffix}") == READY


def test_the_factory_setting_changes_the_setpoint_source_only_under_inhibit(drive, master):
    master.write(4, [0x0001])
    drive.set(8461, 0)
    master.write(4, [ENABLE])
    assert master.exchange(0x200, [0x3200, 8594, 0, 1]) == [0xB200, 8594, 0x0800, 0x001C]
    assert drive.get(8461) == 0
    master.write(4, [0x0001])
    drive.set(8594, 1)
    assert drive.get(8461) == 3


def test_outputs_are_ignored_without_p876(drive, master):
    drive.set(8622, 0)
    assert master.exchange(4, [ENABLE, 1500]) == [0x0202, 0]


@pytest.mark.parametrize("reaction", range(8))
def test_each_reaction_to_a_lost_bus(drive, master, reaction):
    drive.set(REACTION, reaction)
    settle(master, [ENABLE, 500], [RUNNING, 500])
    drive.set(TIMEOUT, 1)
    drive.wait_for_log("bus timeout")
    drive.set(TIMEOUT, 0)
    needs_reset = reaction in (2, 3, 4)
    stopped = [0x1C24 if needs_reset else 0x1C26, 0]
    after = {0: [RUNNING, 500], 1: [0x1C27, 500]}.get(reaction, stopped)
    wait_until(lambda: master.read(4, 2) == after)
    if needs_reset:
        assert master.exchange(4, [ENABLE, 500]) == after
        master.write(4, [ENABLE | RESET])
    settle(master, [ENABLE, 500], [RUNNING, 500])


@pytest.mark.parametrize("reset", ["reset", "set 8617 1"])
def test_a_fault_stops_the_motor_until_a_reset(drive, master, reset):
    settle(master, [ENABLE | RESET, 500], [RUNNING, 500])
    assert drive.ask("fault 7") == "ok"
    settle(master, [ENABLE | RESET, 500], [0x0724, 0])  # a reset bit that stands has no edge
    assert drive.ask(reset) == "ok"
    settle(master, [ENABLE, 500], [RUNNING, 500])
