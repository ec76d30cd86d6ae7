"""Where the arm may go, and how fast."""

import math
from collections.abc import Sequence

import numpy as np

from capax_driver.errors import MoveError
from capax_driver.trajectory import Trajectory
from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.planning.floor import heights
from capax_kinematics.units import millimetres

_LIMIT_SLACK = 1e-4  # lets 3.1416 stand for pi; the stream is clipped to the true limit
_SPEED_SLACK = 1.01  # for a planner's rounding; the stream slows to the true limit
_TOUCH = 5e-4  # a straight line along the floor strays from it by up to this
_LEVEL = 1e-6  # a smaller descent is rounding


class Envelope:
    """A robot's limits as arrays, and a floor for its wrist and its tool."""

    def __init__(self, robot: Robot, floor: float = 0.0) -> None:
        """`floor` is a height in base_link, or -inf for none."""
        if not floor < math.inf:
            raise CapaxError(f"The floor must be a height in metres, not {floor}.")
        self.robot = robot
        self.floor = floor
        self.lower, self.upper = robot.limits.T
        self.max_velocity = np.array([joint.max_velocity for joint in robot.joints])
        self.max_acceleration = np.array([joint.max_acceleration for joint in robot.joints])
        self.fine_step = np.array([0.002 if joint.prismatic else 0.02 for joint in robot.joints])
        """A step too short to matter: between two such, a metre of arm sags by 0.05 mm."""

    def braking_time(self, velocity: Array) -> float:
        """Return the seconds in which all joints can lose `velocity` together."""
        return float((abs(velocity) / self.max_acceleration).max())

    def check_points(self, positions: Array) -> None:
        """Refuse the first of (k, n) positions that is past a limit."""
        if found := self._past_limit(positions):
            raise MoveError(f"At point {found[0]}, {found[1]}.")

    def check(self, trajectory: Trajectory, points: Sequence[int]) -> None:
        """Refuse a motion that leaves the envelope. Segment k leads to the goal's points[k]."""
        with np.errstate(all="ignore"):  # absurd numbers overflow, and are refused below
            speeds = np.nan_to_num(trajectory.peak_speeds(), nan=math.inf)
            extremes = np.stack(trajectory.position_range(), axis=1)
        for k, j in np.argwhere(speeds > self.max_velocity * _SPEED_SLACK)[:1]:
            joint = self.robot.joints[j]
            raise MoveError(
                f"On the way to point {points[k]}, {joint.name} needs "
                f"{joint.describe(min(speeds[k, j], 1e9))}/s, its limit is "
                f"{joint.describe(joint.max_velocity)}/s. Give the move more time."
            )
        if found := self._past_limit(extremes.reshape(-1, len(self.lower))):
            raise MoveError(f"On the way to point {points[found[0] // 2]}, {found[1]}.")
        travel = speeds * np.diff(trajectory.times)[:, None]
        path, segments = trajectory.trace((travel / self.fine_step).max(axis=1) // 1 + 1)
        if found := self.below_floor(path):
            raise MoveError(f"On the way to point {points[segments[found[0]]]}, {found[1]}.")

    def below_floor(self, path: Array) -> tuple[int, str] | None:
        """Find where an (N, n) path sinks below the floor, and say how. Rising is allowed."""
        z = heights(self.robot, path)
        sinking = (z < self.floor - _TOUCH) & (z < np.maximum.accumulate(z) - _LEVEL)
        if not sinking.any():
            return None
        step, part = np.unravel_index(np.where(sinking, z, math.inf).argmin(), z.shape)
        # The joint to blame is the one that, left where it started, would spare the most height.
        undone = np.where(np.eye(path.shape[1]), path[0], path[step])
        joint = self.robot.joints[heights(self.robot, undone)[:, part].argmax()]
        return int(step), (
            f"{joint.name} takes the {('wrist', 'tool')[part]} down to z = "
            f"{millimetres(z[step, part])}, below the floor at {millimetres(self.floor)}"
        )

    def _past_limit(self, positions: Array) -> tuple[int, str] | None:
        outside = (positions < self.lower - _LIMIT_SLACK) | (positions > self.upper + _LIMIT_SLACK)
        for k, j in np.argwhere(outside)[:1]:
            return int(k), self.robot.joints[j].beyond_limit(float(positions[k, j]))
        return None
