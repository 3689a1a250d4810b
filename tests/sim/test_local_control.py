"""The console's run, stop and remote, and faults by name, on every virtual motor."""

import dp_master
import pytest
from simulator import wait_until
from web_client import passwords_fixture, serve_fixture  # noqa: F401

# The options, with short ramps; the parameter that shows the speed, and its steps in an rpm.
MOTORS = {
    "dfe11b": ("dfe11b --set 8470=0 --set 8471=0", "8318", 1000),
    "dfp21a": ("dfp21a --set 8470=0 --set 8471=0", "8318", 1000),
    "xfp11a": ("xfp11a --set 9598.5=900000 --set 9598.6=900000", "8318", 1000),
    "mw500": ("mw500 --set 100=1 --set 101=1", "2", 1),
    "ufo11a": ("ufo11a --set 8470.2=0 --set 8471.2=0", "8318.2", 1000),
    **{bus: (f"drive --bus {bus} --set 100=10 --set 101=10", "140", 1)
       for bus in ("modbus", "rtu", "profibus", "canopen")},
}


@pytest.mark.parametrize("name", MOTORS)
def test_the_motor_turns_without_a_master(start, name):
    options, speed, steps = MOTORS[name]
    drive = start(*options.split())
    behind = " 2" if name == "ufo11a" else ""

    def command(line, rpm):
        assert drive.ask(line + behind) == "ok"
        wait_until(lambda: drive.get(speed) == rpm * steps, f"{rpm} rpm after {line}")

    command("run 301", 301)
    command("run -60", 60 if name == "mw500" else -60)  # P0002 has no sign
    command("stop", 0)
    command("run 90", 90)
    command("remote", 0)
    command("run 30", 30)
    command("fault overcurrent", 0)
    assert drive.ask("run 30" + behind).endswith("the drive has a fault: reset it first")
    command("reset", 0)
    for _ in range(20):
        assert drive.get(speed) == 0
    command("run 30", 30)
    for event in "local control: run at 301 rpm", "was raised: Overcurrent", "the bus has control":
        assert event in drive.log()


def test_a_master_is_told_and_gets_the_motor_back(start):
    drive = start(*MOTORS["dfp21a"][0].split())
    with dp_master.Master(drive.endpoint, 4) as master:
        master.set_up(0x6003, b"\xF1")
        wait_until(lambda: master.exchange([0x0006, 500]) == [0x0407, 500])
        assert drive.ask("run 300") == "ok"
        wait_until(lambda: master.exchange([0x0006, 500]) == [0x0403, 1500])
        assert drive.ask("stop") == "ok"
        wait_until(lambda: master.exchange([0x0006, 500]) == [0x0202, 0])
        assert drive.ask("remote") == "ok"
        wait_until(lambda: master.exchange([0x0006, 500]) == [0x0407, 500])


def test_the_generic_drive_withdraws_its_request_for_control(start):
    drive = start(*MOTORS["profibus"][0].split())
    with dp_master.Master(drive.endpoint, 8) as master:
        master.set_up(0x7FF2, b"\xF1", b"\x80\0\0")
        assert drive.ask("run 750") == "ok"
        wait_until(lambda: master.exchange([0x047E, 0]) == [0x0037, 0x2000])
        assert drive.ask("remote") == "ok"
        wait_until(lambda: master.exchange([0x047E, 0]) == [0x0231, 0])


def test_a_refusal_by_one_motor_starts_none(serve):
    web = serve("ufo11a", "--address", "4,5", "--drives", "1,2")
    line = web.simulator

    def local_units():
        return [(station, unit["address"]) for station in (4, 5)
                for unit in web.get(f"state?station={station}")["units"] if unit["setpoint_rpm"]]

    assert line.ask("@5 set 8517.2 200000") == "ok"
    assert line.ask("run 300") == (
        "error: station 5: drive 2: the speed is too high: the limit is 200 rpm")
    assert local_units() == []
    assert line.ask("run 200") == "ok"
    assert local_units() == [(4, 1), (4, 2), (5, 1), (5, 2)]
    assert line.ask("@4 stop") == line.ask("stop 1") == "ok"
    assert local_units() == [(5, 2)]


@pytest.mark.parametrize("device, command, key, status", [
    ("dfe11b", "fault DC link overvoltage", "8310", 0x0724),
    ("dfe11b", "FAULT dc-link-overvoltage", "8310", 0x0724),
    ("dfe11b", "fault F28", "8310", 0x1C24),
    ("ufo11a", "fault ground fault 2", "8310.2", 0x0324),
    ("mw500", "fault profibus offline", "49", 239),
    ("mw500", "fault A140", "48", 140),
])
def test_a_fault_is_picked_by_name(start, device, command, key, status):
    drive = start(device)
    assert drive.ask(command) == "ok"
    assert drive.get(key) == status
    assert "was raised: " in drive.log() and " bus timeout" not in drive.log()


@pytest.mark.parametrize("command, cause", [
    ("fault meltdown", "no fault has this name; give a number from 1 to 255, or one of: Overcurr"),
    ("fault 256", "the fault must be a number from 1 to 255"),
    ("run", "expected run RPM [ADDR]"),
    ("run fast", "the speed must be a whole number of rpm"),
    ("run 1.200", "the speed must be a whole number of rpm"),
    ("run -1501", "the speed is too high: the limit is 1500 rpm"),
    ("run 100 2", "only the gateway has SBus drives"),
    ("power up", "the power must be off, on or cycle"),
    ("delay 60001", "the delay must be a number from 0 to 60000 ms"),
    ("lose -1", "the count must be a number from 0 to 1000000"),
])
def test_a_bad_command_gets_its_cause_and_does_nothing(start, command, cause):
    drive = start("dfe11b")
    before = drive.log()
    assert drive.ask(command).startswith(f"error: {cause}")
    assert drive.get(8310) == 0x0206 and drive.log() == before


# The ident number, modules and user data; outputs that run; the reset bit; what holds the outputs.
CARDS = {
    "dfp21a": ((0x6003, b"\xF1"), [0x0006, 500], 0x0040, "P831=0"),
    "xfp11a": ((0x6006, bytes.fromhex("0000 C0C1C1"), bytes.fromhex("800000 0681 0000 0101")),
               [0x8000, 100], 0x0040, "P831=0"),
    "mw500": ((0xFFF0, b"\xF1", bytes(3)), [0x0017, 0x1000], 0x0080, "P0313=0"),
}


def is_driven(web):
    return web.unit()["setpoint_rpm"] != 0


@pytest.mark.parametrize("device", CARDS)
def test_remote_takes_a_reset_bit_that_was_left_set_for_no_reset(serve, device):
    card, (control, speed), reset, _ = CARDS[device]
    web = serve(device, "--address", 4)
    with dp_master.Master(web.simulator.endpoint, 4) as master:
        master.set_up(*card)
        wait_until(lambda: master.exchange([control | reset, speed]) and is_driven(web))
        for line in "fault 7", "stop", "remote":
            assert web.simulator.ask(line) == "ok"
            master.exchange([control | reset, speed])
        assert web.unit()["fault"] == 7 and not is_driven(web)
        master.exchange([control, speed])
        wait_until(lambda: master.exchange([control | reset, speed]) and is_driven(web))


@pytest.mark.parametrize("lines", [("cut", "stop"), ("stop", "cut")])
@pytest.mark.parametrize("device", CARDS)
def test_remote_does_not_start_the_motor_for_a_master_that_has_gone(serve, device, lines):
    card, outputs, _, hold = CARDS[device]
    web = serve(device, "--address", 4, "--set", hold)
    drive = web.simulator
    with dp_master.Master(drive.endpoint, 4) as master:
        def run(watchdog_ms):
            master.set_up(*card, watchdog_ms=watchdog_ms)
            wait_until(lambda: master.exchange(outputs) and is_driven(web))

        run(watchdog_ms=1000)
        for line in lines:
            assert drive.ask(line) == "ok"
            if line == "cut":
                drive.wait_for_log("bus timeout")
        for line in "remote", "mend":
            assert drive.ask(line) == "ok"
            assert not is_driven(web)
        run(watchdog_ms=0)


def test_a_lone_station_may_be_named_too(start):
    drive = start("dfp21a", "--address", 5)
    assert [drive.ask(line) for line in ("run 300 5", "fault 7 5", "reset 5")] == ["ok"] * 3
