"""Solids, arrows, lines and text as RViz's markers, and a topic that shows a set of them."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from geometry_msgs.msg import Point, Vector3
from rclpy.node import Node
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape
from capax_kinematics.body.shapes import half_sides
from capax_kinematics.formats.addresses import mesh_uri
from capax_kinematics.ros.messages import latched, pose_message
from capax_kinematics.rotations import transform

_TYPES = {
    "box": Marker.CUBE,
    "cylinder": Marker.CYLINDER,
    "sphere": Marker.SPHERE,
    "mesh": Marker.MESH_RESOURCE,
}
_LINE_WIDTH = 64  # characters
_SPACE = 0.6  # heights. Unless it is told, RViz makes a space a metre wide.


def solid(frame: str, shape: Shape, rgba: Sequence[float]) -> Marker:
    """Return a shape that is placed in a frame."""
    sizes = shape.size if shape.kind == "mesh" else 2 * half_sides(shape)
    marker = _marker(frame, _TYPES[shape.kind], shape.pose, sizes, rgba)
    if shape.kind == "mesh":
        marker.mesh_resource = mesh_uri(shape.file)
        marker.mesh_use_embedded_materials = shape.file.lower().endswith(".dae")  # `rgba` tints it
    return marker


def arrow(
    frame: str, ends: Iterable[Array], sizes: Iterable[float], rgb: Sequence[float]
) -> Marker:
    """Return an arrow. `sizes` are its shaft's diameter, and its head's diameter and length."""
    return _marker(frame, Marker.ARROW, np.eye(4), sizes, rgb, ends)


def line(frame: str, points: Iterable[Array], width: float, rgb: Sequence[float]) -> Marker:
    """Return a line through some points."""
    return _marker(frame, Marker.LINE_STRIP, np.eye(4), (width, 0, 0), rgb, points)


def text(frame: str, words: str, middle: Array, height: float, rgb: Sequence[float]) -> Marker:
    """Return text that faces the camera."""
    scale = (_SPACE * height, 0, height)
    marker = _marker(frame, Marker.TEXT_VIEW_FACING, transform(middle), scale, rgb)
    marker.text = textwrap.fill(words, _LINE_WIDTH)
    return marker


class MarkerTopic:
    """A latched MarkerArray. Each message has all that is shown, so RViz may start at any time."""

    def __init__(self, node: Node, name: str, prefix: str) -> None:
        """`prefix` goes before the name of each marker's frame."""
        self._publisher = node.create_publisher(MarkerArray, f"capax_rviz/{name}", latched())
        self._prefix = prefix
        self._shown: set[tuple[str, int]] = set()

    def show(self, groups: Mapping[str, Iterable[Marker]]) -> None:
        """Show these markers and no others. RViz has a check box for each group."""
        markers = []
        for group, members in groups.items():
            for number, marker in enumerate(members):
                marker.ns, marker.id = group, number
                marker.header.frame_id = self._prefix + marker.header.frame_id
                markers.append(marker)
        before, self._shown = self._shown, {(marker.ns, marker.id) for marker in markers}
        gone = [Marker(ns=ns, id=i, action=Marker.DELETE) for ns, i in before - self._shown]
        for marker in gone:
            marker.header.frame_id = f"{self._prefix}base_link"
        self._publisher.publish(MarkerArray(markers=[*gone, *markers]))


def _marker(
    frame: str,
    kind: int,
    pose: Array,
    scale: Iterable[float],
    colour: Sequence[float],
    points: Iterable[Array] = (),
) -> Marker:
    """The marker is locked to its frame, so RViz moves it with TF and needs no more messages."""
    marker = Marker(type=kind, pose=pose_message(pose), frame_locked=True)
    marker.header.frame_id = frame
    marker.scale = Vector3(**_named("xyz", scale))
    marker.color = ColorRGBA(**_named("rgba", (*colour, 1.0)))
    marker.points = [Point(**_named("xyz", point)) for point in points]
    return marker


def _named(letters: str, values: Iterable[float]) -> dict[str, float]:
    return dict(zip(letters, map(float, values), strict=False))
