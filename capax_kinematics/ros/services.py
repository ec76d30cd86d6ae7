"""The services. Each converts a request, calls one function, and converts the answer."""

import traceback
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from rclpy.clock import Clock
from rclpy.logging import get_logger
from sensor_msgs.msg import JointState

from capax.srv import InverseVelocity
from capax_kinematics import CapaxError, Robot, velocity
from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest
from capax_kinematics.planning import PlanningError
from capax_kinematics.ros.frames import FrameTree
from capax_kinematics.ros.joint_states import JointStates
from capax_kinematics.ros.messages import pose_message, read_twist, twist_message

_METHODS = {getattr(InverseVelocity.Request, name.upper()): name for name in velocity.METHODS}


def status_of(error: Exception) -> str:
    """Return the word that an answer's `status` has for an error. Log one that is a bug."""
    if isinstance(error, CapaxError):
        return error.status if isinstance(error, PlanningError) else "invalid_request"
    get_logger("capax_kinematics").error("".join(traceback.format_exception(error)))
    return "internal_error"


def answering(handler: Callable[[Any, Any], None]) -> Callable[[Any, Any], Any]:
    """Return a service callback that reports the handler's error in the response."""

    def callback(request: Any, response: Any) -> Any:
        response.success = True
        try:
            handler(request, response)
        except Exception as error:  # noqa: BLE001 (no request may end the node)
            response.success, response.message, status = False, str(error), status_of(error)
            if hasattr(response, "status"):
                response.status = status
        return response

    return callback


class Services:
    """One handler for each service. A handler fills the response, or raises a CapaxError."""

    def __init__(self, robot: Robot, frames: FrameTree, states: JointStates, clock: Clock) -> None:
        self._robot = robot
        self._frames = frames
        self._states = states
        self._clock = clock
        self._solutions: list[JointState] = []

    def fk(self, request: Any, response: Any) -> None:
        """Serve ForwardKinematics."""
        response.pose.pose = pose_message(self._robot.fk(self._ordered(request, "positions")))
        response.pose.header.frame_id = self._frames.base
        response.pose.header.stamp = self._clock.now().to_msg()

    def ik(self, request: Any, response: Any) -> None:
        """Serve InverseKinematics. Making a message takes longer than solving, so they are kept."""
        state = self._states.latest
        given = request.seed or (state and state.positions)
        seed = np.array(given) if given else None
        target, pitch = self._frames.target(request)
        if target.ndim == 2:
            result = self._robot.ik(target, seed)
        else:
            result = self._robot.ik_position(target, pitch, seed=seed)
        solutions = result.solutions.tolist()
        while len(self._solutions) < len(solutions):
            self._solutions.append(JointState(name=self._robot.joint_names))
        for message, solution in zip(self._solutions, solutions, strict=False):
            message.position = solution
        response.solutions = self._solutions[: len(solutions)]
        response.success, response.status = bool(solutions), result.status
        response.message = result.message

    def jacobian(self, request: Any, response: Any) -> None:
        """Serve Jacobian."""
        robot, q = self._robot, self._ordered(request, "positions")
        response.jacobian = robot.jacobian(q, _axes(request)).ravel().tolist()
        response.manipulability = robot.manipulability(q)
        response.rank = robot.rank(q)
        response.singularities = list(robot.singularity(q))

    def forward_velocity(self, request: Any, response: Any) -> None:
        """Serve ForwardVelocity."""
        q, rates = self._ordered(request, "positions"), self._ordered(request, "velocities")
        response.twist = twist_message(self._robot.twist(q, rates, _axes(request)))

    def inverse_velocity(self, request: Any, response: Any) -> None:
        """Serve InverseVelocity. The velocities are in the order of the request's joints."""
        if request.method not in _METHODS:
            choices = ", ".join(f"{number} ({name.upper()})" for number, name in _METHODS.items())
            raise CapaxError(f"There is no method {request.method}. Choose from: {choices}.")
        robot, q, axes = self._robot, self._ordered(request, "positions"), _axes(request)
        twist, method = read_twist(request.twist), _METHODS[request.method]
        rates = robot.joint_rates(q, twist, request.rows or None, method, axes)
        by_name = dict(zip(robot.joint_names, rates.tolist(), strict=True))
        response.velocities = [by_name.get(name, 0.0) for name in request.joint_names or by_name]
        response.achieved = twist_message(robot.twist(q, rates, axes))

    def _ordered(self, request: Any, field: str) -> Array:
        """Return a request's values in the robot's order. The gripper's joint may be among them."""
        robot, names, values = self._robot, request.joint_names, getattr(request, field)
        if names:
            if len(names) != len(values):
                raise CapaxError(f"There are {len(names)} joint_names but {len(values)} {field}.")
            _check_names(robot, names)
            values = [values[names.index(name)] for name in robot.joint_names]
        return robot.joint_vector(values, field)


def _check_names(robot: Robot, names: Sequence[str]) -> None:
    known = [*robot.joint_names, *([robot.gripper.joint_name] if robot.gripper else [])]
    for name in names:
        if name not in known:
            raise CapaxError(f'{robot.name} has no joint "{name}". {suggest(name, known)}')
        if names.count(name) > 1:
            raise CapaxError(f"joint_names has {name} twice.")
    if missing := [name for name in robot.joint_names if name not in names]:
        raise CapaxError(f"joint_names lacks {', '.join(missing)}.")


def _axes(request: Any) -> str:
    return "tool" if request.tool_axes else "base"
