"""The pose that the user is trying out. Nothing here knows of a screen or of a real arm."""

import math
from itertools import islice
from typing import Literal, TypeAlias

import numpy as np
from scipy.optimize import minimize

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Checker
from capax_kinematics.planning import ToolGoal
from capax_kinematics.planning.ends import other_free_ends
from capax_kinematics.velocity import arm_size, full_rank

#: What the tool must match of the target.
Mode: TypeAlias = Literal["position", "position and pitch", "position and orientation"]
MODES: tuple[Mode, ...] = ("position", "position and pitch", "position and orientation")
#: Short of the target, a radian off counts as much as a miss of this many arm's lengths.
_ANGLE_WEIGHT = 0.3


class Posing:
    """Joint values and a target, in metres and radians. Changing either brings the other along."""

    def __init__(self, robot: Robot, checker: Checker) -> None:
        self.robot = robot
        self.checker = checker
        """Tells which solutions are clear. It is replaced when the scene changes."""
        self.mode: Mode = "position and orientation" if full_rank(robot) == 6 else "position"
        self.set_joints(robot.home)

    def set_joints(self, q: Array) -> None:
        """Take these joint values, and put the target on the tool."""
        self.q = q
        #: The last pose that met the target. A stretched arm no longer tells which branch it had.
        self._seed = q
        self.target, self.pitch = self.robot.fk(q), self.robot.pitch(q)
        #: The target's other solutions within the limits, one for each shape of the arm.
        self.others: list[Array] = []
        self.solved, self.message = True, ""

    def set_joint(self, index: int, value: float) -> None:
        """Move one joint, no further than its limits."""
        q = self.q.copy()
        q[index] = np.clip(value, *self.robot.limits[index])
        self.set_joints(q)

    def solve(self) -> None:
        """Go to the nearest solution, a clear one if any is, or else as near as the arm can."""
        if self.mode == "position and orientation":
            goal = ToolGoal.from_pose(self.target)
        else:
            pitch = self.pitch if self.mode == "position and pitch" else None
            goal = ToolGoal(self.target[:3, 3], pitch=pitch)
        result = goal.solve(self.robot, self._seed)
        self.solved, self.message, self.others = bool(result), result.message, []
        if result:
            self._take(*self._distinct(self._clear_first(goal, result.solutions)))
        else:
            self._take(self._approach())

    def next_branch(self) -> None:
        """Reach the same target in the next way. Repeated, this goes round all of them."""
        if not self.others:
            self.solve()
        if self.others:
            self._take(*self.others, self.q)

    def _clear_first(self, goal: ToolGoal, solutions: Array) -> Array:
        """Put the clear solutions first. If none is, vary what the goal leaves free."""
        robot, checker = self.robot, self.checker
        if checker.body and not checker.is_free(solutions).any():
            for ends in islice(other_free_ends(robot, checker, goal, solutions), 1):
                solutions = goal.solve(robot, ends[0]).solutions
        return solutions[np.argsort(~checker.is_free(solutions), kind="stable")]

    def _approach(self) -> Array:
        """Return where the arm stops, within its limits, when it is pulled toward the target."""
        robot, size = self.robot, arm_size(self.robot)
        units = np.where(robot.chain.prismatic, size, 1.0)

        def miss(scaled: Array) -> float:
            q = scaled * units
            gap = robot.fk(q) - self.target
            turned = 0.0  # a squared chord, which is the squared angle when that is small
            if self.mode == "position and orientation":
                turned = np.sum(gap[:3, :3] ** 2) / 2
            elif self.mode == "position and pitch":
                turned = 2 - 2 * math.cos(robot.pitch(q) - self.pitch)
            return float(np.sum((gap[:3, 3] / size) ** 2) + _ANGLE_WEIGHT**2 * turned)

        bounds = robot.limits / units[:, None]
        found = minimize(miss, self.q / units, bounds=bounds, tol=1e-12, options={"maxiter": 60})
        return np.asarray(np.clip(found.x * units, *robot.limits.T))

    def _take(self, q: Array, *others: Array) -> None:
        """Adopt a pose. What the mode leaves free of the target follows the tool."""
        self.q, self.others = q, list(others)
        if self.solved:
            self._seed = q
        if self.mode != "position and orientation":
            self.target[:3, :3] = self.robot.fk(q)[:3, :3]
        if self.mode != "position and pitch":
            self.pitch = self.robot.pitch(q)

    def _distinct(self, solutions: Array) -> list[Array]:
        """Drop the solutions that only add whole turns to an earlier one, and so look the same."""
        kept: list[Array] = []
        for q in solutions:
            if all(abs(self._unwound(q - earlier)).max() > 1e-6 for earlier in kept):
                kept.append(q)
        return kept

    def _unwound(self, q: Array) -> Array:
        return np.where(self.robot.chain.periodic, (q + math.pi) % math.tau - math.pi, q)
