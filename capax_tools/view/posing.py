"""The pose that the user is trying out. Nothing here knows of the browser or of a real arm."""

import math
from typing import Literal, TypeAlias

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.velocity import full_rank

#: What the tool must match of the target.
Mode: TypeAlias = Literal["position", "position and pitch", "position and orientation"]
MODES: tuple[Mode, ...] = ("position", "position and pitch", "position and orientation")


class Posing:
    """Joint values and a target, in metres and radians. Changing either brings the other along."""

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.mode: Mode = "position and orientation" if full_rank(robot) == 6 else "position"
        self.set_joints(robot.home)

    def set_joints(self, q: Array) -> None:
        """Take these joint values, and put the target on the tool."""
        self.q = q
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
        """Go to the target's nearest solution, or stay and say why there is none."""
        if self.mode == "position and orientation":
            result = self.robot.ik(self.target, self.q)
        else:
            pitch = self.pitch if self.mode == "position and pitch" else None
            result = self.robot.ik_position(self.target[:3, 3], pitch, seed=self.q)
        self.solved, self.message, self.others = bool(result), result.message, []
        if result:
            self._take(*self._distinct(result.solutions))

    def next_branch(self) -> None:
        """Reach the same target in the next way. Repeated, this goes round all of them."""
        if not self.others:
            self.solve()
        if self.others:
            self._take(*self.others, self.q)

    def _take(self, q: Array, *others: Array) -> None:
        """Adopt a solution. What the mode leaves free of the target follows the tool."""
        self.q, self.others = q, list(others)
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
        return np.where(self.robot.chain.prismatic, q, (q + math.pi) % math.tau - math.pi)
