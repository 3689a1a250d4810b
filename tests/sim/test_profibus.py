"""The virtual DFP21A on TCP, on its pseudo-terminal, and on one that stands in for a UART."""

import contextlib
import fcntl
import os
import re
import struct
import termios

import pytest
from dp_master import CLEAR, DH, GET_CFG, RS, SET_PRM, Master, frame
from simulator import Simulator, wait_until

STATION, IDENT = 4, 0x6003
THREE_WORDS = b"\xF2"
WAITING, READY = bytes.fromhex("02 05 00 FF 6003"), bytes.fromhex("00 04 00 02 6003")
RUN, RUNNING = [0x0006, 0x05DC, 0], [0x0407, 0x05DC]
STATUS, SPEED, RATE, PO2 = 8310, 8318, 8453, 8456
FDL_STATUS, STATUS_REPLY = bytes.fromhex("10 04 02 49 4F 16"), bytes.fromhex("10 02 04 00 06 16")
TCGETS2, TERMIOS2 = 0x802C542A, "4I20x2I"


@contextlib.contextmanager
def on_serial_port(*options):
    near, far = os.openpty()
    with Master(near, STATION) as master, open(far, "rb"):
        with Simulator("dfp21a", "--serial", os.ttyname(far), *options) as drive:
            yield drive, master


@pytest.fixture(params=["tcp", "pty", "serial"])
def line(request, start, tmp_path):
    """A simulator and its master, on each transport."""
    if request.param == "serial":
        with on_serial_port("--baud", 187500, "--trace") as pair:
            yield pair
        return
    options = ["--pty", tmp_path / "dp"] if request.param == "pty" else []
    drive = start("dfp21a", "--trace", *options)
    with Master(drive.endpoint, STATION) as master:
        yield drive, master


@pytest.fixture
def tcp(start):
    drive = start("dfp21a", "--trace")
    with Master(drive.endpoint, STATION) as master:
        yield drive, master


def run_up(master):
    assert master.set_up(IDENT, THREE_WORDS) == READY
    wait_until(lambda: master.exchange(RUN)[:2] == RUNNING, "300 rpm")


def poll_until_present(master):
    """Asks so often that the line is never quiet for 20 ms, as a real master would."""
    def is_answered():
        master.write(FDL_STATUS)
        return master.has_input(0)
    wait_until(is_answered, "a reply to FDL status")
    assert master.read(len(STATUS_REPLY)) == STATUS_REPLY


def test_the_watchdog_stops_a_running_motor(line):
    drive, master = line
    assert master.diagnosis() == WAITING
    run_up(master)
    master.request(SET_PRM, bytes.fromhex("88 01 01 00 6003 00"))
    wait_until(lambda: drive.get(STATUS) >> 8 == 28 and drive.get(SPEED) == 0, "fault 28")
    assert master.request(None, bytes(6)).control == RS
    run_up(master)


def test_bytes_of_ff_pass_unchanged(line):
    drive, master = line
    words = [0, 0, 0, 0xFFFF, 0xFF00, 0x00FF, 0x0D0A, 0x1113, 0x0304, 0xFFFF]
    assert master.set_up(IDENT, b"\x00\xF9") == READY
    wait_until(lambda: master.exchange(words)[3:] == words[3:], "the words to come back")
    drive.wait_for_log("FF FF FF 00 00 FF 0D 0A 11 13 03 04 FF FF")
    assert "damaged" not in drive.log()


@pytest.mark.parametrize("noise", ["55 FF 00", "68 09 09 68 04", "10 04 02 49 00 16"])
def test_answers_again_after_noise(line, noise):
    _, master = line
    master.write(bytes.fromhex(noise))
    poll_until_present(master)


def test_answers_each_request_in_a_block(line):
    drive, master = line
    others = bytes.fromhex("DC 02 02") + frame(5, 2, 0x49) + b"\xE5"
    master.write((others + FDL_STATUS) * 3)
    assert master.read(3 * len(STATUS_REPLY)) == STATUS_REPLY * 3
    for text in ["2 > 2 token", "2 > 5 FC 49 FDL status", "4 > 2 FC 00 present"]:
        drive.wait_for_log(text)


def test_clear_stops_the_motor_without_a_fault(tcp):
    drive, master = tcp
    run_up(master)
    master.global_control(CLEAR)
    wait_until(lambda: master.exchange(RUN)[:2] == [0x0206, 0], "a standstill")
    assert drive.get(PO2) == 0


def test_a_second_master_reads_but_does_not_command(tcp):
    drive, master = tcp
    run_up(master)
    with Master(drive.endpoint, STATION, address=3) as other:
        assert other.set_up(IDENT, b"\xF0") == READY
        assert other.request(None, bytes(6)).control == RS
        assert other.request(GET_CFG).data == THREE_WORDS
    assert drive.get(PO2) == 0x05DC


def test_a_new_master_follows_one_that_left_in_a_frame(start):
    drive = start("dfp21a")
    with Master(drive.endpoint, STATION) as first:
        first.write(bytes.fromhex("68 F9 F9 68 04"))
    with Master(drive.endpoint, STATION) as second:
        poll_until_present(second)


def test_a_fault_raises_the_external_diagnosis(tcp):
    drive, master = tcp
    assert master.set_up(IDENT, THREE_WORDS, bytes.fromhex("000000 06 81 0000 01 00")) == READY
    for command, diagnosis in [("fault 11", "08 04 00 02 6003 02 0B"), ("reset", READY.hex())]:
        assert drive.ask(command) == "ok"
        wait_until(lambda: master.request(None, bytes(6)).control == DH, "the announcement")
        assert master.diagnosis() == bytes.fromhex(diagnosis)


@pytest.mark.parametrize("ident, cfg, user_prm, reason", [
    (0x6004, "F2", "", "another ident number; expected 0x6003"),
    (IDENT, "F2", "00", "user data of another length or content; expected what 'movifb-sim gsd'"),
    (IDENT, "FA", "", "modules that are not offered; expected F0 to F9"),
    (IDENT, "F1", "", "another length than Chk_Cfg; expected 4 bytes"),
])
def test_explains_a_refusal(tcp, ident, cfg, user_prm, reason):
    drive, master = tcp
    master.set_up(ident, bytes.fromhex(cfg), bytes.fromhex(user_prm))
    assert master.request(None, bytes(2)).control == RS
    drive.wait_for_log(reason)


def test_takes_another_address_and_ident(start):
    drive = start("dfp21a", "--address", 125, "--ident", "0x6000")
    with Master(drive.endpoint, 125) as master:
        assert master.set_up(0x6000, THREE_WORDS) == bytes.fromhex("00 04 00 02 6000")


def line_settings(master):
    mode = fcntl.ioctl(master.descriptor, TCGETS2, bytes(struct.calcsize(TERMIOS2)))
    input_flags, _, control_flags, _, _, rate = struct.unpack(TERMIOS2, mode)
    return input_flags, control_flags & (termios.CSIZE | termios.CSTOPB | termios.PARODD), rate


def test_sets_a_rate_that_posix_lacks():
    """A pseudo-terminal drops the parity bit itself, so that cannot be seen here."""
    with on_serial_port("--baud", 45450) as (drive, master):
        assert line_settings(master) == (termios.INPCK | termios.PARMRK, termios.CS8, 45450)
        drive.wait_for_log("has no RS-485 mode")


def test_searches_and_then_keeps_the_rate():
    with on_serial_port() as (drive, master):
        assert drive.get(RATE) == 0
        wait_until(lambda: line_settings(master)[2] < 6000000, "a slower rate")
        poll_until_present(master)
        assert wait_until(lambda: drive.get(RATE)) == line_settings(master)[2]


def test_names_what_is_no_serial_port(run, tmp_path):
    (tmp_path / "file").touch()
    for path, cause in [("file", "Inappropriate ioctl"), ("missing", "No such file")]:
        result = run("dfp21a", "--serial", tmp_path / path)
        assert result.returncode == 1
        assert f"as a serial port: {cause}" in result.stderr


def test_accepts_every_module_of_its_gsd(run, tcp):
    _, master = tcp
    gsd = run("gsd", "dfp21a").stdout

    def values(keyword):
        return [bytes(int(byte, 16) for byte in match.split(","))
                for match in re.findall(rf"^{keyword}(0x.*)$", gsd, re.MULTILINE)]

    (user_prm,), modules = values("User_Prm_Data="), values('Module=".*" ')
    assert (len(user_prm), len(modules)) == (9, 10)
    for cfg in modules:
        assert master.set_up(IDENT, cfg, user_prm) == READY


@pytest.mark.parametrize("options, ident, rates", [
    ([], "0x6003", "9.6 19.2 45.45 93.75 187.5 500 1.5M 3M 6M 12M"),
    (["--ident", "0x6000"], "0x6000", "9.6 19.2 45.45 93.75 187.5 500 1.5M"),
    (["--ident", "0x1234", "--baud", "19200"], "0x1234", "19.2"),
])
def test_the_gsd_follows_the_options(run, options, ident, rates):
    result = run("gsd", "dfp21a", *options)
    assert (result.returncode, result.stderr) == (0, "")
    assert f"\nIdent_Number={ident}\n" in result.stdout
    assert re.findall(r"^([\d.]+M?)_supp=1$", result.stdout, re.MULTILINE) == rates.split()
