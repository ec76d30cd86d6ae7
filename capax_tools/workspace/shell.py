"""A workspace's surface in three dimensions, good to a few percent of the arm's size."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_closing
from scipy.spatial import KDTree

from capax_kinematics.arrays import Array
from capax_tools.workspace.probe import Mask, Probe

Indices = NDArray[np.intp]


def shell(probe: Probe, samples: int = 300_000) -> tuple[Array, Indices]:
    """Return vertices and triangles: the faces of the cubes reached, shrunk onto the samples."""
    random = np.random.default_rng(0)
    batches = [probe.points(probe.sample(samples // 10, random)) for _ in range(10)]
    points = np.hstack(batches).T
    cell = probe.size / 24
    corner = points.min(axis=0) - 2.5 * cell
    cubes = ((points - corner) // cell).astype(int)
    reached = np.zeros(cubes.max(axis=0) + 3, bool)
    reached[tuple(cubes.T)] = True
    corners = _faces(reached | binary_closing(reached)).reshape(-1, 3)
    lattice, numbers = np.unique(corners, axis=0, return_inverse=True)
    squares = numbers.reshape(-1, 4)
    vertices, tree = corner + cell * lattice, KDTree(points, compact_nodes=False)
    for _ in range(2):
        vertices = _smoothed(points[tree.query(vertices, eps=0.1)[1]], squares)
    return vertices, squares[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _faces(solid: Mask) -> Indices:
    """Return the corners (k, 4, 3) of each face between a full cube and an empty one."""
    faces = []
    for axis in range(3):
        normal, u, v = np.roll(np.eye(3, dtype=int), -axis, axis=0)
        anticlockwise = normal + np.array([0 * u, u, u + v, v])
        change = np.diff(solid.astype(int), axis=axis)
        for sign, square in ((-1, anticlockwise), (1, anticlockwise[::-1])):
            faces.append(np.argwhere(change == sign)[:, None] + square)
    return np.concatenate(faces)


def _smoothed(vertices: Array, squares: Indices) -> Array:
    """Move each vertex to the mean of the centres of its squares, twice."""
    counts = np.bincount(squares.ravel())[:, None]
    for _ in range(2):
        totals = np.zeros_like(vertices)
        np.add.at(totals, squares, vertices[squares].mean(axis=1, keepdims=True))
        vertices = totals / counts
    return vertices
