"""The demo as MuJoCo sees it, from nothing but the positions of the mock's servos over time."""

import math

import numpy as np
import pytest

from capax_kinematics import CapaxError, Robot, Scene
from capax_tools.cli.demo import _verdict
from capax_tools.demo_scene import DEMO_SCENE
from support.polling import eventually
from support.witness import Witness

pytest.importorskip("rclpy")
pytest.importorskip("mujoco")

from capax_tools.ros.demo import WAYPOINTS, running_demo
from support.physics import Desk

pytestmark = [pytest.mark.ros, pytest.mark.slow]

ROBOT, SCENE = Robot.load("capax_5r"), Scene.load(DEMO_SCENE)
PICKED, PLACED = (0.105, 0.105, 0.01), (-0.105, 0.105, 0.01)


def recorded(unknown=()):
    """Run the demo and park. Return its arrivals, and the times and values of the woken servos."""
    rows = []
    with running_demo() as demo:
        demo.enable()
        for name in unknown:
            demo.change("remove_obstacle", name)
        board, advance = demo.mock.board, demo.mock.board.advance
        eventually(lambda: board.positions == demo.mock.pulses())

        def advance_and_note(now):
            advance(now)
            rows.append([now, *(board.positions[channel] for channel in range(6))])

        board.advance = advance_and_note
        arrivals = [demo.visit(waypoint) for waypoint in WAYPOINTS]
    rows = np.array(rows)
    return arrivals, rows[:, 0], (rows[:, 1:] - 500) / 2000 * [*[math.pi] * 5, 0.04]


@pytest.fixture(scope="module")
def run():
    return recorded()


def tilt(pose):
    """Return the degrees between a thing's own z and the vertical."""
    return math.degrees(2 * math.asin(min(math.hypot(*pose[4:6]), 1)))


def test_the_fingers_carry_the_block_to_its_place_and_nothing_else_is_touched(run):
    film = Desk(ROBOT, SCENE).play(*run[1:])
    block = film.poses["block"]
    assert block[0, :3] == pytest.approx(PICKED, abs=1e-4)
    assert block[abs(block[:, 0]) < 0.09, 2].min() > 0.025  # carried, and not dragged
    assert math.dist(block[-1, :3], PLACED) < 0.003
    assert tilt(block[-1]) < 1
    for name in ("post", "book"):
        assert abs(film.poses[name][:, :3] - SCENE.obstacle(name).shape.pose[:3, 3]).max() < 1e-4
        assert tilt(film.poses[name][-1]) < 0.1
    resting = [{"world", name} for name in ("block", "post", "book")]
    gripping = [{"block", finger} for finger in ("left_finger", "right_finger")]
    assert film.touches == set(map(frozenset, resting + gripping))


def test_without_friction_the_block_is_not_lifted(run):
    film = Desk(ROBOT, SCENE, friction=1e-3).play(*run[1:])
    assert film.poses["block"][:, 2].max() < 0.012


def test_the_printed_clearance_is_coals(run):
    arrivals, _, values = run
    post = {"name": "post", "cylinder": {"radius": 0.015, "length": 0.1}, "xyz": [0, 0.18, 0.05]}
    witness = Witness(ROBOT, [post], floor=None)
    retreated = np.flatnonzero(values[:, 0] > values[:, 0].max() - 1e-3)[-1]  # parking follows
    least = min(witness.least([row[:-1]], row[-1]) for row in values[:retreated])
    assert min(each.clearance.distance for each in arrivals) == pytest.approx(least, abs=5e-4)


def test_a_post_that_the_driver_does_not_know_of_is_knocked_over():
    arrivals, *motion = recorded(unknown=["post"])
    film = Desk(ROBOT, SCENE).play(*motion)
    assert tilt(film.poses["post"][-1]) > 45
    with pytest.raises(CapaxError, match=r"The pulses took link_5 [\d.]+ mm into the post"):
        _verdict(arrivals)
