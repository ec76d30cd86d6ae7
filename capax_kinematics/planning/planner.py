"""Choose a way to a goal, and time it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_number
from capax_kinematics.errors import CapaxError
from capax_kinematics.planning.floor import keeps_above
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.straight import lines
from capax_kinematics.planning.timing import JointPath, along, point_to_point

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
) -> JointPath:
    """Return a path from `start` to the goal, or raise a `PlanningError` that says why not.

    With `linear` the tool stays within 0.5 mm of the straight line. `speed` is a fraction of the
    joints' speed limits, and 0 asks for the default. The nearest branch that keeps the wrist and
    the tool above the height `floor` is taken. If none does, it is for the driver to refuse.
    """
    here, fraction = robot.joint_vector(start, "start"), speed_fraction(speed)
    ends = solve_goal(robot, here, goal, linear)
    if linear:
        route, _ = _first_above(robot, lines(robot, here, goal, ends), floor)
        return along(robot, route, fraction)
    sweeps = (np.linspace(here, end, 200) for end in ends)
    sweep, is_above = _first_above(robot, sweeps, floor)
    if not is_above:
        # Between two low points the joints' even motion may dip where the straight line does not.
        with suppress(PlanningError):
            route, is_above = _first_above(robot, lines(robot, here, goal, ends), floor)
            if is_above:
                return along(robot, route, fraction)
    return point_to_point(robot, here, sweep[-1]).at_speed(fraction)


def plan_joints(robot: Robot, start: ArrayLike, end: ArrayLike, speed: float = 0.0) -> JointPath:
    """Return the path on which all joints go evenly from `start` to `end`."""
    here, there = robot.joint_vector(start, "start"), robot.joint_vector(end, "The goal")
    fraction = speed_fraction(speed)
    for joint, value in zip(robot.joints, there.tolist(), strict=True):
        if problem := joint.beyond_limit(value):
            raise PlanningError(f"{problem}.", "joint_limits")
    return point_to_point(robot, here, there).at_speed(fraction)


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


def _first_above(robot: Robot, routes: Iterator[Array], floor: float | None) -> tuple[Array, bool]:
    """Return the first route that keeps above the floor, or else the first, and which it is."""
    too_low = []
    for route in routes:
        if floor is None or keeps_above(robot, route, floor):
            return route, True
        too_low.append(route)
    return too_low[0], False
