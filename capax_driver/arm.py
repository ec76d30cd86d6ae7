"""The client for scripts."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from capax_driver.errors import MoveError, interruption
from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array, as_number, as_numbers
from capax_kinematics.errors import suggest

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from capax_driver.connection import Connection
    from capax_kinematics.planning import JointPath


class Arm:
    """An arm to command, in metres and radians, over ROS or straight through its port.

    Each command returns when the arm has got there, and raises a `CapaxError` if it cannot.
    `speed` is a fraction of the joints' speed limits, and 0 stands for the default.

    >>> with Arm.connect("capax_5r", port="mock") as arm:
    ...     arm.move_to([0, 0.15, 0.01], pitch=-np.pi / 2)
    ...     arm.grasp()
    """

    def __init__(self, robot: Robot, connection: Connection, floor: float = 0.0) -> None:
        """Wrap a connection. Programs use `connect`."""
        self.robot = robot
        self._connection = connection
        self._floor = floor
        self._stops = 0

    @classmethod
    def connect(
        cls,
        robot: Robot | str | os.PathLike[str] = "capax_5r",
        port: str | os.PathLike[str] | None = None,
        *,
        controller: str = "ssc32",
        baud: int = 0,
        calibration: str | os.PathLike[str] = "",
        floor: float = 0.0,
        namespace: str = "",
        timeout: float = 10.0,
    ) -> Arm:
        """Open `port` and enable the arm, or with no port join the driver node in `namespace`.

        `port` is a device, a pyserial URL or "mock". A real one needs a `calibration`. A running
        node has its own settings, and is neither enabled nor parked unless the script says so.
        `timeout` is how many seconds to look for that node; with 0 nothing is waited for.
        """
        robot = robot if isinstance(robot, Robot) else Robot.load(robot)
        floor = floor if floor == -np.inf else as_number(floor, "floor")
        for name, path in {"port": port, "calibration": calibration}.items():
            if not isinstance(path, str | os.PathLike | None):
                raise CapaxError(f"The {name} must be a name or a path, not {path!r}.")
        if port is None:
            if baud or calibration or controller != "ssc32":
                raise CapaxError(
                    "A controller, a baud rate and a calibration go with a port. Name the port, or "
                    "leave them out to use the running driver node."
                )
            return cls(robot, _join_node(robot, namespace, as_number(timeout, "timeout")), floor)

        from capax_driver.connection import DirectConnection
        from capax_driver.runner import Runner

        runner = Runner(robot, os.fspath(port), controller, baud, calibration, floor)
        arm = cls(runner.driver.robot, DirectConnection(runner), floor)
        try:
            arm.enable()
        except BaseException:
            arm.close(park=False)
            raise
        return arm

    def __enter__(self) -> Arm:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self, park: bool = True) -> None:
        """Disconnect. An arm on a port is parked and released, or else left holding."""
        self._connection.close(park)

    def enable(self) -> None:
        """Energise the servos. Limp ones go to the rest pose, one at a time."""
        self._carry_out(lambda: self._connection.set_enabled(True))

    def disable(self) -> None:
        """Go to the rest pose and release the servos."""
        self._carry_out(lambda: self._connection.set_enabled(False))

    def joints(self) -> Array:
        """Return the commanded joint values: hobby servos do not tell where they are."""
        return self._connection.state()[: len(self.robot.joints)]

    def pose(self) -> Array:
        """Return the commanded 4x4 pose of tool0 in base_link."""
        return self.robot.fk(self.joints())

    def gap(self) -> float:
        """Return the commanded gap between the fingers, or 0 if there are none."""
        return float(self._connection.state()[len(self.robot.joints) :].sum())

    def move_to(
        self,
        target: ArrayLike,
        pitch: float | None = None,
        roll: float | None = None,
        speed: float = 0.0,
    ) -> None:
        """Take the tool to a point or a 4x4 pose. `pitch` and `roll` are as in `ik_position`."""
        self._move_tool(target, pitch, roll, speed, linear=False)

    def move_line(
        self,
        target: ArrayLike,
        pitch: float | None = None,
        roll: float | None = None,
        speed: float = 0.0,
    ) -> None:
        """Go in a straight line. A bare point keeps the pitch, or on six axes the rotation."""
        self._move_tool(target, pitch, roll, speed, linear=True)

    def move_joints(self, q: ArrayLike | str, speed: float = 0.0) -> None:
        """Go to joint values, or to a pose that the robot file names."""
        from capax_kinematics.planning import plan_joints

        if isinstance(q, str) and q not in self.robot.poses:
            raise CapaxError(f'There is no pose "{q}". {suggest(q, self.robot.poses)}')
        end = self.robot.poses[q] if isinstance(q, str) else self.robot.joint_vector(q)
        self._move(lambda start: plan_joints(self.robot, start, end, speed))

    def home(self, speed: float = 0.0) -> None:
        """Go to the home pose."""
        self.move_joints("home", speed)

    def grasp(self, gap: float = 0.0) -> None:
        """Close the fingers to `gap`. A little under the object's width spares the servo."""
        gap = as_number(gap, "gap")
        self._carry_out(lambda: self._connection.grip(gap))

    def release(self) -> None:
        """Open the fingers fully."""
        self.grasp(self.robot.gripper.max_opening if self.robot.gripper else 0.0)

    def stop(self) -> None:
        """Brake and hold. From another thread, this makes the move under way raise."""
        self._stops += 1
        self._connection.stop()

    def _move_tool(
        self, target: ArrayLike, pitch: float | None, roll: float | None, speed: float, linear: bool
    ) -> None:
        from capax_kinematics.planning import ToolGoal, plan
        from capax_kinematics.velocity import full_rank

        values = as_numbers(target, "target")
        if values.ndim == 2 and (pitch is not None or roll is not None):
            raise CapaxError("A 4x4 pose fixes the pitch and the roll. Give one or the other.")

        def planner(start: Array) -> JointPath:
            goal = (
                ToolGoal.from_pose(values)
                if values.ndim == 2
                else ToolGoal(values, None, pitch, roll)
            )
            if linear and values.ndim == 1 and pitch is None:
                if roll is None and full_rank(self.robot) == 6:
                    goal = ToolGoal(values, self.robot.fk(start)[:3, :3])
                elif _pitches_freely(self.robot):
                    goal = ToolGoal(values, None, self.robot.pitch(start), roll)
            return plan(self.robot, start, goal, linear, speed, self._floor)

        self._move(planner)

    def _move(self, planner: Callable[[Array], JointPath]) -> None:
        from capax_kinematics.planning import PlanningError

        stops = self._stops
        try:
            path = planner(self.joints())
        except PlanningError as error:
            raise MoveError(str(error)) from None
        if stops != self._stops:  # the driver could not stop a move that it had yet to hear of
            raise interruption("The arm was stopped.")
        self._carry_out(lambda: self._connection.follow(path))

    def _carry_out(self, command: Callable[[], None]) -> None:
        """Run a command. One Ctrl-C brakes the arm, and a second lets go of it at once."""
        try:
            command()
        except KeyboardInterrupt:
            try:
                self.stop()
            except KeyboardInterrupt:
                self.close(park=False)
            raise


def _join_node(robot: Robot, namespace: str, timeout: float) -> Connection:
    try:
        from capax_driver.ros.client import RosConnection
    except ImportError as error:
        raise CapaxError(
            f"With no port the arm is reached over ROS 2, which is not installed ({error}). "
            'Name a port: a device, or "mock".'
        ) from error
    return RosConnection(robot, namespace, timeout)


def _pitches_freely(robot: Robot) -> bool:
    """Tell whether the joints can change the pitch while the tool stays at one point."""
    q = robot.home + 0.3 * np.sin(np.arange(1, len(robot.joints) + 1))  # off any singularity
    linear = robot.jacobian(q)[:3]
    in_place = np.eye(len(q)) - np.linalg.pinv(linear, 1e-6) @ linear
    return any(abs(robot.pitch(q + 1e-5 * way) - robot.pitch(q)) > 1e-7 for way in in_place)
