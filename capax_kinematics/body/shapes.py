"""Solid boxes, cylinders and spheres, and their mass."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.rotations import transform

Colour: TypeAlias = Literal["structure", "housing", "steel", "dark"]
#: Red, green and blue, from 0 to 1.
PALETTE: dict[Colour, tuple[float, float, float]] = {
    "structure": (0.80, 0.82, 0.85),
    "housing": (0.95, 0.50, 0.12),
    "steel": (0.50, 0.55, 0.62),
    "dark": (0.20, 0.22, 0.26),
}
DENSITY = 1200.0  # kg/m^3: solid plastic, or a hollow metal casting
#: The least squared sine between a frame's z and a direction that can settle its y.
_LEAST_ACROSS = 0.1


@dataclass(frozen=True, eq=False)
class Shape:
    """A solid centred on its own frame. A cylinder's axis is that frame's z."""

    kind: Literal["box", "cylinder", "sphere"]
    size: tuple[float, ...]  #: in metres: (x, y, z), (radius, length) or (radius,)
    pose: Array  #: 4x4, in the link that carries the shape
    colour: Colour

    @property
    def rgb(self) -> tuple[float, float, float]:
        """Red, green and blue, from 0 to 1."""
        return PALETTE[self.colour]

    def moved(self, motion: Array) -> Shape:
        """Return the shape with its pose premultiplied by a 4x4 transform."""
        return replace(self, pose=motion @ self.pose)

    def mass_properties(self) -> tuple[float, Array]:
        """Return the mass, and the 3x3 inertia about the centre in the link's axes."""
        if self.kind == "box":
            x, y, z = self.size
            volume, spread = x * y * z, [x * x / 12, y * y / 12, z * z / 12]
        elif self.kind == "cylinder":
            radius, length = self.size
            volume, spread = math.pi * radius**2 * length, [*[radius**2 / 4] * 2, length**2 / 12]
        else:
            (radius,) = self.size
            volume, spread = 4 / 3 * math.pi * radius**3, [radius**2 / 5] * 3
        mass, axes = DENSITY * volume, self.pose[:3, :3]
        # `spread` is the mean square of each coordinate, so that Ixx = m (<y^2> + <z^2>).
        return mass, mass * axes @ np.diag(sum(spread) - np.array(spread)) @ axes.T


def combined_mass(shapes: Sequence[Shape]) -> tuple[float, Array, Array]:
    """Return the total mass, its centre, and the inertia about that centre."""
    parts = [(*shape.mass_properties(), shape.pose[:3, 3]) for shape in shapes]
    total = sum(mass for mass, _, _ in parts)
    centre = np.sum([mass * position for mass, _, position in parts], axis=0) / total
    inertia = np.zeros((3, 3))
    for mass, own, position in parts:
        lever = position - centre
        inertia += own + mass * (lever @ lever * np.eye(3) - np.outer(lever, lever))
    return total, centre, inertia


def frame_along(origin: Array, z: Array, y_hint: Array | None = None) -> Array:
    """Return a frame whose z is along `z`, and whose y is as near to `y_hint` as it can be."""
    z = z / np.linalg.norm(z)
    hints = [*([] if y_hint is None else [y_hint]), np.eye(3)[1], np.eye(3)[0]]
    x = next(x for x in np.cross(hints, z) if x @ x > _LEAST_ACROSS)
    x /= np.linalg.norm(x)
    return transform(origin, np.column_stack([x, np.cross(z, x), z]))


def rod(start: Array, end: Array, radius: float, colour: Colour) -> Shape:
    """Return a cylinder from one point to another."""
    pose = frame_along((start + end) / 2, end - start)
    return Shape("cylinder", (radius, math.dist(start, end)), pose, colour)


def beam(start: Array, end: Array, width: float, side: Array, colour: Colour) -> Shape:
    """Return a square bar from one point to another, with a face toward the direction `side`."""
    pose = frame_along((start + end) / 2, end - start, side)
    return Shape("box", (width, width, math.dist(start, end)), pose, colour)
