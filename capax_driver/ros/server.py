"""The driver node. Callbacks post commands to the serial thread, and await their replies."""

import time
from collections import deque
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from control_msgs.action import FollowJointTrajectory, GripperCommand
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TwistStamped
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool
from trajectory_msgs.msg import JointTrajectory

from capax_driver.control.replies import Reply
from capax_driver.errors import MoveError
from capax_driver.gate import Gate
from capax_driver.protocols import CONTROLLERS
from capax_driver.ros import messages
from capax_driver.ros.backlog import Backlog
from capax_driver.ros.claim import Claim
from capax_driver.ros.progress import Progress
from capax_driver.ros.replies import Replies
from capax_driver.ros.scene_server import SceneServer
from capax_driver.ros.stop_node import StopNode
from capax_driver.runner import Runner, clock
from capax_kinematics import CapaxError
from capax_kinematics.errors import suggest
from capax_kinematics.ros.messages import read_twist
from capax_kinematics.ros.parameters import (
    read_parameter,
    read_robot_parameters,
    read_scene_parameters,
)
from capax_kinematics.ros.tickets import COLLISION_MARK, ticket_in

_DIAGNOSTICS_PERIOD = 1.0
_FEEDBACK_PERIOD = 0.05
_OLDEST_TWIST = 1.0
_REQUEST_LIFETIME = 1.0  # seconds in which DDS delivers what was sent to a suspended process
_RESULT_LIFETIME = 10  # seconds; some distributions default to a quarter of an hour


class DriverNode(Node):
    """Serves one arm, together with its `stop_node`. Each of the two needs a thread to spin it.

    `report` must be called 50 times a second, by any one thread.
    """

    def __init__(self) -> None:
        super().__init__("capax_driver")
        parameter = partial(read_parameter, self)
        robot = read_robot_parameters(self)
        self._port = parameter("port", "mock", 'A device, a pyserial URL, or "mock".')
        prefix = parameter("frame_prefix", "", "Goes before the name of every frame.")
        self._axes = {f"{prefix}base_link": "base", f"{prefix}tool0": "tool", "": "base"}
        self.claim = Claim(self, self._port)  # before the port is touched
        self._runner = Runner(
            robot,
            self._port,
            parameter("controller", "ssc32", f"One of {', '.join(CONTROLLERS)}."),
            parameter("baud", 0, "The line's rate, or 0 for the controller's default."),
            parameter("calibration", "", 'A calibration file, or "nominal".'),
            read_scene_parameters(self),
            parameter("collisions", True, "False checks only the wrist and the tool."),
        )
        self._driver = self._runner.driver
        self._gate = Gate(self._runner)
        self._driver.request_lifetime = _REQUEST_LIFETIME
        if self._runner.is_mock:  # before any name is served, so that the first goal finds it ready
            enabled = self._runner.post(self._driver.enable, self._runner.draw_ticket())
            if error := enabled.exception():
                self.get_logger().warning(str(error))

        self._state = JointState(name=[servo.name for servo in self._driver.servos])
        self._states = self.create_publisher(JointState, "joint_states", 10)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._progress = Progress(self, self._driver)
        self._summary = ""
        self._diagnosed_at = self._fed_back_at = 0.0
        self._replies = Replies(self)
        self._backlog = Backlog(self, self._runner)
        self._tickets: dict[bytes, int] = {}  # by the ID of a goal that is about to be executed
        self._published: deque[tuple[bytes, int]] = deque(maxlen=1)  # the topic's latest goal
        self._published_bell = self.create_guard_condition(self._follow_published)
        scenes = SceneServer(self, self._driver, self._gate, self._replies)
        self.stop_node = StopNode(self._runner, self._backlog, scenes, self._on_published)
        self._goals: dict[Reply, Any] = {}
        self._serve()

    @property
    def has_fault(self) -> bool:
        """Whether a fault has left the servos in a state that the driver does not know."""
        return bool(self._driver.fault)

    def report(self) -> None:
        """Publish the joints and, when they are due, feedback and diagnostics."""
        now, stamp = clock(), self.get_clock().now().to_msg()
        positions, velocities = self._driver.position.joint_state(now)
        self._state.header.stamp = stamp
        self._state.position, self._state.velocity = positions.tolist(), velocities.tolist()
        self._states.publish(self._state)
        self._progress.report(positions, velocities, stamp)
        for waiting in (self._replies, self.stop_node.replies, self._backlog):
            waiting.ring_again()
        if now - self._fed_back_at >= _FEEDBACK_PERIOD:
            self._fed_back_at = now
            self._feed_back(stamp)
        if self._driver.summary != self._summary or now - self._diagnosed_at >= _DIAGNOSTICS_PERIOD:
            self._diagnosed_at = now
            self._diagnose(stamp)

    def park(self) -> Reply:
        """Start to park and release, ahead of `close`."""
        self.get_logger().info("Shutting down. Press Ctrl-C again to stop at once.")
        self._driver.request_lifetime = 0.0  # a Ctrl-C is never stale
        reply = self._runner.post(self._driver.disable, self._runner.draw_ticket())
        self._replies.watch(reply)
        return reply

    def close(self) -> None:
        """Close the port, and give the goals that this aborts a moment to be answered."""
        self._runner.close()
        self.claim.release()
        deadline = time.monotonic() + 1.0
        while time.monotonic() < deadline and (
            self._goals or self._replies.pending or self.stop_node.replies.pending
        ):
            time.sleep(0.05)

    def _serve(self) -> None:
        group = ReentrantCallbackGroup()  # so that the others are served while one waits
        self._actions = [
            ActionServer(
                self,
                kind,
                f"capax_driver/{name}",
                execute,
                callback_group=group,
                handle_accepted_callback=self._accept,
                cancel_callback=self._cancel,
                result_timeout=_RESULT_LIFETIME,
            )
            for kind, name, execute in (
                (FollowJointTrajectory, "follow_joint_trajectory", self._follow),
                (GripperCommand, "gripper_cmd", self._grip),
            )
        ]
        newest = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
        self.create_subscription(TwistStamped, "capax_driver/jog", self._jog, newest)
        self.create_service(SetBool, "capax_driver/enable", self._enable, callback_group=group)

    def _accept(self, handle: Any) -> None:
        ticket = ticket_in(handle.goal_id)
        shared = self._backlog.ticket()
        self._tickets[bytes(handle.goal_id.uuid)] = shared if ticket is None else ticket
        handle.execute()

    async def _follow(self, handle: Any) -> FollowJointTrajectory.Result:
        # A rejection carries no text, so every goal is accepted and a bad one is aborted.
        reply = self._start(handle.request, self._tickets.pop(bytes(handle.goal_id.uuid)))
        if error := await self._run(handle, reply):
            code = 0 if handle.status == GoalStatus.STATUS_CANCELED else int(error.code)
            text = COLLISION_MARK * (error.status == "collision") + str(error)
            return FollowJointTrajectory.Result(error_code=code, error_string=text)
        return FollowJointTrajectory.Result()

    async def _grip(self, handle: Any) -> GripperCommand.Result:
        ticket = self._tickets.pop(bytes(handle.goal_id.uuid))
        reply = self._gate.grip(ticket, handle.request.command.position)
        error = await self._run(handle, reply)
        return GripperCommand.Result(position=self._driver.mover.gap, reached_goal=not error)

    async def _enable(self, request: Any, response: Any) -> Any:
        command = self._driver.enable if request.data else self._driver.disable
        reply = self._runner.post(command, self._backlog.ticket())
        await self._replies.watch(reply)
        if not request.data:  # to an arm that is not enabled, that is a stop
            await self._replies.watch(self._backlog.renew())
        return messages.respond(reply, response)

    def _on_published(self, data: bytes, ticket: int) -> None:
        self._published.append((data, ticket))
        self._published_bell.trigger()

    def _follow_published(self) -> None:
        if self._published:
            data, ticket = self._published.pop()
            trajectory = deserialize_message(data, JointTrajectory)
            goal = FollowJointTrajectory.Goal(trajectory=trajectory)
            self._replies.watch(self._start(goal, ticket))

    def _jog(self, message: TwistStamped) -> None:
        frame, stamp = message.header.frame_id, messages.seconds(message.header.stamp)
        try:
            if frame not in self._axes:
                known = suggest(frame, filter(None, self._axes))
                raise CapaxError(f'The arm cannot jog in the frame "{frame}". {known}')
            if stamp and (age := self._now() - stamp) > _OLDEST_TWIST:
                raise CapaxError(f"Its stamp is {age:.1f} s old.")
            twist = read_twist(message.twist)
        except CapaxError as error:
            self.get_logger().warning(f"Ignoring a twist. {error}", throttle_duration_sec=2)
        else:
            ticket = self._backlog.ticket_of_latest()
            self._gate.jog(ticket, twist, self._axes[frame])

    def _cancel(self, handle: Any) -> CancelResponse:
        for reply, running in self._goals.items():
            if running is handle:
                self._runner.post(self._driver.cancel, self._runner.draw_ticket(), reply)
        return CancelResponse.ACCEPT

    def _start(self, request: FollowJointTrajectory.Goal, ticket: int) -> Reply:
        return self._gate.follow(
            ticket, lambda envelope: messages.read_goal(envelope, request, self._now())
        )

    async def _run(self, handle: Any, reply: Reply) -> MoveError | None:
        """See an action's goal to its end, and return what went wrong."""
        self._goals[reply] = handle
        if handle.is_cancel_requested:  # before the goal was known
            self._cancel(handle)
        await self._replies.watch(reply)
        del self._goals[reply]
        error = reply.exception()
        if not isinstance(error, MoveError):
            handle.succeed()
            return None
        if handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return error

    def _feed_back(self, stamp: Any) -> None:
        following = self._driver.mover.following
        for reply, handle in list(self._goals.items()):
            if handle.status != GoalStatus.STATUS_EXECUTING:  # Lyrical warns of any feedback then.
                continue
            if isinstance(handle.request, GripperCommand.Goal):
                handle.publish_feedback(GripperCommand.Feedback(position=self._driver.mover.gap))
            elif following and following[0] is reply:
                names = self._driver.robot.joint_names
                handle.publish_feedback(messages.feedback(names, following[1], stamp))

    def _diagnose(self, stamp: Any) -> None:
        status = messages.diagnosis(self._driver, self.get_fully_qualified_name(), self._port)
        array = DiagnosticArray(status=[status])
        array.header.stamp = stamp
        self._diagnostics.publish(array)
        if status.message != self._summary and status.level == DiagnosticStatus.ERROR:
            self.get_logger().error(status.message)
        elif status.message != self._summary:
            self.get_logger().info(status.message)
        self._summary = status.message

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds * 1e-9)
