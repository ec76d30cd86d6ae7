"""Find a frame in base_link, among the arm's own and those heard on /tf and /tf_static.

tf2_ros cannot be installed by pip, and a target needs only the latest transforms.
"""

import math
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from geometry_msgs.msg import Transform
from tf2_msgs.msg import TFMessage

from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest
from capax_kinematics.ros.joint_states import JointStates
from capax_kinematics.ros.messages import read_point, read_pose
from capax_kinematics.rotations import inverse

#: Seconds for which a transform from /tf counts, as in tf2's default cache.
_KEPT_FOR = 10.0
_POSE, _POSITION, _POSITION_PITCH = range(3)


class _Edge(NamedTuple):
    parent: str
    transform: Transform
    expires: float


class FrameTree:
    """The latest transform from each frame to its parent."""

    def __init__(self, robot: Robot, prefix: str, states: JointStates) -> None:
        self.base = f"{prefix}base_link"
        self._robot = robot
        self._states = states
        self._own = {f"{prefix}{name}".lstrip("/"): name for name in robot.frames(robot.home)}
        self._fixed = {"base_link", *(mount.name for mount in robot.mounts if mount.link == 0)}
        self._edges: dict[str, _Edge] = {}

    def add_moving(self, message: TFMessage) -> None:
        """Take a message of /tf."""
        self._add(message, time.monotonic() + _KEPT_FOR)

    def add_static(self, message: TFMessage) -> None:
        """Take a message of /tf_static."""
        self._add(message, math.inf)

    def target(self, request: Any) -> tuple[Array, float | None]:
        """Read an ik request or a move_to goal: a 4x4 pose or a point in base_link, and a pitch."""
        pose, frame, mode = request.target.pose, request.target.header.frame_id, request.mode
        origin = None if frame in ("", self.base) else self.locate(frame)
        if mode == _POSE:
            matrix = read_pose(pose.position, pose.orientation, "The position")
            return matrix if origin is None else origin @ matrix, None
        if mode not in (_POSITION, _POSITION_PITCH):
            raise CapaxError(
                f"There is no mode {mode}. Choose 0 (POSE), 1 (POSITION) or 2 (POSITION_PITCH)."
            )
        xyz = read_point(pose.position, "The position")
        if origin is not None:
            xyz = origin[:3, :3] @ xyz + origin[:3, 3]
        return xyz, request.pitch if mode == _POSITION_PITCH else None

    def locate(self, frame: str) -> Array:
        """Return a frame's pose in base_link, or raise an error that names the frame."""
        below = {}
        for ancestor, pose in self._ancestors(frame.lstrip("/")):
            if ancestor in self._own:
                return self._own_pose(self._own[ancestor]) @ pose
            below[ancestor] = pose
        for ancestor, pose in self._ancestors(self.base.lstrip("/")):
            if ancestor in below:
                return inverse(pose) @ below[ancestor]
        raise CapaxError(f'Cannot resolve the frame "{frame}". {self._why_not(list(below))}')

    def _add(self, message: TFMessage, expires: float) -> None:
        for each in message.transforms:
            edge = _Edge(each.header.frame_id.lstrip("/"), each.transform, expires)
            self._edges[each.child_frame_id.lstrip("/")] = edge

    def _ancestors(self, frame: str) -> Iterator[tuple[str, Array]]:
        """Yield the frame and each one above it, with the frame's pose in that one."""
        pose, seen = np.eye(4), set()
        while frame not in seen:
            seen.add(frame)
            yield frame, pose
            edge = self._edges.get(frame)
            if edge is None or edge.expires < time.monotonic():
                return
            try:
                step = read_pose(edge.transform.translation, edge.transform.rotation, "Its origin")
            except CapaxError as error:
                raise CapaxError(
                    f'The transform of the frame "{frame}" is broken. {error}'
                ) from None
            frame, pose = edge.parent, step @ pose

    def _own_pose(self, name: str) -> Array:
        q = self._robot.home if name in self._fixed else self._states.current().positions
        return self._robot.frames(q)[name]

    def _why_not(self, lineage: list[str]) -> str:
        edges = self._edges.copy()
        known = {*self._own, *edges, *(edge.parent for edge in edges.values())}
        if lineage[0] not in known:
            return f"It is not on /tf or /tf_static. {suggest(lineage[0], sorted(known))}"
        if (top := edges.get(lineage[-1])) and top.expires < time.monotonic():
            return f'"{lineage[-1]}" has not been on /tf for over {_KEPT_FOR:g} s.'
        return f'No chain of transforms joins it to "{self.base}".'
