"""Follow a straight line of the tool through joint space, without a change of branch.

The line is halved until the joints take only small steps, and until moving them evenly from one
step to the next keeps the tool on it. Where no halving achieves that, the line cannot be done.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.rotations import quaternion_from_matrix
from capax_kinematics.units import decimal, millimetres
from capax_kinematics.velocity import arm_size
from capax_kinematics.velocity.singularities import is_singular, singularity

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

#: rad, or that share of the arm's size for a slide. No joint moves further in one step, so a
#: change of branch cannot pass for a step.
_JOINT_STEP = 0.02
#: m that the tool may leave the line between two steps: a tenth of the 0.5 mm that is promised.
_SAG = 5e-5
#: rad within which two orientations are the same. It allows for a goal typed to a few decimals.
SAME_ANGLE = 3e-3
#: m along the line, below which nothing is halved. A jump of the joints that remains is real.
_FINEST = 1e-7
#: m from either end, within which a singular arm may realign its joints with the tool at rest.
_ON_THE_SPOT = 5e-5
#: The singular value below which the arm counts as singular here. It is wider than the usual
#: tolerance, because a line is blocked just short of a singularity and not on it.
_NEARLY_SINGULAR = 3e-3
#: The most points that are solved for one line, which bounds the time spent on a hopeless one.
_MOST_TRIES = 5000
#: How much longer the next try is after a good step. Being under 2, it does not return at once
#: to a length that has just been halved.
_STEP_GROWTH = 1.5
#: m. A shorter line counts as this long, so that a turn on the spot can be halved too.
_SHORTEST_SPAN = 0.01
#: m past the point where a line is blocked, at which to look for the cause.
_LOOK_AHEAD = 1e-3
#: m. On a shorter line the look ahead shrinks in proportion, and so stays within 1% of the line.
_SHORT_LINE = 0.1

#: From a seed near the line, Newton's method converges in a few steps or not at all.
_NEWTON_STEPS = 20
#: rad or m. A step is cut to this, since the Jacobian holds only near where it was taken.
_LONGEST_NEWTON_STEP = 0.3
#: rad or m. A step below this moves the tool by far less than `_SAG`, so the search has ended.
_CONVERGED_STEP = 1e-7
#: Singular values below this share of the largest count as zero, or they would give huge steps.
_RANK_CUTOFF = 1e-6
#: m by which a point may be missed, as when the line grazes the edge of the workspace.
_LARGEST_MISS = 2 * _SAG


@dataclass
class Blocked:
    """A line was followed as far as `progress`, where the joints are at `q`."""

    line: Line
    progress: float
    q: Array


@dataclass(frozen=True)
class Line:
    """The goals between `origin`, which the arm meets at `start`, and `goal`, by their progress."""

    robot: Robot
    start: Array
    origin: ToolGoal
    goal: ToolGoal

    @property
    def length(self) -> float:
        """The line's length in metres."""
        return math.dist(self.origin.xyz, self.goal.xyz)

    @property
    def has_an_end(self) -> bool:
        """Whether IK finds any solution at the end, on whichever branch."""
        is_a_point = self.goal.rotation is None and self.goal.pitch is None
        return is_a_point or self._solve(1.0, self.start) is not None

    @cached_property
    def followed(self) -> Array | Blocked:
        """The steps from the start to wherever its branch leads, or the place where they stop.

        Each good step is followed by a try at a longer one. That strides over a singularity which
        the line misses only by rounding, where the exact solutions would whirl through a half turn.
        """
        steps, done, reach = [self.start], 0.0, 1.0
        for _ in range(_MOST_TRIES):
            ahead = min(done + reach, 1.0)
            q = self._solve(ahead, steps[-1])
            if q is not None and self._is_one_step(done, ahead, steps[-1], q):
                steps.append(q)
                if ahead == 1:
                    return np.array(steps)
                done, reach = ahead, _STEP_GROWTH * reach
            elif (ahead - done) * self._span > _FINEST:
                reach = (ahead - done) / 2
            else:
                break
        return Blocked(self, done, steps[-1])

    def join(self, end: Array) -> Array | None:
        """Return the steps from the start to `end`, if any are found.

        Each point is sought halfway between its neighbours. That steers a singular start onto the
        end's branch, and spreads the change of whatever the line leaves free. The half in which
        the joints move more comes first, so a change of branch shows after a few points.
        """
        steps, gaps = {0.0: self.start, 1.0: end}, [(0.0, 1.0)]
        while gaps:
            before, after = gaps.pop()
            if self._is_one_step(before, after, steps[before], steps[after]):
                continue
            middle = (before + after) / 2
            q = self._solve(middle, (steps[before] + steps[after]) / 2)
            if q is None or (after - before) * self._span <= _FINEST or len(steps) > _MOST_TRIES:
                return None
            steps[middle] = q
            halves = [(before, middle), (middle, after)]
            gaps += sorted(halves, key=lambda half: self._strides(*map(steps.__getitem__, half)))
        return np.array([steps[progress] for progress in sorted(steps)])

    @cached_property
    def _span(self) -> float:
        """The metres that the whole progress, from 0 to 1, counts for."""
        return max(self.length, _SHORTEST_SPAN)

    @cached_property
    def _stride(self) -> Array:
        """The most that each joint may move in one step."""
        return _JOINT_STEP * np.where(self.robot.chain.prismatic, arm_size(self.robot), 1.0)

    @cached_property
    def _rotation_at(self) -> Callable[[float], Array] | None:
        first, last = self.origin.rotation, self.goal.rotation
        return None if first is None or last is None else _slerp(first, last)

    def _strides(self, here: Array, there: Array) -> float:
        """Return how many steps the joint that moves most would need."""
        return float(abs((there - here) / self._stride).max())

    def _at(self, progress: float) -> ToolGoal:
        origin, goal = self.origin, self.goal
        xyz = origin.xyz + progress * (goal.xyz - origin.xyz)
        if self._rotation_at:
            return ToolGoal(xyz, self._rotation_at(progress))
        pitch = roll = None
        if origin.pitch is not None and goal.pitch is not None:
            pitch = origin.pitch + progress * math.remainder(goal.pitch - origin.pitch, math.tau)
        if origin.roll is not None and goal.roll is not None:
            roll = origin.roll + progress * (goal.roll - origin.roll)
        return ToolGoal(xyz, pitch=pitch, roll=roll)

    def _solve(self, progress: float, seed: Array) -> Array | None:
        goal = self._at(progress)
        if goal.rotation is None and goal.pitch is None:
            return _nudged(self.robot, seed, goal)
        result = goal.solve(self.robot, seed)
        return result.solutions[0] if result else None

    def _is_one_step(self, before: float, after: float, here: Array, there: Array) -> bool:
        """Tell whether the joints can go evenly from `here` to `there`, between two progresses."""
        robot, strides = self.robot, math.ceil(self._strides(here, there))
        at_an_end = min(after, 1 - before) * self._span < _ON_THE_SPOT
        if strides > 1 and not (at_an_end and is_singular(robot, here, tolerance=_NEARLY_SINGULAR)):
            return False
        shares = (np.arange(strides + 2) / (strides + 1))[:, None]
        poses = robot.fk(here + shares * (there - here))
        sag = np.abs(poses - poses[0] - shares[:, None] * (poses[-1] - poses[0])).max(axis=0)
        steady = self.goal.rotation is None or sag[:3, :3].max() < SAME_ANGLE
        return bool(steady and math.hypot(*sag[:3, 3]) < _SAG)

    def explain(self, progress: float, q: Array) -> PlanningError:
        """Say what stops the arm at `q`, from what it would need a little further on."""
        ahead = min(progress + _LOOK_AHEAD / max(self.length, _SHORT_LINE), 1.0)
        robot, further = self.robot, self._at(ahead)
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
        elif progress == 1:
            status, cause = "singularity", "the goal's orientation would be on another branch."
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


def _nudged(robot: Robot, seed: Array, goal: ToolGoal) -> Array | None:
    """Bring the tool to a point by Newton's smallest steps, within the limits.

    IK would rather change branch than change the pitch, which is of no use on a line.
    """
    lower, upper = robot.limits.T.copy()
    if goal.roll is not None:
        lower[-1] = upper[-1] = goal.roll
    q = np.clip(seed, lower, upper)
    for _ in range(_NEWTON_STEPS):
        error, jacobian = goal.xyz - robot.fk(q)[:3, 3], robot.jacobian(q)[:3]
        free = lower < upper
        for _ in q:  # Each pass holds at least one more joint that presses on its limit.
            step = np.linalg.lstsq(jacobian * free, error, rcond=_RANK_CUTOFF)[0] * free
            blocked = ((q <= lower) & (step < 0)) | ((q >= upper) & (step > 0))
            if not blocked.any():
                break
            free &= ~blocked
        if (size := abs(step).max()) < _CONVERGED_STEP:
            return q if math.hypot(*error) < _LARGEST_MISS else None
        q = np.clip(q + step * min(1.0, _LONGEST_NEWTON_STEP / size), lower, upper)
    return None


def _slerp(start: Array, end: Array) -> Callable[[float], Array]:
    """Return the shortest even turn between two rotations, as a function of its progress."""
    *axis, cos_half = quaternion_from_matrix(start.T @ end)
    sin_half = math.hypot(*axis)
    turn = 2 * math.atan2(sin_half, cos_half)
    cross = np.cross(np.eye(3), np.divide(axis, sin_half or 1.0))
    first, second = start @ cross, start @ cross @ cross  # of Rodrigues' formula
    return lambda part: start + math.sin(part * turn) * first + (1 - math.cos(part * turn)) * second
