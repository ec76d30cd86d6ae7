"""Thousands of random commands, faults and stalls, on quick and slow lines, judged by the board.

Commands from other threads are modelled as requests that reach the driver some time after they were
asked for. test_stops.py has the same test with real threads.
"""

import contextlib

import numpy as np
import pytest

from capax_driver.control.driver import State
from capax_driver.errors import MoveError
from support.ordeal import ODDS, Ordeal

COMMANDS = 500


@pytest.mark.parametrize(
    ("controller", "baud", "robot", "lag"),
    [
        ("ssc32", 9600, "capax_5r", 0),
        ("ssc32", 115200, "scara_prr", 0),
        ("maestro", 115200, "capax_4r", 0),
        ("arduino", 115200, "cylindrical_rpp", 0),
        ("torobot", 9600, "fanuc_lr_mate_200i", 0),
        pytest.param("ssc32", 115200, "capax_5r", 0.1, marks=pytest.mark.slow),
        pytest.param("maestro", 115200, "ur5", 0.1, marks=pytest.mark.slow),
        pytest.param("arduino", 115200, "capax_4r", 0.1, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
def test_no_pulse_leaves_its_range_outruns_its_joint_or_follows_a_stop(
    controller, baud, robot, lag, seed
):
    ordeal = Ordeal(controller, baud, robot, seed, lag)
    odds = np.array(list(ODDS.values())) / sum(ODDS.values())
    for command in ordeal.random.choice(list(ODDS), COMMANDS, p=odds):
        with contextlib.suppress(MoveError):
            ordeal.do(command)
        ordeal.run(ordeal.random.exponential(0.1 if ordeal.driver.state is State.ENABLED else 0.4))
    ordeal.port.repair()
    ordeal.wait(lambda: all(reply.done() for reply in ordeal.replies))
    assert ordeal.counts["pulses"] > 1000
    assert ordeal.counts["faults"] >= 3
    assert ordeal.counts["overtaken"] >= 1
