"""A mock board on a terminal, and an arm on it, for the tests that run in real time."""

import pytest

from capax_driver import Arm
from capax_driver.mock import MockServer, mock_board
from capax_driver.runner import Runner
from support.bench import REST_PULSES, brisk, load


@pytest.fixture
def server():
    """A mock that is left holding at rest, so that nothing has to wake."""
    board = mock_board("ssc32", 115200)
    board.receive(b"".join(b"#%dP%d" % each for each in REST_PULSES.items()) + b"\r", 0)
    with MockServer(board) as server:
        yield server


@pytest.fixture
def arm(server):
    arm = Arm.connect(brisk("capax_5r"), server.port, baud=115200, calibration="nominal")
    yield arm
    arm.close(park=False)


@pytest.fixture
def runner():
    runner = Runner(load("capax_5r"), "mock", baud=115200)
    runner.post(runner.driver.enable, runner.draw_ticket()).result(30)
    yield runner
    runner.close()
