"""The driver node. Callbacks post commands to the serial thread, and await their replies."""

import time
from concurrent.futures import wait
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
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import Empty
from std_srvs.srv import SetBool, Trigger
from trajectory_msgs.msg import JointTrajectory

from capax_driver.control.mover import Reply, refusal
from capax_driver.errors import MoveError, Preempted
from capax_driver.ros import messages
from capax_driver.runner import Runner
from capax_kinematics import CapaxError, Robot
from capax_kinematics.errors import suggest
from capax_kinematics.ros.messages import read_twist
from capax_kinematics.ros.move_to import STOPS
from capax_kinematics.ros.parameters import read_parameter

_DIAGNOSTICS_PERIOD = 1.0
_FEEDBACK_PERIOD = 0.05
_OLDEST_TWIST = 1.0
_RESULT_LIFETIME = 10  # seconds; some distributions default to a quarter of an hour


class DriverNode(Node):
    """Serves one arm. `report` must be called 50 times a second, by any one thread."""

    def __init__(self) -> None:
        super().__init__("capax_driver")
        parameter = partial(read_parameter, self)
        robot = Robot.load(parameter("robot", "capax_5r", "A built-in arm, or a file."))
        self._port = parameter("port", "mock", 'A device, a pyserial URL, or "mock".')
        prefix = parameter("frame_prefix", "", "Goes before the name of every frame.")
        self._axes = {f"{prefix}base_link": "base", f"{prefix}tool0": "tool", "": "base"}
        self._runner = Runner(
            robot,
            self._port,
            parameter("controller", "ssc32", "ssc32, torobot, maestro or arduino."),
            parameter("baud", 0, "The line's rate, or 0 for the controller's default."),
            parameter("calibration", "", 'A calibration file, or "nominal".'),
            parameter("floor", 0.0, "The lowest z for the wrist and the tool, in metres."),
        )
        self._driver = self._runner.driver
        if self._port == "mock":  # before any name is served, so that the first goal finds it ready
            wait([self._runner.post(self._driver.enable)])

        self._state = JointState(name=[servo.name for servo in self._driver.servos])
        self._states = self.create_publisher(JointState, "joint_states", 10)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._stops = self.create_publisher(Empty, STOPS, 1)
        self._summary = ""
        self._diagnosed_at = self._fed_back_at = 0.0
        self._awaited: dict[Reply, Future] = {}
        self._goals: dict[Reply, Any] = {}
        self._serve()

    def report(self) -> None:
        """Publish the joints and, when they are due, feedback and diagnostics."""
        now, stamp = time.monotonic(), self.get_clock().now().to_msg()
        positions, velocities = self._driver.ramp.at(now)
        self._state.header.stamp = stamp
        self._state.position, self._state.velocity = positions.tolist(), velocities.tolist()
        self._states.publish(self._state)
        if now - self._fed_back_at >= _FEEDBACK_PERIOD:
            self._fed_back_at = now
            self._feed_back(stamp)
        if self._driver.summary != self._summary or now - self._diagnosed_at >= _DIAGNOSTICS_PERIOD:
            self._diagnosed_at = now
            self._diagnose(stamp)

    def park(self) -> Reply:
        """Start to park and release, ahead of `close`."""
        self.get_logger().info("Shutting down. Press Ctrl-C again to stop at once.")
        reply = self._runner.post(self._driver.disable)
        self._watch(reply)
        return reply

    def close(self) -> None:
        """Close the port, and give the goals that this aborts a moment to be answered."""
        self._runner.close()
        deadline = time.monotonic() + 1.0
        while (self._goals or self._awaited) and time.monotonic() < deadline:
            time.sleep(0.05)

    def _serve(self) -> None:
        group = ReentrantCallbackGroup()  # so that stop is served while enable waits
        self._replied = self.create_guard_condition(self._wake_callbacks, group)
        self._actions = [
            ActionServer(
                self,
                kind,
                f"capax_driver/{name}",
                execute,
                callback_group=group,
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
        self.create_subscription(JointTrajectory, "capax_driver/joint_trajectory", self._replace, 1)
        self.create_service(SetBool, "capax_driver/enable", self._enable, callback_group=group)
        self.create_service(Trigger, "capax_driver/stop", self._stop, callback_group=group)

    async def _follow(self, handle: Any) -> FollowJointTrajectory.Result:
        # A rejection carries no text, so every goal is accepted and a bad one is aborted.
        if error := await self._run(handle, self._start(handle.request)):
            code = 0 if handle.status == GoalStatus.STATUS_CANCELED else int(error.code)
            return FollowJointTrajectory.Result(error_code=code, error_string=str(error))
        return FollowJointTrajectory.Result()

    async def _grip(self, handle: Any) -> GripperCommand.Result:
        reply = self._runner.post(self._driver.grip, handle.request.command.position)
        error = await self._run(handle, reply)
        return GripperCommand.Result(position=self._driver.mover.gap, reached_goal=not error)

    async def _enable(self, request: Any, response: Any) -> Any:
        command = self._driver.enable if request.data else self._driver.disable
        return await self._respond(self._runner.post(command), response)

    async def _stop(self, _: Any, response: Any) -> Any:
        return await self._respond(self._halt(), response)

    def _halt(self) -> Reply:
        reply = self._runner.post(self._driver.stop)
        self._stops.publish(Empty())
        return reply

    def _replace(self, trajectory: JointTrajectory) -> None:
        if trajectory.points:
            self._watch(self._start(FollowJointTrajectory.Goal(trajectory=trajectory)))
        else:
            self._halt()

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
            self._runner.post(self._driver.jog, twist, self._axes[frame], time.monotonic())

    def _cancel(self, handle: Any) -> CancelResponse:
        for reply, running in self._goals.items():
            if running is handle:
                self._runner.post(self._driver.cancel, reply)
        return CancelResponse.ACCEPT

    def _start(self, request: FollowJointTrajectory.Goal) -> Reply:
        try:
            goal = messages.read_goal(self._driver.envelope, request, self._now())
        except MoveError as error:
            return refusal(error)
        return self._runner.post(self._driver.follow, goal)

    async def _run(self, handle: Any, reply: Reply) -> MoveError | None:
        """See an action's goal to its end, and return what went wrong."""
        self._goals[reply] = handle
        if handle.is_cancel_requested:  # before the goal was known
            self._cancel(handle)
        await self._watch(reply)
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

    async def _respond(self, reply: Reply, response: Any) -> Any:
        await self._watch(reply)
        response.success = not reply.exception()
        response.message = str(reply.exception() or reply.result())
        return response

    def _watch(self, reply: Reply) -> Future:
        """Return a ROS future that ends with `reply`. All the serial thread does is ring."""
        future = self._awaited[reply] = Future(executor=self.executor)
        reply.add_done_callback(lambda _: self._replied.trigger())
        return future

    def _wake_callbacks(self) -> None:
        for reply in filter(lambda reply: reply.done(), list(self._awaited)):
            if (error := reply.exception()) and not isinstance(error, Preempted):
                self.get_logger().warning(str(error))
            self._awaited.pop(reply).set_result(None)

    def _feed_back(self, stamp: Any) -> None:
        following = self._driver.mover.following
        for reply, handle in list(self._goals.items()):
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
