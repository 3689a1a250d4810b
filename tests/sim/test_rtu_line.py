"""The generic drive on a line with damage, other slaves, an echo and stalls."""

import os
import termios

import pytest
from generic_drive import ENERGY, SHORT_RAMPS, SPEED, changed, turn
from rtu_line import open_line, with_crc
from simulator import PATIENCE_S, Simulator, wait_until
from stall import stalled

READ_RAMP = "0A 03 044C 0001", "0A 03 02 03E8"
WRITE_RAMP = "0A 06 044C 0014"


@pytest.fixture(params=["rtu_tcp", "pty", "serial"])
def line(request, tmp_path):
    with open_line(request.param, tmp_path) as opened:
        yield opened


@pytest.mark.parametrize("frame", [with_crc(WRITE_RAMP)[:-1] + b"\x55", with_crc(WRITE_RAMP)[:5]],
                         ids=["bad_crc", "cut"])
def test_a_damaged_frame_gets_silence_and_an_explanation(line, frame):
    line.send(frame)
    line.drive.wait_for_log("was cut or had a bad CRC")
    assert f"rx damaged frame: {frame.hex(' ').upper()}" in line.drive.log()
    line.expect(*READ_RAMP)
    line.expect("0A 08 000C 0000", "0A 08 000C 0001")


def test_a_request_for_an_absent_slave_gets_silence_and_an_explanation(line):
    line.send(bytes.fromhex("0B 03 0004 0001 C561"))
    line.drive.wait_for_log("only frames for other addresses: expected 10")
    line.expect(*READ_RAMP)


def test_a_write_inside_another_slaves_reply_is_not_served(line):
    line.send(with_crc("0B 03 0004 0004") + with_crc("0B 03 08" + with_crc(WRITE_RAMP).hex()))
    line.expect(*READ_RAMP)


def test_a_broadcast_is_obeyed_and_never_answered(line):
    line.send(bytes.fromhex("00 06 FFFF 0001 49FF") + with_crc("00 06 044D 0014"))
    line.expect(*READ_RAMP)
    assert changed(line.drive) == {"101": "20"}


@pytest.mark.parametrize("frame, reply", [
    ("0A 04 FFFF 0002 7094", "0A 84 02 B303"),
    ("0A 0F 0000 000A 01 CD DF73", "0A 8F 03 75F3"),
    ("0A 0F 0000 000A 02 CD01 0358", "0A 0F 0000 000A D4B7"),
    ("0A 05 0001 FF00 DC81", "0A 05 0001 FF00 DC81"),
    ("0A 08 0000 A537 DBF6", "0A 08 0000 A537 DBF6"),
])
def test_a_captured_request_gets_the_captured_reply(line, frame, reply):
    line.send(bytes.fromhex(frame))
    assert line.read(len(bytes.fromhex(reply))) == bytes.fromhex(reply)


def test_a_frame_that_ends_with_zero_is_traced_whole(line):
    line.send(bytes.fromhex("0A 03 022C 0001 4500"))
    assert line.read(5) == with_crc("0A 83 02")
    assert "rx address 10 FC3 read 1 at 0x022C\n" in line.drive.log()


def test_the_motor_stops_when_the_master_falls_silent(line):
    line.drive.set(100, 10)
    turn(line.exchange)
    line.drive.wait_for_log("bus timeout")
    wait_until(lambda: line.drive.get(SPEED) == 0, "standstill")
    line.expect("0A 03 0100 0002", "0A 03 04 0000 0000")


def send_commands_into_a_stall(line):
    with stalled(line.drive, 1):
        line.send(with_crc("0A 06 0000 047E") + with_crc("0A 10 0000 0002 04 047F 2000"))
    line.drive.wait_for_log("rx address 10 FC16")
    assert line.drive.get(ENERGY) == 5000000000


@pytest.mark.parametrize("transport", ["pty", "serial"])
def test_a_command_from_a_stall_starts_nothing_and_gets_no_reply(transport, tmp_path):
    with open_line(transport, tmp_path, *SHORT_RAMPS) as line:
        send_commands_into_a_stall(line)
        line.expect("0A 08 0011 0000", "0A 08 0011 0002")
        line.expect("0A 03 0100 0002", "0A 03 04 0000 0000")
        turn(line.exchange)


def test_a_command_from_a_stall_is_refused_over_tcp(tmp_path):
    with open_line("rtu_tcp", tmp_path, *SHORT_RAMPS) as line:
        line.expect(READ_RAMP[0], "0A 03 02 000A")
        send_commands_into_a_stall(line)
        assert line.read(10) == with_crc("0A 86 06") + with_crc("0A 90 06")
        line.expect("0A 03 0100 0002", "0A 03 04 0000 0000")
        turn(line.exchange)


@pytest.mark.parametrize("transport", ["pty", "serial"])
def test_listen_only_mode_ends_with_a_restart(transport, tmp_path):
    with open_line(transport, tmp_path) as line:
        line.send(with_crc("0A 08 0004 0000"))
        line.drive.wait_for_log("listening only")
        line.send(with_crc(WRITE_RAMP) + with_crc("0A 08 0001 0000"))
        line.expect(*READ_RAMP)


def test_a_port_that_hears_its_echo_answers_once(tmp_path):
    """At this rate the slave waits 0.4 s for its echo. An attempt that misses that is repeated."""
    def is_answered_once():
        with open_line("serial", tmp_path, "--echo", "--baud", 300) as line:
            line.expect(WRITE_RAMP, WRITE_RAMP)
            line.send(with_crc(WRITE_RAMP))
            line.drive.wait_for_log("rx address 10 echo")
            line.send(with_crc("0A 08 000E 0000"))
            return line.read(8) == with_crc("0A 08 000E 0002")
    assert wait_until(is_answered_once, "one reply")


@pytest.mark.parametrize("options, flags", [
    ([], 0), (["--parity", "odd"], termios.PARODD),
    (["--parity", "none", "--stop-bits", 2, "--baud", 115200], termios.CSTOPB),
])
def test_the_serial_port_gets_its_settings(tmp_path, options, flags):
    """A pty keeps these two flags, but not PARENB."""
    with open_line("serial", tmp_path, *options) as line:
        assert termios.tcgetattr(line.descriptor)[2] & (termios.PARODD | termios.CSTOPB) == flags
        line.expect(*READ_RAMP)


def test_an_unplugged_port_ends_the_simulator():
    near, far = os.openpty()
    drive = Simulator("drive", "--bus", "rtu", "--serial", os.ttyname(far))
    os.close(near)
    os.close(far)
    try:
        assert drive.process.wait(PATIENCE_S) == 1
        assert "has failed" in drive.log()
    finally:
        drive.stop()
