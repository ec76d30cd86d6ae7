"""The ROS side of `Arm`: a client of a running driver node."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from action_msgs.msg import GoalStatus
from control_msgs.action import FollowJointTrajectory, GripperCommand
from control_msgs.msg import GripperCommand as Grip
from rclpy.exceptions import InvalidNamespaceException
from rclpy.qos import qos_profile_sensor_data
from rclpy.validate_namespace import validate_namespace
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool, Trigger

from capax.srv import GetScene
from capax_driver.control.review import stroke_objection
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.errors import MoveError, collision, stopped
from capax_driver.ros.scene_server import EDIT_SERVICES
from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.planning import PlanningError, Trajectory
from capax_kinematics.ros.client import Client
from capax_kinematics.ros.joint_states import JointStates
from capax_kinematics.ros.move_to import trajectory_message
from capax_kinematics.ros.scenes import GET_SCENE, ClientScene, obstacle_message
from capax_kinematics.ros.tickets import TICKETS, Ticket, goal_id_for, read_failure
from capax_kinematics.units import millimetres_hint

_PATIENCE = 60.0  # seconds for an answer; waking and parking take the longest


class RosConnection:
    """A `Connection` through ROS. It has a context of its own, and handles no signals."""

    def __init__(
        self,
        robot: Robot,
        namespace: str,
        timeout: float,
        scene: Scene | None,
        collisions: bool | None,
        any_arm: bool,
    ) -> None:
        """The arguments are those of `join_node`."""
        self._robot = robot
        self._scenes = ClientScene(robot, scene, collisions)
        self._scene_lock = threading.RLock()
        self._latest_ticket: Ticket | None = None
        self._first_good_ticket = 0
        self._states = JointStates(robot)
        self._sending = threading.RLock()  # a signal handler may call `stop` at any point
        self._heard = 0
        self._closed = False
        try:
            validate_namespace(namespace := "/" + namespace.strip("/"))
        except InvalidNamespaceException:
            raise CapaxError(f'"{namespace}" is no ROS namespace.') from None
        self._client = Client(namespace, timeout or _PATIENCE)
        node = self._client.node
        node.create_subscription(JointState, "joint_states", self._hear, qos_profile_sensor_data)
        self._stop = self._client.prepare(Trigger, "capax_driver/stop")
        self._client.prepare(Trigger, TICKETS)
        self._client.prepare(GetScene, GET_SCENE)
        for kind, name in EDIT_SERVICES.values():
            self._client.prepare(kind, f"capax_driver/{name}")
        try:
            if timeout:
                self._find_driver(any_arm, collisions)
        except BaseException:
            self.close(park=False)
            raise
        self._client.timeout = _PATIENCE

    def state(self) -> Array:
        """Return the latest joint state, unless it is stale."""
        state = self._states.current()
        return np.array([*state.positions, *[state.gap] * bool(self._robot.gripper)])

    def draw_ticket(self) -> int:
        """Ask the driver for a ticket."""
        return self._draw_ticket().number

    def scene(self) -> Scene:
        """Return the driver's scene, with our own added."""
        self._refresh()
        return self._scenes.scene

    def planner(self) -> Planner:
        """Return a planner for that scene, and for what the driver's ticket says."""
        return self._scenes.planner(self._refresh())

    def edit_scene(self, edit: SceneEdit) -> None:
        """Change whichever scene has the obstacle: our own, or the driver's. New ones go there."""
        with self._scene_lock:
            self._refresh()
            own, position = self._scenes.own, np.array(self._states.current().positions)
            edit.apply(self._scenes.scene, self._robot, position)  # raises if it makes no sense
            is_ours = bool(own and any(each.name == edit.name for each in own.obstacles))
            if own and (is_ours or edit == SceneEdit("detach")):
                self._scenes.set_own(edit.apply(own, self._robot, position))
        if not is_ours:
            fields: dict[str, Any] = {"name": edit.name}
            if edit.verb == "add":
                fields = {"obstacles": list(map(obstacle_message, edit.obstacles))}
            self._call(*EDIT_SERVICES[edit.verb], lambda: None, **fields)

    def follow(self, ticket: int, path: Trajectory) -> None:
        """Send the path to follow_joint_trajectory, unless it is not free in our own scene."""
        if self._scenes.own and (violation := path.violation(self.planner().checker)):
            raise collision(f"On the way, {violation}.{violation.advice}")
        trajectory = trajectory_message(self._robot, path)
        action = FollowJointTrajectory, "follow_joint_trajectory"
        outcome = self._act(*action, ticket, trajectory=trajectory)
        if outcome.status != GoalStatus.STATUS_SUCCEEDED:
            message, status = read_failure(outcome.result.error_string)
            raise MoveError(message, status=status)

    def grip(self, ticket: int, gap: float) -> None:
        """Send the gap to gripper_cmd, unless a finger would hit something."""
        gripper = self._robot.gripper
        if gripper and 0 <= gap <= gripper.max_opening:
            checker, state = self.planner().checker, self._states.current()
            if objection := stroke_objection(checker, np.array(state.positions), state.gap, gap):
                raise collision(objection)
        outcome = self._act(GripperCommand, "gripper_cmd", ticket, command=Grip(position=gap))
        if outcome.status != GoalStatus.STATUS_SUCCEEDED:
            raise MoveError(  # a GripperCommand result has no room for the reason
                f"The gripper did not get to {gap:g} m. Is that within its range, is the arm "
                "enabled, and was it stopped? The driver node's log has the reason."
                + millimetres_hint(gap, gripper.max_opening if gripper else math.inf)
            )

    def set_enabled(self, ticket: int, enabled: bool) -> None:
        """Call the enable service. It cannot carry the ticket, so that is checked on sending."""

        def check() -> None:
            if ticket < self._first_good_ticket:
                raise stopped()

        self._call(SetBool, "enable", check, data=enabled)
        self._catch_up()

    def stop(self) -> None:
        """Call the stop service."""

        def void_tickets() -> None:
            self._first_good_ticket = self._latest_ticket.number + 1 if self._latest_ticket else 0

        self._call(Trigger, "stop", void_tickets)
        self._catch_up()

    def close(self, park: bool) -> None:
        """Leave the ROS graph. The arm is the node's to park."""
        del park
        if not self._closed:
            self._closed = True
            self._client.close()

    def _find_driver(self, any_arm: bool, collisions: bool | None) -> None:
        try:
            self._client.wait(self._stop.service_is_ready, "the driver")
        except CapaxError:
            raise self._no_driver() from None
        if not any_arm:
            ticket = self._refresh()
            if collisions is False and ticket.collisions:
                raise CapaxError(
                    "The driver node checks the whole body, and a client cannot turn that off. "
                    "Start the node with collisions set to false."
                )
            self._client.wait(lambda: self._states.latest, "joint_states")

    def _refresh(self) -> Ticket:
        """Return the driver's present facts, and fetch its scene if that has changed."""
        with self._scene_lock:
            ticket = self._draw_ticket()
            self._require_arm(ticket)
            if self._scenes.is_behind(ticket):
                self._scenes.update(self._client.call_until_answered(GetScene, GET_SCENE).scene)
            return ticket

    def _draw_ticket(self) -> Ticket:
        self._require_driver()
        ticket = Ticket.from_text(self._client.call_until_answered(Trigger, TICKETS).message)
        self._latest_ticket = ticket
        return ticket

    def _require_arm(self, ticket: Ticket) -> None:
        try:
            ticket.require_arm(self._robot)
        except PlanningError as error:
            raise MoveError(str(error), status=error.status) from None

    def _no_driver(self) -> MoveError:
        return MoveError(
            f"No driver node answers in the namespace {self._client.node.get_namespace()}. Start "
            "one with `capax up`, in the same ROS_DOMAIN_ID, or name a port to do without.",
            status="no_driver",
        )

    def _require_driver(self) -> None:
        if self._closed:
            raise MoveError("The connection is closed.")
        if not self._stop.service_is_ready():
            raise self._no_driver()

    def _call(self, kind: Any, name: str, on_sending: Callable[[], None], /, **fields: Any) -> None:
        """Call a service. `on_sending` runs just before, and no other call can come between."""
        self._require_driver()
        service = self._client.service(kind, f"capax_driver/{name}")
        with self._sending:
            on_sending()
            sent = self._client.run(lambda: service.call_async(kind.Request(**fields)))
        response = self._client.result(sent, f"capax_driver/{name} to answer")
        if not response.success:
            raise MoveError(response.message)

    def _act(self, kind: Any, name: str, ticket: int, **fields: Any) -> Any:
        """Run a goal to its end, however long that takes, as long as the driver lives."""
        self._require_driver()
        handle = self._client.send(
            kind, f"capax_driver/{name}", None, goal_id_for(ticket), **fields
        )
        ending, ended = self._client.run(handle.get_result_async), threading.Event()
        ending.add_done_callback(lambda _: ended.set())
        while not ended.wait(0.1):
            self._require_driver()
        self._catch_up()
        return ending.result()

    def _catch_up(self) -> None:
        """Wait for a joint state that left after the last answer, so that it shows its effect."""
        enough, deadline = self._heard + 2, time.monotonic() + 1.0
        while self._heard < enough and time.monotonic() < deadline:
            time.sleep(0.005)

    def _hear(self, message: JointState) -> None:
        try:
            self._heard += bool(self._states.update(message.name, message.position))
        except CapaxError:
            return  # someone else's broken message: the last good one stands, until it is stale
