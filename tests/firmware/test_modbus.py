"""libmodbus on the Ethernet image, and mbpoll on the UART of each RTU one."""

import contextlib
import os
import re
import subprocess
import tty

import libmodbus
import pytest
from emulator import BUILT, LEASE, MPS2, NETWORK, STM32F405, Board, qemu, qemu_with_link
from simulator import wait_until

READY, RUN, HALF_SPEED, FULL_REVERSE = 0x047E, 0x047F, 0x2000, 0xC000
OPERATION_ENABLED, INHIBITED = 0x0004, 0x0040
RPM_LINES = {HALF_SPEED: "online 750 rpm", FULL_REVERSE: "online -1500 rpm",
             "stopped": "online 0 rpm", "lost": "lost 0 rpm"}
PIN_LINES = {HALF_SPEED: "on 127/255", FULL_REVERSE: "on -255/255",
             "stopped": "off 0/255", "lost": "off 0/255"}


class TcpMaster(libmodbus.Master):
    def write(self, address, words):
        """The drive is "busy" for outputs that may have waited through a loss or a stall."""
        def is_taken():
            try:
                libmodbus.Master.write(self, address, words)
                return True
            except libmodbus.ModbusError as error:
                assert "busy" in str(error)
                return False

        wait_until(is_taken, "the write")


class Mbpoll:
    """On a pty, which has no parity. It repeats a request that a stall has spoilt."""

    def __init__(self):
        self.board_end, self.own_end = (open(end, "r+b", buffering=0) for end in os.openpty())
        tty.setraw(self.own_end)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.board_end.close()
        self.own_end.close()

    def run(self, *arguments):
        def output():
            tty.setraw(self.own_end)  # which drops a late reply
            done = subprocess.run(["mbpoll", "-1", "-0", "-m", "rtu", "-P", "none", "-a", "8", "-t",
                                   "4:hex", os.ttyname(self.own_end.fileno()),
                                   *map(str, arguments)], capture_output=True, text=True)
            print(done.stderr, end="")
            return done.returncode == 0 and done.stdout

        return wait_until(output, "a reply")

    def write(self, address, words):
        self.run("-r", address, *words)

    def read(self, address, count):
        words = re.findall(r"^\[\d+\]:\s+(\w+)", self.run("-r", address, "-c", count), re.M)
        return [int(word, 16) for word in words]


@contextlib.contextmanager
def tcp_on_lwip():
    board, monitor = qemu_with_link(MPS2, "cortex-m4/mps2-an386/modbus_tcp.elf", "-serial", "null",
                                    "-nic", f"{NETWORK},hostfwd=tcp:127.0.0.1:0-:502",
                                    "-monitor", "chardev:link")
    with board, monitor, monitor.makefile() as answers:
        board.expect("waiting 0 rpm", f"address {LEASE}")
        monitor.sendall(b"info usernet\n")
        forward = next(line for line in answers if "HOST_FORWARD" in line)
        with TcpMaster(int(forward.split()[3])) as master:
            yield board, master, RPM_LINES


@contextlib.contextmanager
def rtu_on_stm32f405():
    with Mbpoll() as master, qemu(STM32F405, "cortex-m4/stm32f405/modbus_rtu.elf",
                                  "-add-fd", f"fd={master.board_end.fileno()},set=1",
                                  "-chardev", "serial,id=bus,path=/dev/fdset/1",
                                  "-serial", "chardev:bus", links=[master.board_end]) as board:
        board.expect("waiting 0 rpm")
        yield board, master, RPM_LINES


@contextlib.contextmanager
def rtu_on_arduino():
    command = [BUILT / "arduino/uno", BUILT / "arduino/build/RtuDrive.ino.elf"]
    with Mbpoll() as master, Board(command, stdin=master.board_end) as board:
        board.skip_to("off 0/255")
        yield board, master, PIN_LINES


@pytest.fixture(params=[tcp_on_lwip, rtu_on_stm32f405, rtu_on_arduino])
def drive(request):
    with request.param() as parts:
        yield parts


def has_started(master, speed):
    master.write(0, [READY, 0])
    master.write(0, [RUN, speed])
    wait_until(lambda: (inputs := master.read(0, 2))[1] == speed or inputs[0] & INHIBITED)
    status, actual = master.read(0, 2)
    return status & OPERATION_ENABLED and actual == speed


@pytest.mark.parametrize("speed", [HALF_SPEED, FULL_REVERSE])
def test_the_master_turns_the_motor_and_stops_it(drive, speed):
    board, master, lines = drive

    # A stall may outlast the bus timeout, which leaves the drive inhibited. Then try again.
    def has_run_and_stopped():
        if not has_started(master, speed):
            return False
        board.skip_to(lines[speed])
        master.write(0, [RUN, speed])
        was_running = master.read(0, 1)[0] & OPERATION_ENABLED
        master.write(0, [READY, speed])
        wait_until(lambda: master.read(0, 2)[1] == 0, "a standstill")
        return was_running and not master.read(0, 1)[0] & INHIBITED

    wait_until(has_run_and_stopped, "a run and a stop")
    board.skip_to(lines["stopped"])


def test_a_silent_master_stops_the_motor_and_it_stays_stopped(drive):
    board, master, lines = drive
    wait_until(lambda: has_started(master, HALF_SPEED), "the start")
    board.skip_to(lines[HALF_SPEED])
    board.settle_on(lines["lost"])

    master.write(0, [RUN, HALF_SPEED])
    status, speed = master.read(0, 2)
    assert (status & (INHIBITED | OPERATION_ENABLED), speed) == (INHIBITED, 0)


def test_the_sketch_has_a_parameter_table():
    with rtu_on_arduino() as (board, master, _):
        assert master.read(1001, 1) == [255]
        master.write(1001, [100])
        wait_until(lambda: has_started(master, HALF_SPEED), "the start")
        board.skip_to("on 50/255")
