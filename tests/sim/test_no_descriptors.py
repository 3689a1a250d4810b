"""The simulator's listeners, while the process has no descriptor left for a client."""

import os
import re
import resource
import socket
from pathlib import Path

import pytest
from simulator import PATIENCE_S, wait_until

QUESTIONS = {
    "bus": (bytes.fromhex("0002 0000 0006 FF 03 0004 0001"), bytes.fromhex("0002 0000 0005")),
    "web": (b"GET / HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n", b"HTTP/1"),
}


@pytest.mark.parametrize("listener", QUESTIONS)
def test_it_sleeps_and_then_serves_the_client_that_waited(start, listener):
    drive = start("dfe11b", "--web", "0")
    web_port = int(drive.read_line().rstrip("/").rpartition(":")[2])
    pid = drive.process.pid

    def sleeps():
        status = Path(f"/proc/{pid}/status").read_text()
        return int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", status, re.M)[1])

    taken = {int(name) for name in os.listdir(f"/proc/{pid}/fd")}
    first_free = min(set(range(len(taken) + 1)) - taken)
    usual = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (first_free, usual[1]))
    port = web_port if listener == "web" else drive.port
    question, answer = QUESTIONS[listener]
    with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as link:
        try:
            link.sendall(question)
            before = sleeps()
            wait_until(lambda: sleeps() > before + 10, "the process to sleep")
        finally:
            resource.prlimit(pid, resource.RLIMIT_NOFILE, usual)
        assert link.recv(len(answer), socket.MSG_WAITALL) == answer
