"""The generic drive's options, console and files."""

import configparser
import csv
import io

import pytest
from can_master import Master as CanMaster
from dp_master import Master as DpMaster
from dpv1_master import Connection
from generic_drive import changed
from libmodbus import Master as ModbusMaster


@pytest.mark.parametrize("arguments, named", [
    ("drive --bus ascii", "modbus rtu profibus canopen"),
    ("drive --bus rtu --address 0", "1 to 247"),
    ("drive --bus rtu --address 248", "1 to 247"),
    ("drive --bus rtu --baud 110", "300 to 921600"),
    ("drive --bus rtu --parity mark", "even, odd or none"),
    ("drive --bus rtu --stop-bits 3", "1 to 2"),
    ("drive --bus rtu --echo", "needs --serial or --pty"),
    ("drive --bus profibus --parity odd", "--parity does not apply"),
    ("dfe11b --bus modbus", "--bus does not apply"),
    ("drive --pty link", "--pty does not apply to drive on Modbus/TCP"),
    ("drive --address 128 --bus canopen", "1 to 127"),
    ("gsd drive --bus canopen", "no gsd file"),
    ("csv dfe11b", "no csv file"),
    ("drive --listen 0 --set 102=nan", "finite"),
    ("drive --listen 0 --set 120=SeventeenLetters!", "too long"),
])
def test_bad_usage_names_the_cause(run, arguments, named):
    done = run(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr


def test_set_takes_each_type(start):
    settings = ["102=2.5e1", "104=brake", "110.7=-1", "120=a = b", "210=-9007199254740993"]
    drive = start("drive", *[word for setting in settings for word in ("--set", setting)])
    assert changed(drive) == {"102": "25", "104": "4", "110.7": "-1", "120": "a = b",
                              "210": "-9007199254740993"}


def test_the_console_takes_each_type(start):
    drive = start("drive")
    assert (changed(drive), drive.ask("get 130")) == ({}, "5000000000")
    for key, typed, shown in [
        (102, "0.1", "0.1"), (102, "100", "100"), (104, "Coast", "1"), ("110.3", "-3000", "-3000"),
        (120, " Pump  2 \r", "Pump  2"), (120, r'" a\"b\\ "', ' a"b\\ '), (120, '""', ""),
        (120, '5" pipe', '5" pipe'), (200, "1", "1"), (201, "0x3", "3"),
        (210, "9223372036854775807", "9223372036854775807"),
    ]:
        assert (drive.ask(f"set {key} {typed}"), drive.ask(f"get {key}")) == ("ok", shown)


def test_the_console_refuses_a_bad_value_and_changes_nothing(start):
    drive = start("drive")
    for line, cause in [
        ("102 nan", "finite"), ("102 -inf", "finite"), ("102 1e39", "finite"), ("102 1,5", "point"),
        ("102 0x1", "finite"), ("102 100.1", "too large"), ("102 1 5", "expected set"),
        ("104 2", "not allowed"), ("104 Halt", "whole number"), ("110.8 1", "no such subindex"),
        ("120", "expected set"), ("120 Seventeen letters", "too long"), ('120 "a', "closing quote"),
        ("120 K\N{LATIN SMALL LETTER U WITH DIAERESIS}hler", "ASCII"), ("130 1", "read-only"),
        ("200 2", "too large"), ("201 4", "not allowed"), ("210 9223372036854775808", "64 bits"),
    ]:
        answer = drive.ask(f"set {line}")
        assert answer.startswith("error: ") and cause in answer, line
    assert changed(drive) == {}


def test_the_gsd_and_the_eds_need_no_bus_option(run):
    assert "Ident_Number=0x7FF2" in run("gsd", "drive").stdout
    eds = configparser.ConfigParser()
    eds.read_string(run("eds", "drive").stdout)
    types = {"2066": 0x08, "2078": 0x09, "2082": 0x1B, "20C8": 0x01, "20D2": 0x15, "206Esub8": 0x03}
    assert {name: int(eds[name]["DataType"], 0) for name in types} == types


def numbers(cell):
    """'3 to 5' and '3' as ranges."""
    first, _, last = cell.partition(" to ")
    return range(int(first), int(last or first) + 1)


def place(cell):
    index, _, subindexes = cell.partition(" sub ")
    return int(index, 0), numbers(subindexes or "0")


def test_the_parameter_list_agrees_with_every_bus(start, run):
    rows = list(csv.DictReader(io.StringIO(run("csv", "drive").stdout), strict=True))
    by_index = {int(row["Index"]): row for row in rows}
    assert list(by_index) == [100, 101, 102, 104, 110, 120, 130, 140, 200, 201, 210, 220, 221, 222,
                              230]
    assert (by_index[102]["Type"], by_index[102]["Default"]) == ("float", "1.5")
    settings = ["100=11", "104=4", "110.0=-1", "110.7=7", "200=1", "201=2", "210=-5"]
    options = [word for setting in settings for word in ("--set", setting)]
    drives = [start("drive", "--bus", bus, *options) for bus in ("modbus", "canopen", "profibus")]
    with (ModbusMaster(drives[0].port) as modbus, CanMaster(drives[1].endpoint, 8) as canopen,
          DpMaster(drives[2].endpoint, 8) as profibus):
        link = Connection(profibus, class_2=True)
        for index, row in by_index.items():
            registers = numbers(row["Modbus"])
            (can_index, can_subindexes), (number, elements) = map(
                place, (row["CANopen"], row["PROFIdrive"]))
            assert (registers[0], can_index, number) == (1000 + index, 0x2000 + index, index)
            words = b"".join(word.to_bytes(2, "big")
                             for word in modbus.read(registers[0], len(registers)))
            values = [canopen.upload(can_index, subindex) for subindex in can_subindexes]
            is_string = row["Type"].startswith("string")
            data = values[0] if is_string else b"".join(value[::-1] for value in values)
            assert words == (data.ljust(16, b"\0") if is_string else data.rjust(2, b"\0")), row
            count = len(data) if is_string else len(elements)
            reply = link.parameters(f"01 01 00 01 10 {count:02X} {number:04X} {elements[0]:04X}")
            assert reply[6:6 + len(data)] == data, row
