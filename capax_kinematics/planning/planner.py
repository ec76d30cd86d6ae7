"""The Planner: is the arm free here, and how does it get there?"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from capax_kinematics.arrays import Array, as_number, as_numbers
from capax_kinematics.collision import Checker, checker_for
from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr
from capax_kinematics.planning.goal import PlanningError, ToolGoal
from capax_kinematics.planning.moves import Move
from capax_kinematics.planning.trajectory import Trajectory
from capax_kinematics.robot import Robot
from capax_kinematics.scene import Scene
from capax_kinematics.units import millimetres_hint

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: The metres between the fingers, or the least and the most. None leaves it as it is.
Gap: TypeAlias = float | tuple[float, float] | None

DEFAULT_SPEED = 0.5
_SLOWEST = 0.001
_GAP_ROUNDING = 1e-6
#: rad or m. No arm has such a joint value, and beyond it a sine is no longer exact.
_LARGEST_VALUE = 1e6


class Planner:
    """Checks an arm's body against a scene and against itself, and plans paths that keep it clear.

    Two things are in contact when they are less than 1 mm apart. Threads can share a planner.

    >>> robot = Robot.load("capax_5r")
    >>> planner = Planner(robot, Scene([{"name": "ball", "sphere": 0.03, "xyz": [0, 0, 0.45]}]))
    >>> planner.is_free(robot.home), planner.is_free(robot.rest)
    (False, True)
    """

    def __init__(
        self,
        robot: Robot,
        scene: Scene | None = None,
        *,
        gap: Gap = None,
        collisions: bool = True,
        period: float = 0.0,
    ) -> None:
        """Prepare the arm and the scene.

        Args:
            robot: The arm.
            scene: The floor and the obstacles. None is a floor at 0.
            gap: The metres between the fingers. With None they count at every gap. Each method
                can be given another.
            collisions: If False, only the wrist and the tool are kept above the floor, and no
                way round is sought.
            period: The seconds between two frames to the controller, or 0 if there is none. It
                cuts corners between frames, so paths slow down where they bend.

        Raises:
            CapaxError: An argument is of the wrong kind or out of range.
        """
        scene = Scene() if scene is None else scene
        for name, value, kind in (("robot", robot, Robot), ("scene", scene, Scene)):
            if not isinstance(value, kind):
                what = kind.__name__
                raise CapaxError(
                    f"The {name} must be a {what}, not {value!r:.80}. See {what}.load."
                )
        if not isinstance(collisions, bool | np.bool_):
            raise CapaxError(f"collisions must be True or False, not {collisions!r:.80}.")
        self.robot, self.scene, self._period = robot, scene, as_number(period, "The period")
        if self._period < 0:
            raise CapaxError(f"The period cannot be negative, and is {self._period:g} s.")
        floor = -math.inf if scene.floor is None else scene.floor
        self.checker = checker_for(robot, scene.obstacles, floor, self._gaps(gap), bool(collisions))

    def collisions(self, q: ArrayLike, gap: Gap = None) -> list[tuple[str, str]]:
        """Return what is in contact at n joint values, the deepest first.

        Each pair names a part of the arm, and then an obstacle, "floor" or an earlier link.
        """
        contacts = self._checker(gap).contacts(self._joints(q, "q"))
        return [(contact.part, contact.other) for contact in contacts]

    def is_free(self, q: ArrayLike, gap: Gap = None) -> Any:
        """Tell whether nothing is in contact. The joints' limits do not apply.

        Returns:
            A bool for n joint values, and N bools for an array of shape (N, n).
        """
        values, n = as_numbers(q, "q"), len(self.robot.joints)
        if values.ndim != 2:
            return bool(self._checker(gap).is_free(self._joints(values, "q")[None])[0])
        if values.shape[1] != n:
            raise CapaxError(f"q must have the shape ({n},) or (N, {n}), not {values.shape}.")
        if not abs(values).max(initial=0.0) < _LARGEST_VALUE:
            row = int((abs(values) < _LARGEST_VALUE).all(axis=1).argmin())
            self._joints(values[row], f"q[{row}]")
        return self._checker(gap).is_free(values)

    def plan(
        self, start: ArrayLike, end: ArrayLike, speed: float = 1.0, gap: Gap = None
    ) -> Trajectory:
        """Return a path between two sets of joint values: the direct one, or else a way round.

        The same problem always gives the same path. A start that is in contact may move out of it.

        Args:
            start: n joint values, in radians or metres.
            end: The same.
            speed: A fraction of the joints' speed limits.
            gap: The metres between the fingers, in place of the planner's.

        Returns:
            The path. It has a `duration` in seconds, and `at(times)` gives its joint values.

        Raises:
            CapaxError: Its `status` is "joint_limits", "collision" or "no_path", unless an
                argument is malformed.
        """
        move, there = self._move(self._checker(gap), start, speed), self._joints(end, "The goal")
        for joint, value in zip(self.robot.joints, there.tolist(), strict=True):
            if problem := joint.beyond_limit(value):
                raise PlanningError(f"{problem}.", "joint_limits")
        return move.to_joints(there, may_detour=self.checker.body)

    def plan_to(
        self,
        start: ArrayLike,
        target: ArrayLike | ToolGoal,
        pitch: float | None = None,
        roll: float | None = None,
        linear: bool = False,
        speed: float = 1.0,
        gap: Gap = None,
    ) -> Trajectory:
        """Return a path that takes the tool to a target, on a branch that is clear.

        Args:
            start: n joint values, in radians or metres.
            target: A point (x, y, z) or a 4x4 pose of tool0 in base_link, in metres.
            pitch: With a point, the approach's elevation in radians. None takes one that is clear.
            roll: With a point, the last joint's value in radians. None takes one that is clear.
            linear: Keep the tool within 0.5 mm of the straight line, which is never bent.
            speed: A fraction of the joints' speed limits.
            gap: The metres between the fingers, in place of the planner's.

        Returns:
            The path, as from `plan`.

        Raises:
            CapaxError: Its `status` is "collision", "no_path", "singularity" or one of IK's,
                unless an argument is malformed.
        """
        goal = target if isinstance(target, ToolGoal) else ToolGoal.of(target, pitch, roll)
        move = self._move(self._checker(gap), start, speed)
        return move.in_line(goal) if linear else move.to_goal(goal)

    def plan_to_rest(self, start: ArrayLike) -> Trajectory:
        """Return the way to park, which `checker.for_rest()` allows."""
        try:
            return self._move(self.checker.for_rest(), start, 0).to_joints(self.robot.rest, True)
        except PlanningError as error:
            message = tr(
                "The arm cannot park, so it holds. Move it clear and try again. {error}",
                error=error,
            )
            raise PlanningError(message, error.status) from None

    def _move(self, checker: Checker, start: ArrayLike, speed: float) -> Move:
        here = self._joints(start, "start")
        return Move(self.robot, checker, here, speed_fraction(speed), self._period)

    def _joints(self, q: ArrayLike, name: str) -> Array:
        values = self.robot.joint_vector(q, name)
        if (largest := abs(values).max()) >= _LARGEST_VALUE:
            raise CapaxError(f"{name} has the joint value {largest:g}, which no arm can take.")
        return values

    def _checker(self, gap: Gap) -> Checker:
        gaps = self._gaps(gap)
        return self.checker.with_gap(*gaps) if gaps else self.checker

    def _gaps(self, gap: Gap) -> tuple[float, float] | None:
        if gap is None or not self.robot.gripper:
            return None
        gaps = [as_number(each, "The gap") for each in (gap if isinstance(gap, tuple) else (gap,))]
        widest = self.robot.gripper.max_opening
        for each in gaps:
            if not -_GAP_ROUNDING <= each <= widest + _GAP_ROUNDING:
                hint = millimetres_hint(each, widest)
                raise CapaxError(f"The gripper opens from 0 to {widest:g} m, not {each:g}.{hint}")
        return min(gaps), max(gaps)


def speed_fraction(speed: float) -> float:
    """Return the fraction of the speed limits that `speed` asks for."""
    fraction = as_number(speed, "The speed") or DEFAULT_SPEED
    if not _SLOWEST <= fraction <= 1:
        raise CapaxError(
            f"The speed is a fraction of the joints' limits, from {_SLOWEST} to 1, "
            f"or 0 for the default. It cannot be {fraction:g}."
        )
    return fraction
