"""Choose how the tool turns on a straight line, and on which branch the line ends."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.planning.goal import ToolGoal
from capax_kinematics.planning.line import SAME_ANGLE, Blocked, Line
from capax_kinematics.velocity import LINEAR_ROWS, full_rank, ordinary_configurations

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

_MOST_ENDS = 8


def lines(robot: Robot, start: Array, goal: ToolGoal, ends: Array) -> Iterator[Array]:
    """Yield polylines in joint space, the best first, that take the tool straight to the goal.

    `ends` are the goal's solutions. If there is no line, the error says how far one gets.
    """
    failures: list[Blocked] = []
    found = False
    for line, end in _attempts(robot, start, goal, ends[:_MOST_ENDS]):
        try:
            route = line.follow() if end is None else line.join(end)
        except Blocked as failure:
            failures.append(failure)
            continue
        if route is not None:
            found = True
            yield route
    if found:
        return
    # The last line asks the least, so what stops it is the true obstacle. If nothing does, it
    # arrives on a branch that cannot meet the rest of the goal.
    if line.goal is not goal:
        try:
            failures.append(Blocked(failures[0].line, 1.0, line.follow()[-1]))
        except Blocked as failure:
            failures.append(failure)
    furthest = max(failures, key=lambda failure: round(failure.progress, 3))
    raise furthest.line.explain(furthest.progress, furthest.q)


def _attempts(
    robot: Robot, start: Array, goal: ToolGoal, ends: Array
) -> Iterator[tuple[Line, Array | None]]:
    """List the lines to try, each with the end to join, or with None to follow the start's branch.

    An even change of orientation comes first, then whatever the arm needs. An orientation or a
    pitch that is the same at both ends is held, if the arm has the joints for it. So is the even
    turn to a pose, on an arm with six freedoms.
    """
    pose, pitch = robot.fk(start), robot.pitch(start)
    as_pose, as_point = ToolGoal.from_pose(pose), ToolGoal(pose[:3, 3], pitch=pitch, roll=start[-1])

    def to(goal: ToolGoal) -> Line:
        return Line(robot, start, as_point if goal.rotation is None else as_pose, goal)

    has_six, has_spare = full_rank(robot) == 6, _has_spare_joint(robot)
    # A tool that leans out of the vertical plane through the base has no pitch to hold.
    upright = as_point.solve(robot, start).solutions[:1]
    can_hold_pitch = has_spare and len(upright) > 0 and abs(upright - start).max() < SAME_ANGLE

    if goal.rotation is None and goal.pitch is None:
        if has_spare and goal.roll is None and (has_six or not can_hold_pitch):
            yield to(ToolGoal(goal.xyz, pose[:3, :3])), None
        if can_hold_pitch:
            yield to(ToolGoal(goal.xyz, pitch=pitch, roll=goal.roll)), None
        for end in (ends[0], None, *ends[1:]):
            yield to(goal), end
        if has_spare:
            yield from ((to(goal), end) for end in _other_ends(robot, start, goal))
        return

    for end in (None, *ends):
        yield to(goal), end
    if goal.rotation is not None and (
        has_six or (has_spare and abs(goal.rotation - pose[:3, :3]).max() < SAME_ANGLE)
    ):
        return
    change = math.remainder(robot.pitch(ends[0]) - pitch, math.tau)
    held = can_hold_pitch and abs(change) < SAME_ANGLE
    for end in ends:
        if has_six and not held:
            yield to(ToolGoal.from_pose(robot.fk(end))), end
        yield to(ToolGoal(goal.xyz, pitch=robot.pitch(end) if held else None)), end


def _other_ends(robot: Robot, start: Array, goal: ToolGoal) -> Iterator[Array]:
    """Yield solutions of a bare position in other orientations, whose lines may clear a limit."""
    for q in (robot.home, robot.rest, *ordinary_configurations(robot)):
        seed = np.clip(np.append(q[:-1], start[-1]), *robot.limits.T)
        yield from goal.solve(robot, seed).solutions[:2]


def _has_spare_joint(robot: Robot) -> bool:
    """Tell whether the arm can turn its tool on the spot, other than by its last joint alone."""
    last_column = robot.jacobian(ordinary_configurations(robot)[0])[:, -1]
    spins = math.hypot(*last_column[:3]) < 1e-4
    return full_rank(robot) - full_rank(robot, LINEAR_ROWS) - spins > 0
