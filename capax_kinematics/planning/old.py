"""Choose a way to a goal, and time it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_number
from capax_kinematics.collision import Floor
from capax_kinematics.errors import CapaxError
from capax_kinematics.planning.detour import find_detour
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.straight import lines
from capax_kinematics.planning.timing import along, point_to_point
from capax_kinematics.planning.trajectory import Trajectory

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from capax_kinematics.robot import Robot

DEFAULT_SPEED = 0.5
_SLOWEST = 0.001


def plan(
    robot: Robot,
    start: ArrayLike,
    goal: ToolGoal,
    linear: bool = False,
    speed: float = 0.0,
    floor: float | None = 0.0,
    period: float = 0.0,
) -> Trajectory:
    """Return a path from `start` to the goal, or raise a `PlanningError` that says why not.

    With `linear` the tool stays within 0.5 mm of the straight line. `speed` is a fraction of the
    joints' speed limits, and 0 asks for the default. The nearest branch that keeps the wrist and
    the tool above the height `floor` is taken. If none does, it is for the driver to refuse.
    `period` is the seconds between two frames of the serial link, or 0 if there is none.
    """
    here, fraction = robot.joint_vector(start, "start"), speed_fraction(speed)
    ends = solve_goal(robot, here, goal, linear)
    ground = Floor(robot, -math.inf if floor is None else floor)
    if linear:
        route, _ = _first_allowed(ground, lines(robot, here, goal, ends))
        return along(robot, route, fraction, period)
    direct, is_allowed = _first_allowed(ground, (np.array([here, end]) for end in ends))
    if not is_allowed:
        # Between two low points the joints' even motion may dip where the straight line does not.
        with suppress(PlanningError):
            route, is_allowed = _first_allowed(ground, lines(robot, here, goal, ends))
            if is_allowed:
                return along(robot, route, fraction, period)
    return point_to_point(robot, here, direct[-1]).at_speed(fraction)


def plan_joints(robot: Robot, start: ArrayLike, end: ArrayLike, speed: float = 0.0) -> Trajectory:
    """Return the path on which all joints go evenly from `start` to `end`."""
    here, there = robot.joint_vector(start, "start"), robot.joint_vector(end, "The goal")
    fraction = speed_fraction(speed)
    for joint, value in zip(robot.joints, there.tolist(), strict=True):
        if problem := joint.beyond_limit(value):
            raise PlanningError(f"{problem}.", "joint_limits")
    return point_to_point(robot, here, there).at_speed(fraction)


def plan_to_rest(robot: Robot, start: Array, floor: float) -> Trajectory:
    """Return a path to the rest pose: the direct one or, if that crosses the floor, a way round.

    The rest pose is a safe place by definition, so a floor above it is lowered to it.
    """
    lowest = float(Floor(robot).heights(np.array([robot.rest])).min())
    corners = find_detour(Floor(robot, min(floor, lowest)), start, robot.rest)
    if corners is None:
        raise PlanningError(
            "The arm cannot park without crossing the floor, so it holds. Raise it and try again."
        )
    return reduce(Trajectory.then, (plan_joints(robot, *leg) for leg in pairwise(corners)))


def solve_goal(robot: Robot, seed: ArrayLike | None, goal: ToolGoal, linear: bool) -> Array:
    """Return the goal's solutions, or raise a `PlanningError` if it has none."""
    result = goal.solve(robot, seed)
    if not result:
        where = "The line cannot be done: its end has no solution. " if linear else ""
        raise PlanningError(where + result.message, result.status)
    return result.solutions


def speed_fraction(speed: float) -> float:
    """Return the fraction of the speed limits that `speed` asks for."""
    fraction = as_number(speed, "The speed") or DEFAULT_SPEED
    if not _SLOWEST <= fraction <= 1:
        raise CapaxError(
            f"The speed is a fraction of the joints' limits, from {_SLOWEST} to 1, "
            f"or 0 for the default. It cannot be {fraction:g}."
        )
    return fraction


def _first_allowed(floor: Floor, routes: Iterator[Array]) -> tuple[Array, bool]:
    """Return the first route that the floor allows, or else the first of all, and which it is."""
    too_low = []
    for route in routes:
        if floor.allows(*route):
            return route, True
        too_low.append(route)
    return too_low[0], False
