"""The generic drive's parameters over SDO, with python-can. Abort codes are CiA 301's."""

import math
import struct

import pytest
from can_master import Abort, Master
from generic_drive import changed

NODE = 8
INVALID, TOO_HIGH, NO_SUBINDEX, READ_ONLY = "06090030", "06090031", "06090011", "06010002"
TOO_LONG, TOO_SHORT = "06070012", "06070013"


class Client(Master):
    def download(self, index, subindex, data):
        if 0 < len(data) <= 4:
            self.write(index, subindex, int.from_bytes(data, "little"), len(data))
            return
        self._sdo(struct.pack("<BHBI", 0x21, index, subindex, len(data)))
        segments = [data[start:start + 7] for start in range(0, len(data), 7)] or [b""]
        for number, segment in enumerate(segments):
            is_last = number == len(segments) - 1
            self._sdo(bytes([number % 2 << 4 | (7 - len(segment)) << 1 | is_last]) + segment)


def test_the_defaults(start):
    with Client(start("drive", "--bus", "canopen").endpoint, NODE) as master:
        for index, subindex, data in [
            (0x2064, 0, struct.pack("<H", 1000)), (0x2066, 0, struct.pack("<f", 1.5)),
            (0x2068, 0, b"\0"), (0x206E, 0, b"\x08"), (0x206E, 8, struct.pack("<h", 100)),
            (0x2078, 0, b"Drive"), (0x2082, 0, struct.pack("<Q", 5000000000)), (0x208C, 0, b"\0\0"),
        ]:
            assert master.upload(index, subindex) == data


def test_each_type_is_written_and_survives_a_restart(start, tmp_path):
    writes = [(0x2064, 0, struct.pack("<H", 10)), (0x2066, 0, struct.pack("<f", 99.9)),
              (0x2068, 0, b"\x01"), (0x206E, 1, struct.pack("<h", -5)),
              (0x2078, 0, b"Sixteen letters!"), (0x20C8, 0, b"\x01"), (0x20C9, 0, b"\x02\0"),
              (0x20D2, 0, struct.pack("<q", 2**63 - 1))]
    options = "drive", "--bus", "canopen", "--state", tmp_path / "state"
    drive = start(*options)
    with Client(drive.endpoint, NODE) as master:
        for write in writes:
            master.download(*write)
    drive.stop()
    drive = start(*options)
    with Client(drive.endpoint, NODE) as master:
        assert [(*key, master.upload(*key)) for *key, _ in writes] == writes
    assert changed(drive) == {
        "100": "10", "102": "99.9", "104": "1", "110.0": "-5", "120": "Sixteen letters!",
        "200": "1", "201": "2", "210": "9223372036854775807"}


def test_a_bad_write_is_aborted_and_changes_nothing(start):
    drive = start("drive", "--bus", "canopen")
    with Client(drive.endpoint, NODE) as master:
        for index, subindex, data, code in [
            (0x2066, 0, struct.pack("<f", math.nan), INVALID),
            (0x2066, 0, struct.pack("<f", -math.inf), INVALID),
            (0x2066, 0, b"\0\x40", TOO_SHORT), (0x20D2, 0, b"\1\0\0\0", TOO_SHORT),
            (0x206E, 9, b"\1\0", NO_SUBINDEX), (0x206E, 3, struct.pack("<h", 3001), TOO_HIGH),
            (0x206E, 1, struct.pack("<4h", 1, 2, 3001, 4), TOO_LONG),
            (0x2068, 0, b"\x02", INVALID), (0x20C9, 0, b"\x04\0", INVALID),
            (0x2078, 0, b"Seventeen letters", TOO_LONG), (0x2078, 0, b"a\tb", INVALID),
            (0x2082, 0, bytes(8), READ_ONLY),
        ]:
            with pytest.raises(Abort, match=code):
                master.download(index, subindex, data)
    assert changed(drive) == {}
