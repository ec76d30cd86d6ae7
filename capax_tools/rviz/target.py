"""The target that is dragged in RViz, and its menu. Nothing here knows of ROS.

`drag` only poses a ghost. An arm moves only by an entry of `menu`.
"""

from __future__ import annotations

from collections.abc import Callable
from threading import Thread

import numpy as np
from scipy.linalg import null_space

from capax_kinematics import CapaxError, Planner, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.planning import Trajectory
from capax_kinematics.velocity import full_rank, ordinary_configurations
from capax_tools.steering.posing import Posing
from capax_tools.steering.preview import Preview, Previewer, Problem, is_same_pose
from capax_tools.steering.remote import Remote

_NOISE = 1e-3  # of a unit vector, and of a rotation that RViz has kept in single precision


def freedoms(robot: Robot) -> tuple[list[int], list[int]]:
    """Return the base's axes along which the tool can move, and its own about which it can turn."""
    moves, turns = np.zeros(3), np.zeros(3)
    for q in ordinary_configurations(robot):
        linear = robot.jacobian(q)[:3]
        moves += np.linalg.norm(linear, axis=1) / (np.linalg.norm(linear) or 1.0)
        turns += np.linalg.norm(robot.jacobian(q, "tool")[3:] @ null_space(linear, _NOISE), axis=1)
    return np.flatnonzero(moves > _NOISE).tolist(), np.flatnonzero(turns > _NOISE).tolist()


class Target:
    """Follows the arm's tool until it is dragged, and again once the arm has come to it."""

    def __init__(self, robot: Robot, remote: Remote, planner: Planner) -> None:
        """`planner` has the scene that holds while no driver tells of its own."""
        self.posing = Posing(robot, planner.checker)
        self.is_placed = False
        """Whether it stands where the user has put it."""
        self.menu: dict[str, Callable[[], None]] = {
            "Move": self._move,
            "Move in a line": self._move_in_a_line,
            **({"Grasp": self._grasp, "Release": self._release} if robot.gripper else {}),
            "Stop": self._stop,
            "Next solution": self._next_solution,
            "Back to the arm": self._let_go,
        }
        self._robot, self._remote = robot, remote
        self._takes_any_pose = full_rank(robot) == 6
        self._previewer = Previewer()
        self._preview: Preview | None = None
        self._dragged_to = self.posing.target
        self._set_out = False

    @property
    def path(self) -> Trajectory | None:
        """The path that "Move" would take."""
        return self._preview.path if self._preview else None

    def drag(self, pose: Array) -> None:
        """Solve for this 4x4 pose. An arm with too few joints turns as near to it as it can."""
        posing, before = self.posing, self._dragged_to
        self._dragged_to = pose
        self._place()
        if not self._takes_any_pose and not np.allclose(pose[:3, :3], before[:3, :3], atol=_NOISE):
            posing.mode, posing.target = "position and orientation", pose.copy()
            posing.solve()
            posing.set_joints(posing.q)  # the seed, whose pitch and roll a position keeps
            posing.mode = "position"
        posing.target = pose.copy()
        posing.solve()

    def drop(self) -> Array:
        """Return the pose at which to draw the target, when nobody is dragging it."""
        self._dragged_to = self.posing.target.copy()
        return self._dragged_to

    def update(self) -> None:
        """Take in where the arm is, and the driver's scene. This never waits."""
        state, posing = self._remote.state(), self.posing
        if self._set_out and not self._remote.busy:
            self._set_out = False
            self.is_placed = self._remote.report[1]  # a target that was not reached stays
        self._preview = None
        if not self.is_placed:
            if state and not is_same_pose(state[0], posing.q):
                posing.set_joints(state[0])
        elif planner := self._remote.planner():
            posing.checker = planner.checker
            if state and posing.solved and not self._remote.busy:
                self._preview = self._previewer.ask(Problem(planner, state[0], posing.q))

    def verdict(self) -> tuple[str, bool]:
        """Return what to tell the user, and whether that is good news."""
        posing, (report, has_failed) = self.posing, self._remote.report
        if report or not self.is_placed:
            return report, not has_failed
        if not posing.solved:
            return posing.message, False
        if contacts := posing.checker.contacts(posing.q):
            return f"There, {contacts[0]}.", False
        if self._preview and not self._preview.path:
            return self._preview.reason, False
        values = ", ".join(
            j.describe(v) for j, v in zip(self._robot.joints, posing.q.tolist(), strict=True)
        )
        return f"q = {values}. Right-click the target for its menu.", True

    def choose(self, entry: str) -> None:
        """Carry out an entry of the menu. This never waits."""
        try:
            self.menu[entry]()
        except CapaxError as error:
            self._remote.report = str(error), True

    def _move(self) -> None:
        self._require_goal()
        if not self._preview:
            raise CapaxError(self._remote.absence or "The path is not planned yet. Try again.")
        if not self._preview.path:
            raise CapaxError(self._preview.reason)
        self._set_out = True
        self._remote.send(self._preview)

    def _move_in_a_line(self) -> None:
        self._require_goal()
        pose = self._robot.fk(self.posing.q)
        self._set_out = True
        self._remote.start(lambda: self._remote.arm.move_line(pose), "Moving.", "Arrived.")

    def _require_goal(self) -> None:
        if self._remote.busy:
            raise CapaxError("The arm is busy. Wait, or choose Stop.")
        if not self.is_placed:
            raise CapaxError("Drag the target to where the tool should go first.")
        if not self.posing.solved:
            raise CapaxError(self.posing.message)

    def _grasp(self) -> None:
        self._remote.start(self._remote.arm.grasp, "Closing the fingers.", "Closed.")

    def _release(self) -> None:
        self._remote.start(self._remote.arm.release, "Opening the fingers.", "Open.")

    def _stop(self) -> None:
        self._set_out = False
        Thread(target=self._remote.stop, daemon=True).start()

    def _next_solution(self) -> None:
        self._place()
        self.posing.next_branch()

    def _let_go(self) -> None:
        self._place()
        self.is_placed = False
        self.posing.set_joints(self.posing.q)

    def _place(self) -> None:
        """Forget the path to where the target was, and what came of the last command."""
        self.is_placed, self._set_out, self._preview = True, False, None
        self._remote.report = "", False
