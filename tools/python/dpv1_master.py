"""DP-V1's records on top of dp_master, for the demo and the tests."""

from dp_master import DL, MS1, RESOURCE_MANAGER, SC, Master
from simulator import wait_until

READ, WRITE, DS47 = 0x5E, 0x5F, 47
INITIATE_FOR_60_S = bytes.fromhex("57 000000 1770 0100 0000 0000 00 02 00 02 0000 0000")


class RecordError(Exception):
    """A negative reply. Its text is error code 1, in hex."""


class Connection:
    """The class 1 connection; or, with `class_2`, a new one from the resource manager."""

    def __init__(self, master: Master, class_2: bool = False) -> None:
        self.master, self.sap = master, MS1
        if class_2:
            reply = master.request(RESOURCE_MANAGER, INITIATE_FOR_60_S)
            if reply.control != DL:
                raise ConnectionError("no class 2 connection is free")
            self.sap = reply.data[1]
            self._collect()

    def _collect(self) -> bytes:
        pdu = wait_until(lambda: self.master.request(self.sap).data, "a DP-V1 reply")
        if pdu[0] & 0x80:
            raise RecordError(f"{pdu[2]:02X}")
        return pdu[4:]

    def _send(self, pdu: bytes) -> None:
        if (control := self.master.request(self.sap, pdu).control) != SC:
            raise ConnectionError(f"SAP {self.sap} answered with {control:02X}")

    def write(self, index: int, data: bytes) -> None:
        self._send(bytes([WRITE, 0, index, len(data)]) + data)
        self._collect()

    def read(self, index: int) -> bytes:
        self._send(bytes([READ, 0, index, 240]))
        return self._collect()

    def parameters(self, request: str) -> bytes:
        """Runs a DS47 request, given in hex, on a drive that answers at once."""
        self.write(DS47, bytes.fromhex(request))
        return self.read(DS47)

    def abort(self) -> None:
        self._send(bytes.fromhex("58 00 20"))
