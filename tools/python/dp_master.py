"""A small PROFIBUS DP master for the demo and the tests. It shares no code with the library."""

import os
import select
import socket
import struct
import tty
from collections.abc import Sequence
from typing import NamedTuple

from simulator import PATIENCE_S

SD1, SD2, SC, END = 0x10, 0x68, 0xE5, 0x16
HAS_SAP, BROADCAST = 0x80, 127
FDL_STATUS, SDN, FIRST_SRD, LATER_SRD, FCB = 0x49, 0x46, 0x6D, 0x5D, 0x20
OK, RR, RS, DL, DH = 0x00, 0x02, 0x03, 0x08, 0x0A
RESOURCE_MANAGER, MS2_MASTER, MS1, MASTER_SAP = 49, 50, 51, 62
RD_INP, RD_OUTP, GLOBAL_CONTROL, GET_CFG, SLAVE_DIAG, SET_PRM, CHK_CFG = range(56, 63)
LOCK_SYNC_FREEZE, WD_ON, CLEAR = 0xB0, 0x08, 0x02
SLOT_S = 3


class Reply(NamedTuple):
    control: int  # or SC
    data: bytes


def frame(destination: int, source: int, control: int, saps: Sequence[int] = (),
          data: bytes = b"") -> bytes:
    """Returns an SD1 or SD2. The SAPs are none or both."""
    mark = HAS_SAP if saps else 0
    body = bytes([destination | mark, source | mark, control, *saps]) + data
    header = [SD2, len(body), len(body), SD2] if saps or data else [SD1]
    return bytes([*header, *body, sum(body) % 256, END])


def open_endpoint(endpoint: str) -> int:
    """Returns a descriptor for a simulator's tcp://HOST:PORT or pty://LINK."""
    scheme, _, place = endpoint.partition("://")
    if scheme == "pty":
        descriptor = os.open(place, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(descriptor)
        return descriptor
    host, _, port = place.rpartition(":")
    link = socket.create_connection((host, int(port)))
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return link.detach()


class Master:
    """Talks to one slave, through an endpoint or a descriptor that it then owns."""

    def __init__(self, link: str | int, station: int, address: int = 2) -> None:
        self.descriptor = open_endpoint(link) if isinstance(link, str) else link
        self.station, self.address = station, address
        self._control = 0
        self._saps: list[int] = []
        self._request = b""

    def __enter__(self) -> "Master":
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self.descriptor)

    def write(self, data: bytes) -> None:
        os.write(self.descriptor, data)

    def has_input(self, wait_s: float) -> bool:
        return bool(select.select([self.descriptor], [], [], wait_s)[0])

    def read(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            if not self.has_input(PATIENCE_S):
                raise TimeoutError(f"station {self.station} does not answer")
            if not (part := os.read(self.descriptor, count - len(data))):
                raise EOFError(f"the link to station {self.station} has closed")
            data += part
        return data

    def _read_reply(self, saps: Sequence[int]) -> Reply:
        raw = self.read(1)
        if raw[0] == SC:
            return Reply(SC, b"")
        raw += self.read(5)
        if raw[0] == SD1:
            reply, saps = Reply(raw[3], b""), []
        else:
            raw += self.read(raw[1])
            reply = Reply(raw[6], raw[7 + len(saps):-2])
        if raw != frame(self.address, self.station, reply.control, saps[::-1], reply.data):
            raise ValueError(f"a bad reply: {raw.hex(' ')}")
        return reply

    def status(self) -> Reply:
        self.write(frame(self.station, self.address, FDL_STATUS))
        return self._read_reply([])

    def request(self, sap: int | None, data: bytes = b"") -> Reply:
        """Sends an SRD with the next FCB. No SAP means Data_Exchange."""
        self._control = LATER_SRD | (~self._control & FCB) if self._control else FIRST_SRD
        if sap is None:
            self._saps = []
        else:
            own_sap = MS2_MASTER if sap <= RESOURCE_MANAGER else MS1 if sap == MS1 else MASTER_SAP
            self._saps = [sap, own_sap]
        self._request = frame(self.station, self.address, self._control, self._saps, data)
        return self.retry()

    def retry(self) -> Reply:
        """Repeats the last request with the same FCB."""
        self.write(self._request)
        if not self.has_input(SLOT_S):  # a slave drops a request that waited through a stall
            self.write(self._request)
        return self._read_reply(self._saps)

    def global_control(self, command: int, groups: int = 0) -> None:
        self.write(frame(BROADCAST, self.address, SDN, [GLOBAL_CONTROL, MASTER_SAP],
                         bytes([command, groups])))

    def diagnosis(self) -> bytes:
        return self.request(SLAVE_DIAG).data

    def set_up(self, ident: int, cfg: bytes, user_prm: bytes = b"", watchdog_ms: int = 0) -> bytes:
        """Sends Set_Prm and Chk_Cfg, and returns the diagnosis that holds the verdict."""
        factor = watchdog_ms // 2560 + 1
        flags = LOCK_SYNC_FREEZE | (WD_ON if watchdog_ms else 0)
        self.request(SET_PRM, struct.pack(">BBBBHB", flags, watchdog_ms // 10 // factor, factor, 0,
                                          ident, 0) + user_prm)
        self.request(CHK_CFG, cfg)
        return self.diagnosis()

    def exchange(self, outputs: Sequence[int]) -> list[int]:
        """Runs one cycle in words. The inputs are from before these outputs."""
        reply = self.request(None, struct.pack(f">{len(outputs)}H", *outputs))
        if reply.control not in (DL, DH):
            raise ConnectionError(f"Data_Exchange was answered with {reply.control:02X}")
        return list(struct.unpack(f">{len(reply.data) // 2}H", reply.data))
