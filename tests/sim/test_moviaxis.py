"""The virtual MOVIAXIS's sources and timeout reaction, and its GSD files."""

import pytest
from dp_master import SET_PRM, Master
from dpv1_master import Connection
from simulator import wait_until

hexes = bytes.fromhex
RUN, RUNNING, READY = [0x8000, 3000, 60000], [0x8001, 3000], [0x0001, 0]
SPEED, P100, P101, P831, P876 = 8318, 8461, 8462, 8610, 8622


def set_up(master):
    master.set_up(0x6006, hexes("00 00 C0C2C2"), hexes("800000 0681 0000 0101"))


def settle(master, outputs, inputs):
    wait_until(lambda: master.exchange(outputs)[:2] == inputs, f"the inputs {inputs}")


def lose_the_bus(drive, master):
    master.request(SET_PRM, hexes("88 01 01 00 6006 00"))  # a watchdog of 10 ms
    drive.wait_for_log("bus timeout")


@pytest.fixture
def drive(start):
    return start("xfp11a", "--set", "9598.5=900000")


@pytest.fixture
def master(drive):
    with Master(drive.endpoint, 4) as connection:
        set_up(connection)
        yield connection


@pytest.mark.parametrize("index, inputs", [(P100, [0x8001, 0]), (P101, READY), (P876, READY)])
def test_it_runs_only_with_both_sources_on_the_bus_and_p876(drive, master, index, inputs):
    factory_setting = drive.get(index)
    drive.set(index, 0)
    settle(master, RUN, inputs)
    wait_until(lambda: drive.get(8455) == RUN[0], "P094 to show the outputs")
    assert master.exchange(RUN)[:2] == inputs and drive.get(SPEED) == 0
    settle(master, [0, 0, 0], READY)
    drive.set(index, factory_setting)
    settle(master, RUN, RUNNING)


def test_p876_stops_a_running_motor_and_the_sources_wait_for_that(drive, master):
    link = Connection(master)
    change_p100 = "01400001 2000 210D 0000 4301 00000000"
    settle(master, RUN, RUNNING)
    assert link.parameters(change_p100) == hexes("01C00001 4401 081C")
    drive.set(P876, 0)
    settle(master, RUN, READY)
    assert link.parameters(change_p100) == hexes("01400001")


@pytest.mark.parametrize("reaction", range(8))
def test_each_reaction_to_a_lost_bus(drive, master, reaction):
    drive.set(P831, reaction)
    settle(master, [0x8000, 100, 60000], [0x8001, 100])
    lose_the_bus(drive, master)
    keeps_running = reaction < 2
    assert ("keeps running" in drive.log()) == keeps_running
    wait_until(lambda: drive.get(SPEED) == (100000 if keeps_running else 0))
    set_up(master)
    if reaction in (2, 3, 4):
        wait_until(lambda: master.exchange(RUN) and drive.get(8455) == RUN[0])
        assert master.exchange(RUN)[:2] == [0x0020, 0]
        settle(master, [0x8040, *RUN[1:]], RUNNING)
    settle(master, RUN, RUNNING)


@pytest.mark.parametrize("reaction", [2, 3, 5, 6])
def test_coasting_and_the_emergency_stop_do_not_take_the_stop_ramp(drive, master, reaction):
    drive.set(P831, reaction)
    drive.set("9598.5", 1)  # longer than any test waits
    settle(master, [0x8000, 100, 60000], [0x8001, 100])
    lose_the_bus(drive, master)
    wait_until(lambda: drive.get(SPEED) == 0)


def test_a_subindex_on_a_plain_parameter_is_error_04(master):
    link = Connection(master)
    assert link.parameters("01010001 1000 21A2 0001") == hexes("01810001 4401 0004")
    assert link.parameters("01010001 1000 257E 0007") == hexes("01810001 4401 0003")


def test_there_is_a_gsd_file_for_each_mode(run):
    dpv1, dpv0 = (run("gsd", "xfp11a", *options).stdout for options in ([], ["--dpv0"]))
    assert all('Slot(3)="Process data"' in file for file in (dpv1, dpv0))
    assert "DPV1_Slave=1" in dpv1 and "External diagnosis" not in dpv1
    assert "DPV1_Slave" not in dpv0 and "External diagnosis" in dpv0
    for arguments in (["xfp11a", "--dpv0"], ["gsd", "dfp21a", "--dpv0"]):
        ended = run(*arguments)
        assert ended.returncode == 2 and "--dpv0" in ended.stderr
