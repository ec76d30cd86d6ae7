"""The kinematics node: its parameters, and which part serves which name."""

import math
import time

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from capax.srv import (
    ForwardKinematics,
    ForwardVelocity,
    InverseKinematics,
    InverseVelocity,
    Jacobian,
)
from capax_kinematics import CapaxError
from capax_kinematics.formats.urdf.writing import to_urdf
from capax_kinematics.ros.broadcaster import Broadcaster
from capax_kinematics.ros.fast_lane import FastLane
from capax_kinematics.ros.frames import FrameTree
from capax_kinematics.ros.joint_states import JointStates
from capax_kinematics.ros.messages import latched
from capax_kinematics.ros.move_to import MoveToServer
from capax_kinematics.ros.parameters import (
    read_parameter,
    read_robot_parameters,
    read_scene_parameters,
)
from capax_kinematics.ros.scenes import ClientScene
from capax_kinematics.ros.services import Services, answering

_WATCH_PERIOD = 0.25
#: s after which to say that the joints have not been heard of. A driver starts in less.
_QUIET_START = 5.0


class KinematicsNode(Node):
    """Serves one arm's kinematics, plans its moves, and publishes its TF and its URDF.

    The two busy names, the ik service and joint_states, are on `fast_lane`, which is to be spun by
    a thread of its own. So they are served while a move is being planned, too.
    """

    def __init__(self) -> None:
        super().__init__("capax_kinematics")
        robot = read_robot_parameters(self)
        prefix = read_parameter(self, "frame_prefix", "", "Goes before the name of every frame.")
        publish_tf = read_parameter(
            self, "publish_tf", True, "Whether to publish /tf and /tf_static."
        )
        collisions = read_parameter(
            self,
            "collisions",
            bool,
            "Whether to check the whole body, even if the driver does not.",
        )
        scene = ClientScene(robot, read_scene_parameters(self), collisions)
        fact = ParameterDescriptor(description="The IK solver of this arm.", read_only=True)
        self.declare_parameter("solver", robot.solver, fact, ignore_override=True)

        self._states = JointStates(robot)
        frames = self._frames = FrameTree(robot, prefix, self._states)
        self.create_subscription(TFMessage, "/tf_static", frames.add_static, latched(100))

        description = self.create_publisher(String, "robot_description", latched(1))
        description.publish(String(data=to_urdf(robot, prefix)))
        self._broadcaster = None
        if publish_tf:
            moving = self.create_publisher(TFMessage, "/tf", 100)
            self._broadcaster = Broadcaster(robot, prefix, moving.publish, self.get_clock())
            static = self.create_publisher(TFMessage, "/tf_static", latched(1))
            static.publish(self._broadcaster.static())

        services = Services(robot, frames, self._states, self.get_clock())
        for kind, name, handler in (
            (ForwardKinematics, "fk", services.fk),
            (Jacobian, "jacobian", services.jacobian),
            (ForwardVelocity, "forward_velocity", services.forward_velocity),
            (InverseVelocity, "inverse_velocity", services.inverse_velocity),
        ):
            self.create_service(kind, f"capax_kinematics/{name}", answering(handler))
        self.move_to = MoveToServer(self, robot, frames, self._states, scene)

        self.fast_lane = FastLane(
            self,
            (InverseKinematics, "capax_kinematics/ik", answering(services.ik)),
            (JointState, "joint_states", self._on_state),
        )
        self._hears_tf, self._warn_at = False, time.monotonic() + _QUIET_START
        self.create_timer(_WATCH_PERIOD, self._watch, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self.get_logger().info(f"Serving {robot.name}, with the {robot.solver} solver.")

    def _watch(self) -> None:
        # Our own transforms would come back to us, and reading them costs more than sending them.
        if not self._hears_tf and self.count_publishers("/tf") > bool(self._broadcaster):
            self._hears_tf = True
            self.create_subscription(TFMessage, "/tf", self._frames.add_moving, 100)
        if self._broadcaster and not self._states.latest and time.monotonic() > self._warn_at:
            self._warn_at = math.inf
            self.get_logger().warning(
                f"There is no TF for the links yet: joint_states {self._states.silence()}. "
                "Start the driver with bringup.launch.py, or sliders with display.launch.py."
            )

    def _on_state(self, message: JointState) -> None:
        try:
            state = self._states.update(message.name, message.position)
        except CapaxError as error:
            self.get_logger().warning(f"Ignoring joint_states: {error}", throttle_duration_sec=5)
            return
        if state and self._broadcaster:
            self._broadcaster.publish(state, message.header.stamp)
