"""The simulator opens the state file of format 2 whole, and leaves it as it is."""

import shutil
from pathlib import Path

import pytest
from simulator import Simulator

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
