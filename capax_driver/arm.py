"""The client for scripts."""

from __future__ import annotations

import logging
import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec

import numpy as np

from capax_driver.connection import Connection, DirectConnection
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.errors import NOT_PARKED, MoveError, stopped
from capax_driver.runner import Runner
from capax_driver.ways import Way, way_to_joints, way_to_target
from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.arrays import Array, as_number
from capax_kinematics.planning import PlanningError, Trajectory
from capax_kinematics.scene import given_scene

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_P = ParamSpec("_P")
_TIMEOUT = 10.0


@dataclass
class _Request:
    """Something that was asked of an arm, which may take several commands."""

    stops: int  #: how often the arm's `stop` had been called by then
    ticket: int | None = None  #: the driver's, which also knows of other clients' stops


def as_one_request(arm: Arm, commands: Callable[[], object]) -> Callable[[], None]:
    """Return a function that runs `commands`, all of which count as asked for now.

    So a stop also ends those that have yet to start, in whichever thread they are run.
    """
    return partial(arm._serve, _Request(arm._stops), commands)


def _command(method: Callable[Concatenate[Arm, _P], None]) -> Callable[Concatenate[Arm, _P], None]:
    """Mark a method that can move the arm. A stop at any point of its call ends it."""

    @wraps(method)
    def call(self: Arm, /, *args: _P.args, **kwargs: _P.kwargs) -> None:
        self._serve(_Request(self._stops), partial(method, self, *args, **kwargs))

    return call


class Arm:
    """An arm to command, in metres and radians, over ROS or straight through its port.

    Each command returns when the arm has got there. Bad input raises a `CapaxError`, and a move
    that is refused or cut short raises its subclass `MoveError`.

    >>> with Arm.connect("capax_5r", port="mock") as arm:
    ...     arm.move_to([0, 0.15, 0.01], pitch=-np.pi / 2)
    ...     arm.grasp()

    Attributes:
        robot: The arm's model. On a port, its limits are narrowed to the calibrated end stops.
    """

    def __init__(self, robot: Robot, connection: Connection) -> None:
        """Wrap a connection. Programs use `connect`."""
        self.robot = robot
        self._connection = connection
        self._stops = 0
        self._thread = threading.local()  # its `request` is the one that this thread is serving

    @classmethod
    def connect(
        cls,
        robot: Robot | str | os.PathLike[str] = "capax_5r",
        port: str | os.PathLike[str] | None = None,
        *,
        controller: str = "ssc32",
        baud: int = 0,
        calibration: str | os.PathLike[str] = "",
        floor: float | None = None,
        namespace: str = "",
        timeout: float = _TIMEOUT,
        scene: Scene | str | os.PathLike[str] | None = None,
        collisions: bool | None = None,
    ) -> Arm:
        """Open a port and enable the arm, or with no port join the running driver node.

        A node has its own settings, and is neither enabled nor parked unless the script says so.

        Args:
            robot: A `Robot`, a built-in arm's name or a file.
            port: A device, a pyserial URL or "mock". None stands for the driver node.
            controller: The kind of board on the port.
            baud: The line's rate, or 0 for the controller's default.
            calibration: A calibration file, or "nominal". A real port needs one.
            floor: The floor's z in base_link, in metres, in place of the scene's. On a port the
                default is 0. With a node, it holds in addition to the node's own floor.
            namespace: The driver node's.
            timeout: The seconds for which to look for the node. With 0 nothing is waited for.
            scene: A `Scene` or a scene file. With a node, it holds for this client's moves, in
                addition to the node's own.
            collisions: False checks only the wrist and the tool, and not the whole body. The
                default is true on a port, and otherwise the node's setting.

        Returns:
            The arm. Close it, or use it in a `with` block.

        Raises:
            CapaxError: A setting is wrong, the port or the node is not there, or the node drives
                an arm of another geometry.
        """
        robot = robot if isinstance(robot, Robot) else Robot.load(robot)
        scene = given_scene(scene, floor)
        if not isinstance(collisions, bool | np.bool_ | None):
            raise CapaxError(f"collisions must be True or False, not {collisions!r:.80}.")
        collisions = None if collisions is None else bool(collisions)
        for name, path in {"port": port, "calibration": calibration}.items():
            if not isinstance(path, str | os.PathLike | None):
                raise CapaxError(f"The {name} must be a name or a path, not {path!r}.")
        if port is None:
            if baud or calibration or controller != "ssc32":
                raise CapaxError(
                    "A controller, a baud rate and a calibration go with a port. Name the port, or "
                    "leave them out to use the running driver node."
                )
            seconds = as_number(timeout, "timeout")
            return cls(robot, join_node(robot, namespace, seconds, scene, collisions))

        runner = Runner(
            robot, os.fspath(port), controller, baud, calibration, scene, collisions is not False
        )
        arm = cls(runner.driver.robot, DirectConnection(runner))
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
        """Disconnect. An arm that is reached through a node is left as it is.

        Args:
            park: Whether an arm on a port goes to rest and is released, or is left holding.

        Raises:
            MoveError: The arm could not be parked. The port is closed all the same.
        """
        self._connection.close(park)

    @_command
    def enable(self) -> None:
        """Energise the servos. Limp ones go to the rest pose at full speed, one at a time.

        Raises:
            MoveError: The controller does not answer, the rest pose lies in an obstacle, or the
                arm was stopped meanwhile.
        """
        self._connection.set_enabled(self._ticket(), True)

    @_command
    def disable(self) -> None:
        """Go to the rest pose and release the servos.

        Raises:
            MoveError: No way to rest was found, or the arm was stopped. It then holds.
        """
        self._connection.set_enabled(self._ticket(), False)

    def joints(self) -> Array:
        """Return the n joint values, in radians or metres, without waiting.

        They are the commanded ones, since hobby servos do not tell where they are.

        Raises:
            CapaxError: The driver node has been silent for 2 s.
        """
        return self._connection.state()[: len(self.robot.joints)]

    def pose(self) -> Array:
        """Return the 4x4 pose of tool0 in base_link, in metres, for `joints()`."""
        return self.robot.fk(self.joints())

    def gap(self) -> float:
        """Return the commanded gap between the fingers in metres, or 0 if there are none."""
        return float(self._connection.state()[len(self.robot.joints) :].sum())

    @property
    def scene(self) -> Scene:
        """The floor and the obstacles that this arm's moves keep out of at present."""
        return self._connection.scene()

    def add_obstacle(self, obstacle: Mapping[str, Any] | None = None, /, **keys: Any) -> None:
        """Add an obstacle to the driver's scene. If it blocks a move that is running, that brakes.

        Args:
            obstacle: A dict as `Scene` takes them, such as
                {"name": "ball", "sphere": 0.02, "xyz": [0, 0.2, 0.02]}.
            **keys: The same as keywords, in place of the dict.

        Raises:
            CapaxError: The obstacle is described wrongly, or its name is taken.
        """
        if obstacle is not None and keys:
            raise CapaxError("Give an obstacle as a dict or by keywords, not both.")
        added = Scene([keys if obstacle is None else obstacle]).obstacles
        self._connection.edit_scene(SceneEdit("add", obstacles=added))

    def remove_obstacle(self, name: str) -> None:
        """Take an obstacle out of the scene. An unknown name raises a `CapaxError`."""
        self._connection.edit_scene(SceneEdit("remove", _obstacle_name(name)))

    def attach(self, name: str) -> None:
        """Note that the tool holds this obstacle, which from now on moves with it.

        Raises:
            CapaxError: There is no such obstacle, it is not at the tool, or the arm is moving.
        """
        self._connection.edit_scene(SceneEdit("attach", _obstacle_name(name)))

    def detach(self, name: str | None = None) -> None:
        """Leave an attached obstacle where it is now, or with no name all of them.

        Raises:
            CapaxError: The named obstacle is not attached.
        """
        self._connection.edit_scene(
            SceneEdit("detach", "" if name is None else _obstacle_name(name))
        )

    @_command
    def move_to(
        self,
        target: ArrayLike,
        pitch: float | None = None,
        roll: float | None = None,
        speed: float = 0.0,
    ) -> None:
        """Take the tool to a target: directly if that is free, and otherwise by a way round.

        Args:
            target: A point (x, y, z) or a 4x4 pose of tool0 in base_link, in metres.
            pitch: With a point, the approach's elevation in radians: 0 points away from the base,
                and -pi/2 straight down. None leaves it free.
            roll: With a point, the last joint's value in radians. None leaves it free.
            speed: A fraction of the joints' speed limits. 0 stands for the default, 0.5.

        Raises:
            MoveError: The target cannot be reached, no free way was found, or the move was cut
                short. Its `status` says which.
            CapaxError: An argument is malformed.
        """
        self._move(way_to_target(self.robot, target, pitch, roll, speed, linear=False))

    @_command
    def move_line(
        self,
        target: ArrayLike,
        pitch: float | None = None,
        roll: float | None = None,
        speed: float = 0.0,
    ) -> None:
        """Take the tool to a target in a straight line.

        If you give only a point, the tool keeps its present pitch, or on six axes its whole
        orientation. An arm with no joint to spare for that lets the pitch vary.

        Args:
            target: A point (x, y, z) or a 4x4 pose of tool0 in base_link, in metres.
            pitch: With a point, the pitch at the end in radians, as for `move_to`.
            roll: With a point, the last joint's value at the end, in radians.
            speed: A fraction of the joints' speed limits. 0 stands for the default, 0.5.

        Raises:
            MoveError: A part of the line cannot be done, or the move was cut short.
            CapaxError: An argument is malformed.
        """
        self._move(way_to_target(self.robot, target, pitch, roll, speed, linear=True))

    @_command
    def move_joints(self, q: ArrayLike | str, speed: float = 0.0) -> None:
        """Move all the joints evenly, or if something is in the way, by a way round.

        Args:
            q: One value for each joint, in radians or metres, or the name of a pose.
            speed: A fraction of the joints' speed limits. 0 stands for the default, 0.5.

        Raises:
            MoveError: The goal is past a limit, no free way was found, or the move was cut short.
            CapaxError: An argument is malformed.
        """
        self._move(way_to_joints(self.robot, q, speed))

    @_command
    def home(self, speed: float = 0.0) -> None:
        """Go to the home pose, as `move_joints("home", speed)` does."""
        self.move_joints("home", speed)

    @_command
    def grasp(self, gap: float = 0.0) -> None:
        """Close the fingers.

        Args:
            gap: The gap to leave, in metres. A little under the object's width spares the servo.

        Raises:
            MoveError: There is no gripper, the gap is outside its range, a finger would hit
                something, or the arm was stopped.
        """
        self._connection.grip(self._ticket(), as_number(gap, "gap"))

    @_command
    def release(self) -> None:
        """Open the fingers fully, and put down what is attached. It raises as `grasp` does."""
        self.grasp(self.robot.gripper.max_opening if self.robot.gripper else 0.0)
        self.detach()

    def stop(self) -> None:
        """Brake and hold, and return when the arm is still. Any thread may call this.

        Every command that was called before then raises a `MoveError`, and moves nothing more.

        Raises:
            MoveError: The driver or the controller failed before the arm was known to be still.
        """
        self._stops += 1
        self._connection.stop()

    def _serve(self, request: _Request, commands: Callable[[], object]) -> None:
        """Run a request's commands. One Ctrl-C brakes the arm, and a second lets go at once."""
        if getattr(self._thread, "request", None):  # these are part of a larger one
            commands()
            return
        try:
            self._thread.request = request
            commands()
        except (KeyboardInterrupt, SystemExit):
            try:
                self.stop()
            except (KeyboardInterrupt, SystemExit):
                logging.getLogger(__name__).warning(NOT_PARKED)
                self.close(park=False)
            raise
        finally:
            self._thread.request = None

    def _ticket(self) -> int:
        """Return the ticket of this thread's request, which is drawn by its first command."""
        request: _Request = self._thread.request
        if request.ticket is None:
            request.ticket = self._connection.draw_ticket()
        if request.stops != self._stops:  # a stop may have come before the ticket
            raise stopped()
        return request.ticket

    def _plan(self, way: Way) -> Trajectory:
        """Return the path from where the arm is, without moving. `_follow` sends it."""
        try:
            return way(self._connection.planner(), self.joints())
        except PlanningError as error:
            raise MoveError(str(error), status=error.status) from None

    @_command
    def _follow(self, path: Trajectory) -> None:
        """Follow exactly this path. It is refused if the arm has moved, or it is no longer free."""
        self._connection.follow(self._ticket(), path)

    def _move(self, way: Way) -> None:
        ticket = self._ticket()
        self._connection.follow(ticket, self._plan(way))


def join_node(
    robot: Robot,
    namespace: str,
    timeout: float = _TIMEOUT,
    scene: Scene | None = None,
    collisions: bool | None = None,
    any_arm: bool = False,
) -> Connection:
    """Connect to the driver node. With `any_arm`, only a move needs it to drive this robot."""
    try:
        from capax_driver.ros.client import RosConnection  # late, since ROS is optional
    except ImportError as error:
        raise CapaxError(
            f"With no port the arm is reached over ROS 2, which is not installed ({error}). "
            'Name a port: a device, or "mock".'
        ) from error
    return RosConnection(robot, namespace, timeout, scene, collisions, any_arm)


def _obstacle_name(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise CapaxError(f"An obstacle is given by its name, not by {name!r:.80}.")
    return name
