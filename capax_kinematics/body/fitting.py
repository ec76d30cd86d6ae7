"""The smallest box, cylinder or sphere that a quick search finds round a cloud of points.

The search for the axes looks only at the outermost points. The sizes are then measured on all of
them, so a poor search gives a loose solid and never one that leaves a point out.
"""

from __future__ import annotations

import math

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.shapes import volume
from capax_kinematics.model.shapes import PLAIN, THINNEST, Shape
from capax_kinematics.rotations import transform

#: The outermost points are those of a sample this large that lie farthest in so many directions.
_SAMPLE, _DIRECTIONS = 4000, 100
#: The box is turned about each of its axes in turn: by coarse steps, and then by finer ones.
_TURNS = [np.radians(np.linspace(-most, most, 31)) for most in (45, 45, 3)]
#: Other axes, or another kind of solid, must save this fraction of the volume to be preferred.
#: A part that is drawn square to its own frame then gets a box that is so too.
_PREFERENCE = 0.02


def tightest_solid(points: Array, axes: Array) -> Shape:
    """Return a solid that contains (N, 3) points. The search starts from the columns of `axes`."""
    outermost = _outermost(points)
    principal = np.linalg.eigh(np.cov(outermost.T, bias=True))[1]
    principal[:, 2] = np.cross(principal[:, 0], principal[:, 1])
    square = [_solids(outermost, each) for each in (np.eye(3), axes)]
    turned = [_solids(outermost, _turned(outermost, each)) for each in (axes, principal)]
    best = _least([_least(solids) for solids in (*square, *turned)])
    return _least(_solids(points, best.pose[:3, :3]))


def _least(solids: list[Shape]) -> Shape:
    enough = min(map(volume, solids)) / (1 - _PREFERENCE)
    return next(solid for solid in solids if volume(solid) <= enough)


def _outermost(points: Array) -> Array:
    """Look in directions that the golden angle spreads evenly over the sphere."""
    k = np.arange(_DIRECTIONS)
    z, angle = 1 - (2 * k + 1) / _DIRECTIONS, k * math.pi * (3 - math.sqrt(5))
    directions = np.column_stack([*(np.sqrt(1 - z * z) * [np.cos(angle), np.sin(angle)]), z])
    sample = points[np.random.default_rng(0).integers(len(points), size=_SAMPLE)]
    sample = points if len(points) <= _SAMPLE else sample
    extremes = [*points.argmin(axis=0), *points.argmax(axis=0)]
    sample = np.concatenate([sample, points[extremes]])
    rounded = sample / np.maximum(np.ptp(sample, axis=0), THINNEST)  # so that no side is slighted
    return np.asarray(sample[np.unique((directions @ rounded.T).argmax(axis=1))])


def _turned(points: Array, axes: Array) -> Array:
    """Turn a frame about each of its axes, to where the points' outline is the least rectangle."""
    for turns in _TURNS:
        cos, sin = np.cos(turns)[:, None], np.sin(turns)[:, None]
        for _ in range(3):
            x, y, z = axes.T
            new_x, new_y = cos * x + sin * y, cos * y - sin * x
            widths = np.ptp(np.array([new_x, new_y]) @ points.T, axis=2) + THINNEST
            best = widths.prod(axis=0).argmin()
            axes = np.column_stack([new_y[best], z, new_x[best]])
    return axes


def _solids(points: Array, axes: Array) -> list[Shape]:
    """Return the box with these axes, a cylinder along each of them, and a sphere."""
    local = axes.T @ points.T
    low, high = local.min(axis=1), local.max(axis=1)
    middle, sides = (low + high) / 2, (high - low + THINNEST).tolist()
    squares = (local - middle[:, None]) ** 2
    pose = transform(axes @ middle, axes)
    solids = [Shape("box", tuple(sides), pose, PLAIN)]
    for k in range(3):
        radius = math.sqrt((squares[k - 1] + squares[k - 2]).max()) + THINNEST / 2
        along = transform(pose[:3, 3], np.roll(axes, 2 - k, axis=1))
        solids.append(Shape("cylinder", (radius, sides[k]), along, PLAIN))
    radius = math.sqrt(squares.sum(axis=0).max()) + THINNEST / 2
    return [*solids, Shape("sphere", (radius,), pose, PLAIN)]
