"""A full disk, files that are too large, and SIGKILL in the middle of a write."""

import contextlib
import os
import random
import resource
import signal
import socket
import struct
import subprocess

import can_master
import libmodbus
import pytest
from simulator import PATIENCE_S, Simulator, wait_until

RUN, RUNNING = [0x0006, 1500, 0], [0x0407, 1500]
RAMPS = (8470, 8471)
MIB = 1 << 20


@pytest.fixture
def state(tmp_path):
    return tmp_path / "drive.state"


def limit_files(drive, size=resource.RLIM_INFINITY):
    resource.prlimit(drive.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def write_request(value):
    """Function 23 on the parameter channel. The two ramps take turns."""
    return (bytes.fromhex("0001 0000 0013 FF 17 0200 0004 0200 0004 08 3200")
            + struct.pack(">HI", RAMPS[value % 2], value))


def kill_while_writing(drive, values, replies_before):
    """Sends all writes at once, so that the simulator is in one of them. Returns the confirmed."""
    with socket.create_connection(("127.0.0.1", drive.port), PATIENCE_S) as link:
        link.sendall(b"".join(map(write_request, values)))
        replies, confirmed = link.makefile("rb"), []
        with contextlib.suppress(ConnectionResetError):
            while len(reply := replies.read(17)) == 17:
                assert reply[7:] == b"\x17\x08" + write_request(values[len(confirmed)])[-8:]
                confirmed.append(values[len(confirmed)])
                if len(confirmed) == replies_before:
                    drive.stop(signal.SIGKILL)
    return confirmed


def test_every_confirmed_write_survives_sigkill(state):
    # The comments make each write long enough to be hit.
    comments = "# a remark that must survive too\n" * 500
    state.write_text("format = 1\n8470 = 0\n8471 = 0\n" + comments)
    dice, confirmed = random.Random(1), [0, 0]
    for first in range(1000, 21000, 1000):
        drive = Simulator("dfe11b", "--state", state)
        try:
            for index, value in zip(RAMPS, confirmed):
                assert value <= drive.get(index) < first
            assert state.read_text().endswith(comments)
            assert list(state.parent.iterdir()) == [state]
            for value in kill_while_writing(drive, range(first, first + 500), dice.randint(2, 6)):
                confirmed[value % 2] = value
        finally:
            drive.stop(signal.SIGKILL)
        assert min(confirmed) >= first


def test_a_full_disk_fails_only_the_writes_and_they_work_again_with_room(start, state):
    gateway = start("ufo11a", "--state", state, "--set=8470.1=0")
    gateway.set("8471.1", 5)
    content = state.read_text()
    with can_master.Master(gateway.endpoint) as master:
        master.nmt(can_master.START)
        wait_until(lambda: master.cycle(1, RUN)[:2] == RUNNING)
        limit_files(gateway, len(content) - 1)
        assert gateway.ask("set 8471.1 6").startswith("error: ")
        with pytest.raises(can_master.Abort):
            master.write(8471, 1, 7)
        assert (master.read(8471, 1), state.read_text()) == (5, content)
        assert master.cycle(1, RUN)[:2] == RUNNING
        limit_files(gateway)
        master.write(8471, 1, 8)
    assert state.read_text() == content.replace("8471.1 = 5", "8471.1 = 8")


def test_a_full_disk_at_the_first_start_is_named_and_the_next_start_works(start, state):
    done = subprocess.run([os.environ["MOVIFB_SIM"], "dfe11b", "--listen", "0", "--state", state],
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5, 5)),
                          capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 1 and f"cannot write the state file {state}" in done.stderr
    assert start("dfe11b", "--state", state).get(8470) == 2000


def test_a_capture_that_fills_the_disk_ends_and_the_bus_goes_on(tmp_path):
    drive = Simulator("dfe11b", "--pcap", tmp_path / "bus.pcap")
    try:
        limit_files(drive, 1000)
        with libmodbus.Master(drive.port) as master:
            assert [master.read(4, 1) for _ in range(20)] == [[0x0206]] * 20
        limit_files(drive)
    finally:
        assert drive.stop() == 1
    assert drive.log().count("cannot write the capture") == 1


def test_a_state_file_holds_1_mib_and_no_more(start, run, state):
    content = "format = 1\n8470 = 5\n".ljust(MIB - 1, "#") + "\n"
    state.write_text(content + "\n")
    done = run("dfe11b", "--listen", 0, "--state", state)
    assert done.returncode == 1 and "larger than 1 MiB" in done.stderr
    state.write_text(content)
    drive = start("dfe11b", "--state", state)
    drive.set(8470, 6)
    assert drive.ask("set 8470 10").startswith("error: ")
    assert "larger than 1 MiB" in drive.log()
    assert (drive.get(8470), state.read_text()) == (6, content.replace("= 5", "= 6"))
