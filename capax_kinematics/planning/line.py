"""Follow a straight line of the tool through joint space, without a change of branch.

The line is halved until the joints take only small steps, and until moving them evenly from one
step to the next keeps the tool on it. Where no halving achieves that, the line cannot be done.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.goal import Goal, PlanningError
from capax_kinematics.rotations import matrix_from_quaternion, quaternion_from_matrix
from capax_kinematics.singularities import singularity
from capax_kinematics.units import decimal, millimetres
from capax_kinematics.velocity import LINEAR_ROWS, arm_size, full_rank, ordinary_configurations

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

_JOINT_STEP = 0.02  #: rad, or that share of the arm's size for a slide
_SAG = 5e-5  #: m that the tool may leave the line between two steps
_SAME_ANGLE = 3e-3  #: rad within which two orientations are the same
_FINEST = 1e-7  #: m along the line, below which nothing is halved
_ON_THE_SPOT = 5e-5  #: m from either end, within which a singular arm may realign itself
_NEARLY_SINGULAR = 3e-3
_MOST_ENDS = 8


class _Blocked(PlanningError):
    progress = 0.0


def lines(robot: Robot, start: Array, goal: Goal, ends: Array) -> Iterator[Array]:
    """Yield polylines in joint space, the best first, that take the tool straight to the goal.

    `ends` are the goal's solutions. If there is no line, the error says how far one gets.
    """
    attempts = list(_attempts(robot, start, goal, list(ends[:_MOST_ENDS])))
    failures: list[_Blocked] = []
    for line, end in attempts:
        try:
            yield line.trace(end)
        except _Blocked as failure:
            failures.append(failure)
    if len(failures) == len(attempts):
        furthest = max(failures, key=lambda failure: round(failure.progress, 3))
        raise PlanningError(str(furthest), furthest.status)


def _attempts(
    robot: Robot, start: Array, goal: Goal, ends: list[Array]
) -> Iterator[tuple[_Line, Array | None]]:
    """List the ways to try: an even change of orientation first, then whatever the arm needs.

    An orientation or a pitch that is the same at both ends is held, if the arm has the joints for
    it. So is the even turn of an arm with six freedoms.
    """
    pose, pitch = robot.fk(start), robot.pitch(start)
    origin = Goal(pose[:3, 3], pitch=pitch, roll=start[-1])
    if goal.rotation is not None:
        origin = Goal.from_pose(pose)
    even = _Line(robot, start, origin, goal)
    for end in (None, *ends):
        yield even, end
    can_hold = _has_spare_joint(robot)
    if goal.rotation is not None:
        unchanged = np.abs(goal.rotation - pose[:3, :3]).max() < _SAME_ANGLE
        if full_rank(robot) == 6 or (can_hold and unchanged):
            return
    elif goal.pitch is None:
        return
    held = can_hold and abs(math.remainder(robot.pitch(ends[0]) - pitch, math.tau)) < _SAME_ANGLE
    for end in ends:
        looser = Goal(goal.xyz, pitch=robot.pitch(end) if held else None)
        yield _Line(robot, start, Goal(pose[:3, 3], pitch=pitch), looser), end


def _has_spare_joint(robot: Robot) -> bool:
    """Tell whether the arm can turn its tool on the spot, other than by its last joint alone."""
    last_column = robot.jacobian(ordinary_configurations(robot)[0])[:, -1]
    spins = math.hypot(*last_column[:3]) < _SAG
    return full_rank(robot) - full_rank(robot, LINEAR_ROWS) - spins > 0


@dataclass(frozen=True)
class _Line:
    """The goals between `origin`, which the arm meets at `start`, and `goal`, by their progress."""

    robot: Robot
    start: Array
    origin: Goal
    goal: Goal

    def trace(self, end: Array | None) -> Array:
        """Return the steps from the start to `end`, or to wherever the start's branch leads.

        With an end, each point is sought halfway between its neighbours. That steers a singular
        start onto the end's branch, and spreads the change of whatever the line leaves free.
        """
        span = max(math.dist(self.origin.xyz, self.goal.xyz), 0.01)
        steps, done = [self.start], 0.0
        ahead: list[tuple[float, Array | None]] = [(1.0, end)]
        while ahead:
            progress, pinned = ahead[-1]
            q = self._solve(progress, steps[-1]) if pinned is None else pinned
            at_an_end = min(progress, 1 - done) * span < _ON_THE_SPOT
            if q is not None and self._follows(steps[-1], q, at_an_end):
                steps.append(q)
                done = ahead.pop()[0]
            elif (progress - done) * span > _FINEST:
                middle = (done + progress) / 2
                guess = None if pinned is None else self._solve(middle, (steps[-1] + pinned) / 2)
                ahead.append((middle, guess))
            else:
                raise self._explain(done, steps[-1], span)
        return np.array(steps)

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
        result = self._at(progress).solve(self.robot, seed)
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
        steady = self.goal.rotation is None or sag[:3, :3].max() < _SAME_ANGLE
        return bool(steady and math.hypot(*sag[:3, 3]) < _SAG)

    def _explain(self, progress: float, q: Array, span: float) -> _Blocked:
        """Say what stops the arm at `q`, from what it would need a little further on."""
        robot, further = self.robot, self._at(min(progress + 1e-3 / span, 1.0))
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
        length = math.dist(self.origin.xyz, self.goal.xyz)
        point = ", ".join(decimal(1000 * value, 1) for value in self._at(progress).xyz)
        failure = _Blocked(
            f"The line cannot be done: after {millimetres(progress * length)} of "
            f"{millimetres(length)}, at ({point}) mm, {cause}",
            status,
        )
        failure.progress = progress
        return failure


def _slerp(start: Array, end: Array, progress: float) -> Array:
    """Return the rotation that is part of the way through the shortest even turn between two."""
    *axis, cos_half = quaternion_from_matrix(start.T @ end)
    sin_half = math.hypot(*axis)
    half = progress * math.atan2(sin_half, cos_half)
    part = np.multiply(axis, math.sin(half) / sin_half if sin_half else 0.0)
    return start @ matrix_from_quaternion([*part, math.cos(half)])
