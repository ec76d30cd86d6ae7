"""Waiting for something that another thread or process brings about."""

import signal
import subprocess
import time


def eventually(condition, timeout=30.0):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still not so after {timeout:g} s"
        time.sleep(0.005)
    return result


def interruptible(command, **options):
    """Start a process that hears Ctrl-C, which a background job's children would ignore."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return subprocess.Popen(command, **options)
