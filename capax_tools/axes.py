"""Lay out the x and z arrows of an arm's frames, and their labels, so that all can be read.

An arrow starts at its frame's origin, and is made long enough to come out of the body. If that
does not do, because it runs along a link or along another frame's arrow, the frame is drawn apart:
moved without turning, and tied to its true origin by a line, as on a handout.

Each frame in turn takes the cheapest of a fixed set of shifts and lengths. The cost adds up how far
its arrowheads and labels fall short of the room that they need, from the body and from the other
frames, both in space and as seen from the eye. Lengths here are in sizes of the arm.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape, collision_shapes, fingers, link_shapes
from capax_kinematics.body.shapes import distances_from, frame_along, half_sides
from capax_kinematics.body.wrapping import wrapped
from capax_kinematics.velocity import arm_size

LABEL_HEIGHT, HEAD_LENGTH, HEAD_RADIUS, SHAFT_RADIUS = 0.045, 0.035, 0.011, 0.0035
#: Red, green and blue of each axis that is drawn.
AXIS_COLOURS = {"x": (0.92, 0.20, 0.18), "z": (0.15, 0.45, 1.0)}

_AXES = np.eye(3)[[0, 2]]
_LENGTHS = np.array([0.11, 0.15, 0.2, 0.26, 0.33])
_LABEL_BEYOND_TIP = 0.8 * LABEL_HEIGHT
_LEAST_ACROSS = 0.4
_EYE_DISTANCE = 2.2
_DIRECTIONS = np.array([each for each in product((0, 1, -1), repeat=3) if any(each)], float)
_DIRECTIONS /= np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True)
_SHIFTS = np.vstack([np.zeros(3), *(distance * _DIRECTIONS for distance in (0.14, 0.21, 0.3))])
#: Where along an arrow it is tested. The part nearest to the origin may be in the body.
_ALONG = np.array([0.6, 0.8, 1.0])
_BODY_GRAIN = 0.015
_MOST_GRAINS = 40  # along one side of a solid
_PASSES = 3
#: The corner of a frame that is drawn apart needs a label's room, at this share of its cost.
_START_SHARE = 0.3

#: The room that two things need between them, and the cost of having none: in space, and as seen.
_LABEL_FROM_BODY = (0.06, 300), (0.04, 9)
_ARROW_FROM_BODY = (0.025, 12), (0.02, 0.8)
_LABEL_FROM_LABEL = (0.09, 300), (0.085, 150)
_LABEL_FROM_LINE = (0.05, 5), (0.045, 8)
_ARROW_FROM_LINE = (0.035, 4), (0.03, 1.5)
#: A shift along z costs less than another, because it leaves z on the joint's axis.
_SHIFT_COSTS = 3 * _SHIFTS.any(axis=1) + 12 * np.linalg.norm(_SHIFTS * (1, 1, 0.7), axis=1)
#: For each size by which a frame is shifted up, and down. Kept level, the frames stay in order.
_RISING_COST, _SINKING_COST = 10, 50
#: How far from the middle a label is still seen, and the cost of each size beyond that.
_IN_SIGHT, _OUT_OF_SIGHT_COST = 0.85, 40
_LENGTH_COSTS = 12 * abs(_LENGTHS - 0.16)

_Room = tuple[tuple[float, float], tuple[float, float]]


class Arrow(NamedTuple):
    """One axis, in metres in its frame."""

    axis: str  #: "x" or "z"
    tip: Array
    label: Array  #: where the middle of its label goes


class DrawnFrame(NamedTuple):
    """How to draw a frame."""

    name: str  #: as in `Robot.frames`
    subscript: str  #: what follows x and z in its labels
    start: Array  #: of both arrows, in metres in the frame. It is 0 unless that is drawn apart.
    arrows: tuple[Arrow, ...]


class AxisLayout:
    """Arranges the DH frames of one arm, and tool0 if that is none of them."""

    def __init__(self, robot: Robot, handle: float = 0.0) -> None:
        """`handle` is the radius of a control on the tool, in sizes. It counts as body."""
        self.size = arm_size(robot)
        self._robot = robot
        self._indices = {f"dh_{i}": str(i) for i in range(len(robot.table.rows) + 1)}
        if not np.allclose(robot.table.tool, np.eye(4), atol=1e-9):
            self._indices["tool0"] = "T"
        drawn = link_shapes(robot)
        self._grains = {
            link: _grains(solids or [p for s in drawn[link] for p in wrapped(s)], self.size)
            for link, solids in collision_shapes(robot).items()
        }
        ball = Shape("sphere", (handle * self.size,), np.eye(4), "dark")
        self._grains["tool0"] = _grains([ball], self.size)

    def arrange(
        self, q: Array, gap: float, toward_eye: Array, eye: Array | None = None
    ) -> list[DrawnFrame]:
        """Return the layout at these joint values, for an eye in this direction from the arm.

        `eye` is its place in base_link. By default it faces the arm from the usual distance.
        """
        poses = part_poses(self._robot, q, gap)
        # From here on, the eye is on z, at the usual distance from the origin.
        origins = np.array([poses[name][:3, 3] for name in self._indices])
        middle = (origins.min(axis=0) + origins.max(axis=0)) / 2
        view = frame_along(np.zeros(3), toward_eye)[:3, :3].T
        middle = middle if eye is None else eye - _EYE_DISTANCE * self.size * view[2]

        def seen(frame: str, points: Array) -> Array:
            pose = poses[frame]
            return np.asarray(
                (points @ pose[:3, :3].T + (pose[:3, 3] - middle) / self.size) @ view.T
            )

        body = np.vstack([seen(link, grains) for link, grains in self._grains.items()])
        corners = np.vstack([np.zeros(3), np.eye(3)])
        choices = [_Choices(seen(name, corners)) for name in self._indices]
        trees = _trees(body)
        alone = [
            each.cost(trees, _LABEL_FROM_BODY, _ARROW_FROM_BODY) + _cost_of_height(poses[name])
            for each, name in zip(choices, self._indices, strict=True)
        ]
        chosen: dict[int, tuple[int, ...]] = {}
        for _, i in product(range(_PASSES), range(len(choices))):
            others = [choices[k].drawn(*choice) for k, choice in chosen.items() if k != i]
            cost = alone[i]
            if others:
                labels, lines = (_trees(np.vstack(each)) for each in zip(*others, strict=True))
                cost = cost + choices[i].cost(labels, _LABEL_FROM_LABEL, _LABEL_FROM_LINE)
                cost = cost + choices[i].cost(lines, _LABEL_FROM_LINE, _ARROW_FROM_LINE)
            chosen[i] = choices[i].cheapest(cost)
        return [
            choices[i].in_frame(name, subscript, self.size, *chosen[i])
            for i, (name, subscript) in enumerate(self._indices.items())
        ]


def part_poses(robot: Robot, q: Array, gap: float) -> dict[str, Array]:
    """Return the pose in base_link of every link, finger and frame."""
    poses = dict(robot.frames(q))
    for finger in fingers(robot):
        poses[finger.link] = poses[finger.parent] @ finger.pose(gap)
    return poses


class _Choices:
    """Every way to draw one frame. Arrays are indexed by shift, axis and length."""

    def __init__(self, origin_and_unit_points: Array) -> None:
        self._origin = origin_and_unit_points[0]
        basis = origin_and_unit_points[1:] - self._origin
        self._starts = self._origin + _SHIFTS @ basis
        starts, axes = self._starts[:, None, None], (_AXES @ basis)[:, None]
        spans = axes * _LENGTHS[:, None]
        self._tips = starts + spans
        # The label of an axis that points at the eye, or away, must go further to leave its head.
        across = np.maximum(np.linalg.norm(axes[..., :2], axis=-1, keepdims=True), _LEAST_ACROSS)
        self._beyond = _LABEL_BEYOND_TIP / across
        self._labels = self._tips + self._beyond * axes
        self._arrows = starts[..., None, :] + spans[:, :, None] * _ALONG[:, None]

    def cost(self, trees: list[KDTree], from_label: _Room, from_arrow: _Room) -> Array:
        """Return what each choice loses by coming near to the points of some `_trees`."""
        total = np.zeros(self._labels.shape[:-1])
        for tree, label, arrow in zip(trees, from_label, from_arrow, strict=True):
            for ours, (room, cost) in ((self._labels[..., None, :], label), (self._arrows, arrow)):
                distances = tree.query(_for(tree, ours), distance_upper_bound=room)[0]
                total += _shortfall(distances, room, cost).sum(axis=-1)
            starts = tree.query(_for(tree, self._starts[1:]), distance_upper_bound=label[0])[0]
            total[1:] += _shortfall(starts, label[0], _START_SHARE * label[1])[:, None, None]
        return total

    def cheapest(self, cost: Array) -> tuple[int, ...]:
        """Return the shift, the length of x and the length of z."""
        seen = _projected(self._labels)
        beyond = np.maximum(np.linalg.norm(seen, axis=-1) - _IN_SIGHT, 0)
        cost = cost + _LENGTH_COSTS + _OUT_OF_SIGHT_COST * beyond
        between = seen[:, 0, :, None] - seen[:, 1, None, :]
        total = _shortfall(np.linalg.norm(between, axis=-1), *_LABEL_FROM_LABEL[1])
        total += _SHIFT_COSTS[:, None, None] + cost[:, 0, :, None] + cost[:, 1, None, :]
        return tuple(map(int, np.unravel_index(np.argmin(total), total.shape)))

    def drawn(self, shift: int, x: int, z: int) -> tuple[Array, Array]:
        """Return a choice's labels, and points along its lines."""
        own = shift, [0, 1], [x, z]
        ends = np.vstack([self._origin, self._tips[own]])
        return self._labels[own], np.linspace(self._starts[shift], ends, 12).reshape(-1, 3)

    def in_frame(
        self, name: str, subscript: str, size: float, shift: int, *lengths: int
    ) -> DrawnFrame:
        """Return a choice in metres, in its own frame."""
        start = size * _SHIFTS[shift]
        tips = start + size * _AXES * _LENGTHS[list(lengths), None]
        labels = tips + size * _AXES * self._beyond[:, 0]
        return DrawnFrame(name, subscript, start, tuple(map(Arrow, "xz", tips, labels)))


def _cost_of_height(pose: Array) -> Array:
    rises = _SHIFTS @ pose[2, :3]
    return np.asarray(np.maximum(_RISING_COST * rises, -_SINKING_COST * rises)[:, None, None])


def _projected(points: Array) -> Array:
    """Return where (..., 3) points are seen, in perspective."""
    nearness = _EYE_DISTANCE / np.maximum(_EYE_DISTANCE - points[..., 2:], 0.1)
    return np.asarray(points[..., :2] * nearness)


def _for(tree: KDTree, points: Array) -> Array:
    return points if tree.m == 3 else _projected(points)


def _trees(points: Array) -> list[KDTree]:
    """Return a search tree of (N, 3) points, and one of what is seen of them."""
    return [KDTree(points), KDTree(_projected(points))]


def _shortfall(distances: Array, room: float, cost: float) -> Array:
    return np.asarray(cost * np.maximum(1 - distances / room, 0) ** 2)


def _grains(solids: list[Shape], size: float) -> Array:
    """Return (N, 3) points that fill the solids, in sizes of the arm."""
    grain, found = _BODY_GRAIN * size, [np.zeros((0, 3))]
    for solid in solids:
        counts = np.minimum(np.ceil(2 * half_sides(solid) / grain) + 1, _MOST_GRAINS).astype(int)
        grid = np.array(list(product(*(np.linspace(-1, 1, count) for count in counts))))
        points = grid * half_sides(solid) @ solid.pose[:3, :3].T + solid.pose[:3, 3]
        found.append(points[distances_from(solid, points) < grain / 2])
    return np.vstack(found) / size
