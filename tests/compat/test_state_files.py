"""The simulator opens each state file of format 1 whole, and leaves it as it is."""

import shutil
from pathlib import Path

import pytest
from can_master import START, Master
from simulator import Simulator, wait_until

FOLDER = Path(__file__).parent / "format-1"

VALUES = {
    "dfe11b": {"8304": 1, "8305": 9, "8470": 2500, "8606": 1000, "8992": 0xC0A80A63},
    "xfp11a": {"9598.4": 50000, "9598.5": 4000, "9598.6": 700},
    "mw500": {"100": 55, "313": 2, "918": 17},
    "ufo11a": {"8610": 0, "8470.1": 111, "8470.12": 1212},
}


def copy_of(device, folder):
    return Path(shutil.copy(FOLDER / f"{device}.state", folder))


@pytest.mark.parametrize("device", VALUES)
def test_every_value_is_in_force(device, tmp_path):
    state = copy_of(device, tmp_path)
    options = ["--drives", "1,12"] if device == "ufo11a" else []
    with Simulator(device, "--state", state, *options) as drive:
        assert {key: drive.get(key) for key in VALUES[device]} == VALUES[device]
    assert state.read_bytes() == (FOLDER / state.name).read_bytes()


def test_the_gateways_map_is_in_force(tmp_path):
    """Both drives take output words 1 and 2, and answer in input words 1-2 and 3-4."""
    with Simulator("ufo11a", "--state", copy_of("ufo11a", tmp_path), "--drives", "1,12") as gateway:
        with Master(gateway.endpoint) as master:
            master.nmt(START)
            wait_until(lambda: master.cycle(1, [0x0006, 1500, 0]) == [0x0407, 1500, 0x0407])
