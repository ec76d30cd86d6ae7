"""What each of `Arm`'s moves asks of the planner."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from capax_kinematics import CapaxError, Planner, Robot
from capax_kinematics.arrays import Array, as_numbers
from capax_kinematics.errors import suggest
from capax_kinematics.planning import ToolGoal, Trajectory
from capax_kinematics.velocity import full_rank

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Way: TypeAlias = Callable[[Planner, Array], Trajectory]
"""Plans a move from these joint values."""


def way_to_joints(robot: Robot, q: ArrayLike | str, speed: float = 0.0) -> Way:
    """Return the way of `Arm.move_joints`."""
    if isinstance(q, str) and q not in robot.poses:
        raise CapaxError(f'There is no pose "{q}". {suggest(q, robot.poses)}')
    end = robot.poses[q] if isinstance(q, str) else robot.joint_vector(q)
    return lambda planner, start: planner.plan(start, end, speed=speed)


def way_to_target(
    robot: Robot,
    target: ArrayLike,
    pitch: float | None = None,
    roll: float | None = None,
    speed: float = 0.0,
    linear: bool = False,
) -> Way:
    """Return the way of `Arm.move_to`, or with `linear` that of `Arm.move_line`."""
    values = as_numbers(target, "target")
    if values.ndim == 2 and (pitch is not None or roll is not None):
        raise CapaxError("A 4x4 pose fixes the pitch and the roll. Give one or the other.")

    def goal_from(start: Array) -> ToolGoal:
        if values.ndim == 2:
            return ToolGoal.from_pose(values)
        if linear and pitch is None and roll is None and full_rank(robot) == 6:
            return ToolGoal(values, robot.fk(start)[:3, :3])
        if linear and pitch is None and _pitches_freely(robot):
            return ToolGoal(values, None, robot.pitch(start), roll)
        return ToolGoal(values, None, pitch, roll)

    return lambda planner, q: planner.plan_to(q, goal_from(q), linear=linear, speed=speed)


def _pitches_freely(robot: Robot) -> bool:
    """Tell whether the joints can change the pitch while the tool stays at one point."""
    q = robot.home + 0.3 * np.sin(np.arange(1, len(robot.joints) + 1))  # off any singularity
    linear = robot.jacobian(q)[:3]
    in_place = np.eye(len(q)) - np.linalg.pinv(linear, 1e-6) @ linear
    return any(abs(robot.pitch(q + 1e-5 * way) - robot.pitch(q)) > 1e-7 for way in in_place)
