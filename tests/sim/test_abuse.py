"""Strangers abuse the simulator on each bus, while one master keeps a motor turning."""

import contextlib
import os
import random
import re
import resource
import select
import socket
import subprocess
from pathlib import Path

import can_master
import dp_master
import libmodbus
import pytest
from simulator import PATIENCE_S, wait_until

RUN, RUNNING = [0x0006, 1500, 0], [0x0407, 1500]
CROWD = 80
GARBAGE_BYTES = 20_000
ENDLESS_BYTES = 2_000_000
SLACK_KIB = 2 * resource.getpagesize() // 1024


class Modbus:
    device, slots, speed = "dfe11b", 8, "8318"
    options = ["--set=8470=0", f"--set=8606={PATIENCE_S * 1000}"]
    question = bytes.fromhex("0001 0000 0006 FF 03 0004 0002")
    answer = bytes.fromhex("0001 0000 0007 FF 03 04 0407 05DC")

    def __init__(self, drive):
        self.master = libmodbus.Master(drive.port)

    def cycle(self):
        return self.master.exchange(4, RUN)[:2]


class Profibus:
    device, slots, speed = "dfp21a", 32, "8318"
    options = ["--set=8470=0"]
    question, answer = bytes.fromhex("10 04 03 49 50 16"), bytes.fromhex("10 03 04 00 07 16")

    def __init__(self, drive):
        self.master = dp_master.Master(drive.endpoint, 4)
        self.master.set_up(0x6003, b"\xF2")

    def cycle(self):
        return self.master.exchange(RUN)[:2]


class Canopen:
    device, slots, speed = "ufo11a", 32, "8318.1"
    options = ["--set=8470.1=0"]
    question, answer = b"V\r", b"V0100\r"

    def __init__(self, drive):
        self.master = can_master.Master(drive.endpoint)
        self.master.nmt(can_master.START)

    def cycle(self):
        return self.master.cycle(1, RUN)[:2]


class Scene:
    """A simulator whose master has the motor running."""

    def __init__(self, drive, bus):
        self.drive, self.bus = drive, bus
        self.proc = Path(f"/proc/{drive.process.pid}")
        wait_until(lambda: bus.cycle() == RUNNING, "300 rpm")
        self.descriptors = self.count_descriptors()

    def count_descriptors(self):
        return len(os.listdir(self.proc / "fd"))

    def memory_kib(self):
        return int(re.search(r"Anonymous: *(\d+)", (self.proc / "smaps_rollup").read_text())[1])

    def check(self):
        assert self.bus.cycle() == RUNNING

    @contextlib.contextmanager
    def strangers(self, count):
        """When they have left, the simulator must have let go of them all."""
        with contextlib.ExitStack() as stack:
            links = [stack.enter_context(socket.socket()) for _ in range(count)]
            for link in links:
                link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
                link.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
                link.settimeout(PATIENCE_S)
                link.connect(("127.0.0.1", self.drive.port))
            yield links
            self.check()
        wait_until(lambda: self.count_descriptors() == self.descriptors, "the sockets to close")
        self.check()


@pytest.fixture
def stage(start, monkeypatch):
    """stage(BUS) returns a Scene. ASan is told not to keep what has been freed."""
    monkeypatch.setenv("ASAN_OPTIONS", "quarantine_size_mb=0:thread_local_quarantine_size_kb=0:"
                                       "detect_stack_use_after_return=0")
    with contextlib.ExitStack() as masters:
        def set_up(kind):
            drive = start(kind.device, *kind.options)
            bus = kind(drive)
            masters.enter_context(bus.master)
            return Scene(drive, bus)
        yield set_up


def receive(link, count):
    """Returns fewer bytes only if the simulator has closed the link."""
    data = b""
    with contextlib.suppress(ConnectionError):
        while len(data) < count and (part := link.recv(count - len(data))):
            data += part
    return data


def ask(link, question, answer_bytes):
    with contextlib.suppress(ConnectionError):
        link.sendall(question)
    return receive(link, answer_bytes)


def fill(descriptor, unit):
    """Writes, and reads nothing, until the simulator takes no more. Returns how many units."""
    sent = 0
    while select.select([], [descriptor], [], 0.2)[1]:
        sent += os.write(descriptor, (unit * (4096 // len(unit)))[sent % len(unit):])
    return sent // len(unit)


def crowd(scene):
    bus = scene.bus
    with scene.strangers(CROWD) as links:
        answers = [ask(link, bus.question, len(bus.answer)) for link in links]
        assert answers == [bus.answer] * (bus.slots - 1) + [b""] * (CROWD - bus.slots + 1)
    scene.drive.wait_for_log("refused a connection")


def never_read(scene):
    with scene.strangers(1) as [link]:
        fill(link.fileno(), scene.bus.question)


def send_garbage(scene):
    dice = random.Random(1)
    for _ in range(5):
        with scene.strangers(1) as [link]:
            with contextlib.suppress(OSError):  # Modbus hangs up at the first header.
                link.sendall(dice.randbytes(GARBAGE_BYTES))
                link.shutdown(socket.SHUT_WR)
            scene.check()
            receive(link, GARBAGE_BYTES)


@pytest.mark.parametrize("kind", [Modbus, Profibus, Canopen])
def test_the_master_keeps_control_and_memory_stays_flat(stage, kind):
    scene = stage(kind)
    sizes_kib = []
    for _ in range(3):
        for abuse in (crowd, never_read, send_garbage):
            abuse(scene)
        sizes_kib.append(scene.memory_kib())
    assert sizes_kib[-1] - sizes_kib[0] <= SLACK_KIB
    assert scene.drive.get(kind.speed) == 300000


def test_a_modbus_stranger_cannot_command_and_random_requests_change_nothing(stage):
    scene, dice = stage(Modbus), random.Random(1)
    with scene.strangers(1) as [link]:
        stop = bytes.fromhex("0001 0000 0009 FF 10 0004 0001 02 0000")
        assert ask(link, stop, 9) == bytes.fromhex("0001 0000 0003 FF 90 06")
        for _ in range(500):
            pdu = bytes([dice.choice([3, 6, 16, 23, 43])]) + dice.randbytes(dice.randrange(253))
            reply = ask(link, bytes([0, 1, 0, 0, 0, len(pdu) + 1, 0xFF]) + pdu, 9)
            assert reply[:8] == bytes([0, 1, 0, 0, 0, 3, 0xFF, pdu[0] | 0x80])


def test_an_endless_slcan_line_is_refused_at_once_and_once(stage):
    scene = stage(Canopen)
    with scene.strangers(1) as [link]:
        assert ask(link, b"t" + b"0" * 27, 1) == b"\a"
        before_kib = scene.memory_kib()
        link.sendall(b"0" * ENDLESS_BYTES)
        scene.check()
        assert ask(link, b"\rV\r", 6) == b"V0100\r"
        assert scene.memory_kib() - before_kib <= SLACK_KIB


def test_an_endless_console_line_is_refused_at_once_and_once(stage):
    scene = stage(Modbus)
    console = scene.drive.process.stdin
    assert scene.drive.ask("get 8470".ljust(256)) == "0"
    console.write(b"set 8470 ".ljust(257, b"0"))
    assert scene.drive.read_line() == "error: the line is longer than 256 bytes"
    before_kib = scene.memory_kib()
    for _ in range(ENDLESS_BYTES // 4000):
        console.write(b"0" * 4000)
        scene.check()
    assert scene.drive.ask("7\nget 8470") == "0"
    assert scene.memory_kib() - before_kib <= SLACK_KIB


def test_garbage_on_the_console_gets_an_error_for_each_line(stage):
    scene, dice = stage(Modbus), random.Random(1)
    for _ in range(100):
        line = dice.choice([b"?", b"set ", b"fault "]) + dice.randbytes(dice.randrange(5, 300))
        scene.drive.process.stdin.write(line.replace(b"\n", b"") + b"\n")
        assert scene.drive.read_line().startswith("error: ")
    scene.check()


def test_a_console_that_is_never_read_delays_nobody_and_loses_no_answer(stage):
    scene = stage(Modbus)
    count = fill(scene.drive.process.stdin.fileno(), b"get 8300\n")
    scene.check()
    answers = open(scene.drive.process.stdout.fileno(), "rb", closefd=False)
    assert answers.read(10 * count) == b"831603151\n" * count


def test_a_trace_that_is_never_read_is_dropped_and_counted():
    command = [os.environ["MOVIFB_SIM"], "dfe11b", "--listen", "0", "--trace"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        try:
            with libmodbus.Master(int(process.stdout.readline().rpartition(b":")[2])) as master:
                for _ in range(1500):
                    assert master.read(4, 1) == [0x0206]
                os.read(process.stderr.fileno(), 1 << 20)
                master.read(4, 1)
        finally:
            process.terminate()
        assert re.search(rb"\d+ lines were dropped", process.stderr.read())
    assert process.returncode == 0
