"""A cut cable, late and lost replies, and a loss of power, on every bus."""

import contextlib
import os
import select
import socket
import time

import dp_master
import pytest
from rtu_line import Line, with_crc
from simulator import PATIENCE_S, wait_until
from stall import stalled
from web_client import passwords_fixture, serve_fixture  # noqa: F401

hexes = bytes.fromhex


def modbus(number):
    return (hexes(f"00{number:02X} 0000 0006 FF 03 044C 0001"),
            hexes(f"00{number:02X} 0000 0005 FF 03 02 03E8"))


def rtu(number):
    return (with_crc(f"08 08 0000 {number:04X}"),) * 2


def profibus(number):
    return (dp_master.frame(8, 20 + number, dp_master.FDL_STATUS),
            dp_master.frame(20 + number, 8, dp_master.OK))


def canopen(number):
    """An object that does not exist, so that the abort names the request."""
    return (f"t608840{number:02X}0F0000000000\r".encode(),
            f"t588880{number:02X}0F0000000206\r".encode())


class Link(Line):
    """Sends numbered requests, whose replies tell which of them they answer."""

    def __init__(self, web, pair):
        super().__init__(web.simulator, dp_master.open_endpoint(web.simulator.endpoint))
        self.web, self.pair = web, pair
        if pair is canopen:
            self.send(b"O\r")
            assert self.read(9) == b"\rt708100\r"

    def frames_heard(self):
        return [frame["number"] for frame in self.web.get("state")["frames"]
                if frame["direction"] == "rx"][-1:]

    def ask(self, number):
        """Returns when the request has arrived."""
        before = self.frames_heard()
        self.send(self.pair(number)[0])
        wait_until(lambda: self.frames_heard() != before, "the request to arrive")

    def expect_reply(self, number):
        reply = self.pair(number)[1]
        came = self.read(1)
        while self.pair is canopen and came in b"z\r":  # the adapter's acknowledgements
            came = self.read(1)
        assert came + self.read(len(reply) - 1) == reply

    def command(self, line):
        assert self.drive.ask(line) == "ok"


@pytest.fixture(params=[(modbus, ""), (rtu, ""), (rtu, "--address 8,9"), (rtu, "--pty"),
                        (profibus, ""), (profibus, "--address 8,9"), (canopen, "")],
                ids=lambda case: case[0].__name__ + case[1])
def link(request, serve, tmp_path):
    pair, options = request.param
    place = [tmp_path / "line"] if options == "--pty" else []
    opened = Link(serve("drive", "--bus", pair.__name__, *options.split(), *place), pair)
    opened.has_server = pair in (modbus, rtu) and not options
    yield opened
    os.close(opened.descriptor)


def test_a_cut_cable_loses_requests_for_good(link):
    link.command("cut")
    link.ask(1)
    link.command("mend")
    link.ask(2)
    link.expect_reply(2)
    assert "the cable is cut" in link.drive.log() and "the cable is mended" in link.drive.log()


def test_only_as_many_replies_are_lost_as_was_asked(link):
    link.command("lose 2")
    for number in 1, 2, 3:
        link.ask(number)
    link.expect_reply(3)
    assert "replies to lose: 2" in link.drive.log()


def test_a_late_reply_comes_no_sooner_than_its_delay(link):
    link.command("delay 300")
    asked = time.monotonic()
    link.ask(1)
    link.expect_reply(1)
    assert time.monotonic() - asked >= 0.3
    assert "replies are 300 ms late" in link.drive.log()


def test_late_replies_keep_their_order_and_end_with_a_cut(link):
    link.command("delay 60000")
    link.ask(1)
    link.command("cut")
    link.command("mend")
    link.ask(2)
    link.ask(3)
    link.command("delay 0")
    link.ask(4)
    for number in 2, 3, 4:
        link.expect_reply(number)


def test_a_station_without_power_is_silent_and_then_starts_afresh(link):
    link.command("set 101 777")
    link.command("fault 3")
    link.command("power off")
    if link.pair is canopen:
        assert link.read(22).startswith(b"t0888")  # the fault's emergency
    link.ask(1)
    assert link.drive.ask("get 101") == link.drive.ask("run 5") == "error: the power is off"
    assert link.web.unit()["state"] == "No power"
    link.command("power on")
    assert link.drive.get(101) == 777 and link.web.unit()["fault"] == 0
    if link.pair is canopen:
        assert link.read(10) == b"z\rt708100\r"
    elif link.has_server:
        assert select.select([link.descriptor], [], [], PATIENCE_S)[0]
        assert os.read(link.descriptor, 1) == b""
        os.close(link.descriptor)
        link.descriptor = dp_master.open_endpoint(link.drive.endpoint)
    link.ask(2)
    link.expect_reply(2)


def test_a_late_reply_does_not_outlast_a_power_cycle(link):
    link.command("delay 60000")
    link.ask(1)
    link.command("power cycle")
    link.command("delay 0")
    if link.has_server:
        assert select.select([link.descriptor], [], [], PATIENCE_S)[0]
        assert os.read(link.descriptor, 1) == b""
        return
    if link.pair is canopen:
        assert link.read(10) == b"z\rt708100\r"
    link.ask(2)
    link.expect_reply(2)


@pytest.mark.parametrize("before, between", [("mend", "cut"), ("cut", "mend")])
def test_a_modbus_request_that_a_cut_splits_writes_nothing(serve, before, between):
    web = serve("drive")
    write = hexes("0002 0000 0006 FF 06 044C 0123")
    with contextlib.closing(socket.create_connection(("127.0.0.1", web.simulator.port))) as client:
        line = Line(web.simulator, client.fileno())
        assert web.simulator.ask(before) == "ok"
        line.send(modbus(1)[0] + write[:9])
        wait_until(lambda: web.get("state")["frames"])
        assert web.simulator.ask(between) == "ok"
        line.send(write[9:])
        client.settimeout(PATIENCE_S)
        assert client.recv(99, socket.MSG_WAITALL) == (modbus(1)[1] if before == "mend" else b"")
    assert web.simulator.get(100) == 1000


@pytest.mark.parametrize("link", [(rtu, "--pty"), (profibus, "")], indirect=True)
def test_a_request_that_is_dropped_after_a_stall_is_logged(link):
    with stalled(link.drive, 0.3):
        link.send(link.pair(1)[0])
    link.drive.wait_for_log("a request went unanswered: the simulator was held up")


def test_one_station_times_out_while_its_neighbour_runs(start):
    line = start("dfp21a", "--address", "4,5", "--set", "8470=0")
    with dp_master.Master(line.endpoint, 4) as four:
        five = dp_master.Master(four.descriptor, 5)
        four.set_up(0x6003, b"\xF1")
        wait_until(lambda: four.exchange([6, 500]) == [0x0407, 500])
        five.set_up(0x6003, b"\xF1", watchdog_ms=500)
        assert line.ask("cut 5") == "ok"

        def has_timed_out():
            """A reply from station 5 would fail the exchange with station 4."""
            five.write(dp_master.frame(5, five.address, dp_master.FIRST_SRD, data=bytes(4)))
            return four.exchange([6, 500]) and "station 5: bus timeout" in line.log()
        wait_until(has_timed_out)
        assert line.ask("mend") == "ok"
        assert five.diagnosis()[1] & 0x01  # Prm_Req
        assert four.exchange([6, 500]) == [0x0407, 500]


def test_a_power_cycle_keeps_what_was_stored_and_the_command_line(start):
    gateway = start("ufo11a", "--set", "8471.1=123")
    for line in "set 8470.2 456", "run 100", "offline 3", "fault 25", "power cycle":
        assert gateway.ask(line) == "ok"
    assert [gateway.get(key) for key in ("8471.1", "8470.2", "8310.1", "8310.3")] == [
        123, 456, 0x0206, 0x0206]
    assert "the power went off and on" in gateway.log()


def test_the_link_leds_go_dark_with_the_cable(serve):
    web = serve("dfe11b")

    def lit():
        return [led["state"] != "off" for led in web.get("state")["leds"][1:]]
    assert lit() == [True, True]
    assert web.command("cut") == (200, {}) and lit() == [False, False]
    assert web.command("mend") == (200, {}) and lit() == [True, True]


def test_a_delay_is_refused_where_its_echo_would_be_a_request(start, tmp_path):
    drive = start("drive", "--bus", "rtu", "--pty", tmp_path / "line", "--echo")
    assert drive.ask("delay 100").startswith("error: with --echo")
