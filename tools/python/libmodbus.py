"""Modbus masters that are the system's libmodbus, called through ctypes."""

import ctypes
import socket
from collections.abc import Sequence
from typing import TypeVar

from simulator import PATIENCE_S

LIBRARY = ctypes.CDLL("libmodbus.so.5", use_errno=True)
LIBRARY.modbus_new_tcp.restype = ctypes.c_void_p
LIBRARY.modbus_new_rtu.restype = ctypes.c_void_p
LIBRARY.modbus_strerror.restype = ctypes.c_char_p
UNIT = 0xFF

Self = TypeVar("Self")


class ModbusError(Exception):
    """Carries libmodbus's own message, such as "Illegal data address"."""


def word_array(words: Sequence[int]) -> "ctypes.Array[ctypes.c_uint16]":
    return (ctypes.c_uint16 * len(words))(*words)


class Context:
    """The functions that libmodbus has on every transport."""

    def __init__(self, context: int) -> None:
        self._context = ctypes.c_void_p(context)
        self._call("set_response_timeout", PATIENCE_S, 0)

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        LIBRARY.modbus_close(self._context)
        LIBRARY.modbus_free(self._context)

    def _call(self, name: str, *arguments: object) -> int:
        result: int = getattr(LIBRARY, f"modbus_{name}")(self._context, *arguments)
        if result < 0:
            raise ModbusError(LIBRARY.modbus_strerror(ctypes.get_errno()).decode())
        return result

    def _read_words(self, name: str, address: int, count: int) -> list[int]:
        words = word_array([0] * count)
        self._call(name, address, count, words)
        return list(words)

    def _read_bits(self, name: str, address: int, count: int) -> list[int]:
        bits = (ctypes.c_uint8 * count)()
        self._call(name, address, count, bits)
        return list(bits)

    def read(self, address: int, count: int) -> list[int]:
        return self._read_words("read_registers", address, count)

    def read_input_registers(self, address: int, count: int) -> list[int]:
        return self._read_words("read_input_registers", address, count)

    def read_coils(self, address: int, count: int) -> list[int]:
        return self._read_bits("read_bits", address, count)

    def read_discrete_inputs(self, address: int, count: int) -> list[int]:
        return self._read_bits("read_input_bits", address, count)

    def write_coil(self, address: int, is_on: bool) -> None:
        self._call("write_bit", address, is_on)

    def write_coils(self, address: int, bits: Sequence[int]) -> None:
        self._call("write_bits", address, len(bits), bytes(bits))

    def write_one(self, address: int, word: int) -> None:
        self._call("write_register", address, word)

    def mask_write(self, address: int, and_mask: int, or_mask: int) -> None:
        self._call("mask_write_register", address, and_mask, or_mask)

    def report_id(self) -> bytes:
        """Function 17: the id, the run indicator and the text."""
        answer = ctypes.create_string_buffer(256)
        length = self._call("report_slave_id", len(answer), answer)
        return answer.raw[:length]

    def write(self, address: int, words: Sequence[int]) -> None:
        self._call("write_registers", address, len(words), word_array(words))

    def exchange(self, address: int, words: Sequence[int]) -> list[int]:
        """Function 23, with the same registers both ways."""
        count = len(words)
        answer = word_array([0] * count)
        self._call("write_and_read_registers", address, count, word_array(words), address, count,
                   answer)
        return list(answer)


class RtuMaster(Context):
    """RTU on the simulator's endpoint: a pty, or a TCP socket in the serial port's place."""

    def __init__(self, endpoint: str, address: int) -> None:
        scheme, _, place = endpoint.partition("://")
        super().__init__(LIBRARY.modbus_new_rtu(place.encode(), 19200, ord("E"), 8, 1))
        self._call("set_slave", address)
        if scheme == "tcp":
            link = socket.create_connection(("127.0.0.1", int(place.rpartition(":")[2])))
            self._call("set_socket", link.detach())
        else:
            self._call("connect")


class Master(Context):
    """One Modbus/TCP connection to a server on this machine."""

    def __init__(self, port: int) -> None:
        super().__init__(LIBRARY.modbus_new_tcp(b"127.0.0.1", port))
        self._call("connect")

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
