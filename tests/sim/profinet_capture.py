"""Wraps records in PROFINET's read responses, where Wireshark knows PROFIdrive's DS47."""

import struct
from uuid import UUID

RAW_IP, UDP, RPC_PORT = 101, 17, 34964
DEVICE_INTERFACE = UUID("dea00001-6c97-11d1-8271-00a02442df7d")
RPC_RESPONSE, READ, READ_RESPONSE_BLOCK = 2, 2, 0x8009
PROFIDRIVE_API, PARAMETER_ACCESS = 0x3A00, 0xB02E


def read_response(number, record):
    block = struct.pack(">HHBBH16xIHH2xHI24x", READ_RESPONSE_BLOCK, 60, 1, 0, number,
                        PROFIDRIVE_API, 1, 1, PARAMETER_ACCESS, len(record)) + record
    body = struct.pack(">5I", 0, len(block), len(block), 0, len(block)) + block
    rpc = struct.pack(">BB6x16x16s16sIIIHHHH4x", 4, RPC_RESPONSE, DEVICE_INTERFACE.bytes,
                      UUID(int=1).bytes, 0, 1, number, READ, 0xFFFF, 0xFFFF, len(body)) + body
    udp = struct.pack(">4H", RPC_PORT, RPC_PORT, 8 + len(rpc), 0) + rpc
    return struct.pack(">BxH4xBB2x4B4B", 0x45, 20 + len(udp), 64, UDP,
                       127, 0, 0, 2, 127, 0, 0, 1) + udp


def write_capture(path, records):
    packets = [read_response(number, record) for number, record in enumerate(records)]
    path.write_bytes(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, RAW_IP) + b"".join(
        struct.pack("<8xII", len(packet), len(packet)) + packet for packet in packets))
