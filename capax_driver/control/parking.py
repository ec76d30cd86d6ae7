"""The way back to the rest pose."""

import math
from collections.abc import Callable
from concurrent.futures import Future
from itertools import pairwise

import numpy as np

from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import Goal, Point, points_of
from capax_driver.control.mover import Mover, Reply
from capax_driver.errors import MoveError
from capax_kinematics.arrays import Array
from capax_kinematics.planning import plan_joints
from capax_kinematics.planning.floor import heights, keeps_above

_WAYPOINTS = 600  # to try; the serial thread waits for the search
_NEIGHBOURS = 3


class Parking:
    """Takes a still arm to rest, and gives its servos time to get there."""

    def __init__(self, envelope: Envelope, settling_time: float) -> None:
        self._envelope = envelope
        self._settling_time = settling_time
        self._arrival: Reply | None = None
        self._settled_at = math.inf

    def step(self, mover: Mover, now: float) -> bool:
        """Tell whether the servos may be released. Raise a `MoveError` if there is no way."""
        if not self._arrival:
            self._arrival = Future()
            mover.follow(self._arrival, parking_goal(self._envelope, mover.position))
        elif self._arrival.done():
            self._settled_at = min(self._settled_at, now + self._settling_time)
        return now >= self._settled_at


def parking_goal(envelope: Envelope, position: Array) -> Goal:
    """Go straight to rest or, if that would cross the floor, by a short way round."""
    robot = envelope.robot
    points = [Point(0.0, position.tolist(), [0.0] * len(position))]
    for start, end in pairwise(_route(envelope, position)):
        leg, began = points_of(plan_joints(robot, start, end)), points[-1].time
        points += [point._replace(time=began + point.time) for point in leg[1:]]
    return Goal.read(Envelope(robot, -math.inf), robot.joint_names, points)


def _route(envelope: Envelope, position: Array) -> list[Array]:
    """Return the corners of a route above the floor, from `position` to rest.

    Waypoints are tried in the order of the detour that they make. Each joins the tree that
    grows from the arm or the one that grows from rest, until one joins both.
    """
    robot = envelope.robot
    # The rest pose is a safe place by definition, however high the floor has been set.
    floor = min(envelope.floor, float(heights(robot, np.array([robot.rest])).min()))

    def is_clear(start: Array, end: Array) -> bool:
        steps = math.ceil((abs(end - start) / envelope.fine_step).max())
        return keeps_above(robot, np.linspace(start, end, steps + 2), floor)

    if is_clear(position, robot.rest):
        return [position, robot.rest]
    trees = [[position]], [[robot.rest]]  # each a list of the routes from its root
    for waypoint in _waypoints(envelope, position, floor):
        joined = []
        for tree in trees:
            ends = np.array([route[-1] for route in tree])
            nearest = np.argsort((abs(ends - waypoint) / envelope.max_velocity).max(axis=1))
            for k in dict.fromkeys([0, *nearest[:_NEIGHBOURS]]):
                if is_clear(ends[k], waypoint):
                    tree.append([*tree[k], waypoint])
                    joined.append(tree[-1])
                    break
        if len(joined) == 2:
            return _shortened(joined[0] + joined[1][-2::-1], is_clear)
    raise MoveError(
        "The arm cannot park without crossing the floor, so it holds. Raise it and try again."
    )


def _shortened(route: list[Array], is_clear: Callable[[Array, Array], bool]) -> list[Array]:
    """Leave out the corners that can be cut."""
    for k in range(len(route) - 1, 1, -1):
        if is_clear(route[0], route[k]):
            return [route[0], *_shortened(route[k:], is_clear)]
    return route if len(route) < 3 else [route[0], *_shortened(route[1:], is_clear)]


def _waypoints(envelope: Envelope, position: Array, floor: float) -> Array:
    """Return seeded poses above the floor, about the direct way, the least detour first."""
    robot, random = envelope.robot, np.random.default_rng(0)
    spread = envelope.fine_step * np.geomspace(10, 200, _WAYPOINTS)[:, None]
    on_the_way = position + random.random(spread.shape) * (robot.rest - position)
    poses = np.clip(random.normal(on_the_way, spread), envelope.lower, envelope.upper)
    poses = np.vstack([robot.home, poses])
    poses = poses[heights(robot, poses).min(axis=1) >= floor]
    for j, value in enumerate(position):  # a joint that changes no height need not stray
        kept = np.where(np.arange(len(position)) == j, value, poses)
        if np.allclose(heights(robot, kept[:20]), heights(robot, poses[:20])):
            poses = kept
    legs = (poses[:, None] - [position, robot.rest]) / envelope.max_velocity
    return np.asarray(poses[np.linalg.norm(legs, axis=2).sum(axis=1).argsort()])
