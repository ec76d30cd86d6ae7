"""The mechanism on paper: a cylinder or a prism for each joint, links, ground and gripper."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.ink import Stroke, unit
from capax_kinematics.diagram.plan import PALM_TO_END
from capax_kinematics.diagram.skeleton import JointSymbol, Skeleton
from capax_kinematics.diagram.viewpoint import View

RADIUS, HALF_LENGTH = 0.31, 0.5
#: How far a joint's axis is drawn on each side of it.
_AXIS_REACH = 1.7
_GROUND_HALF_WIDTH, _HATCH, _HATCH_COUNT = 0.9, 0.27, 9
_HALF_OPENING, _FINGER = 0.36, PALM_TO_END - 0.14
#: Hidden lines are found to this precision.
_STEP = 0.02


def mechanism(skeleton: Skeleton, view: View) -> list[Stroke]:
    """Return the strokes of the arm itself, from the back to the front."""
    strokes = list(_ground(skeleton, view))
    links = [np.array(skeleton.path), _fingers(skeleton, view)]
    strokes += [Stroke("link", view(link)) for link in links]
    for index in np.argsort([joint.centre @ view.toward for joint in skeleton.joints]).tolist():
        strokes += _faces(skeleton.joints[index], view, f"joint{index + 1}")
    for joint in skeleton.joints:
        reach = _AXIS_REACH * joint.axes[:, 2]
        pieces = _seen_pieces(joint.centre - reach, joint.centre + reach, skeleton, view)
        strokes += [Stroke("axis", view(piece)) for piece in pieces]
    for start, end in (pair for link in links for pair in pairwise(link)):
        pieces = _seen_pieces(start, end, skeleton, view)
        strokes += [Stroke("near_link", view(piece)) for piece in pieces]
    return strokes


def hidden(points: Array, skeleton: Skeleton, view: View) -> NDArray[np.bool_]:
    """Tell for each point whether it is inside a joint's symbol or behind one.

    A symbol is convex. The ray p + t toward is within its face n . x <= c for t on one side of
    (c - n . p) / (n . toward), and meets the symbol if some t > 0 is within all its faces.
    """
    found = np.zeros(len(points), dtype=bool)
    for joint in skeleton.joints:
        sides = ring(joint, np.linspace(0, math.tau, 4 if joint.prismatic else 16, endpoint=False))
        normals = np.vstack([sides, joint.axes[:, 2], -joint.axes[:, 2]])
        limits = np.array([*[RADIUS] * len(sides), HALF_LENGTH, HALF_LENGTH])
        slopes = normals @ view.toward + 1e-12
        crossings = (limits - (points - joint.centre) @ normals.T) / slopes
        enters, leaves = crossings[:, slopes < 0].max(axis=1), crossings[:, slopes > 0].min(axis=1)
        found |= leaves > np.maximum(enters, 0)
    return found


def ring(joint: JointSymbol, angles: Array) -> Array:
    """Return unit vectors across a joint's axis. A growing angle is the joint's positive sense."""
    return np.asarray(np.column_stack([np.cos(angles), np.sin(angles)]) @ joint.axes[:, :2].T)


def nearest_angle(joint: JointSymbol, view: View) -> float:
    """Return the angle of `ring` that faces the reader."""
    x, y, _ = view.toward @ joint.axes
    return math.atan2(y, x)


def _faces(joint: JointSymbol, view: View, name: str) -> Iterator[Stroke]:
    """Yield the faces of a symbol that the reader sees."""
    axis, facing = joint.axes[:, 2], nearest_angle(joint, view)
    near = math.copysign(HALF_LENGTH, axis @ view.toward) * axis
    if joint.prismatic:
        angles = math.pi / 4 + np.linspace(0, math.tau, 5)
        rim = math.sqrt(2) * RADIUS * ring(joint, angles)
        sides = [rim[i : i + 2] for i in range(4) if (rim[i] + rim[i + 1]) @ view.toward > 0]
    else:
        rim = RADIUS * ring(joint, facing - math.pi / 2 + np.linspace(0, math.tau, 49))
        sides = [rim[:25]]
    for side in sides:
        outline = np.vstack([side + near, side[::-1] - near, side[:1] + near])
        yield Stroke("side", view(joint.centre + outline))
    yield Stroke("cap", view(joint.centre + near + rim[:-1]), name)


def _seen_pieces(start: Array, end: Array, skeleton: Skeleton, view: View) -> list[Array]:
    points = np.linspace(start, end, 2 + int(math.dist(start, end) / _STEP))
    edges = np.flatnonzero(np.diff([True, *hidden(points, skeleton, view), True]))
    return [points[[first, after - 1]] for first, after in edges.reshape(-1, 2)]


def _fingers(skeleton: Skeleton, view: View) -> Array:
    """Return a fork, opened in the direction that shows it best."""
    approach, *across = skeleton.gripper
    opening = max(
        across, key=lambda each: round(abs(float(np.cross(approach, each) @ view.toward)), 6)
    )
    shape = np.array([(1, 1), (0, 1), (0, -1), (1, -1)]) * (_FINGER, _HALF_OPENING)
    return np.asarray(skeleton.path[-1] + shape @ np.array([approach, opening]))


def _ground(skeleton: Skeleton, view: View) -> Iterator[Stroke]:
    foot, above = view(skeleton.path[:2])
    up = view.scale * unit(above - foot)
    right = np.array([up[1], -up[0]])
    marks = foot + np.outer(np.linspace(-1, 1, _HATCH_COUNT), _GROUND_HALF_WIDTH * right)
    yield Stroke("ground", marks[[0, -1]], "ground")
    for mark in marks:
        yield Stroke("hatch", np.array([mark, mark - _HATCH * (up + 0.8 * right)]))
