"""The generic drive's store, LSS and DOMAIN, with python-can. Frames are CiA 301's and 305's."""

import binascii
import random
import re
import struct

import pytest
from can_master import EMCY, ERROR_CONTROL, RESET_NODE, SDO_REPLY, SDO_REQUEST, Abort, Master

DRIVE = "drive", "--bus", "canopen"
NODE, DOMAIN = 8, 0x3000
SAVE, LOAD = 0x65766173, 0x64616F6C
SETTINGS = [(0x1017, 0, 60000, 2), (0x1006, 0, 5000, 4), (0x6083, 0, 1234, 4), (0x2064, 0, 250, 2)]


class Client(Master):
    def send_segment(self, segment):
        self.send(SDO_REQUEST + self.node_id, segment.ljust(8, b"\0"))

    def download_blocks(self, data, crc=None):
        assert self._sdo(struct.pack("<BHBI", 0xC6, DOMAIN, 0, len(data)))[4] == 127
        for offset in range(0, len(data), 7):
            number, is_last = offset // 7 % 127 + 1, offset + 7 >= len(data)
            self.send_segment(bytes([number | is_last << 7]) + data[offset:offset + 7])
            if is_last or number == 127:
                assert self.receive(SDO_REPLY)[:3] == bytes([0xA2, number, 127])
        crc = binascii.crc_hqx(data, 0) if crc is None else crc
        assert self._sdo(struct.pack("<BH", 0xC1 | -len(data) % 7 << 2, crc))[0] == 0xA1

    def upload_blocks(self):
        size = struct.unpack("<I", self._sdo(struct.pack("<BHBB", 0xA4, DOMAIN, 0, 127))[4:])[0]
        self.send_segment(b"\xA3")
        data = b""
        while len(data) < size:
            segment = self.receive(SDO_REPLY)
            data += segment[1:]
            if segment[0] >= 127:
                self.send_segment(bytes([0xA2, segment[0] & 0x7F, 127]))
        assert self.receive(SDO_REPLY)[1:3] == struct.pack("<H", binascii.crc_hqx(data[:size], 0))
        self.send_segment(b"\xA1")
        return data[:size]

    def lss(self, request, reply=None):
        self.send(0x7E5, bytes.fromhex(request).ljust(8, b"\0"))
        if reply is not None:
            assert self.receive(0x7E4 - self.node_id) == bytes.fromhex(reply).ljust(8, b"\0")

    def has_settings(self):
        return [self.read(index, subindex) == value for index, subindex, value, _ in SETTINGS]


def test_the_domain_takes_64_kib_and_outlasts_a_failed_download(start):
    data = random.Random(1).randbytes(65536)
    with Client(start(*DRIVE).endpoint, NODE) as master:
        master.download_blocks(data)
        master.download_blocks(data[:2000])  # python-can reads slcan too slowly for more
        with pytest.raises(Abort, match="05040004"):
            master.download_blocks(b"123456789", crc=0)
        with pytest.raises(Abort, match="06070012"):
            master.download_blocks(data + b"!")
        assert master.upload_blocks() == data[:2000]


def test_store_survives_a_restart_and_restore_waits_for_a_reset(start, tmp_path):
    options = *DRIVE, "--state", tmp_path / "state"
    drive = start(*options)
    with Client(drive.endpoint, NODE) as master:
        for setting in SETTINGS:
            master.write(*setting)
        master.write(0x1010, 1, SAVE)
    drive.stop()
    with Client(start(*options).endpoint, NODE) as master:
        assert all(master.has_settings())
        master.write(0x1011, 1, LOAD)
        assert all(master.has_settings())
        master.nmt(RESET_NODE)
        assert not any(master.has_settings())


@pytest.mark.parametrize("line", ['"01080000"', '"no hex"', "7"])
def test_a_damaged_block_gives_an_emergency(start, tmp_path, line):
    (tmp_path / "state").write_text(f"format = 2\n65290 = {line}\n")
    with Client(start(*DRIVE, "--state", tmp_path / "state").endpoint, NODE) as master:
        assert master.receive(EMCY)[:2] == b"\x00\x63"


def test_lss_gives_two_unconfigured_drives_their_ids_for_good(start, tmp_path):
    options = *DRIVE, "--address", "255,255", "--state", tmp_path / "state"
    drives = start(*options)
    with Client(drives.endpoint) as master:
        for serial, master.node_id in ("FF", 5), ("FE", 6):
            for request in "40", "41", "42":
                master.lss(request)
            master.lss("43" + serial, "44")
            master.lss(f"11 {master.node_id:02X}", "11 00")
            master.lss("13 00 02", "13 00")
            master.lss("17", "17 00")
            master.lss("04 00")
            assert master.receive(ERROR_CONTROL) == b"\0"
    drives.stop()
    with Client(start(*options).endpoint) as master:
        for serial, master.node_id in (0xFF, 5), (0xFE, 6):
            assert master.read(0x1018, 4) == serial


def test_the_trace_tells_a_blocks_segments_from_other_sdo_frames(start):
    drive = start(*DRIVE, "--trace")
    with Client(drive.endpoint, NODE) as master:
        master.download_blocks(bytes(7 * 129))
        master.upload_blocks()
        master.read(0x1000)
    drive.wait_for_log("588 SDO upload 1000.0")

    def segments(can_id, way, other_id):
        return [*(f"{can_id} SDO block segment {number}" for number in range(1, 128)),
                f"{other_id} SDO block {way} acknowledges 127",
                f"{can_id} SDO block segment 1", f"{can_id} SDO block segment 2, the last",
                f"{other_id} SDO block {way} acknowledges 2",
                f"{can_id} SDO block {way} end", f"{other_id} SDO block {way} end"]

    assert re.findall(r"\d{3} SDO[^:]*", drive.log()) == [
        "608 SDO block download 3000.0", "588 SDO block download 3000.0",
        *segments(608, "download", 588),
        "608 SDO block upload 3000.0", "588 SDO block upload 3000.0", "608 SDO block upload start",
        *segments(588, "upload", 608),
        "608 SDO upload 1000.0", "588 SDO upload 1000.0"]
