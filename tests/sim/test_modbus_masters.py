"""Three independent masters and Wireshark against the DFE11B, and libmodbus against the example."""

import os
import re
import subprocess

import pytest
from libmodbus import Master, ModbusError
from pymodbus.client import ModbusTcpClient
from pymodbus.mei_message import ReadDeviceInformationRequest
from simulator import PATIENCE_S, Server, wait_until

IDENTITY = ["SEW-EURODRIVE", "MDX61B0008-5A3-4-00", "823 568 0.10", "www.sew.de", "MOVIDRIVE", "B"]
READ_FIRMWARE = [0x3100, 0x206C, 0, 0]
FIRMWARE = [0x3100, 0x206C, 0x3191, 0x41CF]
RUN = [0x0006, 1500]
RUNNING = [0x0407, 1500]


@pytest.fixture
def drive(start):
    return start("dfe11b", "--set", "8606=0")


def test_libmodbus(drive):
    with Master(drive.port) as master, Master(drive.port) as other:
        assert master.identify() == IDENTITY
        assert master.read(4, 3) == [0x0206, 0, 0]
        master.write(0x200, READ_FIRMWARE)
        assert master.read(0x200, 4) == FIRMWARE
        wait_until(lambda: master.exchange(4, RUN) == RUNNING)
        assert other.read(0x104, 2) == RUN
        with pytest.raises(ModbusError, match="busy"):
            other.write(4, [0])
        with pytest.raises(ModbusError, match="Illegal data address"):
            master.read(4, 11)
        with pytest.raises(ModbusError, match="failure"):
            master.write(0x200, [0x3200, 0x206C, 0, 1])
        assert master.read(0x200, 4) == [0xB200, 0x206C, 0x0800, 0x0012]


def mbpoll(drive, address, *, count=None, words=(), unit=255):
    """One connection for each call, as on a command line."""
    command = ["mbpoll", "-1", "-0", "-o", 10, "-p", drive.port, "-a", unit, "-t", "4:hex",
               "-r", address, *(["-c", count] if count else []), "127.0.0.1", *words]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode != 0:
        raise ModbusError(done.stderr)
    return [int(word, 16) for word in re.findall(r"^\[\d+\]:\s+(0x\w+)", done.stdout, re.M)]


def test_mbpoll(drive):
    assert mbpoll(drive, 4, count=3) == [0x0206, 0, 0]
    mbpoll(drive, 0x200, words=READ_FIRMWARE)
    assert mbpoll(drive, 0x200, count=4) == FIRMWARE
    mbpoll(drive, 4, words=RUN)
    wait_until(lambda: mbpoll(drive, 4, count=2) == RUNNING)
    mbpoll(drive, 4, words=[0, 0])
    wait_until(lambda: mbpoll(drive, 4, count=2) == [0x0206, 0])


def test_a_masters_default_unit_id_is_explained_or_allowed(drive, start):
    with pytest.raises(ModbusError, match="Gateway path unavailable"):
        mbpoll(drive, 4, count=1, unit=1)
    drive.wait_for_log("refused unit id 1: expected 0 or 255")
    assert mbpoll(start("dfe11b", "--any-unit"), 4, count=1, unit=1) == [0x0206]


def test_pymodbus(drive):
    with ModbusTcpClient("127.0.0.1", port=drive.port, timeout=PATIENCE_S) as client:
        def exchange(address, words):
            return client.readwrite_registers(read_address=address, read_count=len(words),
                                              write_address=address, write_registers=words,
                                              values=words).registers

        objects = client.execute(ReadDeviceInformationRequest(read_code=2)).information
        assert [text.decode() for text in objects.values()] == IDENTITY
        assert exchange(0x200, READ_FIRMWARE) == FIRMWARE
        assert client.write_registers(4, RUN).count == 2
        wait_until(lambda: client.read_holding_registers(4, 2).registers == RUNNING)
        assert exchange(4, [*RUN, 0, 4, 5, 6, 7, 8, 9, 10])[3:] == [4, 5, 6, 7, 8, 9, 10]
        assert client.read_coils(0, 1).exception_code == 1


def test_wireshark_and_the_trace_decode_every_frame(start, tshark, tmp_path):
    capture = tmp_path / "modbus.pcap"
    drive = start("dfe11b", "--pcap", capture, "--trace", "--set", "8606=0")
    with Master(drive.port) as master, Master(drive.port) as other:
        master.identify()
        other.read(4, 3)
        master.write(4, [0, 0x1234])
        other.exchange(0x200, READ_FIRMWARE)
        with pytest.raises(ModbusError):
            master.read(0, 1)
    assert drive.stop() == 0

    checksums = ["-o", "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE"]
    assert tshark(capture, "_ws.malformed || _ws.expert.severity >= warning",
                  options=checksums) == []
    frames = tshark(capture, "modbus", "tcp.stream", "modbus.func_code", "modbus.regval_uint16",
                    "modbus.exception_code", "modbus.object_str_value")
    assert [frame[:2] for frame in frames[::2]] == [frame[:2] for frame in frames[1::2]] == [
        ["0", "43"], ["1", "3"], ["0", "16"], ["1", "23"], ["0", "3"]]
    assert frames[1][4] == ",".join(IDENTITY)
    assert frames[3][2] == "518,0,0"
    assert frames[9][3] == "2"

    trace = drive.log().splitlines()
    assert [line.split()[1] for line in trace] == ["rx", "tx"] * 5
    assert trace[4].endswith("FC16 write 2 at 0x0004: 0000 1234")
    assert trace[9].endswith("exception 02 (illegal data address)")


def test_the_minimal_example_runs_and_stops_without_its_master():
    example = Server([os.environ["MOVIFB_MINIMAL"], 0])
    try:
        with Master(example.port) as master:
            assert master.exchange(0, [0, 2000]) == [0, 0]
            assert master.exchange(0, [1, 2000]) == [1, 2000]
            wait_until(lambda: master.read(0, 2) == [0, 0])
    finally:
        example.stop()
