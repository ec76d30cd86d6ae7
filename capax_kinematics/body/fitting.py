"""Fit one box, cylinder or sphere round a cloud of points, given as an (N, 3) array."""

from __future__ import annotations

import math

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.shapes import half_sides, volume
from capax_kinematics.model.shapes import PLAIN, THINNEST, Shape
from capax_kinematics.rotations import transform

#: A box's axes are sought on the points that lie farthest in so many directions.
_DIRECTIONS = 100
#: The box is turned about each of its axes in turn: by coarse steps, and then by finer ones.
_TURNS = [np.radians(np.linspace(-most, most, 31)) for most in (45, 45, 3)]
#: Other axes, or another kind of solid, must save this fraction of the volume to be preferred.
#: A part that is drawn square to its own frame then gets a box that is so too.
_PREFERENCE = 0.02
#: A box counts as so much larger than it is. Round a hinge, its corners would sweep a wider circle
#: than the part does, and meet the links nearby.
_CORNERS = 1.15


def tightest_solid(points: Array, axes: Array) -> Shape:
    """Return the least solid that a quick search finds. It starts from the columns of `axes`."""
    outermost = _outermost(points)
    principal = np.linalg.eigh(np.cov(outermost.T, bias=True))[1]
    principal[:, 2] = np.cross(principal[:, 0], principal[:, 1])
    frames = (np.eye(3), axes, principal, _turned(outermost, principal))
    return _least([solid_along(points, each) for each in frames])


def solid_along(points: Array, axes: Array) -> Shape:
    """Return the least of the box with these axes, a cylinder along one of them, and a sphere."""
    local = axes.T @ points.T
    low, high = local.min(axis=1), local.max(axis=1)
    middle, sides = (low + high) / 2, (high - low + THINNEST).tolist()
    local -= middle[:, None]
    total = (local * local).sum(axis=0)
    circles = [_circle(local, total - local[k] ** 2, sides, k) for k in range(3)]
    k = min(range(3), key=lambda k: circles[k][0] ** 2 * sides[k])
    radius, centre = circles[k]
    pose = transform(axes @ middle, axes)
    along = transform(axes @ (middle + centre), axes[:, [(k + 1) % 3, (k + 2) % 3, k]])
    box = Shape("box", tuple(sides), pose, PLAIN)
    cylinder = Shape("cylinder", (radius, sides[k]), along, PLAIN)
    sphere = Shape("sphere", (math.sqrt(total.max()) + THINNEST / 2,), pose, PLAIN)
    return _least([box, cylinder, sphere])


def _circle(local: Array, squares: Array, sides: list[float], k: int) -> tuple[float, Array]:
    """Return the radius and the centre of a circle round the points, as seen along axis k.

    `squares` holds their squared distances from the box's middle. Besides that centre, this tries
    those of a D: a circle as wide as the box's long side, flush with either end of its short one.
    """
    short, long = sorted(((k + 1) % 3, (k + 2) % 3), key=sides.__getitem__)
    step = (sides[long] - sides[short]) / 2
    shifts = (0.0, step, -step) if 2 * step < sides[short] else (0.0,)
    square, shift = min(((squares - 2 * s * local[short]).max() + s * s, s) for s in shifts)
    return math.sqrt(max(square, 0.0)) + THINNEST / 2, shift * np.eye(3)[short]


def bulk(solid: Shape) -> float:
    """Return what a fit makes least: the volume, with a surcharge on a box."""
    return volume(solid) * (_CORNERS if solid.kind == "box" else 1)


def overhang(solid: Shape, points: Array) -> Array:
    """Return how far each point lies beyond the solid's farthest face. Inside, it is negative."""
    x, y, z = _local(solid, points)
    half = half_sides(solid)
    if solid.kind == "sphere":
        return np.asarray(np.sqrt(x * x + y * y + z * z) - half[0])
    if solid.kind == "cylinder":
        across = np.sqrt(x * x + y * y) - half[0]
    else:
        across = np.maximum(np.abs(x) - half[0], np.abs(y) - half[1])
    return np.asarray(np.maximum(across, np.abs(z) - half[2]))


def grown(solid: Shape, points: Array) -> Shape:
    """Move a solid's faces outward, each just as far as it takes to contain the points too."""
    local, half = _local(solid, points), half_sides(solid)
    low = np.minimum(local.min(axis=1, initial=0) - THINNEST / 2, -half)
    high = np.maximum(local.max(axis=1, initial=0) + THINNEST / 2, half)
    round_axes = {"box": 0, "cylinder": 2, "sphere": 3}[solid.kind]
    reach = math.sqrt((local[:round_axes] ** 2).sum(axis=0).max(initial=0)) + THINNEST / 2
    size = [max(reach, solid.size[0])] * bool(round_axes) + (high - low)[round_axes:].tolist()
    shift = np.where(np.arange(3) < round_axes, 0, (low + high) / 2)
    return Shape(solid.kind, tuple(size), solid.pose @ transform(shift), PLAIN)


def _local(solid: Shape, points: Array) -> Array:
    """Return the points in the solid's frame, as three rows."""
    back = solid.pose[:3, :3].T
    return np.asarray(back @ points.T - (back @ solid.pose[:3, 3])[:, None])


def _least(solids: list[Shape]) -> Shape:
    enough = min(map(bulk, solids)) / (1 - _PREFERENCE)
    return next(solid for solid in solids if bulk(solid) <= enough)


def _outermost(points: Array) -> Array:
    """Look in directions that the golden angle spreads evenly over the sphere."""
    k = np.arange(_DIRECTIONS)
    z, angle = 1 - (2 * k + 1) / _DIRECTIONS, k * math.pi * (3 - math.sqrt(5))
    directions = np.column_stack([*(np.sqrt(1 - z * z) * [np.cos(angle), np.sin(angle)]), z])
    rows = np.ascontiguousarray(points.T)
    directions /= np.maximum(np.ptp(rows, axis=1), THINNEST)  # so that no side is slighted
    return np.asarray(points[np.unique((directions @ rows).argmax(axis=1))])


def _turned(points: Array, axes: Array) -> Array:
    """Turn a frame about each of its axes, to where the points' outline is the least rectangle."""
    x, y, z = axes.T
    for turns in _TURNS:
        cos, sin = np.cos(turns)[:, None], np.sin(turns)[:, None]
        for _ in range(3):
            new_x, new_y = cos * x + sin * y, cos * y - sin * x
            widths = np.ptp(np.array([new_x, new_y]) @ points.T, axis=2) + THINNEST
            best = widths.prod(axis=0).argmin()
            x, y, z = new_y[best], z, new_x[best]
    return np.column_stack([x, y, z])
