"""The simulator opens the state file of format 2 whole, and leaves it as it is."""

import shutil
from pathlib import Path

import pytest
from can_master import EMCY, START, Master
from simulator import Simulator, wait_until

ORIGINAL = Path(__file__).parent / "drive.state"

VALUES = {"100": "2500", "102": "0.1", "104": "4", "110.0": "-3000", "110.1": "100",
          "110.7": "3000", "120": ' #1; "A\\B" ', "200": "1", "201": "2",
          "210": "-9007199254740993"}


@pytest.mark.parametrize("bus", ["modbus", "profibus", "canopen"])
def test_every_value_is_in_force(bus, tmp_path):
    state = Path(shutil.copy(ORIGINAL, tmp_path))
    with Simulator("drive", "--bus", bus, "--state", state) as drive:
        assert {key: drive.ask(f"get {key}") for key in VALUES} == VALUES
    assert state.read_bytes() == ORIGINAL.read_bytes()


def test_the_gateways_map_is_in_force(tmp_path):
    original = ORIGINAL.with_name("ufo11a.state")
    state = Path(shutil.copy(original, tmp_path))
    with Simulator("ufo11a", "--state", state, "--drives", "1,12,63") as gateway:
        with Master(gateway.endpoint) as master:
            master.nmt(START)
            wait_until(lambda: master.cycle(1, [0x0006, 1500, 0]) == [0x0407, 1500, 0x0407])
            assert master.read(0x3E33) == 0x0206
            assert [gateway.ask(f"fault 11 {address}") for address in (63, 12)] == ["ok"] * 2
            assert master.receive(EMCY) == bytes.fromhex("10 FF 81 00 24 0B 00 0C")
    assert state.read_bytes() == original.read_bytes()


def test_the_canopen_blocks_are_in_force(tmp_path):
    original = ORIGINAL.with_name("drive_canopen.state")
    state = Path(shutil.copy(original, tmp_path))
    objects = {(0x1001, 0): 0, (0x1017, 0): 1000, (0x1400, 1): 0x222, (0x1600, 1): 0x60420010,
               (0x1800, 1): 0x189, (0x605A, 0): 5, (0x6083, 0): 1234, (0x6046, 2): 3000}
    with Simulator("drive", "--bus", "canopen", "--state", state) as drive:
        with Master(drive.endpoint, 9) as master:
            assert {key: master.read(*key) for key in objects} == objects
    assert state.read_bytes() == original.read_bytes()


@pytest.mark.parametrize("device, values", [
    ("dfe11b", {8470: 2500, 8471: 3500, 8476: 700, 8517: 900000, 8606: 800}),
    ("mw500", {100: 50, 101: 60, 313: 2}),
    ("ufo11a", {"8470.2": 2500, "8471.1": 3500, "8470.1": 2000}),
])
def test_numbers_and_names_stand_for_indexes(device, values, tmp_path):
    original = ORIGINAL.with_name(f"{device}-names.state")
    state = Path(shutil.copy(original, tmp_path))
    with Simulator(device, "--state", state) as drive:
        assert {key: drive.get(key) for key in values} == values
    assert state.read_bytes() == original.read_bytes()
