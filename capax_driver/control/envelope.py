"""Where the arm may go, and how fast."""

import math
from collections.abc import Sequence

import numpy as np

from capax_driver.errors import MoveError
from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Floor, fine_step
from capax_kinematics.planning import Trajectory

_LIMIT_SLACK = 1e-4  # lets 3.1416 stand for pi; the stream is clipped to the true limit
_SPEED_SLACK = 1.01  # for a planner's rounding; the stream slows to the true limit
_MOST_FINE_STEPS = 1_000_000  # 20,000 rad or 2 km, which take about a second and 200 MB to check
_HIGHEST_SPEED_SHOWN = 1e9


class Envelope:
    """A robot's limits as arrays, and a floor for its wrist and its tool."""

    def __init__(self, robot: Robot, floor: float = 0.0) -> None:
        """`floor` is a height in base_link, or -inf for none."""
        self.robot = robot
        self.floor = Floor(robot, floor)
        self.lower, self.upper = robot.limits.T
        self.max_velocity = np.array([joint.max_velocity for joint in robot.joints])
        self.max_acceleration = np.array([joint.max_acceleration for joint in robot.joints])
        self.fine_step = fine_step(robot)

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
            speeds = np.nan_to_num(trajectory.peak_speeds, nan=math.inf)
            extremes = np.stack(trajectory.position_range(), axis=1)
        if (too_fast := speeds > self.max_velocity * _SPEED_SLACK).any():
            k, j = np.argwhere(too_fast)[0]
            joint = self.robot.joints[j]
            raise MoveError(
                f"On the way to point {points[k]}, {joint.name} needs "
                f"{joint.describe(min(speeds[k, j], _HIGHEST_SPEED_SHOWN))}/s, its limit is "
                f"{joint.describe(joint.max_velocity)}/s. Give the move more time."
            )
        if found := self._past_limit(extremes.reshape(-1, len(self.lower))):
            raise MoveError(f"On the way to point {points[found[0] // 2]}, {found[1]}.")
        if trajectory.lengths(self.fine_step).sum() > _MOST_FINE_STEPS:
            raise MoveError("The trajectory goes too far to be checked whole. Send it in parts.")
        if sinks := trajectory.floor_violation(self.floor):
            raise MoveError(f"On the way to point {points[sinks[0]]}, {sinks[1]}.")

    def _past_limit(self, positions: Array) -> tuple[int, str] | None:
        outside = (positions < self.lower - _LIMIT_SLACK) | (positions > self.upper + _LIMIT_SLACK)
        if not outside.any():
            return None
        k, j = np.argwhere(outside)[0]
        return int(k), self.robot.joints[j].beyond_limit(float(positions[k, j]))
