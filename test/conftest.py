"""Settings for the whole suite."""

import importlib.util
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "capax", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("capax")

os.environ.pop("CAPAX_LANG", None)
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"  # as Humble always does

# A shell's background job ignores Ctrl-C, and so would the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_runtest_setup(item):
    if item.get_closest_marker("ros") and not importlib.util.find_spec("rclpy"):
        pytest.skip("rclpy is not installed")
