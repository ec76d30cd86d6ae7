"""Where the tool should go, and the error for a goal that no path leads to."""

from __future__ import annotations

from typing import TYPE_CHECKING

from capax_kinematics.arrays import as_array, as_number, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.rotations import as_rotation, as_transform, transform

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from capax_kinematics.ik import IKResult
    from capax_kinematics.robot import Robot


class PlanningError(CapaxError):
    """A well-formed goal that the arm cannot do.

    `status` is IK's, or "singularity", "collision" or "no_path".
    """

    def __init__(self, message: str, status: str = "not_found") -> None:
        super().__init__(message)
        self.status = status


class ToolGoal:
    """A position of tool0 in base_link, with a 3x3 rotation, or else a pitch, a roll or both.

    `pitch` and `roll` mean what they do in `Robot.ik_position`. What is None is left free.
    """

    def __init__(
        self,
        xyz: ArrayLike,
        rotation: ArrayLike | None = None,
        pitch: float | None = None,
        roll: float | None = None,
    ) -> None:
        if rotation is not None and (pitch is not None or roll is not None):
            raise CapaxError("Give either a whole orientation or a pitch and a roll, not both.")
        self.xyz = as_array(xyz, "The position", (3,)).copy()
        self.rotation = None if rotation is None else as_rotation(rotation).copy()
        self.pitch = None if pitch is None else as_number(pitch, "The pitch")
        self.roll = None if roll is None else as_number(roll, "The roll")

    @classmethod
    def from_pose(cls, pose: ArrayLike) -> ToolGoal:
        """Return the goal of a 4x4 pose."""
        matrix = as_transform(pose)
        return cls(matrix[:3, 3], matrix[:3, :3])

    @classmethod
    def of(cls, target: ArrayLike, pitch: float | None, roll: float | None) -> ToolGoal:
        """Return the goal of a 4x4 pose, or of a point with any pitch and roll."""
        values = as_numbers(target, "target")
        if values.ndim != 2:
            return cls(values, None, pitch, roll)
        if pitch is not None or roll is not None:
            raise CapaxError("A 4x4 pose fixes the pitch and the roll. Give one or the other.")
        return cls.from_pose(values)

    def solve(self, robot: Robot, seed: ArrayLike | None = None, limits: bool = True) -> IKResult:
        """Find every configuration that meets this goal, nearest to `seed` first."""
        if self.rotation is None:
            return robot.ik_position(self.xyz, self.pitch, self.roll, seed, limits)
        return robot.ik(transform(self.xyz, self.rotation), seed, limits)
