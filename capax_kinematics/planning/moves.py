"""Choose a way to a goal, prove it free, and time it."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.collision.pairs import FLOOR
from capax_kinematics.language import tr
from capax_kinematics.planning.ends import other_free_ends, remedy, solve_goal
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.search import TIME_LIMIT, curves_round
from capax_kinematics.planning.straight import lines
from capax_kinematics.planning.timing import along, along_curve, point_to_point
from capax_kinematics.planning.trajectory import Trajectory

if TYPE_CHECKING:
    from capax_kinematics.robot import Robot

#: A search is given this many of the nearest ends.
_MOST_ENDS = 8
#: This many groups of ends with another pitch or roll are tried for a direct way.
_MOST_GROUPS = 3


@dataclass
class Move:
    """One move from `start`. Each method returns a proven path, or raises a `PlanningError`."""

    robot: Robot
    checker: Checker
    start: Array
    speed: float  #: a fraction of the joints' limits
    period: float  #: of the serial link
    _deadline: float = field(default_factory=lambda: time.monotonic() + TIME_LIMIT)
    _first_refused: Trajectory | None = None

    def to_joints(self, end: Array, may_detour: bool) -> Trajectory:
        """Go directly if that is free, and otherwise round."""
        if path := self._first_free(self._direct([end])):
            return path
        if not may_detour:
            raise self._blocked()
        if not self.checker.is_free(end[None])[0]:
            raise self._end_in_contact(end)
        return self._round(end[None])

    def to_goal(self, goal: ToolGoal) -> Trajectory:
        """Go directly to the nearest solution that allows it, or else in a line, or else round."""
        robot, checker = self.robot, self.checker
        usual = solve_goal(robot, self.start, goal, linear=False)
        if path := self._first_free(self._direct(usual)):
            return path
        free = [*usual[checker.is_free(usual)]]
        if checker.body and not free:
            for ends in islice(other_free_ends(robot, checker, goal, usual), _MOST_GROUPS):
                if path := self._first_free(self._direct(ends)):
                    return path
                free += [*ends]
            if not free:
                raise self._end_in_contact(usual[0], remedy(robot, checker, goal, usual))
        if checker.body:
            return self._round(np.array(free[:_MOST_ENDS]))
        # Between two low points the joints' even motion may dip where the straight line does not.
        with suppress(PlanningError):
            if path := self._first_free(self._lines(goal, usual)):
                return path
        raise self._blocked()

    def in_line(self, goal: ToolGoal) -> Trajectory:
        """Take the tool straight to the goal, on the first branch on which that is free."""
        robot, checker = self.robot, self.checker
        usual = solve_goal(robot, self.start, goal, linear=True)
        if path := self._first_free(self._lines(goal, usual)):
            return path
        if checker.body and not checker.is_free(usual).any():
            # The tool turns all along the line, so an end that is only just free seldom does.
            for ends in other_free_ends(robot, checker, goal, usual):
                if time.monotonic() > self._deadline:
                    break
                with suppress(PlanningError):
                    if path := self._first_free(self._lines(goal, ends[-1:])):
                        return path
        raise self._blocked("The line cannot be done. ")

    def _direct(self, ends: Iterable[Array]) -> Iterator[Trajectory]:
        return (point_to_point(self.robot, self.start, end).at_speed(self.speed) for end in ends)

    def _lines(self, goal: ToolGoal, ends: Array) -> Iterator[Trajectory]:
        routes = lines(self.robot, self.start, goal, ends)
        return (along(self.robot, route, self.speed, self.period) for route in routes)

    def _round(self, ends: Array) -> Trajectory:
        curves = curves_round(self.checker, self.start, ends, self._deadline)
        timed = (along_curve(self.robot, curve, self.speed, self.period) for curve in curves)
        if path := self._first_free(timed):
            return path
        opening = tr("No way round was found.")
        if stuck := self.checker.contacts(self.start):
            part, other = stuck[0].part, tr("floor") if stuck[0].other == FLOOR else stuck[0].other
            opening = tr(
                "No way round was found, from where {part} is in contact with {other}.",
                part=part,
                other=other,
            )
        raise self._blocked(" ".join([opening, tr("The direct way is blocked."), ""]), "no_path")

    def _first_free(self, paths: Iterable[Trajectory]) -> Trajectory | None:
        for path in paths:
            if self.checker.is_passable(path.coefficients):
                return path
            self._first_refused = self._first_refused or path
        return None

    def _blocked(self, opening: str = "", status: str = "collision") -> PlanningError:
        """Say what is wrong with the first path that was tried."""
        path = self._first_refused
        assert path is not None
        found = path.violation(self.checker)
        assert found is not None
        lengths = np.linalg.norm(np.diff(path.positions, axis=0), axis=1)
        before = lengths[: found.segment].sum()
        done = before + np.linalg.norm(found.position - path.positions[found.segment])
        percent = round(100 * done / max(lengths.sum(), 1e-12))
        where = tr("At {percent}% of the way, {contact}.", percent=percent, contact=found)
        return PlanningError(opening + where + found.advice, status)

    def _end_in_contact(self, end: Array, remedy: str = "") -> PlanningError:
        found = self.checker.violation_at(end)
        where = tr("At the goal, {contact}.", contact=found)
        return PlanningError(where + remedy + found.advice, "collision")
