"""Several stations on one line, under one master."""

import contextlib
import os
import socket
import struct

import can_master
import dp_master
import pytest
from rtu_line import Line, with_crc
from simulator import Simulator, wait_until
from web_client import passwords_fixture, serve_fixture  # noqa: F401

ADDRESSES = range(3, 35)
ALL = "--address", "3,4,5-34"
RUN, RUNNING = 0x0006, 0x0407


def speed_of(address):
    return address * 100


@pytest.mark.parametrize("transport", ["tcp", "pty"])
def test_32_turn_at_their_own_speeds_on_profibus(start, tmp_path, transport):
    place = ["--pty", tmp_path / "line"] if transport == "pty" else []
    line = start("dfp21a", *ALL, *place, "--set", "8470=0")
    with dp_master.Master(line.endpoint, 0) as link:
        masters = [dp_master.Master(link.descriptor, address) for address in ADDRESSES]
        for master in masters:
            assert master.set_up(0x6003, b"\xF1")[:2] == b"\x00\x04"
        wanted = [[RUNNING, speed_of(address)] for address in ADDRESSES]
        wait_until(lambda: [master.exchange([RUN, speed_of(master.station)])
                            for master in masters] == wanted)
        assert line.ask("fault 7 5") == "ok"
        masters[0].global_control(dp_master.CLEAR)
        assert [line.ask(f"@{address} get 8455") for address in ADDRESSES] == ["0"] * 32
        assert [address for address in ADDRESSES
                if int(line.ask(f"@{address} get 8310")) & 0x20] == [5]


@pytest.mark.parametrize("device, ident, cfg, user_prm", [
    ("xfp11a", 0x6006, "00 00 C0C2C2", "800000 0681 0000 0101"), ("mw500", 0xFFF0, "F1", "000000")])
def test_the_other_cards_share_a_line(start, device, ident, cfg, user_prm):
    line = start(device, "--address", "4,5,6")
    with dp_master.Master(line.endpoint, 0) as link:
        five, six = (dp_master.Master(link.descriptor, address) for address in (5, 6))
        assert five.set_up(ident, bytes.fromhex(cfg), bytes.fromhex(user_prm))[3] == five.address
        assert six.diagnosis()[3] == 0xFF  # it has no master yet


@pytest.mark.parametrize("transport", ["tcp", "pty"])
def test_32_keep_their_own_parameters_on_rtu(start, tmp_path, transport):
    place = ["--pty", tmp_path / "line"] if transport == "pty" else []
    drives = start("drive", "--bus", "rtu", *ALL, *place)
    with contextlib.ExitStack() as stack:
        line = Line(drives, dp_master.open_endpoint(drives.endpoint))
        stack.callback(os.close, line.descriptor)
        for address in ADDRESSES:
            request = f"{address:02X} 10 044C 0001"
            line.expect(f"{request} 02 {speed_of(address):04X}", request)
        line.send(with_crc("00 06 044D 0457"))  # a broadcast, which nobody answers
        for address in ADDRESSES:
            line.expect(f"{address:02X} 03 044C 0002",
                        f"{address:02X} 03 04 {speed_of(address):04X} 0457")
    assert "ignored" not in drives.log() and "other addresses" not in drives.log()


@contextlib.contextmanager
def serial_port():
    """A pty plays the device. Gives the master's descriptor and the device's name."""
    near, far = os.openpty()
    yield near, os.ttyname(far)
    os.close(near)
    os.close(far)


def test_a_serial_rtu_line_goes_on_past_strangers_damage_and_a_silent_station():
    with serial_port() as (descriptor, device), Simulator(
            "drive", "--bus", "rtu", "--address", "4,5", "--serial", device) as drives:
        line = Line(drives, descriptor)
        line.send(with_crc("09 06 044C 0100") * 2)  # a real slave's request and reply
        line.expect("05 06 044C 0200", "05 06 044C 0200")
        line.send(with_crc("04 08 0004 0000") + with_crc("04 06 044C 0300"))  # listen only
        line.expect("05 03 044C 0001", "05 03 02 0200")
        line.send(with_crc("04 06 044C 0300")[:5])
        drives.wait_for_log("ignored a frame that was cut")
        line.expect("05 03 044C 0001", "05 03 02 0200")
        assert "station 4: listening only" in drives.log() and drives.get(100) == 1000


def test_a_serial_profibus_line_survives_a_neighbours_power_cycle():
    with serial_port() as (descriptor, device), Simulator(
            "dfp21a", "--address", "4,5", "--serial", device, "--baud", 19200) as line:
        four, five = (dp_master.Master(descriptor, address) for address in (4, 5))
        for master in four, five:
            assert master.set_up(0x6003, b"\xF1")[3] == master.address
        assert line.ask("power cycle 5") == "ok"
        assert four.exchange([0, 0]) == [0x0206, 0]
        assert five.diagnosis()[3] == 0xFF


def test_32_gateways_boot_and_answer_one_sync(start):
    line = start("ufo11a", *ALL, "--drives", "1")
    with can_master.Master(line.endpoint) as master:
        for master.node_id in ADDRESSES:
            assert master.receive(can_master.ERROR_CONTROL) == b"\0"
            master.write(0x100C, 0, speed_of(master.node_id), size=2)
        master.send(can_master.NMT, bytes([can_master.START, 0]))
        master.send(can_master.SYNC)
        for master.node_id in ADDRESSES:
            assert master.receive(can_master.TPDOS[0]) == struct.pack("<3H", 0x0206, 0, 0)
            assert master.read(0x100C) == speed_of(master.node_id)


def test_a_node_hears_the_heartbeat_of_another(start):
    line = start("drive", "--bus", "canopen", "--address", "4,5")
    with can_master.Master(line.endpoint, 4) as master:
        master.write(0x1016, 1, 5 << 16 | 500)
        master.node_id = 5
        master.write(0x1017, 0, 10, size=2)
        wait_until(lambda: master.receive(can_master.ERROR_CONTROL) == b"\x7F")
        assert line.ask("cut 5") == "ok"
        master.node_id = 4
        assert master.receive(can_master.EMCY)[:2] == b"\x30\x81"


def test_each_has_a_state_file_that_a_lone_station_opens(start, tmp_path):
    state = tmp_path / "state"
    state.write_text("format = 1\n8470 = 111\n")
    line = start("dfp21a", "--address", "4,5", "--state", state)
    assert f"station 5: state file {state} is not read" in line.log()
    assert line.ask("@5 set 8470 555") == "ok"
    line.stop()
    line = start("dfp21a", "--address", "5,4,6", "--state", state)
    assert [line.ask(f"{name} get 8470") for name in ("", "@4", "@6")] == ["555", "2000", "2000"]
    line.stop()
    assert start("dfp21a", "--state", f"{state}.5").get(8470) == 555
    assert state.read_text() == "format = 1\n8470 = 111\n"


def test_each_has_its_own_view(serve):
    web = serve("dfp21a", "--address", "4,5")
    assert web.ask("PUT", "/api/parameters/8470?station=5", {"value": 555})[0] == 200
    assert web.ask("POST", "/api/commands?station=5", {"command": "fault", "fault": 7})[0] == 200
    assert [web.get(f"parameters/8470{query}")["value"] for query in ("", "?station=5")] == [
        2000, 555]
    states = [web.get(f"state?station={address}") for address in (4, 5)]
    assert [state["units"][0]["fault"] for state in states] == [0, 7]
    assert [state["bus"]["details"]["Address"] for state in states] == ["4", "5"]
    assert web.ask("GET", "/api/state?station=6") == (
        404, {"error": "no station has this address; there are: 4 5"})


@pytest.mark.parametrize("arguments, cause", [
    ("dfp21a --address 4,5,4", "4 is given twice"),
    ("dfp21a --address 1-5,3-9", "3 is given twice"),
    ("dfp21a --address 1-65", "at most 64 stations"),
    ("dfp21a --address 4,126", "expected a number from 0 to 125"),
    ("dfp21a --address 4,,5", "expected a number from 0 to 125"),
    ("dfp21a --address 9-4", "the lower address comes first"),
    ("dfp21a --address 4,5 --serial none", "needs --baud"),
    ("ufo11a --address 4,5 --sbus none", "serves one gateway"),
    ("gsd dfp21a --address 4,5", "describes one station"),
    ("dfe11b --address 4,5", "does not apply"),
])
def test_a_bad_list_is_refused(run, arguments, cause):
    ended = run(*arguments.split())
    assert ended.returncode == 2 and cause in ended.stderr


def test_the_console_names_the_stations_that_there_are(start):
    line = start("dfp21a", "--address", "4,5")
    for command in "@6 get 8470", "cut 6", "run 100 6", "@x stop":
        assert line.ask(command) == "error: no station has this address; there are: 4 5"
    assert line.ask("@4 cut 5") == "error: the station is named twice"


def test_a_refusal_by_one_gateway_names_it_and_those_that_obeyed(start):
    line = start("ufo11a", "--address", "4,5")
    assert line.ask("@5 fault 17") == "ok"
    assert line.ask("autosetup").startswith("error: station 5: ")
    assert "station 4: autosetup was started" in line.log()


@pytest.mark.parametrize("first, reply_bytes", [
    ("04 03 F000 0001", 5), ("04 11", 27), ("04 10 044C 0001 02 0100", 8)])
def test_a_request_to_one_station_does_not_hide_a_broadcast_from_another(start, first, reply_bytes):
    """The first might be the head of a long reply, so the others must see where it ends."""
    drives = start("drive", "--bus", "rtu", "--address", "4,5")
    with contextlib.closing(socket.create_connection(("127.0.0.1", drives.port))) as client:
        line = Line(drives, client.fileno())
        line.send(with_crc(first))
        line.read(reply_bytes)
        line.send(with_crc("00 06 044D 0457") + with_crc("05 03 044D 0001"))
        assert line.read(7) == with_crc("05 03 02 0457")
