"""A pick and place round a post, through the whole chain, checked at its far end.

Each goal goes over DDS to the kinematics node, as a trajectory to the driver node, and as SSC-32
bytes to a mock controller in this process. The checks use only the pulses that the mock decoded.
"""

import math
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from control_msgs.action import GripperCommand
from control_msgs.msg import GripperCommand as Gap
from geometry_msgs.msg import Point, Pose, PoseStamped
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool

from capax.action import MoveTo
from capax.srv import ChangeObstacle, GetScene
from capax_driver.calibration.servos import Calibration
from capax_driver.mock import MockServer, mock_board
from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Obstacle
from capax_kinematics.collision.pairs import Pairs, obstacle_pairs
from capax_kinematics.collision.parts import finger_parts, held_part, link_parts
from capax_kinematics.ros.client import Client, private_domain
from capax_kinematics.ros.joint_states import JointStates
from capax_kinematics.ros.scenes import GET_SCENE, read_scene
from capax_tools.demo_scene import DEMO_SCENE
from capax_tools.nodes import Nodes

_BAUD = 115200
#: With it, not even a real arm in the same ROS domain could hear the demo.
_NAMESPACE = "capax_demo"
_BLOCK = "block"
#: Metres between the fingers. Closed, they are asked for 2 mm less than the block, and so press it.
_OPEN, _CLOSED = 0.04, 0.018
PITCH = -math.pi / 2
#: The direct way is measured at this many places, which are 2 mm or less apart.
_DIRECT_SAMPLES = 120


class Waypoint(NamedTuple):
    """A goal, and what to do with the block once it is reached."""

    name: str
    xyz: tuple[float, float, float]
    linear: bool = False
    hold: bool | None = None  #: whether to grasp it or to let it go


#: The post stands between the third and the fourth. The planner finds the way round.
WAYPOINTS = (
    Waypoint("above the block", (0.105, 0.105, 0.035)),
    Waypoint("down, and grasp", (0.105, 0.105, 0.01), linear=True, hold=True),
    Waypoint("lift", (0.105, 0.105, 0.035), linear=True),
    Waypoint("carry", (-0.105, 0.105, 0.035)),
    Waypoint("down, and release", (-0.105, 0.105, 0.01), linear=True, hold=False),
    Waypoint("retreat", (-0.105, 0.105, 0.035), linear=True),
)


class Clearance(NamedTuple):
    """The least distance on a way, between a moving part and an obstacle other than the block."""

    distance: float  #: in metres, and negative if they overlap
    part: str
    obstacle: str


@dataclass(frozen=True)
class Arrival:
    """What was seen at a waypoint."""

    angles: tuple[float, ...]  #: from joint_states
    pulses: list[float]  #: as the mock received them: the joints', then the gripper's
    error: float  #: metres between the goal and the FK of those pulses
    clearance: Clearance  #: of all the pulses on the way there
    direct: Clearance  #: had the joints moved evenly from the first of those to the last


class Demo:
    """The running chain."""

    def __init__(self, robot: Robot, client: Client, mock: MockServer) -> None:
        self.mock = mock
        self._robot = robot
        self._client = client
        self._calibration = Calibration.nominal(robot, "ssc32")
        self._obstacles = Scene.load(DEMO_SCENE).without_obstacle(_BLOCK).obstacles
        self._states = JointStates(robot)
        client.run(lambda: client.node.create_subscription(JointState, "joint_states", self._on, 1))
        client.prepare(GetScene, GET_SCENE)
        for verb in ("attach", "detach"):
            client.prepare(ChangeObstacle, f"capax_driver/{verb}")

    def enable(self) -> None:
        """Wake the servos."""
        _require_success(self._client.call(SetBool, "capax_driver/enable", data=True))

    def change(self, service: str, obstacle: str) -> None:
        """Have the driver attach, detach or remove an obstacle."""
        name = f"capax_driver/{service}"
        _require_success(self._client.call(ChangeObstacle, name, name=obstacle))

    def visit(self, waypoint: Waypoint) -> Arrival:
        """Move to a waypoint, work the gripper, and look at what the controller got."""
        client, mock = self._client, self.mock
        scene = read_scene(client.call_until_answered(GetScene, GET_SCENE).scene)
        held = [each for each in scene.obstacles if each.is_held]
        received = mock.pulses()
        began, way = mock.board.time, [self._decoded(received)]
        self._move(waypoint)
        if waypoint.hold is not None:
            self._grip(_CLOSED if waypoint.hold else _OPEN)
            self.change("attach" if waypoint.hold else "detach", _BLOCK)
        client.wait(lambda: mock.pulses() == mock.board.targets, "the last pulses")
        state = self._states.latest
        client.wait(lambda: self._states.latest is not state, "a joint state")
        for command in mock.commands():
            if command.time > began:
                received |= command.targets
                way.append(self._decoded(received))
        return Arrival(
            self._states.current().positions,
            [received[servo.channel] for servo in self._calibration.servos],
            math.dist(self._robot.fk(way[-1][:-1])[:3, 3], waypoint.xyz),
            self._clearance(np.array(way), held),
            self._clearance(np.linspace(way[0], way[-1], _DIRECT_SAMPLES), held),
        )

    def _move(self, waypoint: Waypoint) -> None:
        x, y, z = waypoint.xyz
        move = self._client.send(
            MoveTo,
            "capax_kinematics/move_to",
            target=PoseStamped(pose=Pose(position=Point(x=x, y=y, z=z))),
            mode=MoveTo.Goal.POSITION_PITCH,
            pitch=PITCH,
            linear=waypoint.linear,
            speed=1.0,
        )
        _require_success(self._client.finish(move).result)

    def _grip(self, gap: float) -> None:
        command = Gap(position=gap)
        grip = self._client.send(GripperCommand, "capax_driver/gripper_cmd", command=command)
        if not self._client.finish(grip).result.reached_goal:
            raise CapaxError("The gripper did not reach its goal.")

    def _decoded(self, pulses: Mapping[int, float]) -> Array:
        """Return the joint values and then the gap, for the pulses of each channel."""
        return np.array([servo.value(pulses[servo.channel]) for servo in self._calibration.servos])

    def _clearance(self, way: Array, held: list[Obstacle]) -> Clearance:
        """Measure (N, n + 1) joint values and gaps. The fingers count at every one of the gaps."""
        robot, gaps = self._robot, (float(way[:, -1].min()), float(way[:, -1].max()))
        parts = [*link_parts(robot), *finger_parts(robot, gaps)]
        parts += [held_part(robot, each, skin=0.0) for each in held]
        pairs = Pairs(robot, obstacle_pairs(parts, self._obstacles))
        least = Clearance(math.inf, "", "")
        for q in way[:, :-1]:
            for near in pairs.nearest(q, least.distance)[:1]:
                least = Clearance(near.distance, *pairs.names(near))
        return least

    def _on(self, message: JointState) -> None:
        self._states.update(message.name, message.position)


def _require_success(answer: Any) -> None:
    if not answer.success:
        raise CapaxError(answer.message)


@contextmanager
def running_demo() -> Iterator[Demo]:
    """Start the mock and both nodes. On an error, add what the nodes printed to its message."""
    robot = Robot.load("capax_5r")
    with ExitStack() as stack:
        stack.enter_context(private_domain())
        log = stack.enter_context(tempfile.TemporaryFile("a+", errors="replace"))
        mock = stack.enter_context(MockServer(mock_board("ssc32", _BAUD)))
        nodes = Nodes(
            robot.name,
            mock.port,
            "ssc32",
            _BAUD,
            "nominal",
            namespace=_NAMESPACE,
            scene=str(DEMO_SCENE),
            output=log,
        )
        stack.enter_context(nodes)
        try:
            yield Demo(robot, stack.enter_context(Client(_NAMESPACE, 60, nodes.check)), mock)
        except CapaxError as error:
            log.seek(0)
            raise CapaxError(f"{error}\nThe nodes printed:\n{log.read()}".rstrip()) from error
