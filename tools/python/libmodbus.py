"""A Modbus/TCP master that is the system's libmodbus, called through ctypes."""

import ctypes
import socket
from collections.abc import Sequence

from simulator import PATIENCE_S

LIBRARY = ctypes.CDLL("libmodbus.so.5", use_errno=True)
LIBRARY.modbus_new_tcp.restype = ctypes.c_void_p
LIBRARY.modbus_strerror.restype = ctypes.c_char_p
UNIT = 0xFF


class ModbusError(Exception):
    """Carries libmodbus's own message, such as "Illegal data address"."""


def word_array(words: Sequence[int]) -> "ctypes.Array[ctypes.c_uint16]":
    return (ctypes.c_uint16 * len(words))(*words)


class Master:
    """One connection to a server on this machine."""

    def __init__(self, port: int) -> None:
        self._context = ctypes.c_void_p(LIBRARY.modbus_new_tcp(b"127.0.0.1", port))
        self._call("set_response_timeout", PATIENCE_S, 0)
        self._call("connect")

    def __enter__(self) -> "Master":
        return self

    def __exit__(self, *_: object) -> None:
        LIBRARY.modbus_close(self._context)
        LIBRARY.modbus_free(self._context)

    def _call(self, name: str, *arguments: object) -> int:
        result: int = getattr(LIBRARY, f"modbus_{name}")(self._context, *arguments)
        if result < 0:
            raise ModbusError(LIBRARY.modbus_strerror(ctypes.get_errno()).decode())
        return result

    def read(self, address: int, count: int) -> list[int]:
        words = word_array([0] * count)
        self._call("read_registers", address, count, words)
        return list(words)

    def write(self, address: int, words: Sequence[int]) -> None:
        self._call("write_registers", address, len(words), word_array(words))

    def exchange(self, address: int, words: Sequence[int]) -> list[int]:
        """Function 23, with the same registers both ways."""
        count = len(words)
        answer = word_array([0] * count)
        self._call("write_and_read_registers", address, count, word_array(words), address, count,
                   answer)
        return list(answer)

    def identify(self) -> list[str]:
        """Function 43/14. libmodbus can send it, but cannot tell where its reply ends."""
        request = bytes([UNIT, 43, 14, 2, 0])
        self._call("send_raw_request", request, len(request))
        with socket.fromfd(self._call("get_socket"), socket.AF_INET, socket.SOCK_STREAM) as link:
            link.settimeout(PATIENCE_S)
            with link.makefile("rb") as stream:
                pdu = stream.read(int.from_bytes(stream.read(7)[4:6], "big") - 1)
        if pdu[0] != 43:
            raise ModbusError(f"exception {pdu[1]}")
        texts, objects = [], pdu[7:]
        while objects:
            end = 2 + objects[1]
            texts.append(objects[2:end].decode())
            objects = objects[end:]
        return texts
