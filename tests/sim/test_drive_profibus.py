"""The generic drive on PROFIBUS, and Wireshark's reading of its DS47 responses."""

import pytest
from dp_master import SET_PRM, Master
from dpv1_master import Connection
from generic_drive import HALF_SPEED, INHIBITED, ON, SHORT_RAMPS, SPEED, changed, turn
from profinet_capture import write_capture
from simulator import wait_until

hexes = bytes.fromhex
STATION = 8
FIELD = "pn_io.profidrive.parameter."


def set_up(master):
    assert master.set_up(0x7FF2, hexes("F1"), hexes("800000")) == hexes("00 04 00 02 7FF2")


@pytest.fixture
def connect(start):
    """connect(*options) returns a new drive, and a class 2 connection to it."""
    masters = []

    def connect_to_new_drive(*options):
        drive = start("drive", "--bus", "profibus", *options)
        masters.append(Master(drive.endpoint, STATION))
        return drive, Connection(masters[-1], class_2=True)
    yield connect_to_new_drive
    for master in masters:
        master.__exit__()


def read(link, address):
    return link.parameters(f"01 01 00 01 {address}")


def change(link, address, values):
    return link.parameters(f"01 02 00 01 {address} {values}")


def block(values):
    return hexes(f"01 01 00 01 {values}")


def text(chars):
    return chars.ljust(16).encode().hex()


RAMP_DESCRIPTION = (f"0006 0000 3F800000 04FD 00000000 {text('Ramp up')} 0000000A 0000EA60"
                    "0000 0000 0000 0000")


def test_each_type_is_written_and_survives_a_restart(connect, tmp_path):
    writes = [("10 01 0064 0000", "06 01 EA60"), ("10 01 0066 0000", "08 01 40490FDB"),
              ("10 01 0068 0000", "05 01 04 00"), ("10 03 006E 0005", "03 03 F448 0000 0BB8"),
              ("10 10 0078 0000", "09 10" + b"Sixteen letters!".hex()),
              ("10 01 00C8 0000", "01 01 01 00"), ("10 01 00C9 0000", "06 01 0003"),
              ("10 01 00D2 0000", "37 01 8000000000000001")]
    drive, link = connect("--state", tmp_path / "state")
    for address, values in writes:
        assert change(link, address, values) == hexes("01 02 00 01"), address
    drive.stop()
    drive, link = connect("--state", tmp_path / "state")
    for address, values in writes:
        assert read(link, address) == block(values)
    assert read(link, "10 01 0082 0000") == block("38 01 000000012A05F200")
    assert changed(drive) == {
        "100": "60000", "102": "3.1415927", "104": "4", "110.5": "-3000", "110.6": "0",
        "110.7": "3000", "120": "Sixteen letters!", "200": "1", "201": "3",
        "210": "-9223372036854775807"}


def test_a_bad_change_gets_its_error_and_changes_nothing(connect):
    drive, link = connect()
    for address, values, error in [
        ("10 01 0066 0000", "08 01 7FC00000", 0x14), ("10 01 0066 0000", "08 01 7F800000", 0x14),
        ("10 01 0066 0000", "42 01 4000", 0x05), ("10 01 00D2 0000", "43 01 00000001", 0x05),
        ("10 01 006E 0008", "03 01 0001", 0x03), ("10 02 006E 0007", "03 02 0001 0002", 0x03),
        ("10 03 006E 0000", "03 03 0001 0BB9 0003", 0x02), ("10 01 0068 0000", "05 01 02 00", 0x14),
        ("10 01 0082 0000", "38 01 0000000000000001", 0x01),
    ]:
        assert change(link, address, values) == hexes(f"01 82 00 01 44 01 {error:04X}"), address
    assert changed(drive) == {}


def test_descriptions_and_texts(connect):
    _, link = connect()
    assert read(link, "20 01 0064 0000") == block("0A 2E" + RAMP_DESCRIPTION)
    assert read(link, "20 01 006E 0001") == block("06 01 4003")
    assert read(link, "20 01 006E 0002") == block("06 01 0008")
    assert read(link, "30 01 0068 0004") == block("09 10" + text("Brake"))
    assert read(link, "30 01 0064 0000") == hexes("01 81 00 01 44 01 000F")


def test_wireshark_decodes_the_responses(connect, tshark, tmp_path):
    _, link = connect("--set", "104=4", "--set", "110.2=-2", "--set", "120=Pump 2",
                      "--set", "200=1")
    cases = [
        ("10 01 0064 0000", "Unsigned16", "value_w", "0x03e8"),
        ("10 01 0066 0000", "Float32", "value_float", "1.5"),
        ("10 01 0068 0000", "Unsigned8", "value_b", "0x04"),
        ("10 03 006E 0001", "Integer16", "value_w", "0x0064,0xfffe,0x0064"),
        ("10 06 0078 0000", "VisibleString", "value_str", "Pump 2"),
        ("10 01 00C8 0000", "Boolean", "value_b", "0x01"),
        ("20 01 0066 0006", "VisibleString", "value_str", "Speed gain".ljust(16)),
        ("20 01 0066 0003", "Float32", "value_float", "1"),
        ("20 01 0064 0000", "OctetString", "value_b",
         ",".join(f"{byte:#04x}" for byte in hexes(RAMP_DESCRIPTION))),
        ("30 01 0068 0001", "VisibleString", "value_str", "Coast".ljust(16)),
        ("10 01 006E 0008", "Error Type", "error_num", "0x0003"),
        # Wireshark 4.0 names these formats, but does not show their values.
        ("10 01 0082 0000", "Unsigned64", "no_of_values", "1"),
        ("10 01 00D2 0000", "Integer64", "no_of_values", "1"),
    ]
    capture = tmp_path / "ds47.pcap"
    write_capture(capture, [read(link, address) for address, *_ in cases])
    fields = sorted({field for _, _, field, _ in cases})
    named = " || ".join(f'(frame.number == {number} && {FIELD}format == "{name}")'
                        for number, (_, name, *_) in enumerate(cases, 1))
    rows = tshark(capture, f"({named}) && !_ws.malformed", *[FIELD + field for field in fields])
    assert len(rows) == len(cases)
    for row, (address, _, field, value) in zip(rows, cases):
        shown = row[fields.index(field)]
        # Wireshark 4.0 shows a string once for each character, and only the first in its place.
        assert (shown.partition(",")[0] if field == "value_str" else shown) == value, address


def test_the_watchdog_stops_it_until_it_is_switched_on_anew(start):
    drive = start("drive", "--bus", "profibus", *SHORT_RAMPS)
    with Master(drive.endpoint, STATION) as master:
        set_up(master)
        turn(master.exchange)
        assert read(Connection(master), "10 01 008C 0000") == block("03 01 02EE")
        master.request(SET_PRM, hexes("88 01 01 00 7FF2 00 800000"))
        wait_until(lambda: drive.get(SPEED) == 0, "standstill")
        set_up(master)
        wait_until(lambda: master.exchange([ON, HALF_SPEED]) == [0x0230 | INHIBITED, 0])
        turn(master.exchange)
