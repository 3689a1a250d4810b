"""Runs the Cortex-M4 images in $MOVIFB_FIRMWARE under QEMU, and plays the master on the UART."""

import contextlib
import os
import select
import socket
import subprocess

import pytest
from dp_master import CLEAR, FDL_STATUS, OK, RS, Master, frame
from simulator import PATIENCE_S, wait_until

STATION, IDENT, TELEGRAM_1 = 8, 0x7FF1, b"\xF1"
READY, RUN, HALF_SPEED, FULL_REVERSE = 0x047E, 0x047F, 0x2000, 0xC000
OPERATION_ENABLED, INHIBITED = 0x0004, 0x0040
# Longer than any stall of a loaded machine.
LONG_WATCHDOG_MS = 600000


class Board:
    def __init__(self, image, *options):
        ours, theirs = socket.socketpair()
        with theirs:
            self.qemu = subprocess.Popen(
                ["qemu-system-arm", "-M", "mps2-an386", "-display", "none", "-monitor", "none",
                 "-no-reboot", "-chardev", f"socket,id=bus,fd={theirs.fileno()}",
                 "-serial", "chardev:bus", "-serial", "stdio", *options,
                 "-kernel", os.path.join(os.environ["MOVIFB_FIRMWARE"], image)],
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, bufsize=0,
                pass_fds=[theirs.fileno()])
        self.master = Master(ours.detach(), STATION)

    def close(self):
        with self.master, self.qemu:
            self.qemu.kill()

    def read_line(self):
        assert select.select([self.qemu.stdout], [], [], PATIENCE_S)[0], "the console is silent"
        line = self.qemu.stdout.readline()
        assert line, "QEMU has ended"
        return line.decode().strip()

    def expect(self, *lines):
        assert tuple(self.read_line() for _ in lines) == lines


@pytest.fixture
def board():
    with contextlib.closing(Board("drive.elf")) as started:
        started.expect("waiting 0 rpm")
        yield started


def start_motor(master, watchdog_ms):
    master.set_up(IDENT, TELEGRAM_1, watchdog_ms=watchdog_ms)
    master.exchange([READY, 0])
    master.exchange([RUN, HALF_SPEED])


@pytest.fixture
def running(board):
    start_motor(board.master, LONG_WATCHDOG_MS)
    board.expect("online 0 rpm", "online 750 rpm")
    return board


def test_the_master_turns_the_motor_both_ways(running):
    status, speed = running.master.exchange([RUN, FULL_REVERSE])
    assert (status & OPERATION_ENABLED, speed) == (OPERATION_ENABLED, HALF_SPEED)
    running.expect("online -1500 rpm")
    assert running.master.exchange([READY, 0])[1] == FULL_REVERSE
    running.expect("online 0 rpm")


def test_no_cycle_is_lost_between_the_interrupt_and_poll(running):
    for setpoint in range(1, 300):
        speed = running.master.exchange([RUN, HALF_SPEED + setpoint])[1]
        assert speed == HALF_SPEED + setpoint - 1


def test_the_watchdog_stops_the_motor_and_it_stays_stopped(board):
    def has_started():
        # On a loaded machine the watchdog may expire before the start. Then try again.
        with contextlib.suppress(ConnectionError):
            start_motor(board.master, watchdog_ms=500)
            return True

    wait_until(has_started, "the start")
    wait_until(lambda: board.read_line() == "online 750 rpm", "the motor")
    board.expect("lost 0 rpm")
    assert board.master.request(None, bytes(4)).control == RS

    board.master.set_up(IDENT, TELEGRAM_1, watchdog_ms=LONG_WATCHDOG_MS)
    board.master.exchange([RUN, HALF_SPEED])
    status, speed = board.master.exchange([RUN, HALF_SPEED])
    assert (status & INHIBITED, speed) == (INHIBITED, 0)


def test_clear_stops_the_motor(running):
    running.master.global_control(CLEAR)
    running.expect("stopped 0 rpm")


def test_a_damaged_frame_changes_nothing_and_an_idle_line_ends_it(running):
    master = running.master
    stop = frame(STATION, master.address, 0x6D, data=bytes(4))
    master.write(stop[:-2] + bytes([stop[-2] ^ 1]) + stop[-1:])

    def is_answered():
        master.write(frame(STATION, master.address, FDL_STATUS))
        return master.has_input(0.5)

    wait_until(is_answered, "a reply")
    assert master.read(6) == frame(master.address, STATION, OK)
    # Other requests may be answered late, so from here on only the console counts.
    master.write(frame(STATION, master.address, 0x6D, data=bytes.fromhex("047F 4000")))
    running.expect("online 1500 rpm")


def test_the_clock_agrees_with_the_boards_counter():
    # Time is counted in instructions and skips ahead when the core halts, so load plays no part.
    cases = {"below_a_tick": 573, "unread": 100250, "across_the_wrap": 1234567,
             "locked_then_woken": 3500, "long": 10000000}
    # At each halt QEMU skips a further period, which SysTick does not get to see.
    halting = {"across_the_wrap", "long"}
    with contextlib.closing(Board("clock.elf", "-icount", "shift=4,sleep=off")) as board:
        for case, expected_us in cases.items():
            name, port_us, board_us = board.read_line().split()
            assert name == case
            assert expected_us <= int(port_us) <= expected_us + 20, case
            assert case in halting or abs(int(board_us) - int(port_us)) <= 5, case
