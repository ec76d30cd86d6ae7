"""How low the wrist and the tool get."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.rotations import inverse
from capax_kinematics.velocity.singularities import wrist_point

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot


def heights(robot: Robot, positions: Array) -> Array:
    """Return the z in base_link of the wrist and of the tool: (N, n) -> (N, 2)."""
    vertical = robot.fk(positions)[:, 2]
    return np.column_stack([vertical @ _wrist_in_tool(robot), vertical[:, 3]])


def keeps_above(robot: Robot, positions: Array, floor: float) -> bool:
    """Tell whether the wrist and the tool stay above the floor, or only rise while below it."""
    z = heights(robot, positions)
    return bool((z >= np.minimum(np.maximum.accumulate(z) - 1e-6, floor - 2e-4)).all())


@lru_cache(maxsize=32)
def _wrist_in_tool(robot: Robot) -> Array:
    wrist = np.append(wrist_point(robot, robot.home), 1.0)
    return np.asarray(inverse(robot.fk(robot.home)) @ wrist)
