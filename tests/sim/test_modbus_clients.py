"""Clients that misbehave, on real sockets."""

import contextlib
import select
import socket
import struct

import pytest
from libmodbus import Master
from simulator import PATIENCE_S, wait_until

STATUS = "0002 0000 0006 FF 03 0004 0001"
READY = "0002 0000 0005 FF 03 02 0206"
RUN = "0001 0000 000B FF 10 0004 0002 04 0006 05DC"
RUN_REPLY = "0001 0000 0006 FF 10 0004 0002"


class Client:
    def __init__(self, port):
        self.link = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
        self.link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, text):
        self.link.sendall(bytes.fromhex(text))

    def receive(self, count):
        data = bytearray()
        while len(data) < count and (part := self.link.recv(count - len(data))):
            data += part
        return data

    def exchange(self, request, reply):
        self.send(request)
        assert self.receive(len(bytes.fromhex(reply))) == bytes.fromhex(reply)

    def flood(self, request):
        """Sends requests, and reads nothing, until the server takes no more. Returns how many."""
        frame, sent = bytes.fromhex(request), 0
        self.link.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        while select.select([], [self.link], [], 0.5)[1]:
            sent += self.link.send((frame * 1000)[sent % len(frame):])
        return sent // len(frame)

    def is_closed(self):
        with contextlib.suppress(ConnectionResetError):
            return self.link.recv(1) == b""
        return True


@pytest.fixture
def drive(start):
    return start("dfe11b", "--set", "8606=0", "--set", "8470=0", "--set", "8476=0")


def expect_the_timeout_to_stop_the_motor(drive):
    wait_until(lambda: drive.get(8318) == 300000)
    drive.set(8606, 100)
    drive.wait_for_log("bus timeout, fault 28")
    with Master(drive.port) as observer:
        wait_until(lambda: observer.read(4, 2) == [0x1C26, 0])


def test_a_malformed_request_writes_nothing_and_the_next_one_works(drive):
    client = Client(drive.port)
    client.exchange("0001 0000 0009 FF 10 0004 0002 02 BEEF" + STATUS,
                    "0001 0000 0003 FF 90 03" + READY)
    client.exchange("0001 0000 0004 FF 18 0000" + STATUS, "0001 0000 0003 FF 98 01" + READY)
    assert drive.get(8455) == 0


def test_a_request_sent_byte_by_byte_gets_one_reply(drive):
    client = Client(drive.port)
    for byte in bytes.fromhex(STATUS):
        client.send(f"{byte:02X}")
        assert drive.get(8310) == 0x0206  # lets the server see each byte alone
    client.exchange(RUN, READY + RUN_REPLY)


def test_a_client_that_has_finished_sending_still_gets_every_reply(drive):
    client = Client(drive.port)
    client.send(STATUS * 500)
    client.link.shutdown(socket.SHUT_WR)
    assert client.receive(10000) == bytes.fromhex(READY) * 500


def test_a_stream_that_is_not_modbus_is_closed_and_explained(drive):
    client = Client(drive.port)
    client.send(b"GET / HTTP/1.0\r\n\r\n".hex())
    assert client.is_closed()
    drive.wait_for_log("expected a Modbus/TCP header")
    Client(drive.port).exchange(STATUS, READY)


def test_a_master_that_stalls_halfway_delays_nobody_and_loses_the_motor(drive):
    client = Client(drive.port)
    client.exchange(RUN + "0003 0000 000B FF 10 00", RUN_REPLY)
    expect_the_timeout_to_stop_the_motor(drive)


def test_a_master_that_never_reads_delays_nobody_and_loses_no_reply(drive):
    client = Client(drive.port)
    client.exchange(RUN, RUN_REPLY)
    count = client.flood("0007 0000 0005 FF 2B 0E 02 00")
    expect_the_timeout_to_stop_the_motor(drive)
    first = client.receive(90)
    assert first.startswith(bytes.fromhex("0007 0000 0054 FF 2B")) and first.endswith(b"\x05\x01B")
    assert client.receive(90 * (count - 1)) == first * (count - 1)


def test_a_ninth_client_is_closed_and_explained(drive):
    clients = [Client(drive.port) for _ in range(8)]
    for client in clients:
        client.exchange(STATUS, READY)
    assert Client(drive.port).is_closed()
    drive.wait_for_log("refused a connection")
    for client in clients:
        client.exchange(STATUS, READY)


@pytest.mark.parametrize("resets", [False, True])
def test_the_slots_of_clients_that_vanish_come_back(drive, resets):
    for _ in range(50):
        client = Client(drive.port)
        client.exchange(RUN + "0002 00", RUN_REPLY)
        client.link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", resets, 0))
        client.link.close()
    assert drive.log() == ""
