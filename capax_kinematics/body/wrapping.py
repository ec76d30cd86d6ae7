"""Wrap a mesh, or all the room that a moving part takes, in a few boxes, cylinders and spheres.

Both are cut into convex pieces, each given by its corners: an array of shape (pieces, corners, 3).
The pieces are sorted into groups, and a solid is fitted round all the corners of each group. The
solid is convex, so it contains each of its pieces whole.

A corner that turns by 2h about an axis follows an arc. That lies in the triangle of its two ends
and the point where their tangents meet, which is at the middle angle and 1 / cos(h) times as far
out. So the hull of those three places of a box contains the box all through the turn.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.fitting import tightest_solid
from capax_kinematics.body.meshes import CACHED_MESHES, MeshFile, surfaces
from capax_kinematics.body.shapes import volume
from capax_kinematics.model.shapes import PLAIN, Kind, Shape, Travel
from capax_kinematics.rotations import inverse, screw_z

MOST_SOLIDS = 8
#: One more solid is worth checking if it saves this fraction of the volume.
_WORTHWHILE = 0.04
#: Long triangles are halved down to this fraction of the mesh's size, so that a cut can part them.
_LONGEST_EDGE = 1 / 16
#: Halving stops at this many triangles, to bound the time and the memory.
_ENOUGH_TRIANGLES = 50_000
#: The places along each axis at which a group is tried for a cut.
_CUTS = 24
#: The steps of a turn. The tangents then meet under 1% beyond the arc.
_LONGEST_TURN = math.radians(15)


def wrapped(shape: Shape) -> list[Shape]:
    """Return simple solids that contain a shape wherever it can be, in the same link."""
    if shape.kind != "mesh" and not shape.travels:
        return [shape]
    travels = tuple((t.frame.tobytes(), t.prismatic, t.lower, t.upper) for t in shape.travels)
    file = MeshFile.at(shape.file) if shape.kind == "mesh" else None
    solids = _solids(shape.kind, shape.size, file, travels)
    return [replace(solid.moved(shape.pose), colour=shape.colour) for solid in solids]


@lru_cache(8 * CACHED_MESHES)
def _solids(
    kind: Kind,
    size: tuple[float, ...],
    file: MeshFile | None,
    travels: tuple[tuple[bytes, bool, float, float], ...],
) -> tuple[Shape, ...]:
    """Wrap a shape in its own frame. The arguments are its values, so that they make a key."""
    if travels:
        frame, prismatic, lower, upper = travels[-1]
        travel = Travel(np.frombuffer(frame).reshape(4, 4), prismatic, lower, upper)
        return _wrap(_swept(_solids(kind, size, file, travels[:-1]), travel))
    if kind != "mesh":
        return (Shape(kind, size, np.eye(4), PLAIN),)
    triangles = np.concatenate([each.vertices[each.faces] for each in surfaces(file)])
    return _wrap(_halved(triangles * size))


def _halved(triangles: Array) -> Array:
    """Cut each long triangle in two at the middle of its longest edge, until none is left."""
    longest = _LONGEST_EDGE * float(np.linalg.norm(np.ptp(triangles, axis=(0, 1))))
    done: list[Array] = []
    room = _ENOUGH_TRIANGLES
    while len(triangles) and room > 0:
        edges = np.linalg.norm(triangles - np.roll(triangles, -1, axis=1), axis=2)
        is_long = edges.max(axis=1) > longest
        done.append(triangles[~is_long])
        order = (edges[is_long].argmax(axis=1) + np.arange(3)[:, None]) % 3
        start, end, apex = triangles[np.flatnonzero(is_long), order]
        middle = (start + end) / 2
        triangles = np.concatenate([np.stack([tip, middle, apex], axis=1) for tip in (start, end)])
        room -= len(middle)
    return np.concatenate([*done, triangles])


def _swept(solids: tuple[Shape, ...], travel: Travel) -> Array:
    """Return convex pieces that cover the solids over a joint's whole travel."""
    corners = _moved(inverse(travel.frame), np.array([_box_corners(each) for each in solids]))
    if travel.prismatic:
        steps = [[screw_z(0, travel.lower), screw_z(0, travel.upper)]]
    else:
        turn = min(travel.upper - travel.lower, math.tau)
        angles = travel.lower + np.linspace(0, turn, max(math.ceil(turn / _LONGEST_TURN), 1) + 1)
        outward = np.diag([*[1 / math.cos((angles[1] - angles[0]) / 2)] * 2, 1, 1])
        steps = [
            [screw_z(start, 0), screw_z((start + end) / 2, 0) @ outward, screw_z(end, 0)]
            for start, end in pairwise(angles)
        ]
    return np.concatenate(
        [np.hstack([_moved(travel.frame @ motion, corners) for motion in step]) for step in steps]
    )


def _box_corners(solid: Shape) -> Array:
    size = solid.size
    if solid.kind != "box":
        size = (2 * size[0], 2 * size[0], size[1] if solid.kind == "cylinder" else 2 * size[0])
    return _moved(solid.pose, np.array(list(product((-0.5, 0.5), repeat=3))) * size)


def _moved(motion: Array, points: Array) -> Array:
    return np.asarray(points @ motion[:3, :3].T + motion[:3, 3])


class _Group(NamedTuple):
    pieces: Array
    solid: Shape

    @classmethod
    def of(cls, pieces: Array, axes: Array) -> _Group:
        return cls(pieces, tightest_solid(pieces.reshape(-1, 3), axes))


def _wrap(pieces: Array) -> tuple[Shape, ...]:
    """Keep making the cut that saves most, and return the stage with the best trade.

    A cut that saves nothing may open the way to one that does, as in a ring. So all are made.
    """
    groups = [_Group.of(pieces, np.eye(3))]
    halves = [_halves(groups[0])]
    stages: list[tuple[Shape, ...]] = [(groups[0].solid,)]
    while len(groups) < MOST_SOLIDS and any(halves):
        savings = [
            _saving(group, pair) if pair else -math.inf
            for group, pair in zip(groups, halves, strict=True)
        ]
        best = int(np.argmax(savings))
        pair = groups[best : best + 1] = halves[best]
        halves[best : best + 1] = [_halves(g) if len(groups) < MOST_SOLIDS else [] for g in pair]
        stages.append(tuple(group.solid for group in groups))
    return min(stages, key=lambda s: sum(map(volume, s)) / (1 - _WORTHWHILE) ** len(s))


def _saving(group: _Group, halves: list[_Group]) -> float:
    """Return the volume that a cut saves. Where none saves much, the largest group comes first."""
    before = volume(group.solid)
    return max(before - sum(volume(half.solid) for half in halves), _WORTHWHILE * before)


def _halves(group: _Group) -> list[_Group]:
    """Cut across one of the solid's axes, where the boxes on the two sides are smallest."""
    axes = group.solid.pose[:3, :3]
    corners = np.ascontiguousarray((group.pieces.reshape(-1, 3) @ axes).T)
    by_corner = [corners[:, k :: group.pieces.shape[1]] for k in range(group.pieces.shape[1])]
    low, high = np.minimum.reduce(by_corner), np.maximum.reduce(by_corner)
    whole = high.max(axis=1) - low.min(axis=1)
    best, least = None, math.inf
    for axis in range(3):
        middle = low[axis] + high[axis]
        slabs = ((middle - middle.min()) * _CUTS / (np.ptp(middle) or 1.0)).astype(np.uint8)
        order = np.argsort(slabs, kind="stable")
        numbers, starts = np.unique(slabs[order], return_index=True)
        lows = np.minimum.reduceat(low[:, order], starts, axis=1)
        highs = np.maximum.reduceat(high[:, order], starts, axis=1)
        for k in range(1, len(numbers)):
            sides = [
                highs[:, s].max(axis=1) - lows[:, s].min(axis=1) for s in (np.s_[:k], np.s_[k:])
            ]
            # Between cuts that save alike, the one that halves the longest side wins.
            cost = sum(side.prod() for side in sides) + _WORTHWHILE * whole.prod() * (
                max(side.max() for side in sides) / whole.max()
            )
            if cost < least:
                best, least = slabs < numbers[k], cost
    return [] if best is None else [_Group.of(group.pieces[side], axes) for side in (best, ~best)]
