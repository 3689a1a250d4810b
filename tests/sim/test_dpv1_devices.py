"""The virtual XFP11A and MW500."""

import pytest
from dp_master import CLEAR, SET_PRM, Master
from dpv1_master import Connection, RecordError
from simulator import wait_until

hexes = bytes.fromhex
SHORT_RAMPS = [word for number in range(100, 104) for word in ("--set", f"{number}=1")]
RUN, AT_30_HZ = [0x0017, 0x1000], [0x1700, 0x1000]


def set_up_axis(master, cfg="00 00 C0C2C2"):
    diagnosis = master.set_up(0x6006, hexes(cfg), hexes("800000 0681 0000 0101"))
    assert diagnosis == hexes("00 04 00 02 6006")


def set_up_inverter(master, cfg="F1"):
    assert master.set_up(0xFFF0, hexes(cfg), hexes("800000")) == hexes("00 04 00 02 FFF0")


def hold(master, outputs, inputs):
    wait_until(lambda: master.exchange(outputs) == inputs, f"the inputs {inputs}")


def shorten_the_watchdog(master, ident):
    master.request(SET_PRM, hexes(f"88 01 01 00 {ident} 00"))


@pytest.fixture
def axis(start):
    drive = start("xfp11a", "--trace")
    with Master(drive.endpoint, 4) as master:
        set_up_axis(master)
        yield drive, master


@pytest.fixture
def inverter(start):
    drive = start("mw500", "--trace", *SHORT_RAMPS)
    with Master(drive.endpoint, 1) as master:
        yield drive, master


def test_the_axis_has_the_manuals_parameters_on_every_connection(axis):
    _, master = axis
    links = [Connection(master), Connection(master, True), Connection(master, True)]
    for link in links:
        assert link.parameters("01400001 1000 2643 0001") == hexes("01400001 4301 0203AECA")
        assert link.parameters("01010001 1000 25E5 001E") == hexes("01010001 4301 08249458")
    with pytest.raises(ConnectionError):
        Connection(master, True)
    links[1].abort()
    with pytest.raises(RecordError, match="B5"):
        Connection(master, True).read(47)


def test_the_axis_runs_and_stops_with_the_bus(axis):
    drive, master = axis
    set_up_axis(master, "00 00 C0C3C3")
    hold(master, [0x8000, 0xFED4, 7000, 0xBEEF], [0x8001, 0xFED4, 7000, 0xBEEF])
    shorten_the_watchdog(master, "6006")
    wait_until(lambda: drive.get(8318) == 0, "standstill")
    drive.wait_for_log("bus timeout")


def test_the_axis_keeps_a_fault_until_bit_6_rises(axis):
    drive, master = axis
    assert drive.ask("fault 7") == "ok"
    hold(master, [0x8000, 100, 0], [0x0020, 0, 0])
    hold(master, [0x8040, 100, 0], [0x8001, 100, 0])


def test_the_axis_keeps_only_non_volatile_writes(start, tmp_path):
    drive = start("xfp11a", "--state", tmp_path / "state")
    with Master(drive.endpoint, 4) as master:
        link = Connection(master, True)
        assert link.parameters("01400001 3000 257E 0006 4301 00000BB8") == hexes("01400001")
        assert link.parameters("01020001 1000 257E 0004 4301 00001234") == hexes("01020001")
    assert drive.get("9598.6") == 3000
    drive.stop()
    drive = start("xfp11a", "--state", tmp_path / "state")
    assert (drive.get("9598.4"), drive.get("9598.6")) == (0x1234, 1500)


@pytest.mark.parametrize("outputs, inputs, rpm", [
    pytest.param(RUN, AT_30_HZ, 900, id="forward"),
    pytest.param([0x0013, 0x1000], [0x1300, 0xF000], 900, id="inverted"),
    pytest.param([0x0013, 0xF800], [0x1700, 0x0800], 450, id="inverted twice"),
    pytest.param([0x0037, 0x7FFF], [0x1720, 9011], 1980, id="second ramp, limited by P0134"),
    pytest.param([0x001E, 0x1000], [0x1F00, 683], 150, id="jog"),
    pytest.param([0x0057, 0x1000], [0x1610, 0], 0, id="quick stop"),
    pytest.param([0x0007, 0x1000], [0x0600, 0], 0, id="local"),
])
def test_the_inverter_obeys_wegs_words(inverter, outputs, inputs, rpm):
    drive, master = inverter
    set_up_inverter(master)
    hold(master, outputs, inputs)
    assert drive.get(2) == rpm


def test_the_inverter_restarts_from_a_fault_only_after_an_edge(inverter):
    drive, master = inverter
    drive.set(741, 0)
    drive.set(134, 300)
    set_up_inverter(master)
    hold(master, [0x047E, 0x0800], [0x0231, 0])
    hold(master, [0x047F, 0x0800], [0x0637, 0x0800])
    assert drive.ask("fault 70") == "ok"
    hold(master, [0x047F, 0x0800], [0x0278, 0])
    assert drive.get(49) == 70
    hold(master, [0x04FF, 0x0800], [0x0270, 0])
    hold(master, [0x047E, 0x0800], [0x0231, 0])


@pytest.mark.parametrize("action, status", enumerate(
    [0x1780, 0x1680, 0x1480, 0x0680, 0x0780, 0x9400]))
def test_p0313_decides_what_a_lost_bus_does(inverter, action, status):
    drive, master = inverter
    drive.set(313, action)
    set_up_inverter(master)
    hold(master, [0x0017, 0x0400], [0x1700, 0x0400])
    shorten_the_watchdog(master, "FFF0")
    rpm = 225 if action in (0, 4) else 0
    wait_until(lambda: (drive.get(680), drive.get(2)) == (status, rpm), "the reaction")
    assert (drive.get(48), drive.get(49)) == ((0, 239) if action == 5 else (139, 0))


def test_the_console_resets_fault_238_but_not_240(inverter):
    drive, master = inverter
    drive.set(313, 5)
    set_up_inverter(master)
    master.global_control(CLEAR)
    wait_until(lambda: drive.get(49) == 238, "fault 238")
    assert drive.ask("reset") == "ok"
    wait_until(lambda: drive.get(49) == 0, "the reset")
    assert (drive.ask("fault 140"), drive.ask("reset")) == ("ok", "ok")
    wait_until(lambda: (drive.get(49), drive.get(740)) == (240, 1), "fault 240")


def test_the_inverter_restarts_with_its_stored_station(start, tmp_path):
    drive = start("mw500", "--state", tmp_path / "state", "--address", 5)
    with Master(drive.endpoint, 5) as master:
        set_up_inverter(master)
        for setting in "0396 0009", "039A 0003", "02E6 0086", "02EE 0064", "0086 03E8":
            Connection(master).write(48, hexes(setting))
        assert len(master.exchange([0, 0])) == 2
    drive.stop()
    drive = start("mw500", "--state", tmp_path / "state")
    with Master(drive.endpoint, 9) as master:
        set_up_inverter(master, "F2")
        assert master.exchange([0, 0, 50])[2] == 1000
    wait_until(lambda: drive.get(100) == 50, "the mapped write")
    assert "100 =" not in (tmp_path / "state").read_text()


def test_a_stored_value_that_the_card_refuses_stops_the_start(run, tmp_path):
    (tmp_path / "state").write_text("format = 1\n922 = 9\n")
    result = run("mw500", "--listen", 0, "--state", tmp_path / "state")
    assert result.returncode == 1 and "922" in result.stderr


def test_the_gsd_files_say_when_the_ident_number_is_a_placeholder(run):
    assert "Ident_Number=0x6006" in run("gsd", "xfp11a").stdout
    assert "placeholder" in run("gsd", "mw500").stdout
    own = run("gsd", "mw500", "--ident", "0x1234").stdout
    assert "Ident_Number=0x1234" in own and "placeholder" not in own
