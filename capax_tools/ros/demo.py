"""A pick and place through the whole chain, checked at its far end.

Each goal goes over DDS to the kinematics node, as a trajectory to the driver node, and as SSC-32
bytes to a mock controller in this process. The check uses only the pulses that the mock decoded.
"""

import math
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from control_msgs.action import GripperCommand
from control_msgs.msg import GripperCommand as Gap
from geometry_msgs.msg import Point, Pose, PoseStamped
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool

from capax.action import MoveTo
from capax_driver.calibration.servos import Calibration
from capax_driver.mock import MockServer, mock_board
from capax_kinematics import CapaxError, Robot
from capax_kinematics.ros.client import Client, private_domain
from capax_kinematics.ros.joint_states import JointStates
from capax_tools.nodes import Nodes

_BAUD = 115200
#: With it, not even a real arm in the same ROS domain could hear the demo.
_NAMESPACE = "capax_demo"


class Waypoint(NamedTuple):
    """A goal, and the gap between the fingers to set once it is reached."""

    name: str
    xyz: tuple[float, float, float]
    pitch: float = -math.pi / 2
    linear: bool = False
    gap: float | None = None


WAYPOINTS = (
    Waypoint("above the block", (0.075, 0.13, 0.035), gap=0.04),
    Waypoint("down, and grasp", (0.075, 0.13, 0.01), linear=True, gap=0.015),
    Waypoint("lift", (0.075, 0.13, 0.035), linear=True),
    Waypoint("carry", (0.0, 0.22, 0.11), pitch=-math.pi / 4),
    Waypoint("above the tray", (-0.075, 0.13, 0.035)),
    Waypoint("down, and release", (-0.075, 0.13, 0.01), linear=True, gap=0.04),
    Waypoint("retreat", (-0.075, 0.13, 0.035), linear=True),
)


@dataclass(frozen=True)
class Arrival:
    """What was seen at a waypoint."""

    angles: tuple[float, ...]  #: from joint_states
    pulses: list[float]  #: as the mock received them: the joints', then the gripper's
    error: float  #: metres between the goal and the FK of those pulses


class Demo:
    """The running chain."""

    def __init__(self, robot: Robot, client: Client, mock: MockServer) -> None:
        self.port = mock.port
        self._robot = robot
        self._client = client
        self._mock = mock
        self._calibration = Calibration.nominal(robot, "ssc32")
        self._states = JointStates(robot)
        client.run(lambda: client.node.create_subscription(JointState, "joint_states", self._on, 1))

    def enable(self) -> None:
        """Wake the servos."""
        answer = self._client.call(SetBool, "capax_driver/enable", data=True)
        if not answer.success:
            raise CapaxError(answer.message)

    def visit(self, waypoint: Waypoint) -> Arrival:
        """Move to a waypoint, work the gripper, and look at what the controller got."""
        client = self._client
        x, y, z = waypoint.xyz
        move = client.send(
            MoveTo,
            "capax_kinematics/move_to",
            target=PoseStamped(pose=Pose(position=Point(x=x, y=y, z=z))),
            mode=MoveTo.Goal.POSITION_PITCH,
            pitch=waypoint.pitch,
            linear=waypoint.linear,
            speed=1.0,
        )
        if not (result := client.finish(move).result).success:
            raise CapaxError(result.message)
        if waypoint.gap is not None:
            command = Gap(position=waypoint.gap)
            grip = client.send(GripperCommand, "capax_driver/gripper_cmd", command=command)
            if not client.finish(grip).result.reached_goal:
                raise CapaxError("The gripper did not reach its goal.")
        client.wait(lambda: self._mock.pulses() == self._mock.board.targets, "the last pulses")
        state = self._states.latest
        client.wait(lambda: self._states.latest is not state, "a joint state")
        received = self._mock.pulses()
        angles = [servo.value(received[servo.channel]) for servo in self._calibration.joints]
        return Arrival(
            self._states.current().positions,
            [received[servo.channel] for servo in self._calibration.servos],
            math.dist(self._robot.fk(angles)[:3, 3], waypoint.xyz),
        )

    def _on(self, message: JointState) -> None:
        self._states.update(message.name, message.position)


@contextmanager
def running_demo() -> Iterator[Demo]:
    """Start the mock and both nodes. On an error, add what the nodes printed to its message."""
    robot = Robot.load("capax_5r")
    with ExitStack() as stack:
        stack.enter_context(private_domain())
        log = stack.enter_context(tempfile.TemporaryFile("a+", errors="replace"))
        mock = stack.enter_context(MockServer(mock_board("ssc32", _BAUD)))
        nodes = Nodes(
            robot.name, mock.port, "ssc32", _BAUD, "nominal", namespace=_NAMESPACE, output=log
        )
        stack.enter_context(nodes)
        try:
            yield Demo(robot, stack.enter_context(Client(_NAMESPACE, 60, nodes.check)), mock)
        except CapaxError as error:
            log.seek(0)
            raise CapaxError(f"{error}\nThe nodes printed:\n{log.read()}".rstrip()) from error
