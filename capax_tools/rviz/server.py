"""The node that runs beside RViz: what it listens to, and when it draws again."""

from __future__ import annotations

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from capax import msg
from capax_driver import Arm
from capax_driver.ros.progress import PATH
from capax_kinematics import Planner
from capax_kinematics.arrays import Array
from capax_kinematics.ros.messages import latched
from capax_kinematics.ros.parameters import (
    read_parameter,
    read_robot_parameters,
    read_scene_parameters,
)
from capax_kinematics.ros.scenes import SCENE, read_scene
from capax_tools.rviz.lesson import Lesson
from capax_tools.rviz.target import Target
from capax_tools.steering.remote import Remote

_PERIOD = 0.1
_PATH_POINTS = 100
#: rad or m by which a joint must have moved for the axes to be laid out again, once it is still.
_MOVED = 0.01
_NO_STATES = (
    "Nothing publishes joint_states, so the arm's position is unknown. "
    "Use bringup.launch.py for a driver, or display.launch.py for sliders."
)


class RvizNode(Node):
    """Publishes the lesson's markers, and serves the target. One thread is to spin it."""

    def __init__(self) -> None:
        super().__init__("capax_rviz")
        robot = self._robot = read_robot_parameters(self)
        prefix = read_parameter(self, "frame_prefix", "", "Goes before the name of every frame.")
        collisions = read_parameter(self, "collisions", True, "False checks only wrist and tool.")
        planner = Planner(robot, read_scene_parameters(self), collisions=collisions)
        self._lesson = Lesson(self, robot, prefix)
        self._lesson.show_scene(planner.scene)
        self._remote = Remote(Arm.connect(robot, namespace=self.get_namespace(), timeout=0))
        self._target = Target(robot, self._remote, planner)
        self._handle = None
        if find_spec("interactive_markers"):
            from capax_tools.rviz.handle import Handle

            self._handle = Handle(self, robot, f"{prefix}base_link", self._target)
        else:
            self.get_logger().warning("There is no target to drag: install interactive_markers.")
        self._shown: dict[Callable[..., None], Any] = {}
        self._last: Array = np.full(len(robot.joints), np.inf)
        self._laid_out: Array = self._last
        self.create_subscription(msg.Scene, SCENE, self._on_scene, latched())
        self.create_subscription(JointTrajectory, PATH, self._on_path, 1)
        self.create_timer(_PERIOD, self._update, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def close(self) -> None:
        """Stop a move that the menu started, and take the target away."""
        self._remote.close()
        if self._handle:
            self._handle.close()

    def _on_scene(self, message: msg.Scene) -> None:
        self._lesson.show_scene(read_scene(message))

    def _on_path(self, message: JointTrajectory) -> None:
        if message.points and list(message.joint_names) == self._robot.joint_names:
            self._shown[self._show_preview] = (None,)  # so that it does not erase this
            self._lesson.show_path(np.array([point.positions for point in message.points]))

    def _update(self) -> None:
        target, state = self._target, self._remote.state()
        if self._handle:
            self._handle.update()
        target.update()
        q, gap = state or (self._robot.home, 0.0)
        if state:
            is_still, self._last = abs(q - self._last).max() < _MOVED / 10, q
            is_first = np.isinf(self._laid_out[0])
            if is_first or (is_still and abs(q - self._laid_out).max() > _MOVED):
                self._laid_out = q
                self._lesson.show_arm(q, gap)
        is_lost = not (state or target.is_placed)
        words, is_good = (_NO_STATES, False) if is_lost else target.verdict()
        ghost = tuple(target.posing.q.tolist()) if is_lost or target.is_placed else None
        self._show(self._lesson.show_note, words, is_good)
        self._show(self._lesson.show_ghost, ghost, gap, is_good)
        self._show(self._show_preview, target.path)

    def _show_preview(self, path: Any) -> None:
        self._lesson.show_path(path and path.at(np.linspace(0, path.duration, _PATH_POINTS)))

    def _show(self, show: Callable[..., None], *arguments: Any) -> None:
        """Call a function unless its last call had the same arguments."""
        if self._shown.get(show) != arguments:
            self._shown[show] = arguments
            show(*arguments)
