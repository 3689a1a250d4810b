"""A small CANopen master on python-can, for the demo and the tests."""

import struct
import time
from collections.abc import Sequence
from typing import Self

from can.interfaces.slcan import slcanBus
from can.message import Message
from simulator import PATIENCE_S

NMT, SYNC, EMCY, SDO_REPLY, SDO_REQUEST, ERROR_CONTROL = 0x000, 0x080, 0x080, 0x580, 0x600, 0x700
START, STOP, PRE_OPERATIONAL, RESET_NODE, RESET_COMMUNICATION = 0x01, 0x02, 0x80, 0x81, 0x82
TPDOS = [0x180, 0x280, 0x380, 0x480, 0x1C0, 0x2C0, 0x3C0, 0x4C0]
RPDOS = [base + 0x80 for base in TPDOS]


class Abort(Exception):
    """Its text is the abort code, as eight hex digits."""


class Master:
    """Talks to one node at a simulator's endpoint. PDOs count from 1, and have the UFO11A's ids."""

    def __init__(self, endpoint: str, node_id: int = 63) -> None:
        channel = endpoint.replace("tcp://", "socket://").removeprefix("pty://")
        self.bus = slcanBus(channel, bitrate=500000, sleep_after_open=0)
        self.node_id = node_id
        self.unread: list[Message] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.bus.shutdown()

    def send(self, can_id: int, data: bytes = b"") -> None:
        self.bus.send(Message(arbitration_id=can_id, data=data, is_extended_id=False))

    def receive(self, base: int) -> bytes:
        """Returns the oldest unread frame with this id plus the node's."""
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            for position, message in enumerate(self.unread):
                if message.arbitration_id == base + self.node_id:
                    return bytes(self.unread.pop(position).data)
            if (arrived := self.bus.recv(1)) is not None:
                self.unread.append(arrived)
        raise TimeoutError(f"waited {PATIENCE_S} s for a frame {base + self.node_id:03X}")

    def request(self, base: int) -> bytes:
        """Sends a remote frame, and returns its answer."""
        self.bus.send(Message(arbitration_id=base + self.node_id, is_remote_frame=True,
                              is_extended_id=False))
        return self.receive(base)

    def nmt(self, command: int) -> None:
        self.send(NMT, bytes([command, self.node_id]))

    def _sdo(self, request: bytes) -> bytes:
        self.send(SDO_REQUEST + self.node_id, request.ljust(8, b"\0"))
        reply = self.receive(SDO_REPLY)
        if reply[0] == 0x80:
            raise Abort(reply[:3:-1].hex().upper())
        return reply

    def upload(self, index: int, subindex: int = 0) -> bytes:
        reply = self._sdo(struct.pack("<BHB", 0x40, index, subindex))
        if reply[0] & 0x02:
            return reply[4:8 - (reply[0] >> 2 & 3)]
        data, toggle = b"", 0
        while True:
            reply = self._sdo(bytes([0x60 | toggle]))
            data += reply[1:8 - (reply[0] >> 1 & 7)]
            toggle ^= 0x10
            if reply[0] & 0x01:
                return data

    def read(self, index: int, subindex: int = 0) -> int:
        return int.from_bytes(self.upload(index, subindex), "little")

    def write(self, index: int, subindex: int, value: int, size: int = 4) -> None:
        self._sdo(struct.pack("<BHBI", 0x23 | (4 - size) << 2, index, subindex, value))

    def cycle(self, pdo: int, outputs: Sequence[int] = ()) -> list[int]:
        """Sends an RPDO, if there are outputs, and a SYNC. Returns that TPDO's words."""
        self.unread = [old for old in self.unread if old.arbitration_id - self.node_id not in TPDOS]
        if outputs:
            self.send(RPDOS[pdo - 1] + self.node_id, struct.pack(f"<{len(outputs)}H", *outputs))
        self.send(SYNC)
        data = self.receive(TPDOS[pdo - 1])
        self.read(0x1000)  # Its reply comes after the other TPDOs, so none is left on the way.
        return list(struct.unpack(f"<{len(data) // 2}H", data))
