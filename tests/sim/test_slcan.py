"""The adapter that the simulator plays, line by line."""

import socket

import pytest
from simulator import PATIENCE_S

BOOT_UP = "t73F100\r"
REQUEST, REPLY = "t63F84000100000000000\r", "t5BF8430010002D010000\r"


class Peer:
    def __init__(self, port):
        self.link = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
        self.reader = self.link.makefile("rb")

    def exchange(self, sent, expected):
        self.link.sendall(sent.encode("latin-1"))
        assert self.reader.read(len(expected)).decode() == expected, repr(sent)

    def close(self):
        self.reader.close()
        self.link.close()


@pytest.fixture
def port(start):
    return start("ufo11a").port


def test_frames_flow_only_while_it_is_open(port):
    peer = Peer(port)
    for sent, expected in [
        (REQUEST, "\a"), ("C\r", "\r"), ("S6\r", "\r"), ("s031C\r", "\r"), ("Z0\r", "\r"),
        ("\r", "\r"), ("V\r", "V0100\r"), ("N\r", "N0000\r"), ("F\r", "F00\r"),
        ("O\r", "\r" + BOOT_UP), ("O\r", "\r"), (REQUEST, "z\r" + REPLY),
        (REQUEST.lower() + "\n", "z\r" + REPLY), ("r73F1\r", "z\rt73F17F\r"),
        ("T0000063F84000100000000000\r", "z\r"), ("R0000073F1\r", "z\r"),
        ("C\r", "\r"), (REQUEST, "\a"), ("O\r", "\r"), (REQUEST, "z\r" + REPLY),
    ]:
        peer.exchange(sent, expected)


def test_a_bad_line_gets_a_bell_and_changes_nothing(port):
    peer = Peer(port)
    peer.exchange("O\r", "\r" + BOOT_UP)
    for line in ["X", "t", "t63", "t63F", "t8000", "t63G0", "t63F9" + "00" * 9, "t000201",
                 "t00020100F", "t0002010G", "r73F100", "T200000000", "S", "S66", "Z1", "C\0",
                 "\xff\xfe", "t" + "0" * 5000]:
        peer.exchange(line + "\r", "\a")
    peer.exchange("r73F1\r", "z\rt73F17F\r")


def test_lines_may_come_in_pieces_or_together(port):
    peer = Peer(port)
    peer.exchange("O\r" + REQUEST[:9], "\r" + BOOT_UP)
    peer.exchange(REQUEST[9:] + REQUEST * 200, ("z\r" + REPLY) * 201)


def test_peers_share_one_bus(port):
    first, listener = Peer(port), Peer(port)
    first.exchange("O\r", "\r" + BOOT_UP)
    listener.exchange("L\r" + REQUEST, "\r\a")
    first.exchange("R1FFFFFFF2\r" + REQUEST, "z\rz\r" + REPLY)
    listener.exchange("", "R1FFFFFFF2\r" + REQUEST + REPLY)


def test_a_new_peer_inherits_neither_half_a_line_nor_a_reboot(port):
    first = Peer(port)
    first.exchange("O\rt0002013F\rt63F8", "\r" + BOOT_UP + "z\r")
    first.close()
    Peer(port).exchange("O\rr73F1\r", "\rz\rt73F105\r")
