"""Waiting for something that another thread or process brings about."""

import time


def eventually(condition, timeout=30.0):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still not so after {timeout:g} s"
        time.sleep(0.005)
    return result
