"""Make boxes and cylinders between points, and measure simple solids."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.shapes import Colour, Shape
from capax_kinematics.rotations import transform

DENSITY = 1200.0  # kg/m^3: solid plastic, or a hollow metal casting
#: The least squared sine between a frame's z and a direction that can settle its y.
_LEAST_ACROSS = 0.1


def volume(shape: Shape) -> float:
    """Return the volume of a box, a cylinder or a sphere."""
    if shape.kind == "box":
        return math.prod(shape.size)
    radius = shape.size[0]
    return math.pi * radius**2 * (shape.size[1] if shape.kind == "cylinder" else 4 / 3 * radius)


def _mass_properties(shape: Shape) -> tuple[float, Array]:
    """Return the mass, and the 3x3 inertia about the centre in the link's axes."""
    squares = np.square(shape.size)
    # `spread` is the mean square of each coordinate, so that Ixx = m (<y^2> + <z^2>).
    if shape.kind == "box":
        spread = squares / 12
    elif shape.kind == "cylinder":
        spread = squares[[0, 0, 1]] / (4, 4, 12)
    else:
        spread = squares[[0, 0, 0]] / 5
    mass, axes = DENSITY * volume(shape), shape.pose[:3, :3]
    return mass, mass * axes @ np.diag(spread.sum() - spread) @ axes.T


def combined_mass(shapes: Sequence[Shape]) -> tuple[float, Array, Array]:
    """Return the total mass, its centre, and the inertia about that centre."""
    parts = [(*_mass_properties(shape), shape.pose[:3, 3]) for shape in shapes]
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


def half_sides(solid: Shape) -> Array:
    """Return half of each side of the box round a solid, in the solid's frame."""
    if solid.kind == "box":
        return np.asarray(np.divide(solid.size, 2))
    radius = solid.size[0]
    return np.array([radius, radius, solid.size[1] / 2 if solid.kind == "cylinder" else radius])


def distances_from(solid: Shape, points: Array) -> Array:
    """Return how far each of (..., 3) points is from a solid, and 0 for those within it."""
    local = np.abs((points - solid.pose[:3, 3]) @ solid.pose[:3, :3])
    if solid.kind == "box":
        beyond = local - half_sides(solid)
    elif solid.kind == "cylinder":
        radial = np.hypot(local[..., 0], local[..., 1])
        beyond = np.stack([radial, local[..., 2]], axis=-1) - half_sides(solid)[1:]
    else:
        beyond = np.linalg.norm(local, axis=-1, keepdims=True) - solid.size[0]
    return np.asarray(np.linalg.norm(np.maximum(beyond, 0), axis=-1))


def box_corners(solid: Shape) -> Array:
    """Return the (8, 3) corners of that box, in the frame that the solid is placed in."""
    local = np.array(list(product((-1, 1), repeat=3))) * half_sides(solid)
    return np.asarray(local @ solid.pose[:3, :3].T + solid.pose[:3, 3])
