"""Fixtures for every bus. The Simulator class is in tools/python/simulator.py."""

import contextlib
import os
import subprocess

import pytest
from _pytest.runner import runtestprotocol
from simulator import PATIENCE_S, Simulator

ATTEMPTS = 4


def pytest_runtest_protocol(item, nextitem):
    """On RTU and PROFIBUS, a request that has waited for 250 ms rightly gets no reply. So a test
    that fails runs again if, and only if, one of its simulators has logged that."""
    item.ihook.pytest_runtest_logstart(nodeid=item.nodeid, location=item.location)
    for _ in range(ATTEMPTS):
        before = Simulator.held_up
        reports = runtestprotocol(item, log=False, nextitem=nextitem)
        if Simulator.held_up == before or not any(report.failed for report in reports):
            break
    for report in reports:
        item.ihook.pytest_runtest_logreport(report=report)
    item.ihook.pytest_runtest_logfinish(nodeid=item.nodeid, location=item.location)
    return True


@pytest.fixture
def start():
    """start(DEVICE, *options) returns a running Simulator, which must exit with 0 at the end."""
    with contextlib.ExitStack() as running:
        yield lambda *arguments: running.enter_context(Simulator(*arguments))


@pytest.fixture
def run():
    """run(*arguments) runs a simulator that ends by itself, and returns the CompletedProcess."""
    def run_to_end(*arguments):
        return subprocess.run([os.environ["MOVIFB_SIM"], *map(str, arguments)], text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE_S)
    return run_to_end


@pytest.fixture
def tshark():
    """tshark(FILE, FILTER, *fields, options=()) returns the fields of each packet that matches."""
    def decode(capture, display_filter, *fields, options=()):
        command = ["tshark", "-n", "-r", capture, *options, "-Y", display_filter, "-T", "fields"]
        for field in fields or ["frame.number"]:
            command += ["-e", field]
        lines = subprocess.check_output(command, text=True).splitlines()
        return [line.split("\t") for line in lines]
    return decode
