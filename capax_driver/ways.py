"""What each of `Arm`'s moves asks of the planner."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from capax_kinematics import CapaxError, Planner, Robot
from capax_kinematics.arrays import Array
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
    goal = ToolGoal.of(target, pitch, roll)

    def goal_from(start: Array) -> ToolGoal:
        if not linear or goal.rotation is not None or pitch is not None:
            return goal
        if roll is None and full_rank(robot) == 6:
            return ToolGoal(goal.xyz, robot.fk(start)[:3, :3])
        return (
            ToolGoal(goal.xyz, None, robot.pitch(start), roll) if _pitches_freely(robot) else goal
        )

    return lambda planner, q: planner.plan_to(q, goal_from(q), linear=linear, speed=speed)


def _pitches_freely(robot: Robot) -> bool:
    """Tell whether the joints can change the pitch while the tool stays at one point."""
    q = robot.home + 0.3 * np.sin(np.arange(1, len(robot.joints) + 1))  # off any singularity
    linear = robot.jacobian(q)[:3]
    in_place = np.eye(len(q)) - np.linalg.pinv(linear, 1e-6) @ linear
    return any(abs(robot.pitch(q + 1e-5 * way) - robot.pitch(q)) > 1e-7 for way in in_place)
