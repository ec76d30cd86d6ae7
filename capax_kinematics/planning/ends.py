"""The configurations that meet a goal: the usual ones, then those with another pitch or roll."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.collision.sampling import around
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.units import degrees

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from capax_kinematics.robot import Robot

#: How many other seeds are tried, and the least and the most radians that they are off.
_SEEDS = 240, 0.05, math.pi
#: They are solved and checked in groups of this many, so that the nearest ones come first.
_GROUP = 16
#: Solutions that agree to this many decimals are one.
_DECIMALS = 4


def solve_goal(robot: Robot, seed: ArrayLike | None, goal: ToolGoal, linear: bool) -> Array:
    """Return the goal's solutions, or raise a `PlanningError` if it has none."""
    result = goal.solve(robot, seed)
    if not result:
        where = "The line cannot be done: its end has no solution. " if linear else ""
        raise PlanningError(where + result.message, result.status)
    return result.solutions


def other_free_ends(
    robot: Robot, checker: Checker, goal: ToolGoal, usual: Array
) -> Iterator[Array]:
    """Yield groups of further solutions that are in no contact, the most like the usual first.

    IK keeps what a goal leaves free as its seed has it. So the seed is varied: at first with the
    last joint held, so that the tool does not roll without need.
    """
    seen = set(map(tuple, usual.round(_DECIMALS).tolist()))
    seeds = around(robot, usual[0], *_SEEDS)
    unrolled = np.column_stack([seeds[:, :-1], np.full(len(seeds), usual[0, -1])])
    for tried in (unrolled, seeds):
        for group in np.split(tried, len(tried) // _GROUP):
            found = np.vstack([goal.solve(robot, seed).solutions for seed in group])
            keys = map(tuple, found.round(_DECIMALS).tolist())
            new = {key: q for key, q in zip(keys, found, strict=True) if key not in seen}
            seen.update(new)
            ends = np.array([*new.values()]).reshape(-1, usual.shape[1])
            if len(free := ends[checker.is_free(ends)]):
                yield free[np.linalg.norm(free - usual[0], axis=1).round(9).argsort(kind="stable")]


def remedy(robot: Robot, checker: Checker, goal: ToolGoal, usual: Array) -> str:
    """Return a sentence, after a space, with a pitch or a roll at which the goal is free, or ""."""
    options = []
    if goal.pitch is not None:
        groups = other_free_ends(robot, checker, ToolGoal(goal.xyz, roll=goal.roll), usual)
        options += [f"a pitch of {degrees(robot.pitch(each[0]))}" for each in islice(groups, 1)]
    if goal.roll is not None:
        groups = other_free_ends(robot, checker, ToolGoal(goal.xyz, pitch=goal.pitch), usual)
        options += [f"a roll of {degrees(each[0, -1])}" for each in islice(groups, 1)]
    return f" At {' or '.join(options)} it would clear." if options else ""
