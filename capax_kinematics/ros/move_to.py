"""The move_to action: plan from where the arm is, and have the driver follow the plan.

A goal is solved before it touches the running one, so a bad goal disturbs nothing. A good one
preempts it: the arm brakes, the old goal aborts, and the new one starts from rest.
"""

import itertools
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Duration
from control_msgs.action import FollowJointTrajectory
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import Empty
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from capax.action import MoveTo
from capax.srv import GetScene
from capax_kinematics import Robot
from capax_kinematics.planning import PlanningError, ToolGoal, Trajectory
from capax_kinematics.planning.ends import solve_goal
from capax_kinematics.planning.planner import speed_fraction
from capax_kinematics.ros.frames import FrameTree
from capax_kinematics.ros.joint_states import STALE_AFTER, JointStates
from capax_kinematics.ros.scenes import GET_SCENE, ClientScene
from capax_kinematics.ros.services import status_of
from capax_kinematics.ros.tickets import TICKETS, Ticket, goal_id_for, read_failure

_T = TypeVar("_T")
_DRIVER = "capax_driver/follow_joint_trajectory"
#: The driver announces each stop here, so that a goal that is still waiting ends at once.
STOPS = "capax_driver/_stops"
_PATIENCE = 5.0  #: s for the driver to be discovered, to answer, or to brake
_TICKET_PATIENCE = 1.0  #: s for which a ticket delays a goal
_POLL = 0.01
_FEEDBACK_PERIOD = 0.1
_SETTLING = 0.3  #: s without motion, which neither a slow move nor a late frame would show


@dataclass
class _Arrival:
    """What was noted of a goal when it came."""

    order: int
    ticket: Future | None = None  #: the call that draws one, if the driver was there


class MoveToServer:
    """Runs each goal as a coroutine of the node's executor, one at a time."""

    def __init__(
        self, node: Node, robot: Robot, frames: FrameTree, states: JointStates, scene: ClientScene
    ) -> None:
        self._node = node
        self._robot = robot
        self._frames = frames
        self._states = states
        self._scene = scene
        self._planner = ThreadPoolExecutor(1)  # so that the executor hears of goals and stops
        self._arrivals: dict[int, _Arrival] = {}  # by the id() of a goal's request
        self._order = itertools.count()
        self._newest_order = -1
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
        self._tickets = node.create_client(Trigger, TICKETS, callback_group=group)
        self._get_scene = node.create_client(GetScene, GET_SCENE, callback_group=group)
        node.create_subscription(Empty, STOPS, self._stop, 1)
        self._server = ActionServer(
            node,
            MoveTo,
            "capax_kinematics/move_to",
            self._execute,
            callback_group=group,
            goal_callback=self._admit,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def close(self) -> None:
        """From another thread than the executor's, brake the running move and wait for its end."""
        self._closing = True
        deadline = time.monotonic() + _PATIENCE
        while self._running is not None and time.monotonic() < deadline:
            time.sleep(0.1)

    async def _admit(self, request: Any) -> GoalResponse:
        """Draw the driver's ticket before accepting, so that any stop after that voids it."""
        arrival = self._arrivals[id(request)] = _Arrival(next(self._order))
        if self._tickets.service_is_ready():
            arrival.ticket = self._tickets.call_async(Trigger.Request())
            await self._wait(None, arrival.ticket.done, _TICKET_PATIENCE)
        return GoalResponse.ACCEPT

    async def _execute(self, handle: Any) -> MoveTo.Result:
        try:
            await self._move(handle, self._arrivals.pop(id(handle.request)))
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

    async def _move(self, handle: Any, arrival: _Arrival) -> None:
        request, latest = handle.request, self._states.latest
        (target, pitch), speed = self._frames.target(request), speed_fraction(request.speed)
        goal = ToolGoal.from_pose(target) if target.ndim == 2 else ToolGoal(target, pitch=pitch)
        solve_goal(self._robot, latest.positions if latest else None, goal, request.linear)

        if arrival.order > self._newest_order:
            self._newest, self._newest_order = handle, arrival.order
        self._check(handle)
        await self._wait(handle, lambda: self._running is None, math.inf)
        self._running = handle
        if not await self._wait(handle, self._driver.server_is_ready, _PATIENCE):
            name = self._node.resolve_service_name(_DRIVER)
            raise PlanningError(f"No driver serves {name}. Start one with `capax up`.", "no_driver")
        start = await self._at_rest(handle)
        ticket = await self._ticket(handle, arrival.ticket)
        if ticket and self._scene.is_behind(ticket):
            answer = await self._ask(handle, self._get_scene, GetScene.Request())
            await self._in_thread(handle, lambda: self._scene.update(answer.scene))
        path = await self._in_thread(
            handle,
            lambda: self._scene.planner(ticket).plan_to(
                start, goal, linear=request.linear, speed=speed
            ),
        )
        await self._follow(handle, path, goal_id_for(ticket.number) if ticket else None)
        self._left_at = path.positions[-1].tolist()

    async def _ticket(self, handle: Any, first_call: Future | None) -> Ticket | None:
        """Return a ticket with the driver's present facts, and the number drawn on arrival.

        If the driver has only just been discovered, the first call was not made or was lost.
        """
        if not await self._wait(handle, self._tickets.service_is_ready, _TICKET_PATIENCE):
            return None  # some other controller serves the driver's action
        first = first_call.result() if first_call and first_call.done() else None
        ticket = Ticket.from_text(
            (await self._ask(handle, self._tickets, Trigger.Request())).message
        )
        ticket.require_arm(self._robot)
        return ticket._replace(number=Ticket.from_text(first.message).number) if first else ticket

    async def _ask(self, handle: Any, service: Any, request: Any) -> Any:
        """Call the driver, each second anew: it loses answers until it has discovered us."""
        calls: list[Future] = []
        while len(calls) * _TICKET_PATIENCE < _PATIENCE:
            calls.append(service.call_async(request))
            if await self._wait(handle, lambda: any(c.done() for c in calls), _TICKET_PATIENCE):
                return next(call for call in calls if call.done()).result()
        raise PlanningError("The driver did not answer.", "no_driver")

    async def _in_thread(self, handle: Any, work: Callable[[], _T]) -> _T:
        done = self._planner.submit(work)
        await self._wait(handle, done.done, math.inf)
        return done.result()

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

    async def _follow(self, handle: Any, path: Trajectory, goal_id: Any) -> None:
        """Have the driver follow the path. However this ends, the driver's goal has ended too."""
        self._check(handle)
        trajectory = trajectory_message(self._robot, path)
        goal = FollowJointTrajectory.Goal(trajectory=trajectory)
        sent = self._driver.send_goal_async(goal, goal_uuid=goal_id)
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
            raise PlanningError(*read_failure(outcome.result.error_string))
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


def trajectory_message(robot: Robot, path: Trajectory) -> JointTrajectory:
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
