"""The path to the posed arm, planned before it is sent. Nothing here can move an arm."""

from __future__ import annotations

import time
from dataclasses import dataclass
from threading import Thread

import numpy as np

from capax_kinematics import CapaxError, Planner
from capax_kinematics.arrays import Array
from capax_kinematics.planning import Trajectory
from capax_kinematics.planning.planner import DEFAULT_SPEED

#: s for which nothing may change before a search begins. So a drag or a moving arm starts none,
#: and a click that was meant for one path finds it gone before it finds the next.
SETTLING_TIME = 0.2
_SAME = 1e-6  # rad or m


def is_same_pose(q: Array, other: Array) -> bool:
    """Tell whether two sets of joint values differ by no more than rounding."""
    return bool(abs(q - other).max() <= _SAME)


@dataclass(frozen=True, eq=False)
class Problem:
    """All that a path depends on. The planner has the scene and the gap between the fingers."""

    planner: Planner
    start: Array
    goal: Array

    def is_like(self, other: Problem | None) -> bool:
        """Tell whether the same path answers both. Like planners share one checker."""
        return (
            other is not None
            and self.planner.checker is other.planner.checker
            and is_same_pose(self.start, other.start)
            and is_same_pose(self.goal, other.goal)
        )


@dataclass(frozen=True, eq=False)
class Preview:
    """A problem's path, or else the planner's reason why there is none."""

    problem: Problem
    path: Trajectory | None
    reason: str = ""

    @property
    def is_direct(self) -> bool:
        """Whether the path keeps to the straight line between its ends, in joint values."""
        assert self.path is not None
        offsets = self.path.positions - self.problem.start
        return bool(np.linalg.matrix_rank(offsets, tol=_SAME) <= 1)


class Previewer:
    """Plans in the background, one search at a time, and hands out no outdated answer."""

    def __init__(self) -> None:
        self._asked: Problem | None = None
        self._asked_at = 0.0
        self._answer: Preview | None = None
        self._worker = Thread()

    def ask(self, problem: Problem) -> Preview | None:
        """Return the problem's preview, or None until it is ready. This never waits."""
        if not problem.is_like(self._asked):
            self._asked, self._asked_at = problem, time.monotonic()
        is_idle, answer = not self._worker.is_alive(), self._answer
        if answer and problem.is_like(answer.problem):
            return answer
        if is_idle and time.monotonic() - self._asked_at >= SETTLING_TIME:
            self._worker = Thread(target=self._plan, args=(problem,), daemon=True)
            self._worker.start()
        return None

    def _plan(self, problem: Problem) -> None:
        try:
            path = problem.planner.plan(problem.start, problem.goal, DEFAULT_SPEED)
        except CapaxError as error:
            self._answer = Preview(problem, None, str(error))
        else:
            self._answer = Preview(problem, path)
