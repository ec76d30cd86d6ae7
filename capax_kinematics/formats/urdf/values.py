"""The numbers in a URDF's attributes: origins, axes and plain values."""

from __future__ import annotations

import math

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import located
from capax_kinematics.formats.cells.expressions import MAX_MAGNITUDE
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr, tr_count
from capax_kinematics.rotations import matrix_from_quaternion, matrix_from_rpy, screw_z, transform

MOVING = ("revolute", "continuous", "prismatic")
BOUNDED = ("revolute", "prismatic")
ORIGIN_KEYS = ("xyz", "rpy", "quat_xyzw")
#: An axis shorter than this has no direction.
_SHORTEST_AXIS = 1e-9
#: An axis with a larger cosine to x than this is too near to x, and y takes x's part.
_ALONG_X = 0.9


def origin_of(element: Element) -> Array:
    """Return the 4x4 pose of a joint or a shape."""
    origin = element.child("origin")
    for key in origin.attributes:
        if key not in ORIGIN_KEYS and not key.startswith("xmlns"):
            raise origin.error(
                tr(
                    '<origin> has no attribute "{key}". It takes xyz, and rpy or quat_xyzw.',
                    key=key,
                )
            )
    if "quat_xyzw" not in origin.attributes:
        rotation = matrix_from_rpy(numbers(origin, "rpy", "0 0 0"))
    elif "rpy" in origin.attributes:
        raise origin.error(tr("<origin> has both rpy and quat_xyzw. Keep one of them."))
    else:
        quaternion = numbers(origin, "quat_xyzw", "0 0 0 1")
        with located(origin.where):
            rotation = matrix_from_quaternion(quaternion)
    return transform(numbers(origin, "xyz", "0 0 0"), rotation)


def motion_of(joint: Element, value: float) -> Array:
    """Return the pose of a moving joint's child in the joint's frame, at a value of the joint."""
    axis, slides = axis_of(joint), joint.required("type") == "prismatic"
    motion: Array = axis @ (screw_z(0, value) if slides else screw_z(value, 0)) @ axis.T
    return motion


def axis_of(joint: Element) -> Array:
    """Return a rotation that takes z to a joint's axis, and keeps x as near as it can."""
    axis = joint.child("axis")
    z = np.array(numbers(axis, "xyz", "1 0 0"))
    if math.hypot(*z) < _SHORTEST_AXIS:
        raise axis.error(tr("a joint's axis cannot be zero."))
    z /= math.hypot(*z)
    y = np.cross(z, (1, 0, 0) if abs(z[0]) < _ALONG_X else (0, 1, 0))
    y /= math.hypot(*y)
    return transform(rotation=np.column_stack([np.cross(y, z), y, z]) + 0.0)


def numbers(element: Element, key: str, default: str) -> list[float]:
    """Return an attribute's numbers, of which there must be as many as in `default`."""
    text, count = element.attributes.get(key, default), len(default.split())
    try:
        values = [float(word) for word in text.split()]
    except ValueError:
        values = []
    if len(values) != count or not all(_is_usable(value, element.tag) for value in values):
        attribute = f'<{element.tag} {key}="{text[:80]}">'
        raise element.error(
            tr_count(
                "{attribute} needs a number.",
                "{attribute} needs {count} finite numbers with spaces between them.",
                count,
                attribute=attribute,
            )
        )
    return values


def _is_usable(value: float, tag: str) -> bool:
    is_bound = tag in ("limit", "safety_controller")
    return not math.isnan(value) if is_bound else abs(value) <= MAX_MAGNITUDE
