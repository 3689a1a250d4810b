"""A python-can bus on a second SJA1000 in QEMU, whose registers QEMU's test protocol reaches."""

import time

import can

CARD_CONFIG, IO_SPACE, PORT = 0x3F030000, 0x3EFF0000, 0x2000  # in PCI slot 6
MODE, COMMAND, STATUS, FRAME, ACCEPTANCE_MASK, CLOCK_DIVIDER = 0, 1, 2, 16, 20, 31
RESET, PELICAN, SEND, RELEASE, HAS_FRAME, EXTENDED = 0x01, 0x80, 0x01, 0x04, 0x01, 0x80
OPTIONS = ["-cpu", "cortex-a15", "-accel", "tcg", "-object", "can-bus,id=can",
           "-device", "kvaser_pci,canbus=can,addr=5", "-device", "kvaser_pci,canbus=can,addr=6",
           "-object", "qtest,id=qtest,chardev=link,log=none"]


class QemuBus(can.BusABC):
    """Its FIFO holds five frames, so read what you have asked for before you ask for more."""

    def __init__(self, link):
        super().__init__(channel="qemu")
        self.link, self.answers = link, link.makefile()
        self._ask(f"writel {CARD_CONFIG + 0x14} {PORT}")
        self._ask(f"writel {CARD_CONFIG + 0x04} 1")
        self._write(CLOCK_DIVIDER, PELICAN)
        self._write(MODE, RESET)
        self._write(ACCEPTANCE_MASK, *[0xFF] * 4)
        self._write(MODE, 0)

    def _ask(self, line):
        self.link.sendall(line.encode() + b"\n")
        verdict, *values = self.answers.readline().split()
        assert verdict == "OK", line
        return values

    def _write(self, first, *values):
        for register, value in enumerate(values, first):
            self._ask(f"writeb {IO_SPACE + PORT + register} {value}")

    def _read(self, first, count):
        return [int(self._ask(f"readb {IO_SPACE + PORT + register}")[0], 16)
                for register in range(first, first + count)]

    def send(self, msg, timeout=None):
        if msg.is_extended_id:
            header = [EXTENDED | msg.dlc, *(msg.arbitration_id << 3).to_bytes(4, "big")]
        else:
            header = [msg.dlc, *(msg.arbitration_id << 5).to_bytes(2, "big")]
        self._write(FRAME, *header, *msg.data)
        self._write(COMMAND, SEND)

    def _recv_internal(self, timeout):
        if not self._read(STATUS, 1)[0] & HAS_FRAME:
            time.sleep(0.001)
            return None, False
        length, high, low = self._read(FRAME, 3)
        data = self._read(FRAME + 3, length)
        self._write(COMMAND, RELEASE)
        return can.Message(arbitration_id=high << 3 | low >> 5, data=data,
                           is_extended_id=False), False
