"""A directed line in space, such as a joint's axis, and its nearest points."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array


class Axis(NamedTuple):
    """The line through `point` along the unit vector `direction`."""

    point: Array
    direction: Array

    @classmethod
    def z_of(cls, pose: Array) -> Axis:
        """Return the z axis of a 4x4 pose."""
        return cls(pose[:3, 3], pose[:3, 2])

    def nearest_to_point(self, point: Array) -> Array:
        """Return the foot of the perpendicular from a point to this axis."""
        return self.point + float((point - self.point) @ self.direction) * self.direction

    def nearest_to_axis(self, other: Axis) -> Array:
        """Return the foot, on this axis, of the common normal with an axis that is not parallel.

        With n = z1 x z2, it is p1 + t z1, where t = ((p2 - p1) x z2) . n / (n . n).
        """
        normal = np.cross(self.direction, other.direction)
        along = np.cross(other.point - self.point, other.direction) @ normal / (normal @ normal)
        return self.point + float(along) * self.direction

    def sine_to(self, other: Axis) -> float:
        """Return the sine of the angle between two axes. It is 0 if they are parallel."""
        return math.hypot(*np.cross(self.direction, other.direction))

    def velocity_of(self, point: Array) -> Array:
        """Return the velocity of a point that turns about this axis at 1 rad/s."""
        return np.cross(self.direction, point - self.point)

    def distance_to(self, point: Array) -> float:
        """Return how far a point is from this axis."""
        return math.hypot(*self.velocity_of(point))
