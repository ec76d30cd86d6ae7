"""Publish the transform of every link of the URDF, as robot_state_publisher would."""

import math
import time
from collections.abc import Callable

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TransformStamped
from rclpy.clock import Clock
from tf2_msgs.msg import TFMessage

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.body import fingers
from capax_kinematics.formats.urdf.writing import BASE_INERTIA
from capax_kinematics.ros.joint_states import State
from capax_kinematics.rotations import quaternion_from_matrix

#: The least seconds between two messages at rest: every second one of the driver's joint states.
#: A lookup of "now" waits for the next message, often for no more than 50 ms.
_IDLE_PERIOD = 0.03


class _Link:
    """One transform, which turns about its own z, or slides along `slide`, in its parent."""

    def __init__(self, parent: str, child: str, origin: Array, slide: Array | None = None) -> None:
        self.message = TransformStamped(child_frame_id=child)
        self.message.header.frame_id = parent
        self._xyz = origin[:3, 3]
        self._xyzw = quaternion_from_matrix(origin[:3, :3]).tolist()
        self._slide = slide
        self._place(self._xyz)
        self._turn(0.0)

    def move(self, value: float) -> None:
        if self._slide is None:
            self._turn(value)
        else:
            self._place(self._xyz + value * self._slide)

    def _place(self, xyz: Array) -> None:
        translation = self.message.transform.translation
        translation.x, translation.y, translation.z = xyz.tolist()

    def _turn(self, angle: float) -> None:
        (x, y, z, w), c, s = self._xyzw, math.cos(angle / 2), math.sin(angle / 2)
        turn = self.message.transform.rotation
        turn.x, turn.y, turn.z, turn.w = x * c + y * s, y * c - x * s, z * c + w * s, w * c - z * s


class Broadcaster:
    """Turns joint states into /tf messages. The same message is refilled each time."""

    def __init__(
        self, robot: Robot, prefix: str, send: Callable[[TFMessage], None], clock: Clock
    ) -> None:
        self._send = send
        self._clock = clock
        names = [prefix + name for name in robot.link_names]
        self._mounts = [_Link(names[m.link], prefix + m.name, m.offset) for m in robot.mounts]
        self._mounts.append(_Link(names[0], prefix + BASE_INERTIA, np.eye(4)))
        self._drives = robot.chain.drives
        self._links = [
            _Link(names[i], names[i + 1], origin, origin[:3, 2] if drive.slides else None)
            for i, (origin, drive) in enumerate(zip(robot.chain.fixed, self._drives, strict=False))
        ]
        self._fingers = [
            _Link(prefix + f.parent, prefix + f.link, f.origin, (f.pose(1.0) - f.origin)[:3, 3])
            for f in fingers(robot)
        ]
        self._message = TFMessage(transforms=[each.message for each in self._links + self._fingers])
        self._shown: tuple[tuple[float, ...], float] | None = None
        self._sent_at = -math.inf

    def static(self) -> TFMessage:
        """Return the frames that are fixed to a link."""
        message = TFMessage(transforms=[mount.message for mount in self._mounts])
        self._stamp(message, Time())
        return message

    def publish(self, state: State, stamp: Time) -> None:
        """Send the moving links: each new state, and an unchanged one 25 times a second."""
        now = time.monotonic()
        if self._shown != (state.positions, state.gap):
            self._shown = state.positions, state.gap
            for link, drive in zip(self._links, self._drives, strict=True):
                link.move(drive.factor * state.positions[drive.joint])
            for finger in self._fingers:
                finger.move(state.gap)
        elif now - self._sent_at < _IDLE_PERIOD:
            return
        self._sent_at = now
        self._stamp(self._message, stamp)
        self._send(self._message)

    def _stamp(self, message: TFMessage, stamp: Time) -> None:
        if not (stamp.sec or stamp.nanosec):
            stamp = self._clock.now().to_msg()
        for each in message.transforms:
            each.header.stamp = stamp
