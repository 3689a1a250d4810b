"""./dev master, with the commands of the page on getting started."""

import contextlib
import re
import subprocess
import sys
from pathlib import Path

import pytest
from simulator import PATIENCE_S, wait_until

ROOT = Path(__file__).resolve().parents[2]
MASTER = [sys.executable, "-B", ROOT / "tools/python/master.py"]
ROWS = re.findall(r"\| `movifb-sim (.*)` \| `./dev master (\w+) \d+ (.*)` \|",
                  (ROOT / "docs/getting-started.md").read_text())


@contextlib.contextmanager
def playing(*arguments):
    with subprocess.Popen([*MASTER, *map(str, arguments)], stdout=subprocess.PIPE) as master:
        try:
            yield master
        finally:
            master.kill()


def test_the_page_has_a_command_for_every_bus():
    assert {bus for _, bus, _ in ROWS} == {"modbus", "rtu", "profibus", "canopen"}


@pytest.mark.parametrize("device, bus, steps", ROWS)
def test_it_turns_the_motor_until_it_ends(start, device, bus, steps):
    drive = start(*device.split())
    speed = 140 if device.startswith("drive") else 8318
    with playing(bus, drive.port, *steps.split()) as master:
        assert b"  ->  " in master.stdout.readline()
        wait_until(lambda: drive.get(speed) > 0, "the motor to turn")
    wait_until(lambda: drive.get(speed) == 0, "the motor to stop")


@pytest.mark.parametrize("bus, arguments, status, message", [
    ("modbus", ["10000"], 2, "invalid words"),
    ("modbus", ["--register", "9", "0"], 1, "Illegal data address"),
    ("profibus", ["--cfg", "F0", "0"], 1, "refuses its start-up"),
    ("canopen", ["--sdo", "1000=1", "0"], 1, "abort code 06010002"),
])
def test_a_mistake_is_named(start, bus, arguments, status, message):
    drive = start("drive", "--bus", bus)
    done = subprocess.run([*MASTER, bus, str(drive.port), *arguments], text=True,
                          capture_output=True, timeout=PATIENCE_S)
    assert done.returncode == status and message in done.stderr
