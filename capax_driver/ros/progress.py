"""Topics that show what the driver is doing, for plots and for RViz. Idle, they cost nothing."""

from typing import Any

import numpy as np
from control_msgs.msg import JointTrajectoryControllerState
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from capax_driver.control.driver import Driver
from capax_driver.control.playback import Playback
from capax_driver.ros.messages import point_message
from capax_kinematics.arrays import Array

PATH = "capax_driver/path"
"""The topic of each trajectory that the arm sets out on."""

_PATH_POINTS = 100


class Progress:
    """Publishes to those who listen. One thread is to call `report`."""

    def __init__(self, node: Node, driver: Driver) -> None:
        self._driver = driver
        self._names = driver.robot.joint_names
        self._states = node.create_publisher(
            JointTrajectoryControllerState, "capax_driver/controller_state", 10
        )
        self._paths = node.create_publisher(JointTrajectory, PATH, 1)
        self._announced: Playback | None = None

    def report(self, positions: Array, velocities: Array, stamp: Any) -> None:
        """Take the joint state that has just been published."""
        following = self._driver.mover.following
        playback = following[1] if following else None
        if self._states.get_subscription_count():
            actual = np.array([positions, velocities])[:, : len(self._names)]
            self._publish_state(playback, actual, stamp)
        if playback and playback is not self._announced and self._paths.get_subscription_count():
            self._announced = playback
            self._publish_path(playback)

    def _publish_state(self, playback: Playback | None, actual: Array, stamp: Any) -> None:
        """The reference is the goal's schedule, so the error shows how late the arm is."""
        reference = actual
        if playback:
            reference = playback.trajectory.sample(playback.time + playback.lateness)[:2]
        message = JointTrajectoryControllerState(
            joint_names=self._names,
            reference=point_message(reference),
            feedback=point_message(actual),
            error=point_message(reference - actual),
            output=point_message(self._driver.mover.position[None]),
        )
        message.header.stamp = stamp
        if hasattr(message, "speed_scaling_factor"):  # Humble has none
            message.speed_scaling_factor = 1.0
        self._states.publish(message)

    def _publish_path(self, playback: Playback) -> None:
        path = playback.trajectory
        times = np.linspace(0, path.duration, _PATH_POINTS)
        points = map(point_message, path.at(times)[:, None], times.tolist())
        self._paths.publish(JointTrajectory(joint_names=self._names, points=list(points)))
