"""The target as an interactive marker. This is the only file that needs interactive_markers."""

from __future__ import annotations

import math
import time
from typing import Any

import numpy as np
from interactive_markers import InteractiveMarkerServer
from rclpy.node import Node
from rclpy.qos import QoSProfile
from visualization_msgs.msg import InteractiveMarker, InteractiveMarkerControl, MenuEntry

from capax_kinematics import CapaxError, Robot, matrix_from_rpy
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape
from capax_kinematics.ros.messages import pose_message, read_pose
from capax_kinematics.rotations import transform
from capax_kinematics.velocity import arm_size
from capax_tools.rviz import markers
from capax_tools.rviz.config import TARGET_RADIUS
from capax_tools.rviz.target import Target, freedoms

_NAME = "target"
_RING_RADIUS = 0.65  # in scales of the marker, as RViz draws it
_BALL_RADIUS = 0.022  # in sizes of the arm
_BALL = (1.0, 0.8, 0.1, 0.9)
#: A control acts along or about its own x. These turns, as roll, pitch and yaw, make that x, y, z.
_TO_AXIS = [(0, 0, 0), (0, 0, math.pi / 2), (0, -math.pi / 2, 0)]
#: s without feedback after which a drag is over. RViz sends some four times a second during one.
_ABANDONED = 2.0


class Handle:
    """Passes RViz's drags and choices to a `Target`, and keeps the marker on that."""

    def __init__(self, node: Node, robot: Robot, frame: str, target: Target) -> None:
        self._node, self._frame, self._target = node, frame, target
        self._dragged: Array | None = None
        self._held_until = 0.0
        self._drawn: Array | None = None
        # The default keeps only the newest feedback, which could lose a Stop.
        self._server = InteractiveMarkerServer(
            node, "capax_rviz/target", feedback_sub_qos=QoSProfile(depth=100)
        )
        self._server.insert(self._marker(robot), feedback_callback=self._hear)
        self._server.applyChanges()

    def update(self) -> None:
        """Solve for the newest drag alone, or else move the marker to the target."""
        self._pass_drag()
        if time.monotonic() > self._held_until:
            pose = self._target.drop()
            if self._drawn is None or not np.allclose(pose, self._drawn, atol=1e-6):
                self._drawn = pose
                self._server.setPose(_NAME, pose_message(pose))
                self._server.applyChanges()

    def close(self) -> None:
        """Take the marker out of RViz."""
        self._server.shutdown()

    def _hear(self, feedback: Any) -> None:
        kind, entries = feedback.event_type, list(self._target.menu)
        if kind == feedback.MENU_SELECT and 0 < feedback.menu_entry_id <= len(entries):
            self._pass_drag()
            self._target.choose(entries[feedback.menu_entry_id - 1])
        elif kind == feedback.MOUSE_UP:
            self._held_until = 0.0
        elif kind == feedback.POSE_UPDATE:
            self._held_until, self._drawn = time.monotonic() + _ABANDONED, None
            try:
                self._dragged = self._read(feedback)
            except CapaxError as error:
                self._node.get_logger().warning(
                    f"Ignoring a drag. {error}", throttle_duration_sec=2
                )
        elif kind == feedback.KEEP_ALIVE and self._held_until:
            self._held_until = time.monotonic() + _ABANDONED

    def _read(self, feedback: Any) -> Array:
        if (frame := feedback.header.frame_id).lstrip("/") != self._frame.lstrip("/"):
            raise CapaxError(f'It is in the frame "{frame}", and not in "{self._frame}".')
        return read_pose(feedback.pose.position, feedback.pose.orientation, "Its position")

    def _pass_drag(self) -> None:
        if self._dragged is not None:
            self._target.drag(self._dragged)
            self._dragged = None

    def _marker(self, robot: Robot) -> InteractiveMarker:
        """With no stamp, RViz gives its feedback in our frame, whatever its own fixed frame is."""
        size, kinds = arm_size(robot), InteractiveMarkerControl
        marker = InteractiveMarker(name=_NAME, scale=TARGET_RADIUS * size / _RING_RADIUS)
        marker.header.frame_id, marker.pose = self._frame, pose_message(self._target.drop())
        marker.menu_entries = [
            MenuEntry(id=i + 1, title=title) for i, title in enumerate(self._target.menu)
        ]
        ball = Shape("sphere", (_BALL_RADIUS * size,), np.eye(4), _BALL)
        centre = _control("drag", kinds.MOVE_3D, kinds.INHERIT, 0)
        centre.always_visible, centre.markers = True, [markers.solid("", ball, _BALL)]
        moves, turns = freedoms(robot)
        marker.controls = [
            centre,
            *(_control(f"move_{'xyz'[i]}", kinds.MOVE_AXIS, kinds.FIXED, i) for i in moves),
            *(_control(f"turn_{'xyz'[i]}", kinds.ROTATE_AXIS, kinds.INHERIT, i) for i in turns),
        ]
        return marker


def _control(name: str, action: int, axes: int, axis: int) -> InteractiveMarkerControl:
    turn = pose_message(transform((0, 0, 0), matrix_from_rpy(_TO_AXIS[axis]))).orientation
    return InteractiveMarkerControl(
        name=name, interaction_mode=action, orientation_mode=axes, orientation=turn
    )
