"""Runs movifb-sim, for the demos and the tests. $MOVIFB_SIM names the program."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

# Only a failure waits this long.
PATIENCE_S = 30

Value = TypeVar("Value")


def wait_until(condition: Callable[[], Value], what: str = "a condition") -> Value:
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {PATIENCE_S} s for {what}")
        time.sleep(0.01)
    return value


class Server:
    """A program that prints `ready ENDPOINT` once it is listening."""

    def __init__(self, command: Sequence[object]) -> None:
        self._log = tempfile.TemporaryFile("a+b")
        self.process = subprocess.Popen([str(word) for word in command], bufsize=0,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=self._log)
        try:
            line = self.read_line()
            if not line.startswith("ready "):
                raise RuntimeError(f"expected 'ready ENDPOINT', got {line!r}")
        except BaseException:
            self.stop(signal.SIGKILL)
            raise
        self.endpoint = line.removeprefix("ready ")

    @property
    def port(self) -> int:
        return int(self.endpoint.rpartition(":")[2])

    def read_line(self) -> str:
        """Returns the next line of its standard output."""
        assert self.process.stdout
        line = b""
        while not line.endswith(b"\n"):
            if not select.select([self.process.stdout], [], [], PATIENCE_S)[0]:
                raise TimeoutError(f"{self.process.args!r} does not answer:\n{self.log()}")
            if not (byte := self.process.stdout.read(1)):
                raise EOFError(f"{self.process.args!r} has ended:\n{self.log()}")
            line += byte
        return line.decode().removesuffix("\n")

    def log(self) -> str:
        """Returns all that it has written to standard error."""
        descriptor = self._log.fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    def wait_for_log(self, text: str) -> None:
        wait_until(lambda: text in self.log(), f"{text!r} on standard error")

    def stop(self, number: int = signal.SIGTERM) -> int:
        """Signals it unless it has ended, and returns its exit status."""
        self.process.send_signal(number)
        try:
            return self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()


class Simulator(Server):
    """A virtual drive and its console. Unless a transport is given, it takes a free TCP port."""

    held_up = 0  # how many have left a request unanswered since the machine stalled

    def __init__(self, device: str, *options: object) -> None:
        has_transport = {"--listen", "--pty", "--serial", "--can"} & set(map(str, options))
        transport = [] if has_transport else ["--listen", "0"]
        super().__init__([os.environ["MOVIFB_SIM"], device, *transport, *options])

    def __enter__(self) -> "Simulator":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        status = self.stop()
        Simulator.held_up += "was held up" in self.log()
        if status != 0 and error_type is None:
            raise RuntimeError(f"the simulator exited with {status}:\n{self.log()}")

    def ask(self, line: str) -> str:
        """Returns the console's answer."""
        assert self.process.stdin
        self.process.stdin.write(line.encode() + b"\n")
        return self.read_line()

    def get(self, key: object) -> int:
        return int(self.ask(f"get {key}"))

    def set(self, key: object, value: int) -> None:
        if (answer := self.ask(f"set {key} {value}")) != "ok":
            raise ValueError(f"set {key} {value}: {answer}")
