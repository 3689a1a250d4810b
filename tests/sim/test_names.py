"""Parameters by number and name, values by name, limits in refusals, and list, status and quit."""

import pytest
from simulator import PATIENCE_S
from web_client import passwords_fixture, serve_fixture  # noqa: F401


@pytest.mark.parametrize("device, name, key", [
    ("dfe11b", "P130", "8470"), ("dfe11b", "p0130", "8470"), ("dfe11b", "ramp-up", "8470"),
    ("dfp21a", "P130_Ramp_up", "8470"), ("ufo11a", "P130.2", "8470.2"),
    ("xfp11a", "torque-limit", "9598.4"), ("mw500", "P0100", "100"), ("mw500", "P100", "100"),
    ("drive", "P100", "100"), ("drive", "preset-speeds.3", "110.3"),
])
def test_a_name_works_wherever_an_index_does(serve, tmp_path, device, name, key):
    state = tmp_path / "state"
    state.write_text(f"format = 1\n{name} = 40 # mine\n")
    web = serve(device, "--state", state)
    drive = web.simulator
    assert drive.get(key) == drive.get(name) == 40
    drive.set(name, 41)
    assert web.get(f"parameters/{name}") == {"value": 41}
    assert web.put(name, 42) == (200, {})
    assert f"\n{key} = 42 # mine\n" in state.read_text() and "no effect" not in drive.log()
    assert serve(device, "--set", f"{name}=50").simulator.get(key) == 50


@pytest.mark.parametrize("device, name, text, number", [
    ("dfe11b", "P831", "Rapid stop, fault", 4), ("dfe11b", "P831", "coast warning", 5),
    ("dfp21a", "P872", "ramp", 8), ("ufo11a", "P875.3", "status-word", 6),
    ("mw500", "P0313", "go local", 3), ("mw500", "P0741", "PROFIdrive", 0),
    ("mw500", "P0220", "always remote", 1), ("drive", "stop-mode", "Brake", 4),
])
def test_a_value_is_given_by_its_name(serve, device, name, text, number):
    web = serve(device)
    assert web.simulator.ask(f"set {name} {text}") == "ok"
    assert web.simulator.get(name) == number
    web = serve(device)
    assert web.put(name, text) == (200, {})
    assert web.simulator.get(name) == number


@pytest.mark.parametrize("device, line, cause", [
    ("dfe11b", "get P999", "no parameter has this name"),
    ("dfe11b", "get P8470", "no parameter has this name"),
    ("dfe11b", "set P831 explode", "no value has this name; give a whole number, or one of: None;"),
    ("dfe11b", "set P130 2000001", "the value is too large: the maximum is 2000000"),
    ("dfe11b", "set P130 5000000000", "its range is 0 to 2000000"),
    ("dfe11b", "list nothing like it", "no parameter has this text"),
    ("ufo11a", "get P130", "only the drives have this parameter: add an SBus address"),
    ("ufo11a", "set P831 coast fault", "must be a whole number"),
    ("ufo11a", "set P302.2 6100001", "the maximum is 6100000"),
    ("mw500", "set P0100 0", "the value is too small: the minimum is 1"),
    ("drive", "set 102 100.5", "the maximum is 100"),
    ("drive", "set 110.7 -3001", "the minimum is -3000"),
    ("drive", "set name Seventeen letters", "the limit is 16 characters"),
])
def test_a_refusal_gives_the_cause_and_the_limit(start, device, line, cause):
    answer = start(device).ask(line)
    assert answer.startswith("error: ") and cause in answer


@pytest.mark.parametrize("arguments, cause", [
    ("ufo11a --pd 25", "--pd '25': expected a number from 0 to 24"),
    ("mw500 --listen 0 --set P9999=1", "--set P9999=1: no parameter has this name"),
    ("mw500 --listen 0 --set P0100=9991", "the maximum is 9990"),
])
def test_bad_usage_gives_them_too(run, arguments, cause):
    ended = run(*arguments.split())
    assert ended.returncode == 2 and cause in ended.stderr


def test_the_start_gives_the_ident_number_in_hex(start):
    assert "the ident number is 0x1773" in start("dfp21a", "--ident", 6003).log()


@pytest.mark.parametrize("device, line, warning", [
    ("dfe11b", "130 = 2500", "no parameter has this index (P130 has the index 8470)"),
    ("dfe11b", "8407 = 2500", "no parameter has this index"),
    ("ufo11a", "8470.9 = 2500", "no virtual drive has the SBus address 9"),
    ("drive", "110.8 = 1", "no parameter has this key"),
])
def test_a_line_without_effect_is_kept_with_a_warning(start, tmp_path, device, line, warning):
    state = tmp_path / "state"
    state.write_text(f"format = 1\n\n{line}\n")
    assert start(device, "--state", state).log() == (
        f"movifb-sim: state file {state}: line 3: {line}: {warning}; the line is kept, and has no "
        "effect\n")
    assert line in state.read_text()


def output_of(drive, line):
    before = len(drive.log())
    assert drive.ask(line) == "ok"
    return [" ".join(row.split()) for row in drive.log()[before:].splitlines()]


def test_list_shows_numbers_names_and_meanings(start):
    drive = start("dfe11b")
    assert output_of(drive, "list p13") == [
        "8470 P130 Ramp up 2000 (2 s)", "8471 P131 Ramp down 2000 (2 s)",
        "8476 P136 Rapid stop ramp 2000 (2 s)"]
    assert {"8610 P831 Timeout reaction 7 (Rapid stop, warning)",
            "8992 P780 IP address 3232238084 (192.168.10.4)"} < set(output_of(drive, "list"))
    assert drive.get("ramp up") == 2000


def test_status_shows_every_station(start):
    line = start("dfp21a", "--address", "4,5", "--set", "P130=0")
    for command in "run 300 4", "fault encoder 5", "cut 5":
        assert line.ask(command) == "ok"
    assert output_of(line, "status") == [
        "station 4: PROFIBUS: Waiting for Set_Prm",
        "MOVIDRIVE: Enabled; 300 rpm, setpoint 300, local; outputs 0000 0000 0000; "
        "inputs 0403 05DC 0154",
        "station 5: PROFIBUS: Waiting for Set_Prm; the cable is cut",
        "MOVIDRIVE: Fault (14 Encoder); 0 rpm, setpoint 0, remote; outputs 0000 0000 0000; "
        "inputs 0E24 0000 0000"]
    assert len(output_of(line, "status 5")) == 2


def test_quit_ends_it_cleanly(start, tmp_path):
    drive = start("dfp21a", "--pty", tmp_path / "line")
    assert drive.ask("quit now") == "error: expected quit"
    assert drive.ask("quit") == "ok"
    assert drive.process.wait(PATIENCE_S) == 0 and not (tmp_path / "line").is_symlink()


def test_a_name_that_is_set_may_have_spaces(start):
    drive = start("drive")
    for line in "set ramp up 2500", "set speed gain 2", "set stop mode coast", "set name Ramp up 2":
        assert drive.ask(line) == "ok"
    assert [drive.ask(f"get {index}") for index in (100, 102, 104, 120)] == [
        "2500", "2", "1", "Ramp up 2"]


def test_a_file_that_keeps_a_name_is_written_as_format_2(start, tmp_path):
    state = tmp_path / "state"
    state.write_text("format = 1\nP130 = 2500\n")
    start("dfe11b", "--state", state).set(8471, 7)
    assert state.read_text() == "format = 2\nP130 = 2500\n8471 = 7\n"
