"""Holds the simulator up, as a debugger or the scheduler might."""

import contextlib
import os
import signal
import time


@contextlib.contextmanager
def stalled(drive, time_s):
    """What the block sends then waits for this long."""
    drive.process.send_signal(signal.SIGSTOP)
    try:
        os.waitid(os.P_PID, drive.process.pid, os.WSTOPPED)
        yield
        time.sleep(time_s)
    finally:
        drive.process.send_signal(signal.SIGCONT)
