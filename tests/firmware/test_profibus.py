"""A DP master on the UART of each PROFIBUS image."""

import contextlib

import pytest
from dp_master import CLEAR, FDL_STATUS, OK, RS, Master, frame
from emulator import MPS2, STM32F405, qemu_with_link
from simulator import wait_until

STATION, IDENT, TELEGRAM_1 = 8, 0x7FF1, b"\xF1"
READY, RUN, HALF_SPEED, FULL_REVERSE = 0x047E, 0x047F, 0x2000, 0xC000
OPERATION_ENABLED, INHIBITED = 0x0004, 0x0040
# Longer than any stall of a loaded machine.
LONG_WATCHDOG_MS = 600000
IMAGES = {MPS2: "cortex-m4/mps2-an386/drive.elf", STM32F405: "cortex-m4/stm32f405/profibus.elf"}


@pytest.fixture(params=IMAGES)
def board(request):
    started, link = qemu_with_link(request.param, IMAGES[request.param], "-serial", "chardev:link")
    with started, Master(link.detach(), STATION) as started.master:
        started.expect("waiting 0 rpm")
        yield started


def start_motor(board, watchdog_ms):
    board.master.set_up(IDENT, TELEGRAM_1, watchdog_ms=watchdog_ms)
    # Of two telegrams between polls only the newer counts, so a PLC waits for the status.
    wait_until(lambda: not board.master.exchange([READY, 0])[0] & INHIBITED, "readiness")
    board.master.exchange([RUN, HALF_SPEED])


@pytest.fixture
def running(board):
    start_motor(board, LONG_WATCHDOG_MS)
    board.expect("online 0 rpm", "online 750 rpm")
    return board


def test_the_master_turns_the_motor_both_ways_and_stops_it(running):
    master = running.master
    wait_until(lambda: master.exchange([RUN, FULL_REVERSE])[1] == FULL_REVERSE, "the speed")
    assert master.exchange([RUN, FULL_REVERSE])[0] & OPERATION_ENABLED
    master.exchange([READY, FULL_REVERSE])
    running.expect("online -1500 rpm", "online 0 rpm")


def test_no_cycle_is_lost_between_the_interrupt_and_poll(running):
    for quarters in [1, 2, 3, 4] * 50:
        running.master.exchange([RUN, 0x1000 * quarters])
        running.expect(f"online {375 * quarters} rpm")


def test_the_watchdog_stops_the_motor_and_it_stays_stopped(board):
    def has_started():
        # On a loaded machine the watchdog may expire before the start. Then try again.
        with contextlib.suppress(ConnectionError):
            start_motor(board, watchdog_ms=500)
            return True

    wait_until(has_started, "the start")
    board.skip_to("online 750 rpm")
    board.expect("lost 0 rpm")
    assert board.master.request(None, bytes(4)).control == RS

    board.master.set_up(IDENT, TELEGRAM_1, watchdog_ms=LONG_WATCHDOG_MS)
    board.master.exchange([RUN, HALF_SPEED])
    board.expect("online 0 rpm")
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

    def has_sped_up():
        master.write(frame(STATION, master.address, 0x6D, data=bytes.fromhex("047F 4000")))
        return running.has_line(0.5)

    wait_until(is_answered, "a reply")
    assert master.read(6) == frame(master.address, STATION, OK)
    # Other requests may be answered late, so from here on only the console counts.
    wait_until(has_sped_up, "the motor")
    running.expect("online 1500 rpm")
