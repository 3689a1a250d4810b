"""Runs the images in $MOVIFB_FIRMWARE, each with its console on a pipe."""

import os
import select
import socket
import subprocess
from pathlib import Path

from simulator import PATIENCE_S, wait_until

BUILT = Path(os.environ["MOVIFB_FIRMWARE"])
MPS2, STM32F405 = "mps2-an386", "netduinoplus2"
# Not QEMU's usual one, so only DHCP can have told the board.
LEASE = "10.0.2.77"
NETWORK = f"user,model=lan9118,restrict=on,ipv6=off,dhcpstart={LEASE}"


class Board:
    """Takes over the sockets that are the emulator's ends of its links."""

    def __init__(self, command, links=(), stdin=subprocess.DEVNULL):
        self.process = subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, bufsize=0,
                                        pass_fds=[link.fileno() for link in links])
        for link in links:
            link.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process:
            self.process.kill()

    def has_line(self, wait_s=0):
        return bool(select.select([self.process.stdout], [], [], wait_s)[0])

    def read_line(self):
        assert self.has_line(PATIENCE_S), "the console is silent"
        line = self.process.stdout.readline()
        assert line, "the emulator has ended"
        return line.decode().strip()

    def expect(self, *lines):
        assert tuple(self.read_line() for _ in lines) == lines

    def skip_to(self, line):
        wait_until(lambda: self.read_line() == line, repr(line))

    def settle_on(self, line):
        wait_until(lambda: self.read_line() == line and not self.has_line(), repr(line))


def qemu(machine, image, *options, links=()):
    """The console is the last serial port."""
    return Board(["qemu-system-arm", "-M", machine, "-nodefaults", "-display", "none", "-no-reboot",
                  "-kernel", BUILT / image, *options, "-serial", "stdio"], links)


def qemu_with_link(machine, image, *options):
    """Returns the board, and a socket to what the options call chardev:link."""
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE_S)
    chardev = f"socket,id=link,fd={theirs.fileno()}"
    return qemu(machine, image, "-chardev", chardev, *options, links=[theirs]), ours
