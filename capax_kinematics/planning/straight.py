"""Choose how the tool turns on a straight line, and on which branch the line ends.

A goal fixes the tool's positions along the line, but not its orientations. So several lines are
tried in turn: first those on which the orientation is held or changes evenly, then those that
leave it to the arm. Each is either followed from the start, to wherever that branch leads, or
joined to a given solution of the goal.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.goal import ToolGoal
from capax_kinematics.planning.line import SAME_ANGLE, Blocked, Line
from capax_kinematics.velocity import LINEAR_ROWS, full_rank, ordinary_configurations

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

#: How many of the goal's solutions are tried, nearest first. A usual six-axis arm has 8 branches.
_MOST_ENDS = 8
#: How many solutions are taken from each further seed. They are few because each costs a line.
_ENDS_PER_SEED = 2
#: m/rad. A last joint that moves the tool's point less than this only spins the tool about it.
_SPIN_RADIUS = 1e-4
#: Lines whose progress agrees to this many decimals got equally far, and the first is reported.
_PROGRESS_DECIMALS = 3


class _Attempt(NamedTuple):
    """A line to try, with the joint values to end at, or None to stay on the start's branch."""

    line: Line
    end: Array | None


def lines(robot: Robot, start: Array, goal: ToolGoal, ends: Array) -> Iterator[Array]:
    """Yield polylines in joint space, the best first, that take the tool straight to the goal.

    `ends` are the goal's solutions. If there is no line, the error says how far one gets.
    """
    on_own_branch: list[Line] = []
    found = False
    for line, end in _Attempts(robot, start).toward(goal, ends[:_MOST_ENDS]):
        if end is None:
            on_own_branch.append(line)
            if not line.has_an_end:  # Finding where it stops is slow, and only the error needs it.
                continue
        route = line.followed if end is None else line.join(end)
        if isinstance(route, np.ndarray):
            found = True
            yield route
    if found:
        return
    failures: list[Blocked] = []
    for each in on_own_branch:
        if not isinstance(each.followed, Blocked):  # A numeric search found the end from close by.
            yield each.followed
            return
        failures.append(each.followed)
    # The last line asks the least, so what stops it is the true obstacle. If nothing does, it
    # arrives on a branch that cannot meet the rest of the goal.
    if line.goal is not goal:
        last = line.followed
        if not isinstance(last, Blocked):
            last = Blocked(failures[0].line, 1.0, last[-1])
        failures.append(last)
    furthest = max(failures, key=lambda failure: round(failure.progress, _PROGRESS_DECIMALS))
    raise furthest.line.explain(furthest.progress, furthest.q)


class _Attempts:
    """The lines that are worth trying from one configuration, the best first."""

    def __init__(self, robot: Robot, start: Array) -> None:
        self._robot, self._start = robot, start
        pose = robot.fk(start)
        self._rotation, self._pitch = pose[:3, :3], robot.pitch(start)
        self._start_as_pose = ToolGoal.from_pose(pose)
        self._start_as_point = ToolGoal(pose[:3, 3], pitch=self._pitch, roll=start[-1])
        self._has_six_freedoms = full_rank(robot) == 6
        self._has_spare_joint = _has_spare_joint(robot)
        self._can_hold_pitch = self._has_spare_joint and self._pitch_describes_start()

    def toward(self, goal: ToolGoal, ends: Array) -> Iterator[_Attempt]:
        """Yield the attempts at `goal`, whose solutions are `ends`."""
        if goal.rotation is None and goal.pitch is None:
            yield from self._holding_the_orientation(goal)
            yield from self._leaving_the_orientation_free(goal, ends)
        else:
            yield from self._turning_evenly(goal, ends)
            if not self._must_turn_evenly(goal):
                yield from self._turning_as_needed(goal, ends)

    def _holding_the_orientation(self, goal: ToolGoal) -> Iterator[_Attempt]:
        """To a bare point: keep the whole orientation, or else the pitch, if the arm can.

        With fewer than six freedoms the tool turns with the base, so the pitch is what to keep.
        """
        suits_the_arm = self._has_six_freedoms or not self._can_hold_pitch
        if self._has_spare_joint and suits_the_arm and goal.roll is None:
            yield self._attempt(ToolGoal(goal.xyz, self._rotation))
        if self._can_hold_pitch:
            yield self._attempt(ToolGoal(goal.xyz, pitch=self._pitch, roll=goal.roll))

    def _leaving_the_orientation_free(self, goal: ToolGoal, ends: Array) -> Iterator[_Attempt]:
        """To a bare point: the nearest solution, then the start's branch, then any other end."""
        yield self._attempt(goal, ends[0])
        yield self._attempt(goal)
        for end in ends[1:]:
            yield self._attempt(goal, end)
        if self._has_spare_joint:
            for end in _other_ends(self._robot, self._start, goal):
                yield self._attempt(goal, end)

    def _turning_evenly(self, goal: ToolGoal, ends: Array) -> Iterator[_Attempt]:
        """To an orientation or a pitch: turn at a steady rate, on the start's branch if it can."""
        yield self._attempt(goal)
        for end in ends:
            yield self._attempt(goal, end)

    def _must_turn_evenly(self, goal: ToolGoal) -> bool:
        """Tell whether any other turn would surprise the caller, so that failing is better.

        An arm with six freedoms is expected to turn evenly to a pose. One with a spare joint is
        expected to hold an orientation that is the same at both ends.
        """
        if goal.rotation is None:
            return False
        is_unchanged = bool(abs(goal.rotation - self._rotation).max() < SAME_ANGLE)
        return self._has_six_freedoms or (self._has_spare_joint and is_unchanged)

    def _turning_as_needed(self, goal: ToolGoal, ends: Array) -> Iterator[_Attempt]:
        """Join each solution, with any turn on the way. A pitch that does not change is held."""
        robot = self._robot
        change = math.remainder(robot.pitch(ends[0]) - self._pitch, math.tau)
        holds_pitch = self._can_hold_pitch and abs(change) < SAME_ANGLE
        for end in ends:
            if holds_pitch:
                yield self._attempt(ToolGoal(goal.xyz, pitch=robot.pitch(end)), end)
                continue
            if self._has_six_freedoms:
                yield self._attempt(ToolGoal.from_pose(robot.fk(end)), end)
            yield self._attempt(ToolGoal(goal.xyz), end)

    def _pitch_describes_start(self) -> bool:
        """Tell whether the start's point, pitch and roll lead back to the start.

        They do not if the tool leans out of the vertical plane through the base.
        """
        nearest = self._start_as_point.solve(self._robot, self._start).solutions[:1]
        return len(nearest) > 0 and bool(abs(nearest - self._start).max() < SAME_ANGLE)

    def _attempt(self, goal: ToolGoal, end: Array | None = None) -> _Attempt:
        origin = self._start_as_point if goal.rotation is None else self._start_as_pose
        return _Attempt(Line(self._robot, self._start, origin, goal), end)


def _other_ends(robot: Robot, start: Array, goal: ToolGoal) -> Iterator[Array]:
    """Yield solutions of a bare position in other orientations, whose lines may clear a limit."""
    for q in (robot.home, robot.rest, *ordinary_configurations(robot)):
        seed = np.clip(np.append(q[:-1], start[-1]), *robot.limits.T)
        yield from goal.solve(robot, seed).solutions[:_ENDS_PER_SEED]


def _has_spare_joint(robot: Robot) -> bool:
    """Tell whether the arm can turn its tool on the spot, other than by its last joint alone."""
    last_column = robot.jacobian(ordinary_configurations(robot)[0])[:, -1]
    spins = math.hypot(*last_column[:3]) < _SPIN_RADIUS
    return full_rank(robot) - full_rank(robot, LINEAR_ROWS) - spins > 0
