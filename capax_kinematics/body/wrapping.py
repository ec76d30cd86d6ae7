"""Wrap a mesh, or all the room that a moving part takes, in a few boxes, cylinders and spheres.

A mesh's solids are chosen on a sample of its points, and then grown until each triangle, or each
part of it, has its three corners in one solid. A solid is convex, so it then holds all of that
triangle. A poor sample gives a loose wrap, and never one that leaves something out.

A corner that turns by 2h about an axis follows an arc. That lies in the triangle of its two ends
and the point where their tangents meet, which is at the middle angle and 1 / cos(h) times as far
out. So the hull of those three places of a box contains the box all through the turn.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.fitting import grown, overhang
from capax_kinematics.body.meshes import CACHED_MESHES, MeshFile, surfaces
from capax_kinematics.body.shapes import box_corners, half_sides
from capax_kinematics.body.splitting import solids_round
from capax_kinematics.model.shapes import PLAIN, THINNEST, Kind, Shape, Travel
from capax_kinematics.rotations import inverse, screw_z

#: The sample has so many vertices, and so many points that are spread over the area.
_SAMPLE = 1200
#: The cells along each side of the grid that finds a mesh's inside, and the points that wall it in.
_GRID, _WALL_POINTS = 12, 12_000
#: As fractions of the mesh's size: a triangle that overhangs each solid by more than the first is
#: halved, unless it is shorter than the second.
_SLACK, _SHORTEST_EDGE = 0.002, 0.01
#: Halving stops at this many more triangles, to bound the time and the memory.
_MOST_HALVES = 200_000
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
        return solids_round(_swept(_solids(kind, size, file, travels[:-1]), travel))
    if kind != "mesh":
        return (Shape(kind, size, np.eye(4), PLAIN),)
    triangles = np.concatenate([each.vertices[each.faces] for each in surfaces(file)])
    triangles *= size
    return _grown_round(solids_round(_sample(triangles)[:, None]), triangles)


def _sample(triangles: Array) -> Array:
    """Return points on a mesh, and some within it, without which its wrap could be hollow."""
    random, vertices = np.random.default_rng(0), triangles.reshape(-1, 3)
    first, second, third = triangles.transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1) + THINNEST**2
    chosen = triangles[random.choice(len(triangles), _WALL_POINTS, p=areas / areas.sum())]
    spread = np.einsum("nk,nkd->nd", random.dirichlet([1, 1, 1], _WALL_POINTS), chosen)
    extremes = vertices[[*vertices.argmin(axis=0), *vertices.argmax(axis=0)]]

    low, step = extremes.min(axis=0), (np.ptp(extremes, axis=0) + THINNEST) / _GRID
    walls = np.zeros((_GRID,) * 3, bool)
    walls[tuple(((spread - low) / step).astype(int).clip(0, _GRID - 1).T)] = True
    inside = ~walls  # A cell is inside if a wall stands on each of its six sides.
    for axis in range(3):
        before = walls.cumsum(axis)
        inside &= (before > 0) & (before < walls.sum(axis, keepdims=True))
    within = low + (np.argwhere(inside) + 1 / 2) * step
    corners = vertices[random.permutation(len(vertices))[:_SAMPLE]]
    return np.concatenate([extremes, corners, spread[:_SAMPLE], within])


def _grown_round(solids: tuple[Shape, ...], triangles: Array) -> tuple[Shape, ...]:
    """Give each triangle to the solid that it overhangs least, in halves if it lies across two."""
    size = 2 * max(float(np.linalg.norm(half_sides(solid))) for solid in solids)
    taken: list[list[Array]] = [[] for _ in solids]
    halves = 0
    while len(triangles):
        corners = np.ascontiguousarray(triangles.transpose(1, 0, 2))
        beyond = np.array([np.max([overhang(s, each) for each in corners], axis=0) for s in solids])
        sticks_out = beyond.min(axis=0) > -THINNEST / 4
        triangles, beyond = triangles[sticks_out], beyond[:, sticks_out]
        edges = np.linalg.norm(triangles - triangles[:, [1, 2, 0]], axis=2)
        to_halve = (beyond.min(axis=0) > _SLACK * size) & (
            edges.max(axis=1) > _SHORTEST_EDGE * size
        )
        halves += int(to_halve.sum())
        to_halve &= halves < _MOST_HALVES
        nearest = beyond.argmin(axis=0)
        for i, points in enumerate(taken):
            points.append(triangles[~to_halve & (nearest == i)].reshape(-1, 3))
        order = (edges[to_halve].argmax(axis=1) + np.arange(3)[:, None]) % 3
        start, end, apex = triangles[np.flatnonzero(to_halve), order]
        middle = (start + end) / 2
        triangles = np.concatenate([np.stack([tip, middle, apex], axis=1) for tip in (start, end)])
    return tuple(map(grown, solids, map(np.concatenate, taken)))


def _swept(solids: tuple[Shape, ...], travel: Travel) -> Array:
    """Return convex pieces that cover the solids over a joint's whole travel."""
    corners = _moved(inverse(travel.frame), np.array([box_corners(each) for each in solids]))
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


def _moved(motion: Array, points: Array) -> Array:
    return np.asarray(points @ motion[:3, :3].T + motion[:3, 3])
