"""The move_to action: plan from where the arm is, and have the driver follow the plan.

A goal is solved before it touches the running one, so a bad goal disturbs nothing. A good one
preempts it: the arm brakes, the old goal aborts, and the new one starts from rest.
"""

import math
import time
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Duration
from control_msgs.action import FollowJointTrajectory
from rclpy.action import ActionClient, ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import Empty
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from capax.action import MoveTo
from capax_kinematics import Robot
from capax_kinematics.planning import JointPath, PlanningError, ToolGoal, plan
from capax_kinematics.planning.planner import solve_goal, speed_fraction
from capax_kinematics.ros.frames import FrameTree
from capax_kinematics.ros.joint_states import STALE_AFTER, JointStates
from capax_kinematics.ros.services import status_of

_DRIVER = "capax_driver/follow_joint_trajectory"
#: The driver announces each stop here, for the goals that it has yet to hear of.
STOPS = "capax_driver/_stops"
_PATIENCE = 5.0  #: s for the driver to be discovered, to answer, or to brake
_POLL = 0.01
_FEEDBACK_PERIOD = 0.1
_SETTLING = 0.3  #: s without motion, which neither a slow move nor a late frame would show


class MoveToServer:
    """Runs each goal as a coroutine of the node's executor, one at a time."""

    def __init__(
        self, node: Node, robot: Robot, frames: FrameTree, states: JointStates, floor: float
    ) -> None:
        self._node = node
        self._robot = robot
        self._frames = frames
        self._states = states
        self._floor = floor
        self._newest: Any = None
        self._running: Any = None
        self._stopped: Any = None
        self._left_at: list[float] | None = None
        self._closing = False
        self._sleepers: list[Future] = []
        group = ReentrantCallbackGroup()
        self._timer = node.create_timer(
            _POLL, self._wake, group, Clock(clock_type=ClockType.STEADY_TIME)
        )
        self._driver = ActionClient(node, FollowJointTrajectory, _DRIVER, callback_group=group)
        node.create_subscription(Empty, STOPS, self._stop, 1)
        self._server = ActionServer(
            node,
            MoveTo,
            "capax_kinematics/move_to",
            self._execute,
            callback_group=group,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def close(self) -> None:
        """From another thread than the executor's, brake the running move and wait for its end."""
        self._closing = True
        deadline = time.monotonic() + _PATIENCE
        while self._running is not None and time.monotonic() < deadline:
            time.sleep(0.1)

    async def _execute(self, handle: Any) -> MoveTo.Result:
        try:
            await self._move(handle)
        except Exception as error:  # noqa: BLE001 (every goal gets an answer)
            if handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
            return MoveTo.Result(status=status_of(error), message=str(error))
        finally:
            if self._running is handle:
                self._running = None
        handle.succeed()
        return MoveTo.Result(success=True, status="solved")

    async def _move(self, handle: Any) -> None:
        request, latest = handle.request, self._states.latest
        (target, pitch), speed = self._frames.target(request), speed_fraction(request.speed)
        goal = ToolGoal.from_pose(target) if target.ndim == 2 else ToolGoal(target, pitch=pitch)
        solve_goal(self._robot, latest.positions if latest else None, goal, request.linear)

        self._newest = handle
        await self._wait(handle, lambda: self._running is None, math.inf)
        self._running = handle
        if not await self._wait(handle, self._driver.server_is_ready, _PATIENCE):
            name = self._node.resolve_service_name(_DRIVER)
            raise PlanningError(f"No driver serves {name}. Start one with `capax up`.", "no_driver")
        start = await self._at_rest(handle)
        path = plan(self._robot, start, goal, request.linear, speed, self._floor)
        await self._pause()  # to hear of a stop or a cancel that came while planning
        await self._follow(handle, path)
        self._left_at = path.positions[-1].tolist()

    async def _at_rest(self, handle: Any) -> tuple[float, ...]:
        """Return the joints' positions, once they are still or where the last goal left them."""
        asked, left_at, self._left_at = time.monotonic(), self._left_at, None

        def settled() -> bool:
            now = self._states.latest
            if now is None or now.received < asked:
                return False
            arrived = left_at is not None and math.dist(now.positions, left_at) < 1e-6
            return arrived or now.still_for > _SETTLING

        is_still = await self._wait(handle, settled, STALE_AFTER)
        state = self._states.current()
        if not is_still:
            raise PlanningError("The arm is moving under another command. Stop it first.", "busy")
        return state.positions

    async def _follow(self, handle: Any, path: JointPath) -> None:
        """Have the driver follow the path. However this ends, the driver's goal has ended too."""
        self._check(handle)
        trajectory = trajectory_message(self._robot, path)
        sent = self._driver.send_goal_async(FollowJointTrajectory.Goal(trajectory=trajectory))
        if not await self._wait(None, sent.done, _PATIENCE):
            sent.add_done_callback(lambda late: late.result().cancel_goal_async())
            raise PlanningError("The driver did not answer.", "no_driver")
        if not sent.result().accepted:
            raise PlanningError("The driver rejected the move. Its log says why.", "driver_failed")
        ended, began = sent.result().get_result_async(), time.monotonic()
        try:
            while not await self._wait(handle, ended.done, _FEEDBACK_PERIOD):
                self._states.current()
                elapsed = time.monotonic() - began
                if elapsed > 2 * (path.duration + _PATIENCE):
                    raise PlanningError("The driver did not finish the move.", "driver_failed")
                handle.publish_feedback(MoveTo.Feedback(progress=min(elapsed / path.duration, 1.0)))
        except PlanningError as error:
            sent.result().cancel_goal_async()
            if error.status != "no_joint_states":
                await self._wait(None, ended.done, _PATIENCE)
            raise
        outcome = ended.result()
        if outcome.status != GoalStatus.STATUS_SUCCEEDED or outcome.result.error_code:
            reason = outcome.result.error_string or "The driver gave up the move."
            raise PlanningError(reason, "driver_failed")
        handle.publish_feedback(MoveTo.Feedback(progress=1.0))

    def _stop(self, _: Empty) -> None:
        self._stopped = self._newest

    def _check(self, handle: Any) -> None:
        if handle.is_cancel_requested:
            raise PlanningError("The move was canceled.", "canceled")
        if self._closing:
            raise PlanningError("The kinematics node is shutting down.", "canceled")
        if self._stopped is handle:
            raise PlanningError("The arm was stopped.", "driver_failed")
        if self._newest is not handle:
            raise PlanningError("A newer goal took over.", "preempted")

    async def _wait(self, handle: Any, condition: Callable[[], bool], seconds: float) -> bool:
        """Tell whether the condition came true in time. Raise if `handle`'s goal is called off."""
        deadline = time.monotonic() + seconds
        while not condition():
            if handle is not None:
                self._check(handle)
            if time.monotonic() > deadline:
                return False
            await self._pause()
        return True

    async def _pause(self) -> None:
        self._sleepers.append(Future(executor=self._node.executor))
        if self._timer.is_canceled():
            self._timer.reset()
        await self._sleepers[-1]

    def _wake(self) -> None:
        sleepers, self._sleepers = self._sleepers, []
        for sleeper in sleepers:
            sleeper.set_result(None)
        if not sleepers:
            self._timer.cancel()


def trajectory_message(robot: Robot, path: JointPath) -> JointTrajectory:
    """Return a path as a JointTrajectory that starts when it is received."""
    message = JointTrajectory(joint_names=robot.joint_names)
    rows = zip(path.times.tolist(), path.positions.tolist(), path.velocities.tolist(), strict=True)
    for seconds, positions, velocities in rows:
        sec, nanosec = divmod(round(seconds * 1e9), 10**9)
        when = Duration(sec=sec, nanosec=nanosec)
        point = JointTrajectoryPoint(
            positions=positions, velocities=velocities, time_from_start=when
        )
        message.points.append(point)
    return message
