"""Follow a straight line of the tool through joint space, without a change of branch.

The line is halved until the joints take only small steps, and until moving them evenly from one
step to the next keeps the tool on it. Where no halving achieves that, the line cannot be done.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.goal import Goal, PlanningError
from capax_kinematics.rotations import matrix_from_quaternion, quaternion_from_matrix
from capax_kinematics.singularities import singularity
from capax_kinematics.units import decimal, millimetres
from capax_kinematics.velocity import arm_size

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

_JOINT_STEP = 0.02  #: rad, or that share of the arm's size for a slide
_SAG = 5e-5  #: m that the tool may leave the line between two steps
SAME_ANGLE = 3e-3  #: rad within which two orientations are the same
_FINEST = 1e-7  #: m along the line, below which nothing is halved
_ON_THE_SPOT = 5e-5  #: m from either end, within which a singular arm may realign itself
_NEARLY_SINGULAR = 3e-3
_MOST_TRIES = 5000


@dataclass
class Blocked(Exception):
    """A line was followed as far as `progress`, where the joints are at `q`."""

    line: Line
    progress: float
    q: Array


@dataclass(frozen=True)
class Line:
    """The goals between `origin`, which the arm meets at `start`, and `goal`, by their progress."""

    robot: Robot
    start: Array
    origin: Goal
    goal: Goal

    @property
    def length(self) -> float:
        """The line's length in metres."""
        return math.dist(self.origin.xyz, self.goal.xyz)

    def trace(self, end: Array | None) -> Array:
        """Return the steps from the start to `end`, or to wherever the start's branch leads.

        With an end, each point is sought halfway between its neighbours. That steers a singular
        start onto the end's branch, and spreads the change of whatever the line leaves free.
        """
        span = max(self.length, 0.01)
        steps, done = [self.start], 0.0
        ahead: list[tuple[float, Array | None]] = [(1.0, end)]
        for _ in range(_MOST_TRIES):
            progress, pinned = ahead[-1]
            q = self._solve(progress, steps[-1]) if pinned is None else pinned
            at_an_end = min(progress, 1 - done) * span < _ON_THE_SPOT
            if q is not None and self._follows(steps[-1], q, at_an_end):
                steps.append(q)
                done = ahead.pop()[0]
                if not ahead:
                    return np.array(steps)
            elif (progress - done) * span > _FINEST:
                middle = (done + progress) / 2
                guess = None if pinned is None else self._solve(middle, (steps[-1] + pinned) / 2)
                ahead.append((middle, guess))
            else:
                break
        raise Blocked(self, done, steps[-1])

    def _at(self, progress: float) -> Goal:
        origin, goal = self.origin, self.goal
        xyz = origin.xyz + progress * (goal.xyz - origin.xyz)
        if origin.rotation is not None and goal.rotation is not None:
            return Goal(xyz, _slerp(origin.rotation, goal.rotation, progress))
        pitch = roll = None
        if origin.pitch is not None and goal.pitch is not None:
            pitch = origin.pitch + progress * math.remainder(goal.pitch - origin.pitch, math.tau)
        if origin.roll is not None and goal.roll is not None:
            roll = origin.roll + progress * (goal.roll - origin.roll)
        return Goal(xyz, pitch=pitch, roll=roll)

    def _solve(self, progress: float, seed: Array) -> Array | None:
        goal = self._at(progress)
        if goal.rotation is None and goal.pitch is None:
            return _nudged(self.robot, seed, goal)
        result = goal.solve(self.robot, seed)
        return result.solutions[0] if result else None

    def _follows(self, here: Array, there: Array, at_an_end: bool) -> bool:
        """Tell whether the joints can go evenly from one step to the next."""
        robot = self.robot
        scale = np.where(robot.chain.prismatic, arm_size(robot), 1.0)
        strides = math.ceil(np.abs((there - here) / scale).max() / _JOINT_STEP)
        if strides > 1 and not (at_an_end and singularity(robot, here, tolerance=_NEARLY_SINGULAR)):
            return False
        poses = robot.fk(np.linspace(here, there, strides + 2))
        sag = np.abs(poses - np.linspace(poses[0], poses[-1], len(poses))).max(axis=0)
        steady = self.goal.rotation is None or sag[:3, :3].max() < SAME_ANGLE
        return bool(steady and math.hypot(*sag[:3, 3]) < _SAG)

    def explain(self, progress: float, q: Array) -> PlanningError:
        """Say what stops the arm at `q`, from what it would need a little further on."""
        robot, further = self.robot, self._at(min(progress + 1e-3 / max(self.length, 0.1), 1.0))
        result, unlimited = further.solve(robot, q), further.solve(robot, q, limits=False)
        needed = unlimited.solutions[0] if unlimited else q
        past = [
            f"{joint.name} would pass its limit of {joint.describe(np.clip(then, *limits))}"
            for joint, limits, now, then in zip(robot.joints, robot.limits, q, needed, strict=True)
            if joint.beyond_limit(then) and abs(np.clip(then, *limits) - now) < _JOINT_STEP
        ]
        if past:
            status, cause = "joint_limits", f"{past[0]}."
        elif not result:
            status, cause = result.status, f"the arm can go no further. {result.message}"
        else:
            names = " and ".join(singularity(robot, q, tolerance=_NEARLY_SINGULAR))
            status = "singularity"
            cause = "the arm would have to change branch"
            cause += f" at its {names} singularity." if names not in ("", "other") else "."
        point = ", ".join(decimal(1000 * value, 1) for value in self._at(progress).xyz)
        return PlanningError(
            f"The line cannot be done: after {millimetres(progress * self.length)} of "
            f"{millimetres(self.length)}, at ({point}) mm, {cause}",
            status,
        )


def _nudged(robot: Robot, seed: Array, goal: Goal) -> Array | None:
    """Bring the tool to a point by Newton's smallest steps, within the limits.

    IK would rather change branch than change the pitch, which is of no use on a line.
    """
    lower, upper = robot.limits.T.copy()
    if goal.roll is not None:
        lower[-1] = upper[-1] = goal.roll
    q = np.clip(seed, lower, upper)
    for _ in range(20):
        error, jacobian = goal.xyz - robot.fk(q)[:3, 3], robot.jacobian(q)[:3]
        free = lower < upper
        for _ in q:
            step = np.linalg.lstsq(jacobian * free, error, rcond=1e-6)[0] * free
            blocked = ((q <= lower) & (step < 0)) | ((q >= upper) & (step > 0))
            if not blocked.any():
                break
            free &= ~blocked
        if (size := abs(step).max()) < 1e-7:
            return q if math.hypot(*error) < 2 * _SAG else None
        q = np.clip(q + step * min(1.0, 0.3 / size), lower, upper)
    return None


def _slerp(start: Array, end: Array, progress: float) -> Array:
    """Return the rotation that is part of the way through the shortest even turn between two."""
    *axis, cos_half = quaternion_from_matrix(start.T @ end)
    sin_half = math.hypot(*axis)
    half = progress * math.atan2(sin_half, cos_half)
    part = np.multiply(axis, math.sin(half) / sin_half if sin_half else 0.0)
    return start @ matrix_from_quaternion([*part, math.cos(half)])
