"""The markers of an arm: its body, its DH axes, its obstacles, its path and its ghost."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from rclpy.node import Node
from visualization_msgs.msg import Marker

from capax_kinematics import Robot, Scene
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape, link_shapes
from capax_tools import axes
from capax_tools.rviz import markers
from capax_tools.rviz.config import TARGET_RADIUS, camera_place, caption_place, toward_camera
from capax_tools.rviz.markers import MarkerTopic

_BASE = "base_link"
_BODY_OPACITY, _GHOST_OPACITY = 0.6, 0.3  # so that the axes show within the body
_OBSTACLE, _PATH, _TIE = (0.47, 0.63, 0.67, 0.9), (0.59, 0.27, 0.86), (0.3, 0.3, 0.3)
_GOOD, _BAD = (0.05, 0.5, 0.2), (0.8, 0.05, 0.05)
# In sizes of the arm:
_TIE_WIDTH, _PATH_WIDTH, _ORIGIN_RADIUS = 0.003, 0.007, 0.008


class Lesson:
    """Each `show_` method replaces what it showed before."""

    def __init__(self, node: Node, robot: Robot, prefix: str) -> None:
        self._robot = robot
        self._layout = axes.AxisLayout(robot, TARGET_RADIUS)
        self._size, self._eye = self._layout.size, toward_camera(robot)
        self._shapes = link_shapes(robot)
        self._body, self._axes, self._scene, self._path, self._ghost, self._note = (
            MarkerTopic(node, name, prefix)
            for name in ("body", "axes", "scene", "path", "ghost", "note")
        )

    def show_arm(self, q: Array, gap: float) -> None:
        """Show the body, and the axes as they are best laid out here. TF moves both."""
        self._body.show(
            {
                link: [markers.solid(link, s, (*s.rgb, _BODY_OPACITY * s.rgba[3])) for s in shapes]
                for link, shapes in self._shapes.items()
            }
        )
        frames = self._layout.arrange(q, gap, self._eye, camera_place(self._robot))
        self._axes.show({frame.name: self._frame(frame) for frame in frames})

    def show_scene(self, scene: Scene) -> None:
        """Show the obstacles. One that is held moves with the tool."""
        self._scene.show(
            {
                each.name: [
                    markers.solid("tool0" if each.is_held else _BASE, each.shape, _OBSTACLE)
                ]
                for each in scene.obstacles
            }
        )

    def show_path(self, positions: Array | None) -> None:
        """Show the tool's trace through (N, n) joint values, or none."""
        traces = [] if positions is None else [self._robot.fk(positions)[:, :3, 3]]
        width = _PATH_WIDTH * self._size
        self._path.show({"path": [markers.line(_BASE, each, width, _PATH) for each in traces]})

    def show_ghost(self, q: Array | None, gap: float, is_good: bool) -> None:
        """Show a see-through arm at these joint values, green or red, or none."""
        solids, colour = [], (*(_GOOD if is_good else _BAD), _GHOST_OPACITY)
        if q is not None:
            poses = axes.part_poses(self._robot, q, gap)
            solids = [s.moved(poses[link]) for link, own in self._shapes.items() for s in own]
        self._ghost.show({"ghost": [markers.solid(_BASE, each, colour) for each in solids]})

    def show_note(self, words: str, is_good: bool) -> None:
        """Write below the arm. With "", write nothing."""
        note = markers.text(_BASE, words, *caption_place(self._robot), _GOOD if is_good else _BAD)
        self._note.show({"note": [note] if words else []})

    def _frame(self, frame: axes.DrawnFrame) -> Iterator[Marker]:
        name, size = frame.name, self._size
        yield markers.solid(name, Shape("sphere", (_ORIGIN_RADIUS * size,), np.eye(4), _TIE), _TIE)
        if frame.start.any():
            yield markers.line(name, [np.zeros(3), frame.start], _TIE_WIDTH * size, _TIE)
        sizes = size * np.array([2 * axes.SHAFT_RADIUS, 2 * axes.HEAD_RADIUS, axes.HEAD_LENGTH])
        for axis, tip, label in frame.arrows:
            colour = axes.AXIS_COLOURS[axis]
            yield markers.arrow(name, [frame.start, tip], sizes, colour)
            yield markers.text(
                name, axis + frame.subscript, label, axes.LABEL_HEIGHT * size, colour
            )
