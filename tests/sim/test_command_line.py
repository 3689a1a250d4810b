"""Options, exit codes and the console, which all devices share."""

import signal
import socket
from pathlib import Path

import pytest
from libmodbus import Master
from simulator import wait_until


@pytest.mark.parametrize("arguments, named", [
    ("", "name a device"),
    ("dfe12", "dfe12"),
    ("dfe11b extra", "extra"),
    ("dfe11b --colour", "--colour"),
    ("dfe11b -x", "-x"),
    ("dfe11b --listen", "--listen"),
    ("dfe11b --listen 65536", "65536"),
    ("dfe11b --listen 127.0.0.1:", "--listen"),
    ("dfe11b --address 3", "--address"),
    ("gsd dfe11b", "gsd"),
    ("dfe11b --listen 0 --set 8470", "8470"),
    ("dfe11b --listen 0 --set 8470=1.5", "whole number"),
    ("dfe11b --listen 0 --set 8470=2000001", "too large"),
    ("dfe11b --listen 0 --set 8300=1", "read-only"),
    ("dfe11b --listen 0 --set 1=1", "no such parameter"),
])
def test_bad_usage_exits_with_2_and_names_the_cause(run, arguments, named):
    done = run(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr


@pytest.mark.parametrize("option, text", [("--help", "dfe11b"), ("--version", "movifb-sim ")])
def test_help_and_version_go_to_standard_output(run, option, text):
    done = run(option)
    assert (done.returncode, done.stderr) == (0, "")
    assert text in done.stdout


def test_a_busy_port_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run("dfe11b", "--listen", port)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"127.0.0.1:{port}: Address already in use" in done.stderr


def test_an_unwritable_capture_is_named(run, tmp_path):
    done = run("dfe11b", "--listen", 0, "--pcap", tmp_path / "missing" / "a.pcap")
    assert (done.returncode, done.stdout) == (1, "")
    assert "missing/a.pcap: No such file" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_with_0_and_frees_its_port(start, number):
    drive = start("dfe11b")
    with Master(drive.port) as master:
        master.read(4, 1)
        assert drive.stop(number) == 0
    again = start("dfe11b", "--listen", f"127.0.0.1:{drive.port}")
    assert again.endpoint == f"tcp://127.0.0.1:{drive.port}"


def test_set_may_repeat_and_needs_no_inhibit(start):
    drive = start("dfe11b", "--set", "8470=1", "--set", "8461.0=0", "--set", "8470=0x10")
    assert (drive.get(8470), drive.get(8461)) == (16, 0)


def test_the_console_answers_every_line_and_a_bad_one_changes_nothing(start):
    drive = start("dfe11b")
    assert drive.ask("  SET\t8470  2500\r") == "ok"
    for line, cause in [
        ("spin", "unknown command"),
        ("get", "expected get INDEX[.SUB]"),
        ("get 1", "no such parameter"),
        ("get 8470.1", "no such subindex"),
        ("get 74006", "the index must be"),
        ("set 8470 1 2", "expected set"),
        ("set 8470 fast", "whole number"),
        ("set 8470 4294967297", "at most 32 bits"),
        ("set 8470 -1", "too small"),
        ("set 8470 2000001", "too large"),
        ("set 8300 1", "read-only"),
        ("set 8470 1\0", "zero byte"),
        ("set 8470 " + "0" * 1000, "longer than"),
        ("fault 0", "from 1 to 255"),
        ("offline 1", "only the gateway"),
    ]:
        answer = drive.ask(line)
        assert answer.startswith("error: ") and cause in answer, line
    assert (drive.get(8470), drive.get(8310)) == (2500, 0x0206)


def test_it_outlives_its_console_and_sleeps(start):
    drive = start("dfe11b")
    drive.process.stdin.write(b"get 8470\nget 8300")
    drive.process.stdin.close()
    assert (drive.read_line(), drive.read_line()) == ("2000", "831603151")
    with Master(drive.port) as master:
        assert master.read(4, 1) == [0x0206]
    stat = Path(f"/proc/{drive.process.pid}/stat")
    wait_until(lambda: stat.read_text().split()[2] == "S", "the process to sleep")
