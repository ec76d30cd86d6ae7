"""Choose the pose and the direction of view.

In every pose that is tried each theta is a multiple of 90 degrees, so that a reader can tell each
angle from the picture. Among those, and a ring of views from above, the choice has the least

    cost = parts that come near each other on paper, though they are far apart along the arm
         + foreshortening + smallness + joints away from zero or beyond their limits

The search turns one joint at a time while that helps, from the zero pose and from home.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.plan import Plan
from capax_kinematics.diagram.skeleton import Skeleton

#: In millimetres: the most that the bare arm takes on paper, and the most that a joint does.
_ROOM, _LARGEST_SCALE = np.array([124.0, 135.0]), 11.5
#: Parts within about this many units of each other crowd each other's labels.
_NEAR = 1.3
_SPACING = 0.7
#: The sine of the least angle between a plane and the line of sight.
_LEAST_TILT = 0.33
_CROWDING, _FORESHORTENING, _SMALLNESS, _HEIGHT = 0.25, 5.0, 10.0, 0.08
_UNDERGROUND, _LEFTWARDS, _EDGE_ON, _STEEPNESS = 0.25, 0.6, 30.0, 2.0
_AWAY_FROM_ZERO, _BEYOND_LIMITS = 2.0, 3.0

Pose = tuple[float, ...]


class View(NamedTuple):
    """An orthographic view. The rows of `axes` point right, up, and toward the reader."""

    axes: Array
    scale: float  #: millimetres on paper for one unit of the skeleton

    @property
    def toward(self) -> Array:
        """The direction toward the reader."""
        return np.asarray(self.axes[2])

    def __call__(self, points: Array | list[Array]) -> Array:
        """Return where points or vectors fall on paper, in millimetres."""
        return np.asarray(self.scale * np.asarray(points) @ self.axes[:2].T)


def _view_axes(azimuth: float, elevation: float) -> Array:
    azimuth, elevation = math.radians(azimuth), math.radians(elevation)
    right = np.array([math.cos(azimuth), math.sin(azimuth), 0.0])
    level = np.array([right[1], -right[0], 0.0])
    toward = math.cos(elevation) * level + (0.0, 0.0, math.sin(elevation))
    return np.array([right, np.cross(toward, right), toward])


#: None is isometric, where distinct corners of a right-angled arm fall on each other.
_VIEWS = np.array(
    [
        _view_axes(quarter + aside, elevation)
        for elevation, quarter, aside in product((24, 38), (0, 90, 180, 270), (32, -32))
    ]
)


def choose_pose_and_view(plan: Plan, home: Array) -> tuple[Pose, View]:
    """Return the joint values and the view in which the arm is easiest to read."""
    choices = [_right_angled_values(plan, joint) for joint in range(len(plan.joints))]

    @cache
    def best_view(q: Pose) -> tuple[float, int]:
        costs = _costs(Skeleton(plan, q))
        index = int(costs.round(6).argmin())
        return round(float(costs[index]) + _oddness(plan, q), 6), index

    def descend(target: Array) -> Pose:
        q = tuple(
            min(values, key=lambda value: round(abs(value - aim), 9))
            for values, aim in zip(choices, target.tolist(), strict=True)
        )
        while True:
            start = q
            for joint, values in enumerate(choices):
                turned = ((*q[:joint], value, *q[joint + 1 :]) for value in values)
                q = min([q, *turned], key=lambda pose: best_view(pose)[0])
            if q == start:
                return q

    q = min(map(descend, (np.zeros_like(home), home)), key=lambda pose: best_view(pose)[0])
    axes = _VIEWS[best_view(q)[1]]
    points, _ = _samples(Skeleton(plan, q, axes[2]))
    return q, View(axes, round(float(_scales(np.ptp(points @ axes[:2].T, axis=0))), 2))


def _scales(sizes: Array) -> Array:
    """Return the scale at which each width and height fits on the page."""
    return np.asarray(np.minimum((_ROOM / sizes).min(axis=-1), _LARGEST_SCALE))


def _right_angled_values(plan: Plan, index: int) -> list[float]:
    """Return the values of a joint that make its theta a multiple of 90 degrees."""
    joint, row = plan.joints[index], plan.rows[index]
    if joint.prismatic:
        return [plan.slides[index]]
    quarter = math.pi / 2
    first = round(math.remainder(-row.direction * row.theta, quarter), 12)
    return [
        min(
            (first + turns * quarter + whole * math.tau for whole in (0, -1, 1)),
            key=lambda value: bool(joint.beyond_limit(value, slack=0.01)),
        )
        for turns in (0, 1, -1, 2)
    ]


def _oddness(plan: Plan, q: Pose) -> float:
    """Count against a pose what makes it harder to read a table from."""
    return sum(
        _AWAY_FROM_ZERO * (abs(value) > math.pi / 4)
        + _BEYOND_LIMITS * bool(joint.beyond_limit(value, slack=0.01))
        for joint, value in zip(plan.joints, q, strict=True)
        if not joint.prismatic
    )


def _costs(skeleton: Skeleton) -> Array:
    """Return the cost of each view."""
    points, along = _samples(skeleton)
    right, up = (_VIEWS[:, :2] @ points.T).transpose(1, 0, 2).astype(np.float32)
    first, second = np.nonzero(along[None] - along[:, None] > 2.5 * _NEAR)
    squares = (right[:, first] - right[:, second]) ** 2 + (up[:, first] - up[:, second]) ** 2
    crowding = (1 / (1 + (squares / _NEAR**2) ** 2) ** 2).sum(axis=1, dtype=np.float64)

    sizes = np.column_stack([np.ptp(right, axis=1), np.ptp(up, axis=1)]).astype(np.float64)
    steps = np.diff(skeleton.path, axis=0)
    lengths = np.linalg.norm(steps, axis=1) + 1e-9
    lost = ((_VIEWS[:, 2] @ steps.T) ** 2 / lengths).sum(axis=1) / lengths.sum()
    # No plane may be seen edge on: not a frame's x and z, a joint's ring, or a marked angle.
    normals = [
        *(frame[:3, 1] for frame in skeleton.frames),
        *(joint.axes[:, 2] for joint in skeleton.joints),
        *(bend.axis for bend in skeleton.bends),
    ]
    edge_on = np.maximum(_LEAST_TILT - np.abs(_VIEWS[:, 2] @ np.array(normals).T), 0).sum(axis=1)
    below = np.maximum(-(points - points[0]) @ (steps[0] / lengths[0]), 0).clip(max=1).sum()
    return np.asarray(
        _CROWDING * crowding
        + _FORESHORTENING * lost
        + _EDGE_ON * edge_on
        + _STEEPNESS * _VIEWS[:, 2, 2]
        + _SMALLNESS * np.log(_LARGEST_SCALE / _scales(sizes))
        + _HEIGHT * sizes[:, 1]
        + _UNDERGROUND * below
        + _LEFTWARDS * (right.mean(axis=1) < right[:, 0])
    )


def _samples(skeleton: Skeleton) -> tuple[Array, Array]:
    """Return points on the links and on the joints' axes, and how far along the arm each is."""
    corners = np.array([*skeleton.path, skeleton.path[-1] + 1.5 * skeleton.gripper[0]])
    reached = np.cumsum([0.0, *(math.dist(*pair) for pair in pairwise(corners.tolist()))])
    along = np.arange(0.0, reached[-1], max(_SPACING, reached[-1] / 60))
    points = np.column_stack([np.interp(along, reached, column) for column in corners.T])
    centres = np.array([joint.centre for joint in skeleton.joints])
    axes = np.array([joint.axes[:, 2] for joint in skeleton.joints])
    nearest = along[((points[None] - centres[:, None]) ** 2).sum(axis=2).round(6).argmin(axis=1)]
    return (
        np.concatenate([points, centres - axes, centres + axes]),
        np.concatenate([along, nearest, nearest]),
    )
