"""What moves with the arm: its links, its fingers and what they hold, each as a tree of shapes."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape, collision_shapes, fingers
from capax_kinematics.body.shapes import half_sides
from capax_kinematics.collision.obstacle import Obstacle
from capax_kinematics.collision.trees import Tree
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.rotations import inverse, transform
from capax_kinematics.velocity.singularities import wrist_point

POINTS = ("wrist", "tool")
"""The two points that stay above the floor even when the body is not checked."""

#: The sine under which an axis is upright, or level. It lets a URDF write pi as 3.1416.
_TILT = 1e-4
_ON_AXIS = 1e-7  # m
_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))


@dataclass(frozen=True, eq=False)
class Part:
    """Shapes that move as one, with link `link`, in the frame that probe.py asks for."""

    name: str
    link: int
    shapes: Sequence[Shape]
    tree: Tree = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tree", Tree.of(self.shapes))


@lru_cache(maxsize=32)
def link_parts(arm: ArmDescription) -> tuple[Part, ...]:
    """Return the links that have shapes."""
    shapes, to_frames = _shapes(arm), [np.eye(4), *map(inverse, arm.chain.fixed[1:])]
    return tuple(
        Part(name, link, [shape.moved(to_frames[link]) for shape in shapes[name]])
        for link, name in enumerate(arm.link_names)
        if shapes.get(name)
    )


@lru_cache(maxsize=64)
def finger_parts(arm: ArmDescription, gaps: tuple[float, float]) -> tuple[Part, ...]:
    """Return the fingers, each stretched over all that it fills between two gaps."""
    poses = {arm.link_names[-1]: np.array([inverse(arm.chain.fixed[-1])] * 2)}
    parts = []
    for finger in _fingers(arm):
        first, last = poses[finger.link] = poses[finger.parent] @ list(map(finger.pose, gaps))
        travel = (inverse(first) @ last)[:3, 3]
        shapes = [_swept(shape, travel).moved(first) for shape in _shapes(arm)[finger.link]]
        if shapes:  # A URDF's fingers are among its last link's shapes.
            parts.append(Part(finger.link, len(arm.chain.drives), shapes))
    return tuple(parts)


def held_part(arm: ArmDescription, obstacle: Obstacle, skin: float) -> Part:
    """Return an obstacle that the tool holds, less `skin` metres all round."""
    shape = obstacle.shape
    sides = {"box": (2, 2, 2), "cylinder": (1, 2), "sphere": (1,)}[shape.kind]
    size = tuple(max(each - k * skin, 0.0) for each, k in zip(shape.size, sides, strict=True))
    return Part(obstacle.name, len(arm.chain.drives), [replace(shape, size=size)])


@lru_cache(maxsize=32)
def point_parts(arm: ArmDescription) -> tuple[Part, ...]:
    """Return the POINTS, as spheres of no size."""
    wrist = inverse(kinematics_of(arm).fk(arm.home)) @ np.append(wrist_point(arm, arm.home), 1.0)
    return tuple(
        Part(name, len(arm.chain.drives), [Shape("sphere", (0.0,), transform(point), "dark")])
        for name, point in zip(POINTS, (wrist[:3], np.zeros(3)), strict=True)
    )


@lru_cache(maxsize=256)
def levers(arm: ArmDescription, part: Part, travel: float) -> Array:
    """Return the most that a unit of its joint changes a distance, for each tree row and each axis.

    For a turn that is the shape's distance from the axis, wherever the axes between them are. A
    slide with no limit is taken to stay within `travel`. Turning another shape about an axis is the
    same as turning this one back, so the next axis has such a lever too. The later ones have inf.
    """
    drives = arm.chain.drives
    found = np.full((len(part.tree.shapes), len(drives)), np.inf)
    for row, index in zip(found, part.tree.shapes, strict=True):
        if index >= 0:
            shape = part.shapes[index]
            row[: part.link] = _levers_of(arm, shape, part.link, travel)
            if part.link < len(row) and not drives[part.link].slides:
                to_joint = np.eye(4) if part.link else inverse(arm.chain.fixed[0])
                row[part.link] = _distance_from_z(shape.moved(to_joint))
    return np.asarray(found * [abs(drive.factor) for drive in drives])


@lru_cache(maxsize=256)
def longest_levers(arm: ArmDescription, part: Part, travel: float) -> Array:
    """Return each axis's longest lever on any shape of a part."""
    return np.asarray(levers(arm, part, travel)[np.greater_equal(part.tree.shapes, 0)].max(axis=0))


def _levers_of(arm: ArmDescription, shape: Shape, link: int, travel: float) -> list[float]:
    """Bound the shape by spheres, and carry those down the chain through every joint value."""
    (points, radii), found = _hull(shape), []
    for j in reversed(range(link)):
        fixed, drive = arm.chain.fixed[j + 1], arm.chain.drives[j]
        points = points @ fixed[:3, :3].T + fixed[:3, 3]
        if drive.slides:
            stroke = np.nan_to_num(arm.limits[drive.joint], neginf=-travel, posinf=travel)
            low, high = drive.factor * stroke
            points[:, 2] += (low + high) / 2
            radii = radii + abs(high - low) / 2
            found.append(1.0)
        else:
            radii = radii + np.hypot(points[:, 0], points[:, 1])
            points[:, :2] = 0.0
            found.append(float(radii.max()) if found else _distance_from_z(shape.moved(fixed)))
    return found[::-1]


def _distance_from_z(shape: Shape) -> float:
    """Return a shape's lever about z. A cylinder on that axis turns into itself, and has none."""
    points, radii = _hull(shape)
    farthest = float(np.hypot(points[:, 0], points[:, 1]).max())
    return farthest + float(radii.max()) * (farthest > _ON_AXIS)


@lru_cache(maxsize=32)
def changes_height(arm: ArmDescription) -> Array:
    """Return 1 for each axis that can raise anything, and 0 for such as an upright base turn."""
    found = np.ones(len(arm.chain.drives))
    axes = arm.chain.link_poses(np.zeros(len(arm.joints)))[1:, :3, 2]
    for j, (drive, (x, y, z)) in enumerate(zip(arm.chain.drives, axes.tolist(), strict=True)):
        found[j] = (abs(z) if drive.slides else np.hypot(x, y)) > _TILT
        if found[j] and not drive.slides:
            break
    return found


_shapes = lru_cache(maxsize=32)(collision_shapes)
_fingers = lru_cache(maxsize=32)(fingers)


def _hull(shape: Shape) -> tuple[Array, Array]:
    """Return the centres and radii of spheres whose convex hull holds the shape.

    A sphere's own radius is left out, since only its centre matters to a distance's change.
    """
    points, radius = np.zeros((1, 3)), 0.0
    if shape.kind == "box":
        points = _CORNERS * shape.size
    elif shape.kind == "cylinder":
        points, radius = _CORNERS[:2] * [0, 0, shape.size[1]], shape.size[0]
    return points @ shape.pose[:3, :3].T + shape.pose[:3, 3], np.full(len(points), radius)


def _swept(shape: Shape, travel: Array) -> Shape:
    """Return a box, along the shape's own axes, that holds it all the way along `travel`."""
    if not travel.any():
        return shape
    size = 2 * half_sides(shape) + abs(travel @ shape.pose[:3, :3])
    return Shape("box", tuple(size.tolist()), transform(travel / 2) @ shape.pose, shape.colour)
