"""Floats, strings, arrays and 64 bits in the state file."""

import random
import struct

import pytest
from generic_drive import FACTORY_RESET, SAVE_ALL, changed
from libmodbus import Master


@pytest.fixture
def state(tmp_path):
    return tmp_path / "drive.state"


@pytest.mark.parametrize("key, typed, stored, version", [
    ("110.3", "-7", "-7", 1), (210, "4294967295", "4294967295", 1),
    (210, "4294967296", "4294967296", 2), (210, "-2147483649", "-2147483649", 2),
    (102, "2", "2.0", 2), (120, "7", '"7"', 2),
])
def test_the_format_rises_only_for_a_value_that_needs_it(start, state, key, typed, stored, version):
    state.write_text("# pump\nformat = 1 ; keep\n")
    start("drive", "--state", state).set(key, typed)
    assert state.read_text() == f"# pump\nformat = {version} ; keep\n{key} = {stored}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_values_typed_into_format_1_are_taken(start, state, encoding):
    lines = ["102=\N{NO-BREAK SPACE}2.5", '120 = "a # b" # "name', "210 = 5000000000", '9 = "\xb0"']
    content = "\r\n".join(["format = 1", *lines]).encode(encoding)
    state.write_bytes(content)
    drive = start("drive", "--state", state)
    assert changed(drive) == {"102": "2.5", "120": "a # b", "210": "5000000000"}
    assert state.read_bytes() == content
    drive.set(100, 20)
    assert state.read_text().splitlines() == ["format = 2", *lines, "100 = 20"]


@pytest.mark.parametrize("literal, name",
                         [(r'" #;\"\\= "', ' #;"\\= '), ('""', ""), (r'"\\"', "\\")])
def test_a_string_survives_and_so_does_its_comment(start, state, literal, name):
    state.write_text('format = 2\n120 = "x;y" ; tag\n')
    drive = start("drive", "--state", state)
    drive.set(120, literal)
    drive.stop()
    assert state.read_text() == f"format = 2\n120 = {literal} ; tag\n"
    assert changed(start("drive", "--state", state)) == {"120": name}


def test_a_float_comes_back_bit_for_bit(start, state):
    up_to_100 = random.Random(1).sample(range(0x42C80000), 4)
    for bits in [1, 0x00800000, 0x80000000, 0x42C7FFFF, *up_to_100]:
        words = list(struct.unpack(">2H", struct.pack(">I", bits)))
        drive = start("drive", "--state", state)
        with Master(drive.port) as master:
            master.write(1102, words)
        drive.stop()
        drive = start("drive", "--state", state)
        with Master(drive.port) as master:
            assert master.read(1102, 2) == words
        drive.stop()


def test_a_value_that_is_already_stored_leaves_the_file_alone(start, state):
    state.write_text('format = 1\n100 = 0x14\n102 = 2.50\n120 = "a"\n')
    drive = start("drive", "--state", state, "--set", "100=30")
    with state.open() as original:
        for key, value in (100, 20), (102, "2.5"), (120, "a"):
            drive.set(key, value)
        assert state.samefile(f"/dev/fd/{original.fileno()}") and drive.get(100) == 20
    state.unlink()
    drive.set(100, 20)
    assert "100 = 0x14" in state.read_text()


def test_save_all_and_the_factory_reset_keep_what_is_not_theirs(start, state):
    state.write_text("format = 1\n# note\n9999 = 1\n")
    drive = start("drive", "--state", state, "--set", "110.7=7", "--set", "120=Fan")
    drive.set(SAVE_ALL, 1)
    drive.stop()
    drive = start("drive", "--state", state)
    assert changed(drive) == {"110.7": "7", "120": "Fan"}
    drive.set(FACTORY_RESET, 1)
    assert (changed(drive), state.read_text()) == ({}, "format = 2\n# note\n9999 = 1\n")


@pytest.mark.parametrize("line, cause", [
    ("102 = nan", "finite"), ("102 = -inf", "finite"), ("102 = 1e39", "finite"),
    ("102 = 1,5", "decimal point"), ('102 = "1.5"', "quotes"), ("102 = 100.5", "too large"),
    ('120 = "Seventeen letters"', "too long"), (f'120 = "{"x" * 999}"', "too long"),
    ("120 = Pump", "double quotes"), ("120 = 5", "double quotes"), ('120 = "a', "closing quote"),
    ('120 = "a"b"', "nothing may follow"), (r'120 = "a\n"', "backslash"),
    ('120 = "a\N{NO-BREAK SPACE}b"', "ASCII"), ("100 = 20.5", "whole number"),
    ("100 = 5000000000", "32 bits"), ("110.7 = 3001", "too large"), ("104 = 2", "not allowed"),
    ("210 = 9223372036854775808", "64 bits"), ("210 = 1e3", "whole number"),
], ids=lambda text: ascii(text[:24]))
def test_a_bad_value_is_refused_and_the_file_left_alone(run, state, line, cause):
    content = f"format = 2\n101 = 20\n{line}\n".encode()
    state.write_bytes(content)
    done = run("drive", "--listen", 0, "--state", state)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"{state}: line 3: " in done.stderr and cause in done.stderr
    assert state.read_bytes() == content
