"""The names that can stop the arm. They have a node and a thread to themselves.

Reading a large goal keeps an executor busy for seconds, so nothing here ever reads one.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from std_msgs.msg import Empty
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from capax_driver.ros import messages
from capax_driver.ros.backlog import Backlog
from capax_driver.ros.replies import Replies
from capax_driver.ros.scene_server import SceneServer
from capax_driver.runner import Runner
from capax_kinematics.model.comparison import fingerprint
from capax_kinematics.ros.move_to import STOPS
from capax_kinematics.ros.tickets import TICKETS, Ticket

_NAME = "_capax_driver_stop"  # the underscore hides it from `ros2 node list`
_LARGEST_EMPTY = 4096  # bytes in a trajectory that has only a header and joint names


class StopNode(Node):
    """Serves stop and the tickets, and sorts the joint_trajectory topic into stops and goals."""

    def __init__(
        self,
        runner: Runner,
        backlog: Backlog,
        scenes: SceneServer,
        on_goal: Callable[[bytes, int], None],
    ) -> None:
        """`on_goal` is given a trajectory that has yet to be decoded, and its ticket."""
        own_name = ["--ros-args", "-r", f"__node:={_NAME}"]  # even if the driver's is remapped
        super().__init__(_NAME, cli_args=own_name, start_parameter_services=False)
        self.replies = Replies(self)
        self._runner = runner
        self._backlog = backlog
        self._scenes = scenes
        self._on_goal = on_goal
        self._arm = fingerprint(runner.driver.robot)
        self._stops = self.create_publisher(Empty, STOPS, 1)
        self.create_service(Trigger, TICKETS, self._draw_ticket)
        group = ReentrantCallbackGroup()  # so that all are served while a stop waits for the arm
        self.create_service(Trigger, "capax_driver/stop", self._stop, callback_group=group)
        topic = "capax_driver/joint_trajectory"
        self.create_subscription(JointTrajectory, topic, self._sort, 1, raw=True)

    def _draw_ticket(self, _: Any, response: Any) -> Any:
        response.success = True
        driver = self._runner.driver
        response.message = Ticket(
            self._runner.draw_ticket(),
            self._arm,
            self._scenes.message.revision,
            driver.envelope.collisions,
            driver.envelope.gaps,
            driver.link.period,
        ).as_text()
        return response

    async def _stop(self, _: Any, response: Any) -> Any:
        reply = self._runner.stop()
        self._stops.publish(Empty())
        await self.replies.watch(reply)
        await self.replies.watch(self._backlog.renew())
        return messages.respond(reply, response)

    def _sort(self, data: bytes) -> None:
        if len(data) > _LARGEST_EMPTY or deserialize_message(data, JointTrajectory).points:
            self._on_goal(data, self._runner.draw_ticket())
        else:
            self._runner.brake()
            self._stops.publish(Empty())
            self._backlog.renew()
