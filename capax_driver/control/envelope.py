"""Where the arm may go, and how fast."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from capax_driver.errors import MoveError, collision
from capax_kinematics import Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker, checker_for
from capax_kinematics.language import tr
from capax_kinematics.planning import Trajectory

_LIMIT_SLACK = 1e-4  # lets 3.1416 stand for pi; the stream is clipped to the true limit
# In speed limits. The stream slows to the true limit, so such a goal ends a little late.
_SPEED_SLACK = 1.01  # from point to point, for a planner's rounding
_SPLINE_SLACK = 1.1  # in between, where a spline through MoveIt's points peaks at up to 1.04
_FINE_STEP = 0.002, 0.02  # m and rad: a joint's step that is too short to matter
_MOST_FINE_STEPS = 1_000_000  # 20,000 rad or 2 km, which may take seconds to check
_HIGHEST_SPEED_SHOWN = 1e9


class Envelope:
    """A robot's limits as arrays, and the scene that its body must keep out of. It never changes.

    Attributes:
        collisions: Whether the whole body is checked, or only the wrist and the tool.
        gaps: The least and the most that the fingers may be apart. The default is any gap.
    """

    def __init__(
        self,
        robot: Robot,
        scene: Scene | None = None,
        collisions: bool = True,
        gaps: tuple[float, float] | None = None,
    ) -> None:
        self.robot = robot
        self.scene = scene or Scene()
        self.collisions = collisions
        self.gaps = gaps or (0.0, robot.gripper.max_opening if robot.gripper else 0.0)
        self.lower, self.upper = robot.limits.T
        self.max_velocity = np.array([joint.max_velocity for joint in robot.joints])
        self.max_acceleration = np.array([joint.max_acceleration for joint in robot.joints])
        self.fine_step = np.where(robot.chain.prismatic, *_FINE_STEP)

    @cached_property
    def checker(self) -> Checker:
        """The collision checker. Its first use may take long, so leave that to `prepare`."""
        scene, gaps = self.scene, self.gaps if self.collisions else None
        floor = -math.inf if scene.floor is None else scene.floor
        return checker_for(self.robot, scene.obstacles, floor, gaps, self.collisions)

    def prepare(self) -> Envelope:
        """Build the checker in this thread, to spare the serial thread. Return the envelope."""
        _ = self.checker
        return self

    def with_gaps(self, *gaps: float) -> Envelope:
        """Return the envelope for fingers that may be at these gaps, or anywhere between."""
        span = min(gaps), max(gaps)
        return (
            self if span == self.gaps else Envelope(self.robot, self.scene, self.collisions, span)
        )

    def with_scene(self, scene: Scene) -> Envelope:
        """Return the envelope for another scene."""
        return (
            self if scene is self.scene else Envelope(self.robot, scene, self.collisions, self.gaps)
        )

    def covers(self, other: Envelope) -> bool:
        """Tell whether a motion that has been checked here needs no check in `other`."""
        has_gaps = self.gaps[0] <= other.gaps[0] and other.gaps[1] <= self.gaps[1]
        return self.scene is other.scene and (has_gaps or not self.collisions)

    def braking_time(self, velocity: Array) -> float:
        """Return the seconds in which all joints can lose `velocity` together."""
        return float((abs(velocity) / self.max_acceleration).max())

    def check_points(self, positions: Array) -> None:
        """Refuse the first of (k, n) positions that is past a limit."""
        if found := self._past_limit(positions):
            raise MoveError(tr("At point {point}, {problem}.", point=found[0], problem=found[1]))

    def check(self, trajectory: Trajectory, points: Sequence[int]) -> None:
        """Refuse a motion that leaves the envelope. Segment k leads to the goal's points[k]."""
        with np.errstate(all="ignore"):  # absurd numbers overflow, and are refused below
            speeds = np.nan_to_num(trajectory.peak_speeds, nan=math.inf)
            extremes = np.stack(trajectory.position_range(), axis=1)
            means = abs(np.diff(trajectory.positions, axis=0)) / np.diff(trajectory.times)[:, None]
        needed = np.fmax(speeds / _SPLINE_SLACK, means / _SPEED_SLACK)
        if (too_fast := needed > self.max_velocity).any():
            k, j = np.argwhere(too_fast)[0]
            joint = self.robot.joints[j]
            raise MoveError(
                tr(
                    "On the way to point {point}, {joint} needs {needed}/s, its limit is "
                    "{allowed}/s. Give the move more time.",
                    point=points[k],
                    joint=joint.name,
                    needed=joint.describe(min(speeds[k, j], _HIGHEST_SPEED_SHOWN)),
                    allowed=joint.describe(joint.max_velocity),
                )
            )
        if found := self._past_limit(extremes.reshape(-1, len(self.lower))):
            raise MoveError(
                tr(
                    "On the way to point {point}, {problem}.",
                    point=points[found[0] // 2],
                    problem=found[1],
                )
            )
        if trajectory.lengths(self.fine_step).sum() > _MOST_FINE_STEPS:
            raise MoveError(
                tr("The trajectory goes too far to be checked whole. Send it in parts.")
            )
        if violation := trajectory.violation(self.checker):
            where = tr(
                "On the way to point {point}, {problem}.",
                point=points[violation.segment],
                problem=violation,
            )
            raise collision(where + violation.advice)

    def _past_limit(self, positions: Array) -> tuple[int, str] | None:
        outside = (positions < self.lower - _LIMIT_SLACK) | (positions > self.upper + _LIMIT_SLACK)
        if not outside.any():
            return None
        k, j = np.argwhere(outside)[0]
        return int(k), self.robot.joints[j].beyond_limit(float(positions[k, j]))
